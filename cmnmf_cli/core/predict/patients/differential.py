"""How well each disease explains a profile, and what that makes of its genes.

A gene's diseases are often unlike one another. Pooled, they fit a patient who has a sign of each,
so every disease gets the match and the emphasis of `likelihood` on its own annotations. A
disease with many terms is one that is often seen, so unlike a gene it gains by their number.
"""

import numpy as np

from cmnmf_cli.core.data.arrays import (
    Array,
    Labels,
    Sparse,
    binary,
    entries_per_row,
    incidence,
    row_entries,
    scale_rows,
)
from cmnmf_cli.core.data.diseases import Diseases
from cmnmf_cli.core.data.frequencies import highest, inherited
from cmnmf_cli.core.modules.diseases import words_of
from cmnmf_cli.core.predict.patients import likelihood as settings
from cmnmf_cli.core.predict.patients.likelihood import Likelihood, Ratios, by_frequency

# The part `settings` of benchmarks/diagnoses.py varies these numbers.
# The share of a gene's score that comes from its best disease, and the reverse.
DISEASE_IN_GENE, GENE_IN_DISEASE = 0.5, 0.4
# A gene of many diseases is more often the cause, and so is a disease of many terms. These times
# the log of the number are added.
WEIGHT_OF_MANY_DISEASES, WEIGHT_OF_MANY_TERMS = 0.3, 0.3
NONE = -1


class Catalogue:
    """The diseases of some genes, with the entries that two catalogues have for one as one.

    `direct` is diseases × terms, and `of_genes` those genes × diseases.
    """

    def __init__(self, diseases: Diseases, genes: Array, all_genes: int) -> None:
        entry = _same_disease(diseases)
        has_terms = entries_per_row(diseases.direct) > 0
        used, disease = np.unique(entry[diseases.disease[has_terms]], return_inverse=True)
        pairs = np.flatnonzero(has_terms)
        self.labels: Labels = diseases.labels.take(used)
        self.direct = highest(
            incidence(disease, pairs, (len(used), len(has_terms))), diseases.direct
        )
        self.of_genes = incidence(diseases.gene[pairs], disease, (all_genes, len(used)))[genes]


def _same_disease(diseases: Diseases) -> Array:
    """For each entry, the first in the order of the ids that has its name and one of its genes.

    OMIM's entry so stands for Orphanet's. Two entries of one catalogue stay two.
    """
    ids, names = diseases.labels.ids, diseases.labels.names
    entry = np.arange(len(ids))
    first_of: dict[tuple[int, frozenset[str]], int] = {}
    pairs = zip(diseases.gene.tolist(), diseases.disease.tolist(), strict=True)
    for gene, disease in sorted(pairs, key=lambda pair: ids[pair[1]]):
        if words := words_of(names[disease]):
            first = first_of.setdefault((gene, words), disease)
            if ids[first].partition(":")[0] != ids[disease].partition(":")[0]:
                entry[disease] = entry[first]
    return entry


