"""A table of results, its form as TSV, and the means to declare its columns."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from cmnmf_cli.formats.text.cells import clean, guard, header_key
from cmnmf_cli.formats.text.output import write_lines
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table

Rows = Iterable[Sequence[Any]]
# Most cells of a long table repeat one that is not far above them.
RECENT_CELLS = 2**15

_FORMATS: dict[type, Callable[[Any], str]] = {
    **dict.fromkeys((str, np.str_), lru_cache(RECENT_CELLS)(guard)),
    **dict.fromkeys((float, np.float64), "{:.12g}".format),
    np.float32: lambda value: f"{float(value):.6g}",
    type(None): lambda _: "",
}


def format_cell(value: object) -> str:
    return _FORMATS.get(type(value), str)(value)


def tsv_lines(rows: Rows) -> Iterator[str]:
    format_of = _FORMATS.get
    return ("\t".join([format_of(type(cell), str)(cell) for cell in row]) + "\n" for row in rows)


@dataclass(frozen=True)
class ResultTable:
    """Rows of results under a header. `numbers` names the columns that are not text."""

    header: Sequence[str]
    rows: list[Sequence[Any]]
    numbers: frozenset[str] = frozenset()

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.header, row, strict=True)) for row in self.rows]

    def lines(self) -> Iterator[str]:
        return tsv_lines([self.header, *self.rows])

    def write(self, path: Path) -> None:
        write_lines(path, self.lines())

    def as_source(self, name: str) -> Source:
        return Source(Path(name), "".join(self.lines()).encode())


@dataclass(frozen=True)
class Column:
    """One column of a result table. `kind` is str, int or float.

    With a `separator`, a cell is a list of texts. A table has an optional column only if its rows
    do. The report is given the columns that are `on_page`.
    """

    name: str
    kind: type
    meaning: str
    separator: str = ""
    is_optional: bool = False
    on_page: bool = False

    def cell(self, value: Any) -> Any:
        """What stands in the table for a value. None is an empty cell."""
        if value is None and self.kind is str:
            return ""
        if self.separator and not isinstance(value, str):
            return self.separator.join(value)
        return value

    def value(self, cell: str) -> Any:
        """What a cell of a file stands for, also after a spreadsheet has saved it."""
        if self.separator:
            return [item for item in cell.split(self.separator) if item]
        if self.kind is str:
            return cell
        return self.kind(float(cell.replace(",", "."))) if cell else None


class Declaration:
    """A kind of result table: its title in the docs, what its rows are, and its columns."""

    def __init__(self, title: str, about: str, *columns: Column) -> None:
        self.title = title
        self.about = about
        self.columns = columns
        self.header = tuple(column.name for column in columns)
        self.numbers = frozenset(column.name for column in columns if column.kind is not str)
        self.on_page = tuple(column.name for column in columns if column.on_page)

    def of_rows(self, rows: Rows) -> ResultTable:
        """The table of rows that have every column, in order."""
        return ResultTable(self.header, list(rows), self.numbers)

    def of_records(self, records: Iterable[Mapping[str, Any]]) -> ResultTable:
        """The table of rows that are given by column. What a row lacks is empty."""
        records = list(records)
        given = {name for record in records for name in record}
        assert given <= set(self.header), f"{self.title} declares no {given - set(self.header)}"
        columns = [one for one in self.columns if one.name in given or not one.is_optional]
        rows: list[Sequence[Any]] = []
        for record in records:
            rows.append([column.cell(record.get(column.name)) for column in columns])
        return ResultTable([column.name for column in columns], rows, self.numbers)

    def read(self, source: Source) -> ResultTable:
        """A stored table as text, with whichever columns its release or its user gave it.

        It is empty if the file has no header with the first column that is declared.
        """
        table = Table(source, "a table that cmnmf wrote")
        header = table.header([header_key(self.header[0])])
        if header is None:
            return self.of_rows([])
        cleaned = cache(clean)  # most cells repeat
        rows = table.read(range(len(header.cells)), header)
        return ResultTable(header.cells, [list(map(cleaned, row)) for row in rows], self.numbers)

    def read_values(self, source: Source) -> list[dict[str, Any]]:
        """The rows of a stored table, each with a value of the declared type for every column."""
        records = self.read(source).records()
        for record in records:
            for column in self.columns:
                cell = record.get(column.name, "")
                try:
                    record[column.name] = column.value(cell)
                except (ValueError, OverflowError):
                    raise source.error(f"the {column.name} {cell!r} is no number") from None
        return records

    def as_markdown(self) -> str:
        """The table's section in the docs. Columns that share a meaning share a row."""
        lines = [f"## {self.title}", "", self.about, "", "| column | meaning |", "| --- | --- |"]
        for meaning, columns in groupby(self.columns, lambda column: column.meaning):
            names = ", ".join(f"`{column.name}`" for column in columns)
            lines.append(f"| {names} | {meaning} |")
        return "\n".join(lines) + "\n"
