"""Lists in a cell, and the genes that a cell names."""

import re
from collections.abc import Sequence

from cmnmf_cli.core.data.genes import FileGenes
from cmnmf_cli.core.data.genes.names import is_id
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.tables.reading import Reading
from cmnmf_cli.formats.text.cells import clean_gene, damage

# ANNOVAR spells its semicolons out, and Affymetrix has three slashes.
_MARKS = r"[;|\n]|///|\\x3b"
_BETWEEN_NAMES = re.compile(rf"{_MARKS}|[,&]")
_BETWEEN_PHRASES = re.compile(_MARKS)
_PRINTED_LIST = re.compile(r"\[(.*)\]", re.DOTALL)
# A name may hold a space, or one slash; a run of symbols or ids between them is a list.
_RUN = re.compile(r"[A-Z\d][A-Z\d.:-]*( +[A-Z\d][A-Z\d.:-]*)+|[\w.:-]+(/[\w.:-]+){2,}|\d+/\d+")
_MARKERS = re.compile(r"MGI:\d+([,|] ?MGI:\d+)+", re.IGNORECASE)
_WITH_BRACKETS = re.compile(r"([^\s()]+) \(([^\s()]+)\)")
_PLACEHOLDERS = frozenset(["", "0", "-1", ".", "--", "none", "unknown", "n/a", "<na>", "\\n"])
# R and pandas write these for a missing value, and yet genes have been called so.
_MISSING_VALUES = frozenset(["NA", "NaN", "nan", "NULL", "null", "None"])


def items_in(cell: str, of_phrases: bool = False) -> list[str]:
    """The items of a cell, which may be a list. Phrases may hold commas and ampersands."""
    printed = _PRINTED_LIST.fullmatch(cell.strip())
    if printed and not of_phrases:  # as Python and JSON write one
        cell = re.sub("['\"]", "", printed[1])
    parts = (_BETWEEN_PHRASES if of_phrases else _BETWEEN_NAMES).split(cell)
    return [part for part in map(str.strip, parts) if part]


def names_in(cell: str) -> list[str]:
    """The names in a cell of genes. What a spreadsheet made of one, such as 52,028, stays one."""
    text = clean_gene(cell)
    if text.isalnum() or damage(text):
        return [text]
    items = re.split("[ /]+", text) if _RUN.fullmatch(text) else items_in(text)
    return [name for name in map(clean_gene, items) if name]


def is_placeholder(name: str) -> bool:
    """Whether the name stands where there is no gene."""
    return name.lower() in _PLACEHOLDERS and name not in _MISSING_VALUES


def is_missing_value(name: str) -> bool:
    """As `is_placeholder`, for tables that are expected to have gaps."""
    return is_placeholder(name) or name in _MISSING_VALUES


def id_and_symbol(name: str) -> tuple[str, str]:
    """The two parts of `BBS2 (583)` or `583 (BBS2)`; else the name, and no symbol."""
    parts = _WITH_BRACKETS.fullmatch(name) if name.endswith(")") else None
    if parts is None or not (is_id(parts[1]) or is_id(parts[2])):
        return name, ""
    return (parts[2], parts[1]) if is_id(parts[2]) else (parts[1], parts[2])


def counts_from_zero(names: Sequence[str]) -> bool:
    """Whether genes are simply numbered, so that 0 is one of them."""
    return len(names) > 2 and set(names) == set(map(str, range(len(set(names)))))


def file_genes(names: Sequence[str], symbols: Sequence[str] | None = None) -> FileGenes:
    """A file's genes, with no name for a placeholder, and each `BBS2 (583)` taken apart."""
    is_numbered = "0" in names and counts_from_zero(names)
    pairs = [
        ("", "") if is_placeholder(name) and not is_numbered else id_and_symbol(name)
        for name in names
    ]
    given = symbols or [""] * len(names)
    all_symbols = [symbol or own for symbol, (_, own) in zip(given, pairs, strict=True)]
    return FileGenes([gene for gene, _ in pairs], all_symbols if any(all_symbols) else None)


def genes_in(reading: Reading, hints: Hints, cell: str) -> list[str] | None:
    """The genes of a row; None where it names several, and so says nothing of one."""
    layout = reading.layout
    text = clean_gene(cell)
    if not text:
        return []
    if layout.separator and not damage(text):
        names = [name for name in map(clean_gene, re.split(layout.separator, text)) if name]
    else:
        names = names_in(text)
    if len(names) < 2:
        return names
    if hints.gene_lists:
        return names if hints.gene_lists == "split" else None
    if layout.separator or _MARKERS.fullmatch(text):
        return names if layout.holds == "sets" else None
    if layout.declared:
        return [text]
    doubt = f"wanted one gene in a row, found {examples([text])}"
    option = "pass --gene-lists split if the row holds for each, or --gene-lists drop if for none"
    raise reading.ask(doubt, option)
