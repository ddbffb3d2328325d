from pathlib import Path
from typing import Annotated

from cmnmf_cli.formats.text.output import check_folder
from cmnmf_cli.inputs.options import DEFAULT_OUT, About
from cmnmf_cli.jobs.build import Options, build
from cmnmf_cli.terminal import console
from cmnmf_cli.terminal.arguments import Out


def command(
    annotations: Annotated[Path, About("An HPO or MGI download, or any gene-term table.")],
    ontology: Annotated[Path, About("The ontology, in OBO format.")],
    *,
    out: Out = DEFAULT_OUT,
    options: Options,
) -> None:
    """Turn gene annotations and an ontology into A1.npz, A2.npz and M.npz.

    \b
    Examples:
      cmnmf build-matrices genes_to_phenotype.txt hp.obo --out hpo
      cmnmf build-matrices genes_to_phenotype.txt hp.obo --diseases phenotype.hpoa
      cmnmf build-matrices MGI_GenePheno.rpt mp.obo --levels auto --out mouse
    """
    out = check_folder(out)
    build(annotations, ontology, options).save(out)
    console.wrote("the matrices", out)
