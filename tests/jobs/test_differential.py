"""A gene's diseases are scored apart: against a naive transcription, and as a user meets it."""

import math

import numpy as np
import pytest
from helpers import SAMPLE, cmnmf, refused, rows, write
from scipy import sparse

from cmnmf_cli.core.data.arrays import Labels, incidence
from cmnmf_cli.core.data.diseases import Diseases
from cmnmf_cli.core.predict.patients.differential import Catalogue, differential_of
from cmnmf_cli.core.predict.patients.gene_profiles import GeneProfiles
from cmnmf_cli.core.predict.patients.likelihood import Likelihood, query_of
from cmnmf_cli.core.predict.patients.shortlists import shortlists
from cmnmf_cli.formats.results.run import Run

TERMS = ["HP:0000510", "HP:0001513", "HP:0010442"]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    out = tmp_path_factory.mktemp("differential")
    files = SAMPLE / "genes_to_phenotype.txt.gz", SAMPLE / "hp.obo.gz"
    cmnmf("build-matrices", *files, "--diseases", SAMPLE / "diseases.tsv.gz", "--out", out)
    cmnmf("factorize", out, "--out", out)
    return out


def naive_score(direct, lineage, specific, gains, rates, mean_shares):
    """Of one disease, whose frequency classes are `direct`."""
    counted = np.sqrt(direct / 0.5)
    score = 0
    for term, rate in enumerate(rates):
        below = counted[lineage[:, term] > 0]
        unrelated = rate / 2 + 0.002
        score += specific[term] * math.log((below.max() + unrelated) / (rate + unrelated))
        mean = mean_shares[term]
        share = below.sum() / counted.sum()
        score += 0.75 * gains[term] * math.log((share + mean + 0.002) / (2 * mean + 0.002))
    return score


def test_scores_and_confidence_against_a_naive_transcription(run):
    model = Run.load(run).fit
    source = model.annotations[0]
    present = incidence(
        [0] * 3, source.ontology.terms.positions(TERMS), (1, len(source.ontology.terms))
    )
    likelihood = Likelihood(GeneProfiles(model, 0), query_of(present, source.ontology, source))
    pooled = likelihood.of_known_genes()
    found = differential_of(likelihood, pooled)

    direct = found.catalogue.direct.toarray().astype(float)
    lineage = source.lineage[:, likelihood.query.terms].toarray()
    mean_shares = (np.sqrt(direct) @ lineage / np.sqrt(direct).sum(axis=1)[:, None]).mean(axis=0)
    weights = likelihood.query.specific.toarray()[0], likelihood.weights_by_gain.toarray()[0]
    alone = np.array(
        [naive_score(row, lineage, *weights, likelihood.rates[:, 0], mean_shares) for row in direct]
    )
    sizes = np.count_nonzero(direct, axis=1)
    alone += 0.3 * np.log(sizes / np.median(sizes))
    has = found.catalogue.of_genes.toarray() > 0
    [of_pooled] = pooled.scores(slice(None))
    of_genes = np.array(
        [
            (own + alone[mine].max()) / 2 + 0.3 * math.log(mine.sum())
            for own, mine in zip(of_pooled, has, strict=True)
        ]
    )
    of_diseases = 0.6 * alone + 0.4 * np.array([of_pooled[its].max() for its in has.T])

    for by_disease, expected in (False, of_genes), (True, of_diseases):
        listed = shortlists(pooled, [np.arange(len(has))], 20, found, by_disease)
        place = listed.disease if by_disease else listed.column
        np.testing.assert_allclose(listed.score, np.sort(expected)[::-1][:20], atol=1e-3)
        np.testing.assert_allclose(listed.score, expected[place], atol=1e-3)
        odds = np.exp(expected / 3**0.5)
        np.testing.assert_allclose(listed.confidence, odds[place] / odds.sum(), rtol=1e-2)
        assert has[listed.column, listed.disease].all()


def test_two_catalogues_entries_are_one_disease_only_with_one_name_and_a_gene_in_common():
    ids = "ORPHA:1", "OMIM:2", "ORPHA:3", "OMIM:4"
    names = "Primary ataxia", "Ataxia, primary", "Primary ataxia", "Ataxia, primary, 2"
    diseases = Diseases(
        Labels(ids, names),
        np.array([0, 0, 0, 1]),
        np.array([0, 1, 3, 2]),
        sparse.csr_array(np.eye(4, dtype=np.float32)),
    )
    catalogue = Catalogue(diseases, np.arange(2), 2)
    assert catalogue.labels.ids == ids[1:]
    assert catalogue.direct[[0]].indices.tolist() == [0, 1]


def test_the_differential_lists_each_disease_once_with_its_own_conflicts(run):
    patient = write("p.txt", "Rod-cone dystrophy\nNOT Polydactyly\nNOT Obesity\n")
    listed = rows(
        cmnmf("prioritize", run, patient, "--by", "disease", "--among", "BBS2", "--top", 50)
    )
    assert len({row["disease_id"] for row in listed}) == len(listed) > 3
    assert sum(float(row["confidence"]) for row in listed) == pytest.approx(1, abs=0.01)
    of_bbs2 = {row["disease_id"]: row["conflicting_terms"] for row in listed}
    assert "Obesity" in of_bbs2["ORPHA:110"]  # Bardet-Biedl syndrome
    assert "Obesity" not in of_bbs2["ORPHA:791"]  # retinitis pigmentosa
    assert "--novel" in refused("prioritize", run, patient, "--by", "disease", "--novel", code=2)


def test_columns_of_among_are_carried_to_their_own_patient_and_gene(run):
    cohort = write("c.csv", f"case,hpo\nP1,{TERMS[0]}\nP2,{TERMS[1]}\n")
    among = write(
        "v.csv",
        "case,gene,variant,score\nP1,BBS2,c.1A>G,0.9\nP1,BBS2,c.2del,0.8\nP2,BBS2,c.3dup,0.7\nP2,NOGENE,c.4del,0.1\n",
    )
    listed = rows(cmnmf("prioritize", run, cohort, "--among", among, "--carry", "variant,score"))
    assert [(row["profile"], row["variant"], row["among_score"]) for row in listed] == [
        ("P1", "c.1A>G|c.2del", "0.9|0.8"),
        ("P2", "c.3dup", "0.7"),
        ("P2", "c.4del", "0.1"),
    ]
    assert "not among its columns" in refused(
        "prioritize", run, cohort, "--among", among, "--carry", "x"
    )
