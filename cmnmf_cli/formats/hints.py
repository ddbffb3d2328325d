"""What the user has said about how to read the files."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from cmnmf_cli.errors import UsageError

Kind = Literal["auto", "gmt", "sets", "edges", "biogrid", "string"]
GeneLists = Literal["split", "drop"]


DecimalMark = Literal["point", "comma"]
NO_COLUMN = "none"
ROLES = (
    *("gene", "symbol", "term", "disease", "frequency", "not", "evidence", "taxon"),
    *("profile", "family", "excluded", "among", "set", "name", "gene2", "score"),
    *("feature", "module", "id", "ortholog"),
)


@dataclass(frozen=True)
class Given:
    """The columns that the user has named for one role, and the words of the option before them.

    Unless they `must_fit`, they may be meant for another of the command's tables.
    """

    names: Sequence[str]
    option: str
    must_fit: bool = False


@dataclass(frozen=True)
class Hints:
    """The options for reading, each under its own name."""

    columns: str | None = None
    carry: str | None = None
    decimal: DecimalMark | None = None
    gene_column: str | None = None
    term_column: str | None = None
    not_column: str | None = None
    keep: Sequence[str] | None = None
    gene_lists: GeneLists | None = None
    taxon: str | None = None
    keep_case: bool = False
    gene_info_columns: str | None = None
    feature_columns: str | None = None
    module_columns: str | None = None
    ortholog_columns: str | None = None
    reference_columns: str | None = None
    reference_kind: Kind = "auto"
    min_score: float | None = None
    genetic: bool = False
    cross_species: bool = False

    def __post_init__(self) -> None:
        # Hints are part of the key under which a parsed file is kept, and a list has no hash.
        object.__setattr__(self, "keep", tuple(self.keep or ()))
        if self.not_column is None and (named := split_columns(self.columns).get("not")):
            object.__setattr__(self, "not_column", named[0])

    def given(self, *roles: str, **own_options: str) -> dict[str, Given]:
        """What --columns says of these roles. `own_options` has roles with a field of their own."""
        named = split_columns(self.columns)
        wanted = [role for role in (*roles, *own_options) if role in named]
        given = {role: Given(named[role], f"--columns {role}=") for role in wanted}
        for role, field in own_options.items():
            if text := getattr(self, field):
                option = f"--{field.replace('_', '-')} "
                given[role] = Given(text.split(","), option, must_fit=True)
        return given

    @property
    def no_column_negates(self) -> bool:
        return (self.not_column or "").lower() == NO_COLUMN


def split_columns(text: str | None) -> dict[str, list[str]]:
    """The columns of each role in ROLE=COLUMN,... One with no role is of the role before it."""
    columns: dict[str, list[str]] = {}
    role = ""
    for part in text.split(",") if text else ():
        name, equals, column = map(str.strip, part.partition("="))
        role = name.lower() if equals else role
        if role not in ROLES or not (column or name) or (equals and not column):
            roles = ", ".join(ROLES)
            raise UsageError(f"columns must be ROLE=COLUMN,... but is {text!r}; roles: {roles}")
        columns.setdefault(role, []).append(column if equals else name)
    return columns


def split_keep(text: str) -> tuple[str, list[str]]:
    """The column and the values of one --keep. An empty value stands for an empty cell."""
    column, equals, values = text.partition("=")
    if not equals or not column.strip():
        raise UsageError(f"keep must be COLUMN=VALUE,VALUE, as in GEL_Status=3,2, but is {text!r}")
    return column.strip(), values.split(",")


NO_HINTS = Hints()
