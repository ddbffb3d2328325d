"""Files of genes that may belong to one profile, or give each its own.

Genes are pooled for all profiles only where nothing suggests otherwise.
"""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from pathlib import Path

from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import Given, Hints
from cmnmf_cli.formats.profiles.profile import UNNAMED, name_after
from cmnmf_cli.formats.providers import gene_lists
from cmnmf_cli.formats.providers.gene_lists import Named
from cmnmf_cli.formats.tables import headers
from cmnmf_cli.formats.tables.gene_columns import holds_numbers
from cmnmf_cli.formats.tables.headers import FAMILY_MARK
from cmnmf_cli.formats.tables.lists import items_in
from cmnmf_cli.formats.tables.resolver import Columns, stem_of
from cmnmf_cli.formats.text.cells import clean, number_in
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table

ROLE = "among"
_TOKEN = re.compile(r"[^\W_]+")
_MOST_TOKENS = 40  # of a cell or a path, to be searched for names
_DIGITS_OF_A_COUNT = 2  # a patient of so short a number may stand in any column by chance
_SUGGESTIVE_WORDS = {*headers.PROFILE_WORDS, *headers.FAMILIES}


class ProfileNames:
    """The names of the profiles to rank, to find them in cells and in the names of files."""

    def __init__(self, names: Collection[str]) -> None:
        self.count = len(names)
        families = Counter(name.partition(FAMILY_MARK)[0] for name in names)
        # F1 stands for F1/proband, unless that family has another profile.
        self._profile_of = {
            family: name
            for name in names
            if families[family := name.partition(FAMILY_MARK)[0]] == 1
        }
        self._profile_of |= {name: name for name in names}
        self._profile_of.pop(UNNAMED, None)
        self._by_tokens: dict[tuple[str, ...], list[str]] = {}
        for name, profile in self._profile_of.items():
            self._by_tokens.setdefault(_tokens_of(name), []).append(profile)
        self.are_numbers = all(number_in(name) is not None for name in names)
        self._stems = {stem_of(name) for name in self._profile_of if name[-1:].isdigit()}

    def in_cell(self, cell: str) -> list[str]:
        """The profiles that a cell names or lists; or else the stranger that it names."""
        items = [cell] if cell in self._profile_of else items_in(cell)
        if self._profile_of.keys().isdisjoint(items):
            return [cell]
        return [self._profile_of.get(item, item) for item in items]

    def holds(self, cell: str) -> bool:
        return any(name in self._profile_of for name in self.in_cell(cell))

    def within(self, text: str) -> set[str]:
        """The profiles whose names stand in the text, as P1 does in p1.genes.tsv.

        Letter case and leading zeros do not count. A name within a longer one does not either.
        """
        tokens = _tokens_of(text)[:_MOST_TOKENS]
        spans = [(i, j) for j in range(len(tokens) + 1) for i in range(j)]
        spans = [(i, j) for i, j in spans if tokens[i:j] in self._by_tokens]
        longest = [
            (i, j) for i, j in spans if sum(start <= i and j <= end for start, end in spans) == 1
        ]
        return {profile for i, j in longest for profile in self._by_tokens[tokens[i:j]]}

    def resembles(self, text: str) -> str:
        """A word of the text that is like their names, as P7 is like P1; or nothing."""
        words = [word for word in (text, *_TOKEN.findall(text)) if word[-1:].isdigit()]
        return next((word for word in words if stem_of(word) in self._stems - {""}), "")


def _tokens_of(text: str) -> tuple[str, ...]:
    return tuple(token.lstrip("0").lower() for token in _TOKEN.findall(text))


