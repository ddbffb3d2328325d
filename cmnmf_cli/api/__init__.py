"""The jobs for Python: paths or DataFrames in, DataFrames out. See docs/reference/python.md.

Keywords are the command's options, with underscores. Bad input raises `InputError` and a bad
option `UsageError`. Notices go to the logger `cmnmf_cli`. Only `init`, `report` and `run` write
files without being asked by `out` or `save`.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from cmnmf_cli.api.frames import as_frame, as_input, as_inputs, as_options
from cmnmf_cli.api.manuals import documented
from cmnmf_cli.api.profiles import as_among, as_hit_files, as_profile_files
from cmnmf_cli.api.results import Matrices, Result
from cmnmf_cli.errors import InputError, UsageError
from cmnmf_cli.formats.results.built import Built
from cmnmf_cli.formats.results.declarations import ENRICHMENT
from cmnmf_cli.formats.results.run import Run
from cmnmf_cli.formats.text.links import links_followed
from cmnmf_cli.formats.text.output import check_folder
from cmnmf_cli.inputs.files import Inputs
from cmnmf_cli.jobs import build as _build
from cmnmf_cli.jobs import candidates as _candidates
from cmnmf_cli.jobs import combine as _combine
from cmnmf_cli.jobs import diff as _diff
from cmnmf_cli.jobs import enrich as _enrich
from cmnmf_cli.jobs import evaluate as _evaluate
from cmnmf_cli.jobs import factorize as _factorize
from cmnmf_cli.jobs import hits as _hits
from cmnmf_cli.jobs import place as _place
from cmnmf_cli.jobs import prioritize as _prioritize
from cmnmf_cli.jobs import report as _report
from cmnmf_cli.jobs import tune as _tune
from cmnmf_cli.pipeline import init as _init
from cmnmf_cli.pipeline import run as _run

__all__ = [
    "InputError",
    "Matrices",
    "Result",
    "UsageError",
    "build_matrices",
    "candidates",
    "combine",
    "diff",
    "enrich",
    "evaluate",
    "factorize",
    "hits",
    "init",
    "load",
    "load_matrices",
    "place",
    "prioritize",
    "report",
    "run",
    "tune",
]
_Path: TypeAlias = str | os.PathLike[str]
_Table: TypeAlias = _Path | pd.DataFrame
_Sets: TypeAlias = _Table | Mapping[str, Iterable[Any]]
_Profiles: TypeAlias = _Table | Mapping[str, Any] | Iterable[Any]
_Matrices: TypeAlias = Matrices | _Path | Sequence[_Path]
_Modules: TypeAlias = Result | _Table


@documented(
    _build.Options, 'hpo = api.build_matrices("demo/genes_to_phenotype.txt.gz", "demo/hp.obo.gz")'
)
def build_matrices(
    annotations: _Table, ontology: _Path, *, out: _Path | None = None, **options: Any
) -> Matrices:
    """A1, A2 and M from a table of genes and terms, and an ontology in OBO format."""
    files, folder = (
        (as_input(annotations, "annotations"), as_input(ontology, "ontology")),
        _out(out),
    )
    return Matrices(_saved(_build.build(*files, as_options(_build.Options, options)), folder))


@documented(
    _combine.Options,
    'hpo = api.build_matrices("demo/genes_to_phenotype.txt.gz", "demo/hp.obo.gz")',
    'matrices = api.combine(hpo, network="demo/biogrid.tsv.gz")',
)
def combine(
    primary: Matrices | _Path | Mapping[str, Matrices | _Path],
    *others: Matrices | _Path,
    out: _Path | None = None,
    **options: Any,
) -> Matrices:
    """Several sources in one set of matrices. A dict names them, with the primary first."""
    chosen, folder = as_options(_combine.Options, options), _out(out)
    given = [*(primary.values() if isinstance(primary, Mapping) else [primary]), *others]
    parts = [_matrices(one) for one in given]
    names = list(primary) if isinstance(primary, Mapping) else []
    names += _combine.names_for(map(_path_of, parts[len(names) :]), taken=names)
    return Matrices(_saved(_combine.combine(dict(zip(names, parts, strict=True)), chosen), folder))


@documented(_factorize.Options, 'summary = api.factorize(folder / "matrices", k=40).summary')
def factorize(matrices: _Matrices, *, out: _Path | None = None, **options: Any) -> Result:
    """Gene modules from matrices, their folder, or their three files."""
    chosen, folder = as_options(_factorize.Options, options), _out(out)
    return Result(_saved(_factorize.factorize(_matrices(matrices), chosen), folder))


@documented(_evaluate.Options, 'scores = api.evaluate(folder, "demo/go_processes.gmt")')
def evaluate(
    modules: _Modules | Sequence[_Modules], reference: _Sets | Sequence[_Sets], **options: Any
) -> pd.DataFrame:
    """A row of scores for each set of modules against each reference."""
    chosen = as_options(_evaluate.Options, options | {"reference": reference})
    return as_frame(_evaluate.evaluate(as_inputs(modules, "modules"), chosen))


@documented(_tune.Options, 'grid = api.tune(folder / "matrices", k=[20, 40], repeats=2)')
def tune(
    matrices: _Matrices,
    validation: _Sets | None = None,
    *,
    out: _Path | None = None,
    **options: Any,
) -> pd.DataFrame:
    """The grid. `attrs["best"]` has keywords for `factorize`, and `attrs["scores"]` the test."""
    chosen, folder = as_options(_tune.Options, options | {"validation": validation}), _out(out)
    if folder and not chosen.ledger:
        chosen = replace(chosen, ledger=folder / _tune.LEDGER)
    tuned = _saved(_tune.tune(_matrices(matrices), chosen), folder)
    grid, *scores = map(as_frame, tuned.tables().values())
    grid.attrs = {"best": tuned.best, "scores": scores[0].to_dict("records") if scores else []}
    return grid


@documented(_enrich.Options, 'tests = api.enrich(folder, "demo/go_processes.gmt")')
def enrich(
    modules: _Modules, gene_sets: _Sets | None = None, *, out: _Path | None = None, **options: Any
) -> pd.DataFrame:
    """The rows of enrichment.tsv, none without `gene_sets`. `out` gets every export."""
    chosen, folder = as_options(_enrich.Options, options | {"gene_sets": gene_sets}), _out(out)
    found = _saved(_enrich.enrich(as_input(modules, "modules"), chosen), folder)
    return as_frame(found.tables.get("enrichment", ENRICHMENT.of_rows([])))


@documented(_candidates.Options, 'ranked = api.candidates(folder, genes=["BBS1", "BBS2", "BBS4"])')
def candidates(
    result: Result | _Path, reference: _Sets | None = None, **options: Any
) -> pd.DataFrame:
    """Genes ranked as new members of sets, or pairs as new interactions."""
    chosen = as_options(_candidates.Options, options | {"reference": reference})
    return as_frame(_candidates.candidates(as_input(result, "result"), chosen))


@documented(_hits.Options, 'tests = api.hits(folder, "demo/hits.txt")')
def hits(
    result: Result | _Path, queries: _Sets | Iterable[Any] | None = None, **options: Any
) -> pd.DataFrame:
    """The modules that explain a list of genes, a screen or a GWAS.

    `queries` is a file or a list of files, a DataFrame of genes and scores, a Series of scores by
    gene, a list of genes, or a dict of such lists.
    """
    chosen = as_options(_hits.Options, options)
    return as_frame(_hits.hits(as_input(result, "result"), as_hit_files(queries), chosen))


@documented(
    _prioritize.Options, 'ranked = api.prioritize(folder, ["Rod-cone dystrophy", "Obesity"])'
)
def prioritize(
    result: Result | _Path,
    profiles: _Profiles | None = None,
    *,
    among: _Sets | Iterable[Any] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """The genes that may explain each profile: research leads, not diagnoses.

    `profiles` are as for `place`. `among` is a file, a DataFrame, a list of genes, or a dict of
    each profile's genes.
    """
    run_given = as_input(result, "result")
    files = [] if profiles is None else as_profile_files(profiles)
    chosen = replace(as_options(_prioritize.Options, options), among=as_among(among))
    return as_frame(_prioritize.prioritize(run_given, files, chosen))


@documented(_place.Options, 'placed = api.place(folder, ["Rod-cone dystrophy", "Obesity"])')
def place(
    result: Result | _Path, profiles: _Profiles, ontology: _Path | None = None, **options: Any
) -> pd.DataFrame:
    """The nearest modules of each profile.

    `profiles` may also be one profile's terms, a dict of each profile's, or a parsed phenopacket.
    """
    run_given, files = as_input(result, "result"), as_profile_files(profiles)
    obo = None if ontology is None else as_input(ontology, "ontology")
    placed = _place.place(run_given, files, obo, as_options(_place.Options, options))
    return as_frame(placed)


@documented(_diff.Options, 'changes = api.diff(folder, api.factorize(folder / "matrices", seed=1))')
def diff(old: _Modules, new: _Modules, **options: Any) -> pd.DataFrame:
    """What became of each module between two runs."""
    sides = as_input(old, "old"), as_input(new, "new")
    return as_frame(_diff.diff(*sides, as_options(_diff.Options, options)))


@documented(_report.Options, 'page = api.report(folder, out="demo/report.html")')
def report(result: Result | _Path, out: _Path | None = None, **options: Any) -> Path:
    """Write the page of a result, by default into its folder, and return the page's path."""
    given = as_input(result, "result")
    stored = Run.load(given) if isinstance(given, Path) else replace(given, folder=None)
    if out is not None:
        path = links_followed(Path(out).expanduser())
    elif stored.folder:
        path = stored.folder / _report.NAME
    else:
        raise UsageError("a result in memory has no folder, so give the page's file as out")
    _report.report(stored, as_options(_report.Options, options)).save(path)
    return path


