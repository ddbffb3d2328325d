"""Search, the address, what changed, and what is saved for a paper, in a browser."""

import re
from pathlib import Path

import pytest
from diseased import write_diseased_pipeline
from helpers import cmnmf, rows, write
from pages import listed, needs_browser
from playwright.sync_api import expect
from sources import members

pytestmark = needs_browser
LONG_NAME = "a very long name of a term that no margin of a drawing on the screen could hold whole"
DISEASES = {
    "OMIM:600001": "Long QT syndrome 14",
    "OMIM:600002": "Long QT syndrome 15",
    "OMIM:143100": "Huntington disease",
    "OMIM:227650": "Fanconi anemia",
}
GENES = dict(zip((*members(5)[:2], members(6)[0], members(7)[0]), DISEASES, strict=True))


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    """A second result, in which group 2 has lost its mouse and its network."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("changed"))
        pipeline = write_diseased_pipeline()
        lines = Path("human.tsv").read_text().splitlines()
        of_gene = [
            re.sub("-$", GENES[line[:4]], line) if line[:4] in GENES else line for line in lines
        ]
        write("human.tsv", "\n".join(of_gene) + "\n")
        named = "".join(f"{key}\t{name}\t\tXP:0000100\tPMID:1\n" for key, name in DISEASES.items())
        write("names.hpoa", Path("names.hpoa").read_text() + named)
        write("xp.obo", Path("xp.obo").read_text().replace("name: term 1", f"name: {LONG_NAME} 1"))
        write(pipeline, Path(pipeline).read_text() + "warm-start: true\n")
        cmnmf("run", pipeline)
        for file in "mouse.tsv", "net.tsv":
            lines = Path(file).read_text().splitlines(keepends=True)
            write(file, "".join(line for line in lines if not any(g in line for g in members(2))))
        cmnmf("run", pipeline, "--force")
        return Path("cmnmf_out/latest").resolve()


def module_of(result, group):
    symbol = f"GENE{members(group)[0]}"
    return next(r["module"] for r in rows(result / "summary.tsv") if symbol in r["core_genes"])


def saved(page, title):
    with page.expect_download() as download:
        page.get_by_role("button", name=title).click()
    return Path(download.value.path()).read_text("utf-8")


def test_each_gene_stands_under_a_disease_of_its_own(result, visit):
    page = visit(result)
    page.fill("#search", "Long QT")
    reason = page.locator(".reason").first.inner_text()
    found = dict(re.findall(r"syndrome (\d+): (GENE\d+)(?=;| in the core| among)", reason))
    assert found == {"14": f"GENE{members(5)[0]}", "15": f"GENE{members(5)[1]}"}


def test_possessives_british_spelling_bare_numbers_and_symbols_in_the_address(result, visit):
    page = visit(result)
    for query, group in ("Huntington's disease", 6), ("Fanconi anaemia", 7), ("143100", 6):
        page.fill("#search", query)
        assert listed(page)[0] == module_of(result, group)
    symbol = f"GENE{members(3)[0]}"
    expect(visit(result, f"#gene-{symbol}").locator("h2")).to_have_text(symbol)


def test_enter_opens_the_best_match_after_a_sort_and_back_returns(result, visit):
    page = visit(result)
    page.fill("#search", "very long")
    best = listed(page)[0]
    for _ in range(2):
        page.get_by_role("button", name="Core genes").click()
    page.press("#search", "Enter")
    expect(page).to_have_url(re.compile(f"#module-{best}$"))
    page.go_back()
    expect(page).to_have_url(re.compile("q=very\\+long"))
    page.reload()
    expect(page.locator("#search")).to_have_value("very long")


def test_a_filter_says_what_it_hides_and_stays_in_the_address(result, visit):
    page = visit(result)
    page.locator(".legend button").last.click()
    page.fill("#search", "very long")
    page.reload()
    expect(page.locator(".answer")).to_contain_text("The filter hides")
    fewer = len(listed(page))
    page.get_by_role("button", name="Show them").click()
    assert len(listed(page)) > fewer


def test_a_capped_count_says_so(result, visit):
    html = (result / "report.html").read_text("utf-8")
    write("report.html", html.replace('"modulesOfATerm":8', '"modulesOfATerm":4'))
    for folder, count in (result, 0), (".", 1):
        page = visit(folder)
        page.fill("#search", "XP:0000011")
        assert page.locator(".answer", has_text="richest modules").count() == count


def test_lost_support_leads_the_changes_and_the_inputs_are_blamed(result, visit):
    changes = rows(result / "diff.tsv")
    assert changes == sorted(changes, key=lambda row: -float(row["weight"]))
    first = changes[0]
    assert f"GENE{members(2)[0]}" in first["old_core_genes"]
    assert first["old_supported_by"] == "human,mouse,net" != first["supported_by"]
    page = visit(result, "#changes")
    expect(page.locator("main")).to_contain_text("human, mouse, net")
    expect(page.locator("#causes")).to_contain_text("mouse.tsv; net.tsv")
    expect(page.locator("#causes")).to_contain_text("Settings that changed: none")
    assert "seed" not in page.locator("main").inner_text()


def test_drawings_are_saved_whole_with_their_keys_and_the_methods_can_be_copied(result, visit):
    page = visit(result, f"#module-{module_of(result, 0)}")
    drawing = saved(page, "Save as SVG")
    assert "…" in page.locator("#heat-map").text_content()
    assert "…" not in drawing
    assert drawing.count(">not annotated<") == 3

    drawing = saved(visit(result), "Save as SVG")
    assert drawing.count("<a ") == 16
    assert "Fewer than two sources support it" in drawing

    page = visit(result, "#trust")
    page.get_by_role("button", name="Copy methods").click()
    methods = page.evaluate("navigator.clipboard.readText()")
    assert all(part in methods for part in ("Multiview-NMF", "net.tsv", "k = 16", "cmnmf 0."))
