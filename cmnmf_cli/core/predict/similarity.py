"""How alike two genes are: a row for each gene, such that products of rows are sums of cosines."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.annotations import Annotations
from cmnmf_cli.core.data.arrays import (
    Sparse,
    binary,
    entries_per_column,
    scale_columns,
    scale_rows,
    unit_rows,
)
from cmnmf_cli.core.data.idf import idf_within_source
from cmnmf_cli.core.data.sources import PRIMARY
from cmnmf_cli.core.data.threads import each

# A table of few numbers, such as constraint, has less to say of a gene than one of fifty tissues,
# and its cosines are large. It gets a share by its number of components.
COMPONENTS_OF_A_FULL_SHARE = 50
# A copy or read-through of a known gene shares that gene's ortholog, and would be its twin in the
# ortholog's source. What it has in this way counts for so much.
BORROWED_WEIGHT = 0.25


def source_rows(source: Annotations) -> Sparse:
    """Genes × the source's terms or components. A row's squared length is the source's share."""
    if source.coordinates is not None:
        share = min(source.coordinates.shape[1] / COMPONENTS_OF_A_FULL_SHARE, 1)
        return sparse.csr_array(source.coordinates * np.float32(share**0.5))
    has_term = binary(source.held if source.strong_edges is None else source.strong_edges)
    joins_two_genes = entries_per_column(has_term) >= 2
    weights = np.where(joins_two_genes, idf_within_source(has_term), 0)
    rows = unit_rows(scale_columns(has_term, weights))
    if source.borrowed is not None:
        rows = scale_rows(rows, np.where(source.borrowed, BORROWED_WEIGHT, 1))
    return rows * np.float32(source.traits.share_of_kernel**0.5)


class Similarity:
    """The rows of all genes of a model, known and novel, made when first needed."""

    def __init__(self, sources: Sequence[Annotations]) -> None:
        self._sources = sources

    @cached_property
    def all_sources(self) -> Sparse:
        """Genes × the terms of every source."""
        primary = source_rows(self._sources[PRIMARY])
        return sparse.hstack([primary, *self._rows_of_others], format="csr")

    @cached_property
    def other_sources(self) -> Sparse:
        """Genes × the terms of the sources that a novel gene can have: all but the primary."""
        return sparse.hstack(self._rows_of_others, format="csr")

    @cached_property
    def _rows_of_others(self) -> list[Sparse]:
        return each(source_rows, self._sources[1:])
