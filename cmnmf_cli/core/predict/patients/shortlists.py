"""Each profile's best genes, and whether the profile says enough to tell genes apart."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cmnmf_cli.core.data.arrays import Array, entries_per_row, row_blocks, strongest
from cmnmf_cli.core.data.threads import each
from cmnmf_cli.core.predict.patients.differential import NONE, Differential
from cmnmf_cli.core.predict.patients.likelihood import Likelihood, Ratios

# A profile is vague if more than this share of the known genes have every one of its terms. In a
# small run one disease may have that many, so there it takes a score of genes, or most of them.
VAGUE_SHARE, VAGUE_GENES = 0.05, 20
# Scores are divided by this times the root of the number of terms before they become chances.
TEMPERATURE = 1.0


@dataclass(frozen=True)
class Shortlists:
    """A row for each listed gene, by profile and by rank.

    `column` is its place in `Ratios`, and `disease` one in the catalogue or NONE. `confidence` is
    its chance of being the cause, if one of the profile's candidates is.
    """

    profile: Array
    rank: Array
    column: Array
    disease: Array
    score: Array
    confidence: Array

    def __len__(self) -> int:
        return len(self.profile)

    def take(self, rows: slice) -> "Shortlists":
        return Shortlists(*(column[rows] for column in vars(self).values()))


def shortlists(
    ratios: Ratios,
    among: Sequence[Array],
    top: int,
    differential: Differential | None = None,
    by_disease: bool = False,
) -> Shortlists:
    """The `top` genes of each profile, or its diseases. `among` has its candidates, sorted.

    Of equal genes the run's earlier one comes first, so the order of a user's list plays no part.
    """
    term_counts = np.maximum(np.rint(ratios.parts[0].weights.sum(axis=1)), 1)

    def rankings(block: slice) -> Iterator[tuple[Array, ...]]:
        """For each profile: the listed genes, their diseases and their scores; and all scores."""
        if differential and by_disease:
            both = zip(ratios.scores(block), differential.of_diseases_alone(block), strict=True)
            for (of_genes, alone), columns in zip(both, among[block], strict=True):
                diseases, genes, scores = differential.of_diseases(columns, of_genes, alone)
                best = strongest(scores, top)
                yield genes[best], diseases[best], scores[best], scores
            return
        of_block, alone = (
            differential.of_genes(block) if differential else (ratios.scores(block), None)
        )
        for row, columns in enumerate(among[block]):
            scores = of_block[row, columns]
            best = strongest(scores, top)
            diseases = np.full(len(best), NONE)
            if differential and alone is not None:
                diseases = differential.best_diseases(columns[best], alone[row])
            yield columns[best], diseases, scores[best], scores

    def of_block(block: slice) -> list[tuple[Array, ...]]:
        found = []
        for (*listed, every_score), terms in zip(rankings(block), term_counts[block], strict=True):
            found.append((*listed, _confidence(listed[-1], every_score, terms)))
        return found

    blocks = each(of_block, row_blocks(len(among), 3 * len(ratios.genes)))
    columns = list(zip(*(found for block in blocks for found in block), strict=True))
    counts = [len(listed) for listed in columns[0]]
    profile = np.repeat(np.arange(len(among)), counts)
    rank = np.concatenate([np.arange(1, count + 1) for count in counts])
    return Shortlists(profile, rank, *map(np.concatenate, columns))


def _confidence(listed: Array, every_score: Array, terms: float) -> Array:
    """A softmax. A patient's terms go together, so each counts for less, the more there are."""
    if not len(listed):
        return listed
    scale = 1 / (TEMPERATURE * float(terms) ** 0.5)
    total = np.exp((every_score - listed[0]) * scale).sum()
    return np.asarray(np.exp((listed - listed[0]) * scale) / total)


def genes_with_every_term(likelihood: Likelihood) -> Array:
    """For each profile, how many known genes have all its terms."""
    query, has_term = likelihood.query, likelihood.has_term

    def of_block(block: slice) -> Array:
        specific = query.specific[block]
        shared = (specific @ has_term).toarray()
        return np.asarray(np.count_nonzero(shared == entries_per_row(specific)[:, None], axis=1))

    return np.concatenate(each(of_block, row_blocks(query.held.shape[0], has_term.shape[1])))


def is_vague(genes_with_terms: Array, known_genes: int) -> Array:
    most = max(VAGUE_SHARE * known_genes, min(VAGUE_GENES, known_genes / 2))
    return np.asarray(genes_with_terms > most)
