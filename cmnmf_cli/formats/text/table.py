"""Delimited text as people save it: separators, quotes, titles, comments and blank rows."""

import csv
import re
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from cmnmf_cli import limits
from cmnmf_cli.formats.text.cells import clean, guard, header_key
from cmnmf_cli.formats.text.codes import Coded
from cmnmf_cli.formats.text.dialect import (
    BLANK,
    SEPARATORS,
    WRAPPED_CELL,
    find_separator,
    is_blank,
    is_comment,
    regular,
)
from cmnmf_cli.formats.text.plain import NEEDS_CARE, Lines, PlainRows
from cmnmf_cli.formats.text.source import Source

HEAD = 300  # lines that tell a table's layout
LAST_HEADER_ROW = 50  # a provider's preamble is shorter
NAMED_COLUMNS = 200  # further ones are the samples of a matrix
LAST_COMMENTS = 30  # of a long preamble, such as VEP's; the header is among them
LINES_OF_A_CELL = 200  # a quote that stays open for longer was never meant to close
_PADDED = re.compile(r'"(?:[^"]|"")*"(?: +(?=[\t,;|]|$))?')
# A shorter run of numbers from 1, with no empty header above it, may be genes.
FEWEST_ROW_NUMBERS = 3
csv.field_size_limit(limits.LINE_LENGTH)


