"""Support, against a naive transcription and on sources with no structure."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from cmnmf_cli.core.data.annotations import Annotations
from cmnmf_cli.core.data.arrays import Labels, binary
from cmnmf_cli.core.data.diseases import Diseases
from cmnmf_cli.core.modules.support import SUPPORT_Z, Likeness
from cmnmf_cli.core.modules.verdicts import Group, Judge

GENES, TERMS = 400, 300
CORE = np.arange(8)


def source(held, name="source", kind="annotations"):
    terms = Labels.unnamed(f"t{term}" for term in range(TERMS))
    return Annotations(name, kind, terms, sparse.csr_array((TERMS, TERMS)), binary(held))


def random_terms(counts, seed=0):
    """Genes × terms, with these numbers of terms. Some terms are far commoner than others."""
    rng = np.random.default_rng(seed)
    chances = 1 / np.arange(5, TERMS + 5)
    held = np.zeros((GENES, TERMS))
    for gene, count in enumerate(counts):
        held[gene, rng.choice(TERMS, count, replace=False, p=chances / chances.sum())] = 1
    return held


def with_shared_terms(seed=0):
    held = random_terms([20] * GENES, seed)
    held[CORE] = random_terms([14] * GENES, seed + 1)[CORE]
    held[CORE, -6:] = 1
    return held


def test_the_score_is_that_of_a_naive_transcription():
    held = with_shared_terms()
    rows = held * np.log((GENES + 1) / (held.sum(axis=0) + 1))
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    root_cosines = np.sqrt(rows @ rows.T)

    def likeness(genes):
        return np.mean([root_cosines[pair] for pair in itertools.combinations(genes, 2)])

    rng = np.random.default_rng(1)
    by_chance = [likeness(rng.choice(GENES, len(CORE), replace=False)) for _ in range(3000)]
    expected = (likeness(CORE) - np.mean(by_chance)) / np.std(by_chance)
    assert expected > SUPPORT_Z
    assert Likeness(source(held), GENES).z_score(CORE) == pytest.approx(expected, rel=0.12)


def test_genes_are_not_alike_for_being_well_studied():
    likeness = Likeness(source(random_terms([80] * 120 + [5] * 280)), GENES)
    scores = [likeness.z_score(core) for core in np.arange(GENES).reshape(-1, 8)]
    assert abs(np.mean(scores[:15])) < 0.6
    assert 0.6 < np.std(scores) < 1.4


def test_a_source_that_knows_two_genes_of_a_core_says_nothing():
    held = with_shared_terms()
    held[CORE[2:]] = 0
    assert np.isnan(Likeness(source(held), GENES).z_score(CORE))


def test_features_and_unrelated_sources_give_no_support():
    annotations = [
        source(with_shared_terms(), "first"),
        source(with_shared_terms(2), "tissues", "features"),
        source(random_terms([20] * GENES, 4), "noise"),
        source(with_shared_terms(6), "domains", "sets"),
    ]
    judge = Judge(annotations, Labels.unnamed(map(str, range(GENES))), ())
    [verdict] = judge.verdicts([Group("M1", CORE, CORE, CORE, stability=0.3)])
    assert verdict.supported_by == ("first", "domains")
    assert verdict.cautions == ("unstable across restarts",)


def test_a_genes_standing_is_high_only_if_it_is_like_the_group():
    askers = np.r_[CORE[-2:], 100:300]
    [standing] = Likeness(source(with_shared_terms()), GENES).standing([CORE[:-2]], [askers])
    assert standing[:2].min() > 0.99
    assert standing[2:].mean() == pytest.approx(0.5, abs=0.06)


def test_a_core_that_only_a_network_backs_is_named_by_its_leading_genes():
    genes = Labels.unnamed(f"t{gene}" for gene in range(GENES))  # as the network's terms are
    partners = random_terms([3] * GENES)
    partners[:, CORE] = 0
    partners[CORE[:6], 2] = partners[CORE, 299] = 1
    annotations = [source(random_terms([20] * GENES, 4)), source(partners, "net", "network")]
    [verdict] = Judge(annotations, genes, ()).verdicts([Group("M1", CORE, CORE, CORE)])
    assert (verdict.name, verdict.supported_by) == ("t0, t1, t2", ("net",))


def test_outside_the_core_a_discovery_takes_two_sources():
    """Gene 6 is like the disease's genes in both sources, 7 in one, and 8 in none."""
    first, second = with_shared_terms(), with_shared_terms(2)
    second[7] = random_terms([20] * GENES, 9)[7]
    core, members = CORE[:6], np.arange(9)
    diseases = Diseases(Labels(("D:1",), ("Alpha",)), core, 0 * core, binary(first[core]))
    annotations = [replace(source(first, "first"), diseases=diseases), source(second, "second")]
    judge = Judge(annotations, Labels.unnamed(map(str, range(GENES))), ())
    [verdict] = judge.verdicts([Group("M1", members, core, members)])
    assert verdict.discoveries == ("6",)


def test_neither_a_term_of_a_minority_nor_one_of_very_many_genes_is_a_name():
    held = np.zeros((GENES, TERMS))
    held[:, 0] = held[:300, 1] = held[:3, 2] = 1
    judge = Judge([source(held)], Labels.unnamed(map(str, range(GENES))), ())
    assert judge.verdicts([Group("M1", CORE, CORE, CORE)])[0].name == "0, 1, 2"
