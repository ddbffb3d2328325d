"""Cut sample_data from the providers' files: python sample_data/cut.py DATA_FOLDER

The genes are those of a few GO terms with well-known diseases, and a seeded draw of others. The
novel genes have no human phenotype: some are of those GO terms, and the rest are drawn.
"""

import gzip
import random
import sys
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from cmnmf_cli.core.data.arrays import row_indices
from cmnmf_cli.core.data.ontology import Ontology
from cmnmf_cli.formats.providers.diseases import read_diseases
from cmnmf_cli.formats.providers.obo import read_ontology
from cmnmf_cli.formats.tables.row_rules import is_zero_frequency
from cmnmf_cli.formats.text.source import Source

HERE = Path(__file__).parent
THEMES = (
    "GO:0005747",  # mitochondrial respiratory chain complex I
    "GO:0007031",  # peroxisome organization
    "GO:0036297",  # interstrand cross-link repair
    "GO:0036038",  # MKS complex
    "GO:0034464",  # BBSome
    "GO:0006956",  # complement activation
    "GO:0006506",  # GPI anchor biosynthetic process
    "GO:0005858",  # axonemal dynein complex
    "GO:0030199",  # collagen fibril organization
    "GO:0022625",  # cytosolic large ribosomal subunit
    "GO:0007602",  # phototransduction
    "GO:0086001",  # cardiac muscle cell action potential
    "GO:0006783",  # heme biosynthetic process
)
GENES, NOVEL_GENES = 400, 250


def rows_of(path: Path) -> list[list[str]]:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        return [line.rstrip("\n").split("\t") for line in file]


def write(name: str, lines: Iterable[str]) -> None:
    data = "".join(line + "\n" for line in lines).encode()
    (HERE / name).write_bytes(gzip.compress(data, mtime=0) if name.endswith(".gz") else data)


def lineage(ontology: Ontology, terms: Iterable[str]) -> set[str]:
    found = (i for i in map(ontology.find, set(terms)) if i >= 0)
    return {ontology.terms.ids[j] for i in found for j in row_indices(ontology.lineage, i)}


def cut_obo(path: Path, terms: set[str]) -> list[str]:
    """Ids, names and is_a edges of the terms, line for line."""
    header, *stanzas = gzip.decompress(path.read_bytes()).decode().split("\n\n")
    lines = [s for s in header.split("\n") if s.startswith(("format-version", "data-version"))]
    for stanza in map(str.splitlines, stanzas):
        if stanza[:1] == ["[Term]"] and stanza[1].removeprefix("id: ") in terms:
            kept = (s for s in stanza if s.startswith(("id:", "name:", "namespace:", "is_a:")))
            lines += ["", "[Term]", *(line.partition(" ! ")[0] for line in kept)]
    return lines


def cut_other_sources(data: Path, genes: set[str], diseased: set[str], themed: set[str]) -> None:
    """Mouse phenotypes, orthologs and interactions of the genes, and of some novel ones."""
    header, *classes = rows_of(data / "orthologs/HOM_MouseHumanSequence_2024.rpt.gz")
    human = {row[0]: row[4] for row in classes if row[2] == "9606"}
    novel = (themed - diseased) & set(human.values())
    drawn = sorted(set(human.values()) - diseased - novel)
    genes = genes | novel | set(random.Random(0).sample(drawn, NOVEL_GENES - len(novel)))
    keys = {row[0] for row in classes if row[2] == "9606" and row[4] in genes}
    classes = [row for row in classes if row[0] in keys and (row[2] != "9606" or row[4] in genes)]
    write("orthologs.rpt.gz", ("\t".join(row[:6]) for row in [header, *classes]))

    mp_path, markers = data / "mouse/mp.obo.gz", {row[5]: row[3] for row in classes if row[5]}
    rows = rows_of(data / "mouse/MGI_PhenoGenoMP_2017.rpt.gz")
    mp, pairs = read_ontology(Source(mp_path)), {(r[5], r[3]) for r in rows if r[5] in markers}
    pairs = sorted(pair for pair in pairs if pair[1] in mp.terms.ids)
    lines = (f"{marker}\t{markers[marker]}\t{term}" for marker, term in pairs)
    write("mouse_phenotypes.tsv.gz", ["marker_id\tmarker_symbol\tmp_id", *lines])
    write("mp.obo.gz", cut_obo(mp_path, lineage(mp, (term for _, term in pairs))))
    header, *edges = rows_of(data / "paper-2016/human/biogrid-2016-02.tsv.gz")
    write("biogrid.tsv.gz", map("\t".join, [header, *(e for e in edges if genes.issuperset(e))]))


