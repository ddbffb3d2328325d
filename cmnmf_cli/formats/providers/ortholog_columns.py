"""Which columns of a table of orthologs belong to which species."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from cmnmf_cli.core.data.genes.names import is_id
from cmnmf_cli.core.data.genes.species import taxon_of_id
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.layouts.genes import MGI_REPORTS, PREFIXES, SPECIES_OF_SIDES
from cmnmf_cli.formats.providers.ortholog_headers import Heading, read_heading
from cmnmf_cli.formats.providers.recognition import recognise
from cmnmf_cli.formats.tables.layout import Layout
from cmnmf_cli.formats.tables.reading import Reading, overruled
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.text.cells import header_key
from cmnmf_cli.formats.text.table import Row, Table

OPTION = "--ortholog-columns"
# A header stands below a few lines of title at most.
LAST_HEADER_ROW = 5
_RATING = re.compile("confiden|score|rank|support")
# The roles of each side's ids, symbol and taxon in a declared layout.
_ROLES_OF_SIDES = (
    (("gene", "id1", "id2"), "symbol", "taxon"),
    (("gene2", "id3"), "symbol2", "taxon2"),
)


@dataclass
class SideColumns:
    """The columns that name one gene in each row. Its species is `taxon` or in `taxon_column`.

    `ids` gives each column of ids the prefix that its bare numbers have lost, if any.
    """

    ids: dict[int, str] = field(default_factory=dict)
    symbol: int | None = None
    taxon: str = ""
    taxon_column: int | None = None

    def columns(self) -> list[int]:
        others = [column for column in (self.symbol, self.taxon_column) if column is not None]
        return [*self.ids, *others]


@dataclass(frozen=True)
class OrthologColumns:
    """The orthologs are the genes of one row, or of the rows that agree in the column `group`."""

    reading: Reading
    sides: Sequence[SideColumns]
    group: int | None = None


def find_columns(table: Table, hints: Hints, is_only_table: bool) -> OrthologColumns:
    """The option that names two columns serves all tables, and need not fit each of several."""
    given = hints.given(ortholog="ortholog_columns")
    reading = recognise(table)
    if reading and reading.layout.holds != "orthologs":
        raise reading.refusal()
    found = of_layout(reading) if reading else of_header(table)
    if found and (not given or found.reading.layout.name in MGI_REPORTS):
        overruled(table, [OPTION] if given else [], found.reading.layout.name)
        return found
    if given and not is_only_table:
        given["ortholog"] = replace(given["ortholog"], must_fit=False)
    if found:
        columns = Columns(found.reading, given)
    else:
        columns = Columns.of(table, "orthologs", _heading_keys(table), given, is_id)
    chosen = columns.given("ortholog")
    if chosen is None and found:
        return found
    pair = chosen or table.filled_columns()
    if len(pair) != 2:
        doubt = "cannot tell which two columns hold the orthologs"
        raise columns.ask(doubt, f"name them with --columns ortholog=A,B (or {OPTION} A,B)")
    return _of_two_columns(table, columns.header, columns.first, pair, found)


def of_layout(reading: Reading) -> OrthologColumns:
    layout, column_of = reading.layout, reading.columns
    taxa = SPECIES_OF_SIDES.get(layout.name, ("", ""))
    prefixes = PREFIXES.get(layout.name, {})
    sides = []
    for (id_roles, symbol_role, taxon_role), taxon in zip(_ROLES_OF_SIDES, taxa, strict=True):
        ids = {column_of[role]: prefixes.get(role, "") for role in id_roles if role in column_of}
        if ids:
            sides.append(
                SideColumns(ids, column_of.get(symbol_role), taxon, column_of.get(taxon_role))
            )
    return OrthologColumns(reading, sides, column_of.get("class"))


def of_header(table: Table) -> OrthologColumns | None:
    """The sides that a header names, as HCOP's and BioMart's do, if they are two or more."""
    for header in table.head[:LAST_HEADER_ROW]:
        rows = table.below(header)
        sides = _sides_under(header, rows)
        if len(sides) > 1 and any(side.taxon for side in sides):
            return OrthologColumns(_reading(table, _provider(header), header, rows[0]), sides)
    return None


def _provider(header: Row) -> str:
    if header.column("humanentrezgene") is not None and header.column("support") is not None:
        return "HCOP's orthologs"
    if header.column("genestableid", "ensemblgeneid") is not None:
        return "BioMart's orthologs"
    return "a table of orthologs"


def _sides_under(header: Row, rows: Sequence[Row]) -> list[SideColumns]:
    if not rows or len({header_key(cell) for cell in header.cells if cell}) < 2:
        return []  # such as the genes ID1 and Id1
    headings_of: dict[str, dict[int, Heading]] = {}
    seen = set()
    for column, cell in enumerate(header.cells):
        if heading := read_heading(cell):
            # Two of BioMart's datasets side by side have the same names twice.
            owner = f"{heading.owner} again" if cell in seen else heading.owner
            headings_of.setdefault(owner, {})[column] = heading
        seen.add(cell)

    sides: dict[str, SideColumns] = {}
    for owner, headings in headings_of.items():
        taxon = _taxon_of(headings, rows)
        has_ids = any(heading.is_ensembl_or_ncbi for heading in headings.values())
        if not (taxon or has_ids or not owner):
            continue  # such as "Source of gene name"
        side = sides.setdefault(taxon or owner, SideColumns(taxon=taxon))
        for column, heading in headings.items():
            if heading.holds == "id":
                side.ids[column] = heading.prefix
            elif heading.holds == "taxon":
                side.taxon_column = column
            elif heading.holds == "symbol" or side.symbol is None:
                side.symbol = column
    return list(sides.values())


def _taxon_of(headings: dict[int, Heading], rows: Sequence[Row]) -> str:
    """The species that the header names, or else the only one that the ids below it are of."""
    if any(heading.holds == "taxon" for heading in headings.values()):
        return ""
    taxa = {heading.taxon for heading in headings.values()} - {""}
    if not taxa:
        columns = [column for column, heading in headings.items() if heading.holds == "id"]
        taxa = {taxon_of_id(row.cell(column)) for row in rows for column in columns} - {""}
    return taxa.pop() if len(taxa) == 1 else ""


def _of_two_columns(
    table: Table, header: Row | None, first: Row, columns: list[int], found: OrthologColumns | None
) -> OrthologColumns:
    """A side for each column, with whatever the table's layout or header says of that column."""
    sides = []
    for column in columns:
        heading = read_heading(header.cell(column)) if header else None
        side = SideColumns({column: heading.prefix if heading else ""})
        side.taxon = heading.taxon if heading else ""
        for known in found.sides if found else ():
            if column in known.columns():
                side = replace(known, ids={column: known.ids.get(column, "")}, symbol=None)
        sides.append(side)
    return OrthologColumns(_reading(table, "a table of orthologs", header, first), sides)


def _heading_keys(table: Table) -> set[str]:
    """Those of the top rows that name a species or a kind of id."""
    cells = [cell for row in table.head[:LAST_HEADER_ROW] for cell in row.cells]
    headings = {header_key(cell): read_heading(cell) for cell in cells}
    return {
        key for key, said in headings.items() if said and (said.taxon or said.is_ensembl_or_ncbi)
    }


def _reading(table: Table, name: str, header: Row | None, first: Row) -> Reading:
    return Reading(table, Layout(name, "orthologs"), header, first, {})


def ratings(found: OrthologColumns) -> list[str]:
    """The titles of the columns that seem to say how sure a pair is."""
    header = found.reading.header
    cells = enumerate(header.cells if header else [])
    return [found.reading.title(column) for column, cell in cells if _RATING.search(cell.lower())]
