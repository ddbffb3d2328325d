"""What each module is, and whether to believe it: name, disease, support, cautions, discoveries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cmnmf_cli.core.data.annotations import Annotations
from cmnmf_cli.core.data.arrays import Array, Labels, Sparse, dense_part, row_indices, strongest
from cmnmf_cli.core.data.references import Reference
from cmnmf_cli.core.data.sources import PRIMARY
from cmnmf_cli.core.data.threads import each
from cmnmf_cli.core.modules import cautions, names
from cmnmf_cli.core.modules.diseases import CoreDisease, DiseaseIndex, Series
from cmnmf_cli.core.modules.functions import TELLING_F1, Function, functions_of
from cmnmf_cli.core.modules.labels import Describer
from cmnmf_cli.core.modules.support import SUPPORT_Z, Likeness

# One source is circular, since it may have formed the module. Two are evidence.
ENOUGH_SOURCES = 2
# Under this z-score the primary source finds a core no more alike than chance, and whatever term
# its genes share would mislead as a name.
CHANCE_Z = 2.0
# A function takes the name from a disease only if it holds as much of the core, with this many
# times the disease's F1.
RIVAL_LEAD = 1.5
# A source places a gene with a disease if the gene is more like the disease's genes than this share
# of its peers are. The part `discoveries` of benchmarks/trust.py measures what that is worth.
PLACED_ABOVE = 0.95
# A gene is a discovery only in this many of its modules, the strongest. Else the hubs of a network,
# which are in dozens of modules and have no peers, would be discovered everywhere.
LOYAL_MODULES = 2


@dataclass(frozen=True)
class Group:
    """A module's `members` and its `core`, as positions among the genes, each strongest first.

    `loyal` are the members that have it among their strongest modules.
    """

    id: str
    members: Array
    core: Array
    loyal: Array
    stability: float | None = None


@dataclass(frozen=True)
class Verdict:
    """What a module is, and whether to believe it.

    `disease_share` is of the core. `discoveries` are the genes' symbols, strongest first.
    """

    name: str
    disease_id: str = ""
    disease_share: float | None = None
    supported_by: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    discoveries: tuple[str, ...] = ()
    function: Function | None = None


def groups_of(
    ids: Sequence[str],
    members: Sparse,
    weights: Sparse,
    core: Sparse,
    stability: Mapping[str, float],
) -> list[Group]:
    """A group for each column of `members`, `weights` and `core` (genes × modules)."""
    weight = weights.toarray()
    place = min(LOYAL_MODULES, weight.shape[1])
    least_loyal_weight = np.partition(weight, -place, axis=1)[:, -place]
    members_by_module = members.T.tocsr()
    is_core = core.toarray() > 0

    groups = []
    for column, module in enumerate(ids):
        genes = row_indices(members_by_module, column)
        genes = genes[strongest(weight[genes, column], len(genes))]
        in_core = is_core[genes, column]
        is_loyal = in_core | (weight[genes, column] >= least_loyal_weight[genes])
        groups.append(Group(module, genes, genes[in_core], genes[is_loyal], stability.get(module)))
    return groups


class Judge:
    """Judges groups of the `genes`, which are the first rows of each source's annotations.

    `bands` has a chromosome band for each gene, or is empty.
    """

    def __init__(
        self, annotations: Sequence[Annotations], genes: Labels, bands: Sequence[str]
    ) -> None:
        self.genes = genes
        self.bands = bands
        self.sources = [source for source in annotations if source.traits.can_support]
        self.describers = each(lambda source: Describer(source, len(genes)), self.sources)
        self.likenesses = each(lambda source: Likeness(source, len(genes)), self.sources)
        primary = self.sources[PRIMARY]
        self.diseases: DiseaseIndex | None = None
        if primary.diseases:
            self.diseases = DiseaseIndex(primary.diseases, primary.direct.shape[0])

    def verdicts(self, groups: Sequence[Group], sets: Reference | None = None) -> list[Verdict]:
        """`sets` are the gene sets from which the cores get their functions."""
        functions: list[Function | None] = [None] * len(groups)
        if sets and sets.sets:
            functions = functions_of([group.core for group in groups], sets)
        z_scores = self.z_scores(groups)
        diseases = [self.disease_of(group) for group in groups]
        titles = list(map(self._title, groups, diseases, functions, z_scores))
        module_names = names.distinct_names(titles, [group.id for group in groups])
        discoveries = self.discoveries(groups, diseases)

        verdicts = []
        for number, group in enumerate(groups):
            disease = diseases[number]
            supporting = np.flatnonzero(z_scores[number] >= SUPPORT_Z).tolist()
            verdict = Verdict(
                name=module_names[number],
                disease_id=disease.id if disease else "",
                disease_share=len(disease.genes) / len(group.core) if disease else None,
                supported_by=tuple(self.sources[source].source for source in supporting),
                cautions=self._cautions(group, disease, supporting),
                discoveries=tuple(self.genes.shown(discoveries[number])),
                function=functions[number],
            )
            verdicts.append(verdict)
        return verdicts

    def z_scores(self, groups: Sequence[Group]) -> Array:
        """Groups × sources, with NaN where a source knows too few genes of the core."""

        def of_source(likeness: Likeness) -> list[float]:
            return [likeness.z_score(group.core) for group in groups]

        return np.transpose(each(of_source, self.likenesses))

    def disease_of(self, group: Group) -> CoreDisease | None:
        return self.diseases.of_core(group.core, group.members) if self.diseases else None

    def discoveries(
        self, groups: Sequence[Group], diseases: Sequence[CoreDisease | None]
    ) -> list[list[int]]:
        """For each group, the members that lack its disease, yet which the sources place with it.

        Those are the genes of its core, and other loyal members that two sources each find close to
        the disease's genes.
        """
        found: list[list[int]] = [[] for _ in groups]
        with_disease = {number: disease for number, disease in enumerate(diseases) if disease}
        if not self.diseases or not with_disease:
            return found
        disease_genes = [disease.genes for disease in with_disease.values()]
        strangers = [
            self.diseases.strangers(disease, groups[number].loyal)
            for number, disease in with_disease.items()
        ]
        standings = each(lambda source: source.standing(disease_genes, strangers), self.likenesses)
        for place, number in enumerate(with_disease):
            # sources × strangers
            standing = np.array([of_source[place] for of_source in standings])
            placing_sources = np.count_nonzero(standing >= PLACED_ABOVE, axis=0)
            in_core = np.isin(strangers[place], groups[number].core)
            found[number] = strangers[place][in_core | (placing_sources >= ENOUGH_SOURCES)].tolist()
        return found

    def _title(
        self, group: Group, disease: CoreDisease | None, function: Function | None, z_scores: Array
    ) -> names.Title:
        """The disease, unless the function is far nearer; else the function, or a finding."""
        of_disease, disease_f1 = self._title_by_disease(group, disease)
        of_function = None
        if function:
            is_of_most = len(function.genes) >= names.OF_CORE * len(group.core)
            symbols = self.genes.shown(function.genes)
            of_function = names.Title(names.capitalised(function.name), is_of_most, symbols)
            holds_less = of_disease and len(symbols) < len(of_disease.symbols)
            if function.f1 >= max(TELLING_F1, RIVAL_LEAD * disease_f1) and not holds_less:
                return of_function
        leading_genes = names.Title("", False, self.genes.shown(group.core))
        return of_disease or self._title_by_finding(group, z_scores) or of_function or leading_genes

    def _title_by_disease(
        self, group: Group, disease: CoreDisease | None
    ) -> tuple[names.Title | None, float]:
        """The title, and the F1 of the core and all genes of that disease."""
        found: CoreDisease | Series | None = disease
        if self.diseases and not (disease and disease.name):
            found = self.diseases.series_of_core(group.core)
        if found is None:
            return None, 0
        stands_alone = isinstance(found, CoreDisease)
        title = names.Title(found.name, stands_alone, self.genes.shown(found.genes))
        f1 = 2 * len(found.genes) / (len(group.core) + found.size)
        return title, f1

    def _title_by_finding(self, group: Group, z_scores: Array) -> names.Title | None:
        """From the primary source if it can, and else from the strongest other that supports it."""
        backers = [
            other
            for other in np.argsort(-z_scores).tolist()
            if other != PRIMARY and z_scores[other] >= SUPPORT_Z
        ]
        is_chance = z_scores[PRIMARY] < CHANCE_Z
        for source in backers if is_chance else [PRIMARY, *backers]:
            if self.sources[source].traits.terms_are_genes:
                continue  # a partner that they share does not say what they do
            term = names.telling_term(self.describers[source], group.core, group.members)
            if term is not None and not names.is_vague(self.describers[source], term, group.core):
                return self._title_of_term(source, term, group)
        return None

    def _title_of_term(self, source: int, term: int, group: Group) -> names.Title:
        annotations = self.sources[source]
        is_listed = dense_part(annotations.held, group.core, np.array([term]))[:, 0] > 0
        text = names.in_words(annotations, term, is_primary=source == PRIMARY)
        return names.Title(text, False, self.genes.shown(group.core[is_listed]))

    def _cautions(
        self, group: Group, disease: CoreDisease | None, supporting: list[int]
    ) -> tuple[str, ...]:
        has_network = any(source.traits.terms_are_genes for source in self.sources)
        found = [cautions.of_size(len(group.core), has_network)]
        if self.bands:
            found.append(cautions.of_locus([self.bands[gene] for gene in group.core]))
        if disease:
            other_support = len(set(supporting) - {PRIMARY})
            found.append(cautions.of_disease_list(len(self.sources) - 1, other_support))
        found.append(cautions.of_stability(group.stability))
        return tuple(caution for caution in found if caution)
