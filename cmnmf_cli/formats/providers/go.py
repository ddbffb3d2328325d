"""Annotations, such as GO's, as a gene set for each term."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from cmnmf_cli.core.data.genes import FileGenes, GeneIndex
from cmnmf_cli.core.data.matrices import propagate
from cmnmf_cli.core.data.ontology import Ontology
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.hints import Hints
from cmnmf_cli.formats.providers.annotation_columns import find_columns
from cmnmf_cli.formats.providers.annotations import Annotations, genes_by_symbol, read_annotations
from cmnmf_cli.formats.providers.obo import read_ontology
from cmnmf_cli.formats.providers.recognition import recognise
from cmnmf_cli.formats.providers.references import Matched, match_memberships
from cmnmf_cli.formats.tables.species_rows import votes_of
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table

ASPECTS = {
    **dict.fromkeys(("BP", "P", "BIOLOGICAL_PROCESS"), "biological_process"),
    **dict.fromkeys(("MF", "F", "MOLECULAR_FUNCTION"), "molecular_function"),
    **dict.fromkeys(("CC", "C", "CELLULAR_COMPONENT"), "cellular_component"),
}
_WANTED = "GO annotations (GAF, gene2go, or a table of genes and terms)"


@dataclass(frozen=True)
class Evidence:
    """The evidence codes that count: `only` these, if there are any, but none of `without`."""

    only: tuple[str, ...] = ()
    without: tuple[str, ...] = ()

    def keeps(self, code: str) -> bool:
        return code.upper() not in self.without and (not self.only or code.upper() in self.only)


def refuse_bare_annotations(source: Source, option: str) -> None:
    """Without its ontology, a GO file would be tested unpropagated."""
    table = Table(source, "gene sets or GO annotations")
    known = recognise(table)
    coded = known and known.layout.holds == "annotations" and "evidence" in known.columns
    if coded or table.header(("goid",), ("evidence", "qualifier")):
        raise source.error(f"holds GO annotations, which need {option} (go-basic.obo)")


def read_go(source: Source) -> Ontology:
    return source.once("GO", lambda: read_ontology(source, part_of=True, synonyms=False))


def _read_annotations(
    source: Source, ontology: Ontology, index: GeneIndex, hints: Hints, evidence: Evidence
) -> Annotations:
    reading = find_columns(Table(source, _WANTED), ontology, hints)
    is_filtered = evidence.only or evidence.without
    if is_filtered and "evidence" not in reading.columns:
        raise source.error("has no Evidence column, so it cannot be filtered by evidence code")
    # Our own genes decide between Dl and dl, so the spellings stay apart until they are matched.
    hints, votes = replace(hints, keep_case=True), votes_of(index, "gene", "symbol")
    keeps = evidence.keeps if is_filtered else None
    return read_annotations(reading, ontology, hints, votes, keeps)


def read_go_sets(
    source: Source,
    ontology: Ontology,
    index: GeneIndex,
    hints: Hints,
    aspects: Collection[str],
    evidence: Evidence,
) -> Matched:
    """A set for each term, with the genes of its descendants."""
    # A pipeline names its modules and tests them with one reading. Our genes only choose a species.
    key = id(ontology), hints, evidence, frozenset(index.genes.ids)
    read = source.once(key, lambda: _read_annotations(source, ontology, index, hints, evidence))
    namespaces = [ASPECTS[aspect] for aspect in aspects] or list(set(ontology.namespaces))
    wanted = np.isin(ontology.namespaces, namespaces)
    kept = wanted[read.term]
    if not kept.any():
        cause = f"no annotation is left of {read.rows:,} rows and the filters"
        if read.unknown:
            cause += f"; terms such as {examples(read.unknown)} are not in the ontology"
        raise source.error(cause)
    ids, symbols, gene = genes_by_symbol(read)
    genes = FileGenes(ids, symbols if any(symbols) else None)
    dropped = read.dropped | ({} if kept.all() else {"aspect": int(np.count_nonzero(~kept))})
    matched = match_memberships(genes, gene[kept], read.term[kept], ontology.terms, index, dropped)
    members = propagate(matched.reference.members, ontology, wanted)
    reference = replace(matched.reference, members=members, lineage=ontology.lineage)
    return replace(matched, reference=reference)
