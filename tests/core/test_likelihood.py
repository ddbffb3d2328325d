"""The score of `prioritize`, against a transcription with sets, loops and exact solutions."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from cmnmf_cli.core.data.annotations import Annotations
from cmnmf_cli.core.data.arrays import Labels, binary, incidence
from cmnmf_cli.core.data.ontology import Ontology
from cmnmf_cli.core.data.sources import Sources
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.predict.module_choice import ModuleChoice
from cmnmf_cli.core.predict.patients import gene_profiles, likelihood
from cmnmf_cli.core.predict.patients.gene_profiles import GeneProfiles
from cmnmf_cli.core.predict.patients.likelihood import (
    IMPLIED,
    MATCHED,
    UNMATCHED,
    Likelihood,
    query_of,
)
from cmnmf_cli.core.predict.patients.reasons import NONE, Reasoner
from cmnmf_cli.core.predict.patients.shortlists import genes_with_every_term, shortlists
from cmnmf_cli.core.predict.similarity import source_rows
from cmnmf_cli.core.solvers.problem import Factors

KNOWN, GENES, TERMS, MODULES = 90, 120, 80, 6


def labels(prefix, count):
    return Labels.unnamed(f"{prefix}{number}" for number in range(count))


class World:
    """A random ontology, whose last terms no gene has; two sources; a made-up fit; profiles."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.parents = {0: set()}
        for term in range(1, TERMS):
            self.parents[term] = set(rng.integers(term, size=rng.integers(1, 3)).tolist())
        self.lineages = [self.with_ancestors([term]) for term in range(TERMS)]
        edges = [(term, parent) for term, above in self.parents.items() for parent in above]
        parents = incidence(*zip(*edges, strict=True), (TERMS, TERMS))
        self.ontology = Ontology(labels("T", TERMS), parents)

        direct = np.zeros((GENES, TERMS), np.float32)
        for gene in range(KNOWN):
            terms = rng.integers(1, TERMS - 5, size=rng.integers(1, 9))
            direct[gene, terms] = rng.choice([0.15, 0.5, 0.9], len(terms))
        self.direct = direct
        # The findings number their terms in another order than the ontology.
        # They keep one that no gene has, as the matrices of release 0.1.0 may.
        had = self.with_ancestors([*np.flatnonzero(direct.any(axis=0)), TERMS - 1])
        had = sorted(had, reverse=True)
        terms, kept = self.ontology.terms.take(had), sparse.csr_array(direct[:, had])
        primary = Annotations("a", "annotations", terms, parents[had][:, had], kept)
        other_terms = np.float32(0.5) * binary(rng.random((GENES, 30)) < 0.15)
        other = Annotations(
            "b", "annotations", labels("U", 30), incidence([], [], (30, 30)), other_terms
        )

        A = binary(sparse.hstack([kept, other_terms]))[:KNOWN]
        G = rng.random((KNOWN, MODULES), np.float32) ** 6
        columns = np.repeat([0, 1], [len(had), 30])
        self.model = Model(
            Factors(G, G[:0].T, G[:0].T),
            A,
            labels("known", KNOWN),
            terms,
            other.terms,
            labels("M", MODULES).ids,
            others=labels("novel", GENES - KNOWN),
            sources=Sources(("a", "b"), ("annotations",) * 2, columns, columns * 0 - 1, KNOWN),
            stored=(primary, other),
        )
        self.profiles = [set(rng.integers(TERMS, size=size).tolist()) for size in (1, 2, 4, 7, 40)]
        self.profiles.append({TERMS - 1, TERMS - 2})

    def with_ancestors(self, terms):
        found = set(map(int, terms))
        return found.union(*(self.with_ancestors(self.parents[term]) for term in found))

    def likelihood(self, profiles):
        pairs = [(row, term) for row, terms in enumerate(profiles) for term in terms]
        present = incidence(*zip(*pairs, strict=True), (len(profiles), TERMS))
        query = query_of(present, self.ontology, self.model.annotations[0])
        return Likelihood(GeneProfiles(self.model, 0), query)

    def at_or_below(self, term):
        return [other for other in range(TERMS) if term in self.lineages[other]]

    def frequencies(self, term):
        """For each known gene, the highest at or below the term."""
        return self.direct[:KNOWN, self.at_or_below(term)].max(axis=1).astype(float)

    def predicted(self, term, novel):
        has_term = (self.frequencies(term) > 0).astype(float)
        rate = has_term.mean()
        if novel:
            rows = source_rows(self.model.annotations[1]).toarray().astype(float)
            kernel, taught = rows @ rows[:KNOWN].T, has_term / np.sqrt(self.sizes())
            taught *= rate / taught.mean()
            weights = np.linalg.solve(kernel[:KNOWN] + 10 * np.eye(KNOWN), taught - rate)
            return np.clip(rate + kernel[KNOWN:] @ weights, 0, 1)
        rows = np.array([row / np.linalg.norm(row) for row in self.model.affinity], float)
        weights = np.linalg.solve(rows.T @ rows + 5 * np.eye(MODULES), rows.T @ (has_term - rate))
        return np.clip(rate + rows @ weights, 0, 1)

    def sizes(self):
        counts = np.count_nonzero(self.direct[:KNOWN], axis=1)
        return counts / np.median(counts)

    def rate(self, term):
        return np.mean(self.frequencies(term) > 0)

    def match(self, term, novel):
        rate, chance = self.rate(term), self.predicted(term, novel)
        if not novel:
            chance = (chance + np.sqrt(self.frequencies(term) / 0.5)) / 2 / self.sizes() ** 0.15
        return np.log((chance + rate / 2 + 0.002) / (1.5 * rate + 0.002))

    def emphasis(self, term):
        counts = np.sqrt(self.direct[:KNOWN].astype(float))
        share = counts[:, self.at_or_below(term)].sum(axis=1) / counts.sum(axis=1)
        return np.log((share + share.mean() + 0.002) / (2 * share.mean() + 0.002))

    def naive_scores(self, profile, novel):
        held = [term for term in self.with_ancestors(profile) if self.rate(term)]
        specific = set(held).difference(*(self.parents[term] for term in held))
        if novel:
            return len(specific) * np.mean([self.match(term, novel) for term in held], axis=0)
        parent_rates = [min(map(self.rate, self.parents[term]), default=1) for term in held]
        weights = np.sqrt(np.log(np.divide(parent_rates, list(map(self.rate, held)))))
        weights *= len(specific) / (weights.sum() or 1)
        match = sum(self.match(term, novel) for term in specific)
        return match + 0.75 * weights @ list(map(self.emphasis, held))


