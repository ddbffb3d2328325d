"""Profiles in every form."""

import gzip
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml
from helpers import ROOT, cmnmf, refused, rows, write
from patients import (
    DIGITS,
    KARYOTYPE,
    LONG_NAME,
    OBESE,
    ROD,
    SEIZURE,
    SPEECH,
    THREE,
    model_fixture,  # noqa: F401
    run_fixture,  # noqa: F401
)

from cmnmf_cli import api, limits
from cmnmf_cli.core.data.arrays import row_indices
from cmnmf_cli.core.data.vocabulary import vocabularies_of
from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.text.table import HEAD
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.inputs.profiles import read_profiles
from cmnmf_cli.jobs import place

# More rows than are sampled to tell the columns, all with an empty last cell.
LONG_HEAD = f"c1\t{ROD}\t\n" * (HEAD + 1)


@pytest.fixture
def read(model):
    """Each profile's present and excluded ids, from a text or from paths."""

    def read(*given, **options):
        files = [write("p.txt", item) if isinstance(item, str) else item for item in given]
        inputs = Inputs(place.Options(**options))
        profiles = read_profiles(files, vocabularies_of(model.annotations), model.all_genes, inputs)
        terms = profiles.vocabulary.ontology.terms
        return {
            name: tuple(
                set(terms.take(row_indices(matrix, row)).ids)
                for matrix in (profiles.present, profiles.excluded)
            )
            for row, name in enumerate(profiles.names)
        }

    return read


def packet(name="c1", negation="excluded", features="phenotypicFeatures"):
    listed = [{"type": {"id": term, "label": "any"}, negation: False} for term in sorted(THREE)]
    listed[0]["onset"] = {"ontologyClass": {"id": SPEECH}}
    listed.append({"type": {"id": SEIZURE}, negation: True})
    biosamples = [{features: [{"type": {"id": KARYOTYPE}}]}]
    return {"id": name, "subject": {"id": "someone"}, features: listed, "biosamples": biosamples}


@pytest.mark.parametrize(
    "text",
    [
        f"{ROD}\n{DIGITS}\n{OBESE}\n",
        f"HPO terms\n{ROD}\n\n# a comment\nhp_0010442\n{OBESE}",
        f"{ROD},{DIGITS},{OBESE}",
        f"{ROD}, {DIGITS}, tall, {OBESE}",
        f"{ROD} {DIGITS} {OBESE}",
        f"{ROD}\t{DIGITS}\t{OBESE}",
        f"['{ROD}', '{DIGITS}', '{OBESE}']",
        json.dumps(sorted(THREE)),
        f"{ROD}\tRod-cone dystrophy\n{DIGITS}\tPolydactyly\n{OBESE}\tObesity\n",
        f"{ROD}\tRP\n{DIGITS}\textra fingers\n{OBESE}\tObesity\n",
        f"Rod-cone dystrophy,{ROD}\nPolydactyly,{DIGITS}\nObesity,{OBESE}\n",
        f"{ROD} Rod-cone dystrophy\n{DIGITS} Polydactyly\n{OBESE} Obesity\n",
        f"- RP ({ROD})\n- Polydactyly ({DIGITS})\n- Obesity ({OBESE})\n",
        f"{ROD} (RP, early); {DIGITS} (Polydactyly); {OBESE} (Obesity)",
        "Retinitis pigmentosa\npolydactyly\nObesity\ntall and thin\n",
        "HP:0000547;Polydactyly;OBESITY",
        f"id,name\n{ROD},Rod-cone dystrophy\n{DIGITS},Polydactyly\n{OBESE},Obesity\n",
        f"hpo_id\tlabel\tonset\n{ROD}\tRP\tearly\n{DIGITS}\tFinger\t\n{OBESE}\tDick\tlate\n",
    ],
)
def test_a_list_is_one_profile_named_after_its_file(read, text):
    assert read(text) == {"p": (THREE, set())}


@pytest.mark.parametrize(
    "rest",
    [
        f"NOT {SEIZURE}",
        f"{SEIZURE} (absent)",
        f"{SEIZURE}\tSeizure\texcluded",
        f"No seizure ({SEIZURE})",
        f"Excluded:\n{SEIZURE}",
        f"# excluded\n{SEIZURE}\nPresent: {ROD}",
        "Absent: Seizures",
    ],
)
def test_a_denied_term_is_kept_apart(read, rest):
    assert read(f"{ROD}\n{DIGITS}\n{OBESE}\n{rest}\n") == {"p": (THREE, {SEIZURE})}


