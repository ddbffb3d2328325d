"""New profiles among the modules of an existing run, without refitting."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import numpy as np

from cmnmf_cli import limits
from cmnmf_cli.core.data.annotations import HALLMARK
from cmnmf_cli.core.data.arrays import Array, Labels, binary, row_blocks, row_indices
from cmnmf_cli.core.data.vocabulary import Vocabulary, vocabularies_of
from cmnmf_cli.core.modules.labels import Describer
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.predict.patients import placing
from cmnmf_cli.core.settings import require_range
from cmnmf_cli.errors import examples
from cmnmf_cli.execution.workers import on_cores
from cmnmf_cli.formats.providers.obo import read_ontology
from cmnmf_cli.formats.results.declarations import PLACE
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.results.table import ResultTable
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.files import Inputs, as_run
from cmnmf_cli.inputs.options import About, File
from cmnmf_cli.inputs.profiles import ProfileOptions, Profiles, read_profiles

log = logging.getLogger(__name__)

SHARED_TERMS, CORE_GENES = 5, 8
BYTES_PER_ROW = 1000


@dataclass(frozen=True, kw_only=True)
class Options(ProfileOptions):
    """The options of place."""

    top: Annotated[int, About("Modules for each profile.")] = 3

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("top", self.top, 1)


@on_cores
def place(
    given: Path | Run, files: Sequence[File], ontology_file: File | None, options: Options
) -> ResultTable:
    """`files` hold the profiles, and may be folders. An ontology wins over that of the run."""
    inputs, run = Inputs(options), as_run(given)
    if options.matches:
        log.warning("profiles are matched to no gene, so --matches has nothing to write")
    if ontology_file:
        vocabularies = [_vocabulary_in(inputs.open(ontology_file), run.fit)]
    else:
        vocabularies = vocabularies_of(run.fit.annotations)
    profiles = read_profiles(files, vocabularies, run.fit.all_genes, inputs)
    vocabulary, count = profiles.vocabulary, len(profiles.names)
    if len(run.fit.annotations) > 1:
        log.info("Placing by the source %s", vocabulary.name)
    if loss := profiles.loss_without_ontology(run.fit):
        log.warning("%s keeps no ontology, so %s; give ONTOLOGY after the profiles", run.name, loss)
    top = min(options.top, len(run.modules.modules))
    limits.require_memory(
        BYTES_PER_ROW * count * top, f"placing {count:,} profiles", "lower --top, or split the file"
    )

    # Only the components that have genes are modules.
    components = Labels.unnamed(run.fit.modules).positions(run.modules.modules.ids)
    placer = placing.Placer(run.fit, vocabulary.source, components, run.weights)
    rows = placing.as_fitted(profiles.present, vocabulary.ontology, run.fit, vocabulary.source)
    blocks = [placer.nearest(rows[block], top) for block in row_blocks(count, len(components))]
    modules = np.vstack([block_modules for block_modules, _ in blocks])
    weights = np.vstack([block_weights for _, block_weights in blocks])
    shared = _shared(run, profiles, np.where(weights > 0, components[modules], -1))

    if unplaced := np.count_nonzero(weights[:, 0] <= 0):
        share = f"{unplaced:,} of {count:,} profiles"
        log.warning("%s have no usable term, and get a row with no module", share)
    if not profiles.present.nnz:
        log.warning("no term was found; for a list of genes or a screen, use cmnmf hits")
    if any(profiles.unused):
        log.info("The column unused_terms has the terms that were left out")
    return _table(run, profiles, modules, weights, shared)


def _vocabulary_in(obo: Source, model: Model) -> Vocabulary:
    """The ontology, for the source whose terms are mostly in it: the first, if several are."""
    ontology = read_ontology(obo)
    for source, annotations in enumerate(model.annotations):
        if annotations.traits.terms_are_genes:
            continue
        if np.mean([ontology.find(term) >= 0 for term in annotations.terms.ids]) > 0.5:
            return Vocabulary(source, annotations.source, ontology)
    ours = examples(
        [
            annotations.terms.ids[0]
            for annotations in model.annotations
            if not annotations.traits.terms_are_genes
        ]
    )
    raise obo.error(f"has terms such as {ontology.terms.ids[0]}, and the run has {ours}")


def _shared(run: Run, profiles: Profiles, components: Array) -> Array:
    """The terms that each profile shares with each of its modules, as text.

    `components` (profiles × ranks) has each module's column of G, or -1; the result has its shape.
    """
    ontology = profiles.vocabulary.ontology
    annotations = run.fit.annotations[profiles.vocabulary.source]
    to_run = placing.terms_in(ontology, annotations.terms)
    if not annotations.whole and not profiles.vocabulary.is_stand_in:
        # The run did without the ontology, which is now at hand.
        parents = binary(to_run.T @ ontology.lineage @ to_run)
        annotations = replace(annotations, parents=parents, whole=True)
    describer, members = Describer(annotations, len(run.fit.genes)), run.members.T.tocsr()
    held = np.float32(HALLMARK) * binary(profiles.present @ ontology.lineage @ to_run)
    texts = np.full(components.shape, "", dtype=object)
    for component in np.unique(components[components >= 0]):
        rows, ranks = np.nonzero(components == component)
        found = describer.shared(row_indices(members, component), held, rows, SHARED_TERMS)
        texts[rows, ranks] = ["; ".join(annotations.terms.shown(terms)) for terms in found]
    return texts


def _table(
    run: Run, profiles: Profiles, modules: Array, weights: Array, shared: Array
) -> ResultTable:
    """The three arrays are profiles × ranks."""
    labels, module_names = run.modules.modules, run.modules.names
    cores = [",".join(core.split(",")[:CORE_GENES]) for core in run.modules.core_genes()]
    table: list[Sequence[object]] = []
    for row, name in enumerate(profiles.names):
        unused = "; ".join(profiles.unused[row])
        ranks = np.flatnonzero(weights[row] > 0).tolist()
        for rank in ranks:
            module = modules[row, rank]
            placement = name, labels.ids[module], rank + 1, weights[row, rank]
            description = labels.names[module], shared[row, rank], cores[module]
            table.append((*placement, *description, unused, module_names[labels.ids[module]]))
        if not ranks:
            table.append((name, "", None, None, "", "", "", unused, ""))
    return PLACE.of_rows(table)
