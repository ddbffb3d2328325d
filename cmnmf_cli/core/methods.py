"""CMNMF and the seven baselines behind one interface: `prepare`, `fit`, then `assign`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from cmnmf_cli import limits
from cmnmf_cli.core.data.arrays import Array, Sparse, without_diagonal
from cmnmf_cli.core.data.matrices import Matrices
from cmnmf_cli.core.data.neighbours import as_view
from cmnmf_cli.core.data.references import Reference
from cmnmf_cli.core.data.sources import weights_of
from cmnmf_cli.core.modules import membership
from cmnmf_cli.core.modules.membership import Membership
from cmnmf_cli.core.settings import NEIGHBOURS_WEIGHT, SPARSITY, Settings, default_k
from cmnmf_cli.core.solvers import clustering, descent, multiplicative
from cmnmf_cli.core.solvers.multiplicative import FLOOR
from cmnmf_cli.core.solvers.problem import (
    Factors,
    Fit,
    Problem,
    Progress,
    Work,
    iterate,
    normalise,
    squared_norm,
)
from cmnmf_cli.core.solvers.starts import STARTS
from cmnmf_cli.core.weighting import Views, weigh, with_neighbours
from cmnmf_cli.errors import InputError, UsageError


@dataclass(frozen=True)
class Job:
    """One fit to be done.

    What a method is given. `links` are must-link pairs; `start` replaces the seeded start.
    """

    views: Views
    settings: Settings
    links: Sparse | None = None
    start: Factors | None = None
    progress: Progress | None = None
    traced: bool = True


@dataclass(frozen=True)
class Method:
    """A way to find modules. `parameters` are the method's own settings, which `tune` searches."""

    fit: Callable[[Job], Fit]
    parameters: tuple[str, ...] = ()
    one_matrix: bool = False
    hard: bool = False
    all_pairs: bool = False

    @property
    def constrained(self) -> bool:
        return "constraint_weight" in self.parameters


def resolve(settings: Settings) -> Settings:
    """The settings as the method takes them: its fixed values in place, and the rest decided."""
    method = METHODS[settings.method]
    fill = method.one_matrix or settings.weighting != "none"
    # From a random start, the penalty empties P before the components have found their places.
    usual = SPARSITY if (settings.weighting, settings.start) == ("idf2", "svd") else 0.0
    sparsity = usual if settings.sparsity is None else settings.sparsity
    is_cmnmf = settings.method == "cmnmf"
    neighbours = settings.neighbours
    if neighbours is None:
        neighbours = NEIGHBOURS_WEIGHT if usual and settings.solver == "cd" else 0.0
    return replace(
        settings,
        neighbours=neighbours if is_cmnmf else 0.0,
        membership=settings.membership or ("tight" if is_cmnmf else "broad"),
        sparsity=sparsity if is_cmnmf and settings.solver == "cd" else 0.0,
        alpha=settings.alpha if "alpha" in method.parameters else 1.0,
        beta=settings.beta if "beta" in method.parameters else 0.0,
        fill=fill if settings.fill is None else settings.fill,
    )


def fitted_genes(views: Matrices | Views, settings: Settings) -> int:
    """The fit takes this many of the rows, from the first."""
    if views.sources and not settings.all_genes:
        return views.sources.primary_genes
    return int(views.A1.shape[0])


def usual_k(views: Matrices | Views, settings: Settings) -> int:
    """The k for a user who gives none. Tight modules must be more, the more genes there are."""
    grows = resolve(settings).membership == "tight"
    return default_k(fitted_genes(views, settings), sum(views.M.shape), grows)


def prepare(matrices: Matrices | Views, settings: Settings) -> Views:
    views = Views(matrices.A1, matrices.A2, matrices.M, matrices.sources)
    genes = fitted_genes(views, settings)
    shares = weights_of(settings.source_weights, views.sources)
    fill = bool(resolve(settings).fill)
    weighted = weigh(views, settings.weighting, fill, genes, shares, settings.max_partners)
    if not weighted.A.count_nonzero():
        raise InputError("every gene has the same terms, so there is nothing to tell them apart")
    return with_neighbours(weighted, shares) if resolve(settings).neighbours else weighted


