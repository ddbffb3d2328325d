"""The core of each module: the genes at its heart, which may be a complex or a disease's genes."""

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Sparse, binary, dense_part, incidence, strongest

# Without neighbours, a core gene has this share of the best weight among the module's own genes.
CORE_SHARE = 0.6
# The part `settings` of benchmarks/modules.py varies the power by which size counts against a core.
SIZE_POWER = 0.25
FEWEST_GENES = 3


def natural_cores(weights: Sparse, neighbours: Sparse) -> Sparse:
    """Each module's strongest members, down to where their neighbours stop being each other.

    The cut is where the share of their neighbours' weight that stays among them, over their number
    to a power, is greatest. `weights` and the result are genes × modules.
    """
    totals = neighbours.sum(axis=1)
    by_module = weights.T.tocsr()
    ends = by_module.indptr[1:-1]
    cores = []
    for members, weight in zip(
        np.split(by_module.indices, ends), np.split(by_module.data, ends), strict=True
    ):
        ranked = members[strongest(weight, len(members))]
        cores.append(
            ranked[: _natural_size(dense_part(neighbours, ranked, ranked), totals[ranked])]
        )
    modules = np.repeat(np.arange(len(cores)), [len(core) for core in cores])
    return incidence(np.concatenate(cores), modules, weights.shape)


def _natural_size(links: Array, totals: Array) -> int:
    """`links` is members × members, strongest first, and `totals` their weights with all genes."""
    if len(links) <= FEWEST_GENES:
        return len(links)
    inside = np.cumsum(2 * np.tril(links).sum(axis=1, dtype=np.float64))
    in_all = np.cumsum(totals, dtype=np.float64)
    sizes = np.arange(1, len(links) + 1)
    tightness = inside / np.where(in_all > 0, in_all, 1) / sizes**SIZE_POWER
    return FEWEST_GENES + int(tightness[FEWEST_GENES - 1 :].argmax())


def cores_by_share(weights: Sparse) -> Sparse:
    """The genes that have a module as their strongest, and are near its best (genes × modules).

    A module that is no gene's strongest has its best member for a core.
    """
    weight = weights.toarray()
    is_eligible = np.zeros(weight.shape, dtype=bool)
    is_eligible[np.arange(len(weight)), weight.argmax(axis=1)] = weight.max(axis=1) > 0
    unclaimed = np.flatnonzero(~is_eligible.any(axis=0))
    is_eligible[weight[:, unclaimed].argmax(axis=0), unclaimed] = True

    eligible_weight = np.where(is_eligible, weight, 0)
    least = CORE_SHARE * eligible_weight.max(axis=0)
    return binary((eligible_weight > 0) & (eligible_weight >= least))
