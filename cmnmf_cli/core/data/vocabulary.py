"""Term identity: the one set of rules by which an id or a name finds a term of one source.

An id beats a name, which beats a synonym, and synonyms go by their scopes. A text that fits several
terms in its best way is ambiguous.
"""

import difflib
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from cmnmf_cli.core.data.annotations import Annotations, ontology_of
from cmnmf_cli.core.data.ontology import UNKNOWN, Ontology, Scope

ID, RETIRED_ID, NAME = "id", "retired id", "name"
_WAY_OF_SCOPE = {
    Scope.EXACT: "synonym",
    Scope.RETIRED: "former name",
    Scope.NARROW: "narrower synonym",
    Scope.RELATED: "related synonym",
    Scope.BROAD: "broader synonym",
}
# Whoever has what such a synonym says may still lack the term.
LOOSE_WAYS = (_WAY_OF_SCOPE[Scope.RELATED], _WAY_OF_SCOPE[Scope.BROAD])
# difflib's ratio from which a name is offered for a misspelt one: about one letter in five.
CLOSE_ENOUGH = 0.8
_TYPOGRAPHY = str.maketrans("\u2010\u2011\u2013\u2014\u2018\u2019", "----''")
_ACCENTS = re.compile("[\u0300-\u036f]")
_LIST_MARK = re.compile("[,;|]")


def name_key(name: str) -> str:
    """One spelling for a name, whatever its case, accents, dashes and spaces."""
    if not name.isascii():
        name = _ACCENTS.sub("", unicodedata.normalize("NFKD", name)).translate(_TYPOGRAPHY)
    return " ".join(name.casefold().replace(",", ", ").split())


def _head(key: str) -> str:
    return _LIST_MARK.split(key, maxsplit=1)[0].strip()


@dataclass(frozen=True)
class Meaning:
    """The current `terms` that a text stands for in one source, and the `way` it was found.

    A retired term with no successor has none. The id of a term that was split means them all.
    """

    source: int
    terms: tuple[int, ...]
    way: str

    @property
    def is_ambiguous(self) -> bool:
        return len(self.terms) > 1 and self.way != RETIRED_ID

    @property
    def is_usable(self) -> bool:
        return bool(self.terms) and not self.is_ambiguous


@dataclass(frozen=True)
class Vocabulary:
    """The ontology of the run's source number `source`, which is called `name`.

    A stand-in has only the terms that some gene has, and neither synonyms nor retired ids.
    """

    source: int
    name: str
    ontology: Ontology
    is_stand_in: bool = False

    def by_id(self, text: str) -> Meaning | None:
        found = self.ontology.find_all(text)
        if found == (UNKNOWN,):
            return None
        terms = tuple(term for term in found if term >= 0)
        is_current = bool(terms) and not self.ontology.is_retired(text)
        return Meaning(self.source, terms, ID if is_current else RETIRED_ID)

    def by_name(self, text: str) -> Meaning | None:
        key = name_key(text)
        if key in self._names:
            return Meaning(self.source, tuple(self._names[key]), NAME)
        if key not in self._synonyms:
            return None
        entries = self._synonyms[key]
        current = [(scope, term) for scope, term in entries if term >= 0]
        best_scope = min(scope for scope, _ in current or entries)
        terms = dict.fromkeys(term for scope, term in current if scope == best_scope)
        return Meaning(self.source, tuple(terms), _WAY_OF_SCOPE[Scope(best_scope)])

    def is_name_of(self, text: str, term: int) -> bool:
        """Whether the term goes by this name or synonym, even if others do too."""
        key = name_key(text)
        if key == name_key(self.ontology.terms.names[term]):
            return True
        return any(named == term for _, named in self._synonyms.get(key, ()))

    def may_begin_name(self, text: str) -> bool:
        """Whether some name or synonym has a mark of lists, such as a comma, after this text."""
        return _head(name_key(text)) in self._heads

    def close_names(self, text: str, count: int) -> list[str]:
        """The names of terms whose name or synonym is spelt nearly so."""
        keys = [*self._names, *self._synonyms]
        close = difflib.get_close_matches(name_key(text), keys, count, CLOSE_ENOUGH)
        meanings = filter(None, map(self.by_name, close))
        return [name for meaning in meanings for name in self.ontology.terms.shown(meaning.terms)]

    def titles(self, terms: tuple[int, ...]) -> list[str]:
        """Each term as `Seizure (HP:0001250)`."""
        labels = self.ontology.terms.take(terms)
        return [
            f"{name} ({term_id})" if name else term_id
            for term_id, name in zip(labels.ids, labels.names, strict=True)
        ]

    @cached_property
    def _heads(self) -> set[str]:
        keys = chain(self._names, self._synonyms)
        return {_head(key) for key in keys if _LIST_MARK.search(key)}

    @cached_property
    def _names(self) -> dict[str, list[int]]:
        terms_of: dict[str, list[int]] = {}
        for term, name in enumerate(self.ontology.terms.names):
            if name:
                terms_of.setdefault(name_key(name), []).append(term)
        return terms_of

    @cached_property
    def _synonyms(self) -> dict[str, list[tuple[int, int]]]:
        """The scope and the term of each use of a synonym."""
        synonyms = self.ontology.synonyms
        uses = zip(synonyms.scope.tolist(), synonyms.term.tolist(), strict=True)
        uses_of: dict[str, list[tuple[int, int]]] = {}
        for text, use in zip(synonyms.texts, uses, strict=True):
            uses_of.setdefault(name_key(text), []).append(use)
        return uses_of


def vocabularies_of(sources: tuple[Annotations, ...]) -> list[Vocabulary]:
    """One for each source that is no network, the primary first."""
    return [
        Vocabulary(
            number, annotations.source, ontology_of(annotations), annotations.ontology is None
        )
        for number, annotations in enumerate(sources)
        if not annotations.traits.terms_are_genes
    ]
