"""The layouts of gene sets."""

from cmnmf_cli.formats.tables.layout import Column, Layout, at, first_match, maybe

LAYOUTS = (
    Layout(
        "KEGG's links",
        "sets",
        {"gene": at(1, r"(?!path)[a-z]{3,4}:\S+", first_match(r":(\S+)"))}
        | {"set": at(2, r"path:\S+", lambda cell: cell[5:].lower())},
        most_cells=2,
    ),
    Layout(
        "KEGG's links",
        "sets",
        {"set": at(1, r"path:\S+", lambda cell: cell[5:].lower())}
        | {"gene": at(2, r"(?!path)[a-z]{3,4}:\S+", first_match(r":(\S+)"))},
        most_cells=2,
    ),
    Layout(
        "KEGG's list of pathways",
        "names",
        {"set": at(1, r"(path:)?[a-z]{2,4}\d{5}"), "name": at(2, r".*[a-z] .*")},
        most_cells=2,
    ),
    Layout(
        "Reactome's NCBI2Reactome",
        "sets",
        {"gene": at(1), "set": at(2, r"R-[A-Z]{3}-\d+"), "address": at(3, "https?://.*")}
        | {"name": at(4), "taxon": at(6)},
    ),
    Layout(
        "Reactome's NCBI2Reactome",
        "sets",
        {"gene": at(1), "set": at(4, r"R-[A-Z]{3}-\d+"), "address": at(5, "https?://.*")}
        | {"name": at(6), "taxon": at(8)},
    ),
    Layout(
        "CORUM's complexes",
        "sets",
        {
            "set": Column("ComplexID"),
            "name": Column("ComplexName"),
            "gene": Column("subunits(Entrez IDs)|subunits(UniProt IDs)|subunits_uniprot_id"),
            "symbol": maybe("subunits(Gene name)"),
            "taxon": maybe("Organism"),
        },
        separator=";",
    ),
    Layout(
        "HPO's genes_to_disease",
        "sets",
        {
            "gene": Column("ncbi_gene_id", 1, r"NCBIGene:\d+"),
            "symbol": Column("gene_symbol", 2),
            "association": Column("association_type", 3),
            "set": Column("disease_id", 4, r"[a-z]+:\d+"),
        },
        taxon="9606",
    ),
)
