"""Providers' layouts are declared; any other table is read only when it is plain."""

import gzip
import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from helpers import ROOT, cmnmf, entries, obo, refused, rows, write

from cmnmf_cli.formats.providers.layouts import LAYOUTS
from cmnmf_cli.formats.providers.layouts.curated import CURATED

T2, T3, T4 = (f"XP:000000{i}" for i in (2, 3, 4))
MODULES = "module\tgene_id\tgene_symbol\n" + "".join(
    f"M{1 + i // 3}\t{101 + i}\t{symbol}\n"
    for i, symbol in enumerate(["A1", "A2", "A3", "B1", "B2", "B3"])
)


def tsv(*lines):
    """Cells between spaces; _ is an empty cell and ~ a space."""
    cells = (["" if cell == "_" else cell.replace("~", " ") for cell in x.split()] for x in lines)
    return "".join("\t".join(row) + "\n" for row in cells)


def gaf(*lines, database="XB"):
    """Each line gives an id, a symbol, a qualifier, a term and a taxon."""
    template = "{0} {1} {2} {3} {4} REF:1 IMP _ P _ _ gene taxon:{5} 20240101 XB _ _"
    return "!gaf-version: 2.2\n" + tsv(*(template.format(database, *x.split()) for x in lines))


def building(table, prefix="XP"):
    tree = obo({1: [], 2: [1], 3: [1], 4: [2]}, prefix=prefix)
    return "build-matrices", write("a.txt", table), write("o.obo", tree), "--out", "out"


def built(table, *options, prefix="XP"):
    """The pairs as gene-symbol-term, and the dropped rows."""
    cmnmf(*building(table, prefix), *options)
    labels = np.load("out/A2.npz")
    symbols = dict(zip(labels["row_ids"].tolist(), labels["row_names"].tolist(), strict=True))
    pairs = {f"{gene} {symbols[gene]} {term[-1]}" for gene, term in entries("out/A2.npz")}
    return pairs, yaml.safe_load(Path("out/run.yaml").read_text())["dropped"]


def scoring(reference, modules=MODULES):
    return "evaluate", write("m.tsv", modules), "--reference", write("known", reference)


def scored(reference, *options, modules=MODULES):
    [row] = rows(cmnmf(*scoring(reference, modules), *options))
    return tuple(int(row[name]) for name in ("genes", "tp", "fn"))


ZFIN = "{} {} ZDB-GENE-1-{} _ _ _ _ {} name PATO:0000001 quality {} _ _"
ANNOTATIONS = {
    "GAF": (
        gaf(
            f"G1 a _ {T2} 1", f"G1 a NOT {T3} 1", f"G2 b NOT|enables {T3} 1", f"G3 c enables {T4} 1"
        ),
        {"G1 a 2", "G3 c 4"},
        {"negated": 2},
    ),
    "GAF of two species": (
        gaf(f"G9 Z _ {T2} 2", f"G1 a _ {T2} 1", f"G2 b _ {T3} 1|taxon:5"),
        {"G1 a 2", "G2 b 3"},
        {"other_species": 1},
    ),
    "WormBase": (
        gaf(f"G1 dec-10 _ {T2} 6239", f"G2 Cbr-b _ {T3} 6238", database="WB"),
        {"G1 dec-10 2", "G2 Cbr-b 3"},
        {},
    ),
    "ZFIN": (
        tsv(
            *(
                ZFIN.format(*x.split())
                for x in (f"71 a 1 {T2} abnormal", f"72 a 1 {T3} normal", "73 b 2 GO:1 abnormal")
            )
        ),
        {"ZDB-GENE-1-1 a 2"},
        {"negated": 1, "other_ontology": 1},
    ),
    "PHAF": (
        tsv(
            "#Database~name Gene~systematic~ID FYPO~ID Gene~name",
            f"X S1.1 {T2} a",
            f"X S1.2 {T3} _",
        ),
        {"S1.1 a 2", "S1.2  3"},
        {},
    ),
    "IMPC": (
        "marker_accession_id,marker_symbol,top_level_mp_term_id,mp_term_id,significant\n"
        f'MGI:1,A,"{T2},{T3}",{T4},true\nMGI:2,B,{T2},{T2},false\n',
        {"MGI:1 A 4"},
        {"negated": 1},
    ),
    "Monarch": (
        tsv(
            "subject subject_label subject_category negated predicate object",
            f"HGNC:1 A biolink:Gene False has {T2}",
            f"HGNC:1 A biolink:Gene True has {T3}",
            f"MONDO:1 disease biolink:Disease _ has {T3}",
        ),
        {"HGNC:1 A 2"},
        {"negated": 1, "not_a_gene": 1},
    ),
    "Alliance": (
        tsv(
            "Taxon DBobjectType DBObjectID DBObjectSymbol AssociationType DOID",
            f"NCBITaxon:1 gene MGI:1 A is_implicated_in {T2}",
            f"NCBITaxon:1 gene MGI:1 A is_not_implicated_in {T3}",
            f"NCBITaxon:1 allele MGI:7 A<x> is_implicated_in {T3}",
        ),
        {"MGI:1 A 2"},
        {"negated": 1, "not_a_gene": 1},
    ),
    "ids that say what they are, after row ids": (
        tsv(f"7001 a ZDB-GENE-1-1 {T2}", f"7002 a ZDB-GENE-1-1 {T3}", f"7005 b ZDB-GENE-1-2 {T3}"),
        {"ZDB-GENE-1-1 a 2", "ZDB-GENE-1-1 a 3", "ZDB-GENE-1-2 b 3"},
        {},
    ),
    "ids, symbols, evidence and papers": (
        tsv(f"11 A {T2} IDA PMID:1", f"11 A {T3} IEA PMID:2", f"12 B {T3} IEA PMID:2"),
        {"11 A 2", "11 A 3", "12 B 3"},
        {},
    ),
}


