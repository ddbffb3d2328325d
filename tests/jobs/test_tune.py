import json
import re
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import yaml
from distributed import Client
from helpers import (
    COMMAND,
    cmnmf,
    gmt,
    modules_in,
    planted_groups,
    refused,
    rows,
    write,
    write_planted,
)

from cmnmf_cli.core import methods
from cmnmf_cli.core.methods import METHODS
from cmnmf_cli.core.scoring import tuning
from cmnmf_cli.core.scoring.indices import count_pairs
from cmnmf_cli.execution import search
from cmnmf_cli.formats.results.ledger import Ledger

GRID = ("-k", "6,14", "--alpha", "1,3", "--beta", "0,5", "--z", "2,3", "--repeats", "2")


@pytest.fixture
def noisy(truth):
    return [*map(str, write_planted(noise=0.15)), "--validation", str(truth)]


def grid_of(folder):
    return Path(folder, "grid.tsv").read_bytes()


def test_the_grid_holds_what_factorize_and_evaluate_give(noisy, truth):
    other = gmt(
        "other.gmt",
        [a | b for a, b in zip(planted_groups()[::2], planted_groups()[1::2], strict=True)],
    )
    notices = cmnmf("tune", *noisy, *GRID, "--test", other, "--jobs", 1, "--out", "t").stderr
    assert "16 fits" in notices
    assert "holds 47.4% of the 1,140 test pairs" in notices
    assert "edge of the grid in k" in notices
    grid = rows(Path("t/grid.tsv"))
    best = max(grid, key=lambda row: float(row["ari_mean"]))
    config = yaml.safe_load(Path("t/best.yaml").read_text())
    assert len(grid) == 16
    assert all(float(best[name]) == config[name] for name in ("k", "alpha", "beta", "z"))
    for seed in 0, 1:
        cmnmf("factorize", *noisy[:3], "--config", "t/best.yaml", "--seed", seed, "--out", seed)
    [tested] = rows(Path("t/scores.tsv"))
    for reference, mean, sd in (
        (truth, best["ari_mean"], best["ari_sd"]),
        (other, tested["ari"], tested["ari_sd"]),
    ):
        values = [
            float(row["ari"]) for row in rows(cmnmf("evaluate", 0, 1, "--reference", reference))
        ]
        assert (float(mean), float(sd)) == pytest.approx((np.mean(values), np.std(values, ddof=1)))
    assert Path("t/heatmap.png").read_bytes().startswith(b"\x89PNG")


def test_paper_is_the_7_by_7_grid_ranked_by_f1(noisy):
    notices = cmnmf("tune", *noisy, "--paper", "--max-iter", 1, "--jobs", 1, "--z", 1).stderr
    assert "490 fits" in notices
    assert "Mean f1" in notices
    assert (
        "below f1_one_module"
        in cmnmf(
            "tune", *noisy, "--paper", "--alpha", 1, "--beta", 1, "--max-iter", 1, "--jobs", 1
        ).stderr
    )


def test_all_methods_and_the_constraints_never_see_the_test_genes(noisy, monkeypatch):
    seen = []
    score_fit = tuning.score_fit
    monkeypatch.setattr(tuning, "score_fit", lambda s, runs: seen.append(s) or score_fit(s, runs))
    cmnmf(
        "tune", *noisy, "--method", "all", "--repeats", 1, "--jobs", 1, "--constraints", noisy[-1]
    )
    assert [row["method"] for row in rows(Path("cmnmf_out/scores.tsv"))] == list(METHODS)
    test, links = seen[0].references["test"].named, seen[0].links
    assert (test.sum(), links[test].nnz) == (60, 0)
    assert links.nnz == 2 * count_pairs(links, seen[0].references["validation"]).known > 0
    assert not (seen[0].references["validation"].named & test).any()


def test_a_constrained_winner_feeds_factorize(noisy):
    cmnmf(
        "tune",
        *noisy,
        "--method",
        "constrained-ahc",
        "--constraint-weight",
        10,
        "--jobs",
        1,
        "--out",
        "t",
    )
    cmnmf("factorize", *noisy[:3], "--config", "t/best.yaml")
    assert sorted(map(sorted, modules_in("cmnmf_out").values())) == sorted(
        map(sorted, planted_groups())
    )


def test_without_a_reference_the_planted_k_wins(matrices):
    cmnmf("tune", *matrices, "-k", "4,12,40", "--jobs", 1)
    assert yaml.safe_load(Path("cmnmf_out/best.yaml").read_text())["k"] == 12
    few, right, many = (float(row["heldout_mean"]) for row in rows(Path("cmnmf_out/grid.tsv")))
    assert few < right > many


