"""Why a row does not count, by its cell in a column whose role is known."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from cmnmf_cli.core.data.ontology import term_key
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.layouts.columns import Layout
from cmnmf_cli.formats.providers.reading import Reading, chosen, recognise_curated
from cmnmf_cli.formats.text.cells import value_key

# From a cell to the reason why its row is dropped, or to "" if it stays.
Rule = Callable[[str], str]
_ZERO_FREQUENCY = re.compile(r"0+\s*/\s*\d+|0+([.,]0*)?\s*%?|EXCLUDED.*|HP:0040285")


def with_ratings(reading: Reading) -> Reading:
    """The reading with its curators' ratings, if it is of such a table, by whatever columns."""
    curated = None if reading.layout.declared else recognise_curated(reading.table)
    if curated is None:
        return reading
    ratings = {role: at for role, at in curated.columns.items() if role in ("category", "rating")}
    return replace(
        reading,
        layout=replace(curated.layout, holds=reading.layout.holds),
        header=curated.header,
        first=curated.first,
        columns={**reading.columns, **ratings},
    )


def with_negation(reading: Reading, hints: Hints) -> Reading:
    """The reading with --not-column, which is COLUMN, COLUMN=VALUE or none."""
    if hints.not_column is None:
        return reading
    columns = {role: at for role, at in reading.columns.items() if role != "not"}
    name, _, value = hints.not_column.partition("=")
    if not hints.no_column_negates:
        columns["not"] = chosen(reading.table, reading.header, name, "--not-column")
    layout = replace(reading.layout, negation=re.escape(value)) if value else reading.layout
    return replace(reading, layout=layout, columns=columns)


def rules_of(layout: Layout) -> dict[str, Rule]:
    """The rule for each role. A row is counted under the first that drops it."""
    return {
        "frequency": _absent,
        "frequency2": _absent,
        "not": partial(_negated, re.compile(layout.negation, re.IGNORECASE)),
        "category": _not_a_gene,
        "rating": partial(_not_accepted, layout),
    }


def is_zero_frequency(cell: str) -> bool:
    return bool(_ZERO_FREQUENCY.fullmatch(term_key(cell.strip())))


def _absent(cell: str) -> str:
    return "absent" if is_zero_frequency(cell) else ""


def _negated(negation: re.Pattern[str], cell: str) -> str:
    return "negated" if negation.fullmatch(cell) else ""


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
