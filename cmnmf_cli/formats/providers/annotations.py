"""Gene–term tables: each row's gene, term and frequency, and the rows that were left out."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import filterfalse

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Labels
from cmnmf_cli.core.data.genes import gene_key, id_key, sort_key
from cmnmf_cli.core.data.ontology import OBSOLETE, UNKNOWN, Ontology, term_key
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.annotation_columns import split_terms
from cmnmf_cli.formats.providers.diseases import DiseaseFile, disease_ids, may_be_among, pairs_in
from cmnmf_cli.formats.tables.lists import counts_from_zero, genes_in, id_and_symbol, is_placeholder
from cmnmf_cli.formats.tables.reading import Batch, Reading, drop, select
from cmnmf_cli.formats.tables.row_rules import is_zero_frequency
from cmnmf_cli.formats.tables.rows import read_rows
from cmnmf_cli.formats.tables.species_rows import Votes
from cmnmf_cli.formats.text.cells import clean, clean_gene, warn_of_damage
from cmnmf_cli.formats.text.codes import Coded, Codes, expand

WANTED = "a table of genes and terms"
# The middles of the ranges that HPO gives for its frequency terms.
_CODED = {"HP:0040280": 1, "HP:0040281": 0.9, "HP:0040282": 0.55, "HP:0040283": 0.17}
_CODED["HP:0040284"] = 0.025
# So many genes that almost all have one row are likelier the numbers of the rows.
MANY_GENES, NEARLY_ALL = 50, 0.95


@dataclass(frozen=True)
class Annotations:
    """A gene, a term and a frequency (NaN if none is given) for each annotation that was kept.

    `disease_cell` is each annotation's position in `disease_cells`, which has the disease ids of
    each distinct cell: mostly one, and none where the table has no such column. `symbol` is its
    position in `symbols`, since one id may come with several.
    """

    genes: Labels
    gene: Array
    term: Array
    frequency: Array
    rows: int
    dropped: dict[str, int]
    remapped: int
    unknown: list[str]
    disease_cell: Array
    disease_cells: list[list[str]]
    symbol: Array
    symbols: list[str]


def genes_by_symbol(annotations: Annotations) -> tuple[list[str], list[str], Array]:
    """The distinct pairs of an id and a symbol, and each annotation's place among them.

    In a GAF the id is a protein's, and several genes may encode one protein.
    """
    symbol_count = len(annotations.symbols)
    pairs = annotations.gene.astype(np.int64) * symbol_count + annotations.symbol
    distinct, place = np.unique(pairs, return_inverse=True)
    ids, symbols = [], []
    for pair in distinct.tolist():
        gene, symbol = divmod(pair, symbol_count)
        ids.append(annotations.genes.ids[gene])
        symbols.append(annotations.symbols[symbol] or annotations.genes.names[gene])
    return ids, symbols, place


def read_annotations(
    reading: Reading,
    ontology: Ontology,
    hints: Hints,
    votes: Votes | None = None,
    evidence: Callable[[str], bool] | None = None,
    diseases: DiseaseFile | None = None,
) -> Annotations:
    """Without `votes` from genes of ours, the species is the one with most known terms."""

    def known_terms(batch: Batch) -> float:
        counts = batch["term"].counts()
        return sum(n for cell, n in counts.items() if ontology.find(clean(cell)) >= 0)

    def unwanted(code: str) -> str:
        return "evidence" if evidence and not evidence(code) else ""

    def collect(batches: Iterable[Batch], dropped: Counter[str]) -> Annotations:
        if evidence:
            batches = (drop(batch, "evidence", unwanted, dropped) for batch in batches)
        return _collect(reading, ontology, hints, batches, dropped)

    roles = ["gene", "term", "symbol", "disease"]
    if evidence:
        roles.append("evidence")
    correct = None
    if diseases and diseases.denied and "disease" in reading.columns:
        correct = partial(_as_the_diseases_say, diseases.denied)
    read, dropped = read_rows(reading, roles, hints, votes or known_terms, collect, correct=correct)
    return replace(read, dropped=dropped)


def _as_the_diseases_say(
    denied: Mapping[tuple[str, str], list[str]], batch: Batch, dropped: Counter[str]
) -> Batch:
    """The rows with what HPO's files of genes lose of its file of diseases.

    They write a term that a disease rules out as one of no known frequency. And of several lines
    on one term they keep a single frequency, which may be the only 0/n among them.
    """
    size = len(batch["term"])
    frequency_cells = batch.get("frequency") or Coded.blank(size)
    is_ruled_out = np.zeros(size, bool)
    reported = {}
    for row, pair in pairs_in(batch, may_be_among(batch, denied)):
        if pair not in denied:
            continue
        if not denied[pair]:
            is_ruled_out[row] = np.isnan(_frequency(frequency_cells[row]))
        elif is_zero_frequency(frequency_cells[row]):
            reported[row] = max(denied[pair], key=lambda cell: np.nan_to_num(_frequency(cell)))
    is_ruled_out &= ~frequency_cells.where(is_zero_frequency)  # which are counted as absent
    dropped["ruled_out"] += int(np.count_nonzero(is_ruled_out))
    if reported:
        batch = batch | {"frequency": frequency_cells.with_cells(reported)}
    return select(batch, ~is_ruled_out) if is_ruled_out.any() else batch


def _collect(
    reading: Reading,
    ontology: Ontology,
    hints: Hints,
    batches: Iterable[Batch],
    dropped: Counter[str],
) -> Annotations:
    """Cells repeat, so each distinct one is interpreted once."""
    roles = "gene", "term", "symbol", "frequency", "frequency2", "disease"
    codes = {role: Codes() for role in roles}
    for batch in batches:
        for role in roles:
            codes[role].add(batch.get(role) or Coded.blank(len(batch["gene"])))
    cell_of_row = {role: codes[role].numbers() for role in roles}
    gene_cell, term_cell = cell_of_row["gene"], cell_of_row["term"]
    row_count = len(gene_cell) + dropped.total()

    names_in_cell = [genes_in(reading, hints, cell) for cell in codes["gene"]]
    if not counts_from_zero([name for names in names_in_cell for name in names or ()]):
        names_in_cell = [
            names and list(filterfalse(is_placeholder, names)) for names in names_in_cell
        ]
    ids_in_cell = [split_terms(clean(cell)) for cell in codes["term"]]
    usable = np.ones(len(gene_cell), dtype=bool)
    for reason, is_bad in (
        ("multi_gene", np.array([names is None for names in names_in_cell], bool)[gene_cell]),
        ("no_gene", np.array([not names for names in names_in_cell], bool)[gene_cell]),
        ("no_term", np.array([not ids for ids in ids_in_cell], bool)[term_cell]),
    ):
        dropped[reason] += int(np.count_nonzero(is_bad & usable))
        usable &= ~is_bad
    genes = _Genes(hints.keep_case or "identity" in reading.columns)
    genes_in_cell = [[genes.number(name) for name in names or ()] for names in names_in_cell]
    symbols = list(map(clean_gene, codes["symbol"]))
    genes.learn_symbols(genes_in_cell, gene_cell, symbols, cell_of_row["symbol"])

    # A row gives an annotation for each of its genes and each of its mentions.
    mentions, mentions_in_cell = _mentions(ids_in_cell, ontology)
    row, gene = expand(genes_in_cell, gene_cell, np.flatnonzero(usable))
    gene_place, mention = expand(mentions_in_cell, term_cell[row], np.arange(len(row)))
    row, gene = row[gene_place], gene[gene_place]
    mention_counts = np.bincount(mention, minlength=len(mentions))
    unknown = _count_unknown(ontology, mentions, mention_counts, dropped)
    is_retired = np.array([ontology.is_retired(text) for text, _ in mentions], bool)
    _check_outcome(reading, hints, np.bincount(gene))
    labels, new_number = genes.labels(reading)

    term = np.array([term for _, term in mentions], np.int64)[mention]
    is_known = term >= 0
    row, gene, term = row[is_known], gene[is_known], term[is_known]
    frequencies = [
        np.array([_frequency(cell) for cell in codes[role]], np.float32)[cell_of_row[role][row]]
        for role in ("frequency", "frequency2")
    ]
    has_one_gene = np.array([len(listed) == 1 for listed in genes_in_cell], bool)[gene_cell[row]]
    no_symbol = len(symbols)
    return Annotations(
        genes=labels,
        gene=new_number[gene],
        term=term,
        frequency=np.fmax(frequencies[0], frequencies[1]),
        rows=row_count,
        dropped={},
        remapped=int(mention_counts[is_retired].sum()),
        unknown=unknown,
        disease_cell=cell_of_row["disease"][row],
        disease_cells=[disease_ids(cell) for cell in codes["disease"]],
        symbol=np.where(has_one_gene, cell_of_row["symbol"][row], no_symbol),
        symbols=[*symbols, ""],
    )


def _mentions(
    ids_in_cell: Sequence[Sequence[str]], ontology: Ontology
) -> tuple[list[tuple[str, int]], list[range]]:
    """Each id as the file has it, with each term that it stands for; and which are each cell's."""
    mentions: list[tuple[str, int]] = []
    mentions_in_cell = []
    for ids in ids_in_cell:
        first = len(mentions)
        mentions += [(text, term) for text in ids for term in ontology.find_all(text)]
        mentions_in_cell.append(range(first, len(mentions)))
    return mentions, mentions_in_cell


