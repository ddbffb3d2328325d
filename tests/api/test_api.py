import logging
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, cmnmf, files_of, planted_groups, refused, rows, write
from pipelines import write_pipeline

from cmnmf_cli import api
from cmnmf_cli.api import frames
from cmnmf_cli.formats.results.table import Column, Declaration


@pytest.fixture
def annotations():
    write_pipeline()
    return pd.read_csv("genes.tsv.gz", sep="\t")


@pytest.fixture
def result(annotations):
    return api.factorize(api.build_matrices(annotations, "terms.obo"))


def same(frame, table):
    """Whether a DataFrame holds what the command line wrote or printed."""
    printed = pd.DataFrame(rows(table))
    for name in frame.select_dtypes("number"):
        printed[name] = pd.to_numeric(printed[name])
    pd.testing.assert_frame_equal(frame, printed, check_dtype=False)
    return len(frame) > 0


@pytest.mark.parametrize("restarts", [1, 3])
def test_a_dataframe_gives_what_the_command_line_gives(annotations, restarts):
    cmnmf("build-matrices", "genes.tsv.gz", "terms.obo", "--out", "m")
    cmnmf("factorize", *files_of("m"), "-k", 14, "--restarts", restarts, "--out", "result")
    matrices = api.build_matrices(annotations.sample(frac=1, random_state=0), "terms.obo")
    result = api.factorize(matrices, k=14, restarts=restarts, jobs=1)
    for name in "modules", "summary", "phenotypes", "loss":
        assert same(getattr(result, name), Path(f"result/{name}.tsv"))
    known = "result", "--reference", "truth.gmt"
    assert same(api.evaluate(result, "truth.gmt"), cmnmf("evaluate", *known))
    assert same(api.candidates(result, "truth.gmt", top=2), cmnmf("candidates", *known, "--top", 2))
    assert same(api.diff(result, "truth.gmt"), cmnmf("diff", "result", "truth.gmt"))
    cmnmf("enrich-export", "result", "--gene-sets", "truth.gmt")
    assert same(api.enrich(result, "truth.gmt"), Path("cmnmf_out/enrichment.tsv"))


def test_nothing_is_written_or_printed_until_it_is_saved(annotations, capsys, caplog):
    before = set(Path().iterdir())
    with caplog.at_level(logging.INFO, "cmnmf_cli"):
        matrices = api.build_matrices(annotations, "terms.obo")
        result = api.factorize(matrices)
    assert "Fitting cmnmf to 120 genes" in caplog.text
    assert (set(Path().iterdir()), capsys.readouterr().out) == (before, "")
    result.save("saved")
    matrices.save("saved")
    assert api.load("saved").modules.equals(result.modules)
    assert api.factorize("saved").modules.equals(result.modules)
    assert (api.load_matrices(files_of("saved")).A2 != matrices.A2).nnz == 0
    assert float(rows(cmnmf("evaluate", "saved", "--reference", "truth.gmt"))[0]["ari"]) > 0.95


def test_frames_as_people_hold_them(annotations):
    def built(frame, **options):
        matrices = api.build_matrices(frame, "terms.obo", **options)
        return matrices.genes.gene_id.tolist(), matrices.A2.nnz

    expected, pairs = built(annotations), annotations[["gene_id", "term"]]
    assert built(pairs.set_index("gene_id")) == expected
    assert built(pairs.groupby("gene_id").agg(list)) == expected
    assert built(pairs.astype("category")) == expected
    assert built(pd.DataFrame(pairs.to_numpy())) == expected
    assert built(pd.concat([pairs, pd.DataFrame({"term": ["XP:0000100"]})])) == expected
    numbered = pd.DataFrame({"gene": [7.0, np.nan, 8.0], "term": ["XP:0000100"] * 3})
    assert built(numbered) == (["7", "8"], 2)


def test_names_that_look_like_numbers_or_gaps_stay_text(annotations):
    renamed = annotations.replace({"gene_id": {"g0": "NA", "g1": "007", "g2": "=1"}})
    modules = api.factorize(api.build_matrices(renamed, "terms.obo")).modules
    assert {"NA", "007", "=1"} <= set(modules.gene_id)
    assert modules.weight.dtype == float


