"""Each step of labels, cores and families, beside a naive transcription on sets and loops."""

import itertools
import math
import random
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import sparse
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import pdist

from cmnmf_cli.core.data.annotations import Annotations
from cmnmf_cli.core.data.arrays import Labels, binary
from cmnmf_cli.core.modules.cores import cores_by_share
from cmnmf_cli.core.modules.labels import Describer
from cmnmf_cli.core.modules.membership import families

GENES, BACKGROUND, TERMS, ORGANS = 70, 60, 45, 4
SEEDS = range(25)


@dataclass
class World:
    """`above` has each term with its ancestors, and `held` each gene's class of each term."""

    above: list
    held: list
    members: list
    core: list
    describer: Describer

    def profile(self):
        return self.describer.profile(np.array(self.members), np.array(self.core))

    def rate(self, term, genes):
        known = [gene for gene in genes if self.held[gene]]
        return max(sum(term in self.held[gene] for gene in known), 0.5) / len(known)

    def share(self, term):
        return sum(term in self.held[gene] for gene in self.members) / len(self.members)

    def surprise(self, term):
        return max(math.log(self.rate(term, self.members) / self.rate(term, range(BACKGROUND))), 0)

    def mean_class(self, term, genes):
        return sum(self.held[gene].get(term, 0) for gene in genes) / len(genes)

    def score(self, term):
        in_core = self.mean_class(term, self.core) / 0.5 + 0.1
        return self.share(term) * self.surprise(term) * in_core

    def related(self, first, second):
        return first in self.above[second] or second in self.above[first]

    def first_unrelated(self, terms, count):
        chosen = []
        for term in terms:
            if not any(self.related(term, other) for other in chosen):
                chosen.append(term)
        return chosen[:count]


def random_world(seed):
    """A tree of terms, and random genes, of which every ninth has no term."""
    rng = random.Random(seed)
    parents, above = np.zeros((TERMS, TERMS)), [{0}]
    for term in range(1, TERMS):
        parent = 0 if term <= ORGANS else rng.randrange(1, term)
        parents[term, parent] = 1
        above.append({term} | above[parent])
    members = rng.sample(range(GENES), 8)
    favourites = rng.sample(range(TERMS), 4)
    direct, held = np.zeros((GENES, TERMS), np.float32), [{} for _ in range(GENES)]
    for gene in (gene for gene in range(GENES) if gene % 9):
        terms = rng.sample(range(1, TERMS), 3)
        if gene in members:
            terms += rng.sample(favourites, seed % 4)
        for term in set(terms):
            direct[gene, term] = rng.choice([0.15, 0.5, 0.9])
            for ancestor in above[term]:
                held[gene][ancestor] = max(held[gene].get(ancestor, 0), float(direct[gene, term]))
    labels = Labels.unnamed(f"T{term}" for term in range(TERMS))
    annotations = Annotations(
        "test", "annotations", labels, binary(parents), sparse.csr_array(direct)
    )
    return World(above, held, members, members[:3], Describer(annotations, BACKGROUND))


@pytest.fixture(scope="module")
def worlds():
    return [random_world(seed) for seed in SEEDS]


def test_the_score_of_a_term(worlds):
    for world in worlds:
        profile = world.profile()
        expected = {term: world.score(term) for term in range(TERMS) if world.share(term)}
        assert dict(zip(profile.terms, profile.score, strict=True)) == pytest.approx(expected)


def test_the_tiers_of_a_label(worlds):
    tiers_used = set()
    for world in worlds:
        allowed = np.arange(TERMS) % 7 > 0
        profile = world.profile()
        tier_of = {}
        for term in range(TERMS):
            if allowed[term] and world.share(term) and world.score(term) > 0:
                of_most = world.share(term) >= 0.5
                is_rare = world.rate(term, range(BACKGROUND)) <= 0.25
                order = [(True, True), (True, False), (False, True), (False, False)]
                tier_of[term] = order.index((of_most, is_rare))
        if 0 in tier_of.values():
            tier_of = {term: tier for term, tier in tier_of.items() if tier < 2}
        ranked = sorted(tier_of, key=lambda term: (tier_of[term], -round(world.score(term), 9)))
        expected = world.first_unrelated(ranked, 3)
        assert profile.terms[world.describer.label(profile, allowed)].tolist() == expected
        tiers_used |= {tier_of[term] for term in expected}
    assert tiers_used >= {0, 1, 2}


