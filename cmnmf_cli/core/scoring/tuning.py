"""Grids of settings, the scores of one fit, and the choice of a winner."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, astuple, dataclass, field, replace
from typing import Any

import numpy as np

from cmnmf_cli.core import methods
from cmnmf_cli.core.data.arrays import Sparse, incidence
from cmnmf_cli.core.data.references import Reference
from cmnmf_cli.core.methods import METHODS, Job
from cmnmf_cli.core.modules.comparison import agreement
from cmnmf_cli.core.modules.membership import Membership
from cmnmf_cli.core.scoring.indices import PairCounts, count_pairs
from cmnmf_cli.core.scoring.matches import matching_pairs
from cmnmf_cli.core.settings import Settings
from cmnmf_cli.core.solvers.descent import loadings
from cmnmf_cli.core.solvers.problem import inner, squared_norm
from cmnmf_cli.core.weighting import Views

Axes = Mapping[str, Sequence[Any]]
Result = dict[str, Any]

_DECADES = (0.001, 0.01, 0.1, 1.0, 10.0, 100.0, 1000.0)
# Every method's own parameters get the same number of values: its tuning budget.
DEFAULT_GRID: Axes = {
    "alpha": (0.3, 1.0, 3.0),
    "beta": (1.0, 10.0, 100.0),
    "lambda1": (0.01, 0.1, 1.0),
    "lambda2": (0.01, 0.1, 1.0),
    "constraint_weight": (0.01, 0.1, 1.0),
    "linkage": ("centroid", "ward", "average"),
    "z": (2.0, 3.0, 4.0),
    "sparsity": (None,),
    "neighbours": (None,),
    "source_weights": ("",),
}
PAPER_GRID: Axes = {
    **dict.fromkeys(("alpha", "beta", "lambda1", "lambda2", "constraint_weight"), _DECADES),
    "linkage": ("centroid",),
    "z": (3.0,),
    "sparsity": (None,),
    "neighbours": (0.0,),
    "source_weights": ("",),
}
COLUMNS = (
    "k",
    "alpha",
    "beta",
    "z",
    "weighting",
    "lambda1",
    "lambda2",
    "linkage",
    "constraint_weight",
)
# Settings whose columns come last in the tables, after those of release 0.1.0.
LATER_COLUMNS = ("sparsity", "source_weights", "neighbours")
_DECIDING_VIEWS = ("weighting", "fill", "source_weights", "all_genes", "max_partners")
REFERENCE_FREE = ("stability", "heldout")


def varied(method: str) -> tuple[str, ...]:
    """The settings that make a difference to a method, z last."""
    return (
        "weighting",
        "k",
        "source_weights",
        *["sparsity", "neighbours"] * (method == "cmnmf"),
        *METHODS[method].parameters,
        *(() if METHODS[method].hard else ("z",)),
    )


def repeats_of(method: str, repeats: int) -> int:
    """Agglomerative clustering draws no random numbers, so one fit stands for all."""
    return 1 if METHODS[method].all_pairs else repeats


def count_fits(method: str, axes: Axes, repeats: int) -> int:
    sizes = (len(axes[name]) for name in varied(method) if name != "z")
    return math.prod(sizes) * repeats_of(method, repeats)


def expand(base: Settings, axes: Axes) -> list[Settings]:
    """Every combination of the values that matter to `base.method`."""
    names = varied(base.method)
    combinations = itertools.product(*(axes[name] for name in names))
    return [replace(base, **dict(zip(names, values, strict=True))) for values in combinations]


def seeds(cell: Settings, repeats: int) -> list[Settings]:
    return [replace(cell, seed=cell.seed + i) for i in range(repeats_of(cell.method, repeats))]


def share_fits(runs: Sequence[Settings]) -> list[list[Settings]]:
    """Runs that differ only in z, and so need one fit, together."""
    groups: dict[Settings, list[Settings]] = {}
    for run in runs:
        groups.setdefault(replace(run, z=0), []).append(run)
    return list(groups.values())


@dataclass(frozen=True)
class Search:
    """What all the fits of a search share. With no references they score themselves."""

    views: Views
    references: Mapping[str, Reference]
    links: Sparse | None = None
    _last_prepared: dict[object, Views] = field(default_factory=dict, compare=False)

    def prepared(self, settings: Settings) -> Views:
        """Most fits share their weighted views and their neighbours with the one before."""
        resolved = methods.resolve(settings)
        key = *(getattr(resolved, name) for name in _DECIDING_VIEWS), bool(resolved.neighbours)
        views = self._last_prepared.get(key) or methods.prepare(self.views, settings)
        self._last_prepared.clear()
        self._last_prepared[key] = views
        return views


def score_fit(search: Search, runs: Sequence[Settings]) -> list[Result]:
    """One fit, and a result of plain numbers for each run's z."""
    views = search.prepared(runs[0])
    if not search.references:
        return _score_unaided(views, runs)
    G = methods.fit(Job(views, runs[0], search.links, traced=False)).factors.G
    found = (methods.assign(G, views, run) for run in runs)
    references = search.references.items()
    return [{name: _counts(one, known) for name, known in references} for one in found]


