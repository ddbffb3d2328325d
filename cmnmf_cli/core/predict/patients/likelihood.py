"""How well each gene explains a profile: sums of log ratios, of the gene over an average gene.

A known gene's score has two parts. The *match* asks, of each of the profile's terms, how likely a
patient of the gene is to have it. The *emphasis* asks, of those terms and all their ancestors, what
share of the gene's annotations lies there; so near misses count, and so does what a gene is mostly
about. A novel gene has no annotations, and only its predicted match of all those terms counts.

The part `settings` of benchmarks/patients.py varies the numbers that enter the score.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cmnmf_cli.core.data.annotations import Annotations
from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    binary,
    entries_per_column,
    entries_per_row,
    row_entries,
    scale_columns,
    scale_rows,
)
from cmnmf_cli.core.data.frequencies import FREQUENT
from cmnmf_cli.core.data.ontology import Ontology
from cmnmf_cli.core.data.threads import each
from cmnmf_cli.core.predict.patients.gene_profiles import GeneProfiles

# The share of a known gene's chance that comes from the modules; the rest is its annotations.
MODULE_SHARE = 0.5
# An annotation counts by this power of its frequency, since the frequencies are rough.
FREQUENCY_POWER = 0.5
# A patient shows few of a gene's terms, and the fewer the more it has. Without this power of their
# number, genes with many diseases would fit everyone.
SIZE_POWER = 0.15
# Any patient may have a term for another reason: at this share of its rate among genes, plus a
# constant. So no term's match is below -log 3, and a few unrelated ones cannot sink a gene.
UNRELATED_SHARE, UNRELATED_CHANCE = 0.5, 0.002
# The weight of the emphasis, where the match has 1; and its share for unrelated terms.
EMPHASIS_WEIGHT, UNRELATED_EMPHASIS = 0.75, 1.0
# In the emphasis, a term counts by this power of what it adds to its parents.
GAIN_POWER = 0.5
# A term is implied if its predicted odds are so many times those of an average gene, and the chance
# is worth a mention. Neither enters the score.
IMPLIED_ODDS, LEAST_IMPLIED_CHANCE = 2.0, 0.02
# Terms that are computed together: enough for fast products, and few enough for the cache.
TERMS_AT_ONCE = 64
# For each term and gene: four for each part of the score, and one for the status.
BYTES_PER_KNOWN_CELL, BYTES_PER_NOVEL_CELL = 9, 5
UNMATCHED, IMPLIED, MATCHED = 0, 1, 2


@dataclass(frozen=True)
class Query:
    """Profiles over the `terms` that any of them has, which are positions in the annotations.

    `held` (profiles × terms) has each profile's terms and their ancestors, and `specific` only
    those with none below them. `parents` is terms × terms. `lineage` (the ontology's terms × terms)
    has a 1 for each term and its ancestors, and `row_of_term` each term of the ontology among
    `terms`, or -1.
    """

    terms: Array
    held: Sparse
    specific: Sparse
    parents: Sparse
    lineage: Sparse
    row_of_term: Array

    def scaled(self, weights: Sparse) -> Sparse:
        """Weights (profiles × terms) that add up to each profile's number of specific terms."""
        totals = weights.sum(axis=1)
        return scale_rows(weights, entries_per_row(self.specific) / np.where(totals, totals, 1))


def query_of(present: Sparse, ontology: Ontology, annotations: Annotations) -> Query:
    """From profiles × the ontology's terms. One that no gene has counts through its ancestors."""
    reached = np.unique((present @ ontology.lineage).indices)
    in_annotations = annotations.terms.positions(ontology.terms.take(reached).ids)
    has_genes = entries_per_column(annotations.direct) @ annotations.lineage > 0
    is_used = (in_annotations >= 0) & has_genes[in_annotations]
    used, terms = reached[is_used], in_annotations[is_used]

    lineage, parents = ontology.lineage[:, used], annotations.parents[terms][:, terms]
    held = binary(present @ lineage)
    specific = binary(held - binary(held @ parents) > 0)
    row_of_term = np.full(len(ontology.terms), -1)
    row_of_term[used] = np.arange(len(used))
    return Query(terms, held, specific, parents, lineage, row_of_term)


@dataclass(frozen=True)
class Part:
    """One summand. Of a score: `weights` (profiles × terms) times `logs` (terms × genes)."""

    weights: Sparse
    logs: Array


@dataclass(frozen=True)
class Ratios:
    """Log ratios of having a term.

    For a query's terms and some `genes`, which are positions among all genes.

    `status` (terms × genes) is MATCHED, IMPLIED or UNMATCHED.
    """

    genes: Array
    parts: tuple[Part, ...]
    status: Array

    def scores(self, profiles: slice) -> Array:
        """These profiles × genes."""
        total, *rest = (part.weights[profiles] @ part.logs for part in self.parts)
        for scores in rest:
            total += scores
        return np.asarray(total)


class Likelihood:
    """How likely each gene makes the terms of a query.

    `has_term` is a query's terms × known genes, and `rates` (terms × 1) has its means.
    """

    def __init__(self, profiles: GeneProfiles, query: Query) -> None:
        self.profiles, self.query = profiles, query
        self._frequencies = profiles.annotated(query.terms)
        self.has_term = binary(self._frequencies)
        gene_counts = entries_per_row(self.has_term)[:, None]
        self.rates = (gene_counts / len(profiles.known)).astype(np.float32)

    @cached_property
    def weights_by_gain(self) -> Sparse:
        """Profiles × terms. A gain is the log of how much rarer a term is than any parent."""
        rates, query = self.rates[:, 0], self.query
        child, parent, _ = row_entries(query.parents, np.arange(len(rates)))
        parent_rates = np.ones_like(rates)
        np.minimum.at(parent_rates, child, rates[parent])
        gains = np.log(parent_rates / rates).clip(0)
        return query.scaled(scale_columns(query.held, gains**GAIN_POWER))

    def of_known_genes(self) -> Ratios:
        genes, regression = self.profiles.known, self.profiles.by_modules
        size_factors = self.profiles.sizes**-SIZE_POWER
        counted = by_frequency(self._frequencies)
        shares = self._shares_of_annotations()
        shape = len(self.rates), len(genes)
        match, emphasis = np.empty(shape, np.float32), np.empty(shape, np.float32)
        status = np.empty(shape, np.uint8)

        def fill(terms: slice) -> None:
            rates, annotated = self.rates[terms], counted[terms].toarray()
            predicted = regression.chances(self.has_term[terms], rates)
            status[terms] = np.where(annotated > 0, np.uint8(MATCHED), _implied(predicted, rates))
            chances = (MODULE_SHARE * predicted + (1 - MODULE_SHARE) * annotated) * size_factors
            match[terms] = _log_ratios(chances, rates, UNRELATED_SHARE)
            of_genes = shares[terms].toarray()
            emphasis[terms] = _log_ratios(
                of_genes, of_genes.mean(axis=1, keepdims=True), UNRELATED_EMPHASIS
            )

        self._for_all_terms(fill)
        weights = np.float32(EMPHASIS_WEIGHT) * self.weights_by_gain
        return Ratios(genes, (Part(self.query.specific, match), Part(weights, emphasis)), status)

    def of_novel_genes(self, genes: Array) -> Ratios:
        """`genes` are some of the novel ones."""
        regression = self.profiles.by_other_sources(genes)
        shape = len(self.rates), len(genes)
        match, status = np.empty(shape, np.float32), np.empty(shape, np.uint8)

        def fill(terms: slice) -> None:
            rates = self.rates[terms]
            predicted = regression.chances(self.has_term[terms], rates)
            status[terms] = _implied(predicted, rates)
            match[terms] = _log_ratios(predicted, rates, UNRELATED_SHARE)

        self._for_all_terms(fill)
        # Broad terms count in full here, since they are the ones that can be predicted.
        return Ratios(genes, (Part(self.query.scaled(self.query.held), match),), status)

    def _shares_of_annotations(self) -> Sparse:
        """Terms × known genes: the share of the gene's annotations at or below the term."""
        annotations = self.profiles.annotations
        counted = by_frequency(annotations.direct[self.profiles.known])
        totals = counted.sum(axis=1)
        shares = scale_rows(counted, 1 / np.where(totals, totals, 1))
        return (shares @ annotations.lineage[:, self.query.terms]).T.tocsr()

    def _for_all_terms(self, work: Callable[[slice], None]) -> None:
        count = len(self.rates)
        firsts = range(0, count, TERMS_AT_ONCE)
        each(work, [slice(first, min(first + TERMS_AT_ONCE, count)) for first in firsts])


def by_frequency(classes: Sparse) -> Sparse:
    """What annotations of these frequency classes count for; 1 for an unknown frequency."""
    return (classes / np.float32(FREQUENT)).power(FREQUENCY_POWER)


def _log_ratios(values: Array, means: Array, unrelated_share: float) -> Array:
    """Of terms × genes over each term's mean (terms × 1). It overwrites `values`."""
    unrelated = unrelated_share * means + UNRELATED_CHANCE
    values += unrelated
    values /= means + unrelated
    return np.asarray(np.log(values, out=values))


def _implied(predicted: Array, rates: Array) -> Array:
    """IMPLIED or UNMATCHED for each of terms × genes. `rates` is terms × 1."""
    at_raised_odds = IMPLIED_ODDS * rates / (IMPLIED_ODDS * rates + 1 - rates)
    is_implied = predicted > np.maximum(at_raised_odds, LEAST_IMPLIED_CHANCE)
    return np.asarray(is_implied * np.uint8(IMPLIED))
