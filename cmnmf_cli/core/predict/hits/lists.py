"""Whether a module holds more of a list of genes than chance would give it."""

import numpy as np
from scipy.special import expit, gammaln

from cmnmf_cli.core.data.arrays import Array, Sparse
from cmnmf_cli.core.data.hypergeometric import upper_tails
from cmnmf_cli.core.predict.hits.findings import Test

NEWTON_STEPS = 12
# Keeps the regression finite where all the hits are of one source, or a source has every gene.
PENALTY = 1.0


class ListTest(Test):
    """The hypergeometric test. `study` is all genes × what the sources say of them."""

    def __init__(self, modules: Sparse, background: Array, is_listed: Array, study: Array) -> None:
        super().__init__(modules, background, is_listed[background].astype(float))
        self._study = study[background]
        self._log_factorials = gammaln(np.arange(len(background) + 1) + 1)

    def p_values(self, sets: Sparse) -> Array:
        tails = upper_tails(self._log_factorials, np.diff(sets.indptr), int(self.is_hit.sum()))
        return np.asarray(tails[np.arange(len(tails)), self._hit_counts(sets)])

    def matched_p_values(self) -> Array:
        """Each gene is a hit by its own chance, which is that of genes as well studied."""
        chances = chances_of_being_listed(self._study, self.is_hit)
        counts = self._hit_counts(self.modules)
        # Modules × counts. The last column takes every count above those that were seen.
        odds = np.zeros((len(counts), counts.max() + 2))
        odds[:, 0] = 1
        for place in range(self.sizes.max()):
            modules = np.flatnonzero(self.sizes > place)
            genes = self.modules.indices[self.modules.indptr[modules] + place]
            moved = odds[modules, :-1] * chances[genes, None]
            odds[modules, :-1] -= moved
            odds[modules, 1:] += moved
        tails = odds[:, ::-1].cumsum(axis=1)[:, ::-1]
        return np.asarray(np.minimum(tails[np.arange(len(counts)), counts], 1))

    def _hit_counts(self, sets: Sparse) -> Array:
        return np.asarray((sets @ self.strength).astype(int))


def chances_of_being_listed(study: Array, is_listed: Array) -> Array:
    """By logistic regression on `study` (genes × measures), with a ridge on the slopes."""
    X = np.column_stack([np.ones(len(study)), study - study.mean(axis=0)])
    ridge = np.diag([0, *[PENALTY] * study.shape[1]])
    share = is_listed.mean()
    weights = np.zeros(X.shape[1])
    weights[0] = np.log(share / (1 - share))
    for _ in range(NEWTON_STEPS):
        chances = expit(X @ weights)
        slope = X.T @ (is_listed - chances) - ridge @ weights
        curvature = (X.T * (chances * (1 - chances))) @ X + ridge
        step = np.linalg.solve(curvature, slope)
        weights += step / max(np.abs(step).max(), 1)  # a longer step may overshoot
    return np.asarray(expit(X @ weights))
