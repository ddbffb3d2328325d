"""The modules that explain a list of genes, a screen or a GWAS."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from cmnmf_cli import limits
from cmnmf_cli.core.data.arrays import Labels
from cmnmf_cli.core.predict.hits import reach
from cmnmf_cli.core.predict.hits.findings import INDEPENDENT, MAX_FDR, Test
from cmnmf_cli.errors import InputError, UsageError, examples
from cmnmf_cli.execution.workers import on_cores
from cmnmf_cli.formats.providers.gene_lists import read_gene_list
from cmnmf_cli.formats.providers.hit_tables import Direction, HitFile, as_list, read_hits
from cmnmf_cli.formats.results.declarations import HITS
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.formats.tables.lists import file_genes
from cmnmf_cli.inputs.files import Inputs, as_run
from cmnmf_cli.inputs.gene_info import recorded_taxon
from cmnmf_cli.inputs.gene_lists import listed_genes
from cmnmf_cli.inputs.hit_queries import HitQueries
from cmnmf_cli.inputs.options import About, File, GeneOptions, listed

log = logging.getLogger(__name__)

BYTES_PER_ROW = 1000


@dataclass(frozen=True, kw_only=True)
class Options(GeneOptions):
    """The options of hits."""

    genes: Annotated[str | None, listed("One list, as ids or symbols.")] = None
    background: Annotated[
        File | None, About("The genes that could have been hits. [default: the run's]")
    ] = None
    direction: Annotated[
        Direction | None, About("Which scores are the hits. [default: low, for P-values]")
    ] = None
    orthologs: Annotated[File | None, About("Orthologs, for genes of another species.")] = None


@on_cores
def hits(given: Path | Run, files: Sequence[File], options: Options) -> ResultTable:
    if not files and options.genes is None:
        raise UsageError("give the run's folder, and then files of genes or --genes")
    inputs, run = Inputs(options), as_run(given)
    taxon = recorded_taxon(run.record)
    index = inputs.index(run.fit.all_genes, taxon)
    read: list[tuple[str, HitFile]] = [
        (source.name, read_hits(source, index, inputs.hints, options.direction))
        for source in inputs.open_all(files)
    ]
    if options.genes is not None:
        names = listed_genes(options.genes, "--genes", index, inputs)
        read.append(("--genes", as_list("genes", names)))
    count = sum(len(file.lists) + len(file.scores) for _, file in read)
    rows = count * len(run.modules.modules)
    limits.require_memory(BYTES_PER_ROW * rows, f"testing {count:,} queries", "split the file")

    modules = reach.extended_modules(run.fit, run.weights)
    study = reach.study_of(reach.term_counts(run.fit))
    orthologs = [inputs.open(options.orthologs)] if options.orthologs else []
    queries = HitQueries(modules, study, index, taxon, orthologs, inputs)
    if options.background:
        source = inputs.open(options.background)
        queries.use_background(source.name, file_genes(read_gene_list(source, index, inputs.hints)))

    genes = index.with_symbols()
    by_query: dict[str, list[dict[str, Any]]] = {}
    for origin, file in read:
        for name, test in queries.tests(origin, file):
            query = f"{origin}: {name}" if name in by_query else name
            by_query[query] = [row | {"query": query} for row in _rows(test, run, genes)]
    if not by_query:
        raise InputError(f"{read[0][0]}: has no list or column of scores that can be tested")
    _announce(by_query)
    return HITS.of_records(row for rows in by_query.values() for row in rows)


def _rows(test: Test, run: Run, genes: Labels) -> Iterator[dict[str, Any]]:
    """One for each module, best first."""
    p_values = test.p_values(test.modules)
    fdr, fdr_matched = test.fdr_of(p_values), test.fdr_of(test.matched_p_values())
    best_first = np.argsort(p_values, kind="stable")
    explained_by = test.explained_by(best_first[fdr[best_first] <= MAX_FDR])
    ids, share_of_hits = run.modules.modules.ids, test.is_hit.mean()
    for module in best_first.tolist():
        found, size = test.hits_of(module), int(test.sizes[module])
        better = explained_by.get(module, INDEPENDENT)
        summary = run.modules.summary.get(ids[module], {})
        yield {
            "module": ids[module],
            "module_name": run.modules.names[ids[module]],
            "size": size,
            "hits": len(found),
            "expected": round(float(size * share_of_hits), 3),
            "p_value": p_values[module],
            "fdr": fdr[module],
            "fdr_matched": fdr_matched[module],
            "explained_by": "" if better == INDEPENDENT else ids[better],
            "genes": genes.shown(test.genes[found]),
            **{column: summary.get(column) for column in ("function", "supported_by", "caution")},
        }


def is_finding(row: dict[str, Any]) -> bool:
    """Whether the row passes the FDR, and is no echo of a better one."""
    return row["fdr"] <= MAX_FDR and not row["explained_by"]


def _announce(by_query: dict[str, list[dict[str, Any]]]) -> None:
    findings = {query: list(filter(is_finding, rows)) for query, rows in by_query.items()}
    count, with_any = sum(map(len, findings.values())), sum(map(bool, findings.values()))
    log.info(
        "Independent findings at FDR %g: %d, for %d of %d queries",
        MAX_FDR,
        count,
        with_any,
        len(findings),
    )
    doubtful = [
        query
        for query, rows in findings.items()
        if any(row["fdr_matched"] > MAX_FDR for row in rows)
    ]
    if doubtful:
        log.warning(
            "%s: a finding passes fdr but not fdr_matched, so it may only reflect that these "
            "genes are well studied",
            examples(doubtful, 5),
        )
