"""The arrays that hold a source's ontology and its diseases, beside its annotations.

NumPy pads every text of an array to the longest, at four bytes a character. A list of texts is
therefore kept as one run of UTF-8 bytes, which is a tenth of the size and loads as much faster.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Labels, Sparse
from cmnmf_cli.core.data.diseases import Diseases
from cmnmf_cli.core.data.ontology import OBSOLETE, Ontology, Retired, Scope, Synonyms
from cmnmf_cli.formats.results import npz
from cmnmf_cli.formats.text.source import Source

_END = "\0"  # which no text holds, since a file with one is refused as binary


def ontology_arrays(ontology: Ontology, prefix: str) -> dict[str, Array]:
    arrays = {
        "ids": _packed(ontology.terms.ids),
        "names": _packed(ontology.terms.names),
        "release": np.array(ontology.release),
        "retired_ids": _packed(ontology.retired.keys),
        "retired_terms": ontology.retired.term.astype(np.int32),
        "synonyms": _packed(ontology.synonyms.texts),
        "synonym_terms": ontology.synonyms.term.astype(np.int32),
        "synonym_scopes": ontology.synonyms.scope.astype(np.int8),
    }
    arrays |= npz.csr_arrays(ontology.parents, "parents_")
    return {prefix + name: array for name, array in arrays.items()}


def read_stored_ontology(file: Source, arrays: Mapping[str, Array], prefix: str) -> Ontology | None:
    if f"{prefix}ids" not in arrays:
        return None
    stored = _Stored(file, arrays, prefix)
    terms = stored.labels()
    parents = stored.matrix("parents_", (len(terms), len(terms)))
    any_term = range(OBSOLETE, len(terms))
    keys = stored.texts("retired_ids")
    retired = Retired(keys, stored.positions("retired_terms", len(keys), any_term))
    texts = stored.texts("synonyms")
    synonyms = Synonyms(
        texts,
        stored.positions("synonym_terms", len(texts), any_term),
        stored.positions("synonym_scopes", len(texts), range(len(Scope))),
    )
    return Ontology(terms, parents, retired, synonyms, release=str(arrays[f"{prefix}release"]))


def disease_arrays(diseases: Diseases, prefix: str) -> dict[str, Array]:
    arrays = {
        "ids": _packed(diseases.labels.ids),
        "names": _packed(diseases.labels.names),
        "pair_genes": diseases.gene.astype(np.int32),
        "pair_diseases": diseases.disease.astype(np.int32),
    }
    arrays |= npz.csr_arrays(diseases.direct, "direct_")
    return {prefix + name: array for name, array in arrays.items()}


def read_stored_diseases(
    file: Source, arrays: Mapping[str, Array], prefix: str, shape: tuple[int, int]
) -> Diseases | None:
    """`shape` is that of the annotations: genes × terms."""
    if f"{prefix}ids" not in arrays:
        return None
    stored = _Stored(file, arrays, prefix)
    gene_count, term_count = shape
    pair_count = arrays[f"{prefix}pair_genes"].size
    labels = stored.labels()
    return Diseases(
        labels,
        stored.positions("pair_genes", pair_count, range(gene_count)),
        stored.positions("pair_diseases", pair_count, range(len(labels))),
        stored.matrix("direct_", (pair_count, term_count)),
    )


def _packed(texts: Iterable[str]) -> Array:
    joined = "".join(text + _END for text in texts)
    return np.frombuffer(joined.encode(), np.uint8)


class _Stored:
    """The arrays whose names start with one prefix, each checked as it is taken."""

    def __init__(self, file: Source, arrays: Mapping[str, Array], prefix: str) -> None:
        self.file, self.arrays, self.prefix = file, arrays, prefix

    def texts(self, name: str) -> tuple[str, ...]:
        packed = self.arrays[self.prefix + name]
        self._require(packed.dtype == np.uint8, name)
        return tuple(packed.tobytes().decode(errors="replace").split(_END)[:-1])

    def labels(self) -> Labels:
        ids, names = self.texts("ids"), self.texts("names")
        self._require(len(ids) == len(names), "names")
        return Labels(ids, names)

    def positions(self, name: str, size: int, allowed: range) -> Array:
        values = self.arrays[self.prefix + name]
        self._require(values.shape == (size,) and values.dtype.kind == "i", name)
        self._require(bool(np.all((values >= allowed.start) & (values < allowed.stop))), name)
        return values.astype(np.int64)

    def matrix(self, name: str, shape: tuple[int, int]) -> Sparse:
        matrix = npz.read_sparse(self.file, self.arrays, self.prefix + name)
        self._require(matrix.shape == shape, f"{name}shape")
        return matrix

    def _require(self, holds: bool, name: str) -> None:
        if not holds:
            cause = f"its array {self.prefix}{name} does not match the rest; the file is damaged"
            raise self.file.error(cause)
