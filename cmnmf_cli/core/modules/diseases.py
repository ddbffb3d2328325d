"""The disease that holds a core, and the genes that count as that disease's."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from cmnmf_cli.core.data.arrays import (
    Array,
    entries_per_column,
    entries_per_row,
    incidence,
    row_entries,
)
from cmnmf_cli.core.data.diseases import Diseases

# One gene has several diseases, and none of them is more the core's than another.
FEWEST_GENES = 2
# Exactly half of a core is enough from this many genes on: five of ten, but not two of four.
FEWEST_FOR_HALF = 3
# A word in at most this share of the names, as an eponym is, marks a family of diseases.
RARE_WORD = 0.005
# Words that one catalogue has in a disease's name where another leaves them out.
_FILLERS = {"syndrome", "disease", "type", "isolated", "familial", "hereditary", "of", "and", "or"}
_WORD = re.compile(r"[^\W_]+")
# What tells one form of a disease from the others, and all after it: the ends of "Spastic
# paraplegia 4, autosomal dominant", "Glycogen storage disease IXc" and "Fanconi anemia,
# complementation group C". Neither "Chromosome 1p36 deletion" nor "Complex I deficiency" has one.
_FORM = re.compile(
    r",? (?:(?:type|complementation group) \w{1,4}|\d+[A-Za-z]{0,2}\d?|[IVX]+[A-Za-z]?$)"
    r"(?:$|(?:,| \(| with).*)"
)


@dataclass(frozen=True)
class CoreDisease:
    """The disease that much of a core causes.

    `number` is its position among the diseases. `genes` are those of the core with it, and
    `size` counts all genes with it.
    """

    number: int
    id: str
    name: str
    genes: Array
    size: int


@dataclass(frozen=True)
class Series:
    """A disease in all its numbered forms.

    `genes` are those of the core with one of them, and `size` counts all genes with one.
    """

    name: str
    genes: Array
    size: int


class DiseaseIndex:
    """The diseases of each gene, and the genes of each disease."""

    def __init__(self, diseases: Diseases, genes: int) -> None:
        """`genes` is the number of rows of the annotations that the diseases are of."""
        self.labels = diseases.labels
        self._of_gene = incidence(diseases.gene, diseases.disease, (genes, len(self.labels)))
        self._gene_counts = entries_per_column(self._of_gene)

    def of_core(self, core: Array, members: Array) -> CoreDisease | None:
        """The disease of the most genes of the core, if that is most of them.

        Of several, it is one with a name, then that of the most members, then the smallest.
        """
        place_in_core, diseases, _ = row_entries(self._of_gene, core)
        in_core = np.bincount(diseases, minlength=len(self.labels))
        if not _is_most(int(in_core.max()), len(core)):
            return None
        _, of_members, _ = row_entries(self._of_gene, members)
        in_module = np.bincount(of_members, minlength=len(self.labels))

        def claim(disease: int) -> tuple[bool, int, int]:
            has_name = self.labels.names[disease] != ""
            return has_name, in_module[disease], -self._gene_counts[disease]

        best = max(np.flatnonzero(in_core == in_core.max()).tolist(), key=claim)
        genes = core[place_in_core[diseases == best]]
        size = int(self._gene_counts[best])
        return CoreDisease(best, self.labels.ids[best], self.labels.names[best], genes, size)

    def series_of_core(self, core: Array) -> Series | None:
        """The disease of which most of the core has some form, if there is one.

        OMIM gives each gene's form an id and a number of its own, so no one id holds such a core.
        """
        place_in_core, diseases, _ = row_entries(self._of_gene, core)
        disease_names = [self.labels.names[disease] for disease in diseases.tolist()]
        pairs = list(zip(place_in_core.tolist(), map(words_of, disease_names), strict=True))
        found = []
        for name in dict.fromkeys(map(_without_form, disease_names)):
            words = words_of(name)
            places = {place for place, its_words in pairs if words and words <= its_words}
            if _is_most(len(places), len(core)):
                found.append(Series(name, core[sorted(places)], self._genes_with(words)))

        def claim(series: Series) -> tuple[int, int, int]:
            """The most genes, then the most exact name, then one that reads from left to right."""
            return len(series.genes), len(words_of(series.name)), -series.name.count(",")

        return max(found, key=claim, default=None)

    @cached_property
    def _diseases_by_word(self) -> dict[str, set[int]]:
        found = defaultdict(set)
        for disease, name in enumerate(self.labels.names):
            for word in words_of(name):
                found[word].add(disease)
        return found

    def _genes_with(self, words: frozenset[str]) -> int:
        """The number of genes with a disease whose name has all these words."""
        forms = set.intersection(*(self._diseases_by_word[word] for word in words))
        return int(np.count_nonzero(entries_per_row(self._of_gene[:, sorted(forms)])))

    def strangers(self, disease: CoreDisease, genes: Array) -> Array:
        """Those of the genes that have neither the disease nor a form of it under another id.

        OMIM gives each gene's form an id of its own. So a disease whose name has all the words of
        this one's is a form of it, as "Ciliary dyskinesia, primary, 40" is of "Primary ciliary
        dyskinesia". So is one that shares a rare word with it, as all forms of Parkinson's do.
        """
        words = words_of(_without_form(disease.name))
        place, diseases, _ = row_entries(self._of_gene, genes)
        forms = [disease.number]
        if words:
            others = np.unique(diseases).tolist()
            most = RARE_WORD * len(self.labels)
            rare_words = {word for word in words if len(self._diseases_by_word[word]) <= most}
            for other in others:
                its_words = words_of(self.labels.names[other])
                if words <= its_words or rare_words & its_words:
                    forms.append(other)
        return np.delete(genes, place[np.isin(diseases, forms)])


def _is_most(count: int, size: int) -> bool:
    if 2 * count == size:
        return count >= FEWEST_FOR_HALF
    return 2 * count > size and count >= FEWEST_GENES


def _without_form(name: str) -> str:
    return _FORM.sub("", name)


@lru_cache(maxsize=20_000)  # HPO has about 13,000 diseases
def words_of(name: str) -> frozenset[str]:
    """What tells a disease's name from others, whatever the order of its words."""
    return frozenset(_WORD.findall(name.casefold())) - _FILLERS
