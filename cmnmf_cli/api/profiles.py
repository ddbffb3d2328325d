"""Profiles and hits in memory, as the files that the readers take."""

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from cmnmf_cli.api.frames import as_input
from cmnmf_cli.errors import UsageError
from cmnmf_cli.formats.profiles.documents import is_phenopacket
from cmnmf_cli.formats.results.table import tsv_lines
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.options import File


def as_profile_files(profiles: Any) -> list[File]:
    """From paths, a DataFrame, phenopackets as dicts, terms by profile, or one profile's terms."""
    if is_phenopacket(profiles):
        return [_as_json(profiles)]
    if isinstance(profiles, Mapping) or _is_series_by_profile(profiles):
        profiles = pd.DataFrame(list(profiles.items()), columns=["profile", "terms"])
    if isinstance(profiles, str | os.PathLike | pd.DataFrame) or not isinstance(profiles, Iterable):
        return [as_input(profiles, "profiles")]
    items = list(profiles)
    if not items:
        raise UsageError("profiles is empty")
    if any(map(_is_path, items)):
        return [as_input(item, "profiles") for item in items]
    if all(map(is_phenopacket, items)) or all(isinstance(item, str) for item in items):
        return [_as_json(items)]
    raise UsageError("a list of profiles must hold terms, paths or phenopackets; else give a dict")


def as_among(genes: Any) -> str | Source | None:
    """From what the command line takes, a DataFrame, genes by profile, or a list of genes."""
    if genes is None:
        return None
    if isinstance(genes, str | os.PathLike):
        return str(genes)
    if isinstance(genes, Mapping):
        genes = pd.DataFrame(list(genes.items()), columns=["profile", "gene"]).explode("gene")
    elif not isinstance(genes, pd.DataFrame) and isinstance(genes, Iterable):
        genes = pd.DataFrame({"gene": list(genes)})
    source = as_input(genes, "among")
    if not isinstance(source, Source):
        raise UsageError("among must be a path, a DataFrame, a list or a dict")
    return source


def as_hit_files(queries: Any) -> list[File]:
    """From paths, a DataFrame, scores by gene, lists of genes by name, or one list of genes."""
    if queries is None:
        return []
    if isinstance(queries, Mapping):
        rows = ([name, "na", *genes] for name, genes in queries.items())
        return [Source(Path("the lists.gmt"), "".join(tsv_lines(rows)).encode())]
    if (
        isinstance(queries, pd.Series)
        and pd.api.types.is_float_dtype(queries)
        and _is_series_by_profile(queries)
    ):
        queries = queries.rename_axis("gene").to_frame(queries.name or "score")
    if isinstance(queries, list | tuple) and any(map(_is_path, queries)):
        return [as_input(item, "hits") for item in queries]
    return [as_input(queries, "hits")]


def _is_series_by_profile(profiles: Any) -> bool:
    """A column cut from a table of one profile's terms has only the rows' numbers as its index."""
    if not isinstance(profiles, pd.Series):
        return False
    return profiles.index.name is not None or not pd.api.types.is_integer_dtype(profiles.index)


def _is_path(item: Any) -> bool:
    with suppress(OSError):  # a list of terms may be too long for a path
        return isinstance(item, os.PathLike) or (isinstance(item, str) and Path(item).is_file())
    return False


def _as_json(document: Any) -> Source:
    return Source(Path("the profiles"), json.dumps(document, default=str).encode())
