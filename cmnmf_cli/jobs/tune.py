"""Search a grid of methods and settings, and score the winners on unseen pairs."""

import logging
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from cmnmf_cli import limits, report
from cmnmf_cli.core import methods
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.references import Reference
from cmnmf_cli.core.data.sources import weight_grid, weights_of
from cmnmf_cli.core.methods import METHODS
from cmnmf_cli.core.scoring import tuning
from cmnmf_cli.core.scoring.indices import count_pairs, split_genes
from cmnmf_cli.core.scoring.tuning import COLUMNS, LATER_COLUMNS, Axes, Cell, Search
from cmnmf_cli.core.settings import Settings, require_range
from cmnmf_cli.core.weighting import Views
from cmnmf_cli.errors import UsageError
from cmnmf_cli.execution.search import complete
from cmnmf_cli.execution.workers import on_cores
from cmnmf_cli.formats.results import grid
from cmnmf_cli.formats.results.ledger import Ledger
from cmnmf_cli.formats.results.record import Record, results
from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.inputs.files import AnyMatrices, Inputs, warn_if_fitted
from cmnmf_cli.inputs.options import (
    BASELINES,
    MAIN,
    MODEL,
    MODULES,
    RUNNING,
    About,
    File,
    FitOptions,
    MaxSetSize,
    listed,
    split_list,
)
from cmnmf_cli.jobs.evaluate import within_size
from cmnmf_cli.report.heatmap import HeatMap, heat_map

log = logging.getLogger(__name__)

Metric = Literal["ari", "f1", "precision", "recall", "jaccard", "rand", "lift", "matches"]
LEDGER = "ledger.jsonl"
UNAIDED_METHODS = ("cmnmf", "colnmf", "nmf")


