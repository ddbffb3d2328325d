"""Sources side by side in A1 and A2, with M block-diagonal.

Each kind of source first becomes a `Part`. Throughout, `rows` is all genes × the source's genes,
with a 1 where one of ours stands for one of the source's.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data import features
from cmnmf_cli.core.data.annotations import Annotations
from cmnmf_cli.core.data.arrays import (
    Array,
    Labels,
    Sparse,
    binary,
    entries_per_column,
    entries_per_row,
    incidence,
    row_entries,
)
from cmnmf_cli.core.data.frequencies import FREQUENT
from cmnmf_cli.core.data.matrices import Matrices
from cmnmf_cli.core.data.sources import PRIMARY, Kind, Sources

NO_LABELS = Labels((), ())


@dataclass(frozen=True)
class Part:
    """A source on the rows of all genes.

    `partners` gives the row of each of a network's columns, or -1. `rows` are kept for annotations,
    to tell which genes share an ortholog.
    """

    name: str
    A1: Sparse
    A2: Sparse
    M: Sparse
    parents: Labels
    children: Labels
    annotations: Annotations
    partners: Array | None = None
    rows: Sparse | None = None

    @property
    def has_gene(self) -> Array:
        in_matrices = entries_per_row(self.A1) + entries_per_row(self.A2) > 0
        return np.asarray(in_matrices | self.annotations.has_gene)


def annotation_part(name: str, source: Matrices, rows: Sparse) -> Part:
    """A gene that stands for several of the source's takes the annotations of all."""

    def on_our_genes(A: Sparse) -> Sparse:
        taken = sparse.csr_array(rows @ A)
        taken.data /= (rows @ binary(A)).data  # the mean, which for entries of 1 is their union
        taken.sort_indices()
        return taken

    annotations = replace(source.all_annotations()[PRIMARY].for_genes(rows), source=name)
    A1, A2 = on_our_genes(source.A1), on_our_genes(source.A2)
    return Part(name, A1, A2, source.M, source.parents, source.children, annotations, rows=rows)


def sets_part(name: str, members: Sparse, sets: Labels, rows: Sparse) -> Part:
    """A column for each set that has a gene of ours. `members` is the source's genes × sets."""
    ours = binary(rows @ members)
    used = np.flatnonzero(entries_per_column(ours))
    return _flat_part(name, "sets", ours[:, used], sets.take(used))


def features_part(name: str, values: Array, columns: tuple[str, ...], rows: Sparse) -> Part:
    """`values` is the source's genes × columns. Ranks are taken among our genes alone."""
    is_known = ~np.isnan(values)
    counts = rows @ is_known.astype(np.float32)
    means = (rows @ np.where(is_known, values, 0)) / np.where(counts > 0, counts, np.nan)
    scaled = features.scale(means, columns)
    part = _flat_part(name, "features", scaled.flags, scaled.words)
    return replace(part, annotations=replace(part.annotations, coordinates=scaled.coordinates))


def network_part(
    name: str, ends: Array, rows: Sparse, genes: Labels, nodes: Labels, scores: Array | None = None
) -> Part:
    """A column for each partner, the gene itself included.

    `ends` (edges × 2) are positions in `nodes`, the source's genes. A node that is no gene of ours,
    such as a viral protein, is still a partner that genes can share. With `scores`, an entry is the
    share of the edges that score no higher; else it is 1.
    """
    strangers = np.flatnonzero(entries_per_column(rows) == 0)
    stranger_rows = incidence(np.arange(len(strangers)), strangers, (len(strangers), len(nodes)))
    places_of_node = sparse.vstack([rows, stranger_rows], format="csr").T.tocsr()
    edge, first, _ = row_entries(places_of_node, ends[:, 0])
    pair, second, _ = row_entries(places_of_node, ends[edge, 1])
    edge, first = edge[pair], first[pair]
    joins_two = first != second
    edge, first, second = edge[joins_two], first[joins_two], second[joins_two]

    size = places_of_node.shape[1]
    if scores is None:
        graph = incidence(first, second, (size, size))
    else:
        graph = _scored_graph(first, second, scores[edge], size)
    graph = graph.maximum(graph.T)
    is_linked = entries_per_row(graph) > 0
    graph = sparse.csr_array(graph + sparse.diags_array(is_linked.astype(np.float32)))

    network = graph[: len(genes)]
    used = np.flatnonzero(entries_per_column(network))
    partners = (genes + nodes.take(strangers)).take(used)
    part = _flat_part(name, "network", network[:, used], partners)
    return replace(part, partners=np.where(used < len(genes), used, -1))


