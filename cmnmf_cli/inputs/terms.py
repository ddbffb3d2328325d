"""The terms that a user types in an option. Unlike those of a file, all must be understood."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from cmnmf_cli.core.data.vocabulary import ID, LOOSE_WAYS, NAME, Meaning, Vocabulary
from cmnmf_cli.errors import InputError, UsageError
from cmnmf_cli.formats.profiles.term_lists import Mention, Presence, TermReader

log = logging.getLogger(__name__)

SUGGESTIONS = 3
NO_SYNONYMS = "the run keeps no synonyms or retired ids; make it again with this release for those"


@dataclass(frozen=True)
class TypedTerm:
    """A term that a user typed.

    `meaning` is the one that was taken among those of the `mention`.
    """

    mention: Mention
    meaning: Meaning
    vocabulary: Vocabulary

    @property
    def title(self) -> str:
        return " and ".join(self.vocabulary.titles(self.meaning.terms))

    @property
    def names_its_source(self) -> bool:
        """As an id does, or a mark such as `mouse:`."""
        is_marked = self.mention.text.lower().startswith(f"{self.vocabulary.name.lower()}:")
        return self.mention.is_id or is_marked


def resolve_terms(
    text: str,
    vocabularies: Sequence[Vocabulary],
    is_useful: Callable[[Meaning], bool] | None = None,
) -> list[TypedTerm]:
    """Each term of --terms in the first source that knows it, or in which it `is_useful`."""
    reader = TermReader(vocabularies)
    typed = []
    for mention in reader.mentions(text):
        if not mention.meanings:
            raise _unknown(mention, vocabularies)
        current = [meaning for meaning in mention.meanings if meaning.terms]
        if not current:
            raise InputError(f"--terms: {mention.text!r} is obsolete, and has no successor")
        meaning = next(filter(is_useful, current), current[0])
        term = TypedTerm(mention, meaning, reader.vocabulary_of(meaning))
        if meaning.is_ambiguous:
            choices = " or ".join(term.vocabulary.titles(meaning.terms))
            raise InputError(f"--terms: {mention.text!r} may mean {choices}; give the id")
        if mention.presence is Presence.UNCLEAR:
            raise InputError(
                f"--terms: the words beside {mention.text} may deny it; leave them out"
            )
        typed.append(term)
    if not typed:
        raise UsageError(f"--terms must list term ids or names, but is {text!r}")
    return typed


def log_taken(typed: Sequence[TypedTerm], vocabularies: Sequence[Vocabulary]) -> None:
    """Say which term each text was taken for. This names the terms, so it is not for patients."""
    primary = vocabularies[0]
    name_of_source = {vocabulary.source: vocabulary.name for vocabulary in vocabularies}
    for term in typed:
        mention, way = term.mention, term.meaning.way
        taken = f"--terms: {mention.text!r} is taken as {term.title}"
        if len(vocabularies) > 1:
            taken += f" of {term.vocabulary.name}"
        if way not in (ID, NAME):
            taken += f", by its {way}"
        later = [m for m in mention.meanings if m.source > term.meaning.source and m.is_usable]
        if later:
            other = name_of_source[later[0].source]
            taken += f"; for the term of {other}, write '{other}: {mention.text}'"
        passes_primary = term.vocabulary is not primary and not term.names_its_source
        if passes_primary:
            taken += f"; no gene of {primary.name} has a term of that name"
            taken += f" ({NO_SYNONYMS})" if primary.is_stand_in else ""
        if mention.remark:
            taken += f"; {mention.remark!r} beside it is not its name, and is passed over"
        is_doubtful = way in LOOSE_WAYS or passes_primary or mention.remark
        log.log(logging.WARNING if is_doubtful else logging.INFO, "%s", taken)


def _unknown(mention: Mention, vocabularies: Sequence[Vocabulary]) -> InputError:
    message = f"--terms: the run has no term {mention.text!r}"
    if any(vocabulary.is_stand_in for vocabulary in vocabularies):
        message += f" ({NO_SYNONYMS})"
    if not mention.is_id:
        for vocabulary in vocabularies:
            if close := vocabulary.close_names(mention.text, SUGGESTIONS):
                return InputError(f"{message}; did you mean {' or '.join(dict.fromkeys(close))}?")
    return InputError(message)
