"""Gene sets and tables of numbers as sources, hubs in a network, and borrowed orthologs."""

import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import cmnmf, entries, files_of, gmt, modules_in, refused, rows, write
from sources import GROUPS, PIPELINE, build_sources, fitted, members, novel

from cmnmf_cli import api

MOUSE = ("mouse", "--orthologs", "orthologs.rpt")
ORDINARY, PSEUDOGENE, READ_THROUGH, RNA = "9001", "9002", "9003", "9004"


@pytest.fixture(autouse=True)
def _sources():
    build_sources()


def ari(run):
    return float(rows(cmnmf("evaluate", run, "--reference", "truth.gmt"))[0]["ari"])


def expression():
    """Each group is high in a tissue of its own. Four genes of no other source are like group 5."""
    rng, lines = random.Random(0), ["\t".join(["gene_id", *(f"organ {g}" for g in range(GROUPS))])]
    for group in range(GROUPS):
        unstudied = [ORDINARY, PSEUDOGENE, READ_THROUGH, RNA] if group == 5 else []
        for gene in members(group) + unstudied:
            level = rng.lognormvariate(0, 1)
            values = [level * rng.uniform(1, 2) * (60 if g == group else 1) for g in range(GROUPS)]
            lines.append("\t".join([gene, *(f"{value:.3f}" for value in values)]))
    return write("tissues.tsv", "\n".join(lines) + "\n")


def gene_info():
    kinds = {gene: ("a gene", "protein-coding") for g in range(GROUPS) for gene in members(g)}
    kinds[ORDINARY] = "unstudied", "protein-coding"
    kinds[PSEUDOGENE] = "a copy", "pseudo"
    kinds[READ_THROUGH] = "A-B readthrough", "protein-coding"
    kinds[RNA] = "antisense", "ncRNA"
    header = "#tax_id\tGeneID\tSymbol\tmap_location\tdescription\ttype_of_gene\n"
    lines = [
        f"9606\t{g}\tGENE{g}\t1p{g[-1]}\t{text}\t{kind}\n" for g, (text, kind) in kinds.items()
    ]
    return write("gene_info", header + "".join(lines))


def test_sets_separate_what_phenotypes_cannot_and_a_score_against_them_is_circular():
    columns = [{g for row in range(4) for g in members(4 * row + column)} for column in range(4)]
    domains = gmt("domains.gmt", [*columns, *map(members, range(GROUPS))])
    run = fitted("human", "--sets", domains)
    assert ari(run) > 0.9 > 0.5 > ari(fitted("human", out="alone"))
    assert {gene for gene, s in entries("run-matrices/A2.npz") if s == "S1"} == columns[1]
    assert "went into the fit" in cmnmf("evaluate", run, "--reference", domains).stderr
    found = rows(cmnmf("candidates", run, "--genes", ",".join(members(0)[1:]), "--top", 1))
    assert (found[0]["gene_id"], found[0]["sources"]) == (members(0)[0], "human,domains")
    assert "domains: S4" in found[0]["shared_phenotypes"]


def test_only_new_kinds_of_source_get_the_new_format():
    for extra, version in (("--network", "net.tsv"), 2), (("--sets", "truth.gmt"), 3):
        run = fitted("human", *extra)
        for file in run / "factors.npz", "run-matrices/A2.npz":
            assert np.load(file)["cmnmf_format"] == version


def test_a_file_under_the_wrong_option_is_sent_to_the_right_one():
    assert "go to --network" in refused("combine", "human", "--sets", "net.tsv")
    assert "go to --sets" in refused("combine", "human", "--network", "truth.gmt")
    assert "go to --sets" in refused("combine", "human", "--features", "truth.gmt")
    assert "go to --network" in refused("combine", "human", "--features", "net.tsv")


def test_features_stay_out_of_the_fit_unless_they_are_given_a_weight():
    without = fitted("human", *MOUSE, out="without")
    run = fitted("human", *MOUSE, "--features", expression())
    assert modules_in(run) == modules_in(without)
    weighted = fitted(
        "human", "--features", "tissues.tsv", options=("--source-weights", "tissues=3")
    )
    assert ari(weighted) > 0.8


