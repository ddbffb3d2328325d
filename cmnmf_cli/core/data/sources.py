"""Several sources of evidence in one set of matrices."""

import itertools
import math
import re
from dataclasses import dataclass

import numpy as np

from cmnmf_cli.core.data.arrays import Array
from cmnmf_cli.errors import UsageError

Kind = str  # a key of TRAITS
PRIMARY = 0  # its number among the sources
MOST_WEIGHT = 1e6


@dataclass(frozen=True)
class Traits:
    """How a kind of source behaves. Code asks for a trait, and not for the name of a kind.

    `rows_title` is what the page calls its terms. `first_format` is the first `cmnmf_format` whose
    readers know the kind. `share_of_kernel` is its weight where rankings compare genes.
    """

    rows_title: str
    first_format: int
    has_ancestors: bool = False
    terms_are_genes: bool = False
    can_support: bool = True
    default_weight: float = 1.0
    share_of_kernel: float = 1.0


TRAITS: dict[Kind, Traits] = {
    "annotations": Traits("phenotypes", 2, has_ancestors=True),
    # Cosines between rows of partners are far smaller than between phenotypes. The share was
    # chosen by `through_time.py later_genes`.
    "network": Traits("shared partners", 2, terms_are_genes=True, share_of_kernel=2.0),
    "sets": Traits("sets", 3),
    # Expression in a tissue is shared by genes with little else in common. It helps a ranking, but
    # harms the modules.
    "features": Traits("features", 3, can_support=False, default_weight=0.0),
}


@dataclass(frozen=True)
class Sources:
    """Which source each column of [A1 A2] is from. The primary source is the first.

    The primary's genes are the first `primary_genes` rows. In a network, a column stands for a
    partner, and `row_of_column` is that partner's own row, or -1.
    """

    names: tuple[str, ...]
    kinds: tuple[Kind, ...]
    of_column: Array
    row_of_column: Array
    primary_genes: int

    def columns(self, source: int) -> Array:
        return np.flatnonzero(self.of_column == source)


def weights_of(text: str, sources: Sources | None) -> list[float]:
    """A weight for each source, from NAME=X,... Those not named have their kind's default."""
    if sources is None:
        if text:
            raise UsageError("--source-weights needs matrices from combine")
        return []
    weights = [TRAITS[kind].default_weight for kind in sources.kinds]
    for name, values in parse_weights(text).items():
        if name not in sources.names:
            names = ", ".join(sources.names)
            raise UsageError(f"--source-weights names {name}, but the sources are {names}")
        if len(values) > 1:
            raise UsageError(f"--source-weights gives {name} several weights; tune can search them")
        weights[sources.names.index(name)] = values[0]
    if not any(weights):
        raise UsageError("--source-weights leaves no source with a weight above 0")
    return weights


def parse_weights(text: str) -> dict[str, list[float]]:
    """mouse=0.5:1:2,biogrid=1 as each name's values. Commas may stand for the colons."""
    weights: dict[str, list[float]] = {}
    name = ""
    for part in filter(None, map(str.strip, text.split(","))):
        named, _, values = part.rpartition("=")
        name = named.strip() or name
        try:
            numbers = [float(value) for value in re.split("[:/|]", values)]
        except ValueError:
            numbers = [math.nan]
        if not name or not all(0 <= number <= MOST_WEIGHT for number in numbers):
            raise UsageError(
                f"source-weights must be NAME=X,... with X 0 to {MOST_WEIGHT:g}, but has {part!r}"
            )
        weights[name] = list(dict.fromkeys([*weights.get(name, []), *numbers]))
    return weights


def weight_grid(text: str) -> list[str]:
    """Every combination of each name's values, as text. Semicolons divide separate grids."""
    cells = []
    for grid in map(parse_weights, text.split(";")):
        for values in itertools.product(*grid.values()):
            weights = sorted(zip(grid, values, strict=True))
            cells.append(",".join(f"{name}={value:g}" for name, value in weights))
    return list(dict.fromkeys(cells))
