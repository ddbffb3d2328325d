"""What lines of text show before they are split: comments, and the separator."""

import re
from collections.abc import Sequence

from cmnmf_cli.formats.text.cells import SPREADSHEET_ERROR

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
BLANK = ' \t,;"'
# The shares of lines that make a mark the separator. Prose has commas, but hardly tabs.
TABBED_LINES, MARKED_LINES = 0.3, 0.5
# A quoted cell that goes on over several lines, as a spreadsheet saves a list.
WRAPPED_CELL = re.compile(r'(?<![^\t,;\n])"[^"\t\n]*\n[^"\t]*"(?![^\t,;\n])')
_QUOTED = re.compile(r'"[^"]*"')


def is_blank(line: str) -> bool:
    """Whether it has only separators, or is a rule of plus signs as around ClinGen's header."""
    text = line.strip(BLANK)
    return not text or (text.startswith("+++") and not text.strip(BLANK + "+"))


def is_comment(line: str) -> bool:
    text = line.lstrip(' "')
    return text.startswith(("#", "!", "```")) and not SPREADSHEET_ERROR.match(text)


def find_separator(lines: list[str]) -> str:
    """The mark that most lines hold outside quotes, a title aside."""
    lines = WRAPPED_CELL.sub("x", "\n".join(lines)).split("\n")
    bare = _unquoted_body(lines)
    shares = {mark: sum(mark in line for line in bare) / len(bare) for mark in SEPARATORS}
    # A tab within a cell does not count against a mark that divides every line alike.
    has_stray_tabs = "\t" not in lines[0] and any(_divides_alike(lines, mark) for mark in ";,")
    if shares["\t"] >= TABBED_LINES and not has_stray_tabs:
        return "\t"
    best = max(";,|", key=lambda mark: (shares[mark], mark in lines[0]))
    spaced = shares[" "] if regular(lines) else 0
    if shares[best] >= max(MARKED_LINES, spaced):
        return best
    return "\t" if shares["\t"] else " "


def _divides_alike(lines: Sequence[str], mark: str) -> bool:
    counts = {_QUOTED.sub("x", line).count(mark) for line in lines}
    return len(counts) == 1 and counts != {0} and not all("\t" in line for line in lines[1:])


def regular(lines: Sequence[str]) -> bool:
    """Whether the lines, a title aside, all have as many spaces outside quotes."""
    return len({line.count(" ") for line in _unquoted_body(lines)}) == 1


def _unquoted_body(lines: Sequence[str]) -> list[str]:
    """The lines without their quoted cells, and without the first third, which has any title."""
    return [_QUOTED.sub("x", line) for line in lines[len(lines) // 3 :]]
