import errno
import fcntl
import os
import re
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from helpers import (
    cmnmf,
    files_of,
    gmt,
    modules_in,
    planted_groups,
    process,
    refused,
    rows,
    snapshot,
    write,
)
from pipelines import PIPELINE, release, write_pipeline

from cmnmf_cli import report

RUN = ("run", "pipeline.yaml", "--out", "out")
# Runs the tool, and sends it a signal when it reaches the named function.
SIGNALLED = """
import os, pkgutil, signal, sys
from cmnmf_cli.app import app
owner, name = sys.argv[1].rsplit(".", 1)
original = getattr(pkgutil.resolve_name(owner), name)
def signalled(*arguments, **options):
    os.kill(os.getpid(), int(sys.argv[2]))
    return original(*arguments, **options)
setattr(pkgutil.resolve_name(owner), name, signalled)
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
app(sys.argv[3:])
"""


@pytest.fixture
def first():
    write_pipeline()
    cmnmf(*RUN)
    return snapshot("out/001")


def latest():
    return Path("out/latest").resolve().name


def signalled(function, number):
    command = [sys.executable, "-c", SIGNALLED, f"cmnmf_cli.{function}", str(int(number)), *RUN]
    return subprocess.Popen(command, stderr=subprocess.DEVNULL)


def assert_whole_and_recovers(first):
    assert (latest(), snapshot("out/001")) == ("001", first)
    cmnmf(*RUN)
    assert latest() == "002"
    assert sorted(path.name for path in Path("out").iterdir()) == [".lock", "001", "002", "latest"]
    assert Path("out/latest/report.html").exists()


def done_stages():
    """But for the report, which every new result gets."""
    lines = cmnmf(*RUN).stderr.splitlines()
    return [line[3:] for line in lines if line.startswith("== ") and " " not in line[3:]][:-1]


def test_a_run_gives_what_the_subcommands_give(first):
    cmnmf("build-matrices", "genes.tsv.gz", "terms.obo", "--out", "own")
    cmnmf(
        "factorize",
        "own/A1.npz",
        "own/A2.npz",
        "own/M.npz",
        "-k",
        12,
        "--tol",
        1e-4,
        "--out",
        "own",
    )
    assert Path("own/modules.tsv").read_bytes() == Path("out/latest/modules.tsv").read_bytes()
    assert float(rows(Path("out/latest/scores.tsv"))[0]["ari"]) > 0.95
    assert (
        yaml.safe_load(Path("own/run.yaml").read_text())["earlier"][0]["command"]
        == "build-matrices"
    )


def test_nothing_new_writes_and_prints_nothing(first, monkeypatch):
    before = snapshot("out")
    release(stamp=12345)
    write("pipeline.yaml", "# a comment\n" + PIPELINE.replace("k: 12", "k: 12, jobs: 2"))
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    result = cmnmf("run", "../pipeline.yaml", "--out", "../out", "--quiet")
    monkeypatch.chdir("..")
    assert (result.stdout, result.stderr, snapshot("out")) == ("", "", before)


def test_only_the_stages_that_a_change_reaches_are_redone(first, monkeypatch):
    gmt("truth.gmt", planted_groups()[1:])
    # The sets of enrich-export also name the modules.
    assert done_stages() == ["factorize", "evaluate", "enrich-export", "candidates"]
    write("pipeline.yaml", PIPELINE.replace("top: 2", "top: 3"))
    assert done_stages() == ["candidates"]
    Path("out/latest/scores.tsv").unlink()
    assert done_stages() == ["evaluate"]
    monkeypatch.setattr("cmnmf_cli.pipeline.changes.__version__", "next")
    assert len(done_stages()) == 5
    assert "skipped" not in cmnmf(*RUN, "--force").stderr
    assert (latest(), snapshot("out/001")) == ("006", first)


