"""The threshold of support, what support and discoveries are worth, names, and the page."""

import random
import shutil
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from common import WORK, cmnmf, combined, fitted, in_parallel, main, read_tsv, show, timed
from playwright.sync_api import sync_playwright
from sources import BIOGRID, MOUSE, REFERENCES, references, swapped_order, with_source_swapped

from cmnmf_cli.core import methods
from cmnmf_cli.core.data.arrays import Array, Sparse
from cmnmf_cli.core.data.matrices import Matrices
from cmnmf_cli.core.methods import Job
from cmnmf_cli.core.modules.functions import functions_of
from cmnmf_cli.core.modules.support import FEWEST_GENES, SUPPORT_Z
from cmnmf_cli.core.modules.verdicts import ENOUGH_SOURCES, Group, Judge, groups_of
from cmnmf_cli.core.settings import Settings
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.inputs.gene_sets import SetOptions, read_gene_sets

MODULES = 300
# The threshold is chosen on some shuffles, and its error rate is measured on others.
CHOOSING_SEEDS, REPORTING_SEEDS = (0, 1, 2), (3, 4, 5, 6, 7)
THRESHOLDS = (3, 4, 5, 6)
NAMES_TO_READ = 40
GO_ANNOTATIONS, GO = "go/goa_human_2019-01.gaf.gz", "go/go-basic.obo.gz"


@dataclass(frozen=True)
class Judged:
    """One fit. `z_scores` is groups × sources, and the lists have an entry for each group."""

    groups: list[Group]
    z_scores: Array
    disease_genes: list[Array]
    strangers: list[Array]
    discoveries: list[list[int]]

    def is_supported(self, threshold: float = SUPPORT_Z) -> Array:
        return np.count_nonzero(self.z_scores >= threshold, axis=1) >= ENOUGH_SOURCES


def judge_fit(matrices: Matrices, task: tuple[int, bool]) -> Judged:
    """With `is_shuffled`, the mouse and the network each lose their link to the genes."""
    seed, is_shuffled = task
    annotations = list(matrices.annotations)
    if is_shuffled:
        matrices = replace(matrices, annotations=())
        for name in MOUSE, BIOGRID:
            source = matrices.sources.names.index(name)
            shuffle = len(annotations) * seed + source
            annotations[source] = annotations[source].take_genes(
                swapped_order(matrices, name, shuffle)
            )
            matrices = with_source_swapped(matrices, name, shuffle)
    settings = methods.resolve(Settings(k=MODULES, seed=seed))
    views = methods.prepare(matrices, settings)
    found = methods.assign(methods.fit(Job(views, settings)).factors.G, views, settings)
    weights = Sparse(found.members.multiply(found.weight))
    ids = [str(module) for module in range(MODULES)]
    groups = groups_of(ids, found.members, weights, found.core, {})

    judge = Judge(annotations, matrices.genes.take(range(weights.shape[0])), ())
    diseases = [judge.disease_of(group) for group in groups]
    nobody = np.array([], dtype=int)
    return Judged(
        groups,
        judge.z_scores(groups),
        [disease.genes if disease else nobody for disease in diseases],
        [
            judge.diseases.strangers(disease, group.members) if disease else nobody
            for group, disease in zip(groups, diseases, strict=True)
        ],
        judge.discoveries(groups, diseases),
    )


@cache
def fits(data: Path, seeds: tuple[int, ...], is_shuffled: bool) -> list[Judged]:
    return in_parallel(judge_fit, combined(data).matrices, [(seed, is_shuffled) for seed in seeds])


def mean_and_range(values: list[float], digits: int = 0) -> str:
    return f"{np.mean(values):.{digits}f} ({min(values):.{digits}f} to {max(values):.{digits}f})"


def threshold(data: Path) -> None:
    columns = {
        "shuffled, to choose": fits(data, CHOOSING_SEEDS, True),
        "shuffled, to report": fits(data, REPORTING_SEEDS, True),
        "as they are": fits(data, REPORTING_SEEDS, False),
    }

    def counts(found: list[Judged], z: float) -> str:
        return mean_and_range([fit.is_supported(z).sum() for fit in found])

    rows = [[str(z), *(counts(found, z) for found in columns.values())] for z in THRESHOLDS]
    show(f"Modules of {MODULES} that two sources support", ["z", *columns], rows)


@cache
def shared_sets(data: Path) -> list[tuple[Array, Array]]:
    """For each reference: whether two genes share a set (genes × genes), and the genes it has."""
    found = []
    for reference in references(data):
        share_set = (reference.members @ reference.members.T).toarray() > 0
        is_listed = share_set.diagonal().copy()
        np.fill_diagonal(share_set, False)
        found.append((share_set, is_listed))
    return found


def pair_share(groups: list[Array], share_set: Array, is_listed: Array) -> float:
    """The share of a group's listed pairs that are in one set, as a mean over the groups."""
    listed = [genes[is_listed[genes]] for genes in groups]
    shares = [
        share_set[np.ix_(genes, genes)].sum() / (len(genes) * (len(genes) - 1))
        for genes in listed
        if len(genes) > 1
    ]
    return float(np.mean(shares))


