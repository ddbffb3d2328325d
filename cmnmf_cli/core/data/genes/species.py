"""Which species an id or a word stands for.

A species is its taxon: NCBI's number, as text. The empty text is a species that cannot be told.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from cmnmf_cli.core.data.genes.names import id_key, sample_of

HUMAN, MOUSE, ZEBRAFISH, FLY = "9606", "10090", "7955", "7227"


class Species(NamedTuple):
    """A species that we can tell by its ids.

    `ids` is a pattern for the ids that only this species has, as `id_key` spells them.
    """

    taxon: str
    name: str
    latin: str
    ids: str
    other_names: tuple[str, ...] = ()


SPECIES = (
    Species(HUMAN, "human", "Homo sapiens", r"HGNC:\d+|ENS[GTP]\d+"),
    Species(MOUSE, "mouse", "Mus musculus", r"MGI:\d+|ENSMUS[GTP]\d+"),
    Species("10116", "rat", "Rattus norvegicus", r"ENSRNO[GTP]\d+", ("norwayrat",)),
    Species(ZEBRAFISH, "zebrafish", "Danio rerio", r"ZDB-.+|ENSDAR[GTP]\d+", ("fish",)),
    Species(FLY, "fly", "Drosophila melanogaster", r"FBGN\d+", ("fruitfly", "drosophila")),
    Species("6239", "worm", "Caenorhabditis elegans", r"WBGENE\d+"),
    Species("559292", "yeast", "Saccharomyces cerevisiae", r"S\d{9}"),
    Species("4896", "fission yeast", "Schizosaccharomyces pombe", r"SP[ABC][CP]\w+\.\d+C?"),
    Species("8364", "frog", "Xenopus tropicalis", r"ENSXET[GTP]\d+", ("xenopus",)),
    Species("9031", "chicken", "Gallus gallus", r"ENSGAL[GTP]\d+"),
    Species("9544", "macaque", "Macaca mulatta", r"ENSMMU[GTP]\d+"),
    Species("9598", "chimpanzee", "Pan troglodytes", r"ENSPTR[GTP]\d+", ("chimp",)),
    Species("9615", "dog", "Canis familiaris", r"ENSCAF[GTP]\d+"),
    Species("9823", "pig", "Sus scrofa", r"ENSSSC[GTP]\d+"),
    Species("9913", "cattle", "Bos taurus", r"ENSBTA[GTP]\d+", ("cow",)),
)
# Providers file each yeast under its species or under its reference strain.
_SAME_AS = {"4932": "559292", "284812": "4896"}
_ID_PATTERNS = {species.taxon: re.compile(species.ids, re.IGNORECASE) for species in SPECIES}
_NUMBERED = re.compile(r"(?:ncbitaxon|taxon|taxid)?[:_ ]?(\d+)(?:\.0)?", re.IGNORECASE)
_STRING_ID = re.compile(r"(\d+)\.[A-Za-z].+")


def _words_for(species: Species) -> list[str]:
    """Mouse, as well as musmusculus and mmusculus."""
    genus, epithet = species.latin.lower().split()
    common = species.name.replace(" ", "")
    return [common, genus + epithet, genus[0] + epithet, *species.other_names]


_TAXON_OF_WORD = {word: species.taxon for species in SPECIES for word in _words_for(species)}


def taxon_named(text: str) -> str:
    """The taxon of 10090, NCBITaxon:10090, mouse, Mus musculus or M. musculus."""
    if numbered := _NUMBERED.fullmatch(text.strip()):
        return _SAME_AS.get(numbered[1], numbered[1])
    letters = re.sub("[^a-z]", "", text.lower())
    return _TAXON_OF_WORD.get(letters, "")


def taxon_of_id(name: str) -> str:
    if name.isdigit():  # NCBI numbers the genes of all species in one series
        return ""
    if protein := _STRING_ID.fullmatch(name):
        return taxon_named(protein[1])
    key = id_key(name)
    for taxon, pattern in _ID_PATTERNS.items():
        if pattern.fullmatch(key):
            return taxon
    return ""


def taxon_of_ids(names: Sequence[str]) -> str:
    """The species to which most of the names belong by their form alone."""
    sample = [name for name in sample_of(names) if name]
    if not sample:
        return ""
    taxon, count = Counter(map(taxon_of_id, sample)).most_common(1)[0]
    return taxon if 2 * count > len(sample) else ""


def differ(taxon: str, other: str) -> bool:
    """Whether both species are known, and are two."""
    return bool(taxon and other) and taxon != other


def species_name(taxon: str) -> str:
    """For a message."""
    names = {species.taxon: species.name for species in SPECIES}
    return names.get(taxon, f"taxon {taxon}" if taxon else "an unknown species")
