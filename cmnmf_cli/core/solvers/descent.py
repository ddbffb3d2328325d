"""Coordinate descent (HALS), the default solver, with the columns of G held at unit length.

Scaling G up and P down would shrink the hierarchy term to nothing. Weighting each component's
share of it by ‖G[:, c]‖² takes that freedom away; in the G step it appears on the diagonal of the
Gram matrix. So does the penalty 2λ Σ P that keeps P sparse.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.arrays import Array, Sparse
from cmnmf_cli.core.data.threads import RowBlocks, blocks, each, gram
from cmnmf_cli.core.solvers.problem import Work, inner, squared_norm

# Columns for one large matrix product, and within those, for one run of vector steps.
BLOCK, STEP = 150, 20
# Each step goes this much of the way to its best value. Below 2 the loss still falls, and as G and
# P then have less far to follow one another, a fit takes fewer iterations. With the penalty on P
# it takes no fewer and gives worse cores, so there a step stops at its best value.
OVERSHOOT = 1.5
# A row of P is swept entry by entry if at most this share of its entries can be above zero.
FEW_ENTRIES = 0.12
# And rows of P are multiplied as a sparse matrix if at most this share of their entries are.
SPARSE_SHARE = 0.06


def coordinate_descent(work: Work, sparsity: float = 0) -> Iterator[float]:
    """Update the factors in place and yield each iteration's loss.

    λ is `sparsity` times the root mean square of the entries, and so free of their scale.
    """
    A1, A2, M = work.problem.A1, work.problem.A2, work.problem.M
    alpha, beta = work.problem.alpha, work.problem.beta
    total = squared_norm(A1) + alpha * squared_norm(A2)
    penalty = sparsity * ((squared_norm(A1) + squared_norm(A2)) / (A1.nnz + A2.nnz)) ** 0.5
    stride = 1.0 if penalty else OVERSHOOT
    G, Pt, P1t, P2t = work.G, work.Pt, work.P1t, work.P2t
    both = sparse.hstack([A1, alpha * A2], format="csr")
    A, A1t, A2t = each(RowBlocks, (both, A1.T, A2.T))
    # The loss of P2 is divided by α, so that both views have GᵀG for their Gram matrix.
    beta_M, beta_Mt = RowBlocks(beta * M), RowBlocks(beta / alpha * M.T)
    beta_D1, beta_D2 = beta * M.sum(axis=1), beta / alpha * M.sum(axis=0)
    parent, child = M.nonzero()
    edge_weights = np.float32(beta) * M.data[M.data != 0]

    def update_G(i: slice) -> None:
        """G from A1 P1ᵀ + α A2 P2ᵀ and P1 P1ᵀ + α P2 P2ᵀ."""
        _sweep(G[i], A[i] @ Pt, PPt + np.diag(hierarchy + penalty * mass), stride=stride)

    def update_P1(i: slice) -> float:
        """P1 from Gᵀ A1 + β P2 Mᵀ and GᵀG + β D1."""
        return update_P(P1t[i], A1t[i] @ G, beta_M[i], P2t, beta_D1[i])

    def update_P2(i: slice) -> float:
        """P2 from α Gᵀ A2 + β P1 M and α GᵀG + β D2."""
        return alpha * update_P(P2t[i], A2t[i] @ G, beta_Mt[i], P1t, beta_D2[i])

    def update_P(Xt: Array, AtG: Array, edges: Sparse, other: Array, degrees: Array) -> float:
        target = AtG
        if edges.nnz:
            target = edges @ other
            target += AtG
        if penalty:
            _sweep_sparse(Xt, target, GtG, degrees, penalty)
        else:
            _sweep(Xt, target, GtG, degrees if edges.nnz else None, stride=stride)
        return inner(Xt, AtG)

    def gaps(i: slice) -> Array:
        difference = P1t[parent[i]]
        difference -= P2t[child[i]]
        return np.asarray(edge_weights[i] @ np.square(difference, out=difference))

    def of_P() -> tuple[Array, Array, Array]:
        """The Gram matrix, and for each component its hierarchy term and the sum of its P."""
        sums = P1t.sum(axis=0) + alpha * P2t.sum(axis=0) if penalty else np.zeros_like(G[0])
        of_terms = _sparse_gram if penalty else gram
        PPt = of_terms(P1t) + alpha * of_terms(P2t)
        return PPt, np.asarray(sum(each(gaps, blocks(len(parent))))), sums

    PPt, hierarchy, mass = of_P()
    PPt += work.left_out
    while True:
        each(update_G, blocks(len(G)))
        _rescale(G, Pt, both, PPt)
        GtG = gram(G)
        explained = sum(each(update_P1, blocks(len(P1t)))) + sum(each(update_P2, blocks(len(P2t))))
        PPt, hierarchy, mass = of_P()
        residual = max(total - 2 * explained + inner(GtG, PPt), 0.0)
        yield residual + float((hierarchy + 2 * penalty * mass).sum(dtype=np.float64))


def loadings(A: Sparse, P: Array, sweeps: int = 30) -> Array:
    """The non-negative G that best gives A from a fixed P."""
    G, target, PPt = np.zeros((A.shape[0], len(P)), np.float32), A @ P.T, P @ P.T
    for _ in range(sweeps):
        _sweep(G, target, PPt)
    return G


def _rescale(G: Array, Pt: Array, A: Sparse, PPt: Array) -> None:
    """Move the length of each column of G into P."""
    length = np.sqrt(np.einsum("ic,ic->c", G, G))
    dead = np.flatnonzero((length == 0) | (PPt.diagonal() == 0))
    if dead.size:
        # A dead component adds nothing to G·P. With P at zero its column of G is free, so it
        # starts again from a gene that is fitted badly, and the loss stays where it is.
        unexplained = A.power(2).sum(axis=1) - np.einsum("ic,ic->i", G @ PPt, G)
        G[:, dead] = 0
        G[np.argsort(-unexplained, kind="stable")[: dead.size], dead] = 1
        Pt[:, dead], length[dead] = 0, 1
    each(lambda i: np.divide(G[i], length, out=G[i]), blocks(len(G)))
    each(lambda i: np.multiply(Pt[i], length, out=Pt[i]), blocks(len(Pt)))


def _sweep(
    X: Array,
    target: Array,
    gram: Array,
    ridge: Array | None = None,
    penalty: float = 0,
    stride: float = 1.0,
) -> None:
    """Move each column c of X (m × k) in turn towards its best value, but not below zero:

        (target[:, c] − penalty − Σ_{d ≠ c} gram[c, d] X[:, d]) / (gram[c, c] + ridge).

    One matrix product per block of columns gives every term of the sum but those of the block's
    earlier columns, which change on the way. With `ridge`, the diagonal of `gram` must be 1.
    """
    diagonal = gram.diagonal()
    scale = 1 / np.where(diagonal > 0, diagonal, 1)
    # Moving a share of the diagonal to the old value's side overshoots, and keeps the fixed point.
    moved = 1 - 1 / stride
    scale, shrink = (scale * stride, None) if ridge is None else (scale, 1 / (1 - moved + ridge))
    for first in range(0, len(gram), BLOCK):
        block = slice(first, first + BLOCK)
        weights = gram[block].copy()
        earlier = np.tril(weights[:, block])
        weights[:, block] -= earlier - np.diag(moved * diagonal[block])
        rest = weights @ X.T
        np.subtract(target[:, block].T, rest, out=rest)
        if penalty:
            rest -= penalty
        _substitute(rest, earlier, scale[block], shrink)
        X[:, block] = rest.T


def _sweep_sparse(X: Array, target: Array, gram: Array, ridge: Array, penalty: float) -> None:
    """As `_sweep`, but only over the entries that can move. The diagonal of `gram` must be 1.

    Nothing in `gram` or X is negative, so an entry whose target is not above the penalty is best
    at zero, whatever the others are. That holds for nearly all of P, and those entries go first.
    Rows with about as many other entries are then swept together.
    """
    is_free = target > penalty
    np.copyto(X, 0, where=~is_free)
    free_rows, free_columns = np.divmod(np.flatnonzero(is_free), len(gram))
    counts = np.bincount(free_rows, minlength=len(X))
    most = int(FEW_ENTRIES * len(gram))
    full = np.flatnonzero(counts > most)
    if len(full):
        full_rows = X[full]
        _sweep(full_rows, target[full], gram, ridge[full], penalty)
        X[full] = full_rows
    while most:
        is_in_group = (most // 2 < counts) & (counts <= most)
        rows = np.flatnonzero(is_in_group)
        is_entry = np.arange(most) < counts[rows, None]  # and else padding
        of_group = is_in_group[free_rows]
        entries = free_rows[of_group], free_columns[of_group]
        columns = np.zeros(is_entry.shape, np.intp)
        values, wanted = np.zeros((2, *is_entry.shape), X.dtype)
        columns[is_entry] = free_columns[of_group]
        values[is_entry] = X[entries]
        wanted[is_entry] = target[entries] - penalty
        shrink = 1 / (1 + ridge[rows])
        for place in range(most):
            values[:, place] = 0
            weights = gram.take(columns + len(gram) * columns[:, place, None])
            others = np.einsum("rc,rc->r", weights, values)
            values[:, place] = np.maximum(wanted[:, place] - others, 0) * shrink
        X[entries] = values[is_entry]
        most //= 2


def _sparse_gram(X: Array) -> Array:
    """XᵀX, by a sparse product for each block of rows in which few entries are above zero."""

    def of_block(rows: slice) -> Array:
        block = X[rows]
        places = np.flatnonzero(block > 0)
        if len(places) > SPARSE_SHARE * block.size:
            return np.asarray(block.T @ block)
        entries = Sparse((block.take(places), np.divmod(places, X.shape[1])), block.shape)
        return np.asarray((entries.T @ entries).toarray())

    return np.asarray(sum(each(of_block, blocks(len(X)))))


def _substitute(rest: Array, earlier: Array, scale: Array, shrink: Array | None) -> None:
    """Forward substitution, clipped at zero, which turns each row of `rest` into its new value."""
    row, zero = np.empty_like(rest[0]), np.zeros_like(rest[0])
    scaled = -scale[:, None] * earlier
    np.fill_diagonal(scaled, scale)
    for first in range(0, len(rest), STEP):
        step = slice(first, first + STEP)
        part, weights = rest[step], scaled[step, step]
        if first:
            part -= earlier[step, :first] @ rest[:first]
        for c in range(len(part)):
            np.dot(weights[c, : c + 1], part[: c + 1], out=row)
            if shrink is not None:
                row *= shrink
            np.maximum(row, zero, out=part[c])
