"""Modules as input: modules.tsv, a run folder, or a GMT from another tool."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import pairwise, repeat
from typing import Any

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Labels, Sparse, binary, incidence
from cmnmf_cli.core.data.genes import gene_key, id_key, sort_key
from cmnmf_cli.core.data.genes.names import is_id
from cmnmf_cli.core.modules.cores import cores_by_share
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import NO_HINTS, Hints
from cmnmf_cli.formats.providers.recognition import recognise
from cmnmf_cli.formats.providers.reference_columns import has_edge_header
from cmnmf_cli.formats.providers.sets import is_gmt, may_be_gmt, read_gmt
from cmnmf_cli.formats.results.declarations import SUMMARY
from cmnmf_cli.formats.tables.headers import GENE_IDS, GENES, MODULES, SYMBOLS
from cmnmf_cli.formats.tables.layout import Layout
from cmnmf_cli.formats.tables.reading import Reading, overruled
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.text.cells import clean, clean_gene, warn_of_damage
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table


@dataclass(frozen=True)
class Modules:
    """Modules as a file gives them. `members` is genes × modules, over every clustered gene.

    `modules` has the ids with the labels. `summary` has the rows of summary.tsv, by id.
    """

    genes: Labels
    modules: Labels
    members: Sparse
    summary: dict[str, dict[str, Any]] = field(default_factory=dict)
    core: Sparse | None = None
    weights: Sparse | None = None

    def column(self, name: str) -> dict[str, Any]:
        """A column of the summary by module, without its empty cells."""
        cells = {module: row[name] for module, row in self.summary.items()}
        return {module: cell for module, cell in cells.items() if cell not in (None, "")}

    @cached_property
    def names(self) -> dict[str, str]:
        """What to call each module, by its id: its name, or before release 0.3.0 its label."""
        return dict(zip(self.modules.ids, self.modules.names, strict=True)) | self.column("name")

    def cores(self, source: Source) -> Sparse:
        """As the file marks them; a file of release 0.1.0 has only the weights that give them."""
        if self.core is not None:
            return self.core
        if self.weights is None:
            raise source.error("has no core or weight column, so --core cannot be used")
        return cores_by_share(self.weights)

    def core_genes(self) -> list[str]:
        """Each module's core as text, strongest first."""
        if self.weights is None:
            return [""] * len(self.modules)
        core = cores_by_share(self.weights) if self.core is None else self.core
        core_weights = Sparse(self.weights.multiply(core).T)
        texts = []
        for start, stop in pairwise(core_weights.indptr):
            strongest_first = np.argsort(-core_weights.data[start:stop], kind="stable")
            genes = core_weights.indices[start:stop][strongest_first]
            texts.append(",".join(self.genes.shown(genes)))
        return texts


def read_modules(
    source: Source, summary: Source | None = None, hints: Hints = NO_HINTS, announce: bool = True
) -> Modules:
    """Modules, each with its row of the summary if that has the module's size right.

    With `announce`, a notice says which columns are used.
    """
    reading = _find_columns(table := Table(source, "modules (modules.tsv or GMT)"), hints)
    labels, numbers = dict[str, str](), dict[str, Array]()
    if reading is None:
        sets = read_gmt(table)
        rows = [(name, *gene) for name, genes in sets.members.items() for gene in genes]
        labels = sets.names
        if len({gene for _, gene, _ in rows} & set(labels.values())) > len(labels) / 4:
            source.warn("has genes in column 2, where a GMT has descriptions; they do not count")
    else:
        if announce:
            reading.announce("module", "gene", "symbol")
        rows, numbers = _read_rows(reading)
    # A column of ids says that Dl and dl are two genes.
    by_id = reading and reading.header and reading.header.column(*GENE_IDS) is not None
    genes, number_of_gene = _genes(source, rows, id_key if hints.keep_case or by_id else gene_key)

    memberships = [(module, gene) for module, gene, _ in rows if module]
    if not memberships:
        raise source.error("no gene is in a module")
    warn_of_damage(source, [*genes.ids, *genes.names])
    modules = Labels.unnamed(dict.fromkeys(module for module, _ in memberships))
    gene_of_entry = np.array([number_of_gene[gene] for _, gene in memberships])
    module_of_entry = modules.positions(module for module, _ in memberships)
    members = incidence(gene_of_entry, module_of_entry, (len(genes), len(modules)))

    in_a_module = np.array([bool(module) for module, _, _ in rows])
    matrices = {
        role: Sparse((values[in_a_module], (gene_of_entry, module_of_entry)), members.shape)
        for role, values in numbers.items()
    }
    sizes = dict(zip(modules.ids, members.sum(axis=0).astype(int).tolist(), strict=True))
    summary_rows = SUMMARY.read_values(summary) if summary else []
    described = {
        row["module"]: row for row in summary_rows if row["size"] == sizes.get(row["module"], -1)
    }
    labels = labels | {module: row["label"] for module, row in described.items()}
    return Modules(
        genes=genes,
        modules=Labels(modules.ids, tuple(labels.get(module, "") for module in modules.ids)),
        members=members,
        summary=described,
        core=binary(matrices["core"]) if "core" in matrices else None,
        weights=matrices.get("weight"),
    )


