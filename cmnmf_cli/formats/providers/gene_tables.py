"""Tables that give the ids, symbols and synonyms of genes."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import repeat

from cmnmf_cli.core.data.genes import GeneDetails, GeneIndex, GeneRecord, GeneTable
from cmnmf_cli.core.data.genes.names import is_id
from cmnmf_cli.core.data.genes.species import taxon_named, taxon_of_id
from cmnmf_cli.errors import by_reason
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers import ortholog_columns
from cmnmf_cli.formats.providers.orthologs import read_sides
from cmnmf_cli.formats.providers.recognition import recognise
from cmnmf_cli.formats.tables import headers
from cmnmf_cli.formats.tables.reading import Batch, Reading, overruled
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.tables.rows import read_rows
from cmnmf_cli.formats.tables.species_rows import votes_of
from cmnmf_cli.formats.text.cells import clean, clean_gene, warn_of_damage
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table

OPTION = "--gene-info-columns"
# NCBI's human file has 0.1% of rows of archaic humans. More than this is a file of many species.
STRAY_ROWS = 0.01
# A table's first records are plenty to tell its species by the kinds of their ids.
RECORDS_TO_TELL_SPECIES = 300
# Rows may lack some of their last cells. With more lengths than this besides, it is no table.
SPARE_ROW_LENGTHS = 3
# In a provider's file without its header, a row that ends before this many of our columns is cut.
COLUMNS_OF_A_WHOLE_ROW = 3
_DETAILS = ("gene_type", "description", "band")
_NAME_ROLES = ("gene", "id", "symbol", "synonyms", "alias", "source")
# What an alias of STRING is, by the name of its source. The rest are structures and descriptions.
_ALIASES = {
    "symbols": re.compile(r"\b(Ensembl_(HGNC_symbol|HGNC|MGI|RGD|EntrezGene)|BioMart_HUGO)\b"),
    "synonyms": re.compile(r"alias_symbol|prev_symbol|synonym|UniProt_GN", re.IGNORECASE),
    "ids": re.compile(
        r"entrez_?(gene_)?id|GENEID|hgnc_id|ensembl_gene(_id)?\b|UniProt_(AC|ids)", re.I
    ),
}
_NOTHING_TO_CLEAN = re.compile(r"[\w:|-]*", re.ASCII)


@dataclass(frozen=True)
class GeneFile:
    """A table for each species that was read. `has_more` if the file has others as well."""

    tables: list[GeneTable]
    has_more: bool = False


def read_gene_file(source: Source, index: GeneIndex, hints: Hints) -> GeneFile:
    """Of a gene table with many species, the one that fits `index`; of orthologs, every side."""
    table = Table(source, "a table of gene ids and symbols")
    reading = recognise(table)
    if reading:
        if reading.layout.holds not in ("genes", "orthologs"):
            raise reading.refusal()
        overruled(table, [OPTION] if hints.gene_info_columns else [], reading.layout.name)
    if orthologs := _as_orthologs(table, reading, hints):
        return GeneFile([side.genes for side in read_sides(orthologs)])
    reading = reading or _undeclared(table, hints)

    roles = [role for role in reading.columns if role.startswith(_NAME_ROLES)]
    roles = [role for role in roles if role not in _DETAILS]
    votes = votes_of(index, *[role for role in roles if not role.startswith("synonyms")])
    needed = 1
    if reading.layout.declared and reading.header is None:
        needed = min(COLUMNS_OF_A_WHOLE_ROW, len(roles))
    collect = _by_source if "alias" in roles else _by_row
    records, dropped = read_rows(reading, [*roles, *_DETAILS], hints, votes, collect, needed)
    if not reading.layout.declared:
        records = _merged(_sorted_out(record) for record in records)
        names = (name for record in records for name in (*record.ids, *record.symbols))
        warn_of_damage(source, names)
    source.note(f"{len(records):,} genes; rows dropped: {by_reason(dropped) or 'none'}")
    taxon = taxon_named(source.taxon) or _taxon_of(records)
    has_more = dropped.get("other_species", 0) > STRAY_ROWS * len(records)
    return GeneFile([GeneTable(records, taxon, complete=reading.layout.declared)], has_more)


def _as_orthologs(
    table: Table, reading: Reading | None, hints: Hints
) -> ortholog_columns.OrthologColumns | None:
    """The sides of a table that has several species in a row, whose names must be kept apart."""
    if reading:
        return ortholog_columns.of_layout(reading) if reading.layout.holds == "orthologs" else None
    found = None if hints.given(id="gene_info_columns") else ortholog_columns.of_header(table)
    if found and sum(1 for side in found.sides if side.taxon) > 1:
        return found
    return None


def _taxon_of(records: list[GeneRecord]) -> str:
    """The species that the ids are of by their form, if that is a single one."""
    sample = records[:RECORDS_TO_TELL_SPECIES]
    taxa = {taxon_of_id(name) for record in sample for name in record.ids} - {""}
    return taxa.pop() if len(taxa) == 1 else ""


def _undeclared(table: Table, hints: Hints) -> Reading:
    """The columns that an option or a header names as ids, symbols or synonyms; or the only two."""
    known_keys = (*headers.GENES, *headers.PRODUCT_IDS)
    given = hints.given("taxon", id="gene_info_columns")
    columns = Columns.of(table, "genes", known_keys, given, is_id)
    filled = columns.free
    synonyms = [column for column in filled if columns.key(column) in headers.SYNONYMS]
    named = [column for column in filled if columns.key(column) in known_keys]
    row_lengths = {row.filled for row in table.untitled()}
    if len(filled) < 2 or len(row_lengths) > SPARE_ROW_LENGTHS + len(named):
        raise table.source.wrong_kind("a single column, or rows of many lengths", table.wanted)
    if len(filled) > 2 and (chosen := columns.given("id")):
        if len(chosen) < 2:
            raise table.source.error(f"{OPTION} needs two or more columns, as in 1,3")
        named, synonyms = chosen, []
    elif len(named) + len(synonyms) < 2:
        if len(filled) > 2:
            doubt = "cannot tell which columns name the same gene"
            raise columns.ask(doubt, f"list them with --columns id=A,B (or {OPTION} A,B)")
        named, synonyms = filled, []

    symbols = [column for column in named if columns.key(column) in headers.SYMBOLS]
    ids = [column for column in named if column not in symbols]
    if len(symbols) > 1:  # some tables call a gene's long name its name, next to its symbol
        symbols = [column for column in symbols if columns.key(column) != "genename"]
    for role, found in ("id", ids), ("symbol", symbols), ("synonyms", synonyms):
        for number, column in enumerate(found, 1):
            columns.roles[f"{role}{number}"] = column
    columns.take("taxon", headers.TAXA)
    return columns.reading()


def _names(cells: Iterable[str]) -> tuple[str, ...]:
    """The distinct names in some cells, each of which may list several. A name may hold a ;."""
    text = "|".join(cells)
    if text.isalnum() and text.isascii():
        return (text,)
    if _NOTHING_TO_CLEAN.fullmatch(text):
        names = dict.fromkeys(text.split("|"))
    else:
        names = dict.fromkeys(map(clean_gene, text.replace(", ", "|").split("|")))
    names.pop("", None)
    names.pop("-", None)
    return tuple(names)


def _by_row(batches: Iterable[Batch], _: Counter[str]) -> list[GeneRecord]:
    records = []
    for batch in batches:
        ids = _names_under(batch, "gene", "id")
        symbols = _names_under(batch, "symbol")
        synonyms = _names_under(batch, "synonyms")
        rows = map(GeneRecord, ids, symbols, synonyms, _details(batch))
        records += [record for record in rows if record.ids or record.symbols]
    return records


def _names_under(batch: Batch, *stems: str) -> Iterator[tuple[str, ...]]:
    """Each row's names in the columns of these roles, with or without a number."""
    columns = [batch[role] for role in sorted(batch) if role.rstrip("0123456789") in stems]
    if len(columns) == 1:
        return columns[0].each(lambda cell: _names([cell]))
    return map(_names, zip(*columns, strict=True)) if columns else repeat(())