@documented(_init.Options)
def init(folder: _Path = ".", **options: Any) -> Path:
    """Write the recommended pipeline file, or with `sample` the sample's, and return its path."""
    return _init.init(Path(folder).expanduser(), as_options(_init.Options, options))


@documented(_run.Options)
def run(pipeline: _Path, **options: Any) -> Path:
    """Run a pipeline file, and return the folder of its newest result."""
    return _run.run(Path(pipeline).expanduser(), as_options(_run.Options, options)).folder


@documented(None, "modules = api.load(folder).modules")
def load(folder: _Path) -> Result:
    """The result in a folder that `factorize` or `run` wrote, in any release."""
    return Result(Run.load(Path(folder).expanduser()))


@documented(None, 'A1 = api.load_matrices(folder / "matrices").A1')
def load_matrices(files: _Path | Sequence[_Path]) -> Matrices:
    """The matrices in a folder, or in three files."""
    return Matrices(Inputs().matrices(_matrices(files)))


def _matrices(given: _Matrices) -> Built | Path | list[Path]:
    listed = as_inputs(given, "matrices")
    if len(listed) not in (1, 3) or not all(isinstance(one, Built | Path) for one in listed):
        raise UsageError("matrices must come from build_matrices, or be a folder or three files")
    return listed if len(listed) == 3 else listed[0]


def _path_of(matrices: Built | Path | list[Path]) -> Path:
    """What a source is named after: its folder, or in memory the prefix of its terms."""
    if isinstance(matrices, Built):
        files, term = matrices.files, matrices.matrices.children.ids[0]
        return files[0].path.parent if files else Path(term.partition(":")[0].lower())
    return matrices if isinstance(matrices, Path) else matrices[0].parent


def _out(out: _Path | None) -> Path | None:
    """Fail before the work, and not after it."""
    if out is None:
        return None
    return check_folder(Path(out).expanduser())


def _saved(result: Any, folder: Path | None) -> Any:
    if folder:
        result.save(folder)
    return result
