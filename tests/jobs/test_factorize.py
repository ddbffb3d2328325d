import io
import os
import resource
import zipfile
from pathlib import Path

import numpy as np
import pytest
import yaml
from helpers import (
    cmnmf,
    files_of,
    gmt,
    modules_in,
    planted,
    planted_groups,
    process,
    refused,
    rows,
    snapshot,
    write,
    write_planted,
)
from scipy import sparse, stats

from cmnmf_cli import limits
from cmnmf_cli.core.data.arrays import binary
from cmnmf_cli.core.methods import METHODS
from cmnmf_cli.core.modules.membership import affinity, by_centroid
from cmnmf_cli.core.weighting import Views, weigh


def options_of(folder="cmnmf_out"):
    return yaml.safe_load(Path(folder, "run.yaml").read_text())["options"]


def test_no_options_recover_the_planted_modules(matrices):
    assert "k = 12" in cmnmf("factorize", *matrices).stderr
    assert sorted(map(sorted, modules_in("cmnmf_out").values())) == sorted(
        map(sorted, planted_groups())
    )
    for row in rows(Path("cmnmf_out/summary.tsv")):
        group = int(min(modules_in("cmnmf_out")[row["module"]])[1:]) // 10
        planted = {f"cname{6 * group + i}" for i in range(6)} | {
            f"pname{3 * group + i}" for i in range(3)
        }
        assert (row["size"], set(row["label"].split("; ")) <= planted) == ("10", True)
    assert {row["view"] for row in rows(Path("cmnmf_out/phenotypes.tsv"))} == {"parent", "child"}
    assert np.load("cmnmf_out/factors.npz")["P2"].shape == (12, 72)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_finds_clear_modules_through_a_pipe(matrices, truth, method):
    known = ["--constraints", truth] * METHODS[method].constrained
    modules = cmnmf("factorize", *matrices, "--method", method, *known, "--out", "-").stdout
    [scores] = rows(cmnmf("evaluate", "-", "--reference", truth, stdin=modules))
    assert float(scores["ari"]) > 0.8
    assert not Path("cmnmf_out").exists()


def test_paper_is_the_published_recipe_and_options_win(matrices):
    cmnmf("factorize", *matrices, "--paper", "-k", 20, "--beta", 2)
    options = options_of()
    assert [options[name] for name in ("solver", "weighting", "fill", "start", "beta")] == [
        "mu",
        "none",
        False,
        "uniform",
        2,
    ]
    assert len(rows(Path("cmnmf_out/loss.tsv"))) == 80
    z = stats.zscore(np.load("cmnmf_out/factors.npz")["G"].astype(float), axis=1, ddof=1)
    listed = rows(Path("cmnmf_out/modules.tsv"))
    expected = {(f"M{module + 1:03d}", f"g{gene}") for gene, module in np.argwhere(z >= 3)}
    expected |= {("", f"g{gene}") for gene in np.flatnonzero(z.max(axis=1) < 3)}
    assert {(row["module"], row["gene_id"]) for row in listed} == expected


def test_weightings_follow_their_formulas():
    m = planted()
    A1, A2, M = (X.toarray() for X in (m.A1, m.A2, m.M))
    A = np.hstack([(A1 + A2 @ M.T) > 0, A2])
    idf = np.log((len(A) + 1) / (A.sum(axis=0) + 1))
    expected = {
        "none": A,
        "idf2": A * idf**2,
        "tfidf": A * idf / np.linalg.norm(A * idf, axis=1)[:, None],
    }
    for name, matrix in expected.items():
        np.testing.assert_allclose(
            weigh(Views(m.A1, m.A2, m.M), name, True).A.toarray(), matrix, rtol=1e-5
        )


