"""The genes of --among, for each profile. They may be a patient's, so notices give only counts."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from cmnmf_cli.core.data.genes import FileGenes, GeneIndex
from cmnmf_cli.errors import InputError, by_reason
from cmnmf_cli.formats.profiles.profile import UNNAMED
from cmnmf_cli.formats.providers.gene_lists import Named
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.inputs.gene_lists import genes_by_profile

log = logging.getLogger(__name__)

OPTION = "--among"
NOT_IN_RUN, AMBIGUOUS = "not in the run", "ambiguous name"


@dataclass(frozen=True)
class Listed:
    """One profile's genes.

    `found` has the names that were given for each gene of the run, by its position. `lacking` has
    each other name, with its symbol and the reason. `carried` has the cells of --carry in each row,
    by the names that were given.
    """

    found: dict[int, str]
    lacking: dict[str, tuple[str, str]]
    carried: dict[str, tuple[tuple[str, ...], ...]]


@dataclass(frozen=True)
class Among:
    """The genes of --among.

    `of_profiles` is in the profiles' order. `of_others` are for names that no profile has.
    """

    of_profiles: list[Listed]
    of_others: dict[str, Listed]


def read_among(
    given: str | Source, profiles: Sequence[str], index: GeneIndex, inputs: Inputs
) -> Among:
    names = genes_by_profile(given, OPTION, profiles, index, inputs)
    matcher = _Matcher([name for listed in names.values() for name in listed], index, inputs)
    for_all = names.pop(None, {})
    by_profile = {profile: listed for profile, listed in names.items() if profile is not None}
    if list(profiles) == [UNNAMED] and len(by_profile) == 1:
        by_profile = {UNNAMED: by_profile.popitem()[1]}
    if by_profile and by_profile.keys().isdisjoint(profiles):
        raise InputError(
            f"{OPTION} gives genes by profile, but none of its {len(by_profile):,} profiles is "
            "among those to rank; use the same names in both (a list of terms is named after its "
            "file), or pass --columns among=none if every gene is for all of them"
        )

    shared = matcher.listed(for_all)
    of_profiles = [
        matcher.listed(for_all | by_profile.pop(profile)) if profile in by_profile else shared
        for profile in profiles
    ]
    if without := sum(not listed.found and not listed.lacking for listed in of_profiles):
        log.warning("%s has no gene for %s of the profiles", OPTION, f"{without:,}")
    if by_profile:
        others = f"{len(by_profile):,} profiles that were not given"
        log.warning("%s has genes for %s; they are listed without a rank", OPTION, others)
    return Among(of_profiles, {name: matcher.listed(genes) for name, genes in by_profile.items()})


class _Matcher:
    """Matches each distinct name once, and says how they fared."""

    def __init__(self, names: Sequence[str], index: GeneIndex, inputs: Inputs) -> None:
        distinct = list(dict.fromkeys(names))
        match = FileGenes(distinct).match(index)
        self._gene_of = dict(zip(distinct, match.found.tolist(), strict=True))
        self._reason_of = {
            name: AMBIGUOUS if index.is_ambiguous(name) else NOT_IN_RUN
            for name, gene in self._gene_of.items()
            if gene < 0
        }
        log.info("%s: matched %s", OPTION, inputs.ways(OPTION, match, index))
        if self._reason_of:
            share = f"{len(self._reason_of):,} of {len(distinct):,} genes"
            reasons = by_reason(Counter(self._reason_of.values()))
            advice = "" if inputs.options.gene_info else "; --gene-info finds other ids and names"
            log.warning("%s: %s are listed without a rank (%s)%s", OPTION, share, reasons, advice)

    def listed(self, names: Named) -> Listed:
        listed = Listed({}, {}, {})
        for name, (symbol, rows) in names.items():
            gene = self._gene_of[name]
            if gene < 0:
                listed.lacking[name] = symbol or name, self._reason_of[name]
            elif gene in listed.found:
                rows = listed.carried.get(listed.found[gene], ()) + rows
                listed.found[gene] += f",{name}"
            else:
                listed.found[gene] = name
            if rows:
                listed.carried[listed.found.get(gene, name)] = rows
        return listed
