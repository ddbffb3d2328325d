"""The providers' own files and the small cases with known answers, where ../shared holds them."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from helpers import CASES, DATA, cmnmf, entries, files_of, needs_data, refused, rows, write
from scipy import sparse

SMALL = CASES / "providers"
GENE_INFO = DATA / "genes/Homo_sapiens.gene_info.gz"


def built(*arguments):
    notices = cmnmf("build-matrices", *arguments, "--out", "out").stderr
    return sparse.load_npz("out/A2.npz"), yaml.safe_load(Path("out/run.yaml").read_text()), notices


@pytest.fixture(scope="module")
def hpo_genes(tmp_path_factory):
    """Every gene of HPO 2025, in one module."""
    out, files = tmp_path_factory.mktemp("hpo"), ("genes_to_phenotype.txt.gz", "hp.obo.gz")
    cmnmf("build-matrices", *(DATA / f"hpo/2025-01_{name}" for name in files), "--out", out)
    labels = np.load(out / "A2.npz")
    lines = (f"M\t{a}\t{b}\n" for a, b in zip(labels["row_ids"], labels["row_names"], strict=True))
    return write(out / "all.tsv", "module\tgene_id\tgene_symbol\n" + "".join(lines))


@pytest.mark.parametrize(
    ("line", "genes", "pairs", "negated"),
    [
        ("not-rows.gaf", 3, 3, 3),
        ("not-rows.gaf --gene-column 2", 3, 3, 3),
        ("row-ids.tsv --gene-column 3", 3, 6, None),
        ("negated-true.tsv", 3, 3, 2),
        ("two-term-columns.csv", 4, 5, None),
        ("unnamed-genes.tsv", 4, 4, None),
        ("orthologs.rpt --gene-column 2", 3, 5, None),
        ("case-annotations.tsv --keep-case", 3, 3, None),
        ("not-a-date.tsv", 3, 3, None),
    ],
)
def test_small_annotations(line, genes, pairs, negated):
    name, *options = line.split()
    A2, record, notices = built(SMALL / name, SMALL / "toy.obo", *options)
    assert (A2.shape[0], A2.nnz, record["dropped"].get("negated")) == (genes, pairs, negated)
    assert "warning" not in notices
    symbols = {
        "not-rows.gaf": ["aaa-1", "aaa-2", "bbb-1"],
        "orthologs.rpt": ["AAA1", "AAA2", "BBB1"],
    }
    assert symbols.get(name) in (None, np.load("out/A2.npz")["row_names"].tolist())


def test_row_ids_are_asked_about():
    assert "--gene-column" in refused("build-matrices", SMALL / "row-ids.tsv", SMALL / "toy.obo")


def test_the_small_cases():
    def case(name):
        _, record, notices = built(CASES / name, CASES / "tiny.obo")
        return (
            {f"{gene}-{term[-1]}" for gene, term in entries("out/A2.npz")},
            record["dropped"],
            notices,
        )

    assert case("genes-that-look-missing.tsv")[0] == {"NA-4", "nan-5", "NULL-4", "007-5"}
    pairs, dropped, _ = case("retired-terms.tsv")
    assert pairs == {"G1-4", "G2-4", "G3-5", "G4-5"}
    assert dropped == {"obsolete_term": 1, "unknown_term": 1, "repeated": 1}
    assert case("absent-phenotypes.tsv")[0] == {"1-5", "2-4", "3-5"}
    assert "2-Sep looks like a symbol" in case("symbol-turned-date.tsv")[2]
    [row] = rows(cmnmf("evaluate", CASES / "modules.tsv", "--reference", CASES / "padded.gmt"))
    assert [row[count] for count in ("genes", "tp", "fp", "fn", "tn")] == list("52224")
    assert "--gene-info" in refused(
        "evaluate", CASES / "modules.tsv", "--reference", CASES / "other-ids.gmt"
    )


def test_small_ontology():
    built(SMALL / "conditional.tsv", SMALL / "conditional.obo")
    assert ("g1", "XP:3") not in entries("out/A1.npz")
    assert {term for gene, term in entries("out/A2.npz") if gene == "g3"} == {"XP:4", "XP:5"}


@pytest.mark.parametrize(
    ("modules", "line", "expected"),
    [
        ("", "complexes.tsv", {"genes": 6, "ari": 1}),
        ("", "string-api.tsv", {"tp": 2, "fn": 0}),
        ("", "weighted.gmt", {"genes": 6, "ari": 1}),
        ("", "mitab.txt", {"tp": 2, "fn": 1}),
        ("", "genes-to-disease.tsv", {"ari": 1}),
        ("", "string-links.txt string-aliases.tsv", {"tp": 1, "fn": 0}),
        ("", "ensembl-pairs.tsv hgnc.tsv", {"genes": 4, "tp": 2, "fn": 0}),
        ("case-", "case.gmt", {"fn": 0, "ari": 1}),
        ("human-", "id1-id2.gmt", {"ari": 0.72}),
        ("human-", "other-types.sif.gz", {"tp": 7, "fn": 0}),
        pytest.param("mito-", f"mito.gmt {GENE_INFO}", {"genes": 8}, marks=needs_data),
    ],
)
def test_small_references(modules, line, expected):
    reference, *tables = (SMALL / name for name in line.split())
    known = "--reference", reference, *(word for table in tables for word in ("--gene-info", table))
    [row] = rows(cmnmf("evaluate", SMALL / f"{modules}modules.tsv", *known))
    assert {name: round(float(row[name]), 2) for name in expected} == expected


def test_small_exports():
    cmnmf(
        "enrich-export",
        SMALL / "na-modules.tsv",
        "--gene-info",
        SMALL / "na-map.tsv",
        "--ids",
        "symbol",
    )
    assert len(set(Path("cmnmf_out/background.txt").read_text().split())) == 6
    go = "--gene-sets", SMALL / "two-species.gaf", "--ontology", SMALL / "go.obo"
    cmnmf("enrich-export", SMALL / "human-modules.tsv", *go, "--max-fdr", 1)
    found = {row["set_id"] for row in rows(Path("cmnmf_out/enrichment.tsv"))}
    assert "GO:0007179" in found
    assert "GO:0007601" not in found


@needs_data
def test_worm_goes_from_its_download_to_go_enrichment():
    worm = DATA / "worm"
    A2, record, _ = built(
        worm / "phenotype_association.WS297.wb.gz", worm / "phenotype_ontology.WS297.obo.gz"
    )
    assert (A2.shape[0], A2.nnz, record["dropped"]["negated"]) == (10_521, 81_844, 318_048)
    cmnmf("factorize", *files_of("out"), "-k", 40, "--out", "out")
    go = "--gene-sets", worm / "gene_association.WS258.c_elegans.gaf.gz"
    cmnmf("enrich-export", "out", *go, "--ontology", DATA / "go/go-basic.obo.gz")
    assert any("ribosom" in row["set_name"] for row in rows(Path("cmnmf_out/top_terms.tsv")))


@needs_data
@pytest.mark.parametrize(
    ("annotations", "ontology", "genes"),
    [
        ("fish/phenoGeneCleanData_fish_2025.txt.gz", "fish/zfa.obo.gz", 7383),
        ("pombe/pombase_phaf.excerpt.tsv", "pombe/fypo-simple_2015.obo.gz", 3),
    ],
)
def test_other_species(annotations, ontology, genes):
    assert built(DATA / annotations, DATA / ontology)[0].shape[0] == genes


@needs_data
@pytest.mark.parametrize(
    ("reference", "genes", "pairs"),
    [
        ("hpo/2025-03_genes_to_disease.txt.gz", None, 35_020),
        ("complexes/corum_coreComplexes.txt.gz", 1461, 5178),
    ],
)
def test_references_among_the_genes_of_hpo(hpo_genes, reference, genes, pairs):
    [row] = rows(cmnmf("evaluate", hpo_genes, "--reference", DATA / reference))
    assert int(row["tp"]) == pairs
    assert genes in (None, int(row["genes"]))


@needs_data
def test_no_microbial_gene_of_reactome_matches_a_human_one(hpo_genes):
    known = "--reference", DATA / "pathways/ReactomePathways_2022.gmt", "--gene-info", GENE_INFO
    cmnmf("evaluate", hpo_genes, *known, "--matches", "seen.tsv")
    seen = {row["name"]: row for row in rows(Path("seen.tsv"))}
    assert {seen[name]["gene_id"] for name in ("UL18", "US10", "dlaT", "ptpA", "tat", "mip")} == {
        ""
    }
    ribosomal = [r for r in seen.values() if r["gene_symbol"].startswith(("RPL", "RPS"))]
    assert len(ribosomal) > 20
    assert {row["matched_by"] for row in ribosomal} == {"symbol"}
