"""The layouts of HPO's annotation files."""

from cmnmf_cli.formats.tables.layout import NUMBER, WORD, Column, Layout, maybe

_DISEASE = r"(OMIM|ORPHA|ORPHANET|DECIPHER):\d+"
_TERM = r"HP:\d+"

DISEASE_ANNOTATIONS = Layout(
    "HPO's phenotype.hpoa",
    "no genes",
    {
        "disease": Column("database_id", 1, _DISEASE),
        "name": Column("disease_name", 2),
        "qualifier": Column("qualifier", 3, "|NOT", optional=True),
        "term": Column("hpo_id", 4, _TERM),
        "frequency": maybe("frequency", 8),
    },
    advice="it annotates diseases, so download genes_to_phenotype.txt",
)

LAYOUTS = (
    DISEASE_ANNOTATIONS,
    Layout(
        "HPO's genes and phenotypes",
        "annotations",
        {
            "gene": Column("ncbi_gene_id|entrez-gene-id", 1, NUMBER),
            "symbol": Column("gene_symbol|entrez-gene-symbol", 2, WORD),
            "term": Column("hpo_id|HPO-Term-ID", 3, _TERM),
            "name": Column("hpo_name|HPO-Term-Name|HPO label", 4, r".*[a-z]{3}[^:]*"),
            "frequency": maybe("frequency|Frequency-Raw", 5),
            "frequency2": maybe("Frequency-HPO", 6),
            "not": maybe("qualifier|negated"),
        },
        taxon="9606",
    ),
    Layout(
        "HPO's diseases, genes and phenotypes",
        "annotations",
        {
            "disease": Column("diseaseId", 1, _DISEASE),
            "symbol": Column("gene-symbol", 2, f"|{WORD}"),
            "gene": Column("gene-id(entrez)", 3, f"|{NUMBER}"),
            "term": Column("HPO-ID", 4, _TERM),
            "name": maybe("HPO-term-name", 5),
        },
        taxon="9606",
    ),
)
