"""The figures of HPO, the mouse and BioGRID together, where ../shared holds the real data."""

import pytest
from helpers import DATA, needs_data

from cmnmf_cli import api

pytestmark = needs_data
KEGG = DATA / "paper-2016/human/kegg-2016-09.gmt"


@pytest.fixture(scope="module")
def result():
    hpo = DATA / "hpo/2025-01_genes_to_phenotype.txt.gz", DATA / "hpo/2025-01_hp.obo.gz"
    mouse = DATA / "mouse/MGI_PhenoGenoMP_2017.rpt.gz", DATA / "mouse/mp.obo.gz"
    diseases = DATA / "hpo/2025-01_phenotype.hpoa.gz"
    matrices = api.combine(
        {"hpo": api.build_matrices(*hpo, diseases=diseases), "mouse": api.build_matrices(*mouse)},
        orthologs=DATA / "orthologs/HMD_HumanPhenotype_2025.rpt.gz",
        network=DATA / "interactions/biogrid_2024-04.tsv.gz",
        gene_info=DATA / "genes/Homo_sapiens.gene_info.gz",
    )
    return api.factorize(matrices)


def test_modules_and_hidden_members_against_kegg(result):
    assert api.evaluate(result, KEGG).ari[0] == pytest.approx(0.147, abs=0.006)
    found = api.candidates(result, KEGG, cross_validate=True).set_index("method")
    assert found.auroc["cmnmf"] == pytest.approx(0.93, abs=0.008)
    assert found.recall_at_20["cmnmf"] > found.recall_at_20["cosine"] + 0.04


def test_known_modules_are_named_and_deletions_carry_a_caution(result):
    def module_of(symbol):
        own = result.modules[result.modules.gene_symbol == symbol]
        return result.summary.set_index("module").loc[own.module[own.weight.idxmax()]]

    assert module_of("BBS2")["name"].partition(" (")[0] == "Bardet-Biedl syndrome"
    assert module_of("FANCC")["name"].startswith("Fanconi an")
    assert module_of("DNAH5")["name"].startswith("Primary ciliary dyskinesia")
    assert module_of("BBS2").caution == ""
    assert "one locus (7q11)" in module_of("LIMK1").caution
    assert "one locus (15q11)" in module_of("NPAP1").caution
    assert result.summary.supported_by.str.contains(",").sum() >= 150
