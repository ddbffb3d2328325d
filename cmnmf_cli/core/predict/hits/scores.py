"""Whether a module's genes score higher than other genes do, as in a GWAS or a screen."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import ndtr, ndtri

from cmnmf_cli.core.data.arrays import Array, Sparse
from cmnmf_cli.core.predict.hits.findings import Test

# Genes so many places apart on a chromosome may share a signal, through linkage.
LINKED_GENES = 60
# The test uses every gene's score. This share, the best, are only shown as its hits.
SHOWN_SHARE = 0.05


@dataclass(frozen=True)
class Places:
    """Each gene's chromosome, as a number, and its start."""

    chromosome: Array
    start: Array


class ScoreTest(Test):
    """The sum of the genes' normal scores, once what `covariates` explain is taken out.

    `scores` (higher is stronger), `covariates` and `places` have a row for each of the `genes`.
    """

    def __init__(
        self, modules: Sparse, genes: Array, scores: Array, covariates: Array, places: Places | None
    ) -> None:
        normal = normal_scores(scores)
        super().__init__(modules, genes, np.where(normal > ndtri(1 - SHOWN_SHARE), normal, 0))
        X = np.column_stack([np.ones(len(genes)), covariates])
        self._residuals = normal - X @ np.linalg.lstsq(X, normal, rcond=None)[0]
        self._places = places
        if places:
            self._order = np.lexsort((places.start, places.chromosome))
            self._covariances = self._covariances_along_the_genome(places)

    def p_values(self, sets: Sparse) -> Array:
        sizes, total = np.diff(sets.indptr), len(self.genes)
        variances = sizes * np.mean(np.square(self._residuals))
        if self._places:
            variances = variances + 2 * self._linked_covariance(sets, self._places)
        variances *= (total - sizes) / (total - 1)  # as genes are drawn without replacement
        is_varied = variances > 1e-12
        z = (sets @ self._residuals) / np.sqrt(np.where(is_varied, variances, 1))
        return np.where(is_varied, ndtr(-z), 1)

    def _covariances_along_the_genome(self, places: Places) -> Array:
        """For each distance in genes, from 0, as the scores themselves show it."""
        residuals, chromosome = self._residuals[self._order], places.chromosome[self._order]
        covariances = np.zeros(LINKED_GENES + 1)
        for distance in range(1, min(LINKED_GENES + 1, len(residuals))):
            is_linked = chromosome[distance:] == chromosome[:-distance]
            products = (residuals[distance:] * residuals[:-distance])[is_linked]
            covariances[distance] = max(products.sum() / max(len(products), 1), 0)
        return covariances

    def _linked_covariance(self, sets: Sparse, places: Places) -> Array:
        """For each set, the sum of the covariances of its pairs of genes."""
        in_order = sparse.csr_array(sets[:, self._order]).sorted_indices()
        set_of_entry, place = in_order.nonzero()
        chromosome = places.chromosome[self._order][place]
        summed = np.zeros(sets.shape[0])
        for step in range(1, LINKED_GENES + 1):
            distance = place[step:] - place[:-step]
            is_linked = (set_of_entry[step:] == set_of_entry[:-step]) & (distance <= LINKED_GENES)
            is_linked &= chromosome[step:] == chromosome[:-step]
            if not is_linked.any():
                break
            covariances = self._covariances[distance[is_linked]]
            summed += np.bincount(set_of_entry[step:][is_linked], covariances, len(summed))
        return summed


def normal_scores(values: Array) -> Array:
    """The normal quantile of each value's rank. Equal values share their mean rank."""
    _, level, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks = counts.cumsum() - (counts - 1) / 2
    return np.asarray(ndtri((ranks[level] - 0.5) / len(values)))
