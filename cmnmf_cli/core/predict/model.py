"""A finished fit with all that is needed to use it again: the content of factors.npz."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.annotations import Annotations, from_columns
from cmnmf_cli.core.data.arrays import Array, Labels, Sparse, incidence, without_diagonal
from cmnmf_cli.core.data.sources import Sources
from cmnmf_cli.core.modules.membership import affinity
from cmnmf_cli.core.predict.similarity import Similarity
from cmnmf_cli.core.solvers.problem import Factors


@dataclass(frozen=True)
class Model:
    """A finished fit. `A` is [A1 A2] as weighted for the fit, and `genes` are its rows.

    The `others` were not fitted; `stored` annotations have rows for both. Release 0.1.0 kept none
    of the fields that have a default. `bands` are as in `Matrices`, for fitted and other genes.

    `derived` holds what every query would otherwise compute from the rest. It is saved with the
    model, and a changed copy starts without it.
    """

    factors: Factors
    A: Sparse
    genes: Labels
    parents: Labels
    children: Labels
    modules: tuple[str, ...]
    others: Labels = Labels((), ())  # noqa: RUF009 (frozen)
    sources: Sources | None = None
    stored: tuple[Annotations, ...] = ()
    term_weights: Array | None = None
    centroid_power: float = 1.0
    bands: tuple[str, ...] = ()
    derived: dict[str, Array] = field(default_factory=dict, init=False, compare=False)

    def derive(self, name: str, rows: int, compute: Callable[[], Array]) -> Array:
        """The derived array of this name, which has `rows` rows; computed if it is not yet held."""
        if name not in self.derived or len(self.derived[name]) != rows:
            self.derived[name] = compute()
        return self.derived[name]

    @property
    def affinity(self) -> Array:
        """Fitted genes × modules: each gene's cosine to each module's centroid."""
        G, A = self.factors.G, self.A
        return self.derive("affinity", len(G), lambda: affinity(G, A, self.centroid_power))

    @cached_property
    def terms(self) -> Labels:
        return self.parents + self.children

    @cached_property
    def all_genes(self) -> Labels:
        return self.genes + self.others

    @cached_property
    def annotations(self) -> tuple[Annotations, ...]:
        return self.stored or tuple(from_columns(self.A, self.terms, self.sources))

    @cached_property
    def similarity(self) -> Similarity:
        return Similarity(self.annotations)

    @property
    def other_sources(self) -> tuple[Annotations, ...]:
        """All but the primary."""
        return self.annotations[1:]

    @property
    def primary_genes(self) -> int:
        """The genes after these are novel: the primary source lacks them."""
        return self.sources.primary_genes if self.sources else len(self.genes)

    def columns(self, source: int) -> Array:
        return self.sources.columns(source) if self.sources else np.arange(len(self.terms))

    @cached_property
    def edges(self) -> Sparse:
        """Genes × genes, from every network."""
        size = len(self.all_genes)
        joined = sparse.csr_array((size, size), dtype=np.float32)
        for network in self.annotations:
            if not network.traits.terms_are_genes:
                continue
            partner_rows = self.all_genes.positions(network.terms.ids)
            is_gene = partner_rows >= 0
            shape = len(partner_rows), size
            to_genes = incidence(np.flatnonzero(is_gene), partner_rows[is_gene], shape)
            joined = joined + network.direct @ to_genes
        return without_diagonal(joined)
