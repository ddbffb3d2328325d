"""Each step of placing against a naive transcription of docs/reference/method.md."""

import numpy as np
import pytest
import uneven
from helpers import obo, write
from uneven import TREE, unit

from cmnmf_cli import api
from cmnmf_cli.core.data.arrays import incidence
from cmnmf_cli.core.predict.patients import placing
from cmnmf_cli.formats.providers.obo import read_ontology
from cmnmf_cli.formats.text.source import Source

# A later release has terms that the fit never saw: below a leaf, and below a parent.
LATER = TREE | {900: [100], 901: [900], 902: [21]}
PROFILES = [[100, 105], [901], [902, 103], [20], [101, 102, 104, 107]]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return api.factorize(uneven.combined(tmp_path_factory.mktemp("uneven")), k=6)._stored


def lineage(term):
    return {term}.union(*map(lineage, LATER[term]))


def rows_by_hand(model):
    columns = model.columns(0)
    numbers = [int(model.terms.ids[column][3:]) for column in columns]
    rows = np.zeros((len(PROFILES), len(columns)))
    for row, terms in zip(rows, PROFILES, strict=True):
        above = set().union(*map(lineage, terms))
        above_unseen = set().union(*(lineage(term) for term in terms if term not in numbers))
        for i, (column, term) in enumerate(zip(columns, numbers, strict=True)):
            if column < len(model.parents):
                row[i] = term in above
            else:
                row[i] = term in terms or (term in above_unseen and term >= 100)
    return rows * model.term_weights[columns]


def rows_of(model):
    ontology = read_ontology(Source(write("later.obo", obo(LATER))))
    pairs = [(i, ontology.find(f"XP:{t:07d}")) for i, terms in enumerate(PROFILES) for t in terms]
    profiles = incidence(*zip(*pairs, strict=True), (len(PROFILES), len(ontology.terms)))
    return placing.as_fitted(profiles, ontology, model, 0)


def test_a_profile_becomes_a_row_as_a_fitted_gene_did(run):
    np.testing.assert_allclose(rows_of(run.fit).toarray(), rows_by_hand(run.fit), rtol=1e-6)


def test_in_a_combined_run_a_module_is_the_genes_that_are_at_home_in_it(run):
    genes = run.fit.A.toarray()[:, run.fit.columns(0)]
    profiles, home = unit(rows_by_hand(run.fit)), run.weights.toarray().argmax(axis=1)
    expected = np.zeros((len(PROFILES), 6))
    for module in set(home):
        centroid = unit(np.sqrt(genes[home == module].sum(axis=0, keepdims=True)))[0]
        closest_gene = (profiles @ unit(genes[home == module]).T).max(axis=1)
        expected[:, module] = 0.8 * profiles @ centroid + 0.2 * closest_gene
    placer = placing.Placer(run.fit, 0, np.arange(6), run.weights)
    modules, weights = placer.nearest(rows_of(run.fit), 2)
    assert modules.tolist() == np.argsort(-expected, axis=1)[:, :2].tolist()
    np.testing.assert_allclose(weights, np.take_along_axis(expected, modules, axis=1), atol=1e-5)
