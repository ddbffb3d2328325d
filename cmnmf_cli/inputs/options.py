"""Options that several jobs share.

A job's options are one dataclass. Its fields are the command's flags, the keys of the pipeline
file and the keywords of `api`, so each is declared, described and checked once.
"""

import dataclasses
import logging
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any, TypeAlias, TypeVar

from cmnmf_cli.core.methods import METHODS
from cmnmf_cli.core.settings import PAPER, Rule, Settings, Solver, Start, require_range
from cmnmf_cli.errors import UsageError
from cmnmf_cli.formats.hints import DecimalMark, GeneLists, Kind, split_columns, split_keep
from cmnmf_cli.formats.text.source import Source

log = logging.getLogger(__name__)

T = TypeVar("T")
File: TypeAlias = Path | Source
DEFAULT_OUT = Path("cmnmf_out")
# The titles in --help, in order.
MAIN, MODULES, TESTING = "Options", "Forming modules", "Testing for enrichment"
MODEL, SOLVER, BASELINES = "The model", "The solver", "Baselines"
READING, NAMES, RUNNING = "Reading files", "Matching genes", "Running"
GROUPS = MAIN, MODULES, TESTING, MODEL, SOLVER, BASELINES, READING, NAMES, RUNNING
# Options that say how to read a reference, and options whose files are never one.
_FOR_REFERENCES = (
    *("reference_columns", "min_score", "genetic", "cross_species"),
    *("not_column", "keep", "gene_lists"),
)
_NO_REFERENCES = ("gene_info", "matches", "orthologs", "start_from", "names_from", "background")


@dataclass(frozen=True)
class About:
    """An option's help, its group, and its flags where the field's name does not give them."""

    text: str
    group: str = MAIN
    value: str = ""
    flags: tuple[str, ...] = ()


def listed(text: str, group: str = MAIN, *flags: str) -> About:
    return About(text, group, "LIST", flags)


def setting(name: str, text: str, group: str) -> About:
    """An option that is None unless given, so that --paper and --config can fill it in."""
    default = getattr(Settings, name)
    paper = f"; --paper: {PAPER[name]}" if PAPER.get(name, default) != default else ""
    return About(f"{text} [default: {default}{paper}]", group)


MaxSetSize = Annotated[int | None, About("Leave out sets that list more genes than this.")]
SetNames = Annotated[
    File | None, About("Table of set ids and names, such as KEGG's list of pathways.", READING)
]


@dataclass(frozen=True, kw_only=True)
class CoreOptions:
    """The option of every job that computes."""

    jobs: Annotated[
        int | None, About("Cores to use. [default: all that the process may]", RUNNING)
    ] = None

    def __post_init__(self) -> None:
        require_range("jobs", self.jobs, 1)


@dataclass(frozen=True, kw_only=True)
class GeneOptions(CoreOptions):
    """The options of a job that matches genes by name."""

    columns: Annotated[
        str | None,
        About("Columns of your own tables, as in gene=2,term=hpo.", READING, "ROLE=COLUMN,..."),
    ] = None
    gene_info: Annotated[
        list[File] | None,
        About("NCBI gene_info, HGNC's table or another table of ids. May be repeated.", NAMES),
    ] = None

    gene_info_columns: Annotated[
        str | None, listed("Its columns that name the gene, where no header says.", NAMES)
    ] = None
    synonyms: Annotated[
        bool, About("Match by --gene-info's synonyms too. [default: yes]", NAMES)
    ] = True
    keep_case: Annotated[bool, About("Names that differ only in case are two genes.", NAMES)] = (
        False
    )
    taxon: Annotated[
        str | None,
        About("Species to keep, such as 9606. [default: the best match]", NAMES, "TAXON"),
    ] = None
    matches: Annotated[Path | None, About("Write which name went to which gene.", NAMES)] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        split_columns(self.columns)


@dataclass(frozen=True, kw_only=True)
class ModuleOptions(GeneOptions):
    """The options of a job that reads modules."""

    module_columns: Annotated[
        str | None,
        About("Columns of a table of modules, where no header says.", READING, "MODULE,GENE"),
    ] = None


