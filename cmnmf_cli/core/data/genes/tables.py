"""What a gene table says of each gene, and which tables are of our species."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse
from typing import NamedTuple

from cmnmf_cli.core.data.arrays import Labels
from cmnmf_cli.core.data.genes.names import NOT_AN_ID, id_key, is_id, kind_of, usual_kind
from cmnmf_cli.core.data.genes.species import differ, taxon_of_ids

UNMATCHED = -1
_ARTEFACT = re.compile(r"read-?through|pseudogene", re.IGNORECASE)


class GeneDetails(NamedTuple):
    """What a gene table says of a gene.

    In the provider's words: NCBI's types include `pseudo`, and HGNC's `readthrough`.
    """

    type: str = ""
    description: str = ""
    band: str = ""

    @property
    def is_gene(self) -> bool:
        """Whether it codes for a protein or an RNA. A QTL or an unmapped mutation does not."""
        return "protein" in self.type or "RNA" in self.type

    @property
    def is_ordinary(self) -> bool:
        """Whether it codes for a protein, and is no read-through of two genes and no pseudogene."""
        return "protein" in self.type and not _ARTEFACT.search(self.description)


class GeneRecord(NamedTuple):
    """The names of one gene in a gene table. The first of `symbols` is the one to show."""

    ids: tuple[str, ...]
    symbols: tuple[str, ...] = ()
    synonyms: tuple[str, ...] = ()
    details: GeneDetails = GeneDetails()


@dataclass(frozen=True, eq=False)
class GeneTable:
    """The records of one species. A `complete` table is a provider's list of all its genes.

    Each way of finding a row is worked out when it is first needed, and serves every index.
    """

    records: Sequence[GeneRecord]
    taxon: str = ""
    complete: bool = False

    @cached_property
    def id_rows(self) -> list[tuple[str, int]]:
        """Each id, as `id_key` spells it, with its row."""
        records = enumerate(self.records)
        return [(id_key(name), row) for row, record in records for name in record.ids]

    @cached_property
    def symbol_rows(self) -> list[tuple[str, int]]:
        return [(name, row) for row, record in enumerate(self.records) for name in record.symbols]

    @cached_property
    def synonym_rows(self) -> list[tuple[str, int]]:
        """Without the synonyms that are some gene's own symbol in any letter case."""
        return [
            (name, row)
            for row, record in enumerate(self.records)
            for name in record.synonyms
            if name.upper() not in self.upper_symbols
        ]

    @cached_property
    def row_of_id(self) -> dict[str, int]:
        """Of the rows that share an id, the last."""
        return dict(self.id_rows)

    @cached_property
    def row_of_symbol(self) -> dict[str, int]:
        return unique(self.symbol_rows)

    @cached_property
    def upper_symbols(self) -> set[str]:
        return set(map(str.upper, self.row_of_symbol))

    @cached_property
    def row_in_any_case(self) -> "AnyCase":
        return AnyCase([self.row_of_symbol, self.row_of_id])

    @cached_property
    def row_of_synonym(self) -> dict[str, int]:
        return unique(self.synonym_rows)

    def names(self, kind: str) -> tuple[list[str], list[str]]:
        """Each record's id of this kind, or else its first name; and its symbol, if it has one."""
        ids = [_name_of_kind(record, kind) for record in self.records]
        symbols = [record.symbols[0] if record.symbols else "" for record in self.records]
        return ids, symbols

    def count_ids(self, ids: Iterable[str]) -> int:
        """How many of these ids the table has. A symbol in the place of an id does not count."""
        return sum(1 for name in ids if id_key(name) in self.row_of_id and is_id(name))


def _name_of_kind(record: GeneRecord, kind: str) -> str:
    for name in record.ids:
        if kind_of(name) == kind:
            return name
    return record.ids[0] if record.ids else record.symbols[0]


def unique(pairs: Iterable[tuple[str, int]]) -> dict[str, int]:
    """Key → value, or UNMATCHED for a key that comes with several values."""
    listed = list(pairs)
    value_of = dict(listed)
    if len(value_of) < len(listed):
        contested = [key for key, value in listed if value_of[key] != value]
        value_of.update(dict.fromkeys(contested, UNMATCHED))
    return value_of


class AnyCase:
    """Finds a name in any letter case, in the first of some dictionaries that has it.

    Nearly all keys are in upper case already, so only the others are copied.
    """

    def __init__(self, dictionaries: Iterable[dict[str, int]]) -> None:
        self._dictionaries: list[dict[str, int]] = []
        for value_of in dictionaries:
            others = filterfalse(str.isdigit, filterfalse(str.isupper, value_of))
            pairs = [(key.upper(), value_of[key]) for key in others]
            pairs += [(key, value_of[key]) for key, _ in pairs if key in value_of]
            self._dictionaries += [unique(pairs), value_of]

    def get(self, name: str) -> int | None:
        """UNMATCHED if the name has spellings with different values."""
        key = name.upper()
        for value_of in self._dictionaries:
            if key in value_of:
                return value_of[key]
        return None


def tell_taxon(ids: Sequence[str], declared: str, tables: Iterable[GeneTable]) -> str:
    """The species of some genes: by their kind of id, else as their file has `declared` it, else
    that of a table that has most of their ids. Symbols tell nothing, as species share them.
    """
    if taxon := taxon_of_ids(ids) or declared:
        return taxon
    if usual_kind(ids) != NOT_AN_ID:
        for table in tables:
            if table.taxon and 2 * table.count_ids(ids) > len(ids):
                return table.taxon
    return ""


class _Overlap(NamedTuple):
    """How many of our genes a table has, each under the best way in which it has them."""

    by_id: int
    by_symbol: int
    by_case: int


def tables_of_species(
    genes: Labels, taxon: str, tables: Sequence[GeneTable], stated: str = ""
) -> list[GeneTable]:
    """The tables that may lend their names to `genes`, whose species is `taxon` if that is known.

    `stated` is the species that the user has named, which settles what the files leave open.
    """
    kept = [table for table in tables if _is_of_species(genes, taxon, table, stated)]
    if len({table.taxon for table in kept if table.taxon}) < 2:
        return kept
    of_known_species = [table for table in kept if table.taxon]
    best = max(of_known_species, key=lambda table: _overlap(genes, table))
    return [table for table in kept if not differ(table.taxon, best.taxon)]


def _is_of_species(genes: Labels, taxon: str, table: GeneTable, stated: str) -> bool:
    if taxon and table.taxon:
        # A strain has a taxon of its own, and the ids of its species.
        return taxon == table.taxon or 2 * table.count_ids(genes.ids) > len(genes)
    overlap = _overlap(genes, table)
    by_name = overlap.by_symbol + overlap.by_case
    if overlap.by_id and overlap.by_id >= by_name:
        return True
    kind = usual_kind(genes.ids)
    has_our_kind = kind != NOT_AN_ID and usual_kind(table.names(kind)[0]) == kind
    if has_our_kind and not overlap.by_id and (table.complete or by_name):
        return False  # it would have had our ids
    if stated:
        return not differ(stated, table.taxon)
    return overlap.by_case <= overlap.by_id + overlap.by_symbol


def _overlap(genes: Labels, table: GeneTable) -> _Overlap:
    by_id = by_symbol = by_case = 0
    for gene, symbol in zip(genes.ids, genes.names, strict=True):
        name = symbol or gene
        if id_key(gene) in table.row_of_id:
            by_id += 1
        elif name in table.row_of_symbol:
            by_symbol += 1
        elif name.upper() in table.upper_symbols:
            by_case += 1
    return _Overlap(by_id, by_symbol, by_case)
