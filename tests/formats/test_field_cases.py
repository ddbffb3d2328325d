"""The small inputs in the shapes that users bring, as commands on a fit of the sample.

The cases of species, ratings and edge lists stand with the other tests of those.
"""

from pathlib import Path

import numpy as np
import pytest
from helpers import CASES, SAMPLE, cmnmf, files_of, rows

FIELD = CASES / "field"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    out = tmp_path_factory.mktemp("run")
    cmnmf(
        "build-matrices", SAMPLE / "genes_to_phenotype.txt.gz", SAMPLE / "hp.obo.gz", "--out", out
    )
    cmnmf("factorize", *files_of(out), "-k", 8, "--out", out)
    return out


def ranking(run, *options):
    return [(row["gene_id"], row["score"]) for row in rows(cmnmf("candidates", run, *options))]


def placed(run, *arguments):
    """The best module of each profile, and its weight."""
    table = rows(cmnmf("place", run, *arguments, "--top", 1))
    return {row["profile"]: (row["module"], row["weight"]) for row in table}


@pytest.mark.parametrize(
    ("option", "first", "second"),
    [("--genes", "BBS1,BBS2", "BBS4,BBS7"), ("--terms", "HP:0000510", "HP:0010442")],
)
def test_both_values_of_a_repeated_option_count(run, option, first, second):
    both = ranking(run, option, first, option, second)
    assert both == ranking(run, option, f"{first},{second}")
    assert both != ranking(run, option, second)


@pytest.mark.parametrize(
    ("option", "file"),
    [
        ("--genes", "gene-list-file/genes.txt"),
        ("--genes", "gene-list-file/ranked.tsv"),
        ("--reference", "panelapp-ratings/panel.tsv"),
    ],
)
def test_a_file_is_one_query_of_three_genes(run, option, file):
    assert ranking(run, option, FIELD / file) == ranking(run, "--genes", "BBS1,BBS2,BBS4")


def test_a_name_of_two_genes_is_called_ambiguous(run):
    names = "BBS1,BBS2,OLDNAME,ENSG00000140463.14_PAR_Y,ENSG00000138686.10_2"
    options = "--genes", names, "--gene-info", FIELD / "gene-name-causes/genes.gene_info"
    assert ranking(run, *options) == ranking(run, "--genes", "BBS1,BBS2,BBS4,BBS7")
    notices = cmnmf("candidates", run, *options).stderr.splitlines()
    [notice] = [line for line in notices if "OLDNAME" in line]
    assert "ambiguous" in notice


def test_hpos_diseases_of_2016_have_ids_and_symbols():
    annotations = FIELD / "hpo-2016-diseases/annotations.txt"
    cmnmf("build-matrices", annotations, SAMPLE / "hp.obo.gz", "--out", "out")
    with np.load("out/A2.npz") as labels:
        genes = dict(zip(labels["row_ids"], labels["row_names"], strict=True))
    assert genes == {"582": "BBS1", "583": "BBS2", "585": "BBS4"}


def test_both_genes_of_one_protein_match(run):
    gaf = FIELD / "gaf-one-protein-two-genes/two.gaf"
    result = cmnmf("enrich-export", run, "--gene-sets", gaf, "--ontology", SAMPLE / "go.obo.gz")
    assert "matched 4 of our" in result.stderr


def test_one_patient_is_placed_alike_from_every_file(run):
    Path("three.tsv").write_text("case\tterms\nc1\tHP:0000510;HP:0010442;HP:0001513\n")
    expected = placed(run, "three.tsv")["c1"]
    files = sorted((FIELD / "place-one-patient").iterdir())
    places = [place for file in files for place in placed(run, file).values()]
    assert places == [expected] * 7  # one of the six files has two profiles


def test_profiles_with_no_term_have_their_rows(run):
    places = placed(run, FIELD / "place-empty-first/profiles.tsv")
    has_module = {profile: bool(module) for profile, (module, _) in places.items()}
    assert has_module == {"a": False, "b": True, "c": False}
