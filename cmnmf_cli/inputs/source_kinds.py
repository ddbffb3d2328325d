"""The kinds of source that `combine` takes."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from cmnmf_cli.core.data import combining
from cmnmf_cli.core.data.arrays import Labels, Sparse, incidence
from cmnmf_cli.core.data.genes import FileGenes, GeneIndex
from cmnmf_cli.errors import InputError, by_reason
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.features import read_features
from cmnmf_cli.formats.providers.interactions import Interactions
from cmnmf_cli.formats.providers.references import read_contents
from cmnmf_cli.formats.providers.sets import name_sets
from cmnmf_cli.formats.results.built import Built
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.gene_info import recorded_taxon


class AnySource(ABC):
    """A source that has been read, and still has its own genes."""

    kind: str
    name: str
    genes: FileGenes
    taxon: str  # the species that its file gives, if any
    entries: int  # about how many it adds to the matrices
    ontology_release: str | None = None

    @abstractmethod
    def part(self, links: Sparse, genes: Labels) -> combining.Part:
        """Its columns on the run's `genes`. `links` is those genes × its own."""

    @abstractmethod
    def digests(self) -> dict[str, str]:
        """The digest and name of each file behind it, to tell a score against one of them."""


class BuiltSource(AnySource):
    """A result of build-matrices."""

    kind = "annotations"

    def __init__(self, name: str, built: Built) -> None:
        matrices = built.matrices
        if matrices.sources:
            raise InputError(f"{name}: is combined already; give the folders that it was made from")
        self.name = name
        self.built = built
        self.genes = FileGenes(matrices.genes.ids, matrices.genes.names)
        self.taxon = recorded_taxon(built.record)
        self.entries = matrices.A1.nnz + matrices.A2.nnz
        self.ontology_release = built.record.get("ontology_release")

    def part(self, links: Sparse, genes: Labels) -> combining.Part:
        return combining.annotation_part(self.name, self.built.matrices, links)

    def digests(self) -> dict[str, str]:
        return self.built.evidence()


class FromFile(AnySource):
    """A source that is one file. Our genes, in `index`, only settle how to read it."""

    def __init__(self, name: str, file: Source, index: GeneIndex, hints: Hints) -> None:
        self.name = name
        self._file = file
        self._read(file, index, hints)
        self.taxon = file.taxon

    @abstractmethod
    def _read(self, file: Source, index: GeneIndex, hints: Hints) -> None:
        """Set `genes` and `entries`, and keep what `part` needs."""

    def digests(self) -> dict[str, str]:
        file = self._file
        return {file.sha256: file.path.name, file.content_sha256(): file.path.name}


class Network(FromFile):
    """Interactions between genes."""

    kind = "network"

    def _read(self, file: Source, index: GeneIndex, hints: Hints) -> None:
        read, _ = read_contents(file, index, hints)
        if not isinstance(read, Interactions):
            found = "gene sets (which go to --sets; if they are pairs, pass --reference-kind edges)"
            raise file.wrong_kind(found, "interactions")
        file.note(f"{len(read.ends):,} rows kept; dropped: {by_reason(read.dropped) or 'none'}")
        labels = read.genes.labels()
        names = [gene or symbol for gene, symbol in zip(labels.ids, labels.names, strict=True)]
        is_named = np.array([bool(name) for name in names])
        has_both_ends = is_named[read.ends].all(axis=1)
        self.genes = read.genes
        self._nodes = Labels(tuple(name or "-" for name in names), labels.names)
        self._ends = read.ends[has_both_ends]
        self._scores = None if read.scores is None else read.scores[has_both_ends]
        self.entries = self._ends.size

    def part(self, links: Sparse, genes: Labels) -> combining.Part:
        return combining.network_part(
            self.name, self._ends, links, genes, self._nodes, self._scores
        )


class Sets(FromFile):
    """Gene sets, such as protein domains or complexes."""

    kind = "sets"

    def _read(self, file: Source, index: GeneIndex, hints: Hints) -> None:
        if hints.reference_kind in ("edges", "biogrid", "string"):  # which is meant for a network
            hints = replace(hints, reference_kind="auto", reference_columns=None)
        read, dropped = read_contents(file, index, hints)
        if isinstance(read, Interactions):
            found = "interactions (which go to --network; if not, pass --reference-kind sets)"
            raise file.wrong_kind(found, "gene sets")
        file.note(f"{len(read.members):,} sets; rows dropped: {by_reason(dropped) or 'none'}")
        self.genes, gene, column = read.memberships()
        self._sets = read.labels
        self._members = incidence(gene, column, (len(self.genes.ids), len(self._sets)))
        self.entries = self._members.nnz

    def take_names(self, file: Source) -> None:
        self._sets = name_sets(self._sets, file)

    def part(self, links: Sparse, genes: Labels) -> combining.Part:
        return combining.sets_part(self.name, self._members, self._sets, links)


class Features(FromFile):
    """A table of genes by numbers."""

    kind = "features"

    def _read(self, file: Source, index: GeneIndex, hints: Hints) -> None:
        self._table = read_features(file, index, hints)
        self.genes = self._table.genes
        self.entries = self._table.values.size

    def part(self, links: Sparse, genes: Labels) -> combining.Part:
        if np.isnan(self._table.values[links.indices]).all():
            raise self._file.error("has no number for any of our genes")
        return combining.features_part(self.name, self._table.values, self._table.columns, links)
