"""How often prioritize finds the causal gene of a solved case, and how long it takes.

Settings were chosen on the published cases of half of the genes. The shootout's cases only report.
"""

import gzip
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import replace
from functools import cache
from pathlib import Path
from unittest.mock import patch

import cohorts
import numpy as np
from cohorts import Cohort, Ranks, Scores, places, published, ranks
from common import (
    DOWNLOADS,
    HPO,
    WORK,
    Usage,
    cmnmf,
    combined,
    dataset,
    evidence_of_2016,
    fitted,
    main,
    matrix_files,
    read_tsv,
    show,
)
from growth import enlarge

from cmnmf_cli.core.data.arrays import entries_per_row, row_entries
from cmnmf_cli.core.predict.model import Model
from cmnmf_cli.core.predict.patients import gene_profiles, likelihood, shortlists
from cmnmf_cli.core.predict.patients.differential import differential_of
from cmnmf_cli.core.predict.patients.gene_profiles import GeneProfiles
from cmnmf_cli.core.predict.patients.likelihood import IMPLIED, MATCHED, Likelihood, Query, Ratios
from cmnmf_cli.formats.results.run import Run

HEADER = ["first", "top ten", "each gene once: first", "top ten"]
PATIENT, PATIENTS = "HP:0000510,HP:0010442,HP:0001513,HP:0000107,HP:0001249", 10_000
# Each setting's module, and the values to try beside the default.
OF_KNOWN_GENES = {
    "MODULE_SHARE": (likelihood, 0, 0.25, 0.75),
    "EMPHASIS_WEIGHT": (likelihood, 0, 1.5),
    "UNRELATED_EMPHASIS": (likelihood, 0.3, 3),
    "GAIN_POWER": (likelihood, 0, 1),
    "SIZE_POWER": (likelihood, 0, 0.3),
    "UNRELATED_SHARE": (likelihood, 0.1, 2),
    "UNRELATED_CHANCE": (likelihood, 0.0003, 0.01),
    "MODULE_PENALTY": (gene_profiles, 0.05, 50),
}
OF_NOVEL_GENES = {
    "NOVEL_PENALTY": (gene_profiles, 3, 30),
    "STEPS": (gene_profiles, 3),
    "TEACHING_POWER": (gene_profiles, 0, 1),
}


@cache
def run_of_2023(data: Path) -> Run:
    return fitted(dataset(data, "HPO 2023", "--most-specific"))


@cache
def run_of_2016(data: Path) -> Run:
    return fitted(evidence_of_2016(data))


def ratios_of(query: Query, model: Model, novel: bool = False) -> Ratios:
    profiles = GeneProfiles(model, 0)
    of_terms = Likelihood(profiles, query)
    return of_terms.of_novel_genes(profiles.novel) if novel else of_terms.of_known_genes()


def our_ranks(cohort: Cohort, model: Model, novel: bool = False) -> Ranks:
    query = cohort.query(model)
    ratios = ratios_of(query, model, novel)
    found = None if novel else differential_of(Likelihood(GeneProfiles(model, 0), query), ratios)
    scores = (lambda block: found.of_genes(block)[0]) if found else ratios.scores
    return ranks(cohort, model, ratios.genes, scores)


def cases_of(cohort: Cohort, model: Model, novel: bool = False) -> Cohort:
    """Those whose gene is known in the run; or novel."""
    profiles = GeneProfiles(model, 0)
    return cohort.where(
        places(cohort.genes, model, profiles.novel if novel else profiles.known) >= 0
    )


def cells(found: Ranks, cohort: Cohort) -> list[str]:
    return found.shares() + found.shares(cohort.once_each)


def write_table(name: str, header: str, rows: Iterable[tuple[object, object]]) -> Path:
    (WORK / name).write_text("".join([f"{header}\n", *(f"{a}\t{b}\n" for a, b in rows)]))
    return WORK / name


