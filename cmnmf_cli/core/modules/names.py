"""A module's name: a short title that is true of its core."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cmnmf_cli.core.data.annotations import Annotations
from cmnmf_cli.core.data.arrays import Array, row_entries
from cmnmf_cli.core.modules.labels import Describer

# A finding in a name is one that at least this share of the core has.
OF_CORE = 0.5
# In a smaller core, the rarest term is a quirk of one gene; the other members then help to choose.
SELF_SUFFICIENT_CORE = 3
# What a term is worth if the core has it only through the terms below it. Such terms, like
# "Morphological central nervous system abnormality", group findings and are not findings.
GROUPING_TERM_WORTH = 0.7
LEADING_GENES = 3
# A finding of a larger share of all genes, such as seizures, names nothing; nor does a heading.
COMMON_FINDING, COMMON_HEADING = 0.1, 0.03
# In a small run any term has a large share. It is not vague while it has so few genes.
FEW_TIMES_THE_CORE = 5


@dataclass(frozen=True)
class Title:
    """The makings of a module's name.

    What a module would be called, were it alone. `symbols` are the core genes it is true of.
    """

    text: str
    stands_alone: bool
    symbols: Sequence[str]


def telling_term(describer: Describer, core: Array, members: Array) -> int | None:
    """The term of at least half of the core that best sets it apart, if there is any."""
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
    return int(profile.terms[score.argmax()]) if score.any() else None


def is_vague(describer: Describer, term: int, core: Array) -> bool:
    """Whether the term is had by very many genes, or by many and is only a heading over others."""
    _, stated_terms, _ = row_entries(describer.annotations.direct, core)
    is_stated = np.count_nonzero(stated_terms == term) >= OF_CORE * len(core)
    genes = describer.base[term] * np.count_nonzero(describer.is_known)
    is_common = describer.base[term] > (COMMON_FINDING if is_stated else COMMON_HEADING)
    return bool(is_common and genes > FEW_TIMES_THE_CORE * len(core))


def in_words(annotations: Annotations, term: int, is_primary: bool) -> str:
    """A term as the start of a name."""
    [name] = annotations.terms.shown([term])
    if annotations.terms.names[term]:
        name = capitalised(name)
    return name if is_primary else f"{name} in {annotations.source}"


def capitalised(name: str) -> str:
    """MP's and GO's names start in lower case. A first word with a capital, like mRNA, stays."""
    first_word, _, _ = name.partition(" ")
    return name[0].upper() + name[1:] if first_word.islower() else name


def distinct_names(titles: Sequence[Title], ids: Sequence[str]) -> list[str]:
    """Each title with its leading genes, which a disease or function needs only if it recurs.

    Modules that even so are called the same, as twins around one gene are, get their ids too.
    """
    uses = Counter(title.text for title in titles if title.stands_alone)
    names = []
    for title in titles:
        genes = ", ".join(title.symbols[:LEADING_GENES])
        if not title.text:
            names.append(genes)
        elif not genes or (title.stands_alone and uses[title.text] == 1):
            names.append(title.text)
        else:
            names.append(f"{title.text} ({genes})")

    uses = Counter(names)
    pairs = zip(names, ids, strict=True)
    return [f"{name}, {module}" if name and uses[name] > 1 else name for name, module in pairs]
