"""What the solvers share: the problem and its factors under the paper's letters, and the loop.

All minimise, over non-negative G (n × k), P1 (k × m1) and P2 (k × m2),

    ‖A1 − G·P1‖² + α ‖A2 − G·P2‖² + β Σ M_ij ‖P1[:, i] − P2[:, j]‖².

While solving, P1 and P2 are held transposed (P1t, P2t). Every factor then has one row per gene
or term, which suits sparse products, and the rows of a factor can be updated side by side.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.arrays import Array, Sparse
from cmnmf_cli.core.data.threads import each

Progress = Callable[[], None]
# P is transposed by so many terms at a time, which stay in the cache.
TERMS_AT_ONCE = 256


@dataclass(frozen=True)
class Problem:
    """A1 (n × m1), A2 (n × m2) and M (m1 × m2) as float32 CSR, and the weights of the loss."""

    A1: Sparse
    A2: Sparse
    M: Sparse
    alpha: float
    beta: float


@dataclass(frozen=True)
class Factors:
    """G (n × k), P1 (k × m1) and P2 (k × m2)."""

    G: Array
    P1: Array
    P2: Array


@dataclass(frozen=True)
class Fit:
    """Factors with unit columns in G, and the loss after each iteration."""

    factors: Factors
    loss: list[float]
    converged: bool


class Work:
    """A problem cut to the terms that count, and the factors that a solver updates in place.

    A term with no gene, and no edge if the terms are `coupled`, is zero in P after one step of
    any solver, so it is left out. It still weighs on the first G step, through `left_out`: its
    share of P1·P1ᵀ + α P2·P2ᵀ at the start. With `unit_columns`, G's lengths move into P.
    """

    def __init__(
        self, problem: Problem, start: Factors, coupled: bool, unit_columns: bool = False
    ) -> None:
        A1, A2 = problem.A1, problem.A2
        M = problem.M if coupled else sparse.csr_array(problem.M.shape, dtype=np.float32)
        self.used1 = used1 = A1.sum(axis=0) + M.sum(axis=1) > 0
        self.used2 = used2 = A2.sum(axis=0) + M.sum(axis=0) > 0
        self.problem = replace(problem, A1=A1[:, used1], A2=A2[:, used2], M=M[used1][:, used2])
        length = _column_lengths(start.G) if unit_columns else np.ones_like(start.G[0])
        self.G = np.ascontiguousarray(start.G / length, np.float32)
        self.Pt = np.empty((used1.sum() + used2.sum(), self.G.shape[1]), np.float32)
        self.P1t, self.P2t = np.split(self.Pt, [used1.sum()])
        _copy_rows(start.P1.T, np.flatnonzero(used1), length, self.P1t)
        _copy_rows(start.P2.T, np.flatnonzero(used2), length, self.P2t)
        rest1, rest2 = start.P1[:, ~used1] * length[:, None], start.P2[:, ~used2] * length[:, None]
        self.left_out = (rest1 @ rest1.T + problem.alpha * (rest2 @ rest2.T)).astype(np.float32)

    def factors(self) -> Factors:
        """The factors over all terms, with the columns of G at unit length."""
        length = _column_lengths(self.G)

        def over_all_terms(Pt: Array, used: Array) -> Array:
            P = np.zeros((len(length), len(used)), np.float32)
            terms = np.flatnonzero(used)

            def fill(rows: slice) -> None:
                P[:, terms[rows]] = (Pt[rows] * length).T

            each(fill, _few_at_a_time(len(terms)))
            return P

        P1, P2 = over_all_terms(self.P1t, self.used1), over_all_terms(self.P2t, self.used2)
        return Factors(self.G / length, P1, P2)


def _copy_rows(X: Array, rows: Array, scale: Array, to: Array) -> None:
    each(lambda part: np.copyto(to[part], X[rows[part]] * scale), _few_at_a_time(len(rows)))


def _few_at_a_time(terms: int) -> list[slice]:
    return [slice(first, first + TERMS_AT_ONCE) for first in range(0, terms, TERMS_AT_ONCE)]


def iterate(
    steps: Iterator[float], max_iter: int, tol: float, progress: Progress | None = None
) -> tuple[list[float], bool]:
    """Draw losses until one falls by less than `tol` of the last; `tol` 0 never stops early."""
    loss: list[float] = []
    while len(loss) < max_iter:
        loss.append(next(steps))
        if progress:
            progress()
        if tol > 0 and len(loss) > 1 and loss[-2] - loss[-1] <= tol * loss[-2]:
            return loss, True
    return loss, False


def normalise(factors: Factors) -> Factors:
    """Scale the columns of G to unit length, leaving G·P1 and G·P2 as they are."""
    length = _column_lengths(factors.G)
    return Factors(factors.G / length, factors.P1 * length[:, None], factors.P2 * length[:, None])


def _column_lengths(G: Array) -> Array:
    """With 1 for a column of zeros, so that it can divide."""
    length = np.sqrt(np.einsum("ic,ic->c", G, G, dtype=np.float64)).astype(G.dtype)
    length[length == 0] = 1
    return np.asarray(length)


def inner(X: Array, Y: Array) -> float:
    """Σ X_ij Y_ij, with the rows added in double precision."""
    return float(np.einsum("ij,ij->i", X, Y).sum(dtype=np.float64))


def squared_norm(A: Sparse) -> float:
    return float(np.square(A.data, dtype=np.float64).sum())
