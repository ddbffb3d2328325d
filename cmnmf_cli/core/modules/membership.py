"""From G to modules: which gene is in which, and which modules are twins."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.arrays import Array, Sparse, unit_rows
from cmnmf_cli.core.data.threads import RowBlocks, blocks, each
from cmnmf_cli.core.modules.comparison import jaccard
from cmnmf_cli.core.modules.cores import cores_by_share, natural_cores

# The power to which each rule raises a centroid's entries. Below 1, many shared terms count for
# more than one rare term. The part `ablation` of benchmarks/quality.py compares the rules.
CENTROID_POWERS = {"tight": 0.75, "broad": 0.75, "centroid": 1.0}
# Under the rule `tight`, a gene can join only so many of its modules, the nearest.
MOST_MODULES = 15
# Twins overlap by a Jaccard index of a half. A family's pairs do by this much on average, so
# that a chain of twins does not join modules that have little in common.
FAMILY_OVERLAP = 0.4


@dataclass(frozen=True)
class Membership:
    """Which genes are in which modules.

    `members` (genes × k, 0/1), and the `weight` and `z` of every gene in every module. With the
    genes' `neighbours`, cores have a natural edge. `affinity` is what the weights came from, if so.
    """

    members: Sparse
    weight: Array
    z: Array
    neighbours: Sparse | None = None
    affinity: Array | None = None

    @cached_property
    def member_weights(self) -> Sparse:
        return Sparse(self.members.multiply(self.weight))

    @cached_property
    def core(self) -> Sparse:
        """Genes × k, with a 1 for the genes at the heart of each module."""
        if self.neighbours is None:
            return cores_by_share(self.member_weights)
        return natural_cores(self.member_weights, self.neighbours)


def reachable(z: float, k: int) -> bool:
    """No z-score among k values exceeds (k − 1) / √k."""
    return k > 1 and (k - 1) / k**0.5 >= z


def z_scores(X: Array, axis: int) -> Array:
    """Of X's shape, by the sample standard deviation as in the paper; 0 where nothing varies."""
    centred = X - X.mean(axis=axis, keepdims=True, dtype=np.float64)
    degrees_of_freedom = max(X.shape[axis] - 1, 1)
    squares = np.einsum("ij,ij->j" if axis == 0 else "ij,ij->i", centred, centred)
    deviation = np.expand_dims(np.sqrt(squares / degrees_of_freedom), axis)
    centred /= np.where(deviation > 0, deviation, 1)
    return np.asarray(centred, dtype=np.float32)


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


def without_hubs(weight: Array) -> Array:
    """Affinities (genes × k) over the root of the mean of each gene's best; the highest is 1.

    A well-studied gene resembles every module somewhat, and would else pad them all.
    """
    count = min(MOST_MODULES, weight.shape[1])
    usual = np.partition(weight, -count, axis=1)[:, -count:].mean(axis=1, keepdims=True)
    corrected = weight / np.sqrt(np.where(usual > 0, usual, 1))
    return np.asarray(corrected / (corrected.max() or 1))


def by_centroid(
    weight: Array, annotated: Array, threshold: float, size: int, most_modules: int | None = None
) -> Membership:
    """Each gene is in its nearest module; others join a module where they stand out in its column.

    They join best first, until the module has `size` genes. `weight` is genes × k.
    """
    z = z_scores(weight, axis=0)
    if not reachable(threshold, weight.shape[1]):
        return by_strongest(weight, z, annotated)

    is_nearest = _nearest(weight, annotated)
    stands_out = (z >= threshold) & (weight > 0)
    if most_modules and most_modules < weight.shape[1]:
        first_left_out = np.partition(weight, -most_modules - 1, axis=1)[:, -most_modules - 1]
        stands_out &= weight > first_left_out[:, None]
    is_member = is_nearest | stands_out
    for module in np.flatnonzero(is_member.sum(axis=0) > size):
        joiners = np.flatnonzero(stands_out[:, module] & ~is_nearest[:, module])
        joiners = joiners[np.argsort(-z[joiners, module], kind="stable")]
        room = max(size - np.count_nonzero(is_nearest[:, module]), 0)
        is_member[joiners[room:], module] = False
    return _membership(is_member, weight, z)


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
