"""The diseases behind a source's annotations: which of a gene's terms came with which disease."""

from dataclasses import dataclass

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Labels, Sparse, incidence
from cmnmf_cli.core.data.frequencies import highest


@dataclass(frozen=True)
class Diseases:
    """Distinct gene–disease pairs, in the order of their genes.

    `gene` (pairs) is a row of the annotations, and `disease` (pairs) a position in `labels`, whose
    names may be empty. `direct` (pairs × the annotations' terms) holds frequency classes.

    A pair has no terms if all of its own were left out, as a mode of inheritance is. An annotation
    that came with no disease id is in the annotations, but in no pair.
    """

    labels: Labels
    gene: Array
    disease: Array
    direct: Sparse

    def for_genes(self, rows: Sparse) -> "Diseases | None":
        """The pairs of other genes; `rows` (those × ours) says which of ours each stands for.

        Diseases that are left with no gene go, and if all do the result is None.
        """
        pair_count = len(self.gene)
        pairs_of_gene = incidence(self.gene, np.arange(pair_count), (rows.shape[1], pair_count))
        new_gene, old_pair = (rows @ pairs_of_gene).nonzero()
        if not len(old_pair):
            return None
        used, used_disease = np.unique(self.disease[old_pair], return_inverse=True)
        gene, disease, new_pair = distinct_pairs(new_gene, used_disease)
        merged = incidence(new_pair, old_pair, (len(gene), pair_count))
        return Diseases(self.labels.take(used), gene, disease, highest(merged, self.direct))


def distinct_pairs(gene: Array, disease: Array) -> tuple[Array, Array, Array]:
    """The gene and the disease of each distinct pair, and for each given pair its place in them."""
    disease_count = int(disease.max()) + 1
    codes = gene.astype(np.int64) * disease_count + disease
    distinct, place = np.unique(codes, return_inverse=True)
    return distinct // disease_count, distinct % disease_count, place
