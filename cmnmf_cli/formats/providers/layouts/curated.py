"""Tables in which curators rate how well a gene is tied to a disease.

One such table serves as sets, as annotations or as a list of genes, by the columns that the user
chooses. So these layouts stand apart from the others: `set` and `gene` are only the default for a
reference, and the rating holds whatever the table is read as.
"""

from cmnmf_cli.formats.tables.layout import Column, Layout, maybe

# The levels that ClinGen, GenCC and G2P share, down to the last that is fit for diagnosis.
_ESTABLISHED = ("definitive", "strong", "moderate")
# G2P's levels before it took those. IF is for an incidental finding, in an established gene.
_FORMER_G2P = ("confirmed", "probable", "both rd and if", "both dd and if", "child if")
_COLOURS = {"4": "green", "3": "green", "2": "amber", "1": "red", "0": "grey"}
_G2P = {
    "gene": Column("hgnc id|gene symbol"),
    "symbol": Column("gene symbol"),
    "disease": Column("disease name"),
    "set": Column("panel|disease name"),
}

CURATED = (
    Layout(
        "PanelApp's panel",
        "sets",
        {
            "set": Column("Level4"),
            "gene": Column("HGNC|Gene Symbol"),
            "symbol": Column("Gene Symbol"),
            "category": maybe("Entity type"),
            "rating": Column("GEL_Status"),
        },
        accepted=("green",),
        rating_names=_COLOURS,
        taxon="9606",
    ),
    Layout(
        "G2P",
        "sets",
        _G2P | {"record": Column("g2p id"), "rating": Column("confidence")},
        accepted=_ESTABLISHED,
        listed_sets="panel",
        taxon="9606",
    ),
    Layout(
        "G2P's legacy download",
        "sets",
        _G2P | {"rating": Column("confidence category|DDD category")},
        accepted=(*_ESTABLISHED, *_FORMER_G2P),
        listed_sets="panel",
        taxon="9606",
    ),
    Layout(
        "GenCC's submissions",
        "sets",
        {
            "set": Column("disease_curie"),
            "name": maybe("disease_title"),
            "gene": Column("gene_curie|gene_symbol"),
            "symbol": maybe("gene_symbol"),
            "rating": Column("classification_title"),
        },
        # Supportive is for submitters that assert a link and do not grade it, such as Orphanet.
        accepted=(*_ESTABLISHED, "supportive"),
        taxon="9606",
    ),
    Layout(
        "ClinGen's gene validity",
        "sets",
        {
            "set": Column("DISEASE ID (MONDO)|DISEASE LABEL"),
            "name": maybe("DISEASE LABEL"),
            "gene": Column("GENE ID (HGNC)"),
            "symbol": Column("GENE SYMBOL"),
            "rating": Column("CLASSIFICATION"),
        },
        accepted=_ESTABLISHED,
        taxon="9606",
    ),
)
