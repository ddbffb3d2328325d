"""The header of a user's own table, and the column of each role."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from itertools import filterfalse, islice

from cmnmf_cli.core.data.genes.names import is_id
from cmnmf_cli.errors import InputError, examples
from cmnmf_cli.formats.hints import NO_COLUMN, Given
from cmnmf_cli.formats.tables import headers
from cmnmf_cli.formats.tables.layout import Holds, Layout
from cmnmf_cli.formats.tables.reading import ODD_ROWS, SHOWN_COLUMNS, Reading, no_effect
from cmnmf_cli.formats.text.cells import clean_gene, header_key, number_in
from cmnmf_cli.formats.text.table import LAST_HEADER_ROW, Row, Table

CellTest = Callable[[str], object]
ColumnTest = Callable[[int], bool]
_NO_NAMES = ("", "na", "nan")
# What R, readr and pandas call the row numbers of a table that they wrote and read again.
_TITLES_OF_ROW_NUMBERS = ("", "x", "1", "index", "unnamed0")


class Columns:
    """A table's columns, while a reader gives them their roles. `roles` has those given so far.

    `given` are the user's own choices, by role. The tests look at the table's first `rows`.
    """

    def __init__(self, reading: Reading, given: Mapping[str, Given]) -> None:
        self.table, self.header, self.first = reading.table, reading.header, reading.first
        self.rows = reading.sample
        self.roles = dict(reading.columns)
        self.title, self.name, self.key = reading.title, reading.name, reading.key
        self._reading = reading
        self._given = given
        self._suspects: dict[int, list[str]] = {}

    @classmethod
    def of(
        cls,
        table: Table,
        holds: Holds,
        names: Collection[str],
        given: Mapping[str, Given],
        is_value: CellTest | None = None,
    ) -> "Columns":
        """Find the header. `names` are its usual keys, and `is_value` tells a cell of data."""
        own_names = [name for one in given.values() for name in one.names if not name.isdecimal()]
        keys = {*names, *map(header_key, own_names)} - {NO_COLUMN}
        always_has_values = holds in ("annotations", "profiles")
        header, first = _header_and_first(table, keys, is_value or _never, always_has_values)
        return cls(Reading(table, Layout(f"a table of {holds}", holds), header, first, {}), given)

    def cells(self, column: int) -> list[str]:
        """The first cells of a column, but for the empty ones."""
        return [cell for row in self.rows if (cell := row.cell(column)) not in ("", "-")]

    def mostly(self, column: int, test: CellTest) -> bool:
        """Whether nearly all of the column's first cells pass the test."""
        cells = self.cells(column)
        allowed = math.ceil(ODD_ROWS * len(cells))
        return len(list(islice(filterfalse(test, cells), allowed))) < allowed

    def determines(self, first: int, second: int) -> bool:
        """Whether each cell of the first column goes with just one of the second."""
        cells = ((clean_gene(row.cell(first)), clean_gene(row.cell(second))) for row in self.rows)
        pairs = {pair for pair in cells if all(pair)}
        return len({one for one, _ in pairs}) > (1 - ODD_ROWS) * len(pairs)

    def are_twins(self, first: int, second: int) -> bool:
        """Whether two columns are one to one, as ids and their names are."""
        return self.determines(first, second) and self.determines(second, first)

    @property
    def free(self) -> list[int]:
        """The columns that hold something and have no role yet, but for row numbers."""
        taken = set(self.roles.values())
        columns = range(1 if self.table.has_row_numbers() else 0, self._reading.width)
        return [i for i in columns if i not in taken and any(row.cell(i) for row in self.rows)]

    @property
    def has_titled_numbers(self) -> bool:
        """Whether the first column counts the rows under a title, and so may be one of ids."""
        is_titled = self.key(0) not in _TITLES_OF_ROW_NUMBERS
        return self.table.has_row_numbers() and is_titled and 0 not in self.roles.values()

    def named(self, keys: Sequence[str]) -> int | None:
        """The column with no role that has the first of these header keys."""
        found = (self.header.column(key) for key in keys) if self.header else ()
        return next((i for i in found if i is not None and i not in self.roles.values()), None)

    def given(self, role: str) -> list[int] | None:
        """The columns that the user has named for a role: none for `none`, and None if silent."""
        given = self._given.get(role)
        if given is None:
            return None
        if [name.lower() for name in given.names] == [NO_COLUMN]:
            return []
        whole = self.number_of(",".join(given.names))  # a header may hold commas
        found = [whole] if whole is not None else list(map(self.number_of, given.names))
        known = [column for column in found if column is not None]
        if len(known) == len(found) or (known and not given.must_fit):
            return known
        width = self._reading.width
        choices = examples(self.header.cells, SHOWN_COLUMNS) if self.header else f"1 to {width}"
        missing = next(name for name in given.names if self.number_of(name) is None)
        option = f"{given.option}{missing}"
        if given.must_fit:
            raise self.table.source.error(f"{option} is not among its columns: {choices}")
        no_effect(self.table.source, option, f"its columns are {choices}")
        return None

    def number_of(self, name: str) -> int | None:
        """A column by its name, or by its number from 1."""
        width = max(self._reading.width, len(self.header.cells) if self.header else 0)
        if name.strip().isdecimal() and 1 <= int(name) <= width:
            return int(name) - 1
        if self.header is None:
            return None
        is_exact = name.strip() in self.header.cells
        return (
            self.header.cells.index(name.strip())
            if is_exact
            else self.header.column(header_key(name))
        )

    def take(self, role: str, keys: Sequence[str] = (), fits: ColumnTest | None = None) -> bool:
        """Give the role a column, if the user, the content or the header leaves just one.

        The header chooses among the columns that fit, and decides alone if none does. Any other
        column that fits gets a warning, unless it takes another role.
        """
        if (given := self.given(role)) is not None:
            self.roles.pop(role, None)
            if given:
                self.roles[role] = given[0]
            return bool(given)
        fitting = [column for column in self.free if fits and fits(column)]
        named = [column for key in keys if (column := self.named([key])) is not None]
        best = [column for column in named if column in fitting or not fitting][:1] or fitting
        if len(best) == 1:
            self.roles[role] = best[0]
        self.suspect(role, fitting)
        return role in self.roles

    def suspect(self, role: str, columns: Sequence[int], also: str = "") -> None:
        """These columns might have the role, and are named in a warning if they stay unused."""
        for column in columns:
            self._suspects.setdefault(column, [role, also] if also else [role])

    def is_suspect(self, column: int) -> bool:
        return column in self._suspects

    def clear_suspects(self) -> None:
        """For a provider's table, whose other columns are known to have no role."""
        self._suspects.clear()

    def ask_for(self, role: str, more: str = "", is_among_several: bool = False) -> InputError:
        doubt = f"cannot tell which column holds the {role}s"
        if is_among_several:
            doubt = f"several columns hold {role}s"
        return self.ask(doubt, f"name it with {self.option_for(role)}{more}")

    def option_for(self, role: str, column: str = "COLUMN") -> str:
        """How the user would say so. The role's own option, if it has one, is named too."""
        advice = f"--columns {role}={column}"
        own = headers.OWN_OPTIONS.get((self._reading.layout.holds, role))
        return f"{advice} (or {own} {column})" if own else advice

    def ask(self, doubt: str, advice: str) -> InputError:
        return self._reading.ask(doubt, advice)

    def reading(self, holds: Holds | None = None) -> Reading:
        """The table with its roles. `holds` is for a table whose kind has only now become clear."""
        for column, roles in self._suspects.items():
            if column not in self.roles.values():
                options = " or ".join(f"--columns {role}={column + 1}" for role in roles)
                self.table.source.warn(
                    f"column {self.title(column)} is not used, though it looks like the "
                    f"{roles[0]} column; to use it, pass {options}"
                )
        layout = Layout(f"a table of {holds}", holds) if holds else self._reading.layout
        return replace(self._reading, layout=layout, columns=dict(self.roles))


