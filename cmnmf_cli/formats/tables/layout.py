"""What a layout is made of, and short ways to declare its columns."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

Holds = Literal[
    "annotations", "sets", "edges", "genes", "orthologs", "names", "no genes",
    "profiles", "modules", "numbers", "listed genes",
]  # fmt: skip


@dataclass(frozen=True)
class Column:
    """A column of a provider's layout.

    `names` are the header's, separated by bars; `number` counts from 1, or is -1 for the last.
    `looks` is a pattern for the cells, and `tidy` takes the value out of one.
    """

    names: str = ""
    number: int = 0
    looks: str = ""
    optional: bool = False
    tidy: Callable[[str], str] | None = None


@dataclass(frozen=True)
class Layout:
    """A kind of table: a provider's with its `columns`, or a user's own with none.

    `negation` is a pattern for the cells of the `not` column that negate their row, where those are
    not the usual denials.

    `separator` divides the genes in one cell: the members of a set, or else the markers of a
    genotype, whose rows say nothing of one gene. With `kin`, the provider's species are one
    community with one space of ids, and stay together unless --taxon says otherwise. `most_cells`
    keeps a layout with no header from claiming a wider table that starts alike.

    `accepted` are the cells of the `rating` column whose rows count, and `rating_names` the words
    for ratings that are written as numbers. `listed_sets` is the header key of a column in which
    a cell lists several sets.
    """

    name: str
    holds: Holds
    columns: Mapping[str, Column] = field(default_factory=dict)
    negation: str = ""
    separator: str = ""
    kin: bool = False
    most_cells: int = 100
    advice: str = ""
    taxon: str = ""  # NCBI's number, for a provider of one species
    accepted: tuple[str, ...] = ()
    rating_names: Mapping[str, str] = field(default_factory=dict)
    listed_sets: str = ""

    @property
    def declared(self) -> bool:
        return bool(self.columns)


def maybe(names: str = "", number: int = 0) -> Column:
    return Column(names, number, optional=True)


def at(number: int, looks: str = "", tidy: Callable[[str], str] | None = None) -> Column:
    return Column("", number, looks, tidy=tidy)


def first_match(pattern: str) -> Callable[[str], str]:
    compiled = re.compile(pattern, re.IGNORECASE)
    return lambda cell: match[1] if (match := compiled.search(cell)) else ""


TERM, NUMBER, WORD = r"(?!MGI:)\S*[a-z][:_] ?\d+>?", r"\d+(\.0+)?", r"[^\s:]+"
STRING_ID = r"\d+\.[a-z]\S+"
