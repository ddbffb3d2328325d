"""Numbers such as 1,234, which only their column can settle."""

import re
from collections.abc import Collection, Mapping

from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.tables.reading import Reading
from cmnmf_cli.formats.text.cells import clean, number_in

_IN_GROUPS = {
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?"),
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?"),
}
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_LONG_WHOLE_NUMBER = re.compile(r"[-+]?\d{4,}")


def thousands_marks(
    reading: Reading, cells_of: Mapping[int, Collection[str]], hints: Hints
) -> dict[int, str]:
    """For each column the mark that groups its digits, or "". `cells_of` has their distinct cells.

    A column that does not tell goes by the others, and a table that does not tell is asked about.
    """
    if hints.decimal:
        return dict.fromkeys(cells_of, "," if hints.decimal == "point" else ".")
    numbers_of = {
        column: [cell for cell in map(clean, cells) if number_in(cell) is not None]
        for column, cells in cells_of.items()
    }
    of_table = _thousands_mark([cell for numbers in numbers_of.values() for cell in numbers])
    marks = {}
    for column, numbers in numbers_of.items():
        mark = _thousands_mark(numbers)
        if mark is None:
            mark = _by_whole_numbers(reading, column, numbers) if of_table is None else of_table
        marks[column] = mark
    return marks


def _thousands_mark(numbers: Collection[str]) -> str | None:
    """By the cells that can be read in only one way. None if there are none, and it matters."""
    with_comma = [cell for cell in numbers if "," in cell]
    with_point = [cell for cell in numbers if "." in cell]
    if not with_comma:
        return ""
    if not all(map(_IN_GROUPS[","].fullmatch, with_comma)):
        return "." if all(map(_IN_GROUPS["."].fullmatch, with_point)) else ""
    if not all(map(_EITHER_WAY.fullmatch, [*with_comma, *with_point])):
        return ","
    return "" if any(map(_LONG_WHOLE_NUMBER.fullmatch, numbers)) else None


def _by_whole_numbers(reading: Reading, column: int, numbers: Collection[str]) -> str:
    """Three decimals would be given to every number, so 1,250 beside 900 is a whole one."""
    example = min(cell for cell in numbers if "," in cell)
    doubt = f"{example} in column {reading.title(column)} may have a decimal comma or thousands"
    if not any(cell.isdecimal() and int(cell) for cell in numbers):
        raise reading.table.source.error(f"{doubt}; pass --decimal comma or --decimal point")
    reading.table.source.warn(
        f"{doubt}; it is taken for thousands, unless you pass --decimal comma"
    )
    return ","
