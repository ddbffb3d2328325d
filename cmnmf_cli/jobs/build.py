"""From annotations and an ontology to A1, A2 and M."""

import logging
import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from cmnmf_cli.core.data import matrices
from cmnmf_cli.core.data.annotations import classified
from cmnmf_cli.core.data.arrays import Array, Labels, Sparse, binary, incidence, scale_rows
from cmnmf_cli.core.data.diseases import Diseases, distinct_pairs
from cmnmf_cli.core.data.genes.species import taxon_named
from cmnmf_cli.core.data.ontology import Ontology
from cmnmf_cli.errors import InputError, UsageError, by_reason, examples
from cmnmf_cli.execution.workers import on_cores
from cmnmf_cli.formats.providers.annotation_columns import find_columns
from cmnmf_cli.formats.providers.annotations import (
    WANTED,
    Annotations,
    genes_by_symbol,
    read_annotations,
)
from cmnmf_cli.formats.providers.diseases import DiseaseFile, read_diseases
from cmnmf_cli.formats.providers.obo import read_ontology
from cmnmf_cli.formats.results.built import Built
from cmnmf_cli.formats.tables.reading import Reading
from cmnmf_cli.formats.text.codes import expand
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.formats.text.table import Table
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.inputs.options import About, AnnotationOptions, File

log = logging.getLogger(__name__)

MANY_UNUSABLE = 0.05  # of the rows; files that are years apart lose fewer


