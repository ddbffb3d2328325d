"""The page of a run, with whatever results lie in its folder."""

import base64
import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cmnmf_cli import __version__, limits
from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.results.record import STATE, Record, read_own_yaml, read_records
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.results.sheet import Sheet
from cmnmf_cli.formats.text.output import write_whole
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.jobs import candidates
from cmnmf_cli.jobs.inputs import as_run
from cmnmf_cli.jobs.options import CoreOptions
from cmnmf_cli.jobs.workers import on_cores
from cmnmf_cli.report.atlas import Atlas
from cmnmf_cli.report.page import render

log = logging.getLogger(__name__)

NAME = "report.html"
NOVEL_GENES = 10
# For each table of the page: the files that may hold it, and the columns that it takes from one.
TABLES = {
    "scores": (
        ["scores"],
        "reference genes tp fp fn tn precision recall f1 ari lift f1_one_module",
    ),
    "diff": (["diff"], "old_module new_module jaccard status gained lost label"),
    "enriched": (["enrichment/top_terms", "top_terms"], "module set_id set_name fdr genes"),
    "novel": (
        ["novel", "candidates"],
        "query gene_id gene_symbol rank nearest_members shared_phenotypes binds query_auroc novel",
    ),
    "winners": (["tune/scores", "scores"], "method ari ari_sd lift f1"),
    "ranks": (["tune/grid", "grid"], "k stability_mean heldout_mean"),
    "loss": (["loss"], "loss"),
}
Options = CoreOptions


@dataclass(frozen=True)
class Page:
    html: str

    def save(self, path: Path) -> None:
        write_whole(path, self.html)


@on_cores
def report(given: Path | Run, options: Options) -> Page:
    run, folder = as_run(given), given if isinstance(given, Path) else None
    if len(run.modules.modules) > limits.REPORT_MODULES:
        raise InputError(
            f"{run.name}: has {len(run.modules.modules):,} modules, and the limit for a report is "
            f"{limits.REPORT_MODULES:,}"
        )
    entries = sum(own.direct.nnz for own in run.fit.findings)
    limits.require_memory(candidates.BYTES_PER_FINDING * entries, "the report", "use fewer sources")
    records = _records(folder) | {"factorize": run.record}
    tables = {name: _table(folder, run, name) for name in TABLES}
    tested = [file["sha256"] for file in records.get("enrich-export", {}).get("inputs", [])]
    if tables["enriched"] and tested and run.tables["modules"].sha256 not in tested:
        log.warning("top_terms.tsv is of other modules, and is left out; run enrich-export again")
        tables["enriched"] = records["enrich-export"] = None  # type: ignore[assignment]
    if not tables["novel"] and run.fit.primary_genes < len(run.fit.all_genes):
        found = candidates.candidates(run, candidates.Options(top=NOVEL_GENES, jobs=options.jobs))
        tables["novel"] = _cut(Sheet.read(found.as_source("novel")), run, "novel")
    pictures = [folder / place / "heatmap.png" for place in ("tune", ".")] if folder else []
    picture = next((path.read_bytes() for path in pictures if path.is_file()), b"")
    facts = {
        "version": __version__,
        "state": read_own_yaml(folder / STATE) if folder else {},
        "records": records,
        "tables": {name: rows or [] for name, rows in tables.items()},
        "tuningMap": base64.b64encode(picture).decode(),
    }
    return Page(render(facts | Atlas(run).content()))


def _records(folder: Path | None) -> dict[str, Record]:
    places = [folder / place for place in ("matrices", "tune", "enrichment", ".")] if folder else []
    return {name: own for place in places for name, own in read_records(place).items()}


def _table(folder: Path | None, run: Run, name: str) -> list[dict[str, Any]]:
    """From the first file that has its columns; tune and evaluate both have a scores.tsv."""
    paths = [folder / f"{file}.tsv" for file in TABLES[name][0]] if folder else []
    sources = [Source(path) for path in paths if path.is_file() and path.stat().st_size]
    sources = [run.tables[name]] if name in run.tables else sources
    return next((rows for source in sources if (rows := _cut(Sheet.read(source), run, name))), [])


def _cut(sheet: Sheet, run: Run, name: str) -> list[dict[str, Any]]:
    columns = TABLES[name][1].split()
    if not set(columns) <= set(sheet.header):
        return []
    rows = [{column: row[column] for column in columns} for row in sheet.records()]
    if name == "novel":
        modules = set(run.modules.modules.ids)
        rows = [row for row in rows if row.pop("novel") == "1" and row["query"] in modules]
    return rows
