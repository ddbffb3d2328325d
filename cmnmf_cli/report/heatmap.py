"""The values of tune's α × β heat map."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cmnmf_cli.core.data.arrays import Array
from cmnmf_cli.core.scoring.tuning import Cell
from cmnmf_cli.core.settings import Settings


@dataclass(frozen=True)
class HeatMap:
    """The scores of a search over alpha and beta.

    `values` is alphas × betas; `best` is the winner's row and column.
    """

    metric: str
    alphas: list[float]
    betas: list[float]
    values: Array
    best: tuple[int, int]

    @property
    def shades(self) -> Array:
        return np.asarray((self.values - self.values.min()) / (np.ptp(self.values) or 1))


def heat_map(cells: Sequence[Cell], best: Settings, metric: str) -> HeatMap | None:
    """The plane of the grid through the winner, if α or β varies in it."""
    means = {
        (cell.settings.alpha, cell.settings.beta): cell.mean(metric)
        for cell in cells
        if replace(cell.settings, alpha=best.alpha, beta=best.beta) == best
    }
    if len(means) < 2:
        return None
    alphas, betas = (sorted(set(side)) for side in zip(*means, strict=True))
    values = np.array([[means[alpha, beta] for beta in betas] for alpha in alphas])
    return HeatMap(
        metric, alphas, betas, values, (alphas.index(best.alpha), betas.index(best.beta))
    )
