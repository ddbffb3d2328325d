"""Why a gene stands where it does for a profile. None of this enters its score."""

from functools import cached_property

import numpy as np

from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    row_entries,
    scale_columns,
    scale_rows,
)
from cmnmf_cli.core.predict.module_choice import ModuleChoice
from cmnmf_cli.core.predict.patients.differential import NONE, Differential, best_of_each
from cmnmf_cli.core.predict.patients.likelihood import (
    IMPLIED,
    MATCHED,
    UNMATCHED,
    Likelihood,
    Ratios,
)
from cmnmf_cli.core.predict.patients.shortlists import Shortlists

# A broader term is worth naming if at most this share of the genes have it.
NEAR_MISS_RATE = 0.1
# A module fits a profile if its members have its terms this much more often than other genes do.
FITTING_MODULE = 0.2


class Reasoner:
    """Finds the reasons for the rows of a ranking.

    For the genes of `ratios`, which are all known or all novel.
    """

    def __init__(
        self,
        likelihood: Likelihood,
        ratios: Ratios,
        choice: ModuleChoice,
        differential: Differential | None = None,
    ) -> None:
        self.query, self.likelihood, self.ratios = likelihood.query, likelihood, ratios
        self.profiles, self.choice = likelihood.profiles, choice
        self.differential = differential
        # A term counts as in the score, and the more the rarer it is.
        weights = self.query.specific + likelihood.weights_by_gain
        weights = scale_columns(weights, -np.log(likelihood.rates[:, 0]))
        totals = weights.sum(axis=1)
        self._weights = scale_rows(weights, 1 / np.where(totals > 0, totals, 1))

    def status(self, terms: Array, columns: Array, diseases: Array) -> Array:
        """For a term of the ontology with a gene and its disease: MATCHED, IMPLIED or UNMATCHED."""
        rows = self.query.row_of_term[terms]
        is_had = rows >= 0
        status = np.full(len(terms), UNMATCHED)
        status[is_had] = self._status(rows[is_had], columns[is_had], diseases[is_had])
        return status

    def _status(self, rows: Array, columns: Array, diseases: Array) -> Array:
        """What a gene has only through another of its diseases is no more than implied."""
        status = self.ratios.status[rows, columns]
        of_disease = np.flatnonzero(diseases != NONE)
        if self.differential and len(of_disease):
            has_it = self.differential.has_term[rows[of_disease], diseases[of_disease]] > 0
            status[of_disease] = np.where(has_it, MATCHED, np.minimum(status[of_disease], IMPLIED))
        return np.asarray(status)

    def near_misses(self, terms: Array, columns: Array, diseases: Array) -> Array:
        """For the same, the rarest ancestor that is matched, in the annotations; or NONE."""
        pair, ancestor, _ = row_entries(self._rare_ancestors, terms)
        is_had = self._status(ancestor, columns[pair], diseases[pair]) == MATCHED
        pair, ancestor = pair[is_had], ancestor[is_had]
        rarest = best_of_each(pair, -self.likelihood.rates[ancestor, 0])
        found = np.full(len(terms), NONE)
        found[pair[rarest]] = self.query.terms[ancestor[rarest]]
        return found

    def modules(self, listed: Shortlists) -> Array:
        """For each row, the gene's module among those that fit the profile; or NONE."""
        profiles, profile_of_row = np.unique(listed.profile, return_inverse=True)
        columns, column_of_row = np.unique(listed.column, return_inverse=True)
        fit = self._weights[profiles] @ self._fit_to_terms
        closeness = self.choice.closeness(self.ratios.genes[columns])
        fit = np.where(fit >= FITTING_MODULE, fit, 0)[profile_of_row]
        return self.choice.best(closeness[column_of_row] * (fit > 0), fit)

    @cached_property
    def _rare_ancestors(self) -> Sparse:
        return scale_columns(self.query.lineage, self.likelihood.rates[:, 0] <= NEAR_MISS_RATE)

    @cached_property
    def _fit_to_terms(self) -> Array:
        """The query's terms × modules."""
        return self.choice.fit(self.likelihood.has_term, self.profiles.known)
