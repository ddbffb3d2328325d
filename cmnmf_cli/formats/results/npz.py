"""NPZ files of sparse matrices and labels, checked as they are read. Nothing is unpickled."""

import math
import zipfile
import zlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from cmnmf_cli import limits
from cmnmf_cli.core.data.arrays import Array, Labels, Sparse
from cmnmf_cli.core.data.threads import each
from cmnmf_cli.errors import InputError, examples
from cmnmf_cli.formats.text.source import Source

# Release 0.1.0 refuses format 2, whose sources it would weigh as one. Release 0.2.0 refuses format
# 3, whose sets and features it would take for annotations.
FORMAT, NEWEST_FORMAT = 1, 3
# Sums of squares must stay finite in single precision.
_LARGEST_ENTRY = 1e9
# An array is compressed if a sample of this size shrinks to less than this share.
_SAMPLE_BYTES, _WELL_PACKED = 2**16, 0.4
_PIECE_BYTES = 2**19  # unpacked at once, so that they stay in the cache


def csr_arrays(A: Sparse, prefix: str = "") -> dict[str, Array]:
    """With a `prefix`, the matrix is one of several in a file, and its indices are kept narrow."""
    is_narrow = bool(prefix) and A.shape[1] <= np.iinfo(np.uint16).max
    indices = A.indices.astype(np.uint16) if is_narrow else A.indices
    parts = {"data": A.data, "indices": indices, "indptr": A.indptr, "shape": np.array(A.shape)}
    return {prefix + name: array for name, array in parts.items()}


def label_arrays(side: str, labels: Labels) -> dict[str, Array]:
    return {f"{side}_ids": np.array(labels.ids), f"{side}_names": np.array(labels.names)}


def write(path: Path, arrays: Mapping[str, Array]) -> None:
    """As `numpy.savez_compressed`, at the fastest level and with no time stamp."""
    with zipfile.ZipFile(path, "w", compresslevel=1) as archive:
        for name, given in {"cmnmf_format": np.array(FORMAT), **arrays}.items():
            array = np.asarray(given, order="C")
            archive.compression = zipfile.ZIP_DEFLATED if _packs_well(array) else zipfile.ZIP_STORED
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                npy.write_array(member, array, allow_pickle=False)


def _packs_well(array: Array) -> bool:
    """Whether a sample from its middle does. What packs badly also takes longest to pack."""
    content = array.reshape(-1).view(np.uint8)
    sample = content[len(content) // 2 :][:_SAMPLE_BYTES].tobytes()
    return len(zlib.compress(sample, 1)) < _WELL_PACKED * len(sample)


def read(source: Source, wanted: str) -> dict[str, Array]:
    with source.open_raw() as stream:
        is_zip = stream.read(2) == b"PK"
    if not is_zip:
        start = next(source.chunks(wanted)).strip().partition("\n")[0]
        raise source.wrong_kind(f"text ({examples([start])!r})", wanted)
    try:
        with source.open_raw() as stream, zipfile.ZipFile(stream) as archive:
            members = [m for m in archive.infolist() if m.filename.endswith(".npy")]
            if not members:
                next(source.chunks(wanted))  # names a workbook as one
                raise source.wrong_kind("a zip archive of text", wanted)
            size = sum(member.file_size for member in members)
            limits.require_memory(3 * size, f"{source.name}: reading it", "use a smaller matrix")
            # NumPy parses headers with `ast`, which before Python 3.11.8 fails in two threads.
            opened = [_open_member(source, archive, member) for member in members]
            contents = each(_Member.read, opened)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError) as error:
        raise source.error("the NPZ file is truncated or damaged; write it again") from error
    names = [member.filename.removesuffix(".npy") for member in members]
    arrays = dict(zip(names, contents, strict=True))
    version = arrays.get("cmnmf_format", np.array(FORMAT)).ravel().tolist()
    if version not in [[known] for known in range(FORMAT, NEWEST_FORMAT + 1)]:
        raise source.error(
            f"has cmnmf_format {version}, and this version reads up to {NEWEST_FORMAT}; upgrade"
        )
    return arrays


