"""A list of genes: one to a line, all on one line, or a column of a table such as Exomiser's."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from typing import TypeAlias

from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.genes.matching import SYMBOLS_MUST_FIND
from cmnmf_cli.formats.hints import NO_HINTS, Given, Hints
from cmnmf_cli.formats.tables import gene_columns, headers
from cmnmf_cli.formats.tables.headers import FAMILY_MARK
from cmnmf_cli.formats.tables.lists import id_and_symbol, is_missing_value, names_in
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.text.cells import clean, warn_of_damage
from cmnmf_cli.formats.text.codes import Coded, Codes, zipped
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table

# Distinct genes in a file's order, each with the symbol that the file gives it, if any.
Named: TypeAlias = dict[str, str]
# ANNOVAR's headers come last.
_GENE_HEADERS = (*headers.GENES, "generefgene", "generefgenewithver", "geneensgene")


def read_gene_list(source: Source, index: GeneIndex, hints: Hints = NO_HINTS) -> list[str]:
    """The distinct genes in the file's order. Our genes only choose between its ids and symbols."""
    table = Table(source, "a list of genes")
    if on_one_line := genes_on_one_line(table, index):
        return list(on_one_line)
    columns = list_columns(table, index, hints.given("gene", "symbol"))
    take_genes(columns, index)
    return list(genes_by_owner(columns, index)[""])


def genes_on_one_line(table: Table, index: GeneIndex) -> Named:
    """The genes of a file that has no other row, and no header."""
    if len(table.body) > 1 or table.header(_GENE_HEADERS):
        return {}
    table.source.read_as("a list of genes")
    line = ",".join(table.body[0].cells).replace(",(", " (")
    genes = _chosen_names({"": genes_in_row(index, line, "")}, index)[""]
    if not genes:
        raise table.source.error("names no gene")
    return genes


def list_columns(table: Table, index: GeneIndex, given: Mapping[str, Given]) -> Columns:
    is_value = partial(gene_columns.names_our_gene, index)
    return Columns.of(table, "listed genes", (*_GENE_HEADERS, *headers.PROFILES), given, is_value)


def take_genes(columns: Columns, index: GeneIndex) -> None:
    """The named column of genes, or the only one; and the symbols that go with it."""
    if not columns.take("gene", _GENE_HEADERS):
        found = gene_columns.with_our_genes(columns, index) or columns.free
        found = gene_columns.without_twins(columns, index, found)
        is_in_doubt = len(columns.free) > 1 and gene_columns.holds_numbers(columns, found[0])
        if len(found) != 1 or is_in_doubt:
            raise columns.ask_for("gene")
        columns.roles["gene"] = found[0]
    gene = columns.roles["gene"]
    others = gene_columns.with_our_genes(columns, index, or_numbers=False)
    has_no_symbols = gene_columns.holds_ids(columns, gene)
    if not columns.take("symbol", (*headers.SYMBOLS, "gene")) and has_no_symbols:
        columns.take("symbol", fits=lambda column: column in others)
    if columns.given("gene") is None:
        columns.suspect("gene", gene_columns.without_twins(columns, index, [gene, *others])[1:])


def genes_by_owner(columns: Columns, index: GeneIndex) -> dict[str, Named]:
    """The genes under each cell of the column `profile`; under "" if there is no such column."""
    reading = columns.reading()
    reading.announce("gene", "symbol", "profile")
    rows = Codes()
    for batch in reading.batches("gene", "symbol", "profile", "family", needed=0):
        blank = Coded.blank(len(batch["gene"]))
        owners = batch.get("profile", blank)
        if "family" in batch:
            owners = zipped(batch["family"], owners).map(FAMILY_MARK.join)
        rows.add(zipped(owners, batch["gene"], batch.get("symbol", blank)))
    genes_in, name_in = cache(partial(genes_in_row, index)), cache(clean)
    listed: dict[str, list[tuple[str, str]]] = {}
    for owner, gene_cell, symbol_cell in rows:
        listed.setdefault(name_in(owner), []).extend(genes_in(gene_cell, symbol_cell))
    genes = _chosen_names(listed, index)
    names = {name for named in genes.values() for name in named}
    if not names:
        raise reading.table.source.error("names no gene")
    warn_of_damage(reading.table.source, sorted(names))
    return genes


def genes_in_row(index: GeneIndex, gene_cell: str, symbol_cell: str) -> list[tuple[str, str]]:
    """Each gene's name, and its symbol if it has one too. Symbols stand in for missing names."""

    def is_gene(name: str) -> bool:
        return not is_missing_value(name) or index.look_up(name)[0] >= 0

    names, symbols = (list(filter(is_gene, names_in(cell))) for cell in (gene_cell, symbol_cell))
    if len(names) == len(symbols):
        return list(zip(names, symbols, strict=True))
    is_ours = partial(gene_columns.names_our_gene, index)
    are_symbols_better = not names or sum(map(is_ours, symbols)) > sum(map(is_ours, names))
    return list(map(id_and_symbol, symbols if are_symbols_better else names))


def _chosen_names(
    listed: Mapping[str, Sequence[tuple[str, str]]], index: GeneIndex
) -> dict[str, Named]:
    """One name for each gene: its id, unless the symbols find far more of ours.

    A symbol that stands alone in one row, and with an id in another, is that gene.
    """
    pairs = {pair for genes in listed.values() for pair in genes if pair[1]}
    by_id, by_symbol = (_found((pair[side] for pair in pairs), index) for side in (0, 1))
    prefers_symbols = by_symbol >= SYMBOLS_MUST_FIND * by_id
    id_of = {symbol: name for name, symbol in sorted(pairs)}

    @cache
    def chosen(name: str, symbol: str) -> tuple[str, str]:
        if not symbol and name in id_of:
            name, symbol = id_of[name], name
        return (symbol if prefers_symbols and symbol else name), symbol

    return {owner: dict(chosen(*pair) for pair in genes) for owner, genes in listed.items()}


def _found(names: Iterable[str], index: GeneIndex) -> int:
    return int((index.find(set(names)) >= 0).sum())
