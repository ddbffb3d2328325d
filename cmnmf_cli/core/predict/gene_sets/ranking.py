"""From scores to lists: the best genes outside each set, and the best new pairs of a network."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    binary,
    entries_per_row,
    row_blocks,
    row_indices,
    strongest,
)
from cmnmf_cli.core.data.threads import each
from cmnmf_cli.core.predict.gene_sets.scorer import QUICK_STEPS, Scorer

# Blocks of scores that are held at once: enough to keep several cores busy.
BLOCKS_AT_ONCE = 8
# A mean over few genes is noisy, so a pair's score is shrunk as if the gene had this many more
# partners that are unrelated. Without that, genes with one partner would head the list.
UNRELATED_PARTNERS = 10

# From sets × genes to their scores.
Method = Callable[[Sparse], Array]


@dataclass(frozen=True)
class Candidate:
    """A gene in the ranking for a query.

    `query` is the row of a set; among pairs, that is the other gene.
    """

    query: int
    gene: int
    score: float
    rank: int


def scores_by_set(scorer: Scorer, method: Method, sets: Sparse) -> Iterator[tuple[int, Array]]:
    """The row of each set that has a member, and its scores, in no particular order.

    The sets are scored in blocks that are small enough to hold densely. A block pays for every
    novel gene in any of its sets, so the large sets go together.
    """
    sizes = entries_per_row(sets)
    largest_first = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
    cells_per_set = max(scorer.genes, scorer.similarity.all_sources.shape[1] // 2)
    blocks = [largest_first[block] for block in row_blocks(len(largest_first), cells_per_set)]
    for start in range(0, len(blocks), BLOCKS_AT_ONCE):
        some_blocks = blocks[start : start + BLOCKS_AT_ONCE]
        scored = each(lambda rows: method(sets[rows]), some_blocks)
        for rows, scores in zip(some_blocks, scored, strict=True):
            yield from zip(rows.tolist(), scores, strict=True)


def rank_members(
    scorer: Scorer, sets: Sparse, top: int, only_novel: bool, rivals: Sparse | None = None
) -> list[Candidate]:
    """For each set with a member, the `top` genes outside it.

    A novel gene that suits every module says nothing of one. So where the sets are modules, all
    of them are given as `rivals` (modules × genes), and its mean score for those is taken off.
    """
    usual_scores = 0 if rivals is None else scorer.mean_of_novel_genes(rivals)
    found = []
    for query, scores in scores_by_set(scorer, scorer.all_genes, sets):
        scores[scorer.known :] -= usual_scores
        scores[row_indices(sets, query)] = -np.inf
        if only_novel:
            scores[: scorer.known] = -np.inf
        best = strongest(scores, top)
        best = best[np.isfinite(scores[best])]
        for rank, gene in enumerate(best.tolist(), 1):
            found.append(Candidate(query, gene, scores[gene], rank))
    return sorted(found, key=lambda candidate: candidate.query)


def neighbourhoods(pairs: Sparse) -> Sparse:
    """Genes × genes: each gene that interacts, with its partners. `pairs` is genes × pairs."""
    return binary(pairs @ pairs.T)


def rank_pairs(scorer: Scorer, partners: Sparse, top: int, only_novel: bool) -> list[Candidate]:
    """The `top` new pairs: a gene that fits a known gene and its `partners` (genes × genes)."""
    method = partial(scorer.all_genes if only_novel else scorer.known_genes, steps=QUICK_STEPS)
    wanted = 2 * top  # since a pair may be found from both ends
    best: list[Candidate] = []
    for query, scores in scores_by_set(scorer, method, partners[: scorer.known]):
        members = row_indices(partners, query)
        scores[members[members < len(scores)]] = -np.inf
        if only_novel:
            scores[: scorer.known] = -np.inf
        scores *= np.float32(len(members) ** 0.5 / (len(members) + UNRELATED_PARTNERS))

        score_to_beat = best[-1].score if len(best) == wanted else -np.inf
        better = np.flatnonzero(scores > score_to_beat)
        better = better[strongest(scores[better], wanted)]
        best += [Candidate(query, gene, scores[gene], rank=0) for gene in better.tolist()]
        best.sort(key=lambda pair: (-pair.score, pair.query, pair.gene))
        del best[wanted:]

    distinct: dict[frozenset[int], Candidate] = {}
    for pair in best:
        distinct.setdefault(frozenset((pair.query, pair.gene)), pair)
    return [replace(pair, rank=rank) for rank, pair in enumerate(distinct.values(), 1)][:top]
