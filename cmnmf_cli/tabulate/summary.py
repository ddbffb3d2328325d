"""The rows of summary.tsv: made for a new fit, or completed for a stored one."""

from typing import Any

from cmnmf_cli.core.data.arrays import Sparse
from cmnmf_cli.core.modules.verdicts import Group, Judge, Verdict, groups_of
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.formats.results.declarations import SUMMARY
from cmnmf_cli.formats.results.run import Run


def judge_of(model: Model) -> Judge:
    return Judge(model.annotations, model.genes, model.bands)


def verdict_cells(verdict: Verdict) -> dict[str, Any]:
    """The columns that say what a module is, and whether to believe it."""
    share = verdict.disease_share
    return {
        "name": verdict.name,
        "disease_id": verdict.disease_id,
        "disease_share": None if share is None else round(share, 3),
        "supported_by": list(verdict.supported_by),
        "caution": list(verdict.cautions),
        "discoveries": list(verdict.discoveries),
    }


def summary_of(run: Run) -> dict[str, dict[str, Any]]:
    """Each module's row, by its id.

    The verdicts are worked out anew for a run from before release 0.3.0, or if a module's size is
    no longer the one in the summary.
    """
    listed = run.modules
    if len(listed.column("name")) == len(listed.modules):
        return listed.summary
    empty_row = {column.name: column.value("") for column in SUMMARY.columns}
    verdicts = judge_of(run.fit).verdicts(groups_in(run))
    return {
        module: listed.summary.get(module, empty_row) | verdict_cells(verdict)
        for module, verdict in zip(listed.modules.ids, verdicts, strict=True)
    }


def groups_in(run: Run) -> list[Group]:
    """The modules of modules.tsv, in its order, on the run's genes."""
    listed = run.modules
    members = run.on_genes(listed.members)
    stability = listed.column("stability")
    return groups_of(listed.modules.ids, members, run.weights, core_of(run), stability)


def core_of(run: Run) -> Sparse:
    """The run's genes × the modules of modules.tsv. Without weights, all members are the core."""
    listed = run.modules
    if listed.weights is None:
        return run.on_genes(listed.members)
    return run.on_genes(listed.cores(run.tables["modules"]))
