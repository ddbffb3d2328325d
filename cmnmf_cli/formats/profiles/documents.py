"""Patients in JSON or YAML: GA4GH phenopackets, and the like documents of other tools.

A patient is an object with a list of terms, wherever its tool has put it: a phenopacket of schema 1
or 2, alone or in a family or a cohort; Exomiser's or LIRICAL's analysis; a record of Matchmaker
Exchange or PhenoTips. Only the patient's own terms count: not those of biosamples or relatives, nor
those that give a feature's onset or severity.
"""

import re
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any

from cmnmf_cli import limits
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.profiles.profile import WANTED, RawProfile, name_after
from cmnmf_cli.formats.tables import denials, headers
from cmnmf_cli.formats.tables.denials import Answer
from cmnmf_cli.formats.text import documents
from cmnmf_cli.formats.text.source import Source

_WANTED = "phenopackets"
_YAML_KEY = re.compile(
    r"phenotypic_?[fF]eatures[\"']? *:|^[- ]*(proband|members|subject|meta_?[dD]ata): *$"
    r"|^ *\w*[hH]poIds *:",
    re.MULTILINE,
)
_YAML_START = re.compile(r"(#.*\n|\s)*(---|%YAML|\w+:\s|[\[{])")
# A family has its proband, and an interpretation of schema 1 its phenopacket or its family.
_HOLDERS = (
    *("proband", "members", "phenopacket", "phenopackets", "family", "cohort"),
    *("patient", "patients", "sample", "analysis"),
)
_PACKET_FIELDS = {"phenotypicfeatures", "subject", "metadata"}
_NAME_FIELDS = ("externalid", "id", "sampleid", "proband")
# Schema 2 says excluded, and schema 1 negated.
_QUESTIONS = {"excluded": "absent", "negated": "absent", "observed": "present"}


def read_documents(source: Source) -> list[RawProfile] | None:
    """None if the file is neither JSON nor YAML."""
    if documents.starts_as_json(source, WANTED):
        found = documents.read_json(source, _WANTED)
    elif _is_yaml(source):
        found = documents.read_yaml(source, _WANTED, partial(_limit_features, source))
    else:
        return None
    profiles = [profile for document in found for profile in _profiles(source, document)]
    if not profiles:
        raise source.error("holds no phenopacket")
    return profiles


def is_phenopacket(document: Any) -> bool:
    """Whether a dict is a packet, family or cohort, and not profiles' terms by their names."""
    fields = _fields(document)
    members = fields.get("members")
    has_packets = isinstance(members, list) and any(isinstance(m, dict) for m in members)
    nested = (fields.get(name) for name in ("proband", "subject", "metadata"))
    return "phenotypicfeatures" in fields or has_packets or any(isinstance(v, dict) for v in nested)


def _is_yaml(source: Source) -> bool:
    start = documents.first_text(source, WANTED)
    is_named_so = bool({".yaml", ".yml"} & {suffix.lower() for suffix in source.path.suffixes})
    return bool(_YAML_KEY.search(start) or (is_named_so and _YAML_START.match(start)))


def _profiles(source: Source, document: Any, is_member: bool = False) -> Iterator[RawProfile]:
    """A member of a cohort is a patient, whatever it lacks."""
    if isinstance(document, list):
        if document and all(isinstance(item, str) for item in document):
            yield RawProfile(name_after(source), document)
        else:
            for item in document:
                yield from _profiles(source, item, is_member or any(map(_term_fields, document)))
        return
    fields = _fields(document)
    holders = [name for name in _HOLDERS if isinstance(fields.get(name), dict | list)]
    if _term_fields(fields):
        yield _profile(source, fields)
    elif holders:
        yield from _profiles(source, fields[holders[0]], holders[0] in ("members", "patients"))
    elif fields.keys() & {"relatives", "pedigree"}:
        raise source.error("holds a family with no proband")
    elif is_member or fields.keys() & _PACKET_FIELDS or fields.keys() == {"id"}:
        yield _profile(source, fields)
    else:
        found = f"the keys {examples(list(document))}" if fields else "no object"
        raise source.error(f"found {found}, but wanted a phenopacket, a family or a cohort")


def _term_fields(document: Any) -> list[str]:
    """The keys under which an object lists terms, present or excluded."""
    return [key for key in _fields(document) if _is_about_terms(key)]


@lru_cache(1024)
def _is_about_terms(key: str) -> bool:
    return bool(headers.ABOUT_TERMS.fullmatch(re.sub(f"^({denials.ABSENT}|negative)", "", key)))


def _profile(source: Source, patient: dict[str, Any]) -> RawProfile:
    names = [patient.get(key) for key in _NAME_FIELDS] + [_fields(patient.get("subject")).get("id")]
    profile = RawProfile(next(filter(None, map(_text, names)), name_after(source)))
    for key in _term_fields(patient):
        features = patient[key] or []
        if isinstance(features, str) and key != "phenotypicfeatures":
            features = [features]
        if not isinstance(features, list):
            raise source.error(f"its {key.replace('icf', 'icF')} must be a list")
        _limit_features(source, key, len(features))
        for feature in features:
            term, presence = _term(feature), _presence(_fields(feature))
            if not term:
                profile.unclear.append("a feature with no type")
            elif presence not in ("yes", "no"):
                profile.unclear.append(term)
            elif presence == "no" or denials.names_absence(key):
                profile.excluded.append(term)
            else:
                profile.present.append(term)
    return profile


def _term(feature: Any) -> str:
    """A phenopacket has it under `type`, and the others in the feature itself."""
    fields = _fields(feature)
    if not isinstance(fields.get("type"), dict):
        texts = (fields.get("id"), fields.get("label"), fields.get("type"), feature)
        return next(filter(None, map(_text, texts)), "")
    ontology_class = _fields(fields["type"])
    if any(map(_is_about_presence, ontology_class)):  # indented one step too far
        return ""
    return _text(ontology_class.get("id")) or _text(ontology_class.get("label"))


_is_about_presence = lru_cache(1024)(denials.is_about_presence)


def _presence(feature: dict[str, Any]) -> Answer:
    """Nothing where the feature says so in a way that no schema has."""
    answers = {"yes"}
    for key, value in feature.items():
        if _is_about_presence(key):
            is_understood = (
                key in _QUESTIONS and _is_scalar(value) and denials.answer_in(str(value))
            )
            if is_understood not in ("yes", "no"):
                return ""
            answers.add(denials.presence_under(_QUESTIONS[key], str(value)))
    return "no" if "no" in answers else "yes"


def _limit_features(source: Source, field: str, length: int) -> None:
    if length > limits.PACKET_FEATURES and _is_about_terms(_field_key(field)):
        limit = f"{limits.PACKET_FEATURES:,} features"
        raise source.error(f"a phenopacket has more than the limit of {limit}")


def _is_scalar(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _fields(value: Any) -> dict[str, Any]:
    """An object's entries under one spelling: protobuf's JSON may be camelCase or snake_case."""
    if not isinstance(value, dict):
        return {}
    return {_field_key(name): entry for name, entry in value.items()}


@lru_cache(1024)
def _field_key(name: Any) -> str:
    return str(name).replace("_", "").strip().lower()


def _text(value: Any) -> str:
    return " ".join(value.split()) if isinstance(value, str) else ""
