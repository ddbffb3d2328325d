"""Gene sets or interactions that are known from elsewhere, on our genes."""

from dataclasses import dataclass, replace

from cmnmf_cli.core.data.arrays import Array, Labels, Sparse, binary, scale_rows


@dataclass(frozen=True)
class Reference:
    """What is known about our genes: `members` (genes × sets) and a mask of the `named` genes.

    An interaction is a set of two genes; a reference of interactions has no `sets` labels.
    Sets that are an ontology's terms have its `lineage` (sets × sets: each one's self and
    ancestors).
    """

    members: Sparse
    named: Array
    sets: Labels | None = None
    lineage: Sparse | None = None

    def only(self, genes: Array) -> "Reference":
        """The reference with everything about genes outside the mask forgotten."""
        members = binary(scale_rows(self.members, genes))
        return replace(self, members=members, named=self.named & genes)
