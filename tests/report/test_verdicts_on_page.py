"""Names, support, cautions, discoveries and the view of a gene, in a browser."""

from pathlib import Path

import pytest
from diseased import MARKUP, write_diseased_pipeline
from helpers import cmnmf, files_of, rows
from pages import content, listed, needs_browser
from playwright.sync_api import expect
from sources import members, novel

from cmnmf_cli.core.data.arrays import unit_rows
from cmnmf_cli.formats.results.run import Run

PHONE = 380


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("named"))
        cmnmf("run", write_diseased_pipeline())
        return Path("cmnmf_out/latest").resolve()


def module_of(result, group):
    symbol = f"GENE{members(group)[0]}"
    return next(r["module"] for r in rows(result / "summary.tsv") if symbol in r["core_genes"])


def test_nearest_genes_have_the_highest_cosines_in_the_module(result):
    model = Run.load(result).fit
    annotations = unit_rows(model.A).toarray()
    gene, *others = model.genes.positions(members(5)).tolist()
    cosines = {other: annotations[gene] @ annotations[other] for other in others}
    best = sorted(cosines, key=cosines.get, reverse=True)[:8]
    nearest = content(result)["genes"]["nearest"][gene]
    assert nearest[::2] == best
    assert nearest[1::2] == [round(100 * cosines[other]) for other in best]


@needs_browser
def test_supported_modules_lead_and_the_filter_works_by_keyboard(result, visit):
    page, deletion = visit(result), module_of(result, 1)
    assert page.locator("#module-rows tr").count() == 15
    assert page.locator(".map a", has_text="!").get_attribute("href") == f"#module-{deletion}"
    in_order = listed(page)
    assert (set(in_order[:2]), in_order[-1]) == ({module_of(result, g) for g in (0, 3)}, deletion)
    expect(page.locator("#module-rows")).to_contain_text("lie at one locus (7q11)")

    page.press("#search", "Tab")
    page.keyboard.press("ArrowDown")
    assert set(in_order) - set(listed(page)) == {deletion}
    assert page.locator(".map a.faded").count() == 1
    page.select_option("#filter", label="With a caution (1)")
    assert listed(page) == [deletion]


@needs_browser
def test_search_finds_diseases_and_synonyms(result, visit):
    page = visit(result)
    for query, groups in (
        ("alpha", [0]),
        ("condition, lone", [0]),
        ("orpha:2", [1]),
        ("wobbly", [8, 9, 10, 11]),
    ):
        page.fill("#search", query)
        assert set(listed(page)) == {module_of(result, group) for group in groups}
    expect(page.locator("#module-rows")).to_contain_text("term 12 (“Wobbly gait”)")


@needs_browser
def test_from_a_search_to_a_gene_and_its_module_by_keyboard(result, visit):
    page = visit(result)
    page.fill("#search", "gene1009")
    page.press("#search", "Enter")
    expect(page.locator("h2")).to_have_text("GENE1009")
    for part in "Lone condition", "Placed with a disease that is not its own", "mouse: term":
        expect(page.locator("main")).to_contain_text(part)
    assert page.locator("#nearest-genes tbody tr").count() == 8
    for key in "Tab", "Tab", "Enter":  # past the link to NCBI
        page.keyboard.press(key)
    expect(page.locator("h2")).to_have_text("Alpha syndrome")
    expect(page.locator(".verdict")).to_contain_text("holds 8 of the 10 core genes")
    [discovery] = page.locator("#discoveries-of-module tbody tr").all_inner_texts()
    assert all(part in discovery for part in ("GENE1009", "human: term", "binds:", "Lone"))


@needs_browser
def test_every_view_fits_a_phone_and_a_diseases_name_stays_text(result, visit):
    views = {
        "": MARKUP,
        "?q=onerror": MARKUP,
        f"#module-{module_of(result, 3)}": MARKUP,
        f"#gene-{members(3)[0]}": MARKUP,
        f"#gene-{novel(0)[0]}": "Alpha syndrome",
        "#gene-%E0": "no gene of that name",
        "#discoveries": "1 gene placed with a disease",
        "#trust": "15 of 16 modules are supported by two or more sources",
    }
    for fragment, text in views.items():
        page = visit(result, fragment, width=PHONE)
        expect(page.locator("main")).to_contain_text(text)
        assert page.locator("main img").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE


@needs_browser
def test_one_source_says_what_it_cannot_judge(result, visit):
    cmnmf("factorize", *files_of(result / "sources/mouse"), "-k", 4, "--out", "alone")
    cmnmf("report", "alone")
    expect(visit("alone", "#module-M001").locator(".verdict")).to_contain_text("Cannot be judged")
    trust = visit("alone", "#trust").locator("main")
    for part in "no module's support can be judged", "has no disease ids", "--gene-info gives":
        expect(trust).to_contain_text(part)
