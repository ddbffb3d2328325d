"""Scores and kinds of interactions, and the numbers and headers that are no genes."""

import pytest
from helpers import CASES, DATA, cmnmf, needs_data, refused
from tables import building, contents, edges_in, evaluating, known_pairs, sets_in, tsv

from cmnmf_cli.errors import InputError

PAIRS = "BBS1-BBS2", "BBS1-BBS4", "BBS2-RHO"


def edge_list(header, scores):
    rows = zip(PAIRS, scores.split(), strict=True)
    lines = [f"{pair.replace('-', ' ')} {score.replace('/', ' ')}" for pair, score in rows]
    return tsv(*([f"gene1 gene2 {header}"] if header else []), *lines)


@pytest.mark.parametrize(
    ("header", "scores", "cut", "kept"),
    [
        ("combined_score", "900 700 699", None, [900, 700, None]),
        ("combined_score", "0.9 0.7 0.69", None, [900, 700, None]),
        ("combined_score", "900 400 399", 0.4, [900, 400, None]),
        ("score", "0.9 0.7 0.1", None, [0.9, 0.7, 0.1]),
        ("score", "0.9 0.7 0.1", 700, [0.9, 0.7, None]),
        ("score", "0,9 0,7 0,1", 0.7, [0.9, 0.7, None]),
        ("score", "1 0.7 0.1", 1, [1, None, None]),
        ("weight", "12 1 0.5", 2, [12, None, None]),
        ("weight", "2,500 1,200 900", 1100, [2500, 1200, None]),
        ("weight", "2,500.5 1~200 900", 1100, [2500.5, 1200, None]),
        ("weight", "2.500,5 1.200 35,25", 1100, [2500.5, 1200, None]),
        ("weight", "3 #VALUE! 1", 2, [3, None, None]),
        ("weight", "3 1 0", None, [3, 1, None]),
        ("weight", "3 1 0", 0, [3, 1, 0]),
        ("weight", "3 2 NA", None, [3, 2, 2]),
        ("weight", "3 2 _", 1, [3, 2, None]),
        ("correlation", "0.5 0 -0.5", None, [0.5, 0, -0.5]),
        ("papers", "5 2 1", 2, [5, 2, None]),
        ("nscore score", "0/0.9 0.8/0.2 0.9/0.1", 0.5, [0.9, None, None]),
        ("", "900 150 0", None, [900, 150, 0]),
        ("", "900 700 150", 700, [900, 700, None]),
    ],
)
def test_scores_on_any_scale(header, scores, cut, kept):
    expected = {pair: score for pair, score in zip(PAIRS, kept, strict=True) if score is not None}
    assert edges_in(edge_list(header, scores), min_score=cut)[0] == expected


@pytest.mark.parametrize(
    ("header", "cells"),
    [("pvalue", "0 0.1 0.5"), ("", "1234567 2345678 3456789"), ("is_directed", "1 0 1")],
)
def test_numbers_that_are_no_scores(header, cells):
    assert edges_in(edge_list(header, cells), min_score=0.3) == (dict.fromkeys(PAIRS), {})


def test_uncut_scores_are_named_and_a_cut_gene_is_not_in_the_file():
    table = edge_list("score", "0.9 0.7 0.1")
    assert "3 (score) has scores from 0.1 to 0.9" in cmnmf(*evaluating(table)).stderr
    assert contents(table, min_score=0.5)[0].genes.ids == ["BBS1", "BBS2", "BBS4"]


def test_a_total_changes_neither_the_scale_nor_the_labels():
    scored = edge_list("score", "0.9 0.7 0.1") + tsv("Total _ 1.7")
    kept = {"BBS1-BBS2": 0.9, "BBS1-BBS4": 0.7}
    assert edges_in(scored, min_score=700) == (kept, {"no_gene": 1, "low_score": 1})
    labelled = edge_list("interaction", "1 1 0") + tsv("Total _ 2")
    assert edges_in(labelled)[1] == {"negated": 1}


@pytest.mark.parametrize("cells", ["1 -1 1", "positive negative positive", "+ - +"])
def test_the_sign_of_an_interaction_does_not_negate_it(cells):
    assert len(edges_in(edge_list("interaction", cells))[0]) == 3


def test_the_score_is_asked_for_among_several():
    table = edge_list("", "0.1/0.9 0.9/0.1 0.8/0.2")
    assert edges_in(table)[0] == dict.fromkeys(PAIRS)
    assert "GENE,GENE,SCORE" in refused(*evaluating(table), "--min-score", 0.5)
    assert edges_in(table, min_score=0.5, reference_columns="1,2,4")[0] == {"BBS1-BBS2": 0.9}


