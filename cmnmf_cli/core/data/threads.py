"""Threads over blocks of rows, which give the same bytes on any number of cores.

BLAS's own threads change the order of its sums, and spin against those of other processes. So
BLAS gets one thread, and the work is cut into blocks that depend on its size alone.
"""

import math
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike
from threadpoolctl import ThreadpoolController

from cmnmf_cli.core.data.arrays import Array, Sparse

Item = TypeVar("Item")
Result = TypeVar("Result")
Other = TypeVar("Other")
# Shorter blocks spend their time in Python, and longer ones leave cores idle.
SHORTEST_BLOCK, LONGEST_BLOCK = 300, 2600

_pool: ContextVar[ThreadPoolExecutor | None] = ContextVar("pool", default=None)


class _BlasLimit:
    """One BLAS thread for each of ours, until the last of them is done.

    MKL and OpenMP keep a limit for each calling thread, so every thread must set it. OpenBLAS has
    one for the process, so a thread that ends must not lift it while another works.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders = 0
        self._first_limiter: Any = None

    @contextmanager
    def held(self) -> Iterator[ThreadpoolController]:
        with self._lock:
            libraries = ThreadpoolController()
            limiter = libraries.limit(limits=1)
            if self._holders == 0:
                self._first_limiter = limiter
            self._holders += 1
        try:
            yield libraries
        finally:
            with self._lock:
                self._holders -= 1
                if self._holders == 0:
                    self._first_limiter.restore_original_limits()


one_blas_thread = _BlasLimit().held


@contextmanager
def using(cores: int) -> Iterator[None]:
    """Let `each` use this many cores, and BLAS no more than the one that calls it."""
    with (
        one_blas_thread() as libraries,
        ThreadPoolExecutor(cores, initializer=lambda: libraries.limit(limits=1)) as pool,
    ):
        token = _pool.set(pool if cores > 1 else None)
        try:
            yield
        finally:
            _pool.reset(token)


def each(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """The results in order. A call from within `work` runs on that thread alone."""
    pool = _pool.get()
    listed = list(items)
    if pool is None or len(listed) < 2:
        return [work(item) for item in listed]
    return list(pool.map(work, listed))


def both(first: Callable[[], Result], second: Callable[[], Other]) -> tuple[Result, Other]:
    """The results of two pieces of work, done side by side.

    The first runs on this thread, and may use `each` for the cores that the second leaves.
    """
    pool = _pool.get()
    if pool is None:
        return first(), second()
    later = pool.submit(second)
    return first(), later.result()


def blocks(rows: int) -> list[slice]:
    """Slices of equal length; an even number of them, so that two cores finish together."""
    count = 1
    if rows >= 2 * SHORTEST_BLOCK:
        count = 2 * math.ceil(rows / (2 * LONGEST_BLOCK))
    bounds = [rows * i // count for i in range(count + 1)]
    return [slice(start, stop) for start, stop in pairwise(bounds)]


def gram(X: Array, dtype: DTypeLike | None = None) -> Array:
    """XᵀX, which is k × k for an X of n × k; computed in `dtype` if one is given."""

    def of_block(rows: slice) -> Array:
        block = np.asarray(X[rows], dtype)
        return np.asarray(block.T @ block)

    return np.asarray(sum(each(of_block, blocks(len(X)))))


class RowBlocks:
    """A sparse matrix that is cut into its `blocks` once, and not for every product.

    A product jumps about either in the other factor or in its result. Each block is held by
    column, so that it jumps in its result, which is the smaller and stays in the cache.
    """

    def __init__(self, A: Sparse) -> None:
        whole = A.tocsr()
        self.rows = A.shape[0]
        self._parts = {rows.start: whole[rows].tocsc() for rows in blocks(self.rows)}

    def __getitem__(self, rows: slice) -> Sparse:
        return self._parts[rows.start]

    def __matmul__(self, X: Array) -> Array:
        """The product, n × k, of this n × m matrix and an X of m × k."""
        return self.multiply(X, out=np.empty((self.rows, X.shape[1]), X.dtype))

    def multiply(self, X: Array, out: Array) -> Array:
        """As `@`, into an array that is at hand: fresh memory is slow to fill."""
        X = np.ascontiguousarray(X)
        each(lambda rows: np.copyto(out[rows], self[rows] @ X), blocks(self.rows))
        return out
