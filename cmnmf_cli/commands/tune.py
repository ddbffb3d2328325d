from dataclasses import replace

from cmnmf_cli.formats.text.output import check_folder
from cmnmf_cli.inputs.options import DEFAULT_OUT
from cmnmf_cli.jobs.tune import LEDGER, Options, tune
from cmnmf_cli.terminal import console
from cmnmf_cli.terminal.arguments import A1File, A2File, MFile, Out, matrices_in


def command(
    a1: A1File, a2: A2File = None, m: MFile = None, *, out: Out = DEFAULT_OUT, options: Options
) -> None:
    """Search a grid of methods and settings; score the winners on pairs that did not pick them.

    Lists are comma-separated. Without --validation, k is ranked by stability and held-out
    reconstruction. A search that was stopped resumes when it is run again.

    \b
    Examples:
      cmnmf tune A1.npz A2.npz M.npz --validation kegg.gmt --out tuned
      cmnmf tune A1.npz A2.npz M.npz --validation old.gmt --test new.gmt --paper --method all
      cmnmf factorize A1.npz A2.npz M.npz --config tuned/best.yaml
    """
    out = check_folder(out)
    options = replace(options, ledger=options.ledger or out / LEDGER)
    tuned = tune(matrices_in(a1, a2, m), options)
    tuned.save(out)
    console.show_heat_map(tuned.heat)
    console.show_summary(tuned.brief())
    console.wrote("the results", out)
