"""The one way to open an input: files, pipes, compression, encodings and wrong kinds of file."""

import codecs
import gzip
import hashlib
import io
import logging
import re
import shutil
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import IO, Any, TypeVar, cast

from cmnmf_cli import limits
from cmnmf_cli.errors import InputError, examples

log = logging.getLogger(__name__)

T = TypeVar("T")
CHUNK = 1 << 18  # so that the cells of a run of lines stay in the cache
HTML, XML, JSON, OBO = "an HTML page", "OWL or other XML", "JSON", "an OBO ontology"
NPZ, WORKBOOK = "an NPZ matrix file", "a spreadsheet workbook"
VCF, PROTOBUF = "a VCF", "a binary phenopacket"
_ADVICE = {
    VCF: "make a table of the genes of the variants that you keep, as `vep --tab --symbol` does",
    PROTOBUF: "convert it to JSON, as phenopacket-tools does",
    HTML: "the download probably failed, so fetch it again",
    XML: "download the .obo or text form instead",
    JSON: "download the .obo or text form instead",
    WORKBOOK: "save the sheet as tab-separated text",
    OBO: "check the order of the arguments",
    NPZ: "check the order of the arguments",
}
_BINARY = {
    b"\xd0\xcf\x11\xe0": WORKBOOK,
    b"BZh9": "bzip2 data (only gzip and zip are unpacked)",
    b"\xfd7zXZ": "xz data (only gzip and zip are unpacked)",
    b"\x28\xb5\x2f\xfd": "zstd data (only gzip and zip are unpacked)",
    b"\x93NUMPY": "a dense NumPy array",
    b"MATLAB ": "a MATLAB file",
    b"%PDF": "a PDF document",
}
_TEXT = {
    HTML: re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|h1|title|!--)", re.I),
    XML: re.compile(r"\s*(<\?xml|<rdf:|<Ontology|Prefix\(|Prefix:|@prefix)"),
    JSON: re.compile(r'\s*(\{\s*["}]|\[\s*[{\["\]])'),
    OBO: re.compile(r"(?im)\s*format-version:|(?s:.*?)^\[Term\]\s*^id:"),
    VCF: re.compile("##fileformat=VCF|#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"),
    "a Git LFS pointer": re.compile(r"version https://git-lfs"),
}
# In protobuf, a term's id follows the numbers of its fields and their lengths.
_PROTOBUF = re.compile(rb"(?s)[\x0a\x12].*(\n\nHP:\d{7}[\x10\x12\x18\x1a]|\x12.\n\nHP:\d{7})")
_NO_FILE = re.compile(r"/$|^__MACOSX/|\.DS_Store$")
_ENCRYPTED = 1  # a flag of a zip's member
_PACKINGS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WINDOWS = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(0x80, 0x100)}


