"""A list of genes: one to a line, all on one line, or a column of a table such as Exomiser's."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple, TypeAlias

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


class Listing(NamedTuple):
    """What a file says of a gene: its symbol, if any, and the carried cells of its rows."""

    symbol: str = ""
    carried: tuple[tuple[str, ...], ...] = ()


# Distinct genes in a file's order.
Named: TypeAlias = dict[str, Listing]
# A gene's name, its symbol, and the cells of its row that are to be carried.
_Mention: TypeAlias = tuple[str, str, tuple[str, ...]]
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
    genes = _chosen_names({"": [(*gene, ()) for gene in genes_in_row(index, line, "")]}, index)[""]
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
    carried = {f"carried {column}": column for column in columns.given("carry") or ()}
    reading = columns.reading()
    reading.announce("gene", "symbol", "profile")
    rows = Codes()
    for batch in reading.batches("gene", "symbol", "profile", "family", needed=0, raw=carried):
        blank = Coded.blank(len(batch["gene"]))
        owners = batch.get("profile", blank)
        if "family" in batch:
            owners = zipped(batch["family"], owners).map(FAMILY_MARK.join)
        rows.add(
            zipped(
                owners, batch["gene"], batch.get("symbol", blank), *map(batch.__getitem__, carried)
            )
        )
    genes_in, name_in = cache(partial(genes_in_row, index)), cache(clean)
    listed: dict[str, list[_Mention]] = {}
    for owner, gene_cell, symbol_cell, *cells in rows:
        mentions, own_cells = listed.setdefault(name_in(owner), []), tuple(map(name_in, cells))
        mentions += [(*gene, own_cells) for gene in genes_in(gene_cell, symbol_cell)]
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

    names = list(filter(is_gene, names_in(gene_cell)))
    if not symbol_cell:
        return list(map(id_and_symbol, names))
    symbols = list(filter(is_gene, names_in(symbol_cell)))
    if len(names) == len(symbols):
        return list(zip(names, symbols, strict=True))
    is_ours = partial(gene_columns.names_our_gene, index)
    are_symbols_better = not names or sum(map(is_ours, symbols)) > sum(map(is_ours, names))
    return list(map(id_and_symbol, symbols if are_symbols_better else names))


def _chosen_names(listed: Mapping[str, Sequence[_Mention]], index: GeneIndex) -> dict[str, Named]:
    """One name for each gene: its id, unless the symbols find far more of ours.

    A symbol that stands alone in one row, and with an id in another, is that gene.
    """
    pairs = {(name, symbol) for genes in listed.values() for name, symbol, _ in genes if symbol}
    by_id, by_symbol = (_found((pair[side] for pair in pairs), index) for side in (0, 1))
    prefers_symbols = by_symbol >= SYMBOLS_MUST_FIND * by_id
    id_of = {symbol: name for name, symbol in sorted(pairs)}

    @cache
    def chosen(name: str, symbol: str) -> tuple[str, str]:
        if not symbol and name in id_of:
            name, symbol = id_of[name], name
        return (symbol if prefers_symbols and symbol else name), symbol

    found: dict[str, Named] = {owner: {} for owner in listed}
    for owner, genes in listed.items():
        for given_name, given_symbol, cells in genes:
            name, symbol = chosen(given_name, given_symbol)
            rows = found[owner][name].carried if name in found[owner] else ()
            found[owner][name] = Listing(symbol, (*rows, cells) if cells else ())
    return found


def _found(names: Iterable[str], index: GeneIndex) -> int:
    return int((index.find(set(names)) >= 0).sum())
