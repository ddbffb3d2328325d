"""The terms that are true of a group of genes, and of few others."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cmnmf_cli.core.data.annotations import FREQUENT, Annotations
from cmnmf_cli.core.data.arrays import Array, Sparse, by_row, compact, strongest

# A label's terms should be held by most of the members, and by few of all genes. The part `labels`
# of benchmarks/sources.py measures how often they are.
MOST_MEMBERS = 0.5
FEW_GENES = 0.25
TERMS_IN_LABEL = 3
# Enough of the best terms to find a few among them that are unrelated.
SHORTLIST = 60
# What a term is still worth if no gene of the core has it; a term of the whole core has about 1.
WORTH_OUTSIDE_CORE = 0.1
# A term that no gene of the background has counts as this many genes', so that its rate can divide.
UNSEEN_COUNT = 0.5
# What a term loses for each term before it of the same organ system.
SAME_ORGAN_LOSS = 0.3
# Evidence that is worth less than this share of the best only pads the list.
FAINT = 0.25


@dataclass(frozen=True)
class Profile:
    """The `terms` that some gene of a group has. The other arrays have a value for each of them.

    `share` is the share of the group's genes with the term. `surprise` is the log of how much
    commoner it is in the group than in the background, or 0. `typical` is the mean frequency class
    in the group's core, with 0 for a gene that lacks the term.
    """

    terms: Array
    share: Array
    surprise: Array
    typical: Array

    @cached_property
    def score(self) -> Array:
        """p · log(p / base rate), and more for hallmarks of the core."""
        worth_to_core = self.typical / FREQUENT + WORTH_OUTSIDE_CORE
        return np.asarray(self.share * self.surprise * worth_to_core)


class Describer:
    """Describes groups of genes by one source, against the first `genes` as the background.

    `held` is genes × terms. `base` has each term's rate among the genes of the background that
    the source knows, and `is_known` says of each gene whether the source does.
    """

    def __init__(self, annotations: Annotations, genes: int) -> None:
        self.annotations = annotations
        self.held = annotations.held
        self.is_known = np.diff(self.held.indptr) > 0
        background_terms = self.held.indices[: self.held.indptr[genes]]
        counts = np.bincount(background_terms, minlength=self.held.shape[1])
        known_genes = max(int(self.is_known[:genes].sum()), 1)
        self.base = np.maximum(counts, UNSEEN_COUNT) / known_genes

    def profile(self, members: Array, core: Array | None = None) -> Profile:
        """`members` and `core` are rows of `held`. With no core, all members stand for it."""
        counts = np.bincount(self._of_rows(self.held.indices, members), minlength=len(self.base))
        terms = np.flatnonzero(counts > 0)
        counts = counts[terms]

        if core is None:
            core = members
        core_terms = self._of_rows(self.held.indices, core)
        core_classes = self._of_rows(self.held.data, core)
        summed_classes = np.bincount(core_terms, weights=core_classes, minlength=len(self.base))
        typical = summed_classes[terms] / len(core)

        # A member of which the source says nothing is no evidence that a term is rare.
        known_members = max(int(self.is_known[members].sum()), 1)
        surprise = np.log(counts / known_members / self.base[terms]).clip(min=0)
        return Profile(terms, counts / len(members), surprise, typical)

    def _of_rows(self, values: Array, genes: Array) -> Array:
        """Of a value for each entry of `held`, those in the genes' rows."""
        starts = self.held.indptr[genes].tolist()
        ends = self.held.indptr[genes + 1].tolist()
        parts = [values[start:end] for start, end in zip(starts, ends, strict=True)]
        return np.concatenate(parts) if parts else values[:0]

    def label(self, profile: Profile, allowed: Array) -> Array:
        """Positions in the profile of the label's terms. `allowed` is a mask over all terms.

        Terms of most members and few other genes come first, and then commoner terms of most
        members. Terms of a minority are used only where there is none of the first kind.
        """
        is_allowed = allowed[profile.terms]
        is_telling = is_allowed & (profile.score > 0)
        of_most = profile.share >= MOST_MEMBERS
        is_rare = self.base[profile.terms] <= FEW_GENES

        tiers = [is_telling & of_most & is_rare, is_telling & of_most]
        if not tiers[0].any():
            tiers += [is_telling & is_rare, is_telling]
        order = without_repeats(np.concatenate([self.ranked(profile, tier) for tier in tiers]))
        if not len(order):  # one module of all genes, or genes that are all alike
            positions = np.flatnonzero(is_allowed)
            order = positions[strongest(profile.share[positions], SHORTLIST)]
        return order[self.unrelated(profile.terms[order], TERMS_IN_LABEL)]

    def shared(self, members: Array, held: Sparse, rows: Array, count: int) -> list[list[int]]:
        """For each of the `rows` of `held` (any × terms), the best terms it shares with members.

        What many members have, and few other genes, comes first, and hallmarks before occasional
        findings. Each next term is unrelated, and if it can be, of another organ system.
        """
        terms, scores = self._shared_scores(members, held, rows)
        if not len(terms):
            return [[] for _ in rows]

        # Terms × terms: what is left of the second's score once the first has been chosen.
        left_after = np.where(self.annotations.same_branch(terms), 1 - SAME_ORGAN_LOSS, 1.0)
        left_after[self.annotations.related(terms)] = 0

        least = FAINT * scores.max(axis=1)
        chosen = np.full((len(rows), count), -1)
        for place in range(count):
            best = scores.argmax(axis=1)
            is_worth_listing = scores.max(axis=1) > least
            chosen[is_worth_listing, place] = terms[best[is_worth_listing]]
            scores *= left_after[best]
        row_of_term, _ = np.nonzero(chosen >= 0)
        return by_row(row_of_term, chosen[chosen >= 0], len(rows))

    def _shared_scores(self, members: Array, held: Sparse, rows: Array) -> tuple[Array, Array]:
        """A shortlist of the terms that the rows share with members, and scores (rows × those)."""
        profile = self.profile(members)
        # The share, times the squared mean class of the members that have the term, times surprise.
        worth = np.full(held.shape[1], -1.0)
        worth[profile.terms] = profile.typical**2 / profile.share * profile.surprise

        terms, classes = compact(held, rows)
        shortlist = strongest(worth[terms], SHORTLIST + len(rows))
        shortlist = shortlist[worth[terms[shortlist]] >= 0]
        terms = terms[shortlist]
        return terms, classes[:, shortlist] * worth[terms]

    def ranked(self, profile: Profile, wanted: Array) -> Array:
        """Positions in the profile of the best terms, among those that the mask `wanted` marks."""
        positions = np.flatnonzero(wanted)
        return positions[strongest(profile.score[positions], SHORTLIST)]

    def unrelated(self, terms: Array, count: int) -> list[int]:
        """Positions of the first `count` terms of which none is another's ancestor."""
        related = self.annotations.related(terms)
        is_free = np.ones(len(terms), dtype=bool)
        chosen: list[int] = []
        while len(chosen) < count and is_free.any():
            first_free = int(is_free.argmax())
            chosen.append(first_free)
            is_free &= ~related[first_free]  # a term is related to itself
        return chosen


def members_with_terms(annotations: Annotations, members: Sparse) -> Array:
    """Modules × terms: how many of the `members` (the first genes × modules) have the term."""
    has_term = annotations.held[: members.shape[0]]
    has_term.data = np.ones_like(has_term.data)
    return np.asarray((members.T.tocsr() @ has_term).toarray())


def without_repeats(values: Array) -> Array:
    """The first of each integer, in the order given."""
    return np.array(list(dict.fromkeys(values.tolist())), dtype=np.int64)
