"""What candidates is asked about, as sets of the run's genes."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Labels, Sparse, binary, incidence
from cmnmf_cli.core.data.genes import GeneIndex
from cmnmf_cli.core.data.vocabulary import Meaning, Vocabulary, vocabularies_of
from cmnmf_cli.core.predict.gene_sets.ranking import neighbourhoods
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.errors import InputError, examples
from cmnmf_cli.formats.profiles.term_lists import Presence
from cmnmf_cli.formats.providers.sets import name_sets
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.inputs.gene_lists import listed_genes
from cmnmf_cli.inputs.options import File, split_list
from cmnmf_cli.inputs.terms import log_taken, resolve_terms

log = logging.getLogger(__name__)

NAMED_GENES, WARNED_GENES = 5, 20  # shown in a query's name, and in a warning
# A longer list is more often a screen's hits, or all its genes, than one pathway or panel.
MOST_OF_ONE_FUNCTION = 100


@dataclass(frozen=True)
class Queries:
    """The sets of genes that candidates is asked about.

    `sets` is queries × genes. With `pairs`, each is a gene with its partners.

    `chosen_by` are the run's sources that decided who is a member.
    """

    labels: Labels
    sets: Sparse
    pairs: bool = False
    chosen_by: tuple[int, ...] = ()


def _single(kind: str, name: str, genes: Array, size: int) -> Queries:
    return Queries(Labels((kind,), (name,)), incidence(np.zeros_like(genes), genes, (1, size)))


def of_genes(text: str, index: GeneIndex, inputs: Inputs) -> Queries:
    """One set, of the genes that the text names and those in the files that it names."""
    names = listed_genes(text, "--genes", index, inputs)
    ambiguous = [name for name in names if index.is_ambiguous(name)]
    advice = "each is a name of several genes, so give the id or the current symbol"
    if len(ambiguous) == len(names):
        raise InputError(f"--genes: ambiguous: {examples(ambiguous, WARNED_GENES)}; {advice}")
    if ambiguous:
        log.warning("ambiguous, and left out: %s; %s", examples(ambiguous, WARNED_GENES), advice)
    found = inputs.find_listed(names, index, "--genes")
    unmatched = [name for name, gene in zip(names, found, strict=True) if gene < 0]
    if missing := [name for name in unmatched if not index.is_ambiguous(name)]:
        log.warning("not among the genes of the run: %s", examples(missing, WARNED_GENES))
    if np.count_nonzero(found >= 0) > MOST_OF_ONE_FUNCTION:
        log.warning(
            "--genes has %s genes, and is taken as one set, whatever their scores; for the modules "
            "that explain a hit list or a screen, use cmnmf hits",
            f"{len(names):,}",
        )
    return _single("genes", examples(names, NAMED_GENES), found[found >= 0], len(index.genes))


def of_reference(file: File, set_names: File | None, index: GeneIndex, inputs: Inputs) -> Queries:
    reference = inputs.reference(file, index)
    if reference.sets is not None:
        labels = name_sets(reference.sets, inputs.open(set_names)) if set_names else reference.sets
        return Queries(labels, binary(reference.members.T))
    if not reference.members.nnz:
        raise inputs.sources[file].error("has no interaction between two of our genes")
    return Queries(index.with_symbols(), neighbourhoods(reference.members), pairs=True)


def of_terms(text: str, model: Model) -> Queries:
    """One set, of the genes at or below any of the terms."""
    vocabularies = vocabularies_of(model.annotations)
    by_source = {vocabulary.source: vocabulary for vocabulary in vocabularies}

    def genes_of(meaning: Meaning) -> Array:
        return _genes_with(meaning, by_source[meaning.source], model)

    typed = resolve_terms(text, vocabularies, lambda meaning: len(genes_of(meaning)) > 0)
    genes, names = [], []
    for term in typed:
        if term.mention.presence is Presence.EXCLUDED:
            raise InputError(f"--terms: {term.title} is given as absent, which a query cannot use")
        genes.append(genes_of(term.meaning))
        if not len(genes[-1]):
            raise InputError(f"--terms: no gene of the run has the term {term.title}")
        names += term.vocabulary.ontology.terms.shown(term.meaning.terms)
    log_taken(typed, vocabularies)
    members, names = np.unique(np.concatenate(genes)), list(dict.fromkeys(names))
    log.info("%s genes have %s", f"{len(members):,}", " or ".join(names))
    query = _single("terms", "; ".join(names), members, len(model.all_genes))
    return replace(query, chosen_by=tuple(term.meaning.source for term in typed))


def _genes_with(meaning: Meaning, vocabulary: Vocabulary, model: Model) -> Array:
    """The rows of the genes that have one of the terms, or a term below it."""
    annotations = model.annotations[meaning.source]
    columns = annotations.terms.positions(vocabulary.ontology.terms.take(meaning.terms).ids)
    rows, _ = annotations.held[:, columns[columns >= 0]].nonzero()
    return np.asarray(rows)


def of_modules(text: str | None, run: Run) -> Queries:
    """The modules that the text names, or all."""
    listed, cores = run.modules.modules, run.modules.core_genes()
    chosen = listed.positions(split_list(text, str, "module")) if text else np.arange(len(listed))
    if (chosen < 0).any():
        raise InputError(f"--module: {text} is not among the modules: {examples(listed.ids)}")
    own_names = run.modules.column("name")
    ids, names = listed.take(chosen).ids, []
    for module in chosen:
        core = examples(cores[module].split(","), NAMED_GENES)
        labelled = f"{listed.names[module]} [{core}]" if core else listed.names[module]
        names.append(own_names.get(listed.ids[module]) or labelled)
    sets = binary(run.members.T)[Labels.unnamed(run.fit.modules).positions(ids)]
    sets.resize((len(ids), len(run.fit.all_genes)))
    every_source = tuple(range(len(run.fit.annotations)))
    return Queries(Labels(ids, tuple(names)), sets, chosen_by=every_source)
