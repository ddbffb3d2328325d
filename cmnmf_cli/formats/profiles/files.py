"""Profiles from any number of files and folders, each under a name of its own."""

import logging
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.profiles.documents import read_documents
from cmnmf_cli.formats.profiles.profile import RawProfile, name_after
from cmnmf_cli.formats.profiles.term_lists import TermReader
from cmnmf_cli.formats.profiles.text_files import read_text_profiles
from cmnmf_cli.formats.text.source import Source

log = logging.getLogger(__name__)

SUFFIXES = (".json", ".jsonl", ".yaml", ".yml", ".txt", ".tsv", ".csv")


def read_raw_profiles(
    given: Sequence[Source | Path], terms: TermReader, index: GeneIndex, hints: Hints
) -> list[RawProfile]:
    """Each of `given` is an open file, or the path of a folder."""
    profiles: list[RawProfile] = []
    for item in given:
        if isinstance(item, Path):
            profiles += _read_folder(item, terms, index, hints)
        else:
            profiles += _read_file(item, terms, index, hints)
    _rename_namesakes(profiles)
    return profiles


def _read_file(
    source: Source, terms: TermReader, index: GeneIndex, hints: Hints
) -> list[RawProfile]:
    packets = read_documents(source)
    if packets is None:
        return read_text_profiles(source, terms, index, hints)
    if hints.gene_column or hints.term_column or hints.not_column or hints.given("term"):
        source.warn("is no table, so the options that name columns have no effect on it")
    return packets


def _read_folder(
    folder: Path, terms: TermReader, index: GeneIndex, hints: Hints
) -> list[RawProfile]:
    """A file that cannot be read stops no other, and stays as a profile with no terms."""
    files = visible_files(folder)
    readable = [path for path in files if path.name.lower().removesuffix(".gz").endswith(SUFFIXES)]
    endings = ", ".join(SUFFIXES)
    if not readable:
        raise InputError(f"{folder}: has no file of profiles, whose name must end in {endings}")
    if skipped := len(files) - len(readable):
        log.warning("%s: files that do not end in %s are left out: %d", folder, endings, skipped)
    profiles: list[RawProfile] = []
    errors = []
    for path in readable:
        source = Source(path)
        try:
            profiles += _read_file(source, terms, index, hints)
        except (InputError, OSError) as error:
            errors.append(error)
            profiles.append(RawProfile(name_after(source)))
    if len(errors) == len(readable):
        raise errors[0]
    for failure in errors:
        log.warning("%s; it stays as a profile with no terms", failure)
    return profiles


def visible_files(folder: Path) -> list[Path]:
    """Those of its subfolders too."""
    return sorted(path for path in folder.rglob("*") if _is_visible_file(path, folder))


def _is_visible_file(path: Path, folder: Path) -> bool:
    is_hidden = any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
    return path.is_file() and not is_hidden


def _rename_namesakes(profiles: Sequence[RawProfile]) -> None:
    """Two packets with one id are often two patients, so their terms are never pooled."""
    taken = {profile.name for profile in profiles}
    if len(taken) == len(profiles):
        return
    log.warning(
        "profiles that have an earlier one's name are kept apart, as NAME (2) and so on: %d",
        len(profiles) - len(taken),
    )
    seen = Counter[str]()
    for profile in profiles:
        name = profile.name
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            profile.name = f"{name} ({seen[name]})"
