"""--keep: the user's own choice of rows, by their values in a column."""

from collections.abc import Mapping

from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import Hints, split_keep
from cmnmf_cli.formats.tables.lists import items_in
from cmnmf_cli.formats.tables.reading import Reading, no_effect
from cmnmf_cli.formats.text.cells import header_key, value_key

SHOWN_VALUES = 8


class Choice:
    """The values that keep a row in one column. `aliases` are other names for its cells."""

    def __init__(self, column: int, aliases: Mapping[str, str]) -> None:
        self.column = column
        self._aliases = aliases
        # Each value that may be meant, with the parts between commas that it is made of.
        self._parts_of: dict[str, list[str]] = {}
        self._unmet: dict[str, None] = {}
        self._examples: dict[str, None] = {}

    def add(self, parts: list[str]) -> None:
        """A value may hold commas itself, so every run of parts counts as one too."""
        self._unmet |= dict.fromkeys(part.strip() for part in parts)
        for start in range(len(parts)):
            for end in range(start + 1, len(parts) + 1):
                run = parts[start:end]
                self._parts_of[value_key(",".join(run))] = [part.strip() for part in run]

    def keeps(self, cell: str) -> bool:
        """Whether the cell, or an item of a list in it, is among the values."""
        items = [cell, *items_in(cell, of_phrases=True)]
        keys = [value_key(item) for item in items]
        keys += [self._aliases[key] for key in keys if key in self._aliases]
        met = [key for key in keys if key in self._parts_of]
        for key in met:
            for part in self._parts_of[key]:
                self._unmet.pop(part, None)
        return bool(met)

    def reason_to_drop(self, cell: str) -> str:
        if len(self._examples) <= SHOWN_VALUES:
            self._examples[cell] = None
        return "" if self.keeps(cell) else "not_kept"

    def warn_of_unmet_values(self, reading: Reading) -> None:
        if self._unmet:
            unmet = " or ".join(map(repr, self._unmet))
            found = examples(sorted(map(repr, self._examples)), SHOWN_VALUES)
            reading.table.source.warn(
                f"--keep: no row has {unmet} in column {reading.title(self.column)}, "
                f"which holds {found}"
            )


def choices_of(reading: Reading, hints: Hints) -> list[Choice]:
    """One for each column that --keep names. The values given for one column add up."""
    choices: dict[int, Choice] = {}
    for text in hints.keep or ():
        name, values = split_keep(text)
        column = _column_called(reading, name)
        if column is None:
            _say_that_there_is_no_column(reading, name)
            continue
        is_rating = column == reading.columns.get("rating")
        aliases = reading.layout.rating_names if is_rating else {}
        choices.setdefault(column, Choice(column, aliases)).add(values)
    return list(choices.values())


def _column_called(reading: Reading, name: str) -> int | None:
    """By its number, by the header, or by the role that the log gives it."""
    if name.isdecimal() and 1 <= int(name) <= reading.width:
        return int(name) - 1
    key = header_key(name)
    header = reading.header or reading.table.header([key])  # as MITAB's, which is a comment
    is_above_the_rows = header is not None and header.line < reading.first.line
    column = header.column(key) if header and is_above_the_rows else None
    return reading.columns.get(key) if column is None else column


def _say_that_there_is_no_column(reading: Reading, name: str) -> None:
    """A command has one file of annotations, but the option may be for another reference."""
    source = reading.table.source
    columns = examples(reading.header.cells, 30) if reading.header else f"1 to {reading.width}"
    if reading.layout.holds in ("annotations", "profiles"):
        raise source.error(f"--keep {name} is not among its columns: {columns}")
    no_effect(source, f"--keep {name}", f"its columns are {columns}")
