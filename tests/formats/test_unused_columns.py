"""A column that looks like a presence, a rating or a score is used, asked about or named."""

import pytest
from helpers import CASES, SAMPLE, cmnmf, refused, rows
from tables import T2, T3, T4, building, evaluating, terms_built, tsv


def with_column(header, *cells):
    lines = [f"a {term} {cell}" for term, cell in zip((T2, T3, T4), cells, strict=True)]
    return tsv(*([f"gene term {header}"] if header else []), *lines)


@pytest.mark.parametrize(
    ("header", "cells", "terms", "dropped"),
    [
        ("observed", "+ + -", "23", "1 negated"),
        ("Observed", "yes N ?", "2", "1 negated, 1 unknown presence"),
        ("presence", "Present Unknown Not~assessed", "2", "2 unknown presence"),
        ("is_present", "1.0 0.0 3", "24", "1 negated"),
        ("excluded", "false true _", "24", "1 negated"),
    ],
)
def test_a_column_of_presence_is_used(header, cells, terms, dropped):
    found, log = terms_built(with_column(header, *cells.split()))
    assert found == terms
    assert all(reason in log for reason in dropped.split(", "))
    assert "warning" not in log.lower()
    assert terms_built(with_column(header, *cells.split()), "--not-column", "none")[0] == "234"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("status", "+ + -"),
        ("finding", "present present unknown"),
        ("", "Present Present Unknown"),
        ("verdict", "Strong Strong Refuted"),
        ("note", "seen seen not~observed"),
    ],
)
def test_a_likely_denial_is_asked_about(header, cells):
    table = with_column(header, *cells.split())
    options = ["--gene-column", "1"]
    assert "--keep 3=VALUE" in refused(*building(table), *options)
    assert terms_built(table, *options, "--keep", f"3={cells.split()[0]}")[0] == "23"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("confidence", "high high low"),
        ("colour", "green amber red"),
        ("result", "+ - +"),
        ("observed", "yes _ mild"),
        ("score", "0.9 0.1 NA"),
        ("p_value", "1e-8 0.5 0.01"),
    ],
)
def test_a_rating_or_a_score_is_named_in_a_warning(header, cells):
    terms, log = terms_built(with_column(header, *cells.split()))
    [warning] = [line for line in log.splitlines() if line.lower().startswith("warning")]
    assert terms == "234"
    assert f"3 ({header})" in warning


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("disease", "one NOT~IN~OMIM two"),
        ("strand", "+ - +"),
        ("pmid", "101 102 103"),
        ("confidence", "high high high"),
        ("onset", "birth not~applicable unknown"),
    ],
)
def test_other_columns_pass_in_silence(header, cells):
    terms, log = terms_built(with_column(header, *cells.split()))
    assert terms == "234"
    assert "warning" not in log.lower()


GMT, EDGES = tsv("s na BBS1 BBS2 BBS4"), tsv("gene_a gene_b kind", "BBS1 BBS2 x", "BBS1 RHO y")


@pytest.mark.parametrize(
    ("table", "option"),
    [
        *((table, "--min-score 700") for table in (GMT, EDGES)),
        *((table, "--taxon 9606") for table in (GMT, EDGES)),
        (EDGES, "--genetic"),
        (EDGES, "--cross-species"),
        (EDGES, "--gene-lists split"),
        (EDGES, "--not-column kind=z"),
        (GMT, "--not-column 2"),
        (GMT, "--keep 1=s"),
    ],
)
def test_an_option_that_has_no_effect_says_so(table, option):
    plain, given = cmnmf(*evaluating(table)), cmnmf(*evaluating(table), *option.split())
    assert given.stdout == plain.stdout
    assert "no effect" not in plain.stderr
    assert f"{option.split()[0]} has no effect" in given.stderr


def test_an_option_for_references_says_so_where_there_is_none(matrices):
    log = cmnmf("factorize", *matrices, "-k", 3, "--min-score", 400, "--genetic").stderr
    assert "--min-score has no effect" in log
    assert "--genetic has no effect" in log


def test_taxon_says_that_it_drops_no_annotation():
    assert "--taxon drops no row" in terms_built(tsv("gene term", f"a {T2}"), "--taxon", 10090)[1]


def test_features_that_were_not_observed_do_not_move_a_patient():
    ontology = SAMPLE / "hp.obo.gz"
    cmnmf("build-matrices", SAMPLE / "genes_to_phenotype.txt.gz", ontology, "--out", "hpo")
    cmnmf("factorize", *(f"hpo/{name}.npz" for name in ("A1", "A2", "M")), "-k", 8, "--out", "run")
    folder = CASES / "field/place-not-observed"
    plain, signs, unknown = (
        rows(cmnmf("place", "run", folder / f"{name}.tsv", ontology))
        for name in ("two_terms", "plus_minus", "unknown")
    )
    all_three = cmnmf("place", "run", folder / "unknown.tsv", ontology, "--not-column", "none")
    assert plain == signs == unknown != rows(all_three)


@pytest.mark.parametrize("taxon", ["7955", "zebrafish", "Danio rerio"])
def test_a_species_is_one_under_any_of_its_names(taxon):
    table = tsv("gene term species", f"a {T2} Danio~rerio", f"b {T3} 7955", f"c {T4} Mus~musculus")
    assert terms_built(table, "--taxon", taxon)[0] == "23"
