"""Files as people save them, and names that try to be more than text."""

import csv
import gzip
import io
import re
import shlex
import subprocess
import zipfile
from collections import Counter
from itertools import compress
from pathlib import Path

import numpy as np
import pytest
from helpers import COMMAND, cmnmf, entries, obo, process, refused, rows, write
from hypothesis import given
from hypothesis import strategies as st

from cmnmf_cli import limits
from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.hints import NO_HINTS
from cmnmf_cli.formats.providers.annotation_columns import find_columns
from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.formats.text import plain as plain_rows
from cmnmf_cli.formats.text import source
from cmnmf_cli.formats.text.cells import clean, guard, plain
from cmnmf_cli.formats.text.codes import Coded
from cmnmf_cli.formats.text.codes import zipped as zipped_columns
from cmnmf_cli.formats.text.plain import Lines
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table

ONTOLOGY = obo({1: [], 2: [1], 3: [1], 4: [2]})
ANNOTATIONS = [
    ["ncbi_gene_id", "gene_symbol", "hpo_id", "hpo_name", "frequency"],
    ["11", "AAA", "XP:0000002", "Sjögren, mild; or not", "1/2"],
    ["11", "AAA", "XP:0000003", 'a "quoted" name', "0/5"],
    ["12", "BBB", "XP:0000003", "plain", "-"],
    ["13", "CCC", "XP:0000004", "two words", "50%"],
]
MODULES = [
    ["module", "gene_id", "gene_symbol"],
    ["M1", "11", "AAA"],
    ["M1", "12", "BBB"],
    ["M2", "13", "CCC"],
    ["M2", "14", "DDD"],
    ["", "15", "EEE"],
]
SETS = [["one", "first set", "AAA", "BBB", "EEE"], ["two", "second set", "CCC", "DDD"]]
EDGES = [["11", "12"], ["11", "15"], ["15", "12"], ["13", "14"]]


def joined(table, separator="\t", **options):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator="\n", **options).writerows(table)
    return buffer.getvalue()


def zipped(content, names=("data.txt",)):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, content)
    return buffer.getvalue()


def each_cell(change):
    return lambda table: joined([[change(cell) for cell in row] for row in table])


ENCODINGS = {
    "bom": lambda s: s.encode("utf-8-sig"),
    "utf-16": lambda s: s.encode("utf-16"),
    "utf-16 without a mark": lambda s: s.encode("utf-16-be"),
    "windows-1252": lambda s: s.encode("cp1252"),
    "crlf": lambda s: s.replace("\n", "\r\n"),
    "cr": lambda s: s.replace("\n", "\r"),
    "no last line end": lambda s: s.rstrip("\n"),
    "blank lines": lambda s: "\n" + s.replace("\n", "\n \n"),
    "gzip": lambda s: gzip.compress(s.encode()),
    "zip": zipped,
}
LAYOUTS = {
    "commas": lambda t: joined(t, ","),
    "semicolons": lambda t: joined(t, ";"),
    "spaces": lambda t: joined(t, " "),
    "quoted": lambda t: joined(t, quoting=csv.QUOTE_ALL),
    "quoted commas": lambda t: joined(t, ",", quoting=csv.QUOTE_ALL),
    "declared separator": lambda t: "sep=;\n" + joined(t, ";"),
    "title": lambda t: "Exported for the lab meeting, March\n\n" + joined(t),
    "title above commas": lambda t: "Our genes\n" + joined(t, ","),
    "comments": lambda t: "# made by hand\n" + joined(t) + "# the end\n",
    "empty rows": lambda t: joined([t[0], [""] * len(t[0]), *t[1:]]),
    "trailing separator": lambda t: joined([[*row, ""] for row in t]),
    "empty column": lambda t: joined(
        [row if len(row) > 2 and row[1].endswith("set") else [row[0], "", *row[1:]] for row in t]
    ),
    "padding": each_cell(lambda cell: f" {cell}\xa0"),
    "upper case": each_cell(str.upper),
    "lower case": each_cell(str.lower),
    "underscores": each_cell(lambda cell: cell.replace("XP:", "XP_")),
    "addresses": each_cell(lambda c: c.replace("XP:", "http://purl.obolibrary.org/obo/XP_")),
    "decimal ids": each_cell(lambda cell: cell + ".0" * cell.isdigit()),
}
VARIANTS = LAYOUTS | {
    name: lambda t, save=save: save(joined(t)) for name, save in ENCODINGS.items()
}
PAIRS = {("11", "XP:0000002"), ("12", "XP:0000003"), ("13", "XP:0000004")}


