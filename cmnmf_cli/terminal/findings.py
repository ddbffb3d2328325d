"""The table of `hits` on a terminal: each query's independent findings, in a few lines each."""

import sys
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from cmnmf_cli.core.predict.hits.findings import MAX_FDR
from cmnmf_cli.errors import examples
from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.formats.text.cells import plain
from cmnmf_cli.jobs.hits import is_finding
from cmnmf_cli.terminal import console
from cmnmf_cli.terminal.lines import Record, bold, labelled, terminal_width

LEADING_GENES = 8


def print_findings(table: ResultTable) -> None:
    if not sys.stdout.isatty():
        console.print_tsv(table)
        return
    for _, rows in groupby(table.records(), itemgetter("query")):
        console.print_text("\n".join([*query_lines(list(rows), terminal_width()), ""]))


def query_lines(rows: Sequence[Record], width: int) -> Iterator[str]:
    yield ""
    yield bold(plain(rows[0]["query"]))
    findings = list(filter(is_finding, rows))
    if not findings:
        yield f"  No module explains it at FDR {MAX_FDR}."
    for row in findings:
        yield from map(bold, labelled(row["module"], row["module_name"], width, indent=2))
        test = f"{row['hits']} of {row['size']} genes, for {row['expected']:.1f} by chance"
        test += f"; FDR {row['fdr']:.1g}"
        if row["fdr_matched"] > MAX_FDR:
            test += f", but {row['fdr_matched']:.1g} among equally studied genes"
        is_named_so = row["module_name"].lower().startswith(row["function"].lower())
        echoes = [other["module"] for other in rows if other["explained_by"] == row["module"]]
        yield from labelled("function", "" if is_named_so else row["function"], width)
        yield from labelled("hits", test, width)
        yield from labelled("genes", examples(row["genes"].split(","), LEADING_GENES), width)
        yield from labelled("support", row["supported_by"].replace(",", ", "), width)
        yield from labelled("caution", row["caution"], width)
        yield from labelled("echoes", ", ".join(echoes), width)
