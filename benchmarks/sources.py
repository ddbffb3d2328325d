"""What each source is worth: alone and together, beside controls and Leiden; and labels."""

import random
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import igraph
import numpy as np
from common import (
    COMPLEXES,
    DOMAINS,
    GTEX,
    KEGG,
    NETWORK,
    NETWORK_2016,
    REACTOME,
    combined,
    dataset,
    fitted,
    in_parallel,
    main,
    show,
)
from scipy import sparse

from cmnmf_cli.core import methods
from cmnmf_cli.core.data.arrays import Sparse, binary, incidence, row_blocks, unit_rows
from cmnmf_cli.core.data.matrices import Matrices
from cmnmf_cli.core.methods import Job
from cmnmf_cli.core.modules.comparison import jaccard
from cmnmf_cli.core.scoring.indices import count_pairs
from cmnmf_cli.core.settings import Settings
from cmnmf_cli.formats.results.declarations import SUMMARY

SEEDS = range(5)
HUMAN, MOUSE, BIOGRID = "HPO-2025", "MGI-2017", "biogrid_2024-04"
REFERENCES = "KEGG", "Reactome", "complexes"
NEIGHBOURS, RESOLUTIONS = 15, (0.25, 0.5, 1, 2, 4, 8, 16, 32, 64)
# Genes count as equally well studied within runs of this many, in order of their annotations.
STRATUM = 50


