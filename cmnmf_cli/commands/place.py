from pathlib import Path
from typing import Annotated

from cmnmf_cli.jobs.options import About
from cmnmf_cli.jobs.place import Options, place
from cmnmf_cli.terminal import console
from cmnmf_cli.terminal.arguments import RunFolder


def command(
    run_dir: RunFolder,
    profiles: Annotated[
        Path, About("A table as for build-matrices, with profiles in place of genes.")
    ],
    ontology: Annotated[Path, About("The ontology of its terms, in OBO format.")],
    *,
    options: Options,
) -> None:
    """List the nearest modules of new profiles: a new gene, a mutant line, a case.

    These are research leads, not diagnoses.

    \b
    Example:
      cmnmf place modules cases.tsv hp.obo --top 5
    """
    console.print_table(place(run_dir, profiles, ontology, options))
