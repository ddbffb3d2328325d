"""Modules against gene sets or interactions."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

import numpy as np

from cmnmf_cli.core.data.arrays import Labels, Sparse
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.references import Reference
from cmnmf_cli.core.scoring.indices import PairCounts, count_pairs
from cmnmf_cli.core.scoring.matches import count_matches, matching_pairs
from cmnmf_cli.core.settings import require_range
from cmnmf_cli.execution.workers import on_cores
from cmnmf_cli.formats.results.declarations import SCORES
from cmnmf_cli.formats.results.modules import Modules
from cmnmf_cli.formats.results.run import FIT_ID, fit_id
from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.files import AnyModules, Inputs, warn_if_fitted
from cmnmf_cli.inputs.options import About, File, MaxSetSize, ModuleOptions, ReferenceOptions

FEW_PAIRS = 30  # below this, one pair moves recall by more than 0.03
# Sets above this size are broad classes, such as Reactome's "Metabolism", more than pathways.
BROAD = 200


@dataclass(frozen=True, kw_only=True)
class Options(ReferenceOptions, ModuleOptions):
    """The options of evaluate."""

    reference: Annotated[list[File], About("Gene sets or interactions. May be repeated.")]
    exclude: Annotated[
        File | None, About("An older reference, whose pairs count neither for nor against.")
    ] = None
    max_set_size: MaxSetSize = None
    core: Annotated[bool, About("Score the modules' cores alone.")] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("max-set-size", self.max_set_size, 2)


@on_cores
def evaluate(runs: Sequence[AnyModules], options: Options) -> ResultTable:
    inputs = Inputs(options)
    sources = inputs.open_all(options.reference)
    older = inputs.open(options.exclude) if options.exclude else None
    # Runs on the same genes share their references, which are read and announced once.
    loaded: dict[Labels, tuple[list[Reference], Reference | None]] = {}
    rows: list[dict[str, object]] = []
    for given in runs:
        modules_file, modules = inputs.modules(given)
        members = modules.cores(modules_file) if options.core else modules.members
        if modules.genes not in loaded:
            index = inputs.index(modules.genes)
            references = [
                within_size(inputs, source, index, options.max_set_size) for source in sources
            ]
            loaded[modules.genes] = references, inputs.reference(older, index) if older else None
        references, excluded = loaded[modules.genes]
        run_name = str(given) if isinstance(given, Path) else given.name
        for source, reference in zip(sources, references, strict=True):
            counts = count_pairs(members, reference, excluded)
            warn_if_fitted(source, inputs.record_of(given).get("evidence", {}))
            _check_pairs(counts, source, modules_file)
            row = {"modules": run_name, "reference": str(source.path), FIT_ID: fit_id(modules_file)}
            matches = _matches(members, modules, modules_file, reference)
            rows.append(row | asdict(counts) | counts.indices() | matches)
    return SCORES.of_records(rows)


def _matches(
    members: Sparse, modules: Modules, file: Source, reference: Reference
) -> dict[str, object]:
    """None for interactions, which are no sets; and none of cores for a file that marks none."""
    if reference.sets is None:
        return {}
    cells = asdict(count_matches(members, reference.members))
    if modules.core is not None or modules.weights is not None:
        matching_cores, _ = matching_pairs(modules.cores(file), reference.members).nonzero()
        cells["cores_matched"] = len(set(matching_cores))
    return cells


def _check_pairs(counts: PairCounts, reference: Source, modules: Source) -> None:
    if counts.genes < 2:
        raise reference.error(
            f"has one gene in common with {modules.name}, and so no pair to score"
        )
    if counts.known < FEW_PAIRS:
        reference.warn(f"only {counts.known} known pairs count, too few to trust the scores")


def within_size(inputs: Inputs, file: File, index: GeneIndex, most: int | None) -> Reference:
    """The reference without its sets of over `most` genes; with no limit, a hint if one is due."""
    matched = inputs.matched(file, index)
    source = inputs.sources[file]
    whole = matched.reference
    is_small = matched.sizes <= (most or BROAD)
    if whole.sets is None or is_small.all():
        return whole
    members = whole.members[:, is_small]
    large_sets = np.count_nonzero(~is_small)
    if most:
        if not members.nnz:
            raise source.error(f"has no set of at most {most} genes with one of ours")
        source.note(f"left out {large_sets:,} sets of more than {most} genes")
        is_named = np.diff(members.indptr) > 0
        return Reference(members, is_named, whole.sets.take(np.flatnonzero(is_small)))
    pairs = count_pairs(members, whole)
    if pairs.fn > pairs.tp:
        source.note(
            f"{pairs.fn / pairs.known:.0%} of its pairs come only from {large_sets:,} of its "
            f"{len(is_small):,} sets, which can hide the signal; try --max-set-size {BROAD}"
        )
    return whole
