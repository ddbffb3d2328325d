"""The tables that describe a fit's modules: modules.tsv, summary.tsv and phenotypes.tsv."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Sparse, entries_per_column, entries_per_row, strongest
from cmnmf_cli.core.data.references import Reference
from cmnmf_cli.core.data.sources import PRIMARY
from cmnmf_cli.core.modules.labels import Describer
from cmnmf_cli.core.modules.membership import Membership, families
from cmnmf_cli.core.modules.verdicts import ENOUGH_SOURCES, Group, Verdict, groups_of
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.predict.source_columns import SourceColumns
from cmnmf_cli.formats.results.declarations import MODULES, PHENOTYPES, SUMMARY
from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.tabulate.summary import judge_of, verdict_cells

log = logging.getLogger(__name__)

Row = Sequence[object]


@dataclass(frozen=True)
class _Module:
    """A module that has members. `column` is its column of G.

    `label_terms` are terms of the primary source's annotations, and `label_shares` the share of
    members with each.
    """

    group: Group
    column: int
    label_terms: Array
    label_shares: Array


def describe(
    model: Model,
    membership: Membership,
    stability: Array | None = None,
    functions: Reference | None = None,
) -> dict[str, ResultTable]:
    """The three tables by name. `stability` has a value for each column of G."""
    members, weights, core = membership.members, membership.member_weights, membership.core
    stability_of = {} if stability is None else dict(zip(model.modules, stability, strict=True))
    groups = groups_of(model.modules, members, weights, core, stability_of)

    judge = judge_of(model)
    sources = [SourceColumns(model, source, members) for source in range(len(model.annotations))]
    is_fitted = np.isin(np.arange(len(model.annotations[PRIMARY].terms)), sources[PRIMARY].term_of)
    modules = [
        _labelled(groups[column], column, judge.describers[PRIMARY], is_fitted)
        for column in _filled_columns(model, members)
    ]
    verdicts = judge.verdicts([module.group for module in modules], functions)
    _announce(verdicts, len(judge.sources))
    return {
        "modules": MODULES.of_rows(_member_rows(model, membership, modules)),
        "summary": _summary(model, modules, verdicts, families(members, core)),
        "phenotypes": PHENOTYPES.of_rows(_term_rows(model, sources, modules)),
    }


def _filled_columns(model: Model, members: Sparse) -> list[int]:
    """The columns of G that have members, in the order of their ids: M999 comes before M1000."""
    columns = np.flatnonzero(entries_per_column(members)).tolist()
    return sorted(columns, key=lambda column: (len(model.modules[column]), model.modules[column]))


def _labelled(group: Group, column: int, describer: Describer, is_fitted: Array) -> _Module:
    profile = describer.profile(group.members, group.core)
    label = describer.label(profile, is_fitted)
    return _Module(group, column, profile.terms[label], profile.share[label])


def _announce(verdicts: list[Verdict], source_count: int) -> None:
    if source_count < ENOUGH_SOURCES:
        log.info("With one source, no module's support can be judged; combine adds others")
        return
    supported = sum(len(verdict.supported_by) >= ENOUGH_SOURCES for verdict in verdicts)
    cautioned = sum(len(verdict.cautions) > 0 for verdict in verdicts)
    log.info("Modules that two sources support: %d; with a caution: %d", supported, cautioned)


def _member_rows(model: Model, membership: Membership, modules: list[_Module]) -> Iterator[Row]:
    """Each module's members, and then the genes that are in no module."""
    ids, symbols = model.genes.ids, model.genes.names
    for module in modules:
        group = module.group
        core = set(group.core.tolist())
        weights = membership.weight[group.members, module.column]
        z_scores = membership.z[group.members, module.column]
        for gene, weight, z in zip(group.members.tolist(), weights, z_scores, strict=True):
            yield group.id, ids[gene], symbols[gene], weight, z, 1 if gene in core else 0
    for gene in np.flatnonzero(entries_per_row(membership.members) == 0):
        yield "", ids[gene], symbols[gene], None, None, 0


def _summary(
    model: Model, modules: list[_Module], verdicts: list[Verdict], heads: Array
) -> ResultTable:
    terms = model.annotations[PRIMARY].terms
    records = []
    for module, verdict in zip(modules, verdicts, strict=True):
        group = module.group
        record: dict[str, object] = {
            "module": group.id,
            "size": len(group.members),
            "label": "; ".join(terms.shown(module.label_terms)),
        }
        if group.stability is not None:
            record["stability"] = group.stability
        record |= {
            "core_size": len(group.core),
            "core_genes": model.genes.shown(group.core),
            "family": model.modules[heads[module.column]],
            "label_terms": terms.take(module.label_terms).ids,
            "label_shares": [f"{share:.2f}" for share in module.label_shares],
        }
        if function := verdict.function:
            record |= {
                "function": function.name,
                "function_id": function.id,
                "function_share": round(len(function.genes) / len(group.core), 3),
            }
        records.append(record | verdict_cells(verdict))
    return SUMMARY.of_records(records)


def _term_rows(model: Model, sources: list[SourceColumns], modules: list[_Module]) -> Iterator[Row]:
    """For each module and source, the strongest terms in P, and those of the label."""
    ids, names = model.terms.ids, model.terms.names
    for module in modules:
        row_of_P = np.r_[model.factors.P1[module.column], model.factors.P2[module.column]]
        for source in sources:
            weights = row_of_P.take(source.columns)
            listed = source.leading(weights)
            if source is sources[PRIMARY]:
                listed = source.including(listed, module.label_terms)
            listed = listed[strongest(weights[listed], len(listed))]

            columns = source.columns[listed].tolist()
            views = np.where(listed < source.parent_count, "parent", "child").tolist()
            shares = source.shares(listed, module.column, len(module.group.members))
            module_id, source_name = module.group.id, source.annotations.source
            for column, view, weight, share in zip(
                columns, views, weights[listed], shares, strict=True
            ):
                yield module_id, ids[column], names[column], view, weight, source_name, share
