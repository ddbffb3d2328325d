"""The names by which a header says what a column holds, as header keys and best first."""

import re

# The first so many cells of a row tell whether it is a header.
MOST_JUDGED = 60
# The released options that name the column of one role, by the kind of table.
OWN_OPTIONS = {
    ("annotations", "gene"): "--gene-column",
    ("annotations", "term"): "--term-column",
    ("profiles", "profile"): "--gene-column",
    ("profiles", "term"): "--term-column",
}
# Words that the names of columns have and the names of genes have not. V1 is R's name for one.
COLUMN_WORD = re.compile(
    r"gene|protein|symbol|entrez|ensembl|uniprot|hgnc|interactor|partner|node|source|target"
    r"|regulator|ligand|receptor|kinase|substrate|bait|prey|name|member|^(tf|v1|var1|col(umn)?1)$"
)
# Names such as P1 or FAM-07, which have letters and digits and are no sentence.
IDENTIFIER = re.compile(r"(?=.*\d)(?=.*[^\W\d])[\w./-]+")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")


def words_in(name: str) -> list[str]:
    """The words of Tumor_Sample_Barcode or of negatedHpoIds, in lower case."""
    return [word.lower() for word in _WORD.findall(name)]


GENE_IDS = (
    *("ncbigeneid", "entrezgeneid", "geneid", "entrezid", "entrez", "entrezgene", "ncbiid"),
    *("ncbigene", "ncbigeneformerlyentrezgeneid", "humanentrezgene", "mgimarkeraccessionid"),
    *("markeraccessionid", "markerid", "mgiid", "mgiaccessionid", "hgncid", "ensemblgeneid"),
    *("ensemblid", "ensembl", "ensemblgene", "genestableid", "genecurie", "wbgeneid", "dbobjectid"),
)
# Under these headers a bare number is not NCBI's.
_PREFIX_OF_STEM = {
    **dict.fromkeys(("hgncid", "hgnc", "geneidhgnc"), "HGNC:"),
    **dict.fromkeys(("mgiid", "mgi", "mgiaccessionid", "mgimarkeraccessionid"), "MGI:"),
}
ID_PREFIXES = {
    stem + end: prefix for stem, prefix in _PREFIX_OF_STEM.items() for end in ("", *"ab12")
}
SYMBOLS = (
    *("genesymbol", "entrezgenesymbol", "symbol", "markersymbol", "hgncsymbol", "approvedsymbol"),
    *("mgisymbol", "externalgenename", "dbobjectsymbol", "genename", "preferredname"),
)
GENES = (*GENE_IDS, "gene", "genes", *SYMBOLS)
PROFILE_WORDS = (
    *("profile", "case", "patient", "sample", "subject", "individual", "proband", "participant"),
)
PROFILES = tuple(word + end for word in PROFILE_WORDS for end in ("", "id", "name"))
FAMILIES = tuple(word + end for word in ("family", "fam", "pedigree") for end in ("", "id"))
FAMILY_MARK = "/"  # F1/proband and F2/proband are two patients whom their table calls the same
DISEASES = ("diseaseid", "diseaseids", "diseaseidforlink", "diseasecurie")
TERMS = ("termid", "hpoid", "mpid", "mptermid", "goid", "gotermaccession", "term", "terms", "hpo")
TERM_WORD = "hpo?|mp|terms?|phenotypes?|phenotypic|features?|findings?|symptoms?|signs"
ABOUT_TERMS = re.compile(
    rf"(clinical|observed|present)?({TERM_WORD})+(ids?|codes?|list|names?|present|observed)?\d?\d?"
)
DETAILS = re.compile("frequency|onset|modifier|severity")  # of a term, which may be terms too
EVIDENCE = ("evidence", "evidencecode", "gotermevidencecode")
NEGATIONS = ("qualifier", "negation", "negated", "isnegated", "not")
TAXA = ("taxon", "taxid", "taxonid", "species", "organism")
MODULES = ("module", "moduleid", "cluster", "clusterid", "modulename", "community")
SETS = (
    *("module", "setid", "set", "geneset", "pathwayid", "pathway", "termid", "goid", "term"),
    *("hpoid", "complexid", "complex", "cluster", "group", "gsname", "setname", "pathwayname"),
    *("moduleid", "panelid", "panel", "panelname", "diseaseid", "disease", "complexname"),
    *("interpro", "interproid", "pfam", "pfamid"),
)
SET_NAMES = (
    *("setname", "pathwayname", "termname", "goterm", "hponame", "complexname", "panelname"),
    *("diseasename", "interprodescription", "interproname", "entryname", "pfamname"),
)
SYNONYMS = ("genesynonym", "synonyms", "synonym", "alias", "aliases", "externalsynonym")
# Other ids that belong to one gene, for a table that maps between kinds of id.
PRODUCT_IDS = (
    *("uniprot", "uniprotid", "uniprotkbswissprotid", "uniprotswissprot", "proteinstableid"),
    *("transcriptstableid", "ensemblpeptideid", "ensembltranscriptid", "ensemblprot", "refseq"),
    *("genestableidversion", "refseqmrnaid"),
)

# Parts of the names of columns of numbers: where more is better, where less is, and where neither.
SCORE = re.compile(
    r"score|weight|confidence|prob(ab|$)|strength|similarity|^cor(r|$)|correlation|likelihood"
    r"|^(r|rho|pcc|lls|w|conf)$"
)
LOW_IS_GOOD = re.compile(r"^(adj)?[pqe]val|[pq]val(ue)?$|^[pq]$|padj|fdr|^dist|distance|^rank$")
NO_SCORE = re.compile(r"id[ab12]?$|entrez|tax|pubmed|year|^is|direct|sign$|type")

_ID_STEMS = (
    *("entrez", "entrezid", "geneid", "id", "ensembl", "gene", "protein", "node"),
    *("interactor", "partner", "participant"),
)
_SYMBOL_STEMS = ("symbol", "genesymbol", "genename", "name")


def ends(stems: tuple[str, ...], marks: str) -> tuple[str, ...]:
    """gene_a and gene1, for the marks a and 1."""
    return tuple(stem + mark for stem in stems for mark in marks)


FIRST_SYMBOL = (*ends(_SYMBOL_STEMS, "a1"), "sourcegenesymbol")
SECOND_SYMBOL = (*ends(_SYMBOL_STEMS, "b2"), "targetgenesymbol")
FIRST = (*ends(_ID_STEMS, "a1"), "source", "from", "bait", *FIRST_SYMBOL)
SECOND = (*ends(_ID_STEMS, "b2"), "target", "to", "prey", *SECOND_SYMBOL)
THIRD = ends((*_ID_STEMS, *_SYMBOL_STEMS), "c3")

# Ids whose form says that they are a gene's.
GENE_ID = re.compile(
    r"(MGI|HGNC|NCBIGene|RGD):\d+([,|].*)?|ENS[A-Z]*G\d+(\.\d+)?|(WB:)?WBGene\d+|(FB:)?FBgn\d+"
    r"|(ZFIN:)?ZDB-GENE\S+",
    re.IGNORECASE,
)
