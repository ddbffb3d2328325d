"""The view of neighbours, hubs, natural cores and matches, each against a naive transcription."""

import itertools

import numpy as np
import pytest
from scipy import sparse

from cmnmf_cli.core.data import neighbours, threads
from cmnmf_cli.core.modules import membership
from cmnmf_cli.core.modules.cores import natural_cores
from cmnmf_cli.core.scoring.matches import count_matches
from cmnmf_cli.core.solvers import descent

GENES = 70


def source(seed, absent):
    """Rare and common terms, and some genes of which it says nothing."""
    rng = np.random.default_rng(seed)
    rows = rng.random((GENES, 200)) * (rng.random((GENES, 200)) < np.linspace(0.01, 0.3, 200))
    rows[absent] = 0
    return rows.astype(np.float32)


def naive_graph(sources, shares):
    total = np.zeros((GENES, GENES))
    for rows, share in zip(sources, shares, strict=True):
        cosines = np.zeros((GENES, GENES))
        for i, j in itertools.permutations(np.flatnonzero(rows.any(axis=1)), 2):
            cosines[i, j] = rows[i] @ rows[j] / np.linalg.norm(rows[i]) / np.linalg.norm(rows[j])
        scales = [np.mean(sorted(row)[-20:]) for row in cosines]
        for i, j in zip(*cosines.nonzero(), strict=True):
            total[i, j] += (
                share / sum(shares) * (cosines[i, j] / (scales[i] * scales[j]) ** 0.5) ** 0.5
            )
    graph = np.zeros((GENES, GENES))
    for i in range(GENES):
        for j in np.argsort(total[i])[-15:]:
            graph[i, j] = graph[j, i] = total[i, j] ** 4
    return graph


@pytest.mark.parametrize("block", [16, 256])
def test_the_graph_and_its_view(monkeypatch, block):
    monkeypatch.setattr(neighbours, "BLOCK_GENES", block)
    sources, shares = [source(0, [3]), source(1, slice(0, 20))], [1, 2]
    graph = neighbours.neighbour_graph([sparse.csr_array(rows) for rows in sources], shares)
    expected = naive_graph(sources, shares)
    np.testing.assert_allclose(graph.toarray(), expected, rtol=1e-4)
    with threads.using(3):
        again = neighbours.neighbour_graph([sparse.csr_array(rows) for rows in sources], shares)
    assert again.data.tobytes() == graph.data.tobytes()

    expected += np.diag(expected.max(axis=1))
    expected /= np.maximum(np.linalg.norm(expected, axis=1, keepdims=True), 1e-30)
    np.testing.assert_allclose(neighbours.as_view(graph).toarray(), expected, rtol=1e-4)


def test_a_core_ends_where_its_share_of_neighbours_over_its_size_is_greatest():
    rng = np.random.default_rng(0)
    links = np.triu(rng.random((40, 40)) * (rng.random((40, 40)) < 0.2), 1)
    links += links.T
    weights = rng.random((40, 25)) * (rng.random((40, 25)) < 0.4)
    found = natural_cores(sparse.csr_array(weights), sparse.csr_array(links)).toarray()

    def tightness(genes):
        return links[np.ix_(genes, genes)].sum() / links[genes].sum() / len(genes) ** 0.25

    for weight, core in zip(weights.T, found.T, strict=True):
        ranked = np.argsort(-weight)[: np.count_nonzero(weight)]
        best = max((ranked[:size] for size in range(3, len(ranked) + 1)), key=tightness)
        assert set(np.flatnonzero(core)) == set(best)
    assert len(set(found.sum(axis=0))) > 3


def test_a_gene_that_resembles_every_module_yields_to_one_that_resembles_this_one():
    affinity = np.zeros((2, 20), np.float32)
    affinity[0], affinity[1, 0] = 0.5, 0.3
    weight = membership.without_hubs(affinity)
    np.testing.assert_allclose(
        weight[:, 0], [(0.5 / 0.5**0.5) / (0.3 / (0.3 / 15) ** 0.5), 1], rtol=1e-6
    )


def test_a_hub_joins_only_its_nearest_modules():
    weight = np.random.default_rng(0).random((200, 40)).astype(np.float32) / 100
    weight[0] = np.linspace(1, 2, 40)
    everyone = np.ones(200, dtype=bool)
    assert membership.by_centroid(weight, everyone, 3, 100).members[[0]].nnz == 40
    limited = membership.by_centroid(weight, everyone, 3, 100, most_modules=15)
    assert limited.members[[0]].indices.tolist() == list(range(25, 40))


def test_a_match_needs_three_genes_and_half_of_both():
    def columns(*groups):
        return sparse.csr_array(np.array([np.isin(range(300), group) for group in groups]).T * 1.0)

    modules = columns([0, 1, 2], [10, 11], [20, 21, 22], [0, 1, 2, 3])
    sets = columns([0, 1, 2, 3, 4, 5], [10, 11], range(20, 27))
    found = count_matches(modules, sets)
    assert (found.modules_matched, found.sets_matched, found.sets_matched_by_chance) == (2, 1, 0)


def test_sweeping_only_the_free_entries_gives_what_the_whole_sweep_does():
    rng = np.random.default_rng(0)
    G = rng.random((300, 120)) * (rng.random((300, 120)) < 0.1)
    G /= np.linalg.norm(G, axis=0)
    shares = np.linspace(0, 0.15, 200)[:, None]
    X, target = (rng.random((200, 120)) * (rng.random((200, 120)) < shares) for _ in range(2))
    ridge, expected = rng.random(200), np.where(target > 0.1, X, 0)
    descent._sweep(expected, target, G.T @ G, ridge, 0.1)
    descent._sweep_sparse(X, target, G.T @ G, ridge, 0.1)
    np.testing.assert_allclose(X, expected, atol=1e-12)
    assert expected.any()
