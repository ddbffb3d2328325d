"""A1.npz, A2.npz and M.npz, and beside them findings.npz, which holds what labels need."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Labels, Sparse
from cmnmf_cli.core.data.matrices import Matrices
from cmnmf_cli.core.data.threads import each
from cmnmf_cli.errors import InputError, examples
from cmnmf_cli.formats.results import npz, sources
from cmnmf_cli.formats.text.source import Source

FINDINGS = "findings.npz"
ORDER = "the order is A1.npz A2.npz M.npz, all from one run of build-matrices or combine"
_WANTED = "a sparse matrix in NPZ form, as build-matrices writes"


@dataclass(frozen=True)
class _Labelled:
    matrix: Sparse
    rows: Labels | None
    columns: Labels | None
    arrays: Mapping[str, Array]


def write_matrices(folder: Path, m: Matrices) -> None:
    files = {}  # the large ones first, so that the threads end together
    if m.annotations:
        arrays = sources.annotation_arrays(m.annotations) | {"matrices": np.array(_digest(m))}
        files[FINDINGS] = arrays | sources.band_arrays(m.bands)
    sides = {"A2": (m.genes, m.children), "A1": (m.genes, m.parents), "M": (m.parents, m.children)}
    for name, (rows, columns) in sides.items():
        arrays = npz.csr_arrays(getattr(m, name)) | {"format": np.array(b"csr")}
        arrays |= npz.label_arrays("row", rows) | npz.label_arrays("col", columns)
        files[f"{name}.npz"] = arrays | sources.source_arrays(m.sources)
    files["A2.npz"]["has_findings"] = np.array(bool(m.annotations))
    each(lambda name: npz.write(folder / name, files[name]), files)


def read_matrices(a1: Source, a2: Source, m: Source) -> Matrices:
    """Read the three files and check that they belong together."""
    A1, A2, M = (_read_matrix(source) for source in (a1, a2, m))
    (n, m1), (n2, m2) = A1.matrix.shape, A2.matrix.shape
    if n != n2 or M.matrix.shape != (m1, m2):
        pairs = zip((a1, a2, m), (A1, A2, M), strict=True)
        shapes = ", ".join("{} is {} × {}".format(s.name, *x.matrix.shape) for s, x in pairs)
        raise InputError(f"the matrices are swapped or do not match: {shapes}; {ORDER}")
    genes = _agree("gene", n, (a1, A1.rows), (a2, A2.rows))
    parents = _agree("parent", m1, (a1, A1.columns), (m, M.rows))
    children = _agree("child", m2, (a2, A2.columns), (m, M.columns))
    if not A1.matrix.nnz + A2.matrix.nnz:
        raise InputError(f"{a1.name} and {a2.name}: no annotation; every entry is zero")
    of_columns = sources.read_sources(a2, A2.arrays, n, m1 + m2)
    matrices = Matrices(A1.matrix, A2.matrix, M.matrix, genes, parents, children, of_columns)
    return _with_annotations(matrices, a2, A2.arrays)


def _with_annotations(matrices: Matrices, a2: Source, a2_arrays: Mapping[str, Array]) -> Matrices:
    """The matrices with their findings.npz. Without it they give other names and rankings."""
    found = [Source(path) for path in companions(a2, FINDINGS)]
    genes = len(matrices.genes)
    for source in found:
        arrays = npz.read(source, "the findings that build-matrices writes")
        if str(arrays.get("matrices")) == _digest(matrices):
            annotations = sources.read_stored_annotations(source, arrays, genes)
            bands = sources.read_bands(source, arrays, genes)
            return replace(matrices, annotations=annotations, bands=bands)
    cause = f"the {FINDINGS} in its folder is of other matrices" if found else f"has no {FINDINGS}"
    message = (
        f"{cause}, so names, support and rankings do without the ontology, the frequencies and "
        "the diseases; pass on the whole folder that build-matrices or combine wrote"
    )
    had_findings = a2_arrays.get("has_findings", sources.is_combined(a2_arrays))
    if found or had_findings:
        a2.warn(message)
    elif "has_findings" not in a2_arrays and "cmnmf_format" in a2_arrays:
        a2.note(message)  # release 0.1.0 wrote none, and the next two did not say if they had
    return matrices


def companions(matrix: Source, name: str) -> list[Path]:
    """The files of this name in the matrix's folder, and in that of the file that it links to.

    Workflow managers stage a task's inputs as links in a folder of its own.
    """
    paths = (folder / name for folder in (matrix.path.parent, matrix.path.resolve().parent))
    return [path for path in paths if path.is_file()]


def _digest(m: Matrices) -> str:
    digest = hashlib.sha256("\t".join([*m.genes.ids, *m.children.ids]).encode())
    for array in m.A1.indptr, m.A2.indptr, m.A2.indices:
        digest.update(array.astype("<i4").tobytes())
    return digest.hexdigest()


def _agree(kind: str, size: int, *sides: tuple[Source, Labels | None]) -> Labels:
    given: Sequence[Labels] = [labels for _, labels in sides if labels is not None]
    if len(given) == 2 and given[0].ids != given[1].ids:
        one, other = next(p for p in zip(given[0].ids, given[1].ids, strict=True) if p[0] != p[1])
        raise InputError(
            f"{sides[0][0].name} and {sides[1][0].name} are swapped or do not match: their {kind} "
            f"ids differ ({one} against {other}); {ORDER}"
        )
    if not given and kind == "gene":
        sides[0][0].warn("has no labels, so genes and terms are numbered from 0")
    return given[0] if given else Labels.unnamed(f"{kind}{i}" for i in range(size))


def _read_matrix(source: Source) -> _Labelled:
    arrays = npz.read(source, _WANTED)
    if "format" not in arrays:
        found = "the factors of a run" if "G" in arrays else f"the arrays {examples(list(arrays))}"
        raise source.wrong_kind(found, _WANTED)
    matrix, distinct = npz.read_sparse(source, arrays), not sources.is_combined(arrays)
    rows, columns = (
        npz.read_labels(source, arrays, side, n, distinct) if f"{side}_ids" in arrays else None
        for side, n in zip(("row", "col"), matrix.shape, strict=True)
    )
    return _Labelled(matrix, rows, columns, arrays)