@pytest.mark.parametrize(
    "item", [f"-{SEIZURE}", f"{SEIZURE}?", f"{SEIZURE} (never had any)", f"{SEIZURE}, absent"]
)
def test_a_term_that_may_be_denied_does_not_count(read, item):
    assert read(f"case\tterms\nc1\t{ROD}; {item}\n") == {"c1": ({ROD}, set())}


@pytest.mark.parametrize("denial", ["NOT Seizure", "no seizures"])
def test_a_name_may_be_denied(read, denial):
    assert read(f"{ROD}\n{denial}\n") == {"p": ({ROD}, {SEIZURE})}


def test_typed_terms_are_of_one_source_and_another_than_the_primary_is_said(run):
    mixed = refused("prioritize", run, "--terms", f"{ROD},{OBESE},small body")
    assert "'small body' is a term of mouse" in mixed
    warning = "warning: --terms are taken as terms of mouse"
    assert warning in cmnmf("prioritize", run, "--terms", "small body").stderr
    assert warning not in cmnmf("prioritize", run, "--terms", "mouse: small body").stderr


def test_words_of_a_name_deny_nothing_and_its_commas_split_nothing(read):
    cells = f"c1\t{SPEECH} (Absent speech development), {LONG_NAME} ({KARYOTYPE})\n"
    cells += f"c2\tAbsent speech,{LONG_NAME}\n"
    assert read(cells) == dict.fromkeys(["c1", "c2"], ({SPEECH, KARYOTYPE}, set()))


@pytest.mark.parametrize(
    "text",
    [
        f"case\tHPO terms\nc1\t{ROD} (Rod-cone dystrophy); {DIGITS} (Polydactyly); {OBESE} (Fat)\n",
        f"case\thpo\nc1\t{ROD};{DIGITS};{OBESE};tall\n",
        f"c1\t{ROD};{DIGITS};{OBESE}\n",
        f"{ROD};{DIGITS};{OBESE}\tc1\n",
        f"c1 {ROD}\nc1 {DIGITS}\nc1 {OBESE}\n",
        f"c1,{ROD},Rod-cone dystrophy\nc1,{DIGITS},Polydactyly\nc1,{OBESE},Obesity\n",
        'patient,phenotypes\nc1,"Retinitis pigmentosa, Polydactyly, Obesity"\n',
        f"sample,hpo1,hpo2,hpo3,hpo4\nc1,{ROD},{DIGITS},{OBESE},\n",
        f"case\tterms\tnotes on absence\nc1\t{ROD};{DIGITS};{OBESE}\t{SEIZURE}\n",
        f"who\twhat\nc1\t{ROD}|{DIGITS}|{OBESE}\n",
        f"case\tfindings\tnotes\nc1\t{ROD} {DIGITS} {OBESE}\tsister has {SEIZURE}\n",
        f"case\tterms\tnotes\nc1\tRod-cone dystrophy;Polydactyly;Obesity\tsister has {SEIZURE}\n",
    ],
)
def test_tables_of_profiles(read, text):
    assert read(text) == {"c1": (THREE, set())}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"case\tterms\texcluded\nc1\t{ROD}\t{SEIZURE}\n", {}),
        (f"case\tFeatures absent\tFeatures present\nc1\t{SEIZURE}\t{ROD}\n", {}),
        (f"case\tterms\texcluded\nc1\t{ROD}\tSeizure\n", {}),
        (f"case\tterms\texcluded\nc1\tRod-cone dystrophy\t{SEIZURE}\n", {}),
        (f"case\tFeatures absent\tFeatures present\nc1\tSeizure\t{ROD}\n", {}),
        (f"case\tterms\tnot observed\nc1\t{ROD}\t\nc1\t\tSeizure\n", {}),
        (f"case\tterms\tabsent terms\n{LONG_HEAD}c1\t{ROD}\t{SEIZURE}\n", {}),
        (f"case\tterms\tnot shown\nc1\t{ROD}\t{SEIZURE}\n", {}),
        (f"case\tterms\tnot had\nc1\tRod-cone dystrophy\t{SEIZURE}\n", {}),
        (f"case\tterms\tnotable\tnot\nc1\t{ROD}\t{OBESE}\tSeizure\n", {}),
        (f"case\tterm\tqualifier\nc1\t{ROD}\t\nc1\t{SEIZURE}\tNOT\n", {}),
        (f"case\tterm\tfrequency\nc1\t{ROD}\t1/1\nc1\t{SEIZURE}\t0/1\n", {}),
        (f"case\tterm\tobserved\nc1\t{ROD}\t+\nc1\t{SEIZURE}\t-\nc1\t{OBESE}\tUnknown\n", {}),
        (f"case\tterm\texcluded\nc1\t{ROD}\tfalse\nc1\t{SEIZURE}\ttrue\n", {}),
        (f"case\tterm\tseen\nc1\t{ROD}\tja\nc1\t{SEIZURE}\tnein\n", {"not_column": "seen=nein"}),
    ],
)
def test_a_tables_excluded_terms_are_kept_apart(read, text, options):
    assert read(text, **options) == {"c1": ({ROD}, {SEIZURE})}


