"""The chance that two groups of genes share so many."""

import numpy as np

from cmnmf_cli.core.data.arrays import Array


def upper_tails(log_factorial: Array, sizes: Array, drawn: int) -> Array:
    """P(overlap ≥ x) for each set size (rows) and each x from 0 (columns).

    One table serves every set. The terms are summed from the smallest, so tiny P-values keep
    their digits.
    """

    def log_choose(n: Array | int, r: Array | int) -> Array:
        inside = np.clip(r, 0, n)
        value = log_factorial[n] - log_factorial[inside] - log_factorial[n - inside]
        return np.where(inside == r, value, -np.inf)

    total, marked = len(log_factorial) - 1, sizes[:, None]
    x = np.arange(min(drawn, sizes.max()) + 1)
    log_pmf = log_choose(marked, x) + log_choose(total - marked, drawn - x)
    tails = np.exp(log_pmf - log_choose(total, drawn))[:, ::-1].cumsum(axis=1)[:, ::-1]
    return np.asarray(tails / tails[:, :1])
