"""Tables and progress bars: Rich on a terminal, plain text or nothing in a pipe."""

import logging
import re
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from logging.handlers import BufferingHandler
from pathlib import Path

import numpy as np

from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.formats.text.cells import plain
from cmnmf_cli.report.heatmap import HeatMap

log = logging.getLogger(__name__)

# A few wide rows read better down the screen than squeezed across it.
FEW_ROWS, MANY_COLUMNS = 8, 10
WIDEST_UNWRAPPED = 12  # characters, which any number fits in
# The heat map runs from pale to dark blue, and takes white digits where black ones would not show.
PALEST, DARKEST = (245, 245, 245), (10, 70, 140)
DARK_SHADE = 0.55


def is_quiet() -> bool:
    return not log.isEnabledFor(logging.INFO)


@contextmanager
def warnings_despite_quiet() -> Iterator[list[logging.LogRecord]]:
    """Under --quiet, hold the block's warnings, and print those that are left when it ends."""
    if not is_quiet():
        yield []
        return
    package = logging.getLogger("cmnmf_cli")
    handlers, level = package.handlers, package.level
    held = BufferingHandler(capacity=sys.maxsize)
    package.handlers = [held]
    package.setLevel(logging.WARNING)
    try:
        yield held.buffer
    finally:
        package.handlers = handlers
        package.setLevel(level)
        for record in held.buffer:
            package.handle(record)


def has_bars() -> bool:
    return sys.stderr.isatty() and not is_quiet()


def print_tsv(table: ResultTable) -> None:
    """UTF-8 whatever the locale, which under cron is often plain C."""
    sys.stdout.buffer.writelines(line.encode() for line in table.lines())


def print_text(text: str) -> None:
    sys.stdout.buffer.write(text.encode())


def print_table(table: ResultTable) -> None:
    if not sys.stdout.isatty():
        print_tsv(table)
        return
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(highlight=False)
    header = table.header
    cells = [[_short(value) for value in row] for row in table.rows]
    if 0 < len(cells) <= FEW_ROWS and len(header) >= MANY_COLUMNS:
        header, *cells = (list(column) for column in zip(header, *cells, strict=True))
    drawn = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for column, name in enumerate(header):
        widest = max([len(name), *(len(row[column]) for row in cells)])
        drawn.add_column(Text(name), overflow="fold", no_wrap=widest <= WIDEST_UNWRAPPED)
    for row in cells:
        drawn.add_row(*map(Text, row))
    console.print(drawn)


def show_summary(table: ResultTable) -> None:
    """A table that is in a file too, and so is not printed with --quiet."""
    if table.rows and not is_quiet():
        print_table(table)


def show_heat_map(heat: HeatMap | None) -> None:
    if heat is None or is_quiet():
        return
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table("α \\ β", box=None, padding=0, title=f"Mean {heat.metric} (* best)")
    for beta in heat.betas:
        table.add_column(f"{beta:g} ", justify="right")
    for i, alpha in enumerate(heat.alphas):
        row = [Text(f"{alpha:g} ")]
        for j, shade in enumerate(heat.shades[i]):
            star = "*" if (i, j) == heat.best else " "
            row.append(Text(f" {heat.values[i, j]:7.4f}{star}", _style_of(shade)))
        table.add_row(*row)
    Console(stderr=True, width=None if has_bars() else 200).print(table)


def _style_of(shade: float) -> str:
    ends = zip(PALEST, DARKEST, strict=True)
    red, green, blue = (int(pale - shade * (pale - dark)) for pale, dark in ends)
    ink = "white" if shade > DARK_SHADE else "black"
    return f"{ink} on rgb({red},{green},{blue})"


def wrote(what: str, out: Path) -> None:
    log.info("Wrote %s to %s", what, out)


def suggest(*words: str) -> None:
    log.info("Next: %s", shlex.join(words))


def _short(value: object) -> str:
    if isinstance(value, float | np.floating):
        return f"{value:.4g}" if abs(float(value)) < 1000 else f"{value:.0f}"
    return "" if value is None else re.sub(r",(?=\S)", ", ", plain(str(value)))  # so lists wrap


@contextmanager
def bar(description: str, total: int | None, done: int) -> Iterator[Callable[[], None]]:
    from rich import progress as bars
    from rich.console import Console

    columns = bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeRemainingColumn(), "left"
    console = Console(stderr=True)
    with bars.Progress(
        description, *columns, console=console, transient=True, redirect_stdout=False
    ) as shown:
        task = shown.add_task(description, total=total, completed=done)
        yield lambda: shown.advance(task)
