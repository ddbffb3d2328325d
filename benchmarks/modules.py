"""How tight the modules are: matches with complexes and pathways, hubs, and the whole genome."""

import random
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from unittest.mock import patch

import igraph
import numpy as np
from common import (
    COMPLEXES,
    KEGG,
    NETWORK_2016,
    REACTOME,
    WORK,
    cmnmf,
    combined,
    dataset,
    in_parallel,
    main,
    read_tsv,
    release,
    show,
)
from scipy import sparse
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from cmnmf_cli.core import methods
from cmnmf_cli.core.data import neighbours
from cmnmf_cli.core.data.arrays import Sparse, incidence
from cmnmf_cli.core.data.matrices import Matrices
from cmnmf_cli.core.methods import Job
from cmnmf_cli.core.modules import cores, membership
from cmnmf_cli.core.scoring.indices import count_pairs
from cmnmf_cli.core.scoring.matches import matching_pairs
from cmnmf_cli.core.settings import Settings

K, SEEDS, REPEATS = 300, range(5), 3
CORUM = "complexes/corum_coreComplexes.txt.gz"
HEADER = ["cores that match", "of those, to choose", "held-back complexes", "CORUM"]
HEADER += ["cores under 3 genes", "most modules of a gene", "Reactome ari", "KEGG ari"]


@dataclass(frozen=True)
class Variant:
    """Settings other than the defaults, and constants of the core that are changed for a trial."""

    settings: dict = field(default_factory=dict)
    constants: dict = field(default_factory=dict)
    fits_neighbours: bool = True
    has_natural_cores: bool = True


def fit(matrices: Matrices, task: tuple[Variant, int]) -> tuple[Sparse, Sparse]:
    variant, seed = task
    settings = Settings(k=K, seed=seed, **variant.settings)
    with ExitStack() as stack:
        for name, value in variant.constants.items():
            module = next(one for one in (neighbours, cores, membership) if hasattr(one, name))
            stack.enter_context(patch.object(module, name, value))
        views = methods.prepare(matrices, settings)
        of_fit = settings if variant.fits_neighbours else replace(settings, neighbours=0)
        found = methods.assign(methods.fit(Job(views, of_fit)).factors.G, views, settings)
        found = replace(found, neighbours=views.neighbours if variant.has_natural_cores else None)
        return found.members, found.core


@cache
def references(data: Path) -> list:
    one = dataset(data, "HPO 2025")
    files = (COMPLEXES, None), (REACTOME, 200), (CORUM, None), (KEGG, None)
    return [one.reference(data / file, most) for file, most in files]


def measures(data: Path, members: Sparse, core: Sparse) -> list[float]:
    """Every second complex, and Reactome, choose the settings."""
    complexes, reactome, corum, kegg = references(data)
    of_complexes, of_reactome, of_corum = (
        matching_pairs(core, known.members).toarray() for known in (complexes, reactome, corum)
    )
    return [
        np.sum(of_complexes.any(axis=1) | of_reactome.any(axis=1)),
        np.sum(of_complexes[:, ::2].any(axis=1) | of_reactome.any(axis=1)),
        of_complexes[:, 1::2].any(axis=0).sum(),
        of_corum.any(axis=0).sum(),
        np.sum(core.sum(axis=0) < 3),
        members.sum(axis=1).max(),
        *(count_pairs(members, known).indices()["ari"] for known in (reactome, kegg)),
    ]


def row_of(data: Path, title: str, found: list[tuple[Sparse, Sparse]]) -> list[str]:
    means = np.mean([measures(data, *both) for both in found], axis=0)
    return [title, *(f"{x:.0f}" for x in means[:-2]), *(f"{x:.3f}" for x in means[-2:])]


def rows_of(data: Path, matrices: Matrices, variants: dict, seeds: range = SEEDS) -> list:
    tasks = [(variant, seed) for variant in variants.values() for seed in seeds]
    found = iter(in_parallel(fit, replace(matrices, annotations=()), tasks))
    return [row_of(data, title, [next(found) for _ in seeds]) for title in variants]


