"""The genes of a run's sources joined to the primary's, with due notice to the user."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cmnmf_cli.core.data.genes import FileGenes
from cmnmf_cli.core.data.genes.joining import Joined, RunGenes, SourceGenes
from cmnmf_cli.core.data.genes.orthologs import Orthologs
from cmnmf_cli.core.data.genes.species import taxon_named
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.providers.orthologs import read_orthologs
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.files import Inputs

log = logging.getLogger(__name__)

_COUNTED = {
    "without_ortholog": "of its genes have no ortholog and are left out",
    "genes_with_several_orthologs": "of our genes take the annotations of several orthologs",
    "orthologs_of_several_genes": "of its genes give theirs to several",
    "unknown_genes": "of its genes are not in --gene-info, or are ambiguous, and get no row",
}


class Joiner:
    """Call `join` for each source but the primary, and then `warn_of_unused_files`.

    `genes` holds the rows of the run, and `facts` what to record of each source's join.
    """

    def __init__(
        self, primary: FileGenes, taxon: str, ortholog_files: Sequence[Source], inputs: Inputs
    ) -> None:
        self._inputs = inputs
        self._gene_info = inputs.gene_info()
        is_only_table = len(ortholog_files) == 1
        self._file_of = {
            read_orthologs(file, inputs.hints, is_only_table): file for file in ortholog_files
        }
        self._used: set[Orthologs] = set()
        described = self._with_species("the primary", primary, taxon)
        self.genes = RunGenes(described, list(self._file_of), inputs.options.synonyms)
        self.facts: dict[str, dict[str, Any]] = {}
        if unlisted := self.genes.unlisted():
            log.warning(
                "genes of the primary that --gene-info lacks, and that may turn up as novel under "
                "older or newer symbols: %s (%s)",
                f"{len(unlisted):,}",
                examples(unlisted, 5),
            )

    def join(self, name: str, genes: FileGenes, taxon: str, may_add: bool = True) -> Joined:
        """`taxon` is the species that the source's file gives, if any. See `RunGenes.join`."""
        source = self._with_species(name, genes, taxon)
        joined = self.genes.join(source, may_add)
        self._used.update(joined.through)
        how = "by orthologs"
        if joined.match is not None:
            how = self._inputs.ways(name, joined.match, self.genes.index)
        notes = [f"{count:,} {_COUNTED[key]}" for key, count in joined.counts.items() if count]
        told = "; ".join([how, *notes])
        if self.genes.may_be_other_species(source, joined):
            log.warning(
                "%s: joined %s; is it of another species? Then pass --orthologs", name, told
            )
        else:
            log.info("%s: joined %s", name, told)
        if unconfirmed := self.genes.unconfirmed(joined):
            log.warning(
                "%s: novel genes that may be the primary's under old symbols or other ids: "
                "%s (%s); a current table of its genes in --gene-info tells them apart",
                name,
                f"{len(unconfirmed):,}",
                examples(unconfirmed, 5),
            )
        self.facts[name] = {"joined": how, **joined.counts}
        if source.taxon:
            self.facts[name]["taxon"] = source.taxon
        return joined

    def join_sparingly(
        self, name: str, genes: FileGenes, taxon: str, earlier: Sequence[Joined]
    ) -> Joined:
        """For a table that lists every locus, as GTEx does with its pseudogenes.

        Beside the genes of the `earlier` joins, it keeps only those that are known to be ordinary.
        """
        joined = self.join(name, genes, taxon, may_add=False)
        is_wanted = np.array([details.is_ordinary for details in self.genes.details()])
        if not is_wanted.any():
            log.info("%s: adds no novel genes, as that needs their types from --gene-info", name)
        for join in earlier:
            is_wanted[join.rows] = True
        is_kept = is_wanted[joined.rows]
        return replace(joined, rows=joined.rows[is_kept], genes=joined.genes[is_kept])

    def warn_of_unused_files(self) -> None:
        self._gene_info.warn_of_unused(self.genes.taxon)
        for table, file in self._file_of.items():
            if table not in self._used:
                file.warn("joins none of the sources, and is not used")

    def _with_species(self, name: str, genes: FileGenes, declared: str) -> SourceGenes:
        sides = [side.genes for table in self._file_of for side in table.sides]
        taxon, tables = self._gene_info.tables_for(genes.labels(), taxon_named(declared), sides)
        return SourceGenes(name, genes, taxon, tables)
