"""Each step of the weighting against a dense transcription of docs/reference/method.md."""

import numpy as np
import pytest
import uneven
from uneven import KNOWN, idf, unit

from cmnmf_cli.core import methods
from cmnmf_cli.core.data import networks
from cmnmf_cli.core.settings import Settings
from cmnmf_cli.core.weighting import Views

SHARES = 1, 3, 0.5


@pytest.fixture(scope="module")
def given(tmp_path_factory):
    return uneven.combined(tmp_path_factory.mktemp("uneven"))._stored.matrices


def raw(given):
    return np.hstack([given.A1.toarray(), given.A2.toarray()])


def weighted(given, source, **settings):
    chosen = Settings(k=2, source_weights="second=3,network=0.5", **settings)
    return methods.prepare(given, chosen).A.toarray()[:, given.sources.columns(source)]


def to_share(rows, share, length_power=0.5):
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    rows = rows / np.where(lengths > 0, lengths, 1) ** length_power
    squares = np.square(rows).sum(axis=1)
    return rows * np.sqrt(share / squares[squares > 0].mean())


@pytest.mark.parametrize(("weighting", "power"), [("idf2", 2), ("tfidf", 1), ("none", 0)])
def test_one_source_is_filled_and_scaled_by_idf(given, weighting, power):
    A2, M = given.A2[:KNOWN], given.M
    views = Views(0 * given.A1[:KNOWN], A2, M)
    found = methods.prepare(views, Settings(k=2, weighting=weighting, fill=True)).A.toarray()
    filled = np.hstack([A2.toarray() @ M.toarray().T > 0, A2.toarray() > 0])
    expected = filled * np.log((KNOWN + 1) / (filled.sum(axis=0) + 1)) ** power
    np.testing.assert_allclose(found, unit(expected) if power == 1 else expected, rtol=1e-5)


@pytest.mark.parametrize("source", [0, 1])
def test_annotations_have_their_own_idf_and_their_share(given, source):
    has_term = raw(given)[:KNOWN, given.sources.columns(source)] > 0
    assert (has_term.sum(axis=0) == 1).any()
    expected = has_term * idf(has_term) ** 2 * (has_term.sum(axis=0) > 1)
    np.testing.assert_allclose(
        weighted(given, source), to_share(expected, SHARES[source]), atol=1e-5
    )


def test_a_network_has_its_second_neighbours(given, monkeypatch):
    hub, most = 20, 12
    monkeypatch.setattr(networks, "HUB", hub)
    monkeypatch.setattr(networks, "SECOND_NEIGHBOURS", most)
    columns = given.sources.columns(2)
    network, rows = raw(given)[:, columns], given.sources.row_of_column[columns]
    assert network.sum(axis=1).max() > hub
    near = network[:KNOWN].copy()
    for gene in range(KNOWN):
        ends = np.zeros(len(columns))
        for partner in rows[network[gene] > 0]:
            if network[partner].sum() <= hub:
                ends += network[partner] / np.sqrt(network[partner].sum())
        ends = unit(ends[None])[0]
        if np.count_nonzero(ends) > most:
            ends[ends <= np.sort(ends)[-most] + 1e-7] = 0
        near[gene] += ends * np.linalg.norm(network[gene])
    expected = near * idf(network[:KNOWN] > 0) * ((near > 0).sum(axis=0) > 1)
    np.testing.assert_allclose(weighted(given, 2), to_share(expected, 0.5), atol=1e-5)


@pytest.mark.parametrize("source", [0, 1, 2])
def test_with_no_weighting_a_source_has_only_the_root_of_its_share(given, source):
    expected = raw(given)[:KNOWN, given.sources.columns(source)] * SHARES[source] ** 0.5
    np.testing.assert_allclose(weighted(given, source, weighting="none"), expected, rtol=1e-6)


def test_a_term_that_is_left_out_loses_its_edges(given):
    views = methods.prepare(given, Settings(k=2))
    used = np.outer(views.A1.toarray().any(axis=0), views.A2.toarray().any(axis=0))
    assert 0 < views.M.nnz < given.M.nnz
    np.testing.assert_array_equal(views.M.toarray(), given.M.toarray() * used)


def test_gene_sets_have_plain_idf(tmp_path):
    sets = {
        f"S{size}": [str(1000 + gene) for gene in range(3, 3 + size)] for size in (2, 5, 20, 40)
    }
    given = uneven.combined(tmp_path, sets=sets)._stored.matrices
    is_member = raw(given)[:KNOWN, given.sources.columns(3)] > 0
    expected = to_share(is_member * idf(is_member), 1)
    np.testing.assert_allclose(weighted(given, 3), expected, atol=1e-5)
