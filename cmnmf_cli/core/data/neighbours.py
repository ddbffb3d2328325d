"""Each gene's nearest neighbours: the genes on which the sources agree.

The work goes by blocks of genes, so no dense matrix of all genes by all genes is ever formed.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.arrays import Array, Sparse, entries_per_column, entries_per_row, unit_rows
from cmnmf_cli.core.data.threads import each

# The part `settings` of benchmarks/modules.py varies these numbers.
NEIGHBOURS = 15
# A gene's scale in a source is the mean of so many of its best cosines.
SCALE_NEIGHBOURS = 20
# The sum over the sources is raised to this power, so that the best neighbours weigh most.
SHARPNESS = 4
# A term of more than this share of the genes is quicker to multiply as a dense column.
DENSE_SHARE = 0.07
BLOCK_GENES = 256


class _Cosines:
    """The cosines between the rows of one source (genes × terms), for the genes that it has."""

    def __init__(self, rows: Sparse) -> None:
        self.genes = np.flatnonzero(entries_per_row(rows))
        rows = unit_rows(rows[self.genes])
        is_common = entries_per_column(rows) > DENSE_SHARE * len(self.genes)
        self._common = rows[:, is_common].toarray()
        self._rare = rows[:, ~is_common]
        self._rare_by_term = self._rare.T.tocsr()
        scales = np.concatenate(each(self._scales, _blocks(len(self.genes))))
        self._root_scales = np.sqrt(np.where(scales > 0, scales, 1))

    def _of(self, block: slice) -> Array:
        """Some of its genes × all of them, with 0 for a gene and itself."""
        cosines = self._common[block] @ self._common.T
        cosines += (self._rare[block] @ self._rare_by_term).toarray()
        np.fill_diagonal(cosines[:, block], 0)
        return np.asarray(cosines)

    def _scales(self, block: slice) -> Array:
        count = min(SCALE_NEIGHBOURS, len(self.genes))
        return np.asarray(np.partition(self._of(block), -count, axis=1)[:, -count:].mean(axis=1))

    def add_likeness(self, total: Array, genes: slice, share: float) -> None:
        """Add to `total` (these genes × all) the root of each cosine over both genes' scales.

        The scales keep well-studied genes from being everyone's neighbour.
        """
        block = slice(*np.searchsorted(self.genes, [genes.start, genes.stop]))
        likeness = self._of(block)
        likeness *= np.float32(share**2) / self._root_scales[block, None]
        likeness /= self._root_scales
        np.sqrt(likeness, out=likeness)
        for row, of_gene in zip(self.genes[block] - genes.start, likeness, strict=True):
            total[row][self.genes] += of_gene


def neighbour_graph(sources: Sequence[Sparse], shares: Sequence[float]) -> Sparse:
    """Genes × genes, symmetric: the weight of each pair of which one is among the other's best.

    Each source is genes × its terms, as weighted for the fit.
    """
    genes = sources[0].shape[0]
    count = min(NEIGHBOURS, genes)
    used = [
        (_Cosines(rows), share) for rows, share in zip(sources, shares, strict=True) if rows.nnz
    ]
    sum_of_shares = sum(share for _, share in used)

    def best_of(block: slice) -> Sparse:
        total = np.zeros((block.stop - block.start, genes), np.float32)
        for cosines, share in used:
            cosines.add_likeness(total, block, share / sum_of_shares)
        best = np.argpartition(total, -count, axis=1)[:, -count:]
        weights = np.take_along_axis(total, best, axis=1) ** SHARPNESS
        starts = np.arange(len(total) + 1) * count
        return Sparse((weights.ravel(), best.ravel(), starts), total.shape)

    one_way = sparse.vstack(each(best_of, _blocks(genes)), format="csr")
    graph = Sparse(one_way.maximum(one_way.T))
    graph.eliminate_zeros()
    graph.sort_indices()
    return graph


def as_view(graph: Sparse) -> Sparse:
    """Rows of unit length to be fitted, in which each gene is also its own best neighbour."""
    best_weights = graph.max(axis=1).toarray().ravel()
    return unit_rows(Sparse(graph + sparse.diags_array(best_weights)))


def _blocks(genes: int) -> list[slice]:
    return [slice(first, min(first + BLOCK_GENES, genes)) for first in range(0, genes, BLOCK_GENES)]
