"""The three matrices with their record, in memory or in a folder."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cmnmf_cli.core.data.matrices import Matrices
from cmnmf_cli.errors import UsageError
from cmnmf_cli.formats.results.matrices import companions, read_matrices, write_matrices
from cmnmf_cli.formats.results.record import NAME, Record, new_record, read_records, results
from cmnmf_cli.formats.text.source import Source

FILES = ("A1.npz", "A2.npz", "M.npz")


def evidence_in(record: Record) -> dict[str, str]:
    """The digest and name of each file of annotations or interactions that went into matrices."""
    if "evidence" in record:
        return dict(record["evidence"])
    return {file["sha256"]: file["name"] for file in record["inputs"][:1]}


@dataclass(frozen=True)
class Built:
    """Matrices with their record.

    `files` are those that it was read from, if any, and `parts` those that it combines.
    """

    matrices: Matrices
    record: Record
    files: Sequence[Source] = ()
    parts: Sequence[Source] = ()

    @classmethod
    def read(cls, files: Sequence[Source]) -> "Built":
        matrices = read_matrices(*files)
        command = "combine" if matrices.sources else "build-matrices"
        records = (read_records(path.parent).get(command) for path in companions(files[0], NAME))
        return cls(matrices, next(filter(None, records), new_record(command, {}, [])), files)

    def evidence(self) -> dict[str, str]:
        return evidence_in(self.record)

    def save(self, out: Path) -> None:
        sources = [file.path.parent.resolve() for file in self.parts]
        if out.resolve() in sources:
            raise UsageError(
                f"{out} is one of the sources, and would be lost; choose another --out"
            )
        with results(out, self.record) as folder:
            write_matrices(folder, self.matrices)
