"""What the page shows of each module, as plain lists for JSON."""

import re
from typing import Any

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Labels, Sparse, dense_part, strongest
from cmnmf_cli.core.data.sources import PRIMARY
from cmnmf_cli.core.data.threads import each
from cmnmf_cli.core.modules import embedding
from cmnmf_cli.core.modules.labels import Describer, Profile, without_repeats
from cmnmf_cli.core.modules.membership import centroids, families
from cmnmf_cli.core.modules.support import FEWEST_GENES
from cmnmf_cli.core.modules.verdicts import ENOUGH_SOURCES, Group
from cmnmf_cli.formats.results.declarations import SUMMARY
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.report import genes as gene_views
from cmnmf_cli.report import terms as term_views
from cmnmf_cli.tabulate.summary import core_of, groups_in, summary_of

# The map's frame and its largest mark, in pixels.
WIDTH = 1100
HEIGHT = 680
LARGEST_RADIUS = 24
# The share of the map that the modules' marks may cover.
INK = 0.085
# A mark is drawn as if its core had this many more genes, so that a core of one can be clicked.
EXTRA_GENES = 2.0
# Modules are compared by the roots of their centroids, so that no single rare term decides.
CENTROID_POWER = 0.5
RELATED_MODULES = 6
# In the vote on a module's organ system, each term of the label counts this share of the one
# before it. The system's own score counts for less than any of the three, and so breaks ties.
LATER_TERM_VOTE = 0.6
SYSTEM_SCORE_VOTE = 0.3
NO_SYSTEM = -1
# A discovery's evidence names this many terms of each source.
SHARED_TERMS = 3

_PADDING = re.compile(r"^(abnormality of( the)?|abnormal) | phenotype$", re.IGNORECASE)
_SHARE = re.compile(r"[01]\.\d+")


