"""Disease ids in one spelling; and the diseases' names and the terms that they rule out."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cmnmf_cli.core.data.arrays import Array
from cmnmf_cli.core.data.ontology import term_key
from cmnmf_cli.formats.providers.layouts.hpo import DISEASE_ANNOTATIONS
from cmnmf_cli.formats.providers.recognition import recognise
from cmnmf_cli.formats.tables import headers
from cmnmf_cli.formats.tables.lists import is_missing_value, items_in
from cmnmf_cli.formats.tables.reading import Batch, Reading
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.tables.row_rules import is_zero_frequency
from cmnmf_cli.formats.text.cells import clean
from cmnmf_cli.formats.text.codes import zipped
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table

WANTED = "HPO's phenotype.hpoa, or a table with the columns disease_id and disease_name"
_ID_HEADERS = (*headers.DISEASES, "databaseid", "disease", "id")
_NAME_HEADERS = ("diseasename", "diseaselabel", "diseasetitle", "name", "label")
DISEASE_ID = re.compile(r"(O?MIM|ORPHA|ORPHANET|DECIPHER|MONDO)[:_] ?(\d+)", re.IGNORECASE)
_USUAL_PREFIX = {"MIM": "OMIM", "ORPHANET": "ORPHA"}
# Older releases give OMIM's whole title: "#209900 BARDET-BIEDL SYNDROME 1; BBS1;;OTHER NAMES".
_OMIM_TITLE = re.compile(r"[#%*+^]?\d{6} +([^;]+).*")


def disease_ids(cell: str) -> list[str]:
    """The diseases in a cell, which may list several. Ids of other kinds stay as they are."""
    text = clean(cell)
    if text == "-" or is_missing_value(text):
        return []
    parts = items_in(text)
    if not all(":" in part or DISEASE_ID.fullmatch(part) for part in parts):
        return [text]
    return [_usual_spelling(part) for part in parts]


def _usual_spelling(disease: str) -> str:
    match = DISEASE_ID.fullmatch(disease)
    if not match:
        return disease
    prefix = match[1].upper()
    return f"{_USUAL_PREFIX.get(prefix, prefix)}:{match[2]}"


@dataclass(frozen=True)
class DiseaseFile:
    """What HPO's phenotype.hpoa, or a plain table of names, says of diseases.

    `denied` has each pair of a disease and a term that some line denies, by NOT or by a frequency
    of zero. With it go the frequencies of the lines that report the term all the same, if any.
    It is None for a file that has no terms.
    """

    source: Source
    names: dict[str, str]
    denied: dict[tuple[str, str], list[str]] | None


def read_diseases(source: Source) -> DiseaseFile:
    """Of several names of a disease, the first counts."""
    reading = _find_columns(Table(source, WANTED))
    roles = "disease", "name", "term", "qualifier", "frequency"
    reading.announce(*roles)
    batches = list(reading.batches(*roles))
    names: dict[str, str] = {}
    for batch in batches:
        for id_cell, name_cell in zipped(batch["disease"], batch["name"]).values:
            name = clean(name_cell)
            if title := _OMIM_TITLE.fullmatch(name):
                name = title[1].strip()
            if name:
                for disease in disease_ids(id_cell):
                    names.setdefault(disease, name)
    has_denials = {"term", "qualifier", "frequency"} <= reading.columns.keys()
    return DiseaseFile(source, names, _denied(batches) if has_denials else None)


def _denied(batches: Sequence[Batch]) -> dict[tuple[str, str], list[str]]:
    denied: dict[tuple[str, str], list[str]] = {}
    denials = [_is_denial(batch) for batch in batches]
    for batch, is_denial in zip(batches, denials, strict=True):
        for _, pair in pairs_in(batch, is_denial):
            denied[pair] = []
    for batch, is_denial in zip(batches, denials, strict=True):
        for row, pair in pairs_in(batch, ~is_denial & may_be_among(batch, denied)):
            if pair in denied:
                denied[pair].append(clean(batch["frequency"][row]))
    return denied


def _is_denial(batch: Batch) -> Array:
    is_not = batch["qualifier"].where(lambda cell: clean(cell).upper() == "NOT")
    return is_not | batch["frequency"].where(is_zero_frequency)


def may_be_among(batch: Batch, pairs: Collection[tuple[str, str]]) -> Array:
    """A mask of the rows whose disease is in one of the pairs, and whose term is too."""
    diseases, terms = {disease for disease, _ in pairs}, {term for _, term in pairs}
    has_disease = batch["disease"].where(lambda cell: not diseases.isdisjoint(disease_ids(cell)))
    return has_disease & batch["term"].where(lambda cell: term_key(clean(cell)) in terms)


def pairs_in(batch: Batch, rows: Array) -> Iterator[tuple[int, tuple[str, str]]]:
    """Each row of a mask that names one disease, with that and its term."""
    for row in np.flatnonzero(rows).tolist():
        diseases = disease_ids(batch["disease"][row])
        if len(diseases) == 1:
            yield row, (diseases[0], term_key(clean(batch["term"][row])))


def _find_columns(table: Table) -> Reading:
    known = recognise(table)
    if known and known.layout is DISEASE_ANNOTATIONS:
        return known
    names = (*_ID_HEADERS, *_NAME_HEADERS)
    columns = Columns.of(table, "names", names, {}, DISEASE_ID.fullmatch)
    columns.take("disease", _ID_HEADERS, lambda i: columns.mostly(i, DISEASE_ID.fullmatch))
    is_the_other = len(columns.free) == 1 and not known
    if "disease" in columns.roles and columns.take("name", _NAME_HEADERS, lambda _: is_the_other):
        columns.clear_suspects()
        return columns.reading()
    if known:
        raise known.refusal()
    raise table.source.error(f"found no column of disease names, but wanted {WANTED}")
