from pathlib import Path
from typing import Annotated

from cmnmf_cli.formats.text.output import check_folder
from cmnmf_cli.inputs.options import DEFAULT_OUT, About
from cmnmf_cli.jobs.combine import Options, combine, coverage, named
from cmnmf_cli.terminal import console
from cmnmf_cli.terminal.arguments import Out


def command(
    primary: Annotated[
        Path, About("A folder from build-matrices. Results use its ids.", value="PRIMARY_DIR")
    ],
    others: Annotated[
        list[Path] | None, About("More such folders, of any species.", value="DIR")
    ] = None,
    *,
    out: Out = DEFAULT_OUT,
    options: Options,
) -> None:
    """Put several sources of evidence into one A1.npz, A2.npz and M.npz.

    Each source is named after its folder or file.

    \b
    Examples:
      cmnmf combine hpo mouse --orthologs HMD_HumanPhenotype.rpt --network biogrid.txt --out all
      cmnmf combine hpo mouse fish --orthologs hcop_mouse.txt --orthologs human_orthos.txt
      cmnmf combine hpo --sets interpro.tsv --features gtex.gct --gene-info gene_info --out more
      cmnmf factorize all/A1.npz all/A2.npz all/M.npz --out modules
    """
    out = check_folder(out)
    combined = combine(named([primary, *(others or [])]), options)
    combined.save(out)
    console.show_summary(coverage(combined))
    console.wrote("the matrices", out)
