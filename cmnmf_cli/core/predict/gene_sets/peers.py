"""Plain ways to score genes for sets, beside which a ranking is measured.

Each takes `sets` (sets × genes) and gives scores (sets × genes). With `novel`, it may use only the
sources that a novel gene has.
"""

from functools import cached_property

import numpy as np

from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    entries_per_row,
    scale_columns,
    scale_rows,
    unit_rows,
)
from cmnmf_cli.core.predict.model import Model

# At this chance of restarting, what is left of the start after these steps is below a thousandth.
RESTART, WALK_STEPS = 0.5, 12


class Peers:
    """The plain methods that a ranking must beat."""

    def __init__(self, model: Model, novel: bool) -> None:
        self.similarity, self.model, self.novel = model.similarity, model, novel

    def cosine(self, sets: Sparse) -> Array:
        """The mean cosine between a gene's weighted annotations and those of the members."""
        rows = self._unit_rows
        members = sets[:, : rows.shape[0]]
        mean_member = scale_rows(members, 1 / np.maximum(members.sum(axis=1), 1)) @ rows
        return np.asarray(rows @ mean_member.T.toarray(order="C")).T

    def degree(self, sets: Sparse) -> Array:
        """The number of a gene's annotations and partners, whatever the set."""
        sources = self.model.other_sources if self.novel else self.model.annotations
        if len(self.model.annotations) == 1:
            counts = entries_per_row(self.model.A)
        else:
            counts = np.sum([entries_per_row(source.direct) for source in sources], axis=0)
        return np.tile(counts.astype(np.float32), (sets.shape[0], 1))

    def random_walk(self, sets: Sparse) -> Array:
        """With restart at the members, on the network scaled by the roots of the degrees."""
        edges = self.model.edges
        scale = np.maximum(entries_per_row(edges), 1) ** -0.5
        onward = np.float32(1 - RESTART) * scale_columns(scale_rows(edges, scale), scale)
        start = sets.T.toarray(order="C")
        visits = start
        for _ in range(WALK_STEPS):
            visits = onward @ visits + RESTART * start
        return np.asarray(visits.T)

    @cached_property
    def _unit_rows(self) -> Sparse:
        return unit_rows(self.similarity.other_sources if self.novel else self.model.A)
