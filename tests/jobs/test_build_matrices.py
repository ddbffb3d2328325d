from pathlib import Path

import numpy as np
import pytest
import yaml
from helpers import cmnmf, entries, obo, refused, snapshot, write
from hypothesis import given
from hypothesis import strategies as st

from cmnmf_cli.formats.providers.obo import read_ontology
from cmnmf_cli.formats.text.source import Source

# Term 6 is at level 3 through term 3, and at level 4 through term 4.
TREE = {1: [], 2: [1], 3: [1], 4: [2], 5: [3], 6: [3, 4], 7: [6]}
RETIRED = """[Term]
id: XP:0000008
name: merged twice \\{sic\\} ! a comment
alt_id: XP:0000080
alt_id: XP:0000005
is_a: XP:0000002 {source="x"}
is_a: BFO:0000001

[Term]
id: XP:0000010
is_obsolete: true
replaced_by: XP:0000011

[Term]
id: XP:0000011
is_obsolete: true
replaced_by: XP:0000080

[Term]
id: XP:0000012
is_obsolete: true
consider: XP:0000004

[Typedef]
id: part_of
is_a: XP:0000001
"""


def term(number):
    return f"XP:{number:07d}"


def build(table, *options, ontology=None):
    files = write("genes.txt", table), write("terms.obo", ontology or obo(TREE, RETIRED))
    result = cmnmf("build-matrices", *files, "--out", "out", *options)
    return result.stderr, yaml.safe_load(Path("out/run.yaml").read_text())


def matrix(name):
    return {(int(a[3:]) if name == "M" else a, int(b[3:])) for a, b in entries(f"out/{name}.npz")}


def table_of(*pairs):
    return "gene\tterm\n" + "".join(f"{gene}\t{term(number)}\n" for gene, number in pairs)


def test_all_levels_follow_the_true_path_rule():
    _, record = build(table_of(("a", 7), ("b", 5), ("b", 3), ("b", 3)))
    assert matrix("A2") == {("a", 7), ("b", 5), ("b", 3)}
    assert matrix("A1") == {("a", n) for n in (1, 2, 3, 4, 6)} | {("b", 1), ("b", 3)}
    assert matrix("M") == {(6, 7), (3, 5), (1, 3)}
    assert (record["dropped"], record["ontology_release"]) == ({"repeated": 1}, "test/1")
    assert record["annotations_by_level"] == {2: 1, 3: 1, 4: 1}


@pytest.mark.parametrize("levels", ["auto", "2,3"])
def test_two_levels_hold_direct_annotations_by_the_shortest_path(levels):
    build(table_of(("a", 2), ("a", 6), ("b", 3), ("b", 4), ("c", 7)), "--levels", levels)
    assert matrix("A1") == {("a", 2), ("b", 3)}
    assert matrix("A2") == {("a", 6), ("b", 4)}
    assert matrix("M") == {(3, 6), (2, 4)}
    assert np.load("out/A1.npz")["row_ids"].tolist() == ["a", "b"]


def test_retired_ids_are_followed_but_a_current_id_wins():
    _, record = build(table_of(("a", 80), ("b", 10), ("c", 5), ("d", 12), ("d", 999)))
    assert matrix("A2") == {("a", 8), ("b", 8), ("c", 5)}
    assert record["dropped"] == {"obsolete_term": 1, "unknown_term": 1}
    assert record["retired_ids_followed"] == 2
    assert "merged twice {sic}" in np.load("out/A2.npz")["col_names"]


def test_names_that_look_missing_are_genes():
    build(table_of(*((gene, 4) for gene in ("NA", "nan", "NULL", "007", "7", "None"))))
    assert {gene for gene, _ in matrix("A2")} == {"NA", "nan", "NULL", "007", "7", "None"}


@pytest.mark.parametrize("name", ["2-Sep", "Mar-01", "2024-09-02", "2.31E+19", "1,234"])
def test_spreadsheet_damage_is_named_and_not_guessed_at(name):
    notices, _ = build(table_of((name, 4), ("b", 5)))
    assert f"{name} looks like" in notices
    assert (name, 4) in matrix("A2")