@pytest.mark.parametrize("header", ["", "label"])
def test_ones_and_zeros_are_asked_about(header):
    table = edge_list(header, "1 1 0")
    assert "--keep 3=" in refused(*evaluating(table))
    assert list(edges_in(table, keep=["3=1"])[0]) == ["BBS1-BBS2", "BBS1-BBS4"]
    assert len(edges_in(table, not_column="none")[0]) == 3


def mitab(kind, confidence="-"):
    ends = "uniprotkb:P1 uniprotkb:P2 - - - - - - pubmed:1 taxid:9606 taxid:9606"
    return f"{ends} {kind} - - {confidence}"


def test_mitab_goes_by_the_mi_number_and_has_intacts_score():
    genetic = [mitab(f'psi-mi:"MI:{n}"') for n in ("0208", "0794", "1283", "2377", "2402")]
    physical = mitab('psi-mi:"MI:0915"(physical~association)', "author:high|intact-miscore:0.56")
    table = tsv(physical, *genetic)
    assert edges_in(table) == ({"P1-P2": 0.56}, {"genetic": 5})
    assert len(contents(table, genetic=True)[0].ends) == 6
    with pytest.raises(InputError, match="1 low score"):
        contents(table, min_score=0.6)


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (tsv("TF regulated", "BBS1 BBS2", "BBS2 RHO"), {}),
        (tsv("x y n", "BBS1 BBS2 5", "BBS2 RHO 900"), {}),
        (tsv("gene_a gene_b", "BBS1 BBS2", "BBS2 RHO"), {"reference_columns": "1,2"}),
        (tsv("regulator mode regulated", "BBS1 pp BBS2", "BBS2 pp RHO"), {}),
        (tsv("BBS1 pp BBS2 900", "BBS2 pp RHO 2"), {}),
        (tsv("BBS1 BBS2 900 x", "BBS2 RHO 2 y"), {}),
    ],
)
def test_no_header_and_no_score_is_a_gene(table, options):
    assert list(edges_in(table, **options)[0]) == ["BBS1-BBS2", "BBS2-RHO"]


def test_a_first_pair_of_strangers_is_no_header():
    assert "ABC1-ABC2" in edges_in(tsv("ABC1 ABC2", "BBS1 BBS2", "BBS2 RHO"))[0]


def test_a_sif_keeps_all_its_partners_whatever_its_first_row():
    for top in "proteinX pp proteinY", "regulator mode regulated":
        edges = edges_in(tsv(top, "BBS1 pp BBS2 BBS4", "BBS2 pp RHO", "SAG pp RHO"))[0]
        assert {"BBS1-BBS4", "BBS2-RHO"} <= set(edges)


def test_sizes_ranks_and_scores_are_no_members_of_sets():
    sized = tsv("s na 2 BBS1 BBS2", "t na 1 RHO")
    assert sets_in(sized)[0] == {"s": {"BBS1", "BBS2"}, "t": {"RHO"}}
    clusters = tsv("Xa 1", "Xb 1", "Xc 2", "Xd 2")
    assert sets_in(clusters)[0] == {"1": {"Xa", "Xb"}, "2": {"Xc", "Xd"}}
    scored = tsv("gene score", "BBS1 900", "BBS2 900", "RHO 2")
    assert "looks like scores" in refused(*evaluating(scored))


@pytest.mark.parametrize(
    ("name", "options"),
    [("headless", ["--min-score", 700]), ("scored", ["--min-score", 700]), ("labelled", [])],
)
def test_three_of_fifteen_edges_count(name, options):
    path = CASES / f"field/edge-weights-ignored/{name}.tsv"
    genes = ("BBS1", "BBS2", "BBS4", "BBS7", "RHO", "SAG")
    table = tsv("gene term", *(f"{gene} XP:0000002" for gene in genes))
    cmnmf(*building(table))
    log = cmnmf("combine", "out", "--network", path, "--out", "all", *options).stderr
    assert "3 rows kept; dropped: 12 " in log


def test_biogrids_dosage_rows_are_genetic():
    result = cmnmf(*evaluating(CASES / "field/mitab-genetic/interactions.mitab.txt"))
    assert known_pairs(result) == 1
    assert "4 genetic" in result.stderr


@needs_data
@pytest.mark.parametrize(
    ("name", "key", "member"),
    [
        ("protein/interpro_ensembl95.tsv.gz", "IPR011051", "HGNC:23506"),
        ("go/entrez_to_go_human_2015-07.tsv.gz", "GO:0005576", "1"),
    ],
)
def test_domains_and_go_terms_are_sets_with_no_option(name, key, member):
    sets, dropped = sets_in(DATA / name)
    assert member in sets[key]
    assert all(other[:3] == key[:3] for other in sets)
    assert dropped == {}
