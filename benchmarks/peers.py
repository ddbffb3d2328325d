"""Speed beside other tools. Run it on an otherwise idle machine.

RcppML (Debian's r-cran-rcppml) and pyplanc are optional, and skipped where they are missing.
"""

import gzip
import shutil
import subprocess
import time
import warnings
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import obonet
from common import HPO, WORK, dataset, main, show, timed
from scipy import io, sparse
from sklearn.decomposition import NMF

from cmnmf_cli.core import methods
from cmnmf_cli.core.data import threads
from cmnmf_cli.core.methods import Job
from cmnmf_cli.core.settings import PAPER, Settings
from cmnmf_cli.core.weighting import Views
from cmnmf_cli.formats.providers.obo import read_ontology
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.limits import available_cores

CORES, SEEDS = available_cores(), range(5)
# A short fit comes first, as it is nearly always enough.
FEW_ITERATIONS, MOST_ITERATIONS = 15, 80
RCPPML = """
suppressMessages({library(Matrix); library(RcppML)})
a <- commandArgs(TRUE); A <- as(readMM(a[1]), "CsparseMatrix"); setRcppMLthreads(as.integer(a[3]))
seconds <- system.time(fit <- nmf(A, as.integer(a[2]), seed = 1, verbose = FALSE))[["elapsed"]]
W <- fit$w %*% diag(fit$d); H <- fit$h
loss <- sum(A@x^2) - 2 * sum(W * as.matrix(A %*% t(H))) + sum(crossprod(W) * tcrossprod(H))
cat(seconds, format(loss, digits = 12), fit$iter)
"""


def rcppml(A: sparse.csr_array, k: int) -> tuple[float, float, int] | None:
    """Its seconds, its loss and its iterations, with its defaults."""
    if not shutil.which("Rscript"):
        return None
    io.mmwrite(WORK / "A.mtx", A)
    (WORK / "peer.R").write_text(RCPPML)
    command = ["Rscript", WORK / "peer.R", WORK / "A.mtx", str(k), str(CORES)]
    done = subprocess.run(command, capture_output=True, text=True)
    return None if done.returncode else tuple(map(float, done.stdout.split()))


def planc(A: sparse.csr_array, k: int) -> tuple[float, float, int] | None:
    """HALS for its default of 30 iterations."""
    if not find_spec("pyplanc"):
        return None
    import pyplanc

    A, start = sparse.csc_matrix(A, dtype=np.float64), time.perf_counter()
    fit = pyplanc.nmf(A, k, algo="hals", ncores=CORES)
    seconds, W, H = time.perf_counter() - start, np.array(fit.W), np.array(fit.H)
    return seconds, A.power(2).sum() - 2 * np.sum(W * (A @ H)) + np.sum((W.T @ W) * (H.T @ H)), 30


def scikit_learn(A: sparse.csr_array, k: int) -> tuple[float, float, int]:
    model = NMF(k, random_state=0)
    with warnings.catch_warnings(action="ignore"):
        return timed(lambda: model.fit(A)), model.reconstruction_err_**2, model.n_iter_


def to_the_loss(views: Views, k: int, target: float, seed: int) -> tuple[float, float]:
    """Our seconds and iterations, with the start. Both are infinite if the loss is not reached."""
    for limit in FEW_ITERATIONS, MOST_ITERATIONS:
        settings = Settings(k=k, method="nmf", tol=0, seed=seed, max_iter=limit)
        ticks = [time.perf_counter()]
        job = Job(views, settings, progress=lambda ticks=ticks: ticks.append(time.perf_counter()))
        with threads.using(CORES):
            losses = methods.fit(job).loss
        for iteration, loss in enumerate(losses, start=1):
            if loss <= target:
                return ticks[iteration] - ticks[0], iteration
    return np.inf, np.inf


def against(data: Path, peers: dict, names: tuple[str, ...]) -> None:
    rows = []
    for one in (dataset(data, name) for name in names):
        views = methods.prepare(one.matrices, Settings(k=one.k, method="nmf"))
        for name, peer in peers.items():
            theirs = peer(views.A, one.k)
            if theirs is None:
                continue
            their_seconds, loss, their_iterations = theirs
            row = [one.name, name, f"{their_seconds:.1f} ({their_iterations:.0f})"]
            ours = [to_the_loss(views, one.k, loss, seed) for seed in SEEDS]
            seconds, iterations = np.median(ours, axis=0)
            if seconds == np.inf:
                row += [f"not in {MOST_ITERATIONS}", ""]
            else:
                row.append(f"{seconds:.2f} ({iterations:.0f})")
                row.append(f"{their_seconds / seconds:.1f}×")
            rows.append(row)
    header = ["data", "peer", "peer: s (iterations)", "cmnmf: s (iterations)", "ratio"]
    show("Plain NMF of the weighted [A1 A2], to the peer's final loss", header, rows)


def compiled(data: Path) -> None:
    against(data, {"RcppML": rcppml, "PLANC HALS": planc}, ("human 2016", "HPO 2025"))


def dense_algorithm_1(views: Views, k: int, alpha: float, beta: float) -> None:
    A1, A2, M = (X.toarray().astype(np.float64) for X in (views.A1, views.A2, views.M))
    rng = np.random.default_rng(0)
    G, P1, P2 = (rng.random(s) for s in [(len(A1), k), (k, len(M)), (k, M.shape[1])])
    D1, D2, tiny = np.diag(M.sum(axis=1)), np.diag(M.sum(axis=0)), 1e-30
    for _ in range(80):
        G *= (A1 @ P1.T + alpha * A2 @ P2.T) / (G @ P1 @ P1.T + alpha * G @ P2 @ P2.T + tiny)
        P1 *= (G.T @ A1 + beta * P2 @ M.T) / (G.T @ G @ P1 + beta * P1 @ D1 + tiny)
        P2 *= (alpha * G.T @ A2 + beta * P1 @ M) / (alpha * G.T @ G @ P2 + beta * P2 @ D2 + tiny)


def in_python(data: Path) -> None:
    against(data, {"scikit-learn": scikit_learn}, ("human 2016",))
    matrices, paper = dataset(data, "human 2016").matrices, Settings(k=296, **PAPER)
    raw, obo = methods.prepare(matrices, paper), WORK / "hp.obo"
    obo.write_bytes(gzip.decompress((data / HPO[1]).read_bytes()))
    dense = timed(lambda: dense_algorithm_1(raw, 296, paper.alpha, paper.beta))
    with threads.using(CORES):
        ours = timed(lambda: methods.fit(Job(raw, paper)), 3)
    pairs = {
        "`--paper` against dense float64": (dense, ours),
        "reading hp.obo against obonet": (
            timed(lambda: obonet.read_obo(obo), 3),
            timed(lambda: read_ontology(Source(obo)), 3),
        ),
    }
    rows = [(name, f"{a:.2f}", f"{b:.2f}", f"{a / b:.0f}×") for name, (a, b) in pairs.items()]
    show("Others", ["work", "peer (s)", "cmnmf (s)", "ratio"], rows)


if __name__ == "__main__":
    main(__doc__, compiled, in_python)