def built(annotations, ontology=ONTOLOGY):
    cmnmf("build-matrices", write("a", annotations), write("o", ontology), "--out", "out")
    return entries("out/A2.npz")


@pytest.mark.parametrize("name", VARIANTS)
def test_annotations_as_people_save_them(name):
    assert built(VARIANTS[name](ANNOTATIONS)) == PAIRS


@pytest.mark.parametrize("name", ENCODINGS)
def test_ontologies_as_people_save_them(name):
    assert built(joined(ANNOTATIONS), ENCODINGS[name](ONTOLOGY)) == PAIRS


@pytest.mark.parametrize("name", VARIANTS)
@pytest.mark.parametrize("known", [SETS, EDGES], ids=["gmt", "edges"])
def test_modules_and_references_as_people_save_them(name, known):
    files = write("m", VARIANTS[name](MODULES)), "--reference", write("k", VARIANTS[name](known))
    [row] = rows(cmnmf("evaluate", *files))
    assert [row[count] for count in ("genes", "tp", "fp", "fn", "tn")] == ["5", "2", "0", "2", "6"]


def test_row_numbers_joined_files_and_line_breaks_in_cells():
    numbered = [ANNOTATIONS[0], *([str(i), *row] for i, row in enumerate(ANNOTATIONS[1:], 1))]
    assert built(joined(numbered)) == PAIRS
    assert built(joined(ANNOTATIONS[:3]) + joined(ANNOTATIONS[:1] + ANNOTATIONS[3:])) == PAIRS
    assert built(joined(ANNOTATIONS, ",").replace("two words", '"two\nlines"')) == PAIRS
    assert (
        built(joined(ANNOTATIONS).replace("plain", '"stray').replace("two words", 'inch"')) == PAIRS
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<!DOCTYPE html><html><body>404</body></html>", "found an HTML page"),
        ('<?xml version="1.0"?>\n<rdf:RDF>', "found OWL or other XML"),
        ('{\n "graphs": []}', "found JSON"),
        (zipped("", ["[Content_Types].xml", "xl/workbook.xml"]), "found a spreadsheet workbook"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "found a spreadsheet workbook"),
        (zipped("x", ["a.txt", "b.txt"]), "holds 2 files"),
        (zipped("x", ["data.npy"]), "found an NPZ matrix file"),
        (gzip.compress(ONTOLOGY.encode())[:-12], "truncated"),
        (zipped(ONTOLOGY)[:-30], "truncated"),
        (b"a\tb\n\0\0\0\0\0\0\0\0", "NUL bytes"),
        (b"", "is empty"),
        ("x" * (limits.LINE_LENGTH + 1), "longer than the limit"),
    ],
    ids=range(12),
)
def test_wrong_kinds_of_file_say_what_was_found(content, cause):
    bad, table, ontology = (
        write("bad", content),
        write("a", joined(ANNOTATIONS)),
        write("o", ONTOLOGY),
    )
    for files in (bad, ontology), (table, bad):
        assert re.match(f"error: bad: .*{cause}", refused("build-matrices", *files))


def test_unquoted_separators_in_names_are_refused_and_not_misread():
    for separator in " ,":
        table = "".join(separator.join(row) + "\n" for row in ANNOTATIONS).replace('"', "")
        assert "quotes" in refused("build-matrices", write("a", table), write("o", ONTOLOGY))


