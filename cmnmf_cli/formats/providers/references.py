"""A reference file as sets or pairs of our genes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Labels, incidence, pair_columns
from cmnmf_cli.core.data.genes import FileGenes, GeneIndex, Match
from cmnmf_cli.core.data.references import Reference
from cmnmf_cli.errors import by_reason
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.interactions import Interactions, read_edges, read_sif
from cmnmf_cli.formats.providers.reference_columns import Found, find_columns
from cmnmf_cli.formats.providers.sets import GeneSets, is_gmx, read_gmt, read_sets
from cmnmf_cli.formats.tables import headers, transposing
from cmnmf_cli.formats.tables.gene_columns import names_our_gene
from cmnmf_cli.formats.tables.reading import Reading, no_effect
from cmnmf_cli.formats.text.cells import header_key, warn_of_damage
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table

_EDGE_NAMES = (*headers.FIRST, *headers.SECOND, *headers.GENES)


@dataclass(frozen=True)
class Matched:
    """A reference on our genes, with what a user should know about the match.

    `sizes` are those of the sets or pairs in the file, whether or not their genes are ours.
    """

    reference: Reference
    match: Match
    dropped: dict[str, int]
    sizes: Array


def read_reference(source: Source, index: GeneIndex, hints: Hints) -> Matched:
    read, dropped = read_contents(source, index, hints)
    if isinstance(read, Interactions):
        matched = _match_interactions(read, index)
    else:
        matched = match_memberships(*read.memberships(), read.labels, index, dropped)
        described = np.mean(index.find(read.labels.names) >= 0)
        if 2 * described > np.mean(matched.match.found >= 0):
            source.warn("has genes in column 2, where a GMT has descriptions; they do not count")
    warn_of_damage(source, matched.match.names)
    return matched


def read_contents(
    source: Source, index: GeneIndex, hints: Hints
) -> tuple[GeneSets | Interactions, dict[str, int]]:
    """The file's own sets or pairs, and the rows left out. Our genes only settle how to read it."""
    table = Table(source, "gene sets or interactions")
    reading: Found = "gmt"
    if is_gmx(table):
        table = transposing.transposed(table, table.filled_columns())
    else:
        table = _with_a_row_for_each_pair(table, index)
        reading = find_columns(table, index, hints)
    contents: GeneSets | Interactions
    dropped: dict[str, int] = {}
    if reading == "gmt":
        contents = read_gmt(table)
    elif reading == "sif":
        contents = read_sif(table)
    elif reading.layout.holds == "sets":
        contents, dropped = read_sets(reading, index, hints)
    else:
        contents = read_edges(reading, index, hints)
        dropped = contents.dropped

    size = len(contents.ends) if isinstance(contents, Interactions) else len(contents.members)
    if not size:
        advice = "; lower --min-score" if "low_score" in dropped else ""
        raise source.error(f"no row is left ({by_reason(dropped) or 'none names a gene'}){advice}")
    for option, cause in _idle_options(reading, contents, hints):
        no_effect(source, option, cause)
    return contents, dropped


def _with_a_row_for_each_pair(table: Table, index: GeneIndex) -> Table:
    """A matrix of sets by genes, or of genes by genes, as a long table."""
    is_gene = partial(names_our_gene, index)
    matrix = transposing.matrix_columns(table, is_gene)
    if matrix[:1] == [1] and not table.is_named(".gmt"):
        is_of_genes = any(is_gene(row.cells[0]) for row in table.untitled()[1:])
        titles = ("gene_a", "gene_b") if is_of_genes else ("set", "gene")
        return transposing.melted(table, matrix, titles)
    _refuse_lists_in_columns(table, is_gene)
    return table


def _refuse_lists_in_columns(table: Table, is_gene: Callable[[str], bool]) -> None:
    """Columns of distinct genes that end at different rows are no pairs."""
    top, *below = table.untitled()
    lists = [[row.cell(column) for row in below] for column in range(len(top.cells))]
    lengths = [len(cells) - cells.count("") for cells in lists]
    are_lists = all(
        len(set(cells[:length]) - {""}) == length and any(map(is_gene, cells[:length]))
        for cells, length in zip(lists, lengths, strict=True)
    )
    has_names = not any(is_gene(cell) or header_key(cell) in _EDGE_NAMES for cell in top.cells)
    if len(set(lengths)) > 1 and has_names and are_lists:
        raise table.source.error(
            "has a list of genes in each column; to read it as a GMX, put a row of descriptions, "
            "such as na, below the names"
        )


def _idle_options(
    reading: Reading | str, contents: GeneSets | Interactions, hints: Hints
) -> Iterator[tuple[str, str]]:
    """The options that were given and that this file has no use for, each with the cause."""
    is_edges = isinstance(contents, Interactions)
    has_scores = isinstance(contents, Interactions) and contents.scores is not None
    roles = reading.columns if isinstance(reading, Reading) else {}
    if hints.min_score is not None and not has_scores:
        yield "--min-score", "it has no column of scores" if is_edges else "it holds gene sets"
    if hints.genetic and "type" not in roles:
        yield "--genetic", "only BioGRID's tables and MITAB mark their genetic rows"
    if hints.cross_species and "taxon" not in roles:
        yield "--cross-species", "it has no column of species"
    if hints.gene_lists and (is_edges or reading == "gmt"):
        yield "--gene-lists", "each of its cells is taken for one gene"
    if isinstance(reading, str):
        negation = None if hints.no_column_negates else hints.not_column
        row_options = {"--keep": hints.keep, "--not-column": negation, "--taxon": hints.taxon}
        for option, given in row_options.items():
            if given:
                yield option, f"it is read as a {reading.upper()}"


def match_memberships(
    genes: FileGenes,
    gene: Array,
    column: Array,
    sets: Labels,
    index: GeneIndex,
    dropped: dict[str, int],
) -> Matched:
    """`gene` and `column` have an entry for each membership: its place in `genes` and `sets`."""
    match = genes.match(index)
    row = match.found[gene]
    members = incidence(row[row >= 0], column[row >= 0], (len(index.genes), len(sets)))
    sizes = incidence(gene, column, (len(genes.ids), len(sets))).sum(axis=0)
    return Matched(Reference(members, np.diff(members.indptr) > 0, sets), match, dropped, sizes)


def _match_interactions(interactions: Interactions, index: GeneIndex) -> Matched:
    match = interactions.genes.match(index)
    ends = match.found[interactions.ends]
    named = np.isin(np.arange(len(index.genes)), match.found)
    is_loop = (ends[:, 0] == ends[:, 1]) & (ends[:, 0] >= 0)
    sizes = np.where(is_loop, 1, 2)
    ends = ends[(ends >= 0).all(axis=1)]
    members = pair_columns(ends[:, 0], ends[:, 1], len(index.genes))
    return Matched(Reference(members, named), match, interactions.dropped, sizes)
