"""What the page shows of each source's terms: the rows of the heat maps, and the search's index."""

from typing import Any

import numpy as np

from cmnmf_cli.core.data.annotations import Annotations
from cmnmf_cli.core.data.arrays import Array, Sparse, by_row, dense_part
from cmnmf_cli.core.data.frequencies import FREQUENT, HALLMARK, OCCASIONAL
from cmnmf_cli.core.data.ontology import Scope
from cmnmf_cli.core.modules.labels import Describer, Profile, members_with_terms, without_repeats

# Rows of a heat map: with three sources, they fill a laptop's screen.
PRIMARY_ROWS = 14
OTHER_ROWS = 8
# A search for a term lists at most this many modules, which keeps the index small.
MODULES_OF_A_TERM = 8

# A heat map's cell is the number of these bounds below its frequency class: 0 for a gene that
# lacks the term, and 1 to 3 for the classes.
_CLASS_BOUNDS = [0, (OCCASIONAL + FREQUENT) / 2, (FREQUENT + HALLMARK) / 2]
_NOT_IN_SOURCE = " "

Block = list[tuple[int, str]]


def primary_block(describer: Describer, profile: Profile, genes: Array, first: Array) -> Block:
    """The heat map's rows for the primary source, which start with the terms `first`."""
    terms = without_repeats(np.concatenate([first, _leading_terms(describer, profile, genes)]))
    return _block(describer, terms[describer.unrelated(terms, PRIMARY_ROWS)], genes)


def other_block(describer: Describer, profile: Profile, genes: Array) -> Block:
    terms = _leading_terms(describer, profile, genes)
    return _block(describer, terms[describer.unrelated(terms, OTHER_ROWS)], genes)


def _leading_terms(describer: Describer, profile: Profile, genes: Array) -> Array:
    """The best terms that two of the genes have, unless there is only one gene."""
    counts = np.rint(profile.share * len(genes))
    is_wanted = (counts >= min(len(genes), 2)) & (profile.score > 0)
    return np.asarray(profile.terms[describer.ranked(profile, is_wanted)])


def _block(describer: Describer, terms: Array, genes: Array) -> Block:
    """Each term, with a character for each gene."""
    classes = np.searchsorted(_CLASS_BOUNDS, dense_part(describer.held, genes, terms))
    cells = np.array(list("0123"))[classes]
    cells[~describer.is_known[genes]] = _NOT_IN_SOURCE
    rows = ["".join(row) for row in cells.T.tolist()]
    return list(zip(terms.tolist(), rows, strict=True))


def source(describer: Describer, members: Sparse) -> dict[str, Any]:
    """A source and its terms. `members` is genes × modules."""
    annotations = describer.annotations
    return {
        "name": annotations.source,
        "rowsTitle": annotations.traits.rows_title,
        "termsAreGenes": annotations.traits.terms_are_genes,
        "modulesOfATerm": MODULES_OF_A_TERM,
        "canSupport": annotations.traits.can_support,
        "graded": bool(np.any(annotations.direct.data != annotations.direct.data[:1])),
        "ids": annotations.terms.ids,
        "names": annotations.terms.names,
        "synonyms": _synonyms(annotations),
        "modules": []
        if annotations.traits.terms_are_genes
        else _richest_modules(describer, members),
    }


def _synonyms(annotations: Annotations) -> dict[int, list[str]]:
    """The other names of each term that has any, but for those that mean something wider."""
    if annotations.ontology is None:
        return {}
    synonyms = annotations.ontology.synonyms
    term_in_annotations = annotations.terms.positions(annotations.ontology.terms.ids)
    usable = np.flatnonzero((synonyms.term >= 0) & (synonyms.scope != Scope.BROAD))
    terms = term_in_annotations[synonyms.term[usable]]

    found: dict[int, list[str]] = {}
    for synonym, term in zip(usable.tolist(), terms.tolist(), strict=True):
        text = synonyms.texts[synonym]
        if term >= 0 and text.lower() not in annotations.terms.names[term].lower():
            found.setdefault(term, []).append(text)
    return found


def _richest_modules(describer: Describer, members: Sparse) -> list[list[int]]:
    """For each term, the modules that are richest in it, as [module, count, module, count, …]."""
    counts = np.ascontiguousarray(members_with_terms(describer.annotations, members).T)
    expected = np.outer(describer.base, members.sum(axis=0)).astype(np.float32)  # terms × modules
    worth = counts * np.log(np.maximum(counts / expected, 1))

    every_term = np.arange(len(counts))
    best = np.empty((len(counts), MODULES_OF_A_TERM), dtype=np.int64)
    is_rich = np.empty(best.shape, dtype=bool)
    for rank in range(MODULES_OF_A_TERM):
        best[:, rank] = worth.argmax(axis=1)
        is_rich[:, rank] = worth[every_term, best[:, rank]] > 0
        worth[every_term, best[:, rank]] = 0

    terms, _ = is_rich.nonzero()
    modules = best[is_rich]
    pairs = np.column_stack([modules, counts[terms, modules].astype(np.int64)])
    return by_row(np.repeat(terms, 2), pairs.ravel(), len(counts))
