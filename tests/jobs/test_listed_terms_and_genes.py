"""The terms and genes that a user lists."""

import re

import pandas as pd
import pytest
from helpers import DATA, cmnmf, needs_data, obo, refused, write
from patients import (
    DIGITS,
    KARYOTYPE,
    LONG_NAME,
    OBESE,
    ROD,
    SEIZURE,
    genes_of,
    model_fixture,  # noqa: F401
    run_fixture,  # noqa: F401
)

from cmnmf_cli.core.data.arrays import Labels
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.vocabulary import Vocabulary
from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.providers.gene_lists import read_gene_list
from cmnmf_cli.formats.providers.obo import read_ontology
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs import queries
from cmnmf_cli.inputs.terms import resolve_terms

AWKWARD = re.compile(r"[,;:('?]|^No|^Absent")


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("Seizures", [SEIZURE]),
        ("mouse: Seizures", ["MP:0002064"]),
        ("kinked tail", ["MP:0000585"]),  # HPO has the name too, but no gene has that term
        ("Obesity", [OBESE]),  # a name beats a synonym
        ("heavy", [OBESE]),  # an exact synonym beats a broad one
        ("HP:0000547,HP:0001127,Retinitis pigmentosa,Tapetoretinal degeneration", [ROD]),
        (f"Obesity,{LONG_NAME},rod\u2013cone  dystrophy", [OBESE, KARYOTYPE, ROD]),
        (f"{ROD} {DIGITS}; Obesity ({OBESE})", [ROD, DIGITS, OBESE]),
    ],
)
def test_the_terms_of_a_query(model, text, terms):
    members = model.all_genes.take(queries.of_terms(text, model).sets.indices)
    assert set(members.ids) == {gene for term in terms for gene in genes_of(term)}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Seizures", f"taken as Seizure ({SEIZURE}) of hpo, by its synonym"),
        ("Seizures", "write 'mouse: Seizures'"),
        ("Epilepsy", "warning: --terms: 'Epilepsy' is taken as Seizure"),
        ("small body", "no gene of hpo has a term of that name"),
    ],
)
def test_the_log_says_which_term_was_taken(run, text, said):
    assert said in cmnmf("candidates", run, "--terms", text).stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ASD", r"may mean Atrial septal defect \(HP:0001631\) or Autistic"),
        ("Obesity,Retinitis pigmentoza", "did you mean Rod-cone dystrophy"),
        ("HP:0000003", "is obsolete, and has no successor"),
        ("Infantile obesity", "no gene of the run has"),
        (f"NOT {ROD}", "is given as absent"),
    ],
)
def test_a_query_is_refused_by_its_cause(model, text, cause):
    with pytest.raises(InputError, match=cause):
        queries.of_terms(text, model)


@needs_data
def test_terms_of_the_real_ontologies():
    files = DATA / "hpo/2025-01_hp.obo.gz", DATA / "mouse/mp.obo.gz"
    both = [Vocabulary(i, str(i), read_ontology(Source(file))) for i, file in enumerate(files)]

    def ids(text):
        typed = resolve_terms(text, both)
        return [t.vocabulary.ontology.terms.take(t.meaning.terms).ids[0] for t in typed]

    assert ids("Seizures,deafness,clubfoot") == [SEIZURE, "HP:0000365", "HP:0001762"]
    assert ids("HP:0000547,HP:0001127,Retinitis pigmentosa") == [ROD] * 3
    terms = both[0].ontology.terms
    assert LONG_NAME in terms.names
    rows_of_phenotypes = both[0].ontology.below(terms.ids.index("HP:0000118")).nonzero()[0]
    phenotypes = terms.take(row for row in rows_of_phenotypes if AWKWARD.search(terms.names[row]))
    assert ids(",".join(phenotypes.names)) == list(phenotypes.ids)
    labelled = map("{} ({})".format, phenotypes.names, phenotypes.ids)
    assert ids(", ".join(labelled)) == list(phenotypes.ids)


@pytest.mark.parametrize(
    "text",
    [
        "G0\nG1\nG2\n",
        "G0, G1, G2",
        "#GENE_SYMBOL\tENTREZ_GENE_ID\tSCORE\nG0\t582\t0.9\nG1\t583\t0.8\nG2\t585\t0.7\n",
        "Chr\tStart\tGene.refGene\n1\t5\tG0;G1\n1\t6\t.\n2\t9\tG2\n2\t10\tG2\n",
        "gene_id,symbol\nG0,a\nG1,b\nNA,G2\n",
    ],
)
def test_genes_may_come_in_a_file(run, text):
    file = write("my genes.txt", text)
    by_name = cmnmf("candidates", run, "--genes", "G0,G1,G2").stdout
    assert cmnmf("candidates", run, "--genes", file).stdout == by_name


def test_files_and_names_add_up_and_a_gene_beats_a_file(run):
    write("a.txt", "G0\n"), write("G2", "G9\n")
    mixed = cmnmf("candidates", run, "--genes", "a.txt,G1,-,G2", stdin="G3\n")
    assert mixed.stdout == cmnmf("candidates", run, "--genes", "G0,G1,G3,G2").stdout
    assert "for the file, write ./G2" in mixed.stderr
    assert "b.txt: no such file" in refused("candidates", run, "--genes", "G0,b.txt")


@needs_data
def test_exomisers_table_by_ids_or_by_symbols():
    file = DATA / "patients/exomiser_example.genes.tsv.gz"
    table = pd.read_csv(file, sep="\t", dtype=str, index_col=False)
    symbols = table["#GENE_SYMBOL"]
    ids = table.ENTREZ_GENE_ID.mask(table.ENTREZ_GENE_ID == "-1", symbols)
    for gene, column in ("2263", ids), ("FGFR2", symbols):
        genes = read_gene_list(Source(file), GeneIndex(Labels.unnamed([gene])))
        assert genes == column.unique().tolist()


def test_two_genes_of_one_protein_are_both_annotated(run):
    ontology = write("go.obo", obo({1: [], 2: [1]}, prefix="GO"))
    row = "UniProtKB\t{}\t{}\tinvolved_in\tGO:0000002\tPMID:1\tIDA\t\tP\tx\t\tprotein\ttaxon:9606\n"
    proteins = {"G0": "P00001", "G1": "P00001", "G2": "P00002", "G3": "P00003"}
    gaf = write("two.gaf", "".join(row.format(protein, gene) for gene, protein in proteins.items()))
    result = cmnmf("enrich-export", run, "--gene-sets", gaf, "--ontology", ontology, "--out", "e")
    assert "matched 4 of our" in result.stderr
    assert "P00001 have several symbols" in cmnmf("build-matrices", gaf, ontology).stderr
