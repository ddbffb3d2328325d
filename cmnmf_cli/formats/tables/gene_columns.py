"""Which columns of a user's table hold genes: by our genes where we have some, and else by form."""

import re
from collections.abc import Sequence

import numpy as np

from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.genes.names import is_id
from cmnmf_cli.formats.tables import headers
from cmnmf_cli.formats.tables.lists import id_and_symbol, names_in
from cmnmf_cli.formats.tables.reading import ODD_ROWS
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.text.cells import clean_gene, number_in

# Two columns of one file that both hold genes match ours about equally often.
ALIKE = 0.2
# Decimal numbers, dates, addresses, the ids of papers and diseases, and GO's evidence codes.
NO_NAME = re.compile(
    r"-?\d*[.,]\d+(e-?\d+)?|\d+e-\d+|\d{1,4}[-/.](\d\d?|[a-z]{3})[-/.]\d{2,4}|https?:.*|NOT"
    r"|(PMID|DOI|OMIM|ORPHA|MONDO|DOID|DECIPHER|ECO|GO_REF|taxon|NCBITaxon):.*"
    r"|(?-i:EXP|[HI](DA|MP|GI|EP)|I(PI|BA|BD|KR|RD|S[SOAM]|GC|C|EA)|[TN]AS|RCA|ND|PCS)",
    re.IGNORECASE,
)


def names_our_gene(index: GeneIndex, cell: str) -> bool:
    names = (part for name in names_in(cell) for part in id_and_symbol(name) if part)
    return any(index.look_up(name)[0] >= 0 for name in names)


def share_of_ours(columns: Columns, index: GeneIndex, column: int) -> float:
    """Among the column's distinct cells."""
    cells = set(columns.cells(column))
    return float(np.mean([names_our_gene(index, cell) for cell in cells])) if cells else 0


def holds_numbers(columns: Columns, column: int) -> bool:
    return columns.mostly(column, lambda cell: number_in(cell) is not None or cell.upper() == "NA")


def with_our_genes(columns: Columns, index: GeneIndex, or_numbers: bool = True) -> list[int]:
    """The columns with no role that hold our genes, the fullest first.

    Any count or position is some gene's id, so numbers are taken only if no words are genes. And
    one of a few words, such as a base or an effect, may be a gene's name by chance.
    """
    free = columns.free
    numbers = [column for column in free if holds_numbers(columns, column)]
    words = [column for column in free if column not in numbers]
    for tried in words, numbers if or_numbers else []:
        shares = {column: share_of_ours(columns, index, column) for column in tried}
        if most := max(shares.values(), default=0):
            found = [column for column in tried if shares[column] > ALIKE * most]
            return sorted(found, key=lambda column: -shares[column])
    return []


def without_twins(columns: Columns, index: GeneIndex, found: Sequence[int]) -> list[int]:
    """One of each group of columns that name the same genes in every row."""
    kept: list[int] = []
    for column in found:
        if not any(_name_the_same(columns, index, column, other) for other in kept):
            kept.append(column)
    return kept


def _name_the_same(columns: Columns, index: GeneIndex, first: int, second: int) -> bool:
    one, other = (
        index.find(clean_gene(row.cell(i)) for row in columns.rows) for i in (first, second)
    )
    both = (one >= 0) & (other >= 0)
    return bool(both.any() and np.mean(one[both] == other[both]) > 1 - ODD_ROWS)


def take_genes_by_form(columns: Columns) -> bool:
    """With no genes of ours: the only column of names, or ids whose twin holds their symbols."""
    free = columns.free
    names = free if len(free) == 1 else [i for i in free if may_be_genes(columns, i)]
    ids = [i for i in names if columns.mostly(i, headers.GENE_ID.fullmatch)]
    if len(names) == 2 and not ids and columns.are_twins(*names):
        # Numbers after a column of symbols may as well be scores or PubMed ids.
        ids = [i for i in names[:1] if columns.mostly(i, lambda cell: clean_gene(cell).isdigit())]
    for found in names, ids:
        if len(found) == 1:
            columns.roles["gene"] = found[0]
            return True
    return False


def take_symbols(columns: Columns) -> None:
    """The symbols of a column of ids are its twin. The ids of a column of symbols get a warning."""
    gene = columns.roles["gene"]
    twins = [i for i in columns.free if may_be_genes(columns, i) and columns.are_twins(gene, i)]
    ids = [i for i in twins if holds_ids(columns, i)]
    named = columns.named((*headers.SYMBOLS, "gene"))
    if columns.given("symbol") is not None:
        columns.take("symbol")
    elif named is not None and (columns.key(gene) in headers.GENES or named in twins):
        columns.roles["symbol"] = named
    elif holds_ids(columns, gene):
        columns.take("symbol", fits=lambda i: i in twins and i not in ids)
    elif columns.given("gene") is None and len(set(columns.cells(gene))) > 1:
        columns.suspect("gene", ids)


def may_be_genes(columns: Columns, column: int) -> bool:
    cells = [id_and_symbol(cell)[0] for cell in columns.cells(column)]
    is_prose = sum(" " in cell for cell in cells) > ODD_ROWS * len(columns.rows)
    return bool(cells) and not is_prose and not columns.mostly(column, _is_no_name)


def _is_no_name(cell: str) -> bool:
    return bool(NO_NAME.fullmatch(clean_gene(cell)))


def holds_ids(columns: Columns, column: int) -> bool:
    return columns.mostly(column, lambda cell: is_id(clean_gene(cell)))
