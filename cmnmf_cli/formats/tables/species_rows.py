"""Keeping the rows of one species, in a table that has several."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from cmnmf_cli.core.data.arrays import Array
from cmnmf_cli.core.data.genes import CASE, ID, SYMBOL, GeneIndex
from cmnmf_cli.core.data.genes.species import taxon_named
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.tables.lists import items_in
from cmnmf_cli.formats.tables.reading import Batch, Reading, drop, no_effect, select
from cmnmf_cli.formats.text.cells import clean
from cmnmf_cli.formats.text.codes import Coded, zipped

# How much some rows of one species speak for that species being the wanted one.
Votes = Callable[[Batch], float]
# Symbols recur in other species, most of all in another case; ids do not.
_VOTE = {ID: 4, SYMBOL: 2, CASE: 1}
# So many rows of a batch are plenty to tell a species, if they lie no further apart than this.
VOTERS, LONGEST_STEP = 50, 25
# Half of a Latin name is enough for these.
_SHORT_NAMES = {"homo": "human", "sapiens": "human", "mus": "mouse", "musculus": "mouse"}
_SHORT_NAMES["rattus"] = "rat"


@cache
def taxon_in(cell: str) -> str:
    """The first NCBI taxon in the cell, or the species' name where it has none."""
    text = clean(cell).lower().strip("-")
    if number := re.search(r"-?\d+", text):
        return number[0]
    first_word = text.partition(" ")[0]
    return taxon_named(text) or taxon_named(_SHORT_NAMES.get(first_word, first_word)) or text


def votes_of(index: GeneIndex, *roles: str) -> Votes:
    """How well the names in some rows match our genes."""

    @lru_cache(1 << 16)
    def vote(cell: str) -> int:
        ways = (index.look_up(name.strip())[1] for name in items_in(cell))
        return sum(_VOTE.get(way, 0) for way in ways)

    def votes(batch: Batch) -> float:
        step = min(max(map(len, batch.values())) // VOTERS + 1, LONGEST_STEP)
        samples = (batch[role].take(slice(None, None, step)) for role in roles if role in batch)
        cells = {cell for sample in samples for cell in sample.values}
        return step * sum(map(vote, cells))

    return votes


class SpeciesChoice:
    """Only one species is ever held: that of --taxon, or else the first that the file has.

    If another turns out to have more votes, `settle` asks for the file to be read again.
    """

    def __init__(self, reading: Reading, hints: Hints, votes: Votes) -> None:
        self._reading = reading
        self._votes = votes
        self._tally = Counter[str]()
        self._uncounted: list[tuple[str, Batch]] = []
        self._wanted = taxon_in(hints.taxon) if hints.taxon else ""
        self._held = self._wanted
        self._is_settled = bool(self._wanted)
        self._keeps_crossed_rows = hints.cross_species
        self._keeps_all = not self._wanted and (reading.layout.kin or hints.cross_species)

    @property
    def taxon(self) -> str:
        """The species of the rows that were kept, if the file or the user has told it."""
        if self._tally:
            return self._held
        return self._reading.layout.taxon or self._wanted

    def select(self, batch: Batch, dropped: Counter[str]) -> Batch:
        if "taxon" not in batch or self._keeps_all:
            return batch
        partners = batch.pop("taxon2", None)
        if partners is not None and not self._keeps_crossed_rows:
            is_crossed = _is_between_species(batch["taxon"], partners)
            if is_crossed.any():
                dropped["cross_species"] += int(np.count_nonzero(is_crossed))
                batch = select(batch, ~is_crossed)
        self._count_votes(batch)
        return drop(batch, "taxon", self._reason_to_drop, dropped)

    def settle(self) -> bool:
        """Whether the rows just read were those of the right species."""
        source = self._reading.table.source
        if self._wanted and not self._tally:
            self._say_that_no_row_has_a_species()
        elif self._wanted and self._wanted not in self._tally:
            species = examples(list(self._tally), 8)
            raise source.error(f"has no row of --taxon {self._wanted}; it has {species}")
        if self._is_settled or len(self._tally) < 2:
            return True

        first = self._held
        self._held = self._tally.most_common(1)[0][0]
        self._is_settled = True
        if self._reading.layout.holds in ("annotations", "profiles"):
            others = examples([taxon for taxon in self._tally if taxon != self._held])
            source.warn(f"keeping species {self._held} and not {others}; --taxon overrides")
        return first == self._held

    def _say_that_no_row_has_a_species(self) -> None:
        layout, source = self._reading.layout, self._reading.table.source
        if layout.holds not in ("annotations", "profiles", "sets", "edges"):
            return  # --taxon may well be meant for the command's main file
        if layout.taxon:
            no_effect(source, "--taxon", f"all its rows are of species {layout.taxon}")
        elif layout.holds in ("annotations", "profiles"):
            source.note("has no column of species, so --taxon drops no row and only names one")
        else:
            no_effect(source, "--taxon", "it has no column of species")

    def _reason_to_drop(self, cell: str) -> str:
        return "" if taxon_in(cell) in ("", self._held) else "other_species"

    def _count_votes(self, batch: Batch) -> None:
        taxa = batch["taxon"].map(taxon_in)
        for number, taxon in enumerate(taxa.values):
            if not taxon:
                continue
            self._held = self._held or taxon
            self._tally.setdefault(taxon, 0)
            if not self._is_settled:
                part = select(batch, taxa.numbers == number) if len(taxa.values) > 1 else batch
                self._uncounted.append((taxon, part))
        if len(self._tally) > 1:  # most files have one species, which needs no votes
            for taxon, part in self._uncounted:
                self._tally[taxon] += int(self._votes(part))
            self._uncounted.clear()


def _is_between_species(first: Coded, second: Coded) -> Array:
    """A mask of the rows."""
    pairs = zipped(first, second)
    differ = np.array([taxon_in(one) != taxon_in(other) for one, other in pairs.values], bool)
    return np.asarray(differ[pairs.numbers])
