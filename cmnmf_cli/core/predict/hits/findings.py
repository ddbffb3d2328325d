"""From a test of every module to findings, of which several modules may be echoes."""

from abc import ABC, abstractmethod

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Sparse, row_indices
from cmnmf_cli.core.scoring.enrichment import benjamini_hochberg

MAX_FDR = 0.05
# A module is an echo if, without the genes of the better findings, its P-value is above this.
STANDS_ALONE_P = 0.01
INDEPENDENT = -1


class Test(ABC):
    """One query against the modules, on the genes that it could have hit.

    `modules` is modules × those genes, and `genes` their positions in the run. `strength` orders
    the hits, and is 0 for every other gene.
    """

    def __init__(self, modules: Sparse, genes: Array, strength: Array) -> None:
        self.modules = Sparse(modules[genes].T)
        self.genes = genes
        self.strength = strength
        self.is_hit = strength > 0
        self.sizes = np.diff(self.modules.indptr)

    @abstractmethod
    def p_values(self, sets: Sparse) -> Array:
        """For each row of `sets`, which is over the same genes as `modules`."""

    def matched_p_values(self) -> Array:
        """For the modules, allowing for how well their genes are studied."""
        return self.p_values(self.modules)

    def hits_of(self, module: int) -> Array:
        """Positions among `genes`, strongest first."""
        members = row_indices(self.modules, module)
        hits = members[self.is_hit[members]]
        return np.asarray(hits[np.argsort(-self.strength[hits], kind="stable")])

    def fdr_of(self, p_values: Array) -> Array:
        """Over the modules that have a gene to test."""
        tested = np.flatnonzero(self.sizes)
        ascending = tested[np.argsort(p_values[tested], kind="stable")]
        fdr = np.ones(len(p_values))
        fdr[ascending] = benjamini_hochberg(p_values[ascending], len(tested))
        return fdr

    def explained_by(self, significant: Array) -> dict[int, int]:
        """For each of these modules, best first: the better one that accounts for it, if any."""
        independent: list[int] = []
        is_spent = np.zeros(len(self.genes), dtype=bool)
        found = {}
        for module in significant.tolist():
            members = self.modules[[module]]
            shared = self.modules[independent] @ (members.toarray()[0] * self.is_hit)
            rest = Sparse(members.multiply(~is_spent))
            rest.eliminate_zeros()
            if shared.any() and self.p_values(rest)[0] > STANDS_ALONE_P:
                found[module] = independent[shared.argmax()]
                continue
            found[module] = INDEPENDENT
            independent.append(module)
            is_spent[members.indices] = True
        return found
