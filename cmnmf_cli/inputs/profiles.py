"""A user's profiles as terms of one of the run's sources.

Profiles may be patients', so the notices give counts, and never a profile's name or terms.
"""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated

from cmnmf_cli.core.data.arrays import Labels, Sparse, incidence
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.vocabulary import ID, LOOSE_WAYS, Vocabulary
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.errors import InputError, by_reason
from cmnmf_cli.formats.profiles.files import read_raw_profiles
from cmnmf_cli.formats.profiles.profile import UNNAMED, RawProfile
from cmnmf_cli.formats.profiles.term_lists import Mention, Presence, TermReader
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.inputs.options import READING, About, AnnotationOptions, File
from cmnmf_cli.inputs.terms import resolve_terms

log = logging.getLogger(__name__)

# So many texts, from all over the input, are plenty to tell whose terms they are.
SAMPLED_TEXTS = 200


@dataclass(frozen=True, kw_only=True)
class ProfileOptions(AnnotationOptions):
    """The options of a job that reads profiles."""

    gene_column: Annotated[
        str | None,
        About("The profiles' column, by name or number; none for one profile.", READING, "COLUMN"),
    ] = None


@dataclass(frozen=True)
class Profiles:
    """Patients or other profiles, as terms of one source.

    `present` and `excluded` are profiles × the terms of the `vocabulary`'s ontology.

    Neither is propagated. `unused` has, for each profile, what was left out and why, as in `tall
    (unknown)`.
    """

    names: list[str]
    vocabulary: Vocabulary
    present: Sparse
    excluded: Sparse
    unused: list[list[str]]

    def loss_without_ontology(self, model: Model) -> str:
        """What it costs these profiles if the run is too old to have kept its ontology."""
        if not self.vocabulary.is_stand_in:
            return ""
        if not model.annotations[self.vocabulary.source].whole:
            return "terms do not count through all their ancestors"
        if any(self.unused):
            return "synonyms, retired ids and the terms that no gene has are unknown"
        return ""


def read_profiles(
    files: Sequence[File], vocabularies: Sequence[Vocabulary], genes: Labels, inputs: Inputs
) -> Profiles:
    """The profiles in some files and folders, in their order. None is lost, even with no term."""
    given = [
        file if isinstance(file, Path) and file.is_dir() else inputs.open(file)
        for file in dict.fromkeys(files)
    ]
    raw = read_raw_profiles(given, TermReader(vocabularies), GeneIndex(genes), inputs.hints)
    return look_up_profiles(raw, vocabularies)


def typed_profile(text: str, vocabularies: Sequence[Vocabulary]) -> Profiles:
    """The one profile of --terms. Each of its terms must be understood, and all in one source."""
    typed = resolve_terms(text, vocabularies)
    raw = [RawProfile(UNNAMED, [text])]
    chosen = _best_vocabulary(raw, vocabularies)
    primary = vocabularies[0]
    for term in typed:
        if all(meaning.source != chosen.source for meaning in term.mention.meanings):
            raise InputError(
                f"--terms: {term.mention.text!r} is a term of {term.vocabulary.name}, but the "
                f"others are of {chosen.name}, which does not know it; give the terms of one source"
            )
    if chosen is not primary and not any(term.names_its_source for term in typed):
        log.warning("--terms are taken as terms of %s, not of %s", chosen.name, primary.name)
    return look_up_profiles(raw, [chosen])


def look_up_profiles(raw: Sequence[RawProfile], vocabularies: Sequence[Vocabulary]) -> Profiles:
    """Look the terms up in the one vocabulary that knows most of them."""
    vocabulary = _best_vocabulary(raw, vocabularies)
    lookup = _Lookup(vocabulary)
    present, excluded, unused = zip(*map(lookup.profile, raw), strict=True)
    shape = len(raw), len(vocabulary.ontology.terms)
    names = [profile.name for profile in raw]
    profiles = Profiles(
        names, vocabulary, _matrix(present, shape), _matrix(excluded, shape), list(unused)
    )
    lookup.report(profiles)
    return profiles


