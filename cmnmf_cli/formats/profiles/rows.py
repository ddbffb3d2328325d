"""From the rows of a table to profiles, so that no two patients become one.

Every column without a role is accounted for. If it takes several values among the rows of one name,
it either tells patients apart, or may deny some of the terms.
"""

import re
import shlex
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from cmnmf_cli.core.data.arrays import Array
from cmnmf_cli.errors import by_reason
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.profiles.columns import EXCLUDED, PRESENT, describes_terms
from cmnmf_cli.formats.profiles.profile import RawProfile, name_after
from cmnmf_cli.formats.profiles.term_lists import TermReader
from cmnmf_cli.formats.tables import denials, headers
from cmnmf_cli.formats.tables.denials import Answer
from cmnmf_cli.formats.tables.gene_columns import NO_NAME
from cmnmf_cli.formats.tables.headers import FAMILY_MARK
from cmnmf_cli.formats.tables.lists import genes_in
from cmnmf_cli.formats.tables.reading import Batch, Reading
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.tables.row_choice import choices_of
from cmnmf_cli.formats.tables.row_rules import Rule, rules_of, with_negation
from cmnmf_cli.formats.tables.rows import read_rows
from cmnmf_cli.formats.tables.unused_columns import MOST_LEVELS
from cmnmf_cli.formats.text.cells import clean, clean_gene, number_in, value_key
from cmnmf_cli.formats.text.codes import Coded, Codes, zipped

# With fewer profiles than this, it is no surprise that each has a single term.
SEVERAL_PROFILES = 3
_DENYING_ROLES = ("not", "frequency", "frequency2")
_NO_NAMES = ("", "-", ".")
# II-1 is no such id: it is a place in any pedigree.
_COHORT_ID = re.compile(r"(?![IVX]+[\W_]?\d)[^\W\d_]+[\W_]?\d+")


