"""Reading the rows that count, and counting the others by reason.

A row goes through --keep, the rules of the unused columns and of the layout, the choice of one
species, and the reader's own rules. Each rule decides once for each distinct cell of a batch.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.tables import unused_columns
from cmnmf_cli.formats.tables.reading import Batch, Reading, drop, no_effect
from cmnmf_cli.formats.tables.row_choice import Choice, choices_of
from cmnmf_cli.formats.tables.row_rules import Rule, rules_of, with_negation
from cmnmf_cli.formats.tables.species_rows import SpeciesChoice, Votes

T = TypeVar("T")
Correction = Callable[[Batch, Counter[str]], Batch]
FILTERS = ("not", "frequency", "frequency2", "category", "rating", "taxon", "taxon2")
# The options that choose rows are for these files, and not for the gene tables beside them.
_EVIDENCE = ("annotations", "sets", "edges")


def read_rows(
    reading: Reading,
    roles: Sequence[str],
    hints: Hints,
    votes: Votes,
    collect: Callable[[Iterable[Batch], Counter[str]], T],
    needed: int = 2,
    rules: Mapping[str, Rule] | None = None,
    correct: Correction | None = None,
    raw: Mapping[str, int] | None = None,
) -> tuple[T, dict[str, int]]:
    """What `collect` makes of the rows that count, and the number of the others by reason.

    No row may end before the first `needed` of `roles`. `rules` are the reader's own, by role,
    and take the place of the layout's. `correct` sees each batch before any rule does. `raw` are
    further columns that the reader wants, under names of its own.
    `collect` is called again if `votes` show that it was given the wrong species.
    """
    if reading.layout.holds in _EVIDENCE:
        reading = with_negation(reading, hints)
    reading.announce(*roles, *FILTERS)
    selection = _Selection(reading, hints, votes, rules or {})
    while True:
        dropped = Counter[str]()
        result = collect(selection.batches(roles, needed, dropped, correct, raw or {}), dropped)
        if selection.species.settle():
            selection.conclude(dropped)
            reading.table.source.taxon = selection.species.taxon
            return result, {reason: rows for reason, rows in dropped.items() if rows}


class _Selection:
    """All that decides which rows of one table count."""

    def __init__(
        self, reading: Reading, hints: Hints, votes: Votes, reader_rules: Mapping[str, Rule]
    ) -> None:
        self.species = SpeciesChoice(reading, hints, votes)
        self._reading = reading
        self._hints = hints
        self._choices: list[Choice] = []
        self._unused: list[unused_columns.UnusedColumn] = []
        if reading.layout.holds in (*_EVIDENCE, "profiles"):
            self._choices = choices_of(reading, hints)
        if reading.layout.holds in _EVIDENCE:
            self._unused = unused_columns.unused_columns(reading, hints, self._kept_columns)
        self._layout_rules = self._not_overridden(rules_of(reading.layout))
        for role in reader_rules:
            self._layout_rules.pop(role, None)
        self._reader_rules = self._not_overridden(reader_rules)
        for unused in self._unused:
            if unused.question:
                title = reading.title(unused.column)
                reading.table.source.note(f"column {title} says which rows count")
                reading.table.source.used_columns.add("not")

    @property
    def _kept_columns(self) -> set[int]:
        return {choice.column for choice in self._choices}

    def _not_overridden(self, rules: Mapping[str, Rule]) -> dict[str, Rule]:
        """--keep takes the place of a default on its column, but not of --not-column."""
        columns = self._reading.columns
        named_by_user = ["not"] if self._hints.not_column else []
        return {
            role: rule
            for role, rule in rules.items()
            if role in columns
            if role in named_by_user or columns[role] not in self._kept_columns
        }

    def batches(
        self,
        roles: Sequence[str],
        needed: int,
        dropped: Counter[str],
        correct: Correction | None,
        raw: Mapping[str, int],
    ) -> Iterator[Batch]:
        judges: list[Choice | unused_columns.UnusedColumn] = [*self._choices, *self._unused]
        judged = {f"column {judge.column}": judge.column for judge in judges}
        for batch in self._reading.batches(*roles, *FILTERS, needed=needed, raw={**raw, **judged}):
            if correct:
                batch = correct(batch, dropped)
            for role, judge in zip(judged, judges, strict=True):
                batch = drop(batch, role, judge.reason_to_drop, dropped)
                del batch[role]
            batch = _apply(self._layout_rules, batch, dropped)
            batch = self.species.select(batch, dropped)
            yield _apply(self._reader_rules, batch, dropped)

    def conclude(self, dropped: Counter[str]) -> None:
        """Say what the user could not tell from the counts."""
        reading, source = self._reading, self._reading.table.source
        for choice in self._choices:
            choice.warn_of_unmet_values(reading)
        unused_columns.conclude(reading, self._unused)
        if "rating" in self._layout_rules:
            name = reading.name(reading.columns["rating"])
            source.note(f"only the ratings that its curators accept count; see --keep '{name}=...'")
        is_evidence = reading.layout.holds in _EVIDENCE
        negates = self._hints.not_column and not self._hints.no_column_negates
        if is_evidence and negates and not dropped["negated"]:
            title = reading.title(reading.columns["not"])
            no_effect(source, "--not-column", f"no cell of column {title} negates its row")


def _apply(rules: Mapping[str, Rule], batch: Batch, dropped: Counter[str]) -> Batch:
    for role, rule in rules.items():
        batch = drop(batch, role, rule, dropped)
    return batch
