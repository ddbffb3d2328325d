from pathlib import Path
from typing import Annotated

from cmnmf_cli.formats.text.output import check_folder
from cmnmf_cli.inputs.options import DEFAULT_OUT
from cmnmf_cli.jobs.enrich import Options, enrich
from cmnmf_cli.terminal import console
from cmnmf_cli.terminal.arguments import ANY_MODULES, Out


def command(
    modules: Annotated[Path, ANY_MODULES], *, out: Out = DEFAULT_OUT, options: Options
) -> None:
    """Export modules for DAVID, Enrichr, g:Profiler and Cytoscape; test them for enrichment.

    \b
    Examples:
      cmnmf enrich-export modules --out export --ids symbol
      cmnmf enrich-export modules --gene-sets goa_human.gaf.gz --ontology go-basic.obo --out go
      cmnmf enrich-export other_tool.gmt --gene-sets ReactomePathways.gmt --out reactome
    """
    out = check_folder(out)
    result = enrich(modules, options)
    result.save(out)
    console.show_summary(result.highlights())
    console.wrote(f"{len(result.lists)} modules", out)
