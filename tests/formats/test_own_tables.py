"""Users' own tables in the shapes that other tools write, each with its right answer."""

import json

import pytest
from helpers import CASES, SAMPLE, cmnmf, refused, rows, write

from cmnmf_cli.core.data.arrays import row_indices
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.vocabulary import vocabularies_of
from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.features import read_features
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.inputs.profiles import read_profiles
from cmnmf_cli.jobs import place

TABLES = CASES / "tables"
COHORT = TABLES / "among-sample-column/cohort.tsv"
OWN_GENES = {"P1": {"FANCA"}, "P2": {"NDUFS4", "BBS2"}}
ROD, DIGITS, OBESE, SEIZURE = "HP:0000510", "HP:0010442", "HP:0001513", "HP:0001250"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    out = tmp_path_factory.mktemp("run")
    files = SAMPLE / "genes_to_phenotype.txt.gz", SAMPLE / "hp.obo.gz"
    cmnmf("build-matrices", *files, "--out", out)
    cmnmf("factorize", out, "-k", 8, "--out", out)
    return out


@pytest.fixture(scope="module")
def model(run):
    return Run.load(run).fit


def file_of(given):
    """One of the cases, or a table with spaces for tabs."""
    return write("own.tsv", given.replace(" ", "\t")) if "\n" in given else TABLES / given


def counts(model, given, **options):
    """Each profile's numbers of present and of excluded terms."""
    inputs, vocabularies = Inputs(place.Options(**options)), vocabularies_of(model.annotations)
    read = read_profiles([file_of(given)], vocabularies, model.all_genes, inputs)
    return {
        name: (len(row_indices(read.present, row)), len(row_indices(read.excluded, row)))
        for row, name in enumerate(read.names)
    }


PATIENTS = {
    "gene-beats-individual/patients.tsv": dict.fromkeys(["P1", "P2", "P3"], (2, 0)),
    "gene-beats-individual/unsolved.csv": dict.fromkeys(["P1", "P2", "P3"], (1, 0)),
    "same-id-two-families/pedigree.tsv": {"F1/proband": (3, 0), "F2/proband": (2, 0)},
    "numbers-as-names/patients.csv": dict.fromkeys(["12.0", "12", "12.1", "12.10"], (1, 0)),
    "affected-column/pedigree.tsv": {"P1": (4, 0), "M1": (0, 0)},
    "ruled-out/column.csv": {"P1": (2, 1)},
    "ruled-out/heading.txt": {"heading": (2, 1)},
    "ruled-out/notation.csv": {"P1": (2, 0)},
    "terms-as-columns/matrix.csv": {"P1": (2, 0), "P2": (1, 0)},
    "other-documents/exomiser.yml": {"P1": (2, 0)},
    "other-documents/lirical.yml": {"P1": (2, 1)},
    "other-documents/lirical.txt": {"P1": (2, 1)},
    "other-documents/matchmaker.json": {"P1": (1, 1)},
    "other-documents/phenotips.json": {"P1": (1, 1)},
    "spreadsheet/names-on-lines.csv": {"A": (2, 0), "B": (2, 0)},
    "spreadsheet/tab-in-comment.csv": {"P1": (2, 1), "P2": (2, 0), "P3": (1, 1)},
    f"Gen Person Merkmal\nBBS2 Anna {ROD}\nBBS2 Bert {OBESE}\n": {"Anna": (1, 0), "Bert": (1, 0)},
    f"Familie case HPO\nA1 k {ROD}\nA1 k {OBESE}\nA2 k {ROD}\n": {"A1/k": (2, 0), "A2/k": (1, 0)},
    f"Sippe case HPO\n1 k {ROD},{OBESE}\n2 k {ROD},{DIGITS}\n": {"1/k": (2, 0), "2/k": (2, 0)},
    f"ID Gen HPO\n1 BBS1 {ROD}\n2 BBS1 {OBESE}\n3 FANCA {ROD}\n": dict.fromkeys("123", (1, 0)),
    f"family case hpo\n1 k {ROD}\n2 k {OBESE}\n3 k {ROD}\n": {f"{n}/k": (1, 0) for n in "123"},
    f"id proband hpo\nS1 Y {ROD}\nS2 Y {OBESE}\nS3 N {ROD}\n": {f"S{n}": (1, 0) for n in "123"},
    # A column with x in every row is as likely a tick as a name, and tells no one apart.
    f"Familie case HPO\nA1 x {ROD}\nA1 x {OBESE}\nA2 x {ROD}\n": {"A1": (2, 0), "A2": (1, 0)},
    f"Sippe case HPO\n1 x {ROD},{OBESE}\n2 x {ROD},{DIGITS}\n": dict.fromkeys("12", (2, 0)),
    f"family case hpo\n1 x {ROD}\n2 x {OBESE}\n3 x {ROD}\n": dict.fromkeys("123", (1, 0)),
    f"patient hpo\nX {ROD}\nX {OBESE}\nY {ROD}\n": {"X": (2, 0), "Y": (1, 0)},
    f"Fall hpo\nX {ROD}\nX {OBESE}\nY {ROD}\n": {"X": (2, 0), "Y": (1, 0)},
    f"patient hpo\nN {ROD}\nN {OBESE}\nT {ROD}\n": {"N": (2, 0), "T": (1, 0)},
    f"patient hpo city\nN {ROD} Rome\nT {OBESE} Rome\nY {ROD} Oslo\n": dict.fromkeys("NTY", (1, 0)),
    f"patient visit hpo\nP1 V1 {ROD}\nP1 V1 {DIGITS}\nP1 V2 {OBESE}\n": {"P1": (3, 0)},
    f"patient organ hpo\nP1 Eye {ROD};{DIGITS}\nP1 Brain {OBESE};{SEIZURE}\n": {"P1": (4, 0)},
    f"patient hpo Sippe\nII-1 {ROD};{DIGITS} A\nII-1 {OBESE};{SEIZURE} B\n": dict.fromkeys(
        ("A/II-1", "B/II-1"), (2, 0)
    ),
    f"family hpo\n1 {ROD}\n2 {OBESE}\n3 {ROD}\n": dict.fromkeys("123", (1, 0)),
    f"family proband hpo\n1 Y {ROD}\n2 Y {OBESE}\n3 N {ROD}\n": dict.fromkeys("123", (1, 0)),
    f"case gene variant hpo\nP1 BBS1 v1 {ROD};{OBESE}\nP1 BBS2 v2 {ROD};{OBESE}\n": {"P1": (2, 0)},
    f"case hpo detected\nA {ROD};{OBESE} yes\nB {ROD};{DIGITS} no\n": dict.fromkeys("AB", (2, 0)),
    f"{ROD} {OBESE} case sex\n1 1 101 M\n0 1 102 F\n": {"101": (2, 0), "102": (1, 0)},
    f"term P1 P2\n{ROD} 1 0\n{OBESE} 1 1\n": {"P1": (2, 0), "P2": (1, 0)},
    "id Obesity Seizure\nA yes no\nB ? yes\nC 0 0\n": {"A": (1, 1), "B": (1, 0), "C": (0, 0)},
    f'case terms\nA "{ROD}\nObesity"\nB {ROD}\n': {"A": (2, 0), "B": (1, 0)},
    "case terms excluded\n" + f"A {ROD} \n" * 400 + f"A {ROD} Seizure\n": {"A": (1, 1)},
}