def flat_describer(table, background):
    """Genes × terms, of which no term is above another."""
    direct = sparse.csr_array(0.5 * np.array(table, np.float32))
    terms = Labels.unnamed(f"T{term}" for term in range(direct.shape[1]))
    parents = binary(np.zeros((len(terms), len(terms))))
    return Describer(Annotations("test", "annotations", terms, parents, direct), background)


def test_a_term_that_the_background_lacks_counts_as_half_a_genes():
    describer = flat_describer([[1, 0]] * 4 + [[0, 1]], background=4)
    assert describer.profile(np.array([4])).surprise == pytest.approx([math.log(4 / 0.5)])


def test_a_common_term_of_a_minority_is_the_last_that_tells():
    # The second term is in 2 of the 5 members and in 3 of 10 genes. The first says nothing.
    describer = flat_describer([[1, 1]] * 2 + [[1, 0]] * 7 + [[1, 1]], background=10)
    profile = describer.profile(np.arange(5))
    assert describer.label(profile, np.array([True, True])).tolist() == [1]


def test_where_no_term_tells_the_label_has_the_commonest_that_are_allowed():
    describer = flat_describer([[1, 1, 1], [1, 0, 1], [1, 0, 0]], background=3)
    profile = describer.profile(np.arange(3))
    assert describer.label(profile, np.array([False, True, True])).tolist() == [2, 1]


def test_unrelated_terms(worlds):
    for seed, world in enumerate(worlds):
        terms = np.random.default_rng(seed).permutation(TERMS)[:15]
        chosen = terms[world.describer.unrelated(terms, 5)]
        assert chosen.tolist() == world.first_unrelated(terms.tolist(), 5)


def naive_shared(world, gene, count):
    worth = {}
    for term in filter(world.share, range(TERMS)):
        class_among_holders = world.mean_class(term, world.members) / world.share(term)
        worth[term] = world.share(term) * class_among_holders**2 * world.surprise(term)
    scores = {
        term: value * worth[term] for term, value in world.held[gene].items() if term in worth
    }
    least = 0.25 * max(scores.values(), default=0)
    chosen = []
    while len(chosen) < count and max(scores.values(), default=0) > least:
        best = max(sorted(scores), key=lambda term: (round(scores[term], 9), worth[term]))
        chosen.append(best)
        organs = world.above[best] & set(range(1, ORGANS + 1))
        for term in scores:
            if world.related(term, best):
                scores[term] = 0
            elif organs & world.above[term]:
                scores[term] *= 0.7
    return chosen


def test_the_terms_that_a_gene_shares_with_members(worlds):
    for world in worlds:
        describer = world.describer
        found = describer.shared(np.array(world.members), describer.held, np.arange(GENES), 3)
        assert found == [naive_shared(world, gene, 3) for gene in range(GENES)]


def test_cores():
    rng = np.random.default_rng(0)
    weights = rng.random((60, 8)) * (rng.random((60, 8)) < 0.4)
    weights[:, 7] = 0.01 * rng.random(60) * weights.any(axis=1) * weights[:, 0]  # no gene's nearest
    expected = np.zeros(weights.shape)
    for module in range(8):
        nearest = [gene for gene in range(60) if 0 < weights[gene, module] == max(weights[gene])]
        nearest = nearest or [weights[:, module].argmax()]
        best = max(weights[gene, module] for gene in nearest)
        for gene in nearest:
            if weights[gene, module] >= 0.6 * best:
                expected[gene, module] = 1
    assert expected[:, 7].sum() == 1
    assert (cores_by_share(sparse.csr_array(weights)).toarray() == expected).all()


@pytest.mark.parametrize("seed", range(8))
def test_families_are_scipys_average_linkage(seed):
    rng = np.random.default_rng(seed)
    starts, ends = rng.integers(0, 1500, 40), rng.integers(300, 500, 40)
    genes = np.arange(2000)[:, None]
    members = (genes >= starts) & (genes < starts + ends)
    core = members & (genes < starts + rng.integers(1, 5, 40))
    family_of = fcluster(linkage(pdist(members.T, "jaccard"), "average"), 0.6, "distance")
    heads = families(binary(members), binary(core))
    for first, second in itertools.combinations(range(40), 2):
        assert (heads[first] == heads[second]) == (family_of[first] == family_of[second])
    for module in range(40):
        family = [other for other in range(40) if family_of[other] == family_of[module]]
        assert heads[module] == max(family, key=lambda other: core[:, other].sum())
