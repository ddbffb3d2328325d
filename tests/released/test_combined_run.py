"""A run of three sources that an earlier release stored still serves every command."""

import shutil
from pathlib import Path

import pytest
from helpers import cmnmf, files_of, modules_in, rows, snapshot

from cmnmf_cli import api

RUN = "combined/001"


@pytest.fixture(autouse=True, params=["0.2.0", "0.3.0"])
def _stored(request):
    shutil.copytree(Path(__file__).parent / request.param, ".", symlinks=True, dirs_exist_ok=True)


def test_it_opens_whole():
    api.load(RUN).save("copy")
    for name in "modules", "summary", "phenotypes", "loss":
        assert Path(f"copy/{name}.tsv").read_bytes() == Path(f"{RUN}/{name}.tsv").read_bytes()
    matrices = api.load_matrices(f"{RUN}/matrices")
    assert matrices.genes.novel.sum() == 8
    assert matrices.children.source.unique().tolist() == ["human", "mouse", "net"]


def test_it_ranks_the_same_genes_under_the_same_columns():
    now = rows(cmnmf("candidates", RUN, "--genes", "SYM0,SYM1,SYM2", "--top", 11))
    then = rows(Path("ranked.tsv"))
    assert list(now[0])[: len(then[0])] == list(then[0])
    kept = ("gene_id", "module", "novel", "sources", "binds")
    assert {tuple(map(row.get, kept)) for row in now} == {tuple(map(row.get, kept)) for row in then}


def test_it_places_profiles_as_it_did():
    now = rows(cmnmf("place", RUN, "genes.tsv", "terms.obo", "--top", 1))
    for new, old in zip(now, rows(Path("placed.tsv")), strict=True):
        assert list(new)[: len(old)] == list(old)
        assert (new["profile"], new["module"]) == (old["profile"], old["module"])
        assert float(new["weight"]) == pytest.approx(float(old["weight"]), abs=1e-4)


def test_its_matrices_give_its_modules_and_it_has_a_page():
    cmnmf("factorize", *files_of(f"{RUN}/matrices"), "-k", 4, "--z", 1, "--names-from", RUN)
    assert modules_in("cmnmf_out") == modules_in(RUN)
    assert "left out" not in cmnmf("report", RUN, "--out", "page.html").stderr
    assert "SYM100" in Path("page.html").read_text("utf-8")


def test_its_pipeline_goes_on_and_its_tables_keep_their_columns():
    before = snapshot(RUN)
    with Path("net.tsv").open("a") as file:
        file.write("1000\t1047\n")
    cmnmf("run", "combined.yaml", "--out", "combined", "--warm-start")
    assert (snapshot(RUN), modules_in("combined/002")) == (before, modules_in(RUN))
    for table in Path(RUN).rglob("*.tsv"):
        later = Path("combined/002", table.relative_to(RUN))
        assert later.read_text().startswith(table.read_text().partition("\n")[0])
