"""What a core does: the gene set, such as a GO term, that is most nearly the same genes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from cmnmf_cli.core.data.arrays import Array, Labels, Sparse, entries_per_column, row_entries

# A function has three genes and a third of the core, and is no broad class.
FEWEST_GENES, MOST_GENES, OF_CORE = 3, 500, 1 / 3
# Hundreds of cores each meet thousands of sets.
HIGHEST_P = 1e-6
# Below this F1 a function is true of the core, but also of too many other genes to name it.
TELLING_F1 = 0.25
# Sets within this share of the best F1 fit about equally.
AS_GOOD = 0.85


@dataclass(frozen=True)
class Function:
    """A gene set that fits a core. `genes` are those of the core in it, strongest first."""

    id: str
    name: str
    genes: Array
    f1: float


def functions_of(cores: Sequence[Array], sets: Sparse, labels: Labels) -> list[Function | None]:
    """For each core, the set of the highest F1 that passes. `sets` is genes × sets."""
    sizes = entries_per_column(sets)
    annotated = np.diff(sets.indptr) > 0
    found: list[Function | None] = []
    for core in cores:
        place, of_core, _ = row_entries(sets, core)
        shared = np.bincount(of_core, minlength=len(sizes))
        is_fit = (shared >= max(FEWEST_GENES, OF_CORE * len(core))) & (sizes <= MOST_GENES)
        f1 = np.where(is_fit, 2 * shared / (sizes + max(len(core), 1)), 0)
        # Of sets that fit equally, the one of fewest words is the plainest name.
        tied = np.flatnonzero(f1 >= AS_GOOD * f1.max()).tolist() if f1.any() else []
        drawn, total = int(annotated[core].sum()), int(annotated.sum())
        tied = [
            one for one in tied if _upper_tail(shared[one], drawn, sizes[one], total) < HIGHEST_P
        ]
        best = min(
            tied,
            key=lambda one: (labels.names[one].count(" "), -f1[one], -len(labels.names[one])),
            default=None,
        )
        if best is None:
            found.append(None)
            continue
        [name] = labels.shown([best])
        found.append(Function(labels.ids[best], name, core[place[of_core == best]], f1[best]))
    return found


def _upper_tail(shared: int, drawn: int, size: int, total: int) -> float:
    """The hypergeometric chance of sharing so many genes or more."""

    def log_choose(n: int, r: Array | int) -> Array:
        return np.asarray(gammaln(n + 1) - gammaln(r + 1) - gammaln(n - r + 1))

    counts = np.arange(shared, min(drawn, size) + 1)
    ways = log_choose(size, counts) + log_choose(total - size, drawn - counts)
    return float(np.exp(ways - log_choose(total, drawn)).sum())
