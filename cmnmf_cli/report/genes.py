"""What the page shows of each gene: its partners, its nearest genes and its diseases."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    by_row,
    compact,
    incidence,
    unit_rows,
)
from cmnmf_cli.core.data.sources import PRIMARY
from cmnmf_cli.core.data.threads import each
from cmnmf_cli.core.modules.verdicts import Group
from cmnmf_cli.core.predict.hits.reach import extended_modules, term_counts
from cmnmf_cli.core.predict.model import Model

NEAREST_GENES = 8
# Genes are compared with at most this many members of a module, the strongest, and this many genes
# at a time. Only a run of a few huge modules comes near it.
MOST_COMPARED = 200


def genes(model: Model, groups: Sequence[Group]) -> dict[str, Any]:
    """The fitted genes. Each list has an entry for each of them."""
    return {
        "ids": model.genes.ids,
        "symbols": model.genes.names,
        "bands": model.bands[: len(model.genes)],
        "laterPartners": _later_partners(model, groups),
        "nearest": _nearest(model.A, groups),
    }


def reach(model: Model, weights: Sparse) -> dict[str, Any]:
    """For tests of a gene list: the genes outside the fit, and those that each module reaches."""
    fitted = len(model.genes)
    module, gene = Sparse(extended_modules(model, weights)[fitted:].T).nonzero()
    return {
        "ids": model.others.ids,
        "symbols": model.others.names,
        "modules": by_row(module, gene + fitted, weights.shape[1]),
        "termCounts": term_counts(model).T.tolist(),
    }


def diseases(model: Model) -> dict[str, Any]:
    """The diseases of the primary source, with the fitted genes of each."""
    found = model.annotations[PRIMARY].diseases
    if found is None:
        return {"ids": [], "names": [], "genes": []}
    pairs = np.flatnonzero(found.gene < len(model.genes))
    pairs = pairs[np.argsort(found.disease[pairs], kind="stable")]
    return {
        "ids": found.labels.ids,
        "names": found.labels.names,
        "genes": by_row(found.disease[pairs], found.gene[pairs], len(found.labels)),
    }


def _later_partners(model: Model, groups: Sequence[Group]) -> list[list[int]]:
    """Each interaction between two genes of one module, listed under the earlier gene."""
    count = len(model.genes)
    sizes = [len(group.members) for group in groups]
    modules = np.repeat(np.arange(len(groups)), sizes)
    listed = np.concatenate([group.members for group in groups])
    is_member = incidence(listed, modules, (count, len(groups))).toarray() > 0
    module_bits = np.packbits(is_member, axis=1)

    first, second = model.edges[:count].nonzero()
    is_later = (first < second) & (second < count)
    first, second = first[is_later], second[is_later]
    share_module = (module_bits[first] & module_bits[second]).any(axis=1)
    return by_row(first[share_module], second[share_module], count)


def _nearest(annotations: Sparse, groups: Sequence[Group]) -> list[list[int]]:
    """For each gene, the genes of its strongest modules that are most like it, on all sources.

    They come as [gene, percent, gene, percent, …], with the cosine of the two genes' weighted rows
    of `annotations` (genes × terms).
    """
    batches = [
        (group.loyal[start : start + MOST_COMPARED], group.members[:MOST_COMPARED])
        for group in groups
        for start in range(0, len(group.loyal), MOST_COMPARED)
    ]
    rows = unit_rows(annotations)
    found = each(lambda batch: _closest_pairs(rows, askers=batch[0], members=batch[1]), batches)
    gene, other, cosine = (np.concatenate(parts) for parts in zip(*found, strict=True))

    count = annotations.shape[0]
    _, distinct = np.unique(gene * count + other, return_index=True)
    order = distinct[np.lexsort((-cosine[distinct], gene[distinct]))]

    rank = np.arange(len(order)) - np.searchsorted(gene[order], gene[order])
    kept = order[(rank < NEAREST_GENES) & (cosine[order] > 0)]
    pairs = np.column_stack([other[kept], np.rint(100 * cosine[kept]).astype(np.int64)])
    return by_row(np.repeat(gene[kept], 2), pairs.ravel(), count)


def _closest_pairs(rows: Sparse, askers: Array, members: Array) -> tuple[Array, Array, Array]:
    """For each pair of an asker and one of its nearest members: the two genes, and their cosine.

    `rows` is genes × terms, at unit length.
    """
    compared = np.union1d(askers, members).astype(np.int64)
    terms, asker_rows = compact(rows, askers)
    cosines = (rows[compared][:, terms] @ asker_rows.T).T  # askers × compared
    cosines[askers[:, None] == compared] = 0
    closest = np.argsort(-cosines, axis=1, kind="stable")[:, :NEAREST_GENES]
    asker_of_pair = np.repeat(askers.astype(np.int64), closest.shape[1])
    closest_cosines = np.take_along_axis(cosines, closest, axis=1)
    return asker_of_pair, compared[closest].ravel(), closest_cosines.ravel()
