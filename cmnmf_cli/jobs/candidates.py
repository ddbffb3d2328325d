"""Genes that may belong to a known set, and pairs that may interact."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Annotated

import numpy as np

from cmnmf_cli import limits
from cmnmf_cli.core.data.arrays import Array, Labels, row_indices
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.sources import PRIMARY
from cmnmf_cli.core.data.threads import both
from cmnmf_cli.core.predict.gene_sets import ranking, validation
from cmnmf_cli.core.predict.gene_sets.evidence import Evidence, Explainer
from cmnmf_cli.core.predict.gene_sets.ranking import Candidate
from cmnmf_cli.core.predict.gene_sets.scorer import Scorer, memory_needed
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.predict.module_choice import NO_MODULE, ModuleChoice
from cmnmf_cli.core.settings import require_range
from cmnmf_cli.errors import InputError, UsageError, examples
from cmnmf_cli.execution.workers import on_cores
from cmnmf_cli.formats.results.declarations import CANDIDATES, CROSS_VALIDATION
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.inputs import queries
from cmnmf_cli.inputs.files import Inputs, as_run, warn_if_fitted
from cmnmf_cli.inputs.gene_info import recorded_taxon
from cmnmf_cli.inputs.options import About, File, ReferenceOptions, SetNames, listed
from cmnmf_cli.inputs.queries import Queries

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Options(ReferenceOptions):
    """The options of candidates."""

    genes: Annotated[str | None, listed("One set, as ids or symbols.")] = None
    terms: Annotated[str | None, listed("The genes with these terms, as ids or exact names.")] = (
        None
    )
    reference: Annotated[File | None, About("Known gene sets, panels or interactions.")] = None
    module: Annotated[str | None, listed("Modules of the run.")] = None
    novel: Annotated[bool, About("Only genes with no term in the primary source.")] = False
    top: Annotated[int, About("Genes for each set, or pairs in all.")] = 20
    cross_validate: Annotated[bool, About("Measure how well hidden members are found again.")] = (
        False
    )
    seed: Annotated[int, About("Decides which members are hidden.")] = 0
    set_names: SetNames = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("top", self.top, 1)
        require_range("seed", self.seed, 0)
        if self.queries > 1:
            raise UsageError("give either --genes, --terms, --reference or --module, and only one")

    @property
    def queries(self) -> int:
        given = self.genes, self.terms, self.reference, self.module
        return len([query for query in given if query is not None])


@on_cores
def candidates(given: Path | Run, options: Options) -> ResultTable:
    inputs, run = Inputs(options), as_run(given)
    novel = options.novel or not options.queries
    if novel:
        _require_novel_genes(run, options)
    index = inputs.index(run.fit.all_genes, recorded_taxon(run.record))
    asked = _asked(options, run, index, inputs)
    _announce(asked, options, novel)
    limits.require_memory(memory_needed(run.fit), "ranking candidates", "use fewer sources")

    scorer = Scorer(run.fit)
    if options.cross_validate:
        if options.reference:
            warn_if_fitted(inputs.sources[options.reference], run.record.get("evidence", {}))
        return _validate(scorer, asked, options.seed, novel)
    if asked.pairs:
        found = ranking.rank_pairs(scorer, asked.sets, options.top, novel)
    else:
        about_modules = options.module is not None or not options.queries
        rivals = queries.of_modules(None, run).sets if about_modules else None
        found = ranking.rank_members(scorer, asked.sets, options.top, novel, rivals)

    choice = ModuleChoice(run.fit, run.weights)
    # Evidence is gathered in Python, which leaves a core for the products of the test.
    evidence, aurocs = both(
        lambda: _evidence(found, asked, Explainer(choice)),
        lambda: _query_aurocs(scorer, asked, options.seed, novel),
    )
    return _table(found, evidence, aurocs, asked, run, index.with_symbols())


def _require_novel_genes(run: Run, options: Options) -> None:
    if run.fit.primary_genes < len(run.fit.all_genes):
        return
    advice = "give either --genes, --terms, --reference or --module"
    if options.queries:
        advice = "leave out --novel"
    raise UsageError(
        f"{run.name} has no novel genes, which come from the other sources of combine; {advice}"
    )


def _asked(options: Options, run: Run, index: GeneIndex, inputs: Inputs) -> Queries:
    if options.reference:
        return queries.of_reference(options.reference, options.set_names, index, inputs)
    if options.genes is not None:
        return queries.of_genes(options.genes, index, inputs)
    if options.terms is not None:
        return queries.of_terms(options.terms, run.fit)
    return queries.of_modules(options.module, run)


def _announce(asked: Queries, options: Options, novel: bool) -> None:
    if not options.queries:
        log.info("Ranking novel genes for each of %d modules", len(asked.labels))
        return
    also_finding = set(asked.chosen_by) - {PRIMARY} if novel else set(asked.chosen_by)
    if also_finding:
        log.info("The same data chose the query's genes and finds them, so its AUROC flatters it")


def _validate(scorer: Scorer, asked: Queries, seed: int, novel: bool) -> ResultTable:
    scores = validation.cross_validate(scorer, asked.sets, seed, novel, asked.pairs)
    if not scores:
        genes = "novel genes" if novel else "genes"
        raise InputError(
            f"no set has {validation.MIN_SET_SIZE} or more of our {genes}, "
            "so there is nothing to cross-validate"
        )
    pool = scorer.genes - scorer.known if novel else scorer.known
    log.info("By chance: auroc 0.5, recall_at_20 about %.3f", min(validation.TOP / pool, 1))
    rows = [(method, mean.auroc, mean.recall) for method, mean in scores.items()]
    return CROSS_VALIDATION.of_rows(rows)


def _query_aurocs(scorer: Scorer, asked: Queries, seed: int, novel: bool) -> Array:
    """Each query's AUROC, or NaN, with a warning for those that cannot be predicted."""
    if asked.pairs:
        return np.full(len(asked.labels), np.nan)
    aurocs, is_weak = validation.predictability(scorer, asked.sets, seed, novel)
    basis = f" from {_other_sources(scorer.model)} alone" if novel else ""
    if len(aurocs) > 1:
        if is_weak.any():
            names = examples([asked.labels.ids[query] for query in np.flatnonzero(is_weak)])
            tested = np.count_nonzero(~np.isnan(aurocs))
            count = f"{is_weak.sum():,} of {tested:,} queries ({names})"
            log.warning("cannot predict %s%s, so do not trust their rankings", count, basis)
    elif np.isnan(aurocs[0]):
        log.warning("the query has too few genes to cross-validate, so its ranking is untested")
    else:
        members = f"{np.count_nonzero(asked.sets.indices < scorer.known):,} members"
        result = f"an AUROC of {aurocs[0]:.2f} (chance 0.5)"
        if is_weak[0]:
            doubt = "cannot predict this query%s, so do not trust its ranking: %s give %s"
            log.warning(doubt, basis, members, result)
        else:
            log.info("Hidden in turn, %s are found again%s, with %s", members, basis, result)
    if novel and len(aurocs) == 1 and not is_weak[0] and not np.isnan(aurocs[0]):
        log.info("That tests the sources on known genes; it does not foretell the list's success")
    return aurocs


