"""Interactions: tables of two genes in a row, and Cytoscape's SIF."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from cmnmf_cli.core.arrays import Array
from cmnmf_cli.core.genes import FileGenes, GeneIndex
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.codes import Codes
from cmnmf_cli.formats.providers.reading import Batch, Reading, drop
from cmnmf_cli.formats.providers.rows import read_rows, votes_of
from cmnmf_cli.formats.text.cells import clean, clean_gene
from cmnmf_cli.formats.text.table import Table

_ROLES = ("gene", "gene2", "score", "type", "symbol", "symbol2")


@dataclass(frozen=True)
class Interactions:
    """Rows × 2 positions in `genes`, and the count of the rows left out, by reason."""

    genes: FileGenes
    ends: Array
    dropped: dict[str, int]


def read_edges(reading: Reading, index: GeneIndex, hints: Hints) -> Interactions:
    source, named = reading.table.source, {"symbol", "symbol2"} <= set(reading.columns)
    if "score" not in reading.columns and reading.header and reading.header.column("protein1") == 0:
        source.warn("has no combined_score column, so every row counts")

    def by_score(cell: str) -> str:
        if (score := _score(cell)) is None:
            line = reading.table.line_of(reading.columns["score"], cell, reading.first)
            raise source.error(f"the score {cell!r} is not a number from 0 to 1000", line)
        return "low_score" if score < hints.min_score else ""

    def by_type(cell: str) -> str:
        if (kind := cell.lower()) not in ("physical", "genetic"):
            line = reading.table.line_of(reading.columns["type"], cell, reading.first)
            raise source.error(f"expected physical or genetic, found {cell!r}", line)
        return "genetic" if kind == "genetic" and not hints.genetic else ""

    def collect(batches: Iterable[Batch], dropped: Counter[str]) -> tuple[Codes, Codes]:
        genes, symbols = Codes(), Codes()
        for batch in batches:
            batch = drop(drop(batch, "score", by_score, dropped), "type", by_type, dropped)
            for role, own in [("gene", genes), ("symbol", symbols)][: 1 + named]:
                own.add(chain.from_iterable(zip(batch[role], batch[f"{role}2"], strict=True)))
        return genes, symbols

    needed = sum(role in reading.columns for role in _ROLES[:4])
    votes = votes_of(index, "gene", "symbol")
    (genes, symbols), dropped = read_rows(reading, _ROLES, hints, votes, collect, needed)
    return _tidied(genes, symbols if named else None, dropped)


def read_sif(table: Table) -> Interactions:
    """A gene, the kind of interaction, and any number of partners."""
    table.source.read_as("SIF; columns: gene 1, partners from 3")
    genes = Codes()
    rows = table.rows(table.untitled()[0].line)
    genes.add(gene for _, row in rows for end in row[2:] for gene in (row[0], end))
    return _tidied(genes, None, {})


def _tidied(cells: Codes, symbol_cells: Codes | None, dropped: dict[str, int]) -> Interactions:
    """A gene is each distinct pair of a cell and the symbol beside it."""
    written, beside = list(cells), list(symbol_cells or [""])
    codes = cells.numbers().astype(np.int64) * len(beside)
    pairs, pair = np.unique(
        codes + symbol_cells.numbers() if symbol_cells else codes, return_inverse=True
    )
    genes = Codes()
    genes.add(
        (clean_gene(written[code // len(beside)]), clean_gene(beside[code % len(beside)]))
        for code in pairs.tolist()
    )
    ids, symbols = [gene for gene, _ in genes], [symbol for _, symbol in genes]
    found = FileGenes(ids, None if symbol_cells is None else symbols)
    return Interactions(found, genes.numbers()[pair].reshape(-1, 2), dropped)


def _score(cell: str) -> float | None:
    """STRING's downloads score from 0 to 1000, and its API and web exports from 0 to 1."""
    try:
        score = float(clean(cell).replace(",", "."))
    except ValueError:
        return None
    return None if not 0 <= score <= 1000 else round(1000 * score, 6) if score <= 1 else score
