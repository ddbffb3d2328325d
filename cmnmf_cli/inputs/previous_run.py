"""What a fit takes over from an earlier run: its factors, and its modules' names."""

from pathlib import Path

from cmnmf_cli.core.data.arrays import Labels, Sparse
from cmnmf_cli.core.data.genes import GeneIndex, match_genes
from cmnmf_cli.core.data.matrices import Matrices
from cmnmf_cli.core.methods import METHODS
from cmnmf_cli.core.modules import comparison
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.settings import Settings
from cmnmf_cli.core.solvers.problem import Factors
from cmnmf_cli.core.solvers.starts import carry_over
from cmnmf_cli.formats.results.factors import read_model
from cmnmf_cli.formats.results.modules import Modules
from cmnmf_cli.formats.results.record import Record
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.inputs.files import Inputs


def warm_start(
    given: Path | Run,
    settings: Settings,
    k: int | None,
    inputs: Inputs,
    matrices: Matrices,
    genes_fitted: int,
) -> Factors | None:
    """A cron job must go on when tuning picks a k or a method that the old factors do not suit."""
    if isinstance(given, Run):
        old, source = given.fit, given.tables["modules"]
    else:
        source = inputs.open(inputs.pinned(given / "factors.npz" if given.is_dir() else given))
        old = read_model(source)
    if k not in (None, len(old.modules)) or METHODS[settings.method].hard:
        source.warn(
            f"its {len(old.modules)} components do not suit this k or method; starting afresh"
        )
        return None
    pairs = zip(_columns(old), _columns(matrices), strict=True)
    parents, children = (before.positions(after.ids) for before, after in pairs)
    genes = match_genes(matrices.genes.take(range(genes_fitted)), GeneIndex(old.genes)).found
    if (genes < 0).all() or (children < 0).all():
        raise source.error("has no gene, or no term, in common with the matrices")
    return carry_over(old.factors, genes, parents, children)


def _columns(labelled: Model | Matrices) -> tuple[Labels, Labels]:
    """Parents and children under ids that tell the other sources' terms from the primary's."""
    parents, children, sources = labelled.parents, labelled.children, labelled.sources
    if sources is None:
        return parents, children
    marks = ["", *(f"{name} " for name in sources.names[1:])]
    columns = zip(sources.of_column, parents.ids + children.ids, strict=True)
    ids = [marks[source] + term for source, term in columns]
    return Labels.unnamed(ids[: len(parents)]), Labels.unnamed(ids[len(parents) :])


def module_names(
    members: Sparse, index: GeneIndex, old: Modules | None, old_record: Record
) -> tuple[list[str], int]:
    """The modules' names, and the highest number ever given, so that none is given twice."""
    k = members.shape[1]
    if old is None:
        return [comparison.module_name(number + 1) for number in range(k)], k
    recorded = int(old_record.get("last_module_number", 0))
    last = max(recorded, comparison.highest_number(old.modules.ids))
    sides = comparison.on_shared_genes(old.members, members, match_genes(old.genes, index).found)
    names = comparison.inherit_names(comparison.jaccard(*sides), old.modules.ids, last)
    return names, max(last, comparison.highest_number(names))
