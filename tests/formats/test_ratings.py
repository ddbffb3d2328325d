"""Tables that curators have rated, and --keep."""

import csv
import gzip
from pathlib import Path

import pytest
import yaml
from helpers import CASES, DATA, SAMPLE, cmnmf, needs_data, refused
from tables import T2, T3, T4, building, evaluating, known_pairs, sets_in, terms_built, tsv

FIELD = CASES / "field"
PANEL = tsv(
    "Entity~Name Entity~type Gene~Symbol Level4 GEL_Status HGNC",
    "BBS1 gene BBS1 Cilia 3 HGNC:966",
    "BBS2 gene BBS2 Cilia 4 _",
    "BBS4 gene BBS4 Cilia 2 HGNC:969",
    "RHO gene RHO Cilia 1 HGNC:10012",
    "SAG_CAG str SAG Cilia 3 HGNC:10521",
    "ISCA-1-Loss region _ Cilia 3 _",
)
G2P = tsv(
    "g2p~id gene~symbol hgnc~id disease~name confidence phenotypes panel",
    f"X1 BBS1 966 one definitive {T2} DD;~Eye",
    f"X2 BBS2 967 one moderate {T3} DD",
    f"X3 RHO 10012 two strong {T2} Eye",
    f"X4 SAG 10521 two limited {T4} Eye",
)
CLINGEN = """"CLINGEN GENE DISEASE VALIDITY CURATIONS","","","",""
"FILE CREATED: 2025-01-01","","","",""
"+++++++","+++++++","+++++++","+++++++","+++++++"
"GENE SYMBOL","GENE ID (HGNC)","DISEASE LABEL","DISEASE ID (MONDO)","CLASSIFICATION"
"+++++++","+++++++","+++++++","+++++++","+++++++"
"BBS1","HGNC:966","ciliopathy, one","MONDO:1","Definitive"
"BBS2","HGNC:967","ciliopathy, one","MONDO:1","Moderate"
"RHO","HGNC:10012","ciliopathy, one","MONDO:1","Disputed"
"SAG","HGNC:10521","other","MONDO:2",""
"""
LEGACY_G2P = tsv(
    "gene~symbol disease~name DDD~category panel",
    "BBS1 NOT~IN~OMIM confirmed DD",
    "BBS2 one both~RD~and~IF DD",
    "BBS4 one Probable~DD~gene DD",
    "RHO two possible DD",
)
GENCC = tsv(
    "gene_curie gene_symbol disease_curie classification_title",
    "HGNC:966 BBS1 MONDO:1 Supportive",
    "HGNC:967 BBS2 MONDO:1 Strong",
    "HGNC:967 BBS2 MONDO:2 Refuted~Evidence",
)


@pytest.mark.parametrize(
    ("table", "sets", "dropped"),
    [
        (PANEL, {"Cilia": {"BBS1", "BBS2"}}, {"amber": 1, "red": 1, "not_a_gene": 2}),
        (G2P, {"DD": {"BBS1", "BBS2"}, "Eye": {"BBS1", "RHO"}}, {"limited": 1}),
        (LEGACY_G2P, {"DD": {"BBS1", "BBS2", "BBS4"}}, {"possible": 1}),
        (GENCC, {"MONDO:1": {"BBS1", "BBS2"}}, {"refuted_evidence": 1}),
        (CLINGEN, {"MONDO:1": {"BBS1", "BBS2"}}, {"disputed": 1, "unrated": 1}),
    ],
    ids=["PanelApp", "G2P", "legacy G2P", "GenCC", "ClinGen"],
)
def test_what_curators_accept_is_kept_and_the_rest_counted(table, sets, dropped):
    assert sets_in(table) == (sets, dropped)


@pytest.mark.parametrize("columns", ["disease name,gene symbol", "4,2", "2,4"])
def test_ratings_hold_for_other_sets(columns):
    sets = {"one": {"BBS1", "BBS2"}, "two": {"RHO"}}
    assert sets_in(G2P, reference_columns=columns) == (sets, {"limited": 1})


def test_ratings_hold_for_annotations():
    assert terms_built(G2P)[0] == "23"
    assert terms_built(G2P, "--gene-column", "2")[0] == "23"
    assert terms_built(G2P, "--keep", "confidence=limited,moderate")[0] == "34"


def test_a_table_of_the_users_own_with_a_confidence_is_not_cut():
    table = tsv("gene~symbol disease~name confidence panel", "BBS1 a high P", "BBS2 a low P")
    assert sets_in(table) == ({"P": {"BBS1", "BBS2"}}, {})


