"""Terms that a disease rules out, which HPO's file of genes writes as if they were present."""

from pathlib import Path

import pytest
import yaml
from helpers import DATA, SAMPLE, cmnmf, entries, needs_data, obo, write

from cmnmf_cli.formats.text.source import Source

GENES = """\
ncbi_gene_id gene_symbol hpo_id hpo_name frequency disease_id
1 ONE HP:0000201 sign - ORPHA:1
1 ONE HP:0000202 sign HP:0040281 ORPHA:1
2 TWO HP:0000201 sign - ORPHA:1
2 TWO HP:0000201 sign - OMIM:2
3 THREE HP:0000202 sign 0/3 OMIM:3
3 THREE HP:0000203 sign 0/3 OMIM:3
"""
LINES = [
    ("ORPHA:1", "NOT", "HP:0000201", ""),
    ("ORPHA:1", "", "HP:0000202", "HP:0040281"),
    ("OMIM:2", "", "HP:0000201", ""),
    ("OMIM:3", "", "HP:0000202", "0/3"),
    ("OMIM:3", "", "HP:0000202", "4/5"),
    ("OMIM:3", "", "HP:0000203", "0/3"),
]
BUILD = ("build-matrices", "genes.txt", "hp.obo", "--out", "hpo")


@pytest.fixture(autouse=True)
def _files():
    write("genes.txt", GENES.replace(" ", "\t"))
    write(
        "hp.obo", obo({1: [], 118: [1], 200: [118], 201: [200], 202: [200], 203: [200]}, "", "HP")
    )
    header = "database_id disease_name qualifier hpo_id reference evidence onset frequency"
    lines = [f"{id_}\tname\t{no}\t{term}\tx\tTAS\t\t{often}\n" for id_, no, term, often in LINES]
    write("phenotype.hpoa", header.replace(" ", "\t") + "\n" + "".join(lines))


def test_the_diseases_say_which_rows_count():
    told = cmnmf(*BUILD, "--diseases", "phenotype.hpoa").stderr
    assert entries("hpo/A2.npz") == {("1", "HP:0000202"), ("2", "HP:0000201"), ("3", "HP:0000202")}
    assert "2 ruled out, 1 absent" in told
    assert "warning" not in told


@pytest.mark.parametrize("options", [[], ["--diseases", "names.tsv"]])
def test_without_them_one_warning_says_what_cannot_be_told(options):
    write("names.tsv", "disease_id\tdisease_name\nORPHA:1\tname\n")
    assert cmnmf(*BUILD, *options).stderr.count("2 of Orphanet's rows have no frequency") == 1


def test_the_sample_has_no_such_row():
    sample = SAMPLE / "genes_to_phenotype.txt.gz"
    assert "warning" not in cmnmf("build-matrices", sample, SAMPLE / "hp.obo.gz").stderr
    assert not [
        line
        for line in Source(sample).read("rows", 10**8).splitlines()
        if "\t-\tORPHA:" in line or "\t0/" in line
    ]


@needs_data
def test_the_counts_of_hpo_2025():
    files = [DATA / f"hpo/2025-01_{name}.gz" for name in ("genes_to_phenotype.txt", "hp.obo")]
    cmnmf("build-matrices", *files, "--diseases", DATA / "hpo/2025-01_phenotype.hpoa.gz")
    dropped = yaml.safe_load(Path("cmnmf_out/run.yaml").read_text())["dropped"]
    assert (dropped["ruled_out"], dropped["absent"]) == (788, 1970 - 28)
    pairs = entries("cmnmf_out/A2.npz")
    assert len(pairs) == 243_894 - 609 + 28
    assert ("2645", "HP:0001953") not in pairs  # GCK, whose MODY has no diabetic ketoacidosis