def cut_disease_names(data: Path, diseases: set[str]) -> None:
    """Orphanet's alone, as OMIM's may not be passed on."""
    rows = rows_of(data / "hpo/2026-06_phenotype.hpoa.gz")
    named = {row[0]: row[1] for row in rows if row[0] in diseases and row[0].startswith("ORPHA:")}
    write("diseases.tsv.gz", map("\t".join, [("disease_id", "disease_name"), *named.items()]))


def present_rows(data: Path, rows: list[list[str]]) -> list[list[str]]:
    """Without the terms that a disease lacks or rules out, by its lines in phenotype.hpoa."""
    denied = read_diseases(Source(data / "hpo/2025-01_phenotype.hpoa.gz")).denied
    present = []
    for *names, frequency, disease in rows:
        reports = denied.get((disease, names[2]))
        if reports is None:
            present.append([*names, frequency, disease])
        elif reports:
            reported = (reports[0] or "-") if is_zero_frequency(frequency) else frequency
            present.append([*names, reported, disease])
    return present


def main(data: Path) -> None:
    hp_path, go_path = data / "hpo/2025-01_hp.obo.gz", data / "go/go-basic.obo.gz"
    hp, go = read_ontology(Source(hp_path)), read_ontology(Source(go_path))
    header, *rows = rows_of(data / "hpo/2025-01_genes_to_phenotype.txt.gz")
    rows = present_rows(data, rows)
    symbols = {row[0]: row[1] for row in rows if row[1] != "-"}
    go_terms, themed = defaultdict(set), set()
    current = set(go.terms.ids)
    below = {go.terms.ids[i] for theme in THEMES for i in go.below(go.find(theme)).nonzero()[0]}
    for gene, term, *_ in rows_of(data / "go/entrez_to_go_human_2022.tsv.gz"):
        themed |= {gene} if term in below else set()
        if gene in symbols and term in current:
            go_terms[gene].add(term)
    ancestors = {gene: lineage(go, terms) for gene, terms in go_terms.items()}
    genes = {gene for gene in go_terms if ancestors[gene].intersection(THEMES)}
    genes |= set(random.Random(0).sample(sorted(set(go_terms) - genes), GENES - len(genes)))
    order = sorted(genes, key=int)
    cut_other_sources(data, genes, {row[0] for row in rows}, themed)

    rows = [row for row in rows if row[0] in genes]
    write("genes_to_phenotype.txt.gz", dict.fromkeys(map("\t".join, [header, *rows])))
    cut_disease_names(data, {row[5] for row in rows})
    write("hp.obo.gz", cut_obo(hp_path, lineage(hp, (row[2] for row in rows))))
    pairs = (f"{gene}\t{term}" for gene in order for term in sorted(go_terms[gene]))
    write("gene_to_go.tsv.gz", ["GeneID\tGO_ID", *pairs])
    write("go.obo.gz", cut_obo(go_path, set().union(*(ancestors[gene] for gene in genes))))
    sets = defaultdict(list)
    for gene in order:
        for term in go_terms[gene]:
            if go.namespaces[go.find(term)] == "biological_process":
                sets[term].append(symbols[gene])
    named = ([term, go.terms.names[go.find(term)], *sets[term]] for term in sorted(sets))
    write("go_processes.gmt", ("\t".join(row) for row in named if 5 <= len(row) - 2 <= 40))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
