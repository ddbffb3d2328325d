"""Why a gene stands where it does for a profile. None of this enters its score."""

from functools import cached_property

import numpy as np

from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    entries_per_row,
    incidence,
    row_entries,
    scale_columns,
)
from cmnmf_cli.core.data.frequencies import inherited
from cmnmf_cli.core.predict.module_choice import ModuleChoice
from cmnmf_cli.core.predict.patients.likelihood import (
    MATCHED,
    SIZE_POWER,
    UNMATCHED,
    Likelihood,
    Ratios,
    by_frequency,
)
from cmnmf_cli.core.predict.patients.shortlists import Shortlists

NONE = -1
# A broader term is worth naming if at most this share of the genes have it.
NEAR_MISS_RATE = 0.1


class Reasoner:
    """Finds the reasons for the rows of a ranking.

    For the genes of `ratios`, which are all known or all novel.
    """

    def __init__(self, likelihood: Likelihood, ratios: Ratios, choice: ModuleChoice) -> None:
        self.query, self.likelihood, self.ratios = likelihood.query, likelihood, ratios
        self.profiles, self.choice = likelihood.profiles, choice
        # A term counts as in the score, and the more the rarer it is.
        weights = self.query.specific + likelihood.weights_by_gain
        self._weights = scale_columns(weights, -np.log(likelihood.rates[:, 0]))

    def status(self, terms: Array, columns: Array) -> Array:
        """For pairs of a term of the ontology and a gene: MATCHED, IMPLIED or UNMATCHED."""
        rows = self.query.row_of_term[terms]
        is_had = rows >= 0
        status = np.full(len(terms), UNMATCHED)
        status[is_had] = self.ratios.status[rows[is_had], columns[is_had]]
        return status

    def near_misses(self, terms: Array, columns: Array) -> Array:
        """For such pairs, the rarest ancestor that the gene has, in the annotations; or NONE."""
        pair, ancestor, _ = row_entries(self._rare_ancestors, terms)
        is_had = self.ratios.status[ancestor, columns[pair]] == MATCHED
        pair, ancestor = pair[is_had], ancestor[is_had]
        rarest = _best_of_each(pair, -self.likelihood.rates[ancestor, 0])
        found = np.full(len(terms), NONE)
        found[pair[rarest]] = self.query.terms[ancestor[rarest]]
        return found

    def modules(self, listed: Shortlists) -> Array:
        """For each row, the gene's module for the profile; or NONE."""
        profiles, profile_of_row = np.unique(listed.profile, return_inverse=True)
        columns, column_of_row = np.unique(listed.column, return_inverse=True)
        fit = self._weights[profiles] @ self._fit_to_terms
        closeness = self.choice.closeness(self.ratios.genes[columns])
        # A gene that fits no better than an average one has nothing to join, and gets its closest.
        fit_of_row = fit[profile_of_row] * (listed.score > 0)[:, None]
        return self.choice.best(closeness[column_of_row], fit_of_row)

    def diseases(self, listed: Shortlists) -> Array:
        """For each row, the gene's disease that best fits the profile; or NONE."""
        found, diseases = np.full(len(listed), NONE), self.profiles.annotations.diseases
        if diseases is None:
            return found
        shape = len(self.profiles.model.all_genes), len(diseases.gene)
        pairs_of_gene = incidence(diseases.gene, np.arange(len(diseases.gene)), shape)
        row, pair, _ = row_entries(pairs_of_gene, self.ratios.genes[listed.column])
        if not len(row):
            return found
        held = self._terms_of_pairs[pair]
        shared = held.multiply(self._weights[listed.profile[row]]).sum(axis=1)
        sizes = np.maximum(entries_per_row(diseases.direct)[pair], 1)
        best = _best_of_each(row, shared / sizes**SIZE_POWER)
        found[row[best]] = diseases.disease[pair[best]]
        return found

    @cached_property
    def _terms_of_pairs(self) -> Sparse:
        """Gene–disease pairs × the query's terms, each counted by its frequency in the disease."""
        annotations = self.profiles.annotations
        assert annotations.diseases
        lineage = annotations.lineage[:, self.query.terms]
        return by_frequency(inherited(annotations.diseases.direct, lineage))

    @cached_property
    def _rare_ancestors(self) -> Sparse:
        return scale_columns(self.query.lineage, self.likelihood.rates[:, 0] <= NEAR_MISS_RATE)

    @cached_property
    def _fit_to_terms(self) -> Array:
        """The query's terms × modules."""
        return self.choice.fit(self.likelihood.has_term, self.profiles.known)


def _best_of_each(groups: Array, values: Array) -> Array:
    """The position of each group's highest value; the first of equal ones."""
    order = np.lexsort((-values, groups))
    _, firsts = np.unique(groups[order], return_index=True)
    return np.asarray(order[firsts])
