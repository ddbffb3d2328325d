"""Rows that are too wide for a terminal, as lines of a label and its text."""

import shutil
import textwrap
from typing import Any, TypeAlias

import typer

from cmnmf_cli.formats.text.cells import plain

Record: TypeAlias = dict[str, Any]
WIDEST, NARROWEST = 120, 40
RANK_WIDTH, LABEL_WIDTH = 4, 14
KEPT_TOGETHER = "\u00a0"


def terminal_width() -> int:
    return min(max(shutil.get_terminal_size().columns, NARROWEST), WIDEST)


def labelled(label: str, text: str, width: int, indent: int = RANK_WIDTH + 2) -> list[str]:
    """The text in a column beside its label; no line for no text."""
    column = RANK_WIDTH + 2 + LABEL_WIDTH
    start = f"{' ' * indent}{label} ".ljust(column)
    lines = textwrap.wrap(
        plain(text),
        width,
        initial_indent=start,
        subsequent_indent=" " * column,
        break_on_hyphens=False,
    )
    return [line.replace(KEPT_TOGETHER, " ") for line in lines]


def bold(text: str) -> str:
    return typer.style(text, bold=True)
