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
from cmnmf_cli.core.settings import require_range
from cmnmf_cli.errors import examples
from cmnmf_cli.execution.workers import on_cores
from cmnmf_cli.formats.results.declarations import DIFF
from cmnmf_cli.formats.results.modules import Modules
from cmnmf_cli.formats.results.run import FIT_ID, fit_id
from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.inputs.files import AnyModules, Inputs
from cmnmf_cli.inputs.gene_info import recorded_taxon
from cmnmf_cli.inputs.joining import Joiner
from cmnmf_cli.inputs.options import About, File, ModuleOptions

log = logging.getLogger(__name__)

Gene = tuple[str, int]  # its name, which another may share, and its row
BYTES_PER_PAIR_OF_MODULES = 48  # six dense arrays of floats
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
    for j, core in enumerate(new.core_genes()):
        row = _described(new, j) | {"new_module": new.modules.ids[j], "core_genes": core}
        if j not in old_of_new:
            yield row | {"status": "new", "gained": _listed(new_genes[j])}
            continue
        i = old_of_new[j]
        gained, lost = new_genes[j] - old_genes[i], old_genes[i] - new_genes[j]
        yield row | {
            "old_module": old.modules.ids[i],
            "jaccard": overlap[i, j],
            "status": "changed" if gained or lost else "kept",
            "gained": _listed(gained),
            "lost": _listed(lost),
        }
    continued = set(old_of_new.values())
    for i, core in enumerate(old.core_genes()):
        if i not in continued:
            row = _described(old, i) | {"old_module": old.modules.ids[i], "core_genes": core}
            yield row | {"status": "gone", "lost": _listed(old_genes[i])}


def _described(modules: Modules, number: int) -> dict[str, Any]:
    name = modules.names[modules.modules.ids[number]]
    return {"label": modules.modules.names[number], "name": name, "jaccard": 0.0}


def _genes_by_module(members: Sparse, gene_names: Sequence[str]) -> list[set[Gene]]:
    """`members` is genes × modules."""
    by_module = members.T.tocsr()
    return [
        {(gene_names[gene], gene) for gene in row_indices(by_module, module)}
        for module in range(by_module.shape[0])
    ]


def _listed(genes: set[Gene]) -> str:
    return ",".join(name for name, _ in sorted(genes))
