"""Arguments that several subcommands take."""

from pathlib import Path
from typing import Annotated

from cmnmf_cli.errors import UsageError
from cmnmf_cli.inputs.options import About

Out = Annotated[Path, About("Folder for the results.", value="DIR")]
A1File = Annotated[
    Path, About("Genes by parent terms; or the folder of all three matrices.", value="A1.npz")
]
A2File = Annotated[Path | None, About("Genes by child terms.", value="A2.npz")]
MFile = Annotated[Path | None, About("Parent terms by child terms.", value="M.npz")]
RunFolder = Annotated[Path, About("A folder that factorize or run wrote.")]
ANY_MODULES = About("modules.tsv, a run folder, a GMT, or - for standard input.")


def matrices_in(a1: Path, a2: Path | None, m: Path | None) -> Path | list[Path]:
    """The three files, or their folder."""
    if a2 and m:
        return [a1, a2, m]
    if a2 or a1.is_file():
        raise UsageError("give all three of A1.npz A2.npz M.npz, or the folder that has them")
    return a1
