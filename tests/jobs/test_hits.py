"""Lists and scores against modules: beside SciPy, permutation and planted answers."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import cmnmf, modules_in, refused, rows, write
from scipy import sparse, stats
from sklearn.linear_model import LogisticRegression
from sources import GROUPS, PIPELINE, members, novel, write_sources

from cmnmf_cli import api
from cmnmf_cli.core.predict.hits.findings import INDEPENDENT
from cmnmf_cli.core.predict.hits.lists import ListTest, chances_of_being_listed
from cmnmf_cli.core.predict.hits.scores import Places, ScoreTest
from cmnmf_cli.terminal.findings import query_lines

GENES = 2000
EVERY_GENE = np.arange(GENES)
NO_COVARIATES = np.zeros((GENES, 0))


def as_modules(*groups):
    return sparse.csr_array(np.array([np.isin(EVERY_GENE, g) for g in groups], np.float32).T)


def test_a_list_is_tested_as_scipy_tests_it_and_as_drawing_by_each_genes_chance_does():
    rng = np.random.default_rng(0)
    study = rng.normal(size=(GENES, 2))
    is_listed = rng.random(GENES) < 0.03 * np.exp(study[:, 0])
    groups = [np.argsort(-study[:, 0])[:60], *(rng.choice(GENES, n, False) for n in (30, 90, 200))]
    test = ListTest(as_modules(*groups), EVERY_GENE, is_listed, study)
    expected = [
        stats.hypergeom.sf(is_listed[g].sum() - 1, GENES, len(g), is_listed.sum()) for g in groups
    ]
    p_values = test.p_values(test.modules)
    np.testing.assert_allclose(p_values, expected, rtol=1e-8)
    np.testing.assert_allclose(test.fdr_of(p_values), stats.false_discovery_control(expected))

    chances = chances_of_being_listed(study, is_listed)
    peer = LogisticRegression(tol=1e-10).fit(study, is_listed).predict_proba(study)[:, 1]
    np.testing.assert_allclose(chances, peer, rtol=1e-3)
    draws = [(rng.random((20_000, len(g))) < chances[g]).sum(axis=1) for g in groups]
    drawn = [np.mean(counts >= is_listed[g].sum()) for counts, g in zip(draws, groups, strict=True)]
    np.testing.assert_allclose(test.matched_p_values(), drawn, atol=0.015)
    assert p_values[0] < 1e-6 < 0.05 < test.matched_p_values()[0]


def test_scores_are_tested_as_permutation_tests_them():
    rng = np.random.default_rng(0)
    scores = rng.exponential(size=GENES)
    groups = [rng.choice(GENES, size, False) for size in (20, 50, 300, 900)]
    test = ScoreTest(as_modules(*groups), EVERY_GENE, scores, NO_COVARIATES, None)
    normal = stats.norm.ppf((stats.rankdata(scores) - 0.5) / GENES)
    shuffled = np.array([rng.permutation(normal) for _ in range(4000)])
    drawn = [np.mean(shuffled[:, g].sum(axis=1) >= normal[g].sum()) for g in groups]
    np.testing.assert_allclose(test.p_values(test.modules), drawn, atol=0.025)


def test_neighbours_on_the_genome_and_long_genes_make_no_finding():
    rng = np.random.default_rng(0)
    linked = np.convolve(rng.normal(size=GENES + 9), np.ones(10), "valid")
    loci = as_modules(*EVERY_GENE.reshape(-1, 10))

    def false_share(scores, covariates, places):
        test = ScoreTest(loci, EVERY_GENE, scores, covariates, places)
        return np.mean(test.p_values(test.modules) < 0.05)

    assert false_share(linked, NO_COVARIATES, None) > 0.2
    assert 0.01 < false_share(linked, NO_COVARIATES, Places(EVERY_GENE // 1000, EVERY_GENE)) < 0.09
    lengths = np.repeat(rng.normal(size=GENES // 10), 10)
    by_length = lengths + rng.normal(size=GENES)
    assert (
        false_share(by_length, lengths[:, None], None)
        < 0.09
        < false_share(by_length, NO_COVARIATES, None)
    )


def test_a_module_on_the_same_hits_is_an_echo_and_one_with_its_own_is_not():
    modules = as_modules(range(20), [*range(10), *range(50, 70)], [*range(5), *range(100, 112)])
    is_listed = np.isin(EVERY_GENE, [*range(15), *range(100, 108)])
    test = ListTest(modules, EVERY_GENE, is_listed, NO_COVARIATES)
    assert test.explained_by(np.arange(3)) == {0: INDEPENDENT, 1: 0, 2: INDEPENDENT}


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("hits"))
        write_sources()
        write("mine.txt", "\n".join([*members(2)[:4], *novel(2), "NOGENE"]))
        cmnmf("run", write("pipeline.yaml", PIPELINE + "hits: {files: mine.txt}\n"))
        return Path("cmnmf_out/latest").resolve()


def module_of(result, group):
    return next(name for name, genes in modules_in(result).items() if members(group)[0] in genes)


def screen(header, cell_of_hit, cell_of_other):
    genes = [gene for group in range(GROUPS) for gene in members(group)]
    cells = (cell_of_hit if gene in members(3) else cell_of_other for gene in genes)
    lines = (f"{gene} {cell.format(gene)}" for gene, cell in zip(genes, cells, strict=True))
    return write("height.genes.out", "\n".join([header, *lines]) + "\n")


def test_a_pipeline_tests_a_list_whose_novel_genes_count(result):
    best, *rest = rows(result / "hits.tsv")
    assert (best["query"], best["module"]) == ("mine", module_of(result, 2))
    assert int(best["hits"]) == 4 + len(novel(2))
    assert len(rest) == GROUPS - 1
    assert "lacks NOGENE" in cmnmf("hits", result, result / "../../mine.txt").stderr
    narrow = write("b.txt", "\n".join(members(2) + members(3)))
    [first, *_] = rows(cmnmf("hits", result, result / "../../mine.txt", "--background", narrow))
    assert (first["size"], first["hits"], first["expected"]) == ("10", "4", "2")


def test_scores_need_a_direction_unless_they_are_p_values(result):
    magma = screen(
        "GENE CHR START STOP NSNPS ZSTAT P", "1 {0} 9999 5 3.1 1e-9", "2 {0} 9999 5 0.1 0.{0}"
    )
    assert rows(cmnmf("hits", result, magma))[0]["query"] == "height"
    signed = screen("gene lfc", "-9.{}", "0.{}")
    assert "--direction" in refused("hits", result, signed)
    for direction, is_found in ("low", True), ("both", True), ("high", False):
        done = cmnmf("hits", result, signed, "--direction", direction)
        assert (rows(done)[0]["module"] == module_of(result, 3)) == is_found
        assert "has no positions" in done.stderr
    assert "--columns score=" in refused("hits", result, screen("gene a b", "1.5 0.{}", "0.5 0.{}"))


def test_bad_input(result):
    everyone = [gene for group in range(GROUPS) for gene in members(group)]
    for text, words in {
        "": "empty.txt",
        "xyz\nabc\n": "no gene in common",
        "\n".join(everyone): "no list of hits",
        "gene p\n" + "".join(f"{gene} 0.001\n" for gene in members(1)): "score=none",
    }.items():
        assert words in refused("hits", result, write("empty.txt", text))


def test_the_api_and_the_terminal(result):
    table = api.hits(result, {"two": members(2), "mixed": [members(g)[0] for g in range(5)]})
    assert table.groupby("query").fdr.min().lt(0.05).to_dict() == {"two": True, "mixed": False}
    for query, words in ("two", "support"), ("mixed", "No module explains it"):
        assert words in "\n".join(
            query_lines(table[table["query"] == query].to_dict("records"), 80)
        )
    frame = pd.read_csv(screen("gene p", "1e-{}", "0.{}"), sep=" ")
    assert api.hits(result, frame.set_index("gene").p).module[0] == module_of(result, 3)
