from pathlib import Path
from typing import Annotated

from cmnmf_cli.inputs.options import About
from cmnmf_cli.pipeline.init import Options, init
from cmnmf_cli.terminal import console


def command(
    folder: Annotated[Path, About("Where to write.", value="DIR")] = Path(),
    *,
    options: Options,
) -> None:
    """Write a pipeline file for the recommended sources, with their providers' addresses.

    `cmnmf run` then fetches them. Nothing is overwritten.

    \b
    Examples:
      cmnmf init genes && cmnmf run genes/pipeline.yaml --out results
      cmnmf init sample --sample && cmnmf run sample/pipeline.yaml --out tried
    """
    pipeline = init(folder, options)
    console.wrote("the sample and its pipeline" if options.sample else "the pipeline", pipeline)
    console.suggest("cmnmf", "run", str(pipeline), "--out", str(folder / "results"))
