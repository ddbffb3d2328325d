"""What the benchmarks share: the data sets, scoring, timing a command, and Markdown tables."""

import argparse
import compileall
import csv
import logging
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import cmnmf_cli
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.matrices import Matrices
from cmnmf_cli.core.data.references import Reference
from cmnmf_cli.execution import workers
from cmnmf_cli.formats.results.matrices import read_matrices
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.jobs.evaluate import within_size

SCRATCH = tempfile.TemporaryDirectory(prefix="cmnmf-benchmark-")
WORK = Path(SCRATCH.name)
HPO = ("hpo/2025-01_genes_to_phenotype.txt.gz", "hpo/2025-01_hp.obo.gz")
DOWNLOADS = {
    "HPO 2025": HPO,
    "HPO 2023": ("hpo/2023-04_phenotype_to_genes.txt.gz", "hpo/2023-04_hp.obo.gz"),
    "HPO 2016": ("hpo/2016-10_genes_to_phenotype.txt.gz", HPO[1]),
    "MGI 2017": ("mouse/MGI_PhenoGenoMP_2017.rpt.gz", "mouse/mp.obo.gz"),
    "mouse 2024": ("mouse/mouse_2024_by_human_symbol.tsv.gz", "mouse/mp.obo.gz"),
    "GO 2015": ("go/entrez_to_go_human_2015-07.tsv.gz", "go/go-basic.obo.gz"),
}
GENE_INFO, ORTHOLOGS = "genes/Homo_sapiens.gene_info.gz", "orthologs/HMD_HumanPhenotype_2025.rpt.gz"
NETWORK, NETWORK_2016 = (
    "interactions/biogrid_2024-04.tsv.gz",
    "paper-2016/human/biogrid-2016-02.tsv.gz",
)
KEGG, DOMAINS = "paper-2016/human/kegg-2016-09.gmt", "protein/interpro_ensembl95.tsv.gz"
GTEX, EXAC = "expression/gtex_v7_median_tpm.tsv.gz", "constraint/exac_r03_march16_pli.txt.gz"
DISEASES = "hpo/2025-01_phenotype.hpoa.gz"
RELEASES = {"0.3.0": "f7fcde0"}
REACTOME, COMPLEXES = (
    "pathways/ReactomePathways_2022.gmt",
    "complexes/complexportal_2022_human.gmt.gz",
)
K = {"mouse 2016": 292, "human 2016": 296}


@dataclass(frozen=True)
class Dataset:
    """`k` is the number of KEGG pathways for the paper's data, and the default otherwise."""

    name: str
    data: Path
    files: list[Path]
    matrices: Matrices
    k: int

    @property
    def species(self) -> Path:
        mouse = self.name.startswith(("mouse", "MGI"))
        return self.data / "paper-2016" / ("mouse" if mouse else "human")

    def reference(self, path: Path, most: int | None = None) -> Reference:
        genes, sources = self.matrices.genes, self.matrices.sources
        if sources:
            genes = genes.take(range(sources.primary_genes))
        return within_size(Inputs(), path, GeneIndex(genes), most)

    def kegg(self, month: str = "09") -> Reference:
        return self.reference(self.species / f"kegg-2016-{month}.gmt")

    def biogrid(self, month: str = "09") -> Reference:
        """September's list exists for mouse alone."""
        month = month if self.species.name == "mouse" else "02"
        return self.reference(self.species / f"biogrid-2016-{month}.tsv.gz")


@cache
def dataset(data: Path, name: str, *options: str) -> Dataset:
    folder = data / "paper-2016" / name.split()[0]
    if name in DOWNLOADS:
        folder = WORK / "".join([name, *options]).replace(" ", "-")
        downloads = [data / file for file in DOWNLOADS[name]]
        named = ["--diseases", data / DISEASES] if name == "HPO 2025" else []
        cmnmf("build-matrices", *downloads, *named, *options, "--out", folder)
    files = matrix_files(folder)
    return Dataset(name, data, files, read_matrices(*map(Source, files)), K.get(name, 300))


