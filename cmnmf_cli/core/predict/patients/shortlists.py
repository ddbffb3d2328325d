"""Each profile's best genes, and whether the profile says enough to tell genes apart."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cmnmf_cli.core.data.arrays import Array, entries_per_row, row_blocks, strongest
from cmnmf_cli.core.data.threads import each
from cmnmf_cli.core.predict.patients.likelihood import Likelihood, Ratios

# A profile is vague if more than this share of the known genes have every one of its terms. In a
# small run one disease may have that many, so there it takes a score of genes, or most of them.
VAGUE_SHARE, VAGUE_GENES = 0.05, 20


@dataclass(frozen=True)
class Shortlists:
    """A row for each listed gene, by profile and by rank. `column` is its place in `Ratios`."""

    profile: Array
    column: Array
    rank: Array
    score: Array

    def __len__(self) -> int:
        return len(self.profile)

    def take(self, rows: slice) -> "Shortlists":
        return Shortlists(self.profile[rows], self.column[rows], self.rank[rows], self.score[rows])


def shortlists(ratios: Ratios, among: Sequence[Array], top: int) -> Shortlists:
    """The `top` genes of each profile. `among` has each profile's candidates, as sorted columns.

    Of equal genes the run's earlier one comes first, so the order of a user's list plays no part.
    """

    def of_block(block: slice) -> list[tuple[Array, Array]]:
        found = []
        for scores, columns in zip(ratios.scores(block), among[block], strict=True):
            best = columns[strongest(scores[columns], top)]
            found.append((best, scores[best]))
        return found

    blocks = each(of_block, row_blocks(len(among), len(ratios.genes)))
    columns, scores = zip(*(found for block in blocks for found in block), strict=True)
    counts = [len(listed) for listed in columns]
    profile = np.repeat(np.arange(len(among)), counts)
    rank = np.concatenate([np.arange(1, count + 1) for count in counts])
    return Shortlists(profile, np.concatenate(columns), rank, np.concatenate(scores))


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
