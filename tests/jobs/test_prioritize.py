import contextlib
import json
import random
import re
from pathlib import Path

import pandas as pd
import pytest
import sources
from helpers import ROOT, cmnmf, files_of, obo, refused, rows, snapshot, write

from cmnmf_cli import api, limits
from cmnmf_cli.jobs.prioritize import Options, prioritize
from cmnmf_cli.terminal.shortlists import profile_lines

TERM_COLUMNS = "matched_terms", "implied_terms", "unmatched_terms"
RELEASED = ROOT / "tests/released"


def xp(*numbers):
    return ",".join(f"XP:{number:07d}" for number in numbers)


def in_cell(cell):
    return set(cell.split("; ")) - {""}


@pytest.fixture(scope="module")
def combined(tmp_path_factory):
    """Human terms 100 to 111 are those of the groups 0 to 3; mouse terms of 0, 4, 8 and 12."""
    with contextlib.chdir(tmp_path_factory.mktemp("combined")):
        return Path(sources.fit_sources()).resolve()


def write_syndromes(shuffle=False, reading=()):
    """Syndrome s has the genes G{6s} to G{6s+5}, and six terms from 100 + 10s; gene i lacks term i.

    G0 has a second disease, with term 290. No gene has term 300, which is below term 100.
    """
    tree = {1: []} | {10 + s: [1] for s in range(20)} | {300: [100]}
    tree |= {100 + 10 * s + i: [10 + s] for s in range(20) for i in range(6)}
    names = [f"G{number}" for number in range(120)]
    if shuffle:
        random.Random(0).shuffle(names)
    lines = [
        f"{names[6 * s + gene]}\t{xp(100 + 10 * s + i)}\tOMIM:{s}\n"
        for s in range(20)
        for gene in range(6)
        for i in range(6)
        if i != gene
    ]
    lines.append(f"{names[0]}\t{xp(290)}\tOMIM:99\n")
    write("genes.tsv", "gene\tterm\tdisease_id\n" + "".join(lines))
    cmnmf("build-matrices", "genes.tsv", write("xp.obo", obo(tree)), *reading, "--out", "matrices")
    cmnmf("factorize", *files_of("matrices"), "-k", 20, "--out", "run")
    return Path("run").resolve()


@pytest.fixture(scope="module")
def single(tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("single")):
        return write_syndromes()


@pytest.fixture(scope="module")
def no_diseases(tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("no_diseases")):
        return write_syndromes(reading=("--columns", "disease=none"))


def ranked(run, *arguments):
    return rows(cmnmf("prioritize", run, *arguments))


def test_known_genes_come_first_and_each_list_counts_from_one(combined):
    table = ranked(combined, "--terms", xp(100, 101, 102), "--top", 8)
    assert " ".join(table[0]).startswith(
        "profile gene_id gene_symbol novel rank score module matched_terms implied_terms "
        "unmatched_terms module_name"
    )
    assert [(row["novel"], int(row["rank"])) for row in table] == [
        (novel, rank) for novel in "01" for rank in range(1, 9)
    ]
    assert {row["gene_id"] for row in table[:8]} < {g for n in range(4) for g in sources.members(n)}
    assert {row["gene_id"] for row in table[8:]} == {g for n in range(4) for g in sources.novel(n)}
    assert all(row["matched_terms"] == "" for row in table[8:])
    assert {row["sources"] for row in table[8:]} == {"mouse,net"}
    assert ranked(combined, "--terms", xp(100, 101, 102), "--top", 8, "--novel") == table[8:]


