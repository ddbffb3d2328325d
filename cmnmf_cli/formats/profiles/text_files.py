"""Profiles in text files: one profile as a list of terms, or a table of any number."""

import re
from collections import Counter
from collections.abc import Sequence

from cmnmf_cli import limits
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.profiles import columns
from cmnmf_cli.formats.profiles.profile import WANTED, RawProfile, name_after
from cmnmf_cli.formats.profiles.rows import ProfileRows
from cmnmf_cli.formats.profiles.term_lists import Mention, Presence, TermReader
from cmnmf_cli.formats.providers.recognition import recognise, recognise_curated
from cmnmf_cli.formats.tables import headers, transposing
from cmnmf_cli.formats.tables.denials import answer_in
from cmnmf_cli.formats.tables.resolver import Columns, stem_of
from cmnmf_cli.formats.text.cells import header_key
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import HEAD, Table

# A label in brackets or behind a comment mark, or an id in brackets, is no cell of a table.
_SET_OFF = re.compile(r"\d +[(\[#!-]|[(\[]\w+[:_]\d+[)\]]")


def read_text_profiles(
    source: Source, terms: TermReader, index: GeneIndex, hints: Hints
) -> list[RawProfile]:
    """Our genes, in `index`, only tell a column of genes from one of patients."""
    table = Table(source, WANTED)
    if recognise(table) or recognise_curated(table):
        return ProfileRows(columns.of_annotations(table, terms, hints), terms, hints).profiles()
    if matrix := transposing.matrix_columns(table, terms.is_term):
        table = transposing.melted(table, matrix, ("profile", "term"))
    elif matrix := transposing.matrix_of_names(table, terms.is_term):
        table = transposing.melted(table, matrix, ("term", "profile"))
    found = columns.profile_columns(table, terms, hints)
    if _is_list(found, terms, hints):
        return [_read_list(source, terms)]
    return ProfileRows(columns.resolve(found, terms, index), terms, hints).profiles()


def _is_list(resolved: Columns, terms: TermReader, hints: Hints) -> bool:
    """Whether the file has terms and their names alone, and so nothing that could be a profile."""
    table, header = resolved.table, resolved.header
    profile_columns = resolved.given("profile")
    if profile_columns or resolved.given("term") or hints.not_column:
        return False
    if header and header.filled > 1:
        is_one_title = headers.ABOUT_TERMS.fullmatch(header_key("".join(header.cells)))
        is_named = any(map(headers.ABOUT_TERMS.fullmatch, map(header_key, header.cells)))
        is_named = is_named or resolved.named((*headers.PROFILES, *headers.GENES)) is not None
        if table.separator != " " or (is_named and not is_one_title):
            return False
    has_marks = any(_is_mark(cell) for row in resolved.rows for cell in row.cells[1:])
    if profile_columns == [] and not has_marks:
        return True
    lines = [line for line in next(table.source.chunks(WANTED)).split("\n", HEAD)[:HEAD] if line]
    with_terms = [
        (line, found) for line in lines if _has_term(terms, found := terms.mentions(line))
    ]
    if len(with_terms) == 1 and _is_run_of_terms(*with_terms[0]):
        return True
    with_more = sum(_has_more_than_terms(line, found) for line, found in with_terms)
    return 2 * with_more < len(with_terms)


def _is_mark(cell: str) -> bool:
    """Whether a cell says yes or no, and so speaks of the others in its row."""
    return bool(answer_in(cell))


def _has_term(terms: TermReader, mentions: Sequence[Mention]) -> bool:
    return any(mention.meanings or terms.has_id(mention.text) for mention in mentions)


def _is_run_of_terms(line: str, mentions: Sequence[Mention]) -> bool:
    """Whether the line starts with a term, and has more with one kind of separator between them."""
    known = [mention for mention in mentions if mention.meanings and not mention.remark]
    separators = set(line.strip()) & set(",;|\t")
    return len(known) > 1 and known[0] is mentions[0] and len(separators) == 1


def _has_more_than_terms(line: str, mentions: Sequence[Mention]) -> bool:
    has_remark = any(
        mention.remark and mention.presence is Presence.PRESENT for mention in mentions
    )
    if has_remark and ("\t" in line.strip() or not _SET_OFF.search(line)):
        return True
    names = [mention for mention in mentions if not mention.is_id]
    if not all(mention.meanings for mention in names):
        return True
    with_id = {
        term for m in mentions if m.is_id for meaning in m.meanings for term in meaning.terms
    }
    return bool(with_id) and any(with_id.isdisjoint(name.meanings[0].terms) for name in names)


def _read_list(source: Source, terms: TermReader) -> RawProfile:
    lines = source.read(WANTED, limits.LINE_LENGTH).split("\n")
    lists = 0
    titles = {line.strip("#>: \t\r") for line in lines if not terms.has_term(line.lstrip("#"))}
    series = Counter(stem_of(title) for title in titles if stem_of(title) not in ("", title))
    if max(series.values(), default=0) > 1:
        raise source.error(
            "has numbered lines between its terms, as if of several patients; give each patient a "
            "file or a row, or take those lines out"
        )
    for number, line in enumerate(lines, 1):
        mentions = terms.mentions(line)
        present = {m.meanings[0] for m in mentions if m.meanings and m.presence is Presence.PRESENT}
        if len({meaning.terms for meaning in present}) > 1:
            lists += 1
        if line.strip().endswith(":") and mentions and not _has_term(terms, mentions):
            source.warn(
                f"line {number} is a heading that is not understood, and changes nothing; write "
                "Excluded: or Present: above such terms, and give each patient a file or a row"
            )
    if lists > 1:
        source.warn("has several lines of terms, which are read as one profile; name each patient")
    kept = [
        line
        for line in lines
        if not headers.ABOUT_TERMS.fullmatch(header_key(line)) or terms.heading_in(line)
    ]
    return RawProfile(name_after(source), ["\n".join(kept)])
