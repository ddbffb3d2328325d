"""What a source says of each gene, unweighted: for labels, evidence and the report."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.arrays import (
    Array,
    Labels,
    Sparse,
    binary,
    dense_part,
    entries_per_row,
    incidence,
)
from cmnmf_cli.core.data.diseases import Diseases
from cmnmf_cli.core.data.frequencies import (
    FREQUENT,
    HALLMARK,
    OCCASIONAL,
    classified,
    highest,
    inherited,
)
from cmnmf_cli.core.data.ontology import Ontology, closure
from cmnmf_cli.core.data.sources import TRAITS, Kind, Sources, Traits

__all__ = [
    "FREQUENT",
    "HALLMARK",
    "OCCASIONAL",
    "ONLY_SOURCE",
    "Annotations",
    "classified",
    "from_columns",
    "highest",
    "ontology_of",
]

# HPO has 23 branches, and MP 28. Each takes one bit of a 64-bit integer.
MOST_BRANCHES = 40
# Where branches must be guessed, every pair of this many common terms is compared.
BRANCH_CANDIDATES = 10 * MOST_BRANCHES
ONLY_SOURCE = "primary"


@dataclass(frozen=True)
class Annotations:
    """The annotations of one source.

    `terms` are those that some gene has, directly or through a term below. `direct` (genes × terms)
    holds each annotation's frequency class, and `parents` (terms × terms) has a row for each child.
    The terms of a network are partners, each gene included. Unless `whole`, the annotations were
    recovered from the matrices, and `parents` may lack edges.

    `ontology` has the terms that no gene has too, and so numbers them differently from `terms`.
    Networks have none, nor have files from before release 0.3.0; `ontology_of` serves for all.
    `diseases` are there if the annotations had disease ids.

    `borrowed` (genes) marks the novel genes that have their terms through the ortholog of a known
    gene. `strong_edges` (genes × terms) are those of a network that the fit kept. The terms of
    features are words such as "high in testis", and `coordinates` (genes × components) the numbers.
    """

    source: str
    kind: Kind
    terms: Labels
    parents: Sparse
    direct: Sparse
    whole: bool = True
    ontology: Ontology | None = None
    diseases: Diseases | None = None
    borrowed: Array | None = None
    strong_edges: Sparse | None = None
    coordinates: Array | None = None

    @property
    def traits(self) -> Traits:
        return TRAITS[self.kind]

    @cached_property
    def has_gene(self) -> Array:
        """For each gene, whether the source says anything of it."""
        if self.coordinates is not None:
            return np.asarray(self.coordinates.any(axis=1))
        return entries_per_row(self.direct) > 0

    @cached_property
    def lineage(self) -> Sparse:
        """Terms × terms, with a 1 for each term itself and for each of its ancestors."""
        return closure(self.parents)

    @cached_property
    def held(self) -> Sparse:
        """Genes × terms by the true path rule, each with the highest class at or below it."""
        if not self.parents.nnz:
            return self.direct
        return inherited(self.direct, self.lineage)

    def for_genes(self, rows: Sparse) -> "Annotations":
        """Those of other genes; `rows` (those × ours) says which of ours each stands for."""
        diseases = self.diseases.for_genes(rows) if self.diseases else None
        return replace(self, direct=highest(rows, self.direct), diseases=diseases)

    def take_genes(self, genes: Array) -> "Annotations":
        """The annotations of the genes at these positions, in their order."""
        diseases = None
        if self.diseases:
            rows = incidence(np.arange(len(genes)), genes, (len(genes), self.direct.shape[0]))
            diseases = self.diseases.for_genes(rows)
        return replace(
            self,
            direct=self.direct[genes],
            diseases=diseases,
            borrowed=None if self.borrowed is None else self.borrowed[genes],
            strong_edges=None if self.strong_edges is None else self.strong_edges[genes],
            coordinates=None if self.coordinates is None else self.coordinates[genes],
        )

    @cached_property
    def branches(self) -> Array:
        """The positions of the terms just below the top, such as HPO's organ systems."""
        if not self.whole:
            return self._guessed_branches()
        parent_counts = np.diff(self.parents.indptr)
        tops = np.flatnonzero(parent_counts == 0)
        if len(tops) != 1:
            return tops
        children, _ = self.parents[:, tops].nonzero()
        return np.asarray(children)

    def _guessed_branches(self) -> Array:
        """With no ontology, they are the common terms that lie within no other but the top."""
        gene_counts = np.diff(self._genes_of_term.indptr)
        annotated_genes = np.count_nonzero(np.diff(self.held.indptr))
        common = np.argsort(-gene_counts, kind="stable")[:BRANCH_CANDIDATES]
        common = common[gene_counts[common] < annotated_genes]
        within_commoner = np.tril(self.within(common), -1).any(axis=1)
        return np.asarray(common[~within_commoner][:MOST_BRANCHES])

    def same_branch(self, terms: Array) -> Array:
        """For n terms, n × n: whether the two are known to share a branch."""
        if not self.whole:
            return np.zeros((len(terms), len(terms)), dtype=bool)
        bits = self._branch_bits[terms]
        shared_bits = bits[:, None] & bits
        return np.asarray(shared_bits > 0)

    def within(self, terms: Array) -> Array:
        """For n terms, n × n: whether every gene of the row's term has the column's."""
        genes = binary(self._genes_of_term[terms])
        shared_genes = genes @ genes.T.toarray()
        gene_counts = genes.sum(axis=1)
        return np.asarray(shared_genes >= gene_counts[:, None])

    def related(self, terms: Array) -> Array:
        """For n terms, n × n: whether one is, or may be, the other's ancestor."""
        is_below = dense_part(self.lineage, terms, terms) > 0
        if not self.whole:
            is_below = is_below | self.within(terms)
        return np.asarray(is_below | is_below.T)

    @cached_property
    def _branch_bits(self) -> Array:
        """For each term, an integer with a bit set for each branch that it lies in."""
        branches = self.branches[:MOST_BRANCHES]
        in_branch = self.lineage[:, branches].toarray().astype(np.int64)
        bit_of_branch = 1 << np.arange(len(branches), dtype=np.int64)
        return np.asarray(in_branch @ bit_of_branch)

    @cached_property
    def _genes_of_term(self) -> Sparse:
        return self.held.T.tocsr()


