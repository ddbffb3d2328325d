"""Recognising a provider's layout, by its header or by the form of its cells."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from cmnmf_cli.formats.providers.layouts import LAYOUTS
from cmnmf_cli.formats.providers.layouts.curated import CURATED
from cmnmf_cli.formats.tables.layout import Layout
from cmnmf_cli.formats.tables.reading import ODD_ROWS, Reading
from cmnmf_cli.formats.text.cells import header_key
from cmnmf_cli.formats.text.table import Table

# Below a title, a header and a row of units, the data must have begun.
LAST_FIRST_ROW = 5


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


def with_ratings(reading: Reading) -> Reading:
    """The reading with its curators' ratings, if it is of such a table, by whatever columns."""
    curated = None if reading.layout.declared else recognise_curated(reading.table)
    if curated is None:
        return reading
    ratings = {role: at for role, at in curated.columns.items() if role in ("category", "rating")}
    return replace(
        reading,
        layout=replace(curated.layout, holds=reading.layout.holds),
        header=curated.header,
        first=curated.first,
        columns={**reading.columns, **ratings},
    )
