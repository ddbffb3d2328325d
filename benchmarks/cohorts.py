"""Solved cases, the decoy genes that their causes are hidden among, and plain ways to rank them."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

import numpy as np
from common import GENE_INFO, read_tsv

from cmnmf_cli.core.data.arrays import (
    Array,
    Sparse,
    binary,
    entries_per_row,
    incidence,
    row_blocks,
    row_indices,
    scale_columns,
    scale_rows,
    unit_rows,
)
from cmnmf_cli.core.data.idf import idf
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.predict.patients.likelihood import Query, query_of

PUBLISHED, SHOOTOUT = "hpo/2026-06_published_cases.tsv.gz", "patients/shootout_cases.tsv.gz"
DECOYS = 100
# Some cases → their scores, cases × genes.
Scores = Callable[[slice], Array]


@dataclass(frozen=True)
class Cohort:
    """Each case's causal gene (an NCBI id), its terms, and its decoys (cases × 100 ids)."""

    genes: Array
    terms: list[list[str]]
    decoys: Array

    def __len__(self) -> int:
        return len(self.genes)

    def where(self, is_kept: Array) -> "Cohort":
        kept = np.flatnonzero(is_kept)
        return Cohort(self.genes[kept], [self.terms[case] for case in kept], self.decoys[kept])

    def shortened(self, count: int) -> "Cohort":
        """Each case with at most so many of its terms, as a referral to a laboratory has."""
        rng = np.random.default_rng(0)
        return replace(
            self, terms=[rng.permutation(terms)[:count].tolist() for terms in self.terms]
        )

    def with_unrelated_terms(self, count: int) -> "Cohort":
        """Each case with so many more terms, drawn from those of the other genes' cases."""
        rng = np.random.default_rng(0)
        pool = np.array([term for terms in self.terms for term in terms])
        gene_of_term = np.repeat(self.genes, [len(terms) for terms in self.terms])
        noisy = []
        for gene, terms in zip(self.genes, self.terms, strict=True):
            drawn = rng.integers(len(pool), size=10 * count)
            noisy.append(terms + pool[drawn[gene_of_term[drawn] != gene][:count]].tolist())
        return replace(self, terms=noisy)

    @cached_property
    def once_each(self) -> Array:
        """Weights of the cases with which every gene counts once."""
        _, gene, counts = np.unique(self.genes, return_inverse=True, return_counts=True)
        return 1 / counts[gene]

    def query(self, model: Model) -> Query:
        annotations = model.annotations[0]
        return query_of(self.present(model), annotations.ontology, annotations)

    def present(self, model: Model) -> Sparse:
        """Cases × the ontology's terms."""
        ontology = model.annotations[0].ontology
        pairs = [
            (case, found)
            for case, terms in enumerate(self.terms)
            for term in terms
            for found in ontology.find_all(term)
            if found >= 0
        ]
        return incidence(*zip(*pairs, strict=True), (len(self), len(ontology.terms)))


@dataclass(frozen=True)
class Ranks:
    """For each case, the decoys above its gene and those level with it. A lost gene has inf."""

    above: Array
    level: Array

    def within(self, top: int) -> Array:
        """Each case's chance of being so high, if ties are broken at random."""
        return np.clip((top - self.above) / (self.level + 1), 0, 1)

    def shares(self, weights: Array | None = None) -> list[str]:
        """First, and in the top ten."""
        return [f"{np.average(self.within(top), weights=weights):.1%}" for top in (1, 10)]


@cache
def shootout(data: Path) -> Cohort:
    rows = read_tsv(data / SHOOTOUT)
    return with_decoys(data, [int(row["causal_gene_id"]) for row in rows], rows)


@cache
def published(data: Path) -> tuple[Cohort, Array]:
    """The cases, and for each whether its gene is in the half that chose no setting."""
    id_of = {row["Symbol"]: int(row["GeneID"]) for row in read_tsv(data / GENE_INFO)}
    rows = [row for row in read_tsv(data / PUBLISHED) if row["causal_gene"] in id_of]
    is_held_back = np.array([zlib.crc32(row["causal_gene"].encode()) % 2 == 1 for row in rows])
    return with_decoys(data, [id_of[row["causal_gene"]] for row in rows], rows), is_held_back