def read_own_genes(
    source: Source, profiles: ProfileNames, index: GeneIndex, hints: Hints, folder: Path | None
) -> dict[str | None, Named]:
    """Each profile's genes, and under None those for all. `folder` is the one that was given."""
    table = Table(source, "a list of genes, or a table of profiles and genes")
    is_for_all = list(hints.given(ROLE).get(ROLE, Given([], "")).names) == ["none"]
    by_cell = {"": gene_lists.genes_on_one_line(table, index)}
    unused = []
    if not by_cell[""]:
        given = _given(hints)
        columns = gene_lists.list_columns(table, index, given)
        if not is_for_all:
            _take_profiles(columns, profiles)
            _take_families(columns, profiles)
        gene_lists.take_genes(columns, index)
        by_cell = gene_lists.genes_by_owner(columns, index)
        if "profile" in columns.roles:
            return _by_profile(source, by_cell, profiles, "family" in columns.roles)
        unused = [columns.title(column) for column in columns.free]
    owner = None if is_for_all else _owner_of(source, profiles, folder)
    if owner is None and not is_for_all and profiles.count > 1:
        _doubt_pooling(table, unused, profiles)
    return {owner: by_cell[""]}


def _doubt_pooling(table: Table, unused: list[str], profiles: ProfileNames) -> None:
    """Before genes go to every profile: stop at their names, and warn of any other column."""
    advice = f"pass --columns {ROLE}=none if every gene is for all of them"
    texts = {cell for row in table.head for cell in row.cells}
    if not profiles.are_numbers and any(map(profiles.within, texts)):
        raise table.source.error(
            "has the names of profiles, but not as a column of them; give it a row for each "
            f"profile and gene, or {advice}"
        )
    if unused:
        table.source.warn(
            f"column {examples(unused, 5)} is not used; if one says whose each gene is, give it "
            f"the profiles' names, and else {advice}"
        )


def _take_families(columns: Columns, profiles: ProfileNames) -> None:
    """A second column of identifiers, if it tells apart rows that the first has as one."""
    if given := columns.given("profile"):
        if len(given) == 2:
            columns.roles["family"], columns.roles["profile"] = given
        return
    if (first := columns.roles.get("profile")) is None:
        return
    for other in columns.free:
        holds_names = not profiles.are_numbers and any(map(profiles.holds, columns.cells(other)))
        is_named_so = columns.key(other) in (*headers.FAMILIES, *headers.PROFILES)
        if not (holds_names or is_named_so):
            continue
        for family, member in (other, first), (first, other):
            joined = (
                FAMILY_MARK.join([row.cell(family), row.cell(member)]) for row in columns.rows
            )
            if any(map(profiles.holds, joined)):
                columns.roles |= {"family": family, "profile": member}
                return
        pairs = {(row.cell(first), row.cell(other)) for row in columns.rows}
        names_others = holds_names and any(mine != its for mine, its in pairs if its)
        if names_others or len(pairs) > len(dict(pairs)):
            raise columns.ask(
                f"column {columns.title(other)} may also say whose each gene is",
                f"give each profile a name of its own in one column, and pass --columns "
                f"{ROLE}=COLUMN",
            )


def _given(hints: Hints) -> dict[str, Given]:
    """The name of a column of profiles serves here too. Its number is of their own file."""
    given = hints.given("gene", "symbol", "profile", ROLE, carry="carry")
    of_profiles = given.pop("profile", None)
    if ROLE in given:
        given["profile"] = given.pop(ROLE)
    elif of_profiles and not (of_profiles.names[0].isdecimal() or of_profiles.names[0] == "none"):
        given["profile"] = of_profiles
    return given


def _take_profiles(columns: Columns, profiles: ProfileNames) -> None:
    if columns.given("profile"):
        columns.take("profile")
        return
    genes = columns.named(headers.GENES)
    free = [column for column in columns.free if column != genes]
    if len(free) == len(columns.free) == 1:
        return
    named = columns.named(headers.PROFILES)
    suggestive = [
        column for column in free if column == named or _suggests(columns, column, profiles)
    ]
    if named is not None and any(map(profiles.holds, columns.cells(named))):
        columns.roles["profile"] = named
        return

    counts = _profiles_held(columns, suggestive, profiles)
    most = max(counts.values(), default=0)
    best = [column for column, count in counts.items() if count == most > 0]
    # Patients 1 and 2 stand in many a column of counts or chromosomes.
    sure = [] if profiles.are_numbers else [i for i in best if not holds_numbers(columns, i)]
    sure = sure or [column for column in best if _is_named_so(columns, column)]
    if sure and all(columns.cells(column) == columns.cells(sure[0]) for column in sure):
        columns.roles["profile"] = sure[0]
    elif named is not None and not best:
        columns.roles["profile"] = named
    elif doubtful := best or [i for i in suggestive if _tells_apart(columns, i, profiles)]:
        raise columns.ask(
            f"column {columns.title(doubtful[0])} may say whose each gene is",
            f"name the column that has the profiles' names with --columns {ROLE}=COLUMN, or pass "
            f"--columns {ROLE}=none if every gene is for all of them",
        )


