"""Two columns of a reference that no known header explains: sets and genes, or pairs of genes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.formats.tables import headers
from cmnmf_cli.formats.tables.gene_columns import ALIKE, names_our_gene
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.text.cells import clean_gene, number_in

SET_ID = re.compile(
    r"(path:)?[a-z]{2,4}\d{5}|R-[A-Z]{3}-\d+|WP\d+|(GO|HP|MP)[:_]\d+|IPR\d{6}", re.IGNORECASE
)
SETTLE = (
    "pass --columns set=A,gene=B or --columns gene=A,gene2=B (or --reference-kind sets or edges, "
    "and --reference-columns A,B)"
)
# 1.2 may name a cluster, but 0.2 and 1.2E+02 do not.
_FRACTION_OR_POWER = re.compile(r"^-?0[.,]|e[-+]", re.IGNORECASE)


@dataclass(frozen=True)
class _Side:
    """One column: its header key, its distinct cells, and how many of those are our genes."""

    column: int
    key: str
    names: set[str]
    found: int

    @property
    def share(self) -> float:
        return self.found / len(self.names)

    @property
    def has_set_ids(self) -> bool:
        return sum(1 for name in self.names if SET_ID.fullmatch(name)) > len(self.names) / 2

    @property
    def has_numbers(self) -> bool:
        """One word among several numbers may be a header."""
        words = [name for name in self.names if not name.isdigit()]
        return len(words) <= (1 if len(self.names) > 2 else 0)

    @property
    def counts_from_one(self) -> bool:
        """As ranks and the numbers of clusters do, some of which are ids of ours by chance."""
        size = len(self.names)
        runs = (set(map(str, range(start, start + size))) for start in (0, 1))
        return self.names in runs and self.found < size

    @property
    def has_scores(self) -> bool:
        numbers = [number_in(name) for name in self.names if name]
        if not numbers or None in numbers:
            return False
        is_named = headers.SCORE.search(self.key) or headers.LOW_IS_GOOD.search(self.key)
        return bool(is_named) or any(map(_FRACTION_OR_POWER.search, self.names))


def take_two_columns(columns: Columns, index: GeneIndex, pair: Sequence[int], kind: str) -> None:
    """Give two columns their roles. Interactions have our genes in both, and sets in only one."""
    left, right = _sides(columns, index, pair)
    if kind == "auto":
        for side in left, right:
            if side.has_scores:
                doubt = f"column {side.column + 1} looks like scores, and not like sets or genes"
                raise columns.ask(doubt, SETTLE)
        if doubt := _doubt(left, right):
            raise columns.ask(doubt, SETTLE)
        kind = "edges" if _are_edges(left, right) else "sets"
    if kind == "edges":
        columns.roles |= {"gene": left.column, "gene2": right.column}
    else:
        sets, genes = (left, right) if _has_sets_on_the_left(left, right) else (right, left)
        columns.roles |= {"set": sets.column, "gene": genes.column}


def _sides(columns: Columns, index: GeneIndex, pair: Sequence[int]) -> list[_Side]:
    distinct_cells: list[set[str]] = [set(), set()]
    for batch in columns.table.batches(pair, columns.header, columns.first):
        for distinct, cells in zip(distinct_cells, batch, strict=True):
            distinct.update(cells.values)
    sides = []
    for column, distinct in zip(pair, distinct_cells, strict=True):
        names = {clean_gene(cell) for cell in distinct}
        found = sum(names_our_gene(index, name) for name in names)
        sides.append(_Side(column, columns.key(column), names, found))
    return sides


def _are_edges(left: _Side, right: _Side) -> bool:
    if left.has_set_ids or right.has_set_ids:
        return False
    if len(left.names & right.names) > ALIKE * min(len(left.names), len(right.names)):
        return True
    lower, higher = sorted([left.share, right.share])
    return left.has_numbers == right.has_numbers and lower > ALIKE * higher


def _doubt(left: _Side, right: _Side) -> str:
    """What keeps the columns from being read either way, if anything."""
    if left.has_set_ids or right.has_set_ids or not (left.found and right.found):
        return ""
    if left.has_numbers and right.has_numbers and not left.names & right.names:
        return "cannot tell whether two columns of numbers are gene sets or interactions"
    if left.has_numbers == right.has_numbers and not _are_edges(left, right):
        return "has a few of our genes in the column that would name the sets"
    return ""


def _has_sets_on_the_left(left: _Side, right: _Side) -> bool:
    if left.has_set_ids or right.has_set_ids:
        return left.has_set_ids
    if (left.key in headers.GENES) != (right.key in headers.GENES):
        return right.key in headers.GENES
    if left.counts_from_one != right.counts_from_one:
        return left.counts_from_one
    return right.found >= left.found