def _never(cell: str) -> bool:
    return False


def _header_and_first(
    table: Table, keys: Collection[str], is_value: CellTest, always_has_values: bool
) -> tuple[Row | None, Row]:
    """The header, if there is one, and the first row of data.

    A header has a usual name, or else is unlike the rows below it. It stands above any row in which
    values outnumber such names.
    """
    top = table.untitled()[0]
    width = Counter(len(row.cells) for row in table.untitled()).most_common(1)[0][0]
    named, first_with_values = [], None
    for row in table.head[:LAST_HEADER_ROW]:
        names, values = _names_and_values(table, row, keys, is_value)
        if names > values and _could_head(table, row, width):
            named.append(row)
        elif values and not row.comment and row.line >= top.line:
            first_with_values = row
            break
    header: Row | None
    if named:
        header = min(named, key=lambda row: (abs(len(row.cells) - width), row.comment))
    elif always_has_values:
        later = (row for row in table.untitled() if any(map(is_value, row.cells)))
        first_with_values = first_with_values or next(later, top)
        header = _row_above(table, first_with_values)
        top = _first_of_its_kind(table, first_with_values)
    elif above := _row_above(table, top, is_set_apart=True):
        header = above
    elif top is not first_with_values and _heads_a_table(top, table.below(top)):
        header = top
    else:
        header = None
    if header is None:
        return None, top

    below = [row for row in table.below(header) if any(map(header_key, row.cells))]
    if not below:
        raise table.source.error("has a header but no rows")
    if _lacks_a_corner(header, below):
        header = replace(header, cells=["", *header.cells])
    return header, below[0]


