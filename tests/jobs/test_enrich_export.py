from pathlib import Path

import numpy as np
import pytest
from helpers import cmnmf, gmt, obo, refused, rows, write
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from cmnmf_cli.core.data.arrays import binary
from cmnmf_cli.core.data.hypergeometric import upper_tails
from cmnmf_cli.core.scoring.enrichment import enrich

MODULES = "module\tgene_id\tgene_symbol\nM1\t1\tA\nM1\t2\tB\nM1\t3\tC\nM2\t4\tD\nM2\t5\t\n"
MODULES += "\t6\tF\n\t7\tG\n"
EVERYTHING = ("--max-fdr", 1, "--min-set-size", 1)
GO = obo({1: [], 2: [1], 5: [1]}, prefix="GO").replace(
    "name:", "namespace: biological_process\nname:"
) + (
    "[Term]\nid: GO:0000003\nnamespace: biological_process\nalt_id: GO:0000030\n"
    "relationship: part_of GO:0000002 ! x\nrelationship: regulates GO:0000005\n\n"
    "[Term]\nid: GO:0000004\nis_obsolete: true\nreplaced_by: GO:0000003\n\n"
    "[Term]\nid: GO:0000009\nnamespace: cellular_component\n"
)
# Gene, qualifier, term and evidence.
ANNOTATIONS = [
    (1, "", 30, "IDA"),
    (2, "enables", 4, "IEA"),
    (3, "NOT|enables", 3, "IDA"),
    (3, "", 5, "IDA"),
    (4, "", 9, "IDA"),
    (6, "", 5, "IDA"),
    (8, "", 2, "IDA"),
]
LAYOUTS = {
    "gaf": (
        "!gaf-version: 2.2\n!\n",
        "UniProtKB\tP{0}\t{4}\t{1}\tGO:{2:07d}\tPMID:1\t{3}\t\tP\tname\t\tprotein\ttaxon:9606\t2020\tX\t\t\n",
    ),
    "gene2go": (
        "#tax_id\tGeneID\tGO_ID\tEvidence\tQualifier\tGO_term\n",
        "9606\t{0}\tGO:{2:07d}\t{3}\t{1}\tname\n",
    ),
}


def text(name):
    return Path("cmnmf_out", name).read_text()


def sizes(*options):
    cmnmf("enrich-export", write("m.tsv", MODULES), *EVERYTHING, *options)
    found = (row for row in rows(Path("cmnmf_out/enrichment.tsv")) if row["module"] == "M1")
    names = ("overlap", "module_size", "set_size", "background")
    return {row["set_id"][-1]: tuple(int(row[name]) for name in names) for row in found}


@given(st.integers(0, 1000))
def test_p_values_and_fdr_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    modules, sets = (
        rng.random((2, 60)) < rng.random((2, 1)),
        rng.random((8, 60)) < rng.random((8, 1)),
    )
    sets[0] = modules[0]
    for result in enrich(binary(modules), binary(sets), 1):
        inside = modules[result.module]
        tables = [[[sum(a & b) for b in (one, ~one)] for a in (inside, ~inside)] for one in sets]
        expected = np.array([stats.fisher_exact(t, alternative="greater").pvalue for t in tables])
        assert sorted(result.sets) == list(range(8))
        np.testing.assert_allclose(result.p_values, expected[result.sets], rtol=1e-9)
        np.testing.assert_allclose(
            result.fdr, stats.false_discovery_control(expected)[result.sets], rtol=1e-9
        )


def test_tiny_p_values_keep_their_digits_in_a_large_background():
    tails = upper_tails(special.gammaln(np.arange(25_001) + 1), np.array([400]), 100)[0]
    np.testing.assert_allclose(
        tails, stats.hypergeom.sf(np.arange(101) - 1, 25_000, 400, 100), rtol=1e-9
    )


@pytest.mark.parametrize("layout", LAYOUTS)
def test_go_is_propagated_over_is_a_and_part_of_only(layout):
    header, row = LAYOUTS[layout]
    table = header + "".join(row.format(*a, " ABCDEFGH"[a[0]]) for a in ANNOTATIONS)
    go = "--gene-sets", write("go.txt", table), "--ontology", write("go.obo", GO)
    assert sizes(*go) == {
        "1": (3, 3, 4, 5),
        "2": (2, 3, 2, 5),
        "3": (2, 3, 2, 5),
        "5": (1, 3, 2, 5),
        "9": (0, 3, 1, 5),
    }
    assert sizes(*go, "--aspect", "bp", "--exclude-evidence", "IEA")["2"] == (1, 2, 1, 3)
    assert sizes(*go, "--evidence", "iea")["2"] == (1, 1, 1, 1)
    assert set(sizes(*go, "--min-set-size", 2, "--max-set-size", 3)) == {"2", "3", "5"}
    assert "need --ontology" in refused("enrich-export", "m.tsv", *go[:2])


