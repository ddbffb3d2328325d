"""The ontology and the diseases go with the matrices, through combine, into the run."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, ROOT, cmnmf, files_of, needs_data, obo, refused, write

from cmnmf_cli import api
from cmnmf_cli.core.data.annotations import FREQUENT, HALLMARK, OCCASIONAL, ontology_of
from cmnmf_cli.core.data.ontology import OBSOLETE, Scope
from cmnmf_cli.formats.results.built import Built
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.text.source import Source

MORE_TERMS = r"""
[Term]
id: HP:0000006
name: Unused
alt_id: HP:0000060
is_a: HP:0000002
synonym: "Ménière \"sign\"" EXACT layperson [ORCID:1]
synonym: "Wider" BROAD []
synonym: "No scope" []
narrow_synonym: "Old style" []

[Term]
id: HP:0000007
name: obsolete Split in two
synonym: "Halved" EXACT []
synonym: "Loosely halved" RELATED []
is_obsolete: true
replaced_by: HP:0000003
replaced_by: HP:0000004

[Term]
id: HP:0000008
name: obsolete Gone
is_obsolete: true
"""
T2, T3, T4, T5 = (f"HP:000000{number}" for number in (2, 3, 4, 5))
ANNOTATIONS = f"""ncbi_gene_id\tgene_symbol\thpo_id\thpo_name\tfrequency\tdisease_id
30\tC\t{T5}\tterm\t-\tORPHA:9
10\tA\t{T3}\tterm\t9/9\tOMIM:1
10\tA\t{T3}\tterm\t1/20\tOMIM:2
10\tA\t{T2}\tterm\t-\tOMIM:2
10\tA\t{T4}\tterm\t0/5\tOMIM:2
10\tA\t{T2}\tterm\t-\tORPHA:9
20\tB\t{T4}\tterm\t-\tOMIM:1
20\tB\t{T5}\tterm\t-\t-
"""
PAIRS = {
    ("10", "OMIM:1"): {T3: HALLMARK},
    ("10", "OMIM:2"): {T3: OCCASIONAL, T2: FREQUENT},
    ("10", "ORPHA:9"): {T2: FREQUENT},
    ("20", "OMIM:1"): {T4: FREQUENT},
    ("30", "ORPHA:9"): {T5: FREQUENT},
}
HPOA = f"""#version: 1
database_id\tdisease_name\tqualifier\thpo_id\treference
OMIM:1\t#100001 FIRST SYNDROME; FS;;OTHER\t\t{T3}\tPMID:1
ORPHA:9\tNinth, with a comma\tNOT\t{T3}\tPMID:1
"""


@pytest.fixture
def ontology():
    return write("hp.obo", obo({1: [], 2: [1], 3: [2], 4: [2], 5: [1]}, MORE_TERMS, "HP"))


def matrices_in(folder):
    return Built.read([Source(file) for file in files_of(folder)]).matrices


def build(annotations, ontology, *options, out="m"):
    cmnmf("build-matrices", write("a.tsv", annotations), ontology, "--out", out, *options)
    return matrices_in(out)


def pairs_of(annotations, genes):
    diseases, pairs = annotations.diseases, {}
    for pair, classes in enumerate(diseases.direct.toarray()):
        key = genes.ids[diseases.gene[pair]], diseases.labels.ids[diseases.disease[pair]]
        assert key not in pairs
        pairs[key] = {
            annotations.terms.ids[term]: round(float(classes[term]), 2)
            for term in np.flatnonzero(classes)
        }
    return pairs


def test_the_run_keeps_the_whole_ontology_and_the_diseases(ontology):
    build(ANNOTATIONS, ontology, "--diseases", write("p.hpoa", HPOA))
    cmnmf("factorize", *files_of("m"), "--k", 2, "--out", "run")
    model = Run.load(Path("run")).fit
    annotations = model.annotations[0]
    assert pairs_of(annotations, model.all_genes) == PAIRS
    assert annotations.diseases.labels.names == ("FIRST SYNDROME", "", "Ninth, with a comma")

    kept = ontology_of(annotations)
    assert (len(kept.terms), len(annotations.terms), kept.release) == (6, 5, "test/1")
    unused, third, fourth = map(kept.find, ("HP:0000006", T3, T4))
    assert kept.below(kept.find(T2))[unused]
    assert kept.find("hp_0000060") == unused
    assert kept.find_all("HP:0000007") == (third, fourth)
    assert kept.find("HP:0000008") == OBSOLETE
    synonyms = kept.synonyms
    assert set(zip(synonyms.texts, synonyms.term, synonyms.scope, strict=True)) == {
        ('Ménière "sign"', unused, Scope.EXACT),
        ("Wider", unused, Scope.BROAD),
        ("No scope", unused, Scope.RELATED),
        ("Old style", unused, Scope.NARROW),
        ("Split in two", third, Scope.RETIRED),
        ("Split in two", fourth, Scope.RETIRED),
        ("Halved", third, Scope.RETIRED),
        ("Halved", fourth, Scope.RETIRED),
        ("Gone", OBSOLETE, Scope.RETIRED),
    }


def test_most_specific_is_judged_within_each_disease(ontology):
    built = build(ANNOTATIONS, ontology, "--most-specific")
    expected = PAIRS | {("10", "OMIM:2"): {T3: OCCASIONAL}}
    assert pairs_of(built.annotations[0], built.genes) == expected


def test_a_gene_that_the_levels_leave_out_takes_its_diseases_along(ontology):
    annotations = f"gene\tterm\tdisease_id\nA\tHP:0000001\tOMIM:1\nB\t{T3}\tOMIM:2\n"
    built = build(annotations, ontology, "--levels", "2,3")
    assert pairs_of(built.annotations[0], built.genes) == {("B", "OMIM:2"): {T3: FREQUENT}}
    assert built.annotations[0].diseases.labels.ids == ("OMIM:2",)


def test_diseases_follow_their_genes_through_combine(ontology):
    build(ANNOTATIONS, ontology, out="first")
    other = f"gene_id\tterm\tdisease_id\n5\t{T3}\tOMIM:7\n20\t{T4}\tOMIM:8\n30\t{T3}\tOMIM:8\n"
    build(other, ontology, out="second")
    cmnmf("combine", "first", "second", "--out", "both")
    both = matrices_in("both")
    assert pairs_of(both.annotations[0], both.genes) == PAIRS
    assert pairs_of(both.annotations[1], both.genes) == {
        ("5", "OMIM:7"): {T3: FREQUENT},
        ("20", "OMIM:8"): {T4: FREQUENT},
        ("30", "OMIM:8"): {T3: FREQUENT},
    }
    assert all(len(annotations.ontology.terms) == 6 for annotations in both.annotations)


OF_2016 = "#Format: diseaseId<tab>gene-symbol<tab>gene-id(entrez)<tab>HPO-ID<tab>HPO-term-name\n"
OF_2020 = (
    "#Format: HPO-id<tab>HPO label<tab>entrez-gene-id<tab>entrez-gene-symbol"
    "<tab>Additional Info from G-D source<tab>G-D source<tab>disease-ID for link\n"
)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (OF_2016, "{disease}\t{symbol}\t{gene}\t{term}\tSome name\n"),
        ("", "{disease}\t{symbol}\t{gene}\t{term}\tSome name\n"),
        (OF_2020, "{term}\tSome name\t{gene}\t{symbol}\t-\tmim2gene\t{disease}\n"),
        ("", "{gene}\t{symbol}\t{term}\tSome name\t-\t{disease}\n"),
        ("Disease ID,gene_id,symbol,term\n", "{disease},{gene},{symbol},{term}\n"),
    ],
)
def test_each_layout_gives_its_genes_and_diseases(ontology, header, row):
    text = header + row.format(disease="OMIM:1", symbol="BBS1", gene=582, term=T3)
    text += row.format(disease="ORPHANET:2", symbol="BBS2", gene=583, term=T4)
    built = build(text, ontology)
    assert built.genes.names == ("BBS1", "BBS2")
    assert pairs_of(built.annotations[0], built.genes) == {
        ("582", "OMIM:1"): {T3: FREQUENT},
        ("583", "ORPHA:2"): {T4: FREQUENT},
    }


def test_a_cell_may_list_diseases_and_names_may_be_a_frame(ontology):
    annotations = pd.DataFrame({"gene": ["A"], "term": [T3], "disease_id": ["OMIM:1|ORPHA:2"]})
    names = pd.DataFrame({"disease_id": ["Orphanet:2"], "disease_name": ["Second"]})
    api.build_matrices(annotations, ontology, diseases=names, out="m")
    labels = matrices_in("m").annotations[0].diseases.labels
    assert (labels.ids, labels.names) == (("OMIM:1", "ORPHA:2"), ("", "Second"))


def test_diseases_that_are_the_terms_are_not_kept_again(ontology):
    assert build(f"gene\tdisease_id\nA\t{T3}\n", ontology).annotations[0].diseases is None


def test_names_change_no_matrix_and_say_when_they_have_no_effect(ontology):
    names = write("p.hpoa", HPOA)
    build(ANNOTATIONS, ontology, out="plain")
    build(ANNOTATIONS, ontology, "--diseases", names, out="named")
    for plain, named in zip(files_of("plain"), files_of("named"), strict=True):
        assert plain.read_bytes() == named.read_bytes()
    without_ids = write("b.tsv", f"gene\tterm\nA\t{T3}\n")
    notices = cmnmf("build-matrices", without_ids, ontology, "--diseases", names).stderr
    assert "has no disease ids" in notices
    assert "wanted HPO's phenotype.hpoa" in refused(
        "build-matrices", "a.tsv", ontology, "--diseases", "a.tsv"
    )


def test_a_pipeline_file_names_the_diseases(ontology):
    write("a.tsv", ANNOTATIONS), write("p.hpoa", HPOA)
    stage = "build-matrices: {annotations: a.tsv, ontology: hp.obo, diseases: p.hpoa}"
    folder = api.run(write("p.yaml", f"{stage}\nfactorize: {{k: 2}}\nout: results\n"))
    assert "FIRST SYNDROME" in Run.load(folder).fit.annotations[0].diseases.labels.names


@pytest.mark.parametrize(
    "name", ["ontology_synonym_terms", "ontology_names", "diseases_pair_genes"]
)
def test_damaged_arrays_are_refused(ontology, name):
    build(ANNOTATIONS, ontology)
    arrays = dict(np.load("m/findings.npz"))
    arrays[f"findings0_{name}"] = arrays[f"findings0_{name}"] + 100
    np.savez("m/findings.npz", **arrays)
    assert f"{name} does not match" in refused("factorize", *files_of("m"))


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_a_released_run_has_a_stand_in(release):
    annotations = Run.load(ROOT / "tests/released" / release / "fit").fit.annotations[0]
    assert (annotations.ontology, annotations.diseases) == (None, None)
    assert ontology_of(annotations).find(annotations.terms.ids[3].lower()) == 3


@needs_data
def test_the_pairs_of_the_real_hpo_add_up_to_its_genes():
    names = ["2025-01_genes_to_phenotype.txt.gz", "2025-01_hp.obo.gz", "2026-06_phenotype.hpoa.gz"]
    annotations, ontology, hpoa = (DATA / "hpo" / name for name in names)
    cmnmf("build-matrices", annotations, ontology, "--diseases", hpoa, "--out", "m")
    annotations = matrices_in("m").annotations[0]
    diseases = annotations.diseases
    named = dict(zip(diseases.labels.ids, diseases.labels.names, strict=True))
    assert named["ORPHA:110"] == "Bardet-Biedl syndrome"
    entries = diseases.direct.tocoo()
    table = pd.DataFrame({"gene": diseases.gene[entries.row], "term": entries.col})
    highest = table.assign(share=entries.data).groupby(["gene", "term"]).share.max()
    assert np.array_equal(highest.to_numpy(), annotations.direct.sorted_indices().data)
