"""What a reference holds, and where: declared, named, or the one reading that fits our genes."""

from typing import Literal

import numpy as np

from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.genes.names import is_id
from cmnmf_cli.formats.hints import Given, Hints
from cmnmf_cli.formats.providers.recognition import recognise, recognise_curated, with_ratings
from cmnmf_cli.formats.providers.sets import is_gmt, may_be_gmt
from cmnmf_cli.formats.providers.two_columns import SET_ID, SETTLE, take_two_columns
from cmnmf_cli.formats.tables import gene_columns, headers, row_rules
from cmnmf_cli.formats.tables.denials import answer_in
from cmnmf_cli.formats.tables.gene_columns import ALIKE
from cmnmf_cli.formats.tables.reading import Reading, overruled
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.text.cells import clean_gene, header_key, number_in
from cmnmf_cli.formats.text.table import Row, Table

Found = Reading | Literal["gmt", "sif"]
OPTION = "--reference-columns"
_ROLES = ("set", "name", "gene", "gene2", "symbol", "score", "frequency", "taxon")
_USUAL_NAMES = (*headers.FIRST, *headers.SECOND, *headers.SETS, *headers.GENES)
_ODD_WEIGHTS = ("na", "nan", "n/a", "inf", "infinity")
_SIF_TYPES = ("pp", "pd", "interactswith")
_KIND_ALIASES = {"biogrid": "edges", "string": "edges"}


def find_columns(table: Table, index: GeneIndex, hints: Hints) -> Found:
    kind = _KIND_ALIASES.get(hints.reference_kind, hints.reference_kind)
    given = hints.given(*_ROLES, pair="reference_columns")
    chosen = [given[role].option.rstrip(" =") for role in ("pair", "set", "gene2") if role in given]
    if kind == "gmt":
        overruled(table, chosen, "a GMT")
        return "gmt"
    if kind != "edges" and (curated := recognise_curated(table)):
        return _curated_sets(Columns(curated, given))
    known = recognise(table)
    if known and known.layout.holds in ("sets", "edges") and kind in ("auto", known.layout.holds):
        overruled(table, chosen, known.layout.name)
        return known
    if kind == "auto" and not known and is_gmt(table) and not _is_sif(table):
        overruled(table, chosen, "a GMT")
        return "gmt"

    columns = _columns_of(table, index, given)
    is_settled = _by_option(columns, index, kind) or _by_header(columns, kind)
    # The terms of an annotation table can serve as sets, where its header names them.
    if known and not chosen and not (is_settled and known.layout.holds == "annotations"):
        raise known.refusal()
    if not is_settled and (other_form := _by_content(columns, index, kind)):
        return other_form
    return with_ratings(_with_other_roles(columns))


def _columns_of(table: Table, index: GeneIndex | None, given: dict[str, Given]) -> Columns:
    def is_value(cell: str) -> bool:
        is_ours = index is not None and gene_columns.names_our_gene(index, cell)
        return is_ours or is_id(cell) or bool(SET_ID.fullmatch(cell))

    return Columns.of(table, "sets", _USUAL_NAMES, given, is_value)


def has_edge_header(table: Table) -> bool:
    columns = _columns_of(table, None, {})
    return None not in (columns.named(headers.FIRST), columns.named(headers.SECOND))


def _pair_of(columns: Columns, most: int) -> list[int] | None:
    pair = columns.given("pair")
    if pair is not None and not 2 <= len(pair) <= most:
        raise columns.table.source.error(f"{OPTION} needs 2 columns, as in 1,3")
    return pair


def _curated_sets(columns: Columns) -> Reading:
    """The provider's sets, or those that the user names, such as G2P's diseases."""
    roles = columns.roles
    named = [(columns.given(role) or [roles[role]])[0] for role in ("set", "gene")]
    sets, genes = _pair_of(columns, 2) or named
    with_genes = roles["gene"], roles.get("symbol")
    if sets in with_genes and genes not in with_genes:
        sets, genes = genes, sets
    if sets != roles["set"]:
        roles.pop("name", None)
    roles |= {"set": sets, "gene": genes}
    if roles.get("symbol") == genes:
        del roles["symbol"]
    return columns.reading()