@cache
def combined(
    data: Path,
    primary: str = "HPO 2025",
    network: str | None = NETWORK,
    others: tuple[str, ...] = ("MGI 2017",),
    sets: tuple[str, ...] = (),
    features: tuple[str, ...] = (),
) -> Dataset:
    """By default, the three sources. `primary` and `others` are DOWNLOADS, and the rest files."""
    folder = Path(tempfile.mkdtemp(prefix="combined-", dir=WORK))
    arguments = [dataset(data, name).files[0].parent for name in (primary, *others)]
    arguments += ["--gene-info", data / GENE_INFO]
    if "MGI 2017" in others:
        arguments += ["--orthologs", data / ORTHOLOGS]
    files_by_option = {
        "--network": [network] if network else [],
        "--sets": sets,
        "--features": features,
    }
    for option, files in files_by_option.items():
        for file in files:
            arguments += [option, data / file]
    cmnmf("combine", *arguments, "--out", folder)
    files = matrix_files(folder)
    return Dataset(folder.name, data, files, read_matrices(*map(Source, files)), 300)


def evidence_of_2016(data: Path) -> Dataset:
    """Everything of that time: the three sources, GO, GTEx and ExAC."""
    return combined(data, "HPO 2016", NETWORK_2016, ("MGI 2017", "GO 2015"), (), (GTEX, EXAC))


def fitted(one: Dataset) -> Run:
    """The run that the command gives by default. GO, which draws on pathways, is not fitted."""
    out = WORK / f"run of {one.name}"
    has_go = one.matrices.sources and "GO-2015" in one.matrices.sources.names
    weights = ["--source-weights", "GO-2015=0"] if has_go else []
    if not out.exists():
        cmnmf("factorize", *one.files, "-k", one.k, *weights, "--out", out)
    return Run.load(out)


def matrix_files(folder: Path) -> list[Path]:
    return [folder / f"{name}.npz" for name in ("A1", "A2", "M")]


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float
    output: str


def cmnmf(*arguments: object, code: Path | None = None) -> Usage:
    """Run a command as a user would, and measure its wall time and peak memory.

    `code` is the folder of another version's package.
    """
    # A child's peak starts at its parent's, so a small process in between does the measuring.
    between = (
        "import resource, subprocess, sys; code = subprocess.call(sys.argv[1:]); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr); "
        "sys.exit(code)"
    )
    command = [sys.executable, "-m", "cmnmf_cli", "--quiet", *map(str, arguments)]
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-Sc", between, *command], capture_output=True, text=True, cwd=code
    )
    if done.returncode:
        raise SystemExit(done.stderr)
    peak = int(done.stderr.split()[-1]) / (1e6 if sys.platform == "darwin" else 1e3)
    return Usage(time.perf_counter() - start, peak, done.stdout)


def timed(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(statistics.median(times))


@cache
def release(version: str) -> Path:
    """The folder of a release's package, from this repository's history."""
    archive = ["git", "-C", Path(__file__).parent.parent, "archive", RELEASES[version], "cmnmf_cli"]
    (folder := WORK / version).mkdir()
    subprocess.run(["tar", "-xC", folder], input=subprocess.check_output(archive), check=True)
    compileall.compile_dir(folder, quiet=1)  # as pip does
    return folder


def read_tsv(table: Path | Usage) -> list[dict[str, str]]:
    text = table.output if isinstance(table, Usage) else "".join(Source(table).chunks("a table"))
    return list(csv.DictReader(text.split("\n"), delimiter="\t", quoting=csv.QUOTE_NONE))


def in_parallel(work: Callable, shared: object, tasks: Sequence) -> list:
    done = dict(workers.run_locally(work, shared, tasks, None, 1e9))
    return [done[i] for i in range(len(tasks))]


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for row in header, ["---"] * len(header), *rows:
        cells = (f"{cell:.4f}" if isinstance(cell, float) else str(cell) for cell in row)
        print("| " + " | ".join(cells) + " |", flush=True)


def main(description: str, *parts: Callable[[Path], None]) -> None:
    """Run the parts that the command line names, or all of them."""
    named = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="folder of real data; see benchmarks/README.md")
    parser.add_argument("parts", nargs="*", help=f"some of: {', '.join(named)}")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(named):
        parser.error(f"no part {', '.join(unknown)}")
    logging.disable(logging.WARNING)
    compileall.compile_dir(Path(cmnmf_cli.__file__).parent, quiet=1)
    print(f"{os.cpu_count()} cores")
    for name in arguments.parts or named:
        named[name](arguments.data.resolve())
