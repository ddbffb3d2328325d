"""From the three matrices to modules."""

import logging
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Annotated, Any, get_type_hints

import numpy as np

from cmnmf_cli import limits
from cmnmf_cli.core import methods
from cmnmf_cli.core.data.arrays import Array, Labels, Sparse
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.matrices import Matrices
from cmnmf_cli.core.data.references import Reference
from cmnmf_cli.core.data.threads import both
from cmnmf_cli.core.methods import METHODS, Job
from cmnmf_cli.core.modules import consensus
from cmnmf_cli.core.modules.membership import CENTROID_POWERS, Membership, reachable
from cmnmf_cli.core.predict.gene_sets import scorer
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.settings import (
    NEIGHBOURS_WEIGHT,
    SPARSITY,
    Linkage,
    Method,
    Settings,
    Weighting,
    require_range,
)
from cmnmf_cli.core.solvers.problem import Factors, Fit
from cmnmf_cli.core.weighting import Views
from cmnmf_cli.errors import InputError, UsageError
from cmnmf_cli.execution import workers
from cmnmf_cli.execution.progress import progress
from cmnmf_cli.execution.workers import on_cores
from cmnmf_cli.formats.config import Config
from cmnmf_cli.formats.results.built import Built
from cmnmf_cli.formats.results.declarations import LOSS
from cmnmf_cli.formats.results.record import Record
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.files import AnyMatrices, AnyModules, Inputs
from cmnmf_cli.inputs.gene_info import recorded_taxon
from cmnmf_cli.inputs.gene_sets import SetOptions, read_gene_sets
from cmnmf_cli.inputs.options import (
    BASELINES,
    MODEL,
    MODULES,
    SOLVER,
    About,
    File,
    FitOptions,
    ModuleOptions,
    SetNames,
    setting,
)
from cmnmf_cli.inputs.previous_run import module_names, warm_start
from cmnmf_cli.tabulate.modules import describe

log = logging.getLogger(__name__)

_IN_EVERY_BEST_YAML = {"k", "method", "seed", "solver", "start", "membership", "max_iter", "tol"}


