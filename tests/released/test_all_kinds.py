"""A run with diseases, sets and features, which is `cmnmf_format` 3, as release 0.3.0 stored it."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import cmnmf, files_of, modules_in, rows

from cmnmf_cli import api

RUN = "kinds/001"


@pytest.fixture(autouse=True)
def _stored():
    shutil.copytree(Path(__file__).parent / "0.3.0", ".", symlinks=True, dirs_exist_ok=True)


def test_it_opens_whole():
    api.load(RUN).save("copy")
    with np.load(f"{RUN}/factors.npz") as then, np.load("copy/factors.npz") as now:
        assert then["cmnmf_format"] == 3
        lasting = [name for name in then if not name.startswith(("derived_", "version"))]
        assert [name for name in lasting if not np.array_equal(then[name], now[name])] == []
    assert Path("copy/summary.tsv").read_bytes() == Path(f"{RUN}/summary.tsv").read_bytes()


def test_it_ranks_patients_genes_as_it_did():
    now = rows(cmnmf("prioritize", RUN, "patients.tsv", "--among", "among.tsv"))
    then = rows(Path("prioritized.tsv"))
    assert list(now[0])[: len(then[0])] == list(then[0])
    for column in "profile", "gene_id", "rank", "disease_name", "listed_as":
        assert [row[column] for row in now] == [row[column] for row in then]


def test_its_matrices_give_its_modules_under_their_diseases():
    cmnmf("factorize", *files_of(f"{RUN}/matrices"), "-k", 4, "--z", 1, "--names-from", RUN)
    assert modules_in("cmnmf_out") == modules_in(RUN)
    now, then = (rows(Path(folder, "summary.tsv")) for folder in ("cmnmf_out", RUN))
    assert [row["disease_id"] for row in now] == [row["disease_id"] for row in then]