def _by_option(columns: Columns, index: GeneIndex, kind: str) -> bool:
    """SET,GENE or GENE,GENE, or GENE,GENE,SCORE; or the roles of --columns, in whole or in part."""
    if pair := _pair_of(columns, 2 if kind == "sets" else 3):
        if kind == "auto" and len(pair) == 2:
            take_two_columns(columns, index, pair, kind)
            kind = "sets" if "set" in columns.roles else "edges"
        roles = ("set", "gene") if kind == "sets" else ("gene", "gene2", "score")
        columns.roles = dict(zip(roles, pair, strict=False))
        return True
    for role in "gene", "score", "gene2", "set":
        columns.take(role)
    if not columns.roles.keys() & {"set", "gene2"}:
        return False
    keys = headers.GENES if "set" in columns.roles else headers.FIRST
    if "gene" not in columns.roles and not columns.take("gene", keys):
        found = gene_columns.with_our_genes(columns, index)
        if not columns.take("gene", fits=lambda column: column in found):
            raise columns.ask_for("gene")
    return True


def _by_header(columns: Columns, kind: str) -> bool:
    first, second = columns.named(headers.FIRST), columns.named(headers.SECOND)
    if kind != "sets" and first is not None and second is not None:
        if columns.named(headers.THIRD) is not None:
            wanted = "two, or a GMT with no header"
            raise columns.table.source.wrong_kind("three or more gene columns", wanted)
        columns.roles |= {"gene": columns.roles.get("gene", first), "gene2": second}
        if columns.take("symbol", headers.FIRST_SYMBOL):
            columns.take("symbol2", headers.SECOND_SYMBOL)
        return True
    sets, genes = columns.named(headers.SETS), columns.roles.get("gene")
    genes = columns.named(headers.GENES) if genes is None else genes
    if kind == "edges" or sets is None or genes is None:
        return False
    columns.roles |= {"set": sets, "gene": genes}
    columns.take("symbol", headers.SYMBOLS)
    rivals = [i for i in columns.free if columns.key(i) in headers.SETS or _has_set_ids(columns, i)]
    columns.suspect("set", [i for i in rivals if not columns.are_twins(sets, i)])
    return True


def _with_other_roles(columns: Columns) -> Reading:
    row_rules.take_filters(columns)
    if "gene2" in columns.roles:
        if "score" not in columns.roles:
            columns.take("score", ("combinedscore",))
        return columns.reading("edges")
    if columns.header:
        row_rules.take_frequencies(columns)
        if "symbol" not in columns.roles:
            gene_columns.take_symbols(columns)
    sets = columns.roles["set"]
    if not columns.take("name", headers.SET_NAMES):
        twins = [i for i in columns.free if _is_phrase(columns, i) and columns.are_twins(sets, i)]
        if len(twins) == 1 and len(set(columns.cells(sets))) > 1:
            columns.roles["name"] = twins[0]
    return columns.reading("sets")


def _has_set_ids(columns: Columns, column: int) -> bool:
    return columns.mostly(column, SET_ID.fullmatch)


def _is_phrase(columns: Columns, column: int) -> bool:
    return columns.mostly(column, lambda cell: number_in(cell) is None and not answer_in(cell))


def _only_pair(columns: Columns, index: GeneIndex) -> list[int] | None:
    """The two columns of genes; or the one, and the only other that could name sets."""
    found = gene_columns.with_our_genes(columns, index)
    genes = gene_columns.without_twins(columns, index, found)
    if "gene" in columns.roles:
        genes = [columns.roles["gene"], *genes]
    if len(genes) != 1:
        return sorted(genes) if len(genes) == 2 else None
    others = [column for column in columns.free if column not in found]
    names = [i for i in others if _is_phrase(columns, i) and not columns.are_twins(genes[0], i)]
    names = names or [column for column in others if _is_phrase(columns, column)]
    if any(len(set(columns.cells(column))) < 2 for column in names):
        return None
    names = [column for column in names if _has_set_ids(columns, column)] or names
    if not names or not all(columns.are_twins(names[0], column) for column in names):
        return None
    shortest = min(names, key=lambda column: sum(map(len, columns.cells(column))))
    return [shortest, genes[0]]


def _is_sif(table: Table) -> bool:
    kinds = [header_key(row.cell(1)) for row in table.body if row.filled > 2]
    known_kinds = [kind for kind in kinds if kind in _SIF_TYPES]
    return table.is_named(".sif") or len(known_kinds) > len(kinds) / 2


