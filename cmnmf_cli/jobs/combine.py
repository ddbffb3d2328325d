"""Several sources of evidence in one set of matrices.

CONTRIBUTING.md says what a new kind of source takes.
"""

import logging
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from cmnmf_cli import limits
from cmnmf_cli.core.data import combining
from cmnmf_cli.core.data.arrays import Labels
from cmnmf_cli.core.data.genes.joining import Joined
from cmnmf_cli.errors import InputError, UsageError
from cmnmf_cli.execution.workers import on_cores
from cmnmf_cli.formats.results.built import Built
from cmnmf_cli.formats.results.declarations import COVERAGE
from cmnmf_cli.formats.results.record import Record
from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.inputs.files import AnyMatrices, Inputs
from cmnmf_cli.inputs.joining import Joiner
from cmnmf_cli.inputs.options import READING, About, File, ReferenceOptions, SetNames, listed
from cmnmf_cli.inputs.source_kinds import AnySource, BuiltSource, Features, FromFile, Network, Sets

log = logging.getLogger(__name__)

# Bytes for each entry of a source, at the peak of putting the sources side by side.
BYTES_PER_ENTRY = 70
# The options that give files as sources, in the order in which their kinds are joined.
KINDS: dict[str, type[FromFile]] = {"network": Network, "sets": Sets, "features": Features}
_FACTS_OF_PRIMARY = ("ontology_release", "dropped")


@dataclass(frozen=True, kw_only=True)
class Options(ReferenceOptions):
    """The options of combine."""

    orthologs: Annotated[
        list[File] | None,
        About("From MGI, HCOP, BioMart, ZFIN or the Alliance, or two columns. May be repeated."),
    ] = None
    network: Annotated[
        list[File] | None, About("Interactions, as evaluate reads them. May be repeated.")
    ] = None
    sets: Annotated[
        list[File] | None, About("Gene sets, such as protein domains. May be repeated.")
    ] = None
    set_names: SetNames = None
    features: Annotated[
        list[File] | None, About("Genes by numbers, such as GTEx or gnomAD. May be repeated.")
    ] = None
    feature_columns: Annotated[str | None, listed("The columns of numbers to use.", READING)] = None
    ortholog_columns: Annotated[
        str | None, About("The two columns of a wider table of orthologs.", READING, "A,B")
    ] = None


@on_cores
def combine(folders: Mapping[str, AnyMatrices], options: Options) -> Built:
    """`folders` are the sources by name, the primary first."""
    inputs = Inputs(options)
    annotations = [BuiltSource(name, inputs.matrices(given)) for name, given in folders.items()]
    primary = annotations[0]
    joiner = Joiner(primary.genes, primary.taxon, inputs.open_all(options.orthologs), inputs)
    others = [*_by_name(annotations[1:]), *_read_files(options, inputs, joiner, taken=folders)]
    sources = [primary, *others]
    entries = sum(source.entries for source in sources)
    limits.require_memory(BYTES_PER_ENTRY * entries, "combining these sources", "use fewer")

    joins = _join(others, joiner)
    order = joiner.genes.in_order(joins)
    genes = joiner.genes.labels().take(order)

    parts, facts = [], []
    for source, joined in zip(sources, joins, strict=True):
        part = source.part(joined.links(order), genes)
        parts.append(part)
        facts.append(_facts(source, part, joined, joiner))
    matrices = combining.side_by_side(parts, genes, joiner.genes.primary_genes)
    matrices = replace(matrices, bands=_bands(matrices.genes, joiner))
    _announce(matrices.genes, joiner.genes.primary_genes)

    record = inputs.record("combine", vars(options) | {"folders": list(folders)})
    record |= _inherited(primary, joiner.genes.taxon)
    record |= {"genes": len(matrices.genes), "sources": facts, "evidence": _digests(sources)}
    return Built(
        matrices, record, parts=[file for source in annotations for file in source.built.files]
    )


def _read_files(
    options: Options, inputs: Inputs, joiner: Joiner, taken: Iterable[str]
) -> list[AnySource]:
    """The sources that are files, kind after kind. `taken` are the names of the folders."""
    if options.feature_columns and not options.features:
        log.warning("--feature-columns has no effect without --features")
    given = {kind: inputs.open_all(getattr(options, option)) for option, kind in KINDS.items()}
    paths = [file.path for files in given.values() for file in files]
    names = iter(names_for(paths, taken))
    index = joiner.genes.primary_index
    sources = []
    for kind, files in given.items():
        sources += _by_name([kind(next(names), file, index, inputs.hints) for file in files])
    for source in sources:
        if options.set_names and isinstance(source, Sets):
            source.take_names(inputs.open(options.set_names))
    return sources


