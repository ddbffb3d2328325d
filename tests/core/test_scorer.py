"""Each step of the ranking against a dense transcription of docs/reference/method.md."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import uneven
from scipy import sparse
from uneven import KNOWN, NOVEL, idf, unit

from cmnmf_cli import api
from cmnmf_cli.core.predict.gene_sets import ranking, scorer, validation
from cmnmf_cli.core.predict.gene_sets.evidence import Explainer
from cmnmf_cli.core.predict.gene_sets.peers import Peers
from cmnmf_cli.core.predict.gene_sets.scorer import Scorer
from cmnmf_cli.core.predict.module_choice import ModuleChoice
from cmnmf_cli.core.predict.similarity import source_rows

GENES = KNOWN + NOVEL
MEMBERS = [[0, 9, 15, 22, 40], [3, 11, 12, 30, 31, 50, 51, 60, 65], [20, 21, KNOWN + 4]]
SETS = validation.as_sets([np.array(members) for members in MEMBERS], GENES)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return api.factorize(uneven.combined(tmp_path_factory.mktemp("uneven")), k=6)._stored


@pytest.fixture
def ours(run, monkeypatch):
    """With enough steps and random labels to compare with exact answers."""
    for name, value in ("STEPS", 12), ("QUICK_STEPS", 12), ("RANDOM_SETS", 6000):
        monkeypatch.setattr(scorer, name, value)
    return Scorer(replace(run.fit))  # a copy, which lacks the stored spread


def kernels(model):
    """Genes × genes for each source."""
    found = []
    for source, share in zip(model.annotations, (1, 1, 2), strict=True):
        has_term = source.held.toarray() > 0
        rows = unit(has_term * idf(has_term) * (has_term.sum(axis=0) > 1))
        found.append(share * rows @ rows.T)
    return found


def affinities(model):
    A = model.A.toarray()
    return unit(A) @ unit((model.factors.G.T @ A) ** 0.75).T


def whole_kernel(model):
    kernel, modules = sum(kernels(model)), unit(affinities(model))
    kernel[:KNOWN, :KNOWN] += 0.5 * modules @ modules.T
    return kernel


def regression(kernel, labels, penalty):
    """Every gene's fitted value, learnt from the known genes and from others that have a label."""
    rows = np.flatnonzero((np.arange(GENES) < KNOWN) | (labels != 0))
    among_rows = kernel[np.ix_(rows, rows)] + penalty * np.eye(len(rows))
    return kernel[:, rows] @ np.linalg.solve(among_rows, labels[rows])


def fitted_membership(model, members):
    labels = np.isin(np.arange(GENES), members).astype(float)
    labels[:KNOWN] -= labels[:KNOWN].mean()
    return regression(whole_kernel(model), labels, scorer.PENALTY)[:KNOWN]


def prior(model):
    kernel, labels = sum(kernels(model)[1:]), (np.arange(GENES) < KNOWN) - KNOWN / GENES
    fitted = kernel @ np.linalg.solve(kernel + scorer.NOVEL_PENALTY * np.eye(GENES), labels)
    return np.sqrt((fitted[KNOWN:] + KNOWN / GENES) / (KNOWN / GENES))


def test_the_kernel_is_the_sum_of_the_sources_cosines_by_idf(run, ours):
    expected = kernels(run.fit)
    for rows, sources in (
        (ours.similarity.all_sources, expected),
        (ours.similarity.other_sources, expected[1:]),
    ):
        np.testing.assert_allclose((rows @ rows.T).toarray(), sum(sources), atol=1e-5)


def test_the_kernel_has_only_the_edges_that_the_fit_kept(tmp_path):
    model = api.factorize(uneven.combined(tmp_path), k=6, max_partners=3)._stored.fit
    network = model.annotations[2]
    assert network.strong_edges.nnz < 0.8 * network.direct.nnz
    kept = network.strong_edges.toarray() > 0
    expected = unit(kept * idf(kept) * (kept.sum(axis=0) > 1))
    np.testing.assert_allclose(source_rows(network).toarray(), 2**0.5 * expected, atol=1e-6)


@pytest.mark.parametrize(("columns", "share"), [(5, 0.1), (60, 1)])
def test_a_table_of_few_numbers_has_a_small_share_of_the_kernel(tmp_path, columns, share):
    numbers = np.random.default_rng(0).standard_normal((GENES, columns))
    table = pd.DataFrame(numbers, pd.RangeIndex(1000, 1000 + GENES, name="gene_id"))
    matrices = uneven.combined(tmp_path, features=table.add_prefix("x"))._stored.matrices
    rows = source_rows(matrices.annotations[3]).toarray()
    assert len(rows) == GENES  # the novel genes of other sources get their numbers too
    np.testing.assert_allclose(np.square(rows).sum(axis=1), share, rtol=1e-5)


def test_the_spread_is_that_of_a_fit_to_random_labels_of_the_other_genes(run, ours):
    kernel = whole_kernel(run.fit)[:KNOWN, :KNOWN]
    influence = kernel @ np.linalg.inv(kernel + scorer.PENALTY * np.eye(KNOWN))
    np.fill_diagonal(influence, 0)
    expected = np.sqrt(0.5 * np.square(influence).sum(axis=1))
    assert expected.max() > 1.5 * expected.min()
    np.testing.assert_allclose(ours.spread, expected, rtol=0.05)