@dataclass(frozen=True)
class Row:
    """One line of a table, in cells."""

    line: int
    cells: list[str]
    comment: bool

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @cached_property
    def _keys(self) -> dict[str, int]:
        keys: dict[str, int] = {}
        for column, cell in enumerate(self.cells[:NAMED_COLUMNS]):
            keys.setdefault(header_key(cell), column)
        return keys

    def column(self, *keys: str) -> int | None:
        """The column under the first of the header keys that this row has."""
        return next((self._keys[key] for key in keys if key in self._keys), None)

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Table:
    """A table whose first rows, in `head`, tell a reader its layout; `read` streams the rest."""

    def __init__(
        self, source: Source, wanted: str, rows: Sequence[Sequence[str]] | None = None
    ) -> None:
        """`rows` take the place of the file's text, as when they have been transposed."""
        self.source = source
        self.wanted = wanted
        self._text = None if rows is None else "".join(map(_as_line, rows))
        self._comments = 0
        with closing(self._lines()) as lines:
            sample = _first_lines(lines)
        declared = re.fullmatch(r'"?sep=(.)"?\s*', sample[0][1], re.I) if sample else None
        sample = sample[1:] if declared else sample
        data = [line for _, line in sample if not is_comment(line)]
        if not data:
            raise source.error(f"has no rows, but wanted {wanted}")
        self.separator = declared[1] if declared else find_separator(data)
        # Single spaces can stand around an empty cell; runs of spaces only align columns.
        self._aligned = self.separator == " " and (
            not regular(data) or all("  " in line for line in data)
        )
        self._tabs = Counter(line.count("\t") for line in data).most_common(1)[0][0]
        self._has_wrapped_cells = bool(WRAPPED_CELL.search("\n".join(data)))
        self.head = []
        with closing(self._lines()) as lines:
            for number, line in lines:
                if sample[0][0] <= number and not is_blank(line):
                    self.head.append(self._row(number, line, lines))
                if number >= sample[-1][0]:
                    break
        self.body = [row for row in self.head if not row.comment]
        if self.body and _numbered(self.body[0], self.body[1:]):
            self.body[0].cells.insert(0, "")

    def header(self, *groups: Sequence[str]) -> Row | None:
        """The first row that has a column name from each group of header keys."""
        for row in self.head[:LAST_HEADER_ROW]:
            if all(row.column(*keys) is not None for keys in groups):
                return row
        return None

    def below(self, header: Row) -> list[Row]:
        return [row for row in self.body if row.line > header.line]

    def untitled(self) -> list[Row]:
        """The body without title rows: those above the table that fill fewer cells."""
        usual = Counter(row.filled for row in reversed(self.body)).most_common(1)[0][0]
        least = usual if self.separator == " " else min(usual, 2)
        for i, row in enumerate(self.body):
            fits = row.filled == least if self.separator == " " else row.filled >= least
            if fits and not row.cells[0].endswith(":"):
                return self.body[i:]
        return self.body

    def is_named(self, suffix: str) -> bool:
        return suffix in map(str.lower, self.source.path.suffixes)

    def first_below(self, header: Row) -> Row:
        if not (rows := self.below(header)):
            raise self.source.error("has a header but no rows")
        return rows[0]

    def has_row_numbers(self) -> bool:
        """Whether the first of three or more columns counts the rows, as R and pandas write it."""
        rows = self.untitled()
        numbered = rows[1:] if not rows[0].cells[0].isdigit() else rows
        cells = [row.cells[0] for row in numbered]
        counted = any(cells == [str(i + start) for i in range(len(cells))] for start in (0, 1))
        marked = not rows[0].cells[0] or len(cells) >= FEWEST_ROW_NUMBERS
        return counted and marked and max(row.filled for row in rows) > 2

    def filled_columns(self) -> list[int]:
        """The columns that hold something, but for row numbers."""
        rows = self.untitled()
        first = 1 if self.has_row_numbers() else 0
        columns = range(first, max(len(row.cells) for row in rows))
        return [i for i in columns if any(row.cell(i) for row in rows)]

    def rows(self, first: int) -> Iterator[tuple[int, list[str]]]:
        """The line number and the raw cells of each row from line `first` on."""
        lines = islice(self._lines(), first - 1, None)
        for number, line in lines:
            if cells := self._cells(number, line, lines):
                yield number, cells
        self._warn_of_comments()

    def read(
        self, columns: Sequence[int], header: Row | None, first: Row | None = None, needed: int = 2
    ) -> Iterator[tuple[str, ...]]:
        """As `batches`, row by row."""
        for batch in self.batches(columns, header, first, needed):
            yield from zip(*batch, strict=True)

    def batches(
        self, columns: Sequence[int], header: Row | None, first: Row | None = None, needed: int = 2
    ) -> Iterator[list[Coded]]:
        """The raw cells in `columns`, for one run of rows after another.

        Rows start at `first`, else below `header`, else below any title. A row may lack cells at
        its end, as editors trim them, but not the first `needed` of `columns`; it may not have
        more than the table.
        """
        start = (first or (self.first_below(header) if header else self.untitled()[0])).line
        sample = [row for row in self.body if row.line >= start]
        usual = Counter(len(row.cells) for row in sample).most_common(1)[0][0]
        width = len(header.cells) if header else max(len(row.cells) for row in sample)
        if self.separator == " " and not header:
            width = usual
        least = max(columns[:needed], default=0) + 1
        reach = max(columns) + 1
        repeated = header.cells if header else []  # as where two downloads were joined
        may_be_plain = width >= reach and not self._aligned
        plain = PlainRows(self.separator, width, columns)
        chunks = self._chunks(start)
        for number, lines in chunks:
            has_header = bool(repeated) and self.separator.join(repeated) in lines.text
            if may_be_plain and not has_header and lines.are_plain(self.separator, width):
                plain.add(lines)
                if plain.is_full:
                    yield from plain.flush()
                continue
            yield from plain.flush()
            waiting = deque(enumerate(lines.split(), number))
            rows = []
            feed = _drain(waiting, chunks)
            while waiting:
                number, line = next(feed)
                cells = self._cells(number, line, feed)
                if cells and cells != repeated:
                    if len(cells) != width or width < reach:
                        self._check_width(number, cells, least, width, usual)
                        cells += [""] * (reach - len(cells))
                    rows.append(cells)
            yield [Coded.of([row[column] for row in rows]) for column in columns]
        yield from plain.flush()
        self._warn_of_comments()

    def line_of(self, column: int, value: str, first: Row) -> int | None:
        """The first line with this value in this column, for a message."""
        rows = ((n, cells) for n, cells in self.rows(first.line) if column < len(cells))
        return next((number for number, cells in rows if clean(cells[column]) == value), None)

    def _cells(self, number: int, line: str, lines: Iterator[tuple[int, str]]) -> list[str]:
        """No cells for a blank row or a comment."""
        if line[:1] in NEEDS_CARE:
            if is_blank(line):
                return []
            if is_comment(line):
                if self.separator in line.strip() and self.separator != " ":
                    self._comments += 1
                return []
        if '"' in line:
            return self._split(number, line, lines)
        return line.split(None if self._aligned else self.separator)

    def _warn_of_comments(self) -> None:
        if count := self._comments:
            self.source.warn(f"rows that start with # or ! are skipped as comments: {count:,}")
        self._comments = 0

    def _check_width(self, line: int, cells: list[str], least: int, width: int, usual: int) -> None:
        cut = len(cells) < min(usual, width) and line == self._unended
        if self.separator == " ":
            wrong = any(cell.strip() for cell in cells[width:]) or len(cells) < width
            cause = "with spaces as separators, a name with a space needs quotes, so use tabs"
        elif len(cells) < least or cut:
            wrong, cause = True, "the file may be truncated"
        else:
            wrong = any(cell.strip() for cell in cells[width:])
            cause = f"a cell that holds {SEPARATORS.get(self.separator, 'separators')} needs quotes"
        if wrong:
            counts = f"the row has {len(cells)} cells where the table has {width}"
            raise self.source.error(f"{counts}; {cause}", line)

    def _chunks(self, start: int = 1) -> Generator[tuple[int, Lines], None, None]:
        """Runs of lines, each with its first number. `_unended` is a last line with no line end."""
        self._unended, count = 0, 0
        for chunk in self.source.chunks(self.wanted) if self._text is None else [self._text]:
            lines = Lines(chunk)
            if not chunk.endswith("\n"):
                self._unended = count + lines.count
            if (skipped := max(start - count - 1, 0)) < lines.count:
                rest = Lines(lines.text.split("\n", skipped)[-1]) if skipped else lines
                yield count + skipped + 1, rest
            count += lines.count

    def _lines(self) -> Generator[tuple[int, str], None, None]:
        with closing(self._chunks()) as chunks:
            for number, lines in chunks:
                yield from enumerate(lines.split(), number)

    def _row(self, number: int, line: str, lines: Iterator[tuple[int, str]]) -> Row:
        if "<tab>" in line:  # HPO's old header spells its tabs out
            cells = line.strip(BLANK).partition(":")[2].split("<tab>")
        else:
            cells = self._split(number, line, iter(()) if is_comment(line) else lines)
        return Row(number, [clean(cell) for cell in cells], is_comment(line))

    def _split(self, number: int, line: str, lines: Iterator[tuple[int, str]]) -> list[str]:
        """Cells by the rules of CSV. Quotes that are not CSV's, as in a name, stay as they are."""
        text = line.strip() if self._aligned else line
        if '"' in text:
            skip = self.separator != " " or self._aligned
            if self.separator != " ":  # padding after a closing quote
                text = _PADDED.sub(lambda cell: cell[0].rstrip(" "), text)
            for _ in range(LINES_OF_A_CELL):
                try:
                    options = {"delimiter": self.separator, "skipinitialspace": skip}
                    return next(csv.reader([text], strict=True, **options))  # type: ignore[arg-type]
                except csv.Error as error:
                    whole = self.separator == "\t" and line.count("\t") >= self._tabs
                    is_literal = is_comment(line) or (whole and not self._has_wrapped_cells)
                    if "end of data" not in str(error) or is_literal:
                        break
                    text += "\n" + next(lines, (0, ""))[1]
            if len(text) > len(line):
                raise self.source.error("a quoted cell is never closed", number)
        return line.split(None if self._aligned else self.separator)