@dataclass(frozen=True, kw_only=True)
class RowOptions(GeneOptions):
    """The options that choose rows of a table."""

    not_column: Annotated[
        str | None,
        About(
            "Column that negates its row, as COLUMN or COLUMN=VALUE; or none.", READING, "COLUMN"
        ),
    ] = None
    keep: Annotated[
        list[str] | None,
        About("Only rows with one of these values. May be repeated.", READING, "COLUMN=A,B"),
    ] = None
    gene_lists: Annotated[
        GeneLists | None, About("What to do with a cell that lists several genes.", READING)
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for text in self.keep or []:
            split_keep(text)


@dataclass(frozen=True, kw_only=True)
class AnnotationOptions(RowOptions):
    """The options of a job that reads annotations."""

    gene_column: Annotated[str | None, About("Its name, or number from 1.", READING, "COLUMN")] = (
        None
    )
    term_column: Annotated[str | None, About("Its name, or number from 1.", READING, "COLUMN")] = (
        None
    )


@dataclass(frozen=True, kw_only=True)
class ReferenceOptions(RowOptions):
    """The options of a job that reads gene sets or interactions."""

    reference_columns: Annotated[
        str | None, About("SET,GENE or GENE,GENE[,SCORE], where no header says.", READING, "A,B")
    ] = None
    reference_kind: Annotated[Kind, About("How to read the reference files.", READING)] = "auto"
    min_score: Annotated[
        float | None, About("Least score of an interaction. [default: 700 for STRING]", READING)
    ] = None
    decimal: Annotated[
        DecimalMark | None, About("The decimal mark, where 1,234 leaves a doubt.", READING)
    ] = None
    genetic: Annotated[bool, About("Keep BioGRID's and MITAB's genetic rows.", READING)] = False
    cross_species: Annotated[bool, About("Keep BioGRID's rows between species.", READING)] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("min-score", self.min_score, 0)
        if not self._may_read_a_reference():
            for name in _FOR_REFERENCES:
                value = getattr(self, name)
                if value is not None and value is not False:
                    option = name.replace("_", "-")
                    log.warning("--%s has no effect, since no sets or network are given", option)

    def _may_read_a_reference(self) -> bool:
        for name, value in vars(self).items():
            items = value if isinstance(value, list) else [value]
            if name not in _NO_REFERENCES and any(isinstance(i, Path | Source) for i in items):
                return True
        return False


@dataclass(frozen=True, kw_only=True)
class FitOptions(ReferenceOptions):
    """The options that factorize and tune share."""

    paper: Annotated[bool, About("The published recipe. Options that you give still win.")] = False
    seed: Annotated[int | None, setting("seed", "Seed of the (first) fit.", MAIN)] = None
    solver: Annotated[
        Solver | None, setting("solver", "mu is the paper's Algorithm 1.", SOLVER)
    ] = None
    start: Annotated[Start | None, setting("start", "Starting factors.", SOLVER)] = None
    fill: Annotated[
        bool | None, About("Give parents their children's genes. [default: if weighted]", MODEL)
    ] = None
    membership: Annotated[
        Rule | None,
        About(
            "Rule that forms modules. [default: tight for cmnmf, else broad; --paper: row]", MODULES
        ),
    ] = None
    max_size: Annotated[
        int | None,
        setting("max_size", "Size at which a module takes no more secondary members.", MODULES),
    ] = None
    max_iter: Annotated[int | None, setting("max_iter", "Most iterations.", SOLVER)] = None
    tol: Annotated[
        float | None,
        setting("tol", "Stop when the loss falls by less than this share; 0 never.", SOLVER),
    ] = None
    max_partners: Annotated[
        int | None,
        setting("max_partners", "Best-supported partners that a gene keeps; 0 all.", MODEL),
    ] = None
    all_genes: Annotated[
        bool | None,
        About("Fit the genes that the primary source lacks too.", MODEL, flags=("--all-genes",)),
    ] = None

    def settings(self, *skipped: str, **fallback: Any) -> Settings:
        """What the options and --paper fix, but for the `skipped` options; else `fallback`."""
        names = (field.name for field in fields(Settings) if field.name not in skipped)
        chosen = {name: value for name in names if (value := getattr(self, name)) is not None}
        values = fallback | (PAPER if self.paper else {}) | chosen
        if METHODS[Settings(**values).method].hard:  # distances need rows of equal length
            values.setdefault("weighting", "tfidf")
        return Settings(**values)


def split_list(text: str, kind: type[T], option: str) -> list[T]:
    """The distinct values of a comma-separated list."""
    try:
        values = [kind(part.strip()) for part in text.split(",") if part.strip()]  # type: ignore[call-arg]
    except ValueError:
        values = []
    if not values:
        wanted = {int: "whole numbers", float: "numbers"}.get(kind, "names")
        raise UsageError(f"{option} must be a comma-separated list of {wanted}, but is {text!r}")
    return list(dict.fromkeys(values))


def most_specific_first(options: type) -> list[dataclasses.Field[Any]]:
    """The fields that a dataclass declares itself, and then those of each of its bases."""
    classes = [kind for kind in options.__mro__ if dataclasses.is_dataclass(kind)]

    def declaring_class(field: dataclasses.Field[Any]) -> int:
        return max(i for i, kind in enumerate(classes) if field in dataclasses.fields(kind))

    return sorted(dataclasses.fields(options), key=declaring_class)