def _scored_graph(first: Array, second: Array, scores: Array, size: int) -> Sparse:
    """Size × size, with each pair's best score as the share of the scores that are no higher."""
    shares = np.searchsorted(np.sort(scores), scores, "right") / len(scores)
    best_first = np.argsort(-shares, kind="stable")
    _, first_of_pair = np.unique((first * size + second)[best_first], return_index=True)
    best = best_first[first_of_pair]
    ends = first[best].astype(np.int32), second[best].astype(np.int32)
    return sparse.csr_array((shares[best].astype(np.float32), ends), (size, size))


def _flat_part(name: str, kind: Kind, A2: Sparse, terms: Labels) -> Part:
    """A source with no ontology has only child columns."""

    def empty(rows: int, columns: int) -> Sparse:
        return sparse.csr_array((rows, columns), dtype=np.float32)

    annotations = Annotations(
        name, kind, terms, empty(len(terms), len(terms)), FREQUENT * binary(A2)
    )
    return Part(
        name, empty(A2.shape[0], 0), A2, empty(0, len(terms)), NO_LABELS, terms, annotations
    )


def side_by_side(parts: Sequence[Part], genes: Labels, primary_genes: int) -> Matrices:
    """The first part is the primary. Other genes that no source says anything of are left out."""
    is_kept = np.any([part.has_gene for part in parts], axis=0)
    is_kept[:primary_genes] = True
    kept = np.flatnonzero(is_kept)
    annotations = (_with_borrowers(part, primary_genes).take_genes(kept) for part in parts)
    return Matrices(
        A1=sparse.hstack([part.A1 for part in parts], format="csr")[kept],
        A2=sparse.hstack([part.A2 for part in parts], format="csr")[kept],
        M=sparse.csr_array(sparse.block_diag([part.M for part in parts]), dtype=np.float32),
        genes=genes.take(kept),
        parents=sum((part.parents for part in parts), NO_LABELS),
        children=sum((part.children for part in parts), NO_LABELS),
        sources=_sources(parts, is_kept, primary_genes),
        annotations=tuple(annotations),
    )


def _with_borrowers(part: Part, primary_genes: int) -> Annotations:
    """The annotations, with the novel genes marked that share an ortholog with a known gene."""
    if part.rows is None:
        return part.annotations
    of_a_known_gene = entries_per_column(part.rows[:primary_genes]) > 0
    borrowed = part.rows @ of_a_known_gene > 0
    borrowed[:primary_genes] = False
    return replace(part.annotations, borrowed=borrowed if borrowed.any() else None)


def _sources(parts: Sequence[Part], is_kept: Array, primary_genes: int) -> Sources:
    numbers = np.arange(len(parts))
    of_parent = np.repeat(numbers, [len(part.parents) for part in parts])
    of_child = np.repeat(numbers, [len(part.children) for part in parts])
    of_column = np.r_[of_parent, of_child]

    new_row = np.where(is_kept, is_kept.cumsum() - 1, -1)
    row_of_column = np.full(len(of_column), -1)
    for number, part in enumerate(parts):
        if part.partners is not None:
            rows = np.where(part.partners >= 0, new_row[part.partners], -1)
            row_of_column[of_column == number] = rows
    names = tuple(part.name for part in parts)
    kinds = tuple(part.annotations.kind for part in parts)
    return Sources(names, kinds, of_column, row_of_column, primary_genes)
