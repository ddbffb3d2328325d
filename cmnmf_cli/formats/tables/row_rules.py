"""Why a row does not count, by its cell in a column whose role is known."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from cmnmf_cli.core.data.genes.species import SPECIES, taxon_named
from cmnmf_cli.core.data.ontology import term_key
from cmnmf_cli.formats.hints import Given, Hints
from cmnmf_cli.formats.tables import headers
from cmnmf_cli.formats.tables.denials import negates
from cmnmf_cli.formats.tables.layout import Layout
from cmnmf_cli.formats.tables.reading import Reading
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.text.cells import value_key

# From a cell to the reason why its row is dropped, or to "" if it stays.
Rule = Callable[[str], str]
_FREQUENCY = re.compile(r"\d+/\d+|[\d.]+%|HP[:_]004028\d", re.IGNORECASE)
_ZERO_FREQUENCY = re.compile(r"0+\s*/\s*\d+|0+([.,]0*)?\s*%?|EXCLUDED.*|HP:0040285")


def with_negation(reading: Reading, hints: Hints) -> Reading:
    """The reading with --not-column, which is COLUMN, COLUMN=VALUE or none."""
    if hints.not_column is None:
        return reading
    name, _, value = hints.not_column.partition("=")
    chosen = Columns(reading, {"not": Given([name], "--not-column ", must_fit=True)})
    chosen.take("not")
    columns = chosen.roles
    layout = replace(reading.layout, negation=re.escape(value)) if value else reading.layout
    return replace(reading, layout=layout, columns=columns)


def rules_of(layout: Layout) -> dict[str, Rule]:
    """The rule for each role. A row is counted under the first that drops it."""
    return {
        "frequency": _absent,
        "frequency2": _absent,
        "not": partial(_negated, layout),
        "category": _not_a_gene,
        "rating": partial(_not_accepted, layout),
    }


def take_filters(columns: Columns) -> None:
    """Give their roles to the columns of a user's table that decide whether a row counts."""
    columns.take("not", headers.NEGATIONS)
    if not columns.take("taxon", headers.TAXA):
        columns.suspect("taxon", [i for i in columns.free if _holds_species(columns, i)])


def take_frequencies(columns: Columns) -> None:
    fitting = [i for i in columns.free if _holds_frequencies(columns, i)]
    named = [i for i in columns.free if "frequency" in columns.key(i)]
    given = columns.given("frequency")
    # Under another name, 0/5 may count carriers and 0% a coverage.
    taken = given if given is not None else named if columns.header else fitting
    columns.roles.update(zip(("frequency", "frequency2"), taken, strict=False))
    if given is None:
        columns.suspect("frequency", fitting)


def _holds_frequencies(columns: Columns, column: int) -> bool:
    return columns.mostly(column, _FREQUENCY.fullmatch)


def suspect_frequencies(columns: Columns) -> None:
    """For a provider's layout, whose column of frequencies may have a new name."""
    if "frequency" not in columns.roles:
        columns.suspect("frequency", [i for i in columns.free if _holds_frequencies(columns, i)])


def _holds_species(columns: Columns, column: int) -> bool:
    """Two or more of them, by name or by the number of one that we know."""
    taxa = {taxon_named(cell) for cell in columns.cells(column)}
    return len(taxa) > 1 and taxa <= {species.taxon for species in SPECIES}


def is_zero_frequency(cell: str) -> bool:
    return bool(_ZERO_FREQUENCY.fullmatch(term_key(cell.strip())))


def _absent(cell: str) -> str:
    return "absent" if is_zero_frequency(cell) else ""


def _negated(layout: Layout, cell: str) -> str:
    is_negated = re.fullmatch(layout.negation, cell, re.I) if layout.negation else negates(cell)
    return "negated" if is_negated else ""


def _not_a_gene(cell: str) -> str:
    return "" if cell.lower().removeprefix("biolink:") in ("gene", "") else "not_a_gene"


def _not_accepted(layout: Layout, cell: str) -> str:
    """The rating itself is the reason."""
    key = value_key(cell)
    rating = layout.rating_names.get(key, key)
    # G2P once wrote "Confirmed DD Gene" for "confirmed".
    if rating.removesuffix(" dd gene") in layout.accepted:
        return ""
    return re.sub(r"\W+", "_", rating).strip("_") or "unrated"
