"""The page of a run, with those results in its folder that are of its modules."""

import base64
from dataclasses import dataclass
from pathlib import Path

from cmnmf_cli import __version__, limits
from cmnmf_cli.core.predict.gene_sets.scorer import memory_needed
from cmnmf_cli.errors import InputError
from cmnmf_cli.execution.workers import on_cores
from cmnmf_cli.formats.results.declarations import (
    CANDIDATES,
    DIFF,
    GRID,
    LOSS,
    SCORES,
    TOP_TERMS,
    TUNING_SCORES,
)
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.results.table import Declaration
from cmnmf_cli.formats.text.output import write_whole
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.options import CoreOptions
from cmnmf_cli.inputs.run_folder import Row, RunFolder
from cmnmf_cli.jobs import candidates
from cmnmf_cli.report.atlas import Atlas
from cmnmf_cli.report.page import render

NAME = "report.html"
NOVEL_GENES = 10  # for each module, where the folder has no table of them
Options = CoreOptions


@dataclass(frozen=True)
class PageTable:
    """A table that the page shows: the command that writes it, and the files that may hold it.

    A file of that name holds something else if it lacks the `telling_column`.
    """

    declaration: Declaration
    command: str
    files: tuple[str, ...]
    telling_column: str

    def rows_in(self, source: Source) -> list[Row]:
        table = self.declaration.read(source)
        return table.records() if self.telling_column in table.header else []


TABLES = {
    "scores": PageTable(SCORES, "evaluate", ("scores.tsv",), "reference"),
    "diff": PageTable(DIFF, "diff", ("diff.tsv",), "status"),
    "enriched": PageTable(
        TOP_TERMS, "enrich-export", ("enrichment/top_terms.tsv", "top_terms.tsv"), "fdr"
    ),
    "novel": PageTable(CANDIDATES, "candidates", ("novel.tsv", "candidates.tsv"), "query_auroc"),
    "winners": PageTable(TUNING_SCORES, "tune", ("tune/scores.tsv", "scores.tsv"), "ari_sd"),
    "ranks": PageTable(GRID, "tune", ("tune/grid.tsv", "grid.tsv"), "heldout_mean"),
}
COMMANDS_WITH_RECORDS = ("enrich-export", "tune")
TUNING_MAPS = ("tune/heatmap.png", "heatmap.png")


@dataclass(frozen=True)
class Page:
    """A finished report."""

    html: str

    def save(self, path: Path) -> None:
        write_whole(path, self.html)


@on_cores
def report(run: Run, options: Options) -> Page:
    _check_size(run)
    folder = RunFolder(run, run.folder)
    tables = {name: _rows(table, folder) for name, table in TABLES.items()}
    has_novel_genes = run.fit.primary_genes < len(run.fit.all_genes)
    if has_novel_genes and not tables["novel"]:
        tables["novel"] = _rank_novel_genes(run, options)
    tables["loss"] = LOSS.read(run.tables["loss"]).records() if "loss" in run.tables else []
    facts = {
        "version": __version__,
        "state": folder.state,
        "records": folder.records,
        "tables": tables,
        "tuningMap": _tuning_map(folder),
    }
    return Page(render(facts | Atlas(run).content()))


def _check_size(run: Run) -> None:
    modules = len(run.modules.modules)
    if modules > limits.REPORT_MODULES:
        raise InputError(
            f"{run.name}: has {modules:,} modules, and the limit for a report is "
            f"{limits.REPORT_MODULES:,}"
        )
    limits.require_memory(memory_needed(run.fit), "the report", "use fewer sources")


def _rows(table: PageTable, folder: RunFolder) -> list[Row]:
    """From the first of the table's files that has rows for it, and is of these modules."""
    for path in folder.files(table.files):
        rows = table.rows_in(Source(path))
        if table is TABLES["novel"]:
            rows = _novel_genes_of_modules(rows, folder.run)
        if table.command not in COMMANDS_WITH_RECORDS:
            rows = folder.rows_of_this_fit(path, rows, table.command)
        elif rows and not folder.is_recorded(path, table.command):
            rows = []
        if rows:
            return _cut(rows, table.declaration)
    return []


def _cut(rows: list[Row], declaration: Declaration) -> list[Row]:
    """The columns that the page shows. A table of an earlier release may lack some."""
    return [{column: row.get(column, "") for column in declaration.on_page} for row in rows]


def _novel_genes_of_modules(rows: list[Row], run: Run) -> list[Row]:
    modules = set(run.modules.modules.ids)
    return [row for row in rows if row.get("novel") == "1" and row["query"] in modules]


def _rank_novel_genes(run: Run, options: Options) -> list[Row]:
    ranked = candidates.candidates(run, candidates.Options(top=NOVEL_GENES, jobs=options.jobs))
    return _cut(TABLES["novel"].rows_in(ranked.as_source("novel")), CANDIDATES)


def _tuning_map(folder: RunFolder) -> str:
    """The picture in base64, or nothing."""
    for path in folder.files(TUNING_MAPS):
        if folder.is_recorded(path, "tune"):
            return base64.b64encode(path.read_bytes()).decode()
    return ""
