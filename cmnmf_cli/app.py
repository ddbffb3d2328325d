"""The Typer app, and the one place where errors become messages and exit codes."""

import atexit
import gc
import importlib
import logging
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from cmnmf_cli import __version__
from cmnmf_cli.errors import InputError, UsageError

GROUPS = {
    "Start here": {
        "init": "Write a pipeline file to start from, or the sample.",
        "run": "Go from the downloads to a report, skipping what is unchanged.",
        "factorize": "Find gene modules with CMNMF or a baseline.",
        "hits": "Find the modules that explain a gene list, a screen or a GWAS.",
        "prioritize": "Rank the genes or diseases that may explain a patient's terms.",
        "report": "Make a page to explore a run's modules.",
    },
    "Make the matrices": {
        "build-matrices": "Turn annotations and an ontology into A1, A2 and M.",
        "combine": "Join several sources of evidence in one set of matrices.",
    },
    "Judge the modules": {
        "evaluate": "Score modules against gene sets or interactions.",
        "tune": "Search for the best method and settings.",
        "diff": "Compare the modules of two runs.",
    },
    "Go further": {
        "enrich-export": "Test modules for enrichment, and export them.",
        "candidates": "Rank genes as new set members or partners.",
        "place": "Find the nearest modules of new profiles.",
    },
}
COMMANDS = {name: summary for group in GROUPS.values() for name, summary in group.items()}
LESS_MEMORY = {
    **dict.fromkeys(("factorize", "tune", "run"), "lower k or --jobs"),
    **dict.fromkeys(("prioritize", "place"), "lower --top or --jobs, split the profiles"),
}
# Apple's Accelerate (vecLib) can be limited only in this way, and only before it is loaded.
BLAS_THREAD_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "OMP_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
OBJECTS_BETWEEN_COLLECTIONS = 200_000  # readers make millions of tuples, and no cycles
# A thread in NumPy waits this long after each call, while another runs Python. The default is 5 ms.
SECONDS_BETWEEN_SWITCHES = 0.0002
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="No progress or notices, only errors.")]
Debug = Annotated[bool, typer.Option("--debug", help="Show a traceback with an error.")]

log = logging.getLogger("cmnmf_cli")


class _Notices(logging.Handler):
    """Plain lines on standard error, so that no name from a file is taken for markup."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = f"{record.levelname.lower()}: " if record.levelno > logging.INFO else ""
        text = "".join(c if c.isprintable() else " " for c in record.getMessage())
        print(prefix + text, file=sys.stderr)


class _Terminated(KeyboardInterrupt):
    """SIGTERM, which a scheduler sends when time is up."""


@contextmanager
def _stoppable() -> Iterator[None]:
    """Let SIGTERM end a command as Ctrl-C does, so that its workers and half-made files go too."""

    def terminate(*_: object) -> None:
        raise _Terminated

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, terminate)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


class _Commands(TyperGroup):
    """Imports a subcommand, and NumPy with it, only when it is called."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, COMMANDS))
        for title, group in GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(width), text) for name, text in group.items()])

    def resolve_command(self, ctx: Any, args: list[str]) -> tuple[str | None, Any, list[str]]:
        name, _, rest = super().resolve_command(ctx, args)
        return name, _load(name) if name else None, rest

    def invoke(self, ctx: Any) -> Any:
        before = log.handlers, log.propagate, log.level
        log.handlers, log.propagate = [_Notices()], False
        try:
            with _stoppable():
                result = super().invoke(ctx)
            sys.stdout.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(0) from None
        except (Exception, KeyboardInterrupt) as error:
            if ctx.meta.get("debug") or hasattr(error, "exit_code"):  # Typer reports its own
                raise
            message, code = _explain(error, ctx.invoked_subcommand)
            log.error("%s", message)
            raise typer.Exit(code) from None
        finally:
            log.handlers, log.propagate, level = before
            log.setLevel(level)
        return result


def _explain(error: BaseException, command: str) -> tuple[str, int]:
    if isinstance(error, _Terminated):
        return "terminated", 143
    if isinstance(error, KeyboardInterrupt):
        return "interrupted", 130
    if isinstance(error, UsageError):
        return str(error), 2
    if isinstance(error, InputError):
        return str(error), 1
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error), 1
    if isinstance(error, MemoryError):
        advice = LESS_MEMORY.get(command, "lower --jobs")
        return f"out of memory; {advice}, or allow the process more", 1
    return f"unexpected {type(error).__name__}: {error}; rerun with --debug to report it", 1


def _load(name: str) -> Any:
    if "numpy" not in sys.modules:  # jobs bring their own threads, so BLAS need not start any
        os.environ.update(dict.fromkeys(BLAS_THREAD_VARIABLES, "1"))
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
        sys.setswitchinterval(SECONDS_BETWEEN_SWITCHES)
        atexit.register(gc.freeze)  # the last collections would take a quarter of a second
    from cmnmf_cli.terminal.command import as_command

    module = importlib.import_module(f"cmnmf_cli.commands.{name.replace('-', '_')}")
    return as_command(name, module.command, _start)


def _configure(ctx: typer.Context, quiet: bool, debug: bool) -> None:
    ctx.meta["debug"] = debug or ctx.meta.get("debug")
    ctx.meta["quiet"] = quiet or ctx.meta.get("quiet")
    log.setLevel(logging.ERROR if ctx.meta["quiet"] else logging.INFO)


def _start(ctx: typer.Context, quiet: bool, debug: bool) -> None:
    from cmnmf_cli.execution.progress import shown_by
    from cmnmf_cli.terminal import console

    _configure(ctx, quiet, debug)
    if console.has_bars():
        ctx.with_resource(shown_by(console.bar))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"cmnmf {__version__}")
        raise typer.Exit


app = typer.Typer(
    cls=_Commands,
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _name, _summary in COMMANDS.items():
    app.command(_name, short_help=_summary)(lambda: None)


@app.callback()
def main(
    ctx: typer.Context,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
    quiet: Quiet = False,
    debug: Debug = False,
) -> None:
    """Find gene modules, and candidate disease genes, from phenotypes and networks.

    \b
    From nothing to a report:
      cmnmf init genes
      cmnmf run genes/pipeline.yaml --out results
      cmnmf hits results/latest my_genes.txt

    \b
    Step by step:
      cmnmf build-matrices genes_to_phenotype.txt hp.obo --out hpo
      cmnmf factorize hpo/A1.npz hpo/A2.npz hpo/M.npz --out modules
      cmnmf evaluate modules --reference ReactomePathways.gmt
    """
    _configure(ctx, quiet, debug)
