"""Opening a job's files, and matching their genes to ours with due notice."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Labels
from cmnmf_cli.core.data.genes import CASE, FileGenes, GeneIndex, Match
from cmnmf_cli.core.data.references import Reference
from cmnmf_cli.errors import InputError, UsageError, by_reason, examples
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.references import Matched, read_reference
from cmnmf_cli.formats.results.built import FILES, Built
from cmnmf_cli.formats.results.declarations import MATCHES
from cmnmf_cli.formats.results.modules import Modules, read_modules
from cmnmf_cli.formats.results.record import Record, new_record, read_records
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.text.links import links_followed
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.gene_info import GeneInfo, recorded_taxon
from cmnmf_cli.inputs.options import File, GeneOptions

log = logging.getLogger(__name__)

# A reference that has less than this share of our genes says little of the modules.
FEW_MATCHED = 0.2
# The three files, their folder, or a result of build; a file of modules, a run folder, or a run.
AnyMatrices: TypeAlias = Sequence[Path] | Path | Built
AnyModules: TypeAlias = File | Run


class Inputs:
    """The files that a job has opened, each once, for reading and for its record."""

    def __init__(self, options: GeneOptions | None = None) -> None:
        self.options = options or GeneOptions()
        hinted = {field.name for field in fields(Hints)}
        given = vars(self.options)
        self.hints = Hints(**{name: given[name] for name in hinted & given.keys()})
        self.sources: dict[File, Source] = {}
        self._matches = MATCHES.of_rows([])
        self._taxon = ""  # of the matrices or modules that were opened last
        self._followed_links: dict[Path, Path] = {}

    def pinned(self, path: Path) -> Path:
        """The path of a stored result, or of one of its files. A link is followed only once."""
        return path if path.is_fifo() else links_followed(path, self._followed_links)

    def open(self, file: File) -> Source:
        if isinstance(file, Source):
            return self.sources.setdefault(file, file)
        if file in self.sources and str(file) == "-":
            raise UsageError("standard input (-) can stand for one file only")
        if file not in self.sources:
            self.sources[file] = Source(file)
        return self.sources[file]

    def open_all(self, files: Sequence[File] | None) -> list[Source]:
        return [self.open(file) for file in files or []]

    def record(self, command: str, options: Mapping[str, Any]) -> Record:
        return new_record(command, options, self.sources.values())

    def matrices(self, given: AnyMatrices) -> Built:
        if isinstance(given, Built):
            built = given
        else:
            files = [given / name for name in FILES] if isinstance(given, Path) else given
            built = Built.read([self.open(self.pinned(file)) for file in files])
        self._taxon = recorded_taxon(built.record)
        if built.files:
            built.files[0].taxon = self._taxon  # so that the job's record hands it on
        return built

    def modules(self, given: AnyModules) -> tuple[Source, Modules]:
        """The modules, with the summary.tsv of their folder, and their file."""
        if isinstance(given, Run):
            self._taxon = recorded_taxon(given.record)
            return self.open(given.tables["modules"]), given.modules
        if isinstance(given, Path):
            given = self.pinned(given / "modules.tsv" if given.is_dir() else given)
        source = self.open(given)
        is_of_run = source.path.name == "modules.tsv"
        self._taxon = recorded_taxon(self.record_of(given)) if is_of_run else ""
        summary = source.path.parent / "summary.tsv"
        labels = Source(summary) if is_of_run and summary.is_file() else None
        return source, read_modules(source, labels, self.hints)

    def record_of(self, modules: AnyModules) -> Record:
        """What factorize recorded in the modules' folder, if anything."""
        if isinstance(modules, Path):
            folder = self.pinned(modules if modules.is_dir() else modules.parent)
            return read_records(folder).get("factorize", {})
        return modules.record if isinstance(modules, Run) else {}

    def gene_info(self) -> GeneInfo:
        files = self.options.gene_info or []
        return GeneInfo([self.sources.get(file) or self.open(file) for file in files], self.hints)

    def index(self, genes: Labels, taxon: str = "") -> GeneIndex:
        """Our genes under every name that the tables of their species in --gene-info know.

        `taxon` is their species, for genes that did not come from `matrices` or `modules`.
        """
        if not self.options.gene_info:
            return GeneIndex(genes)
        gene_info = self.gene_info()
        taxon, tables = gene_info.tables_for(genes, taxon or self._taxon)
        gene_info.warn_of_unused(taxon)
        return GeneIndex(genes, tables, self.options.synonyms)

    def find_listed(self, names: Sequence[str], index: GeneIndex, origin: str) -> Array:
        """The positions of a user's list of genes, of which at least one must be ours."""
        match = FileGenes(names).match(index)
        log.info("%s: matched %s", origin, self.ways(origin, match, index))
        if (match.found < 0).all():
            raise InputError(
                f"{origin}: no gene in common: it has {examples(names)} and we have "
                f"{examples(index.genes.ids)}; pass --gene-info to map between kinds of id"
            )
        return match.found

    def matched(self, file: File, index: GeneIndex) -> Matched:
        source = self.sources.get(file) or self.open(file)
        return self.announce(source, read_reference(source, index, self.hints), index)

    def reference(self, file: File, index: GeneIndex) -> Reference:
        return self.matched(file, index).reference

    def ways(self, origin: str, match: Match, index: GeneIndex) -> str:
        """How many genes matched in each way. With --matches, each name goes into that file."""
        if match.twins:
            twice = "are also there in another letter case, and so taken for other genes"
            log.warning("%s: %s %s", origin, examples(match.twins), twice)
        if self.options.matches:
            genes = index.with_symbols() + Labels.unnamed([""])  # which -1 finds
            hits = zip(match.names, match.found, match.ways, strict=True)
            rows = [
                (origin, name, genes.ids[gene], genes.names[gene], way)
                for name, gene, way in hits
                if name
            ]
            self._matches.rows.extend(dict.fromkeys(rows))
            self._matches.write(self.options.matches)
        return ", ".join(f"{count:,} by {way}" for way, count in match.counts().items()) or "none"

    def announce(self, source: Source, matched: Matched, index: GeneIndex) -> Matched:
        """Say how many genes matched; none is an error, and so is a reference with no pair."""
        reference, match, genes = matched.reference, matched.match, index.genes
        names = [name for name in dict.fromkeys(match.names) if name]
        count = int(reference.named.sum())
        ways = self.ways(source.name, match, index)
        both = f"it has {examples(names)} and we have {_examples_of(genes)}"
        advice = "check the species, or pass --gene-info to map between kinds of id"
        if not count:
            raise source.error(f"no gene in common: {both}; {advice}")

        sizes = reference.members.sum(axis=0)
        groups = np.count_nonzero(sizes)
        if reference.sets is None:
            held = f"{groups:,} interactions among them"
        else:
            held = f"in {groups:,} sets"
        left_out = f"; rows dropped: {by_reason(matched.dropped)}" if matched.dropped else ""
        source.note(
            f"matched {count:,} of our {len(genes):,} genes ({len(genes) - count:,} unmatched) to "
            f"its {len(names):,} ({ways}); {held}{left_out}"
        )
        if count < FEW_MATCHED * len(genes):
            is_small = 2 * count > len(names)
            cause = ", as it is small" if is_small else f": {both}; {advice}"
            source.warn(f"few genes matched{cause}")
        if 2 * match.counts().get(CASE, 0) > count:
            source.warn("most symbols match only in another letter case; is it the same species?")
        if not (sizes > 1).any():
            doubt = (
                "joins no two of our genes; if its columns are misread, pass --reference-kind "
                "and --reference-columns"
            )
            joins_any_genes = (matched.sizes > 1).any()
            if count > 1 and not joins_any_genes and not self.hints.reference_columns:
                raise source.error(doubt)
            source.warn(doubt)
        return matched


def _examples_of(genes: Labels) -> str:
    first = zip(genes.ids[:3], genes.names, strict=False)
    return examples([f"{gene} ({symbol})" if symbol else gene for gene, symbol in first])


def warn_if_fitted(source: Source, evidence: Mapping[str, str]) -> None:
    """`evidence` has the digests of the files that went into a fit."""
    if evidence and (source.sha256 in evidence or source.content_sha256() in evidence):
        source.warn("went into the fit, so a score against it is circular and flatters the modules")


def as_run(given: Path | Run) -> Run:
    return given if isinstance(given, Run) else Run.load(given)
