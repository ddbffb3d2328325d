import os
import subprocess
import time
from pathlib import Path
from signal import SIG_DFL, SIGINT, SIGTERM, signal

import psutil
import pytest
from helpers import COMMAND, refused, write
from sources import fit_sources

from cmnmf_cli import limits
from cmnmf_cli.execution import workers
from cmnmf_cli.jobs import prioritize

JOB = "slurm/uid_7/job_9"


def groups(monkeypatch, our_groups, files):
    monkeypatch.setattr(limits, "CGROUPS", Path("cgroup"))
    monkeypatch.setattr(limits, "OWN_CGROUPS", write("our_groups", our_groups))
    for name, content in files.items():
        Path("cgroup", name).parent.mkdir(parents=True, exist_ok=True)
        write(f"cgroup/{name}", f"{content}\n")


@pytest.mark.parametrize(
    ("our_groups", "files"),
    [
        (
            f"5:memory:/{JOB}/step_0\n4:cpuset:/other\n0::/\n",
            {
                "memory/memory.limit_in_bytes": 2**63 - 4096,
                f"memory/{JOB}/memory.limit_in_bytes": 5000,
                "memory/other/memory.limit_in_bytes": 10,
            },
        ),
        (f"0::/{JOB}/step_0\n", {f"{JOB}/memory.max": 5000, f"{JOB}/step_0/memory.max": "max"}),
        ("5:memory:/docker/abc\n", {"memory/memory.limit_in_bytes": 5000}),
    ],
    ids=["v1 under SLURM", "v2 under SLURM", "v1 in a container"],
)
def test_the_memory_cap_is_that_of_our_own_group(monkeypatch, our_groups, files):
    groups(monkeypatch, our_groups, files)
    assert limits.available_memory() == 5000


@pytest.mark.parametrize(
    ("our_groups", "files", "cores"),
    [
        (f"0::/{JOB}\n", {"slurm/cpu.max": "250000 100000", f"{JOB}/cpu.max": "max 100000"}, 3),
        (
            "3:cpu,cpuacct:/a\n",
            {"cpu,cpuacct/a/cpu.cfs_quota_us": 50000, "cpu,cpuacct/a/cpu.cfs_period_us": 100000},
            1,
        ),
        ("3:cpu:/\n", {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}, 6),
    ],
)
def test_the_cores_are_the_least_of_affinity_and_quota(monkeypatch, our_groups, files, cores):
    groups(monkeypatch, our_groups, files)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(6)), raising=False)
    assert limits.available_cores() == cores


@pytest.mark.parametrize(
    "line",
    [
        "combine human --network net.tsv",
        "candidates run",
        "place run human.tsv xp.obo",
        "report run",
    ],
)
def test_work_past_a_memory_cap_is_refused_before_it_allocates(line, monkeypatch):
    fit_sources()
    work = limits.require_memory
    monkeypatch.setattr(limits, "available_memory", lambda: 1e5)
    monkeypatch.setattr(
        limits,
        "require_memory",
        lambda n, what, advice: "reading it" in what or work(n, what, advice),
    )
    assert "GB of memory" in refused(*line.split())


def test_workers_leave_room_for_their_results(monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 25)

    def processes(kept):
        done = workers.run_locally(lambda *_: os.getpid(), None, range(2), 2, 10, kept)
        return {process for _, process in done}

    assert os.getpid() not in processes(kept=5)
    assert processes(kept=6) == {os.getpid()}


def test_a_small_cap_on_memory_is_not_spent_on_threads(monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 1.7e9)
    assert (workers.thread_count(64), workers.thread_count(2)) == (4, 2)


def test_out_of_memory_advises_what_the_command_has(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(prioritize, "as_run", exhausted)
    error = refused("prioritize", "run", "--terms", "XP:1")
    assert "--top" in error
    assert " k " not in error


@pytest.mark.parametrize(("number", "last"), [(SIGINT, "interrupted"), (SIGTERM, "terminated")])
@pytest.mark.parametrize("delay", [0, 1.5], ids=["as workers start", "as they work"])
def test_a_signal_ends_the_workers_in_silence(matrices, number, last, delay):
    endless = "--restarts 900 --tol 0 --max-iter 200 --jobs 2 --quiet"
    running = subprocess.Popen(
        [*COMMAND, "factorize", *matrices, *endless.split()],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal(SIGINT, SIG_DFL),  # a background job inherits it ignored
    )
    parent = psutil.Process(running.pid)
    while running.poll() is None and len(parent.children()) < 4:  # two are joblib's trackers
        time.sleep(0.01)
    time.sleep(delay)
    (os.killpg if number == SIGINT else os.kill)(running.pid, number)
    assert running.communicate(timeout=60)[1] == f"error: {last}\n"
    assert running.returncode == 128 + number
