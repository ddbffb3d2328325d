"""Make the stored results of a release: python tests/released/make.py PATH_TO_ITS_CMNMF VERSION

The inputs are made up: four groups of twelve genes, each with six terms of its own. Every group
also has six mouse terms, interactions among its genes, and two genes with no human term.
"""

import itertools
import random
import re
import subprocess
import sys
from pathlib import Path

GROUPS, GENES, NOVEL_GENES, TERMS = 4, 12, 2, 6
PIPELINE = """\
build-matrices: {annotations: genes.tsv, ontology: terms.obo}
tune: {validation: truth.gmt, k: 4, alpha: [1, 3], beta: 10, z: 1, repeats: 2, jobs: 1}
evaluate: {reference: truth.gmt}
enrich-export: {gene-sets: truth.gmt}
candidates: {reference: truth.gmt, top: 2}
"""
COMBINED_PIPELINE = """\
sources:
  human: {annotations: genes.tsv, ontology: terms.obo}
  mouse: {annotations: mouse.tsv, ontology: mouse.obo}
combine: {orthologs: orthologs.rpt, network: net.tsv}
factorize: {k: 4, z: 1}
evaluate: {reference: truth.gmt}
enrich-export: {gene-sets: truth.gmt}
novel: {top: 2}
"""
ALL_KINDS_PIPELINE = """\
sources:
  human: {annotations: diseased.tsv, ontology: terms.obo, diseases: diseases.tsv}
  mouse: {annotations: mouse.tsv, ontology: mouse.obo}
combine: {orthologs: orthologs.rpt, network: net.tsv, sets: truth.gmt, features: tissues.tsv}
factorize: {k: 4, z: 1}
"""
MATRICES = "matrices/A1.npz matrices/A2.npz matrices/M.npz"
COMMANDS = (
    "build-matrices genes.tsv terms.obo --out matrices",
    f"factorize {MATRICES} -k 4 --z 1 --restarts 2 --out fit",
    f"tune {MATRICES} --validation truth.gmt -k 4 --alpha 1 --beta 1,10 --z 1 --out tuned",
    "run pipeline.yaml --out store",
    "run combined.yaml --out combined",
    "run kinds.yaml --out kinds",
)
PRINTED = {
    "scores.tsv": "evaluate fit --reference truth.gmt",
    "ranked.tsv": "candidates combined/001 --genes SYM0,SYM1,SYM2 --top 11",
    "placed.tsv": "place combined/001 genes.tsv terms.obo --top 1",
    "prioritized.tsv": "prioritize kinds/001 patients.tsv --among among.tsv",
}


def terms_of(group):
    return [100 + TERMS * group + i for i in range(TERMS)]


def ontology(prefix):
    stanzas = [f"id: {prefix}:1\nname: any"]
    for group in range(GROUPS):
        organ = f"{prefix}:{10 + group}"
        stanzas.append(f"id: {organ}\nname: organ {group}\nis_a: {prefix}:1")
        stanzas += [f"id: {prefix}:{t}\nname: sign {t}\nis_a: {organ}" for t in terms_of(group)]
    return "format-version: 1.2\n" + "".join(f"\n[Term]\n{stanza}\n" for stanza in stanzas)


def write_primary(folder):
    rng, rows, sets = random.Random(0), [], []
    for group in range(GROUPS):
        genes = range(GENES * group, GENES * (group + 1))
        for gene in genes:
            terms = [*rng.sample(terms_of(group), 4), 100 + rng.randrange(GROUPS * TERMS)]
            rows += [f"{1000 + gene}\tSYM{gene}\tXP:{term}\n" for term in terms]
        sets.append("\t".join([f"S{group}", "na", *(f"SYM{gene}" for gene in genes)]) + "\n")
    (folder / "terms.obo").write_text(ontology("XP"))
    (folder / "genes.tsv").write_text("gene_id\tgene_symbol\tterm\n" + "".join(rows))
    (folder / "truth.gmt").write_text("".join(sets))
    (folder / "pipeline.yaml").write_text(PIPELINE)


