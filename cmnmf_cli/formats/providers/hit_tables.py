"""A user's own result: a list of genes, a GMT of lists, or a table of genes with scores."""

import math
import re
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from cmnmf_cli.core.data.arrays import Array
from cmnmf_cli.core.data.genes import FileGenes, GeneIndex
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.profiles.profile import name_after
from cmnmf_cli.formats.providers import feature_columns, gene_lists
from cmnmf_cli.formats.providers.recognition import recognise
from cmnmf_cli.formats.providers.sets import is_gmt, read_gmt
from cmnmf_cli.formats.tables import gene_columns, headers
from cmnmf_cli.formats.tables.lists import file_genes
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.text.cells import clean, clean_gene
from cmnmf_cli.formats.text.codes import Codes
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table

Direction = Literal["low", "high", "both"]
# Where a gene lies, and what MAGMA counts in it: the role of each, and its header keys.
PLACE_ROLES = {
    "chromosome": ("chr", "chrom", "chromosome", "chromosomename", "seqnames"),
    "start": ("start", "genestart", "startposition", "genestartbp", "txstart"),
    "stop": ("stop", "end", "geneend", "endposition", "geneendbp", "txend"),
    "snps": ("nsnps",),
    "parameters": ("nparam",),
}
_P_VALUE = re.compile(r"p|pvals?|pvalues?")
_ADJUSTED = re.compile(r"adj\w*|fdr|bonf\w*|corr\w*|log\d*")
# With fewer rows than this share of our genes, a table may hold only the hits.
WHOLE_SCREEN = 0.25


@dataclass(frozen=True)
class HitFile:
    """The genes of one file, and its queries by name.

    A list is a mask of the genes. In `scores`, higher is stronger and NaN is untested. `places` has
    the columns of PLACE_ROLES that the file has.
    """

    genes: FileGenes
    lists: dict[str, Array] = field(default_factory=dict)
    scores: dict[str, Array] = field(default_factory=dict)
    places: dict[str, Array] = field(default_factory=dict)


def as_list(name: str, genes: list[str]) -> HitFile:
    return HitFile(file_genes(genes), lists={name: np.ones(len(genes), dtype=bool)})


def read_hits(
    source: Source, index: GeneIndex, hints: Hints, direction: Direction | None
) -> HitFile:
    table = Table(source, "a list of genes, a GMT, or a table of genes and scores")
    if is_gmt(table):
        sets = read_gmt(table)
        genes, gene, of_set = sets.memberships()
        every_gene = np.arange(len(genes.ids))
        masks = {
            name: np.isin(every_gene, gene[of_set == i]) for i, name in enumerate(sets.members)
        }
        return HitFile(genes, lists=masks)
    if known := recognise(table):
        raise known.refusal()
    if len(table.body) > 1:
        columns = gene_lists.list_columns(table, index, hints.given("gene", "symbol", "score"))
        gene_lists.take_genes(columns, index)
        for role, keys in PLACE_ROLES.items():
            columns.take(role, keys)
        if chosen := _score_columns(columns, index):
            return _read_scores(columns, chosen, direction)
    return as_list(name_after(source), gene_lists.read_gene_list(source, index, hints))


def _is_p_value(columns: Columns, column: int) -> bool:
    words = headers.words_in(columns.name(column))
    return any(map(_P_VALUE.fullmatch, words)) and not any(map(_ADJUSTED.fullmatch, words))


def _score_columns(columns: Columns, index: GeneIndex) -> list[int]:
    """Those that the user names; else the P-values; else the numbers. None for a plain list."""
    if (given := columns.given("score")) is not None:
        return given
    # Whole numbers are counts, ranks or ids.
    numbers = [
        column
        for column in columns.free
        if gene_columns.holds_numbers(columns, column)
        and not all(clean_gene(cell).isdecimal() for cell in columns.cells(column))
    ]
    p_values = [column for column in numbers if _is_p_value(columns, column)]
    if not numbers:
        return []
    if columns.table.source.line_count() < WHOLE_SCREEN * len(index.genes):
        doubt = "has scores, but too few genes to be a whole screen"
        advice = "pass --columns score=none if it lists the hits, and else --columns score=COLUMN"
        raise columns.ask(doubt, advice)
    if p_values or len(numbers) == 1:
        return p_values or numbers
    if "snps" in columns.roles:  # MAGMA's results for several traits, of which some may start late
        width = len(columns.header.cells) if columns.header else 0
        return [
            i
            for i in range(max(columns.roles.values()) + 1, width)
            if i in numbers or i not in columns.free
        ]
    raise columns.ask_for("score", ", or several with commas between them")


def _read_scores(columns: Columns, chosen: list[int], direction: Direction | None) -> HitFile:
    raw = {f"score{number}": column for number, column in enumerate(chosen, 1)}
    columns.roles |= raw
    reading, source = columns.reading(), columns.table.source
    reading.announce("gene", "symbol", "chromosome", "start")
    roles = [role for role in ("gene", "symbol", *PLACE_ROLES) if role in reading.columns]
    cells = {role: Codes() for role in (*roles, *raw)}
    for batch in reading.batches(*roles, needed=1, raw=raw):
        for role, codes in cells.items():
            codes.add(batch[role])

    def texts(role: str) -> list[str]:
        return list(cells[role].coded().map(clean_gene))

    def numbers(role: str, column: int) -> Array:
        values = [_number_in(cell) for cell in cells[role]]
        if None in values:
            word = list(cells[role])[values.index(None)]
            raise source.error(f"{word!r} in column {reading.title(column)} is no number")
        return np.array(values, dtype=float)[cells[role].numbers()]

    places = {
        role: numbers(role, reading.columns[role])
        for role in list(PLACE_ROLES)[1:]
        if role in cells
    }
    if "chromosome" in cells:
        places["chromosome"] = np.char.replace(np.char.lower(texts("chromosome")), "chr", "")
    scores = {}
    for role, column in raw.items():
        name = clean(reading.name(column)) or f"column {column + 1}"
        if len(chosen) == 1 and (_P_VALUE.fullmatch(reading.key(column)) or not reading.header):
            name = name_after(source).removesuffix(".genes.out")
        scores[name] = _as_strength(columns, column, numbers(role, column), direction)
    source.note(f"scores: {examples([reading.title(column) for column in chosen], 6)}")
    genes = file_genes(texts("gene"), texts("symbol") if "symbol" in cells else None)
    return HitFile(genes, scores=scores, places=places)


def _number_in(cell: str) -> float | None:
    try:
        number = float(cell)
    except ValueError:
        return feature_columns.number_in(cell)
    return number if "_" not in cell else math.nan


def _as_strength(
    columns: Columns, column: int, values: Array, direction: Direction | None
) -> Array:
    """Higher is stronger. Only a P-value tells by itself which end has the hits."""
    are_chances = not np.any((values < 0) | (values > 1))
    is_of_magma = "snps" in columns.roles
    if direction is None and are_chances and (_is_p_value(columns, column) or is_of_magma):
        direction = "low"
    if direction is None:
        raise columns.ask(
            f"cannot tell which end of column {columns.title(column)} has the hits",
            "pass --direction low (as for P-values), high, or both (far from zero)",
        )
    return {"low": -values, "high": values, "both": np.abs(values)}[direction]
