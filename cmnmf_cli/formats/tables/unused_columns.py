"""The columns that have no role in a table of genes, and so might have any.

One that says which rows hold is used where its header leaves no doubt. It is asked about where
counting every row is likely to be wrong. Any other that might do so is named in a warning.
"""

import re
from collections.abc import Collection, Iterable

from cmnmf_cli.errors import InputError, examples
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.tables import denials, headers
from cmnmf_cli.formats.tables.denials import answer_in
from cmnmf_cli.formats.tables.reading import Reading
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.text.cells import clean, number_in, value_key

# No scale of ratings has more levels, so no more of a column's cells need be remembered.
MOST_LEVELS = 20
_LONGEST_VERDICT = 40  # characters; a longer cell is prose
_ABOUT_OUTCOME = re.compile("signif|status|affect|normal|positiv")
_ABOUT_LABELS = re.compile(r"|label|class|y|truth|gold(standard)?")
_ASKS_IF_LINKED = re.compile(r"(is|has)?(interaction|interacts?|interacting|edge|linked)")
_ABOUT_RATINGS = re.compile("rating|confidence|classification|validity|status|tier|certainty|grade")
# A column with two words of one of these is a rating, or a kind of edge, under any header.
_SCALES = (
    {"green", "amber", "red"},
    {"definitive", "strong", "moderate", "limited"},
    {"confirmed", "probable", "possible"},
    {"physical", "genetic"},
)


class UnusedColumn:
    """A column with no role. It judges each distinct cell as the rows go by, and all at their end.

    `question` is what its header asks of each row, if it is used after all.
    """

    def __init__(self, reading: Reading, column: int, hints: Hints) -> None:
        self.column = column
        self._reading = reading
        self._name, self._key = reading.name(column), reading.key(column)
        self._is_of_edges = reading.layout.holds == "edges"
        self._may_ask = hints.not_column is None
        self._levels: set[str] = set()
        self.question = self._question_of_header() if self._may_ask else ""

    def _question_of_header(self) -> str:
        question = denials.question_of(self._name)
        answers = set(map(answer_in, self._reading.sample_cells(self.column)))
        if question == "absent" or (question and "yes" in answers):
            return question
        if not (self._is_of_edges and _ASKS_IF_LINKED.fullmatch(self._key)):
            return ""
        # Under "interaction" there may as well be a kind of interaction, or its sign.
        ends = self._reading.columns["gene"], self._reading.columns["gene2"]
        pairs = [row for row in self._reading.sample if all(map(row.cell, ends))]
        return "present" if _are_labels({row.cell(self.column) for row in pairs} - {""}) else ""

    def reason_to_drop(self, cell: str) -> str:
        presence = denials.presence_under(self.question, cell) if self.question else ""
        if presence:
            return {"yes": "", "no": "negated", "unknown": "unknown_presence"}[presence]
        if len(self._levels) <= MOST_LEVELS:
            self._levels.add(cell)
        if self._may_ask and len(cell) <= _LONGEST_VERDICT and denials.denies(cell):
            raise self._ask(f"holds {cell!r}")
        return ""

    def conclude(self) -> bool:
        """Ask or warn if the whole column gives cause. Returns whether it is an unread score."""
        source, title = self._reading.table.source, self._reading.title(self.column)
        levels = self._levels - {""}
        advice = f"to choose, pass --keep {self.column + 1}=VALUE,VALUE"
        if self.question:
            if self._levels:
                odd = f"{_shown(self._levels)}, neither yes nor no"
                source.warn(f"column {title} has {odd}, in rows that count; {advice}")
        elif self._may_ask and self._is_likely_presence(levels):
            raise self._ask(f"holds {_shown(levels)}")
        elif self._is_a_score(levels):
            return True
        elif self._may_be_a_verdict(levels):
            source.warn(
                f"column {title} has {_shown(levels)}, and every row counts alike; {advice}"
            )
        return False

    def _is_likely_presence(self, levels: set[str]) -> bool:
        if self._is_of_edges and _ABOUT_LABELS.fullmatch(self._key) and _are_labels(levels):
            return True
        answers = set(map(answer_in, levels)) - {"unknown"}
        if not answers or "" in answers or any(map(_is_count, levels)):
            return False
        if denials.names_absence(self._name):
            return True
        has_doubters = any(answer_in(cell) != "yes" for cell in levels)
        is_named_so = denials.is_about_presence(self._name) or _ABOUT_OUTCOME.search(self._key)
        says_so = {"present", "observed"} & set(map(value_key, levels))
        is_unnamed_word = not self._key and any(value_key(c) in ("no", "false") for c in levels)
        return has_doubters and bool(is_named_so or says_so or is_unnamed_word)

    def _may_be_a_verdict(self, levels: set[str]) -> bool:
        """In any language, a column of two values may be one of yes and no."""
        if denials.question_of(self._name):
            return bool(levels)
        if not 1 < len(self._levels) <= MOST_LEVELS or self._key == "strand":
            return False
        words = set(map(value_key, levels))
        is_rating = any(len(words & scale) > 1 for scale in _SCALES)
        if is_rating or (_ABOUT_RATINGS.search(self._key) and len(levels) > 1):
            return True
        if all(map(answer_in, levels)) and not any(map(_is_count, levels)):
            return True
        columns = Columns(self._reading, {})
        used = self._reading.columns.values()
        is_a_name = len(levels) == 2 and any(columns.are_twins(self.column, i) for i in used)
        return len(self._levels) == 2 and not is_a_name

    def _is_a_score(self, levels: set[str]) -> bool:
        numbers = [number for cell in levels if (number := number_in(cell)) is not None]
        if len(numbers) < 2 or len(numbers) < len(levels) / 2:
            return False
        if self._key:
            return bool(headers.SCORE.search(self._key) or headers.LOW_IS_GOOD.search(self._key))
        # With no header, whole numbers are as often ids as scores.
        return not all(number.is_integer() for number in numbers)

    def _ask(self, finding: str) -> InputError:
        number = self.column + 1
        options = (
            f"say which rows count, as in --keep {number}=VALUE,VALUE or --not-column "
            f"{number}=VALUE, or pass --not-column none if all do"
        )
        doubt = f"column {self._reading.title(self.column)} {finding}, and may negate its rows"
        return self._reading.ask(doubt, options)


