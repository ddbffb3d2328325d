"""What a core does: the gene set, such as a GO term, in which it is most enriched."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    entries_per_column,
    entries_per_row,
    row_entries,
    without_diagonal,
)
from cmnmf_cli.core.data.hypergeometric import upper_tails
from cmnmf_cli.core.data.references import Reference

# A function has three genes and a quarter of the core, and is no broad class.
FEWEST_GENES, MOST_GENES, OF_CORE = 3, 500, 1 / 4
# Hundreds of cores each meet thousands of sets.
HIGHEST_P = 1e-6
LOWEST_P = np.finfo(float).tiny
# Below this F1 a function is true of the core, but also of too many other genes to name it.
TELLING_F1 = 0.25
# A term gives way to one below it that has this share of its score.
AS_GOOD = 0.85
# A score is divided by this power of the number of words in the set's name. Of sets that are nearly
# the same genes, "cytosolic ribosome" then wins over a long name for something that ribosomes do.
WORDINESS = 0.25


@dataclass(frozen=True)
class Function:
    """A gene set that fits a core. `genes` are those of the core in it, strongest first.

    `f1` says how nearly the two are the same genes, from 0 to 1.
    """

    id: str
    name: str
    genes: Array
    f1: float


def functions_of(cores: Sequence[Array], sets: Reference) -> list[Function | None]:
    """For each core, the set that fits it best, if any is beyond chance."""
    labels = sets.sets
    assert labels
    sizes = entries_per_column(sets.members)
    is_annotated = entries_per_row(sets.members) > 0
    log_factorial = gammaln(np.arange(np.count_nonzero(is_annotated) + 1) + 1)

    def function_of(core: Array) -> Function | None:
        place, of_core, _ = row_entries(sets.members, core)
        shared = np.bincount(of_core, minlength=len(sizes))
        is_of_enough = shared >= max(FEWEST_GENES, OF_CORE * len(core))
        fits = np.flatnonzero(is_of_enough & (sizes <= MOST_GENES))
        if not len(fits):
            return None
        tails = upper_tails(log_factorial, sizes[fits], int(is_annotated[core].sum()))
        p_values = tails[np.arange(len(fits)), shared[fits]]
        f1 = 2 * shared / (len(core) + sizes)
        # P alone favours broad sets, and F1 alone a tiny set that a few of the genes are in.
        scores = -np.log(p_values.clip(min=LOWEST_P)) * np.sqrt(f1[fits])
        scores[p_values >= HIGHEST_P] = 0
        if not scores.any():
            return None
        if sets.lineage is not None:
            scores[_has_as_good_a_descendant(scores, sets.lineage[fits][:, fits])] = 0
        words = np.array([labels.names[one].count(" ") + 1 for one in fits.tolist()])
        best = fits[np.argmax(scores / words**WORDINESS)]
        [name] = labels.shown([best])
        return Function(labels.ids[best], name, core[place[of_core == best]], f1[best])

    return [function_of(core) for core in cores]


def _has_as_good_a_descendant(scores: Array, lineage: Sparse) -> Array:
    """A mask of the terms that a more specific one makes needless. `lineage` is terms × terms."""
    descendant, ancestor = without_diagonal(lineage).nonzero()
    is_as_good = scores[descendant] >= AS_GOOD * scores[ancestor]
    return np.isin(np.arange(len(scores)), ancestor[is_as_good])
