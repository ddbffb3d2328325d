from pathlib import Path
from typing import Annotated

from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.text.links import links_followed
from cmnmf_cli.inputs.options import About
from cmnmf_cli.jobs.report import NAME, Options, report
from cmnmf_cli.terminal import console
from cmnmf_cli.terminal.arguments import RunFolder


def command(
    run_dir: RunFolder,
    *,
    out: Annotated[Path | None, About(f"The page, or -. [default: {NAME} in RUN_DIR]")] = None,
    options: Options,
) -> None:
    """Make a page to explore a run's modules. It is one file, and works offline.

    It shows what lies in the folder and is of these modules: scores.tsv, diff.tsv, novel.tsv or
    candidates.tsv, and the results of enrich-export and tune.

    \b
    Example:
      cmnmf evaluate modules --reference kegg.gmt > modules/scores.tsv
      cmnmf report modules
    """
    run = Run.load(run_dir)
    assert run.folder
    path = links_followed(out) if out else run.folder / NAME
    page = report(run, options)
    if str(out) == "-":
        console.print_text(page.html)
    else:
        page.save(path)
        console.wrote("the page", path)
