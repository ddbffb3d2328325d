"""The columns of a table of profiles. One with no column of profiles is a single profile."""

import re
from dataclasses import replace

from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.ontology import TERM
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import Given, Hints
from cmnmf_cli.formats.profiles.term_lists import TermReader
from cmnmf_cli.formats.providers import annotation_columns
from cmnmf_cli.formats.tables import denials, gene_columns, headers, row_rules
from cmnmf_cli.formats.tables.reading import Reading
from cmnmf_cli.formats.tables.resolver import CellTest, Columns, stem_of
from cmnmf_cli.formats.text.cells import header_key
from cmnmf_cli.formats.text.table import LAST_HEADER_ROW, Table

# The roles of the columns of terms start so, and may go on with a number.
PRESENT, EXCLUDED = "term", "excluded"
_ABOUT_NOTES = re.compile("comments?|notes?|remarks?")
# Headers that say what a column tells of its row's terms.
_ABOUT_ROWS = re.compile(
    rf"({headers.TERM_WORD})+(names?|labels?)?|label|description|date|age|sex|gender|status"
    r"|pmid|disease(id|name)?"
)


def profile_columns(table: Table, terms: TermReader, hints: Hints) -> Columns:
    """The table with its header, before any column has a role."""
    given = hints.given(
        "family", EXCLUDED, "frequency", "taxon", profile="gene_column", term="term_column"
    )
    keys = (header_key(cell) for row in table.head[:LAST_HEADER_ROW] for cell in row.cells)
    about_terms = [key for key in keys if headers.ABOUT_TERMS.fullmatch(key)]
    names = (*headers.PROFILES, *headers.GENES, *headers.TERMS, *about_terms)
    if hints.not_column and not hints.no_column_negates:
        given["not"] = Given([hints.not_column.partition("=")[0]], "--not-column ", must_fit=True)
    return Columns.of(table, "profiles", names, given, terms.has_term)


def resolve(columns: Columns, terms: TermReader, index: GeneIndex) -> Reading:
    """Terms first, since the column of profiles is the one that says nothing of them."""
    holds_term = _test_of_terms(columns, terms)
    for role in PRESENT, EXCLUDED:
        _assign(columns, role, columns.given(role) or [])
    row_rules.take_filters(columns)
    if "not" in columns.roles and any(map(terms.has_term, columns.cells(columns.roles["not"]))):
        del columns.roles["not"]  # it lists terms, and does not speak of its row's
    row_rules.take_frequencies(columns)
    if columns.given(EXCLUDED) is None:
        _assign(columns, EXCLUDED, _excluded_columns(columns, terms))
    if PRESENT not in columns.roles:
        _assign(columns, PRESENT, _present_columns(columns, terms, holds_term))
    columns.take("not")
    columns.take("family")
    _take_profile(columns, terms, index)
    if "profile" not in columns.roles and "family" in columns.roles:
        columns.roles["profile"] = columns.roles["family"]
    # One patient may have a row for each of its genes.
    _assign(columns, "gene", [i for i in columns.free if _holds_symbols(columns, index, i)])
    reading = columns.reading()
    listed = [column for role, column in reading.columns.items() if role.startswith(PRESENT)]
    named = reading.columns.get("profile")
    if named is not None and (named in listed or columns.mostly(named, _is_name_and_term(terms))):
        title = reading.title(named)
        raise reading.table.source.error(f"column {title} cannot hold profiles and terms")
    return reading


def _is_name_and_term(terms: TermReader) -> CellTest:
    """A test for cells such as `P1: HP:0000510`."""
    return lambda cell: ": " in cell and terms.has_id(cell.partition(": ")[2])


def of_annotations(table: Table, terms: TermReader, hints: Hints) -> Reading:
    """A provider's annotations, whose genes are the profiles."""
    cells = {cell for row in table.body for cell in row.cells}
    ontologies = [vocabulary.ontology for vocabulary in terms.vocabularies]
    ontology = max(ontologies, key=lambda known: sum(known.find(cell) >= 0 for cell in cells))
    if chosen := hints.given("profile"):
        hints = replace(hints, gene_column=",".join(chosen["profile"].names))
    reading = annotation_columns.find_columns(table, ontology, hints)
    roles = {"profile" if role == "gene" else role: at for role, at in reading.columns.items()}
    return replace(reading, layout=replace(reading.layout, holds="profiles"), columns=roles)


def _assign(columns: Columns, role: str, found: list[int]) -> None:
    for number, column in enumerate(found, 1):
        columns.roles[f"{role}{number}" if number > 1 else role] = column


