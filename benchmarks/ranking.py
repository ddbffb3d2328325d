"""What candidates is worth: on hidden pathway members, and for the modules' novel genes."""

from collections import Counter
from pathlib import Path

import numpy as np
from common import REACTOME, WORK, cmnmf, combined, dataset, fitted, main, read_tsv, show

from cmnmf_cli.core.data import threads
from cmnmf_cli.core.data.arrays import binary
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.predict.gene_sets import validation
from cmnmf_cli.core.predict.gene_sets.scorer import Scorer
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.jobs.evaluate import within_size
from cmnmf_cli.limits import available_cores


def hidden_members(data: Path) -> None:
    """A fifth of each KEGG pathway hidden; five ways to hide, on the fit of seed 0."""
    sets = [dataset(data, name) for name in ("mouse 2016", "human 2016", "HPO 2025")]
    table: dict[str, list[str]] = {}
    for number, one in enumerate([*sets, combined(data)]):
        model, members = fitted(one).fit, binary(one.kegg().members.T)
        members.resize((members.shape[0], len(model.all_genes)))
        with threads.using(available_cores()):
            scorer, bare = Scorer(model), Scorer(model, module_share=0)
            runs = [
                validation.cross_validate(scorer, members, seed)
                | {
                    "cmnmf without the modules": validation.cross_validate(bare, members, seed)[
                        "cmnmf"
                    ]
                }
                for seed in range(5)
            ]
        for name in runs[0]:
            means = np.mean([run[name] for run in runs], axis=0)
            table.setdefault(name, [""] * 4)[number] = "{:.3f}, {:.3f}".format(*means)
    header = ["", *(one.name for one in sets), "three sources"]
    show(
        "AUROC, and recall in the top 20", header, ([name, *cells] for name, cells in table.items())
    )


def hubs(data: Path) -> None:
    """How often one gene is among the modules' 20 novel candidates, and how apt the lists are."""
    one = combined(data)
    run, reactome = fitted(one), data / REACTOME
    every_edge = WORK / "with every edge"
    cmnmf("factorize", *one.files, "--max-partners", 0, "--out", every_edge)
    pathways = within_size(Inputs(), reactome, GeneIndex(run.fit.all_genes), 200).members
    rows = []
    for title, folder in ("defaults", Path(run.name)), ("`--max-partners 0`", every_edge):
        found = read_tsv(cmnmf("candidates", folder))
        gene, modules = Counter(row["gene_symbol"] for row in found).most_common(1)[0]
        scored = Run.load(folder)
        core = scored.on_genes(scored.modules.core)
        of_cores = binary(core.T @ pathways[: core.shape[0]])
        queries = scored.modules.modules.positions(row["query"] for row in found)
        genes = run.fit.all_genes.positions(row["gene_id"] for row in found)
        shuffled = np.random.default_rng(0).permutation(genes)
        apt, by_chance = (
            np.mean(of_cores[queries].multiply(pathways[listed]).sum(axis=1) > 0)
            for listed in (genes, shuffled)
        )
        rows.append(
            (title, f"{modules} ({gene})", len(set(genes)), f"{apt:.0%}", f"{by_chance:.0%}")
        )
    header = ["", "most modules of one gene", "distinct genes", "in a pathway with the core"]
    show("The modules' novel candidates", [*header, "with the lists shuffled"], rows)


if __name__ == "__main__":
    main(__doc__, hidden_members, hubs)