@pytest.mark.parametrize("given", PATIENTS, ids=lambda given: given[:40])
def test_patients(model, given):
    assert counts(model, given) == PATIENTS[given]


def test_the_advice_on_mentions_in_a_text_leads_to_one_patient(model):
    with pytest.raises(InputError, match="for a single profile, pass --columns profile=none"):
        counts(model, "neg-marker/mentions.txt")
    assert counts(model, "neg-marker/mentions.txt", columns="profile=none") == {"mentions": (2, 2)}


def test_a_column_in_another_language_is_named_and_its_advice_excludes(run, model):
    table = f"Fall Merkmal gesehen\nP1 {ROD} ja\nP1 {OBESE} ja\nP1 {SEIZURE} nein\n"
    assert "--columns profile=COLUMN" in refused("place", run, file_of(table))
    told = cmnmf("place", run, file_of(table), "--columns", "profile=Fall").stderr
    assert "warning: own.tsv: column 3 (gesehen) differs" in told
    assert "--not-column 3=VALUE" in told
    assert counts(model, table, columns="profile=1,not=3=nein") == {"P1": (2, 1)}


def test_rows_that_were_kept_apart_can_be_pooled(model):
    pooled = counts(model, "same-id-two-families/pedigree.tsv", columns="family=none")
    assert pooled == {"proband": (5, 0)}


def test_a_member_with_no_features_costs_a_cohort_nothing(run):
    members = [{"id": "a", "phenotypicFeatures": [{"type": {"id": ROD}}]}, {"id": "b", "files": []}]
    placed = rows(cmnmf("place", run, write("c.json", json.dumps({"members": members}))))
    assert {row["profile"] for row in placed} == {"a", "b"}


