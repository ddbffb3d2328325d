"""What place is worth on published cases, beside lists of genes of the same length."""

from pathlib import Path

import numpy as np
from cohorts import Cohort, Scores, places, published
from common import HPO, cmnmf, combined, dataset, fitted, main, read_tsv, show
from patients import cases_of, ratios_of, write_cases

from cmnmf_cli.core.data.arrays import Array, row_blocks, unit_rows
from cmnmf_cli.core.predict.patients.placing import as_fitted
from cmnmf_cli.formats.results.run import Run


def genes_near(cohort: Cohort, run: Run) -> list[set[int]]:
    """For each case, the genes of its three nearest modules."""
    members: dict[str, set[int]] = {}
    for row in read_tsv(Path(run.name, "modules.tsv")):
        members.setdefault(row["module"], set()).add(int(row["gene_id"]))
    near: list[set[int]] = [set() for _ in range(len(cohort))]
    for row in read_tsv(cmnmf("place", run.name, write_cases(cohort)[0])):
        if row["module"]:
            near[int(row["profile"].removeprefix("case"))] |= members[row["module"]]
    return near


def by_cosine(cohort: Cohort, run: Run) -> Scores:
    """Between a case and each gene, on the weighted terms that `place` itself compares."""
    model = run.fit
    cases = unit_rows(as_fitted(cohort.present(model), model.annotations[0].ontology, model, 0))
    genes = unit_rows(model.A[: model.primary_genes][:, model.columns(0)]).T.tocsr()
    return lambda block: (cases[block] @ genes).toarray()


def ranks_among_all(cohort: Cohort, run: Run, scores: Scores) -> Array:
    """Each causal gene's rank among all known genes; it comes last of equal ones."""
    known = np.arange(run.fit.primary_genes)
    causes, ranks = places(cohort.genes, run.fit, known), np.zeros(len(cohort))
    for block in row_blocks(len(cohort), len(known)):
        of_block = scores(block)
        of_cause = np.take_along_axis(of_block, causes[block, None], axis=1)
        ranks[block] = np.sum(of_block >= of_cause, axis=1)
    return ranks


def share_at_home(data: Path, run: Run) -> float:
    """The share of the fitted genes whose terms are nearest to their strongest module."""
    members = sorted(read_tsv(Path(run.name, "modules.tsv")), key=lambda row: float(row["weight"]))
    home = {row["gene_id"]: row["module"] for row in members}
    placed = read_tsv(cmnmf("place", run.name, data / HPO[0], "--top", 1))
    return np.mean([home[r["profile"]] == r["module"] for r in placed if r["profile"] in home])


def cases(data: Path) -> None:
    """The share of the published cases whose causal gene is in one of the three nearest modules."""
    everyone, is_held_back = published(data)
    for title, one in ("HPO 2025", dataset(data, "HPO 2025")), ("three sources", combined(data)):
        run = fitted(one)
        cohort = cases_of(everyone, run.fit)
        near, query = genes_near(cohort, run), cohort.query(run.fit)
        lengths = np.array([len(genes) for genes in near])
        shuffled = np.random.default_rng(0).permutation(cohort.genes)
        cosine, ours = by_cosine(cohort, run), ratios_of(query, run.fit).scores
        is_found = {
            "place": [gene in genes for gene, genes in zip(cohort.genes, near, strict=True)],
            "cosine to genes": ranks_among_all(cohort, run, cosine) <= lengths,
            "prioritize": ranks_among_all(cohort, run, ours) <= lengths,
            "place, genes shuffled": [g in genes for g, genes in zip(shuffled, near, strict=True)],
        }
        is_reported = np.isin(cohort.genes, everyone.genes[is_held_back])
        rows = [
            (name, f"{np.mean(found):.1%}", f"{np.average(found, weights=is_reported):.1%}")
            for name, found in is_found.items()
        ]
        header = [
            f"the {len(cohort):,} whose gene is known",
            f"the {is_reported.sum():,} held back",
        ]
        show(f"{title}: lists of a median {np.median(lengths):.0f} genes", ["", *header], rows)
        print(f"\nA fitted gene finds its own module: {share_at_home(data, run):.1%}")


if __name__ == "__main__":
    main(__doc__, cases)