@pytest.mark.parametrize("name", ANNOTATIONS)
def test_annotations(name):
    table, *expected = ANNOTATIONS[name]
    assert built(table) == tuple(expected)


def test_gene2go_without_its_header_and_a_chosen_species():
    table = tsv("9606 1 GO:0000002 IDA - name", "9606 2 GO:0000003 IDA NOT~enables name")
    table += tsv("10090 7 GO:0000003 IEA - name", "10090 8 GO:0000003 IEA - name")
    assert built(table, "--taxon", "human", prefix="GO") == (
        {"1  2"},
        {"negated": 1, "other_species": 2},
    )
    assert "no row of --taxon 7227" in refused(*building(table, "GO"), "--taxon", 7227)


def test_the_notice_and_the_record_say_what_a_file_was_taken_for():
    said = "GAF; columns: gene 2, term 5, symbol 3, not 4, taxon 13"
    assert f"a.txt: read as {said}\n" in cmnmf(*building(ANNOTATIONS["GAF"][0])).stderr
    assert yaml.safe_load(Path("out/run.yaml").read_text())["inputs"][0]["read_as"] == said


@pytest.mark.parametrize(
    ("table", "options", "pairs"),
    [
        (tsv(f"1 a {T2}", f"5 a {T3}"), "--gene-column 2", {"a  2", "a  3"}),
        (tsv(f"a 5 {T2}", f"b 7 {T3}"), "--gene-column 1", {"a  2", "b  3"}),
        (
            tsv("gene term significant", f"a {T2} yes", f"a {T3} no"),
            "--not-column significant=no",
            {"a  2"},
        ),
        (tsv(f"MGI:1 _ {T2}", f"MGI:1 NOT {T3}"), "--not-column 2", {"MGI:1  2"}),
        (
            tsv("gene term call", *[f"a {T2} seen"] * 400, f"b {T3} absent"),
            "--not-column call",
            {"a  2"},
        ),
        (tsv("gene term status", f"a {T2} false"), "--not-column none", {"a  2"}),
        (tsv("term genes", f"{T2} a,b", f"{T3} c"), "--gene-lists split", {"a  2", "b  2", "c  3"}),
        (tsv("term genes", f"{T2} a~///~b", f"{T3} c"), "--gene-lists drop", {"c  3"}),
        (
            tsv(f"A1 101 Aa MGI:1 {T2},~{T3}", f"A2 102 Aa MGI:1 {T2}"),
            "--gene-column 2",
            {"101 A1 2", "101 A1 3", "102 A2 2"},
        ),
    ],
    ids=range(9),
)
def test_a_doubt_stops_with_the_columns_and_the_option_that_settles_it(table, options, pairs):
    message = refused(*building(table))
    assert "its columns: 1" in message
    assert options.split()[0] in message
    assert built(table, *options.split())[0] == pairs


def test_genes_that_nearly_all_have_one_row_are_doubted():
    numbered = tsv(*(f"{7000 + 2 * i} g{i} {T2}" for i in range(60)))
    assert "as row numbers would" in refused(*building(numbered))
    assert "have a single term" in cmnmf(*building(tsv("id gene term") + numbered)).stderr


@pytest.mark.parametrize(
    ("table", "name"),
    [
        (tsv("database_id disease_name qualifier hpo_id", f"OMIM:1 x _ {T2}"), "phenotype.hpoa"),
        (tsv("UniProtKB P1 enables GO:0000002 PMID:1 ECO:0000314 _"), "GPAD"),
        (tsv("UniProtKB:P1 NOT RO:0002327 GO:0000002 PMID:1 ECO:0000314 _"), "GPAD"),
    ],
)
def test_a_known_file_of_the_wrong_kind_is_refused_by_name(table, name):
    assert name in refused(*building(table))
    assert name in refused(*scoring(table))


