from pathlib import Path
from typing import Annotated

from cmnmf_cli.inputs.options import About
from cmnmf_cli.jobs.hits import Options, hits
from cmnmf_cli.terminal.arguments import RunFolder
from cmnmf_cli.terminal.findings import print_findings


def command(
    run_dir: RunFolder,
    files: Annotated[
        list[Path] | None,
        About("Lists of genes, a GMT of many, or tables of genes and scores.", value="FILE"),
    ] = None,
    *,
    options: Options,
) -> None:
    """Find the modules that explain a list of genes, a screen or a GWAS.

    \b
    Examples:
      cmnmf hits results/latest my_genes.txt --background screened.txt
      cmnmf hits results/latest height.genes.out bmi.genes.out
      cmnmf hits results/latest gene_summary.txt --columns score='neg|p-value' --orthologs HOM.rpt
    """
    print_findings(hits(run_dir, files or [], options))
