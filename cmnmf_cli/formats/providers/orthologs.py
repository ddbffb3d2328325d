"""Tables of orthologs, as the genes of each species and the classes that they are in."""

from collections.abc import Sequence

import numpy as np

from cmnmf_cli.core.data.arrays import Array, incidence
from cmnmf_cli.core.data.genes import GeneRecord, GeneTable
from cmnmf_cli.core.data.genes.names import is_id
from cmnmf_cli.core.data.genes.orthologs import Orthologs, Side
from cmnmf_cli.core.data.genes.species import FLY, species_name, taxon_named, taxon_of_ids
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.ortholog_columns import (
    OrthologColumns,
    SideColumns,
    find_columns,
    ratings,
)
from cmnmf_cli.formats.providers.ortholog_headers import with_prefix
from cmnmf_cli.formats.tables.lists import is_missing_value, names_in
from cmnmf_cli.formats.text.cells import clean, warn_of_damage
from cmnmf_cli.formats.text.codes import Codes, expand, zipped
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table

_NANCHUNG = "nan"  # a gene of the fly


def read_orthologs(source: Source, hints: Hints, is_only_table: bool = True) -> Orthologs:
    table = Table(source, "a table of orthologs")
    found = find_columns(table, hints, is_only_table)
    sides = read_sides(found)
    if len(sides) < 2:
        raise source.error("has genes of only one species, and so no orthologs")
    if unused := ratings(found):
        source.warn(
            f"every pair counts, whatever it has in column {', '.join(unused)}; "
            "to keep only the surest, remove the other rows"
        )
    return Orthologs(source.name, sides)


def read_sides(found: OrthologColumns) -> list[Side]:
    """A side for each species that has genes in the table."""
    reading = found.reading
    source = reading.table.source
    described = "; ".join(_describe(found, columns) for columns in found.sides)
    source.read_as(f"{reading.layout.name}; columns: {described}")
    cells_of_sides, class_of_row = _read_cells(found)
    builders: dict[str, _SideBuilder] = {}
    for number, (columns, cells) in enumerate(zip(found.sides, cells_of_sides, strict=True)):
        for taxon, records_of_entry in _records_by_species(columns, cells).items():
            # A species in a column of taxa may be first in some rows and second in others.
            key = taxon if columns.taxon_column is not None else f"side {number}"
            builder = builders.setdefault(key, _SideBuilder(taxon_named(taxon)))
            builder.add(records_of_entry, cells, class_of_row)
    classes = int(class_of_row.max(initial=0)) + 1
    sides = [builder.side(classes) for builder in builders.values()]
    records = (record for side in sides for record in side.genes.records)
    warn_of_damage(source, (name for record in records for name in record.ids + record.symbols))
    return sides


def _describe(found: OrthologColumns, side: SideColumns) -> str:
    titles = ", ".join(map(found.reading.title, sorted(side.columns())))
    return f"{species_name(side.taxon)} {titles}" if side.taxon else f"gene {titles}"


def _read_cells(found: OrthologColumns) -> tuple[list[Codes], Array]:
    """For each side its entries, which are its distinct tuples of cells; and each row's class."""
    reading = found.reading
    wanted = {column for side in found.sides for column in side.columns()}
    if found.group is not None:
        wanted.add(found.group)
    columns = sorted(wanted)
    cells_of_sides = [Codes() for _ in found.sides]
    groups = Codes()
    for batch in reading.table.batches(columns, reading.header, reading.first, needed=1):
        cells_in = dict(zip(columns, batch, strict=True))
        for side, cells in zip(found.sides, cells_of_sides, strict=True):
            cells.add(zipped(*(cells_in[column] for column in side.columns())))
        if found.group is not None:
            groups.add(cells_in[found.group].map(clean))
    if found.group is not None:
        return cells_of_sides, groups.numbers()
    return cells_of_sides, np.arange(len(cells_of_sides[0].numbers()))


def _records_by_species(
    side: SideColumns, entries: Codes
) -> dict[str, dict[int, list[GeneRecord]]]:
    """Species → the number of an entry → the genes that it names."""
    records: dict[str, dict[int, list[GeneRecord]]] = {}
    prefixes = list(side.ids.values())
    for cells, entry in entries.items():
        taxon = side.taxon if side.taxon_column is None else clean(cells[-1])
        ids = [
            with_prefix(prefix, name)
            for prefix, cell in zip(prefixes, cells, strict=False)
            for name in _names_in(cell, taxon)
        ]
        symbols = [] if side.symbol is None else _names_in(cells[len(prefixes)], taxon)
        if genes := _as_records(ids, symbols, len(prefixes)):
            records.setdefault(taxon, {})[entry] = genes
    return records


def _names_in(cell: str, taxon: str) -> list[str]:
    return [
        name
        for name in names_in(cell)
        if not is_missing_value(name) or (name == _NANCHUNG and taxon_named(taxon) == FLY)
    ]


def _as_records(ids: Sequence[str], symbols: Sequence[str], id_columns: int) -> list[GeneRecord]:
    """One gene under all the names, unless a cell lists several."""
    if not ids:
        return [GeneRecord((), (symbol,)) for symbol in symbols]
    if id_columns == 1 and len(ids) > 1:
        return [record for name in ids for record in _as_records([name], [], 1)]
    if not symbols and not is_id(ids[0]):
        return [GeneRecord(tuple(ids[1:]), (ids[0],))]
    return [GeneRecord(tuple(ids), tuple(symbols[:1]))]


class _SideBuilder:
    """The distinct genes of one species, and the classes in which they occur."""

    def __init__(self, taxon: str) -> None:
        self._taxon = taxon
        self._genes = Codes()
        self._classes: list[Array] = []
        self._members: list[Array] = []

    def add(
        self, records_of_entry: dict[int, list[GeneRecord]], entries: Codes, class_of_row: Array
    ) -> None:
        genes_of_entry = [
            [self._genes[record] for record in records_of_entry.get(entry, ())]
            for entry in range(len(entries))
        ]
        rows, genes = expand(genes_of_entry, entries.numbers(), np.arange(len(class_of_row)))
        self._classes.append(class_of_row[rows])
        self._members.append(genes)

    def side(self, classes: int) -> Side:
        records = list(self._genes)
        taxon = self._taxon or taxon_of_ids([record.ids[0] for record in records if record.ids])
        shape = classes, len(records)
        members = incidence(np.concatenate(self._classes), np.concatenate(self._members), shape)
        return Side(GeneTable(records, taxon), members)
