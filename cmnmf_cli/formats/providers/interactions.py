"""Interactions: tables of two genes in a row, and Cytoscape's SIF."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

import numpy as np

from cmnmf_cli.core.data.arrays import Array
from cmnmf_cli.core.data.genes import FileGenes, GeneIndex
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers import edge_scores
from cmnmf_cli.formats.tables.lists import file_genes
from cmnmf_cli.formats.tables.reading import Batch, Reading
from cmnmf_cli.formats.tables.row_rules import Rule
from cmnmf_cli.formats.tables.rows import read_rows
from cmnmf_cli.formats.tables.species_rows import votes_of
from cmnmf_cli.formats.text.cells import clean_gene
from cmnmf_cli.formats.text.codes import Coded, Codes, zipped
from cmnmf_cli.formats.text.table import Table


@dataclass(frozen=True)
class Interactions:
    """Pairs of genes, as a file lists them.

    `ends` are rows × 2 positions in `genes`, and `dropped` counts the other rows by reason.

    `scores` has a finite number for each row of `ends`, on the file's own scale (STRING's are from
    0 to 1000). Higher is better, and a row with none has the lowest. None if the file has none.
    """

    genes: FileGenes
    ends: Array
    dropped: dict[str, int]
    scores: Array | None = None


def read_edges(reading: Reading, index: GeneIndex, hints: Hints) -> Interactions:
    reading = edge_scores.with_score(reading, hints)
    scoring = edge_scores.scoring_of(reading, hints)
    has_symbols = "symbol" in reading.columns and "symbol2" in reading.columns
    if not scoring and reading.key(0) == "protein1":
        reading.table.source.warn("has no combined_score column, so every row counts")

    rules: dict[str, Rule] = {}
    if scoring and not has_symbols:  # a score with no pair is a total or a unit
        rules |= {"gene": _no_gene, "gene2": _no_gene}
    if scoring:
        rules["score"] = scoring.rule
    rules["type"] = partial(_unwanted_type, reading, hints)

    def collect(batches: Iterable[Batch], _: Counter[str]) -> dict[str, Coded]:
        codes = {role: Codes() for role in ("gene", "gene2", "symbol", "symbol2", "score")}
        for batch in batches:
            for role in codes.keys() & batch.keys():
                codes[role].add(batch[role])
        return {role: cells.coded() for role, cells in codes.items()}

    # A row may end before a score that is not STRING's, as editors trim empty cells.
    required = [role for role in ("gene", "gene2", "type") if role in reading.columns]
    needed = len(required) + 1 if edge_scores.is_of_string(reading) else len(required)
    roles = [*required, *(["score"] if scoring else []), "symbol", "symbol2"]
    votes = votes_of(index, "gene", "symbol")
    cells, dropped = read_rows(reading, roles, hints, votes, collect, needed, rules)
    genes = _in_turns(cells["gene"], cells["gene2"])
    symbols = _in_turns(cells["symbol"], cells["symbol2"]) if has_symbols else None
    interactions = _tidied(genes, symbols, dropped)
    if scoring:
        return replace(interactions, scores=_scores(cells["score"], scoring))
    return interactions


def read_sif(table: Table) -> Interactions:
    """A gene, the kind of interaction, and any number of partners."""
    table.source.read_as("SIF; columns: gene 1, partners from 3")
    rows = table.rows(table.untitled()[0].line)
    pairs = ((cells[0], partner) for _, cells in rows for partner in cells[2:])
    return _tidied(Coded.of(chain.from_iterable(pairs)), symbols=None, dropped={})


def _no_gene(cell: str) -> str:
    return "" if cell else "no_gene"


def _unwanted_type(reading: Reading, hints: Hints, cell: str) -> str:
    kind = cell.lower()
    if kind not in ("physical", "genetic"):
        line = reading.table.line_of(reading.columns["type"], cell, reading.first)
        raise reading.table.source.error(f"expected physical or genetic, found {cell!r}", line)
    return "genetic" if kind == "genetic" and not hints.genetic else ""


def _in_turns(first: Coded, second: Coded) -> Coded:
    """One column of twice the rows: each row's first cell, and then its second."""
    both = Coded.of([*first.values, *second.values])
    of_first, of_second = np.split(both.numbers, [len(first.values)])
    numbers = np.column_stack([of_first[first.numbers], of_second[second.numbers]])
    return Coded.compact(both.values, numbers.ravel())


def _tidied(genes: Coded, symbols: Coded | None, dropped: dict[str, int]) -> Interactions:
    """Cells that differ only in how they are written become one gene. Two in a row are a pair."""
    genes = genes.map(clean_gene)
    if symbols is None:
        return Interactions(file_genes(genes.values), genes.numbers.reshape(-1, 2), dropped)
    named = zipped(genes, symbols.map(clean_gene))
    both = file_genes([gene for gene, _ in named.values], [name for _, name in named.values])
    return Interactions(both, named.numbers.reshape(-1, 2), dropped)


def _scores(score_cells: Coded, scoring: edge_scores.Scoring) -> Array | None:
    """One for each row, or None if no row that was kept has one."""
    values = np.array([scoring.value(cell) for cell in score_cells.values], np.float64)
    is_missing = np.isnan(values)
    if is_missing.all():
        return None
    values[is_missing] = np.nanmin(values)
    return values[score_cells.numbers]
