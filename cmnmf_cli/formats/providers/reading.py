"""A table with a layout: recognising a declared one, asking about others, and reading by role."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import TypeAlias

import numpy as np

from cmnmf_cli.core.data.arrays import Array
from cmnmf_cli.errors import InputError, examples
from cmnmf_cli.formats.providers.headers import ID_PREFIXES
from cmnmf_cli.formats.providers.layouts import LAYOUTS
from cmnmf_cli.formats.providers.layouts.columns import Holds, Layout
from cmnmf_cli.formats.providers.layouts.curated import CURATED
from cmnmf_cli.formats.text.cells import clean, header_key
from cmnmf_cli.formats.text.codes import Coded
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Row, Table

Batch: TypeAlias = dict[str, Coded]
# A few rows of a real file are odd. One in ten is not, and a look-alike fails in nearly all.
ODD_ROWS = 0.1
# Below a title, a header and a row of units, the data must have begun.
LAST_FIRST_ROW = 5
SHOWN_COLUMNS = 30
_GOES_TO = {
    "annotations": "which go to build-matrices, or to enrich-export with --ontology",
    "sets": "which goes to --reference or --gene-sets",
    "edges": "which goes to --reference or --network",
    "genes": "which goes to --gene-info",
    "orthologs": "which goes to --orthologs or --gene-info",
    "names": "which goes to --set-names",
}


@dataclass(frozen=True)
class Reading:
    """`columns` gives each role's position; the data starts at `first`."""

    table: Table
    layout: Layout
    header: Row | None
    first: Row
    columns: Mapping[str, int]

    @property
    def sample(self) -> list[Row]:
        return [row for row in self.table.body if row.line >= self.first.line]

    @property
    def width(self) -> int:
        return max(len(row.cells) for row in self.sample)

    def sample_cells(self, column: int) -> set[str]:
        """The distinct cells of a column in the first rows, but for the empty one."""
        return {row.cell(column) for row in self.sample} - {""}

    def name(self, column: int) -> str:
        return self.header.cell(column).lstrip("#") if self.header else ""

    def key(self, column: int) -> str:
        return header_key(self.name(column))

    def title(self, column: int) -> str:
        name = self.name(column)
        return f"{column + 1} ({name})" if name else str(column + 1)

    def announce(self, *roles: str) -> None:
        present = [role for role in roles if role in self.columns]
        used = ", ".join(f"{role} {self.title(self.columns[role])}" for role in present)
        self.table.source.read_as(f"{self.layout.name}; columns: {used}", present)

    def batches(
        self, *roles: str, needed: int = 2, raw: Mapping[str, int] | None = None
    ) -> Iterator[Batch]:
        """Runs of rows as columns of cells, for those of the roles that the table has.

        No row may end before the first `needed` of them. `raw` are further columns, by a name of
        the caller's, whose cells stay as they are written.
        """
        columns = {role: self.columns[role] for role in roles if role in self.columns}
        tidiers = {role: cache(tidy) for role in columns if (tidy := self._tidier(role))}
        columns |= raw or {}
        for cells in self.table.batches(list(columns.values()), self.header, self.first, needed):
            batch: Batch = dict(zip(columns, cells, strict=True))
            for role, tidy in tidiers.items():
                batch[role] = batch[role].map(str.strip).map(tidy)
            yield batch

    def _tidier(self, role: str) -> Callable[[str], str] | None:
        """What takes the value out of a cell: the layout's way, or the header's kind of id."""
        declared = self.layout.columns.get(role)
        if declared and declared.tidy:
            return declared.tidy
        prefix = ID_PREFIXES.get(self.key(self.columns[role]))
        return partial(_prefixed, prefix) if prefix else None

    def refusal(self) -> InputError:
        """For a known file of the wrong kind."""
        layout, source = self.layout, self.table.source
        if layout.holds == "no genes":
            return source.error(f"is {layout.name}, which cannot be used: {layout.advice}")
        found = f"{layout.name} ({_GOES_TO[layout.holds]})"
        return source.error(f"found {found}, but wanted {self.table.wanted}")


def _prefixed(prefix: str, cell: str) -> str:
    number = cell.removesuffix(".0")
    return prefix + number if number.isdecimal() else cell


def recognise(table: Table) -> Reading | None:
    """The declared layout that the header names; else the one that the cells look like."""
    for find in _by_header, _by_cells:
        for layout in LAYOUTS:
            if reading := find(table, layout):
                return reading
    return None


def recognise_curated(table: Table) -> Reading | None:
    """The table as its provider's sets, if curators have rated its rows."""
    readings = (_by_header(table, layout) for layout in CURATED)
    return next(filter(None, readings), None)


def _by_header(table: Table, layout: Layout) -> Reading | None:
    keys_of = {
        role: [header_key(name) for name in column.names.split("|")]
        for role, column in layout.columns.items()
        if column.names
    }
    required = [keys for role, keys in keys_of.items() if not layout.columns[role].optional]
    header = table.header(*required) if required else None
    if header is None:
        return None
    found = {role: header.column(*keys) for role, keys in keys_of.items()}
    columns = {role: column for role, column in found.items() if column is not None}
    return Reading(table, layout, header, table.first_below(header), columns)


