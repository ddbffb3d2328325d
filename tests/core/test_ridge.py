import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.kernel_ridge import KernelRidge
from sklearn.metrics import roc_auc_score

from cmnmf_cli.core.data.arrays import binary, unit_rows
from cmnmf_cli.core.predict.gene_sets.validation import retrieval
from cmnmf_cli.core.predict.ridge import Ridge


@pytest.mark.parametrize(("steps", "tolerance"), [(3, 2e-2), (15, 1e-4)])
def test_ridge_agrees_with_scikit_learn(steps, tolerance):
    rng = np.random.default_rng(0)
    X = unit_rows(binary(rng.random((400, 150)) < 0.1))
    Y = np.float32(rng.random((400, 3)) < 0.05)
    ridge = Ridge(X, 300, 3.0)
    fitted = np.vstack([ridge.fit(Y, steps), ridge.predict(Y, steps)])
    for column in range(3):  # a later row is learnt from only where it is a member
        rows = np.flatnonzero((np.arange(400) < 300) | (Y[:, column] > 0))
        expected = (
            KernelRidge(alpha=3.0).fit(X.toarray()[rows], Y[rows, column]).predict(X.toarray())
        )
        np.testing.assert_allclose(fitted[:, column], expected, atol=tolerance)


def test_features_that_say_nothing_give_no_score():
    ridge = Ridge(sparse.csr_array((5, 3), dtype=np.float32), 5, 3.0)
    assert not ridge.fit(np.ones((5, 2), np.float32), 3).any()


@given(st.integers(0, 1000), st.sampled_from([2, 10, 10**9]))
def test_auroc_and_recall_agree_with_scikit_learn_and_sampling(seed, levels):
    rng = np.random.default_rng(seed)
    scores, hidden = rng.integers(0, levels, 70), np.arange(10, 16)
    auroc, recall = retrieval(scores, np.arange(10), hidden)
    assert auroc == pytest.approx(roc_auc_score(np.arange(60) < 6, scores[10:]))
    ranks = np.argsort(np.argsort(-scores[10:] + rng.random((2000, 60)) / 2))
    assert recall == pytest.approx((ranks[:, :6] < 20).mean(), abs=0.02)