def test_features_rank_a_gene_that_nobody_has_studied_and_bring_no_artefacts():
    run = fitted("human", "--features", expression(), "--gene-info", gene_info())
    [found] = rows(cmnmf("candidates", run, "--genes", ",".join(members(5)), "--novel"))
    assert (found["gene_id"], found["sources"]) == (ORDINARY, "tissues")
    assert found["shared_phenotypes"] == "tissues: high in organ 5"
    [other] = rows(cmnmf("candidates", run, "--genes", ",".join(members(10)), "--novel"))
    assert float(found["score"]) > 3 * abs(float(other["score"]))
    assert api.load(run)._stored.fit.bands[:2] == ("1p0", "1p1")


def test_without_the_genes_types_features_add_no_gene():
    combined = cmnmf("combine", "human", "--features", expression())
    assert rows(combined)[1]["other_genes"] == "0"
    assert "adds no novel genes" in combined.stderr


def test_both_kinds_work_in_a_pipeline_and_from_python():
    extra = "network: net.tsv, sets: truth.gmt, features: [tissues.tsv]"
    expression()
    cmnmf("run", write("pipeline.yaml", PIPELINE.replace("network: net.tsv", extra)))
    record = yaml.safe_load(Path("cmnmf_out/latest/run.yaml").read_text())
    kinds = ["annotations", "annotations", "network", "sets", "features"]
    assert [source["kind"] for source in record["sources"]] == kinds
    frame = pd.read_csv("tissues.tsv", sep="\t", index_col="gene_id")
    matrices = api.combine("human", sets={"first": members(0)}, features=frame)
    assert matrices.children.source.unique().tolist() == ["human", "sets", "features"]


def test_a_hubs_edges_leave_the_fit_but_stay_in_the_evidence():
    bait = novel(0)[0]
    preys = [gene for group in range(1, GROUPS) for gene in members(group)]
    write("net.tsv", Path("net.tsv").read_text() + "".join(f"{bait}\t{g}\n" for g in preys))
    cmnmf("combine", "human", "--network", "net.tsv", "--out", "all")
    for most, has_bait in (0, 1), (2, 0.1):
        result = api.factorize("all", max_partners=most)
        network = result._stored.fit.annotations[1]
        kept = network.direct if network.strong_edges is None else network.strong_edges
        share = kept[10:160, network.terms.positions([bait])].nnz / len(preys)
        assert share == pytest.approx(has_bait, abs=0.1)
        found = api.candidates(result, genes=members(5), novel=True, top=40).set_index("gene_id")
        assert found.binds[bait] == ",".join(f"GENE{gene}" for gene in members(5))
    assert (
        "no source is a network"
        in cmnmf("factorize", *files_of("human"), "--max-partners", 9).stderr
    )


def test_a_files_own_scores_choose_the_partners():
    genes = members(0)
    pairs = [(a, b) for a in genes for b in genes if a < b]
    lines = [f"{a}\t{b}\t{999 if int(b) - int(a) == 5 else 800}\n" for a, b in pairs]
    write("scored.tsv", "gene_a\tgene_b\tcombined_score\n" + "".join(lines))
    fit = api.factorize(api.combine("human", network="scored.tsv"), max_partners=1)._stored.fit
    gene, partner = fit.annotations[1].strong_edges.nonzero()
    assert set(np.abs(gene - partner)) == {0, 5}


def test_a_gene_is_not_put_on_top_by_a_known_genes_ortholog():
    known = members(5)[0]
    write(
        "orthologs.rpt",
        Path("orthologs.rpt").read_text() + f"COPY\t7777\tGene{known}\tMGI:{known}\t\n",
    )
    query = "--genes", ",".join(members(5)), "--novel", "--top", 40
    found = [row["gene_id"] for row in rows(cmnmf("candidates", fitted("human", *MOUSE), *query))]
    with_the_same_mouse_terms = {gene for group in (1, 5, 9, 13) for gene in novel(group)}
    assert set(found[:8]) == with_the_same_mouse_terms
    assert found[8] == "7777"
