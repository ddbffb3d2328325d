"""From an empty folder to a report."""

import gzip
import shutil
import zipfile
from pathlib import Path

import pytest
from helpers import DATA, SAMPLE, cmnmf, needs_data, refused, rows, snapshot, write

from cmnmf_cli import api

BIOGRID = "BIOGRID-ORGANISM-LATEST.tab3.zip"
# The real files of the test data, under the names that their providers give them.
REAL = {
    "genes_to_phenotype.txt": "hpo/2025-01_genes_to_phenotype.txt.gz",
    "hp.obo": "hpo/2025-01_hp.obo.gz",
    "phenotype.hpoa": "hpo/2026-06_phenotype.hpoa.gz",
    "MGI_GenePheno.rpt": "mouse/MGI_PhenoGenoMP_2017.rpt.gz",
    "MPheno_OBO.ontology": "mouse/mp.obo.gz",
    "HMD_HumanPhenotype.rpt": "orthologs/HMD_HumanPhenotype_2025.rpt.gz",
    "Homo_sapiens.gene_info.gz": "genes/Homo_sapiens.gene_info.gz",
    "HUMAN-uniprot.gaf.gz": "go/goa_human_2019-01.gaf.gz",
    "go-basic.obo": "go/go-basic.obo.gz",
}
# In their place, the sample's files keep the test quick.
SMALL = {
    "genes_to_phenotype.txt": "genes_to_phenotype.txt.gz",
    "MGI_GenePheno.rpt": "mouse_phenotypes.tsv.gz",
    "HUMAN-uniprot.gaf.gz": "gene_to_go.tsv.gz",
    "go-basic.obo": "go.obo.gz",
}


def fill_mirror(folder, files, network):
    for name, file in files.items():
        shutil.copyfile(file, folder / name)
    with zipfile.ZipFile(folder / "ReactomePathways.gmt.zip", "w") as archive:
        archive.write(DATA / "pathways/ReactomePathways_2022.gmt", "ReactomePathways.gmt")
    with zipfile.ZipFile(folder / BIOGRID, "w", zipfile.ZIP_DEFLATED) as archive:
        edges = gzip.decompress(network.read_bytes())
        archive.writestr("BIOGRID-ORGANISM-Homo_sapiens-4.4.232.tab3.txt", edges)
        archive.writestr("BIOGRID-ORGANISM-Human_Herpesvirus_1-4.4.232.tab3.txt", "other")


@needs_data
def test_the_recommended_pipeline_runs_against_a_mirror_and_then_rests(server):
    files = {name: DATA / file for name, file in REAL.items()}
    files |= {name: SAMPLE / file for name, file in SMALL.items()}
    fill_mirror(server.folder, files, SAMPLE / "biogrid.tsv.gz")
    cmnmf("init", "genes")
    run = ("run", "genes/pipeline.yaml", "--out", "results", "--mirror", server.address)
    cmnmf(*run)
    sources = {row["source"] for row in rows(Path("results/latest/phenotypes.tsv"))}
    assert sources == {"hpo", "mouse", "biogrid"}
    assert float(rows(Path("results/latest/scores.tsv"))[0]["lift"]) > 2
    assert "mitochondrial" in Path("results/latest/report.html").read_text("utf-8")

    before = snapshot("results")
    served = len(list(server.folder.iterdir()))
    assert cmnmf(*run, "--quiet").stderr == ""
    assert server.statuses == [200] * served + [304] * served
    assert snapshot("results") == before


def test_the_sample_is_written_with_its_pipeline_and_credits():
    assert api.init("new/sample", sample=True) == Path("new/sample/pipeline.yaml")
    written = {path.name: path.read_bytes() for path in Path("new/sample").iterdir()}
    assert b"CC BY 4.0" in written.pop("SAMPLE.md")
    wanted = [path for path in SAMPLE.glob("*.*") if path.suffix not in (".py", ".md")]
    assert written == {path.name: path.read_bytes() for path in wanted}


@pytest.mark.parametrize(("name", "options"), [("pipeline.yaml", []), ("go.obo.gz", ["--sample"])])
def test_nothing_is_overwritten(name, options):
    write(name, "mine")
    before = snapshot(".")
    assert f"already has {name}" in refused("init", *options)
    assert "is a file" in refused("init", name, *options)
    assert snapshot(".") == before


def test_a_second_init_changes_nothing():
    cmnmf("init", "genes")
    before = snapshot("genes")
    cmnmf("init", "genes")
    assert snapshot("genes") == before


def test_no_recommended_address_is_known_to_lead_to_plain_http():
    cmnmf("init", "genes")
    text = Path("genes/pipeline.yaml").read_text()
    assert "http://" not in text
    assert "purl.obolibrary.org/obo/mp.obo" not in text
