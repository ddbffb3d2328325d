"""How often the modules explain a GWAS or a planted pathway, beside other gene sets."""

from functools import cache
from pathlib import Path

import numpy as np
from common import KEGG, REACTOME, cmnmf, combined, fitted, main, show
from modules import leiden
from scipy import sparse

from cmnmf_cli.core import methods
from cmnmf_cli.core.data.arrays import Sparse, binary, entries_per_row, incidence
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.predict.hits import reach
from cmnmf_cli.core.predict.hits.findings import INDEPENDENT, MAX_FDR, Test
from cmnmf_cli.core.predict.hits.lists import ListTest
from cmnmf_cli.core.settings import Settings
from cmnmf_cli.formats.hints import NO_HINTS
from cmnmf_cli.formats.providers.hit_tables import read_hits
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.inputs.hit_queries import HitQueries
from cmnmf_cli.jobs.evaluate import within_size

TRAITS = "genetics/gwas_magma_22_traits.tsv.gz"
NEAR_NULL = "genetics/gwas_magma_20_near_null.tsv.gz"
LISTS, PATHWAYS, PLANTED, NOISE = 40, 5, 18, 60


@cache
def collections(data: Path) -> dict[str, Sparse]:
    """Each is all genes × sets."""
    run = fitted(combined(data))
    genes = run.fit.all_genes

    def over_all_genes(rows: Sparse) -> Sparse:
        return sparse.vstack([rows, Sparse((len(genes) - rows.shape[0], rows.shape[1]))], "csr")

    def of_usable_size(sets: Sparse) -> Sparse:
        return sets[:, (sets.sum(axis=0) >= 10) & (sets.sum(axis=0) <= 200)]

    extended = reach.extended_modules(run.fit, run.weights)
    labels = leiden(methods.prepare(combined(data).matrices, Settings(k=300)).neighbours, 0)
    clusters = incidence(np.arange(len(labels)), labels, (len(labels), labels.max() + 1))
    reactome, kegg = (
        within_size(Inputs(), data / f, GeneIndex(genes), None) for f in (REACTOME, KEGG)
    )
    return {
        "modules": extended,
        "without the novel genes": over_all_genes(binary(run.weights)),
        "Leiden, with novel genes": reach.extended_modules(run.fit, clusters),
        "HPO's terms": of_usable_size(binary(run.fit.annotations[0].held)),
        "Reactome": of_usable_size(reactome.members),
        "KEGG": of_usable_size(kegg.members),
        "modules, shuffled": extended[np.random.default_rng(0).permutation(len(genes))],
    }


def significant(test: Test, is_matched: bool = False) -> np.ndarray:
    p_values = test.matched_p_values() if is_matched else test.p_values(test.modules)
    best_first = np.argsort(p_values)
    return best_first[test.fdr_of(p_values)[best_first] <= MAX_FDR]


def gwas(data: Path) -> None:
    model = fitted(combined(data)).fit
    index, study = GeneIndex(model.all_genes), reach.study_of(reach.term_counts(model))
    files = [read_hits(Source(data / file), index, NO_HINTS, None) for file in (TRAITS, NEAR_NULL)]
    rows = []
    for title, sets in collections(data).items():
        queries, row = HitQueries(sets, study, index, "", [], Inputs()), [title]
        for file in files:
            found = [test.explained_by(significant(test)) for _, test in queries.tests("", file)]
            findings = [list(one.values()).count(INDEPENDENT) for one in found]
            row += [np.count_nonzero(findings), sum(findings)]
        rows.append(row)
    header = ["", "of 22 GWAS", "their findings", "of 20 near-null", "their findings"]
    show("GWAS with a set at FDR 0.05, and independent findings", header, rows)


def planted(data: Path) -> None:
    """A pathway is found if it has three hits of a significant set, and half of them."""
    model = fitted(combined(data)).fit
    study, genes = reach.study_of(reach.term_counts(model)), np.arange(len(model.all_genes))
    partners = entries_per_row(model.edges)
    reactome = collections(data)["Reactome"].T.tocsr()
    pathways = [row for row in np.split(reactome.indices, reactome.indptr[1:-1]) if len(row) >= 30]
    rows = []
    for title, sets in collections(data).items():
        rng = np.random.default_rng(0)

        def tested(listed: np.ndarray, sets: Sparse = sets) -> Test:
            return ListTest(sets, genes, np.isin(genes, listed), study)

        found, by_chance = [], []
        for _ in range(LISTS):
            chosen = [pathways[i] for i in rng.choice(len(pathways), PATHWAYS, False)]
            drawn = [rng.choice(pathway, PLANTED, False) for pathway in chosen]
            test = tested(np.concatenate([*drawn, rng.choice(genes, NOISE, False)]))
            hits = [test.hits_of(module) for module in significant(test)]
            for own in drawn:
                found.append(any(np.isin(one, own).sum() >= max(3, len(one) / 2) for one in hits))
            uniform = tested(rng.choice(genes, 150, False))
            biased = tested(rng.choice(genes, 150, False, partners / partners.sum()))
            passing = significant(uniform), significant(biased), significant(biased, True)
            by_chance.append([len(modules) > 0 for modules in passing])
        rows.append([title, *(f"{x:.0%}" for x in (np.mean(found), *np.mean(by_chance, axis=0)))])
    header = ["", "planted pathways found", "random lists", "biased lists: fdr", "fdr_matched"]
    show(f"{LISTS} lists of each kind", header, rows)


def speed(data: Path) -> None:
    run = fitted(combined(data)).name
    commands = {
        "prioritize": ("prioritize", run, "--terms", "Rod-cone dystrophy,Polydactyly,Obesity"),
        "one list": ("hits", run, Path(__file__).parent.parent / "sample_data/hits.txt"),
        "22 GWAS": ("hits", run, data / TRAITS),
    }
    seconds = np.median([[cmnmf(*line).seconds for line in commands.values()] for _ in range(3)], 0)
    show("Whole process, beside one prioritize", list(commands), [list(seconds / seconds[0])])


if __name__ == "__main__":
    main(__doc__, gwas, planted, speed)