@pytest.mark.parametrize(
    ("keep", "genes"),
    [
        (["GEL_Status=2,1"], {"BBS4", "RHO"}),
        (["gel status=Green, amber"], {"BBS1", "BBS2", "BBS4"}),
        (["5=3.0", "GEL_Status=1"], {"BBS1", "RHO"}),
        (["Entity type=gene,str"], {"BBS1", "BBS2", "SAG"}),
        (["GEL_Status=3,2", "Gene Symbol=BBS4,RHO"], {"BBS4"}),
        (["HGNC="], {"BBS2"}),
    ],
)
def test_keep_overrides_the_default_on_its_column_alone(keep, genes):
    assert sets_in(PANEL, keep=keep)[0] == {"Cilia": genes}


def test_keep_finds_an_item_of_a_list_and_a_value_with_a_comma(caplog):
    assert sets_in(G2P, keep=["panel=Eye"])[0] == {"Eye": {"BBS1", "RHO"}}
    assert sets_in(CLINGEN, keep=["DISEASE LABEL=ciliopathy, one"])[1]["not_kept"] == 1
    assert "no row has" not in caplog.text


def test_keep_says_what_had_no_effect():
    result = cmnmf(*evaluating(PANEL), "--keep", "GEL_Status=3,2,blue", "--keep", "colour=red")
    assert known_pairs(result) == 1
    assert "no row has 'blue' in column 5 (GEL_Status), which holds '1', '2'" in result.stderr
    assert "--keep colour has no effect" in result.stderr
    assert "not among its columns" in refused(*building(G2P), "--keep", "colour=red")
    assert "COLUMN=VALUE" in refused(*building(G2P), "--keep", "limited", code=2)


def test_keep_by_role_where_a_layout_has_no_header():
    row = "XB G1 a {} {} REF:1 {} _ P _ _ gene taxon:1 20240101 XB _ _"
    cells = ("_", T2, "IDA"), ("_", T3, "IEA"), ("NOT", T4, "IDA")
    gaf = tsv(*(row.format(*three) for three in cells))
    assert terms_built(gaf, "--keep", "evidence=IDA")[0] == "2"
    assert terms_built(gaf, "--keep", "4=NOT")[0] == "4"


def record_of_build(annotations, ontology, *options):
    cmnmf("build-matrices", annotations, ontology, "--out", "out", *options)
    return yaml.safe_load(Path("out/run.yaml").read_text())


def test_the_field_cases():
    panel = sets_in(FIELD / "panelapp-ratings/panel.tsv")[0]
    assert panel == {"Made-up panel": {"BBS1", "BBS2", "BBS4"}}
    gencc = sets_in(
        FIELD / "gencc-refuted/gencc.tsv", reference_columns="disease_curie,gene_symbol"
    )
    assert gencc[0] == {"MONDO:0000001": {"BBS1", "BBS2", "BBS4"}}
    g2p = FIELD / "g2p-panels-and-refuted/g2p.csv"
    panels = {"DD": {"BBS1", "BBS2", "BBS4", "BBS7"}, "Eye": {"BBS1", "BBS2", "RHO", "SAG"}}
    assert sets_in(g2p) == (panels, {"refuted": 1})
    assert record_of_build(g2p, SAMPLE / "hp.obo.gz")["genes"] == 6
    assert record_of_build(FIELD / "g2p-not-in-omim/g2p.csv", SAMPLE / "hp.obo.gz")["genes"] == 3


@needs_data
def test_the_real_panels():
    sets, dropped = sets_in(DATA / "panels/panelapp_cortical_malformations.tsv.gz")
    assert [len(genes) for genes in sets.values()] == [109]
    assert dropped == {"amber": 7, "red": 9, "not_a_gene": 1}
    assert sets_in(DATA / "panels/gencc.excerpt.csv.gz")[1] == {"limited": 6}

    ddg2p = DATA / "panels/DDG2P_2025-01-28.csv.gz"
    with gzip.open(ddg2p, "rt", encoding="utf-8") as text:
        accepted = [row for row in csv.DictReader(text) if row["confidence category"] != "limited"]
    assert sets_in(ddg2p) == ({"DD": {row["gene symbol"] for row in accepted}}, {"limited": 375})
    every_row = "--keep", "confidence category=definitive,strong,moderate,limited"
    record = record_of_build(ddg2p, DATA / "hpo/2025-01_hp.obo.gz", *every_row)
    assert (record["genes"], record["annotations"]) == (1565, 32125)
