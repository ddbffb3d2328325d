"""A1, A2 and M, and how they are cut from annotations and an ontology."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.annotations import ONLY_SOURCE, Annotations, from_columns
from cmnmf_cli.core.data.arrays import Array, Labels, Sparse, binary
from cmnmf_cli.core.data.diseases import Diseases
from cmnmf_cli.core.data.ontology import Ontology
from cmnmf_cli.core.data.sources import Sources
from cmnmf_cli.errors import InputError

PHENOTYPIC_ABNORMALITY = "HP:0000118"
NORMAL_PHENOTYPE = ("MP:0002873", "MP:0002169", "FYPO:0000257")


@dataclass(frozen=True)
class Matrices:
    """A1 (genes × parents), A2 (genes × children) and M (parents × children), with labels.

    Only combined matrices have `sources`. `annotations` are absent where only the matrices are
    known. `bands` has each gene's chromosome band or "", if a gene table gave any.
    """

    A1: Sparse
    A2: Sparse
    M: Sparse
    genes: Labels
    parents: Labels
    children: Labels
    sources: Sources | None = None
    annotations: tuple[Annotations, ...] = ()
    bands: tuple[str, ...] = ()

    def all_annotations(self) -> tuple[Annotations, ...]:
        if self.annotations:
            return self.annotations
        A = sparse.hstack([self.A1, self.A2], format="csr")
        return tuple(from_columns(A, self.parents + self.children, self.sources, self.M))


def unwanted_terms(ontology: Ontology, root: int | None) -> dict[str, Array]:
    """Masks of the terms that describe no abnormality, by reason."""
    masks = {}
    top = ontology.find(PHENOTYPIC_ABNORMALITY) if root is None else root
    if top >= 0:
        masks["outside_root"] = ~ontology.below(top)
    normal = [ontology.below(i) for i in map(ontology.find, NORMAL_PHENOTYPE) if i >= 0]
    if normal and not (root is not None and any(mask[root] for mask in normal)):
        masks["normal_phenotype"] = np.any(normal, axis=0)
    return masks


def propagate(annotations: Sparse, ontology: Ontology, wanted: Array) -> Sparse:
    """The true path rule: a gene has every wanted ancestor of its terms."""
    return binary(annotations @ ontology.lineage.multiply(wanted))


def most_specific(full: Sparse, ontology: Ontology) -> Sparse:
    """The propagated annotations that no other annotation of the gene implies."""
    return binary(full - binary(full @ ontology.parents) > 0)


def looks_propagated(direct: Sparse, full: Sparse, ontology: Ontology) -> bool:
    """Whether most of the annotations that others imply are listed too.

    HPO's propagated file of 2023-04 lists four in five of them, and direct files under a tenth.
    """
    implied = full.nnz - most_specific(full, ontology).nnz
    return bool(full.nnz - direct.nnz < 0.5 * implied)


def count_by_level(annotations: Sparse, level: Array) -> dict[int, int]:
    levels, counts = np.unique(level[annotations.indices], return_counts=True)
    return dict(zip(levels.tolist(), counts.tolist(), strict=True))


def busiest_level(counts: dict[int, int]) -> int:
    """The paper's rule: the upper of the two adjacent levels with the most annotations."""
    uppers = [level for level in counts if level + 1 in counts] or [max(counts) - 1]
    return max(uppers, key=lambda level: counts.get(level, 0) + counts[level + 1])


def all_levels(direct: Sparse, full: Sparse, genes: Labels, ontology: Ontology) -> Matrices:
    """A2 holds the direct annotations, and A1 the propagated ones of terms with children."""
    parents = (ontology.parents.sum(axis=0) > 0) & (full.sum(axis=0) > 0)
    return _cut(full, parents, direct, direct.sum(axis=0) > 0, genes, ontology)


def two_levels(direct: Sparse, upper: int, genes: Labels, ontology: Ontology) -> Matrices:
    """The paper's matrices: the direct annotations at level `upper` and at the next."""
    level, used = ontology.levels(), direct.sum(axis=0) > 0
    children = used & (level == upper + 1)
    if not children.any():
        raise InputError(
            f"no annotation is left at level {upper + 1}; the annotations lie at levels "
            f"{level[used].min()} to {level[used].max()}"
        )
    parents = (level == upper) & (used | (children @ ontology.parents > 0))
    return _cut(direct, parents, direct, children, genes, ontology)


def with_annotations(
    built: Matrices,
    classes: Sparse,
    full: Sparse,
    genes: Labels,
    ontology: Ontology,
    diseases: Diseases | None = None,
) -> Matrices:
    """Add every level's annotations with their frequency classes, the ontology and the diseases.

    `classes` and `full` are `genes` × the ontology's terms, and `diseases` refers to the same.
    """
    used = np.flatnonzero(full.sum(axis=0))
    terms, parents = ontology.terms.take(used), ontology.parents[used][:, used]
    if diseases:
        diseases = replace(diseases, direct=diseases.direct[:, used])
    annotations = Annotations(
        ONLY_SOURCE,
        "annotations",
        terms,
        parents,
        classes[:, used],
        ontology=ontology,
        diseases=diseases,
    )
    return replace(built, annotations=(annotations.take_genes(genes.positions(built.genes.ids)),))


def _cut(
    upper: Sparse, parents: Array, lower: Sparse, children: Array, genes: Labels, ontology: Ontology
) -> Matrices:
    if not parents.any():
        raise InputError("no annotated term has a parent, so there is no hierarchy to use")
    A1, A2 = upper[:, parents], lower[:, children]
    kept = np.flatnonzero(A1.sum(axis=1) + A2.sum(axis=1))
    return Matrices(
        binary(A1[kept]),
        binary(A2[kept]),
        binary(ontology.parents[children][:, parents].T),
        genes.take(kept),
        ontology.terms.take(np.flatnonzero(parents)),
        ontology.terms.take(np.flatnonzero(children)),
    )