def fit(job: Job) -> Fit:
    check_size(job.views, job.settings)
    return METHODS[job.settings.method].fit(replace(job, settings=resolve(job.settings)))


def assign(G: Array, views: Views, settings: Settings) -> Membership:
    annotated = views.A.sum(axis=1) > 0
    if METHODS[settings.method].hard:
        return membership.by_strongest(G, membership.z_scores(G, axis=1), np.ones_like(annotated))
    rule = resolve(settings).membership
    if rule == "row":
        return membership.by_row(G, annotated, settings.z)
    affinity = membership.affinity(G, views.A, membership.CENTROID_POWERS[str(rule)])
    if rule != "tight":
        found = membership.by_centroid(affinity, annotated, settings.z, settings.max_size)
        return replace(found, affinity=affinity)
    weight, limit = membership.without_hubs(affinity), membership.MOST_MODULES
    found = membership.by_centroid(weight, annotated, settings.z, settings.max_size, limit)
    return replace(found, affinity=affinity, neighbours=views.neighbours)


def must_links(reference: Reference) -> Sparse:
    """Genes × genes, with a 1 for each pair that the reference joins."""
    pairs = min(
        np.square(reference.members.sum(axis=0), dtype=float).sum(), reference.named.sum() ** 2
    )
    limits.require_memory(30 * pairs, "holding the must-link pairs", "leave out the largest sets")
    return without_diagonal(reference.members @ reference.members.T)


def memory_needed(views: Matrices | Views, settings: Settings) -> float:
    """Bytes at the peak of one fit, with room to spare."""
    n, (m1, m2), k = fitted_genes(views, settings), views.M.shape, settings.k
    m2 += n * bool(resolve(settings).neighbours)
    needed = k * (48 * n + 28 * (m1 + m2) + 8 * views.M.nnz + 32 * k)
    needed += 80 * (views.A1.nnz + views.A2.nnz) + 100e6
    return float(needed + 12 * n * n * METHODS[settings.method].all_pairs)


def check_size(views: Matrices | Views, settings: Settings) -> None:
    n, terms = fitted_genes(views, settings), sum(views.M.shape)
    if settings.k > min(n, terms):
        raise UsageError(
            f"k must be from 1 to {min(n, terms):,} for {n:,} genes and {terms:,} terms, "
            f"but is {settings.k}"
        )
    if METHODS[settings.method].all_pairs and n > limits.PAIRWISE_GENES:
        raise InputError(
            f"{settings.method} needs memory for every pair of genes, so its limit is "
            f"{limits.PAIRWISE_GENES:,} genes, and there are {n:,}; choose another method"
        )
    work = f"{settings.method} with k = {settings.k} on {n:,} genes and {terms:,} terms"
    limits.require_memory(memory_needed(views, settings), work, "lower k, or use fewer levels")


def _problem(job: Job) -> tuple[Problem, Factors]:
    views, settings = job.views, job.settings
    problem = Problem(views.A1, views.A2, views.M, settings.alpha, settings.beta)
    start = job.start
    if settings.neighbours and views.neighbours is not None:
        problem, start = _with_view(problem, start, as_view(views.neighbours), settings.neighbours)
    rng = np.random.default_rng(settings.seed)
    return problem, start or STARTS[settings.start](problem, settings.k, rng)


def _with_view(
    problem: Problem, start: Factors | None, view: Sparse, weight: float
) -> tuple[Problem, Factors | None]:
    """A further view as the last columns of A2, with `weight` times the others' sum of squares."""
    wanted = weight * (squared_norm(problem.A1) + problem.alpha * squared_norm(problem.A2))
    view = view * np.float32((wanted / problem.alpha / max(squared_norm(view), 1)) ** 0.5)
    no_edges = Sparse((problem.M.shape[0], view.shape[1]), dtype=np.float32)
    A2 = sparse.hstack([problem.A2, view], format="csr")
    M = sparse.hstack([problem.M, no_edges], format="csr")
    if start:
        of_view = descent.loadings(Sparse(view.T), start.G.T).T
        start = replace(start, P2=np.hstack([start.P2, of_view]))
    return replace(problem, A2=A2, M=M), start


