"""The cells that say what each listed gene is, and why it stands where it does for a profile."""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress, pairwise
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from cmnmf_cli.core.data.arrays import Array, Labels, Sparse, binary, incidence, row_entries
from cmnmf_cli.core.predict.patients.differential import NONE, Catalogue
from cmnmf_cli.core.predict.patients.gene_profiles import GeneProfiles
from cmnmf_cli.core.predict.patients.likelihood import IMPLIED, MATCHED, UNMATCHED
from cmnmf_cli.core.predict.patients.reasons import Reasoner
from cmnmf_cli.core.predict.patients.shortlists import Shortlists
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.inputs.profiles import Profiles

# A column's name → its cells.
Columns: TypeAlias = dict[str, list[Any]]
SCORE_DECIMALS = 3
_COLUMN_OF_STATUS = {
    MATCHED: "matched_terms",
    IMPLIED: "implied_terms",
    UNMATCHED: "unmatched_terms",
}


class GeneRows:
    """Makes the cells of a ranking's rows."""

    def __init__(
        self, run: Run, genes: Labels, profiles: Profiles, gene_profiles: GeneProfiles
    ) -> None:
        self.run, self.profiles, self.gene_profiles = run, profiles, gene_profiles
        self._gene_ids, self._symbols = _texts(genes.ids), _texts(genes.names)
        self._ontology_names = _shown(profiles.vocabulary.ontology.terms)
        self._annotated_names = _shown(gene_profiles.annotations.terms)

    def columns(self, listed: Shortlists, reasoner: Reasoner) -> Columns:
        genes = reasoner.ratios.genes[listed.column]
        modules, module_ids = reasoner.modules(listed), self.run.modules.modules.ids
        module_names = [self.run.modules.names[module] for module in module_ids]
        catalogue = reasoner.differential.catalogue if reasoner.differential else None
        labels = catalogue.labels if catalogue else Labels((), ())
        is_novel = np.isin(genes, self.gene_profiles.novel)
        columns = {
            "gene_id": self._gene_ids[genes],
            "gene_symbol": self._symbols[genes],
            "novel": is_novel.astype(int),
            "rank": listed.rank,
            "score": listed.score.astype(np.float64).round(SCORE_DECIMALS) + 0.0,  # and no -0
            "module": _texts(module_ids)[modules],
            "module_name": _texts(module_names)[modules],
            "disease_id": _texts(labels.ids)[listed.disease],
            "disease_name": _texts(labels.names)[listed.disease],
            "sources": self._sources[genes],
        }
        lists = {name: cells.tolist() for name, cells in columns.items()}
        lists["conflicting_terms"] = self._conflicts(listed, genes, catalogue)
        chances = listed.confidence.astype(np.float64).round(SCORE_DECIMALS).tolist()
        lists["confidence"] = [None] * len(listed) if is_novel.any() else chances
        return lists | self._terms(listed, reasoner)

    def _terms(self, listed: Shortlists, reasoner: Reasoner) -> Columns:
        row, term, _ = row_entries(self.profiles.present, listed.profile)
        status = reasoner.status(term, listed.column[row], listed.disease[row])
        columns = {}
        for wanted, name in _COLUMN_OF_STATUS.items():
            chosen = status == wanted
            columns[name] = _joined(row[chosen], self._ontology_names[term[chosen]], len(listed))

        row, term = row[status != MATCHED], term[status != MATCHED]
        broader = reasoner.near_misses(term, listed.column[row], listed.disease[row])
        is_found = broader != NONE
        shape = len(listed), len(self._annotated_names)
        row, broader = incidence(row[is_found], broader[is_found], shape).nonzero()
        return columns | {
            "broader_terms": _joined(row, self._annotated_names[broader], len(listed))
        }

    def _conflicts(
        self, listed: Shortlists, genes: Array, catalogue: Catalogue | None
    ) -> list[str]:
        """For each row, the excluded terms that its disease has; or with no disease, its gene."""
        if not self.profiles.excluded.nnz:
            return [""] * len(genes)
        direct = self.gene_profiles.annotations.direct
        if catalogue:
            direct = sparse.vstack([direct, catalogue.direct], format="csr")
        rows = np.where(listed.disease == NONE, genes, len(self._gene_ids) - 1 + listed.disease)
        distinct, row_of = np.unique(rows, return_inverse=True)
        held = (direct[distinct] @ self._to_excluded)[row_of]
        row, term = binary(self.profiles.excluded[listed.profile].multiply(held)).nonzero()
        return _joined(row, self._ontology_names[term], len(genes))

    @cached_property
    def _to_excluded(self) -> Sparse:
        """The annotations' terms × the ontology's: the ancestors that some profile excludes."""
        ontology, annotations = self.profiles.vocabulary.ontology, self.gene_profiles.annotations
        excluded = np.unique(self.profiles.excluded.indices)
        ours = annotations.terms.positions(ontology.terms.take(excluded).ids)
        shape = len(annotations.terms), len(ontology.terms)
        return annotations.lineage @ incidence(ours[ours >= 0], excluded[ours >= 0], shape)

    @cached_property
    def _sources(self) -> Array:
        """For each gene, the sources that say anything of it."""
        annotations = self.run.fit.annotations
        names = [source.source for source in annotations]
        has_gene = np.column_stack([source.has_gene for source in annotations])
        packed = np.packbits(has_gene, axis=1)
        as_keys = packed.view(f"V{packed.shape[1]}").ravel()
        _, examples, kind_of_gene = np.unique(as_keys, return_index=True, return_inverse=True)
        texts = [",".join(compress(names, has_gene[gene])) for gene in examples]
        return np.asarray(_texts(texts)[kind_of_gene])


def _texts(texts: Sequence[str]) -> Array:
    """As an array, with an empty text at the end for NONE to find."""
    return np.array([*texts, ""], dtype=object)


def _shown(labels: Labels) -> Array:
    return _texts(labels.shown(range(len(labels))))


def _joined(rows: Array, texts: Array, count: int) -> list[str]:
    """The texts of each of `count` rows as one cell, given each text's row in ascending order."""
    listed = texts.tolist()
    bounds = np.searchsorted(rows, np.arange(count + 1)).tolist()
    return ["; ".join(listed[start:end]) for start, end in pairwise(bounds)]
