"""Stability and loyalty, on modules small enough to work out by eye."""

import numpy as np
from scipy import sparse

from cmnmf_cli.core.modules.consensus import stability
from cmnmf_cli.core.modules.verdicts import groups_of


def column(*values):
    return sparse.csr_array(np.array(values, dtype=np.float32)[:, None])


def test_stability_is_a_jaccard_index_whichever_module_is_larger():
    small, large = column(1, 1, 0, 0, 0), column(1, 1, 1, 1, 0)
    assert stability(small, [large]) == stability(large, [small]) == 0.5
    assert stability(small, [small, column(0, 1, 1, 1, 0)]) == (1 + 1 / 4) / 2


def test_a_hub_is_loyal_only_to_its_two_strongest_modules_and_where_it_is_in_the_core():
    weights = sparse.csr_array(np.array([[0.9, 0.8, 0.7, 0.6], [0, 0, 0.95, 0]]))
    core = sparse.csr_array(np.array([[0, 0, 0, 1], [0, 0, 1, 0]]))
    groups = groups_of("abcd", weights.sign(), weights, core, {})
    assert [group.members.tolist() for group in groups] == [[0], [0], [1, 0], [0]]
    assert [group.loyal.tolist() for group in groups] == [[0], [0], [1], [0]]