@pytest.mark.parametrize("header", ["profile\tterms\n", ""])
@pytest.mark.parametrize("first", ["c1\t", "c1\ttall"])
def test_no_profile_is_lost_for_having_no_term(run, header, first):
    placed = rows(cmnmf("place", run, write("p.tsv", f"{header}{first}\nc2\t{ROD}\nc3\t\n")))
    has_module = {row["profile"]: bool(row["module"]) for row in placed}
    assert list(has_module.items()) == [("c1", False), ("c2", True), ("c3", False)]


def test_a_profile_may_be_named_as_a_term_is(read):
    text = f"Obesity,{OBESE}\nObesity,{ROD}\nSeizure,{DIGITS}\n"
    assert read(text) == {"Obesity": ({OBESE, ROD}, set()), "Seizure": ({DIGITS}, set())}


def test_labels_that_pass_for_profiles_get_a_warning_and_an_option(run, read):
    text = f"{ROD}\tNetzhaut\n{DIGITS}\tFinger\n{OBESE}\tAdipositas\n"
    assert "pass --gene-column none" in cmnmf("place", run, write("p.tsv", text)).stderr
    assert read(text, gene_column="none") == {"p": (THREE, set())}


def test_signs_with_no_header_are_asked_about(run, read):
    text = f"{ROD}\t+\n{OBESE}\t+\n{SEIZURE}\t-\n"
    assert "--not-column 2=-" in refused("place", run, write("p.tsv", text))
    assert read(text, not_column="2=-") == {"p": ({ROD, OBESE}, {SEIZURE})}


def test_several_columns_of_terms_with_no_header_are_asked_about(run, read):
    text = f"c1,{ROD},{DIGITS},{OBESE}\nc2,{ROD},,\n"
    assert "--term-column" in refused("place", run, write("p.csv", text))
    assert read(text, term_column="2,3,4") == {"c1": (THREE, set()), "c2": ({ROD}, set())}


@pytest.mark.parametrize("dump", [json.dumps, yaml.safe_dump])
@pytest.mark.parametrize(
    "document",
    [
        packet(),
        packet(negation="negated"),
        packet(features="phenotypic_features"),
        {"id": "family", "proband": packet(), "relatives": [packet("mother")]},
        {"id": "cohort", "members": [packet()]},
        {"id": "interpretation", "phenopacket": packet(negation="negated")},
        [packet()],
    ],
)
def test_phenopackets(read, dump, document):
    assert read(dump(document)) == {"c1": (THREE, {SEIZURE})}


def test_a_cohort_keeps_every_member_and_pools_none(read):
    odd = {"subject": {"id": 7}, "phenotypicFeatures": [{"type": {"label": "Obesity"}}, {}, None]}
    odd["phenotypicFeatures"] += [
        {"type": {"id": ROD}, "excluded": "maybe"},
        {"type": {"id": DIGITS}, "exclude": True},
        {"type": {"id": SPEECH, "excluded": True}},
        {"type": {"id": SEIZURE}, "excluded": "true"},
    ]
    members = [packet(), {"id": "c1", "metaData": {}}, odd]
    expected = {"c1": (THREE, {SEIZURE}), "c1 (2)": (set(), set()), "7": ({OBESE}, {SEIZURE})}
    assert read(json.dumps({"members": members})) == expected
    assert read("\n".join(map(json.dumps, members))) == expected
    assert read(yaml.safe_dump_all(members)) == expected


def test_yaml_may_share_and_merge(read):
    text = f"""members:
      - id: a
        phenotypicFeatures: &shared
          - &denied {{type: {{id: "{ROD}"}}, excluded: true}}
          - {{<<: *denied, type: {{id: "{OBESE}"}}}}
      - {{id: b, phenotypicFeatures: *shared}}
    """
    assert read(text) == dict.fromkeys("ab", (set(), {ROD, OBESE}))


def test_json_on_one_line_may_be_longer_than_a_tables_line(read):
    assert "c1" in read(json.dumps(packet() | {"note": "x" * limits.LINE_LENGTH}))