def test_standard_input_and_process_substitution():
    write("a.gz", gzip.compress(joined(ANNOTATIONS).encode()))
    write("o.zip", zipped(ONTOLOGY))
    line = f"cat a.gz | {shlex.join(COMMAND)} build-matrices - <(cat o.zip) --out out"
    subprocess.run(["bash", "-c", line], check=True)
    assert entries("out/A2.npz") == PAIRS


def test_a_closed_pipe_is_silent():
    write("m.tsv", joined(MODULES))
    command = [*COMMAND, "diff", "m.tsv", "m.tsv", "--quiet"]
    child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    child.stdout.close()
    assert (child.stderr.read(), child.wait()) == (b"", 0)


def test_a_traceback_needs_debug():
    assert process("diff", "a", "b").stderr == "error: a: no such file\n"
    assert "Traceback" in process("diff", "a", "b", "--debug").stderr


CELL = st.text(st.characters(codec="utf-8", exclude_characters="\ufeff\u200b\xa0"), max_size=8)


@given(st.lists(st.tuples(CELL, CELL), min_size=1, max_size=6))
def test_any_names_come_back_from_a_written_table(names):
    ResultTable(("a", "b", "c"), [(a, b, "end") for a, b in names]).write(Path("t.tsv"))
    for row in rows(Path("t.tsv")):
        assert row["c"] == "end"
        assert not any(cell.startswith(tuple("=+-@")) for cell in row.values())
    table = Table(Source(Path("t.tsv")), "a table")
    read = [tuple(map(clean, cells)) for cells in table.read([0, 1], table.head[0])]
    assert read == [(plain(a).strip(), plain(b).strip()) for a, b in names]


@given(st.sampled_from(["=1+1", "'=x", "-", "@a", '"q', "#1", "'quoted'"]))
def test_guarding_is_undone_by_cleaning(name):
    assert clean(guard(name)) == name


@given(
    st.lists(
        st.lists(st.text('ab ,;"é', min_size=1).map(lambda s: f"x{s}x"), min_size=3, max_size=3),
        min_size=1,
        max_size=5,
    ),
    st.sampled_from("\t,;"),
    st.sampled_from(list(ENCODINGS)),
    st.sampled_from([7, 1 << 20]),
)
def test_whatever_the_csv_module_writes_is_read_back(
    monkeypatch, cells, separator, encoding, chunk
):
    monkeypatch.setattr(source, "CHUNK", chunk)
    content = joined([["a", "b", "c"], *cells], separator)
    table = Table(Source(write("t", ENCODINGS[encoding](content))), "a table")
    assert [list(row) for row in table.read([0, 1, 2], table.head[0])] == cells


ODD_CELLS = [
    "a",
    "é漢",
    "",
    " ",
    "NA",
    "nan",
    "007",
    "1e3",
    "True",
    "#",
    'x"y',
    '"q"',
    "\\",
    "\x1a",
]


