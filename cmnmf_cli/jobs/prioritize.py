"""The genes that may explain each profile: the known ones, and then the novel ones.

Profiles may be patients'. Nothing is written, and the notices give only counts.
"""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np

from cmnmf_cli import limits
from cmnmf_cli.core.data.arrays import Array, Labels, entries_per_row, row_blocks
from cmnmf_cli.core.data.vocabulary import vocabularies_of
from cmnmf_cli.core.predict.module_choice import ModuleChoice
from cmnmf_cli.core.predict.patients.differential import Differential, differential_of
from cmnmf_cli.core.predict.patients.gene_profiles import GeneProfiles
from cmnmf_cli.core.predict.patients.likelihood import (
    BYTES_PER_KNOWN_CELL,
    BYTES_PER_NOVEL_CELL,
    Likelihood,
    Ratios,
    query_of,
)
from cmnmf_cli.core.predict.patients.reasons import Reasoner
from cmnmf_cli.core.predict.patients.shortlists import genes_with_every_term, is_vague, shortlists
from cmnmf_cli.core.settings import require_range
from cmnmf_cli.errors import UsageError
from cmnmf_cli.execution.workers import on_cores
from cmnmf_cli.formats.results.declarations import PRIORITIZE
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.among import Among, Listed, read_among
from cmnmf_cli.inputs.files import Inputs, as_run
from cmnmf_cli.inputs.gene_info import recorded_taxon
from cmnmf_cli.inputs.options import About, File, listed, split_list
from cmnmf_cli.inputs.profiles import ProfileOptions, Profiles, read_profiles, typed_profile
from cmnmf_cli.tabulate.ranked_genes import GeneRows

log = logging.getLogger(__name__)

DEFAULT_TOP = 10
BYTES_PER_ROW = 1000
NO_TERM, NO_GENE, NO_PROFILE = "no usable term", "no gene to rank", "no such profile"

Row = Sequence[Any]


