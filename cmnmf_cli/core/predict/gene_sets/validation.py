"""What a ranking is worth: hide members of a set, and see how well they are found again."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Sparse, incidence, row_indices
from cmnmf_cli.core.predict.gene_sets.peers import Peers
from cmnmf_cli.core.predict.gene_sets.ranking import Method, scores_by_set
from cmnmf_cli.core.predict.gene_sets.scorer import QUICK_STEPS, STEPS, Scorer

# A fifth of a set is hidden, which for the smallest set is two genes.
FOLDS, MIN_SET_SIZE = 5, 10
TOP = 20
# Up to this many queries get a full test. For more, a rough one keeps the time in bounds: its AUROC
# is about as far from that of the full test as from that of another seed.
FEW_QUERIES = 40
ROUGH_FOLDS, ROUGH_STEPS = 2, 1
# In the rough test, one fold that hides this many members will do.
ENOUGH_HIDDEN = 8
# Below this AUROC a ranking is of no use, even where a large set makes it significant.
USEFUL_AUROC = 0.65
ONE_SIDED_5_PERCENT = 1.645


@dataclass(frozen=True)
class Trial:
    """The genes of a set that a method is shown, and those that it is to find."""

    shown: Array
    hidden: Array


class Retrieval(NamedTuple):
    """How well hidden members are found again."""

    auroc: float
    recall: float


def methods(scorer: Scorer, novel: bool, pairs: bool = False) -> dict[str, Method]:
    """Our method and its plain peers, by name."""
    ours = scorer.all_genes if novel else scorer.known_genes
    peers = Peers(scorer.model, novel)
    by_name: dict[str, Method] = {
        "cmnmf": partial(ours, steps=QUICK_STEPS if pairs else STEPS),
        "cosine": peers.cosine,
        "degree": peers.degree,
    }
    if scorer.model.edges.nnz:
        by_name["random_walk"] = peers.random_walk
    return by_name


def cross_validate(
    scorer: Scorer, sets: Sparse, seed: int, novel: bool = False, pairs: bool = False
) -> dict[str, Retrieval]:
    """For each method, its mean over the large sets, with a fifth of each hidden.

    Hidden genes compete with the known genes outside the set; or with `novel`, novel members are
    hidden and compete with the novel genes. With `pairs`, set i is gene i with its partners, and
    only partners are hidden.
    """
    rng = np.random.default_rng(seed)
    pool = range(scorer.known, scorer.genes) if novel else range(scorer.known)
    trials = []
    for row in range(sets.shape[0]):
        members = row_indices(sets, row)
        members = members[members < pool.stop]
        in_pool = members[members >= pool.start]
        may_hide = in_pool[in_pool != row] if pairs else in_pool
        if len(may_hide) >= MIN_SET_SIZE and len(in_pool) < len(pool):
            hidden = rng.permutation(may_hide)[: len(may_hide) // FOLDS]
            trials.append(Trial(np.setdiff1d(members, hidden), hidden))
    if not trials:
        return {}
    means = {}
    for name, method in methods(scorer, novel, pairs).items():
        aurocs, recalls = measure(scorer, method, trials, pool)
        means[name] = Retrieval(float(aurocs.mean()), float(recalls.mean()))
    return means


def predictability(scorer: Scorer, sets: Sparse, seed: int, novel: bool) -> tuple[Array, Array]:
    """Each set's AUROC when its known members are hidden in turn, and whether that is too low.

    With `novel`, only the sources that a novel gene has may find them. NaN is for a set that has
    too few members to test.
    """
    rng, queries = np.random.default_rng(seed), sets.shape[0]
    rough = queries > FEW_QUERIES
    trials, set_of_trial = [], []
    for row in range(queries):
        folds = _folds(row_indices(sets, row), scorer.known, rough, rng)
        trials += folds
        set_of_trial += [row] * len(folds)

    auroc, tested = np.full(queries, np.nan), np.zeros(queries)
    if trials:
        method = scorer.as_if_novel if novel else scorer.known_genes
        steps = ROUGH_STEPS if rough else STEPS
        by_trial, _ = measure(scorer, partial(method, steps=steps), trials, range(scorer.known))
        hidden = np.array([len(trial.hidden) for trial in trials])
        tested = np.bincount(set_of_trial, hidden, queries)
        summed = np.bincount(set_of_trial, by_trial * hidden, queries)
        np.divide(summed, tested, out=auroc, where=tested > 0)
    # By chance, the mean rank of m genes has a standard deviation of 1 / √(12 m).
    within_chance = 0.5 + ONE_SIDED_5_PERCENT / np.sqrt(12 * np.maximum(tested, 1))
    return auroc, auroc < np.maximum(USEFUL_AUROC, within_chance)


def _folds(members: Array, known: int, rough: bool, rng: np.random.Generator) -> list[Trial]:
    """Trials that hide a set's known members in turn; none if nothing is left to learn or beat."""
    shuffled = rng.permutation(members[members < known])
    if len(members) < 2 or len(shuffled) in (0, known):
        return []
    folds = np.array_split(shuffled, min(ROUGH_FOLDS if rough else FOLDS, len(shuffled)))
    if rough and len(folds[0]) >= ENOUGH_HIDDEN:
        folds = folds[:1]
    return [Trial(np.setdiff1d(members, fold, assume_unique=True), fold) for fold in folds]


def as_sets(members: Sequence[Array], genes: int) -> Sparse:
    """Sets × genes, from each set's members."""
    rows = np.repeat(np.arange(len(members)), [len(listed) for listed in members])
    return incidence(rows, np.concatenate(members), (len(members), genes))


def measure(
    scorer: Scorer, method: Method, trials: Sequence[Trial], pool: range, top: int = TOP
) -> tuple[Array, Array]:
    """Each trial's AUROC, and its recall in the top, among the genes of the pool."""

    def places_in_pool(genes: Array) -> Array:
        inside = genes[(genes >= pool.start) & (genes < pool.stop)]
        return np.asarray(inside - pool.start)

    sets = as_sets([trial.shown for trial in trials], scorer.genes)
    aurocs, recalls = np.full(len(trials), np.nan), np.full(len(trials), np.nan)
    for row, scores in scores_by_set(scorer, method, sets):
        shown, hidden = places_in_pool(trials[row].shown), places_in_pool(trials[row].hidden)
        aurocs[row], recalls[row] = retrieval(scores[pool.start : pool.stop], shown, hidden, top)
    return aurocs, recalls


def retrieval(scores: Array, shown: Array, hidden: Array, top: int = TOP) -> Retrieval:
    """How the hidden genes rank among those not shown. Equal scores count as in random order."""
    is_decoy = np.ones(len(scores), dtype=bool)
    is_decoy[shown] = False
    is_decoy[hidden] = False
    decoys, sought = np.sort(scores[is_decoy]), np.sort(scores[hidden])

    decoys_below = np.searchsorted(decoys, sought, "left")
    decoys_not_above = np.searchsorted(decoys, sought, "right")
    auroc = (decoys_below + decoys_not_above).mean() / 2 / len(decoys)

    genes_below = decoys_below + np.searchsorted(sought, sought, "left")
    genes_not_above = decoys_not_above + np.searchsorted(sought, sought, "right")
    genes_above = len(decoys) + len(sought) - genes_not_above
    tied = genes_not_above - genes_below
    chance_of_top = np.clip((top - genes_above) / tied, 0, 1)
    return Retrieval(float(auroc), float(chance_of_top.mean()))