def support(data: Path) -> None:
    def judged_cores(fit: Judged, source_counts: tuple[int, ...]) -> list[Array]:
        counts = np.count_nonzero(fit.z_scores >= SUPPORT_Z, axis=1)
        return [
            group.core
            for group, count in zip(fit.groups, counts, strict=True)
            if len(group.core) >= FEWEST_GENES and count in source_counts
        ]

    rows = []
    kinds = {"two or three": (2, 3), "fewer": (0, 1), "three": (3,), "two": (2,)}
    for title, source_counts in kinds.items():
        of_fits = [judged_cores(fit, source_counts) for fit in fits(data, REPORTING_SEEDS, False)]
        shares = [
            mean_and_range([pair_share(groups, *reference) for groups in of_fits], 2)
            for reference in shared_sets(data)
        ]
        rows.append([title, mean_and_range([len(groups) for groups in of_fits]), *shares])
    by_chance = [
        f"{pair_share([np.flatnonzero(is_listed)], share_set, is_listed):.3f}"
        for share_set, is_listed in shared_sets(data)
    ]
    rows.append(["any two genes", "", *by_chance])
    header = ["supporting sources", "cores", *REFERENCES]
    show("Share of a core's pairs that are in one set of a reference", header, rows)


def discoveries(data: Path) -> None:
    def kinds_of_genes(fit: Judged, module: int, gene_count: int) -> dict[str, Array]:
        found, strangers = np.array(fit.discoveries[module], dtype=int), fit.strangers[module]
        return {
            "discoveries": found,
            "as many of the strongest members without the disease": strangers[: len(found)],
            "other members without the disease": np.setdiff1d(strangers, found),
            "genes outside the module": np.setdiff1d(range(gene_count), fit.groups[module].members),
        }

    shares: dict[str, list[list[float]]] = {}  # kind of gene → reference → fit
    for number, (share_set, is_listed) in enumerate(shared_sets(data)):
        for fit in fits(data, REPORTING_SEEDS, False):
            is_linked: dict[str, list[bool]] = {}
            for module, disease_genes in enumerate(fit.disease_genes):
                if not fit.discoveries[module]:
                    continue
                linked = share_set[disease_genes].any(axis=0)
                for kind, genes in kinds_of_genes(fit, module, len(is_listed)).items():
                    is_linked.setdefault(kind, []).extend(linked[genes[is_listed[genes]]].tolist())
            for kind, flags in is_linked.items():
                shares.setdefault(kind, [[] for _ in REFERENCES])[number].append(np.mean(flags))
    rows = [[kind, *(mean_and_range(fit, 2) for fit in of)] for kind, of in shares.items()]
    show("Share of genes in one set with a core gene of the disease", ["", *REFERENCES], rows)


def names(data: Path) -> None:
    """The rule was chosen on the fit of seed 0, so the names to read are of another."""
    run = WORK / "named"
    go = "--functions", data / GO_ANNOTATIONS, "--function-ontology", data / GO
    cmnmf("factorize", *combined(data).files, *go, "--seed", 1, "--out", run)
    summary = read_tsv(run / "summary.tsv")
    columns = "module", "name", "core_size", "core_genes"
    drawn = random.Random(1).sample(summary, NAMES_TO_READ)
    show("Names drawn at random, to read", columns, [[row[c] for c in columns] for row in drawn])

    options = SetOptions(gene_sets=data / GO_ANNOTATIONS, ontology=data / GO)
    inputs, matrices = Inputs(options), combined(data).matrices
    genes = matrices.genes.take(range(matrices.sources.primary_genes))
    sets, _ = read_gene_sets(options, inputs, inputs.index(genes))
    sizes = [int(row["core_size"]) for row in summary]
    shuffled = []
    for seed in REPORTING_SEEDS:
        rng = np.random.default_rng(seed)
        cores = [rng.choice(len(genes), size, replace=False) for size in sizes]
        shuffled.append(sum(found is not None for found in functions_of(cores, sets)))
    counts = {
        "with a function": sum(row["function"] != "" for row in summary),
        "with the genes shuffled": mean_and_range(shuffled, 1),
        "named by their genes alone": sum(
            row["name"].split(",")[0] == row["core_genes"].split(",")[0] for row in summary
        ),
    }
    show("Modules", list(counts), [list(counts.values())])


def page(data: Path) -> None:
    """With enriched terms and 20 novel genes for each module, as a pipeline makes it."""
    _measure_page(data, Path(fitted(combined(data)).name))


def whole_genome_page(data: Path) -> None:
    run = WORK / "whole genome"
    cmnmf("factorize", *combined(data).files, "--all-genes", "--out", run)
    _measure_page(data, run)


def _measure_page(data: Path, run: Path) -> None:
    sets = "--gene-sets", data / GO_ANNOTATIONS, "--ontology", data / GO
    cmnmf("enrich-export", run, *sets, "--out", run / "enrichment")
    (run / "novel.tsv").write_text(cmnmf("candidates", run).output, "utf-8")
    cmnmf("report", run)
    file = run / "report.html"
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        figures = {
            "MB": file.stat().st_size / 1e6,
            "seconds to open": timed(lambda: tab.goto(file.as_uri()), repeats=3),
            "pixels long": tab.evaluate("document.documentElement.scrollHeight"),
            "seconds for the first search": timed(lambda: tab.fill("#search", "Marfan")),
        }
    show("The page", list(figures), [list(figures.values())])


if __name__ == "__main__":
    main(__doc__, threshold, support, discoveries, names, page, whole_genome_page)
