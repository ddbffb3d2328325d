"""From A1 and A2 as given to the matrices that are factorized."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    binary,
    entries_per_column,
    row_lengths,
    scale_columns,
    scale_rows,
    unit_rows,
)
from cmnmf_cli.core.data.idf import idf, idf_within_source
from cmnmf_cli.core.data.neighbours import neighbour_graph
from cmnmf_cli.core.data.networks import second_neighbours
from cmnmf_cli.core.data.partners import best_supported
from cmnmf_cli.core.data.sources import TRAITS, Sources


@dataclass(frozen=True)
class Views:
    """A1, A2 and M as a method sees them. `term_weights` are those that the columns were given.

    `networks` has, by the number of its source, the edges that were kept (all genes × partners).
    `neighbours` is the genes' graph, if the settings ask for one.
    """

    A1: Sparse
    A2: Sparse
    M: Sparse
    sources: Sources | None = None
    term_weights: Array | None = None
    networks: Mapping[int, Sparse] = field(default_factory=dict)
    neighbours: Sparse | None = None

    @cached_property
    def A(self) -> Sparse:
        """[A1 A2]."""
        return sparse.hstack([self.A1, self.A2], format="csr")


@dataclass(frozen=True)
class Weighting:
    """Columns are scaled by idf to a power, and with `unit_rows` the rows then to unit length."""

    power: int
    unit_rows: bool = False

    @property
    def is_raw(self) -> bool:
        return self.power == 0


# `quality.py ablation` chose idf2 as the default.
WEIGHTINGS = {"idf2": Weighting(2), "tfidf": Weighting(1, unit_rows=True), "none": Weighting(0)}


@dataclass(frozen=True)
class _Weighted:
    """A matrix (genes × columns), and the weight that each of its columns was given."""

    matrix: Sparse
    column_weights: Array


def weigh(
    views: Views,
    weighting: str,
    fill: bool,
    genes: int | None = None,
    shares: Sequence[float] = (),
    max_partners: int = 0,
) -> Views:
    """The first `genes` rows, weighted. `shares` are the sources' shares of the fit.

    With `fill`, parents first get their children's genes.
    """
    rule, sources = WEIGHTINGS[weighting], views.sources
    A1, A2, M = (sparse.csr_array(X, dtype=np.float32) for X in (views.A1, views.A2, views.M))
    networks = _networks(A2, sources, max_partners) if sources else {}
    A1, A2 = A1[:genes], A2[:genes]
    parents = A1.shape[1]
    if fill:
        A1 = A1.maximum(binary(A2 @ M.T))
    A = sparse.hstack([A1, A2], format="csr")

    if sources is None or len(sources.names) == 1:
        weights = idf(A, genes=A.shape[0]) ** rule.power
        weighted = _Weighted(scale_columns(A, weights), weights)
    else:
        weighted = _weigh_sources(A, networks, sources, shares, rule)
        if not rule.is_raw:
            M = _without_empty_terms(M, weighted.matrix)

    A = unit_rows(weighted.matrix) if rule.unit_rows else weighted.matrix
    term_weights = weighted.column_weights.astype(np.float32)
    return Views(A[:, :parents], A[:, parents:], M, sources, term_weights, networks)


def with_neighbours(views: Views, shares: Sequence[float]) -> Views:
    """The weighted views with their graph. `shares` are the sources' shares of the fit."""
    sources = views.sources
    if sources is None:
        return replace(views, neighbours=neighbour_graph([views.A], [1]))
    rows = [views.A[:, sources.columns(source)] for source in range(len(shares))]
    kernel_shares = [TRAITS[kind].share_of_kernel for kind in sources.kinds]
    return replace(
        views, neighbours=neighbour_graph(rows, np.multiply(shares, kernel_shares).tolist())
    )


def _networks(A2: Sparse, sources: Sources, max_partners: int) -> dict[int, Sparse]:
    """Each network's best-supported edges, for all genes: a walk may pass through any."""
    parents = len(sources.of_column) - A2.shape[1]
    networks = {}
    for source, kind in enumerate(sources.kinds):
        if TRAITS[kind].terms_are_genes:
            columns = sources.columns(source)
            partner_rows = sources.row_of_column[columns]
            networks[source] = best_supported(A2[:, columns - parents], partner_rows, max_partners)
    return networks


def _weigh_sources(
    A: Sparse,
    networks: Mapping[int, Sparse],
    sources: Sources,
    shares: Sequence[float],
    rule: Weighting,
) -> _Weighted:
    """Each source's columns of A are weighted apart, and then scaled to the source's share."""
    matrices, weights = [], []
    for source, share in enumerate(shares):
        columns = sources.columns(source)
        if source in networks:
            partner_rows = sources.row_of_column[columns]
            weighted = _weigh_network(networks[source], partner_rows, A.shape[0], rule)
        elif TRAITS[sources.kinds[source]].has_ancestors:
            weighted = _weigh_annotations(A[:, columns], rule.power)
        else:  # with no ancestors to join their genes, the rarest sets must not count for all
            weighted = _weigh_annotations(A[:, columns], min(rule.power, 1))
        matrices.append(_scale_to_share(weighted.matrix, share, rule))
        weights.append(weighted.column_weights)

    columns_by_source = np.argsort(sources.of_column, kind="stable")
    original_order = np.argsort(columns_by_source)
    joined = sparse.hstack(matrices, format="csr")[:, original_order]
    joined.eliminate_zeros()
    return _Weighted(joined, np.concatenate(weights)[original_order])


def _weigh_annotations(A: Sparse, power: int) -> _Weighted:
    """A column with one gene joins no two, and is left out, unless the weighting is raw."""
    fewest_genes = 2 if power else 1
    weights = np.where(entries_per_column(A) >= fewest_genes, idf_within_source(A) ** power, 0)
    return _Weighted(scale_columns(A, weights), weights)


def _weigh_network(network: Sparse, partner_rows: Array, genes: int, rule: Weighting) -> _Weighted:
    """The first `genes` rows: partners, and their partners in turn, by plain idf."""
    partners = network[:genes]
    if rule.is_raw:
        return _weigh_annotations(partners, power=0)
    near = sparse.csr_array(partners + second_neighbours(network, partner_rows, genes))
    weights = np.where(entries_per_column(near) >= 2, idf_within_source(partners), 0)
    return _Weighted(scale_columns(near, weights), weights)


def _scale_to_share(A: Sparse, share: float, rule: Weighting) -> Sparse:
    """Scale a source so that the mean squared length of its genes' rows is its share.

    Each row is first divided by the root of its length: a well-studied gene then counts for more
    than one with a single annotation, but does not swamp it.
    """
    if rule.is_raw:
        return A * np.float32(share**0.5)
    length_power = -1 if rule.unit_rows else -0.5
    A = scale_rows(A, row_lengths(A) ** length_power)
    squared_lengths = A.power(2).sum(axis=1)
    if not squared_lengths.any():
        return A
    mean_square = squared_lengths[squared_lengths > 0].mean()
    return A * np.float32((share / mean_square) ** 0.5)


def _without_empty_terms(M: Sparse, A: Sparse) -> Sparse:
    """M without the edges of columns left out of A, which would pull their relatives to zero."""
    is_used = entries_per_column(A) > 0
    parents = M.shape[0]
    return scale_columns(scale_rows(M, is_used[:parents]), is_used[parents:])