def _count_unknown(
    ontology: Ontology, mentions: Sequence[tuple[str, int]], counts: Array, dropped: Counter[str]
) -> list[str]:
    """Count the terms that are not the ontology's by reason, and return the unknown ids."""
    prefixes = {term_key(term).partition(":")[0] for term in ontology.terms.ids}
    for (text, term), count in zip(mentions, counts.tolist(), strict=True):
        if term == OBSOLETE:
            dropped["obsolete_term"] += count
        elif term == UNKNOWN:
            prefix, colon, _ = term_key(text).partition(":")
            is_foreign = colon and prefix not in prefixes
            dropped["other_ontology" if is_foreign else "unknown_term"] += count
    return list(dict.fromkeys(text for text, term in mentions if term == UNKNOWN))


def _frequency(cell: str) -> float:
    """The share of patients. n/m becomes (n + 1) / (m + 2), so that 1/1 is no hallmark."""
    text = clean(cell).replace(",", ".")
    if counted := re.fullmatch(r"(\d+)\s*/\s*(\d+)", text):
        return min((int(counted[1]) + 1) / (int(counted[2]) + 2), 1)
    if share := re.fullmatch(r"(\d+(?:\.\d*)?)\s*%", text):
        return min(float(share[1]) / 100, 1)
    return _CODED.get(term_key(text), np.nan)