def write_other_sources(folder):
    rng, rows, orthologs, edges = random.Random(1), [], [], []
    for group in range(GROUPS):
        novel = range(100 + NOVEL_GENES * group, 100 + NOVEL_GENES * (group + 1))
        genes = [*range(GENES * group, GENES * (group + 1)), *novel]
        for gene in genes:
            rows += [f"MGI:{gene}\tSym{gene}\tYP:{t}\n" for t in rng.sample(terms_of(group), 4)]
            orthologs.append(f"SYM{gene}\t{1000 + gene}\tSym{gene}\tMGI:{gene}\t\n")
        pairs = [pair for pair in itertools.combinations(genes, 2) if rng.random() < 0.4]
        edges += [f"{1000 + first}\t{1000 + second}\n" for first, second in pairs]
    (folder / "mouse.obo").write_text(ontology("YP"))
    (folder / "mouse.tsv").write_text("gene_id\tgene_symbol\tterm\n" + "".join(rows))
    (folder / "orthologs.rpt").write_text("".join(orthologs))
    (folder / "net.tsv").write_text("gene_a\tgene_b\n" + "".join(edges))
    (folder / "combined.yaml").write_text(COMBINED_PIPELINE)


def write_diseases_and_features(folder):
    rng = random.Random(2)
    _, *rows = map(str.split, (folder / "genes.tsv").read_text().splitlines())
    group_of = {gene: (int(gene) - 1000) // GENES for gene, _, _ in rows}
    diseased = ["\t".join([*row, f"ORPHA:{group_of[row[0]]}"]) + "\n" for row in rows]
    (folder / "diseased.tsv").write_text("gene_id\tsymbol\tterm\tdisease_id\n" + "".join(diseased))
    names = [f"ORPHA:{group}\tSyndrome of organ {group}\n" for group in range(GROUPS)]
    (folder / "diseases.tsv").write_text("disease_id\tdisease_name\n" + "".join(names))
    levels = ["gene_id" + "".join(f"\ttissue{tissue}" for tissue in range(GROUPS)) + "\n"]
    for gene, group in group_of.items():
        means = [9 if tissue == group else 1 for tissue in range(GROUPS)]
        levels.append(gene + "".join(f"\t{mean + rng.random():.2f}" for mean in means) + "\n")
    (folder / "tissues.tsv").write_text("".join(levels))
    (folder / "patients.tsv").write_text("patient\tterms\nP1\tXP:100,XP:101\nP2\tXP:107,XP:108\n")
    (folder / "among.tsv").write_text("patient\tgene\nP1\tSYM1\nP1\tSYM30\nP2\tSYM13\nP2\tSYM40\n")
    (folder / "kinds.yaml").write_text(ALL_KINDS_PIPELINE)


def write_flags(folder, program):
    """A line for each command: its name, its arguments and its flags, as --help gives them."""
    listing = subprocess.check_output([program, "--help"], text=True).partition("Commands:")[2]
    lines = []
    for command in re.findall(r"(?m)^  (\S+)", listing):
        shown = subprocess.check_output([program, command, "--help"], text=True)
        usage = shown.partition("\n")[0].partition(command)[2].split()[:-1]
        arguments = [re.search(r"\w+", word)[0] for word in usage]
        flags = re.findall(r"(?m)^  (-[\w/-]+(?:, -[\w-]+)?)", shown)
        lines.append(" ".join([command, *arguments, *flags]).replace(", ", "/") + "\n")
    (folder / "flags.txt").write_text("".join(lines))


if __name__ == "__main__":
    program, version = sys.argv[1:]
    folder = Path(__file__).parent / version
    folder.mkdir()
    write_primary(folder)
    write_other_sources(folder)
    write_diseases_and_features(folder)
    write_flags(folder, program)
    for command in COMMANDS:
        subprocess.run([program, *command.split()], cwd=folder, check=True)
    for name, command in PRINTED.items():
        with (folder / name).open("w") as file:
            subprocess.run([program, *command.split()], cwd=folder, check=True, stdout=file)