def _best_vocabulary(raw: Sequence[RawProfile], vocabularies: Sequence[Vocabulary]) -> Vocabulary:
    """The first that knows most of the terms; else the one that knows more than any other."""
    if len(vocabularies) == 1:
        return vocabularies[0]
    texts = [text for profile in raw for text in (*profile.present, *profile.excluded)]
    sample = texts[:: len(texts) // SAMPLED_TEXTS + 1]
    known_counts = []
    for vocabulary in vocabularies:
        terms = TermReader([vocabulary])
        mentions = [mention for text in sample for mention in terms.mentions(text)]
        known_counts.append(sum(bool(mention.meanings) for mention in mentions))
        if 2 * known_counts[-1] > len(mentions):
            return vocabulary
    return vocabularies[known_counts.index(max(known_counts))]


def _matrix(terms: Sequence[set[int]], shape: tuple[int, int]) -> Sparse:
    rows = [row for row, listed in enumerate(terms) for _ in listed]
    return incidence(rows, [term for listed in terms for term in listed], shape)


class _Lookup:
    """Looks up one profile after another, and counts how their terms fared."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.mentions = cache(TermReader([vocabulary]).mentions)
        self.ways, self.left_out = Counter[str](), Counter[str]()
        self.mislabelled = self.contradicted = 0

    def profile(self, raw: RawProfile) -> tuple[set[int], set[int], list[str]]:
        """Its present terms, its excluded ones, and what is left out."""
        terms: dict[Presence, set[int]] = {presence: set() for presence in Presence}
        unused = dict.fromkeys(raw.unclear, "unclear")
        for texts, is_excluded in (raw.present, False), (raw.excluded, True):
            for text in texts:
                for mention in self.mentions(text):
                    if reason := _why_unusable(mention):
                        unused[mention.text] = reason
                        continue
                    presence = Presence.EXCLUDED if is_excluded else mention.presence
                    terms[presence].update(mention.meanings[0].terms)
                    self._count(mention)
        self.left_out.update(unused.values())
        present, excluded = terms[Presence.PRESENT], terms[Presence.EXCLUDED]
        self.contradicted += len(present & excluded)
        return present, excluded - present, [f"{text} ({why})" for text, why in unused.items()]

    def _count(self, mention: Mention) -> None:
        meaning = mention.meanings[0]
        self.ways[meaning.way] += 1
        if mention.remark and mention.presence is Presence.PRESENT:
            self.mislabelled += 1

    def report(self, profiles: Profiles) -> None:
        log.info(
            "Profiles: %s, with %s terms and %s excluded ones",
            f"{len(profiles.names):,}",
            f"{profiles.present.nnz:,}",
            f"{profiles.excluded.nnz:,}",
        )
        if self.ways.keys() - {ID}:
            log.info("Terms found: %s", ", ".join(f"{n:,} by {w}" for w, n in self.ways.items()))
        doubts = {
            "terms taken by a related or broader synonym, which may mean something else": sum(
                self.ways[way] for way in LOOSE_WAYS
            ),
            "ids that count as present, next to words that are not their name": self.mislabelled,
            "terms that are both present and excluded, and count as present": self.contradicted,
        }
        for doubt, count in doubts.items():
            if count:
                log.warning("%s: %s", doubt, f"{count:,}")
        if self.left_out:
            affected = f"{sum(map(bool, profiles.unused)):,} of {len(profiles.names):,} profiles"
            log.warning("terms are left out of %s: %s", affected, by_reason(self.left_out))


def _why_unusable(mention: Mention) -> str:
    if not mention.meanings:
        return "unknown"
    if mention.meanings[0].is_ambiguous:
        return "ambiguous"
    if not mention.meanings[0].terms:
        return "obsolete"
    return "unclear" if mention.presence is Presence.UNCLEAR else ""
