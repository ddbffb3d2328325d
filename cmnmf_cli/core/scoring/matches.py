"""How many modules are, nearly gene for gene, a known complex or pathway."""

from dataclasses import dataclass

import numpy as np

from cmnmf_cli.core.data.arrays import Sparse

# A module matches a set if they share so many genes, and this Jaccard index.
FEWEST_SHARED, LEAST_JACCARD = 3, 0.5
SHUFFLES = 20


@dataclass(frozen=True)
class Matches:
    """The modules that match a set, and the sets that are matched; both also by chance."""

    modules_matched: int
    sets_matched: int
    modules_matched_by_chance: float
    sets_matched_by_chance: float


def matching_pairs(members: Sparse, sets: Sparse) -> Sparse:
    """Modules × sets, true for a match. Both arguments have a row for each clustered gene."""
    shared = (members.T @ sets).tocoo()
    in_either = members.sum(axis=0)[shared.row] + sets.sum(axis=0)[shared.col] - shared.data
    is_match = (shared.data >= FEWEST_SHARED) & (shared.data >= LEAST_JACCARD * in_either)
    pairs = shared.row[is_match], shared.col[is_match]
    return Sparse((is_match[is_match], pairs), shared.shape)


def count_matches(members: Sparse, sets: Sparse) -> Matches:
    """Chance is the mean with the genes shuffled among the modules."""
    sets = sets[:, sets.sum(axis=0) >= FEWEST_SHARED]

    def counts(rows: Sparse) -> tuple[int, int]:
        modules, matched_sets = matching_pairs(rows, sets).nonzero()
        return len(set(modules)), len(set(matched_sets))

    rng = np.random.default_rng(0)
    shuffled = [counts(members[rng.permutation(members.shape[0])]) for _ in range(SHUFFLES)]
    return Matches(*counts(members), *np.mean(shuffled, axis=0).tolist())
