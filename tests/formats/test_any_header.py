"""Rename a header, add a column or reorder them: a table never reads otherwise in silence."""

import csv
import io
import logging

import pytest
from helpers import write
from hypothesis import given, settings
from hypothesis import strategies as st
from patients import DIGITS, OBESE, ROD, SEIZURE, model_fixture, run_fixture  # noqa: F401

from cmnmf_cli.core.data.arrays import Labels
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.vocabulary import vocabularies_of
from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.hints import NO_HINTS
from cmnmf_cli.formats.profiles.files import read_raw_profiles
from cmnmf_cli.formats.profiles.own_genes import ProfileNames, read_own_genes
from cmnmf_cli.formats.profiles.term_lists import TermReader
from cmnmf_cli.formats.providers.annotation_columns import find_columns
from cmnmf_cli.formats.providers.annotations import read_annotations
from cmnmf_cli.formats.providers.features import read_features
from cmnmf_cli.formats.providers.interactions import Interactions
from cmnmf_cli.formats.providers.references import read_contents
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table

INDEX = GeneIndex(Labels(("582", "583", "585", "6010"), ("BBS1", "BBS2", "BBS4", "RHO")))
TABLES = {
    "patients": [
        f"patient gene terms excluded/P1 BBS2 {ROD};{OBESE} {SEIZURE}/P2 BBS2 {DIGITS} _"
        f"/P3 RHO {ROD} Obesity",
        f"case hpo_id observed/A1 {ROD} yes/A1 {OBESE} no/A2 {ROD} yes/A2 {SEIZURE} yes",
        f"family_id individual_id hpo/F1 proband {ROD},{OBESE}/F2 proband {DIGITS},{ROD}",
        f"hpo_id label qualifier/{ROD} Rod-cone~dystrophy _/{OBESE} Obesity NOT",
    ],
    "among": [
        "sample gene pos/P1 BBS1 582/P2 BBS2 6010/P2 RHO 17",
        "gene_id symbol score/582 BBS1 0.5/583 BBS2 0.25/0 RHO 0.1",
    ],
    "annotations": [
        f"gene_id symbol hpo_id frequency/582 BBS1 {ROD} 1|2/"
        f"582 BBS1 {OBESE} 0|3/583 BBS2 {ROD} 2|2",
        f"gene term negated/BBS1 {ROD} false/BBS1 {OBESE} true/BBS2 {ROD} false",
        f"gene term species disease_id/a {ROD} human OMIM:1/b {ROD} human OMIM:2/c {OBESE} mouse _",
    ],
    "edges": [
        "gene_a gene_b combined_score/BBS1 BBS2 900/BBS1 BBS4 150/BBS2 RHO 800",
        "source target interaction/BBS1 BBS2 1/BBS1 BBS4 0/BBS2 RHO 1",
    ],
    "sets": [
        "pathway pathway_name gene/S1 the~coat BBS1/S1 the~coat BBS2/"
        "S2 the~rod RHO/S2 the~rod BBS4",
        "set gene_id symbol/coat 582 BBS1/coat 583 BBS2/rod 6010 RHO/rod 585 BBS4",
    ],
    "features": [
        "gene start liver testis/BBS1 100 1.5 20.5/BBS2 2000 3.5 1.25/RHO 31 0.5 7.5",
        "gene_id symbol liver/582 BBS1 1.5/583 BBS2 2.5/6010 RHO 0.25",
    ],
}
NONSENSE = st.text("bfjkqvwxzäø", min_size=3, max_size=8)
FILLERS = [
    ["early", "late"],
    ["ja", "nein"],
    ["7", "12", "2", "40"],
    ["0.5", "0.25", "0.125"],
    ["X1", "X2", "X3", "X4"],
    ["the same"],
    ["", "", "seen in March"],
    ["BBS4", "RHO", "BBS1"],
]


def contents(kind, table, model):
    """What a reader makes of the table, in a form that does not depend on its columns' names."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(table)
    source, vocabularies = (
        Source(write("table.tsv", text.getvalue())),
        vocabularies_of(model.annotations),
    )
    if kind == "patients":
        return read_raw_profiles([source], TermReader(vocabularies), INDEX, NO_HINTS)
    if kind == "among":
        owned = read_own_genes(source, ProfileNames(["P1", "P2"]), INDEX, NO_HINTS, None)
        return {profile: INDEX.find(genes).tolist() for profile, genes in owned.items()}
    if kind == "annotations":
        ontology = vocabularies[0].ontology
        reading = find_columns(Table(source, "annotations"), ontology, NO_HINTS)
        read = read_annotations(reading, ontology, NO_HINTS)
        return read.genes, read.gene.tolist(), read.term.tolist(), read.disease_cells
    if kind == "features":
        read = read_features(source, INDEX, NO_HINTS)
        return read.genes.match(INDEX).found.tolist(), sorted(read.values.T.tolist())
    read, _ = read_contents(source, INDEX, NO_HINTS)
    if isinstance(read, Interactions):
        pairs = read.genes.match(INDEX).found[read.ends].tolist()
        return [sorted(pair) for pair in pairs], str(read.scores)
    genes, gene, column = read.memberships()
    return genes.match(INDEX).found[gene].tolist(), column.tolist()


@st.composite
def changed(draw, table):
    """The table with one change, and the header that a warning about it would name."""
    header, *body = table
    change = draw(st.sampled_from(["rename", "add", "reorder"]))
    if change == "reorder":
        order = draw(st.permutations(range(len(header))))
        return [[row[column] for column in order] for row in table], None
    name = draw(NONSENSE)
    if change == "rename":
        column = draw(st.integers(0, len(header) - 1))
        return [[*header[:column], name, *header[column + 1 :]], *body], name
    column, filler = draw(st.integers(0, len(header))), draw(st.sampled_from(FILLERS))
    cells = [name, *(filler[row % len(filler)] for row in range(len(body)))]
    return [
        [*row[:column], cell, *row[column:]] for row, cell in zip(table, cells, strict=True)
    ], name


@pytest.mark.parametrize(
    ("kind", "written"),
    [(kind, written) for kind in TABLES for written in TABLES[kind]],
    ids=lambda value: value.partition("/")[0],
)
@settings(max_examples=150)
@given(data=st.data())
def test_a_change_of_the_columns_is_harmless_or_said(model, caplog, kind, written, data):
    spelling = str.maketrans({"~": " ", "|": "/"})
    table = [
        ["" if cell == "_" else cell.translate(spelling) for cell in line.split()]
        for line in written.split("/")
    ]
    before = contents(kind, table, model)
    other, name = data.draw(changed(table))
    caplog.clear()
    with caplog.at_level(logging.INFO, "cmnmf_cli"):
        try:
            after = contents(kind, other, model)
        except InputError:
            assert name, "the order of the columns must not matter"
            return
    # A new column of numbers is rightly a new feature, which the notice lists.
    is_a_feature = kind == "features" and len(other[0]) > len(table[0])
    least = logging.INFO if is_a_feature else logging.WARNING
    said = [record.getMessage() for record in caplog.records if record.levelno >= least]
    assert after == before or (name and any(name in message for message in said))