def _details(batch: Batch) -> Iterator[GeneDetails]:
    columns = [batch[role].each(_detail) if role in batch else repeat("") for role in _DETAILS]
    return map(GeneDetails, *columns)


def _detail(cell: str) -> str:
    return "" if cell == "-" else clean(cell)


def _by_source(batches: Iterable[Batch], _: Counter[str]) -> list[GeneRecord]:
    """A row for each name of each protein."""
    aliases_of: dict[str, dict[str, list[str]]] = {}
    for batch in batches:
        rows = zip(batch["gene"], batch["alias"], batch["source"], strict=True)
        for protein, alias, origin in rows:
            if kind := _kind_of_alias(origin):
                if protein not in aliases_of:
                    aliases_of[protein] = {"ids": [protein], "symbols": [], "synonyms": []}
                aliases_of[protein][kind].append(alias)
    return [
        GeneRecord(_names(aliases["ids"]), _names(aliases["symbols"]), _names(aliases["synonyms"]))
        for aliases in aliases_of.values()
    ]


@cache
def _kind_of_alias(origin: str) -> str | None:
    return next((kind for kind, pattern in _ALIASES.items() if pattern.search(origin)), None)


def _sorted_out(record: GeneRecord) -> GeneRecord:
    """Where no header says so, the one name that is not in the form of an id is the symbol."""
    words = [name for name in record.ids if not is_id(name)]
    if record.symbols or len(words) != 1 or len(record.ids) < 2:
        return record
    ids = tuple(name for name in record.ids if name not in words)
    return record._replace(ids=ids, symbols=tuple(words))


def _merged(records: Iterable[GeneRecord]) -> list[GeneRecord]:
    """One record for the rows that repeat a gene for each of its transcripts or synonyms."""
    rows_of_gene: dict[tuple[str, ...], list[GeneRecord]] = {}
    for record in records:
        rows_of_gene.setdefault(record.ids[:1] + record.symbols[:1], []).append(record)
    return [
        GeneRecord(
            _distinct(row.ids for row in rows),
            _distinct(row.symbols for row in rows),
            _distinct(row.synonyms for row in rows),
        )
        for rows in rows_of_gene.values()
    ]


def _distinct(groups: Iterable[tuple[str, ...]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for names in groups for name in names))
