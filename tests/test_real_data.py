"""The providers' files and the paper's data, where ../shared holds them."""

import contextlib
import gzip
import io
from collections import defaultdict
from pathlib import Path

import numpy as np
import obonet
import pytest
import yaml
from helpers import DATA, cmnmf, entries, files_of, needs_data, rows, write
from scipy import sparse

from cmnmf_cli.formats.providers.obo import read_ontology
from cmnmf_cli.formats.text.source import Source

pytestmark = needs_data
MOUSE, HUMAN = DATA / "paper-2016/mouse", DATA / "paper-2016/human"
HP, MP = DATA / "hpo/2025-01_hp.obo.gz", DATA / "mouse/mp.obo.gz"
COUNTS = ("genes", "tp", "fp", "fn", "tn")


def built(*files):
    notices = cmnmf("build-matrices", *files, "--out", "out").stderr
    return yaml.safe_load(Path("out/run.yaml").read_text()), notices


def counts(*arguments):
    [row] = rows(cmnmf("evaluate", *arguments))
    return tuple(int(row[name]) for name in COUNTS)


@pytest.fixture(scope="module")
def human(tmp_path_factory):
    out = tmp_path_factory.mktemp("human")
    cmnmf("factorize", *files_of(HUMAN), "-k", 296, "--out", out)
    return out


def test_hpo_2025():
    record, _ = built(DATA / "hpo/2025-01_genes_to_phenotype.txt.gz", HP)
    A2 = sparse.load_npz("out/A2.npz")
    assert (A2.nnz, A2.shape) == (243_894, (5129, 10_108))
    assert (record["rows"], record["dropped"]["absent"]) == (316_589, 1970)
    assert A2.nnz + sum(record["dropped"].values()) == record["rows"]


@pytest.mark.parametrize(
    ("annotations", "ontology", "pair", "propagated"),
    [
        (
            "hpo/2023-04_phenotype_to_genes.txt.gz",
            DATA / "hpo/2023-04_hp.obo.gz",
            ("57167", "HP:0001177"),
            True,
        ),
        ("hpo/2016-10_genes_to_phenotype.txt.gz", HP, ("8192", "HP:0007360"), None),
        ("hpo/2020-11_genes_to_phenotype.subset.txt", HP, ("8192", "HP:0000013"), False),
        ("mouse/MGI_PhenoGenoMP_2017.rpt.gz", MP, ("MGI:97874", "MP:0001716"), False),
        ("mouse/MGI_GenePheno.excerpt.rpt", MP, ("MGI:97874", "MP:0001716"), False),
    ],
)
def test_other_providers_layouts(annotations, ontology, pair, propagated):
    record, _ = built(DATA / annotations, ontology)
    assert pair in entries("out/A2.npz")
    assert propagated in (None, record["already_propagated"])
    assert np.mean(np.load("out/A2.npz")["row_names"] != "") > 0.8


def test_the_ontology_agrees_with_obonet():
    graph, ours = obonet.read_obo(MP), read_ontology(Source(MP))
    ids = ours.terms.ids
    assert dict(zip(ids, ours.terms.names, strict=True)) == {
        t: d["name"] for t, d in graph.nodes(data=True) if d
    }
    theirs = {(child, parent) for child, parent, kind in graph.edges(keys=True) if kind == "is_a"}
    assert {(ids[a], ids[b]) for a, b in zip(*ours.parents.nonzero(), strict=True)} == theirs


def test_the_brute_force_counts():
    modules = MOUSE / "check-modules.tsv", "--reference"
    assert counts(*modules, MOUSE / "kegg-2016-09.gmt") == (776, 4254, 46984, 19089, 230373)
    assert counts(*modules, MOUSE / "biogrid-2016-09.tsv.gz") == (631, 110, 33439, 383, 164833)


