"""Which columns of a table of numbers name the gene, and which are features.

A *wide* table has a column for each feature. A *long* one has a row for each gene and feature.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.recognition import recognise
from cmnmf_cli.formats.providers.reference_columns import has_edge_header
from cmnmf_cli.formats.tables import gene_columns, headers, transposing
from cmnmf_cli.formats.tables.layout import Layout
from cmnmf_cli.formats.tables.reading import Reading
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.text import cells
from cmnmf_cli.formats.text.cells import SPREADSHEET_ERROR, header_key
from cmnmf_cli.formats.text.table import Row, Table

OPTION = "--feature-columns"
_MISSING = {"", "-", ".", "na", "n/a", "nan", "null", "none", "inf", "-inf", "infinity"}
_GENES = (*headers.GENES, "name", "id", "")
_SYMBOLS = (*headers.SYMBOLS, "gene", "description", "name")
# Where a gene lies, how long it is, and what it is called say nothing of what it does.
_NO_FEATURE = re.compile(
    r"chr(om(osome)?)?(name)?|strand|pos(ition)?|version|tax(on)?(id)?|year|pmid|index|unnamed\d+"
    r"|(gene|cds|tx|transcript|chrom)?(start|end|stop)(pos(ition)?|bp)?"
    r"|(gene|cds|transcript)?length|width|bp|n(um)?(coding)?exons|(om|m)im(id|number)?"
)
# The scores of ExAC, and of gnomAD 2 and 4. Their counts and rates only follow a gene's length.
_CONSTRAINT = {
    *("pli", "prec", "pnull", "misz", "lofz", "oemis", "oelof", "oelofupper"),
    *("lofpli", "lofprec", "lofpnull", "miszscore", "lofzscore", "misoe", "lofoe", "lofoeciupper"),
}
_CONDITIONS = ("tissue", "sample", "celltype", "cellline", "brainregion", "bloodcell", "cluster")
# The columns of text that are read to see whether one names the features.
MOST_CONDITIONS = 4
# The Human Protein Atlas gives several units, best first for comparing tissues.
_ATLAS_UNITS = ("ntpm", "ncpm", "nx", "ptpm", "tpm", "value")
_ATLAS_TITLE = re.compile(r"[\w -]*RNA - (.+?)(?: \[\w+\])?")


@dataclass(frozen=True)
class FeatureLayout:
    """Where a table of features holds what.

    `values` are the columns of numbers. A long table has one, and one of `conditions` names the
    feature. Only the whole table can tell which, as its first rows may all be of one feature.

    Where a gene has a row for each transcript, `canonical` marks the one that counts.
    """

    description: str
    table: Table
    header: Row | None
    first: Row
    gene: int
    symbol: int | None
    values: list[int]
    conditions: Sequence[int] = ()
    canonical: int | None = None

    @property
    def reading(self) -> Reading:
        return Reading(self.table, Layout(self.description, "numbers"), self.header, self.first, {})

    def title(self, column: int) -> str:
        text = self.header.cell(column) if self.header else ""
        return feature_name(text or str(column))


def feature_name(text: str) -> str:
    """A bare number is called a feature, and the Human Protein Atlas's titles are cut short."""
    if atlas := _ATLAS_TITLE.fullmatch(text):
        return atlas[1]
    return f"feature {text}" if text.isdecimal() else text


def number_in(cell: str) -> float | None:
    """NaN for a missing value, and None for text."""
    text = cell.strip()
    if text.lower() in _MISSING or SPREADSHEET_ERROR.fullmatch(text):
        return math.nan
    return None if "_" in text else cells.number_in(text)


def find_layout(table: Table, index: GeneIndex, hints: Hints) -> FeatureLayout:
    if known := recognise(table):
        raise known.refusal()
    if table.is_named(".gmt"):
        raise table.source.wrong_kind("gene sets (which go to --sets)", table.wanted)
    given = hints.given("gene", "symbol", feature="feature_columns")
    # The option serves every file, so a file takes those of its names that it has.
    given = {role: replace(named, must_fit=False) for role, named in given.items()}
    layout = _gct(table)
    if layout is None:
        table = _with_a_row_for_each_gene(table, index)
        if has_edge_header(table):
            raise table.source.wrong_kind("interactions (which go to --network)", table.wanted)
        layout = _plain(Columns.of(table, "numbers", _GENES[:-1], given), index)
    if chosen := Columns(layout.reading, given).given("feature"):
        layout = replace(layout, values=chosen, canonical=_canonical(layout.header))
    elif layout.header:
        layout = _narrowed(table, layout, layout.header)
    if not layout.values:
        advice = "gene sets go to --sets, and interactions to --network"
        raise layout.reading.ask("has no column of numbers", advice)
    return _with_possible_conditions(table, layout)


def _with_a_row_for_each_gene(table: Table, index: GeneIndex) -> Table:
    """Transposed, if our genes are in its header more than in its first column."""
    is_gene = partial(gene_columns.names_our_gene, index)
    matrix = transposing.matrix_columns(table, is_gene)
    top, *below = table.untitled()
    in_header = [is_gene(top.cells[column]) for column in matrix]
    # Samples may be numbered, and any number is some gene's id.
    in_rows = [is_gene(row.cells[0]) and not row.cells[0].isdecimal() for row in below]
    if sum(in_header) < 2 or np.mean(in_header) <= np.mean(in_rows):
        return table
    if 0 in matrix:  # its rows have no labels
        return transposing.transposed(table, matrix)
    return transposing.transposed(table, [0, *matrix], corner="gene")


