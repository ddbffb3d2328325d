"""With what was known in 2016, how well does candidates find the genes that a phenotype has gained?

The later genes are split in two by their ids. Settings were chosen on one half, and the other
reports.
"""

import zlib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from common import (
    NETWORK_2016,
    combined,
    dataset,
    evidence_of_2016,
    fitted,
    main,
    show,
)

from cmnmf_cli.core.data import threads
from cmnmf_cli.core.data.arrays import Sparse, row_indices
from cmnmf_cli.core.predict.gene_sets import validation
from cmnmf_cli.core.predict.gene_sets.ranking import scores_by_set
from cmnmf_cli.core.predict.gene_sets.scorer import Scorer
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.limits import available_cores

# A query is a term that had this many genes then, and has gained some that had no term at all.
FEWEST, MOST, FEWEST_LATER = 10, 200, 5
TOP = 100
HEADER = ["all later genes", "held back", "pooled", "median", "AUROC", "AUROC among later genes"]


@dataclass(frozen=True)
class Test:
    """`sets` is terms × genes, as of then. `gained` is terms × novel genes; the rest are masks."""

    sets: Sparse
    gained: np.ndarray
    has_disease_now: np.ndarray
    is_held_back: np.ndarray
    unranked: int


@cache
def model_of(data: Path, everything: bool) -> Model:
    three_sources = combined(data, "HPO 2016", NETWORK_2016)
    return fitted(evidence_of_2016(data) if everything else three_sources).fit


def test_for(data: Path, model: Model) -> Test:
    then, now = dataset(data, "HPO 2016").matrices, dataset(data, "HPO 2025").matrices
    known, genes = model.primary_genes, len(model.all_genes)
    row_of_gene = model.all_genes.positions(now.genes.ids)
    old_genes, new_genes = then.A1.T.tocsr(), now.A1.T.tocsr()
    shown, gained = [], []
    for term, same_term in enumerate(now.parents.positions(then.parents.ids)):
        if same_term < 0 or not FEWEST <= len(row_indices(old_genes, term)) <= MOST:
            continue
        later = row_of_gene[row_indices(new_genes, same_term)]
        if np.count_nonzero(later >= known) >= FEWEST_LATER:
            shown.append(row_indices(old_genes, term))
            gained.append(later[later >= known])
    return Test(
        sets=validation.as_sets(shown, genes),
        gained=validation.as_sets(gained, genes)[:, known:].toarray() > 0,
        has_disease_now=np.isin(np.arange(known, genes), row_of_gene),
        is_held_back=np.array([zlib.crc32(i.encode()) % 2 == 1 for i in model.others.ids]),
        unranked=np.count_nonzero(row_of_gene < 0),
    )


def outcomes(scorer: Scorer, method, test: Test) -> dict[str, np.ndarray]:
    """Each measure's value for each term; NaN where the term has no gene that counts."""
    names = "recall", "held back", "auroc", "among later"
    found = {name: np.full(len(test.gained), np.nan) for name in names}
    nothing, never = np.array([], int), np.flatnonzero(~test.has_disease_now)
    for term, all_scores in scores_by_set(scorer, method, test.sets):
        scores, gained = all_scores[scorer.known :], np.flatnonzero(test.gained[term])
        found["auroc"][term], found["recall"][term] = validation.retrieval(
            scores, nothing, gained, TOP
        )
        found["among later"][term] = validation.retrieval(scores, never, gained).auroc
        held_back = gained[test.is_held_back[gained]]
        if len(held_back):
            found["held back"][term] = validation.retrieval(scores, nothing, held_back, TOP).recall
    return found


def cells(found: dict[str, np.ndarray], test: Test) -> list[str]:
    recall = found["recall"]
    pooled = np.average(recall, weights=test.gained.sum(axis=1))
    recalls = recall.mean(), np.nanmean(found["held back"]), pooled, np.median(recall)
    aurocs = found["auroc"].mean(), found["among later"].mean()
    return [*(f"{value:.3f}" for value in recalls), *(f"{value:.2f}" for value in aurocs)]


def later_genes(data: Path) -> None:
    for title, everything in ("Three sources", False), ("With GO, GTEx and ExAC", True):
        model = model_of(data, everything)
        test = test_for(data, model)
        with threads.using(available_cores()):
            scorer = Scorer(model)
            methods = validation.methods(scorer, novel=True)
            methods["cmnmf without the modules"] = Scorer(model, module_share=0).all_genes
            found = {name: outcomes(scorer, method, test) for name, method in methods.items()}
            query_aurocs, is_weak = validation.predictability(scorer, test.sets, 0, novel=True)
        rows = [[name, *cells(values, test)] for name, values in found.items()]
        pool = test.gained.shape[1]
        rows.append(["chance", *[f"{TOP / pool:.3f}"] * 4, "0.50", "0.50"])
        counts = f"{len(test.gained):,} terms; {pool:,} genes ranked; {test.unranked} in no source"
        show(f"{title}: {counts}", ["method", *HEADER], rows)
        ours = found["cmnmf"]
        r_auroc, r_recall = (np.corrcoef(query_aurocs, ours[m])[0, 1] for m in ("auroc", "recall"))
        print(f"\nquery_auroc against the later AUROC: r = {r_auroc:.2f}; recall: {r_recall:.2f}")
        weak, others = ours["recall"][is_weak], ours["recall"][~is_weak]
        print(f"Recall of {len(weak)} weak terms: {weak.mean():.3f}; else {others.mean():.3f}")


def shuffled(source, known: int, rng: np.random.Generator):
    """The source with its rows swapped among the known genes that it has, and among the novel."""
    order = np.arange(len(source.has_gene))
    for side in np.split(order.copy(), [known]):
        covered = side[source.has_gene[side]]
        order[covered] = rng.permutation(covered)
    return source.take_genes(order)


def each_source(data: Path) -> None:
    """All the evidence of 2016, with one source left out of the ranking or shuffled."""
    model = model_of(data, everything=True)
    test, rng = test_for(data, model), np.random.default_rng(0)

    def recall(sources) -> str:
        scorer = Scorer(replace(model, stored=tuple(sources)))
        found = outcomes(scorer, scorer.all_genes, test)
        return f"{found['recall'].mean():.3f}, {found['among later'].mean():.2f}"

    with threads.using(available_cores()):
        rows = [["none", recall(model.annotations), ""]]
        for source in model.other_sources:
            others = [other for other in model.annotations if other is not source]
            control = shuffled(source, model.primary_genes, rng)
            rows.append([source.source, recall(others), recall([*others, control])])
    show(
        "Recall in the top 100, and AUROC among later genes",
        ["source", "left out", "shuffled"],
        rows,
    )


if __name__ == "__main__":
    main(__doc__, later_genes, each_source)
