"""A pipeline of several sources."""

import re
from pathlib import Path

import pytest
from helpers import cmnmf, modules_in, refused, rows, write
from sources import PIPELINE, novel, write_sources

RUN = ("run", "pipeline.yaml", "--out", "out")


@pytest.fixture(autouse=True)
def _first():
    write_sources()
    write("pipeline.yaml", PIPELINE)
    cmnmf(*RUN)


def skipped():
    return re.findall(r"== (\S+): unchanged", cmnmf(*RUN).stderr)


def test_novel_genes_are_ranked_for_every_module():
    found, modules = rows(Path("out/latest/novel.tsv")), modules_in("out/latest")
    for name, genes in modules.items():
        best = [row["gene_id"] for row in found if row["query"] == name][:2]
        assert sorted(best) == novel((int(min(genes)) - 1000) // 10)


def test_a_new_release_of_one_source_rebuilds_only_that_one():
    write_sources(lost=1)
    assert skipped() == ["sources/human"]
    write("net.tsv", Path("net.tsv").read_text() + "1000\t1100\n")
    assert skipped() == ["sources/human", "sources/mouse"]
    assert "Nothing has changed" in cmnmf(*RUN).stderr


def test_the_shrink_guard_sees_a_source_that_is_as_long_and_says_less():
    header, *edges = Path("net.tsv").read_text().splitlines(keepends=True)
    write("net.tsv", "".join([header, *edges[::2], *edges[::2]]))
    assert refused(*RUN).startswith("error: net: has lost more than 20%")


@pytest.mark.parametrize("file", ["mouse.tsv", "net.tsv", "orthologs.rpt"])
def test_the_shrink_guard_watches_each(file):
    lines = Path(file).read_text().splitlines(keepends=True)
    write(file, "".join(lines[: len(lines) // 2]))
    assert refused(*RUN).startswith(f"error: {file}: has lost more than 20%")
    assert Path("out/latest").resolve().name == "001"
    cmnmf(*RUN, "--allow-shrink")


def test_a_pipeline_of_one_source_can_gain_others():
    alone = "build-matrices: {annotations: human.tsv, ontology: xp.obo}\n"
    cmnmf("run", write("p.yaml", alone), "--out", "grown")
    cmnmf(
        "run",
        write("p.yaml", alone + "combine: {network: net.tsv}\n"),
        "--out",
        "grown",
        "--warm-start",
    )
    assert {row["source"] for row in rows(Path("grown/002/phenotypes.tsv"))} == {"primary", "net"}
    assert "cannot name a source" in refused(
        "run", write("p.yaml", PIPELINE.replace("mouse:", "../x:"))
    )


@pytest.mark.parametrize("options", [(), ("--force",), ("--warm-start",)])
def test_swapped_sources_give_a_result_of_the_new_primary(options):
    write_sources(lost=3)  # so that the network covers far fewer genes of this primary
    head, human, mouse, combine = PIPELINE.splitlines(keepends=True)[:4]
    write("pipeline.yaml", head + human + mouse + combine)
    cmnmf(*RUN, "--allow-shrink")
    write("pipeline.yaml", head + mouse + human + combine)
    cmnmf(*RUN, *options)
    genes = set().union(*modules_in("out/latest").values())
    assert all(gene.startswith("MGI:") for gene in genes)
    assert not Path("out/latest/diff.tsv").exists()


def test_a_new_release_of_an_ontology_reaches_every_record():
    for file in "xp.obo", "yp.obo":
        write(file, Path(file).read_text().replace("test/1", "test/2"))
        cmnmf(*RUN)
    for record in Path("out/latest").rglob("run.yaml"):
        assert "test/1" not in record.read_text()
    assert "test/2" in Path("out/latest/run.yaml").read_text()
