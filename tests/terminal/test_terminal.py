"""What a person at a terminal sees."""

import contextlib
import os
import pty
import re
import subprocess
import sys

import pytest
from helpers import COMMAND, cmnmf, process, write

from cmnmf_cli import __version__
from cmnmf_cli.app import COMMANDS


def on_terminal(*arguments):
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120", "PYTHONUTF8": "1"}
    child = subprocess.Popen(
        [*COMMAND, *map(str, arguments)], stdout=theirs, stderr=theirs, env=environment
    )
    os.close(theirs)
    shown = b""
    with contextlib.suppress(OSError):
        while chunk := os.read(ours, 4096):
            shown += chunk
    os.close(ours)
    assert child.wait() == 0
    return shown.decode()


def test_tables_are_drawn_and_names_are_not_markup():
    modules = write("m.gmt", "[bold]x[/red]\t\x1b]0;title\x07\ta\tb\n")
    shown = on_terminal("diff", modules, modules)
    assert "[bold]x[/red]" in shown
    assert "─" in shown
    assert "\x1b]" not in shown


def test_progress_bars_appear_only_on_a_terminal(matrices):
    assert "Iterations" in on_terminal("factorize", *matrices)
    assert "Iterations" not in cmnmf("factorize", *matrices).stderr
    assert on_terminal("factorize", *matrices, "--quiet") == ""


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(command):
    assert f"  cmnmf {command} " in cmnmf(command, "--help").stdout.partition("Example")[2]


def test_help_leads_with_what_most_people_need():
    first_group = cmnmf("--help").stdout.partition("Start here:\n")[2].partition("\n\n")[0]
    names = [line.split()[0] for line in first_group.splitlines() if line[2] != " "]
    assert names == ["init", "run", "factorize", "hits", "prioritize", "report"]


def test_version_and_help_import_nothing_heavy():
    assert cmnmf("--version").stdout == f"cmnmf {__version__}\n"
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "typer" in imports
    assert "numpy" not in imports


@pytest.mark.parametrize("command", COMMANDS)
def test_help_names_values_in_plain_words(command):
    shown = cmnmf(command, "--help").stdout
    assert not re.search(r"[{}]|<\w|list\[", shown)
    assert shown.index("\nOptions:") < shown.index("\nRunning:")


@pytest.mark.parametrize(
    ("words", "offered"),
    [("fact", "factorize"), ("factorize --rest", "--restarts"), ("factorize --solver m", "mu")],
)
def test_the_shell_completes_commands_flags_and_choices(words, offered):
    asked = {"COMP_WORDS": f"cmnmf {words}", "COMP_CWORD": str(len(words.split()))}
    done = process(env=os.environ | asked | {"_CMNMF_COMPLETE": "complete_bash"})
    assert done.stdout.split() == [offered]


# From Python 3.14 on, the dict of a class does not hold its annotations.
AS_IN_PYTHON_3_14 = """
import sys
from cmnmf_cli.app import app
from cmnmf_cli.jobs.factorize import Options
for kind in Options.__mro__:
    if "__annotations__" in vars(kind):
        del kind.__annotations__
app(sys.argv[1:], prog_name="cmnmf")
"""


def test_flags_do_not_need_annotations_in_the_dict_of_a_class():
    command = [sys.executable, "-c", AS_IN_PYTHON_3_14, "factorize", "--help"]
    shown = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert shown.index("--restarts N") < shown.index("--seed N") < shown.index("--jobs N")


def test_blas_is_limited_before_it_is_loaded_as_accelerate_needs():
    script = """
import os, sys
from cmnmf_cli.app import app
def watch(event, arguments):
    if event == "import" and arguments[0] == "numpy":
        print(os.environ["VECLIB_MAXIMUM_THREADS"], os.environ["MKL_NUM_THREADS"])
sys.addaudithook(watch)
app(["factorize", "--help"])
"""
    environment = os.environ | {"VECLIB_MAXIMUM_THREADS": "8", "MKL_NUM_THREADS": "8"}
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert done.stdout.splitlines()[0] == "1 1"