def _names_and_values(
    table: Table, row: Row, keys: Collection[str], is_value: CellTest
) -> tuple[int, int]:
    """How many of a row's cells are usual names of columns, and how many are data.

    SET, IMPACT and ID1 are genes, and Onset is a term. The cells below tell which is meant.
    """
    names = values = 0
    for column, cell in enumerate(row.cells[: headers.MOST_JUDGED]):
        is_name, may_be_value = header_key(cell) in keys, bool(cell and is_value(cell))
        if not (is_name or may_be_value):
            continue
        below = [other for other in table.below(row) if other.cells != row.cells]
        is_repeated = any(cell in other.cells for other in below)
        cells = (other.cell(column) for other in below)
        if may_be_value and (not below or is_repeated or any(map(is_value, filter(None, cells)))):
            values += 1
        elif is_name and not is_repeated:
            names += 1
    return names, values


def _could_head(table: Table, row: Row, width: int) -> bool:
    """A title has fewer cells than the table, and prose between spaces has any number."""
    if "".join(row.cells).endswith(":"):
        return False
    if table.separator == " ":
        return len(row.cells) in (width, width - 1)
    return row.filled > 1 or max(other.filled for other in table.body) == 1


def _row_above(table: Table, first: Row, is_set_apart: bool = False) -> Row | None:
    """The last row above the data that fits them, unless it is like them, as case1 is like case2.

    A header `is_set_apart` if it is a comment, or if it lacks the first cell as R writes it.
    """
    width = len(first.cells)
    for row in reversed([row for row in table.head if row.line < first.line]):
        fits = len(row.cells) == width or _lacks_a_corner(row, table.below(row))
        is_prose = row.comment and table.separator == " " and not row.cells[0].strip("#!")
        if not fits or row.filled < 2 or is_prose or _resembles(row, [first]):
            continue
        if not is_set_apart or _is_unlike(row, table.below(row)) or len(row.cells) < width:
            return row
    return None


def _first_of_its_kind(table: Table, first_with_values: Row) -> Row:
    """Rows with no value may come before the first that has one. A title may too."""
    first = first_with_values
    for row in reversed([row for row in table.body if row.line < first.line]):
        has_as_many_words = row.cells[0].count(" ") == first.cells[0].count(" ")
        if len(row.cells) != len(first.cells) or not has_as_many_words:
            break
        first = row
    return first


def _lacks_a_corner(header: Row, below: Sequence[Row]) -> bool:
    """R gives the column of row names no title."""
    width = len(header.cells) + 1
    return (
        bool(below)
        and bool(below[0].cell(width - 1))
        and {len(row.cells) for row in below} == {width}
    )


def _resembles(row: Row, below: Sequence[Row]) -> bool:
    """Whether a cell of the row stands in its column again, but for the digits at its end."""
    for column, cell in enumerate(row.cells[: headers.MOST_JUDGED]):
        others = {other.cell(column) for other in below if other.cells != row.cells}
        is_numbered = stem_of(cell) not in ("", cell)
        if (cell and cell in others) or (is_numbered and stem_of(cell) in map(stem_of, others)):
            return True
    return False


def stem_of(name: str) -> str:
    """What case1 and case27 have in common."""
    return name.rstrip("0123456789")


def _heads_a_table(row: Row, below: Sequence[Row]) -> bool:
    """Whether the row is unlike those below it, once it has any corner that R left out."""
    if _lacks_a_corner(row, below):
        are_numbers = all(_form_of(other.cells[-1]) == "number" for other in below)
        return are_numbers and _form_of(row.cells[-1]) != "number"
    return _is_unlike(row, below)


def _is_unlike(row: Row, below: Sequence[Row]) -> bool:
    """Whether the row has a word above numbers, ids or capitals, or an empty corner."""
    if not below or any(any(other.cells[len(row.cells) :]) for other in below):
        return False
    if _resembles(row, below):
        return False
    rest = row.cells[1:]
    if not row.cells[0] and rest == list(map(str, range(len(rest)))):  # as pandas numbers columns
        return all(other.cells[0] for other in below)
    if any(map(is_id, row.cells)):
        return False
    for column, cell in enumerate(row.cells[: headers.MOST_JUDGED]):
        if header_key(cell) in _NO_NAMES or number_in(cell) is not None:
            continue
        if headers.COLUMN_WORD.search(header_key(cell)):
            return True
        forms = Counter(_form_of(other.cell(column)) for other in below if other.cell(column))
        usual = sum(forms[form] for form in ("number", "id", "capitals") if form != _form_of(cell))
        if _form_of(cell) == "capitals":
            usual -= forms["id"]  # a list of genes may have a symbol among its ids
        if usual > (1 - ODD_ROWS) * forms.total() and (
            len(row.cells) > 1 or _form_of(cell) == "word"
        ):
            return True
    return False


def _form_of(cell: str) -> str:
    if number_in(cell) is not None or header_key(cell) in _NO_NAMES:
        return "number"
    if is_id(cell):
        return "id"
    return "capitals" if re.search(r"\d", cell) or cell.isupper() else "word"
