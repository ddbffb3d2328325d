"""The layouts of other providers' tables of genes and terms."""

from cmnmf_cli.formats.tables.layout import (
    NUMBER,
    TERM,
    WORD,
    Column,
    Layout,
    at,
    maybe,
)


def _allele_symbol(cell: str) -> str:
    """Rb1 from Rb1<tm1Tyj>|Rb1<+>."""
    symbols = {allele.partition("<")[0] for allele in cell.split("|")}
    return symbols.pop() if len(symbols) == 1 else ""


_MARKERS = r"MGI:\d+([,|] ?MGI:\d+)*"
_ALLELES = at(2, tidy=_allele_symbol)
_GAF = {
    "gene": at(2),
    "symbol": at(3),
    "not": at(4),
    "term": at(5, TERM),
    "evidence": at(7),
    "aspect": at(9, "[a-z]"),
    "taxon": at(13, r"(ncbi)?taxon:\d+.*"),
}

LAYOUTS = (
    Layout(
        "GO's GPAD",
        "no genes",
        {"term": at(4, r"GO:\d+"), "evidence": at(6, r"ECO:\d+")},
        advice="it has no symbols, and its relations need GPI files, so download the GAF",
    ),
    Layout("WormBase's GAF", "annotations", _GAF | {"database": at(1, "WB")}, kin=True),
    Layout("GAF", "annotations", _GAF),
    Layout(
        "NCBI's gene2go",
        "annotations",
        {
            "taxon": Column("tax_id", 1, NUMBER),
            "gene": Column("GeneID", 2, NUMBER),
            "term": Column("GO_ID", 3, r"GO:\d+"),
            "evidence": Column("Evidence", 4, "[a-z]{2,4}|-"),
            "not": Column("Qualifier", 5),
        },
    ),
    Layout(
        "MGI_GenePheno",
        "annotations",
        {"symbol": _ALLELES, "allele": at(3, _MARKERS), "term": at(5, TERM)}
        | {"gene": at(7, _MARKERS)},
        separator="[,|]",
        taxon="10090",
    ),
    Layout(
        "MGI_PhenoGenoMP",
        "annotations",
        {"symbol": _ALLELES, "term": at(4, TERM), "gene": at(6, _MARKERS)},
        separator="[,|]",
        taxon="10090",
    ),
    Layout(
        "ZFIN's phenoGeneCleanData",
        "annotations",
        {"symbol": at(2), "gene": at(3, r"ZDB-\S+"), "term": at(8, TERM)}
        | {"quality": at(10, r"PATO:\d+"), "not": at(12)},
        negation="normal",
        taxon="7955",
    ),
    Layout(
        "PomBase's PHAF",
        "annotations",
        {
            "gene": Column("Gene systematic ID", 2, WORD),
            "term": Column("FYPO ID", 3, r"FYPO:\d+"),
            "symbol": maybe("Gene symbol|Gene name", 9),
            "database": Column("Database name", 1, "PomBase|JaponicusDB", optional=True),
        },
    ),
    Layout(
        "IMPC's phenotype calls",
        "annotations",
        {"gene": Column("marker_accession_id"), "term": Column("mp_term_id")}
        | {"symbol": maybe("marker_symbol"), "not": maybe("significant")},
        negation="false|f|no|0",
        taxon="10090",
    ),
    Layout(
        "Monarch's associations",
        "annotations",
        {
            "gene": Column("subject"),
            "term": Column("object"),
            "relation": Column("predicate|relation"),
            "symbol": maybe("subject_label"),
            "not": maybe("negated|qualifier"),
            "taxon": maybe("subject_taxon"),
            "category": maybe("subject_category"),
        },
    ),
    Layout(
        "the Alliance's associations",
        "annotations",
        {
            "gene": Column("DBObjectID"),
            "symbol": Column("DBObjectSymbol"),
            "term": Column("DOID"),
            "not": maybe("AssociationType"),
            "taxon": maybe("Taxon"),
            "category": maybe("DBobjectType"),
        },
    ),
    Layout(
        "the Alliance's associations",
        "annotations",
        {"gene": Column("Gene IDs"), "symbol": Column("Gene Symbols"), "term": Column("Disease ID")}
        | {"not": Column("Gene Association"), "taxon": maybe("Taxon ID")},
        negation=r"|.*_not_.*",  # empty in the rows of alleles and models
        separator=r"\|",
    ),
)