def read_or_refused(content, columns):
    try:
        table = Table(Source(Path("t"), content.encode()), "a table")
        return list(table.read(columns, table.head[0]))
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("characters_worth_pandas", [0, 1 << 22])
@pytest.mark.parametrize("share_worth_cutting", [0, 1])
@given(
    lines=st.lists(
        st.lists(st.sampled_from(ODD_CELLS), min_size=3, max_size=3)
        | st.lists(st.sampled_from(ODD_CELLS), max_size=4),
        max_size=8,
    ),
    columns=st.lists(st.integers(0, 2), min_size=1, max_size=3),
    separator=st.sampled_from("\t,| "),
    end=st.sampled_from(["\n", ""]),
    chunk=st.sampled_from([1, 20, 1 << 18]),
)
def test_the_fast_ways_give_the_rows_and_errors_of_the_careful_one(
    characters_worth_pandas, share_worth_cutting, lines, columns, separator, end, chunk
):
    content = "\n".join(map(separator.join, [["x", "y", "z"], *[["u", "v", "w"]] * 9, *lines]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source, "CHUNK", chunk)
        patch.setattr(plain_rows, "CHARACTERS_WORTH_PANDAS", characters_worth_pandas)
        patch.setattr(plain_rows, "SHARE_WORTH_CUTTING", share_worth_cutting)
        patch.setattr(plain_rows, "BATCH_CELLS", 12)
        fast = read_or_refused(content + end, columns)
        patch.setattr(Lines, "are_plain", lambda *_: False)
        assert fast == read_or_refused(content + end, columns)


@pytest.mark.parametrize(
    ("last_rows", "outcome"),
    [
        ("NA\tnan\t-\n007\tNULL\t\n", [("NA", "nan"), ("007", "NULL")]),
        ("a\nb\tc\td\te\tf\n", "t, line 402: the row has 1 cells where the table has 3"),
        ("a\tb\tc\na\tb\tc\td\n", "t, line 403: the row has 4 cells where the table has 3"),
        ("a\tb" + "\tc" * 257 + "\n", "t, line 402: the row has 259 cells where the table has 3"),
        ("a\tb\tc\na\tb", "t, line 403: the row has 2 cells where the table has 3"),
    ],
)
def test_pandas_neither_interprets_a_cell_nor_hides_a_bad_row(monkeypatch, last_rows, outcome):
    monkeypatch.setattr(plain_rows, "CHARACTERS_WORTH_PANDAS", 0)
    read = read_or_refused("x\ty\tz\n" + "u\tv\tw\n" * 400 + last_rows, [0, 1])
    assert (read[400:] if isinstance(outcome, list) else read.partition(";")[0]) == outcome


@given(st.lists(st.tuples(st.sampled_from("aAbc"), st.sampled_from("xy"), st.booleans())))
def test_coded_columns_behave_as_lists(table):
    first, second, kept = ([row[column] for row in table] for column in range(3))
    columns = {
        Coded.of(first).map(str.upper): [cell.upper() for cell in first],
        Coded.of(first).take(np.array(kept, bool)): list(compress(first, kept)),
        zipped_columns(Coded.of(first), Coded.of(second), Coded.of(kept)): table,
    }
    for coded, cells in columns.items():
        assert list(coded) == cells
        assert list(coded.counts().items()) == list(Counter(cells).items())


@given(st.data())
def test_damaged_files_give_a_result_or_a_message(data):
    from cmnmf_cli.formats.providers.annotations import read_annotations
    from cmnmf_cli.formats.providers.obo import read_ontology
    from cmnmf_cli.formats.results.modules import read_modules

    ontology = read_ontology(Source(write("o", ONTOLOGY)))
    readers = {
        ONTOLOGY: read_ontology,
        joined(MODULES): read_modules,
        joined(SETS): read_modules,
        joined(ANNOTATIONS): lambda source: read_annotations(
            find_columns(Table(source, "t"), ontology, NO_HINTS), ontology, NO_HINTS
        ),
    }
    for content, read in readers.items():
        start, length = data.draw(st.integers(0, len(content))), data.draw(st.integers(0, 60))
        patch = data.draw(st.text('\t\n" ,#[:x', max_size=4))
        try:
            read(Source(write("damaged", content[:start] + patch + content[start + length :])))
        except InputError as error:
            assert str(error).startswith("damaged")  # noqa: PT017 (a result is as good)


@pytest.mark.parametrize("cells", [["", "", "a"], ["a", "", ""], ["", "", ""], [" ", "NA", "é"]])
@pytest.mark.parametrize("columns", [[1], [8], [8, 1]])
@pytest.mark.parametrize("separator", "\t,")
def test_few_columns_of_a_wide_table_keep_their_empty_cells(monkeypatch, cells, columns, separator):
    monkeypatch.setattr(plain_rows, "CHARACTERS_WORTH_PANDAS", 0)
    lines = ["rstuvwxyz", *(["a", cell, *"bcdefg", cell] for cell in cells)]
    content = "".join(separator.join(line) + "\n" for line in lines)
    assert read_or_refused(content, columns) == [(cell,) * len(columns) for cell in cells]
