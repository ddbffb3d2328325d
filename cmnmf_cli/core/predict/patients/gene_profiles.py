"""What each gene is annotated with in one source, and what it probably lacks.

Here a gene is *known* if that source annotates it, and *novel* if not. Arrays are terms × genes,
and only the rows of the terms that are asked for are computed.
"""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.annotations import Annotations
from cmnmf_cli.core.data.arrays import Array, Sparse, entries_per_row, row_lengths
from cmnmf_cli.core.data.frequencies import inherited
from cmnmf_cli.core.data.sources import PRIMARY
from cmnmf_cli.core.data.threads import each
from cmnmf_cli.core.modules.membership import centroids
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.predict.ridge import TINY, Ridge
from cmnmf_cli.core.predict.similarity import source_rows

# The part `settings` of benchmarks/patients.py varies each of these numbers.
MODULE_PENALTY = 5.0
NOVEL_PENALTY = 10.0
# Steps of conjugate gradients. More come nearer to the exact regression, and rank no better.
STEPS = 1
# A known gene's term teaches the less, the more terms that gene has: by this power of their number.
# Else the neighbours of genes with many diseases would be predicted to have everything.
TEACHING_POWER = 0.5


class GeneProfiles:
    """The known and the novel genes of one source.

    `known` and `novel` are positions among all genes of the model.
    """

    def __init__(self, model: Model, source: int) -> None:
        self.model, self.source, self.annotations = model, source, model.annotations[source]
        is_known = self.annotations.has_gene
        if source == PRIMARY:
            is_known = np.arange(len(model.all_genes)) < model.primary_genes
        self.known, self.novel = np.flatnonzero(is_known), np.flatnonzero(~is_known)

    def annotated(self, terms: Array) -> Sparse:
        """Terms × known genes: the highest frequency class at or below the term, or 0."""
        held = inherited(self.annotations.direct[self.known], self.annotations.lineage[:, terms])
        return held.T.tocsr()

    @cached_property
    def sizes(self) -> Array:
        """Each known gene's number of direct annotations (at least 1), over the median."""
        counts = np.maximum(entries_per_row(self.annotations.direct)[self.known], 1)
        return np.asarray(counts / np.median(counts), np.float32)

    @cached_property
    def by_modules(self) -> "ModuleRegression":
        if self.source == PRIMARY:
            return ModuleRegression(self.model.affinity[self.known])
        # Some genes of another source were not fitted, and are compared on that source alone.
        G, rows = self.model.factors.G, source_rows(self.annotations)
        return ModuleRegression(rows[self.known] @ centroids(G, rows[: len(G)]))

    def by_other_sources(self, novel: Array) -> "SourceRegression":
        """The regression that predicts these novel genes."""
        if self.source == PRIMARY:
            evidence, name = self.model.similarity.other_sources, "kernel_of_other_sources"
        else:
            others = [found for found in self.model.annotations if found is not self.annotations]
            evidence, name = _side_by_side(others), f"kernel_without_source_{self.source}"
        rows = evidence[np.concatenate([self.known, novel])]
        keep = partial(self.model.derive, name, len(self.known))
        return SourceRegression(Ridge(rows, len(self.known), NOVEL_PENALTY, keep=keep), self.sizes)


class ModuleRegression:
    """Ridge regression of a term on the known genes' affinities to the modules."""

    def __init__(self, affinity: Array) -> None:
        """`affinity` is known genes × modules."""
        self._rows = (affinity / row_lengths(affinity)[:, None]).astype(np.float32)
        gram = (self._rows.T @ self._rows).astype(np.float64)
        self._inverse = np.linalg.inv(gram + MODULE_PENALTY * np.eye(len(gram)))
        self._column_sums = self._rows.sum(axis=0, dtype=np.float64)

    def chances(self, has_term: Sparse, rates: Array) -> Array:
        """Terms × known genes, from 0/1 of that shape and each term's mean (terms × 1)."""
        centred_sums = has_term @ self._rows - rates * self._column_sums
        coefficients = (centred_sums @ self._inverse).astype(np.float32)
        return _as_chances(coefficients @ self._rows.T, rates)


class SourceRegression:
    """Kernel ridge regression of a term on what the other sources say of the known genes."""

    def __init__(self, ridge: Ridge, sizes: Array) -> None:
        self._ridge, self._gene_weights = ridge, sizes**-TEACHING_POWER

    def chances(self, has_term: Sparse, rates: Array) -> Array:
        """Terms × novel genes, from 0/1 (terms × known genes) and each term's mean (terms × 1)."""
        weighted = has_term.T.toarray(order="C") * self._gene_weights[:, None]
        means = np.maximum(weighted.mean(axis=0), TINY)
        labels = weighted * (rates.T / means) - rates.T  # so that the rates stay the means
        return _as_chances(np.ascontiguousarray(self._ridge.predict(labels, STEPS).T), rates)


def _side_by_side(sources: Sequence[Annotations]) -> Sparse:
    return sparse.hstack(each(source_rows, sources), format="csr")


def _as_chances(above_rates: Array, rates: Array) -> Array:
    """In place, as the array is large."""
    above_rates += rates
    return np.clip(above_rates, 0, 1, out=above_rates)
