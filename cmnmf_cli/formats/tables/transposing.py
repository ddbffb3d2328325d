"""Tables whose header holds the genes or the terms, as tables whose rows do."""

from collections.abc import Callable, Sequence

from cmnmf_cli import limits
from cmnmf_cli.formats.tables.denials import answer_in
from cmnmf_cli.formats.tables.headers import IDENTIFIER
from cmnmf_cli.formats.tables.reading import ODD_ROWS
from cmnmf_cli.formats.text.cells import clean, number_in
from cmnmf_cli.formats.text.table import Table

BYTES_PER_CELL = 90
# The values of a matrix are told by so many of its first rows and columns.
SAMPLED = 30


def matrix_columns(table: Table, is_name: Callable[[str], bool]) -> list[int]:
    """The columns of a matrix, if the top row has two or more names above numbers or yes and no.

    Other columns come before them, and label the rows.
    """
    top, *below = table.untitled()[:SAMPLED]
    columns = range(1, len(top.cells))
    start = next((column for column in columns if is_name(top.cells[column])), None)
    if start is None or not below:
        return []
    while start > 1 and _holds_values([row.cell(start - 1) for row in below], top.cell(start - 1)):
        start -= 1
    matrix = [column for column in columns if column >= start and top.cells[column]]
    cells = [row.cell(column) for row in below for column in matrix[:SAMPLED]]
    names = [top.cells[column] for column in matrix]
    if all(
        number_in(name) is not None for name in names
    ):  # as are the rows of a GMT or a list of edges
        has_ids_below = any(cell.isdecimal() and int(cell) > 1 for cell in cells)
        if (
            has_ids_below
            or not all(map(str.isdecimal, names))
            or sum(map(is_name, names)) <= len(names) / 2
        ):
            return []
    return matrix if len(matrix) > 1 and _holds_values(cells) else []


def matrix_of_names(table: Table, is_term: Callable[[str], bool]) -> list[int]:
    """The columns of a matrix of terms by names such as P1 or BBS2."""
    top, *below = table.untitled()[:SAMPLED]
    if not any(is_term(row.cells[0]) for row in below) or is_term(top.cells[0]):
        return []
    matrix = matrix_columns(table, lambda name: bool(IDENTIFIER.fullmatch(name) or name.isupper()))
    cells = {row.cell(column) for row in below for column in matrix}
    are_marks = all(number_in(cell) in (None, 0, 1) for cell in cells)
    return matrix if are_marks and matrix[:1] in ([1], [2]) else []


def _holds_values(cells: Sequence[str], name: str = "A") -> bool:
    """With a `name`, it must also have the form of a symbol or an id, though it is none of ours."""
    filled = [cell for cell in cells if cell]
    is_name = name.isupper() or any(map(str.isdigit, name))
    return is_name and sum(not answer_in(cell) for cell in filled) < ODD_ROWS * len(filled)


def transposed(table: Table, columns: Sequence[int], corner: str | None = None) -> Table:
    """A row for each of these columns. `corner` takes the place of the first cell."""
    rows = _all_rows(table)
    turned = [[row[column] for row in rows] for column in columns]
    if corner is not None:
        turned[0][0] = corner
    return Table(table.source, table.wanted, turned)


def melted(table: Table, columns: Sequence[int], titles: tuple[str, str]) -> Table:
    """A row for each cell of a matrix that is not empty or 0: its labels, its column and itself.

    `titles` are for a first column that has no name, and for the matrix's header.
    """
    header, *rows = _all_rows(table)
    labels = header[: columns[0]]
    values = {row[column] for row in rows for column in columns}
    are_scores = any(not (number_in(value) or 0.0).is_integer() for value in values)
    long = [[labels[0] or titles[0], *labels[1:], titles[1], "score" if are_scores else "present"]]
    for row in rows:
        marked = [column for column in columns if row[column] and number_in(row[column]) != 0]
        long += [[*row[: columns[0]], header[column], row[column]] for column in marked]
        if not marked:
            long.append([*row[: columns[0]], "", "0"])
    return Table(table.source, table.wanted, long)


def _all_rows(table: Table) -> list[list[str]]:
    top = table.untitled()[0]
    width, source = len(top.cells), table.source
    needed = BYTES_PER_CELL * width * source.line_count()
    limits.require_memory(needed, f"{source.name}: transposing it", "save it the other way round")
    source.note("its header holds names, so it is read transposed")
    below = table.read(range(width), top, needed=1)
    return [top.cells, *(list(map(clean, cells)) for cells in below)]
