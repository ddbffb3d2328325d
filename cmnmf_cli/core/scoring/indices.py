"""Pair-counting indices for overlapping modules.

Two genes are a pair when they share at least one module, or one set of the reference. Pairs are
unordered, have no self-pairs, and are counted over the genes that both sides name.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.arrays import Sparse, row_blocks
from cmnmf_cli.core.data.references import Reference


@dataclass(frozen=True)
class PairCounts:
    """Pairs of genes, by whether they share a module and whether they are known."""

    genes: int
    tp: int
    fp: int
    fn: int
    tn: int

    @property
    def predicted(self) -> int:
        return self.tp + self.fp

    @property
    def known(self) -> int:
        return self.tp + self.fn

    @property
    def pairs(self) -> int:
        return self.tp + self.fp + self.fn + self.tn

    @property
    def expected(self) -> float:
        """The true positives that as many pairs would hit by chance."""
        return _ratio(self.predicted * self.known, self.pairs)

    def indices(self) -> dict[str, float]:
        return {name: index(self) for name, index in INDICES.items()}


def _ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator else 0.0


INDICES: dict[str, Callable[[PairCounts], float]] = {
    "precision": lambda c: _ratio(c.tp, c.predicted),
    "recall": lambda c: _ratio(c.tp, c.known),
    "f1": lambda c: _ratio(2 * c.tp, c.predicted + c.known),
    "jaccard": lambda c: _ratio(c.tp, c.tp + c.fp + c.fn),
    "rand": lambda c: _ratio(c.tp + c.tn, c.pairs),
    "ari": lambda c: _ratio(c.tp - c.expected, (c.predicted + c.known) / 2 - c.expected),
    "lift": lambda c: _ratio(c.tp, c.expected),
    "f1_one_module": lambda c: _ratio(2 * c.known, c.pairs + c.known),
}


def count_pairs(
    members: Sparse, reference: Reference, exclude: Reference | None = None
) -> PairCounts:
    """Compare `members` (genes × modules) with a reference; pairs in `exclude` do not count."""
    genes = np.flatnonzero(reference.named)
    n = len(genes)
    sides = [members, reference.members, *([exclude.members] if exclude else [])]
    groups = [sparse.csr_array(side[genes], dtype=bool) for side in sides]
    transposed = [side.T.tocsr() for side in groups]
    tp = predicted = known = pairs = 0
    for block in row_blocks(n, n):
        counted = np.arange(n) > np.arange(n)[block, None]
        together = [(a[block] @ b).toarray() for a, b in zip(groups, transposed, strict=True)]
        if exclude:
            counted &= ~together[2]
        ours, theirs = together[0] & counted, together[1] & counted
        tp += int(np.count_nonzero(ours & theirs))
        predicted += int(np.count_nonzero(ours))
        known += int(np.count_nonzero(theirs))
        pairs += int(np.count_nonzero(counted))
    return PairCounts(n, tp, predicted - tp, known - tp, pairs - predicted - known + tp)


def split_genes(reference: Reference, seed: int) -> tuple[Reference, Reference]:
    """Two references over random halves of the genes, which so have no pair in common."""
    genes = np.random.default_rng(seed).permutation(np.flatnonzero(reference.named))
    first = np.zeros(len(reference.named), dtype=bool)
    first[genes[: len(genes) // 2]] = True
    return reference.only(first), reference.only(~first)