@dataclass(frozen=True, kw_only=True)
class Options(FitOptions):
    """The options of tune."""

    validation: Annotated[File | None, About("Reference that picks the winner.")] = None
    test: Annotated[
        File | None, About("Reference that scores it. [default: half of the other's genes]")
    ] = None
    max_set_size: MaxSetSize = None
    method: Annotated[str, listed(f"all, or some of: {', '.join(METHODS)}.")] = "cmnmf"
    k: Annotated[str | None, listed("Numbers of modules.", MAIN, "-k", "--k")] = None
    repeats: Annotated[int | None, About("Seeds per setting. [default: 3; --paper: 10]")] = None
    metric: Annotated[Metric | None, About("Ranks the grid. [default: ari; --paper: f1]")] = None
    z: Annotated[str | None, listed("Membership thresholds; they share one fit.", MODULES)] = None
    alpha: Annotated[str | None, listed("Weights of the child view.", MODEL)] = None
    beta: Annotated[str | None, listed("Weights of the hierarchy term.", MODEL)] = None
    weighting: Annotated[str | None, listed("Of idf2, tfidf and none.", MODEL)] = None
    source_weights: Annotated[
        str | None, About("Shares to try, as in mouse=0.5:1:2,biogrid=1:2.", MODEL, "NAME=X:Y,...")
    ] = None
    sparsity: Annotated[str | None, listed("L1 penalties on P.", MODEL)] = None
    neighbours: Annotated[str | None, listed("Weights of the view of neighbours.", MODEL)] = None
    lambda1: Annotated[str | None, listed("For hmf: penalties on G.", BASELINES)] = None
    lambda2: Annotated[str | None, listed("For hmf: penalties on P.", BASELINES)] = None
    linkage: Annotated[str | None, listed("For ahc: of centroid, ward and average.", BASELINES)] = (
        None
    )
    constraint_weight: Annotated[str | None, listed("For the constrained methods.", BASELINES)] = (
        None
    )
    constraints: Annotated[
        File | None, About("Their must-link pairs. [default: the validation reference]", BASELINES)
    ] = None
    scheduler: Annotated[str | None, About("A Dask scheduler to fit on.", RUNNING, "ADDRESS")] = (
        None
    )
    ledger: Annotated[
        Path | None, About("File of finished fits. [default: ledger.jsonl in --out]", RUNNING)
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("max-set-size", self.max_set_size, 2)
        require_range("repeats", self.repeats, 1 if self.validation else 2)
        bases, axes = self.bases(), self.axes(1)
        for name, values in axes.items():
            for value in values:
                replace(bases[0], **{name: value})  # checks the value
        if not self.validation and (self.test or self.metric or self.constraints):
            raise UsageError("--test, --metric and --constraints need --validation")
        if not self.validation and any(b.method not in UNAIDED_METHODS for b in bases):
            raise UsageError(f"without --validation, the methods are {', '.join(UNAIDED_METHODS)}")
        runs = len(axes["z"]) * sum(tuning.count_fits(b.method, axes, self.seeds) for b in bases)
        if runs > limits.GRID_FITS:
            raise UsageError(
                f"the grid has {runs:,} runs (settings × repeats), and "
                f"the limit is {limits.GRID_FITS:,}; shorten the lists or lower --repeats"
            )

    @property
    def seeds(self) -> int:
        return self.repeats or (10 if self.paper else 3)

    def bases(self) -> list[Settings]:
        """The settings that the grid does not vary, for each method."""
        names = METHODS if self.method == "all" else split_list(self.method, str, "method")
        return [
            self.settings("method", *COLUMNS, *LATER_COLUMNS, k=1, method=name) for name in names
        ]

    def axes(self, k: int) -> Axes:
        """The values of each setting, where `k` is what factorize would choose."""
        base, *others = self.bases()
        axes: dict[str, list[Any]] = {"k": [k], "weighting": [base.weighting]}
        if not self.validation:
            axes = {name: [getattr(base, name)] for name in COLUMNS}
            axes["k"] = sorted({max(1, round(k * share)) for share in (0.25, 0.5, 1, 2)})
        elif others and not self.paper:  # no method is held to another's default
            axes["weighting"] = ["idf2", "tfidf"]
        chosen = {
            name: split_list(text, type(getattr(base, name)), name.replace("_", "-"))
            for name in COLUMNS
            if (text := getattr(self, name)) is not None
        }
        for name in "sparsity", "neighbours":
            if (text := getattr(self, name)) is not None:
                chosen[name] = split_list(text, float, name)
        if self.source_weights:
            chosen["source_weights"] = weight_grid(self.source_weights)
        return {**(tuning.PAPER_GRID if self.paper else tuning.DEFAULT_GRID), **axes, **chosen}


@dataclass(frozen=True)
class Tuned:
    """Every cell of the grid, each method's winner on the test pairs, and the best options."""

    cells: list[Cell]
    tested: list[Cell]
    best: dict[str, Any]
    heat: HeatMap | None
    record: Record

    def tables(self) -> dict[str, ResultTable]:
        scores = {"scores": grid.scores_table(self.tested)} if self.tested else {}
        return {"grid": grid.grid_table(self.cells)} | scores

    def brief(self) -> ResultTable:
        return grid.brief(self.tested or self.cells)

    def save(self, out: Path) -> None:
        with results(out, self.record) as folder:
            for name, table in self.tables().items():
                table.write(folder / f"{name}.tsv")
            grid.write_best(folder / "best.yaml", self.best)
            if self.heat and report.can_plot():
                from cmnmf_cli.report.plots import tuning_map  # matplotlib is slow to import

                (folder / "heatmap.png").write_bytes(tuning_map(self.heat))


@on_cores
def tune(given: AnyMatrices, options: Options) -> Tuned:
    inputs = Inputs(options)
    built = inputs.matrices(given)
    matrices = built.matrices
    views = Views(matrices.A1, matrices.A2, matrices.M, matrices.sources)
    n = methods.fitted_genes(views, options.bases()[0])
    axes = dict(options.axes(min(methods.usual_k(views, base) for base in options.bases())))
    if options.k is None and not options.validation:
        most = min(tuning.training_genes(n), sum(views.M.shape))
        axes["k"] = [k for k in axes["k"] if k <= most]
    for base in options.bases():
        methods.check_size(views, replace(base, k=max(axes["k"])))
    for text in axes["source_weights"]:
        weights_of(text, views.sources)
    index = inputs.index(matrices.genes.take(range(n)))
    search, facts = _search(options, inputs, index, views)

    for file in filter(None, (options.validation, options.test)):
        warn_if_fitted(inputs.sources[file], built.evidence())
    grids = [tuning.expand(base, axes) for base in options.bases()]
    runs = {cell: tuning.seeds(cell, options.seeds) for cells in grids for cell in cells}
    ledger = Ledger(options.ledger)
    every = [run for repeats in runs.values() for run in repeats]
    done = complete(search, every, ledger, options.jobs, options.scheduler)

    def scored(cell: Settings, reference: str) -> Cell:
        found = [done[run] for run in runs[cell]]
        return (
            tuning.against(reference, cell, found)
            if options.validation
            else tuning.unaided(n, cell, found)
        )

    metric = options.metric or ("f1" if options.paper else "ari")
    measures = [metric] if options.validation else list(tuning.REFERENCE_FREE)
    by_method = [[scored(cell, "validation") for cell in grid] for grid in grids]
    winners = [tuning.winner(cells, measures) for cells in by_method]
    best = tuning.winner(winners, measures)
    tested = [scored(cell.settings, "test") for cell in winners if options.validation]
    everything = [cell for cells in by_method for cell in cells]
    best_cmnmf = next((cell for cell in winners if cell.settings.method == "cmnmf"), None)
    heat = heat_map(everything, best_cmnmf.settings, measures[-1]) if best_cmnmf else None

    resolved = vars(options) | asdict(options.bases()[0]) | {"method": options.method}
    resolved |= axes | {"repeats": options.seeds, "metric": ",".join(measures)}
    resolved |= dict(zip(("a1", "a2", "m"), built.files, strict=False))
    _conclude(best, winners, axes, measures)
    known = options.constraints or options.validation
    chosen = grid.best_options(best.settings, inputs.sources[known].path if known else None)
    return Tuned(everything, tested, chosen, heat, inputs.record("tune", resolved) | facts)


def _search(
    options: Options, inputs: Inputs, index: GeneIndex, views: Views
) -> tuple[Search, dict[str, Any]]:
    """The references that choose and that score, and how far they overlap."""
    if options.validation is None:
        return Search(views, {}), {}

    def load(path: File) -> Reference:
        return within_size(inputs, path, index, options.max_set_size)

    validation = load(options.validation)
    if options.test:
        test = load(options.test)
    else:
        validation, test = split_genes(validation, options.bases()[0].seed)
        log.info("Half of these genes choose the winner, and the other half score it")
    for path, reference in (options.validation, validation), (options.test, test):
        if not count_pairs(reference.members, reference).known:
            source = inputs.sources[path or options.validation]
            raise source.error("has too few known pairs among our genes to tune and test on")
    overlap = count_pairs(validation.members, test)
    share = overlap.tp / overlap.known
    message = f"The validation set already holds {share:.1%} of the {overlap.known:,} test pairs"
    if share > 0.5:
        log.warning("%s, so this is no independent test; leave --test out for one", message)
    else:
        log.info("%s", message)
    links = None
    if any(METHODS[base.method].constrained for base in options.bases()):
        known = load(options.constraints) if options.constraints else validation
        links = methods.must_links(known if options.test else known.only(~test.named))
    facts = {"test_pairs": overlap.known, "test_pairs_in_validation": overlap.tp}
    return Search(views, {"validation": validation, "test": test}, links), facts


def _conclude(best: Cell, winners: Sequence[Cell], axes: Axes, measures: Sequence[str]) -> None:
    scores = ", ".join(f"{m} {best.mean(m):.4f} ± {best.sd(m):.4f}" for m in measures)
    log.info("Best: %s with %s (%s)", best.settings.method, grid.describe(best.settings), scores)
    for cell in winners:
        if edges := tuning.on_edge(cell.settings, axes):
            log.warning(
                "the best %s lies on the edge of the grid in %s; a better value may lie beyond",
                *(cell.settings.method, ", ".join(edges).replace("_", "-")),
            )
    if "f1" in best.values and best.mean("f1") < best.mean("f1_one_module"):
        log.warning(
            "the winner's F1 of %.4f is below f1_one_module, %.4f, which one module of all genes "
            "would score; judge it by ari and lift",
            *(best.mean("f1"), best.mean("f1_one_module")),
        )