def _gct(table: Table) -> FeatureLayout | None:
    """A version, a line of sizes, and a header. Version 1.3 has columns and rows of notes."""
    if not re.fullmatch(r"#1\.[23]", table.head[0].cell(0)) or len(table.body) < 3:
        return None
    sizes, header, *rows = table.body
    note_columns, note_rows = 1, 0
    if sizes.cell(2).isdecimal() and sizes.cell(3).isdecimal():
        note_columns, note_rows = int(sizes.cell(2)), int(sizes.cell(3))
    if len(rows) <= note_rows:
        raise table.source.error("has a header but no rows")
    symbol = header.column(*headers.SYMBOLS, "description")
    values = list(range(1 + note_columns, len(header.cells)))
    return FeatureLayout("GCT", table, header, rows[note_rows], 0, symbol, values)


def _plain(columns: Columns, index: GeneIndex) -> FeatureLayout:
    """The genes are under a usual name; else where ours are among words; else first."""
    free = columns.free
    if not columns.take("gene", headers.GENES):
        found = gene_columns.with_our_genes(columns, index)
        words = [column for column in found if not gene_columns.holds_numbers(columns, column)]
        unspecific = [column for column in free if columns.header and columns.key(column) in _GENES]
        is_first_ids = gene_columns.holds_ids(columns, free[0]) and not _holds_numbers(
            columns.rows, free[0]
        )
        columns.roles["gene"] = free[0] if is_first_ids else [*words, *unspecific, *found, *free][0]
    gene = columns.roles["gene"]
    if any(re.fullmatch(r"-?\d*[.,]\d*[1-9]\d*", cell) for cell in columns.cells(gene)):
        raise columns.ask_for("gene")
    if not columns.take("symbol", _SYMBOLS):
        gene_columns.take_symbols(columns)
    first = 1 if columns.table.has_row_numbers() else 0
    unused = [i for i in range(first, len(columns.first.cells)) if i not in columns.roles.values()]
    values = [column for column in unused if _holds_numbers(columns.rows, column)]
    symbol = columns.roles.get("symbol")
    table, header = columns.table, columns.header
    return FeatureLayout("a table of numbers", table, header, columns.first, gene, symbol, values)


def _holds_numbers(rows: Sequence[Row], column: int) -> bool:
    """Whether numbers outweigh text. A stray word is then an error, and not the column's loss."""
    numbers = [number_in(row.cell(column)) for row in rows]
    return 2 * numbers.count(None) <= len([n for n in numbers if n is None or not math.isnan(n)])


def _canonical(header: Row | None) -> int | None:
    return header.column("canonical", "maneselect") if header else None


def _narrowed(table: Table, layout: FeatureLayout, header: Row) -> FeatureLayout:
    """Only the columns that are features: a provider's own, or all but ids and coordinates."""
    key_of = {column: header_key(header.cell(column)) for column in layout.values}
    layout = replace(layout, canonical=_canonical(header))
    if header.column("transcript") is not None and {"pli", "lofpli"} & set(key_of.values()):
        scores = [column for column, key in key_of.items() if key in _CONSTRAINT]
        return replace(layout, description="ExAC's or gnomAD's constraint", values=scores)
    if tissues := [c for c in layout.values if _ATLAS_TITLE.fullmatch(header.cell(c))]:
        return replace(layout, description="the Human Protein Atlas, wide", values=tissues)
    unit = header.column(*_ATLAS_UNITS)
    if unit in layout.values and header.column(*_CONDITIONS) is not None:
        return replace(layout, values=[unit])

    features = [
        column
        for column, key in key_of.items()
        if not _NO_FEATURE.fullmatch(key) and key not in headers.GENE_IDS
    ]
    used = {layout.gene, layout.symbol, layout.canonical, *features}
    unused = [cell for column, cell in enumerate(header.cells) if cell and column not in used]
    if unused and len(features) > 1 and header.column(*_CONDITIONS) is None:
        table.source.warn(f"text, ids and coordinates are no features: {examples(unused, 8)}")
    sample = Columns(layout.reading, {})
    whole = [column for column in features if sample.mostly(column, str.isdecimal)]
    whole = [column for column in whole if len(set(sample.cells(column))) > 2]
    if 0 < len(whole) < len(features) / 2 or len(features) == 1 + len(whole) == 2:
        titles = examples([sample.title(column) for column in whole], 8)
        table.source.warn(
            f"column {titles} has whole numbers, as ids and coordinates do, and is taken for a "
            f"feature; {OPTION} chooses"
        )
    return replace(layout, values=features)


def _with_possible_conditions(table: Table, layout: FeatureLayout) -> FeatureLayout:
    """The columns of text, and any that is called a tissue or a cluster but holds their numbers."""
    rows = [row for row in table.body if row.line >= layout.first.line]
    taken = {layout.gene, layout.symbol, layout.canonical}
    others = [column for column in range(len(layout.first.cells)) if column not in taken]
    named = layout.header.column(*_CONDITIONS) if layout.header else None
    if named in others and layout.values != [named]:
        values = [column for column in layout.values if column != named]
        return replace(layout, values=values, conditions=[named])
    texts = [c for c in others if c not in layout.values and not _holds_numbers(rows, c)]
    return replace(layout, conditions=texts[:MOST_CONDITIONS])