def unused_columns(reading: Reading, hints: Hints, kept: Collection[int]) -> list[UnusedColumn]:
    """None in a provider's layout, whose columns are known. `kept` are those of --keep."""
    if reading.layout.declared or hints.no_column_negates:
        return []
    taken = {*reading.columns.values(), *kept}
    return [UnusedColumn(reading, i, hints) for i in range(reading.width) if i not in taken]


def conclude(reading: Reading, columns: Iterable[UnusedColumn]) -> None:
    """Once all rows are read. Next to a score that is read, the others are taken for its parts."""
    scores = [reading.title(unused.column) for unused in columns if unused.conclude()]
    if scores and "score" not in reading.columns:
        reading.table.source.warn(
            f"every row counts, whatever its number in column {examples(scores, 5)}; "
            "if that is a score, take the weak rows out of the file"
        )


def _are_labels(cells: set[str]) -> bool:
    """Whether they are 1 and 0, or true and false, but for one word that may be a spoilt cell."""
    labels = {cell for cell in cells if re.fullmatch("[01tfyn]|true|false|yes|no", value_key(cell))}
    others = cells - labels
    has_both = set(map(answer_in, labels)) == {"yes", "no"}
    return has_both and len(others) <= 1 and all(number_in(cell) is None for cell in others)


def _is_count(cell: str) -> bool:
    return number_in(cell) not in (None, 1, 0, -1)


def _shown(cells: Iterable[str]) -> str:
    return examples([repr(clean(cell)) for cell in sorted(cells)], 6)