ALIAS_BOMB = "a0: &a0 [x, x]\n" + "".join(
    f"a{level + 1}: &a{level + 1} [*a{level}, *a{level}]\n" for level in range(60)
)
UNREADABLE = {
    "levels deep": '{"id": ' + "[" * 100_000 + "]" * 100_000 + "}",
    "is nested more": '{"subject": ' + "[" * 60 + "]" * 60 + "}",
    "nest(ed|ing)": "phenotypicFeatures: " + "[" * 100_000 + "]" * 100_000,
    "aliases included": ALIAS_BOMB + "phenotypicFeatures: *a60\n",
    "no anchor before it": "phenotypicFeatures: &self [*self]\n",
    "of 10,000 features": json.dumps({"phenotypicFeatures": [{}] * 10_001}),
    # Before the parser gets to the broken end.
    "limit of 10,000 features": "phenotypicFeatures:\n" + "- {}\n" * 10_001 + "]",
    "not valid JSON": json.dumps(packet())[:-9],
    "is a dash missing": f"phenotypicFeatures:\n- type: {ROD}\n  type: {OBESE}\n",
    "same key twice": '{"phenotypicFeatures": [], "phenotypicFeatures": []}',
    "no proband": json.dumps({"id": "family", "relatives": [packet()], "metaData": {}}),
    "found the keys graphs": '{"graphs": []}',
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_a_packet_that_cannot_be_read_is_refused_by_its_cause(read, cause):
    with pytest.raises(InputError, match=f"p.txt.*{cause}"):
        read(UNREADABLE[cause])


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_packet_past_the_size_limit_is_refused(read, monkeypatch, pack):
    monkeypatch.setattr(limits, "PACKET_CHARACTERS", 100)
    with pytest.raises(InputError, match="limit of 100 characters"):
        read(write("p.json", pack(json.dumps(packet()).encode())))


def test_a_folder_loses_no_profile_beside_a_broken_file(run, read):
    Path("cases/deeper").mkdir(parents=True)
    write("cases/a.json", json.dumps(packet("a")))
    write("cases/broken.json", '{"id": ')
    write("cases/deeper/b.txt", f"{ROD}\n")
    write("cases/.hidden.json", "{")
    write("cases/a.vcf", "")
    assert read(Path("cases"), f"{OBESE}\n") == {
        "a": (THREE, {SEIZURE}),
        "broken": (set(), set()),
        "b": ({ROD}, set()),
        "p": ({OBESE}, set()),
    }
    assert "broken.json, line 1: this is not valid JSON" in cmnmf("place", run, "cases").stderr


def test_notices_count_and_only_the_table_names(run):
    text = f"case\tterms\nJane Roe\tSeizures;ASD;Gone;tall;{ROD}\nJohn Doe\t\n"
    result = cmnmf("place", run, write("p.tsv", text), "--top", 1)
    unused = "ASD (ambiguous); Gone (obsolete); tall (unknown)"
    assert [row["unused_terms"] for row in rows(result)] == [unused, ""]
    assert "1 of 2 profiles: 1 ambiguous, 1 obsolete, 1 unknown" in result.stderr
    for private in "Jane", "John", "Seizure", "ASD", "tall", ROD:
        assert private not in result.stderr


def test_the_terms_choose_the_source_and_a_given_ontology_wins(run, read):
    assert read("seizures\nsmall body\nMP:0000585\n")["p"][0] == {
        "MP:0002064",
        "MP:0001262",
        "MP:0000585",
    }
    assert read("seizures\n")["p"][0] == {SEIZURE}
    later = (run.parent / "hp.obo").read_text() + f"[Term]\nid: HP:0000009\nis_a: {ROD}\n"
    new_term = write("new.txt", "HP:0000009\n")
    assert not rows(cmnmf("place", run, new_term))[0]["module"]
    placed = rows(cmnmf("place", run, new_term, write("later.obo", later)))
    assert placed[0]["shared_phenotypes"] == "Rod-cone dystrophy"


def test_python_gives_profiles_in_any_form(run):
    terms = sorted(THREE)
    expected = api.place(run, {"c1": terms}, run.parent / "hp.obo").weight.tolist()
    file = write("c1.json", json.dumps(packet()))
    frame = pd.DataFrame({"hpo_id": terms})
    by_profile = pd.Series({"c1": terms})
    for given in terms, frame, frame.hpo_id, by_profile, packet(), [packet()], file, [str(file)]:
        assert api.place(run, given).weight.tolist() == expected


@pytest.mark.parametrize(("release", "warns"), [("0.1.0", True), ("0.2.0", False)])
def test_a_released_run_needs_no_ontology(release, warns):
    shutil.copytree(ROOT / "tests/released" / release, "old", symlinks=True)
    without = cmnmf("place", "old/fit", "old/genes.tsv", "--top", 1)
    given = cmnmf("place", "old/fit", "old/genes.tsv", "old/terms.obo", "--top", 1)
    assert ("keeps no ontology" in without.stderr) == warns
    assert [row["module"] for row in rows(without)] == [row["module"] for row in rows(given)]