@pytest.mark.parametrize("warm", [False, True])
def test_a_new_release_keeps_names_and_gets_a_diff(first, warm):
    release(seed=1, genes=118)
    write("pipeline.yaml", PIPELINE + f"warm-start: {warm}\n")
    cmnmf(*RUN)
    old, new = modules_in("out/001"), modules_in("out/002")
    assert all(len(old[name] & new[name]) >= 8 for name in old)
    diff = rows(Path("out/002/diff.tsv"))
    assert all(row["old_module"] == row["new_module"] for row in diff)
    assert any("SYM118,SYM119" in row["lost"] for row in diff)
    record = yaml.safe_load(Path("out/002/run.yaml").read_text())
    assert record["options"]["start_from"] == ("001" if warm else None)
    assert done_stages() == []


def test_tuning_feeds_the_fit():
    write_pipeline("tune: {validation: truth.gmt, alpha: [2], beta: '4', z: 2.5, jobs: 1}\n")
    cmnmf(*RUN)
    options = yaml.safe_load(Path("out/latest/run.yaml").read_text())["options"]
    assert (options["alpha"], options["beta"], options["z"]) == (2, 4, 2.5)


def test_a_shrunken_release_stops_the_run(first):
    release(genes=60)
    assert "genes went from 120 to 60" in refused(*RUN)
    assert latest() == "001"
    cmnmf(*RUN, "--allow-shrink")
    assert latest() == "002"


@pytest.mark.parametrize(
    "function",
    [
        "formats.results.built.write_matrices",
        "core.methods.fit",
        "formats.results.record.publish",
        "jobs.enrich.write_exports",
        "jobs.report.render",
        "pipeline.store.Store._point_to",
    ],
)
def test_a_kill_at_any_stage_leaves_latest_whole(first, function):
    release(seed=1)
    assert signalled(function, signal.SIGKILL).wait() == -signal.SIGKILL
    assert_whole_and_recovers(first)


def test_an_interrupt_exits_130(first):
    release(seed=1)
    assert signalled("core.methods.fit", signal.SIGINT).wait() == 130
    assert_whole_and_recovers(first)


def test_a_failed_write_leaves_latest_whole(first):
    release(seed=1)
    done = process(
        *RUN, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (30_000,) * 2)
    )
    assert (done.returncode, "could not write" in done.stderr) == (1, True)
    assert_whole_and_recovers(first)


def test_a_full_disk_leaves_latest_whole(first, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    release(seed=1)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert "No space left" in refused(*RUN)
    assert_whole_and_recovers(first)


def test_a_truncated_download_leaves_latest_whole(first):
    write("genes.tsv.gz", release(seed=1).read_bytes()[:-200])
    assert "genes.tsv.gz: the compressed file is truncated" in refused(*RUN)
    release(seed=1)
    assert_whole_and_recovers(first)


def test_a_second_run_exits_while_the_first_holds_the_lock(first):
    release(seed=1)
    paused = signalled("formats.results.built.write_matrices", signal.SIGSTOP)
    os.waitpid(paused.pid, os.WUNTRACED)
    try:
        assert "already running" in refused(*RUN)
        assert latest() == "001"
    finally:
        paused.send_signal(signal.SIGCONT)
    assert (paused.wait(), latest()) == (0, "002")
    assert done_stages() == []


def test_without_matplotlib_there_is_still_a_report(monkeypatch):
    write_pipeline("tune: {validation: truth.gmt, repeats: 1, jobs: 1}\n")
    monkeypatch.setattr(report, "can_plot", lambda: False)
    cmnmf(*RUN)
    assert [Path("out/001", f).exists() for f in ("report.html", "tune/heatmap.png")] == [
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("k: 12", "aplha: 1", "line 4: unknown key 'aplha' in factorize; did you mean 'alpha'?"),
        ("factorize:", "factorise:", "did you mean 'factorize'?"),
        ("k: 12", "k: many", "'k' in factorize must be a whole number, but is 'many'"),
        ("k: 12", "k: 1.5", "must be a whole number"),
        ("k: 12", "k: [1, 2]", "but is a list"),
        ("k: 12", "k: 1, k: 2", "occurs twice"),
        ("k: 12", "solver: fast", "must be one of cd, mu"),
        ("k: 12", "paper: maybe", "true or false"),
        ("factorize: {k: 12", "warm-start: yes\nfactorize: {restarts: 2", "pipeline.yaml: warm"),
        ("gene-sets: truth.gmt", "min-stability: 0.5", "needs restarts"),
        ("top: 2", "top: 0", "candidates: top must be at least 1"),
        ("  ontology: terms.obo\n", "", "build-matrices needs 'ontology'"),
        ("[truth.gmt]", "[gone.gmt]", "gone.gmt: no such file"),
        ("  ontology", "\tontology", "line 3: this is not valid YAML"),
        ("{k: 12", "&loop {<<: *loop, k: 12", "merged into itself"),
        ("{k: 12", "{<<: 3, k: 12", "must be `key: value` lines"),
        ("factorize:", "unused: &a {k: 3}\nfactorize:", "unknown key 'unused'"),
        ("factorize: {", "factorise: &a {k: 3}\ntune: {<<: *a, ", "did you mean 'factorize'?"),
        ("k: 12", "k: !!python/object/apply:os.getcwd []", "only plain values"),
    ],
)
def test_a_wrong_pipeline_is_refused_before_any_work(old, new, cause):
    write_pipeline()
    write("pipeline.yaml", PIPELINE.replace(old, new))
    assert cause in refused(*RUN)
    assert not Path("out").exists()