def test_a_known_genes_score_is_its_fitted_value_over_its_spread(run, ours):
    for members, scores in zip(MEMBERS, ours.known_genes(SETS, 12), strict=True):
        spread = ours.spread * np.sqrt(len(members) / (KNOWN / 2))
        expected = fitted_membership(run.fit, members) / spread
        np.testing.assert_allclose(scores, expected, atol=2e-3)


def test_a_novel_genes_score_is_a_second_regression_times_its_prior(run, ours):
    for members, scores in zip(MEMBERS, ours.all_genes(SETS, 12), strict=True):
        labels = np.isin(np.arange(GENES), members).astype(float)
        labels[:KNOWN] = fitted_membership(run.fit, members) + labels[:KNOWN].mean()
        predicted = regression(sum(kernels(run.fit)[1:]), labels, scorer.NOVEL_PENALTY)[KNOWN:]
        spread = np.median(ours.spread) * np.sqrt(len(members) / (KNOWN / 2))
        np.testing.assert_allclose(scores[KNOWN:], predicted * prior(run.fit) / spread, atol=2e-3)


@pytest.mark.parametrize("only_novel", [False, True])
def test_members_are_ranked_by_their_scores(ours, only_novel):
    found = ranking.rank_members(ours, SETS, 5, only_novel)
    for query, scores in enumerate(ours.all_genes(SETS)):
        pool = set(range(KNOWN if only_novel else 0, GENES)) - set(MEMBERS[query])
        expected = list(enumerate(sorted(pool, key=lambda gene: -scores[gene])[:5], 1))
        assert [(one.rank, one.gene) for one in found if one.query == query] == expected


def test_for_modules_a_novel_gene_loses_its_mean_score_for_all_of_them(ours):
    rivals = SETS[:2]
    usual = ours.all_genes(rivals, 12)[:, KNOWN:].mean(axis=0)
    np.testing.assert_allclose(ours.mean_of_novel_genes(rivals), usual, atol=1e-3)
    [best] = ranking.rank_members(ours, SETS[:1], 1, True, rivals)
    expected = ours.all_genes(SETS[:1])[0, KNOWN:] - usual
    assert (best.gene, best.score) == (
        KNOWN + expected.argmax(),
        pytest.approx(expected.max(), abs=1e-3),
    )


def test_pairs_are_shrunk_by_the_number_of_partners_and_listed_once(run, ours):
    partners = sparse.csr_array(run.fit.edges + sparse.eye_array(GENES, dtype=np.float32))
    scores, is_partner = ours.known_genes(partners[:KNOWN], 2), partners.toarray() > 0
    best = {}
    for gene, other in np.argwhere(~is_partner[:KNOWN, :KNOWN]):
        size, pair = is_partner[gene].sum(), frozenset((gene, other))
        best[pair] = max(scores[gene, other] * size**0.5 / (size + 10), best.get(pair, -np.inf))
    found = ranking.rank_pairs(ours, partners, 15, only_novel=False)
    assert [{one.query, one.gene} for one in found] == sorted(best, key=best.get)[:-16:-1]


def test_the_peers(run, ours):
    peers, members = Peers(ours.model, novel=True), MEMBERS[0]
    kernel = sum(kernels(run.fit)[1:])
    lengths = np.sqrt(np.maximum(kernel.diagonal(), 1e-12))
    cosines = kernel / np.outer(lengths, lengths)
    np.testing.assert_allclose(peers.cosine(SETS)[0], cosines[members].mean(axis=0), atol=1e-5)
    direct = np.hstack([source.direct.toarray() for source in run.fit.annotations[1:]])
    assert peers.degree(SETS)[0].tolist() == np.count_nonzero(direct, axis=1).tolist()
    edges = run.fit.edges.toarray()
    roots = np.sqrt(np.maximum(edges.sum(axis=1), 1))
    onward = 0.5 * edges / np.outer(roots, roots)
    visits = np.linalg.solve(np.eye(GENES) - onward, 0.5 * SETS.toarray()[0])
    np.testing.assert_allclose(peers.random_walk(SETS)[0], visits, atol=1e-3)


def test_the_evidence_names_the_nearest_members_and_the_joining_module(run, ours):
    members, kernel = np.array(MEMBERS[1]), sum(kernels(run.fit))
    weights = run.weights.toarray()
    shares = (weights[members] > 0).sum(axis=0) / (weights > 0).sum(axis=0)
    fit = np.maximum(shares - len(members) / KNOWN, 1e-3)
    genes = np.setdiff1d(np.arange(KNOWN), members)
    evidence = Explainer(ModuleChoice(run.fit, run.weights)).explain(members, genes)
    for gene, why in zip(genes, evidence, strict=True):
        closest = np.sort(kernel[gene, members])[::-1][:3]
        np.testing.assert_allclose(kernel[gene, why.nearest], closest[closest > 0], atol=1e-5)
        joint = weights[gene] * fit
        assert why.module == joint.argmax()
