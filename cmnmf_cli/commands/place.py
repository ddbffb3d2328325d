from pathlib import Path
from typing import Annotated

from cmnmf_cli.inputs.options import About
from cmnmf_cli.jobs.place import Options, place
from cmnmf_cli.terminal import console
from cmnmf_cli.terminal.arguments import RunFolder


def command(
    run_dir: RunFolder,
    profiles: Annotated[
        Path, About("A list of terms, a table of profiles and terms, phenopackets, or a folder.")
    ],
    ontology: Annotated[
        Path | None, About("An ontology in OBO format, to use in place of the run's.")
    ] = None,
    *,
    options: Options,
) -> None:
    """List the nearest modules of new profiles: a new gene, a mutant line, a case.

    These are research leads, not diagnoses.

    \b
    Examples:
      cmnmf place modules patient.json
      cmnmf place modules cases.tsv --top 5
    """
    console.print_table(place(run_dir, [profiles], ontology, options))
