"""Kernel ridge regression for many sets of labels, in memory that is linear in the genes.

With the kernel K = X·Xᵀ and labels y, it solves (K + penalty · I) w = y for a weight w of each
gene. The fitted values are K·w. K is never formed: conjugate gradients need only its products,
which go through the sparse rows of X.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.arrays import Array, Sparse, entries_per_column
from cmnmf_cli.core.data.threads import each

# The eigenvalues that the preconditioner evens out. With these, three steps come within 2% of the
# exact answer (tests/core/test_ridge.py).
SKETCH_SIZE = 64
# A dense product is so much faster that it pays for a column with this share of entries.
DENSE_SHARE = 0.1
# The other columns are cut into runs, which fit the cache and can go to several cores.
SPARSE_RUNS = 3
TINY = 1e-30

# Given a way to compute an array, returns that array: from an earlier time, if it can.
Keep = Callable[[Callable[[], Array]], Array]


@dataclass(frozen=True)
class _Features:
    """Some rows of X, transposed (features × genes) and cut into the pieces of a product."""

    dense: Array
    runs: list[Sparse]

    def joined_to(self, other: "_Features") -> "_Features":
        """These genes, and then the other's."""
        runs = [sparse.hstack(two, format="csr") for two in zip(self.runs, other.runs, strict=True)]
        return _Features(np.hstack([self.dense, other.dense]), runs)

    def kernel_times(self, other: "_Features", V: Array) -> Array:
        """The kernel between these genes and the other's, times V (the other's genes × sets)."""

        def product(pieces: tuple[Array | Sparse, Array | Sparse]) -> Array:
            ours, theirs = pieces
            return np.asarray(ours.T @ (theirs @ V))

        pairs = [(self.dense, other.dense), *zip(self.runs, other.runs, strict=True)]
        total, *rest = each(product, pairs)
        for part in rest:
            total += part
        return total


@dataclass(frozen=True)
class _Solution:
    """`weights` has a row for each of the `features`' genes, and `fitted` for each known gene."""

    features: _Features
    weights: Array
    fitted: Array


class Ridge:
    """Learns from the first `known` rows of X (genes × features).

    A later row takes part only in the sets in which its label is not 0. `extra` (known × more
    features) adds to the kernel among the known rows. `keep` may save the work of finding the
    kernel's eigenvectors.
    """

    def __init__(
        self,
        X: Sparse,
        known: int,
        penalty: float,
        extra: Array | None = None,
        keep: Keep = lambda compute: compute(),
    ) -> None:
        self.X, self.known, self.penalty, self.extra = X, known, penalty, extra
        counts = entries_per_column(X[:known])
        is_common = counts > DENSE_SHARE * known
        self._dense_columns = np.flatnonzero(is_common)
        self._runs = _runs_of_equal_work(np.flatnonzero(~is_common), counts)
        self._known_features = self._features(slice(known))
        root = keep(self._root_of_kernel)
        eigenvalues = _column_products(root, root)
        self._eigenvectors = root / np.sqrt(eigenvalues)
        smallest = eigenvalues.min(initial=np.inf)
        self._shrinkage = ((smallest + penalty) / (eigenvalues + penalty) - 1).astype(np.float32)

    def fit(self, labels: Array, steps: int) -> Array:
        """The known genes' fitted values (known × sets) for labels (genes × sets)."""
        return self._solve(labels, steps).fitted

    def predict(self, labels: Array, steps: int) -> Array:
        """The later genes' fitted values (later genes × sets), to which `extra` adds nothing."""
        solution = self._solve(labels, steps)
        return self._later_features.kernel_times(solution.features, solution.weights)

    def _features(self, rows: Array | slice) -> _Features:
        by_column = self.X[rows].T.tocsr()
        dense = by_column[self._dense_columns].toarray()
        return _Features(dense, [by_column[run] for run in self._runs])

    @cached_property
    def _later_features(self) -> _Features:
        return self._features(slice(self.known, None))

    def _kernel_times(self, features: _Features, V: Array) -> Array:
        """K·V among the genes of `features`, of which the known ones come first."""
        product = features.kernel_times(features, V)
        if self.extra is not None:
            product[: self.known] += self.extra @ (self.extra.T @ V[: self.known])
        return product

    def _solve(self, labels: Array, steps: int) -> _Solution:
        """Preconditioned conjugate gradients from zero, for every set at once."""
        known, features, residual = self.known, self._known_features, labels[: self.known].copy()
        labelled_later = known + np.flatnonzero(labels[known:].any(axis=1))
        if len(labelled_later):
            features = features.joined_to(self._features(labelled_later))
            residual = np.vstack([residual, labels[labelled_later]])
        takes_part = labels[labelled_later] != 0

        weights, fitted = np.zeros_like(residual), np.zeros_like(residual[:known])
        direction = self._precondition(residual)
        error = _column_products(residual, direction)
        for step in range(1, steps + 1):
            change_of_fit = self._kernel_times(features, direction)
            change_of_fit[known:] *= takes_part
            change_of_residual = change_of_fit + self.penalty * direction
            curvature = _column_products(direction, change_of_residual)
            distance = error / np.maximum(curvature, TINY)
            weights += distance * direction
            fitted += distance * change_of_fit[:known]
            if step == steps:
                break
            residual -= distance * change_of_residual
            preconditioned = self._precondition(residual)
            last_error, error = error, _column_products(residual, preconditioned)
            direction = preconditioned + error / np.maximum(last_error, TINY) * direction
        return _Solution(features, weights, fitted)

    def _precondition(self, residual: Array) -> Array:
        """Shrink the directions of K's largest eigenvalues to the smallest of them.

        Conjugate gradients are slow only where eigenvalues differ, so a few steps then do
        (Frangella, Tropp and Udell 2023).
        """
        along_eigenvectors = self._eigenvectors.T @ residual[: self.known]
        result = residual.copy()
        result[: self.known] += self._eigenvectors @ (self._shrinkage[:, None] * along_eigenvectors)
        return result

    def _root_of_kernel(self) -> Array:
        """K's leading eigenvectors (known × count), each times the root of its eigenvalue.

        They are found by Nyström's method after a power step.
        """
        shape = self.known, min(SKETCH_SIZE, self.known)
        random = np.random.default_rng(0).standard_normal(shape, np.float32)
        basis, _ = np.linalg.qr(self._kernel_times(self._known_features, random))
        sketch = self._kernel_times(self._known_features, basis).astype(np.float64)
        values, vectors = np.linalg.eigh(basis.T @ sketch)
        above_rounding = values > 1e-5 * max(values.max(), 1)
        # K is nearly root · rootᵀ.
        root = sketch @ (vectors[:, above_rounding] / np.sqrt(values[above_rounding]))
        _, rotation = np.linalg.eigh(root.T @ root)  # which makes its columns orthogonal
        return np.asarray(root @ rotation, np.float32)


def _runs_of_equal_work(columns: Array, counts: Array) -> list[Array]:
    """The columns in runs with about as many entries each. `counts` has every column's."""
    entries_so_far = counts[columns].cumsum()
    shares = np.linspace(0, counts[columns].sum(), SPARSE_RUNS + 1)[1:-1]
    return np.split(columns, np.searchsorted(entries_so_far, shares))


def _column_products(X: Array, Y: Array) -> Array:
    """The dot product of each column of X with the same column of Y."""
    return np.asarray(np.einsum("gs,gs->s", X, Y))