def _without_zeros(start: Factors) -> Factors:
    """Multiplicative updates cannot leave zero, so zeros start a little above it."""
    raised = (np.where(X > 0, X, max(X.mean() / 100, FLOOR)) for X in vars(start).values())
    return Factors(*(X.astype(np.float32) for X in raised))


def _factorize(job: Job) -> Fit:
    (problem, start), s = _problem(job), job.settings
    if s.solver == "mu":
        work = Work(problem, _without_zeros(start), coupled=s.beta > 0)
        return _run(job, work, multiplicative.algorithm_1(work, job.traced or s.tol > 0))
    work = Work(problem, start, coupled=s.beta > 0, unit_columns=True)
    return _run(job, work, descent.coordinate_descent(work, s.sparsity or 0))


def _hmf(job: Job) -> Fit:
    (problem, start), s = _problem(job), job.settings
    work = Work(problem, _without_zeros(start), coupled=True)
    return _run(job, work, multiplicative.hmf(work, s.lambda1, s.lambda2))


def _run(job: Job, work: Work, steps: Iterator[float]) -> Fit:
    loss, converged = iterate(steps, job.settings.max_iter, job.settings.tol, job.progress)
    factors = work.factors()
    of_terms = factors.P2[:, : job.views.A2.shape[1]]  # the rest is of the neighbours
    return Fit(replace(factors, P2=np.ascontiguousarray(of_terms)), loss, converged)


def _kmeans(job: Job) -> Fit:
    X, s = job.views.A, job.settings
    centres = clustering.kmeans_plus_plus(X, s.k, np.random.default_rng(s.seed))
    labels = np.empty(X.shape[0], dtype=np.int64)
    steps = clustering.kmeans(X, centres, labels, _links(job), s.constraint_weight)
    # Once the labels stand still, no further step can move them.
    loss, converged = iterate(steps, s.max_iter, max(s.tol, 1e-12), job.progress)
    return Fit(_as_factors(job, labels), loss, converged)


def _ahc(job: Job) -> Fit:
    X, s = job.views.A, job.settings
    labels = clustering.agglomerate(X, s.k, s.linkage, _links(job), s.constraint_weight)
    loss = clustering.within_clusters(X, labels, clustering.centroids(X, labels, s.k))
    return Fit(_as_factors(job, labels), [loss], True)


def _links(job: Job) -> Sparse | None:
    return job.links if METHODS[job.settings.method].constrained else None


def _as_factors(job: Job, labels: Array) -> Factors:
    """A clustering as a factorization: G marks the clusters and P holds their means."""
    k, m1 = job.settings.k, job.views.A1.shape[1]
    P = clustering.centroids(job.views.A, labels, k).astype(np.float32)
    return normalise(Factors(np.eye(k, dtype=np.float32)[labels], P[:, :m1], P[:, m1:]))


METHODS = {
    "cmnmf": Method(_factorize, ("alpha", "beta")),
    "colnmf": Method(_factorize, ("alpha",)),
    "nmf": Method(_factorize, one_matrix=True),
    "hmf": Method(_hmf, ("lambda1", "lambda2")),
    "kmeans": Method(_kmeans, one_matrix=True, hard=True),
    "constrained-kmeans": Method(_kmeans, ("constraint_weight",), one_matrix=True, hard=True),
    "ahc": Method(_ahc, ("linkage",), one_matrix=True, hard=True, all_pairs=True),
    "constrained-ahc": Method(
        _ahc, ("linkage", "constraint_weight"), one_matrix=True, hard=True, all_pairs=True
    ),
}