def write_cases(cohort: Cohort) -> tuple[Path, Path]:
    """The table of profiles, and that of their genes."""
    genes = np.column_stack([cohort.decoys, cohort.genes]).tolist()
    pairs = ((f"case{case}", gene) for case, listed in enumerate(genes) for gene in listed)
    terms = ((f"case{case}", ";".join(terms)) for case, terms in enumerate(cohort.terms))
    return (
        write_table("cases.tsv", "profile\tterms", terms),
        write_table("among.tsv", "profile\tgene", pairs),
    )


def ranks_by_the_command(cohort: Cohort, run: Path) -> Ranks:
    """In the list of known genes, as a user would get them."""
    profiles, among = write_cases(cohort)
    above = np.full(len(cohort), np.inf)
    for row in read_tsv(cmnmf("prioritize", run, profiles, "--among", among, "--top", 10)):
        case = int(row["profile"].removeprefix("case"))
        if row["novel"] == "0" and row["gene_id"] == str(cohort.genes[case]):
            above[case] = int(row["rank"]) - 1
    return Ranks(above, np.zeros(len(cohort)))


def shuffled_run(data: Path) -> Path:
    """HPO 2023 with each gene's terms given to another gene, built and fitted afresh."""
    annotations, ontology = (data / name for name in DOWNLOADS["HPO 2023"])
    with gzip.open(annotations, "rt", encoding="utf-8") as file:
        rows = [line.split("\t") for line in file][1:]
    genes = sorted({row[2] for row in rows})
    other = dict(zip(genes, np.random.default_rng(0).permutation(genes), strict=True))
    table = write_table("shuffled.tsv", "gene_id\tterm", ((other[row[2]], row[0]) for row in rows))
    cmnmf("build-matrices", table, ontology, "--most-specific", "--out", WORK / "shuffled")
    cmnmf("factorize", *matrix_files(WORK / "shuffled"), "-k", 300, "--out", WORK / "shuffled run")
    return WORK / "shuffled run"


def beside_peers(cohort: Cohort, model: Model) -> list[list[str]]:
    """Rows for the score without the modules, and for the plain methods."""
    query, known = cohort.query(model), np.arange(model.primary_genes)
    with patch.object(likelihood, "MODULE_SHARE", 0):
        rows = [["the same without the modules", *cells(our_ranks(cohort, model), cohort)]]
    peers: dict[str, Scores] = {
        "cosine": cohorts.by_cosine(query, model),
        "Resnik, from the case's terms": cohorts.by_resnik(query, model, both_ways=False),
        "Resnik, both ways": cohorts.by_resnik(query, model, both_ways=True),
        "chance among the known genes": cohorts.by_chance(known),
    }
    for name, scores in peers.items():
        rows.append([name, *cells(ranks(cohort, model, known, scores), cohort)])
    return rows


def shootout(data: Path) -> None:
    """A gene that HPO 2023 lacks is a miss for every method."""
    cohort, run = cohorts.shootout(data), run_of_2023(data)
    known = np.arange(run.fit.primary_genes)
    noisy = cohort.with_unrelated_terms(3)
    rows = [
        ["prioritize", *cells(ranks_by_the_command(cohort, Path(run.name)), cohort)],
        *beside_peers(cohort, run.fit),
        ["a shuffled run", *cells(ranks_by_the_command(cohort, shuffled_run(data)), cohort)],
        ["prioritize, with three unrelated terms", *cells(our_ranks(noisy, run.fit), cohort)],
    ]
    query = noisy.query(run.fit)
    peers = {
        "cosine": cohorts.by_cosine(query, run.fit),
        "Resnik, both ways": cohorts.by_resnik(query, run.fit, both_ways=True),
    }
    for name, scores in peers.items():
        found = ranks(noisy, run.fit, known, scores)
        rows.append([f"{name}, with three unrelated terms", *cells(found, cohort)])
    title = f"The shootout: {len(cohort):,} cases of {len(set(cohort.genes)):,} genes"
    show(title, ["HPO 2023", *HEADER], rows)
    print(
        f"\nDecoys that are known genes: {np.mean(places(cohort.decoys, run.fit, known) >= 0):.1%}"
    )
    print(f"Cases whose gene is known: {len(cases_of(cohort, run.fit)) / len(cohort):.1%}")