def _other_sources(model: Model) -> str:
    *most, last = (source.source for source in model.other_sources)
    return f"{', '.join(most)} and {last}" if most else last


def _evidence(found: Sequence[Candidate], asked: Queries, explainer: Explainer) -> list[Evidence]:
    evidence = []
    for query, of_query in groupby(found, lambda candidate: candidate.query):
        genes = np.array([candidate.gene for candidate in of_query])
        evidence += explainer.explain(row_indices(asked.sets, query), genes)
    return evidence


def _table(
    found: Sequence[Candidate],
    evidence: Sequence[Evidence],
    aurocs: Array,
    asked: Queries,
    run: Run,
    genes: Labels,
) -> ResultTable:
    model, records = run.fit, []
    for candidate, why in zip(found, evidence, strict=True):
        auroc = float(aurocs[candidate.query])
        module = "" if why.module == NO_MODULE else run.modules.modules.ids[why.module]
        cells = {
            "query": asked.labels.ids[candidate.query],
            "gene_id": genes.ids[candidate.gene],
            "gene_symbol": genes.names[candidate.gene],
            "score": candidate.score,
            "rank": candidate.rank,
            "module": module,
            "nearest_members": genes.shown(why.nearest),
            "shared_phenotypes": _shared_terms(why, model),
            "query_name": asked.labels.names[candidate.query],
            "novel": int(candidate.gene >= model.primary_genes),
            "sources": [model.annotations[source].source for source in why.sources],
            "binds": genes.shown(why.binds),
            "query_auroc": None if math.isnan(auroc) else round(auroc, 3),
            "module_name": run.modules.names.get(module, ""),
            "fit_id": run.fit_id,
        }
        records.append(cells)
    return CANDIDATES.of_records(records)


def _shared_terms(why: Evidence, model: Model) -> list[str]:
    """Those of another source than the primary start with its name."""
    shown = []
    for number, terms in why.terms.items():
        source = model.annotations[number]
        mark = "" if number == PRIMARY else f"{source.source}: "
        shown += [mark + name for name in source.terms.shown(terms)]
    return shown