def test_sets_and_modules_from_memory(result):
    sets = {f"S{i}": genes for i, genes in enumerate(planted_groups())}
    table = pd.DataFrame([(s, g) for s in sets for g in sets[s]], columns=["pathway", "gene"])
    scores = api.evaluate([result, result.modules], [sets, table, "truth.gmt"])
    assert (len(scores), scores.tp.nunique(), scores.fn.nunique()) == (6, 1, 1)
    assert set(api.candidates(result, genes=["g0", "g1"], top=3).gene_id) < sets["S0"]


def test_the_winner_of_a_search_feeds_factorize(matrices, truth):
    grid = api.tune(matrices, truth, k=[4, 12], alpha=1, beta=[1], z=3, repeats=1, jobs=1, out="t")
    assert same(grid, Path("t/grid.tsv"))
    assert grid.attrs["scores"][0]["ari"] > 0.9
    assert len(api.factorize(matrices, **grid.attrs["best"]).summary) == 12
    assert Path("t/ledger.jsonl").exists()


def test_run_returns_the_newest_result(annotations):
    assert api.run("pipeline.yaml", out="out") == Path("out/001").resolve()
    assert len(api.load("out/latest").summary) == 12


def test_errors_are_those_of_the_command_line(matrices):
    with pytest.raises(api.InputError) as caught:
        api.evaluate(write("m.gmt", "a\tna\tx\ty\n"), "gone.gmt")
    assert f"error: {caught.value}" == refused("evaluate", "m.gmt", "--reference", "gone.gmt")
    with pytest.raises(api.InputError, match="the annotations DataFrame: "):
        api.build_matrices(
            pd.DataFrame({"a": ["x"], "b": ["y"]}), write_pipeline().with_name("terms.obo")
        )
    wrong = {"k": 0, "aplha": 1, "seed": 1.5, "solver": "fast", "paper": "no", "config": 3}
    for name, value in wrong.items():
        with pytest.raises(api.UsageError, match=name):
            api.factorize(matrices, **{name: value})


@pytest.mark.parametrize(
    "genes",
    [
        pd.Series([1000, np.nan, 1001]),
        np.array([[1000.0], [1001.0]], np.float32),
        pd.Series([1000, None, 1001], dtype="Int64"),
        pd.DataFrame({"mine": [1000.0, 1001.0]}),
        pd.DataFrame({"rank": [1002, 1003], "Gene symbol": ["SYM0", "SYM1"]}),
        pd.DataFrame({"gene_id": [1000, 1001], "score": [0.5, 0.4]}).set_index("gene_id"),
    ],
)
def test_a_list_of_genes_as_people_hold_it(genes, caplog):
    run = ROOT / "tests/released/0.2.0/fit"
    expected = api.candidates(run, genes="1000,1001")
    assert api.candidates(run, genes=genes).score.equals(expected.score)
    assert "not among the genes" not in caplog.text


def test_a_frame_that_does_not_say_where_its_genes_are_is_refused(result):
    with pytest.raises(api.UsageError, match="give the one column"):
        api.candidates(result, genes=pd.DataFrame({"a": ["g0"], "b": ["g1"]}))


def test_a_column_is_text_or_numbers_as_it_is_declared():
    kinds = {"new_text": str, "blank": str, "count": int, "gaps": float}
    declared = Declaration("new.tsv", "", *(Column(name, kinds[name], "") for name in kinds))
    table = declared.of_rows([("007", "", 1, None), ("7", "", 2, 0.5)])
    frame = frames.as_frame(table)
    assert frames.as_frame(declared.read(table.as_source("new.tsv"))).equals(frame)
    assert frame.new_text.tolist() == ["007", "7"]
    assert frame.select_dtypes("number").columns.tolist() == ["count", "gaps"]


def test_no_stored_column_of_numbers_is_left_as_text(annotations):
    result = api.factorize(api.build_matrices(annotations, "terms.obo"), restarts=2, jobs=1)
    for table in result.modules, result.summary, result.phenotypes, result.loss:
        for name in table.select_dtypes(exclude="number"):
            filled = table[name][table[name] != ""]
            assert filled.empty or pd.to_numeric(filled, errors="coerce").isna().any(), name