def test_the_papers_recipe_gives_its_f1():
    for seed in range(3):
        cmnmf("factorize", *files_of(MOUSE), "--paper", "-k", 292, "--seed", seed, "--out", seed)
    scores = rows(cmnmf("evaluate", 0, 1, 2, "--reference", MOUSE / "kegg-2016-09.gmt"))
    assert 0.105 < np.mean([float(row["f1"]) for row in scores]) < 0.120


def test_the_defaults_beat_chance_and_cosine(human):
    kegg = "--reference", HUMAN / "kegg-2016-09.gmt"
    assert float(rows(cmnmf("evaluate", human, *kegg))[0]["ari"]) > 0.055
    ours, cosine, _ = (
        float(row["auroc"]) for row in rows(cmnmf("candidates", human, *kegg, "--cross-validate"))
    )
    assert ours > max(cosine, 0.73)


@pytest.mark.parametrize(
    ("reference", "least"),
    [
        ("pathways/ReactomePathways_2016.gmt", 2000),
        ("pathways/ReactomePathways_2022.gmt", 2400),
        ("pathways/kegg_link_pathway_hsa_2017.tsv", 1800),
        ("interactions/BIOGRID-GENE-107140-4.1.190.tab3.txt", 200),
        ("interactions/biogrid_tab2.sample.txt", 10),
    ],
)
def test_providers_references(human, reference, least):
    assert counts(human, "--reference", DATA / reference)[0] > least


def test_gene_info_takes_mgi_ids_to_ncbi_ids_and_symbols():
    path = DATA / "genes/Mus_musculus_2019.gene_info.gz"
    table = [line.split("\t") for line in gzip.decompress(path.read_bytes()).decode().splitlines()]
    kegg = (MOUSE / "kegg-2016-09.gmt").read_text().splitlines()
    for column in 1, 2:
        other = {
            x[4:]: row[column] for row in table for x in row[5].split("|") if x.startswith("MGI:")
        }
        lines = (
            "\t".join(other.get(cell, cell) for cell in line.split("\t")) + "\n" for line in kegg
        )
        options = "--reference", write("other.gmt", "".join(lines)), "--gene-info", path
        assert counts(MOUSE / "check-modules.tsv", *options) == (776, 4254, 46984, 19089, 230373)


def test_go_counts_agree_with_goatools_and_find_the_respiratory_chain(human):
    from goatools.obo_parser import GODag

    gaf, obo = DATA / "go/goa_human_2019-01.gaf.gz", DATA / "go/go-basic.obo.gz"
    cmnmf("enrich-export", human, "--gene-sets", gaf, "--ontology", obo)
    with contextlib.redirect_stdout(io.StringIO()):
        unpacked = write("go.obo", gzip.decompress(obo.read_bytes()))
        dag = GODag(
            str(unpacked), optional_attrs={"relationship", "replaced_by"}, load_obsolete=True
        )
    from goatools.godag.go_tasks import get_go2ancestors

    above = get_go2ancestors(set(dag.values()), {"part_of"})
    modules, genes = defaultdict(set), defaultdict(set)
    for row in rows(human / "modules.tsv"):
        modules[row["module"]].add(row["gene_symbol"])
    clustered = set().union(*modules.values()) - {""}
    for line in gzip.decompress(gaf.read_bytes()).decode().splitlines():
        cells = line.split("\t")
        if len(cells) > 4 and cells[2] in clustered and "NOT" not in cells[3]:
            term = dag.get(cells[4])
            term = dag.get(getattr(term, "replaced_by", "")) if term and term.is_obsolete else term
            for name in {term.id, *above.get(term.id, ())} if term else ():
                genes[name].add(cells[2])
    found = rows(Path("cmnmf_out/enrichment.tsv"))
    assert len(found) > 10_000
    for row in found:
        assert int(row["set_size"]) == len(genes[row["set_id"]])
        assert set(row["genes"].split(",")) == genes[row["set_id"]] & modules[row["module"]]
    assert any(
        r["set_name"] == "mitochondrial respiratory chain complex I" and float(r["fdr"]) < 1e-15
        for r in found
    )
