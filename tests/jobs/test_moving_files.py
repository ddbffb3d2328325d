"""Results behind a link that moves on, and matrices that a workflow manager has staged."""

import shutil
from pathlib import Path

import pytest
from helpers import cmnmf, files_of, refused, snapshot
from pipelines import PIPELINE, write_pipeline
from sources import write_sources

from cmnmf_cli.formats.text.source import Source

READERS = {
    "prioritize": "prioritize out/latest --terms XP:0000100,XP:0000101",
    "evaluate": "evaluate out/latest --reference truth.gmt",
    "diff": "diff out/latest out/latest",
    "factorize": "factorize out/latest/matrices --names-from out/latest --out -",
    "report": "report out/latest",
    "enrich-export": "enrich-export out/latest --out out/latest/export",
}


def point_latest_to(result):
    Path("out/latest").unlink()
    Path("out/latest").symlink_to(result)


@pytest.mark.parametrize("command", READERS)
def test_a_command_stays_with_the_result_that_it_began_with(command, monkeypatch):
    for k in 12, 5:
        write_pipeline().write_text(PIPELINE.replace("k: 12", f"k: {k}"))
        cmnmf("run", "pipeline.yaml", "--out", "out")
    point_latest_to("001")
    undisturbed, newer = cmnmf(*READERS[command].split()), snapshot("out/002")
    open_raw = Source.open_raw

    def open_as_a_run_finishes(source):
        stream = open_raw(source)
        point_latest_to("002")
        return stream

    monkeypatch.setattr(Source, "open_raw", open_as_a_run_finishes)
    disturbed = cmnmf(*READERS[command].split())
    assert (disturbed.stdout, disturbed.stderr) == (undisturbed.stdout, undisturbed.stderr)
    assert snapshot("out/002") == newer


@pytest.fixture
def summary():
    write_sources()
    cmnmf("build-matrices", "human.tsv", "xp.obo", "--out", "human")
    cmnmf("factorize", *files_of("human"), "--out", "whole")
    Path("staged").mkdir()
    return Path("whole/summary.tsv").read_text()


def test_the_folder_and_links_to_the_matrices_give_the_same_result(summary):
    for file, link in zip(files_of("human"), files_of("staged"), strict=True):
        link.symlink_to(file.resolve())
    for given in ["human"], files_of("staged"):
        assert "findings.npz" not in cmnmf("factorize", *given).stderr
        assert Path("cmnmf_out/summary.tsv").read_text() == summary
    assert "all three" in refused("factorize", "human/A1.npz", code=2)


@pytest.mark.usefixtures("summary")
def test_copies_of_the_three_matrices_get_a_warning():
    for file in files_of("human"):
        shutil.copy(file, "staged")
    assert "warning: staged/A2.npz: has no findings.npz" in cmnmf("factorize", "staged").stderr
