"""Why a gene is a candidate, in terms that a person can check. None of this enters its score."""

from dataclasses import dataclass

import numpy as np

from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    by_row,
    compact,
    dense_part,
    row_blocks,
    row_entries,
)
from cmnmf_cli.core.data.sources import PRIMARY
from cmnmf_cli.core.modules.labels import Describer
from cmnmf_cli.core.predict.module_choice import ModuleChoice

# As many as fit a cell that a person will read.
NEAREST_MEMBERS = 3
PRIMARY_TERMS, OTHER_TERMS = 5, 3


@dataclass(frozen=True)
class Evidence:
    """Why a gene is a candidate.

    For one gene and one set. Genes, modules, sources and terms are given by their positions.
    """

    module: int  # the one that best joins the gene to the members
    nearest: list[int]  # the members that are most like it
    terms: dict[int, list[int]]  # those that it shares with members, by source
    binds: list[int]  # the members that it interacts with
    sources: list[int]  # those that say anything of it


class Explainer:
    """Gathers the evidence that joins genes to the members of a set."""

    def __init__(self, choice: ModuleChoice) -> None:
        self.choice, self.model = choice, choice.model
        self._describers = {
            number: Describer(source, len(self.model.all_genes))
            for number, source in enumerate(self.model.annotations)
            if not source.traits.terms_are_genes
        }
        self._has_source = np.column_stack([source.has_gene for source in self.model.annotations])

    def explain(self, members: Array, genes: Array) -> list[Evidence]:
        """The evidence that joins each of the genes to the members."""
        columns = (
            self._joining_modules(members, genes),
            self._nearest_members(members, genes),
            self._shared_terms(members, genes),
            self._bound_members(members, genes),
            self._sources_of(genes),
        )
        return [Evidence(*row) for row in zip(*columns, strict=True)]

    def _joining_modules(self, members: Array, genes: Array) -> list[int]:
        known = np.arange(self.model.primary_genes)
        is_member = Sparse(np.isin(known, members)[None, :], dtype=np.float32)
        fit = self.choice.fit(is_member, known)
        return list(self.choice.best(self.choice.closeness(genes), fit).tolist())

    def _nearest_members(self, members: Array, genes: Array) -> list[list[int]]:
        rows = self.model.similarity.all_sources
        columns, gene_rows = compact(rows, genes)
        blocks = row_blocks(len(members), len(columns))
        kernel = np.hstack([gene_rows @ dense_part(rows, members[b], columns).T for b in blocks])
        nearest = np.argsort(-kernel, axis=1, kind="stable")[:, :NEAREST_MEMBERS]
        is_alike = np.take_along_axis(kernel, nearest, axis=1) > 0
        gene_of_entry, _ = is_alike.nonzero()
        return by_row(gene_of_entry, members[nearest[is_alike]], len(genes))

    def _shared_terms(self, members: Array, genes: Array) -> list[dict[int, list[int]]]:
        shared: list[dict[int, list[int]]] = [{} for _ in genes]
        for source, describer in self._describers.items():
            count = PRIMARY_TERMS if source == PRIMARY else OTHER_TERMS
            by_gene = describer.shared(members, describer.held, genes, count)
            for by_source, terms in zip(shared, by_gene, strict=True):
                by_source[source] = terms
        return shared

    def _bound_members(self, members: Array, genes: Array) -> list[list[int]]:
        is_member = np.zeros(len(self.model.all_genes), dtype=bool)
        is_member[members] = True
        gene_of_edge, partner, _ = row_entries(self.model.edges, genes)
        to_member = is_member[partner]
        return by_row(gene_of_edge[to_member], partner[to_member], len(genes))

    def _sources_of(self, genes: Array) -> list[list[int]]:
        gene_of_entry, source = self._has_source[genes].nonzero()
        return by_row(gene_of_entry, source, len(genes))