def _genes(
    source: Source, rows: list[tuple[str, str, str]], key: Callable[[str], str]
) -> tuple[Labels, dict[str, int]]:
    """The genes in order, each as it is first spelt; and the position of every spelling."""
    first_symbol: dict[str, str] = {}
    for _, gene, symbol in rows:
        first_symbol.setdefault(gene, symbol)
    key_of = {spelling: key(spelling) for spelling in first_symbol}
    first_spelling: dict[str, str] = {}
    merged = []
    for spelling, its_key in key_of.items():
        first = first_spelling.setdefault(its_key, spelling)
        if spelling != first:
            merged.append(f"{first}/{spelling}")
    if merged:
        listed = examples(sorted(merged))
        source.warn(f"these spellings are each read as one gene: {listed}; see --keep-case")

    keys = sorted(first_spelling, key=sort_key)
    ids = tuple(first_spelling[its_key] for its_key in keys)
    position = {its_key: number for number, its_key in enumerate(keys)}
    positions = {spelling: position[its_key] for spelling, its_key in key_of.items()}
    return Labels(ids, tuple(first_symbol[gene] for gene in ids)), positions


def _find_columns(table: Table, hints: Hints) -> Reading | None:
    """None for a GMT."""
    option = ["--module-columns"] if hints.module_columns else []
    # Without module=, a gene= in --columns is meant for another of the command's tables.
    given = hints.given(
        *(["module", "gene"] if hints.given("module") else []), pair="module_columns"
    )
    if is_gmt(table) and not table.header(MODULES, GENES):
        overruled(table, option, "a GMT")
        return None
    columns = Columns.of(table, "modules", (*MODULES, *GENES), given, is_id)
    columns.take("module", MODULES)
    columns.take("gene", GENES)
    if columns.roles.keys() == {"module", "gene"}:
        overruled(table, option, "its header names")
    elif pair := columns.given("pair"):
        if len(pair) != 2:
            raise table.source.error("--module-columns needs 2 columns, as in 1,3")
        columns.roles = {"module": pair[0], "gene": pair[1]}
    elif (known := recognise(table)) or has_edge_header(table):
        found = known.layout.name if known else "interactions"
        raise table.source.wrong_kind(f"{found} (check the order of the arguments)", table.wanted)
    elif may_be_gmt(table):
        return None
    elif columns.roles or len(columns.free) != 2 or not _repeats_first(table):
        advice = "pass --columns module=A,gene=B (or --module-columns MODULE,GENE)"
        raise columns.ask("cannot tell which columns hold modules and genes", advice)
    else:
        columns.roles = dict(zip(("module", "gene"), columns.free, strict=True))
    for role, keys in ("symbol", SYMBOLS), ("weight", ["weight"]), ("core", ["core"]):
        columns.take(role, keys)
    reading = replace(columns.reading(), layout=Layout("modules", "modules"))
    if not reading.header and not table.body[0].cells[0]:  # a gene in no module, and no title
        return replace(reading, first=table.body[0])
    return reading


def _read_rows(reading: Reading) -> tuple[list[tuple[str, str, str]], dict[str, Array]]:
    """Each row's module, gene and symbol; and any columns of weights and cores that are numbers."""
    rows: list[tuple[str, str, str]] = []
    tidy_module, tidy_gene = cache(clean), cache(clean_gene)
    cells_of: dict[str, list[str]] = {r: [] for r in ("weight", "core") if r in reading.columns}
    for batch in reading.batches("module", "gene", "symbol", *cells_of):
        for role, cells in cells_of.items():
            cells += batch[role]
        modules, genes = map(tidy_module, batch["module"]), map(tidy_gene, batch["gene"])
        symbols = map(tidy_gene, batch.get("symbol") or repeat(""))
        rows += zip(modules, genes, symbols, strict=False)
    for module, gene, _ in rows:
        if not gene:
            raise reading.table.source.error(f"a row of module {module!r} names no gene")
    numbers = {}
    for role, cells in cells_of.items():
        with suppress(ValueError):
            numbers[role] = _as_numbers(cells)
    return rows, numbers


def _as_numbers(cells: list[str]) -> Array:
    """An empty cell is 0. Cells are cleaned only where they must be, as that takes long."""
    try:
        return np.array(cells, dtype=np.float32)
    except ValueError:
        return np.array([clean(cell).replace(",", ".") or "0" for cell in cells], dtype=np.float32)


def _repeats_first(table: Table) -> bool:
    """Without a header, the modules must be the column with fewer distinct values."""
    first, second = ({row.cell(i) for row in table.body} for i in table.filled_columns())
    return len(first) < len(second)