def _suggests(columns: Columns, column: int, profiles: ProfileNames) -> bool:
    cells = set(columns.cells(column))
    if profiles.are_numbers or holds_numbers(columns, column):
        named = {name for cell in cells if "|" not in cell for name in profiles.within(cell)}
        has_them_all = len(named) == profiles.count > 1
        is_all_names = cells <= named and profiles.count > 1
        is_no_chance = any(len(name) > _DIGITS_OF_A_COUNT for name in named)
        return (
            has_them_all
            or is_all_names
            or is_no_chance
            or (_is_named_so(columns, column) and bool(named))
        )
    is_like_them = any(profiles.holds(cell) or profiles.resembles(cell) for cell in cells)
    return is_like_them or _is_named_so(columns, column)


def _is_named_so(columns: Columns, column: int) -> bool:
    return not _SUGGESTIVE_WORDS.isdisjoint(headers.words_in(columns.name(column)))


def _tells_apart(columns: Columns, column: int, profiles: ProfileNames) -> bool:
    """One name throughout may be one patient's other name, but cannot serve several patients."""
    cells = set(columns.cells(column))
    is_identifier = columns.mostly(column, headers.IDENTIFIER.fullmatch)
    return (is_identifier or holds_numbers(columns, column)) and (
        len(cells) > 1 or profiles.count > 1 or all(map(profiles.resembles, cells))
    )


def _profiles_held(columns: Columns, wanted: list[int], profiles: ProfileNames) -> dict[int, int]:
    """How many distinct cells of each column name a profile. The first rows may be strangers'."""
    cells_of: dict[int, set[str]] = {column: set() for column in wanted}
    if wanted:
        for batch in columns.table.batches(wanted, columns.header, columns.rows[0], needed=0):
            for column, cells in zip(wanted, batch, strict=True):
                cells_of[column].update(map(clean, cells.values))
    return {column: sum(map(profiles.holds, cells)) for column, cells in cells_of.items()}


def _by_profile(
    source: Source, by_cell: Mapping[str, Named], profiles: ProfileNames, has_families: bool
) -> dict[str | None, Named]:
    genes: dict[str | None, Named] = {}
    for cell, named in by_cell.items():
        member = cell.partition(FAMILY_MARK)[2]
        if has_families and not profiles.holds(cell) and profiles.holds(member):
            cell = member  # whose name no other family has
        if named and not cell:
            raise source.error(
                "has a gene with no profile beside it; name the profile in every row"
            )
        for profile in profiles.in_cell(cell) if cell else ():
            genes.setdefault(profile, {}).update(named)
    return genes


def _owner_of(source: Source, profiles: ProfileNames, folder: Path | None) -> str | None:
    """The profile that the file is named after, which may be a stranger; or None for all."""
    if name_after(source) == UNNAMED:
        return None
    place = str(source.path.relative_to(folder)) if folder else source.path.name
    stem = name_after(source)
    owners = set(profiles.in_cell(stem)) if profiles.holds(stem) else profiles.within(place)
    if folder and not owners:
        owners = profiles.within(folder.absolute().name)
    if profiles.are_numbers and not folder and not profiles.within(_TOKEN.findall(place)[0]):
        owners = set()  # as panel_v4.2.txt is not patient 2's
    if len(owners) > 1:
        raise source.error("may be named after several profiles; give it just the name of its own")
    owner = owners.pop() if owners else profiles.resembles(place.partition(".")[0])
    if owner and profiles.count > 1:
        source.note("is named after a profile, and so has the genes of that one alone")
    is_among_others = folder is not None and profiles.count > 1
    return owner or (name_after(source) if is_among_others else None)
