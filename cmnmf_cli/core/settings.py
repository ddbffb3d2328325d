"""Everything that decides a fit and its modules. docs/reference/method.md explains the defaults."""

import math
from dataclasses import dataclass, fields
from typing import Any, Literal, get_args, get_origin

from cmnmf_cli.core.data.sources import parse_weights
from cmnmf_cli.errors import UsageError

Method = Literal[
    "cmnmf", "colnmf", "nmf", "hmf", "kmeans", "constrained-kmeans", "ahc", "constrained-ahc"
]
Solver = Literal["cd", "mu"]
Weighting = Literal["idf2", "tfidf", "none"]
Start = Literal["svd", "uniform"]
Rule = Literal["tight", "broad", "centroid", "row"]
Linkage = Literal["centroid", "ward", "average"]

PAPER: dict[str, Any] = {
    "solver": "mu",
    "weighting": "none",
    "start": "uniform",
    "membership": "row",
    "max_iter": 80,
    "tol": 0.0,
    "alpha": 100.0,
    "beta": 1000.0,
    "z": 3.0,
    "max_partners": 0,
    "neighbours": 0.0,
}
SPARSITY = 0.3
NEIGHBOURS_WEIGHT = 0.5
_RANGES = {
    "k": (1, math.inf),
    "alpha": (1e-6, 1e9),
    "beta": (0, 1e9),
    "z": (0, 1e9),
    "seed": (0, 2**63),
    "max_size": (1, math.inf),
    "max_iter": (1, math.inf),
    "max_partners": (0, math.inf),
    "tol": (0, 1),
    "sparsity": (0, 100),
    "neighbours": (0, 100),
    "lambda1": (0, 1e9),
    "lambda2": (0, 1e9),
    "constraint_weight": (0, 1e9),
}


@dataclass(frozen=True)
class Settings:
    """All that decides a fit.

    `fill` None means: add children's genes to their parents if the method or weighting asks.

    `sparsity` None means SPARSITY for CMNMF as it is by default, and 0 for all else. So it is with
    `neighbours` and NEIGHBOURS_WEIGHT. `membership` None is tight for CMNMF, and else broad.
    """

    k: int
    method: Method = "cmnmf"
    alpha: float = 1.0
    beta: float = 10.0
    z: float = 3.0
    seed: int = 0
    solver: Solver = "cd"
    weighting: Weighting = "idf2"
    fill: bool | None = None
    start: Start = "svd"
    membership: Rule | None = None
    max_size: int = 100
    max_iter: int = 200
    tol: float = 2e-3
    linkage: Linkage = "centroid"
    lambda1: float = 0.1
    lambda2: float = 0.1
    constraint_weight: float = 0.1
    sparsity: float | None = None
    source_weights: str = ""
    all_genes: bool = False
    max_partners: int = 50  # chosen by `sources.py partners`
    neighbours: float | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            value, option = getattr(self, field.name), field.name.replace("_", "-")
            kind = Rule if field.name == "membership" and value is not None else field.type
            if get_origin(kind) is Literal and value not in get_args(kind):
                choices = ", ".join(get_args(kind))
                raise UsageError(f"{option} must be one of {choices}, but is {value!r}")
            if field.name in _RANGES:
                require_range(option, value, *_RANGES[field.name])
        parse_weights(self.source_weights)


def require_range(option: str, value: float | None, low: float, high: float = math.inf) -> None:
    if value is not None and not low <= value <= high:
        allowed = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise UsageError(f"{option} must be {allowed}, but is {value}")


def default_k(genes: int, terms: int, grows: bool = False) -> int:
    """A module for every ten genes, up to the 300 that a reader can bear.

    If it `grows`, there is still one for every twenty genes, up to a thousand.
    """
    k = min(max(genes // 10, 2), 300)
    if grows:
        k = min(max(k, genes // 20), 1000)
    return min(k, genes, terms)
