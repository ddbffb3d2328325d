"""Terms as people write them: ids, names, or ids with names, in a list with any separators."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cache, cached_property

from cmnmf_cli.core.data.vocabulary import Meaning, Vocabulary, name_key
from cmnmf_cli.formats.tables import denials, headers

# A name with commas is split like a list. Those of HPO, MP and GO have at most this many parts.
MOST_PARTS = 8
_PART = re.compile(r"(?:\([^()]*\)|[^,;|])+")
_ID = re.compile(
    r"(?:https?://[^\s,;]{0,200}[/#]|obo:)?(?<![a-z\d])([a-z][a-z\d]*)[:_] ?(\d+)", re.IGNORECASE
)
_WRAPPING = " \t\"'[]{}<>"
_PUNCTUATION = _WRAPPING + "():=#!*.,;/-\u2013\u2022"
_BULLET = re.compile(r"\s*(?:[-*\u2022]|\d+[.)])\s+")
_DENIAL = re.compile(rf"{denials.ABSENT}|{denials.NEGATIVE}|false", re.IGNORECASE)
# Not "absent", which begins the names of many findings.
_DENIED_NAME = re.compile(r"not?\s+(?P<name>.+)", re.IGNORECASE)
_DOUBT = re.compile(rf"\b(?:{denials.DOUBTFUL})\b|\?", re.IGNORECASE)
_MINUS = re.compile(r"(?:^|\s)[-!~]\w+[:_]\d|\(-\)|\d\s+-$")
_TERM_WORDS = rf"(?:[ _]?(?:clinical|{headers.TERM_WORD}|ids?))*"
_HEADING = re.compile(
    rf"[#\s\"]*(?:(?:{headers.TERM_WORD}) )?"
    rf"(?:(?P<absent>{denials.ABSENT}|{denials.NEGATIVE})|{denials.PRESENT})"
    rf"{_TERM_WORDS}\s*(?::(?! ?\d{{7}})|[\s\",;]*$)",
    re.IGNORECASE,
)


class Presence(Enum):
    """Whether a profile has a term."""

    PRESENT = "present"
    EXCLUDED = "excluded"
    UNCLEAR = "unclear"  # the words beside it may deny it


@dataclass(frozen=True)
class Mention:
    """One item of a list. `meanings` has one for each source that knows it, the primary first.

    `remark` is what stands beside an id and is no name of its term.
    """

    text: str
    meanings: tuple[Meaning, ...]
    is_id: bool = False
    presence: Presence = Presence.PRESENT
    remark: str = ""


class TermReader:
    """Finds the terms of some sources in a user's texts, which repeat, and so are cached."""

    def __init__(self, vocabularies: Sequence[Vocabulary]) -> None:
        self.vocabularies = vocabularies
        self._by_source = {vocabulary.source: vocabulary for vocabulary in vocabularies}
        self._by_id = cache(self._by_id_uncached)
        self._named = cache(self._named_uncached)
        self._may_go_on = cache(self._may_go_on_uncached)
        self._with_ids = cache(self._with_ids_uncached)

    def vocabulary_of(self, meaning: Meaning) -> Vocabulary:
        return self._by_source[meaning.source]

    def has_id(self, text: str) -> bool:
        """Whether the text holds an id of these ontologies' kind, known or not."""
        if self._by_id(text):
            return True
        return any(match[1].upper() in self._prefixes for match in _ID.finditer(text))

    def has_term(self, text: str) -> bool:
        """As `has_id`, or the name of a term."""
        return self.has_id(text) or any(mention.meanings for mention in self.mentions(text))

    def is_term(self, text: str) -> bool:
        """Whether the text is one term, by its id or its name."""
        mentions = self.mentions(text)
        return len(mentions) == 1 and (bool(mentions[0].meanings) or self.has_id(text))

    def heading_in(self, line: str) -> tuple[bool, str] | None:
        """Whether a heading that starts the line excludes its terms; and the rest of the line."""
        if heading := _HEADING.match(line):
            return bool(heading["absent"]), line[heading.end() :]
        is_alone = line.strip().endswith(":") and not self._named(line.strip()[:-1]).meanings
        return (True, "") if is_alone and denials.names_absence(line) else None

    @cached_property
    def _prefixes(self) -> set[str]:
        ids = (term for vocabulary in self.vocabularies for term in vocabulary.ontology.terms.ids)
        return {term.replace("_", ":").partition(":")[0].upper() for term in ids}

    def mentions(self, text: str) -> list[Mention]:
        """The items of a list, in order.

        A heading such as `Excluded:` holds for the rest of its line; or if it has the line to
        itself, until the next heading.
        """
        mentions: list[Mention] = []
        in_excluded_section = False
        if "\n" in text and (wrapped := self._named(" ".join(text.split()))).meanings:
            return [wrapped]  # one name, which a spreadsheet's cell has broken
        for line in text.splitlines():
            is_excluded = in_excluded_section
            if heading := self.heading_in(line):
                is_excluded, line = heading
                if not line.strip(_PUNCTUATION):
                    in_excluded_section = is_excluded
            elif line.lstrip(_WRAPPING).startswith("#"):
                continue
            found = self._in_line(line)
            if is_excluded:
                found = [replace(mention, presence=Presence.EXCLUDED) for mention in found]
            mentions += found
        return mentions

    def _in_line(self, line: str) -> list[Mention]:
        if bullet := _BULLET.match(line):
            line = line[bullet.end() :]
        parts = [part for part in _PART.finditer(line) if part[0].strip(_PUNCTUATION)]
        mentions: list[Mention] = []
        start = 0
        while start < len(parts):
            found, length = self._next_item(line, parts[start : start + MOST_PARTS])
            start += length
            is_denial = not found[0].is_id and _DENIAL.fullmatch(found[0].text)
            if is_denial and mentions:  # as in "HP:0001250, absent"
                mentions[-1] = replace(mentions[-1], presence=Presence.UNCLEAR)
            mentions += found
        return mentions

    def _next_item(
        self, line: str, parts: Sequence[re.Match[str]]
    ) -> tuple[Sequence[Mention], int]:
        """What the first of the parts begins, and how many of them it takes.

        A name may hold commas, so the longest run of parts that is one name wins.
        """
        first = parts[0][0].strip()
        with_ids = self._with_ids(first)
        if with_ids and _is_settled(with_ids):
            return with_ids, 1
        longest = len(parts) if self._may_go_on(first) else 1
        for length in range(longest, 0, -1):
            run = line[parts[0].start() : parts[length - 1].end()].strip()
            labelled = self._with_ids(run)
            if len(labelled) == 1 and _is_settled(labelled):
                return labelled, length
            if (named := self._named(run)).meanings:
                return [named], length
        cells = [cell for cell in first.split("\t") if cell.strip(_PUNCTUATION)]
        return with_ids or [self._named(cell) for cell in cells or [first]], 1

    def _may_go_on_uncached(self, part: str) -> bool:
        """Whether the part may be the start of a name, behind any id or any source's mark."""
        starts = {part, _ID.sub("", part, count=1), part.partition(":")[2]}
        starts |= {start.strip(_PUNCTUATION) for start in starts}
        return any(v.may_begin_name(start) for v in self.vocabularies for start in starts)

    def _named_uncached(self, text: str) -> Mention:
        """By name in every source; or in one, if it is marked so, as in `mouse: seizures`."""
        for name in dict.fromkeys([text, text.strip(_WRAPPING).rstrip(".")]):
            meanings = self._by_name(name)
            if not meanings:
                mark, _, rest = name.partition(":")
                marked = (v for v in self.vocabularies if v.name.lower() == mark.strip().lower())
                found = (v.by_id(rest.strip()) or v.by_name(rest) for v in marked)
                meanings = tuple(filter(None, found))
            if meanings:
                return Mention(name, meanings)
        denial = _DENIED_NAME.fullmatch(text.strip(_WRAPPING))
        if denial and (meanings := self._by_name(denial["name"])):
            return Mention(denial["name"], meanings, presence=Presence.EXCLUDED)
        return Mention(text.strip(_WRAPPING), ())

    def _by_name(self, name: str) -> tuple[Meaning, ...]:
        return tuple(filter(None, (vocabulary.by_name(name) for vocabulary in self.vocabularies)))

    def _by_id_uncached(self, text: str) -> tuple[Meaning, ...]:
        return tuple(filter(None, (vocabulary.by_id(text) for vocabulary in self.vocabularies)))

    def _with_ids_uncached(self, part: str) -> tuple[Mention, ...]:
        """A mention for each id in the part, judged by the words around it."""
        if meanings := self._by_id(part):
            return (Mention(part, meanings, is_id=True),)
        ids = [match[0] for match in _ID.finditer(part)]
        if not ids:
            return ()
        known = [text for text in ids if self._by_id(text)]
        if len(known) == 1 < len(ids) and not self._remark(part, known)[0]:
            ids = known  # the others are words of its name, as "CoA:3" is
        remark, names = self._remark(part, ids)
        presence = Presence.PRESENT
        if _DENIAL.fullmatch(remark):
            presence = Presence.EXCLUDED if len(ids) == 1 else Presence.UNCLEAR
        elif _MINUS.search(part) or any(word not in names for word in _DOUBT.findall(remark)):
            presence = Presence.UNCLEAR
        return tuple(Mention(text, self._by_id(text), True, presence, remark) for text in ids)

    def _remark(self, part: str, ids: Sequence[str]) -> tuple[str, set[str]]:
        """The part without its ids and their terms' names; and the words of those names.

        The words tell an old label such as "Absent speech development" from a denial.
        """
        remark = name_key(_ID.sub(lambda match: " " if match[0] in ids else match[0], part))
        words: set[str] = set()
        for vocabulary, term in self._terms_of(ids):
            label = remark.strip(_PUNCTUATION)
            # The brackets that were stripped may have been the name's own.
            spellings = label, f"{label})", f"({label}"
            if not label or any(vocabulary.is_name_of(text, term) for text in spellings):
                return "", words
            name = name_key(vocabulary.ontology.terms.names[term])
            if name and name in remark:
                remark = remark.replace(name, " ", 1)
            else:
                words.update(name.split())
        return remark.strip(_PUNCTUATION), words

    def _terms_of(self, ids: Sequence[str]) -> Iterator[tuple[Vocabulary, int]]:
        for text in ids:
            for meaning in self._by_id(text)[:1]:
                for term in meaning.terms:
                    yield self.vocabulary_of(meaning), term


def _is_settled(mentions: Sequence[Mention]) -> bool:
    """Whether ids stand alone or with their own names, so that no more text can belong to them."""
    return not any(mention.remark for mention in mentions)
