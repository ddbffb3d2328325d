"""Time and memory of the commands at real sizes. Run it on an otherwise idle machine."""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil
import yaml
from common import (
    DISEASES,
    DOMAINS,
    DOWNLOADS,
    EXAC,
    GENE_INFO,
    GTEX,
    HPO,
    KEGG,
    NETWORK,
    ORTHOLOGS,
    REACTOME,
    WORK,
    cmnmf,
    dataset,
    main,
    matrix_files,
    release,
    show,
    timed,
)
from playwright.sync_api import sync_playwright

from cmnmf_cli.core import methods

GO = "go/goa_human_2019-01.gaf.gz", "go/go-basic.obo.gz"
PATIENT, REPEATS = "Rod-cone dystrophy,Polydactyly,Obesity", 3
BROWSER = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


def write_pipeline(data: Path, with_interpro_and_gtex: bool = False) -> Path:
    """The three sources to a report, with GO enrichment."""
    hpo = {"annotations": HPO[0], "ontology": HPO[1], "diseases": DISEASES}
    mouse = dict(zip(("annotations", "ontology"), DOWNLOADS["MGI 2017"], strict=True))

    def in_data(files: dict[str, str]) -> dict[str, str]:
        return {key: str(data / file) for key, file in files.items()}

    sections = {
        "sources": {"hpo": in_data(hpo), "mouse": in_data(mouse)},
        "combine": in_data({"orthologs": ORTHOLOGS, "network": NETWORK, "gene-info": GENE_INFO}),
        "enrich-export": in_data({"gene-sets": GO[0], "ontology": GO[1]}),
    }
    if with_interpro_and_gtex:
        sections["combine"] |= in_data({"sets": DOMAINS, "features": GTEX})
    path = WORK / f"pipeline, InterPro and GTEx {with_interpro_and_gtex}.yaml"
    path.write_text(yaml.safe_dump(sections, sort_keys=False))
    return path


def megabytes_of_all_processes(*arguments: object) -> float:
    """The peak of a command and its workers together. Looking takes time, so it is not timed."""
    command = [sys.executable, "-m", "cmnmf_cli", "--quiet", *map(str, arguments)]
    peak = 0
    with subprocess.Popen(command) as running:
        parent = psutil.Process(running.pid)
        while running.poll() is None:
            with suppress(psutil.NoSuchProcess):
                processes = [parent, *parent.children(recursive=True)]
                peak = max(peak, sum(process.memory_info().rss for process in processes))
            time.sleep(0.02)
    if running.returncode:
        raise SystemExit(f"{command} failed")
    return peak / 1e6


