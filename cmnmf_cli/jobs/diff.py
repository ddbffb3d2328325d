"""What became of each module between two runs."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np

from cmnmf_cli import limits
from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    binary,
    entries_per_row,
    incidence,
    row_indices,
)
from cmnmf_cli.core.data.genes import CASE, FileGenes, match_genes
from cmnmf_cli.core.modules import comparison
from cmnmf_cli.core.modules.verdicts import ENOUGH_SOURCES
from cmnmf_cli.core.settings import require_range
from cmnmf_cli.errors import examples
from cmnmf_cli.execution.workers import on_cores
from cmnmf_cli.formats.results.declarations import DIFF
from cmnmf_cli.formats.results.modules import Modules
from cmnmf_cli.formats.results.record import Record
from cmnmf_cli.formats.results.run import FIT_ID, fit_id
from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.inputs.files import AnyModules, Inputs
from cmnmf_cli.inputs.gene_info import recorded_taxon
from cmnmf_cli.inputs.joining import Joiner
from cmnmf_cli.inputs.options import About, File, ModuleOptions

log = logging.getLogger(__name__)

Gene = tuple[str, int]  # its name, which another may share, and its row
BYTES_PER_PAIR_OF_MODULES = 48  # six dense arrays of floats
# What a change weighs, where one of all members weighs 1.
SUPPORT_WEIGHT, CORE_WEIGHT, NAME_WEIGHT, DETAIL_WEIGHT = 3, 2, 1.5, 0.5
DECIDING_COMMANDS = ("build-matrices", "combine", "factorize")
_NO_SETTINGS = ("out", "jobs", "names_from", "start_from", "matches")
STATUSES = ("kept", "changed", "new", "gone")


@dataclass(frozen=True, kw_only=True)
class Options(ModuleOptions):
    """The options of diff."""

    orthologs: Annotated[
        File | None, About("Orthologs, to compare the modules of two species on the genes of both.")
    ] = None
    min_jaccard: Annotated[
        float, About("Least overlap at which two modules are the same module.")
    ] = comparison.MIN_JACCARD

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("min-jaccard", self.min_jaccard, 0, 1)


@on_cores
def diff(before: AnyModules, after: AnyModules, options: Options) -> ResultTable:
    inputs = Inputs(options)
    old_file, old = inputs.modules(before)
    new_file, new = inputs.modules(after)
    if options.orthologs:
        old_taxon, new_taxon = (recorded_taxon(inputs.record_of(side)) for side in (before, after))
        joiner = Joiner(_file_genes(new), new_taxon, [inputs.open(options.orthologs)], inputs)
        joined = joiner.join(old_file.name, _file_genes(old), old_taxon, may_add=False)
        old, new = _through_orthologs(old, new, joined.links(np.arange(len(new.genes))))
    index = inputs.index(new.genes)
    match = match_genes(old.genes, index)
    old_file.note(f"matched {inputs.ways(old_file.name, match, index)}")
    if 2 * match.counts().get(CASE, 0) > np.count_nonzero(match.found >= 0):
        old_file.warn(
            "most genes match only in another letter case; for two species, pass --orthologs"
        )
    is_unmatched = match.found < 0
    if is_unmatched.all():
        raise old_file.error(
            f"no gene in common with {new_file.name}: it has {examples(old.genes.ids)} against "
            f"{examples(new.genes.ids)}; pass --gene-info to map between kinds of id"
        )
    pairs = len(old.modules) * len(new.modules)
    limits.require_memory(BYTES_PER_PAIR_OF_MODULES * pairs, "matching the modules", "use fewer")
    gene_names = index.with_symbols().shown(range(len(new.genes)))
    gene_names += old.genes.shown(np.flatnonzero(is_unmatched))
    changes = list(_changes(old, new, match.found, gene_names, options.min_jaccard))
    changes.sort(key=lambda change: -change["weight"])
    if settings := changed_settings(inputs.record_of(before), inputs.record_of(after)):
        log.info("Settings that differ: %s", "; ".join(settings))
    counts = Counter(change["status"] for change in changes)
    log.info("Modules: %s", ", ".join(f"{counts[status]} {status}" for status in STATUSES))
    return DIFF.of_records(change | {FIT_ID: fit_id(new_file)} for change in changes)


def _file_genes(modules: Modules) -> FileGenes:
    return FileGenes(modules.genes.ids, modules.genes.names)


def _through_orthologs(old: Modules, new: Modules, links: Sparse) -> tuple[Modules, Modules]:
    """Both on the new genes that have an old one. `links` is new genes × old genes."""
    shared = np.flatnonzero(entries_per_row(links))
    own_rows = incidence(np.arange(len(shared)), shared, (len(shared), len(new.genes)))

    def moved(modules: Modules, rows: Sparse) -> Modules:
        return replace(
            modules,
            genes=new.genes.take(shared),
            members=binary(rows @ modules.members),
            core=None if modules.core is None else binary(rows @ modules.core),
            weights=None if modules.weights is None else rows @ modules.weights,
        )

    return moved(old, links[shared]), moved(new, own_rows)


def _changes(
    old: Modules, new: Modules, found: Array, gene_names: Sequence[str], min_jaccard: float
) -> Iterator[dict[str, Any]]:
    """Each new module, and then those that are gone.

    `found` gives each old gene's place among the new genes, or -1. `gene_names` are those of the
    new genes, and then of the old ones that have no place.
    """
    old_members, new_members = comparison.on_shared_genes(old.members, new.members, found)
    overlap = comparison.jaccard(old_members, new_members)
    has_same_name = np.array(old.modules.ids)[:, None] == np.array(new.modules.ids)
    old_of_new = comparison.match(overlap, min_jaccard, has_same_name)
    old_genes = _genes_by_module(old_members, gene_names)
    new_genes = _genes_by_module(new_members, gene_names)
    before, now = _descriptions(old), _descriptions(new)
    for j, module in enumerate(new.modules.ids):
        row = now[j] | {"new_module": module}
        if j not in old_of_new:
            yield row | _of_one_side("new", now[j]) | {"gained": _listed(new_genes[j])}
            continue
        i = old_of_new[j]
        weight = 1 - overlap[i, j] + _weight_of_change(before[i], now[j])
        yield (
            row
            | _as_old(before[i])
            | {
                "old_module": old.modules.ids[i],
                "jaccard": overlap[i, j],
                "status": "changed" if weight else "kept",
                "gained": _listed(new_genes[j] - old_genes[i]),
                "lost": _listed(old_genes[i] - new_genes[j]),
                "weight": round(weight, 3),
            }
        )
    continued = set(old_of_new.values())
    for i, module in enumerate(old.modules.ids):
        if i not in continued:
            latest = {column: before[i][column] for column in ("label", "name", "core_genes")}
            row = latest | _as_old(before[i]) | _of_one_side("gone", before[i])
            yield row | {"old_module": module, "lost": _listed(old_genes[i])}


def _descriptions(modules: Modules) -> list[dict[str, Any]]:
    """What the files say of each module. Support and cautions are None where they say nothing."""
    has_verdict = modules.column("name")
    described = []
    for module, label, core in zip(
        modules.modules.ids, modules.modules.names, modules.core_genes(), strict=True
    ):
        row = modules.summary[module] if module in has_verdict else {}
        verdict = {column: row.get(column) for column in ("supported_by", "caution")}
        described.append(
            {"label": label, "name": modules.names[module], "core_genes": core} | verdict
        )
    return described


def _as_old(described: dict[str, Any]) -> dict[str, Any]:
    return {f"old_{column}": cell for column, cell in described.items() if column != "label"}


def _is_supported(described: dict[str, Any]) -> bool:
    return len(described["supported_by"] or ()) >= ENOUGH_SOURCES


def _of_one_side(status: str, described: dict[str, Any]) -> dict[str, Any]:
    weight = 1 + CORE_WEIGHT + SUPPORT_WEIGHT * _is_supported(described)
    return {"status": status, "jaccard": 0.0, "weight": weight}


def _weight_of_change(before: dict[str, Any], now: dict[str, Any]) -> float:
    """Of all but the members, as far as both sides tell."""
    weight = 0.0
    if before["core_genes"] and now["core_genes"]:
        old_core, new_core = (set(side["core_genes"].split(",")) for side in (before, now))
        weight += CORE_WEIGHT * len(old_core ^ new_core) / len(old_core | new_core)
    if before["caution"] is None or now["caution"] is None:
        return weight
    # The genes in a name's brackets may only have changed places.
    old_title, new_title = (side["name"].partition(" (")[0] for side in (before, now))
    weight += NAME_WEIGHT * (old_title != new_title)
    weight += SUPPORT_WEIGHT * (_is_supported(before) != _is_supported(now))
    details = [key for key in ("supported_by", "caution") if before[key] != now[key]]
    return float(weight + DETAIL_WEIGHT * len(details))


def changed_settings(before: Record, now: Record) -> list[str]:
    """The version and the options in which two records of one command differ, but for files."""
    if not before or not now:
        return []
    files = {file["name"] for record in (before, now) for file in record.get("inputs", [])}
    old, new = ({"version": one.get("version")} | one.get("options", {}) for one in (before, now))
    changes = []
    for option in new:
        values = old.get(option, new[option]), new[option]
        names_a_file = any(isinstance(value, str) and value in files for value in values)
        if (
            values[0] != values[1]
            and option not in _NO_SETTINGS
            and not names_a_file
            and not isinstance(new[option], list)
        ):
            changes.append(f"{option.replace('_', '-')}: {values[0]} → {values[1]}")
    return changes


def _genes_by_module(members: Sparse, gene_names: Sequence[str]) -> list[set[Gene]]:
    """`members` is genes × modules."""
    by_module = members.T.tocsr()
    return [
        {(gene_names[gene], gene) for gene in row_indices(by_module, module)}
        for module in range(by_module.shape[0])
    ]


def _listed(genes: set[Gene]) -> str:
    return ",".join(name for name, _ in sorted(genes))
