"""The commands in the README and the docs, run as they are written."""

import doctest
import logging
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, SAMPLE, rows, write

from cmnmf_cli import api
from cmnmf_cli.formats.results import declarations

PAGES = [ROOT / "README.md", SAMPLE / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md"]
PAGES += sorted([*ROOT.glob("docs/**/*.md"), *ROOT.glob("benchmarks/*.md")])
BIN = Path(sys.executable).parent
PYTHON = ROOT / "docs/reference/python.md"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def bash(script, **environment):
    environment = os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"} | environment
    done = subprocess.run(["bash", "-ec", script], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "bash")], ids=lambda p: p.name)
def test_bash_blocks(page):
    shutil.copytree(SAMPLE, "sample_data")
    for block in blocks(page, "bash"):
        assert bash(block)


@pytest.mark.usefixtures("server")  # which keeps any download from its provider
def test_the_readmes_main_command_gives_a_report():
    shutil.copytree(SAMPLE, "sample_data")
    commands = re.findall(r"(?m)(?:^|&& )(cmnmf [^&\n]*)", blocks(PAGES[0], "sh")[0])
    bash("\n".join(commands))
    [page] = Path().glob("**/001/report.html")
    assert "mitochondrial respiratory chain complex I" in page.read_text("utf-8")
    assert "Bardet-Biedl syndrome" in {row["name"] for row in rows(page.with_name("summary.tsv"))}


def test_the_python_examples(capsys, caplog):
    shutil.copytree(SAMPLE, "sample_data")
    example, errors, core = blocks(PYTHON, "python")
    names = {}

    exec(example, names)
    assert (len(names["result"].summary), len(names["scores"])) == (40, 1)
    assert names["scores"].lift[0] > 3
    ranked, hpo = names["ranked"], names["hpo"]
    assert len(ranked) == 5
    assert set(ranked.gene_id).isdisjoint(hpo.genes.gene_id)
    assert ranked.gene_symbol.str.startswith("NDUF").any()
    assert "BBS" in names["placed"].core_genes[0]
    assert len(rows(Path("modules/modules.tsv"))) == len(names["result"].modules)
    assert names["page"].samefile("modules/report.html")

    capsys.readouterr()
    with caplog.at_level(logging.WARNING, "cmnmf_cli"):  # undoes the level that the block sets
        exec(errors, names)
    assert capsys.readouterr().out == errors.rpartition("# ")[2]

    exec(core, names)
    assert " True (40, " in capsys.readouterr().out
    assert names["members"].shape == (len(hpo.genes), 40)


def test_the_python_page_lists_every_function():
    listed = re.findall(r"(?m)^\| `(\w+)\(", PYTHON.read_text("utf-8"))
    assert set(listed) == {name for name in api.__all__ if name.islower()}


def test_the_help_of_each_function_has_its_options_its_errors_and_an_example_that_runs():
    names, done = {}, set()
    for name in filter(str.islower, api.__all__):
        manual = getattr(api, name).__doc__
        assert "InputError" in manual
        assert f"api.{name}(" in manual
        for example in doctest.DocTestParser().get_examples(manual):
            if example.source not in done:
                exec(example.source, names)
            done.add(example.source)
    assert len(names["summary"]) == 40
    assert "    sparsity: L1 penalty" in api.factorize.__doc__


def test_the_page_of_tables_is_what_the_declarations_print():
    assert (ROOT / "docs/reference/tables.md").read_text("utf-8") == declarations.manual()


def test_the_crontab_line_with_a_server_of_our_own(server):
    for folder in "genes", "cmnmf/.venv":
        Path(folder).mkdir(parents=True)
    Path("cmnmf/.venv/bin").symlink_to(BIN)
    for name in "genes_to_phenotype.txt.gz", "hp.obo.gz":
        shutil.copy(SAMPLE / name, server.folder)
    write(
        "genes/pipeline.yaml",
        f"build-matrices:\n  annotations: {server.address}/genes_to_phenotype.txt.gz\n"
        f"  ontology: {server.address}/hp.obo.gz\n",
    )
    command = blocks(ROOT / "docs/guide/pipelines.md", "crontab")[0].split(None, 5)[5]
    cron = {"HOME": str(Path.cwd()), "PATH": "/usr/bin:/bin"}
    assert bash(command, **cron) + bash(command, **cron) == ""
    assert Path("genes/results/latest").resolve().name == "001"
    assert server.statuses == [200, 200, 304, 304]


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]