def test_a_given_background_may_go_beyond_the_clustered_genes():
    sets = "--gene-sets", gmt("s.gmt", [{"1", "2", "4", "8", "9"}])
    assert sizes(*sets) == {"0": (2, 2, 3, 3)}
    assert sizes(*sets, "--background", write("b.txt", "Gene Symbol\nA\n3\n4\n8\n20\n21\n")) == {
        "0": (1, 2, 3, 6)
    }


def test_the_top_terms_are_no_near_copies():
    genes = [f"g{i}" for i in range(200)]
    sets = [
        genes[:12],
        genes[:13],
        genes[:14],
        genes[12:22],
        genes[22:30],
        genes[30:36],
        genes[40:],
    ]
    notices = cmnmf(
        "enrich-export", gmt("m.gmt", [genes[:40], genes[40:]]), "--gene-sets", gmt("s.gmt", sets)
    ).stderr
    assert [r["set_id"] for r in rows(Path("cmnmf_out/top_terms.tsv")) if r["module"] == "S0"] == [
        "S2",
        "S3",
        "S4",
    ]
    assert "2 of 2 modules are enriched" in notices


def test_kegg_links_take_their_names_from_keggs_list():
    links = write("links", "hsa:1\tpath:hsa00010\nhsa:2\tpath:hsa00010\n")
    sizes("--gene-sets", links, "--set-names", write("list", "path:hsa00010\tFirst pathway\n"))
    assert rows(Path("cmnmf_out/enrichment.tsv"))[0]["set_name"] == "First pathway"
    assert "--set-names" in refused("enrich-export", "m.tsv", "--gene-sets", "list")
    assert "must be a folder" in refused("enrich-export", "m.tsv", "--out", "-", code=2)


def test_export_layouts():
    cmnmf("enrich-export", write("m.tsv", MODULES), "--ids", "symbol")
    assert text("modules.gmt") == "M1\tna\tA\tB\tC\nM2\tna\tD\t5\n"
    assert text("david.tsv") == "M1\tM2\nA\tD\nB\t5\nC\t\n"
    assert text("gprofiler.txt") == ">M1\nA\nB\nC\n>M2\nD\n5\n"
    assert text("cytoscape.tsv").splitlines()[:2] == [
        "source\tinteraction\ttarget\tmodule_name",
        "A\tmember_of\tM1\t",
    ]
    assert text("lists/M2.txt") == "D\n5\n"
    assert text("background.txt").split() == ["A", "B", "C", "D", "5", "F", "G"]


def test_a_rerun_leaves_nothing_stale_and_spares_other_files():
    sizes("--gene-sets", gmt("s.gmt", [{"1", "2"}]))
    write("cmnmf_out/lists/mine.txt", "notes")
    cmnmf("enrich-export", "m.tsv", "--min-size", 3)
    assert sorted(path.name for path in Path("cmnmf_out/lists").iterdir()) == ["M1.txt", "mine.txt"]
    assert not Path("cmnmf_out/enrichment.tsv").exists()
    assert len(text("background.txt").split()) == 7
    assert "would overwrite" in refused("enrich-export", "cmnmf_out/modules.gmt", code=2)


def test_the_stability_filter():
    write("modules.tsv", MODULES)
    assert "--restarts" in refused("enrich-export", ".", "--min-stability", 0.5)
    write("summary.tsv", "module\tsize\tlabel\tstability\nM1\t3\tx\t0.4\nM2\t2\ta label\t0.9\n")
    cmnmf("enrich-export", ".", "--min-stability", 0.5)
    assert text("modules.gmt") == "M2\ta label\t4\t5\n"


def test_module_names_cannot_steer_a_path_or_run_as_a_formula():
    names = ["../../escape", "/tmp/absolute", "=CMD()", "a/b", "A_B", "[bold]x[/red]", ".."]
    cmnmf(
        "enrich-export",
        write("m.gmt", "".join(f"{name}\tna\t=1+1\tg\n" for name in names)),
        "--out",
        "deep/out",
    )
    lists = list(Path("deep/out/lists").iterdir())
    assert len({path.name.lower() for path in lists}) == len(names)
    assert all(path.read_text() == "'=1+1\ng\n" for path in lists)
    assert "\t'=CMD()\t" in Path("deep/out/david.tsv").read_text()
    assert [path.name for path in Path("deep").iterdir()] == ["out"]


def test_no_overlap_points_to_gene_info():
    assert "--gene-info" in refused(
        "enrich-export", write("m.tsv", MODULES), "--gene-sets", gmt("s.gmt", [{"x", "y"}])
    )
    assert not Path("cmnmf_out").exists()
