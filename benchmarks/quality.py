"""What the defaults are worth: the ablation, held-back references and consensus."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import WORK, Dataset, cmnmf, dataset, in_parallel, main, show

from cmnmf_cli.core import methods
from cmnmf_cli.core.methods import Job
from cmnmf_cli.core.modules.comparison import agreement
from cmnmf_cli.core.scoring.indices import count_pairs
from cmnmf_cli.core.settings import PAPER, Settings
from cmnmf_cli.formats.results.modules import read_modules
from cmnmf_cli.formats.text.source import Source

SEEDS = range(5)
PAPER_DATA = ("mouse 2016", "human 2016")
# Each row undoes one default.
ABLATION = {
    "defaults": {},
    "`--neighbours 0`": {"neighbours": 0},
    "`--membership broad`": {"membership": "broad"},
    "`--membership centroid`": {"membership": "centroid"},
    "`--membership row`": {"membership": "row"},
    "no `--max-size`": {"max_size": 10**9},
    "`--weighting tfidf`": {"weighting": "tfidf"},
    "`--weighting none --fill`": {"weighting": "none", "fill": True},
    "`--sparsity 0`": {"sparsity": 0.0},
    "`--no-fill`": {"fill": False},
    "`--beta 0`": {"beta": 0.0},
    "`--start uniform`": {"start": "uniform"},
    "`--paper`": PAPER,
}


def fit_and_assign(one: Dataset, runs: list[Settings]) -> list:
    """One fit, and the modules of each of the runs that share it."""
    views = methods.prepare(one.matrices, runs[0])
    G = methods.fit(Job(views, runs[0])).factors.G
    return [methods.assign(G, views, run).members for run in runs]


def modules_for(one: Dataset, changes: dict[str, dict]) -> dict[str, list]:
    """The modules of each seed for each change of the defaults."""
    runs = {n: [Settings(k=one.k, seed=s, **c) for s in SEEDS] for n, c in changes.items()}
    shared: dict[Settings, list[Settings]] = {}
    for run in (run for by_seed in runs.values() for run in by_seed):
        shared.setdefault(replace(run, membership="row", max_size=1), []).append(run)
    groups, members = list(shared.values()), {}
    for group, found in zip(groups, in_parallel(fit_and_assign, one, groups), strict=True):
        members.update(zip(group, found, strict=True))
    return {name: [members[run] for run in by_seed] for name, by_seed in runs.items()}


def mean_of(index: str, modules: list, reference: object, digits: int = 3, sd: bool = False) -> str:
    values = [count_pairs(members, reference).indices()[index] for members in modules]
    spread = f" ± {np.std(values, ddof=1):.{digits}f}" if sd else ""
    return f"{np.mean(values):.{digits}f}{spread}"


def ablation(data: Path) -> None:
    sets = [dataset(data, name) for name in (*PAPER_DATA, "HPO 2025")]
    fitted = [(modules_for(one, ABLATION), one.kegg(), one.biogrid()) for one in sets]
    rows = [
        [name]
        + [mean_of("ari", modules[name], kegg, sd=True) for modules, kegg, _ in fitted]
        + [mean_of("ari", modules[name], pairs, 4) for modules, _, pairs in fitted]
        for name in ABLATION
    ]
    names = [f"{kind}, {one.name}" for kind in ("KEGG", "BioGRID") for one in sets]
    show("ari, mean of five seeds", ["", *names], rows)
    lifts = [mean_of("lift", modules["defaults"], kegg, 2) for modules, kegg, _ in fitted]
    print("\nLift of the defaults against KEGG:", ", ".join(lifts))
    rows = []
    for name in "defaults", "no `--max-size`":
        sizes = np.concatenate([members.sum(axis=0) for members in fitted[-1][0][name]])
        sizes = sizes[sizes > 0]
        inside = np.mean([(members.sum(axis=1) > 0).mean() for members in fitted[-1][0][name]])
        ranged = np.mean((sizes >= 3) & (sizes <= 100))
        rows.append((name, f"{ranged:.1%}", f"{np.median(sizes):.0f}", f"{inside:.1%}"))
    show("HPO 2025", ["", "modules of 3–100 genes", "median size", "genes in a module"], rows)


def held_back(data: Path) -> None:
    """References and data that had no part in choosing the defaults."""
    trial = {"weighting": "tfidf", "membership": "row"}
    changes = {"defaults": {}, "`--weighting tfidf --membership row`": trial, "`--paper`": PAPER}
    rows = []
    for name in "human 2016", "HPO 2025", "MGI 2017":
        one = dataset(data, name)
        modules = modules_for(one, changes)
        references = {"KEGG": one.kegg(), "BioGRID": one.biogrid()}
        if name != "MGI 2017":
            references = {"CORUM": one.reference(data / "complexes/corum_coreComplexes.txt.gz")}
        for title, reference in references.items():
            cells = [
                f"{mean_of('ari', found, reference)}, {mean_of('lift', found, reference, 2)}"
                for found in modules.values()
            ]
            rows.append([name, title, *cells])
    show("ari and lift, mean of five seeds", ["data", "reference", *changes], rows)


def tuned_f1(data: Path) -> None:
    """As in the paper: February's reference chooses by F1, and September's scores."""
    rows = []
    for one in (dataset(data, name) for name in PAPER_DATA):
        for kind, extension in ("kegg", "gmt"), ("biogrid", "tsv.gz"):
            old, new = (one.species / f"{kind}-2016-{month}.{extension}" for month in ("02", "09"))
            grid = "-k", one.k, "--alpha", 1, "--beta", "1,10,100", "--z", "1,1.5,2,2.5,3,4,5,6,8"
            choice = "--validation", old, "--test", new if new.exists() else old, "--metric", "f1"
            cmnmf("tune", *one.files, *grid, *choice, "--repeats", 5, "--out", WORK / "tuned")
            with (WORK / "tuned/scores.tsv").open() as file:
                [row] = csv.DictReader(file, delimiter="\t")
            scores = (float(row[name]) for name in ("f1", "f1_sd", "precision", "f1_one_module"))
            rows.append([one.name, kind, row["beta"], row["z"], *scores])
    show(
        "Tuned for F1",
        ["data", "reference", "β", "z", "F1", "sd", "precision", "f1_one_module"],
        rows,
    )


def consensus(data: Path) -> None:
    rows = []
    for one in (dataset(data, name) for name in PAPER_DATA):
        for restarts in 1, 10:
            found = []
            for seed in SEEDS:
                options = "-k", one.k, "--restarts", restarts, "--seed", seed
                cmnmf("factorize", *one.files, *options, "--out", WORK / "consensus")
                modules = read_modules(Source(WORK / "consensus/modules.tsv"))
                found.append(modules.members[modules.genes.positions(one.matrices.genes.ids)])
            pairs = [agreement(a, b) for i, a in enumerate(found) for b in found[:i]]
            spread = f"{np.mean(pairs):.3f} ({min(pairs):.3f}–{max(pairs):.3f})"
            rows.append([one.name, restarts, spread, mean_of("ari", found, one.kegg())])
    show("Agreement between five runs", ["data", "restarts", "best-match Jaccard", "ari"], rows)


if __name__ == "__main__":
    main(__doc__, ablation, held_back, tuned_f1, consensus)
