"""A module's name: a short title that is true of its core."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cmnmf_cli.core.data.annotations import Annotations
from cmnmf_cli.core.data.arrays import Array, row_entries
from cmnmf_cli.core.modules.labels import FEW_GENES, Describer

# A finding in a name is one that at least this share of the core has.
OF_CORE = 0.5
# In a smaller core, the rarest term is a quirk of one gene; the other members then help to choose.
SELF_SUFFICIENT_CORE = 3
# What a term is worth if the core has it only through the terms below it. Such terms, like
# "Morphological central nervous system abnormality", group findings and are not findings.
GROUPING_TERM_WORTH = 0.7
LEADING_GENES = 3


@dataclass(frozen=True)
class Title:
    """The makings of a module's name.

    What a module would be called, were it alone. `symbols` are the core genes it is true of.
    """

    text: str
    is_one_disease: bool
    symbols: Sequence[str]


def telling_term(describer: Describer, core: Array, members: Array, preferred: Array) -> int | None:
    """The term of at least half of the core that best sets it apart, if there is any.

    Where some of the `preferred` terms would do, it is one of those.
    """
    if not len(core):
        return None
    profile = describer.profile(core)
    counts = np.rint(profile.share * len(core))
    is_true_of_core = (profile.share >= OF_CORE) & (counts >= min(len(core), 2))

    _, stated_terms, _ = row_entries(describer.annotations.direct, core)
    stated_share = np.bincount(stated_terms, minlength=len(describer.base))[profile.terms] / counts
    score = profile.score * (GROUPING_TERM_WORTH + (1 - GROUPING_TERM_WORTH) * stated_share)

    if len(core) < SELF_SUFFICIENT_CORE:
        of_module = describer.profile(members, core)
        in_module = (of_module.share * of_module.surprise)[np.isin(of_module.terms, profile.terms)]
        if (score * in_module)[is_true_of_core].any():
            score = score * np.sqrt(in_module)
    score = np.where(is_true_of_core, score, 0)
    preferred_score = np.where(np.isin(profile.terms, preferred), score, 0)
    if preferred_score.any():
        score = preferred_score
    return int(profile.terms[score.argmax()]) if score.any() else None


def is_vague(describer: Describer, term: int, core: Array) -> bool:
    """Whether the term is a heading, like "Abnormality of metabolism", over many genes."""
    _, stated_terms, _ = row_entries(describer.annotations.direct, core)
    is_stated = np.count_nonzero(stated_terms == term) >= OF_CORE * len(core)
    return bool(describer.base[term] > FEW_GENES and not is_stated)


def in_words(annotations: Annotations, term: int, is_primary: bool) -> str:
    """A term as the start of a name."""
    [name] = annotations.terms.shown([term])
    if annotations.traits.terms_are_genes:
        return f"Partners of {name}"
    # MP's names start in lower case. A first word with a capital, like mRNA, stays as it is.
    first_word, _, _ = name.partition(" ")
    if first_word.islower() and annotations.terms.names[term]:
        name = name[0].upper() + name[1:]
    return name if is_primary else f"{name} in {annotations.source}"


def distinct_names(titles: Sequence[Title], ids: Sequence[str]) -> list[str]:
    """Each title with its leading genes, which a disease needs only if it names several modules.

    Modules that even so are called the same, as twins around one gene are, get their ids too.
    """
    uses = Counter(title.text for title in titles if title.is_one_disease)
    names = []
    for title in titles:
        genes = ", ".join(title.symbols[:LEADING_GENES])
        if not title.text:
            names.append(genes)
        elif not genes or (title.is_one_disease and uses[title.text] == 1):
            names.append(title.text)
        else:
            names.append(f"{title.text} ({genes})")

    uses = Counter(names)
    pairs = zip(names, ids, strict=True)
    return [f"{name}, {module}" if name and uses[name] > 1 else name for name, module in pairs]
