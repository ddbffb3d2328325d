"""How often prioritize names the right disease, and what its confidence is worth.

Settings were chosen on the published diagnoses of half of the genes. The other cases only report.
"""

import zlib
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from unittest.mock import patch

import cohorts
import numpy as np
from cohorts import Cohort, places
from common import GENE_INFO, dataset, fitted, main, read_tsv, show

from cmnmf_cli.core.data.arrays import Array, binary, row_blocks, row_indices
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.predict.patients import differential
from cmnmf_cli.core.predict.patients.differential import Differential, differential_of
from cmnmf_cli.core.predict.patients.gene_profiles import GeneProfiles
from cmnmf_cli.core.predict.patients.likelihood import Likelihood
from cmnmf_cli.core.predict.patients.shortlists import shortlists

DIAGNOSES = "patients/published_diagnoses_2026-06.tsv.gz"
PHENOBRAIN = "patients/phenobrain_public_cases.tsv.gz"
CONFIDENCES = (0, 0.3, 0.5, 0.7, 0.9, 1.01)


def model_of(data: Path) -> Model:
    return fitted(dataset(data, "HPO 2025")).fit


def scorer(cohort: Cohort, model: Model) -> Differential:
    likelihood = Likelihood(GeneProfiles(model, 0), cohort.query(model))
    return differential_of(likelihood, likelihood.of_known_genes())


@cache
def published(data: Path, is_held_back: bool) -> tuple[Cohort, list[str]]:
    """The cases of half of the known genes, and their diagnoses."""
    id_of = {row["Symbol"]: int(row["GeneID"]) for row in read_tsv(data / GENE_INFO)}
    known = set(model_of(data).genes.ids)
    rows = [
        row
        for row in read_tsv(data / DIAGNOSES)
        if str(id_of.get(row["causal_gene"])) in known
        and zlib.crc32(row["causal_gene"].encode()) % 2 == is_held_back
    ]
    genes = [id_of[row["causal_gene"]] for row in rows]
    return cohorts.with_decoys(data, genes, rows), [row["diagnosis"] for row in rows]


def by_resnik(found: Differential) -> Array:
    """Cases × diseases: the mean over a case's terms of the best ancestor that a disease has."""
    query, has_term = found.query, found.has_term.toarray()
    information = -np.log(np.maximum(has_term.mean(axis=1), 1e-9))
    lineage = binary(query.lineage[np.argsort(query.row_of_term)[-len(query.terms) :]])
    ancestors = (row_indices(lineage, term) for term in range(len(query.terms)))
    best = np.array([(has_term[a] * information[a, None]).max(axis=0) for a in ancestors])
    return query.specific @ best


def listed_diseases(found: Differential, top: int = 10) -> Array:
    """Cases × ranks."""
    cases = found.query.held.shape[0]
    every_gene = [np.arange(len(found.pooled.genes))] * cases
    return shortlists(found.pooled, every_gene, top, found, True).disease.reshape(cases, top)


def phenobrain(data: Path) -> None:
    rows = read_tsv(data / PHENOBRAIN)
    terms = [row["terms"].split(",") for row in rows]
    found = scorer(Cohort(np.zeros(len(rows)), terms, np.zeros(0)), model_of(data))
    ids = np.array(found.catalogue.labels.ids)
    with patch.object(differential, "GENE_IN_DISEASE", 0):
        alone = listed_diseases(found)
    rankings = {
        "prioritize --by disease": listed_diseases(found),
        "the same without the gene's score": alone,
        "Resnik's best match": np.argsort(-by_resnik(found), axis=1, kind="stable")[:, :10],
        "chance": np.random.default_rng(0).integers(len(ids), size=(len(rows), 10)),
    }
    table = []
    for title, ranking in rankings.items():
        is_right = [
            np.isin(ids[one], row["diseases"].split(","))
            for one, row in zip(ranking, rows, strict=True)
        ]
        first, top_ten = np.array(is_right)[:, 0].mean(), np.any(is_right, axis=1).mean()
        table.append([title, f"{first:.1%}", f"{top_ten:.1%}"])
    show(f"PhenoBrain's {len(rows)} cases", ["", "first", "top ten"], table)