class Differential:
    """Scores of the known genes and of their diseases, for the profiles of a likelihood.

    `pooled` are the known genes' ratios, with all of a gene's diseases taken together.
    """

    def __init__(self, likelihood: Likelihood, pooled: Ratios, catalogue: Catalogue) -> None:
        self.query, self.pooled, self.catalogue = likelihood.query, pooled, catalogue
        lineage = likelihood.profiles.annotations.lineage[:, self.query.terms]
        frequencies = by_frequency(inherited(catalogue.direct, lineage)).T.tocsr()
        self.has_term = binary(frequencies)  # terms × diseases

        counted = by_frequency(catalogue.direct)
        shares = (scale_rows(counted, 1 / counted.sum(axis=1)) @ lineage).T.tocsr()
        emphasis = np.float32(settings.EMPHASIS_WEIGHT) * likelihood.weights_by_gain
        term_counts = entries_per_row(catalogue.direct)
        self._log_sizes = np.log(term_counts / np.median(term_counts)).astype(np.float32)
        self._parts = [
            (
                self.query.specific,
                *_log_ratios(frequencies, likelihood.rates[:, 0], settings.UNRELATED_SHARE),
            ),
            (emphasis, *_log_ratios(shares, shares.mean(axis=1), settings.UNRELATED_EMPHASIS)),
        ]

    def of_diseases_alone(self, profiles: slice) -> Array:
        """These profiles × diseases."""
        scores = WEIGHT_OF_MANY_TERMS * self._log_sizes
        for weights, lacking, gains in self._parts:
            scores = scores + (weights[profiles] @ gains).toarray()
            scores += (weights[profiles] @ lacking)[:, None]
        return np.asarray(scores)

    def of_genes(self, profiles: slice) -> tuple[Array, Array]:
        """These profiles × genes: the scores. And these profiles × diseases: theirs alone."""
        scores, alone = self.pooled.scores(profiles), self.of_diseases_alone(profiles)
        counts = entries_per_row(self.catalogue.of_genes)
        with_disease = np.flatnonzero(counts)
        best = _highest_of_each(
            self.catalogue.of_genes[with_disease], np.ascontiguousarray(alone.T)
        )
        by_gene = np.ascontiguousarray(scores.T)
        by_gene[with_disease] += DISEASE_IN_GENE * (best - by_gene[with_disease])
        by_gene += WEIGHT_OF_MANY_DISEASES * np.log(np.maximum(counts, 1, dtype="f4"))[:, None]
        return np.ascontiguousarray(by_gene.T), alone

    def best_diseases(self, genes: Array, alone: Array) -> Array:
        """For some genes the best disease of each, or NONE, given one profile's scores of those."""
        gene, disease, _ = row_entries(self.catalogue.of_genes, genes)
        best = best_of_each(gene, alone[disease])
        found = np.full(len(genes), NONE)
        found[gene[best]] = disease[best]
        return found

    def of_diseases(
        self, genes: Array, of_genes: Array, alone: Array
    ) -> tuple[Array, Array, Array]:
        """For one profile: the diseases of some genes, the best such gene of each, and the scores.

        `of_genes` are all genes' pooled scores.
        """
        place, disease, _ = row_entries(self.catalogue.of_genes, genes)
        best = best_of_each(disease, of_genes[genes[place]])
        diseases, best_genes = disease[best], genes[place[best]]
        scores = (1 - GENE_IN_DISEASE) * alone[diseases] + GENE_IN_DISEASE * of_genes[best_genes]
        return diseases, best_genes, scores


def differential_of(likelihood: Likelihood, pooled: Ratios) -> Differential | None:
    """None if the source has no disease with a term."""
    profiles = likelihood.profiles
    diseases = profiles.annotations.diseases
    if diseases is None or not diseases.direct.nnz:
        return None
    catalogue = Catalogue(diseases, profiles.known, len(profiles.model.all_genes))
    return Differential(likelihood, pooled, catalogue)


def _log_ratios(values: Sparse, means: Array, unrelated_share: float) -> tuple[Array, Sparse]:
    """As in `likelihood`, for sparse terms × diseases: that of lacking each term, and the gains."""
    unrelated = unrelated_share * means + settings.UNRELATED_CHANCE
    gains = scale_rows(values, 1 / unrelated).log1p()
    return np.log(unrelated / (means + unrelated)).astype(np.float32), gains


def _highest_of_each(of_genes: Sparse, scores: Array) -> Array:
    """Genes × profiles: the highest of each gene's diseases' `scores` (diseases × profiles).

    `of_genes` is genes × diseases, with a disease in every row.
    """
    counts, starts = entries_per_row(of_genes), of_genes.indptr[:-1]
    best = scores[of_genes.indices[starts]]
    for place in range(1, counts.max()):  # each gene's second disease, and so on
        genes = np.flatnonzero(counts > place)
        further = scores[of_genes.indices[starts[genes] + place]]
        best[genes] = np.maximum(best[genes], further)
    return np.asarray(best)


def best_of_each(groups: Array, values: Array) -> Array:
    """The position of each group's highest value; the first of equal ones."""
    order = np.lexsort((-values, groups))
    _, firsts = np.unique(groups[order], return_index=True)
    return np.asarray(order[firsts])
