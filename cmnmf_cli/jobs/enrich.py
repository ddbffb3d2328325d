"""Write modules for other tools, and test them for enrichment."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Labels, Sparse, binary, row_indices
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.scoring import enrichment
from cmnmf_cli.core.settings import require_range
from cmnmf_cli.errors import UsageError
from cmnmf_cli.execution.workers import on_cores
from cmnmf_cli.formats.providers.gene_lists import read_gene_list
from cmnmf_cli.formats.results.declarations import ENRICHMENT, TOP_TERMS
from cmnmf_cli.formats.results.exports import write_exports
from cmnmf_cli.formats.results.modules import Modules
from cmnmf_cli.formats.results.record import Record, results
from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.files import AnyModules, Inputs
from cmnmf_cli.inputs.gene_sets import SetOptions, read_gene_sets
from cmnmf_cli.inputs.options import (
    TESTING,
    About,
    File,
    ModuleOptions,
)

log = logging.getLogger(__name__)

SHOWN_GENES, SHOWN_MODULES = 6, 10
Table = list[Sequence[Any]]


@dataclass(frozen=True, kw_only=True)
class Options(SetOptions, ModuleOptions):
    """The options of enrich-export."""

    ids: Annotated[Literal["id", "symbol"], About("How the exports name genes.")] = "id"
    min_size: Annotated[int, About("Leave out smaller modules.")] = 1
    max_size: Annotated[int | None, About("Leave out larger modules.")] = None
    min_stability: Annotated[float | None, About("Leave out less stable modules.")] = None
    core: Annotated[bool, About("Export and test the modules' cores alone.")] = False
    min_set_size: Annotated[int, About("Least genes of a set within the background.", TESTING)] = 3
    max_set_size: Annotated[int, About("Most genes of a set within the background.", TESTING)] = 500
    background: Annotated[
        File | None, About("List of genes. [default: the annotated, clustered genes]", TESTING)
    ] = None
    max_fdr: Annotated[float, About("Highest FDR that enrichment.tsv keeps.", TESTING)] = 0.05

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("max-fdr", self.max_fdr, 0, 1)
        require_range("min-stability", self.min_stability, 0, 1)
        require_range("max-size", self.max_size, self.min_size)
        require_range("min-set-size", self.min_set_size, 0)
        require_range("max-set-size", self.max_set_size, self.min_set_size)
        if (self.ontology or self.background) and not self.gene_sets:
            raise UsageError("--ontology and --background need --gene-sets")


@dataclass(frozen=True)
class Enrichment:
    """Each module's genes, name and description for the exports, and the tables of any tests."""

    lists: dict[str, list[str]]
    names: dict[str, str]
    descriptions: dict[str, str]
    background: list[str]
    tables: dict[str, ResultTable]
    record: Record
    origin: Source

    def save(self, out: Path) -> None:
        if self.origin.path.resolve() == (out / "modules.gmt").resolve():
            raise UsageError(f"the export would overwrite {self.origin.name}; choose another --out")
        with results(out, self.record) as folder:
            write_exports(folder, self.lists, self.names, self.descriptions, self.background)
            for name, table in self.tables.items():
                table.write(folder / f"{name}.tsv")

    def highlights(self) -> ResultTable:
        """The top terms of the most strongly enriched modules."""
        top = self.tables["top_terms"].rows if self.tables else []
        best = list(dict.fromkeys(row[0] for row in sorted(top, key=lambda row: row[4])))
        rows = [row for module in best[:SHOWN_MODULES] for row in top if row[0] == module]
        # On the screen, the name stands beside the id and not in a column of its own.
        return ResultTable(
            TOP_TERMS.header[:-1], [(f"{row[0]} {row[-1]}".strip(), *row[1:-1]) for row in rows]
        )


@on_cores
def enrich(given: AnyModules, options: Options) -> Enrichment:
    inputs = Inputs(options)
    source, modules = inputs.modules(given)
    module_names, descriptions = modules.names, _descriptions(modules)
    members = modules.cores(source) if options.core else modules.members
    modules = _select(
        Modules(modules.genes, modules.modules, members, modules.summary), source, options
    )
    index = inputs.index(modules.genes)
    names = list(index.genes.ids) if options.ids == "id" else _symbols(index.with_symbols())
    by_module = modules.members.T.tocsr()
    lists = {
        name: list(dict.fromkeys(names[gene] for gene in row_indices(by_module, i)))
        for i, name in enumerate(modules.modules.ids)
    }
    tables, facts = {}, dict[str, Any]()
    if options.gene_sets:
        rows, top, facts = _test(options, inputs, modules, index)
        rows = [(*row, module_names[row[0]]) for row in rows]
        top = [(*row, module_names[row[0]]) for row in top]
        tables = {
            "enrichment": ENRICHMENT.of_rows(rows),
            "top_terms": TOP_TERMS.of_rows(top),
        }
        log.info(
            "%d of %d modules are enriched at FDR %g (%s sets, a background of %s genes)",
            *(facts["enriched_modules"], len(lists), options.max_fdr),
            *(f"{facts['sets']:,}", f"{facts['background']:,}"),
        )
    record = inputs.record("enrich-export", vars(options) | {"modules": given}) | facts
    background = list(dict.fromkeys(names))
    return Enrichment(lists, module_names, descriptions, background, tables, record, source)


