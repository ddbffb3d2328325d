"""Imports point one way, and subcommands stay thin."""

import ast
import subprocess
import sys

import pytest
from helpers import COMMAND, ROOT, write

from cmnmf_cli import api
from cmnmf_cli.app import COMMANDS

PACKAGE = ROOT / "cmnmf_cli"
LAYERS = ["__main__", "app", "commands", "terminal", "api", "pipeline", "jobs", "report"]
LAYERS += ["tabulate", "inputs", "execution", "formats"]
LAYERS += ["core", "limits", "errors", "__version__", "__init__"]
ROOMS = ["predict", "scoring", "methods", "settings", "weighting", "modules", "solvers", "data"]
ONLY_IN = {"typer": {"app", "terminal"}, "rich": {"terminal"}, "pandas": {"api", "formats"}}
FILES = sorted(PACKAGE.rglob("*.py"))


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_imports_point_down():
    wrong = []
    for path in FILES:
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for top, *rest in imports(path):
            upwards = top == "cmnmf_cli" and LAYERS.index(rest[0]) < LAYERS.index(own)
            if upwards or own not in ONLY_IN.get(top, {own}):
                wrong.append((path.name, top, *rest))
    assert len(FILES) > 50
    assert wrong == []


def test_imports_between_the_rooms_of_the_core_point_down():
    files = [path for path in (PACKAGE / "core").rglob("*.py") if path.stem != "__init__"]
    wrong = []
    for path in files:
        room = path.relative_to(PACKAGE / "core").parts[0].removesuffix(".py")
        for name in imports(path):
            if name[:2] == ["cmnmf_cli", "core"] and ROOMS.index(name[2]) < ROOMS.index(room):
                wrong.append((path.name, *name))
    assert len(files) > 25
    assert wrong == []


def test_commands_holds_a_function_for_each_subcommand_and_api_has_them_all():
    names = {name.replace("-", "_") for name in COMMANDS}
    assert {path.stem for path in (PACKAGE / "commands").glob("*.py")} == {*names, "__init__"}
    for name in names:
        body = ast.parse((PACKAGE / "commands" / f"{name}.py").read_text("utf-8")).body
        [function] = [node for node in body if not isinstance(node, ast.Import | ast.ImportFrom)]
        assert not any(isinstance(node, ast.For | ast.While) for node in ast.walk(function))
        assert name.removesuffix("_export") in api.__all__


@pytest.mark.parametrize("command", ["factorize", "run"])
def test_the_command_line_does_not_import_pandas(command):
    line = [sys.executable, "-X", "importtime", *COMMAND[1:], command, "--help"]
    loaded = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    assert "numpy" in loaded
    assert "pandas" not in loaded


@pytest.mark.parametrize(("rows", "is_loaded"), [(10_000, False), (400_000, True)])
def test_only_a_big_table_loads_pandas(rows, is_loaded):
    lines = (f"M{row % 2}\tGENE{row % 1000}\tSYMBOL{row % 1000}\n" for row in range(rows))
    table = write("table.tsv", "".join(lines))
    script = (
        "import pathlib, sys; from cmnmf_cli.formats.text.table import Source, Table; "
        f"table = Table(Source(pathlib.Path('{table}')), 'rows'); "
        "print(len(list(table.read([0, 1], None))), 'pandas' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == [str(rows), str(is_loaded)]


def test_jobs_holds_a_file_for_each_subcommand_and_nothing_else():
    names = {name.partition("-")[0] for name in COMMANDS} - {"init", "run"}
    assert {path.stem for path in (PACKAGE / "jobs").glob("*.py")} == {*names, "__init__"}


def test_every_public_class_first_says_what_it_is():
    nodes = [node for path in FILES for node in ast.parse(path.read_text("utf-8")).body]
    classes = [node for node in nodes if isinstance(node, ast.ClassDef) and node.name[0] != "_"]
    openings = {node.name: (ast.get_docstring(node) or "`")[0] for node in classes}
    assert len(classes) > 100
    assert [name for name, opening in openings.items() if opening == "`"] == []