class ProfileRows:
    """All the rows of a table of profiles that count, by column."""

    def __init__(self, reading: Reading, terms: TermReader, hints: Hints) -> None:
        self.reading = reading = with_negation(reading, hints)
        self.source, self.terms, self.hints = reading.table.source, terms, hints
        self._columns = Columns(reading, hints.given("family", profile="gene_column"))
        self._kept = {choice.column for choice in choices_of(reading, hints)}
        self._free = [] if reading.layout.declared else self._free_columns()
        self._names_seen: dict[str, None] = {}
        self.cells, self.dropped = self._read()
        self.size = len(self.cells[reading.columns[PRESENT]])
        self.names = self._names()

    def _free_columns(self) -> list[int]:
        """Those that are empty so far too, as they may deny later rows."""
        taken = {*self.reading.columns.values(), *self._kept}
        is_numbered = self.reading.table.has_row_numbers()
        first = 1 if is_numbered and not self._columns.has_titled_numbers else 0
        return [column for column in range(first, self.reading.width) if column not in taken]

    def _of_role(self, *roles: str) -> list[int]:
        return [at for role, at in self.reading.columns.items() if role.startswith(roles)]

    def _read(self) -> tuple[dict[int, Coded], dict[str, int]]:
        """A row that denies its terms is read like any other, since they are kept as excluded."""
        reading = self.reading
        roles = [role for role in reading.columns if role.startswith((PRESENT, EXCLUDED, "family"))]
        roles = ["profile", *roles] if "profile" in reading.columns else roles
        raw = {f"raw {at}": at for at in (*self._free, *self._of_role(*_DENYING_ROLES))}
        column_of = {role: reading.columns[role] for role in roles} | raw

        def note_names(batch: Batch, _: Counter[str]) -> Batch:
            self._names_seen |= dict.fromkeys(batch["profile"].values if "profile" in batch else ())
            return batch

        def collect(batches: Iterable[Batch], _: Counter[str]) -> dict[int, Coded]:
            codes = {role: Codes() for role in column_of}
            for batch in batches:
                for role, cells in codes.items():
                    cells.add(batch[role])
            return {column_of[role]: cells.coded().map(clean) for role, cells in codes.items()}

        def votes(batch: Batch) -> float:
            return int(batch[PRESENT].where(self.terms.has_id).sum())

        # Editors trim the empty cell of a profile with no terms, so only the first must be there.
        needed = 2 if reading.layout.declared else 1
        no_rules = dict.fromkeys(_DENYING_ROLES, lambda cell: "")
        return read_rows(
            reading, roles, self.hints, votes, collect, needed, no_rules, note_names, raw
        )

    def _name_in(self, cell: str) -> str:
        """Names are text, so 12.0 is not 12; unless they are genes."""
        reading = self.reading
        if reading.layout.declared:
            genes = genes_in(reading, replace(self.hints, gene_lists=None), cell)
            return genes[0] if genes else ""
        is_gene = reading.key(reading.columns["profile"]) in headers.GENES
        name = clean_gene(cell) if is_gene else clean(cell)
        return "" if name in _NO_NAMES else name

    def _names(self) -> Coded:
        """Each row's profile. A name that other identifiers tell apart gets those before it."""
        if "profile" not in self.reading.columns:
            return Coded.of([name_after(self.source)] * self.size)
        names = self.cells[self.reading.columns["profile"]].map(self._name_in)
        given = self._columns.given("family")
        is_of_genes = self.reading.key(self.reading.columns["profile"]) in headers.GENES
        for column in given if given is not None else [] if is_of_genes else list(self._free):
            is_shared = _varies_within(names, self.cells[column]) & names.where(bool)
            if not is_shared.any() or not (given or self._is_identifier(column, names, is_shared)):
                continue
            rows = np.flatnonzero(is_shared).tolist()
            cells = self.cells[column]
            names = names.with_cells({r: f"{cells[r]}{FAMILY_MARK}{names[r]}" for r in rows})
            if not given:
                self.source.warn(
                    f"rows of one name differ in column {self.reading.title(column)}, and are kept "
                    "apart as several profiles; if they are one, pass --columns family=none"
                )
        return names

    def _is_identifier(self, column: int, names: Coded, is_shared: Array) -> bool:
        """By its header; or by rows that are whole patients; or by a form such as F1."""
        cells = self.cells[column].take(is_shared)
        key = self.reading.key(column)
        if "" in cells.values or any(map(NO_NAME.fullmatch, cells.values)):
            return False
        if key in (*headers.FAMILIES, *headers.PROFILES):
            return True
        if headers.DETAILS.search(key) or self._says_presence(column, cells.values):
            return False
        # Ids such as P1 and P2 serve a whole cohort, and what follows them details their rows.
        follows_the_name = column > self.reading.columns["profile"]
        if follows_the_name and all(map(_COHORT_ID.fullmatch, filter(None, names.values))):
            return False
        terms = zipped(names, *(self.cells[at] for at in self._of_role(PRESENT))).take(is_shared)
        if len(terms.values) == len(names.take(is_shared).values):  # each has the same in every row
            return False
        if self._lists_terms[is_shared].all():
            return True
        numbers_the_rows = len(zipped(names.take(is_shared), cells).values) == len(cells)
        return all(map(headers.IDENTIFIER.fullmatch, cells.values)) and not numbers_the_rows

    def _says_presence(self, column: int, cells: Iterable[str]) -> bool:
        is_named_so = denials.is_about_presence(self.reading.name(column))
        return is_named_so or all(denials.answer_in(cell) and not cell.isdigit() for cell in cells)

    @property
    def _lists_terms(self) -> Array:
        """A mask of the rows that have several terms."""
        counts = [self.cells[column].map(self._count_terms) for column in self._of_role(PRESENT)]
        return np.asarray(sum(np.array(one.values, int)[one.numbers] for one in counts) > 1)

    def _count_terms(self, cell: str) -> int:
        return len(self.terms.mentions(cell))

    def presence(self) -> tuple[Array, Array]:
        """Masks of the rows that deny their terms, and of those that leave them unknown."""
        is_denied, is_unknown = np.zeros(self.size, bool), np.zeros(self.size, bool)
        for column, test in self._tests().items():
            answers = self.cells[column].map(test)
            is_denied |= answers.where(lambda answer: answer == "no")
            is_unknown |= answers.where(lambda answer: answer == "unknown")
        return is_denied, is_unknown & ~is_denied

    def _tests(self) -> dict[int, Callable[[str], Answer]]:
        """For each column that says so, whether a row's terms are there."""
        reading, rules = self.reading, rules_of(self.reading.layout)
        tests: dict[int, Callable[[str], Answer]] = {}
        for role in _DENYING_ROLES:
            column = reading.columns.get(role)
            if column is not None and (column not in self._kept or self.hints.not_column):
                tests[column] = partial(_by_rule, rules[role])
        if self.hints.no_column_negates:
            return tests
        for column in self._of_role(EXCLUDED):
            tests[column] = partial(denials.presence_under, "absent")
        for column in self._free:
            if question := self._question_of(column):
                tests[column] = partial(denials.presence_under, question)
        return tests

    def _question_of(self, column: int) -> str:
        """What a column without a role asks of its rows. A doubtful one does not pass unsaid."""
        cells, title = self.cells[column], self.reading.title(column)
        levels = set(cells.values) - {""}
        answers = set(map(denials.answer_in, levels))
        may_guess = self.hints.not_column is None
        question = denials.question_of(self.reading.name(column))
        is_varied = _varies_within(self.names, cells)
        speaks_of_patients = not is_varied.any() and self._lists_terms.any()
        if question and may_guess and "yes" in answers and not speaks_of_patients:
            if "" in answers or any((number_in(cell) or 0) > 1 for cell in levels):
                self.source.warn(f"column {title} has cells that are neither yes nor no, and count")
            return question

        denying = [cell for cell in levels if denials.answer_in(cell) == "no"]
        explicit = [cell for cell in denying if re.fullmatch(denials.ABSENT, value_key(cell))]
        is_named_so = denials.is_about_presence(self.reading.name(column))
        if not is_varied.any():
            if explicit or (is_named_so and answers - {"yes"}):
                self._warn_of(column, "may deny terms of some profiles")
            return ""
        varied = set(cells.take(is_varied).values) - {""}
        is_evident = all(
            denials.is_self_evident(cell) or denials.answer_in(cell) == "unknown" for cell in levels
        )
        if may_guess and denying and is_evident:
            self.source.warn(
                f"column {title} is taken to say which terms are excluded; if it does not, pass "
                "--not-column none"
            )
            return "present"
        words = [cell for cell in denying if cell in varied and number_in(cell) is None]
        is_two_sided = words and "yes" in answers and "" not in answers
        is_likely = is_two_sided and (levels >= {"+", "-"} or not self.reading.key(column))
        is_likely = is_likely or (is_two_sided and is_named_so)
        if may_guess and (is_likely or any(map(denials.denies, varied))):
            word = min(filter(denials.denies, varied), default=min(words, default=""))
            value = shlex.quote(f"{column + 1}={word}")
            raise self.reading.ask(
                f"column {title} holds {word!r}, and may negate its rows",
                f"pass --not-column {value} if it does, and else --not-column none",
            )
        may_be_names = not any(NO_NAME.fullmatch(cell) or cell.count(" ") > 1 for cell in varied)
        may_matter = len(varied) <= MOST_LEVELS or may_be_names
        if may_matter and not describes_terms(self._columns, self.terms, column):
            self._warn_of(column, "differs among the terms of one profile")
        return ""

    def _warn_of(self, column: int, finding: str) -> None:
        number = column + 1
        self.source.warn(
            f"column {self.reading.title(column)} {finding}, and is not used; if it denies terms, "
            f"pass --not-column {number}=VALUE, and if it tells patients apart, --columns "
            f"family={number}"
        )

    def profiles(self) -> list[RawProfile]:
        """Every profile that the table names, in its order, even if none of its rows counts."""
        is_denied, is_unknown = self.presence()
        profiles = {name: RawProfile(name) for name in self.names.values}
        is_terms = cache(lambda cell: cell and not denials.answer_in(cell))
        for column in self._of_role(PRESENT, EXCLUDED):
            lists_excluded = column in self._of_role(EXCLUDED)
            rows = zip(self.names, self.cells[column], is_denied, is_unknown, strict=True)
            for name, cell, denied, unknown in rows:
                if cell and not unknown and (not lists_excluded or is_terms(cell)):
                    profile = profiles[name]
                    (profile.excluded if denied or lists_excluded else profile.present).append(cell)
        nameless = profiles.pop("", None)
        self._conclude(nameless, int(is_unknown.sum()))
        if self.dropped and "profile" in self.reading.columns:
            counted = set(self.cells[self.reading.columns["profile"]].map(self._name_in).values)
            for name in dict.fromkeys(map(self._name_in, self._names_seen)):
                if name and name not in counted:
                    profiles[name] = RawProfile(name)
        if not profiles:
            raise self.source.error("names no profile")
        return list(profiles.values())

    def _conclude(self, nameless: RawProfile | None, unknown_rows: int) -> None:
        dropped = by_reason(self.dropped | {"unknown_presence": unknown_rows}) or "none"
        self.source.note(f"{self.size + sum(self.dropped.values()):,} rows; dropped: {dropped}")
        if nameless and (count := len(nameless.present) + len(nameless.excluded)):
            self.source.warn(
                f"rows that have terms but name no one profile are left out: {count:,}"
            )
        if self.reading.layout.declared or self._columns.given("profile") is not None:
            return
        rows_of_name = np.bincount(self.names.numbers)
        is_repeated = (rows_of_name > 1)[self.names.numbers]
        if is_repeated.any() and (pooled := np.count_nonzero(is_repeated & self._lists_terms)) > 1:
            self.source.warn(
                f"{pooled:,} rows that each list several terms are pooled with others of their "
                "profile; if each is a patient, give it a name of its own"
            )
        column = self.reading.columns.get("profile")
        if column is not None and self.reading.key(column) not in (
            *headers.PROFILES,
            *headers.GENES,
        ):
            self._warn_if_unlike_names(column, rows_of_name)

    def _warn_if_unlike_names(self, column: int, rows_of_name: Array) -> None:
        """Onsets, and labels that the ontology does not know, could pass for profiles.

        So may any column under a name that we do not know.
        """
        is_single = len(rows_of_name) >= SEVERAL_PROFILES and rows_of_name.max() == 1
        has_single_terms = is_single and not self._lists_terms.any()
        has_identifiers = self._columns.mostly(column, headers.IDENTIFIER.fullmatch)
        if self.reading.header or has_single_terms or not has_identifiers:
            self.source.warn(
                f"column {self.reading.title(column)} is taken to name the profiles; if the file "
                "is one profile, pass --gene-column none, and else --columns profile=COLUMN"
            )


def _varies_within(names: Coded, cells: Coded) -> Array:
    """A mask of the rows whose name goes with more than one cell."""
    cell_counts = Counter(name for name, _ in zipped(names, cells).values)
    return names.where(lambda name: cell_counts[name] > 1)


def _by_rule(rule: Rule, cell: str) -> Answer:
    if not rule(cell):
        return "yes"
    return "unknown" if denials.answer_in(cell) == "unknown" else "no"
