"""The one vocabulary for saying that something is, or is not, there."""

import re
from typing import Literal

from cmnmf_cli.formats.tables.headers import words_in
from cmnmf_cli.formats.text.cells import header_key, number_in, value_key

Answer = Literal["yes", "no", "unknown", ""]

# Patterns for words that need no question before them, and may stand in prose too.
ABSENT = (
    r"not(?:[ _](?:observed|present|seen|found|detected))?|absent|excluded?|negated"
    r"|ruled[ _-]out|denie[sd]|unobserved"
)
NEGATIVE = r"no|neg(?:ative)?"  # which also describe a sign, a test or a strand
PRESENT = r"present|observed|seen|found|detected|confirmed|included|pos(?:itive)?"
# Words that leave a doubt wherever they stand beside a term.
DOUBTFUL = rf"{ABSENT}|{NEGATIVE}|false|non|none|never|without|normal|unknown|uncertain"

_TRUE = re.compile(r"y(es)?|t(rue)?|1")
_YES = re.compile(rf"{_TRUE.pattern}|{PRESENT}|\++|x|✓|✔|affected")
_NO = re.compile(rf"{NEGATIVE}|n|f(alse)?|[-\u2212\u2013\u2014]+|none")
_UNKNOWN = re.compile(
    r"unk(nown)?|\?+|n/?a|nan|null|n[./]?d\.?|un(certain|clear|determined|tested)|missing|no data"
    r"|not[ _](known|assessed|tested|examined|evaluated|available|applicable|specified|recorded"
    r"|reported|done|determined|investigated)"
)
# "NOT IN OMIM", a disease's name, is no denial.
_DENIAL = re.compile(
    rf"{ABSENT}|(is_)?not(\|[\w |]+|_\w+)?|\w+\|not|normal|unaffected"
    r"|(is )?not (observed|present|seen|found|detected|affected|associated|significant|expressed"
    r"|implicated|confirmed|involved|located|enables|part|contributes|colocalizes|acts|is_|has"
    r"|interact|bind)[\w |]*"
    r"|(refuted|disputed)( evidence)?|no known disease relationship|no reported evidence"
)
_SELF_EVIDENT = re.compile(rf"{ABSENT}|neg(ative)?|{PRESENT}")
_SUBJECT = "(is|was)?(feature|term|phenotype|hpo)?"
_ASKS_IF_PRESENT = re.compile(f"{_SUBJECT}(observed|present|presence|seen|detected)(status)?")
_ASKS_IF_ABSENT = re.compile(f"{_SUBJECT}(excluded|absent|notobserved|ruledout)")
_ABSENT_STEMS = re.compile("exclu|absen|negat|ruledout|unobserved|not(observed|present|seen)")
_PRESENT_STEMS = re.compile("observ|presen")


def denies(cell: str) -> bool:
    """Whether the cell denies its row under any header."""
    key = value_key(cell)
    return bool(_DENIAL.fullmatch(key)) and not _UNKNOWN.fullmatch(key)


def negates(cell: str) -> bool:
    """Whether the cell denies its row, in a column that is there to do so."""
    key = value_key(cell)
    is_marked = _TRUE.fullmatch(key) or re.fullmatch(rf"{ABSENT}|neg(ative)?", key)
    return bool(is_marked) or "not" in words_in(cell)


def answer_in(cell: str) -> Answer:
    """What a cell answers, if its column asks a question. A count above zero is a yes."""
    key = value_key(cell)
    if _UNKNOWN.fullmatch(key):
        return "unknown"
    if _YES.fullmatch(key):
        return "yes"
    if _NO.fullmatch(key) or denies(cell):
        return "no"
    number = number_in(cell)
    if number is None:
        return ""
    return "yes" if number > 0 else "no"


def is_self_evident(cell: str) -> bool:
    """Whether the cell says present or absent whatever the question was, as yes and no do not."""
    return bool(_SELF_EVIDENT.fullmatch(value_key(cell)))


def question_of(name: str) -> Literal["present", "absent", ""]:
    """What a column of yes and no asks of each row, by its name."""
    key = header_key(name)
    if _ASKS_IF_PRESENT.fullmatch(key):
        return "present"
    return "absent" if _ASKS_IF_ABSENT.fullmatch(key) else ""


def presence_under(question: str, cell: str) -> Answer:
    """Whether a row holds, by its cell under a question of `question_of`."""
    answer = answer_in(cell)
    if denies(cell):
        return "no"
    if question == "present":
        return answer
    if answer == "yes":
        return "no"
    return "yes" if answer or not cell else ""


def names_absence(name: str) -> bool:
    """Whether a header, a key or a heading says that what it lists is not there."""
    return bool(_ABSENT_STEMS.search(header_key(name))) or "not" in words_in(name)


def is_about_presence(name: str) -> bool:
    return names_absence(name) or bool(_PRESENT_STEMS.search(header_key(name)))