def mitab(first, second, alternatives="biogrid:1", taxon=9606, kind="direct~interaction"):
    ends = f"{first} {second} {alternatives} {alternatives} {{0}} {{1}} - - pubmed:1"
    return f'{ends} taxid:9606 taxid:{taxon} psi-mi:"MI:1"({kind}) - - -'


ENTREZ = "entrez~gene/locuslink:"
PAIRS = [("A1", "A2"), ("B1", "B2"), ("A1", "B3")]
# The genes in common, the known pairs that the modules join, and those that they miss.
REFERENCES = {
    "CORUM": (
        tsv(
            "ComplexID ComplexName Organism subunits(Entrez~IDs) subunits(Gene~name)",
            "7 other Mouse 901;902 A1;B1",
            "101 first Human 101;102;None A1;A2;X",
            "104 second Human 104;105;103 B1;B2",
        ),
        (5, 2, 2),
    ),
    "genes_to_disease": (
        tsv(
            "ncbi_gene_id gene_symbol association_type disease_id",
            *(f"NCBIGene:{101 + i} x MENDELIAN OMIM:{i // 3}" for i in range(6)),
        ),
        (6, 6, 0),
    ),
    "NCBI2Reactome": (
        tsv(
            *(f"{g} R-MMU-1 https://x name IEA Mus~musculus" for g in (901, 902, 101)),
            *(f"{g} R-HSA-1 https://x name TAS Homo~sapiens" for g in (101, 102, 104)),
        ),
        (3, 1, 2),
    ),
    "weighted GMT": (tsv("one _ A1,1.0 A2,0.5", "two _ 104,1.0 B2,1"), (4, 2, 0)),
    "GMT with genes ID1 and ID2": (tsv("one na A1 A2 ID1 ID2", "two na B1 B2 X Y"), (4, 2, 0)),
    "BioGRID's MITAB": (
        tsv(
            mitab(f"{ENTREZ}101", f"{ENTREZ}102"),
            mitab(f"{ENTREZ}101", f"{ENTREZ}106"),
            mitab(f"{ENTREZ}101", f"{ENTREZ}104", kind="synthetic~genetic~interaction"),
            mitab(f"{ENTREZ}101", f"{ENTREZ}105", taxon=10090),
        ),
        (3, 1, 1),
    ),
    "IntAct's MITAB": (
        tsv(
            *(
                mitab("uniprotkb:P1-2", "uniprotkb:P2", "intact:EBI-1").format(
                    *(f"uniprotkb:{g}(gene~name)" for g in pair)
                )
                for pair in PAIRS
            )
        ),
        (5, 2, 1),
    ),
    "STRING's API": (
        tsv(
            "stringId_A stringId_B preferredName_A preferredName_B ncbiTaxonId score",
            *(
                f"9606.E{a} 9606.E{b} {a} {b} 9606 {s}"
                for (a, b), s in zip(PAIRS, (0.9, 0.7, 0.69), strict=True)
            ),
        ),
        (4, 2, 0),
    ),
    "packed SIF": (
        gzip.compress(tsv(*(f"{a} binds-{b} {b}" for a, b in PAIRS)).encode()),
        (5, 2, 1),
    ),
    "sets that a qualifier negates": (
        tsv("gene term qualifier", "A1 s _", "A2 s _", "B1 s NOT"),
        (2, 1, 0),
    ),
}


@pytest.mark.parametrize("name", REFERENCES)
def test_references(name):
    reference, expected = REFERENCES[name]
    assert scored(reference) == expected
    content = reference if isinstance(reference, bytes) else reference.encode()
    [piped] = rows(cmnmf("evaluate", "m.tsv", "--reference", "-", stdin=content))
    assert int(piped["tp"]) == expected[1]


def test_an_unclear_reference_is_asked_about():
    table = tsv("x one A1", "y one A2", "x two B1", "y two B2", "y two A3")
    assert "--reference-columns" in refused(*scoring(table))
    assert scored(table, "--reference-columns", "2,3") == (5, 2, 2)
    assert "joins no two of our genes" in refused(*scoring(tsv("set gene", "r1 A1", "r2 A2")))
    modules = tsv("x M1 A1", "x M1 A2", "y M2 B1")
    assert "--module-columns" in refused(*scoring("s\tna\tA1\tA2\n", modules))
    assert scored("s\tna\tA1\tA2\n", "--module-columns", "2,3", modules=modules) == (2, 1, 0)


