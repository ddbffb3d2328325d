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

    The other columns label the rows.
    """
    top, *below = table.untitled()[:SAMPLED]
    cells_of = [[row.cell(column) for row in below] for column in range(len(top.cells))]
    named = [column for column, name in enumerate(top.cells) if name and is_name(name)]
    if not below or not any(named):
        return []
    if named[0] == 0 and not _holds_values(cells_of[0]):
        named = named[1:]
    has_only_marks = all(_are_marks(cells_of[column]) for column in named[:SAMPLED])

    def belongs(column: int) -> bool:
        """Whether a column under another name is like those under ours."""
        name, cells = top.cells[column], cells_of[column]
        is_like_a_name = name.isupper() or any(map(str.isdigit, name))
        if not name or not (is_like_a_name or named[0] < column < named[-1]):
            return False
        is_empty = not any(cells)
        return is_empty or (_holds_values(cells) and (_are_marks(cells) or not has_only_marks))

    matrix = sorted({*named, *filter(belongs, range(1, len(top.cells)))})
    cells = [cell for column in matrix[:SAMPLED] for cell in cells_of[column]]
    names = [top.cells[column] for column in matrix]
    # The rows of a GMT or of a list of edges may be all numbers too.
    if all(number_in(name) is not None for name in names):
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
    is_labelled = bool(below) and not _holds_values([row.cell(1) for row in below])
    names = top.cells[2 if is_labelled else 1 :]
    # Headers such as `present` or `frequency` are of one patient's table.
    are_names = all(IDENTIFIER.fullmatch(name.replace(" ", "")) or name.isupper() for name in names)
    matrix = matrix_columns(table, set(names).__contains__) if are_names else []
    return matrix if _are_marks([row.cell(column) for row in below for column in matrix]) else []


def _are_marks(cells: Sequence[str]) -> bool:
    return all(number_in(cell) in (None, 0, 1) for cell in cells)


def _holds_values(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return sum(not answer_in(cell) for cell in filled) < ODD_ROWS * len(filled)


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
    others = [column for column in range(len(header)) if column not in columns]
    labels = [header[column] for column in others]
    if labels[:1] == [""]:
        labels[0] = titles[0]
    values = {row[column] for row in rows for column in columns}
    are_scores = any(not (number_in(value) or 0.0).is_integer() for value in values)
    long = [[*labels, titles[1], "score" if are_scores else "present"]]
    if not others and len(rows) > 1:
        raise table.source.error(f"has names in its header, but no column of {titles[0]}s; add one")
    for row in rows:
        own_labels = [row[column] for column in others]
        marked = [column for column in columns if row[column] and number_in(row[column]) != 0]
        long += [[*own_labels, header[column], row[column]] for column in marked]
        if not marked:
            long.append([*own_labels, "", "0"])
    return Table(table.source, table.wanted, long)


def _all_rows(table: Table) -> list[list[str]]:
    top = table.untitled()[0]
    width, source = len(top.cells), table.source
    needed = BYTES_PER_CELL * width * source.line_count()
    limits.require_memory(needed, f"{source.name}: transposing it", "save it the other way round")
    source.note("its header holds names, so it is read transposed")
    below = table.read(range(width), top, needed=1)
    return [top.cells, *(list(map(clean, cells)) for cells in below)]