def test_a_binary_phenopacket_is_refused_by_name(run):
    packet = b"\n\x02P1\x1a\x22\x12\x20\n\nHP:0000510\x12\x12Rod-cone dystrophy"
    assert "a binary phenopacket" in refused("prioritize", run, write("p.pb", packet))


def genes_by_profile(*arguments):
    genes = {}
    for row in rows(cmnmf("prioritize", *arguments)):
        genes.setdefault(row["profile"], []).append(row["gene_symbol"])
    assert all(len(listed) == len(set(listed)) for listed in genes.values())
    return {profile: set(listed) for profile, listed in genes.items()}


@pytest.mark.parametrize(
    "given",
    [
        ["among-sample-column/variants.maf"],
        ["among-sample-column/by-family.tsv"],
        ["among-files/genes"],
        ["among-files/genes/P1.genes.tsv", "among-files/genes/P2.genes.tsv"],
        ["P1 FANCA\nP2 NDUFS4\nP2 BBS2\n"],
        ["Gen Probe\nFANCA P1\nNDUFS4 P2\nBBS2 P2\n"],
    ],
)
def test_each_patient_is_ranked_on_its_own_genes(run, given):
    among = [word for one in given for word in ("--among", file_of(one))]
    assert genes_by_profile(run, COHORT, *among) == OWN_GENES


def test_the_column_with_the_profiles_names_is_theirs(run):
    folder = TABLES / "among-sample-column"
    among = "--among", folder / "by-family.tsv"
    assert genes_by_profile(run, folder / "families.tsv", *among) == {
        "F1": OWN_GENES["P1"],
        "F2": OWN_GENES["P2"],
    }
    split = genes_by_profile(run, TABLES / "same-id-two-families/pedigree.tsv", *among)
    assert split == {"F1/proband": OWN_GENES["P1"], "F2/proband": OWN_GENES["P2"]}


@pytest.mark.parametrize(
    "table", ["gene x\nFANCA P1_blood\nBBS2 P2_blood\n", "gene P1 P2\nFANCA 1 0\nBBS2 0 1\n"]
)
def test_genes_are_pooled_only_on_request_where_something_suggests_otherwise(run, table):
    command = run, COHORT, "--among", file_of(table)
    assert "--columns among=none" in refused("prioritize", *command)
    pooled = genes_by_profile(*command, "--columns", "among=none")
    assert pooled == dict.fromkeys(["P1", "P2"], {"FANCA", "BBS2"})  # noqa: RUF024


@pytest.mark.parametrize(
    "table",
    ["gene P1.GT\nFANCA 1/1\nBBS2 0/0\n", "gene x\nFANCA p1:0/1\n", "#P1\nFANCA\n#P2\nBBS2\n"],
)
def test_a_profiles_name_anywhere_in_the_file_forbids_pooling(run, table):
    assert "--columns among=none" in refused("prioritize", run, COHORT, "--among", file_of(table))


def test_the_family_and_the_member_together_name_the_owner(run):
    cohort = write("c.csv", f"family,case,hpo\nF1,proband,{ROD}\nF2,proband,{OBESE}\n")
    among = file_of("family case gene\nF1 proband BBS1\nF1 mother BBS2\nF2 proband FANCA\n")
    own = {"F1/proband": {"BBS1"}, "F2/proband": {"FANCA"}, "F1/mother": {"BBS2"}}
    assert genes_by_profile(run, cohort, "--among", among) == own


def test_blocks_of_patients_are_not_one_list(run):
    blocks = write("blocks.txt", f"# Patient 1\n{ROD}\n# Patient 2\n{OBESE}\n")
    assert "several patients" in refused("prioritize", run, blocks)


def test_features_as_r_writes_them_have_a_header_that_is_one_cell_short(model):
    table = write("r.tsv", "liver\tbrain\nBBS1\t1.5\t2.5\nBBS2\t3.5\t0.5\nFANCA\t2\t7\n")
    read = read_features(Source(table), GeneIndex(model.genes), Hints())
    assert read.values.tolist() == [[1.5, 2.5], [3.5, 0.5], [2, 7]]


def test_numbered_patients_are_not_taken_for_chromosomes(run):
    cohort = write("cohort.csv", f"case,terms\n1,{ROD}\n2,{OBESE}\n")
    pooled = genes_by_profile(run, cohort, "--among", file_of("chr gene\n1 BBS2\n16 FANCA\n"))
    assert pooled == {"1": {"FANCA", "BBS2"}, "2": {"FANCA", "BBS2"}}