@pytest.mark.parametrize("power", [1, 0.75])
def test_the_centroid_rules_agree_with_their_description(power):
    rng = np.random.default_rng(0)
    A, G = rng.random((200, 30)) < 0.3, rng.random((200, 15)) ** 20
    centroids = (A.T @ G) ** power
    cosine = A @ centroids / np.outer(np.linalg.norm(A, axis=1), np.linalg.norm(centroids, axis=0))
    z = stats.zscore(cosine, axis=0, ddof=1)
    members = by_centroid(
        affinity(G, binary(A), power), np.ones(200, bool), 1.2, 25
    ).members.toarray()
    for module in range(15):
        nearest = set(np.flatnonzero(cosine.argmax(axis=1) == module))
        others = [g for g in np.argsort(-z[:, module]) if z[g, module] >= 1.2 and g not in nearest]
        assert set(np.flatnonzero(members[:, module])) == nearest | set(
            others[: max(25 - len(nearest), 0)]
        )


@pytest.mark.parametrize("recipe", [[], ["--paper"]])
@pytest.mark.parametrize("k", [1, 3, 10])
def test_a_small_k_puts_each_gene_in_one_module(matrices, recipe, k):
    assert "strongest module" in cmnmf("factorize", *matrices, "-k", k, *recipe).stderr
    assert len(rows(Path("cmnmf_out/modules.tsv"))) == 120


def test_an_unfinished_fit_says_so(matrices):
    assert "not converged" in cmnmf("factorize", *matrices, "--max-iter", 1).stderr
    quiet = cmnmf("factorize", *matrices, "--max-iter", 1, "--quiet")
    assert quiet.stderr + quiet.stdout == ""


def test_restarts_give_the_same_bytes_whatever_the_jobs():
    files = write_planted(noise=0.1)
    for jobs, seed in (1, 0), (2, 0), (1, 1):
        cmnmf(
            "factorize",
            *files,
            "-k",
            16,
            "--restarts",
            4,
            "--jobs",
            jobs,
            "--seed",
            seed,
            "--out",
            f"{jobs}{seed}",
        )
    for name in "modules", "summary", "phenotypes", "loss":
        one, two, other = (
            Path(f"{folder}/{name}.tsv").read_bytes() for folder in ("10", "20", "11")
        )
        assert one == two != other


@pytest.mark.parametrize("recipe", ["", "--paper --max-iter 5", "--method hmf --max-iter 5"])
def test_one_fit_gives_the_same_bytes_on_any_number_of_cores(recipe):
    files, fits = write_planted(groups=110, noise=0.02), []
    for jobs, threads in (1, "2"), (2, "1"), (3, "2"):
        environment = os.environ | {"OPENBLAS_NUM_THREADS": threads}
        process("factorize", *files, *recipe.split(), "--jobs", jobs, env=environment, check=True)
        fits.append([Path("cmnmf_out", f).read_bytes() for f in ("modules.tsv", "factors.npz")])
    assert fits[0] == fits[1] == fits[2]


def test_stability_tells_planted_modules_from_noise():
    means = []
    for noise in 0.01, 0.85:
        files = write_planted(noise=noise)
        cmnmf("factorize", *files, "--restarts", 5, "--jobs", 1, "--start", "uniform")
        means.append(
            np.mean([float(row["stability"]) for row in rows(Path("cmnmf_out/summary.tsv"))])
        )
    assert means[0] > 0.9 > 0.8 > means[1]


def test_matching_modules_keep_their_names_and_no_name_returns(matrices):
    groups = planted_groups()
    old = "".join(f"M{100 + i}\t{gene}\n" for i, group in enumerate(groups[:11]) for gene in group)
    cmnmf(
        "factorize",
        *matrices,
        "--names-from",
        write("old.tsv", f"module\tgene_id\n{old}M200\tgone\n"),
    )
    assert modules_in("cmnmf_out") == {f"M{100 + i}": g for i, g in enumerate(groups[:11])} | {
        "M201": groups[11]
    }


@pytest.mark.parametrize("solver", ["cd", "mu"])
def test_a_warm_start_keeps_the_components_and_takes_in_new_genes(matrices, solver):
    cmnmf("factorize", *matrices, "--seed", 5, "--start", "uniform", "--out", "old")
    later = write_planted("later", groups=13)
    cmnmf("factorize", *later, "--start-from", "old", "--solver", solver, "--out", "new")
    old, new = modules_in("old"), modules_in("new")
    assert all(genes <= new[name] for name, genes in old.items())
    assert "starting afresh" in cmnmf("factorize", *later, "--start-from", "old", "-k", 5).stderr
    assert (options_of()["k"], options_of()["start_from"]) == (5, None)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "bsr"])
