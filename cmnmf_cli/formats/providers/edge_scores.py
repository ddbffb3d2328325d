"""The scores of interactions: which column has them, on what scale, and which are too low."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.tables import headers
from cmnmf_cli.formats.tables.denials import answer_in
from cmnmf_cli.formats.tables.numbers import thousands_marks
from cmnmf_cli.formats.tables.reading import Reading
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.tables.row_rules import Rule
from cmnmf_cli.formats.text.cells import clean, number_in
from cmnmf_cli.formats.text.codes import zipped

STRING_SCALE = 1000
STRING_CUT = 700  # what STRING calls high confidence
_BEST_NAMES = ("combinedscore", "score", "weight", "confidence")


@dataclass(frozen=True)
class Scoring:
    """How the rows of interactions are scored.

    `value` is a cell's score, or NaN if it has none; `rule` drops the rows that score low.
    """

    value: Callable[[str], float]
    rule: Rule


def with_score(reading: Reading, hints: Hints) -> Reading:
    """The reading of a user's own table with its column of scores, if it has just one."""
    if reading.layout.declared or "score" in reading.columns:
        return reading
    free = [i for i in reading.table.filled_columns() if i not in reading.columns.values()]
    numeric = [i for i in free if _holds_numbers(reading, i)]
    if reading.header:
        candidates = [i for i in numeric if _is_named_as_score(reading.key(i))]
        for name in _BEST_NAMES:
            if best := [i for i in candidates if reading.key(i) == name]:
                candidates = best
                break
        if not candidates and hints.min_score is not None:
            candidates = [i for i in numeric if _may_be_score(reading, i)]
    else:
        candidates = [i for i in numeric if _may_be_score(reading, i)]
        if hints.min_score is None:  # then 0 and 1 are asked about, as labels
            candidates = [i for i in candidates if not _holds_labels(reading, i)]

    if len(candidates) == 1:
        return replace(reading, columns={**reading.columns, "score": candidates[0]})
    if candidates and hints.min_score is not None:
        titles = examples([reading.title(i) for i in candidates], 5)
        doubt = f"cannot tell which of the columns {titles} --min-score is for"
        option = (
            "name it with --columns score=COLUMN, or last in --reference-columns GENE,GENE,SCORE"
        )
        raise reading.ask(doubt, option)
    columns = Columns(reading, {})
    columns.suspect("score", [i for i in numeric if _may_be_score(reading, i)])
    return columns.reading() if reading.header and not candidates else reading


def _holds_numbers(reading: Reading, column: int) -> bool:
    """A few cells may be spoilt, and any number may say that there is no value."""
    cells = [row.cell(column) for row in reading.sample]
    numbers = [cell for cell in cells if number_in(cell) is not None]
    stated = [cell for cell in cells if cell not in ("", "-") and answer_in(cell) != "unknown"]
    return len(numbers) > len(stated) / 2


def _holds_labels(reading: Reading, column: int) -> bool:
    return set(map(number_in, reading.sample_cells(column))) - {None} == {0, 1}


def _is_named_as_score(key: str) -> bool:
    return bool(headers.SCORE.search(key)) and not headers.LOW_IS_GOOD.search(key)


def _may_be_score(reading: Reading, column: int) -> bool:
    """Whole numbers that are all beyond any usual scale are years, or the ids of papers or taxa."""
    key = reading.key(column)
    if headers.LOW_IS_GOOD.search(key) or headers.NO_SCORE.search(key):
        return False
    numbers = [n for n in map(number_in, reading.sample_cells(column)) if n is not None]
    return not all(number.is_integer() and number > STRING_SCALE for number in numbers)


def scoring_of(reading: Reading, hints: Hints) -> Scoring | None:
    """None if the table has no score."""
    if "score" not in reading.columns:
        return None
    if is_of_string(reading):
        return _string_scoring(reading, hints.min_score)
    if reading.layout.declared and hints.min_score is None:
        return Scoring(partial(_value, ""), _keep_all)
    return _other_scoring(reading, hints)


def is_of_string(reading: Reading) -> bool:
    if "score" not in reading.columns:
        return False
    is_declared = reading.layout.name.startswith("STRING")
    return is_declared or reading.key(reading.columns["score"]) == "combinedscore"


def _string_scoring(reading: Reading, min_score: float | None) -> Scoring:
    """STRING's downloads score from 0 to 1000, and its API and web exports from 0 to 1."""
    cut = STRING_CUT if min_score is None else min_score
    if cut < 1:
        cut = round(cut * STRING_SCALE, 6)

    def value(cell: str) -> float:
        score = number_in(cell)
        if score is None or not 0 <= score <= STRING_SCALE:
            line = reading.table.line_of(reading.columns["score"], clean(cell), reading.first)
            cause = f"the score {clean(cell)!r} is not a number from 0 to {STRING_SCALE}"
            raise reading.table.source.error(cause, line)
        return round(score * STRING_SCALE, 6) if score <= 1 else score

    return Scoring(value, partial(_below, cut, value))


def _other_scoring(reading: Reading, hints: Hints) -> Scoring | None:
    """No cut suits every scale, so the default only takes a score of 0 for no interaction."""
    column, min_score = reading.columns["score"], hints.min_score
    source, title = reading.table.source, reading.title(column)
    cells = _score_cells(reading)
    value = partial(_value, thousands_marks(reading, {column: cells}, hints)[column])
    scores = {score for score in map(value, cells) if not math.isnan(score)}
    if not scores:
        return None
    lowest, highest = min(scores), max(scores)
    found = f"column {title} has scores from {lowest:g} to {highest:g}"

    if min_score is not None:
        is_on_string_scale = highest <= 1 < min_score
        cut = min_score / STRING_SCALE if is_on_string_scale else min_score
        source.note(f"{found}; rows need at least {cut:g}")
        return Scoring(value, partial(_below, cut, value))
    if lowest == highest:
        return Scoring(value, _keep_all)
    # With no header to say so, the numbers might be distances or p-values, of which 0 is the best.
    if lowest == 0 and reading.header:
        source.warn(f"{found}, and every row above 0 counts; --min-score sets another cut")
        return Scoring(value, partial(_zero, value))
    source.warn(f"{found}, and every row counts; --min-score leaves out the weak ones")
    return Scoring(value, _keep_all)


def _score_cells(reading: Reading) -> set[str]:
    """The distinct ones, but for that of a row with no pair of genes, such as a total."""
    cells: set[str] = set()
    for batch in reading.batches("gene", "gene2", "score"):
        rows = zipped(batch["gene"].map(bool), batch["gene2"].map(bool), batch["score"])
        cells.update(
            score for has_gene, has_partner, score in rows.values if has_gene and has_partner
        )
    return set(map(clean, cells))


def _value(thousands_mark: str, cell: str) -> float:
    number = number_in(cell.replace(thousands_mark, ""))
    return math.nan if number is None else number


def _below(cut: float, value: Callable[[str], float], cell: str) -> str:
    score = value(cell)
    if math.isnan(score):
        return "no_score" if cut > 0 else ""
    return "low_score" if score < cut else ""


def _zero(value: Callable[[str], float], cell: str) -> str:
    return "zero_score" if value(cell) == 0 else ""


def _keep_all(cell: str) -> str:
    return ""