def _descriptions(modules: Modules) -> dict[str, str]:
    """Each module as "name: label [core]", with whichever of those its files give."""
    descriptions = {}
    listed, names = modules.modules, modules.column("name")
    for module, label, core in zip(listed.ids, listed.names, modules.core_genes(), strict=True):
        text = ": ".join(part for part in (names.get(module), label) if part)
        descriptions[module] = f"{text} [{core}]".strip() if core else text
    return descriptions


def _symbols(genes: Labels) -> list[str]:
    """A symbol that several genes share would make one gene of them in the other tool."""
    counts = Counter(genes.names)
    symbols = [name if counts[name] == 1 else "" for name in genes.names]
    if missing := symbols.count(""):
        log.warning(
            "%d genes have no symbol of their own and keep their id; see --gene-info", missing
        )
    return [symbol or gene for gene, symbol in zip(genes.ids, symbols, strict=True)]


def _select(modules: Modules, source: Source, options: Options) -> Modules:
    sizes = modules.members.sum(axis=0)
    kept = (sizes >= options.min_size) & (sizes <= (options.max_size or np.inf))
    if options.min_stability is not None:
        stability = modules.column("stability")
        if set(stability) != set(modules.modules.ids):
            raise source.error(
                "has no summary.tsv with stability beside it; use factorize --restarts"
            )
        kept &= np.array([stability[m] for m in modules.modules.ids]) >= options.min_stability
    if not kept.any():
        raise source.error(
            f"none of its {len(sizes)} modules passes the size and stability filters"
        )
    return replace(
        modules,
        modules=modules.modules.take(np.flatnonzero(kept)),
        members=modules.members[:, kept],
    )


def _test(
    options: Options, inputs: Inputs, modules: Modules, index: GeneIndex
) -> tuple[Table, Table, dict[str, Any]]:
    assert options.gene_sets
    source, background = inputs.open(options.gene_sets), None
    if options.background:
        index, background = _widen(inputs.open(options.background), index, inputs)
    reference, facts = read_gene_sets(options, inputs, index)
    assert reference.sets is not None
    if len(reference.sets) == 1 and background is None:
        source.warn("is one set, and so its own background; to test a hit list, use cmnmf hits")
    inside = np.flatnonzero(reference.named if background is None else background)
    sizes = reference.members[inside].sum(axis=0)
    eligible = np.flatnonzero(
        (sizes >= max(options.min_set_size, 1)) & (sizes <= options.max_set_size)
    )
    if not len(eligible):
        raise source.error(
            f"no set has {options.min_set_size} to {options.max_set_size} genes of the background; "
            "change --min-set-size or --max-set-size"
        )
    members = modules.members.copy()
    members.resize((len(index.genes), members.shape[1]))
    sets = binary(reference.members[inside][:, eligible].T)
    labels = modules.modules, reference.sets.take(eligible), index.with_symbols().take(inside)
    rows, top = _tables(binary(members[inside].T), sets, labels, options.max_fdr)
    facts |= {"background": len(inside), "sets": len(eligible), "modules": len(modules.modules)}
    facts["unmatched_genes"] = int(np.count_nonzero(~reference.named[: len(modules.genes)]))
    return rows, top, facts | {"enriched_modules": len({row[0] for row in rows})}


def _widen(source: Source, index: GeneIndex, inputs: Inputs) -> tuple[GeneIndex, Array]:
    """An index that also has the background's other genes, and a mask of the background."""
    names = read_gene_list(source, index, inputs.hints)
    found, genes = inputs.find_listed(names, index, source.name), index.genes
    extra = Labels.unnamed(name for name, at in zip(names, found, strict=True) if at < 0)
    wider = inputs.index(genes + extra)
    log.info("%s: %d genes, %d of them not clustered", source.name, len(names), len(extra))
    return wider, np.r_[np.isin(np.arange(len(genes)), found), np.ones(len(extra), dtype=bool)]


def _tables(
    modules: Sparse, sets: Sparse, labels: tuple[Labels, Labels, Labels], max_fdr: float
) -> tuple[Table, Table]:
    """The rows of enrichment.tsv and top_terms.tsv, for modules × genes and sets × genes."""
    module_labels, set_labels, genes = labels
    # With the genes in the order of their names, every list of them comes out sorted.
    shown = genes.shown(range(len(genes)))
    by_name = sorted(range(len(shown)), key=shown.__getitem__)
    names = np.array(shown, dtype=object)[by_name]
    modules, sets = modules[:, by_name].sorted_indices(), sets[:, by_name]
    set_sizes = np.diff(sets.indptr).tolist()

    rows: Table = []
    top: Table = []
    for result in enrichment.enrich(modules, sets, max_fdr):
        module = module_labels.ids[result.module]
        places = result.sets.tolist()
        titles = [(set_labels.ids[place], set_labels.names[place]) for place in places]
        tests = list(zip(result.p_values.tolist(), result.fdr.tolist(), strict=True))
        for place, title, test, shared in zip(places, titles, tests, result.shared, strict=True):
            sizes = len(shared), result.size, set_sizes[place], len(genes)
            rows.append((module, *title, *sizes, *test, ",".join(names[shared].tolist())))
        for i in enrichment.distinct_terms(result, sets):
            some = ",".join(names[result.shared[i][:SHOWN_GENES]])
            top.append((module, some, *titles[i], *tests[i]))
    return rows, top
