"""One-sided hypergeometric tests of modules against gene sets."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import gammaln

from cmnmf_cli.core.data.arrays import Array, Sparse, row_indices
from cmnmf_cli.core.data.hypergeometric import upper_tails


@dataclass(frozen=True)
class Enriched:
    """One module's sets within the FDR limit, best first, and the genes they share with it."""

    module: int
    size: int
    sets: Array
    shared: list[Array]
    p_values: Array
    fdr: Array


def enrich(modules: Sparse, sets: Sparse, max_fdr: float) -> Iterator[Enriched]:
    """Test `modules` (modules × genes) against `sets` (sets × genes), all genes the background."""
    sizes, size_rank = np.unique(np.diff(sets.indptr), return_inverse=True)
    by_gene = sets.T.tocsr()
    log_factorial = gammaln(np.arange(sets.shape[1] + 1) + 1)
    tails = lru_cache(128)(lambda drawn: upper_tails(log_factorial, sizes, drawn))
    for module in range(modules.shape[0]):
        genes = row_indices(modules, module)
        if not len(genes):
            continue
        hits = by_gene[genes].T.tocsr()
        p_values = tails(len(genes))[size_rank, np.diff(hits.indptr)]
        # An FDR is never below its P-value, so the other sets only count as tests.
        likely = np.flatnonzero(p_values <= max_fdr)
        likely = likely[np.argsort(p_values[likely], kind="stable")]
        fdr = benjamini_hochberg(p_values[likely], tests=len(p_values))
        kept, fdr = likely[fdr <= max_fdr], fdr[fdr <= max_fdr]
        hit_genes = genes[hits.indices]
        bounds = zip(hits.indptr[kept].tolist(), hits.indptr[kept + 1].tolist(), strict=True)
        shared = [hit_genes[start:stop] for start, stop in bounds]
        yield Enriched(module, len(genes), kept, shared, p_values[kept], fdr)


def benjamini_hochberg(ascending: Array, tests: int) -> Array:
    """The FDRs of the smallest P-values of this many `tests`, as far as they decide them."""
    scaled = ascending * (tests / np.arange(1, len(ascending) + 1))
    return np.asarray(np.minimum.accumulate(scaled[::-1])[::-1])


def distinct_terms(result: Enriched, sets: Sparse, count: int = 3) -> list[int]:
    """Positions in `result` of its best sets, passing over near-copies of a better one.

    A near-copy shares half of its genes with the better set, or three quarters of its genes
    within the module (both as Jaccard indices).
    """
    chosen: list[int] = []
    for i, current in enumerate(result.sets):
        if not any(
            _jaccard(result.shared[i], result.shared[j]) >= 0.75
            or _jaccard(row_indices(sets, current), row_indices(sets, result.sets[j])) >= 0.5
            for j in chosen
        ):
            chosen.append(i)
        if len(chosen) == count:
            break
    return chosen


def _jaccard(first: Array, second: Array) -> float:
    shared = len(np.intersect1d(first, second, assume_unique=True))
    return shared / max(len(first) + len(second) - shared, 1)