def test_plain_scipy_files_are_accepted(layout):
    m = planted()
    for path, X in zip(files_of("."), (m.A1, m.A2, m.M), strict=True):
        sparse.save_npz(path, X.astype(np.int64).asformat(layout))
    cmnmf("factorize", *files_of("."))
    assert {f"gene{i}" for i in range(10)} in modules_in("cmnmf_out").values()


def altered(path, **changes):
    arrays = dict(np.load(path))
    np.savez(
        "bad.npz", **arrays | {name: change(arrays.get(name)) for name, change in changes.items()}
    )
    return "bad.npz"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"data": lambda a: -a}, "negative entries"),
        ({"data": lambda a: a * np.nan}, "not finite"),
        ({"data": lambda a: a.astype(float) * 1e200}, "scale it down"),
        ({"data": lambda a: a * 1j}, "real numbers"),
        ({"indices": lambda a: a + 1000}, "indices or layout are damaged"),
        ({"indices": lambda a: a - 5}, "indices or layout are damaged"),
        ({"indptr": lambda a: a[::-1]}, "indices or layout are damaged"),
        ({"shape": lambda _: np.array([10**11, 5])}, "limit of 2,000,000"),
        ({"row_ids": lambda a: a.astype(object)}, "pickled"),
        ({"row_ids": lambda a: a[::-1]}, "gene ids differ"),
        ({"row_ids": lambda a: a[:-1]}, "must each list 120"),
        ({"col_ids": lambda a: np.full(len(a), "x")}, "must be distinct"),
        ({"cmnmf_format": lambda _: 99}, "upgrade"),
    ],
)
def test_a_bad_matrix_is_named_and_earlier_results_stay(matrices, changes, cause):
    cmnmf("factorize", *matrices)
    before = snapshot("cmnmf_out")
    message = refused("factorize", altered(matrices[0], **changes), *matrices[1:])
    assert cause in message
    assert "bad.npz" in message
    assert snapshot("cmnmf_out") == before


def test_wrong_files_in_the_place_of_matrices(matrices):
    a1, a2, m = matrices
    assert "swapped" in refused("factorize", a2, a1, m)
    assert "swapped" in refused("factorize", a1, m, a2)
    assert "gone.npz: no such file" in refused("factorize", "gone.npz", a2, m)
    assert "truncated" in refused("factorize", write("cut.npz", a1.read_bytes()[:700]), a2, m)
    assert "found text" in refused("factorize", gmt("sets.gmt", [{"a"}]), a2, m)
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
    )
    with zipfile.ZipFile("huge.npz", "w") as archive:
        archive.writestr("data.npy", header.getvalue())
    assert "declares more data" in refused("factorize", "huge.npz", a2, m)


@pytest.mark.parametrize(
    "option",
    ["-k 0", "-k 109", "--alpha 0", "--beta -1", "--z nan", "--tol inf", "--seed -1", "--jobs 0"],
)
def test_options_out_of_range_are_usage_errors(matrices, option):
    assert f"{option.split()[0].strip('-')} must be" in refused(
        "factorize", *matrices, *option.split(), code=2
    )


def test_methods_that_need_all_pairs_refuse_many_genes(matrices, monkeypatch):
    monkeypatch.setattr(limits, "PAIRWISE_GENES", 100)
    assert "every pair of genes" in refused("factorize", *matrices, "--method", "ahc")


def test_a_fit_past_a_memory_cap_is_refused_before_it_allocates():
    for path in files_of("."):
        sparse.save_npz(path, sparse.eye_array(200_000, format="csr"))
    done = process(
        "factorize",
        *files_of("."),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31,) * 2),
    )
    assert done.returncode == 1
    assert "GB of memory" in done.stderr


def test_a_failed_write_keeps_earlier_results(matrices):
    cmnmf("factorize", *matrices)
    before = snapshot("cmnmf_out")
    done = process(
        "factorize",
        *matrices,
        "-k",
        20,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000,) * 2),
    )
    assert done.returncode == 1
    assert "could not write" in done.stderr
    assert snapshot("cmnmf_out") == before
