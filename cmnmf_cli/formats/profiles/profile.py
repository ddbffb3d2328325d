"""A profile as its file has it, before its terms are looked up."""

import re
from dataclasses import dataclass, field

from cmnmf_cli.formats.text.source import Source

WANTED = "profiles (a list of terms, a table of profiles and terms, or phenopackets)"
UNNAMED = "profile"
_SUFFIXES = re.compile(r"(\.(txt|tsv|csv|tab|list|hpo|json|jsonl|ya?ml))?(\.(gz|zip))?$", re.I)


@dataclass
class RawProfile:
    """A profile as texts, each of which may list several terms.

    The `unclear` ones are neither present nor excluded.
    """

    name: str
    present: list[str] = field(default_factory=list)
    excluded: list[str] = field(default_factory=list)
    unclear: list[str] = field(default_factory=list)


def name_after(source: Source) -> str:
    """The name of a profile that has none of its own: its file's, unless that is a pipe."""
    if not source.path.is_file() or source.path.parts[:2] == ("/", "dev"):
        return UNNAMED
    return _SUFFIXES.sub("", source.path.name, count=1) or source.path.name