@dataclass(frozen=True, kw_only=True)
class Options(ProfileOptions):
    """The options of prioritize."""

    terms: Annotated[str | None, listed("One profile, as ids or names of terms.")] = None
    among: Annotated[
        str | Source | None,
        listed(
            "Only these genes: names, files or a folder; a table may give each profile its own."
        ),
    ] = None
    carry: Annotated[str | None, listed("Columns of --among to copy into the result.")] = None
    by: Annotated[
        Literal["gene", "disease"], About("What to rank. A disease comes with its best gene.")
    ] = "gene"
    novel: Annotated[bool, About("Only the genes that have no term of the profiles' kind.")] = False
    top: Annotated[
        int | None, About(f"Genes in each list. [default: {DEFAULT_TOP}, or all of --among]")
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("top", self.top, 1)
        if self.by == "disease" and self.novel:
            raise UsageError("novel genes have no disease, so leave out --novel or --by disease")

    @property
    def carried(self) -> list[str]:
        return split_list(self.carry, str, "carry") if self.carry else []


@on_cores
def prioritize(given: Path | Run, files: Sequence[File], options: Options) -> ResultTable:
    """`files` hold the profiles, and may be folders."""
    if not files and options.terms is None:
        raise UsageError("give the run's folder, and then files of profiles or --terms")
    if files and options.terms is not None:
        raise UsageError("give either files of profiles or --terms, and not both")
    inputs, run = Inputs(options), as_run(given)
    profiles = _profiles(run, files, options, inputs)
    gene_profiles = GeneProfiles(run.fit, profiles.vocabulary.source)
    if options.novel and not len(gene_profiles.novel):
        raise UsageError(
            f"{run.name} has no novel genes, which come from the other sources of combine; "
            "leave out --novel"
        )
    if options.by == "disease" and gene_profiles.annotations.diseases is None:
        raise UsageError(
            f"{run.name} has no diseases, which come from annotations with disease ids; leave out "
            "--by disease"
        )
    if options.carry and options.among is None:
        raise UsageError("--carry needs --among")
    genes, among = run.fit.all_genes, None
    if options.among is not None or options.gene_info:
        index = inputs.index(genes, recorded_taxon(run.record))
        genes = index.with_symbols()
        if options.among is not None:
            among = read_among(options.among, profiles.names, index, inputs)
    if options.matches and among is None:
        log.warning("without --among no gene is matched, so --matches has nothing to write")

    table = _Table(run, genes, profiles, gene_profiles, among)
    top = options.top or (len(genes) if among else DEFAULT_TOP)
    ranked = PRIORITIZE.of_rows(table.rows(top, options.novel, options.by == "disease"))
    return (
        _with_carried(ranked, among, profiles.names, options.carried)
        if among and options.carry
        else ranked
    )


def _with_carried(
    ranked: ResultTable, among: Among, profiles: Sequence[str], columns: list[str]
) -> ResultTable:
    """The user's own columns come last. Those of a gene's several rows stand between bars."""
    of_profile = dict(zip(profiles, among.of_profiles, strict=True)) | among.of_others
    rows: list[Row] = []
    for row, cells in zip(ranked.rows, ranked.records(), strict=True):
        own = of_profile[cells["profile"]].carried.get(cells["listed_as"], ())
        rows.append([*row, *("|".join(one[i] for one in own) for i in range(len(columns)))])
    titles = [f"among_{name}" if name in ranked.header else name for name in columns]
    return ResultTable([*ranked.header, *titles], rows, ranked.numbers)


def _profiles(run: Run, files: Sequence[File], options: Options, inputs: Inputs) -> Profiles:
    vocabularies = vocabularies_of(run.fit.annotations)
    if options.terms is None:
        profiles = read_profiles(files, vocabularies, run.fit.all_genes, inputs)
    else:
        profiles = typed_profile(options.terms, vocabularies)
    vocabulary = profiles.vocabulary
    if len(run.fit.annotations) > 1:
        log.info("Ranking by the source %s", vocabulary.name)
    if loss := profiles.loss_without_ontology(run.fit):
        log.warning("%s keeps no ontology, so %s; make it again with this release", run.name, loss)
    return profiles


class _Table:
    """Each profile's rows: its known genes, its novel ones, and those that have no rank."""

    def __init__(
        self,
        run: Run,
        genes: Labels,
        profiles: Profiles,
        gene_profiles: GeneProfiles,
        among: Among | None,
    ) -> None:
        self.run, self.genes, self.profiles, self.among = run, genes, profiles, among
        self.gene_profiles = gene_profiles
        self.query = query_of(
            profiles.present, profiles.vocabulary.ontology, gene_profiles.annotations
        )
        self.likelihood = Likelihood(gene_profiles, self.query)
        self.is_usable = entries_per_row(self.query.held) > 0
        self.notes = self._notes()
        self.unused = ["; ".join(terms) for terms in profiles.unused]
        self.module_choice = ModuleChoice(run.fit, run.weights)
        self.gene_rows = GeneRows(run, genes, profiles, gene_profiles)

    def rows(self, top: int, only_novel: bool, by_disease: bool) -> list[Row]:
        known, novel = self.gene_profiles.known, self.gene_profiles.novel
        if self.among:
            asked = list(set[int]().union(*(one.found for one in self.among.of_profiles)))
            novel = np.intersect1d(novel, asked).astype(int)
            if only_novel and (hidden := len(asked) - len(novel)):
                log.info("--novel leaves out the %s known genes of --among", f"{hidden:,}")
        bytes_per_term = max(BYTES_PER_KNOWN_CELL * len(known), BYTES_PER_NOVEL_CELL * len(novel))
        self._require_memory(bytes_per_term, top)

        by_profile: list[list[Row]] = [[] for _ in self.profiles.names]
        if self.is_usable.any() and not only_novel:
            ratios = self.likelihood.of_known_genes()
            self._add_ranked(
                by_profile, ratios, top, differential_of(self.likelihood, ratios), by_disease
            )
        if self.is_usable.any() and len(novel) and not by_disease:
            self._add_ranked(by_profile, self.likelihood.of_novel_genes(novel), top)
        for profile, rows in enumerate(by_profile):
            self._add_unranked(profile, rows)
        table = [row for rows in by_profile for row in rows]
        for name, genes in self.among.of_others.items() if self.among else ():
            table += self._unranked({"profile": name, "note": NO_PROFILE}, genes, with_found=True)
        return table

    def _require_memory(self, bytes_per_term: int, top: int) -> None:
        count = len(self.profiles.names)
        if self.among:
            rows = sum(min(len(one.found), 2 * top) for one in self.among.of_profiles)
        else:
            rows = count * min(2 * top, len(self.genes))
        needed = bytes_per_term * len(self.query.terms) + BYTES_PER_ROW * rows
        work = f"ranking genes for {count:,} profiles"
        limits.require_memory(needed, work, "lower --top, or split the file")

    def _notes(self) -> list[str]:
        """What to beware of in each profile."""
        count = len(self.profiles.names)
        fitting = genes_with_every_term(self.likelihood)
        vague = is_vague(fitting, len(self.gene_profiles.known)) & self.is_usable
        notes = ["" if usable else NO_TERM for usable in self.is_usable]
        for profile in np.flatnonzero(vague):
            notes[profile] = f"vague profile: {fitting[profile]:,} genes have all its terms"
        if vague.any():
            share = f"{vague.sum():,} of {count:,} profiles"
            log.warning("%s are too vague for a sure order: many genes have all their terms", share)
        if not self.is_usable.all():
            share = f"{count - self.is_usable.sum():,} of {count:,} profiles"
            log.warning("%s have no usable term, so no gene is ranked for them", share)
        return notes

    def _add_ranked(
        self,
        by_profile: list[list[Row]],
        ratios: Ratios,
        top: int,
        differential: Differential | None = None,
        by_disease: bool = False,
    ) -> None:
        ranked = shortlists(ratios, self._candidates(ratios.genes), top, differential, by_disease)
        reasoner = Reasoner(self.likelihood, ratios, self.module_choice, differential)
        of_profile = {
            "profile": self.profiles.names,
            "unused_terms": self.unused,
            "note": self.notes,
        }
        for block in row_blocks(len(ranked), self.run.weights.shape[1]):
            part = ranked.take(block)
            profiles, genes = part.profile.tolist(), ratios.genes[part.column].tolist()
            columns = self.gene_rows.columns(part, reasoner)
            for name, cells in of_profile.items():
                columns[name] = [cells[profile] for profile in profiles]
            columns["listed_as"] = [
                self.among.of_profiles[profile].found[gene] if self.among else ""
                for profile, gene in zip(profiles, genes, strict=True)
            ]
            rows = zip(*(columns[name] for name in PRIORITIZE.header), strict=True)
            for profile, row in zip(profiles, rows, strict=True):
                by_profile[profile].append(row)

    def _candidates(self, genes: Array) -> list[Array]:
        """For each profile, the places among `genes` of those that are to be ranked."""
        every_place = np.arange(len(genes))
        if self.among is None:
            return [every_place if usable else every_place[:0] for usable in self.is_usable]
        place_of_gene = np.full(len(self.genes), -1)
        place_of_gene[genes] = every_place
        candidates = []
        for one, usable in zip(self.among.of_profiles, self.is_usable, strict=True):
            places = place_of_gene[list(one.found) if usable else []]
            candidates.append(np.sort(places[places >= 0]))
        return candidates

    def _add_unranked(self, profile: int, rows: list[Row]) -> None:
        """A profile that has no other row gets one that says why."""
        usable = self.is_usable[profile]
        cells = {
            "profile": self.profiles.names[profile],
            "unused_terms": self.unused[profile],
            "note": NO_GENE if usable else NO_TERM,
        }
        if self.among:
            rows += self._unranked(cells, self.among.of_profiles[profile], with_found=not usable)
        if not rows:
            rows.append(_row(cells))

    def _unranked(self, cells: dict[str, str], genes: Listed, with_found: bool) -> list[Row]:
        """The genes that the run lacks stand under the name that they were given."""
        rows = []
        for gene, name in genes.found.items() if with_found else ():
            names = {"gene_id": self.genes.ids[gene], "gene_symbol": self.genes.names[gene]}
            rows.append(_row(cells | names | {"listed_as": name}))
        for name, (symbol, reason) in genes.lacking.items():
            names = {"gene_id": name, "gene_symbol": symbol, "listed_as": name}
            rows.append(_row(cells | names | {"note": reason}))
        return rows


def _row(cells: dict[str, str]) -> Row:
    """Of a gene that has no rank."""
    return [column.cell(cells.get(column.name)) for column in PRIORITIZE.columns]
