"""A table whose columns have their roles, and its rows by those roles."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import TypeAlias

import numpy as np

from cmnmf_cli.core.data.arrays import Array
from cmnmf_cli.errors import InputError, examples
from cmnmf_cli.formats.tables.headers import ID_PREFIXES
from cmnmf_cli.formats.tables.layout import Layout
from cmnmf_cli.formats.text.cells import clean, header_key
from cmnmf_cli.formats.text.codes import Coded
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Row, Table

Batch: TypeAlias = dict[str, Coded]
# A few rows of a real file are odd. One in ten is not, and a look-alike fails in nearly all.
ODD_ROWS = 0.1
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
    """A table and how to read it: `columns` has each role's, and the data start at `first`."""

    table: Table
    layout: Layout
    header: Row | None
    first: Row
    columns: Mapping[str, int]

    @cached_property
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

    def ask(self, doubt: str, advice: str) -> InputError:
        """Stop, show the columns, and say what settles the doubt. A patient's cells stay unsaid."""
        shown = []
        for column, cell in enumerate(self.first.cells[:SHOWN_COLUMNS]):
            title = f"{column + 1} {self.name(column)}".strip()
            is_private = self.layout.holds == "profiles"
            shown.append(title if is_private else f"{title} = {examples([cell])}")
        return self.table.source.error(f"{doubt} (its columns: {'; '.join(shown)}); {advice}")

    def announce(self, *roles: str) -> None:
        present = [role for role in roles if role in self.columns]
        used = ", ".join(f"{role} {self.title(self.columns[role])}" for role in present)
        self.table.source.read_as(f"{self.layout.name}; columns: {used}", present)
        unused = [i for i in range(self.width) if i not in self.columns.values()]
        titles = [self.title(column) for column in unused if self.sample_cells(column)]
        if titles and not self.layout.declared and self.layout.holds != "modules":
            self.table.source.note(f"other columns: {examples(titles, SHOWN_COLUMNS)}")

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


def no_effect(source: Source, option: str, cause: str) -> None:
    """One option serves every file of its kind, so a file that does not need it is still read."""
    source.warn(f"{option} has no effect on it, since {cause}")


def overruled(table: Table, options: Iterable[str], layout: str) -> None:
    """These options name columns, and the file's layout leaves no choice of them."""
    for option in options:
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
