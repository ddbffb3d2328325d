"""The three small sources, with diseases and bands for some of the planted groups.

| group | its genes |
| 0 | eight have Alpha syndrome, and one a numbered form of it |
| 1 | all have Beta deletion, lie at 7q11, and have neither mouse phenotypes nor partners |
| 2 | each has its own numbered form of Gamma dystrophy |
| 3 | all have a disease whose name is markup |
"""

from pathlib import Path

from helpers import write
from sources import GROUPS, PIPELINE, members, novel, write_sources

MARKUP = "<img src=x onerror=document.title='run'> disease"
NAMES = {"ORPHA:1": "Alpha syndrome", "ORPHA:2": "Beta deletion", "ORPHA:4": MARKUP}
NAMES |= {"OMIM:100009": "Alpha syndrome 9", "OMIM:100010": "Lone condition"}
NAMES |= {f"OMIM:20000{form}": f"Gamma dystrophy {form + 1}, recessive" for form in range(10)}
DISEASE_OF = dict.fromkeys(members(0), "ORPHA:1") | dict.fromkeys(members(1), "ORPHA:2")
DISEASE_OF |= {"1008": "OMIM:100009", "1009": "OMIM:100010"} | dict.fromkeys(members(3), "ORPHA:4")
DISEASE_OF |= {gene: f"OMIM:20000{form}" for form, gene in enumerate(members(2))}


def write_diseased_pipeline():
    write_sources()
    header, *lines = Path("human.tsv").read_text().splitlines()
    with_diseases = [f"{line}\t{DISEASE_OF.get(line[:4], '-')}\n" for line in lines]
    write("human.tsv", f"{header}\tdisease_id\n" + "".join(with_diseases))
    for file in "mouse.tsv", "net.tsv":
        lines = Path(file).read_text().splitlines(keepends=True)
        write(file, "".join(line for line in lines if not any(g in line for g in members(1))))
    synonym = 'name: term 12\nsynonym: "Wobbly gait" EXACT []\n'
    write("xp.obo", Path("xp.obo").read_text().replace("name: term 12\n", synonym))

    named = "".join(f"{disease}\t{name}\t\tXP:0000100\tPMID:1\n" for disease, name in NAMES.items())
    write("names.hpoa", "database_id\tdisease_name\tqualifier\thpo_id\treference\n" + named)
    columns = "#tax_id GeneID Symbol LocusTag Synonyms dbXrefs chromosome map_location description"
    columns += " type_of_gene Symbol_from_nomenclature_authority"
    table = ["\t".join(columns.split()) + "\n"]
    for gene in (gene for group in range(GROUPS) for gene in members(group) + novel(group)):
        band = f"7q11.2{int(gene) % 3}" if gene in members(1) else f"{int(gene) % 22 + 1}p13"
        table.append(f"9606\t{gene}\tGENE{gene}\t-\t-\t-\t-\t{band}\t-\tprotein-coding\t-\n")
    write("genes.gene_info", "".join(table))

    pipeline = PIPELINE.replace("ontology: xp.obo", "ontology: xp.obo, diseases: names.hpoa")
    pipeline = pipeline.replace("factorize: {", "factorize: {functions: far.gmt, ")
    write("far.gmt", f"FAR\tna\t{members(0)[0]}\t{members(5)[0]}\n")  # which names no module
    return write(
        "pipeline.yaml", pipeline.replace("net.tsv}", "net.tsv, gene-info: genes.gene_info}")
    )
