"""Names, support, cautions and discoveries, in summary.tsv and wherever a module is shown."""

import shutil
from pathlib import Path

import pytest
from diseased import write_diseased_pipeline
from helpers import ROOT, cmnmf, files_of, rows, write
from sources import GROUPS, members

from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.tabulate.summary import summary_of


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("verdicts"))
        cmnmf("run", write_diseased_pipeline())
        return Path("cmnmf_out/latest").resolve()


def row_of(folder, group):
    symbol = f"GENE{members(group)[0]}"
    return next(row for row in rows(Path(folder, "summary.tsv")) if symbol in row["core_genes"])


def names_in(folder):
    return {row["module"]: row["name"] for row in rows(Path(folder, "summary.tsv"))}


def test_a_disease_names_its_module_and_the_gene_without_it_is_a_discovery(result):
    row = row_of(result, 0)
    assert list(row.values())[-9:-3] == [
        *("Alpha syndrome", "ORPHA:1", "0.8"),
        *("human,mouse,net", "", "GENE1009"),
    ]


def test_a_deletion_has_its_cautions(result):
    row = row_of(result, 1)
    assert (row["name"], row["supported_by"]) == ("Beta deletion", "human")
    assert row["caution"].split("; ") == [
        "10 of 10 core genes lie at one locus (7q11)",
        "one disease's gene list, with no other support",
    ]


def test_numbered_forms_name_a_module_but_are_no_one_disease(result):
    row = row_of(result, 2)
    leading = ", ".join(row["core_genes"].split(",")[:3])
    assert (row["name"], row["disease_id"]) == (f"Gamma dystrophy ({leading})", "")


def test_a_finding_in_a_name_is_one_of_most_of_the_core(result):
    annotated = {(r["gene_symbol"], int(r["term"][3:])) for r in rows(result / "../../human.tsv")}
    annotated |= {(symbol, 10 + (term - 100) // 12) for symbol, term in annotated}
    for group in range(4, GROUPS):
        row = row_of(result, group)
        term, _, leading = row["name"].removeprefix("Term ").removesuffix(")").partition(" (")
        core = row["core_genes"].split(",")
        with_term = [symbol for symbol in core if (symbol, int(term)) in annotated]
        assert 2 * len(with_term) >= len(core)
        assert leading.split(", ") == with_term[:3]


def test_the_name_goes_wherever_a_module_does(result):
    names = names_in(result)
    tables = [
        (cmnmf("diff", result, result), "new_module", "name"),
        (cmnmf("place", result, write("case.txt", "XP:0000100\nXP:0000101\n")), "module", "name"),
        (cmnmf("candidates", result, "--genes", "1000,1001,1002"), "module", "module_name"),
        (result / "novel.tsv", "query", "query_name"),
        (result / "enrichment/enrichment.tsv", "module", "module_name"),
        (result / "enrichment/top_terms.tsv", "module", "module_name"),
        (result / "enrichment/cytoscape.tsv", "target", "module_name"),
    ]
    for table, module, name in tables:
        shown = {(row[module], row[name]) for row in rows(table) if row[module]}
        assert shown
        assert shown <= set(names.items())
    assert "\tAlpha syndrome: term " in (result / "enrichment/modules.gmt").read_text()


def test_one_source_has_names_and_loci_and_says_what_it_cannot_judge(result):
    inputs = result.parent.parent
    cmnmf(
        *("build-matrices", inputs / "human.tsv", inputs / "xp.obo", "--out", "alone"),
        *("--gene-info", inputs / "genes.gene_info"),
    )
    assert "no module's support can be judged" in cmnmf("factorize", *files_of("alone")).stderr
    run = Run.load(Path("cmnmf_out"))
    assert run.fit.bands[run.fit.genes.ids.index("1011")] == "7q11.20"
    assert sum(name.startswith("Term ") for name in run.modules.names.values()) > GROUPS / 2


def test_an_edited_module_does_not_keep_its_verdict(result):
    shutil.copytree(result, "edited")
    module = row_of(result, 0)["module"]
    lines = Path("edited/modules.tsv").read_text().splitlines(keepends=True)
    lost = tuple(f"{module}\t{gene}\t" for gene in members(0)[1:])
    write("edited/modules.tsv", "".join(line for line in lines if not line.startswith(lost)))
    verdict = summary_of(Run.load(Path("edited")))[module]
    assert (verdict["supported_by"], verdict["caution"]) == ([], ["one gene and its partners"])


def test_an_earlier_release_has_its_labels_for_names():
    folder = ROOT / "tests/released/0.2.0/fit"
    labels = {row["module"]: row["label"] for row in rows(folder / "summary.tsv")}
    assert Run.load(folder).modules.names == labels
