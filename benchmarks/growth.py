"""Time and memory at ten times the genes of the three sources."""

import gzip
import random
from pathlib import Path

import numpy as np
import pandas as pd
from common import (
    DISEASES,
    DOWNLOADS,
    HPO,
    NETWORK_2016,
    ORTHOLOGS,
    REACTOME,
    WORK,
    Usage,
    cmnmf,
    main,
    matrix_files,
    show,
)

# A copy's ids are the gene's, plus a multiple of this.
STRIDE = 10**9
# Queries for candidates: each costs as much as any other, so their number is held fixed.
SETS, BAITS = 200, 500
TISSUES = 53


def rows_of(path: Path) -> list[list[str]]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        return [line.rstrip("\n").split("\t") for line in file if not line.startswith("!")]


def renamed(name: str, copy: int) -> str:
    prefix, _, number = name.rpartition(":")
    if not copy or name in ("", "-") or "," in name:
        return name
    return (
        f"{prefix}{':' * bool(prefix)}{int(number) + copy * STRIDE}"
        if number.isdigit()
        else f"{name}X{copy}"
    )


def enlarge(data: Path, times: int) -> Path:
    """Each gene `times` times over. A copy has 5% of its phenotypes redrawn."""
    folder, rng = WORK / f"times{times}", random.Random(0)
    folder.mkdir()
    files = {
        "hpo.tsv": (HPO[0], 1, (0, 1), 2),
        "mouse.tsv": (DOWNLOADS["MGI 2017"][0], 0, (5,), 3),
        "orthologs.tsv": (ORTHOLOGS, 0, (0, 1, 2, 3), None),
        "network.tsv": (NETWORK_2016, 1, (0, 1), None),
    }
    for name, (source, headers, columns, term) in files.items():
        rows = rows_of(data / source)
        with (folder / name).open("w", encoding="utf-8") as out:
            for copy in range(times):
                for row in rows[headers if copy else 0 :]:
                    cells = [renamed(c, copy) if i in columns else c for i, c in enumerate(row)]
                    if term and copy and rng.random() < 0.05:
                        cells[term] = rows[rng.randrange(1, len(rows))][term]
                    print(*cells, sep="\t", file=out)
    with (folder / "sets.gmt").open("w", encoding="utf-8") as out:
        for name, code, *genes in rows_of(data / REACTOME)[:SETS]:
            print(
                name,
                code,
                *(renamed(g, c) for g in genes for c in range(times)),
                sep="\t",
                file=out,
            )
    header, *edges = rows_of(data / NETWORK_2016)
    (folder / "pairs.tsv").write_text(
        "".join("\t".join(e) + "\n" for e in [header, *rng.sample(edges, BAITS)])
    )
    return folder


def write_features(folder: Path) -> Path:
    """Random numbers for each gene of the network, as many as GTEx has tissues."""
    genes = sorted({gene for edge in rows_of(folder / "network.tsv")[1:] for gene in edge[:2]})
    numbers = np.random.default_rng(0).random((len(genes), TISSUES))
    table = pd.DataFrame(numbers, pd.Index(genes, name="gene_id")).add_prefix("tissue ")
    table.to_csv(folder / "features.tsv", sep="\t", float_format="%.3f")
    return folder / "features.tsv"


def ten_times(data: Path) -> None:
    def measure(folder: Path) -> dict[str, Usage]:
        hpo, mouse, every, run = (folder / name for name in ("hpo", "mouse", "all", "run"))
        of_mouse = folder / "mouse.tsv", data / DOWNLOADS["MGI 2017"][1]
        cmnmf("build-matrices", *of_mouse, "--out", mouse)
        sets, pairs = folder / "sets.gmt", folder / "pairs.tsv"
        sources = hpo, mouse, "--orthologs", folder / "orthologs.tsv"
        sources += "--network", folder / "network.tsv"
        sources += "--sets", sets, "--features", write_features(folder)
        of_hpo = folder / "hpo.tsv", data / HPO[1], "--diseases", data / DISEASES
        seven_iterations = *matrix_files(every), "-k", 300, "--max-iter", 7, "--tol", 0
        lines = {
            "build-matrices, HPO with diseases": ("build-matrices", *of_hpo, "--out", hpo),
            "combine, with sets and features": ("combine", *sources, "--out", every),
            "factorize, 7 iterations": ("factorize", *seven_iterations, "--out", run),
            "evaluate": ("evaluate", run, "--reference", sets),
            "enrich-export": ("enrich-export", run, "--gene-sets", sets, "--out", run),
            "place": ("place", run, data / "hpo/2026-06_published_cases.tsv.gz"),
            f"candidates, {SETS} sets": ("candidates", run, "--reference", sets),
            f"candidates, {BAITS} interactions": ("candidates", run, "--reference", pairs),
            "report, with novel genes": ("report", run),
        }
        return {name: cmnmf(*line) for name, line in lines.items()}

    small, large = measure(enlarge(data, 1)), measure(enlarge(data, 10))
    rows = [
        (
            name,
            f"{u.seconds:.0f}",
            f"{u.seconds / small[name].seconds:.1f}×",
            f"{u.megabytes:.0f}",
            f"{u.megabytes / small[name].megabytes:.1f}×",
        )
        for name, u in large.items()
    ]
    show("Ten times the genes", ["command", "seconds", "growth", "peak MB", "growth"], rows)


if __name__ == "__main__":
    main(__doc__, ten_times)
