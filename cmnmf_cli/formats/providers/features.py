"""Tables of genes by numbers: GTEx, the Human Protein Atlas, ExAC, gnomAD, or a user's own."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cmnmf_cli import limits
from cmnmf_cli.core.data.arrays import Array
from cmnmf_cli.core.data.genes import FileGenes, GeneIndex
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.feature_columns import (
    OPTION,
    FeatureLayout,
    feature_name,
    find_layout,
    number_in,
)
from cmnmf_cli.formats.tables.headers import ID_PREFIXES
from cmnmf_cli.formats.tables.lists import file_genes
from cmnmf_cli.formats.tables.numbers import thousands_marks
from cmnmf_cli.formats.text.cells import clean, clean_gene, header_key, warn_of_damage
from cmnmf_cli.formats.text.codes import Coded, Codes
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table

# A wide table repeats a few of its genes. With this many rows for each, a table may be long.
ROWS_OF_A_LONG_GENE = 1.5
FEW_REPEATED = 0.01
_NOT_CANONICAL = {"false", "f", "no", "0"}
# GENCODE lists the genes that X and Y share twice, and GTEx gives the second copy zeros.
_SECOND_COPY = "_PAR_Y"


@dataclass(frozen=True)
class Features:
    """A table of genes by numbers. `values` is genes × columns, with NaN where one is missing."""

    genes: FileGenes
    columns: tuple[str, ...]
    values: Array


def read_features(source: Source, index: GeneIndex, hints: Hints) -> Features:
    """Our genes, in `index`, only settle how to read the file."""
    layout = find_layout(Table(source, "a table of genes and numbers"), index, hints)
    table = layout.table
    _check_width(source, len(layout.values))
    try:
        cells, values = _read_columns(table, layout, {})
    except _HasCommas:
        cells, values = _read_columns(table, layout, _thousands_marks(layout, hints))
    symbols = None if layout.symbol is None else cells[layout.symbol]
    genes, gene_of_row = _genes(cells[layout.gene], symbols, layout)
    canonical = None if layout.canonical is None else cells[layout.canonical]
    is_counted = _counted_rows(genes, gene_of_row, canonical)

    condition = _condition(table, layout, gene_of_row, cells)
    if condition is None:
        columns = tuple(map(layout.title, layout.values))
        column_of_value = np.arange(len(columns))[None, :]
    else:
        layout = replace(layout, description="a long table of numbers")
        columns = tuple(feature_name(clean(cell)) for cell in condition)
        column_of_value = condition.numbers()[:, None]
        _check_width(source, len(columns))
    cell_of_value = gene_of_row[:, None] * len(columns) + column_of_value
    shape = len(genes.ids), len(columns)
    means = _means(source, cell_of_value[is_counted], values[is_counted], shape)
    warn_of_damage(source, genes.ids)
    return _without_flat_columns(source, Features(genes, columns, means), layout)


class _HasCommas(Exception):
    """A number has a comma, which only its whole column can explain."""


def _thousands_marks(layout: FeatureLayout, hints: Hints) -> dict[int, str]:
    cells_of: dict[int, set[str]] = {column: set() for column in layout.values}
    for batch in layout.table.batches(layout.values, layout.header, layout.first, needed=0):
        for column, cells in zip(layout.values, batch, strict=True):
            cells_of[column].update(cells.values)
    return thousands_marks(layout.reading, cells_of, hints)


def _read_columns(
    table: Table, layout: FeatureLayout, marks: dict[int, str]
) -> tuple[dict[int, Codes], Array]:
    """The columns of text by their positions, and the numbers (rows × the layout's `values`)."""
    wanted = layout.gene, layout.symbol, layout.canonical, *layout.conditions
    cells = {column: Codes() for column in wanted if column is not None}
    blocks = []
    for batch in table.batches([*cells, *layout.values], layout.header, layout.first, needed=1):
        texts, numbers = batch[: len(cells)], batch[len(cells) :]
        for codes, column in zip(cells.values(), texts, strict=True):
            codes.add(column)
        parsed = map(partial(_numbers, layout, marks), layout.values, numbers)
        blocks.append(np.column_stack(list(parsed)))
    values = np.vstack(blocks)
    values[np.isinf(values)] = np.nan
    return cells, values


def _condition(
    table: Table, layout: FeatureLayout, gene_of_row: Array, cells: dict[int, Codes]
) -> Codes | None:
    """In a long table, the column of a few names that tell each gene's rows apart."""
    rows, genes = len(gene_of_row), gene_of_row.max() + 1
    if rows < ROWS_OF_A_LONG_GENE * genes:
        return None
    for column in layout.conditions:
        names = cells[column]
        pairs = len(np.unique(gene_of_row * len(names) + names.numbers()))
        if pairs < ROWS_OF_A_LONG_GENE * genes or 2 * len(names) > rows:
            continue  # one name for each gene, or one for each row, as a transcript's
        if len(layout.values) > 1:
            doubt = "has several rows for a gene, and several columns of numbers"
            raise layout.reading.ask(doubt, f"name one with {OPTION}")
        return names
    return None


def _check_width(source: Source, features: int) -> None:
    if features > limits.FEATURE_COLUMNS:
        raise source.error(
            f"has {features:,} features, and the limit is {limits.FEATURE_COLUMNS:,}; "
            "average its samples or cells by group, and give each gene a row"
        )


def _numbers(layout: FeatureLayout, marks: dict[int, str], column: int, cells: Coded) -> Array:
    """`marks` has each column's mark for thousands, once some number is known to have a comma."""
    table, mark = layout.table, marks.get(column, "")

    def number_of(cell: str) -> float:
        if not mark:
            try:
                return float(cell)
            except ValueError:  # a missing value, a comma, or a word
                pass
        if not marks and "," in cell:
            raise _HasCommas
        number = number_in(clean(cell).replace(mark, ""))
        if number is None:
            line = table.line_of(column, clean(cell), layout.first)
            cause = f"{clean(cell)!r} under {layout.title(column)} is no number"
            raise table.source.error(f"{cause}; write NA for a missing value", line)
        return number

    return np.fromiter(map(number_of, cells.values), np.float64)[cells.numbers]


def _genes(ids: Codes, symbols: Codes | None, layout: FeatureLayout) -> tuple[FileGenes, Array]:
    """The distinct genes, each with the symbol of its first row; and each row's gene."""
    title = header_key(layout.header.cell(layout.gene)) if layout.header else ""
    names = [clean_gene(cell) for cell in ids]
    names = [ID_PREFIXES.get(title, "") + name if name.isdecimal() else name for name in names]
    gene_of_row = ids.numbers().astype(np.int64)
    if symbols is None:
        return file_genes(names), gene_of_row
    _, first_rows = np.unique(gene_of_row, return_index=True)
    written = [clean_gene(cell) for cell in symbols]
    return file_genes(names, [written[code] for code in symbols.numbers()[first_rows]]), gene_of_row


def _counted_rows(genes: FileGenes, gene_of_row: Array, canonical: Codes | None) -> Array:
    """A mask of the rows: of a gene that has a canonical transcript, only that one's."""
    is_gene = np.array([bool(name) and not name.endswith(_SECOND_COPY) for name in genes.ids])
    counts = is_gene[gene_of_row]
    if canonical is None:
        return np.asarray(counts)
    marks = np.array([clean(cell).lower() not in _NOT_CANONICAL for cell in canonical])
    is_canonical = marks[canonical.numbers()]
    has_canonical = np.bincount(gene_of_row, is_canonical) > 0
    return np.asarray(counts & (is_canonical | ~has_canonical[gene_of_row]))


def _means(source: Source, cells: Array, values: Array, shape: tuple[int, int]) -> Array:
    """Genes × columns, given for each value its cell of that table."""
    size = shape[0] * shape[1]
    limits.require_memory(60 * size, f"{source.name}: reading it", "use fewer columns")
    is_known = ~np.isnan(values)
    counts = np.bincount(cells[is_known], minlength=size).reshape(shape)
    sums = np.bincount(cells[is_known], values[is_known], size).reshape(shape)
    if repeated := np.count_nonzero(counts.max(axis=1) > 1):
        tell = source.warn if repeated > FEW_REPEATED * shape[0] else source.note
        tell(f"genes with several rows, which get their mean: {repeated:,}")
    return np.asarray(sums / np.where(counts > 0, counts, np.nan))


def _without_flat_columns(source: Source, read: Features, layout: FeatureLayout) -> Features:
    varies = np.fmax.reduce(read.values) > np.fmin.reduce(read.values)
    if not varies.any():
        raise source.error("has no column in which genes differ")
    if flat := [read.columns[column] for column in np.flatnonzero(~varies)]:
        source.warn(f"columns in which no genes differ are left out: {examples(flat)}")
    columns = tuple(read.columns[column] for column in np.flatnonzero(varies))
    values = read.values[:, varies]
    missing = np.isnan(values).mean()
    source.read_as(
        f"{layout.description}; genes in column {layout.gene + 1}; "
        f"{len(columns):,} features ({examples(columns, 5)}); {missing:.0%} missing",
        roles=read.columns,
    )
    return Features(read.genes, columns, values)