def _first_lines(lines: Iterator[tuple[int, str]]) -> list[tuple[int, str]]:
    """The last of any comments at the top, and the first lines after them. None is blank."""
    comments: deque[tuple[int, str]] = deque(maxlen=LAST_COMMENTS)
    filled = (item for item in lines if not is_blank(item[1]))
    for item in filled:
        if not is_comment(item[1]):
            return [*comments, item, *islice(filled, HEAD - 1)]
        comments.append(item)
    return list(comments)


def _as_line(cells: Sequence[str]) -> str:
    """Only a cell that would start a quote or a comment needs its guard."""
    safe = (guard(cell) if cell[:1] in '"#!' or not cell.isprintable() else cell for cell in cells)
    return "\t".join(safe) + "\n"


def _drain(
    waiting: deque[tuple[int, str]], chunks: Iterator[tuple[int, Lines]]
) -> Iterator[tuple[int, str]]:
    """The waiting lines; then those of the next run, for a quoted cell that goes on there."""
    while True:
        while waiting:
            yield waiting.popleft()
        if (run := next(chunks, None)) is None:
            return
        waiting.extend(enumerate(run[1].split(), run[0]))


def _numbered(header: Row, rows: list[Row]) -> bool:
    """Whether each row starts with a row number that has no header, as R writes them."""
    width = len(header.cells) + 1
    return bool(rows) and all(
        len(r.cells) == width and r.cells[0] == str(i) for i, r in enumerate(rows, 1)
    )