@pytest.fixture(scope="module", params=[0, 1])
def world(request):
    return World(request.param)


def ratios_of(world, profiles, novel):
    of_terms = world.likelihood(profiles)
    return of_terms.of_novel_genes(np.arange(KNOWN, GENES)) if novel else of_terms.of_known_genes()


@pytest.mark.parametrize("novel", [False, True])
def test_the_score_is_the_documented_formula(world, novel, monkeypatch):
    monkeypatch.setattr(gene_profiles, "STEPS", 8)
    monkeypatch.setattr(likelihood, "TERMS_AT_ONCE", 7)
    expected = [world.naive_scores(profile, novel) for profile in world.profiles]
    scores = ratios_of(world, world.profiles, novel).scores(slice(None))
    assert scores == pytest.approx(np.array(expected), abs=2e-3)


def test_the_default_steps_come_near_the_exact_regression(world):
    scores = ratios_of(world, world.profiles[3:4], novel=True).scores(slice(None))[0]
    assert np.corrcoef(scores, world.naive_scores(world.profiles[3], novel=True))[0, 1] > 0.98


@pytest.mark.parametrize("novel", [False, True])
def test_a_term_is_matched_if_annotated_and_implied_if_its_odds_are_doubled(
    world, novel, monkeypatch
):
    monkeypatch.setattr(gene_profiles, "STEPS", 8)
    monkeypatch.setattr(likelihood, "IMPLIED_ODDS", 1.2)  # as random genes predict little
    row_of_term = world.likelihood(world.profiles).query.row_of_term
    status = ratios_of(world, world.profiles, novel).status
    assert {IMPLIED, UNMATCHED} <= set(status.ravel())
    for term in np.flatnonzero(row_of_term >= 0)[1:]:
        has_term, chance = world.frequencies(term) > 0, world.predicted(term, novel)
        rate = has_term.mean()
        is_implied = (chance * (1 - rate) > 1.2 * rate * (1 - chance)) & (chance > 0.02)
        expected = np.where(is_implied, IMPLIED, UNMATCHED)
        if not novel:
            expected[has_term] = MATCHED
        assert status[row_of_term[term]].tolist() == expected.tolist()


