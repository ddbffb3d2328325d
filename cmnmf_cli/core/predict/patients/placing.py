"""Placing new profiles among the modules of a finished fit."""

import numpy as np

from cmnmf_cli.core.data.arrays import (
    Array,
    Labels,
    Sparse,
    binary,
    entries_per_row,
    incidence,
    row_blocks,
    scale_columns,
    unit_rows,
)
from cmnmf_cli.core.data.idf import idf
from cmnmf_cli.core.data.ontology import Ontology
from cmnmf_cli.core.data.threads import each
from cmnmf_cli.core.modules.membership import centroids
from cmnmf_cli.core.predict.model import Model

# The share of a profile's weight that comes from one gene. A centroid blurs the diseases of its
# module, above all where the module rests on other sources than the profile has.
GENE_SHARE = 0.2
# The power of a centroid's entries in a combined run. Both were chosen by `placing.py cases`.
COMBINED_POWER = 0.5


def terms_in(ontology: Ontology, terms: Labels) -> Sparse:
    """The ontology's terms × these, which may be of an earlier release and since retired."""
    rows, columns = [], []
    for column, term in enumerate(terms.ids):
        for current in ontology.find_all(term):
            if current >= 0:
                rows.append(current)
                columns.append(column)
    return incidence(rows, columns, (len(ontology.terms), len(terms)))


def as_fitted(profiles: Sparse, ontology: Ontology, model: Model, source: int) -> Sparse:
    """Profiles (× the ontology's terms) as weighted rows over a source's columns of [A1 A2].

    A parent column gets every term at or below it. A child column gets its own term, and those
    below it that the fit never saw and that no parent column stands in for.
    """
    columns = model.columns(source)
    is_parent = columns < len(model.parents)
    to_columns = terms_in(ontology, model.terms.take(columns))
    to_parents = scale_columns(to_columns, is_parent)
    to_children = scale_columns(to_columns, ~is_parent)

    unseen_terms = scale_columns(profiles, entries_per_row(to_columns) == 0)
    up_to_non_parents = scale_columns(ontology.lineage, entries_per_row(to_parents) == 0)
    in_parents = profiles @ ontology.lineage @ to_parents
    in_children = (profiles + unseen_terms @ up_to_non_parents) @ to_children
    return scale_columns(binary(in_parents + in_children), term_weights(model)[columns])


def term_weights(model: Model) -> Array:
    """The weight of each column of [A1 A2] in the fit.

    Release 0.1.0 kept none. Its columns are each of one value, unless tfidf scaled the rows.
    """
    if model.term_weights is not None:
        return model.term_weights
    A = model.A
    highest = A.max(axis=0).toarray().ravel()
    if np.allclose(A.data, highest[A.indices]):
        return np.asarray(highest)
    return idf(A, genes=A.shape[0])


class Placer:
    """Compares profiles with the modules on one source's columns: on what a profile can have."""

    def __init__(self, model: Model, source: int, components: Array, weights: Sparse) -> None:
        """`components` are the modules' columns of G. `weights` is genes × modules, of members."""
        A = model.A[:, model.columns(source)] if model.sources else model.A
        self._gene_rows = unit_rows(A)
        in_a_module = entries_per_row(weights) > 0
        self._home_module = np.where(in_a_module, weights.toarray().argmax(axis=1), -1)
        if model.sources:  # G rests on the other sources too, and misleads on this one alone
            is_at_home = self._home_module[:, None] == np.arange(len(components))
            self._centroids = centroids(is_at_home.astype(np.float32), A, COMBINED_POWER)
        else:
            self._centroids = centroids(model.factors.G[:, components], A, model.centroid_power)

    def nearest(self, rows: Sparse, top: int) -> tuple[Array, Array]:
        """The nearest modules of each row, best first, and their weights (both rows × top)."""
        profiles, modules = unit_rows(rows), range(self._centroids.shape[1])
        to_centroids = profiles @ self._centroids
        to_genes = np.column_stack(each(lambda m: self._closest_gene(profiles, m), modules))
        weights = (1 - GENE_SHARE) * to_centroids + GENE_SHARE * to_genes
        nearest = np.argsort(-weights, axis=1, kind="stable")[:, :top]
        return nearest, np.take_along_axis(weights, nearest, axis=1)

    def _closest_gene(self, profiles: Sparse, module: int) -> Array:
        """Each profile's highest cosine to a gene whose nearest module is this one."""
        genes = np.flatnonzero(self._home_module == module)
        highest = np.zeros(profiles.shape[0], np.float32)
        for block in row_blocks(len(genes), max(profiles.shape)):
            cosines = profiles @ self._gene_rows[genes[block]].T.toarray(order="C")
            highest = np.maximum(highest, cosines.max(axis=1))
        return highest
