"""Cores, labels and families, as the tables give them."""

import shutil
from pathlib import Path

import numpy as np
import obonet
import pytest
from helpers import ROOT, SAMPLE, cmnmf, entries, files_of, modules_in, obo, refused, rows, write
from networkx import descendants

from cmnmf_cli.core.data.arrays import binary
from cmnmf_cli.core.modules.membership import families


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    out = tmp_path_factory.mktemp("sample")
    cmnmf(
        "build-matrices", SAMPLE / "genes_to_phenotype.txt.gz", SAMPLE / "hp.obo.gz", "--out", out
    )
    cmnmf("factorize", *files_of(out), "--out", out)
    return out


@pytest.mark.parametrize("with_findings", [True, False])
def test_labels_are_true_of_the_members_and_hold_no_ancestor(sample, with_findings):
    run = sample
    if not with_findings:
        cmnmf(
            "factorize",
            *(shutil.copy(path, ".") for path in files_of(sample)),
            "--out",
            run := Path("bare"),
        )
    graph, pairs = (
        obonet.read_obo(SAMPLE / "hp.obo.gz"),
        entries(sample / "A1.npz") | entries(sample / "A2.npz"),
    )
    modules, listed = (
        modules_in(run),
        {(r["module"], r["term_id"]): r for r in rows(run / "phenotypes.tsv")},
    )

    def share(module, term):
        return np.mean([(gene, term) in pairs for gene in modules[module]])

    for (module, term), row in listed.items():
        assert float(row["share"]) == pytest.approx(share(module, term), abs=1e-5)
    for row in rows(run / "summary.tsv"):
        terms = row["label_terms"].split(",")
        assert row["label"] == "; ".join(graph.nodes[term]["name"] for term in terms)
        assert row["label_shares"] == ",".join(f"{share(row['module'], t):.2f}" for t in terms)
        assert all(share(row["module"], t) >= 0.5 and (row["module"], t) in listed for t in terms)
        assert not any(descendants(graph, term) & set(terms) for term in terms)


def test_a_hallmark_comes_before_a_rarer_occasional_finding():
    lines = [(g, 2, "HP:0040283") for g in range(10)] + [(g, 3, "9/9") for g in range(12)]
    lines += [(g, 4 + g % 3, "-") for g in range(12, 60)]
    table = "gene\tterm\tfrequency\n" + "".join(f"g{g}\tXP:{t:07d}\t{f}\n" for g, t, f in lines)
    cmnmf(
        "build-matrices",
        write("a", table),
        write("o", obo({1: []} | {t: [1] for t in range(2, 7)})),
    )
    cmnmf("factorize", *files_of("cmnmf_out"), "-k", 4)
    assert "term 3; term 2" in [row["label"] for row in rows(Path("cmnmf_out/summary.tsv"))]
    [found] = rows(
        cmnmf("candidates", "cmnmf_out", "--genes", ",".join(f"g{g}" for g in range(9)), "--top", 1)
    )
    assert (found["gene_id"], found["shared_phenotypes"][:6]) == ("g9", "term 3")


def test_cores_follow_their_rule_and_can_be_used_alone(sample):
    cmnmf("factorize", sample, "--neighbours", 0, "--out", "plain")
    sample = Path("plain")
    table, best, top = rows(sample / "modules.tsv"), {}, {}
    for row in sorted(table, key=lambda row: float(row["weight"])):
        best[row["gene_id"]] = row
    for row in best.values():
        top[row["module"]] = max(top.get(row["module"], 0), float(row["weight"]))
    core = [r for r in best.values() if float(r["weight"]) >= 0.6 * top[r["module"]]]
    firsts = {row["module"]: row for row in reversed(table)}
    core += [row for module, row in firsts.items() if module not in top]
    assert [row for row in table if row["core"] == "1"] == [row for row in table if row in core]
    for row in rows(sample / "summary.tsv"):
        core = [
            r["gene_symbol"] for r in table if r["module"] == row["module"] and r["core"] == "1"
        ]
        assert (row["core_genes"], int(row["core_size"])) == (",".join(core), len(core))
    kept = "".join(f"{r['module'] * int(r['core'])}\t{r['gene_symbol']}\n" for r in table)
    known = "--reference", SAMPLE / "go_processes.gmt"
    [by_flag] = rows(cmnmf("evaluate", sample, *known, "--core"))
    [by_hand] = rows(cmnmf("evaluate", write("cores.tsv", "module\tgene\n" + kept), *known))
    for scores in by_flag, by_hand:
        del scores["cores_matched"]  # which the second file does not mark
        del scores["modules"], scores["fit_id"]
    assert by_flag == by_hand
    cmnmf("enrich-export", sample, "--core")
    assert len(rows(Path("cmnmf_out/cytoscape.tsv"))) == sum(r["core"] == "1" for r in table)
    assert len(Path("cmnmf_out/background.txt").read_text().split()) == 400
    assert "no core or weight column" in refused("evaluate", "cores.tsv", *known, "--core")


def test_a_run_of_the_first_release_has_cores_through_its_weights():
    old = ROOT / "tests/released/0.1.0"
    [row] = rows(cmnmf("evaluate", old / "fit", "--reference", old / "truth.gmt", "--core"))
    assert (int(row["tp"]) > 100, row["fp"]) == (True, "0")


def test_twins_are_a_family_but_a_chain_of_twins_is_not():
    spans = [(0, 10), (1, 11), (50, 60), *((100 + 3 * i, 110 + 3 * i) for i in range(8))]
    members = np.array([(np.arange(150) >= a) & (np.arange(150) < b) for a, b in spans]).T
    core = members * (np.arange(150) < np.array([2, 9, *[150] * 9])[:, None]).T
    heads = families(binary(members), binary(core)).tolist()
    assert heads[:3] == [1, 1, 2]
    assert heads[3] == heads[4] != heads[-1]