class Atlas:
    """The page's data on a run. Modules are numbered as in modules.tsv, and genes as in the run."""

    def __init__(self, run: Run) -> None:
        self.model = run.fit
        self.listed = run.modules
        self.primary = self.model.annotations[PRIMARY]
        self.describers = each(
            lambda annotations: Describer(annotations, len(self.model.genes)),
            self.model.annotations,
        )
        self.summary = summary_of(run)
        self.groups = groups_in(run)
        self.members = run.on_genes(self.listed.members)
        self.core = core_of(run)
        self.weights = run.weights.toarray()

        columns = Labels.unnamed(self.model.modules).positions(self.listed.modules.ids)
        if (columns < 0).any():
            cause = "does not belong to the factors.npz in its folder; run factorize again"
            raise run.tables["modules"].error(cause)
        G = self.model.factors.G[:, columns]
        centres = centroids(G, self.model.A, CENTROID_POWER)
        self.similarity = centres.T @ centres

    def content(self) -> dict[str, Any]:
        heads = families(self.members, self.core).tolist()
        marks = self._marks().tolist()
        modules = [
            self._module(module) | {"family": heads[module], "at": marks[module]}
            for module in range(len(self.groups))
        ]
        systems = self.primary.terms.shown(self.primary.branches)
        sources = each(lambda source: term_views.source(source, self.members), self.describers)
        return {
            "frame": [WIDTH, HEIGHT],
            "enoughSources": ENOUGH_SOURCES,
            "fewestJudgedGenes": FEWEST_GENES,
            "genes": gene_views.genes(self.model, self.groups),
            "diseases": gene_views.diseases(self.model),
            "reach": gene_views.reach(self.model, Sparse(self.weights)),
            "sources": sources,
            "systems": [_system_title(name) for name in systems],
            "modules": modules,
        }

    def _marks(self) -> Array:
        """Modules × 3: the x, y and radius of each module's mark on the map."""
        sizes = np.sqrt(self.core.sum(axis=0) + EXTRA_GENES)
        scale = (INK * WIDTH * HEIGHT / np.pi / np.square(sizes).sum()) ** 0.5
        radii = np.minimum(sizes * scale, LARGEST_RADIUS)
        places = embedding.spread(embedding.embed(self.similarity), radii, WIDTH, HEIGHT)
        return np.round(np.column_stack([places, radii]), 1)

    def _module(self, module: int) -> dict[str, Any]:
        group = self.groups[module]
        row = self.summary[group.id]
        label_terms = self.primary.terms.positions(row["label_terms"] or [""])
        known_label_terms = label_terms[label_terms >= 0]

        genes = without_repeats(np.concatenate([group.core, group.members]))
        core = group.core if len(group.core) else None
        profiles = [describer.profile(genes, core) for describer in self.describers]
        blocks = [
            term_views.primary_block(
                self.describers[PRIMARY], profiles[PRIMARY], genes, known_label_terms
            )
        ]
        for describer, profile in zip(self.describers[1:], profiles[1:], strict=True):
            blocks.append(term_views.other_block(describer, profile, genes))
        return {column: row[column] for column in SUMMARY.on_page} | {
            "id": group.id,
            "discoveries": self._discoveries(group, row["disease_id"], row["discoveries"]),
            "label": self._label(row["label"], label_terms, row["label_shares"]),
            "genes": genes.tolist(),
            "weights": np.round(self.weights[genes, module].astype(float), 2).tolist(),
            "core": len(group.core),
            "system": self._system(profiles[0], known_label_terms),
            "blocks": blocks,
            "related": self._related(module),
        }

    def _discoveries(
        self, group: Group, disease_id: str, symbols: list[str]
    ) -> list[dict[str, Any]]:
        """Each discovered gene, with the terms of each source that it shares with the disease's."""
        diseases = self.primary.diseases
        if not symbols or diseases is None:
            return []
        [disease] = diseases.labels.positions([disease_id])
        disease_genes = np.intersect1d(group.core, diseases.gene[diseases.disease == disease])
        is_discovered = np.isin(self.model.genes.shown(group.members), symbols)
        genes = np.setdiff1d(group.members[is_discovered], disease_genes, assume_unique=True)
        if not len(genes) or not len(disease_genes):
            return []

        discoveries: list[dict[str, Any]] = [{"gene": gene, "terms": []} for gene in genes.tolist()]
        for describer in self.describers:
            shared = describer.shared(disease_genes, describer.held, genes, SHARED_TERMS)
            for discovery, terms in zip(discoveries, shared, strict=True):
                discovery["terms"].append(terms)
        return discoveries

    def _related(self, module: int) -> list[int]:
        similarity = self.similarity[module]
        nearest = strongest(similarity, RELATED_MODULES + 1).tolist()
        others = [other for other in nearest if other != module and similarity[other] > 0]
        return others[:RELATED_MODULES]

    def _label(self, text: str, terms: Array, shares: list[str]) -> list[list[object]]:
        """Each term's name with its share, which a run of release 0.1.0 does not give."""
        if (terms < 0).any() or not all(_SHARE.fullmatch(share) for share in shares):
            return [[name, None] for name in text.split("; ") if name]
        names = self.primary.terms.shown(terms)
        return [[name, float(share)] for name, share in zip(names, shares, strict=False)]

    def _system(self, profile: Profile, terms: Array) -> int:
        """The branch that holds the terms, the first above all; or else the most telling one."""
        branches = self.primary.branches
        if not len(branches):
            return NO_SYSTEM
        term_votes = LATER_TERM_VOTE ** np.arange(len(terms))
        votes = term_votes @ dense_part(self.primary.lineage, terms, branches)

        scores = np.zeros(len(self.primary.terms))
        scores[profile.terms] = profile.score
        branch_scores = scores[branches]
        if branch_scores.any():
            votes = votes + SYSTEM_SCORE_VOTE * branch_scores / branch_scores.max()
        return int(votes.argmax())


def _system_title(term_name: str) -> str:
    """Abnormality of the eye becomes Eye."""
    name = _PADDING.sub("", term_name)
    return name[:1].upper() + name[1:]