@pytest.mark.parametrize("header", ["ncbi_gene_id\tgene_symbol\thpo_id\thpo_name\tfrequency\n", ""])
def test_hpo_drops_absent_phenotypes_and_other_branches(header):
    tree = {1: [], 5: [1], 118: [1], 200: [118], 201: [118], 40285: [1], 40281: [1]}
    lines = [(1, 200, "0/3"), (1, 201, "10/12"), (2, 200, "HP:0040285"), (2, 201, "HP:0040281")]
    lines += [(3, 200, "0%"), (3, 201, "0.5%"), (3, 5, "-")]
    table = header + "".join(f"{g}\t-\tHP:{t:07d}\tsome name\t{f}\n" for g, t, f in lines)
    _, record = build(table, ontology=obo(tree, prefix="HP"))
    assert matrix("A2") == {("1", 201), ("2", 201), ("3", 201)}
    assert record["dropped"] == {"absent": 3, "outside_root": 1}
    build(table, "--root", "HP:0000001", ontology=obo(tree, prefix="HP"))
    assert ("3", 5) in matrix("A2")


@pytest.mark.parametrize(
    "row",
    [
        "Ab<x>/Ab<x>\tAb<x>\tMGI:5\tinvolves: B6\tMP:{:07d}\t123\t{}\tMGI:9\n",
        "Ab<x>/Ab<x>\tAb<x>\tinvolves: B6\tMP:{:07d}\t\t{}\n",
        "Ab<x>/Ab<x>\tAb<x>\tinvolves: B6\tMP:{:07d}\t123\t{}\tMGI:9\n",
    ],
)
def test_mgi_drops_normal_phenotypes_and_multi_gene_genotypes(row):
    tree = {1: [], 2873: [1], 2169: [2873], 20: [1]}
    lines = [(20, "MGI:1"), (2169, "MGI:1"), (20, "MGI:1,MGI:2"), (20, "MGI:2|MGI:3")]
    _, record = build("".join(row.format(*line) for line in lines), ontology=obo(tree, prefix="MP"))
    assert matrix("A2") == {("MGI:1", 20)}
    assert record["dropped"] == {"multi_gene": 2, "normal_phenotype": 1}
    assert np.load("out/A2.npz")["row_names"].tolist() == ["Ab"]


def test_content_wins_over_a_wrong_header():
    header = "#Format: entrez-gene-id<tab>entrez-gene-symbol<tab>HPO-Term-Name<tab>HPO-Term-ID\n"
    build(header + f"11\tAB\t{term(4)}\ta name\n")
    assert matrix("A2") == {("11", 4)}


def test_unclear_columns_are_asked_for():
    table = f"x\ty\tz\nfoo\tbar\t{term(4)}\n"
    files = write("t.tsv", table), write("o.obo", obo(TREE))
    assert "--gene-column" in refused("build-matrices", *files)
    assert "among its columns: x, y, z" in refused("build-matrices", *files, "--gene-column", "w")
    for column, gene in ("Y", "bar"), ("1", "foo"):
        build(table, "--gene-column", column, "--term-column", "z")
        assert matrix("A2") == {(gene, 4)}


def test_propagated_input_is_noticed_and_can_be_undone():
    table = table_of(*(("a", n) for n in (1, 2, 3, 4, 6)), ("b", 1), ("b", 3), ("b", 5))
    assert "already propagated" in build(table)[0]
    build(table, "--most-specific")
    assert matrix("A2") == {("a", 6), ("b", 5)}
    assert "propagated" not in build(table_of(("a", 6), ("b", 5)))[0]


def test_a_second_column_of_terms_is_asked_about():
    table = f"gene,one,two\na,{term(4)},{term(5)}\n"
    assert "--term-column" in refused("build-matrices", write("t", table), write("o", obo(TREE)))
    build(table, "--term-column", "two")
    assert matrix("A2") == {("a", 5)}