def gene_first(cohort: Cohort, model: Model, found: Differential) -> list[str]:
    """Among the decoys: by the pooled score, and with the diseases."""
    scores = found.pooled.scores, lambda block: found.of_genes(block)[0]
    return [cohorts.ranks(cohort, model, found.pooled.genes, one).shares()[0] for one in scores]


def own_disease(
    data: Path, is_held_back: bool, found: Differential, scores: Array | None = None
) -> list[str]:
    """Among the OMIM diseases of the case's gene, where it has several: right; and by chance."""
    cohort, diagnoses = published(data, is_held_back)
    if scores is None:
        blocks = row_blocks(len(cohort), len(found.catalogue.labels))
        scores = np.vstack([found.of_diseases_alone(block) for block in blocks])
    ids, outcomes = found.catalogue.labels.ids, []
    for case, gene in enumerate(places(cohort.genes, model_of(data), found.pooled.genes)):
        own = [d for d in row_indices(found.catalogue.of_genes, gene) if ids[d].startswith("OMIM")]
        if len(own) > 1 and diagnoses[case] in [ids[disease] for disease in own]:
            outcomes.append((ids[own[scores[case, own].argmax()]] == diagnoses[case], 1 / len(own)))
    return [f"{share:.1%}" for share in np.mean(outcomes, axis=0)]


def genes(data: Path) -> None:
    model, shootout = model_of(data), cohorts.shootout(data)
    held_back, _ = published(data, True)
    found = scorer(held_back, model)
    rows = [
        ["the shootout", *gene_first(shootout, model, scorer(shootout, model))],
        ["held-back genes", *gene_first(held_back, model, found)],
    ]
    show("The gene first of 101", ["", "diseases pooled", "prioritize"], rows)
    rows = [["prioritize", *own_disease(data, True, found)]]
    rows.append(["Resnik's best match", *own_disease(data, True, found, by_resnik(found))])
    show("The right one of a gene's OMIM diseases, held-back genes", ["", "right", "chance"], rows)


def confidence(data: Path) -> None:
    model, rows = model_of(data), []
    for title, cohort in (
        ("held back", published(data, True)[0]),
        ("shootout", cohorts.shootout(data)),
    ):
        found = scorer(cohort, model)
        known = found.pooled.genes
        causes = places(cohort.genes, model, known)
        listed = np.column_stack([causes, places(cohort.decoys, model, known)])
        lists = {
            "101 genes": [np.unique(row[row >= 0]) for row in listed],
            "all genes": [np.arange(len(known))] * len(cohort),
        }
        for name, among in lists.items():
            first = shortlists(found.pooled, among, 1, found)
            cause = causes[first.profile]
            level = np.digitize(first.confidence, CONFIDENCES)[cause >= 0]
            is_right = (first.column == cause)[cause >= 0]
            cells = [
                f"{is_right[level == i].mean():.0%} of {np.sum(level == i):,}" for i in range(1, 6)
            ]
            rows.append([f"{title}, {name}", *cells])
    show("The first gene is right, by its confidence from", ["", *map(str, CONFIDENCES[:-1])], rows)


def settings(data: Path) -> None:
    model, (cohort, diagnoses) = model_of(data), published(data, False)
    found, changes = scorer(cohort, model), {"defaults": nullcontext()}
    tried = {
        "DISEASE_IN_GENE": (0.25, 0.75),
        "GENE_IN_DISEASE": (0.2, 0.6),
        "WEIGHT_OF_MANY_DISEASES": (0, 0.6),
        "WEIGHT_OF_MANY_TERMS": (0, 0.6),
    }
    for name, values in tried.items():
        changes |= {f"{name} {value}": patch.object(differential, name, value) for value in values}
    rows = []
    for title, change in changes.items():
        with change:
            first = np.array(found.catalogue.labels.ids)[listed_diseases(found, 1)[:, 0]]
            rows.append([title, gene_first(cohort, model, found)[1]])
            rows[-1] += [f"{np.mean(first == diagnoses):.1%}", own_disease(data, False, found)[0]]
    header = ["", "gene first of 101", "disease first of all", "first of its gene's"]
    show("On the genes that choose", header, rows)


if __name__ == "__main__":
    main(__doc__, phenobrain, genes, confidence, settings)
