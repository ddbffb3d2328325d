"""Modules in the layouts that DAVID, Enrichr, g:Profiler and Cytoscape take."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from pathlib import Path

from cmnmf_cli.formats.results.table import ResultTable, tsv_lines
from cmnmf_cli.formats.text.cells import guard, plain
from cmnmf_cli.formats.text.output import write_lines

CYTOSCAPE = ("source", "interaction", "target", "module_name")


def write_exports(
    folder: Path,
    modules: Mapping[str, Sequence[str]],
    names: Mapping[str, str],
    descriptions: Mapping[str, str],
    background: Sequence[str],
) -> None:
    """The three mappings are by the modules' ids."""
    gmt = ([module, descriptions[module] or "na", *genes] for module, genes in modules.items())
    write_lines(folder / "modules.gmt", tsv_lines(gmt))
    ResultTable(list(modules), list(zip_longest(*modules.values()))).write(folder / "david.tsv")
    queries = ([f">{plain(module)}\n", *_lines(genes)] for module, genes in modules.items())
    write_lines(folder / "gprofiler.txt", (line for query in queries for line in query))
    edges = (
        (gene, "member_of", module, names[module])
        for module, genes in modules.items()
        for gene in genes
    )
    ResultTable(CYTOSCAPE, list(edges)).write(folder / "cytoscape.tsv")
    write_lines(folder / "background.txt", _lines(background))
    (folder / "lists").mkdir()
    for file, genes in zip(file_names(modules), modules.values(), strict=True):
        write_lines(folder / "lists" / f"{file}.txt", _lines(genes))


def _lines(genes: Iterable[str]) -> list[str]:
    return [guard(gene).lstrip(">") + "\n" for gene in genes]


def file_names(names: Iterable[str]) -> list[str]:
    """Names that stay in their folder, and distinct where the file system ignores case."""
    files, taken = [], set()
    for name in names:
        file = stem = re.sub(r"[^A-Za-z0-9_-]+", "_", name).strip("_-")[:80] or "module"
        copy = 1
        while file.lower() in taken:
            copy += 1
            file = f"{stem}_{copy}"
        taken.add(file.lower())
        files.append(file)
    return files