def ontology_of(annotations: Annotations) -> Ontology:
    """The source's ontology; or where none was kept, a stand-in of its own terms and edges.

    A stand-in knows no synonym, no retired id, and no term that no gene has.
    """
    return annotations.ontology or Ontology(annotations.terms, annotations.parents)


def from_columns(
    A: Sparse, terms: Labels, sources: Sources | None, M: Sparse | None = None
) -> Iterator[Annotations]:
    """Each source's annotations, as far as the matrices alone can tell them.

    `A` is [A1 A2] (genes × columns), `terms` labels its columns, and `M` is parents × children.
    A term that has a column in both A1 and A2 becomes one term.
    """
    if sources is None:
        yield _from_source_columns(ONLY_SOURCE, "annotations", A, terms, np.arange(len(terms)), M)
        return
    for source, name in enumerate(sources.names):
        yield _from_source_columns(
            name, sources.kinds[source], A, terms, sources.columns(source), M
        )


def _from_source_columns(
    name: str, kind: Kind, A: Sparse, labels: Labels, columns: Array, M: Sparse | None
) -> Annotations:
    column_ids = [labels.ids[column] for column in columns]
    first_column: dict[str, int] = {}
    for term_id, column in zip(column_ids, columns, strict=True):
        first_column.setdefault(term_id, column)
    terms = labels.take(first_column.values())
    term_of_column = incidence(columns, terms.positions(column_ids), (len(labels), len(terms)))
    if M is None:
        parents = sparse.csr_array((len(terms), len(terms)), dtype=np.float32)
    else:
        term_of_parent = term_of_column[: M.shape[0]]
        term_of_child = term_of_column[M.shape[0] :]
        parents = binary(term_of_child.T @ M.T @ term_of_parent)
    direct = FREQUENT * binary(A @ term_of_column)
    return Annotations(name, kind, terms, parents, direct, whole=False)
