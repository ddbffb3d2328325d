"""Modules that are named for what they do."""

from pathlib import Path

import numpy as np
import pytest
from helpers import SAMPLE, cmnmf, refused, rows, write
from scipy import sparse
from scipy.stats import hypergeom

from cmnmf_cli.core.data.arrays import Labels
from cmnmf_cli.core.data.diseases import Diseases
from cmnmf_cli.core.data.references import Reference
from cmnmf_cli.core.modules.diseases import DiseaseIndex
from cmnmf_cli.core.modules.functions import functions_of

GO = "--functions", SAMPLE / "gene_to_go.tsv.gz", "--function-ontology", SAMPLE / "go.obo.gz"


def sets_of(groups, below=()):
    """`below` has pairs of a set and its parent."""
    members = np.array([np.isin(range(2000), list(genes)) for genes in groups.values()]).T
    names = tuple(groups)
    lineage = np.eye(len(names))
    for child, parent in below:
        lineage[names.index(child), names.index(parent)] = 1
    named = members.any(axis=1)
    return Reference(
        sparse.csr_array(members), named, Labels(names, names), sparse.csr_array(lineage)
    )


def test_the_function_is_the_set_that_fits_best_and_is_no_chance():
    groups = {"wide": range(40), "near": range(1, 7), "small": range(2), "all": range(2000)}
    groups["likely"] = range(100, 590)
    cores = [np.arange(5), np.arange(100, 104), np.r_[1, 2, 3, 900:910]]
    best, by_chance, of_a_minority = functions_of(cores, sets_of(groups))
    assert (best.id, best.genes.tolist(), best.f1) == ("near", [1, 2, 3, 4], 8 / 11)
    assert (by_chance, of_a_minority) == (None, None)


@pytest.mark.parametrize("seed", range(5))
def test_the_function_has_the_best_score_by_scipys_p_values(seed):
    rng = np.random.default_rng(seed)
    core, groups = np.arange(12), {"all": range(2000)}
    scores = {}
    for number in range(30):
        shared, others = rng.integers(3, 13), rng.integers(0, 60)
        groups[f"S{number}"] = [*range(shared), *range(100, 100 + others)]
        p_value = hypergeom.sf(shared - 1, 2000, shared + others, 12)
        f1 = 2 * shared / (12 + shared + others)
        scores[f"S{number}"] = -np.log(p_value) * f1**0.5
    [found] = functions_of([core], sets_of(groups))
    assert found.id == max(scores, key=scores.get)


def test_of_sets_with_the_same_genes_the_most_specific_and_then_the_shortest_names():
    groups = dict.fromkeys(["complex", "what the pore is said to do", "nuclear pore"], range(6))
    groups["all"] = range(2000)
    [found] = functions_of([np.arange(6)], sets_of(groups, [("nuclear pore", "complex")]))
    assert found.name == "nuclear pore"


def test_functions_name_modules_and_change_no_member():
    cmnmf(
        "build-matrices", SAMPLE / "genes_to_phenotype.txt.gz", SAMPLE / "hp.obo.gz", "--out", "m"
    )
    cmnmf("factorize", "m", "--out", "plain")
    cmnmf("factorize", "m", *GO, "--out", "named")
    assert Path("plain/modules.tsv").read_bytes() == Path("named/modules.tsv").read_bytes()
    assert not any(row["function"] for row in rows(Path("plain/summary.tsv")))
    [row] = [row for row in rows(Path("named/summary.tsv")) if "PEX1," in row["core_genes"] + ","]
    assert row["function"] == "peroxisome"  # and not its parent, microbody
    assert row["name"].lower().startswith(row["function"].lower())
    assert row["function_id"].startswith("GO:")
    assert "needs --functions" in refused("factorize", "m", *GO[2:], code=2)


def test_a_pipeline_names_by_its_enrichment_and_reads_it_once():
    text = f"build-matrices:\n  annotations: {SAMPLE}/genes_to_phenotype.txt.gz\n"
    text += f"  ontology: {SAMPLE}/hp.obo.gz\n"
    text += f"enrich-export: {{gene-sets: {GO[1]}, ontology: {GO[3]}"
    log = cmnmf("run", write("p.yaml", text + "}\n")).stderr
    assert log.count("gene_to_go.tsv.gz: read as") == 1
    first = {row["function_id"] for row in rows(Path("cmnmf_out/001/summary.tsv"))}
    log = cmnmf("run", write("p.yaml", text + ", max-fdr: 0.01}\n")).stderr
    assert "factorize: unchanged" in log
    cmnmf("run", write("p.yaml", text + ", aspect: BP}\n"))
    assert {row["function_id"] for row in rows(Path("cmnmf_out/003/summary.tsv"))} != first


def test_a_gene_of_a_sister_disease_is_no_discovery():
    names = ["Young-onset Parkinson disease", "Late-onset Parkinson disease"]
    names += [f"Late-onset ataxia {number}" for number in range(500)]
    labels = Labels(tuple(map(str, range(len(names)))), tuple(names))
    pairs = np.arange(5), np.array([0, 0, 0, 1, 2])
    index = DiseaseIndex(Diseases(labels, *pairs, sparse.csr_array((5, 1))), 5)
    disease = index.of_core(np.arange(3), np.arange(5))
    assert index.strangers(disease, np.arange(5)).tolist() == [4]


def test_a_changed_core_is_a_change():
    table = "module\tgene_id\tweight\tcore\n" + "".join(f"M1\tG{g}\t1\t{{}}\n" for g in range(3))
    old, new = write("old.tsv", table.format(1, 1, 0)), write("new.tsv", table.format(1, 0, 1))
    [row] = rows(cmnmf("diff", old, new))
    assert (row["status"], row["old_core_genes"], row["core_genes"]) == (
        "changed",
        "G0,G1",
        "G0,G2",
    )


def test_modules_of_two_species_are_compared_through_orthologs():
    cmnmf(
        "build-matrices", SAMPLE / "genes_to_phenotype.txt.gz", SAMPLE / "hp.obo.gz", "--out", "h"
    )
    cmnmf("build-matrices", SAMPLE / "mouse_phenotypes.tsv.gz", SAMPLE / "mp.obo.gz", "--out", "m")
    for folder in "hm":
        cmnmf("factorize", folder, "-k", 30, "--out", folder)
    changes = rows(cmnmf("diff", "m", "h", "--orthologs", SAMPLE / "orthologs.rpt.gz"))
    matched = [row for row in changes if row["old_module"] and row["new_module"]]
    assert any("BBS" in row["core_genes"] and "BBS" in row["old_core_genes"] for row in matched)