def leiden(graph: Sparse, seed: int) -> np.ndarray:
    """Labels at the resolution that gives about K clusters."""
    edges = sparse.triu(graph).tocoo()
    network = igraph.Graph(graph.shape[0], np.c_[edges.row, edges.col].tolist())
    low, high = 1.0, 1000.0
    random.seed(seed)  # igraph draws from Python's generator
    for _ in range(12):
        resolution = (low * high) ** 0.5
        parts = network.community_leiden("modularity", edges.data.tolist(), resolution=resolution)
        low, high = (resolution, high) if len(parts) < K else (low, resolution)
    return np.array(parts.membership)


def average_linkage(graph: Sparse) -> np.ndarray:
    distances = squareform(graph.max() - graph.toarray(), checks=False)
    return hierarchy.cut_tree(hierarchy.linkage(distances, "average"), K).ravel()


def ideas(data: Path) -> None:
    variants = {
        "defaults": Variant(),
        "without the view of neighbours": Variant(fits_neighbours=False),
        "without the rule against hubs": Variant({"membership": "broad"}),
        "without natural edges": Variant(has_natural_cores=False),
        "with none of the three": Variant({"neighbours": 0, "membership": "broad"}),
    }
    matrices = combined(data).matrices
    rows = rows_of(data, matrices, variants)
    graph = methods.prepare(matrices, Settings(k=K)).neighbours
    genes = np.arange(graph.shape[0])
    peers = {
        "Leiden": [leiden(graph, seed) for seed in SEEDS],
        "average linkage": [average_linkage(graph)],
    }
    for title, runs in peers.items():
        clusters = [incidence(genes, labels, (len(genes), labels.max() + 1)) for labels in runs]
        rows.append(row_of(data, title, [(one, one) for one in clusters]))
    order = np.random.default_rng(0).permutation(genes)
    members, core = fit(matrices, (Variant(), 0))
    rows.append(row_of(data, "genes shuffled", [(members[order], core[order])]))
    show("Three sources, mean of five seeds", ["", *HEADER], rows)


def other_data(data: Path) -> None:
    variants = {
        "defaults": Variant(),
        "none of the three": Variant({"neighbours": 0, "membership": "broad"}),
    }
    datasets = {
        "mouse 2024": combined(data, others=("mouse 2024",)),
        "BioGRID 2016": combined(data, network=NETWORK_2016),
        "HPO alone": dataset(data, "HPO 2025"),
    }
    for title, one in datasets.items():
        show(f"{title}, two seeds", ["", *HEADER], rows_of(data, one.matrices, variants, range(2)))


def settings(data: Path) -> None:
    variants = {"defaults": Variant()}
    variants |= {f"--neighbours {x}": Variant({"neighbours": x}) for x in (0.25, 1)}
    tried = {
        "NEIGHBOURS": (10, 25),
        "SHARPNESS": (2, 8),
        "SIZE_POWER": (0.15, 0.4),
        "MOST_MODULES": (8, 30),
    }
    for name, values in tried.items():
        variants |= {f"{name} {value}": Variant(constants={name: value}) for value in values}
    show("Two seeds", ["", *HEADER], rows_of(data, combined(data).matrices, variants, range(2)))


def whole_genome(data: Path) -> None:
    """The commands take turns, and each time is a median."""
    files = combined(data).files
    plain = "--all-genes", "-k", 800
    commands = {
        "release 0.3.0, k = 800": (plain, release("0.3.0")),
        "k = 800, --neighbours 0": ((*plain, "--neighbours", 0), None),
        "defaults": (("--all-genes",), None),
    }
    used, matched = defaultdict(list), {}
    for _ in range(REPEATS):
        for title, (options, code) in commands.items():
            out = WORK / title
            used[title].append(cmnmf("factorize", *files, *options, "--out", out, code=code))
            [scores] = read_tsv(cmnmf("evaluate", out, "--core", "--reference", data / COMPLEXES))
            matched[title] = scores["sets_matched"]
    rows = [
        [
            title,
            f"{np.median([one.seconds for one in usages]):.1f}",
            f"{max(one.megabytes for one in usages):.0f}",
            matched[title],
        ]
        for title, usages in used.items()
    ]
    show("--all-genes", ["", "seconds", "MB", "complexes matched by a core"], rows)


if __name__ == "__main__":
    main(__doc__, ideas, other_data, settings, whole_genome)
