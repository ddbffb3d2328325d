"""Genes of two species meet only through orthologs, in whichever layout those come."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from helpers import CASES, DATA, SAMPLE, cmnmf, entries, needs_data, obo, refused, rows, write

from cmnmf_cli.core.data.arrays import Labels
from cmnmf_cli.core.data.genes import FileGenes
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.inputs.joining import Joiner
from cmnmf_cli.inputs.options import GeneOptions

FIELD = CASES / "field"


def tsv(*lines):
    """Spaces divide the cells, ~ is a space, and _ alone is an empty cell."""
    cells = (["" if cell == "_" else cell for cell in line.split()] for line in lines)
    return "".join("\t".join(row).replace("~", " ") + "\n" for row in cells)


def build(name, genes, prefix="XP", header="gene_id symbol"):
    """Each gene has a term of its own, so that the matrices show who took whose annotations."""
    lines = [f"{gene} {prefix}:{number:07d}" for number, gene in enumerate(genes, 2)]
    write(f"{name}.tsv", tsv(f"{header} term", *lines))
    tree = {1: []} | {number: [1] for number in range(2, 9)}
    cmnmf("build-matrices", f"{name}.tsv", write("o.obo", obo(tree, prefix=prefix)), "--out", name)


@pytest.fixture
def species():
    # NCBI's 966 is CD59, and HGNC's is BBS1.
    build("human", ["582 BBS1", "7157 TP53", "966 CD59"])
    build("mouse", ["MGI:11 Bbs1", "MGI:12 Trp53", "MGI:13 Gngt1"], "MP")
    build("fish", ["ZDB-GENE-1 bbs1", "ZDB-GENE-2 tp53", "ZDB-GENE-3 gngt1"], "ZFA")
    header = "#tax_id GeneID Symbol Synonyms dbXrefs map_location description type_of_gene"
    human = [
        "9606 582 BBS1 - HGNC:HGNC:966|Ensembl:ENSG01 11q13.2 Bardet-Biedl~1 protein-coding",
        "9606 7157 TP53 P53 HGNC:HGNC:11998|Ensembl:ENSG02 17p13.1 p53 protein-coding",
        "9606 2792 GNGT1 - HGNC:HGNC:4411|Ensembl:ENSG03 - - pseudo",
        "9606 966 CD59 - HGNC:HGNC:1689 - - -",
    ]
    mouse = [
        "10090 71 Bbs1 - MGI:MGI:11|Ensembl:ENSMUSG01 - - -",
        "10090 72 Trp53 - MGI:MGI:12|Ensembl:ENSMUSG02 - - -",
        "10090 73 Gngt1 - MGI:MGI:13|Ensembl:ENSMUSG03 - - -",
    ]
    write("human.info", tsv(header, *human))
    write("mouse.info", tsv(header, *mouse))
    write("both.info", tsv(header, *mouse, *human))


def taken(prefix, folder="cmnmf_out"):
    """Pairs of a gene of the run and the number, from 1, of the gene whose term it has."""
    found = entries(f"{folder}/A2.npz")
    return {(gene, int(term[-1]) - 1) for gene, term in found if term.startswith(prefix)}


RIGHT = {("582", 1), ("7157", 2), ("2792", 3)}
HUMAN_INFO = ("--gene-info", "human.info")
BOTH_INFOS = (*HUMAN_INFO, "--gene-info", "mouse.info")
ZFIN = tsv(
    "ZDB-GENE-1 bbs1 a~name BBS1 a~name 209901 582 966 AA ZDB-PUB-1",
    "ZDB-GENE-1 bbs1 a~name BBS1 a~name 209901 582 966 CL ZDB-PUB-2",
    "ZDB-GENE-2 tp53 a~name TP53 a~name _ 7157 11998 AA ZDB-PUB-1",
    "ZDB-GENE-3 gngt1 a~name GNGT1 a~name 189970 2792 4411 AA ZDB-PUB-1",
)
ALLIANCE = "# Orthology Filter: Stringent\n" + tsv(
    "Gene1ID Gene1Symbol Gene1SpeciesTaxonID Gene2ID Gene2Symbol Gene2SpeciesTaxonID",
    "HGNC:966 BBS1 NCBITaxon:9606 MGI:11 Bbs1 NCBITaxon:10090",
    "MGI:12 Trp53 NCBITaxon:10090 HGNC:11998 TP53 NCBITaxon:9606",
    "HGNC:4411 GNGT1 NCBITaxon:9606 MGI:13 Gngt1 NCBITaxon:10090",
    "HGNC:1689 CD59 NCBITaxon:9606 RGD:1 Bbs1 NCBITaxon:10116",
    "ZFIN:ZDB-GENE-1 bbs1 NCBITaxon:7955 HGNC:966 BBS1 NCBITaxon:9606",
    "ZFIN:ZDB-GENE-2 tp53 NCBITaxon:7955 MGI:12 Trp53 NCBITaxon:10090",
)
ENSEMBL_PAIRS = ["ENSG01 ENSMUSG01", "ENSG02 ENSMUSG02", "ENSG03 ENSMUSG03", "ENSG04 NA"]
MOUSE_TABLES = {
    "HCOP": tsv(
        "human_entrez_gene hgnc_id human_name human_symbol mouse_entrez_gene mgi_id mouse_symbol",
        "582 HGNC:966 a~name BBS1 71 MGI:11 Bbs1",
        "7157 HGNC:11998 a~name TP53 - MGI:12 Trp53",
        "2792 - - - 73 MGI:13 -",
    ),
    "HCOP of all species": tsv(
        "ortholog_species human_entrez_gene ortholog_species_db_id ortholog_species_symbol",
        *("10116 966 RGD:1 Bbs1", "10090 582 MGI:11 Bbs1", "10090 7157 MGI:12 Trp53"),
        "10090 2792 MGI:13 Gngt1",
    ),
    "BioMart": tsv("Gene~stable~ID Mouse~gene~stable~ID", *ENSEMBL_PAIRS),
    "biomaRt": tsv("ensembl_gene_id mmusculus_homolog_ensembl_gene", *ENSEMBL_PAIRS),
    "two of BioMart's datasets": tsv("Gene.stable.ID Gene.stable.ID.1", *ENSEMBL_PAIRS),
    "BioMart from the mouse, with paralogs": tsv(
        "Gene~stable~ID Mouse~paralogue~gene~stable~ID Rat~gene~name Human~gene~name",
        *("ENSMUSG01 ENSMUSG02 Bbs1 BBS1", "ENSMUSG02 _ Tp53 TP53", "ENSMUSG03 _ _ GNGT1"),
    ),
    "the Alliance": ALLIANCE,
    "bare numbers": tsv("HGNC~ID MGI", "966 11", "11998 12", "4411 13"),
    "a synonym": tsv("Bbs1 BBS1", "Trp53 P53", "Gngt1 GNGT1", "Trp53 NA", "NULL CD59"),
}


@pytest.mark.parametrize("name", MOUSE_TABLES)
def test_each_layout_joins_in_either_direction(species, name):
    options = "--orthologs", write("o.tsv", MOUSE_TABLES[name]), *BOTH_INFOS
    cmnmf("combine", "human", "mouse", *options)
    assert taken("MP") == RIGHT
    cmnmf("combine", "mouse", "human", *options)
    assert taken("XP") == {("MGI:11", 1), ("MGI:12", 2)}


def test_each_source_takes_the_table_and_the_columns_of_its_species(species):
    tables = "--orthologs", write("z.txt", ZFIN), "--orthologs", write("h", MOUSE_TABLES["HCOP"])
    assert "warning" not in cmnmf("combine", "human", "mouse", "fish", *tables).stderr
    assert taken("MP") == taken("ZFA") == RIGHT
    cmnmf("combine", "human", "mouse", "fish", "--orthologs", write("a", ALLIANCE), *HUMAN_INFO)
    assert (taken("MP"), taken("ZFA")) == (RIGHT, {("582", 1)})
    of_mouse = write("m.txt", tsv("ZDB-GENE-2 tp53 name Trp53 name MGI:12 72 AA ZDB-PUB-1"))
    cmnmf("combine", "mouse", "fish", "--orthologs", of_mouse)
    assert taken("ZFA") == {("MGI:12", 2)}


def test_named_columns_keep_what_the_layout_says_of_them(species):
    options = "--orthologs", write("z.txt", ZFIN), "--ortholog-columns", "8,1", *HUMAN_INFO
    cmnmf("combine", "human", "fish", *options)
    assert taken("ZFA") == RIGHT


def test_a_header_alone_is_no_pair_of_orthologs(species):
    table = write("mart.tsv", "Gene stable ID\tMouse gene stable ID\n")
    assert "has a header but no rows" in refused("combine", "human", "mouse", "--orthologs", table)


def test_a_cell_may_list_several_orthologs(species):
    cmnmf("combine", "human", "mouse", "--orthologs", write("o", tsv("582 MGI:11;MGI:12")))
    assert taken("MP") == {("582", 1), ("582", 2)}


def test_a_number_with_a_thousands_separator_is_no_list(species):
    table = write("o", tsv("582 MGI:11", "7,157 MGI:12"))
    assert (
        "7,157 looks like an id" in cmnmf("combine", "human", "mouse", "--orthologs", table).stderr
    )
    assert taken("MP") == {("582", 1), ("7,157", 2)}


@pytest.mark.parametrize("header", [[], ["human mouse"]])
def test_one_species_does_not_go_through_the_orthologs_of_another(species, header):
    table = write("o", tsv(*header, "BBS1 Bbs1", "TP53 Tp53", "GNGT1 Gngt1"))
    assert "another species" in refused("combine", "human", "fish", "--orthologs", table)


def test_a_gene_table_of_another_species_joins_nothing(species):
    assert "another species" in refused("combine", "human", "mouse", *BOTH_INFOS)
    table = write("o", MOUSE_TABLES["BioMart"])
    cmnmf("combine", "human", "mouse", "--orthologs", table, "--gene-info", "both.info")
    assert taken("MP") == RIGHT


def test_equal_symbols_do_not_join_two_species(species):
    build("pig", ["9823 BBS1", "9823 TP53"], "MP", header="taxon symbol")
    build("known", ["HGNC:966 BBS1", "HGNC:11998 TP53"])
    assert "another species (pig) than the primary (human)" in refused("combine", "known", "pig")


def test_matrices_of_earlier_releases_have_the_species_of_their_layout(species):
    build("bare", ["Bbs1", "Trp53"], "MP", header="symbol")
    record = yaml.safe_load(Path("bare/run.yaml").read_text())
    record["inputs"][0]["read_as"] = "MGI_PhenoGenoMP; columns: gene 2, term 4"
    write("bare/run.yaml", yaml.safe_dump(record))
    error = refused("combine", "human", "bare", *HUMAN_INFO)
    assert "another species (mouse) than the primary (human)" in error


@pytest.mark.parametrize(
    "modules",
    [
        tsv("module gene_id gene_symbol", "M 582 BBS1", "M 2792 GNGT1"),
        tsv("module gene_id gene_symbol", "M HGNC:966 BBS1", "M HGNC:4411 GNGT1"),
        tsv("module gene_id", "M BBS1", "M GNGT1"),
    ],
    ids=["NCBI", "HGNC", "symbols"],
)
def test_a_gene_table_of_another_species_lends_no_ids(species, modules):
    scoring = "evaluate", write("m.tsv", modules), "--reference", write("r.gmt", "s\tna\t71\t73\n")
    for tables in ("--gene-info", "mouse.info"), BOTH_INFOS:
        notices = cmnmf(*scoring, *tables, code=1).stderr
        assert "of another species (mouse)" in notices
        assert "no gene in common" in notices


def test_taxon_settles_that_symbols_differ_only_in_case(species):
    modules = write("m.tsv", tsv("module gene_id", "M BBS1", "M GNGT1"))
    known = "--reference", write("r.gmt", "s\tna\t71\t73\n"), "--gene-info", "mouse.info"
    assert rows(cmnmf("evaluate", modules, *known, "--taxon", "10090"))[0]["genes"] == "2"


def test_a_header_tells_the_kind_of_id_in_a_gene_table():
    modules = write("m.tsv", tsv("module gene_id", "M HGNC:966", "M HGNC:967"))
    info = write("info", tsv("hgnc_id label", "966 BBS1", "967 BBS2"))
    known = "--reference", write("r.gmt", "s\tna\tBBS1\tBBS2\n"), "--gene-info", info
    assert rows(cmnmf("evaluate", modules, *known))[0]["genes"] == "2"


def test_a_gene_table_that_is_older_than_the_primarys_symbols_is_pointed_out(species):
    build("symbols", ["BBS1", "TP53", "GNGT1B"], header="symbol")
    table = "--orthologs", write("o", MOUSE_TABLES["HCOP"])
    notices = cmnmf("combine", "symbols", "mouse", *table, *HUMAN_INFO).stderr
    assert "older or newer symbols: 1 (GNGT1B)" in notices


def test_genes_have_their_details_and_a_source_may_be_kept_from_adding_any(species):
    inputs = Inputs(GeneOptions(gene_info=[Path("human.info")]))
    [details] = inputs.index(Labels(("582",), ("",))).details()
    assert details == ("protein-coding", "Bardet-Biedl 1", "11q13.2")
    run = Joiner(FileGenes(["582"], ["BBS1"]), "", [], inputs).genes
    types = dict(zip(run.labels().ids, [gene.type for gene in run.details()], strict=True))
    assert types == {"582": "protein-coding", "7157": "protein-coding", "2792": "pseudo", "966": ""}
    joiner = Joiner(FileGenes(["582"], ["BBS1"]), "", [], Inputs())
    for may_add, joined in (False, [1]), (True, [0, 1]):
        assert joiner.join("s", FileGenes(["9", "582"]), "", may_add).genes.tolist() == joined


def field_case(name):
    folder = FIELD / name
    cmnmf("build-matrices", folder / "human.tsv", SAMPLE / "hp.obo.gz", "--out", "human")
    cmnmf("build-matrices", folder / "mouse.tsv", SAMPLE / "mp.obo.gz", "--out", "mouse")
    return folder


def mouse_joined(*options):
    """The primary's genes that the mouse covers, the novel genes' symbols, and the notices."""
    result = cmnmf("combine", "human", "mouse", *options)
    human, mouse = rows(result)
    novel = np.load("cmnmf_out/A2.npz")["row_names"][int(human["genes"]) :].tolist()
    return int(mouse["primary_genes"]), novel, result.stderr


def test_field_two_gene_tables():
    case = field_case("two-gene-tables")
    tables = "--gene-info", case / "human.gene_info", "--gene-info", case / "mouse.gene_info"
    covered, novel, notices = mouse_joined("--orthologs", case / "biomart.tsv", *tables)
    assert (covered, novel) == (5, ["GNGT1"])
    assert "warning" not in notices
    assert "another species" in refused("combine", "human", "mouse", *tables)


def test_field_ortholog_hgnc_header():
    case = field_case("ortholog-hgnc-header")
    options = "--orthologs", case / "orthologs.tsv", "--gene-info", case / "human.gene_info"
    assert mouse_joined(*options)[:2] == (5, ["GNGT1"])
    assert ("582", "MP:0001261") in entries("cmnmf_out/A2.npz")
    assert ("966", "MP:0001261") not in entries("cmnmf_out/A2.npz")


def test_field_ortholog_na_and_old_symbols():
    case = field_case("ortholog-na-and-old-symbols")
    covered, novel, notices = mouse_joined("--orthologs", case / "orthologs.csv")
    assert (covered, novel) == (3, ["GBA"])
    [warning] = [line for line in notices.splitlines() if line.startswith("warning")]
    assert "old symbols" in warning
    assert "(GBA)" in warning


def test_field_repeated_option():
    case = field_case("repeated-option")
    assert (
        mouse_joined("--orthologs", case / "first.tsv", "--orthologs", case / "second.tsv")[0] == 4
    )


def test_field_gene_name_causes():
    inputs = Inputs(GeneOptions(gene_info=[FIELD / "gene-name-causes/genes.gene_info"]))
    index = inputs.index(Labels.unnamed(["585", "55212", "6010", "6295"]))
    names = ["ENSG00000140463.14_PAR_Y", "ENSG00000138686.10_2", "OLDNAME"]
    assert index.find(names).tolist() == [0, 1, -1]
    assert index.is_ambiguous("OLDNAME")


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    folder = tmp_path_factory.mktemp("real")
    files = {
        "hpo": ("hpo/2025-01_genes_to_phenotype.txt.gz", "hpo/2025-01_hp.obo.gz"),
        "mouse": ("mouse/MGI_PhenoGenoMP_2017.rpt.gz", "mouse/mp.obo.gz"),
        "fish": ("fish/phenoGeneCleanData_fish_2025.txt.gz", "fish/zfa.obo.gz"),
    }
    for name, (annotations, ontology) in files.items():
        cmnmf("build-matrices", DATA / annotations, DATA / ontology, "--out", folder / name)
    return folder


@needs_data
@pytest.mark.parametrize(
    ("orthologs", "gene_info", "covered"),
    [
        (
            ["HOM_MouseHumanSequence_2024.rpt.gz", "zfin_human_orthos_2024.txt.gz"],
            [],
            {"mouse": 3691, "fish": 2207},
        ),
        (["human_mouse_hcop_fifteen_column.txt.gz"], [], {"mouse": 3903}),
        # 3,612 by Ensembl ids, and three whose ids gene_info lacks, by their symbols.
        (["biomart_ensembl105.tsv.gz"], ["Homo_sapiens", "Mus_musculus_2019"], {"mouse": 3615}),
    ],
    ids=["HOM and ZFIN", "HCOP", "BioMart"],
)
def test_the_real_tables(real, orthologs, gene_info, covered):
    arguments = [real / name for name in ("hpo", *covered)]
    for name in orthologs:
        arguments += ["--orthologs", DATA / "orthologs" / name]
    for name in gene_info:
        arguments += ["--gene-info", DATA / "genes" / f"{name}.gene_info.gz"]
    others = rows(cmnmf("combine", *arguments))[1:]
    assert {row["source"]: int(row["primary_genes"]) for row in others} == covered