THREE = {"BBS2", "FANCA", "NDUFS4"}
LISTS = {
    "maf-entrez-zero/variants.maf": THREE,
    "annovar-escapes/intergenic.txt": THREE,
    "annovar-escapes/variants.tsv": THREE,
    "symbol-and-id/list.csv": THREE,
    "listed-twice/sv.tsv": {"BBS2", "OGFOD1", "MT4"},
    "long-preamble/vep.txt": {"BBS2", "NDUFS4"},
    "gene-header-unknown/snpsift.tsv": {"BBS2", "NDUFS4"},
}


@pytest.mark.parametrize("given", LISTS)
def test_lists_of_genes(run, given):
    found = genes_by_profile(run, "--terms", ROD, "--among", file_of(given))
    assert found == {"profile": LISTS[given]}


@pytest.mark.parametrize("name", ["one-variant", "two-variants"])
def test_a_vcf_is_refused_with_a_way_forward(run, name):
    error = refused("prioritize", run, "--terms", ROD, "--among", TABLES / f"vcf/{name}.vcf")
    assert "found a VCF" in error
    assert "make a table of the genes" in error


@pytest.mark.parametrize(
    ("given", "options", "sets", "pairs"),
    [
        ("groups-in-a-cell/genes.tsv", ["--reference-columns", "gene_group,symbol"], 4, 10),
        ("groups-in-a-cell/genes.tsv", ["--columns", "set=gene_group"], 4, 10),
        ("members-in-a-cell/pathways.csv", [], 3, 12),
        ("gmx/two-sets.gmx", [], 2, 9),
        ("gmx/three-sets.gmx", [], 3, 12),
        ("set BBS1 BBS2 FANCA FANCC\nx 1 1 0 0\ny 0 1 1 1\n", [], 2, 4),
    ],
)
def test_sets(run, given, options, sets, pairs):
    result = cmnmf("evaluate", run, "--reference", file_of(given), *options)
    [row] = rows(result)
    assert int(row["tp"]) + int(row["fn"]) == pairs
    assert f"in {sets} sets" in result.stderr


def test_lists_in_columns_are_no_pairs(run):
    table = file_of("one two\nBBS1 FANCA\nBBS2 FANCC\nBBS4 \n")
    assert "GMX" in refused("evaluate", run, "--reference", table)


@pytest.mark.parametrize(
    "table", [f"gene {ROD} {OBESE}\nA 1 0\nB 1 1\n", f"term A1 B\n{ROD} 1 1\n{OBESE} 0 1\n"]
)
def test_a_matrix_of_annotations(table):
    assert "3 entries" in cmnmf("build-matrices", file_of(table), SAMPLE / "hp.obo.gz").stderr


def features(model, given, **hints):
    return read_features(Source(file_of(given)), GeneIndex(model.all_genes), Hints(**hints))


@pytest.mark.parametrize(
    ("given", "first"),
    [
        ("symbol-and-id/effects.csv", [1.51, 0.62, 2.77]),
        ("genes-as-columns/depmap.csv", [0.92, -1.7, -1.02]),
        ("genes-as-columns/spectra.txt", [-0.34, -0.7, 0.81]),
    ],
)
def test_twelve_genes_by_three_features(run, model, given, first):
    read = features(model, given)
    assert (read.values.shape, read.values[0].tolist()) == ((12, 3), first)
    [_, source] = rows(cmnmf("combine", run, "--features", file_of(given)))
    assert (source["genes"], source["primary_genes"]) == ("12", "12")


@pytest.mark.parametrize(
    ("given", "first"),
    [
        ("spreadsheet/thousands.tsv", 1234),
        ("gene x\nA 1,234\nB 0,5\n", 1.234),
        ("gene x\nA 1.234\nB 0,5\n", 1234),
        ("gene x y\nA 1,234 2,25\nB 2,345 1\n", 1.234),
        ("gene x\n" + "".join(f"G{n} 1,{n + 234}\n" for n in range(400)) + "Z 2.5\n", 1234),
    ],
    ids=range(5),
)
def test_a_comma_is_settled_by_its_column(model, given, first):
    assert features(model, given).values[0, 0] == first


def test_a_comma_that_no_column_settles_is_asked_about(model):
    table = "gene x\nA 1,234\nB 2,345\n"
    with pytest.raises(InputError, match="--decimal"):
        features(model, table)
    firsts = [features(model, table, decimal=mark).values[0, 0] for mark in ("point", "comma")]
    assert firsts == [1234, 1.234]


def test_a_wrong_role_is_a_usage_error_and_a_wrong_column_is_said(run):
    assert "roles: gene" in refused("place", run, COHORT, "--columns", "patient=1", code=2)
    assert "has no effect" in cmnmf("place", run, COHORT, "--columns", "profile=who").stderr
