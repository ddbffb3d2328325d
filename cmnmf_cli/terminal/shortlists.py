"""The table of `prioritize`, which is too wide for a terminal, as a few lines for each gene."""

import logging
import sys
import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.formats.text.cells import plain
from cmnmf_cli.jobs.prioritize import DEFAULT_TOP
from cmnmf_cli.terminal import console
from cmnmf_cli.terminal.lines import (
    KEPT_TOGETHER,
    RANK_WIDTH,
    Record,
    bold,
    labelled,
    terminal_width,
)

log = logging.getLogger(__name__)

CAUTION = "These are research leads, not diagnoses"
_TITLES = ("Known genes", "Novel genes, which have no annotation: their terms are predicted")
_TERM_LABELS = {
    "matched_terms": "has",
    "broader_terms": "has broader",
    "conflicting_terms": "but also has",
    "implied_terms": "only implied",
    "unmatched_terms": "unexplained",
}


def print_shortlists(table: ResultTable, top: int | None) -> None:
    """Without `top`, the genes far down a list are only named."""
    if not sys.stdout.isatty():
        log.info(CAUTION)
        console.print_tsv(table)
        return
    width = terminal_width()
    for _, rows in groupby(table.records(), itemgetter("profile")):
        console.print_text("\n".join([*profile_lines(list(rows), top or DEFAULT_TOP, width), ""]))
    console.print_text(f"\n{CAUTION}.\n")


def profile_lines(rows: Sequence[Record], explained: int, width: int) -> Iterator[str]:
    first = rows[0]
    yield ""
    yield bold(plain(first["profile"]))
    if first["unused_terms"]:
        yield from labelled("left out", first["unused_terms"], width)
    if first["note"] and (first["rank"] or not first["gene_id"]):
        yield from labelled("note", first["note"], width)
    for novel, title in enumerate(_TITLES):
        ranked = [row for row in rows if row["rank"] and row["novel"] == novel]
        if ranked:
            yield ""
            yield from map(bold, textwrap.wrap(title, width))
        for row in ranked[:explained]:
            yield from _gene_lines(row, width)
        if rest := ranked[explained:]:
            items = [f"{row['rank']} {_name(row)} ({row['score']:.1f})" for row in rest]
            kept_together = [item.replace(" ", KEPT_TOGETHER) for item in items]
            yield from labelled("then", ", ".join(kept_together), width, indent=0)
    yield from _unranked_lines([row for row in rows if row["gene_id"] and not row["rank"]], width)


def _gene_lines(row: Record, width: int) -> Iterator[str]:
    name = plain(_name(row))
    rank, about = f"{row['rank']:>{RANK_WIDTH}}  ", f"score {row['score']:.1f}"
    if row["confidence"] is not None:
        about += f", confidence {row['confidence']:.0%}"
    if disease := row["disease_name"] or row["disease_id"]:
        about += f", {disease}"
    elif row["novel"]:
        about += f", from {row['sources'].replace(',', ', ') or 'no source'}"
    first, *rest = labelled(name, about, width)
    yield rank + bold(name) + first[RANK_WIDTH + 2 + len(name) :]
    yield from rest
    for column, label in _TERM_LABELS.items():
        remark = " (excluded in the profile)" if column == "conflicting_terms" else ""
        yield from labelled(label, row[column] and row[column] + remark, width)
    yield from labelled("module", f"{row['module']} {row['module_name']}".strip(), width)


def _unranked_lines(rows: Sequence[Record], width: int) -> Iterator[str]:
    if rows:
        yield ""
        yield bold("Without a rank")
    for reason in dict.fromkeys(row["note"] for row in rows):
        names = [_name(row) for row in rows if row["note"] == reason]
        yield from labelled(reason, ", ".join(names), width, indent=0)


def _name(row: Record) -> str:
    return str(row["gene_symbol"] or row["gene_id"])
