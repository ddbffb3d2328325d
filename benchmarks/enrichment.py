"""enrich-export beside goatools, on shuffled genes, and on the paper's human data."""

import gzip
import io
import time
from collections import defaultdict
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np
from common import WORK, cmnmf, dataset, main, read_tsv, show
from goatools.anno.gaf_reader import GafReader
from goatools.go_enrichment import GOEnrichmentStudy
from goatools.obo_parser import GODag

from cmnmf_cli.formats.results.record import read_records
from cmnmf_cli.formats.results.table import ResultTable

GAF, OBO = "go/goa_human_2019-01.gaf.gz", "go/go-basic.obo.gz"
# goatools takes minutes for all the modules, and about as long for one as for the next.
TIMED_MODULES = 10


def modules_of(data: Path, name: str, *options: object) -> Path:
    one, out = dataset(data, name), WORK / f"{name} {options}"
    if not out.exists():
        cmnmf("factorize", *one.files, "-k", one.k, *options, "--out", out)
    return out


def enrich(data: Path, modules: Path, *options: object) -> float:
    go = "--gene-sets", data / GAF, "--ontology", data / OBO
    return cmnmf("enrich-export", modules, *go, *options, "--out", WORK / "go").seconds


def goatools(data: Path) -> None:
    """The same job for both: every term, of any size, in the same background."""
    run = modules_of(data, "HPO 2025")
    ours = enrich(data, run, "--min-set-size", 1, "--max-set-size", 10**6)
    found = {(r["module"], r["set_id"]): r for r in read_tsv(WORK / "go/enrichment.tsv")}
    modules = defaultdict(set)
    for row in read_tsv(run / "modules.tsv"):
        modules[row["module"]].add(row["gene_symbol"])
    for name in GAF, OBO:
        (WORK / Path(name).stem).write_bytes(gzip.decompress((data / name).read_bytes()))
    with redirect_stdout(io.StringIO()):
        start = time.perf_counter()
        dag = GODag(
            str(WORK / Path(OBO).stem),
            optional_attrs={"relationship", "replaced_by"},
            load_obsolete=True,
            prt=None,
        )
        clustered, terms = set().union(*modules.values()), defaultdict(set)
        for row in GafReader(str(WORK / Path(GAF).stem)).associations:
            term = dag.get(row.GO_ID)
            if term and term.is_obsolete:
                term = dag.get(getattr(term, "replaced_by", ""))
            if term and row.DB_Symbol in clustered and "NOT" not in row.Qualifier:
                terms[row.DB_Symbol].add(term.id)
        study = GOEnrichmentStudy(
            set(terms), dict(terms), dag, relationships={"part_of"}, methods=["fdr_bh"], log=None
        )
        loaded = time.perf_counter()
        results = {m: study.run_study(modules[m], prt=None) for m in list(modules)[:TIMED_MODULES]}
    theirs = loaded - start + (time.perf_counter() - loaded) * len(modules) / TIMED_MODULES
    same = [
        (str(r.study_count), str(r.pop_count)) == (row["overlap"], row["set_size"])
        for module, records in results.items()
        for r in records
        if (row := found.get((module, r.GO)))
    ]
    row = f"{theirs:.0f}", f"{ours:.1f}", f"{theirs / ours:.0f}", f"{sum(same)} of {len(same)}"
    show(
        "goatools",
        ["goatools (s, scaled up)", "cmnmf (s)", "ratio", "rows with equal counts"],
        [row],
    )


def shuffled(data: Path) -> None:
    run, shares = modules_of(data, "HPO 2025"), []
    rows = read_tsv(run / "modules.tsv")
    genes = sorted({(row["gene_id"], row["gene_symbol"]) for row in rows})
    for seed in None, *range(5):
        order = (
            range(len(genes))
            if seed is None
            else np.random.default_rng(seed).permutation(len(genes))
        )
        swap = {gene[0]: genes[i] for gene, i in zip(genes, order, strict=True)}
        swapped = [(row["module"], *swap[row["gene_id"]]) for row in rows]
        ResultTable(("module", "gene_id", "gene_symbol"), swapped).write(WORK / "shuffled.tsv")
        enrich(data, WORK / "shuffled.tsv")
        record = read_records(WORK / "go")["enrich-export"]
        shares.append(f"{record['enriched_modules'] / record['modules']:.1%}")
    show(
        "Modules with a term at FDR 0.05",
        ["real", "five shuffles"],
        [(shares[0], ", ".join(shares[1:]))],
    )


def mitochondria(data: Path) -> None:
    for options in (), ("--paper",):
        enrich(data, modules_of(data, "human 2016", *options))
        top = read_tsv(WORK / "go/top_terms.tsv")
        chain = [
            row
            for row in top
            if "respiratory chain" in row["set_name"] or "NADH" in row["set_name"]
        ]
        module = min(chain, key=lambda row: float(row["p_value"]))["module"]
        rows = [
            (
                module,
                r["genes"],
                r["set_name"],
                f"{float(r['p_value']):.1e}",
                f"{float(r['fdr']):.1e}",
            )
            for r in top
            if r["module"] == module
        ]
        show(f"Human 2016 {' '.join(options)}", ["module", "genes", "term", "P", "FDR"], rows)


if __name__ == "__main__":
    main(__doc__, goatools, shuffled, mitochondria)
