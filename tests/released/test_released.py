"""What a release promised: its stored files open, and its names stay. make.py made the files."""

import re
import shutil
from pathlib import Path

import pytest
import yaml
from helpers import cmnmf, files_of, modules_in, rows, snapshot
from scipy.sparse import load_npz

from cmnmf_cli import api

MATRICES = files_of("matrices")


@pytest.fixture(autouse=True, params=["0.1.0", "0.2.0", "0.3.0"])
def _stored(request):
    shutil.copytree(Path(__file__).parent / request.param, ".", symlinks=True, dirs_exist_ok=True)


def header(table):
    text = table.read_text() if isinstance(table, Path) else table.stdout
    return text.partition("\n")[0].split("\t")


def groups(folder):
    return sorted(map(sorted, modules_in(folder).values()))


def test_commands_keep_their_arguments_and_flags():
    for command, *words in map(str.split, Path("flags.txt").read_text().splitlines()):
        shown = cmnmf(command, "--help").stdout
        offered = re.findall(r"-[\w-]+", " ".join(re.findall(r"(?m)^  (-\S+(?: -\S+)?)", shown)))
        flags = {flag for word in words if word.startswith("-") for flag in word.split("/")}
        assert flags <= set(offered)
        arguments = [word for word in words if not word.startswith("-")]
        usage = shown.partition("\n")[0].partition(command)[2].split()[:-1]
        assert [re.search(r"\w+", word)[0] for word in usage] == arguments


def test_a_stored_fit_scores_as_it_did():
    [now], [then] = (
        rows(cmnmf("evaluate", "fit", "--reference", "truth.gmt")),
        rows(Path("scores.tsv")),
    )
    assert list(now.items())[: len(then)] == list(then.items())


def test_a_stored_fit_opens_whole_and_serves_every_reader():
    result = api.load("fit")
    assert (len(result.modules), result.G.shape, len(result.summary)) == (48, (48, 4), 4)
    result.save("copy")
    for name in "modules", "summary", "phenotypes", "loss":
        assert Path(f"copy/{name}.tsv").read_bytes() == Path(f"fit/{name}.tsv").read_bytes()
    assert api.load("copy").G.equals(result.G)
    found = rows(cmnmf("candidates", "fit", "--genes", "SYM0,SYM1,SYM2", "--top", 5))
    assert {row["gene_symbol"] for row in found} <= {f"SYM{i}" for i in range(3, 12)}
    cmnmf("enrich-export", "fit", "--gene-sets", "truth.gmt", "--min-stability", 0.5)
    assert len(rows(Path("cmnmf_out/enrichment.tsv"))) == 4
    assert {row["status"] for row in rows(cmnmf("diff", "fit", "store/latest"))} == {"kept"}


def test_stored_matrices_and_factors_start_a_fit():
    cmnmf("factorize", *MATRICES, "--start-from", "fit", "--names-from", "fit", "--z", 1)
    assert modules_in("cmnmf_out") == modules_in("fit")


def test_a_stored_best_yaml_still_decides_the_fit():
    cmnmf("factorize", *MATRICES, "--config", "store/001/tune/best.yaml")
    assert groups("cmnmf_out") == groups("store/001")
    now, then = (rows(Path(folder, "loss.tsv"))[-1] for folder in ("cmnmf_out", "store/001"))
    assert float(now["loss"]) == pytest.approx(float(then["loss"]), rel=2e-3)


def test_a_stored_search_goes_on_in_its_ledger():
    ledger, grid = Path("tuned/ledger.jsonl").read_text(), rows(Path("tuned/grid.tsv"))
    options = "--validation truth.gmt -k 4 --alpha 1 --beta 1,10,100 --z 1 --jobs 1 --out tuned"
    cmnmf("tune", *MATRICES, *options.split())
    assert Path("tuned/ledger.jsonl").read_text().startswith(ledger)
    wider = rows(Path("tuned/grid.tsv"))
    assert [row["ari_mean"] for row in wider[:2]] == [row["ari_mean"] for row in grid]
    assert len(wider) == 3


def test_a_stored_pipeline_goes_on_and_its_tables_keep_their_columns():
    before = snapshot("store/001")
    with Path("genes.tsv").open("a") as file:
        file.write("2000\tNEW\tXP:100\n2000\tNEW\tXP:101\n")
    cmnmf("run", "pipeline.yaml", "--out", "store", "--warm-start")
    assert (Path("store/latest").resolve().name, snapshot("store/001")) == ("002", before)
    old, new = modules_in("store/001"), modules_in("store/002")
    assert all(genes <= new[name] for name, genes in old.items())
    for table in Path("store/001").rglob("*.tsv"):
        then = header(table)
        assert header(Path("store/002", *table.parts[2:]))[: len(then)] == then
    for record in Path("store/001").rglob("run.yaml"):
        then, now = (
            yaml.safe_load(Path("store", n, *record.parts[2:]).read_text()) for n in ("001", "002")
        )
        assert (set(then) - set(now), set(then["options"]) - set(now["options"])) == (set(), set())


def test_the_other_tables_keep_their_columns():
    diff = ["old_module", "new_module", "jaccard", "status", "gained", "lost", "label"]
    assert header(cmnmf("diff", "fit", "fit"))[:7] == diff
    tested = cmnmf("candidates", "fit", "--reference", "truth.gmt", "--cross-validate")
    assert header(tested)[:3] == ["method", "auroc", "recall_at_20"]
    assert [row["method"] for row in rows(tested)][:3] == ["cmnmf", "cosine", "degree"]
    cmnmf("factorize", *MATRICES, "--restarts", 2, "--jobs", 1)
    then = header(Path("fit/summary.tsv"))
    assert header(Path("cmnmf_out/summary.tsv"))[: len(then)] == then


def test_the_python_names_of_the_core():
    from cmnmf_cli.app import app
    from cmnmf_cli.core.methods import Job, assign, fit, prepare
    from cmnmf_cli.core.settings import Settings
    from cmnmf_cli.core.weighting import Views

    best = yaml.safe_load(Path("tuned/best.yaml").read_text())
    others = {"fill": True, "linkage": "ward", "lambda1": 1, "lambda2": 1, "constraint_weight": 1}
    settings = Settings(**{name.replace("-", "_"): v for name, v in best.items()}, **others)
    views = prepare(Views(*map(load_npz, MATRICES)), settings)
    result = fit(Job(views, settings))
    members = assign(result.factors.G, views, settings).members
    assert (result.converged, result.factors.P1.shape, result.loss[-1] > 0) == (True, (4, 5), True)
    assert members.sum(axis=0).tolist() == [12] * 4
    assert callable(app)
