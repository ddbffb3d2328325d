"""Starting factors. Each start takes a problem, k and a random generator."""

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.arrays import Array, Sparse, strongest
from cmnmf_cli.core.data.threads import RowBlocks, blocks, both, each, gram
from cmnmf_cli.core.solvers.problem import Factors, Problem

ROTATIONS, PASSES = 5, 2
# The terms with the longest rows in V decide the rotation; the rest would only add time.
TERMS_PER_COMPONENT = 10


def uniform(problem: Problem, k: int, rng: np.random.Generator) -> Factors:
    """The paper's start: every entry uniform in [0, 1)."""
    n, (m1, m2) = problem.A1.shape[0], problem.M.shape
    return Factors(*(rng.random(shape).astype(np.float32) for shape in [(n, k), (k, m1), (k, m2)]))


def svd(problem: Problem, k: int, rng: np.random.Generator) -> Factors:
    """The best rank-k fit of [A1, √α A2], rotated to be nearly non-negative and then clipped.

    The first rotation points each component at one of k distinct terms (Damle, Minden and Ying
    2019); each further one turns the components towards their own non-negative part.
    """
    root, m1 = problem.alpha**0.5, problem.A1.shape[1]
    A = sparse.hstack([problem.A1, root * problem.A2], format="csr")
    U, V = _singular_vectors(A, k, rng)
    values = np.sqrt(np.einsum("tc,tc->c", V, V))
    V /= np.where(values > 1e-5 * values[0], values, np.inf)
    leading = V[strongest(np.einsum("tc,tc->t", V, V), TERMS_PER_COMPONENT * k)]
    rotation = _nearest_rotation(leading[_distinct_rows(leading)].T)
    for _ in range(ROTATIONS):
        positive_part = np.maximum(_times(leading, rotation), 0)
        rotation = _nearest_rotation(_times(leading.T, positive_part))
    U *= values
    G, Pt = _times(U, rotation, out=U), _times(V, rotation, out=V)
    P = np.maximum(Pt, 0, out=Pt).T
    P[:, m1:] /= root
    return Factors(np.maximum(G, 0, out=G), P[:, :m1], P[:, m1:])


def _distinct_rows(V: Array) -> list[int]:
    """The pivots of a QR factorization: each row is the longest once the earlier are removed."""
    k = V.shape[1]
    left, basis, rows = np.square(V).sum(axis=1), np.zeros((k, k), V.dtype), []
    for c in range(k):
        rows.append(int(left.argmax()))
        direction = V[rows[c]] - (basis @ V[rows[c]]) @ basis
        basis[c] = direction / max(float(np.linalg.norm(direction)), 1e-6)
        left -= np.square(V @ basis[c])
    return rows


def _nearest_rotation(X: Array) -> Array:
    left, _, right = np.linalg.svd(X)
    return np.asarray(left @ right)


def carry_over(old: Factors, genes: Array, parents: Array, children: Array) -> Factors:
    """Old factors on new labels, given each label's old position; new labels (-1) start at 0."""
    G = old.G[genes] * (genes >= 0)[:, None]
    return Factors(G, old.P1[:, parents] * (parents >= 0), old.P2[:, children] * (children >= 0))


def _singular_vectors(A: Sparse, k: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """U and AᵀU by randomised subspace iteration; columns past the rank of A are zeros."""
    in_blocks, U = both(
        lambda: each(RowBlocks, (A, A.T)),
        lambda: rng.standard_normal((A.shape[0], k + 10), dtype=np.float32),
    )
    forward, back = in_blocks
    V = back @ U
    for _ in range(PASSES):
        forward.multiply(V, out=U)
        values, vectors = _eigenpairs(U)
        scale = np.where(values > 1e-12 * values[0], 1 / np.sqrt(np.maximum(values, 1e-300)), 0)
        _times(U, vectors * scale, out=U)
        back.multiply(U, out=V)
    vectors = _eigenpairs(V)[1][:, :k]
    return _times(U, vectors), _times(V, vectors)


def _eigenpairs(X: Array) -> tuple[Array, Array]:
    """Eigenvalues and eigenvectors of XᵀX, largest first."""
    values, vectors = np.linalg.eigh(gram(X, np.float64))
    return values[::-1], vectors[:, ::-1]


def _times(X: Array, Y: Array, out: Array | None = None) -> Array:
    """X·Y in single precision, on all cores. `out` may be X itself, which spares fresh memory."""
    Y = Y.astype(np.float32)
    result = np.empty((len(X), Y.shape[1]), np.float32) if out is None else out
    each(lambda rows: np.matmul(X[rows], Y, out=result[rows]), blocks(len(X)))
    return result


STARTS = {"svd": svd, "uniform": uniform}
