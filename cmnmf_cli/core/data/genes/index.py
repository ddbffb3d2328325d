"""Our genes under every name that they have.

An id beats an exact symbol, which beats another letter case, which beats a synonym. A name that
fits several genes in its best way finds none.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TypeAlias

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Labels
from cmnmf_cli.core.data.genes.names import id_key
from cmnmf_cli.core.data.genes.tables import UNMATCHED as UNMATCHED
from cmnmf_cli.core.data.genes.tables import AnyCase, GeneDetails, GeneTable, unique

ID, SYMBOL, CASE, SYNONYM = "id", "symbol", "letter case", "synonym"
WAYS = (ID, SYMBOL, CASE, SYNONYM)
# A gene's position and the way in which it was found. UNMATCHED with a way fits several genes.
Found: TypeAlias = tuple[int, str]
NOT_FOUND: Found = (UNMATCHED, "")
# A table's row → our gene.
Links: TypeAlias = dict[int, int]


class GeneIndex:
    """Our genes, to be found under any of their names.

    `tables` must be of the species of `genes`: see `tables_of_species`.
    """

    def __init__(
        self, genes: Labels, tables: Iterable[GeneTable] = (), synonyms: bool = True
    ) -> None:
        self.genes = genes
        self._use_synonyms = synonyms
        # Where a gene has no id, its symbol stands in the place of one.
        self._gene_of_id = unique((id_key(name), gene) for gene, name in enumerate(genes.ids))
        self._gene_of_id.update((name, gene) for gene, name in enumerate(genes.ids))
        self._gene_of_symbol = unique((name, gene) for gene, name in enumerate(genes.names) if name)
        # The dictionaries that a name in another letter case is looked for in, best first.
        self._spellings = [self._gene_of_id, self._gene_of_symbol]
        self._any_case: AnyCase | None = None
        self._symbols_of_others: set[str] = set()
        self._linked: list[tuple[GeneTable, Links]] = []

        # A table may only connect through another, as STRING proteins do through Ensembl genes.
        waiting = list(tables)
        while waiting:
            linked = [(table, self._link(table)) for table in waiting]
            table, links = max(linked, key=lambda pair: len(pair[1]))
            waiting.remove(table)
            self._learn(table, links)

    def look_up(self, name: str) -> Found:
        if name.isdigit() and name not in self._gene_of_id and name not in self._gene_of_symbol:
            return NOT_FOUND  # as are most of a gene table's; a number has no other spelling
        key = name if name in self._gene_of_id else id_key(name)
        if key in self._gene_of_id:
            gene = self._gene_of_id[key]
            stands_for_id = key == self.genes.names[gene]
            return gene, SYMBOL if stands_for_id else ID
        if name in self._gene_of_symbol:
            return self._gene_of_symbol[name], SYMBOL
        if name in self._symbols_of_others:
            return NOT_FOUND
        if not _cased_on_purpose(name):
            in_other_case = self._gene_in_any_case().get(key)
            if in_other_case is not None:
                return in_other_case, CASE
        if name in self._gene_of_synonym:
            return self._gene_of_synonym[name], SYNONYM
        return NOT_FOUND

    def is_ambiguous(self, name: str) -> bool:
        """Whether the name finds no gene because it fits several, of which one is ours."""
        gene, way = self.look_up(name)
        if gene != UNMATCHED or (name.isdigit() and not way):
            return False
        return bool(way) or name in self._shared_synonyms

    def find(self, names: Iterable[str]) -> Array:
        """The position of each name among the genes, or UNMATCHED."""
        return np.array([self.look_up(name)[0] for name in names], dtype=np.int64)

    def with_symbols(self) -> Labels:
        """The genes, with missing symbols filled in where a table gives one that no other has."""
        symbols = list(self.genes.names)
        for table, links in self._linked:
            for row, gene in sorted(links.items()):
                if not symbols[gene] and table.records[row].symbols:
                    symbols[gene] = table.records[row].symbols[0]
        counts = Counter(symbols)
        pairs = zip(self.genes.names, symbols, strict=True)
        return Labels(self.genes.ids, tuple(new if counts[new] == 1 else old for old, new in pairs))

    def details(self) -> list[GeneDetails]:
        """Each gene's type, description and band, from the first table that has any of them."""
        details = [GeneDetails()] * len(self.genes)
        for table, links in self._linked:
            for row, gene in sorted(links.items()):
                if not any(details[gene]):
                    details[gene] = table.records[row].details
        return details

    def unlisted(self) -> list[int]:
        """The genes that no table has."""
        listed = {gene for _, links in self._linked for gene in links.values()}
        return [gene for gene in range(len(self.genes)) if gene not in listed]

    def _link(self, table: GeneTable) -> Links:
        """A gene that one way has found cannot be claimed again in a worse one."""
        links: Links = {}
        taken: set[int] = set()
        for pairs in self._ways_into(table, taken):
            for row, gene in pairs:
                if gene != UNMATCHED and row != UNMATCHED and gene not in taken:
                    links.setdefault(row, gene)
            taken.update(links.values())
            if len(links) == len(table.records) or len(taken) == len(self.genes):
                break
        return links

    def _ways_into(self, table: GeneTable, taken: set[int]) -> Iterator[list[tuple[int, int]]]:
        """Best first, the pairs of a row and a gene that share a name. `taken` grows meanwhile."""
        yield _sharing(table.id_rows, self._gene_of_id)
        yield _sharing(table.row_of_symbol.items(), self._gene_of_symbol | self._gene_of_id)
        left = [name for names in self._spellings for name in names if names[name] not in taken]
        row_of, gene_of = table.row_in_any_case.get, self._gene_in_any_case().get
        pairs = ((row_of(name), gene_of(name)) for name in left)
        yield [(row, gene) for row, gene in pairs if row is not None and gene is not None]
        if self._use_synonyms:  # for genes of ours that go by an old symbol alone
            yield _sharing(table.row_of_synonym.items(), self._gene_of_id)

    def _learn(self, table: GeneTable, links: Links) -> None:
        """Take over the names of the linked rows. A name that we know already keeps its gene."""
        ids = unique([(name, links[row]) for name, row in table.id_rows if row in links])
        symbols = unique([(name, links[row]) for name, row in table.symbol_rows if row in links])
        self._symbols_of_others |= {name for name, row in table.symbol_rows if row not in links}
        known_ids = ids | self._gene_of_id
        for name in self._gene_of_symbol.keys() & ids.keys():
            if name not in self._gene_of_id:
                del known_ids[name]
        self._gene_of_id = known_ids
        self._gene_of_symbol = symbols | self._gene_of_symbol
        self._spellings = [*self._spellings, symbols, ids]
        self._any_case = None
        self._linked.append((table, links))

    def _gene_in_any_case(self) -> AnyCase:
        if self._any_case is None:
            self._any_case = AnyCase(self._spellings)
        return self._any_case

    @cached_property
    def _gene_of_synonym(self) -> dict[str, int]:
        gene_of_synonym: dict[str, int] = {}
        if self._use_synonyms:
            for table, links in self._linked:
                for name, row in table.row_of_synonym.items():
                    if row in links:
                        gene_of_synonym.setdefault(name, links[row])
        return gene_of_synonym

    @cached_property
    def _shared_synonyms(self) -> set[str]:
        """The synonyms that a gene of ours has in common with another gene."""
        if not self._use_synonyms:
            return set()
        return {
            name
            for table, links in self._linked
            for name, row in table.synonym_rows
            if row in links and table.row_of_synonym[name] == UNMATCHED
        }


def _sharing(
    named_rows: Iterable[tuple[str, int]], gene_of_name: dict[str, int]
) -> list[tuple[int, int]]:
    return [(row, gene_of_name[name]) for name, row in named_rows if name in gene_of_name]


def _cased_on_purpose(name: str) -> bool:
    """No change of case gives a name such as the bacterial ptpA, so it is no spelling of PTPA."""
    return name[:1].islower() and not name.islower()
