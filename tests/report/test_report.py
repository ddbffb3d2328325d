"""The page, in a browser."""

import shutil
from pathlib import Path

import pytest
from helpers import ROOT, cmnmf, files_of, modules_in, refused, rows, write
from pages import content, listed, needs_browser
from playwright.sync_api import expect
from sources import PIPELINE, members, novel, write_sources

from cmnmf_cli import api

HOSTILE = "</script><img src=x onerror=document.title='run'><!--"
HOSTILE_ID = "javascript:document.title='run'"


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    """A second release of three sources, with hostile names for a term, a gene and a set."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("report"))
        write(
            "pipeline.yaml",
            PIPELINE + "tune: {validation: truth.gmt, repeats: 1, beta: 10, jobs: 1}\n",
        )
        for lost in 0, 1:
            write_sources(lost=lost)
            for file, old, new in (
                ("xp.obo", "name: term 10\n", f"name: {HOSTILE} odd\n"),
                ("human.tsv", "GENE1001\t", "=<b>x</b>\t"),
                ("truth.gmt", "S0\tna", f"{HOSTILE_ID}\t{HOSTILE}"),
            ):
                write(file, Path(file).read_text().replace(old, new))
            cmnmf("run", "pipeline.yaml")
        return Path("cmnmf_out/latest").resolve()


def module_of(result, gene):
    return next(name for name, genes in modules_in(result).items() if gene in genes)


def test_the_heat_map_holds_what_the_inputs_say(result):
    data = content(result)
    pairs = {(r["gene_id"][4:], r["term"]) for r in rows(result.parent.parent / "mouse.tsv")}
    checked = 0
    for module in data["modules"]:
        genes = [data["genes"]["ids"][gene] for gene in module["genes"]]
        assert set(genes) == modules_in(result)[module["id"]]
        for term, marks in module["blocks"][1]:
            if (name := data["sources"][1]["ids"][term]) >= "YP:0000100":
                expected = [" " if g.endswith("0") else "02"[(g, name) in pairs] for g in genes]
                assert list(marks) == expected
                checked += 1
    assert checked > 16


def test_the_command_makes_the_same_page_and_leaves_out_stale_results(result):
    shutil.copytree(result, "copy")
    assert api.report("copy", "page.html").read_bytes() == (result / "report.html").read_bytes()
    assert "is a folder" in refused("report", "copy", "--out", "copy")
    Path("copy/novel.tsv").unlink()
    cmnmf("factorize", *files_of("copy/matrices"), "-k", 12, "--out", "copy")
    assert "is of other modules" in cmnmf("report", "copy").stderr
    assert (content("copy")["tables"]["enriched"], len(content("copy")["tables"]["novel"])) == (
        [],
        120,
    )


@needs_browser
def test_search_by_gene_phenotype_and_novel_gene(result, visit):
    page = visit(result)
    assert len(listed(page)) == page.locator(".map a").count() == 16
    for query, groups in (
        ("gene1012", [1]),
        ("TERM 11", [4, 5, 6, 7, 1, 9, 13]),
        ("xp:0000011", [4, 5, 6, 7]),
        ("nothing", []),
    ):
        page.fill("#search", query)
        assert set(listed(page)) >= {module_of(result, members(g)[0]) for g in groups}
        assert query.startswith("TERM") or len(listed(page)) == len(groups)
    assert page.locator(".map a.faded").count() == 16
    page.fill("#search", f"GENE{novel(2)[0]}")
    assert listed(page)[0] == module_of(result, members(2)[0])


@needs_browser
def test_sorting_and_the_legend_work_by_keyboard(result, visit):
    page = visit(result)
    summary = {row["module"]: row for row in rows(result / "summary.tsv")}
    for is_reversed in False, True:
        page.get_by_role("button", name="Core genes").press("Enter")
        leading = [summary[module]["core_genes"].split(",")[0] for module in listed(page)]
        numbered = [symbol for symbol in leading if symbol.startswith("GENE")]
        assert len(leading) == 16
        assert numbered == sorted(numbered, reverse=is_reversed)
    page.locator(".legend button").first.press("Space")
    assert len(listed(page)) == 16 - page.locator(".map a.faded").count() < 16
    page.locator(".legend button").first.press("Space")
    page.fill("#search", "M003")
    page.press("#search", "Enter")
    expect(page.locator("h2")).to_have_text(summary["M003"]["name"])
    page.go_back()
    expect(page.locator("#search")).to_have_value("M003")


@needs_browser
def test_a_pasted_list_gets_the_numbers_of_the_command(result, visit):
    genes = [*members(2)[:6], *novel(2)[:2], *members(5)[:2], members(9)[0]]
    page = visit(result, "#list")
    page.fill("#gene-list", " ".join([*genes, "BBS99"]))
    expect(page.locator("main")).to_contain_text("perhaps mistyped: BBS99")
    with page.expect_download() as download:
        page.get_by_role("button", name="Save results").click()
    on_page = {row["module"]: row for row in rows(Path(download.value.path()))}
    expected = rows(cmnmf("hits", result, "--genes", ",".join(genes)))
    assert float(expected[0]["fdr_matched"]) < 0.01
    for row in expected:
        ours = on_page[row["module"]]
        assert ours["explained_by"] == row["explained_by"]
        for column in "size", "hits", "p_value", "fdr", "fdr_matched":
            assert float(ours[column]) == pytest.approx(float(row[column]), rel=1e-6)


@needs_browser
def test_a_modules_link_and_what_can_be_saved(result, visit):
    name = module_of(result, "1020")
    page = visit(result, f"#module-{name}")
    for part in (
        "Novel candidates",
        f"GENE{novel(2)[0]}",
        "Interactions among",
        "Enriched terms",
        "mouse: phenotypes",
    ):
        expect(page.locator("main")).to_contain_text(part)
    assert page.locator('.cores a[href="#gene-1022"]').count() == 1
    saved = {}
    for title in "Save genes", "Save table", "Save as SVG", "Save as PNG":
        with page.expect_download() as download:
            page.get_by_role("button", name=title).click()
        saved[download.value.suggested_filename] = Path(download.value.path()).read_bytes()
    symbols = [f"GENE{gene}" for gene in members(2)]
    assert sorted(saved[f"{name}.txt"].decode().split()) == symbols
    assert len(saved[f"{name}.tsv"].splitlines()) == 11
    assert b'xmlns="http://www.w3.org/2000/svg"' in saved[f"{name}.svg"]
    assert saved[f"{name}.png"].startswith(b"\x89PNG")
    page.get_by_role("button", name="Copy genes").click()
    expect(page.get_by_role("status")).to_have_text("Copied 10 genes")
    assert sorted(page.evaluate("navigator.clipboard.readText()").split()) == symbols


@needs_browser
def test_hostile_names_stay_text(result, visit):
    assert HOSTILE not in (result / "report.html").read_text("utf-8")
    page = visit(result, f"#module-{module_of(result, '1001')}")
    for name in HOSTILE, HOSTILE_ID, "=<b>x</b>":
        expect(page.locator("main")).to_contain_text(name)
    assert page.locator("main img, main script, a[href^='javascript']").count() == 0
    with page.expect_download() as download:
        page.get_by_role("button", name="Save genes").click()
    assert "'=<b>x</b>" in Path(download.value.path()).read_text().split()
    page = visit(result, "?q=<img src=x>#module-<img src=x onerror=document.title='run'>")
    expect(page.locator("main")).to_contain_text("no module of that name")
    assert (page.locator("main img").count(), page.title()) == (0, "Gene modules: test/1")


@needs_browser
def test_trust_and_changes_on_a_narrow_screen(result, visit):
    views = {
        "#trust": [
            "Lift (chance 1)",
            "went into the fit",
            "also chose the settings",
            "by orthologs",
        ],
        "#changes": ["Changes since result 001"],
        "#list": [],
        "#module-M001": [],
        "": ["16modules"],
    }
    for fragment, parts in views.items():
        page = visit(result, fragment, width=380)
        for part in parts:
            expect(page.locator("main")).to_contain_text(part)
        assert page.evaluate("document.documentElement.scrollWidth") <= 380


@needs_browser
@pytest.mark.parametrize("folder", ["fit", "store/001", "one module"])
def test_runs_of_the_first_release_and_on_bare_matrices(visit, folder, matrices):
    shutil.copytree(ROOT / "tests/released/0.1.0", ".", symlinks=True, dirs_exist_ok=True)
    cmnmf("factorize", *matrices, "-k", 1, "--out", "one module")
    cmnmf("report", folder)
    assert sorted(listed(visit(folder))) == sorted(modules_in(folder))
    assert visit(folder, "#module-M001").locator("#heat-map rect").count() > 12
    expect(visit(folder, "#trust").locator("main")).to_contain_text(
        "Lift" if "store" in folder else "no scores.tsv"
    )