def _test_of_terms(columns: Columns, terms: TermReader) -> CellTest:
    """For ids of our kind; else for names of our terms; else for ids of any kind."""

    def has_any_id(cell: str) -> bool:
        return any(map(TERM.fullmatch, annotation_columns.split_terms(cell)))

    for test in terms.has_id, terms.has_term, has_any_id:
        if any(any(map(test, row.cells)) for row in columns.rows):
            return test
    if columns.header:
        return terms.has_id
    example = examples(terms.vocabularies[0].ontology.terms.ids, 1)
    raise columns.table.source.error(
        f"found no term such as {example}, but wanted {columns.table.wanted}; "
        "for a list of genes, use cmnmf hits"
    )


def _is_aside(columns: Columns, column: int) -> bool:
    """Whether the header calls it notes, or the details of other terms."""
    words = headers.words_in(columns.name(column))
    return bool(headers.DETAILS.search(columns.key(column))) or any(
        map(_ABOUT_NOTES.fullmatch, words)
    )


def _excluded_columns(columns: Columns, terms: TermReader) -> list[int]:
    """One that is empty so far may have terms later. A yes or no in one speaks of its row."""
    found = []
    for column in range(len(columns.header.cells) if columns.header else 0):
        name, cells = columns.name(column), columns.cells(column)
        if column in columns.roles.values() or _is_aside(columns, column):
            continue
        lists_terms = not cells or any(map(terms.has_term, cells))
        is_named_so = denials.question_of(name) or re.search(headers.TERM_WORD, columns.key(column))
        if denials.names_absence(name) and (lists_terms or is_named_so):
            found.append(column)
    return found


def _present_columns(columns: Columns, terms: TermReader, holds_term: CellTest) -> list[int]:
    """The only column with terms, or a numbered series of them such as hpo1, hpo2."""

    def stem(column: int) -> str:
        return stem_of(columns.key(column))

    def has_bare_ids(column: int) -> bool:
        parts = (annotation_columns.split_terms(cell) for cell in columns.cells(column))
        return any(TERM.fullmatch(listed[0]) for listed in parts if listed)

    width = len(columns.header.cells) if columns.header else 0
    unused = [i for i in range(width) if i not in columns.roles.values()]
    about_terms = [i for i in unused if headers.ABOUT_TERMS.fullmatch(columns.key(i))]
    free = [i for i in columns.free if not (_is_aside(columns, i) and len(columns.free) > 2)]
    with_terms = [i for i in free if any(map(holds_term, columns.cells(i)))]
    choices = (
        with_terms or about_terms,
        [i for i in with_terms if stem(i) in headers.TERMS],
        [i for i in with_terms if i in about_terms],
        [i for i in with_terms if has_bare_ids(i)],
    )
    for found in choices:
        stems = set(map(stem, found))
        if len(stems) == 1 and headers.ABOUT_TERMS.fullmatch(stem(found[0])):
            in_series = [i for i in unused if stem(i) in stems and columns.key(i) != stem(i)]
            found = sorted({*found, *in_series})  # of which the last may be empty so far
        elif len(found) != 1:
            continue
        rivals = [i for i in free if any(map(terms.has_term, columns.cells(i)))]
        rivals = [i for i in rivals if not _labels(columns, terms, found[0], i)]
        columns.suspect(PRESENT, rivals, also=EXCLUDED)
        return found
    raise columns.ask_for(PRESENT, ", or several with commas between them")


def _labels(columns: Columns, terms: TermReader, term_column: int, column: int) -> bool:
    """Whether the column has the names of the terms in the other."""
    filled = [row for row in columns.rows if row.cell(column)]
    labelled = (f"{row.cell(term_column)} {row.cell(column)}" for row in filled)
    known = [found for found in map(terms.mentions, labelled) if found and found[0].meanings]
    own_names = sum(len(found) == 1 and not found[0].remark for found in known)
    distinct_cells = len({row.cell(column) for row in filled})
    # A profile may be named as one of its terms is, but then its name repeats.
    return own_names > len(known) / 2 or (own_names > 0 and distinct_cells == len(filled))


def describes_terms(columns: Columns, terms: TermReader, column: int) -> bool:
    """Whether a column holds its rows' labels, by its content."""
    return _labels(columns, terms, columns.roles[PRESENT], column)


