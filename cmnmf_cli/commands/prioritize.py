from pathlib import Path
from typing import Annotated

from cmnmf_cli.inputs.options import About
from cmnmf_cli.jobs.prioritize import Options, prioritize
from cmnmf_cli.terminal.arguments import RunFolder
from cmnmf_cli.terminal.shortlists import print_shortlists


def command(
    run_dir: RunFolder,
    profiles: Annotated[
        list[Path] | None,
        About("Lists of terms, tables of profiles and terms, phenopackets, or folders."),
    ] = None,
    *,
    options: Options,
) -> None:
    """Rank the genes that may explain a patient's terms: known disease genes, then novel ones.

    These are research leads, not diagnoses.

    \b
    Examples:
      cmnmf prioritize results/latest --terms "Rod-cone dystrophy,Polydactyly,Obesity"
      cmnmf prioritize results/latest patient.json --among exome_genes.txt
      cmnmf prioritize results/latest cohort.tsv --among genes_by_profile.tsv --top 5
    """
    print_shortlists(prioritize(run_dir, profiles or [], options), options.top)
