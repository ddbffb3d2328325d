"""Whether a source finds genes more alike than equally studied genes are.

How well a gene is studied is its number of terms in the source, or of partners in a network.
"""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from cmnmf_cli.core.data.annotations import Annotations
from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    compact,
    entries_per_column,
    entries_per_row,
    incidence,
)
from cmnmf_cli.core.data.idf import idf_within_source

# A source supports a core from this z-score on. The part `threshold` of benchmarks/trust.py chose
# it: the least whole number at which, with the other sources shuffled, two sources support under
# 5% of the modules.
SUPPORT_Z = 5.0
# Two genes are one pair, and one shared paper is enough to make a pair alike.
FEWEST_GENES = 3
# A larger core is judged by its strongest genes, as the work grows with the square of their number.
MOST_GENES = 30
# Random sets for each core. The z-score is then exact to about 5%.
DRAWS = 200
# The random sets are drawn from this many genes, whose likeness to each other is computed once.
POOL_SIZE = 600
# A gene's peers have as many terms as it has, or lie within this many places of it in the pool.
NEAR_PLACES = 25
# A term of more than this share of the pool is quicker to multiply as a dense column.
DENSE_SHARE = 0.03
# Random sets may all be equally alike, as in a network where no two genes share a partner. Their
# standard deviation is taken to be at least this, so that it can divide.
LEAST_DEVIATION = 1e-3


class Likeness:
    """How alike one source finds the first `genes` of its rows.

    `rows` is genes × terms at unit length, with each term weighted by its rarity.
    """

    def __init__(self, annotations: Annotations, genes: int) -> None:
        self.rows = _weighted_rows(annotations.held[:genes])
        self.term_counts = entries_per_row(self.rows)
        # Every core draws with the same numbers, so its score does not depend on the other cores.
        self._chances = np.random.default_rng(0).random((MOST_GENES, DRAWS))

    def known(self, genes: Array) -> Array:
        """Those of the genes of which the source says anything."""
        return np.asarray(genes[self.term_counts[genes] > 0])

    def z_score(self, core: Array) -> float:
        """The core's likeness against that of random sets; NaN if too few of its genes are known.

        `core` lists its genes strongest first.
        """
        genes = self.known(core)[:MOST_GENES]
        if len(genes) < FEWEST_GENES:
            return np.nan
        first, second = _pairs(len(genes))
        _, dense_rows = compact(self.rows, genes)
        observed = _pair_likeness((dense_rows @ dense_rows.T)[first, second]).mean()

        drawn = self._draw_peers(genes)
        first_drawn, second_drawn = drawn[first], drawn[second]  # pairs × DRAWS
        cells = first_drawn * len(self._pool) + second_drawn
        summed = self._pool_likeness.take(cells).sum(axis=0)
        # A gene that was drawn twice is no pair.
        pair_counts = (first_drawn != second_drawn).sum(axis=0)
        by_chance = summed / np.maximum(pair_counts, 1)
        return float((observed - by_chance.mean()) / max(by_chance.std(), LEAST_DEVIATION))

    def standing(self, groups: Sequence[Array], askers: Sequence[Array]) -> list[Array]:
        """For each asker of each group, the share of its peers that are less like the group.

        Likeness to a group is the sum of the cosines with its genes, which are no one's peers.
        """
        group_of_entry = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        in_group = incidence(
            group_of_entry, np.concatenate(groups), (len(groups), len(self.term_counts))
        )
        summed_rows = (in_group @ self.rows).T.toarray(order="C")  # terms × groups
        of_genes = self.rows @ summed_rows  # genes × groups

        places = np.arange(len(self._pool))
        shares = []
        for number, (group, genes) in enumerate(zip(groups, askers, strict=True)):
            start, end = self._peer_range(genes)
            is_peer = (places >= start[:, None]) & (places < end[:, None])  # askers × pool
            is_peer &= ~np.isin(self._pool, group) & (self._pool != genes[:, None])
            is_less_alike = of_genes[self._pool, number] < of_genes[genes, number][:, None]
            beaten = np.count_nonzero(is_peer & is_less_alike, axis=1)
            shares.append(beaten / np.maximum(np.count_nonzero(is_peer, axis=1), 1))
        return shares

    @cached_property
    def _pool(self) -> Array:
        """Known genes, evenly spaced from the least studied to the most. Ties fall at random."""
        genes = np.random.default_rng(0).permutation(np.flatnonzero(self.term_counts))
        genes = genes[np.argsort(self.term_counts[genes], kind="stable")]
        places = np.linspace(0, len(genes) - 1, min(POOL_SIZE, len(genes)))
        return np.asarray(genes[np.rint(places).astype(int)])

    @cached_property
    def _pool_likeness(self) -> Array:
        """Pool × pool, with 0 for a gene and itself."""
        rows = self.rows[self._pool]
        is_common = entries_per_column(rows) > DENSE_SHARE * len(self._pool)
        common = rows[:, is_common].toarray()
        rare = rows[:, ~is_common]
        likeness = _pair_likeness(common @ common.T + (rare @ rare.T).toarray())
        np.fill_diagonal(likeness, 0)
        return likeness

    def _peer_range(self, genes: Array) -> tuple[Array, Array]:
        """For each gene, the start and the end of its peers' places in the pool."""
        pool_counts = self.term_counts[self._pool]
        first_equal = np.searchsorted(pool_counts, self.term_counts[genes], "left")
        after_equal = np.searchsorted(pool_counts, self.term_counts[genes], "right")
        place = (first_equal + after_equal) // 2
        start = np.minimum(first_equal, place - NEAR_PLACES)
        end = np.maximum(after_equal, place + NEAR_PLACES)
        return np.maximum(start, 0), np.minimum(end, len(self._pool))

    def _draw_peers(self, genes: Array) -> Array:
        """Genes × DRAWS: places in the pool."""
        start, end = self._peer_range(genes)
        offsets = self._chances[: len(genes)] * (end - start)[:, None]
        return np.asarray(start[:, None] + offsets.astype(np.intp))


@cache
def _pairs(count: int) -> tuple[Array, ...]:
    return np.triu_indices(count, 1)


def _weighted_rows(held: Sparse) -> Sparse:
    """Genes × terms, with the entries that `held` has. That of a term of all genes is 0."""
    rarity = idf_within_source(held).astype(np.float32)
    weights = rarity[held.indices]
    squares = Sparse((np.square(weights), held.indices, held.indptr), held.shape)
    lengths = np.sqrt(squares @ np.ones(held.shape[1], np.float32))
    weights /= np.repeat(np.where(lengths > 0, lengths, 1), entries_per_row(held))
    return Sparse((weights, held.indices, held.indptr), held.shape)


def _pair_likeness(cosines: Array) -> Array:
    """The root keeps one pair of twins from carrying a core whose other genes share nothing."""
    return np.asarray(np.sqrt(cosines))
