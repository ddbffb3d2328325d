"""The page of a run, with those results in its folder that are of its modules."""

import base64
from dataclasses import dataclass
from pathlib import Path

from cmnmf_cli import __version__, limits
from cmnmf_cli.core.predict.scorer import memory_needed
from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.results.sheet import Sheet
from cmnmf_cli.formats.text.output import write_whole
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.jobs import candidates
from cmnmf_cli.jobs.beside import Beside, Row
from cmnmf_cli.jobs.options import CoreOptions
from cmnmf_cli.jobs.workers import on_cores
from cmnmf_cli.report.atlas import Atlas
from cmnmf_cli.report.page import render

NAME = "report.html"
NOVEL_GENES = 10  # for each module, where the folder has no table of them
Options = CoreOptions


@dataclass(frozen=True)
class PageTable:
    """The command that writes a table, the files that may hold it, and the columns to take.

    `later_columns` are taken too, but a table of an earlier release may lack them.
    """

    command: str
    files: tuple[str, ...]
    columns: str
    later_columns: str = ""

    def rows_in(self, source: Source) -> list[Row]:
        """No rows if a column is missing: tune and evaluate both write a scores.tsv."""
        sheet = Sheet.read(source)
        return sheet.records() if set(self.columns.split()) <= set(sheet.header) else []

    def cut(self, rows: list[Row]) -> list[Row]:
        columns = [*self.columns.split(), *self.later_columns.split()]
        return [{column: row.get(column, "") for column in columns} for row in rows]


TABLES = {
    "scores": PageTable(
        "evaluate",
        ("scores.tsv",),
        "reference genes tp fp fn tn precision recall f1 ari lift f1_one_module",
    ),
    "diff": PageTable(
        "diff", ("diff.tsv",), "old_module new_module jaccard status gained lost label", "name"
    ),
    "enriched": PageTable(
        "enrich-export",
        ("enrichment/top_terms.tsv", "top_terms.tsv"),
        "module set_id set_name fdr genes",
    ),
    "novel": PageTable(
        "candidates",
        ("novel.tsv", "candidates.tsv"),
        "query gene_id gene_symbol rank nearest_members shared_phenotypes binds query_auroc",
    ),
    "winners": PageTable("tune", ("tune/scores.tsv", "scores.tsv"), "method ari ari_sd lift f1"),
    "ranks": PageTable("tune", ("tune/grid.tsv", "grid.tsv"), "k stability_mean heldout_mean"),
}
LOSS = PageTable("factorize", (), "loss")
COMMANDS_WITH_RECORDS = ("enrich-export", "tune")
TUNING_MAPS = ("tune/heatmap.png", "heatmap.png")


@dataclass(frozen=True)
class Page:
    html: str

    def save(self, path: Path) -> None:
        write_whole(path, self.html)


@on_cores
def report(run: Run, options: Options) -> Page:
    _check_size(run)
    beside = Beside(run, run.folder)
    tables = {name: _rows(table, beside) for name, table in TABLES.items()}
    has_novel_genes = run.fit.primary_genes < len(run.fit.all_genes)
    if has_novel_genes and not tables["novel"]:
        tables["novel"] = _rank_novel_genes(run, options)
    tables["loss"] = LOSS.cut(LOSS.rows_in(run.tables["loss"])) if "loss" in run.tables else []
    facts = {
        "version": __version__,
        "state": beside.state,
        "records": beside.records,
        "tables": tables,
        "tuningMap": _tuning_map(beside),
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


def _rows(table: PageTable, beside: Beside) -> list[Row]:
    """From the first of the table's files that has rows for it, and is of these modules."""
    for path in beside.files(table.files):
        rows = table.rows_in(Source(path))
        if table is TABLES["novel"]:
            rows = _novel_genes_of_modules(rows, beside.run)
        if table.command not in COMMANDS_WITH_RECORDS:
            rows = beside.rows_of_this_fit(path, rows, table.command)
        elif rows and not beside.is_recorded(path, table.command):
            rows = []
        if rows:
            return table.cut(rows)
    return []


def _novel_genes_of_modules(rows: list[Row], run: Run) -> list[Row]:
    modules = set(run.modules.modules.ids)
    return [row for row in rows if row.get("novel") == "1" and row["query"] in modules]


def _rank_novel_genes(run: Run, options: Options) -> list[Row]:
    ranked = candidates.candidates(run, candidates.Options(top=NOVEL_GENES, jobs=options.jobs))
    table = TABLES["novel"]
    return table.cut(table.rows_in(ranked.as_source("novel")))


def _tuning_map(beside: Beside) -> str:
    """The picture in base64, or nothing."""
    for path in beside.files(TUNING_MAPS):
        if beside.is_recorded(path, "tune"):
            return base64.b64encode(path.read_bytes()).decode()
    return ""