def _join(others: Sequence[AnySource], joiner: Joiner) -> list[Joined]:
    """The primary's join, and then those of the others."""
    joins = [joiner.genes.primary_join()]
    for source in others:
        if isinstance(source, Features):  # which come last
            joins.append(joiner.join_sparingly(source.name, source.genes, source.taxon, joins))
        else:
            joins.append(joiner.join(source.name, source.genes, source.taxon))
    joiner.warn_of_unused_files()
    return joins


def _bands(genes: Labels, joiner: Joiner) -> tuple[str, ...]:
    details = joiner.genes.details()
    return tuple(details[row].band for row in joiner.genes.labels().positions(genes.ids))


def _by_name(sources: Iterable[AnySource]) -> list[AnySource]:
    """So that the order in which sources are given makes no difference."""
    return sorted(sources, key=lambda source: source.name)


def _facts(source: AnySource, part: combining.Part, joined: Joined, joiner: Joiner) -> Record:
    """What run.yaml says of a source."""
    primary_genes = joiner.genes.primary_genes
    covered = int(np.count_nonzero(part.has_gene[:primary_genes]))
    if not covered:
        raise InputError(
            f"{source.name}: says nothing of any gene of the primary; is it of the same species?"
        )
    return {
        "source": source.name,
        "kind": source.kind,
        "genes": joined.size,
        "primary_genes": covered,
        "share_of_primary": round(covered / primary_genes, 3),
        "other_genes": int(np.count_nonzero(part.has_gene[primary_genes:])),
        "columns": len(part.parents) + len(part.children),
        "entries": part.A1.nnz + part.A2.nnz,
        **joiner.facts.get(source.name, {"joined": ""}),
        "ontology_release": source.ontology_release,
    }


def _announce(genes: Labels, primary_genes: int) -> None:
    novel_symbols = genes.names[primary_genes:]
    log.info(
        f"{len(genes):,} genes: the primary's {primary_genes:,}, and {len(novel_symbols):,} more"
    )
    unnamed = novel_symbols.count("")
    if unnamed and any(genes.names):
        log.info(
            "%s of those have no symbol; --gene-info gives them, and leaves out other species",
            f"{unnamed:,}",
        )


def _inherited(primary: BuiltSource, taxon: str) -> dict[str, Any]:
    """What holds for the combined matrices because it does for the primary."""
    record = primary.built.record
    facts = {key: record[key] for key in _FACTS_OF_PRIMARY if key in record}
    if taxon:
        facts["taxon"] = taxon
    return facts


def _digests(sources: Iterable[AnySource]) -> dict[str, str]:
    return {digest: name for source in sources for digest, name in source.digests().items()}


def coverage(built: Built) -> ResultTable:
    sources = built.record["sources"]
    return COVERAGE.of_rows([source[name] for name in COVERAGE.header] for source in sources)


def named(folders: Sequence[Path]) -> dict[str, Path]:
    for folder in folders:
        if not folder.is_dir():
            raise InputError(
                f"{folder}: is no folder; give the --out of build-matrices, or use --network"
            )
    return dict(zip(names_for(folders), folders, strict=True))


def names_for(paths: Iterable[Path], taken: Iterable[str] = ()) -> list[str]:
    """A source is called after its folder or file, with the folder above if that is needed."""
    absolute = [path.absolute() for path in paths]
    taken = list(taken)
    short_names = [_short_name(path) for path in absolute]
    names = []
    for path, short_name in zip(absolute, short_names, strict=True):
        is_distinct = [*short_names, *taken].count(short_name) == 1
        name = short_name if is_distinct else f"{path.parent.name}-{path.name}"
        names.append(re.sub(r"[\s,=;:/|]+", "_", name))  # which --source-weights could not take
    if len({*names, *taken}) < len(names) + len(taken):
        raise UsageError(f"a source is given twice, or two have one name: {', '.join(names)}")
    return names


def _short_name(path: Path) -> str:
    if path.name == "..":
        return path.resolve().name
    name = path.name.removeprefix("the ").removesuffix(" DataFrame")  # as `api` calls a frame
    if path.is_dir():
        return name
    return name.partition(".")[0] or name
