"""The arrays that say which source each column is from, and those that hold annotations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cmnmf_cli.core.data.annotations import Annotations
from cmnmf_cli.core.data.arrays import Array
from cmnmf_cli.core.data.sources import TRAITS, Kind, Sources
from cmnmf_cli.formats.results import npz, ontologies
from cmnmf_cli.formats.text.source import Source

_DAMAGED = "its arrays of sources do not match the rest; the file is damaged"


def is_combined(arrays: Mapping[str, Array]) -> bool:
    return "source_names" in arrays


def source_arrays(sources: Sources | None) -> dict[str, Array]:
    if sources is None:
        return {}
    return {
        "cmnmf_format": np.array(max(TRAITS[kind].first_format for kind in sources.kinds)),
        "source_names": np.array(sources.names),
        "source_is_network": np.array(sources.kinds) == "network",
        "source_kinds": np.array(sources.kinds),
        "term_sources": sources.of_column.astype(np.int32),
        "term_rows": sources.row_of_column.astype(np.int32),
        "primary_genes": np.array(sources.primary_genes),
    }


def read_sources(
    file: Source, arrays: Mapping[str, Array], genes: int, terms: int
) -> Sources | None:
    if not is_combined(arrays):
        return None
    try:
        names = tuple(arrays["source_names"].astype(str).tolist())
        kinds = _read_kinds(file, arrays.get("source_kinds"), arrays["source_is_network"])
        of_column, rows = (arrays[name].astype(np.int64) for name in ("term_sources", "term_rows"))
        sources = Sources(names, kinds, of_column, rows, int(arrays["primary_genes"]))
    except (KeyError, TypeError, ValueError) as error:
        raise file.error(_DAMAGED) from error
    sized = of_column.shape == rows.shape == (terms,) and len(names) == len(kinds)
    if not sized or not 0 < sources.primary_genes <= genes or rows.max() >= genes:
        raise file.error(_DAMAGED)
    if not 0 <= of_column.min() <= of_column.max() < len(names):
        raise file.error(_DAMAGED)
    return sources


def _read_kinds(file: Source, kinds: Array | None, is_network: Array) -> tuple[Kind, ...]:
    """Release 0.2.0 had two kinds, and kept only which sources are networks."""
    if kinds is None:
        kinds = np.where(is_network.astype(bool), "network", "annotations")
    if not np.isin(kinds.astype(str), list(TRAITS)).all():
        raise file.error(_DAMAGED)
    return tuple(kinds.astype(str).tolist())


def band_arrays(bands: tuple[str, ...]) -> dict[str, Array]:
    return {"gene_bands": np.array(bands)} if any(bands) else {}


def read_bands(file: Source, arrays: Mapping[str, Array], genes: int) -> tuple[str, ...]:
    if "gene_bands" not in arrays:
        return ()
    if arrays["gene_bands"].shape != (genes,):
        raise file.error(_DAMAGED)
    return tuple(arrays["gene_bands"].astype(str).tolist())


def annotation_arrays(annotations: Sequence[Annotations]) -> dict[str, Array]:
    arrays = {"findings_names": np.array([found.source for found in annotations])}
    arrays["findings_kinds"] = np.array(
        [(found.traits.terms_are_genes, found.whole) for found in annotations]
    )
    arrays["findings_source_kinds"] = np.array([found.kind for found in annotations])
    for number, found in enumerate(annotations):
        prefix = f"findings{number}"
        arrays |= npz.label_arrays(prefix, found.terms)
        arrays |= npz.csr_arrays(found.parents, f"{prefix}_parents_")
        arrays |= npz.csr_arrays(found.direct, f"{prefix}_direct_")
        if found.ontology:
            arrays |= ontologies.ontology_arrays(found.ontology, f"{prefix}_ontology_")
        if found.diseases:
            arrays |= ontologies.disease_arrays(found.diseases, f"{prefix}_diseases_")
        if found.borrowed is not None:
            arrays[f"{prefix}_borrowed"] = found.borrowed
        if found.strong_edges is not None:
            arrays |= npz.csr_arrays(found.strong_edges, f"{prefix}_strong_")
        if found.coordinates is not None:
            arrays[f"{prefix}_coordinates"] = found.coordinates
    return arrays


def read_stored_annotations(
    file: Source, arrays: Mapping[str, Array], genes: int
) -> tuple[Annotations, ...]:
    source_count = arrays["findings_names"].size if "findings_names" in arrays else 0
    try:
        return tuple(_read_source(file, arrays, number, genes) for number in range(source_count))
    except (KeyError, IndexError, TypeError) as error:
        raise file.error(_DAMAGED) from error


def _read_source(file: Source, arrays: Mapping[str, Array], number: int, genes: int) -> Annotations:
    prefix = f"findings{number}"
    parents = npz.read_sparse(file, arrays, f"{prefix}_parents_")
    direct = npz.read_sparse(file, arrays, f"{prefix}_direct_")
    terms = npz.read_labels(file, arrays, prefix, direct.shape[1], distinct=False)
    if direct.shape[0] != genes or parents.shape != (len(terms), len(terms)):
        raise file.error(_DAMAGED)
    name = str(arrays["findings_names"][number])
    is_network, is_whole = arrays["findings_kinds"].T
    kind = _read_kinds(file, arrays.get("findings_source_kinds"), is_network)[number]
    ontology = ontologies.read_stored_ontology(file, arrays, f"{prefix}_ontology_")
    diseases = ontologies.read_stored_diseases(file, arrays, f"{prefix}_diseases_", direct.shape)
    annotations = Annotations(
        name, kind, terms, parents, direct, bool(is_whole[number]), ontology, diseases
    )
    return _with_extras(annotations, file, arrays, prefix)


def _with_extras(
    annotations: Annotations, file: Source, arrays: Mapping[str, Array], prefix: str
) -> Annotations:
    """Add what only some kinds of source have."""
    genes = annotations.direct.shape[0]
    if f"{prefix}_strong_data" in arrays:
        strong_edges = npz.read_sparse(file, arrays, f"{prefix}_strong_")
        if strong_edges.shape != annotations.direct.shape:
            raise file.error(_DAMAGED)
        annotations = replace(annotations, strong_edges=strong_edges)
    if (borrowed := arrays.get(f"{prefix}_borrowed")) is not None:
        if borrowed.shape != (genes,) or borrowed.dtype != bool:
            raise file.error(_DAMAGED)
        annotations = replace(annotations, borrowed=borrowed)
    if (coordinates := arrays.get(f"{prefix}_coordinates")) is not None:
        is_table = coordinates.ndim == 2 and len(coordinates) == genes
        if not is_table or coordinates.dtype != np.float32 or not np.isfinite(coordinates).all():
            raise file.error(_DAMAGED)
        annotations = replace(annotations, coordinates=coordinates)
    return annotations