def _by_cells(table: Table, layout: Layout) -> Reading | None:
    numbered = {role: column for role, column in layout.columns.items() if column.number}
    patterns = {role: re.compile(c.looks, re.IGNORECASE) for role, c in numbered.items() if c.looks}
    if not patterns or table.is_named(".gmt"):
        return None
    shifts = (0, 1) if table.has_row_numbers() else (0,)
    if max(row.filled for row in table.body) - max(shifts) > layout.most_cells:
        return None
    usual_width = Counter(len(row.cells) for row in table.body).most_common(1)[0][0]
    widest = max(len(row.cells) for row in table.body)
    has_header_names = bool(numbered.get("gene", next(iter(numbered.values()))).names)

    for shift in shifts:
        places = {
            role: column.number - 1 + shift if column.number > 0 else usual_width - 1
            for role, column in numbered.items()
        }
        start = _first_fitting_row(table, {places[role]: patterns[role] for role in patterns})
        if start is None:
            continue
        if start > 0 and has_header_names:
            continue  # a header that is not the provider's says what the columns are
        columns = {
            role: place
            for role, place in places.items()
            if place < widest or not numbered[role].optional
        }
        return Reading(table, layout, None, table.body[start], columns)
    return None


def _first_fitting_row(table: Table, patterns: Mapping[int, re.Pattern[str]]) -> int | None:
    """Where in the body the rows start whose columns look as `patterns` say, if nearly all do."""
    fitting_cells = [
        sum(1 for column, pattern in patterns.items() if pattern.fullmatch(row.cell(column)))
        for row in table.body
    ]
    mostly_fitting = (i for i, cells in enumerate(fitting_cells) if cells > len(patterns) / 2)
    start = next(mostly_fitting, None)
    if start is None or start > LAST_FIRST_ROW:
        return None
    rows = fitting_cells[start:]
    return start if rows.count(len(patterns)) > (1 - ODD_ROWS) * len(rows) else None


def plain(
    table: Table, holds: Holds, header: Row | None, first: Row, columns: Mapping[str, int | None]
) -> Reading:
    """A table of no declared layout, whose header, options or content leave one reading."""
    known = {role: column for role, column in columns.items() if column is not None}
    return Reading(table, Layout(f"a table of {holds}", holds), header, first, known)


def ask(table: Table, header: Row | None, row: Row, doubt: str, option: str) -> InputError:
    """Stop, show the columns, and name the option that settles the doubt."""
    shown = []
    for column, cell in enumerate(row.cells[:SHOWN_COLUMNS]):
        title = f"{column + 1} {header.cell(column) if header else ''}".strip()
        shown.append(f"{title} = {examples([cell])}")
    return table.source.error(f"{doubt} (its columns: {'; '.join(shown)}); {option}")


def chosen(table: Table, header: Row | None, name: str, option: str) -> int:
    """The column that an option gives, by name or counted from 1."""
    width = max(len(row.cells) for row in table.body)
    if name.strip().isdecimal() and 1 <= int(name) <= width:
        return int(name) - 1
    column = header.column(header_key(name)) if header else None
    if column is None:
        choices = examples(header.cells, SHOWN_COLUMNS) if header else f"1 to {width}"
        raise table.source.error(f"{option} {name} is not among its columns: {choices}")
    return column


def chosen_columns(
    table: Table, names: str, option: str, wanted: int = 0
) -> tuple[Row | None, Row, list[int]]:
    """The header if the option names its columns, the first row of data, and the columns."""
    listed = [name.strip() for name in names.split(",")]
    if len(listed) < 2 or wanted not in (0, len(listed)):
        raise table.source.error(f"{option} needs {wanted or 'two or more'} columns, as in 1,3")
    keys = [[header_key(name)] for name in listed if not name.isdecimal()]
    header = (table.header(*keys) or table.untitled()[0]) if keys else None
    first = table.first_below(header) if header else table.untitled()[0]
    return header, first, [chosen(table, header, name, option) for name in listed]


def no_effect(source: Source, option: str, cause: str) -> None:
    """One option serves every file of its kind, so a file that does not need it is still read."""
    source.warn(f"{option} has no effect on it, since {cause}")


def overruled(table: Table, given: str | None, option: str, layout: str) -> None:
    if given:
        no_effect(table.source, option, f"it is read as {layout}")


def select(batch: Batch, rows: Array | slice) -> Batch:
    """The batch with only the rows of a mask or a slice."""
    return {role: cells.take(rows) for role, cells in batch.items()}


def drop(batch: Batch, role: str, reason: Callable[[str], str], dropped: Counter[str]) -> Batch:
    """The batch without the rows for whose cell in one column there is a reason to go."""
    if role not in batch:
        return batch
    reasons = batch[role].map(lambda cell: reason(clean(cell)))
    if not any(reasons.values):
        return batch
    dropped.update({why: rows for why, rows in reasons.counts().items() if why})
    is_kept = np.array([not why for why in reasons.values])
    return select(batch, is_kept[reasons.numbers])
