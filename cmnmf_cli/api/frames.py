"""Between pandas and the jobs: DataFrames as input files, keywords as options, tables as frames."""

import difflib
import os
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, fields
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
import pandas as pd

from cmnmf_cli.errors import UsageError, examples
from cmnmf_cli.formats.kinds import first_kind, item_kind
from cmnmf_cli.formats.results.table import ResultTable, format_cell
from cmnmf_cli.formats.text.cells import clean, guard
from cmnmf_cli.formats.text.source import Source

Options = TypeVar("Options")
# Where a DataFrame is given for a list, the columns that may hold the list, the surest first.
_LIST_COLUMNS = {
    "genes": ("gene_id", "gene", "genes", "gene_symbol", "symbol"),
    "terms": ("term_id", "hpo_id", "term", "terms", "term_name"),
    "module": ("module",),
}
_KINDS: dict[type, tuple[Any, str]] = {
    bool: (bool | np.bool_, "True or False"),
    int: (Integral, "a whole number"),
    float: (Real, "a number"),
}


def as_frame(table: ResultTable) -> pd.DataFrame:
    """A table with the values that its TSV file would hold. Gene 007 stays text, and so does NA."""
    columns = {}
    for i, name in enumerate(table.header):
        cells = pd.Series([clean(format_cell(row[i])) for row in table.rows], dtype=str)
        columns[name] = pd.to_numeric(cells) if name in table.numbers else cells
    return pd.DataFrame(columns)


def as_input(value: Any, name: str) -> Any:
    """A path, a result of ours, or a table that the same readers take as they take a file."""
    if isinstance(value, str | os.PathLike):
        return Path(value).expanduser()
    if isinstance(value, Mapping):
        pairs = [(key, gene) for key, genes in value.items() for gene in _items(genes)]
        value = pd.DataFrame(pairs, columns=["set", "gene"])
    elif isinstance(value, list | tuple | set | pd.Series | pd.Index):
        value = pd.DataFrame({"gene": list(value)})
    if isinstance(value, pd.DataFrame):
        return _as_source(value, name)
    if hasattr(value, "_stored"):
        return value._stored
    raise UsageError(f"{name} must be a path or a DataFrame, but is a {type(value).__name__}")


def as_inputs(value: Any, name: str) -> list[Any]:
    items = value if isinstance(value, list | tuple) else [value]
    return [as_input(item, name) for item in items]


def _as_source(frame: pd.DataFrame, name: str) -> Source:
    frame = _with_named_index(frame)
    has_header = not all(isinstance(column, Integral) for column in frame.columns)
    lines = ["\t".join(map(str, frame.columns))] if has_header else []
    columns = [_cells(frame.iloc[:, i]) for i in range(frame.shape[1])]
    lines += map("\t".join, zip(*columns, strict=True))
    return Source(Path(f"the {name} DataFrame"), "".join(f"{line}\n" for line in lines).encode())


def _with_named_index(frame: pd.DataFrame) -> pd.DataFrame:
    """An index that has a name is a column like the others."""
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        return frame.reset_index(allow_duplicates=True)
    return frame


def _cells(column: "pd.Series[Any]") -> list[str]:
    """A missing value is an empty cell, and a cell that holds a list is joined by semicolons."""
    texts = []
    for value, is_missing in zip(column.tolist(), column.isna().tolist(), strict=True):
        if is_missing:
            texts.append("")
        elif isinstance(value, str):
            texts.append(value)
        else:
            texts.append(";".join(map(str, _items(value))))
    safe = {text: text if text == "-" else guard(text) for text in set(texts)}
    return [safe[text] for text in texts]


def _items(value: Any) -> Iterable[Any]:
    return value if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def as_options(kind: type[Options], given: Mapping[str, Any]) -> Options:
    """A job's options from keywords. None means the default."""
    types = get_type_hints(kind)
    for name in given.keys() - types.keys():
        nearest = difflib.get_close_matches(name, types, 1, 0)[0]
        raise UsageError(f"there is no option {name}; did you mean {nearest}?")
    values = {
        name: _convert(value, types[name], name)
        for name, value in given.items()
        if value is not None
    }
    for field in fields(kind):  # type: ignore[arg-type]
        if field.default is MISSING and not values.get(field.name):
            raise UsageError(f"{field.name} is required")
    return kind(**values)


def _convert(value: Any, declared: Any, name: str) -> Any:
    kind = first_kind(declared)
    if get_origin(kind) is list:
        if item_kind(kind) is not str:
            return as_inputs(value, name)
        return _assignments(value, ",") if isinstance(value, Mapping) else _words(value, name)
    if kind is Path:
        return as_input(value, name)
    if kind is str:  # what the command line takes as a comma-separated list
        words = _assignments(value, ":") if isinstance(value, Mapping) else _words(value, name)
        return ",".join(words)
    if get_origin(kind) is Literal:
        if value not in get_args(kind):
            raise UsageError(f"{name} must be one of {', '.join(get_args(kind))}, but is {value!r}")
        return value
    accepted, wanted = _KINDS[kind]
    if not isinstance(value, accepted):
        raise UsageError(f"{name} must be {wanted}, but is {value!r}")
    return kind(value)


def _assignments(values: Mapping[Any, Any], separator: str) -> list[str]:
    """NAME=VALUE for each entry, with `separator` between the values of one name."""
    return [f"{name}={separator.join(_words(value, name))}" for name, value in values.items()]


def _words(value: Any, name: str) -> list[str]:
    """One value or several as text, without the missing ones."""
    if isinstance(value, pd.DataFrame):
        value = _list_column(value, name)
    elif isinstance(value, np.ndarray):
        value = value.ravel()
    words = [_word(item) for item in _items(value) if not _is_missing(item)]
    return sorted(words) if isinstance(value, set | frozenset) else words


def _word(item: Any) -> str:
    """pandas makes floats of a column of ids that has a gap, and gene 7157.0 is gene 7157."""
    if isinstance(item, float | np.floating) and float(item).is_integer():
        return str(int(item))
    return str(item)


def _is_missing(item: Any) -> bool:
    return bool(pd.api.types.is_scalar(item) and pd.isna(item))


def _list_column(frame: pd.DataFrame, name: str) -> "pd.Series[Any]":
    """The column that holds the list for an option: one that is named for it, or the only one."""
    frame = _with_named_index(frame)
    headers = [str(column).lower().replace(" ", "_") for column in frame.columns]
    for header in _LIST_COLUMNS.get(name, (name,)):
        if header in headers:
            return frame.iloc[:, headers.index(header)]
    if len(headers) == 1:
        return frame.iloc[:, 0]
    raise UsageError(
        f"{name} is a DataFrame with the columns {examples(list(map(str, frame.columns)), 6)}; "
        "give the one column that is meant"
    )