def test_the_ledger_is_reused_only_for_the_same_content(noisy, monkeypatch):
    def fits(*more):
        count, fit = [], methods.fit
        with monkeypatch.context() as patch:
            patch.setattr(methods, "fit", lambda job: count.append(1) or fit(job))
            cmnmf("tune", *noisy, "--alpha", 1, "--beta", 1, "--repeats", 2, "--jobs", 1, *more)
        return len(count)

    assert [fits(), fits(), fits("--z", 3), fits("--repeats", 3)] == [2, 0, 0, 1]
    assert [fits("--tol", 0.1), fits("--weighting", "tfidf")] == [2, 2]
    write_planted(noise=0.15, seed=1)
    assert fits() == 2
    gmt("truth.gmt", planted_groups()[1:])
    assert fits() == 2
    monkeypatch.setattr(search, "__version__", "next")
    assert fits() == 2


def test_jobs_and_a_killed_search_give_the_same_grid(noisy):
    slow = (*noisy, *GRID, "--tol", "0", "--max-iter", "150")
    for jobs in 1, 2:
        cmnmf("tune", *slow, "--jobs", jobs, "--out", jobs)
    ledger = Path("killed/ledger.jsonl")
    child = subprocess.Popen(
        [*COMMAND, "tune", *slow, "--jobs", "2", "--out", "killed"], stderr=subprocess.PIPE
    )
    while child.poll() is None and not (ledger.exists() and ledger.read_text().count("\n") >= 8):
        time.sleep(0.005)
    child.kill()
    child.communicate(timeout=60)  # ends only when the workers have let go of the pipe too
    assert not Path("killed/grid.tsv").exists()
    done = len(ledger.read_text().splitlines()) // 2
    write(ledger, ledger.read_text() + json.dumps({"key": "cut short"})[:12])
    assert (
        f"{16 - done} to do, {done} reused"
        in cmnmf("tune", *slow, "--jobs", 1, "--out", "killed").stderr
    )
    assert grid_of("1") == grid_of("2") == grid_of("killed")


@pytest.fixture
def dask():
    """Starts a scheduler or a worker on this machine, and ends them all afterwards."""
    children = []
    local = (
        "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0 --scheduler-file s.json"
    )

    def start(role):
        flags = "--port 0" if role == "scheduler" else "--no-nanny --nthreads 1"
        command = [sys.executable, "-m", "dask", role, *flags.split(), *local.split()]
        children.append(subprocess.Popen(command))
        return children[-1]

    yield start
    for child in children:
        child.kill()
        child.wait()


def test_a_dask_cluster_gives_the_same_grid(noisy, dask):
    for role in "scheduler", "worker", "worker":
        dask(role)
    with Client(scheduler_file="s.json", timeout=120) as client:
        client.wait_for_workers(2, timeout=120)
        cmnmf("tune", *noisy, *GRID, "--scheduler", client.scheduler.address, "--out", "dask")
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    cmnmf("tune", *noisy, *GRID, "--jobs", 1, "--out", "local")
    assert grid_of("dask") == grid_of("local")
    assert sum(executed.values()) >= 16


@pytest.mark.parametrize("lost", ["worker", "scheduler"])
def test_a_search_outlives_its_only_worker_and_names_a_lost_scheduler(
    noisy, dask, lost, monkeypatch
):
    cluster, add = {role: dask(role) for role in ("scheduler", "worker")}, Ledger.add
    with Client(scheduler_file="s.json", timeout=120) as client:
        address = client.scheduler.address

    def add_and_lose(ledger, results):
        add(ledger, results)
        if cluster[lost].poll() is None:
            cluster[lost].kill()
            cluster[lost].wait()
            if lost == "worker":
                dask("worker")

    slow = (*noisy, *GRID, "--tol", 0, "--max-iter", 300)
    with monkeypatch.context() as patch:
        patch.setattr(Ledger, "add", add_and_lose)
        notices = cmnmf("tune", *slow, "--scheduler", address, code=int(lost != "worker")).stderr
    if lost == "worker":
        assert "sending the data again" in notices
    else:
        assert re.fullmatch(
            "error: lost the Dask scheduler.*rerun resumes", notices.splitlines()[-1]
        )
        assert " 0 reused" not in cmnmf("tune", *slow, "--jobs", 1).stderr
    cmnmf("tune", *slow, "--jobs", 1, "--out", "local")
    assert grid_of("cmnmf_out") == grid_of("local")


def test_an_unreachable_scheduler_is_an_error(noisy):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, and not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert f"cannot reach a Dask scheduler at {address}" in refused(
            "tune", *noisy, "--scheduler", address
        )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--repeats", 10**9], "the limit is 100,000"),
        (["--alpha", "1,x"], "list of numbers"),
        (["--alpha", "1,-1"], "alpha must be"),
        (["--method", "kmean"], "must be one of"),
        (["-k", "5,500"], "k must be"),
    ],
)
def test_a_bad_grid_is_refused_before_any_fit(noisy, options, cause):
    assert cause in refused("tune", *noisy, *options, code=2)
    assert not Path("cmnmf_out").exists()