def _check_outcome(reading: Reading, hints: Hints, rows_of_gene: Array) -> None:
    single = np.count_nonzero(rows_of_gene == 1)
    if len(rows_of_gene) < MANY_GENES or single < NEARLY_ALL * len(rows_of_gene):
        return
    column = reading.title(reading.columns["gene"])
    doubt = f"{single:,} of the {len(rows_of_gene):,} genes in column {column} have a single term"
    if (
        hints.gene_column
        or hints.given("gene")
        or reading.layout.declared
        or reading.header
        or reading.first.filled < 3
    ):
        reading.table.source.warn(f"{doubt}; if those are no genes, pass --gene-column")
    else:
        option = "name the genes' column with --gene-column"
        raise reading.ask(f"{doubt}, as row numbers would", option)


class _Genes:
    """The genes met so far. Unless `keep_case`, spellings that differ in case are one gene."""

    def __init__(self, keep_case: bool) -> None:
        self.key = id_key if keep_case else gene_key
        self.numbers: dict[str, int] = {}
        self.spellings: list[set[str]] = []
        self.symbols: list[set[str]] = []

    def number(self, name: str) -> int:
        name, symbol = id_and_symbol(name)
        if name.lower().startswith(("mgi:", "hgnc:")):
            prefix, _, rest = name.partition(":")
            name = f"{prefix.upper()}:{rest}"
        number = self.numbers.setdefault(self.key(name), len(self.numbers))
        if number == len(self.spellings):
            self.spellings.append(set())
            self.symbols.append(set())
        self.spellings[number].add(name)
        if symbol:
            self.symbols[number].add(symbol)
        return number

    def learn_symbols(
        self, genes_in_cell: list[list[int]], gene_cell: Array, symbols: list[str], symbol: Array
    ) -> None:
        """`gene_cell` and `symbol` have each row's place in `genes_in_cell` and in `symbols`."""
        pairs = np.unique(gene_cell.astype(np.int64) * len(symbols) + symbol)
        for pair in pairs.tolist():
            cell, place = divmod(pair, len(symbols))
            if len(genes_in_cell[cell]) == 1 and symbols[place]:
                self.symbols[genes_in_cell[cell][0]].add(symbols[place])

    def labels(self, reading: Reading) -> tuple[Labels, Array]:
        """Labels sorted by id, so that the order of the rows does not matter, and new numbers."""
        source = reading.table.source
        if merged := ["/".join(sorted(names)) for names in self.spellings if len(names) > 1]:
            source.warn(
                f"these spellings are each read as one gene: {examples(merged)}; "
                "if case tells genes apart, as in the fly, pass --keep-case"
            )
        ids = [min(names) for names in self.spellings]
        names = [min(symbols, default="") for symbols in self.symbols]
        warn_of_damage(source, [*ids, *names])
        keys = list(self.numbers)
        order = sorted(range(len(ids)), key=lambda i: sort_key(keys[i]))
        return Labels(tuple(ids), tuple(names)).take(order), np.argsort(order)