# Each maps X1 and X2 to our 101 and 102, and offers a wrong way from X9 to our B1.
GENE_TABLES = {
    "HGNC": (
        "ENSG",
        tsv(
            "hgnc_id symbol alias_symbol entrez_id ensembl_gene_id",
            "HGNC:1 N1 _ 101 ENSG1",
            "HGNC:2 N2 _ 102 ENSG2",
            "HGNC:9 Z B1 109 ENSG9",
        ),
    ),
    "STRING's info": (
        "9606.ENSP",
        tsv(
            "#string_protein_id preferred_name size",
            "9606.ENSP1 A1 5",
            "9606.ENSP2 A2 5",
            "9606.ENSP9 Z 104",
        ),
    ),
    "STRING's aliases": (
        "9606.ENSP",
        tsv(
            "#string_protein_id alias source",
            *("9606.ENSP1 A1 Ensembl_HGNC_symbol", "9606.ENSP2 102 Ensembl_HGNC_entrez_id"),
            *("9606.ENSP9 Z Ensembl_HGNC_symbol", "9606.ENSP9 B1 Ensembl_HGNC_alias_symbol"),
            "9606.ENSP9 104 Ensembl_PDB",
        ),
    ),
    "HOM": (
        "N",
        tsv(
            "DB~Class~Key NCBI~Taxon~ID Symbol EntrezGene~ID",
            "1 10090 N9 904",
            "1 9606 B1 104",
            "2 9606 N1 101",
            "3 9606 N2 102",
        ),
    ),
    "HMD": ("N", tsv("N1 101 Aa MGI:1 _", "N2 102 Ab MGI:2 _", "B1 104 N9 MGI:3 _")),
    "BioMart": (
        "ENST",
        tsv(
            "Gene~stable~ID Transcript~stable~ID Gene~start NCBI~gene~(formerly~Entrezgene)~ID",
            *("ENSG1 ENST7 5 101", "ENSG1 ENST1 5 101", "ENSG2 ENST2 6 102", "ENSG9 ENST9 104 _"),
        ),
    ),
    "gene_info's second symbol": (
        "MT-",
        tsv(
            "#tax_id GeneID Symbol Symbol_from_nomenclature_authority",
            "10090 904 B1 MT-9",
            "9606 101 N1 MT-1",
            "9606 102 N2 MT-2",
        ),
    ),
}


@pytest.mark.parametrize("name", GENE_TABLES)
def test_gene_tables(name):
    prefix, table = GENE_TABLES[name]
    edges = tsv("gene_a gene_b", f"{prefix}1 {prefix}2", f"{prefix}1 {prefix}9")
    assert scored(edges, "--gene-info", write("info", table)) == (2, 1, 0)


def test_an_unclear_gene_table_is_asked_about():
    edges, info = tsv("gene_a gene_b", "X1 X2"), write("info", tsv("5 X1 101", "9 X2 102"))
    assert "--gene-info-columns" in refused(*scoring(edges), "--gene-info", info)
    assert scored(edges, "--gene-info", info, "--gene-info-columns", "2,3") == (2, 1, 0)


def test_the_docs_list_every_layout():
    page = (ROOT / "docs/reference/formats.md").read_text("utf-8")
    listed = set(re.findall(r"(?m)^\| ([^|]+?) \|", page))
    assert {layout.name for layout in (*LAYOUTS, *CURATED)} - listed == set()


@pytest.mark.parametrize("option", ["--reference-columns", "--module-columns"])
def test_a_column_option_that_has_no_effect_is_reported(option):
    files = write("m.tsv", MODULES), "--reference", write("r.gmt", "S\tna\tA1\tA2\tA3\n")
    plain, given = (cmnmf("evaluate", *files, *more) for more in ([], [option, "2,1"]))
    assert given.stdout == plain.stdout
    assert f"{option} has no effect" in given.stderr


@pytest.mark.parametrize(
    "table",
    [
        tsv(
            "Entity~Name Entity~type Gene~Symbol Sources Mode",
            *(f"{g} gene {g} Expert {'BIALLELIC' if g < 'B' else '_'}" for g in ("A1", "A2", "B1")),
        ),
        tsv(
            "#Complex~ac Name Alias Evidence",
            *(f"CPX-{g} A~complex {g} physical~interaction~evidence" for g in ("A1", "A2", "B1")),
        ),
    ],
    ids=["PanelApp", "complextab"],
)
def test_a_table_with_a_row_for_each_name_is_not_taken_for_a_gmt(table):
    error = refused("evaluate", write("m.tsv", MODULES), "--reference", write("r.tsv", table))
    assert "--reference-" in error


def test_bare_numbers_under_an_hgnc_header_are_not_ncbi_ids():
    table = tsv("symbol hgnc_id term", f"A1 7 {T2}", f"A1 7 {T3}", f"B1 9 {T3}", f"B1 9 {T4}")
    ontology = write("x.obo", obo({1: [], 2: [1], 3: [2], 4: [2]}))
    cmnmf("build-matrices", write("a.tsv", table), ontology, "--out", "out")
    assert {gene for gene, _ in entries("out/A2.npz")} == {"HGNC:7", "HGNC:9"}
