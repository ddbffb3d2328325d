"""From G to modules: which gene is in which, which are at the core, and which modules are twins."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.arrays import Array, Sparse, binary, unit_rows
from cmnmf_cli.core.data.threads import RowBlocks, blocks, each
from cmnmf_cli.core.modules.comparison import jaccard

# The power to which each rule raises a centroid's entries. Below 1, many shared terms count for
# more than one rare term. The part `ablation` of benchmarks/quality.py compares the rules.
CENTROID_POWERS = {"broad": 0.75, "centroid": 1.0}
# A core gene has at least this share of the best weight among the module's nearest genes.
# The part `scores` of benchmarks/sources.py scores such cores on protein complexes.
CORE_SHARE = 0.6
# Twins overlap by a Jaccard index of a half. A family's pairs do by this much on average, so
# that a chain of twins does not join modules that have little in common.
FAMILY_OVERLAP = 0.4


@dataclass(frozen=True)
class Membership:
    """Which genes are in which modules.

    `members` (genes × k, 0/1), and the `weight` and `z` of every gene in every module.
    """

    members: Sparse
    weight: Array
    z: Array


def reachable(z: float, k: int) -> bool:
    """No z-score among k values exceeds (k − 1) / √k."""
    return k > 1 and (k - 1) / k**0.5 >= z


def z_scores(X: Array, axis: int) -> Array:
    """Of X's shape, by the sample standard deviation as in the paper; 0 where nothing varies."""
    centred = X - X.mean(axis=axis, keepdims=True, dtype=np.float64)
    degrees_of_freedom = max(X.shape[axis] - 1, 1)
    deviation = np.sqrt(np.square(centred).sum(axis=axis, keepdims=True) / degrees_of_freedom)
    return np.asarray(centred / np.where(deviation > 0, deviation, 1), dtype=np.float32)


def centroids(G: Array, A: Sparse, power: float = 1) -> Array:
    """Terms × k: the sum of the genes' annotations, each times its entry in G, at unit length.

    G is genes × k and A is genes × terms. The sums are raised to `power` before they are scaled.
    """
    summed = RowBlocks(A.T) @ G

    def raise_and_measure(rows: slice) -> Array:
        if power != 1:
            np.power(summed[rows], power, out=summed[rows])
        return np.asarray(np.einsum("tc,tc->c", summed[rows], summed[rows]))

    length = np.sqrt(sum(each(raise_and_measure, blocks(len(summed)))))
    summed /= np.where(length > 0, length, 1)
    return summed


def affinity(G: Array, A: Sparse, power: float = 1) -> Array:
    """The cosine between each gene's annotations and each module's centroid (genes × k)."""
    return RowBlocks(unit_rows(A)) @ centroids(G, A, power)


def by_strongest(weight: Array, z: Array, annotated: Array) -> Membership:
    """Each gene of the mask `annotated` in its strongest module alone; the rest are genes × k."""
    return _membership(_nearest(weight, annotated), weight, z)


def by_row(G: Array, annotated: Array, threshold: float) -> Membership:
    """The paper's rule: a gene is in the modules that stand out in its row of G (genes × k)."""
    z = z_scores(G, axis=1)
    if not reachable(threshold, G.shape[1]):
        return by_strongest(G, z, annotated)
    is_member = (z >= threshold) & (G > 0) & annotated[:, None]
    return _membership(is_member, G, z)


def by_centroid(
    G: Array, A: Sparse, annotated: Array, threshold: float, size: int, power: float = 1
) -> Membership:
    """Each gene is in its nearest module; others join a module where they stand out in its column.

    They join best first, until the module has `size` genes. G is genes × k, and A genes × terms.
    """
    weight = affinity(G, A, power)
    z = z_scores(weight, axis=0)
    if not reachable(threshold, G.shape[1]):
        return by_strongest(weight, z, annotated)

    is_nearest = _nearest(weight, annotated)
    stands_out = (z >= threshold) & (weight > 0)
    is_member = is_nearest | stands_out
    for module in np.flatnonzero(is_member.sum(axis=0) > size):
        joiners = np.flatnonzero(stands_out[:, module] & ~is_nearest[:, module])
        joiners = joiners[np.argsort(-z[joiners, module], kind="stable")]
        room = max(size - np.count_nonzero(is_nearest[:, module]), 0)
        is_member[joiners[room:], module] = False
    return _membership(is_member, weight, z)


def cores(weights: Sparse) -> Sparse:
    """From the members' weights, a 1 for those at the heart of each module (both genes × modules).

    A module that is no gene's nearest has its strongest member for a core.
    """
    weight = weights.toarray()
    every_gene = np.ones(len(weight), dtype=bool)
    is_eligible = _nearest(weight, every_gene)
    unclaimed = np.flatnonzero(~is_eligible.any(axis=0))
    is_eligible[weight[:, unclaimed].argmax(axis=0), unclaimed] = True

    eligible_weight = np.where(is_eligible, weight, 0)
    least = CORE_SHARE * eligible_weight.max(axis=0)
    return binary((eligible_weight > 0) & (eligible_weight >= least))


def families(members: Sparse, core: Sparse) -> Array:
    """For each module, the head of its family: the first module with the family's largest core.

    `members` and `core` are genes × modules.
    """
    family_of = _average_linkage(jaccard(members, members))
    core_sizes = core.sum(axis=0)
    heads = np.empty(len(family_of), dtype=np.int64)
    for family in np.unique(family_of):
        modules = np.flatnonzero(family_of == family)
        heads[modules] = modules[core_sizes[modules].argmax()]
    return heads


def _average_linkage(overlap: Array) -> Array:
    """A family's number for each module, from their overlaps (modules × modules).

    The two families whose pairs overlap most on average are joined, while any two do enough.
    """
    overlap = overlap.copy()
    np.fill_diagonal(overlap, -np.inf)
    family_of = np.arange(len(overlap))
    while overlap.max() >= FAMILY_OVERLAP:
        kept, absorbed = np.unravel_index(overlap.argmax(), overlap.shape)
        sizes = [np.count_nonzero(family_of == kept), np.count_nonzero(family_of == absorbed)]
        joined = np.average(overlap[[kept, absorbed]], axis=0, weights=sizes)
        overlap[kept] = overlap[:, kept] = joined
        overlap[absorbed] = overlap[:, absorbed] = -np.inf
        family_of[family_of == absorbed] = kept
    return family_of


def _nearest(weight: Array, annotated: Array) -> Array:
    """A mask (genes × k) of each annotated gene's strongest module, if it has any weight."""
    genes = np.flatnonzero(annotated & (weight.max(axis=1) > 0))
    is_nearest = np.zeros(weight.shape, dtype=bool)
    is_nearest[genes, weight.argmax(axis=1)[genes]] = True
    return is_nearest


def _membership(is_member: Array, weight: Array, z: Array) -> Membership:
    return Membership(sparse.csr_array(is_member, dtype=np.float32), weight, z)
