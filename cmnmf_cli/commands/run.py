from pathlib import Path
from typing import Annotated

from cmnmf_cli.inputs.options import About
from cmnmf_cli.pipeline.run import Options, run
from cmnmf_cli.terminal import console


def command(
    pipeline: Annotated[Path, About("The stages' options.", value="PIPELINE.yaml")],
    *,
    options: Options,
) -> None:
    """Run the subcommands that a YAML file configures, and write a report.

    Each new result gets a numbered folder under --out, and `latest` links to the newest. Stages
    whose inputs and options are unchanged are skipped. An input may be an http(s) address, which
    is fetched again only when it has changed. `cmnmf init` writes a file to start from.

    \b
    Examples:
      cmnmf run genes/pipeline.yaml --out results
      cmnmf run pipeline.yaml --quiet        # from cron: silent unless something is in doubt
    """
    with console.warnings_despite_quiet() as warnings:
        if not run(pipeline, options).is_new:
            warnings.clear()