def _counts(found: Membership, reference: Reference) -> list[int]:
    """The counts of pairs, and last that of the cores that match a set."""
    matching_cores, _ = matching_pairs(found.core, reference.members).nonzero()
    return [*astuple(count_pairs(found.members, reference)), len(set(matching_cores))]


def training_genes(genes: int) -> int:
    return genes - max(genes // 10, 1)


def _score_unaided(views: Views, runs: Sequence[Settings]) -> list[Result]:
    """Fit without a tenth of the genes, then predict half of their terms from the other half.

    This is bi-cross-validation (Owen and Perry 2009): unlike the loss, it worsens when k is too
    large. The modules cover all genes, so that the repeats can be compared.
    """
    rng = np.random.default_rng(runs[0].seed)
    n, terms = views.A.shape
    train, held = np.split(rng.permutation(n), [training_genes(n)])
    neighbours = None if views.neighbours is None else views.neighbours[train][:, train]
    of_training = Views(views.A1[train], views.A2[train], views.M, neighbours=neighbours)
    factors = methods.fit(Job(of_training, runs[0])).factors
    P, seen = np.hstack([factors.P1, factors.P2]), rng.random(terms) < 0.5
    guess = loadings(views.A[held][:, seen], P[:, seen])
    truth, rest = views.A[held][:, ~seen], P[:, ~seen]
    gain = 2 * inner(guess, truth @ rest.T) - inner(guess.T @ guess, rest @ rest.T)
    G = np.empty((n, len(P)), dtype=np.float32)
    G[train], G[held] = factors.G, loadings(views.A[held], P)
    explained = gain / max(squared_norm(truth), 1e-30)
    found = (methods.assign(G, views, run).members.nonzero() for run in runs)
    return [{"heldout": explained, "members": [g.tolist(), m.tolist()]} for g, m in found]


@dataclass(frozen=True)
class Cell:
    """A setting, and each measure's value in each repeat."""

    settings: Settings
    values: Mapping[str, Sequence[float]]

    def mean(self, measure: str) -> float:
        return float(np.mean(self.values[measure]))

    def sd(self, measure: str) -> float:
        return float(np.std(self.values[measure], ddof=1)) if len(self.values[measure]) > 1 else 0.0


def against(reference: str, cell: Settings, results: Sequence[Result]) -> Cell:
    rows = []
    for result in results:
        *of_pairs, matches = result[reference]
        counts = PairCounts(*of_pairs)
        rows.append(asdict(counts) | counts.indices() | {"matches": matches})
    return Cell(cell, {name: [row[name] for row in rows] for name in rows[0]})


def unaided(genes: int, cell: Settings, results: Sequence[Result]) -> Cell:
    members = [incidence(r["members"][0], r["members"][1], (genes, cell.k)) for r in results]
    stability = [agreement(*pair) for pair in itertools.combinations(members, 2)]
    return Cell(cell, {"stability": stability, "heldout": [r["heldout"] for r in results]})


def winner(cells: Sequence[Cell], measures: Sequence[str]) -> Cell:
    """The cell with the best sum of ranks; the last measure, then the order, breaks ties."""
    means = np.array([[cell.mean(measure) for measure in measures] for cell in cells])
    ranks = sum(np.searchsorted(np.sort(column), column) for column in means.T)
    return cells[max(range(len(cells)), key=lambda i: (np.asarray(ranks)[i], means[i, -1]))]


def on_edge(best: Settings, axes: Axes) -> list[str]:
    """The numeric settings in which a better value may lie beyond the grid."""
    return [
        name
        for name in varied(best.method)
        if len(axes[name]) > 1
        and not isinstance(value := getattr(best, name), str)
        and value in (min(axes[name]), max(axes[name]))
        and value != 0
    ]