def with_decoys(data: Path, genes: Sequence[int], rows: Sequence[dict[str, str]]) -> Cohort:
    """Drawn without replacement, in proportion to their rare variants."""
    pool = read_tsv(data / "patients/decoy_weights.tsv.gz")
    ids = np.array([int(row["gene_id"]) for row in pool])
    chances = np.array([float(row["rare_variants"]) for row in pool])
    chances /= chances.sum()
    rng, decoys = np.random.default_rng(0), []
    for gene in genes:
        drawn = ids[rng.choice(len(ids), DECOYS + 1, replace=False, p=chances)]
        decoys.append(drawn[drawn != gene][:DECOYS])
    return Cohort(np.array(genes), [row["terms"].split(";") for row in rows], np.array(decoys))


def places(ids: Array, model: Model, genes: Array) -> Array:
    """Where each NCBI id stands among some `genes` of the model, or -1; in the shape of `ids`."""
    distinct, of_id = np.unique(ids.ravel(), return_inverse=True)
    found = model.all_genes.take(genes).positions(map(str, distinct.tolist()))
    return found[of_id].reshape(ids.shape)


def ranks(cohort: Cohort, model: Model, genes: Array, scores: Scores) -> Ranks:
    """Within the list of `genes`, which are the columns of the scores."""
    causes, decoys = places(cohort.genes, model, genes), places(cohort.decoys, model, genes)
    above, level = np.zeros(len(cohort)), np.zeros(len(cohort))
    for block in row_blocks(len(cohort), len(genes)):
        of_block, is_listed = scores(block), decoys[block] >= 0
        of_cause = np.take_along_axis(of_block, causes[block, None], axis=1)
        of_decoys = np.take_along_axis(of_block, decoys[block], axis=1)
        above[block] = np.sum(is_listed & (of_decoys > of_cause), axis=1)
        level[block] = np.sum(is_listed & (of_decoys == of_cause), axis=1)
    return Ranks(np.where(causes >= 0, above, np.inf), level)


def by_chance(genes: Array) -> Scores:
    return lambda block: np.zeros((block.stop - block.start, len(genes)))


def by_cosine(query: Query, model: Model) -> Scores:
    """Between the case's terms and a known gene's, with their ancestors, weighted by idf."""
    held = binary(model.annotations[0].held[: model.primary_genes])
    weights = idf(held, model.primary_genes)
    genes = unit_rows(scale_columns(held, weights))[:, query.terms].T.toarray(order="C")
    cases = unit_rows(scale_columns(query.held, weights[query.terms]))
    return lambda block: cases[block] @ genes


def by_resnik(query: Query, model: Model, both_ways: bool) -> Scores:
    """The mean over the case's terms of the most informative ancestor that a known gene has.

    Both ways, it is averaged with the same mean over the gene's terms.
    """
    annotations, known = model.annotations[0], model.primary_genes
    has_term = binary(annotations.held[:known])[:, query.terms].T.toarray(order="C")
    information = -np.log(has_term.mean(axis=1))
    lineage = annotations.lineage[:, query.terms]
    ancestors = [row_indices(lineage, term) for term in query.terms]
    best_match = np.array([(has_term[a] * information[a, None]).max(axis=0) for a in ancestors])
    descendants = lineage.T.tocsr()
    cases, genes = _as_means(query.specific), _as_means(binary(annotations.direct[:known]))

    def from_genes(case: int) -> Array:
        best = np.zeros(len(annotations.terms), np.float32)
        for term in sorted(row_indices(query.held, case), key=information.__getitem__):
            best[row_indices(descendants, term)] = information[term]
        return genes @ best

    def scores(block: slice) -> Array:
        from_cases = cases[block] @ best_match
        if not both_ways:
            return from_cases
        return (from_cases + [from_genes(case) for case in range(block.start, block.stop)]) / 2

    return scores


def _as_means(rows: Sparse) -> Sparse:
    return scale_rows(rows, 1 / np.maximum(entries_per_row(rows), 1))