def test_a_novel_gene_gets_the_module_of_its_group(combined):
    members = rows(combined / "modules.tsv")
    for row in ranked(combined, "--terms", xp(100, 101), "--novel", "--top", 8):
        group = sources.members((int(row["gene_id"]) - 5000) // sources.NOVEL)
        assert set(group) <= {one["gene_id"] for one in members if one["module"] == row["module"]}


def test_mouse_terms_rank_by_the_mouse_source(combined):
    result = cmnmf("prioritize", combined, "--terms", "YP:0000100,YP:0000101", "--top", 20)
    assert "Ranking by the source mouse" in result.stderr
    of_column = {g for n in (0, 4, 8, 12) for g in sources.members(n) + sources.novel(n)}
    assert {row["gene_id"] for row in rows(result)} < of_column
    assert {(row["novel"], row["matched_terms"]) for row in rows(result)} == {
        ("0", "term 100; term 101")
    }


def test_genes_without_a_mouse_term_are_novel_for_mouse_terms():
    sources.write_sources(lost=1)
    for name, ontology in ("human", "xp.obo"), ("mouse", "yp.obo"):
        cmnmf("build-matrices", f"{name}.tsv", ontology, "--out", name)
    others = "--orthologs", "orthologs.rpt", "--network", "net.tsv"
    cmnmf("combine", "human", "mouse", *others, "--out", "all")
    cmnmf("factorize", *files_of("all"), "--out", "run")
    table = ranked("run", "--terms", "YP:0000100,YP:0000101", "--novel", "--top", 4)
    assert {row["gene_id"] for row in table} == {sources.members(n)[0] for n in (0, 4, 8, 12)}


def test_a_row_says_which_terms_are_annotated_which_implied_and_which_left(no_diseases):
    table = ranked(no_diseases, "--terms", xp(110, 111, 150), "--among", "G6,G8,G100")
    assert [[row[column] for column in ("gene_id", *TERM_COLUMNS)] for row in table] == [
        ["G8", "term 110; term 111", "", "term 150"],
        ["G6", "term 111", "term 110", "term 150"],
        ["G100", "", "", "term 110; term 111; term 150"],
    ]
    summary = {row["module"]: row for row in rows(no_diseases / "summary.tsv")}
    assert "G8" in summary[table[0]["module"]]["core_genes"].split(",")
    assert table[0]["module_name"] == summary[table[0]["module"]]["name"]


def test_a_term_that_no_gene_has_counts_through_its_parent_but_is_not_matched(single):
    best = ranked(single, "--terms", xp(300))[0]
    assert best["gene_id"] in {"G1", "G2", "G3", "G4", "G5"}
    assert (best["matched_terms"], best["unmatched_terms"]) == ("", "term 300")
    assert best["broader_terms"] == "term 100"


def test_the_disease_is_the_one_that_fits_the_profile(single):
    for terms, disease in (xp(101, 102), "OMIM:0"), (xp(290), "OMIM:99"):
        assert ranked(single, "--terms", terms, "--among", "G0")[0]["disease_id"] == disease


def test_of_two_diseases_with_the_terms_the_one_that_mostly_has_them_fits():
    """The other has fewer terms, which would decide if frequencies did not."""
    write_syndromes()
    header, *lines = Path("genes.tsv").read_text().splitlines()
    rare = [f"G0\t{xp(term)}\tOMIM:99\t1/9" for term in (101, 102)]
    lines = [f"{header}\tfrequency", *(f"{line}\t9/9" for line in lines), *rare]
    cmnmf("build-matrices", write("two.tsv", "\n".join(lines)), "xp.obo", "--out", "two")
    cmnmf("factorize", *files_of("two"), "-k", 20, "--out", "two")
    assert ranked("two", "--terms", xp(101, 102), "--among", "G0")[0]["disease_id"] == "OMIM:0"


def test_a_gene_is_shown_with_no_module_that_is_beside_the_point():
    sample = ROOT / "sample_data"
    cmnmf(
        "build-matrices", sample / "genes_to_phenotype.txt.gz", sample / "hp.obo.gz", "--out", "m"
    )
    cmnmf("factorize", *files_of("m"), "-k", 20, "--out", "run")
    listed = ranked("run", "--terms", "Polydactyly,Obesity", "--top", 1000)
    module_of = {row["gene_symbol"]: row["module"] for row in listed}
    assert module_of["BBS1"] == module_of["BBS2"] != ""
    assert module_of["NDUFS4"] == module_of["PEX1"] == ""


def test_excluded_terms_are_shown_and_not_scored(no_diseases):
    plain = ranked(no_diseases, "--terms", xp(110), "--among", "G7,G8")
    table = ranked(
        no_diseases, "--terms", f"{xp(110)},NOT {xp(111)},NOT {xp(300)}", "--among", "G7,G8"
    )
    assert {row["gene_id"]: row["conflicting_terms"] for row in table} == {
        "G7": "",
        "G8": "term 111",
    }
    assert [row["score"] for row in table] == [row["score"] for row in plain]


def test_unrelated_terms_do_not_sink_the_right_genes(single):
    table = ranked(single, "--terms", xp(110, 111, 112, 150, 163, 204), "--top", 6)
    assert {row["gene_id"] for row in table} == {f"G{number}" for number in range(6, 12)}


def test_a_shuffled_run_scores_at_chance(single):
    """Each gene is a case with its own five terms. By chance, 12 of 120 are in the top twelve."""
    lines = [
        f"G{g}\t{xp(100 + 10 * (g // 6) + i)}\n" for g in range(120) for i in range(6) if i != g % 6
    ]
    cases = write("cases.tsv", "case\tterm\n" + "".join(lines))

    def found(run, top):
        return sum(row["profile"] == row["gene_id"] for row in ranked(run, cases, "--top", top))

    assert found(single, 1) == 120
    assert 4 <= found(write_syndromes(shuffle=True), 12) <= 22


def test_a_vague_profile_is_ranked_with_a_warning(single):
    write("cases.tsv", f"case\tterms\nvague\t{xp(1)}\nclear\t{xp(110)}\nempty\ttall\n")
    result = cmnmf("prioritize", single, "cases.tsv", "--top", 1)
    assert [(row["rank"], row["note"], row["unused_terms"]) for row in rows(result)] == [
        ("1", "vague profile: 120 genes have all its terms", ""),
        ("1", "", ""),
        ("", "no usable term", "tall (unknown)"),
    ]
    assert "1 of 3 profiles are too vague" in result.stderr


def test_no_gene_of_among_vanishes(combined):
    names = [*(f"GENE{gene}" for gene in range(1000, 1030)), "5000", "1000", "NOSUCH"]
    write("genes.txt", "\n".join(names))
    result = cmnmf("prioritize", combined, "--terms", xp(100), "--among", "genes.txt")
    table = rows(result)
    assert sorted(",".join(row["listed_as"] for row in table).split(",")) == sorted(names)
    assert [row["rank"] for row in table] == [*map(str, range(1, 31)), "1", ""]
    assert (table[-1]["gene_symbol"], table[-1]["note"]) == ("NOSUCH", "not in the run")
    assert "1 of 33 genes are listed without a rank" in result.stderr
    cut = ranked(combined, "--terms", xp(100), "--among", "genes.txt", "--top", 2)
    assert cut == table[:2] + table[-2:]


def test_genes_that_cannot_be_identified_keep_the_symbol_beside_them(single):
    write("genes.tsv", "gene_id\tsymbol\nG6\tSIX\n999\tOTHER\n")
    table = ranked(single, "--terms", xp(110), "--among", "genes.tsv")
    assert [(row["gene_id"], row["rank"]) for row in table] == [("G6", "1"), ("999", "")]
    assert table[1]["gene_symbol"] == "OTHER"


def test_an_ambiguous_name_is_called_so(combined):
    write("info.tsv", "gene_id\tsymbol\tsynonyms\n1000\tGENE1000\tOLD|X\n1001\tGENE1001\tX\n")
    table = ranked(combined, "--terms", xp(100, 120), "--among", "OLD,X", "--gene-info", "info.tsv")
    assert [(row["gene_symbol"], row["listed_as"], row["note"]) for row in table] == [
        ("GENE1000", "OLD", ""),
        ("X", "X", "ambiguous name"),
    ]


def test_a_table_gives_each_profile_its_genes(single):
    write("cases.tsv", f"case\tterms\na\t{xp(110)}\nb\t{xp(120)}\nc\t{xp(130)}\nd\ttall\n")
    write("among.csv", "gene,profile\nG13,a\nG7,a\nG7;G13,b\nG1,d\nG2,stranger\nNOSUCH,b\n")
    result = cmnmf("prioritize", single, "cases.tsv", "--among", "among.csv")
    assert [
        " ".join(row[c] for c in ("profile", "gene_id", "rank", "note")) for row in rows(result)
    ] == [
        *("a G7 1 ", "a G13 2 ", "b G13 1 ", "b G7 2 ", "b NOSUCH  not in the run"),
        *("c   no gene to rank", "d G1  no usable term", "stranger G2  no such profile"),
    ]
    assert "no gene for 1 of the profiles" in result.stderr
    assert "genes for 1 profiles that were not given" in result.stderr


def test_another_patients_genes_are_never_taken(single):
    write("among.tsv", "sample\tgene\nanna\tG7\n")
    patient = write("bert.txt", xp(110))
    assert "same names" in refused("prioritize", single, patient, "--among", "among.tsv")
    assert ranked(single, "--terms", xp(110), "--among", "among.tsv")[0]["gene_id"] == "G7"
    write("among.tsv", "profile\tgene\nbert\tG7\n\tG8\n")
    assert "no profile beside" in refused("prioritize", single, patient, "--among", "among.tsv")


def test_bad_calls_are_refused(single, monkeypatch):
    patient = write("patient.txt", xp(110))
    assert "and then files" in refused("prioritize", single, code=2)
    assert "either" in refused("prioritize", single, patient, "--terms", xp(110), code=2)
    assert "no novel genes" in refused("prioritize", single, patient, "--novel", code=2)
    assert "top" in refused("prioritize", single, patient, "--top", 0, code=2)
    assert "no term 'tall'" in refused("prioritize", single, "--terms", "tall")
    assert "missing.txt" in refused("prioritize", single, patient, "--among", "missing.txt")
    monkeypatch.setattr("cmnmf_cli.jobs.prioritize.BYTES_PER_ROW", limits.available_memory())
    assert "lower --top" in refused("prioritize", single, patient)


def test_patients_stay_out_of_notices_and_files(single):
    features = [{"type": {"id": xp(110)}}, {"type": {"id": "XP:0009999"}}]
    write("in.json", json.dumps({"id": "Jane Doe", "phenotypicFeatures": features}))
    write("among.tsv", "profile\tgene\nJane Doe\tG7\nJane Doe\tSECRET\nJohn Roe\tG8\n")
    before = snapshot(single), snapshot(".")
    result = cmnmf("prioritize", single, "in.json", "--among", "among.tsv")
    typed = cmnmf("prioritize", single, "--terms", "term 110")
    assert rows(result)[0]["profile"] == "Jane Doe"
    assert not re.search("Doe|Roe|XP:|term 110|G7|SECRET", result.stderr + typed.stderr)
    assert result.stderr.count("not diagnoses") == 1
    assert (snapshot(single), snapshot(".")) == before


@pytest.mark.parametrize("run", ["0.1.0/fit", "0.2.0/fit", "0.2.0/combined/001"])
def test_runs_of_earlier_releases_rank_a_gene_first_for_its_own_terms(run):
    table = ranked(RELEASED / run, RELEASED / run[:5] / "genes.tsv", "--top", 1)
    known = [row for row in table if row["novel"] == "0"]
    assert sum(row["profile"] == row["gene_id"] for row in known) >= 0.8 * len(known) > 30
    labels = {row["module"]: row["label"] for row in rows(RELEASED / run / "summary.tsv")}
    assert all(row["module_name"] == labels[row["module"]] for row in table)
    assert (len(table) > len(known)) == ("combined" in run)


def test_the_api_takes_genes_in_every_form(single):
    frame = pd.DataFrame({"profile": ["a", "a", "a"], "gene": ["G13", "G7", "NOSUCH"]})
    file = write("among.txt", "G13\nG7\nNOSUCH\n")
    for among in (
        frame,
        frame.gene,
        list(frame.gene),
        {"a": list(frame.gene)},
        file,
        "G13,G7,NOSUCH",
    ):
        table = api.prioritize(single, {"a": [xp(110), xp(112)]}, among=among)
        assert table.gene_id.tolist() == ["G7", "G13", "NOSUCH"]
        assert table["rank"].fillna(0).tolist() == [1, 2, 0]
    typed = api.prioritize(api.load(single), terms=[xp(110), xp(112)], among=file)
    assert typed.score[:2].tolist() == table.score[:2].tolist()


@pytest.mark.parametrize("width", [60, 100])
def test_the_terminals_view_fits_and_names_every_gene(combined, width):
    genes = [f"GENE{gene}" for gene in (*range(1000, 1045), 5000, 5031, 9)]
    options = Options(terms=xp(*range(100, 113)) + f",NOT {xp(113)}", among=",".join(genes))
    records = prioritize(combined, [], options).records()
    records = [record | {"module_name": "a name without genes"} for record in records]
    lines = [re.sub("\x1b.*?m", "", line) for line in profile_lines(records, 3, width)]
    assert max(map(len, lines)) <= width
    text = "\n".join(lines)
    assert sorted(re.findall(r"GENE\d+", text)) == sorted(genes)
    known, novel = text.split("Novel genes")
    assert known.count(" has  ") == 3
    assert "only implied  term 100" in novel
    assert " has  " not in novel
