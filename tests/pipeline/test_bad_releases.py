"""A rerun from cron is right, or says so."""

import gzip
import shutil
from pathlib import Path

import pytest
from helpers import cmnmf, gmt, planted_groups, refused, write
from pipelines import PIPELINE, release, write_pipeline

from cmnmf_cli.jobs import factorize

RUN = ("run", "pipeline.yaml", "--out", "out")


@pytest.fixture(autouse=True)
def _pipeline():
    write_pipeline()


def latest():
    return Path("out/latest").resolve().name


def edit_genes(change):
    lines = gzip.decompress(Path("genes.tsv.gz").read_bytes()).decode().splitlines()
    write("genes.tsv.gz", gzip.compress("\n".join([*change(lines), ""]).encode()))


@pytest.mark.parametrize("name", ["truth.gmt", "terms.obo"])
def test_any_input_that_is_cut_stops_the_run_under_its_own_name(name):
    cmnmf(*RUN)
    lines = Path(name).read_text().splitlines(keepends=True)
    write(name, "".join(lines[: len(lines) // 3]))
    assert refused(*RUN).startswith(f"error: {name}: has lost more than 20%")
    assert latest() == "001"


def test_small_losses_add_up_until_one_is_accepted():
    cmnmf(*RUN)
    release(genes=110)
    assert "genes went from 120 to 110" in cmnmf(*RUN, "--quiet").stderr
    gmt("truth.gmt", planted_groups()[::-1])  # a result that copies the matrices keeps their mark
    cmnmf(*RUN)
    release(genes=101)
    cmnmf(*RUN)
    release(genes=93)
    assert "over several releases: annotated genes went from 120 to 93" in refused(*RUN)
    cmnmf(*RUN, "--allow-shrink")
    release(genes=90)
    cmnmf(*RUN)
    assert latest() == "006"


@pytest.mark.parametrize("file_name", ["genes.tsv.gz", "next-release.tsv.gz"])
def test_a_release_that_loses_a_used_column_stops_the_run(file_name):
    edit_genes(lambda lines: [f"{lines[0]}\tfrequency", *(f"{line}\t1/2" for line in lines[1:])])
    cmnmf(*RUN)
    gmt("truth.gmt", planted_groups()[::-1])  # a result that does not read the annotations
    cmnmf(*RUN)
    edit_genes(lambda lines: [lines[0].replace("frequency", "cohort"), *lines[1:]])
    Path("genes.tsv.gz").rename(file_name)
    write("pipeline.yaml", PIPELINE.replace("genes.tsv.gz", file_name))
    assert "has lost a column that out/002 was made with, that of frequency" in refused(*RUN)
    cmnmf(*RUN, "--allow-shrink")
    assert latest() == "003"


def test_doubts_reach_the_mail_once_and_a_rerun_is_silent():
    write("pipeline.yaml", PIPELINE + "mirror: nowhere\n")  # a warning that comes before any work
    edit_genes(lambda lines: lines + [f"g{i}\tSYM{i}\tXP:0009999" for i in range(120)])
    mail = cmnmf(*RUN, "--quiet").stderr.splitlines()
    assert all(line.startswith("warning: ") for line in mail)
    assert any("has unknown terms, such as XP:0009999" in line for line in mail)
    assert cmnmf(*RUN, "--quiet").stderr == ""


def test_an_input_that_changes_during_the_run_stops_it(monkeypatch):
    fit = factorize.factorize
    monkeypatch.setattr(factorize, "factorize", lambda *given: release(seed=1) and fit(*given))
    assert "genes.tsv.gz: changed while the run was reading it" in refused(*RUN)
    assert not Path("out/latest").exists()


def test_the_empty_folders_that_snakemake_makes_give_way_and_a_users_files_do_not():
    Path("out/latest/enrichment").mkdir(parents=True)
    write("out/latest/notes.txt", "mine")
    assert "is not a link" in refused(*RUN)
    Path("out/latest/notes.txt").unlink()
    cmnmf(*RUN)
    assert latest() == "001"


def test_a_users_folder_among_the_results_is_left_alone():
    cmnmf(*RUN)
    shutil.copytree("out/001", "out/20260101")
    Path("out/002").mkdir()
    assert "Nothing has changed" in cmnmf(*RUN).stderr
    assert latest() == "001"
    cmnmf(*RUN, "--force")
    assert latest() == "003"