def swap(study: np.ndarray, seed: int) -> np.ndarray:
    """A permutation of the genes that keeps how well each is studied, and 0 at 0."""
    rng, order = np.random.default_rng(seed), np.argsort(study, kind="stable")
    order, swapped = order[study[order] > 0], np.arange(len(study))
    for run in np.array_split(order, len(order) // STRATUM):
        swapped[run] = rng.permutation(run)
    return swapped


def swapped_order(matrices: Matrices, name: str, seed: int) -> np.ndarray:
    """For each gene, the one whose row of the source it gets: a gene that is as well studied."""
    sources, parents = matrices.sources, len(matrices.parents)
    is_of_source = sources.of_column[parents:] == sources.names.index(name)
    study = matrices.A2[: sources.primary_genes][:, is_of_source].sum(axis=1)
    return np.r_[swap(study, seed), sources.primary_genes : len(matrices.genes)]


def with_source_swapped(matrices: Matrices, name: str, seed: int) -> Matrices:
    """One source's rows swapped among the primary's genes that it knows about equally well."""
    sources, parents = matrices.sources, len(matrices.parents)
    is_of_source = sources.of_column == sources.names.index(name)
    A = sparse.hstack([matrices.A1, matrices.A2], format="csr")
    of_source = sparse.csr_array(A.multiply(is_of_source))
    order = swapped_order(matrices, name, seed)
    of_source = of_source[order]
    if sources.kinds[sources.names.index(name)] == "network":  # its columns are genes too
        rows = sources.row_of_column
        sources = replace(sources, row_of_column=np.where(rows >= 0, np.argsort(order)[rows], -1))
    A = binary(sparse.csr_array(A.multiply(~is_of_source) + of_source))
    return replace(matrices, A1=A[:, :parents], A2=A[:, parents:], sources=sources)


@dataclass(frozen=True)
class Plan:
    """`swapped` names a source whose rows are swapped before the fit."""

    matrices: Matrices
    weights: str = ""
    swapped: str = ""
    max_partners: int = Settings.max_partners


def fit(plan: Plan, seed: int) -> tuple[Sparse, Sparse]:
    """The modules and their cores."""
    settings = Settings(
        k=300, source_weights=plan.weights, seed=seed, max_partners=plan.max_partners
    )
    matrices = plan.matrices
    if plan.swapped:
        matrices = with_source_swapped(matrices, plan.swapped, seed)
    views = methods.prepare(matrices, settings)
    found = methods.assign(methods.fit(Job(views, settings)).factors.G, views, settings)
    return found.members, found.core


def fits(plan: Plan) -> list[tuple[Sparse, Sparse]]:
    return in_parallel(fit, replace(plan, matrices=replace(plan.matrices, annotations=())), SEEDS)


def leiden(rows: Sparse, resolutions: tuple = RESOLUTIONS) -> list[Sparse]:
    """Modularity on the graph of each gene's nearest neighbours, weighted by their cosines."""
    rows, n, parts = unit_rows(rows), rows.shape[0], []
    for block in row_blocks(n, rows.shape[1] // 4):
        similar = (rows @ rows[block].T.toarray()).T
        similar[np.arange(len(similar)), np.arange(n)[block]] = 0
        least = np.partition(similar, -NEIGHBOURS, axis=1)[:, -NEIGHBOURS, None]
        parts.append(sparse.csr_array(similar * (similar >= least)))
    near = sparse.vstack(parts)
    edges = sparse.triu(near.maximum(near.T)).tocoo()
    graph = igraph.Graph(n, np.c_[edges.row, edges.col].tolist())
    random.seed(0)  # igraph draws from Python's generator
    found = (
        graph.community_leiden("modularity", edges.data.tolist(), resolution=r) for r in resolutions
    )
    return [incidence(np.arange(n), parts.membership, (n, len(parts))) for parts in found]


@cache
def references(data: Path) -> list:
    one = dataset(data, "HPO 2025")
    return [
        one.reference(data / KEGG),
        one.reference(data / REACTOME, 200),
        one.reference(data / COMPLEXES),
    ]


def aris(members: Sparse, known: list) -> list[float]:
    return [count_pairs(members, reference).indices()["ari"] for reference in known]


def best_leiden(known: list, plan: Plan) -> list[str]:
    """For each reference, the best of every resolution on both of our weightings."""
    found = []
    for weighting in "idf2", "tfidf":
        settings = Settings(k=2, weighting=weighting, source_weights=plan.weights)
        rows = methods.prepare(plan.matrices, settings).A
        found += [aris(members, known) for members in leiden(rows)]
    return [f"{value:.3f}" for value in np.max(found, axis=0)]


def mean_aris(found: list[tuple[Sparse, Sparse]], known: list) -> list[str]:
    """Of the modules against each reference, and of the cores against the complexes."""
    values = [[*aris(members, known), *aris(core, known[2:])] for members, core in found]
    return [f"{value:.3f}" for value in np.mean(values, axis=0)]


def scores(data: Path) -> None:
    """Each kind of source added in turn, beside the same with that source's rows swapped."""
    known, three = references(data), combined(data).matrices
    more = combined(data, sets=(DOMAINS,), features=(GTEX,)).matrices
    interpro, gtex = more.sources.names[3:]
    plans = {
        "HPO": Plan(dataset(data, "HPO 2025").matrices),
        "mouse alone": Plan(three, f"{HUMAN}=0,{BIOGRID}=0"),
        "BioGRID alone": Plan(three, f"{HUMAN}=0,{MOUSE}=0"),
        "HPO + mouse": Plan(three, f"{BIOGRID}=0"),
        "control: mouse swapped": Plan(three, f"{BIOGRID}=0", MOUSE),
        "three sources": Plan(three),
        "control: BioGRID swapped": Plan(three, swapped=BIOGRID),
        "three sources + InterPro": Plan(more),
        "control: InterPro swapped": Plan(more, swapped=interpro),
        "three sources + InterPro + GTEx, weight 0.3": Plan(more, f"{gtex}=0.3"),
        "control: GTEx swapped": Plan(more, f"{gtex}=0.3", gtex),
    }
    found = {title: fits(plan) for title, plan in plans.items()}
    study = three.A2[: three.sources.primary_genes].sum(axis=1)
    found["control: three sources, genes swapped after the fit"] = [
        (members[swap(study, seed)], core[swap(study, seed)])
        for seed, (members, core) in enumerate(found["three sources"])
    ]
    rows = [[title, *mean_aris(fitted_modules, known)] for title, fitted_modules in found.items()]
    show("ari, mean of five seeds", ["", *REFERENCES, "complexes, cores"], rows)
    lifts = [
        [count_pairs(side, reference).indices()["lift"] for side in both for reference in known]
        for both in found["three sources"]
    ]
    print("\nThree sources: lift of modules, then cores:", np.mean(lifts, axis=0).round(1))


def peer(data: Path) -> None:
    """Leiden on the same weighted rows."""
    plans = {
        "HPO": Plan(dataset(data, "HPO 2025").matrices),
        "HPO + mouse": Plan(combined(data).matrices, f"{BIOGRID}=0"),
        "three sources": Plan(combined(data).matrices),
        "three sources + InterPro": Plan(
            combined(data, sets=(DOMAINS,), features=(GTEX,)).matrices
        ),
    }
    found = in_parallel(best_leiden, references(data), list(plans.values()))
    rows = [[title, *cells] for title, cells in zip(plans, found, strict=True)]
    show("Leiden's best ari", ["", *REFERENCES], rows)
    for one in dataset(data, "mouse 2016"), dataset(data, "human 2016"):
        print(f"Leiden, {one.name}, KEGG:", *best_leiden([one.kegg()], Plan(one.matrices)))


def partners(data: Path) -> None:
    """Reactome chose --max-partners."""
    rows = []
    for year, network in (2016, NETWORK_2016), (2024, NETWORK):
        matrices = combined(data, network=network).matrices
        for most in 0, 25, 50, 100:
            found = fits(Plan(matrices, max_partners=most))
            rows.append([year, most or "all", *mean_aris(found, references(data))])
    show("ari, mean of five seeds", ["BioGRID", "partners", *REFERENCES, "complexes, cores"], rows)


def labels(data: Path) -> None:
    rows = []
    for title, one in ("HPO 2025", dataset(data, "HPO 2025")), ("three sources", combined(data)):
        run = fitted(one)
        summary, primary = SUMMARY.read(run.tables["summary"]).records(), run.fit.annotations[0]
        terms = [primary.terms.positions(row["label_terms"].split(",")) for row in summary]
        held, first = binary(primary.held[: len(run.fit.genes)]), [label[0] for label in terms]
        share = (run.members.T @ held).toarray()[np.arange(len(first)), first] / run.members.sum(
            axis=0
        )
        family = np.array([row["family"] for row in summary])
        a, b = np.nonzero(np.triu(jaccard(run.members, run.members), 1) >= 0.5)
        rows.append(
            (
                *(title, f"{np.mean(share >= 0.5):.0%}"),
                f"{np.mean(held.sum(axis=0)[first] <= held.shape[0] / 4):.0%}",
                sum(primary.lineage[label][:, label].nnz > len(label) for label in terms),
                f"{np.median([int(row['core_size']) for row in summary]):.0f}",
                *(len(set(family)), f"{np.sum(family[a] == family[b])} of {len(a)}"),
            )
        )
    header = ["", "first term in half or more of the members", "in at most a quarter of all genes"]
    header += ["labels with an ancestor", "median core", "families", "twin pairs in one family"]
    show("Labels, cores and families, seed 0", header, rows)


if __name__ == "__main__":
    main(__doc__, scores, peer, partners, labels)