def held_back(data: Path) -> None:
    """The published cases of the known genes that chose no setting."""
    everyone, is_held_back = published(data)
    for name, run in ("HPO 2023", run_of_2023(data)), ("evidence of 2016", run_of_2016(data)):
        cohort = cases_of(everyone.where(is_held_back), run.fit)
        rows = [["prioritize", *cells(our_ranks(cohort, run.fit), cohort)]]
        title = f"Held back: {len(cohort):,} cases of {len(set(cohort.genes)):,} genes"
        show(title, [name, *HEADER], rows + beside_peers(cohort, run.fit))


def novel(data: Path) -> None:
    """The published cases whose gene had no disease in 2016, among the novel decoys."""
    (everyone, is_held_back), model = published(data), run_of_2016(data).fit
    cohort, genes = cases_of(everyone, model, novel=True), GeneProfiles(model, 0).novel
    is_reported = np.isin(cohort.genes, everyone.genes[is_held_back])
    of_others = np.random.default_rng(0).permutation(len(cohort))
    mixed_up = replace(cohort, terms=[cohort.terms[case] for case in of_others])
    counts = sum(entries_per_row(source.direct) for source in model.other_sources)[genes]
    methods = {
        "prioritize": our_ranks(cohort, model, novel=True),
        "the same with another case's terms": our_ranks(mixed_up, model, novel=True),
        "the number of annotations": ranks(
            cohort, model, genes, lambda block: cohorts.by_chance(genes)(block) + counts
        ),
        "chance": ranks(cohort, model, genes, cohorts.by_chance(genes)),
    }
    rows = [
        [name, *found.shares(cohort.once_each), *found.shares(cohort.once_each * is_reported)]
        for name, found in methods.items()
    ]
    held = f"the {len(set(cohort.genes[is_reported]))} held back: first"
    title = f"Novel in 2016: {len(cohort):,} cases of {len(set(cohort.genes))} genes, each once"
    show(title, ["method", "first", "top ten", held, "top ten"], rows)


def cautions(data: Path) -> None:
    """Whether "vague" and "implied" mean anything, on the published cases that were held back."""
    (everyone, is_held_back), model = published(data), run_of_2016(data).fit
    cohort = cases_of(everyone.where(is_held_back), model)
    of_terms = Likelihood(GeneProfiles(model, 0), cohort.query(model))
    fitting = shortlists.genes_with_every_term(of_terms)
    is_vague, found = shortlists.is_vague(fitting, model.primary_genes), our_ranks(cohort, model)
    kinds = {"vague": is_vague, "others": ~is_vague}
    rows = [[name, mask.sum(), *found.shares(mask)] for name, mask in kinds.items()]
    show("Vague profiles", ["profiles", "cases", "first", "top ten"], rows)

    rows = []
    for name, is_novel in ("known", False), ("novel", True):
        cohort = cases_of(everyone.where(is_held_back), model, is_novel)
        query = cohort.query(model)
        ratios = ratios_of(query, model, is_novel)
        case, term, _ = row_entries(query.specific, np.arange(len(cohort)))
        shares = []
        for ids in cohort.genes[:, None], cohort.decoys:
            columns = places(ids, model, ratios.genes)[case]
            status = ratios.status[term[:, None], columns][columns >= 0]
            shares.append(f"{np.mean(status[status != MATCHED] == IMPLIED):.1%}")
        rows.append([name, *shares])
    show("Terms that are implied, of those that a gene lacks", ["", "its cause", "decoys"], rows)


