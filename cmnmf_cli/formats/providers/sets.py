"""Gene sets: GMT, tables with a set and its genes in each row, and tables of the sets' names."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import repeat

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Labels
from cmnmf_cli.core.data.genes import FileGenes, GeneIndex
from cmnmf_cli.core.data.genes.names import is_id
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.tables.lists import (
    file_genes,
    genes_in,
    is_missing_value,
    items_in,
    names_in,
)
from cmnmf_cli.formats.tables.reading import Batch, Reading
from cmnmf_cli.formats.tables.row_choice import choices_of
from cmnmf_cli.formats.tables.rows import read_rows
from cmnmf_cli.formats.tables.species_rows import votes_of
from cmnmf_cli.formats.text.cells import clean, clean_gene, header_key, number_in
from cmnmf_cli.formats.text.codes import Codes
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Row, Table

_REACTOME = re.compile(r"R-[A-Z]{3}-\d+(\.\d+)?", re.IGNORECASE)
_ADDRESS = re.compile(r"https?://\S*")
# A few names may repeat in a GMT, as one did in Reactome's; in a table most do.
DISTINCT_NAMES = 0.9
_NO_DESCRIPTION = {"", "na", "none", "null"}
# Enrichr's GENE,1.0. In 1,234 the comma is a spreadsheet's, and the number no weight.
_WEIGHTED = re.compile(r"(\d+),-?\d+\.\d*|(.*[^\d,].*),-?\d[\d.e+-]*", re.IGNORECASE)


@dataclass
class GeneSets:
    """Sets as a file names them, in its order. A member is an id and a symbol, or a name and ""."""

    members: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    curated: bool = False

    @property
    def labels(self) -> Labels:
        return Labels(tuple(self.members), tuple(self.names.get(i, "") for i in self.members))

    def memberships(self) -> tuple[FileGenes, Array, Array]:
        """The distinct genes; and for each membership, its gene among them and its set."""
        members = Codes()
        members.add(member for listed in self.members.values() for member in listed)
        ids = [gene for gene, _ in members]
        symbols = [symbol for _, symbol in members]
        genes = replace(file_genes(ids, symbols), curated=self.curated)
        sizes = [len(listed) for listed in self.members.values()]
        return genes, members.numbers(), np.repeat(np.arange(len(sizes)), sizes)


def is_gmt(table: Table) -> bool:
    """By its name, or by a second column that only GMT has: placeholders, links or R-HSA ids."""
    rows = table.untitled()
    if max(row.filled for row in table.body) < 2 or max(len(row.cells) for row in rows) < 3:
        return False
    if table.is_named(".gmt"):
        return True
    wide = max(_length(row) for row in rows) > 3 or len({r.cells[0] for r in rows}) == len(rows)
    return wide and all(_is_placeholder(row.cell(1)) for row in rows)


def is_gmx(table: Table) -> bool:
    """A GMT on its side: by its name, or by a second row of placeholders or links."""
    rows = table.untitled()
    if len(rows) < 3 or len(table.filled_columns()) < 2:
        return False
    return table.is_named(".gmx") or all(cell and _is_vacant(cell) for cell in rows[1].cells)


def may_be_gmt(table: Table) -> bool:
    """Whether it has a row for each name, and then a description or rows of many lengths."""
    rows = table.untitled()
    lengths = {_length(row) for row in rows}
    described = all(" " in row.cell(1) or _is_placeholder(row.cell(1)) for row in rows)
    distinct = len({row.cells[0] for row in rows}) >= DISTINCT_NAMES * len(rows)
    ragged = len(lengths) > 1 and max(lengths) > 3
    signs = [sign for sign in (distinct, described, ragged) if sign]
    return max(lengths) > 2 and len(signs) >= 2


def _length(row: Row) -> int:
    return max((i + 1 for i, cell in enumerate(row.cells) if cell), default=0)


def _is_placeholder(cell: str) -> bool:
    return _is_vacant(cell) or bool(_REACTOME.fullmatch(cell))


def _is_vacant(cell: str) -> bool:
    return header_key(cell) in _NO_DESCRIPTION or bool(_ADDRESS.fullmatch(cell))


def _has_numbers_before_genes(rows: list[Row]) -> bool:
    """Whether column 3 has each set's size or score, in a file whose genes are no numbers."""
    later = [cell for row in rows for cell in row.cells[3:] if cell]
    if len(rows) < 2 or not later or any(number_in(cell) is not None for cell in later):
        return False
    return all(number_in(row.cell(2)) is not None for row in rows)


def read_gmt(table: Table) -> GeneSets:
    sets = GeneSets()
    repeats = Counter[str]()
    member = cache(_member)
    first_gene = 2
    if _has_numbers_before_genes(table.untitled()):
        first_gene = 3
        table.source.warn("column 3 has a number for each set, which is not taken for a gene")
    table.source.read_as(f"GMT; columns: set 1, description 2, genes from {first_gene + 1}")
    for line, cells in table.rows(1):
        if len(cells) < 3:
            if sets.members and len(cells) < 2:
                raise table.source.error("a GMT row needs a name, a description and genes", line)
            continue
        name, description = clean(cells[0]), clean(cells[1])
        members = [gene for gene in map(member, cells[first_gene:]) if gene[0]]
        if _REACTOME.fullmatch(description):
            name, description = description.upper(), name
            sets.curated = True
            members = [gene for gene in members if gene[0].lower() != "reactome pathway"]
        if not members:
            continue
        if not name:
            raise table.source.error("the gene set has no name", line)
        repeats[name] += 1
        if repeats[name] > 1:  # two sets, whose genes must not become pairs
            name = f"{name} ({repeats[name]})"
        sets.members[name] = members
        sets.names[name] = "" if _is_vacant(description) else description
    if not sets.members:
        raise table.source.error("found no gene set; a GMT row has a name, a description and genes")
    return sets


