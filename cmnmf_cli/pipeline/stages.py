"""The stages of a pipeline: each one's job, and the files by which they feed one another."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from cmnmf_cli.core.data import threads
from cmnmf_cli.errors import UsageError
from cmnmf_cli.execution import workers
from cmnmf_cli.formats.results.built import FILES
from cmnmf_cli.formats.results.declarations import SCORES
from cmnmf_cli.formats.results.matrices import FINDINGS
from cmnmf_cli.formats.results.record import NAME as RECORD
from cmnmf_cli.formats.results.record import read_records
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.inputs.gene_sets import SetOptions
from cmnmf_cli.inputs.options import File
from cmnmf_cli.jobs import build, candidates, combine, enrich, evaluate, factorize, hits, tune

log = logging.getLogger(__name__)


class Workplace:
    """The folder of a result in the making. Its stages share its run."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.function_sets: SetOptions | None = None  # which name the modules

    @cached_property
    def run(self) -> Run:
        return Run.load(self.folder)


@dataclass(frozen=True)
class Stage:
    """One step of a pipeline. `work` does a job, with its `options`, for a result."""

    options: type
    work: Callable[[Any, Workplace], None]
    reads: tuple[str, ...] = ()  # files of earlier stages
    reserved: tuple[str, ...] = ()  # options that the pipeline sets itself
    counts: str = ""  # the folder of a record whose counts the shrink guard watches
    shows_file_names: bool = False  # whether its result names the input files
    # The names that it gives to sources, from its options in the file, with paths for files.
    source_names: Callable[[Mapping[str, Any]], list[str]] | None = None


@dataclass(frozen=True, kw_only=True)
class BuildOptions(build.Options):
    """The options of build-matrices, with its two files."""

    annotations: File
    ontology: File


@dataclass(frozen=True, kw_only=True)
class HitsOptions(hits.Options):
    """The options of hits, with its files."""

    files: list[File] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.files and self.genes is None:
            raise UsageError("needs 'files' or 'genes'")


def _matrices(place: str) -> tuple[str, ...]:
    return tuple(f"{place}/{name}" for name in (*FILES, FINDINGS))


def _matrices_and_record(place: str) -> tuple[str, ...]:
    """For the stages that copy facts from the record, such as the release of the ontology."""
    return (*_matrices(place), f"{place}/{RECORD}")


def building(place: str) -> Stage:
    def work(options: BuildOptions, at: Workplace) -> None:
        build.build(options.annotations, options.ontology, options).save(at.folder / place)

    return Stage(BuildOptions, work, counts=place)


def combining(places: Mapping[str, str]) -> Stage:
    """`places` are the sources' folders by name, the primary first."""

    def work(options: combine.Options, at: Workplace) -> None:
        folders = {name: at.folder / place for name, place in places.items()}
        combined = combine.combine(folders, options)
        with threads.using(workers.thread_count(options.jobs)):
            combined.save(at.folder / "matrices")
        for row in combine.coverage(combined).records()[1:]:
            log.info(
                "%s covers %s genes of the primary", row["source"], f"{row['primary_genes']:,}"
            )

    def source_names(given: Mapping[str, Any]) -> list[str]:
        paths = [path for kind in combine.KINDS for path in given.get(kind, [])]
        return combine.names_for(paths, places)

    reads = tuple(file for place in places.values() for file in _matrices_and_record(place))
    return Stage(
        combine.Options,
        work,
        reads,
        counts="matrices",
        shows_file_names=True,
        source_names=source_names,
    )


def _tune(options: tune.Options, at: Workplace) -> None:
    tune.tune(at.folder / "matrices", options).save(at.folder / "tune")


def _factorize(options: factorize.Options, at: Workplace) -> None:
    run = factorize.factorize(at.folder / "matrices", options, at.function_sets)
    run.save(at.folder)
    at.run = replace(
        run, record=read_records(at.folder)["factorize"], name=str(at.folder), folder=at.folder
    )


def _evaluate(options: evaluate.Options, at: Workplace) -> None:
    scores = evaluate.evaluate([at.folder], options)
    for row in scores.records():
        log.info("ari %.3f (chance 0), lift %.2f (chance 1)", row["ari"], row["lift"])
    # Files go by their names alone, so that a result can be moved.
    rows = scores.records()
    for row in rows:
        row["modules"] = "modules.tsv"
        row["reference"] = Path(row["reference"]).name
    SCORES.of_records(rows).write(at.folder / "scores.tsv")


def _enrich(options: enrich.Options, at: Workplace) -> None:
    enrich.enrich(at.folder, options).save(at.folder / "enrichment")


def _candidates(options: candidates.Options, at: Workplace) -> None:
    candidates.candidates(at.run, options).write(at.folder / "candidates.tsv")


def _hits(options: HitsOptions, at: Workplace) -> None:
    hits.hits(at.run, options.files or [], options).write(at.folder / "hits.tsv")


def _novel(options: candidates.Options, at: Workplace) -> None:
    if any(source["other_genes"] for source in at.run.record["sources"]):
        candidates.candidates(at.run, options).write(at.folder / "novel.tsv")


_FITTED = ("modules.tsv", "summary.tsv", "factors.npz")
# The stages after the matrices, in order.
LATER = {
    "tune": Stage(tune.Options, _tune, reads=_matrices("matrices")),
    "factorize": Stage(
        factorize.Options,
        _factorize,
        reads=_matrices_and_record("matrices"),
        reserved=("start_from", "names_from"),
    ),
    "evaluate": Stage(
        evaluate.Options,
        _evaluate,
        reads=("modules.tsv",),
        shows_file_names=True,
    ),
    "enrich_export": Stage(
        enrich.Options,
        _enrich,
        reads=("modules.tsv", "summary.tsv"),
    ),
    "candidates": Stage(
        candidates.Options,
        _candidates,
        reads=_FITTED,
    ),
    "hits": Stage(HitsOptions, _hits, reads=_FITTED, shows_file_names=True),
    "novel": Stage(
        candidates.Options,
        _novel,
        reads=_FITTED,
        reserved=("genes", "terms", "reference", "cross_validate"),
    ),
}
