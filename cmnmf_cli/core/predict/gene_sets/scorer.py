"""Scoring every gene as a new member of some sets. The package's docstring gives the outline.

`sets` is always sets × genes with a 1 for each member, and scores are sets × genes too. Inside,
labels and fitted values are genes × sets, as `Ridge` takes them.
"""

from functools import cached_property, partial

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Sparse, entries_per_row, incidence, row_lengths
from cmnmf_cli.core.data.threads import each
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.predict.ridge import Ridge

# The share of the kernel that the genes' affinities to the modules have, whose cosines are far
# larger than those of annotations. This and the penalty were chosen by `ranking.py hidden_members`.
MODULE_SHARE = 0.5
PENALTY = 14.0
# The other sources alone say less of a gene, and need more shrinking. This and the least prior were
# chosen by `through_time.py later_genes`.
NOVEL_PENALTY = 20.0
LEAST_PRIOR = 0.03
# Steps of conjugate gradients. The quick number is enough for random labels, for the second
# regression, and for a set at every gene of a network.
STEPS, QUICK_STEPS = 3, 2
# Sets of random labels, which give each gene's spread to within about a sixteenth.
RANDOM_SETS = 256
# A gene that resembles no other has almost no spread, and must not win by that. So none is taken
# to have less than this share of the median.
LEAST_SPREAD = 0.25
# Bytes for each direct annotation or partner, with its ancestors, in all the forms that are held.
BYTES_PER_FINDING, BYTES_AT_LEAST = 350, 200_000_000


class Scorer:
    """A score is a gene's fitted value over its spread for random labels, as a z-score is."""

    def __init__(self, model: Model, module_share: float = MODULE_SHARE) -> None:
        self.model, self.similarity = model, model.similarity
        self.known, self.genes = model.primary_genes, len(model.all_genes)
        affinities = model.affinity[: self.known]
        module_rows = np.float32(module_share**0.5) * affinities / row_lengths(affinities)[:, None]
        keep = partial(model.derive, f"kernel_with_modules_{module_share:g}", self.known)
        all_sources = self.similarity.all_sources
        self._by_all_sources = Ridge(all_sources, self.known, PENALTY, module_rows, keep)
        spread_name = f"spread_with_modules_{module_share:g}"
        self.spread = model.derive(spread_name, self.known, self._spread_by_chance)

    def known_genes(self, sets: Sparse, steps: int = STEPS) -> Array:
        """Sets × known genes, by all sources."""
        fitted = self._fit_membership(_labels(sets), steps)
        return _by_set(fitted / self.spread[:, None] / self._growth(sets))

    def all_genes(self, sets: Sparse, steps: int = STEPS) -> Array:
        """Sets × genes: the known ones by all sources, and then the novel ones by the others."""
        return _by_set(self._scores(_labels(sets), steps) / self._growth(sets))

    def mean_of_novel_genes(self, sets: Sparse) -> Array:
        """Each novel gene's mean score for the sets.

        A score is linear in the labels, so it is enough to score the sets' mean labels.
        """
        shares = 1 / (self._growth(sets) * sets.shape[0])
        mean_labels = (sets.T @ shares).astype(np.float32)
        return self._scores(mean_labels[:, None], STEPS)[self.known :, 0]

    def _scores(self, labels: Array, steps: int) -> Array:
        """Genes × sets, as if each set had as many labels as a random one. It changes `labels`."""
        fitted = self._fit_membership(labels, steps)
        known_scores = fitted / self.spread[:, None]
        if self.known == self.genes:
            return np.asarray(known_scores)

        # The second regression learns the fitted values and not bare membership, so that near
        # misses of the set count for something. A novel member keeps its label of 1.
        labels[: self.known] = fitted + labels[: self.known].mean(axis=0)
        predicted = self._by_other_sources.predict(labels, QUICK_STEPS)
        # A novel gene's own spread is not divided out, as having much evidence does speak for it.
        novel_scores = predicted * self.prior[:, None] / np.median(self.spread)
        return np.vstack([known_scores, novel_scores])

    def as_if_novel(self, sets: Sparse, steps: int = STEPS) -> Array:
        """Sets × known genes, by the other sources alone."""
        return self._by_other_sources.fit(_labels(sets), steps).T

    @property
    def prior(self) -> Array:
        """For each novel gene, how much it resembles the known genes at large; 1 is average."""
        return self.model.derive("prior", self.genes - self.known, self._prior_by_regression)

    def _prior_by_regression(self) -> Array:
        """The root of a gene's chance of ever being a known gene, over the mean chance.

        A regression on the other sources gives that chance, and so that of being in any set.
        """
        is_known = np.arange(self.genes) < self.known
        share_known = is_known.mean()
        labels = (is_known - share_known).astype(np.float32)[:, None]
        ridge = Ridge(self.similarity.other_sources, self.genes, NOVEL_PENALTY)
        chance = ridge.fit(labels, STEPS)[self.known :, 0] + share_known
        return np.asarray(np.sqrt(chance.clip(LEAST_PRIOR, 1) / share_known), np.float32)

    @cached_property
    def _by_other_sources(self) -> Ridge:
        keep = partial(self.model.derive, "kernel_of_other_sources", self.known)
        return Ridge(self.similarity.other_sources, self.known, NOVEL_PENALTY, keep=keep)

    def _fit_membership(self, labels: Array, steps: int) -> Array:
        """Known × sets: how far each gene's fitted label lies above the mean label."""
        centred = labels.copy()
        centred[: self.known] -= labels[: self.known].mean(axis=0)
        return self._by_all_sources.fit(centred, steps)

    def _spread_by_chance(self) -> Array:
        """Each known gene's root mean square fitted value, if half of the others are 1 or -1.

        Without dividing by it, genes with many common terms would head every list.
        """
        choices = np.array([-1, 0, 0, 1], np.float32)
        labels = np.random.default_rng(0).choice(choices, (self.known, RANDOM_SETS))
        halves = each(
            lambda half: self._by_all_sources.fit(half, QUICK_STEPS), np.hsplit(labels, 2)
        )
        unlabelled = labels == 0  # as a candidate is, so its own label must not count
        squares = np.square(np.hstack(halves) * unlabelled)
        spread = np.sqrt(squares.sum(axis=1) / unlabelled.sum(axis=1))
        least = LEAST_SPREAD * np.median(spread) + 1e-9
        return np.asarray(np.maximum(spread, least), np.float32)

    def _growth(self, sets: Sparse) -> Array:
        """Each set's spread over that of a random one: it grows with the root of the labels."""
        members = np.maximum(entries_per_row(sets), 1)
        random_labels = self.known / 2
        return np.asarray(np.sqrt(members / random_labels, dtype=np.float32))


def memory_needed(model: Model) -> int:
    annotations = sum(source.direct.nnz for source in model.annotations)
    return int(BYTES_AT_LEAST + BYTES_PER_FINDING * annotations)


def prepare_queries(model: Model) -> None:
    """Give the model what every query needs. Scoring any one set computes it all."""
    first_gene = incidence([0], [0], (1, len(model.all_genes)))
    Scorer(model).all_genes(first_gene)


def _by_set(scores: Array) -> Array:
    """Sets × genes from genes × sets."""
    return np.ascontiguousarray(scores.T)


def _labels(sets: Sparse) -> Array:
    """Genes × sets, dense."""
    return np.asarray(sets.T.toarray(order="C"))
