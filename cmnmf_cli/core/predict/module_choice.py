"""The one rule by which a ranking names a module for a gene.

It is the module with the highest product of the gene's closeness to it, and its fit to the query.
The fit is the share of the module's members that have what is asked for, less the share of all.
"""

from functools import cached_property

import numpy as np

from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    binary,
    entries_per_column,
    incidence,
    unit_rows,
)
from cmnmf_cli.core.predict.model import Model

NO_MODULE = -1
# A module that does not fit the query is still the gene's, and is named if none of them does.
LEAST_FIT = 1e-3


class ModuleChoice:
    """How close genes are to a run's modules. `weights` is fitted genes × modules, for members."""

    def __init__(self, model: Model, weights: Sparse) -> None:
        self.model = model
        self.weights = weights

    def best(self, closeness: Array, fit: Array) -> Array:
        """The module for each row of `closeness`, or NO_MODULE. `fit` has one row, or as many."""
        joined = closeness * np.maximum(fit, LEAST_FIT)
        return np.where(joined.max(axis=1) > 0, joined.argmax(axis=1), NO_MODULE)

    def fit(self, has_it: Sparse, genes: Array) -> Array:
        """Queries × modules, from `has_it`, which is queries × these `genes` and holds 0 or 1."""
        is_fitted = genes < self.weights.shape[0]
        members = binary(self.weights[genes[is_fitted]])
        members_with_it = (has_it[:, is_fitted] @ members).toarray()
        shares = members_with_it / np.maximum(entries_per_column(members), 1)
        return np.asarray(shares - has_it.mean(axis=1)[:, None], np.float32)

    def closeness(self, genes: Array) -> Array:
        """Genes × modules: a fitted gene's weight as a member; else its cosine to the members."""
        is_fitted = genes < self.weights.shape[0]
        closeness = np.zeros((len(genes), self.weights.shape[1]), np.float32)
        closeness[is_fitted] = self.weights[genes[is_fitted]].toarray()
        if not is_fitted.all():
            rows = self.model.similarity.other_sources[genes[~is_fitted]]
            closeness[~is_fitted] = rows @ self._centroids
        return closeness

    @cached_property
    def _centroids(self) -> Array:
        """The terms of the sources beyond the primary × modules. A gene counts in its strongest."""
        weights = self.weights.toarray()
        genes = np.arange(len(weights))
        is_strongest = incidence(genes, weights.argmax(axis=1), weights.shape)
        at_home = Sparse(self.weights.multiply(is_strongest).T)
        centroids = unit_rows(at_home @ self.model.similarity.other_sources[genes])
        return np.asarray(centroids.T.toarray(order="C"))
