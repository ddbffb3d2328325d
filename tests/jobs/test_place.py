import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, cmnmf, files_of, modules_in, obo, refused, rows, write
from pipelines import write_pipeline
from scipy import sparse
from sources import fit_sources, members

from cmnmf_cli import api
from cmnmf_cli.core.data.arrays import Labels
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.predict.patients.placing import Placer
from cmnmf_cli.core.solvers.problem import Factors


def nearest(run):
    """Each gene's highest weight, and the module that has it."""
    ordered = sorted(rows(Path(run, "modules.tsv")), key=lambda row: float(row["weight"]))
    return {row["gene_id"]: (row["module"], float(row["weight"])) for row in ordered}


def assert_genes_find_their_modules(run, *files):
    placed = rows(cmnmf("place", run, *files, "--top", 1))
    expected = nearest(run)
    assert {row["profile"]: row["module"] for row in placed} == {
        g: m for g, (m, _) in expected.items()
    }
    for row in placed:
        to_centroid, to_itself = expected[row["profile"]][1], 1
        assert float(row["weight"]) == pytest.approx(0.8 * to_centroid + 0.2 * to_itself, abs=1e-4)


@pytest.fixture
def built():
    write_pipeline()
    cmnmf("build-matrices", "genes.tsv.gz", "terms.obo", "--out", "run")
    return files_of("run")


@pytest.mark.parametrize(
    "options", ["", "--weighting tfidf", "--weighting none --membership centroid"]
)
def test_a_fitted_gene_finds_its_own_nearest_module(built, options):
    rule = [] if "membership" in options else ["--membership", "broad"]  # whose weights are cosines
    cmnmf("factorize", *built, *options.split(), *rule, "--out", "run")
    assert_genes_find_their_modules("run", "genes.tsv.gz", "terms.obo")


def test_a_run_of_the_first_release():
    shutil.copytree(ROOT / "tests/released/0.1.0", "old", symlinks=True)
    assert_genes_find_their_modules("old/fit", "old/genes.tsv", "old/terms.obo")


def test_new_terms_count_through_their_ancestors_and_no_profile_is_lost(built):
    cmnmf("factorize", *built, "--out", "run")
    later = write(
        "later.obo",
        Path("terms.obo").read_text() + obo({900: [106], 901: [], 902: [4]}).partition("\n\n")[2],
    )
    profiles = (
        "case\tterms\tqualifier\nPatient 1, twin\tXP:0000900;XP:0000902\t\nodd\tXP:0000901\t\n"
    )
    profiles += "unknown\tXP:0099999\t\nempty\t\t\nexcluded\tXP:0000100\tNOT\n"
    result = cmnmf("place", "run", write("p.tsv", profiles), later, "--top", 1)
    first, *rest = rows(result)
    assert (first["profile"], first["shared_phenotypes"]) == ("Patient 1, twin", "term 4")
    assert "g10" in modules_in("run")[first["module"]]
    assert [(row["profile"], row["module"]) for row in rest] == [
        (n, "") for n in ("odd", "unknown", "empty", "excluded")
    ]
    assert "4 of 5 profiles have no usable term" in result.stderr
    assert "and the run has XP:" in refused(
        "place", "run", "p.tsv", write("z.obo", obo({1: []}, prefix="ZP"))
    )


def test_the_ontology_chooses_the_source():
    run = fit_sources()
    placed = api.place(run, {"line": [f"YP:00001{t}" for t in range(12, 20)]}, "yp.obo", top=4)
    found = [modules_in(run)[module] for module in placed.module]
    assert sorted(map(sorted, found)) == [members(group) for group in (1, 5, 9, 13)]
    assert placed["rank"].tolist() == [1, 2, 3, 4]


def test_a_profile_is_drawn_to_the_module_of_the_gene_that_it_resembles():
    """The first module's centroid is mostly of other terms, but one of its genes fits exactly."""
    A = sparse.csr_array(np.float32([[1, 1, 0, 0], [0, 0, 1, 0], [1, 1, 0, 1]]))
    G = np.float32([[1, 0], [1.1, 0], [0, 1]])
    genes, terms = Labels.unnamed("abc"), Labels.unnamed("wxyz")
    model = Model(Factors(G, G.T @ A, G.T[:, :0]), A, genes, terms, Labels((), ()), ("M1", "M2"))
    modules, weights = Placer(model, 0, np.arange(2), sparse.csr_array(G)).nearest(A[[0]], 2)
    first, second = (2 / (2 + 1.1**2)) ** 0.5, (2 / 3) ** 0.5
    assert first < second
    assert modules.tolist() == [[0, 1]]
    np.testing.assert_allclose(weights[0], [0.8 * first + 0.2, second], rtol=1e-5)