class Source:
    """An input that can be read more than once. `-` is standard input; a pipe is spooled.

    With `content`, it is held in memory and `path` only names it. `name` is what messages call it,
    if not by its path.
    """

    def __init__(self, path: Path, content: bytes | None = None, name: str | None = None) -> None:
        self.path, self._content = path, content
        self.name = name or ("standard input" if str(path) == "-" else str(path))
        self._spool: IO[bytes] | None = None
        self._noticed: set[str] = set()
        self._parsed: dict[Hashable, Any] = {}
        self.taken_for = ""
        self.used_columns: set[str] = set()  # by their roles, in any of the ways that it was read
        self.taxon = ""  # the species of the rows that were read, where the file tells it
        if content is not None:
            return
        if str(path) == "-":
            self._keep(sys.stdin.buffer)
        elif path.is_dir():
            raise self.error("is a folder, but a file is wanted")
        elif not path.exists():
            raise self.error("no such file")
        elif not path.is_file():
            with path.open("rb") as pipe:
                self._keep(pipe)

    def _keep(self, pipe: IO[bytes]) -> None:
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115 (lives as long as the source)
        shutil.copyfileobj(pipe, self._spool)
        self._spool.flush()

    def error(self, cause: str, line: int | None = None) -> InputError:
        place = f"{self.name}, line {line}" if line else self.name
        return InputError(f"{place}: {cause}")

    def warn(self, message: str) -> None:
        if message not in self._noticed:
            self._noticed.add(message)
            log.warning("%s: %s", self.name, message)

    def note(self, message: str) -> None:
        if message not in self._noticed:
            self._noticed.add(message)
            log.info("%s: %s", self.name, message)

    def read_as(self, description: str, roles: Iterable[str] = ()) -> None:
        """Say what the file is taken for and which columns are used, and keep it for the record."""
        self.used_columns.update(roles)
        self.taken_for = description
        self.note(f"read as {description}")

    def once(self, key: Hashable, parse: Callable[[], T]) -> T:
        """Parse the file in a given way only once, however many stages of a pipeline read it."""
        if key not in self._parsed:
            self._parsed[key] = parse()
        return cast(T, self._parsed[key])

    def wrong_kind(self, found: str, wanted: str) -> InputError:
        advice = f"; {_ADVICE[found]}" if found in _ADVICE else ""
        return self.error(f"found {found}, but wanted {wanted}{advice}")

    def open_raw(self) -> IO[bytes]:
        if self._content is not None:
            return io.BytesIO(self._content)
        if self._spool is None:
            return self.path.open("rb")
        stream = open(self._spool.fileno(), "rb", closefd=False)  # noqa: SIM115
        stream.seek(0)
        return stream

    @cached_property
    def sha256(self) -> str:
        """The digest of the file as it is stored."""
        with self.open_raw() as stream:
            return hashlib.file_digest(cast(io.BufferedReader, stream), "sha256").hexdigest()

    def content_sha256(self) -> str:
        """The digest after unpacking, which a new time stamp in the archive does not change."""
        return self._digest_and_lines[0]

    def line_count(self) -> int:
        return self._digest_and_lines[1]

    @cached_property
    def _digest_and_lines(self) -> tuple[str, int]:
        digest, lines = hashlib.sha256(), 0
        with self._unpacked("a text file") as stream:
            while block := stream.read(CHUNK):
                digest.update(block)
                lines += block.count(b"\n") or block.count(b"\r")
        return digest.hexdigest(), lines

    def chunks(self, wanted: str, allow: tuple[str, ...] = ()) -> Iterator[str]:
        """The text in runs of whole lines that end in \\n, but for the last.

        `wanted` names the expected content in errors; the kinds in `allow` are not refused.
        """
        with self._unpacked(wanted) as stream:
            encoding = self._encoding(stream.read(4096), wanted)
            stream.seek(0)
            errors = "surrogateescape" if encoding == "utf-8" else "strict"
            text = io.TextIOWrapper(stream, encoding, errors, newline=None)
            first = True
            while chunk := text.read(CHUNK):
                rest = text.readline(limits.LINE_LENGTH)
                if len(chunk) - chunk.rfind("\n") + len(rest) > limits.LINE_LENGTH:
                    self._refuse_kinds(chunk, wanted, allow)
                    raise self.error(
                        f"a line is longer than the limit of {limits.LINE_LENGTH:,} characters"
                    )
                chunk = self._repair(chunk + rest, wanted)
                if first:
                    self._refuse_kinds(chunk, wanted, allow)
                    first = False
                yield chunk
            if first:
                raise self.error(f"is empty, but wanted {wanted}")

    def read(self, wanted: str, limit: int, allow: tuple[str, ...] = ()) -> str:
        parts, length = [], 0
        for chunk in self.chunks(wanted, allow):
            parts.append(chunk)
            length += len(chunk)
            if length > limit:
                raise self.error(f"is longer than the limit of {limit:,} characters for {wanted}")
        return "".join(parts)

    @contextmanager
    def _unpacked(self, wanted: str) -> Iterator[IO[bytes]]:
        try:
            with ExitStack() as stack:
                stream = stack.enter_context(self.open_raw())
                for _ in range(3):  # browsers sometimes compress a download again
                    magic = stream.read(4)
                    stream.seek(0)
                    if magic.startswith(b"\x1f\x8b"):
                        stream = cast(IO[bytes], stack.enter_context(gzip.open(stream)))
                    elif magic in (b"PK\x03\x04", b"PK\x05\x06"):
                        archive = stack.enter_context(zipfile.ZipFile(stream))
                        stream = stack.enter_context(archive.open(self._member(archive, wanted)))
                yield stream
        except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile) as error:
            cause = "the compressed file is truncated or damaged; download it again"
            raise self.error(cause) from error
        except UnicodeError as error:
            raise self.error("the UTF-16 or UTF-32 text is truncated or damaged") from error

    def _member(self, archive: zipfile.ZipFile, wanted: str) -> str:
        names = files_in_zip(archive)
        if "[Content_Types].xml" in names or "mimetype" in names:
            raise self.wrong_kind(WORKBOOK, wanted)
        if names and all(name.endswith(".npy") for name in names):
            raise self.wrong_kind(NPZ, wanted)
        if len(names) != 1:
            raise self.error(
                f"the zip archive holds {len(names)} files ({examples(names)}); "
                "pass one of them, as with <(unzip -p ARCHIVE FILE), or in a pipeline file as "
                "{file: ARCHIVE, member: FILE}"
            )
        member = archive.getinfo(names[0])
        if member.flag_bits & _ENCRYPTED or member.compress_type not in _PACKINGS:
            raise self.error("the zip archive is encrypted or packed in a rare way; unzip it first")
        return names[0]

    def _encoding(self, head: bytes, wanted: str) -> str:
        for magic, kind in _BINARY.items():
            if head.startswith(magic):
                raise self.wrong_kind(kind, wanted)
        if _PROTOBUF.match(head):
            raise self.wrong_kind(PROTOBUF, wanted)
        if head[257:262] == b"ustar":
            raise self.wrong_kind("a tar archive (unpack it first)", wanted)
        for mark, encoding in _MARKS.items():
            if head.startswith(mark):
                return encoding
        # Without a mark, UTF-16 shows by the zero that is every other byte of Latin text.
        even_zeros, odd_zeros = head[0::2].count(0), head[1::2].count(0)
        if odd_zeros > len(head) / 3 and not even_zeros:
            return "utf-16-le"
        if even_zeros > len(head) / 3 and not odd_zeros:
            return "utf-16-be"
        return "utf-8"

    def _repair(self, chunk: str, wanted: str) -> str:
        if "\0" in chunk:
            raise self.wrong_kind("binary data (NUL bytes), or a damaged download", wanted)
        if chunk.isascii():
            return chunk
        try:
            chunk.encode()  # fails on the stand-ins for bytes that were not UTF-8
        except UnicodeEncodeError:
            self.warn("is not UTF-8, so it is read as Windows-1252")
            chunk = chunk.translate(_WINDOWS)
        return chunk.replace("\ufeff", "").replace("\u200b", "").replace("\xa0", " ")

    def _refuse_kinds(self, chunk: str, wanted: str, allow: tuple[str, ...]) -> None:
        for kind, pattern in _TEXT.items():
            if kind not in allow and pattern.match(chunk[:4096]):
                raise self.wrong_kind(kind, wanted)


def files_in_zip(archive: zipfile.ZipFile) -> list[str]:
    """The names of its members, but for folders and what macOS adds."""
    return [name for name in archive.namelist() if not _NO_FILE.search(name)]