def _take_profile(columns: Columns, terms: TermReader, index: GeneIndex) -> None:
    """A column of genes names the profiles only if no other could."""
    is_named = columns.take("profile", headers.PROFILES)
    if columns.given("profile") is not None:
        return
    if is_named and not _holds_answers(columns, columns.roles["profile"]):
        return
    # `proband` may hold yes and no. It keeps the role unless another column can take it.
    by_header = columns.roles.pop("profile", None)
    names = [column for column in columns.free if not _speaks_of_rows(columns, terms, column)]
    is_numbered = columns.table.has_row_numbers() and 0 not in columns.roles.values()
    if is_numbered and not columns.free:
        names = [0]
    elif columns.has_titled_numbers and (
        is_named or _numbers_may_be_patients(columns, terms, names)
    ):
        names = [0, *names]
    genes = [column for column in names if _holds_genes(columns, index, column)]
    others = [column for column in names if column not in genes]
    if genes:
        others = [column for column in others if _could_name_patients(columns, column, genes[0])]
    elif len(others) > 1:
        others = [column for column in others if not _holds_no_names(columns, column)]
        marked = [i for i in others if columns.mostly(i, headers.IDENTIFIER.fullmatch)]
        is_prose = [i for i in others if not gene_columns.may_be_genes(columns, i)]
        if len(marked) == 1 and set(others) == {*marked, *is_prose}:
            others = marked
        elif len(others) != 1:
            raise _ask_for_profile(columns)
    if len(others) > 1:
        raise _ask_for_profile(columns)
    named_genes = columns.named(headers.GENES)
    if others:
        columns.roles["profile"] = others[0]
    elif genes:
        columns.roles["profile"] = named_genes if named_genes in genes else genes[0]
    elif by_header is not None:
        columns.roles["profile"] = by_header
    if genes and not others:
        columns.suspect("profile", [column for column in names if column not in genes])


def _numbers_may_be_patients(columns: Columns, terms: TermReader, rivals: list[int]) -> bool:
    """Not if a column such as P1, P2 names them, nor if the rows only list one's terms."""
    has_lists = any(len(terms.mentions(cell)) > 1 for cell in columns.cells(columns.roles[PRESENT]))
    stems = [set(map(stem_of, columns.cells(column))) for column in rivals]
    has_a_series = any(len(of_column) == 1 for of_column in stems)
    are_families = columns.key(0) in headers.FAMILIES
    return not has_a_series and (has_lists or are_families or bool(rivals))


def _ask_for_profile(columns: Columns) -> Exception:
    single = f"; or for a single profile, pass {columns.option_for('profile', 'none')}"
    return columns.ask_for("profile", single)


def _speaks_of_rows(columns: Columns, terms: TermReader, column: int) -> bool:
    """Whether the column holds the terms' names, their presence or other details."""
    name = columns.name(column)
    if _ABOUT_ROWS.fullmatch(columns.key(column)) or _is_aside(columns, column):
        return True
    if denials.is_about_presence(name) or (columns.header and columns.is_suspect(column)):
        return True
    return _holds_answers(columns, column) or describes_terms(columns, terms, column)


def _holds_answers(columns: Columns, column: int) -> bool:
    """X and Y each mean yes, but no one writes both for it: together they are names."""
    cells = [row.cell(column) for row in columns.rows if row.cell(column)]
    letters = {cell.upper() for cell in cells if len(cell) == 1 and cell.isalpha()}
    meanings = set(map(denials.answer_in, letters))
    if len(cells) < 2 or len(letters) > len(meanings):
        return False
    return all(denials.answer_in(cell) and not cell[-1].isdigit() for cell in cells)


def _holds_genes(columns: Columns, index: GeneIndex, column: int) -> bool:
    """One gene of ours among the names is enough. Patients' numbers are some genes' ids too."""
    if columns.key(column) in headers.GENES or columns.mostly(column, headers.GENE_ID.fullmatch):
        return True
    if column == 0 and columns.table.has_row_numbers():
        return False
    share = gene_columns.share_of_ours(columns, index, column)
    if gene_columns.holds_numbers(columns, column):
        return share > 1 - gene_columns.ALIKE and len(columns.free) > 1
    # C1 to C9 are genes, and may be cases.
    is_a_series = len(set(map(stem_of, columns.cells(column)))) == 1 and share < 1
    return share > 0 and not is_a_series


def _holds_symbols(columns: Columns, index: GeneIndex, column: int) -> bool:
    is_named_so = columns.key(column) in headers.GENES
    are_words = not gene_columns.holds_numbers(columns, column)
    return is_named_so or (are_words and gene_columns.share_of_ours(columns, index, column) == 1)


def _holds_no_names(columns: Columns, column: int) -> bool:
    return columns.mostly(column, gene_columns.NO_NAME.fullmatch)


def _could_name_patients(columns: Columns, column: int, genes: int) -> bool:
    """Whether it has identifiers, or else names of which each goes with one gene."""
    filled = len(columns.cells(column)) / len(columns.rows)
    if filled <= 0.5 or _holds_no_names(columns, column):
        return False
    is_varied = len(set(columns.cells(column))) > 1
    is_identifier = columns.mostly(column, headers.IDENTIFIER.fullmatch)
    return is_identifier or (is_varied and filled == 1 and columns.determines(column, genes))