def settings(data: Path) -> None:
    """One setting changed in each row, on the genes that chose them: first, and in the top ten.

    Each gene counts once. A short and noisy case has four of its terms, and two unrelated ones.
    """
    everyone, is_held_back = published(data)
    of_2016, of_2023 = run_of_2016(data).fit, run_of_2023(data).fit
    # Only HPO 2025 has frequencies, and some of them come from these very cases.
    of_2025 = fitted(dataset(data, "HPO 2025")).fit
    trials = [
        ("Known genes", OF_KNOWN_GENES, {"2016": of_2016, "2023": of_2023}, False),
        ("Frequencies", {"FREQUENCY_POWER": (likelihood, 0.01, 1)}, {"2025": of_2025}, False),
        ("Novel genes", OF_NOVEL_GENES, {"2016": of_2016}, True),
    ]
    for title, varied, models, is_novel in trials:
        changes = {"defaults": nullcontext()}
        for name, (module, *values) in varied.items():
            changes |= {f"{name} {value}": patch.object(module, name, value) for value in values}
        rows = {name: [name] for name in changes}
        for model in models.values():
            cohort = cases_of(everyone.where(~is_held_back), model, is_novel)
            for cases in cohort, cohort.shortened(4).with_unrelated_terms(2):
                for name, change in changes.items():
                    with change:
                        shares = our_ranks(cases, model, is_novel).shares(cohort.once_each)
                    rows[name].append(", ".join(shares))
        header = [f"{year}, {kind}" for year in models for kind in ("whole", "short and noisy")]
        show(title, ["", *header], rows.values())


def many_patients(data: Path) -> None:
    everyone, _ = published(data)
    profiles, among = write_cases(everyone.where(np.arange(len(everyone)) < PATIENTS))
    three, one = fitted(combined(data)).name, fitted(dataset(data, "HPO 2025")).name
    used = {
        "three sources, all genes": cmnmf("prioritize", three, profiles),
        "three sources, 101 genes each, --top 5": cmnmf(
            "prioritize", three, profiles, "--among", among, "--top", 5
        ),
        "HPO alone, all genes": cmnmf("prioritize", one, profiles),
    }
    rows = [(name, f"{u.seconds:.1f}", f"{u.megabytes:.0f}") for name, u in used.items()]
    show(f"{PATIENTS:,} patients", ["run", "seconds", "peak MB"], rows)


def ten_times(data: Path) -> None:
    everyone, _ = published(data)
    profiles, _ = write_cases(everyone.where(np.arange(len(everyone)) % 10 == 0))

    def measure(folder: Path) -> dict[str, Usage]:
        hpo, mouse, every, run = (folder / name for name in ("hpo", "mouse", "all", "run"))
        others = "--orthologs", folder / "orthologs.tsv", "--network", folder / "network.tsv"
        mouse_ontology = data / DOWNLOADS["MGI 2017"][1]
        cmnmf("build-matrices", folder / "hpo.tsv", data / HPO[1], "--out", hpo)
        cmnmf("build-matrices", folder / "mouse.tsv", mouse_ontology, "--out", mouse)
        cmnmf("combine", hpo, mouse, *others, "--out", every)
        cmnmf("factorize", *matrix_files(every), "--max-iter", 7, "--tol", 0, "--out", run)
        return {
            "one patient": cmnmf("prioritize", run, "--terms", PATIENT),
            "a tenth of the published cases": cmnmf("prioritize", run, profiles),
        }

    small, large = measure(enlarge(data, 1)), measure(enlarge(data, 10))
    rows = []
    for name, used in large.items():
        seconds = f"{used.seconds:.1f}", f"{used.seconds / small[name].seconds:.1f}×"
        memory = f"{used.megabytes:.0f}", f"{used.megabytes / small[name].megabytes:.1f}×"
        rows.append((name, *seconds, *memory))
    show("Ten times the genes", ["profiles", "seconds", "growth", "peak MB", "growth"], rows)


if __name__ == "__main__":
    quality = shootout, held_back, novel, cautions, settings
    main(__doc__, *quality, many_patients, ten_times)