def test_a_pipeline_saved_on_windows_is_the_same(first):
    write("pipeline.yaml", PIPELINE.replace("\n", " \r\n").encode("utf-16"))
    assert done_stages() == []


@pytest.mark.parametrize("null", ["~", "null", ""])
def test_null_means_the_default(null, monkeypatch):
    monkeypatch.setenv("HOME", str(Path("home").resolve()))
    write_pipeline(f"out: {null}\nforce: {null}\nmax-shrink: {null}\n")
    cmnmf("run", "pipeline.yaml")
    assert [path.name for path in Path().iterdir() if path.is_dir()] == ["cmnmf_out"]


def test_anchors_and_merge_keys_say_what_plain_keys_say(first):
    merged = """
defaults: &fit {k: 5, tol: 1e-4}
build-matrices: {annotations: genes.tsv.gz, ontology: terms.obo}
factorize: {<<: [{k: 12}, *fit]}
evaluate: &known {reference: &file truth.gmt}
enrich-export: {gene-sets: *file}
candidates: {top: 2, <<: [*known, {top: 9}]}
"""
    write("pipeline.yaml", merged)
    assert done_stages() == []


def test_a_file_system_without_locks_says_what_to_do(monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    write_pipeline()
    monkeypatch.setattr(fcntl, "flock", no_locks)
    assert re.match("error: out: its file system cannot lock.*local disk", refused(*RUN))


def test_a_change_of_the_constraints_that_a_config_names_is_seen():
    write_pipeline()
    write("pipeline.yaml", PIPELINE.replace("tol: 1e-4", "config: best.yaml"))
    write("best.yaml", "method: constrained-kmeans\nconstraints: links.gmt\n")
    gmt("links.gmt", planted_groups()[:3])
    cmnmf(*RUN)
    assert done_stages() == []
    gmt("links.gmt", planted_groups()[3:])
    assert "factorize" in done_stages()


def test_a_fit_made_by_hand_in_the_last_result_is_not_taken_for_the_pipelines(first):
    cmnmf("factorize", *files_of("out/001/matrices"), "-k", 3, "--out", "out/001")
    cmnmf(*RUN)
    assert len(modules_in("out/latest")) == 12


def test_a_renamed_reference_is_renamed_in_the_scores(first):
    write("pipeline.yaml", PIPELINE.replace("truth.gmt", "known.gmt"))
    Path("truth.gmt").rename("known.gmt")
    assert done_stages() == ["evaluate"]
    assert rows(Path("out/latest/scores.tsv"))[0]["reference"] == "known.gmt"


def test_a_loss_that_an_option_causes_is_no_cut_download(first):
    narrower = PIPELINE.replace("terms.obo", "terms.obo\n  root: XP:0000001")
    write("pipeline.yaml", narrower.partition("factorize")[0])
    cmnmf(*RUN)
    assert len(set().union(*modules_in("out/002").values())) < 60