def seconds_to_open(page: Path) -> float:
    """Until the table is drawn and a search has been answered."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=BROWSER.split()
        )

        def use() -> None:
            tab.goto(page.as_uri())
            tab.fill("#search", "BBS1")
            tab.wait_for_selector("text=BBS1 is in the core")

        tab = browser.new_page()
        return timed(use)


def commands(data: Path) -> None:
    hpo, mouse, every, run = (WORK / name for name in ("hpo", "mouse", "all", "run"))
    of_hpo = data / HPO[0], data / HPO[1], "--diseases", data / DISEASES
    of_mouse = [data / file for file in DOWNLOADS["MGI 2017"]]
    sources = hpo, mouse, "--orthologs", data / ORTHOLOGS, "--network", data / NETWORK
    sources += "--gene-info", data / GENE_INFO
    more = "--sets", data / DOMAINS, "--features", data / GTEX, "--features", data / EXAC
    go = "--gene-sets", data / GO[0], "--ontology", data / GO[1]
    cases = data / "hpo/2026-06_published_cases.tsv.gz"
    pipeline, results = write_pipeline(data), WORK / "results"
    sample = Path(__file__).parent.parent / "sample_data/pipeline.yaml"
    lines = {
        "build-matrices, HPO 2025": ("build-matrices", *of_hpo, "--out", hpo),
        "build-matrices, MGI 2017": ("build-matrices", *of_mouse, "--out", mouse),
        "combine": ("combine", *sources, "--out", every),
        "combine, with InterPro, GTEx and ExAC": ("combine", *sources, *more, "--out", WORK / "6"),
        "factorize": ("factorize", *matrix_files(every), "--out", run),
        "evaluate, KEGG": ("evaluate", run, "--reference", data / KEGG),
        "enrich-export, all of GO": ("enrich-export", run, *go, "--out", run),
        "candidates, one query": ("candidates", run, "--terms", "Retinal dystrophy", "--novel"),
        "candidates, all of Reactome": ("candidates", run, "--reference", data / REACTOME),
        "candidates, all of BioGRID": ("candidates", run, "--reference", data / NETWORK),
        "hits, 22 GWAS": ("hits", run, data / "genetics/gwas_magma_22_traits.tsv.gz"),
        "place, 10,508 cases": ("place", run, cases),
        "report, ranking the novel genes too": ("report", run),
        "run, downloads to report": ("run", pipeline, "--out", results),
        "run, with nothing new": ("run", pipeline, "--out", results),
        "run, the sample": ("run", sample, "--out", WORK / "sample"),
        "--help": ("--help",),
    }
    used = {name: cmnmf(*line) for name, line in lines.items()}
    rows = [(name, f"{u.seconds:.1f}", f"{u.megabytes:.0f}") for name, u in used.items()]
    show("Commands, on three sources", ["command", "seconds", "peak MB"], rows)
    page = results / "latest/report.html"
    megabytes = page.stat().st_size / 1e6
    print(f"\nThe page: {megabytes:.1f} MB, usable in {seconds_to_open(page):.1f} s")


def memory(data: Path) -> None:
    """A whole pipeline, with its workers."""
    rows = []
    for name, with_interpro_and_gtex in ("three sources", False), ("with InterPro and GTEx", True):
        pipeline = write_pipeline(data, with_interpro_and_gtex=with_interpro_and_gtex)
        peaks = [
            megabytes_of_all_processes("run", pipeline, "--out", tempfile.mkdtemp(dir=WORK))
            for _ in range(REPEATS)
        ]
        rows.append((name, f"{statistics.median(peaks):.0f}", f"{max(peaks):.0f}"))
    show("Peak MB of a run with its workers", ["pipeline", "median", "most"], rows)


def against_the_last_release(data: Path) -> None:
    """Whole processes, each version on its own run, in turn and as medians."""
    pipeline, last, used = write_pipeline(data), release("0.3.0"), defaultdict(list)
    cases = data / "hpo/2026-06_published_cases.tsv.gz"
    for _ in range(REPEATS):
        for code in last, None:
            results = Path(tempfile.mkdtemp(dir=WORK))
            lines = {
                "run, downloads to report": ("run", pipeline, "--out", results),
                "prioritize, one patient": ("prioritize", results / "latest", "--terms", PATIENT),
                "prioritize, 10,508 cases": ("prioritize", results / "latest", cases),
            }
            for name, line in lines.items():
                used[name, code is None].append(cmnmf(*line, code=code))
    rows = []
    for name in lines:
        old, new = (
            statistics.median(one.seconds for one in used[name, is_now]) for is_now in (False, True)
        )
        megabytes = max(one.megabytes for one in used[name, True])
        rows.append((name, f"{old:.1f}", f"{new:.1f}", f"{new / old:.2f}×", f"{megabytes:.0f}"))
    show("Seconds", ["command", "last release", "now", "as long", "peak MB now"], rows)


def two_at_once(data: Path) -> None:
    files = dataset(data, "HPO 2025").files

    def fit(number: int, *options: object) -> None:
        cmnmf("factorize", *files, *options, "--out", WORK / f"fit {number}")

    with ThreadPoolExecutor(2) as pool:
        times = [
            (timed(lambda: fit(0, "--jobs", 1)), timed(lambda: list(pool.map(fit, (1, 2)))))
            for _ in range(5)
        ]
    one, two = map(statistics.median, zip(*times, strict=True))
    same = len({(WORK / f"fit {number}/modules.tsv").read_bytes() for number in range(3)}) == 1
    row = f"{one:.1f}", f"{two:.1f}", f"{two / one:.2f}×", same
    show(
        "HPO 2025", ["one fit, --jobs 1 (s)", "two default fits (s)", "ratio", "same bytes"], [row]
    )


def baselines(data: Path) -> None:
    sets, rows = [dataset(data, name) for name in ("mouse 2016", "human 2016")], []
    for name, method in methods.METHODS.items():
        rows.append([name])
        for one in sets:
            known = ["--constraints", one.species / "kegg-2016-02.gmt"] * method.constrained
            options = "--method", name, "-k", one.k, *known, "--out", WORK / "baseline"
            seconds = [
                cmnmf("factorize", *one.files, *options, *p).seconds for p in ([], ["--paper"])
            ]
            rows[-1].append(f"{max(seconds):.1f}")
    show("Seconds for a fit, the slower of default and --paper", ["method", "mouse", "human"], rows)


if __name__ == "__main__":
    main(__doc__, commands, memory, against_the_last_release, two_at_once, baselines)
