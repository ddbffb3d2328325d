from pathlib import Path
from typing import Annotated

from cmnmf_cli.inputs.options import About
from cmnmf_cli.jobs.diff import Options, diff
from cmnmf_cli.terminal import console


def command(
    old: Annotated[Path, About("The earlier modules.tsv, run folder or GMT.")],
    new: Annotated[Path, About("The later one.")],
    *,
    options: Options,
) -> None:
    """Match the modules of two runs one to one, and list the genes gained and lost.

    \b
    Example:
      cmnmf diff results/001 results/latest
    """
    console.print_table(diff(old, new, options))
