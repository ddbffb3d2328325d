"""What `hits` is asked about: each list or column of scores as a test on the run's genes."""

import logging
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from cmnmf_cli.core.data.arrays import Array, Sparse, entries_per_column, entries_per_row, incidence
from cmnmf_cli.core.data.genes import CASE, FileGenes, GeneIndex
from cmnmf_cli.core.predict.hits.findings import Test
from cmnmf_cli.core.predict.hits.lists import ListTest
from cmnmf_cli.core.predict.hits.scores import Places, ScoreTest
from cmnmf_cli.errors import InputError, examples
from cmnmf_cli.formats.providers.hit_tables import HitFile
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.inputs.joining import Joiner

log = logging.getLogger(__name__)

NAMED_GENES = 30
FEWEST_SCORES = 50
# The human MHC, in which linkage reaches over hundreds of genes.
MHC_CHROMOSOME, MHC_START, MHC_END = "6", 25e6, 34e6
HUMAN = "9606"


class HitQueries:
    """Makes tests against `modules` (all genes × modules). `study` has a row for each gene."""

    def __init__(
        self,
        modules: Sparse,
        study: Array,
        index: GeneIndex,
        taxon: str,
        orthologs: Sequence[Source],
        inputs: Inputs,
    ) -> None:
        self.modules, self.study, self.index = modules, study, index
        self.taxon, self.orthologs, self.inputs = taxon, orthologs, inputs
        self.background = np.arange(len(index.genes))

    def use_background(self, origin: str, genes: FileGenes) -> None:
        self.background = np.flatnonzero(entries_per_row(self._links(origin, genes)))

    def tests(self, origin: str, file: HitFile) -> Iterator[tuple[str, Test]]:
        links = self._links(origin, file.genes)
        for name, is_listed in file.lists.items():
            is_hit = links @ is_listed.astype(np.float32) > 0
            if fault := self._fault_of_list(name, is_hit):
                if len(file.lists) == 1:
                    raise InputError(f"{origin}: {fault}")
                log.warning("%s: %s is left out: it %s", origin, name, fault)
                continue
            yield name, ListTest(self.modules, self.background, is_hit, self.study)
        if file.scores and not {"chromosome", "start"} <= file.places.keys():
            log.warning(
                "%s: has no positions, so neighbours on the genome are not allowed for", origin
            )
        for name, scores in file.scores.items():
            if test := self._score_test(links, scores, file.places):
                yield name, test
            else:
                log.warning(
                    "%s: %s is left out: it has scores for under %d of our genes",
                    origin,
                    name,
                    FEWEST_SCORES,
                )

    @cached_property
    def _joiner(self) -> Joiner:
        ours = self.index.genes
        return Joiner(FileGenes(ours.ids, ours.names), self.taxon, self.orthologs, self.inputs)

    def _links(self, origin: str, genes: FileGenes) -> Sparse:
        """Our genes × the file's, with a notice of those that are used and those that are not."""
        ours = self.index.genes
        if self.orthologs:
            links = self._joiner.join(origin, genes, "", may_add=False).links(np.arange(len(ours)))
        else:
            match = genes.match(self.index)
            log.info("%s: matched %s", origin, self.inputs.ways(origin, match, self.index))
            if match.is_mostly(CASE):
                log.warning(
                    "%s: matches only in another letter case; for another species, pass "
                    "--orthologs",
                    origin,
                )
            found = np.flatnonzero(match.found >= 0)
            links = incidence(match.found[found], found, (len(ours), len(genes.ids)))
        if not links.nnz:
            raise InputError(
                f"{origin}: no gene in common: it has {examples(genes.ids)} and we have "
                f"{examples(ours.shown(range(3)))}; pass --gene-info for other ids, or "
                "--orthologs for another species"
            )
        unused = genes.labels().shown(np.flatnonzero(entries_per_column(links) == 0))
        if unused := [name for name in unused if name]:
            used = f"{len(genes.ids) - len(unused):,} of {len(genes.ids):,} genes are used"
            log.warning(
                "%s: %s; the run lacks %s (--matches lists them)",
                origin,
                used,
                examples(unused, NAMED_GENES),
            )
        else:
            log.info("%s: all %s genes are used", origin, f"{len(genes.ids):,}")
        return links

    def _fault_of_list(self, name: str, is_hit: Array) -> str:
        count = np.count_nonzero(is_hit[self.background])
        if outside := np.count_nonzero(is_hit) - count:
            log.warning(
                "%s: %d of its genes are not in --background, and do not count", name, outside
            )
        if not count:
            return "has no gene of the background"
        if 2 * count > len(self.background):
            return (
                f"has {count:,} of the background's {len(self.background):,} genes, and so is no "
                "list of hits; give the hits alone, or a column of scores"
            )
        return ""

    def _score_test(self, links: Sparse, scores: Array, places: dict[str, Array]) -> Test | None:
        """Where several rows are of one gene, it has their mean score and the first one's place."""
        is_usable = ~np.isnan(scores)
        for role in places.keys() - {"chromosome"}:
            is_usable &= np.isfinite(places[role])
        has_places = {"chromosome", "start"} <= places.keys()
        if has_places and self.taxon in ("", HUMAN) and not self.orthologs:
            start = places["start"]
            is_usable &= ~(
                (places["chromosome"] == MHC_CHROMOSOME) & (start > MHC_START) & (start < MHC_END)
            )
        rows = np.flatnonzero(is_usable)
        usable = links[:, rows]
        genes = np.intersect1d(np.flatnonzero(entries_per_row(usable)), self.background)
        if len(genes) < FEWEST_SCORES:
            return None
        usable = usable[genes].sorted_indices()
        means = usable.astype(float) @ scores[rows] / entries_per_row(usable)
        of_genes = {
            role: values[rows[usable.indices[usable.indptr[:-1]]]]
            for role, values in places.items()
        }

        sizes = [of_genes[role] for role in ("snps", "parameters") if role in of_genes]
        if {"start", "stop"} <= of_genes.keys():
            sizes.append(of_genes["stop"] - of_genes["start"])
        covariates = np.column_stack(
            [self.study[genes], *(np.log1p(np.abs(size)) for size in sizes)]
        )
        on_genome = None
        if has_places:
            _, chromosome = np.unique(of_genes["chromosome"], return_inverse=True)
            on_genome = Places(chromosome, of_genes["start"])
        return ScoreTest(self.modules, genes, means, covariates, on_genome)