def _sif(columns: Columns) -> Literal["sif"] | None:
    """A SIF with a header, or with numbers after its one partner, is a table of edges."""
    header, rows = columns.header, columns.rows
    later = [cell for row in rows for cell in row.cells[3:] if cell]
    genes_are_words = any(number_in(row.cell(2)) is None for row in rows)
    has_scores = bool(later) and all(map(_is_weight, later))
    is_regular = all(row.filled > 3 for row in rows)
    has_fractions = not all(cell.isdecimal() for cell in later)
    is_headed_table = header is not None and all(row.filled > 2 for row in rows)
    if is_headed_table or (has_scores and is_regular and (genes_are_words or has_fractions)):
        columns.roles |= {"gene": 0, "gene2": 2}
        return None
    return "sif"


def _by_content(columns: Columns, index: GeneIndex, kind: str) -> Literal["gmt", "sif"] | None:
    """Give two columns their roles; or say which form the file has, if it is no table."""
    table = columns.table
    rows, filled = table.untitled(), table.filled_columns()
    if len(filled) < 2:
        raise table.source.wrong_kind("a single column", table.wanted)
    is_regular = columns.header and len({len(row.cells) for row in rows}) == 1
    pair = filled if len(filled) == 2 else _only_pair(columns, index) if is_regular else None
    if pair is None:
        if kind != "sets" and _is_sif(table):
            return _sif(columns)
        form = _form_of_wide_rows(columns, index, kind)
        if form != "table":
            return "gmt" if form == "gmt" else _sif(columns)
    take_two_columns(columns, index, pair or filled[:2], kind)
    return None


def _form_of_wide_rows(columns: Columns, index: GeneIndex, kind: str) -> str:
    """Whether the file is a gmt, a sif, or a table whose first two columns count."""
    table = columns.table
    rows, filled = table.untitled(), table.filled_columns()
    below_any_header = rows[1:] or rows
    cells = [{clean_gene(row.cell(i)) for row in below_any_header} - {""} for i in filled]
    is_numeric = [all(map(_is_weight, names)) for names in cells]
    shares = [float(np.mean(index.find(names) >= 0)) if names else 0 for names in cells]
    has_genes = [share > ALIKE * max(shares) for share in shares]
    is_headed = columns.header is not None and (
        columns.header.comment or columns.named(headers.GENES) is not None
    )
    starts_with_pairs = has_genes[0] and has_genes[1]

    has_word_between_genes = has_genes[0] and has_genes[2] and not (has_genes[1] or is_numeric[1])
    # Beside symbols, a column of numbers has scores, however many of them are ids of ours.
    has_scores = is_numeric[2] and not is_numeric[0]
    if has_word_between_genes and not has_scores and not is_headed and kind != "sets":
        # SIF, unless the first gene names a set, as a regulator may.
        if not may_be_gmt(table) or len(cells[0]) < len(rows) - 1 or kind == "edges":
            return "sif"
        if " " not in rows[0].cell(1):
            option = "pass --reference-kind edges or gmt"
            raise columns.ask("could be SIF or GMT", option)
    is_table = is_headed or starts_with_pairs or _is_table(rows, has_genes)
    if kind == "auto" and may_be_gmt(table) and not is_table:
        return "gmt"

    # Further columns of numbers are weights, unless numbers name the genes and these match some.
    if all(is_numeric[2:]) and (has_genes[1] or not any(has_genes[2:])):
        return "table"
    has_set_ids = any(all(map(SET_ID.fullmatch, names)) for names in cells[:2])
    words_with_genes = [i for i in range(2, len(filled)) if has_genes[i] and not is_numeric[i]]
    has_more_genes = any(has_genes[2:]) if any(is_numeric[:2]) else bool(words_with_genes)
    if (kind != "auto" or has_set_ids or starts_with_pairs) and not has_more_genes:
        return "table"
    raise columns.ask("has no known header, and can be read in several ways", SETTLE)


def _is_weight(cell: str) -> bool:
    return number_in(cell) is not None or cell.lower() in _ODD_WEIGHTS


def _is_table(rows: list[Row], genes: list[bool]) -> bool:
    """Rows of one length, whose last columns hold no gene of ours while an earlier one does."""
    return len({len(row.cells) for row in rows}) == 1 and any(genes) and not genes[2]