def test_conditional_edges_are_skipped_and_every_successor_is_followed():
    extra = f"""[Term]
id: {term(20)}
is_a: {term(2)}
is_a: {term(3)} {{gci_relation="part_of", gci_filler="NCBITaxon:1"}} ! in one taxon

[Term]
id: {term(21)}
is_obsolete: true
replaced_by: {term(4)}
replaced_by: {term(22)}

[Term]
id: {term(22)}
is_obsolete: true
replaced_by: {term(5)}
replaced_by: {term(21)}
"""
    build(table_of(("a", 20), ("b", 21)), ontology=obo(TREE, extra))
    assert matrix("A2") == {("a", 20), ("b", 4), ("b", 5)}
    assert {number for gene, number in matrix("A1") if gene == "a"} == {1, 2}


@pytest.mark.parametrize("mapping", ["ABC\t11\n", '"","id","symbol"\n"1","11","ABC"\n'])
def test_gene_info_gives_symbols(mapping):
    build(table_of(("11", 4), ("12", 5)), "--gene-info", write("map.tsv", mapping))
    assert np.load("out/A1.npz")["row_names"].tolist() == ["ABC", ""]


@pytest.mark.parametrize(
    ("table", "ontology", "cause"),
    [
        (
            table_of(("a", 2)),
            obo({1: [3], 2: [1], 3: [2], 4: [3]}),
            "terms.obo: the ontology has a cycle",
        ),
        (table_of(("a", 2)), obo({1: [], 2: [2]}), f"cycle: {term(2)} -> {term(2)}"),
        (table_of(("a", 2)), obo({0: []} | {i: [i - 1] for i in range(1, 200)}), "100 levels deep"),
        (table_of(("a", 2)), obo({i: [i + 50] for i in range(30)}), "looks truncated"),
        (table_of(("a", 99)), obo(TREE), "genes.txt: no annotation is left"),
        (obo(TREE), table_of(("a", 2)), "check the order of the arguments"),
        ("gene\tterm\n", obo(TREE), "genes.txt: found no column of term ids"),
        (table_of(("a", 2), ("b", 3)) + "c", obo(TREE), "genes.txt, line 4: the row has 1 cells"),
    ],
)
def test_bad_input_names_its_cause_and_keeps_earlier_results(table, ontology, cause):
    build(table_of(("a", 4)))
    before = snapshot("out")
    files = write("genes.txt", table), write("terms.obo", ontology)
    assert cause in refused("build-matrices", *files, "--out", "out")
    assert snapshot("out") == before


@given(st.lists(st.sets(st.integers(0, 30), max_size=3), min_size=1, max_size=15), st.randoms())
def test_lineage_and_levels_agree_with_recursion(choices, random):
    parents = {i: sorted({p % i for p in above}) if i else [] for i, above in enumerate(choices)}
    shuffled = dict(random.sample(sorted(parents.items()), len(parents)))
    ontology = read_ontology(Source(write("o.obo", obo(shuffled))))

    def ancestors(i):
        return {i}.union(*map(ancestors, parents[i]))

    def level(i):
        return 1 + min(map(level, parents[i]), default=0)

    for i in parents:
        row = ontology.find(term(i))
        found = {ontology.terms.ids[j] for j in ontology.lineage[[row]].indices}
        assert found == set(map(term, ancestors(i)))
        assert ontology.levels()[row] == level(i)


def test_genes_only_drops_the_markers_that_are_no_genes():
    kinds = {1: "protein-coding", 2: "ncRNA", 3: "unknown", 4: "other"}
    header = "#tax_id\tGeneID\tSymbol\tmap_location\tdescription\ttype_of_gene\n"
    write("info.tsv", header + "".join(f"10090\t{i}\tG{i}\t-\t-\t{kinds[i]}\n" for i in kinds))
    write("a.tsv", "gene_id\tterm\n" + "".join(f"{i}\tXP:000000{i + 3}\n" for i in kinds))
    files = "a.tsv", write("xp.obo", obo(TREE))
    cmnmf("build-matrices", *files, "--genes-only", "--gene-info", "info.tsv", "--out", "m")
    assert np.load("m/A2.npz")["row_ids"].tolist() == ["1", "2"]
    assert "--gene-info" in refused("build-matrices", *files, "--genes-only", code=2)
