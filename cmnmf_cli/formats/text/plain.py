"""The fast way through rows that need no care: only the wanted cells ever become strings."""

import re
from collections.abc import Sequence

import numpy as np

from cmnmf_cli.core.arrays import Array

BLANK = ' \t,;"'
# A line that starts so may be blank, quoted or a comment.
NEEDS_CARE = frozenset(["", *BLANK, *"#!`"])
_NEWLINE = ord("\n")
_STARTS_CARE = np.isin(np.arange(256), [ord(mark or "\n") for mark in NEEDS_CARE])


def count_lines(text: str) -> int:
    """Several times as fast as `str.count`."""
    return int(np.count_nonzero(np.frombuffer(text.encode(), np.uint8) == _NEWLINE)) + 1


def plain_columns(text: str, separator: str, width: int, columns: Sequence[int]) -> list[list[str]]:
    """The cells of each of `columns`; nothing unless every line has `width` unquoted cells."""
    if not separator.isascii() or ('"' in text and re.search(f'{re.escape(separator)} *"', text)):
        return []
    raw = np.frombuffer(f"{text}\n".encode(), np.uint8)
    line_end = raw == _NEWLINE
    ends: Array = np.flatnonzero(line_end | (raw == ord(separator)))
    if len(ends) != width * np.count_nonzero(line_end):
        return []
    ends = ends.reshape(-1, width)
    line_starts = np.r_[0, ends[:-1, -1] + 1]
    if not line_end[ends[:, -1]].all() or _STARTS_CARE[raw[line_starts]].any():
        return []

    def cells(column: int) -> list[str]:
        starts = ends[:, column - 1] + 1 if column else line_starts
        lengths = ends[:, column] + 1 - starts
        places = np.arange(lengths.sum()) + np.repeat(starts + lengths - lengths.cumsum(), lengths)
        joined: str = raw[places[:-1]].tobytes().decode()
        return joined.split(separator if column < width - 1 else "\n")

    return [cells(column) for column in columns]
