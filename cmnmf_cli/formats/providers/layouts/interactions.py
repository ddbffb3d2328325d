"""The layouts of interactions."""

import re

from cmnmf_cli.formats.tables.layout import (
    NUMBER,
    STRING_ID,
    Column,
    Layout,
    at,
    first_match,
    maybe,
)

# PSI-MI's genetic interactions, with the obsolete ones that old downloads have.
_GENETIC_NUMBERS = frozenset(
    [208, *range(794, 803), *range(930, 936), *range(1271, 1295), *range(2368, 2403)]
)
_GENETIC_WORDS = re.compile("genetic|synthetic|suppress|epistat|enhancement|dosage", re.IGNORECASE)


def _mitab_type(cell: str) -> str:
    """By the MI number. The name serves for a term that is newer than our list, or has none."""
    numbers = map(int, re.findall(r"MI:(\d+)", cell, re.IGNORECASE))
    is_genetic = not _GENETIC_NUMBERS.isdisjoint(numbers) or _GENETIC_WORDS.search(cell)
    return "genetic" if is_genetic else "physical"


_MITAB_ID = first_match(
    r"^(?:uniprot(?:kb|/[\w-]+):(?=\w)|entrez gene/locuslink:)?((?<=:)\w+|[^|(]+)"
)
_MITAB = {
    "taxon": at(10, r"taxid:.*|-"),
    "taxon2": at(11, r"taxid:.*|-"),
    "type": at(12, tidy=_mitab_type),
    "not": maybe(number=36),
}
_LOCUS = first_match(r"locuslink:(?!\d+(?:\||$))([^|(]+)")
_NAMED = first_match(r':"?([^|:("]+)"?\(gene name\)')
# The other confidence values of MITAB, such as BioGRID's, are on each experiment's own scale.
_MISCORE = Column(number=15, optional=True, tidy=first_match(r"miscore:([\d.]+)"))


LAYOUTS = (
    Layout(
        "BioGRID's tab2 or tab3",
        "edges",
        {
            "gene": Column("Entrez Gene Interactor A", 2),
            "gene2": Column("Entrez Gene Interactor B", 3),
            "symbol": Column("Official Symbol Interactor A", 8, optional=True),
            "symbol2": Column("Official Symbol Interactor B", 9, optional=True),
            "type": Column("Experimental System Type", 13, "physical|genetic", optional=True),
            "taxon": maybe("Organism ID Interactor A|Organism Interactor A", 16),
            "taxon2": maybe("Organism ID Interactor B|Organism Interactor B", 17),
        },
    ),
    Layout(
        "BioGRID's MITAB",
        "edges",
        _MITAB
        | {"gene": at(1, tidy=_MITAB_ID), "gene2": at(2, tidy=_MITAB_ID)}
        | {"symbol": at(3, r"biogrid:\d+.*", _LOCUS), "symbol2": at(4, tidy=_LOCUS)},
    ),
    Layout(
        "MITAB",
        "edges",
        _MITAB
        | {"gene": at(1, r".+:.+", _MITAB_ID), "gene2": at(2, tidy=_MITAB_ID)}
        | {"symbol": at(5, tidy=_NAMED), "symbol2": at(6, tidy=_NAMED), "score": _MISCORE},
    ),
    Layout(
        "STRING's API table",
        "edges",
        {
            "gene": Column("stringId_A", 1, STRING_ID),
            "gene2": Column("stringId_B", 2, STRING_ID),
            "symbol": Column("preferredName_A", 3, r".*[a-z].*"),
            "symbol2": Column("preferredName_B", 4),
            "taxon": Column("ncbiTaxonId", 5, NUMBER, optional=True),
            "score": Column("score", 6),
        },
    ),
    Layout(
        "STRING's links",
        "edges",
        {
            "gene": Column("protein1", 1, STRING_ID),
            "gene2": Column("protein2", 2, STRING_ID),
            "score": Column("combined_score", -1, r"[\d.,]+"),
        },
    ),
)
