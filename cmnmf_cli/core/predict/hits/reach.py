"""Modules over all the genes of a run, and how much the sources say of each gene."""

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    binary,
    entries_per_row,
    incidence,
    row_blocks,
    row_lengths,
    strongest,
)
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.predict.module_choice import ModuleChoice

# The part `planted` of benchmarks/hits.py shows what the novel genes add.
NOVEL_GENES = 30


def extended_modules(model: Model, weights: Sparse) -> Sparse:
    """All genes × modules: the members, and the genes outside the fit that are nearest to each.

    A gene's mean for all modules is taken off, or the best-studied genes would join every one.
    """
    outside = np.arange(weights.shape[0], len(model.all_genes))
    if not len(outside):
        return binary(weights)
    choice, modules = ModuleChoice(model, weights), weights.shape[1]
    blocks = row_blocks(len(outside), modules)
    nearness = np.vstack([choice.closeness(outside[block]) for block in blocks])
    nearness /= row_lengths(model.similarity.other_sources)[outside, None]
    nearness -= nearness.mean(axis=1, keepdims=True)

    genes = []
    for of_module in np.ascontiguousarray(nearness.T):
        nearest = strongest(of_module, NOVEL_GENES)
        genes.append(nearest[of_module[nearest] > 0])
    columns = np.repeat(np.arange(modules), [len(nearest) for nearest in genes])
    reached = incidence(np.concatenate(genes), columns, nearness.shape)
    return sparse.vstack([binary(weights), reached], format="csr")


def term_counts(model: Model) -> Array:
    """All genes × sources: the number of terms or partners that each source gives each gene."""
    return np.column_stack([entries_per_row(source.direct) for source in model.annotations])


def study_of(counts: Array) -> Array:
    """Genes × twice the sources: the log of each count, and whether the source has the gene."""
    return np.hstack([np.log1p(counts), counts > 0])
