"""The rules for a core's disease, its name and its cautions."""

import numpy as np
import pytest
from scipy import sparse

from cmnmf_cli.core.data.arrays import Labels
from cmnmf_cli.core.data.diseases import Diseases
from cmnmf_cli.core.modules import cautions
from cmnmf_cli.core.modules.diseases import DiseaseIndex
from cmnmf_cli.core.modules.names import Title, distinct_names


def index_of(names):
    """Each gene has the one disease of its name."""
    distinct, disease = np.unique(names, return_inverse=True)
    labels = Labels(tuple(f"D:{name}" for name in distinct), tuple(distinct.tolist()))
    no_terms = sparse.csr_array((len(names), 1))
    return DiseaseIndex(Diseases(labels, np.arange(len(names)), disease, no_terms), len(names))


@pytest.mark.parametrize(
    ("diseases", "expected"),
    [("a", None), ("aa", "a"), ("aab", "a"), ("aabc", None), ("aaabcd", "a"), ("aaabcde", None)],
)
def test_a_disease_must_hold_most_of_the_core(diseases, expected):
    core = np.arange(len(diseases))
    found = index_of(list(diseases)).of_core(core, core)
    assert (found and found.name) == expected


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["Spastic paraplegia 4, dominant", "Spastic paraplegia 5A"], "Spastic paraplegia"),
        (["Storage disease IXc", "Storage disease, type Ia"], "Storage disease"),
        (["Anemia, complementation group C", "Anemia, complementation group D2"], "Anemia"),
        (["Dyskinesia, primary, 52", "Primary dyskinesia"], "Primary dyskinesia"),
        (["Complex I deficiency", "Complex IV deficiency"], None),
        (["Factor XIII, A subunit, deficiency of", "Factor X deficiency"], None),
        (["Chromosome 1p36 deletion", "Chromosome 22q11 deletion"], None),
        (["", ""], None),
    ],
)
def test_the_forms_of_one_disease(names, expected):
    series = index_of(names).series_of_core(np.arange(2))
    assert (series and series.name) == expected


def test_a_disease_and_a_series_count_all_their_genes():
    index = index_of(["Ataxia 1", "Ataxia 1", "Ataxia 2", "Ataxia 1", "Anemia 1"])
    core = np.arange(3)
    assert (index.of_core(core, core).size, index.series_of_core(core).size) == (3, 4)


def test_a_gene_with_a_form_of_the_disease_is_no_stranger_to_it():
    index = index_of(["Primary dyskinesia"] * 3 + ["Dyskinesia, primary, 40", "Dyskinesia 2"])
    genes = np.arange(5)
    assert index.strangers(index.of_core(genes, genes), genes).tolist() == [4]


def test_no_two_modules_have_one_name():
    titles = [
        Title("Alpha", True, "AB"),
        *(Title("Beta", True, symbols) for symbols in ("CDEF", "GH")),
        *[Title("Tall", False, "I")] * 2,
        Title("", False, "JK"),
    ]
    assert distinct_names(titles, "123456") == [
        *("Alpha", "Beta (C, D, E)", "Beta (G, H)"),
        *("Tall (I), 4", "Tall (I), 5", "J, K"),
    ]


@pytest.mark.parametrize(
    ("bands", "expected"),
    [
        (["7q11.23", "7q11.22", "7q11.23", "1p1"], "3 of 4 core genes lie at one locus (7q11)"),
        (["MT"] * 2, "2 of 2 core genes lie at one locus (MT)"),
        (["7q11", "7q11", "1p1"], None),
        (["7q11"] * 3 + [""] * 4, None),
        (["7q11", "7q21", "7p11"], None),
        (["7q11"], None),
        ([""] * 3, None),
    ],
)
def test_a_locus(bands, expected):
    assert cautions.of_locus(bands) == expected


def test_one_source_cannot_say_that_a_list_lacks_support():
    assert "no second source to check it" in cautions.of_disease_list(0, 0)
    assert cautions.of_disease_list(2, 1) is None
