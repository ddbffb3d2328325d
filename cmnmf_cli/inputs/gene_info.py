"""The files of --gene-info, each lending its names only to the genes of its own species."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from cmnmf_cli.core.data.arrays import Labels
from cmnmf_cli.core.data.genes import GeneIndex, GeneTable
from cmnmf_cli.core.data.genes.species import species_name, taxon_named
from cmnmf_cli.core.data.genes.tables import tables_of_species, tell_taxon
from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.gene_tables import GeneFile, read_gene_file
from cmnmf_cli.formats.providers.layouts import LAYOUTS
from cmnmf_cli.formats.results.record import Record
from cmnmf_cli.formats.text.source import Source


class GeneInfo:
    """The gene tables that a job was given."""

    def __init__(self, sources: Sequence[Source], hints: Hints) -> None:
        self._sources = sources
        self._hints = hints
        self._used: set[Source] = set()
        self._taxa_in: dict[Source, list[str]] = {}

    def tables_for(
        self, genes: Labels, declared: str = "", witnesses: Sequence[GeneTable] = ()
    ) -> tuple[str, list[GeneTable]]:
        """The species of some genes, if it can be told, and the tables of that species.

        `declared` is what the genes' own file says. `witnesses` only help to tell the species.
        """
        source_of: dict[GeneTable, Source] = {}
        for source in self._sources:
            tables = self._read(source, genes).tables
            source_of.update(dict.fromkeys(tables, source))
            self._taxa_in[source] = [table.taxon for table in tables if table.taxon]
        taxon = tell_taxon(genes.ids, declared, [*source_of, *witnesses])
        stated = taxon_named(self._hints.taxon or "")
        tables = tables_of_species(genes, taxon, list(source_of), stated)
        self._used.update(source_of[table] for table in tables)
        return taxon, tables

    def warn_of_unused(self, taxon: str) -> None:
        """`taxon` is that of our genes."""
        for source in self._sources:
            if source in self._used:
                continue
            taxa = self._taxa_in[source]
            species = f" ({', '.join(map(species_name, taxa))})" if taxa else ""
            if taxon and taxa:
                cause = f"is of another species{species} than our genes ({species_name(taxon)})"
                source.warn(f"{cause}, and is not used")
            else:
                source.warn(
                    f"seems to be of another species{species} than our genes, and is not used; "
                    "if only the letter case of their symbols differs, name theirs with --taxon"
                )

    def _read(self, source: Source, genes: Labels) -> GeneFile:
        """A file of one species is read once, whichever genes it is for."""
        read = partial(self._read_anew, source, genes)
        read_for_genes = partial(source.once, ("genes", self._hints, genes.ids), read)
        first = source.once(("genes", self._hints), read_for_genes)
        return read_for_genes() if first.has_more else first

    def _read_anew(self, source: Source, genes: Labels) -> GeneFile:
        index = GeneIndex(genes)
        try:
            return read_gene_file(source, index, self._hints)
        except InputError:
            if not self._hints.taxon or len(self._sources) == 1:
                raise
        # One of several files need not have the species of --taxon.
        return read_gene_file(source, index, replace(self._hints, taxon=None))


def recorded_taxon(record: Record) -> str:
    """The species that a record gives for its genes: its own, or that of its first input.

    Earlier releases recorded none, but the layout that they name may be of one species.
    """
    first_input = (record.get("inputs") or [{}])[0]
    if taxon := record.get("taxon") or first_input.get("taxon"):
        return taxon_named(str(taxon))
    name = str(first_input.get("read_as", "")).partition(";")[0]
    return next((layout.taxon for layout in LAYOUTS if layout.name == name), "")
