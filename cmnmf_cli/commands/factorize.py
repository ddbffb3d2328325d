from pathlib import Path
from typing import Annotated

from cmnmf_cli.formats.results.declarations import MODULES
from cmnmf_cli.formats.text.output import check_folder
from cmnmf_cli.inputs.options import DEFAULT_OUT, About
from cmnmf_cli.jobs.factorize import Options, factorize
from cmnmf_cli.terminal import console
from cmnmf_cli.terminal.arguments import A1File, A2File, MFile, matrices_in


def command(
    a1: A1File,
    a2: A2File = None,
    m: MFile = None,
    *,
    out: Annotated[
        Path, About("Folder for the results, or - for modules.tsv on standard output.", value="DIR")
    ] = DEFAULT_OUT,
    options: Options,
) -> None:
    """Find gene modules with CMNMF or one of seven baselines.

    \b
    Examples:
      cmnmf factorize A1.npz A2.npz M.npz
      cmnmf factorize matrices --restarts 10 --out modules
      cmnmf factorize A1.npz A2.npz M.npz --paper -k 292 --alpha 100 --beta 1000
      cmnmf factorize A1.npz A2.npz M.npz --out - | cmnmf evaluate - --reference kegg.gmt
    """
    piped = str(out) == "-"
    if not piped:
        out = check_folder(out)
    run = factorize(matrices_in(a1, a2, m), options)
    if piped:
        console.print_tsv(MODULES.read(run.tables["modules"]))
    else:
        run.save(out)
        console.wrote("the modules", out)
