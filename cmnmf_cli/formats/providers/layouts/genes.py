"""The layouts of gene tables and orthologs.

A gene table may also have the roles gene_type, description and band. In orthologs, the first gene
of a row has the roles gene, id1, id2, symbol and taxon, and the second gene2, id3, symbol2 and
taxon2. The columns of HCOP and BioMart vary with the species: see ortholog_headers.
"""

from cmnmf_cli.core.data.genes.species import HUMAN, MOUSE, ZEBRAFISH
from cmnmf_cli.formats.tables.layout import (
    NUMBER,
    STRING_ID,
    WORD,
    Column,
    Layout,
    at,
    maybe,
)

_HOM = "MGI's HOM report"
_HMD = "MGI's HMD report"
_OLD_HMD = "MGI's HMD report, with HomoloGene"
_ZFIN_HUMAN = "ZFIN's human orthologs"
_ZFIN_MOUSE = "ZFIN's mouse orthologs"
_ZFIN_GENE = {"gene": at(1, r"ZDB-\S+"), "symbol": at(2), "symbol2": at(4, r"\S+")}
_NUMBER_OR_NONE = rf"({NUMBER}|NA|-)?"
_EVIDENCE = "[A-Z]{2}"

# These have one way to be read, so --ortholog-columns does not apply to them.
MGI_REPORTS = (_HOM, _HMD, _OLD_HMD)
# The species of a row's first and second gene, where no column gives them.
SPECIES_OF_SIDES = {
    _HMD: (HUMAN, MOUSE),
    _OLD_HMD: (HUMAN, MOUSE),
    _ZFIN_HUMAN: (ZEBRAFISH, HUMAN),
    _ZFIN_MOUSE: (ZEBRAFISH, MOUSE),
}
# By role, the prefix of the ids that may be written as bare numbers, and are not NCBI's.
PREFIXES = {
    _HOM: {"id1": "MGI:", "id2": "HGNC:"},
    _ZFIN_HUMAN: {"id3": "HGNC:"},
}

LAYOUTS = (
    Layout(
        "NCBI's gene_info",
        "genes",
        {
            "taxon": Column("tax_id", 1, NUMBER),
            "gene": Column("GeneID", 2, NUMBER),
            "symbol2": Column("Symbol", 3),
            "synonyms": maybe("Synonyms", 5),
            "id1": Column("dbXrefs", 6, r"-|\w+:.*", optional=True),
            "symbol": maybe("Symbol_from_nomenclature_authority", 11),
            "band": maybe("map_location", 8),
            "description": maybe("description", 9),
            "gene_type": maybe("type_of_gene", 10),
            "status": Column("Nomenclature_status", 13, "[-OI]", optional=True),
        },
    ),
    Layout(
        "HGNC's complete set",
        "genes",
        {
            "gene": Column("hgnc_id"),
            "symbol": Column("symbol|Approved symbol"),
            "synonyms": Column("alias_symbol|Alias symbols"),
            "synonyms2": maybe("prev_symbol|Previous symbols"),
            "id1": maybe("entrez_id|NCBI Gene ID|NCBI Gene ID(supplied by NCBI)"),
            "id2": maybe("ensembl_gene_id|Ensembl ID(supplied by Ensembl)"),
            "id3": maybe("uniprot_ids|UniProt ID(supplied by UniProt)"),
            "band": maybe("location|Chromosome"),
            "description": maybe("name|Approved name"),
            "gene_type": maybe("locus_type|Locus type"),
        },
        taxon=HUMAN,
    ),
    Layout(
        "STRING's protein info",
        "genes",
        {"gene": Column("string_protein_id|protein_external_id")}
        | {"symbol": Column("preferred_name")},
    ),
    Layout(
        "STRING's aliases",
        "genes",
        {"gene": Column("string_protein_id", 1, STRING_ID), "alias": Column("alias", 2)}
        | {"source": Column("source", 3, r"(Ensembl|UniProt|BLAST|BioMart|KEGG|RefSeq).*")},
    ),
    Layout(
        _HOM,
        "orthologs",
        {
            "class": Column("DB Class Key|HomoloGene ID"),
            "taxon": Column("NCBI Taxon ID"),
            "symbol": Column("Symbol"),
            "gene": Column("EntrezGene ID"),
            "id1": maybe("Mouse MGI ID"),
            "id2": maybe("HGNC ID"),
        },
    ),
    Layout(
        _HMD,
        "orthologs",
        {"symbol": at(1, WORD), "gene": at(2, NUMBER), "symbol2": at(3, r"[^:]*[a-z][^:]*")}
        | {"gene2": at(4, r"MGI:\d+")},
    ),
    Layout(
        _OLD_HMD,
        "orthologs",
        {"symbol": at(1, WORD), "gene": at(2, NUMBER), "homologene": at(4, "yes|no")}
        | {"symbol2": at(5), "gene2": at(6, r"MGI:\d+")},
    ),
    Layout(
        _ZFIN_HUMAN,
        "orthologs",
        _ZFIN_GENE
        | {"omim": at(6, _NUMBER_OR_NONE), "gene2": at(7, _NUMBER_OR_NONE)}
        | {"id3": at(8, _NUMBER_OR_NONE), "evidence": at(9, _EVIDENCE)}
        | {"publication": at(10, r"ZDB-PUB-\S+")},
    ),
    Layout(
        _ZFIN_MOUSE,
        "orthologs",
        _ZFIN_GENE | {"gene2": at(6, r"MGI:\d+"), "id3": at(7, _NUMBER_OR_NONE)},
    ),
    Layout(
        "the Alliance's orthologs",
        "orthologs",
        {
            "gene": Column("Gene1ID"),
            "symbol": Column("Gene1Symbol"),
            "taxon": Column("Gene1SpeciesTaxonID"),
            "gene2": Column("Gene2ID"),
            "symbol2": Column("Gene2Symbol"),
            "taxon2": Column("Gene2SpeciesTaxonID"),
        },
    ),
)
