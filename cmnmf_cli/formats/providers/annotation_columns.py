"""The columns of a table of genes and terms: a provider's, or a user's own."""

import re
from collections.abc import Callable

from cmnmf_cli.core.data.ontology import TERM, UNKNOWN, Ontology
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import Given, Hints
from cmnmf_cli.formats.providers.diseases import DISEASE_ID
from cmnmf_cli.formats.providers.recognition import recognise, recognise_curated, with_ratings
from cmnmf_cli.formats.tables import gene_columns, headers, row_rules, transposing
from cmnmf_cli.formats.tables.lists import items_in
from cmnmf_cli.formats.tables.reading import Reading
from cmnmf_cli.formats.tables.resolver import Columns
from cmnmf_cli.formats.text.table import Table

_ROLES = ("symbol", "disease", "frequency", "evidence", "taxon")


def split_terms(cell: str) -> list[str]:
    """The term ids in a cell, which may list several."""
    if TERM.fullmatch(cell):
        return [cell]
    parts = [part for item in items_in(cell) for part in re.findall(r"[^\s'\"]+", item)]
    return parts if all(map(TERM.fullmatch, parts)) else [cell]


def find_columns(table: Table, ontology: Ontology, hints: Hints) -> Reading:
    given = hints.given(*_ROLES, gene="gene_column", term="term_column")
    if known := recognise(table):
        return _declared(known, ontology, given)
    is_term = _test_of_terms(table, ontology)
    table = _with_a_row_for_each_term(table, is_term)
    columns = Columns.of(table, "annotations", headers.GENES, given, is_term)
    columns.rows = [row for row in columns.rows if any(map(is_term, row.cells))] or columns.rows
    columns.take("gene", headers.GENES)
    if "gene" in columns.roles and columns.key(columns.roles["gene"]) in headers.SYMBOLS:
        columns.take("identity", headers.GENE_IDS)  # ids tell Dl from dl
    if "term" in given:
        columns.take("term")
    row_rules.take_filters(columns)
    row_rules.take_frequencies(columns)
    columns.take("evidence", headers.EVIDENCE)
    _take_term(columns, is_term)
    _take_disease(columns)
    if "gene" not in columns.roles and not gene_columns.take_genes_by_form(columns):
        raise columns.ask_for("gene")
    gene_columns.take_symbols(columns)
    if recognise_curated(table):
        columns.clear_suspects()
    return with_ratings(_checked(columns))


def _declared(known: Reading, ontology: Ontology, given: dict[str, Given]) -> Reading:
    """The user may name other columns than the provider's."""
    # MGI's HMD report has terms too, for either of its two genes.
    has_two_genes = "gene2" in known.columns and known.layout.holds == "orthologs"
    if has_two_genes and "gene" not in given:
        option = "to build from its terms, name the genes with --gene-column"
        raise known.ask(f"is {known.layout.name}, of two species", option)
    if known.layout.holds != "annotations" and not has_two_genes:
        raise known.refusal()
    columns = Columns(known, given)
    is_term = _test_of_terms(known.table, ontology)
    term = columns.roles.get("term")
    if "term" in given or term is None or not any(map(TERM.search, columns.cells(term))):
        columns.roles.pop("term", None)  # the header may be wrong, as HPO's was in 2020
        columns.roles.pop("name", None)
        _take_term(columns, is_term)
    if chosen := columns.given("gene"):
        _replace_gene(columns, chosen[0])
    if "disease" not in columns.roles:
        # With no header, HPO's sixth column may be that of 2020 or that of today.
        if "frequency2" in columns.roles and _holds_diseases(columns, columns.roles["frequency2"]):
            del columns.roles["frequency2"]
        _take_disease(columns)
    columns.clear_suspects()
    if "frequency" in given:
        columns.take("frequency")
    elif known.header and "frequency" in known.layout.columns:
        row_rules.suspect_frequencies(columns)
    return _checked(columns)


def _test_of_terms(table: Table, ontology: Ontology) -> Callable[[str], bool]:
    """Terms are the ontology's, or if the first rows have none, any that look like terms."""

    def is_known(cell: str) -> bool:
        return any(ontology.find(term) != UNKNOWN for term in split_terms(cell))

    def looks_so(cell: str) -> bool:
        return any(map(TERM.fullmatch, split_terms(cell)))

    for test in is_known, looks_so:
        if any(any(map(test, row.cells)) and row.filled > 1 for row in table.body):
            return test
    raise table.source.error(
        f"found no column of term ids such as {examples(ontology.terms.ids, 1)}, but wanted "
        f"{table.wanted} (it starts {examples(table.body[0].cells)})"
    )


def _with_a_row_for_each_term(table: Table, is_term: Callable[[str], bool]) -> Table:
    """A matrix of genes by terms, or of terms by genes, as a long table."""
    if matrix := transposing.matrix_columns(table, is_term):
        return transposing.melted(table, matrix, ("gene", "term"))
    if matrix := transposing.matrix_of_names(table, is_term):
        return transposing.melted(table, matrix, ("term", "gene"))
    return table


def _take_term(columns: Columns, is_term: Callable[[str], bool]) -> None:
    def holds_terms(column: int) -> bool:
        is_detail = headers.DETAILS.search(columns.key(column))
        return not is_detail and any(map(is_term, columns.cells(column)))

    if "term" not in columns.roles and not columns.take("term", headers.TERMS, holds_terms):
        raise columns.ask_for("term", is_among_several=any(map(holds_terms, columns.free)))


def _take_disease(columns: Columns) -> None:
    """Under another name, the ids may be of a parent class or a cross-reference."""
    fitting = [column for column in columns.free if _holds_diseases(columns, column)]
    if columns.header is None:
        columns.take("disease", fits=lambda column: column in fitting)
    elif not columns.take("disease", headers.DISEASES) and columns.given("disease") is None:
        columns.suspect("disease", fitting)


def _holds_diseases(columns: Columns, column: int) -> bool:
    return columns.mostly(column, DISEASE_ID.fullmatch)


def _replace_gene(columns: Columns, gene: int) -> None:
    """Symbols stay only if they are those of the chosen genes. Ids tell Dl from dl."""
    before = columns.roles
    kept = {role: at for role, at in before.items() if not role.startswith(("gene", "symbol"))}
    columns.roles = kept | {"gene": gene}
    for gene_id, symbol in ("gene", "symbol"), ("gene2", "symbol2"):
        if symbol in before and gene == before.get(gene_id):
            columns.roles["symbol"] = before[symbol]
        elif gene_id in before and gene == before.get(symbol):
            columns.roles["identity"] = before[gene_id]


def _checked(columns: Columns) -> Reading:
    if columns.roles["gene"] == columns.roles["term"]:
        column = columns.roles["term"] + 1
        raise columns.table.source.error(f"column {column} cannot hold both genes and terms")
    return columns.reading()