@dataclass(frozen=True, kw_only=True)
class Options(AnnotationOptions):
    """The options of build-matrices."""

    levels: Annotated[
        str, About("all, auto (the paper's rule), or two adjacent levels such as 7,8.")
    ] = "all"
    root: Annotated[
        str | None,
        About("Keep only terms at or below this one. [default for HPO: HP:0000118]", value="TERM"),
    ] = None
    most_specific: Annotated[bool, About("Drop annotations that a gene's other ones imply.")] = (
        False
    )
    genes_only: Annotated[
        bool, About("Drop QTLs, transgenes and other markers that --gene-info has as no gene.")
    ] = False
    diseases: Annotated[
        File | None, About("HPO's phenotype.hpoa, for diseases' names and excluded terms.")
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.genes_only and not self.gene_info:
            raise UsageError("--genes-only needs --gene-info, which says what is a gene")
        pair = re.fullmatch(r"([1-9]\d*), ?(\d+)", self.levels)
        if self.levels.lower() not in ("all", "auto") and not (
            pair and int(pair[1]) + 1 == int(pair[2])
        ):
            raise UsageError(
                f"levels must be all, auto or two adjacent levels such as 7,8, but is {self.levels}"
            )


@on_cores
def build(annotation_file: File, ontology_file: File, options: Options) -> Built:
    inputs = Inputs(options)
    source, obo = inputs.open(annotation_file), inputs.open(ontology_file)
    diseases_source = inputs.open(options.diseases) if options.diseases else None
    if options.matches:
        source.warn("its genes are taken as they are, so --matches has nothing to write")
    ontology = read_ontology(obo)
    root = None if options.root is None else ontology.find(options.root)
    if root is not None and root < 0:
        raise obo.error(f"has no current term {options.root}, which --root names")
    reading = find_columns(Table(source, WANTED), ontology, inputs.hints)
    disease_file = read_diseases(diseases_source) if diseases_source else None
    annotations = read_annotations(reading, ontology, inputs.hints, diseases=disease_file)
    _warn_of_ruled_out_terms(reading, annotations, disease_file)
    if "aspect" in reading.columns:  # a GAF, whose ids may be those of proteins
        _warn_of_shared_ids(source, annotations)
    direct, wanted, dropped = _keep_abnormalities(annotations, ontology, root)
    index = inputs.index(annotations.genes, taxon_named(source.taxon))
    if options.genes_only:
        of_genes = scale_rows(direct, np.array([details.is_gene for details in index.details()]))
        dropped["not_a_gene"] = dropped.get("not_a_gene", 0) + direct.nnz - of_genes.nnz
        direct = of_genes
    elif transgenes := sum(symbol.startswith("Tg(") for symbol in annotations.genes.names):
        source.note(
            f"{transgenes:,} of its markers are transgenes, and others may be QTLs; for modules of "
            "genes alone, pass --genes-only with --gene-info"
        )
    _check_left(source, annotations, ontology, direct, dropped)
    full = matrices.propagate(direct, ontology, wanted)
    propagated = matrices.looks_propagated(direct, full, ontology)
    if options.most_specific:
        specific = matrices.most_specific(full, ontology)
        dropped["implied"], direct = direct.nnz - specific.nnz, specific
    elif propagated:
        source.warn("is already propagated to ancestor terms; --most-specific undoes that")

    genes = index.with_symbols()
    if options.gene_info and not any(genes.names):
        source.warn(
            f"--gene-info gives no symbol for any of our genes, such as {examples(genes.ids)}"
        )
    by_level = matrices.count_by_level(direct, ontology.levels())
    upper = None
    try:
        if options.levels.lower() == "all":
            built = matrices.all_levels(direct, full, genes, ontology)
        else:
            auto = options.levels.lower() == "auto"
            upper = matrices.busiest_level(by_level) if auto else int(options.levels.split(",")[0])
            built = matrices.two_levels(direct, upper, genes, ontology)
            dropped["other_levels"] = direct.nnz - built.A1.nnz - built.A2.nnz
    except InputError as error:
        raise source.error(str(error)) from error

    classes = classified(annotations.gene, annotations.term, annotations.frequency, direct.shape)
    classes = Sparse(classes.multiply(direct))
    diseases = _diseases(annotations, ontology, wanted, options.most_specific)
    if disease_file:
        diseases = _with_names(diseases, disease_file, source)
    built = matrices.with_annotations(built, classes, full, genes, ontology, diseases)
    if options.gene_info:
        details = index.details()
        bands = tuple(details[gene].band for gene in genes.positions(built.genes.ids))
        built = replace(built, bands=bands)
    given = vars(options) | {"annotations": source, "ontology": obo}
    record = inputs.record("build-matrices", given) | {
        "ontology_release": ontology.release,
        "rows": annotations.rows,
        "dropped": dropped,
        "retired_ids_followed": annotations.remapped,
        "already_propagated": propagated,
        "annotated_genes": int(np.count_nonzero(np.diff(direct.indptr))),
        "annotations": direct.nnz,
        "propagated_annotations": full.nnz,
        "annotations_by_level": by_level,
        "levels": "all" if upper is None else [upper, upper + 1],
        "genes": len(built.genes),
    }
    if kept_diseases := built.annotations[0].diseases:
        record["diseases"] = len(kept_diseases.labels)
    log.info("Read %s rows; dropped: %s", f"{annotations.rows:,}", by_reason(dropped) or "none")
    if annotations.remapped:
        log.info("Retired term ids followed to their successors: %s", f"{annotations.remapped:,}")
    log.info("Annotations per level: %s", "  ".join(f"{a}: {n:,}" for a, n in by_level.items()))
    if upper is not None:
        log.info("Using levels %d and %d", upper, upper + 1)
    for name, kind in ("A1", "genes"), ("A2", "genes"), ("M", "parents"):
        X = getattr(built, name)
        log.info("%s: %s", name, f"{X.shape[0]:,} {kind} × {X.shape[1]:,} terms, {X.nnz:,} entries")
    return Built(built, record)


def _warn_of_ruled_out_terms(
    reading: Reading, annotations: Annotations, diseases: DiseaseFile | None
) -> None:
    """Only Orphanet rules terms out, and it gives a frequency to all that it reports."""
    if not reading.layout.name.startswith("HPO's"):
        return
    source = reading.table.source
    if "disease" not in reading.columns:
        source.warn(
            "names no diseases, so the terms that a disease rules out cannot be told, and count as "
            "present; a current genes_to_phenotype.txt with --diseases leaves them out"
        )
    elif diseases is None or diseases.denied is None:
        cells = annotations.disease_cells
        of_orphanet = np.array([any(d.startswith("ORPHA:") for d in cell) for cell in cells], bool)
        is_in_doubt = of_orphanet[annotations.disease_cell] & np.isnan(annotations.frequency)
        if is_in_doubt.any():
            source.warn(
                f"{is_in_doubt.sum():,} of Orphanet's rows have no frequency, as HPO writes a term "
                "that the disease rules out; they count as present, unless you pass --diseases "
                "with the phenotype.hpoa of this release"
            )


def _warn_of_shared_ids(source: Source, annotations: Annotations) -> None:
    ids, symbols, _ = genes_by_symbol(annotations)
    symbol_counts = Counter(gene for gene, _ in dict.fromkeys(zip(ids, symbols, strict=True)))
    if shared := [gene for gene, count in symbol_counts.items() if count > 1]:
        source.warn(
            f"ids such as {examples(shared)} have several symbols, and are each read as one gene; "
            "to go by the symbols, pass --gene-column 3"
        )


def _keep_abnormalities(
    annotations: Annotations, ontology: Ontology, root: int | None
) -> tuple[Sparse, Array, dict[str, int]]:
    """Genes × terms, the mask of wanted terms, and every dropped row by reason."""
    dropped, wanted = dict(annotations.dropped), np.ones(len(ontology.terms), dtype=bool)
    for reason, mask in matrices.unwanted_terms(ontology, root).items():
        dropped[reason] = int(np.count_nonzero((mask & wanted)[annotations.term]))
        wanted &= ~mask
    kept = wanted[annotations.term]
    shape = len(annotations.genes), len(ontology.terms)
    direct = incidence(annotations.gene[kept], annotations.term[kept], shape)
    dropped["repeated"] = int(kept.sum()) - direct.nnz
    return direct, wanted, {reason: count for reason, count in dropped.items() if count}


def _diseases(
    annotations: Annotations, ontology: Ontology, wanted: Array, most_specific: bool
) -> Diseases | None:
    """The gene–disease pairs with their `wanted` terms, as pairs × the ontology's terms."""
    ids = sorted({disease for cell in annotations.disease_cells for disease in cell})
    position = {disease: number for number, disease in enumerate(ids)}
    in_cell = [[position[disease] for disease in cell] for cell in annotations.disease_cells]
    row, row_disease = expand(in_cell, annotations.disease_cell, np.arange(len(annotations.gene)))
    if not len(row):
        return None
    gene, disease, pair = distinct_pairs(annotations.gene[row], row_disease)
    is_wanted = wanted[annotations.term[row]]
    row, pair = row[is_wanted], pair[is_wanted]
    shape = len(gene), len(ontology.terms)
    direct = classified(pair, annotations.term[row], annotations.frequency[row], shape)
    if most_specific:
        full = matrices.propagate(binary(direct), ontology, wanted)
        direct = Sparse(direct.multiply(matrices.most_specific(full, ontology)))
    return Diseases(Labels.unnamed(ids), gene, disease, direct)


def _with_names(diseases: Diseases | None, file: DiseaseFile, annotated: Source) -> Diseases | None:
    """The diseases of the `annotated` file, under the names that `file` gives them."""
    source, name_of = file.source, file.names
    if diseases is None:
        annotated.warn("has no disease ids (a column disease_id), so --diseases has no effect")
        return None
    ids = diseases.labels.ids
    names = tuple(name_of.get(disease, "") for disease in ids)
    if any(names):
        source.note(f"names {len(names) - names.count(''):,} of the {len(ids):,} diseases")
    else:
        sides = f"it has {examples(list(name_of))} and the annotations have {examples(ids)}"
        source.warn(f"names none of the diseases, so --diseases has no effect: {sides}")
    return replace(diseases, labels=Labels(ids, names))


def _check_left(
    source: Source, read: Annotations, ontology: Ontology, direct: Sparse, dropped: dict[str, int]
) -> None:
    unknown = f"{examples(read.unknown)} where the ontology has {examples(ontology.terms.ids, 1)}"
    if not direct.nnz:
        hint = f"; it has {unknown}" if read.unknown else ""
        raise source.error(f"no annotation is left (dropped: {by_reason(dropped)}){hint}")
    unusable = {why: dropped.get(why, 0) for why in ("unknown_term", "obsolete_term")}
    if sum(unusable.values()) > MANY_UNUSABLE * read.rows:
        found = f"unknown terms, such as {unknown}" if read.unknown else "obsolete terms"
        share = f"{sum(unusable.values()) / read.rows:.0%} of its rows"
        source.warn(f"has {found}, which cost {share}; are the two of the same release?")