@dataclass(frozen=True)
class _Member:
    """An array in the archive, with its file open just after the header."""

    file: IO[bytes]
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    is_fortran: bool

    def read(self) -> Array:
        content = np.empty(math.prod(self.shape) * self.dtype.itemsize, np.uint8)
        with self.file:
            for start in range(0, len(content), _PIECE_BYTES):
                piece = content[start : start + _PIECE_BYTES]
                piece[:] = np.frombuffer(self.file.read(len(piece)), np.uint8, len(piece))
        return np.ndarray(self.shape, self.dtype, content, order="F" if self.is_fortran else "C")


def _open_member(source: Source, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> _Member:
    """Check what the header declares, before that much is allocated."""
    file = archive.open(member)
    is_old = npy.read_magic(file) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_old else npy.read_array_header_2_0
    shape, is_fortran, dtype = read_header(file)
    if dtype.hasobject:
        raise source.error(
            f"{member.filename} holds pickled objects, which are never loaded; "
            "save labels as numpy.array(labels, dtype=str)"
        )
    if math.prod(shape) * max(dtype.itemsize, 1) > member.file_size:
        raise source.error(f"{member.filename} declares more data than it holds; it is damaged")
    return _Member(file, shape, dtype, is_fortran)


def read_sparse(source: Source, arrays: Mapping[str, Array], prefix: str = "") -> Sparse:
    """A matrix as SciPy saves it; or with `prefix`, one of several that `csr_arrays` named."""
    if prefix:
        names_of_matrix = [name for name in arrays if name.startswith(prefix)]
        parts = {name.removeprefix(prefix): arrays[name] for name in names_of_matrix}
        arrays = parts | {"format": np.array("csr")}
    try:
        kind = str(arrays["format"].astype(str).item())
        shape = tuple(int(side) for side in arrays["shape"])
        if len(shape) != 2 or not all(0 < side <= limits.MATRIX_SIDE for side in shape):
            raise source.error(
                f"declares the shape {shape}; a side must be from 1 to the limit of "
                f"{limits.MATRIX_SIDE:,}"
            )
        data = read_entries(source, arrays["data"])
        names = {"coo": ["coords"] if "coords" in arrays else ["row", "col"], "dia": ["offsets"]}
        index = [arrays[name] for name in names.get(kind, ["indices", "indptr"])]
        if any(array.dtype.kind not in "iu" for array in index):
            raise ValueError("the indices are not integers")
        if kind == "coo":
            matrix = sparse.coo_array((data, tuple(np.vstack(index))), shape)
        elif kind == "dia":
            matrix = sparse.dia_array((data, *index), shape)
        else:
            build = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}
            if (np.diff(index[1].astype(np.int64)) < 0).any():
                raise ValueError("indptr falls")
            matrix = build[kind]((data, *index), shape)
            matrix.check_format(full_check=True)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, IndexError, OverflowError) as error:
        raise source.error(f"its indices or layout are damaged ({error})") from error
    result = sparse.csr_array(matrix)
    result.sum_duplicates()
    result.eliminate_zeros()
    return result


def read_entries(source: Source, values: Array) -> Array:
    if values.dtype.kind not in "biuf":
        raise source.error(f"has entries of type {values.dtype}, but they must be real numbers")
    least, largest = float(values.min(initial=0)), float(values.max(initial=0))
    if not math.isfinite(least + largest):
        raise source.error("has entries that are not finite (NaN or infinity)")
    if least < 0:
        raise source.error(f"has negative entries (down to {least:g}); none is allowed")
    if largest > _LARGEST_ENTRY:
        raise source.error(f"has entries above the limit of {_LARGEST_ENTRY:g}; scale it down")
    return values.astype(np.float32, copy=False)


def read_labels(
    source: Source, arrays: Mapping[str, Array], side: str, size: int, distinct: bool = True
) -> Labels:
    """Ids need not be `distinct` where two sources may have the same term."""
    both = arrays[f"{side}_ids"], arrays.get(f"{side}_names", np.full(size, ""))
    if any(array.shape != (size,) or array.dtype.kind not in "USiu" for array in both):
        raise source.error(f"{side}_ids and {side}_names must each list {size:,} texts")
    texts = (np.char.decode(a, "utf-8", "replace") if a.dtype.kind == "S" else a for a in both)
    ids, names = (tuple(array.astype(str, copy=False).tolist()) for array in texts)
    if distinct:
        repeated = [name or "an empty id" for name, n in Counter(ids).items() if n > 1 or not name]
        if repeated:
            raise source.error(f"{side}_ids must be distinct, but has {examples(repeated)} again")
    return Labels(ids, names)
