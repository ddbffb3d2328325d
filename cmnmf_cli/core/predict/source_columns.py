"""The terms that weigh most in each module, source by source."""

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Sparse, strongest
from cmnmf_cli.core.modules.labels import members_with_terms
from cmnmf_cli.core.predict.model import Model

TERMS_PER_VIEW = 10
# A weight in P below this share of the module's largest is what rounding left of a zero.
NEGLIGIBLE = 1e-6


class SourceColumns:
    """One source's columns of [P1 P2], and the terms of its annotations that they stand for.

    A position is a place among these columns.
    """

    def __init__(self, model: Model, source: int, members: Sparse) -> None:
        self.annotations = model.annotations[source]
        self.columns = model.columns(source)
        self.parent_count = int(np.count_nonzero(self.columns < len(model.parents)))
        ids = [model.terms.ids[column] for column in self.columns.tolist()]
        self.term_of = self.annotations.terms.positions(ids)  # -1 for no term of the annotations
        self._members_with_term = members_with_terms(self.annotations, members)

    def leading(self, weights: Array) -> Array:
        """Positions of the strongest parents and children, given a weight for each position."""
        used = np.flatnonzero(weights > NEGLIGIBLE * weights.max(initial=0))
        parents, children = np.split(used, [np.searchsorted(used, self.parent_count)])
        best_parents = parents[strongest(weights[parents], TERMS_PER_VIEW)]
        best_children = children[strongest(weights[children], TERMS_PER_VIEW)]
        return np.concatenate([best_parents, best_children])

    def including(self, positions: Array, terms: Array) -> Array:
        """The positions, and the first of each of the terms that none of them stands for."""
        included = self.term_of[positions].tolist()
        missing = [term for term in terms.tolist() if term not in included]
        added = [np.argmax(self.term_of == term) for term in missing]
        return np.concatenate([positions, np.array(added, dtype=np.int64)])

    def shares(self, positions: Array, module: int, size: int) -> Array:
        """For each position, the share of the module's `size` members that have its term."""
        terms = self.term_of[positions]
        counts = np.where(terms >= 0, self._members_with_term[module, terms], 0)
        return np.asarray(counts / size, dtype=np.float32)
