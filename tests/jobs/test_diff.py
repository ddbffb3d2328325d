import itertools

import numpy as np
import pytest
from helpers import cmnmf, gmt, refused, rows
from hypothesis import given
from hypothesis import strategies as st

from cmnmf_cli.core.modules.comparison import match


def test_each_module_is_kept_changed_new_or_gone():
    old, new = gmt("old.gmt", ["abc", "defg", "hij"]), gmt("new.gmt", ["defx", "abc", "jklmn"])
    assert [list(row.values())[:6] for row in rows(cmnmf("diff", old, new))] == [
        ["", "S2", "0", "new", "j,k,l,m,n", ""],
        ["S2", "", "0", "gone", "", "h,i,j"],
        ["S1", "S0", "0.6", "changed", "x", "g"],
        ["S0", "S1", "1", "kept", "", ""],
    ]
    assert "no gene in common" in refused("diff", old, gmt("other.gmt", ["yz"]))


def test_identical_modules_pair_by_name():
    twins = gmt("twins.gmt", ["abc"] * 4)
    assert all(row["old_module"] == row["new_module"] for row in rows(cmnmf("diff", twins, twins)))


@given(st.integers(0, 1000))
def test_the_matching_is_the_best_one_to_one(seed):
    overlap = np.random.default_rng(seed).random((4, 5)) ** 2
    allowed = overlap * (overlap >= 0.25)
    best = max(allowed[range(4), order].sum() for order in itertools.permutations(range(5), 4))
    matched = match(overlap, 0.25)
    assert sum(overlap[old, new] for new, old in matched.items()) == pytest.approx(best)
    assert len(set(matched.values())) == len(matched)