def _member(cell: str) -> tuple[str, str]:
    weighted = _WEIGHTED.fullmatch(cell.strip())
    return clean_gene(weighted[1] or weighted[2] if weighted else cell), ""


def read_sets(reading: Reading, index: GeneIndex, hints: Hints) -> tuple[GeneSets, dict[str, int]]:
    """The sets, and the count of the rows left out, by reason."""
    if hints.gene_lists is None and _has_a_row_for_each_set(reading):
        hints = replace(hints, gene_lists="split")
    members_in = cache(partial(_members_in, reading, hints))
    sets_in = cache(partial(_sets_in, reading, hints))

    def collect(batches: Iterable[Batch], dropped: Counter[str]) -> GeneSets:
        sets = GeneSets()
        for batch in batches:
            symbols = batch.get("symbol") or repeat("")
            names = batch.get("name") or repeat("")
            rows = zip(batch["set"], batch["gene"], symbols, names, strict=False)
            for set_cell, gene_cell, symbol_cell, name in rows:
                members = members_in(gene_cell, symbol_cell)
                if members is None:
                    dropped["multi_gene"] += 1
                elif members:
                    for key in sets_in(set_cell):
                        sets.members.setdefault(key, []).extend(members)
                        sets.names.setdefault(key, clean(name))
        return sets

    roles = "set", "gene", "symbol", "name"
    sets, dropped = read_rows(reading, roles, hints, votes_of(index, "gene", "symbol"), collect)
    return (sets if reading.layout.declared else _with_lists_split(sets, reading)), dropped


def _has_a_row_for_each_set(reading: Reading) -> bool:
    """Then the genes in a cell are its members."""
    sets, genes = (
        [row.cell(reading.columns[role]) for row in reading.sample] for role in ("set", "gene")
    )
    lists = [cell for cell in genes if len(names_in(cell)) > 1]
    return len(set(sets)) == len(sets) > 1 and len(lists) > len(genes) / 2


def _with_lists_split(sets: GeneSets, reading: Reading) -> GeneSets:
    """A|B is two sets if A or B stands elsewhere in the column too. A name may hold such marks."""
    parts_of = {key: _sets_listed(key) for key in sets.members}
    counts = Counter(part for parts in parts_of.values() for part in set(parts))
    lists = [key for key, parts in parts_of.items() if len(parts) > 1]
    if not lists:
        return sets
    source, title = reading.table.source, reading.title(reading.columns["set"])
    if not any(counts[part] > 1 or is_id(part) for key in lists for part in parts_of[key]):
        source.warn(f"column {title} has {examples(lists, 1)!r}, which is taken for one set's name")
        return sets
    source.note(f"column {title} lists several sets in a cell")
    split = GeneSets()
    for key, members in sets.members.items():
        for part in parts_of[key]:
            split.members.setdefault(part, []).extend(members)
            if key not in lists:
                split.names[part] = sets.names[key]
    return split


def _sets_listed(cell: str) -> list[str]:
    """Commas divide ids, and stand within names."""
    items = items_in(cell)
    return items if len(items) == 1 or all(map(is_id, items)) else items_in(cell, of_phrases=True)


def _members_in(
    reading: Reading, hints: Hints, gene_cell: str, symbol_cell: str
) -> list[tuple[str, str]] | None:
    """The id and symbol of each gene of a row; None if it has several and holds for none."""
    ids = genes_in(reading, hints, gene_cell)
    if ids is None:
        return None
    separator = reading.layout.separator
    if separator:
        ids = ["" if is_missing_value(gene) else gene for gene in ids]  # as CORUM has gaps
        symbols = [clean_gene(symbol) for symbol in symbol_cell.split(separator)]
    else:
        symbols = [clean_gene(symbol_cell)]
    if len(ids) == len(symbols):
        return list(zip(ids, symbols, strict=True))
    members = [(gene, "") for gene in ids]
    if separator or not ids:
        members += [("", symbol) for symbol in symbols if symbol]
    return members


def _sets_in(reading: Reading, hints: Hints, cell: str) -> list[str]:
    """The sets of a row. Of those that a cell lists, --keep on its column leaves only its own."""
    column = reading.columns["set"]
    lists_sets = reading.layout.listed_sets and reading.layout.listed_sets == reading.key(column)
    if not lists_sets:
        return [clean(cell)] if clean(cell) else []
    keys = items_in(clean(cell))
    for choice in choices_of(reading, hints):
        if choice.column == column:
            keys = [key for key in keys if choice.keeps(key)] or keys
    return keys


def name_sets(sets: Labels, source: Source) -> Labels:
    """The sets with names from a table of ids and names, such as KEGG's list of pathways."""
    table = Table(source, "set ids and their names")
    first, *others = [*table.filled_columns(), 1]
    # Between the id and the name there may be a type, as in InterPro's list.
    second = max(
        others,
        key=lambda column: len({row.cell(column) for row in table.body}) > len(table.body) / 2,
    )
    source.read_as(f"the names of sets; columns: set {first + 1}, name {second + 1}")
    rows = table.read([first, second], None)
    names = {clean(key).lower().removeprefix("path:"): clean(name) for key, name in rows}
    if not any(key.lower() in names for key in sets.ids):
        raise source.error(f"names none of the sets, such as {examples(sets.ids)}")
    pairs = zip(sets.ids, sets.names, strict=True)
    return Labels(sets.ids, tuple(names.get(key.lower(), name) for key, name in pairs))