@dataclass(frozen=True, kw_only=True)
class Options(FitOptions, ModuleOptions):
    """The options of factorize."""

    k: Annotated[
        int | None,
        About(
            "Modules. [default: genes / 10 up to 300; from 6,000 genes on, genes / 20]",
            flags=("-k", "--k"),
        ),
    ] = None
    restarts: Annotated[
        int | None, About("Fit this many seeds and report their consensus. [default: 1]")
    ] = None
    config: Annotated[File | None, About("Options in YAML, such as tune's best.yaml.")] = None
    z: Annotated[
        float | None, setting("z", "Membership threshold; higher is stricter.", MODULES)
    ] = None
    names_from: Annotated[
        AnyModules | None, About("Earlier modules, whose names matching modules keep.", MODULES)
    ] = None
    functions: Annotated[
        File | None,
        About("Gene sets or GO annotations that name the modules, and change no member.", MODULES),
    ] = None
    function_ontology: Annotated[File | None, About("Their ontology, for GO.", MODULES)] = None
    set_names: SetNames = None
    alpha: Annotated[float | None, setting("alpha", "Weight of the child view A2.", MODEL)] = None
    beta: Annotated[float | None, setting("beta", "Weight of the hierarchy term.", MODEL)] = None
    weighting: Annotated[
        Weighting | None,
        setting("weighting", "Weights of the terms; kmeans and ahc default to tfidf.", MODEL),
    ] = None
    source_weights: Annotated[
        str | None, About("Each source's share of the fit. [default: 1 each]", MODEL, "NAME=X,...")
    ] = None
    sparsity: Annotated[
        float | None,
        About(
            f"L1 penalty on P, for cmnmf. [default: {SPARSITY} with idf2 and svd, else 0]", MODEL
        ),
    ] = None
    neighbours: Annotated[
        float | None,
        About(
            "Weight of the view of each gene's neighbours, where all sources together have 1; 0 "
            f"leaves it out. [default: {NEIGHBOURS_WEIGHT} with cd, idf2 and svd, else 0]",
            MODEL,
            "WEIGHT",
        ),
    ] = None
    start_from: Annotated[
        Path | Run | None, About("Run whose factors start the fit, for less change.", SOLVER, "DIR")
    ] = None
    method: Annotated[
        Method | None, About(f"One of {', '.join(METHODS)}. [default: cmnmf]", BASELINES, "NAME")
    ] = None
    constraints: Annotated[
        File | None,
        About("Reference whose pairs the constrained methods keep together.", BASELINES),
    ] = None
    constraint_weight: Annotated[
        float | None, setting("constraint_weight", "Penalty for splitting those pairs.", BASELINES)
    ] = None
    linkage: Annotated[Linkage | None, setting("linkage", "For ahc.", BASELINES)] = None
    lambda1: Annotated[
        float | None, setting("lambda1", "For hmf: the penalty on G.", BASELINES)
    ] = None
    lambda2: Annotated[
        float | None, setting("lambda2", "For hmf: the penalty on P.", BASELINES)
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("restarts", self.restarts, 1, 1000)
        method = METHODS[self.settings(k=1).method]
        if self.constraints and not method.constrained and not self.config:
            raise UsageError("--constraints needs --method constrained-kmeans or constrained-ahc")
        if self.function_ontology and not self.functions:
            raise UsageError("--function-ontology needs --functions")
        if self.start_from and (self.restarts or 1) > 1:
            raise UsageError("--start-from gives every restart the same fit; leave one of them out")


@on_cores
def factorize(given: AnyMatrices, options: Options, sets: SetOptions | None = None) -> Run:
    """`sets` name the modules, where the options give no functions."""
    inputs = Inputs(options)
    if options.config:
        options = _with_config(options, inputs.open(options.config))
    built = inputs.matrices(given)
    matrices = built.matrices
    settings, start = _settings_and_start(options, inputs, matrices)
    previous_modules = inputs.modules(options.names_from)[1] if options.names_from else None
    methods.check_size(matrices, settings)
    fitted_genes = methods.fitted_genes(matrices, settings)
    index = inputs.index(matrices.genes.take(range(fitted_genes)))
    views, functions = both(
        lambda: methods.prepare(matrices, settings),
        lambda: _functions(options, sets, inputs, index, recorded_taxon(built.record)),
    )
    job = Job(views, settings, _links(options, inputs, index), start)
    _announce(options, settings, fitted_genes)
    _announce_networks(options, matrices, views)

    fit, restarts = _fit(job, options.restarts or 1, options.jobs)
    membership = methods.assign(fit.factors.G, views, settings)
    if not membership.members.nnz:
        raise InputError(f"no gene reaches z = {settings.z:g} in any module; lower --z")
    stability: Array | None = None
    if restarts:
        members = [methods.assign(factors.G, views, settings).members for factors in restarts]
        stability = consensus.stability(membership.members, members)
    previous_record = inputs.record_of(options.names_from) if options.names_from else {}
    names, last_number = module_names(membership.members, index, previous_modules, previous_record)
    model = _model(fit, job, matrices, index.with_symbols(), names)

    record = _record(options, job, built, inputs) | _facts(fit, membership.members, index.genes)
    if membership.affinity is not None:
        model.derived["affinity"] = membership.affinity  # which is the same, and at hand
    # The tables are made in Python, which leaves a core for the products that queries need.
    tables, _ = both(
        lambda: _tables(model, membership, stability, fit.loss, functions),
        lambda: _prepare_queries(model),
    )
    return Run(model, tables, record | {"last_module_number": last_number})


def _tables(
    model: Model,
    membership: Membership,
    stability: Array | None,
    loss: list[float],
    functions: Reference | None,
) -> dict[str, Source]:
    tables = describe(model, membership, stability, functions)
    tables["loss"] = LOSS.of_rows(enumerate(loss, 1))
    return {name: table.as_source(f"{name}.tsv") for name, table in tables.items()}


def _functions(
    options: Options, sets: SetOptions | None, inputs: Inputs, index: GeneIndex, taxon: str
) -> Reference | None:
    """They are read before the fit, so that a fault in them wastes no time."""
    if options.functions:
        shared = {
            f.name: getattr(options, f.name) for f in fields(SetOptions) if hasattr(options, f.name)
        }
        sets = SetOptions(**shared, gene_sets=options.functions, ontology=options.function_ontology)
        return read_gene_sets(sets, inputs, index, "--function-ontology")[0]
    if sets is None:
        return None
    own_inputs = Inputs(sets)
    functions, _ = read_gene_sets(sets, own_inputs, own_inputs.index(index.with_symbols(), taxon))
    inputs.sources |= own_inputs.sources
    return functions


def _prepare_queries(model: Model) -> None:
    """It only saves them time, so a finished fit is not put at risk for it."""
    if scorer.memory_needed(model) < limits.available_memory():
        scorer.prepare_queries(model)


def _settings_and_start(
    options: Options, inputs: Inputs, matrices: Matrices
) -> tuple[Settings, Factors | None]:
    """Unless it is given, k is that of the factors to start from, or the default for this size."""
    without_k = options.settings(k=1)
    genes = methods.fitted_genes(matrices, without_k)
    start = None
    if options.start_from is not None:
        start = warm_start(options.start_from, without_k, options.k, inputs, matrices, genes)
    k = start.G.shape[1] if start else methods.usual_k(matrices, without_k)
    return methods.resolve(options.settings(k=k)), start


def _model(fit: Fit, job: Job, matrices: Matrices, genes: Labels, modules: list[str]) -> Model:
    annotations = list(matrices.all_annotations())
    for source, edges in job.views.networks.items():
        if edges.nnz < annotations[source].direct.nnz:
            annotations[source] = replace(annotations[source], strong_edges=edges)
    return Model(
        factors=fit.factors,
        A=job.views.A,
        genes=genes,
        parents=matrices.parents,
        children=matrices.children,
        modules=tuple(modules),
        others=matrices.genes.take(range(len(genes), len(matrices.genes))),
        sources=matrices.sources,
        stored=tuple(annotations),
        term_weights=job.views.term_weights,
        centroid_power=CENTROID_POWERS.get(str(job.settings.membership), 1.0),
        bands=matrices.bands,
    )


def _record(options: Options, job: Job, built: Built, inputs: Inputs) -> Record:
    """The options as they were resolved, and what is worth carrying over from the matrices."""
    resolved = vars(options) | asdict(job.settings) | {"restarts": options.restarts or 1}
    resolved |= dict(zip(("a1", "a2", "m"), built.files, strict=False))
    resolved["start_from"] = options.start_from if job.start else None
    record = inputs.record("factorize", resolved)
    for key in "ontology_release", "dropped", "sources":
        if key in built.record:
            record[key] = built.record[key]
    if taxon := recorded_taxon(built.record):
        record["taxon"] = taxon
    record["evidence"] = built.evidence()
    if options.constraints:
        constraints = inputs.sources[options.constraints]
        record["evidence"][constraints.sha256] = constraints.path.name
    return record


def _with_config(options: Options, source: Source) -> Options:
    types = get_type_hints(Options)
    names = [*(field.name for field in fields(Settings)), "paper", "restarts", "constraints"]
    config = Config(source)
    values = config.options(config.root, {name: types[name] for name in names}, "the file")
    if values.keys() >= _IN_EVERY_BEST_YAML:  # what an earlier release lacked, it did not write
        values.setdefault("sparsity", 0.0)
        values.setdefault("max_partners", 0)
        values.setdefault("neighbours", 0.0)
    unset = {name: value for name, value in values.items() if getattr(options, name) is None}
    if not METHODS[options.method or values.get("method", "cmnmf")].constrained:
        unset.pop("constraints", None)
    return replace(options, **unset, paper=options.paper or values.get("paper", False), config=None)


def _links(options: Options, inputs: Inputs, index: GeneIndex) -> Sparse | None:
    if options.constraints is None:
        return None
    return methods.must_links(inputs.reference(options.constraints, index))


def _announce(options: Options, settings: Settings, genes: int) -> None:
    method = METHODS[settings.method]
    parameters = "".join(f", {name} = {getattr(settings, name)}" for name in method.parameters)
    log.info(
        "Fitting %s to %s genes with k = %d%s",
        settings.method,
        f"{genes:,}",
        settings.k,
        parameters,
    )
    tunable = {name for other in METHODS.values() for name in other.parameters}
    for name in sorted(tunable - set(method.parameters)):
        if getattr(options, name) is not None:
            log.warning("--%s has no effect on %s", name.replace("_", "-"), settings.method)
    if options.sparsity and not settings.sparsity:
        log.warning("--sparsity has an effect only on cmnmf with --solver cd")
    if options.neighbours and not settings.neighbours:
        log.warning("--neighbours has an effect only on cmnmf")
    if method.constrained and not options.constraints:
        log.warning("with no --constraints, %s is the same as its plain form", settings.method)
    if not method.hard and not reachable(settings.z, settings.k):
        log.warning(
            "k = %d is too small for z = %g to be reached, "
            "so each gene goes to its strongest module",
            *(settings.k, settings.z),
        )


def _announce_networks(options: Options, matrices: Matrices, views: Views) -> None:
    if options.max_partners not in (None, 0, Settings.max_partners) and not views.networks:
        log.warning("--max-partners has no effect, as no source is a network")
    for source, edges in views.networks.items():
        network = matrices.all_annotations()[source]
        genes_themselves = np.count_nonzero(network.has_gene)
        kept, given = edges.nnz - genes_themselves, network.direct.nnz - genes_themselves
        if kept < given:
            log.info(
                "%s: kept %.0f%% of the edges (--max-partners)", network.source, 100 * kept / given
            )


def _fit(job: Job, restarts: int, jobs: int | None) -> tuple[Fit, list[Factors]]:
    """One fit; or the consensus, with the best restart's loss, and every restart's factors."""
    settings = job.settings
    if restarts == 1:
        with progress("Iterations", settings.max_iter) as step:
            fits = [methods.fit(replace(job, progress=step))]
    else:
        memory = methods.memory_needed(job.views, settings)
        kept = 16 * restarts * settings.k * sum(job.views.A.shape)
        limits.require_memory(memory + kept, f"a consensus of {restarts} restarts", "use fewer")
        # Runs with different seeds must share no restart, or they would seem to agree.
        seeds = [settings.seed * restarts + i for i in range(restarts)]
        done = {}
        with progress("Restarts", restarts) as step:
            for position, fit in workers.run_locally(_restart, job, seeds, jobs, memory, kept):
                done[position] = fit
                step()
        fits = [done[position] for position in range(restarts)]
    if unfinished := sum(not fit.converged for fit in fits):
        which = f"{unfinished} of {restarts} restarts have" if restarts > 1 else "the fit has"
        if settings.tol:
            log.warning(
                "%s not converged after %d iterations; raise --max-iter", which, settings.max_iter
            )
        else:
            log.info(
                "Stopped after %d iterations; with tol 0, convergence is not tested",
                settings.max_iter,
            )
    if restarts == 1:
        return fits[0], []
    aligned, best = consensus.align(fits), min(fits, key=lambda fit: fit.loss[-1])
    return Fit(consensus.consensus(aligned), best.loss, not unfinished), aligned


def _restart(job: Job, seed: int) -> Fit:
    return methods.fit(replace(job, settings=replace(job.settings, seed=seed)))


def _facts(fit: Fit, members: Sparse, genes: Labels) -> dict[str, Any]:
    sizes = members.sum(axis=0).astype(int)
    sizes, inside = sizes[sizes > 0], int(np.count_nonzero(np.diff(members.indptr)))
    log.info(
        "%d modules of %d to %d genes (median %d) hold %s of %s genes (iterations: %d)",
        *(len(sizes), sizes.min(), sizes.max(), np.median(sizes)),
        *(f"{inside:,}", f"{len(genes):,}", len(fit.loss)),
    )
    counts = {"genes": len(genes), "genes_in_modules": inside, "modules": len(sizes)}
    return counts | {"iterations": len(fit.loss), "converged": fit.converged, "loss": fit.loss[-1]}