@pytest.mark.parametrize("novel", [False, True])
def test_a_score_does_not_depend_on_the_other_profiles(world, novel):
    together = ratios_of(world, world.profiles, novel).scores(slice(2, 3))
    alone = ratios_of(world, world.profiles[2:3], novel).scores(slice(None))
    assert together == pytest.approx(alone, abs=1e-4)


def test_a_novel_genes_score_does_not_depend_on_the_other_candidates(world):
    some = np.array([KNOWN + 3, KNOWN + 20])
    of_some = world.likelihood(world.profiles).of_novel_genes(some).scores(slice(None))
    of_all = ratios_of(world, world.profiles, novel=True).scores(slice(None))
    assert of_some == pytest.approx(of_all[:, some - KNOWN], abs=1e-4)


@pytest.mark.parametrize("novel", [False, True])
def test_no_term_counts_against_a_gene_by_more_than_log_3(world, novel):
    parts = ratios_of(world, world.profiles, novel).parts
    assert -math.log(3) <= min(part.logs.min() for part in parts) < 0


def test_shortlists_are_the_best_candidates_and_ties_go_to_the_earlier_gene(world):
    ratios = ratios_of(world, world.profiles, novel=False)
    ratios = replace(ratios, parts=[replace(ratios.parts[0], logs=ratios.parts[0].logs.round())])
    among = [np.arange(start, KNOWN, 3)[: 8 * start] for start in range(len(world.profiles))]
    listed = shortlists(ratios, among, 10)
    for profile, scores in enumerate(ratios.scores(slice(None))):
        expected = sorted(among[profile], key=lambda gene: -scores[gene])[:10]
        rows = listed.profile == profile
        assert listed.column[rows].tolist() == expected
        assert listed.rank[rows].tolist() == list(range(1, len(expected) + 1))
        assert listed.score[rows].tolist() == scores[expected].tolist()


def test_the_genes_with_every_term_are_counted(world):
    profiles = [{1}, {2, 3}, {0, 5}, {4, 7, 9}]
    expected = [
        sum(terms <= world.with_ancestors(np.flatnonzero(row)) for row in world.direct[:KNOWN])
        for terms in profiles
    ]
    assert genes_with_every_term(world.likelihood(profiles)).tolist() == expected


def test_of_a_genes_modules_the_one_that_fits_the_profile_is_named(world):
    """Gene 0 is in two modules, each with the genes of one rare term. Gene 1 is in none."""
    terms = [term for term in range(TERMS) if 3 <= world.rate(term) * KNOWN <= 8][-2:]
    members = np.column_stack([world.frequencies(term) > 0 for term in terms]).astype(np.float32)
    members[:2] = [[1.01, 1], [0, 0]]
    of_terms = world.likelihood([{term} for term in terms])
    ratios = of_terms.of_known_genes()
    listed = shortlists(ratios, [np.array([0, 1])] * 2, 2)
    reasoner = Reasoner(
        of_terms, ratios, ModuleChoice(of_terms.profiles.model, sparse.csr_array(members))
    )
    modules = reasoner.modules(listed)
    assert modules[listed.column == 0].tolist() == [0, 1]
    assert modules[listed.column == 1].tolist() == [NONE, NONE]
