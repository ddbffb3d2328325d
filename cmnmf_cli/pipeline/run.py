"""A whole pipeline, unattended, redoing only what has changed."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, get_type_hints

from cmnmf_cli.core.settings import require_range
from cmnmf_cli.errors import InputError, UsageError
from cmnmf_cli.formats.text.output import check_folder
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.options import DEFAULT_OUT, About, CoreOptions
from cmnmf_cli.jobs import report
from cmnmf_cli.pipeline.addresses import Address, has_scheme
from cmnmf_cli.pipeline.changes import Changes
from cmnmf_cli.pipeline.downloads import Downloads, Obtained
from cmnmf_cli.pipeline.locations import Location
from cmnmf_cli.pipeline.losses import ACCEPT_ALL, LossGuard
from cmnmf_cli.pipeline.plan import Pipeline, read_pipeline
from cmnmf_cli.pipeline.result import NewResult
from cmnmf_cli.pipeline.store import Store

log = logging.getLogger(__name__)

MAX_SHRINK = 0.2  # releases grow, or lose a few percent to curation


@dataclass(frozen=True, kw_only=True)
class Options(CoreOptions):
    """The options of run."""

    out: Annotated[
        Path | None, About(f"Folder of results. [default: {DEFAULT_OUT}]", value="DIR")
    ] = None
    force: Annotated[bool, About("Fetch every file again, and redo every stage.")] = False
    warm_start: Annotated[bool, About("Start the fit from the last result's factors.")] = False
    allow_shrink: Annotated[bool, About("Accept a release that has lost data or a column.")] = False
    max_shrink: Annotated[
        float | None,
        About(f"Share of an input that may be lost. [default: {MAX_SHRINK}]"),
    ] = None
    offline: Annotated[bool, About("Ask no server, and use the last good downloads.")] = False
    mirror: Annotated[
        str | None,
        About("A server or folder that has every download under its file name.", value="ADDRESS"),
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("max-shrink", self.max_shrink, 0, 1)

    @property
    def allowed_loss(self) -> float:
        if self.allow_shrink:
            return ACCEPT_ALL
        return MAX_SHRINK if self.max_shrink is None else self.max_shrink


@dataclass(frozen=True)
class Outcome:
    """The folder of the newest result, and whether this run has made it."""

    folder: Path
    is_new: bool


def run(file: Path, options: Options) -> Outcome:
    pipeline = read_pipeline(Source(file), get_type_hints(Options))
    options = _with_defaults_from(pipeline, options)
    _check(pipeline, options, file)
    store = Store(options.out or DEFAULT_OUT)
    downloads = Downloads(store.downloads, options.offline, _mirror(options.mirror), options.force)
    check_folder(store.out)
    with store.locked():
        previous = store.recover()
        locations = [item for item in pipeline.inputs() if isinstance(item, Location)]
        obtained = downloads.obtain(locations)
        changes = _changes(pipeline, obtained, previous, options)
        has_report = (store.link / report.NAME).exists()
        is_new = options.force or not has_report or not changes.nothing_new()
        if is_new:
            downloads.warn_of_unproven()
            guard = LossGuard(changes, _titles(changes.pipeline, obtained), options.allowed_loss)
            name = store.next_folder().name
            with store.new_result() as folder:
                NewResult(folder, changes, guard, options.jobs, options.force).make(name)
            log.info("Done: %s", store.link / report.NAME)
        else:
            log.info("Nothing has changed; %s is up to date", store.link)
        downloads.approve()
        return Outcome(store.link.resolve(), is_new)


def _with_defaults_from(pipeline: Pipeline, options: Options) -> Options:
    """The options that the caller gives win over those at the top of the file."""
    given = {
        name: value
        for name, value in vars(options).items()
        if value is not None and value is not False
    }
    return Options(**pipeline.run_options | given)


def _check(pipeline: Pipeline, options: Options, file: Path) -> None:
    """Find what can be found before anything is fetched or written."""
    has_restarts = pipeline.given["factorize"].get("restarts", 1) > 1
    if options.warm_start and has_restarts:
        raise InputError(f"{file}: warm-start gives all restarts one fit; leave one out")
    if "min_stability" in pipeline.given["enrich_export"] and not has_restarts:
        raise InputError(f"{file}: min-stability needs restarts under factorize")
    places = [item.file if isinstance(item, Location) else item for item in pipeline.inputs()]
    for path in places:
        if isinstance(path, Path) and not path.is_file():
            raise Source(path).error(
                "run reads its inputs more than once, so each must be a plain file"
            )
    if options.mirror and not any(isinstance(place, Address) for place in places):
        log.warning("--mirror has no effect, as %s has no address", file)


def _mirror(text: str | None) -> Path | Address | None:
    if not text:
        return None
    if not has_scheme(text):
        return Path(text).expanduser()
    try:
        return Address.parse(text)
    except ValueError as error:
        raise UsageError(f"mirror {error}") from None


def _changes(
    pipeline: Pipeline,
    obtained: Mapping[Location, Obtained],
    previous: Path | None,
    options: Options,
) -> Changes:
    pipeline = pipeline.with_paths({location: file.path for location, file in obtained.items()})
    names = {file.path: file.name for file in obtained.values()}
    sources = {path: Source(path, name=names.get(path)) for path in pipeline.files()}
    origins = {file.path: file.origin for file in obtained.values()}
    return Changes(pipeline, sources, origins, previous, options.warm_start)


def _titles(pipeline: Pipeline, obtained: Mapping[Location, Obtained]) -> dict[Path, str]:
    """For each input, a title that its next release will have too.

    A source's annotations go by the source, and a member of an archive by its pattern.
    """
    patterns = {file.path: location.member for location, file in obtained.items()}
    titles: dict[Path, str] = {}
    for stage, given in pipeline.given.items():
        for file in pipeline.files_of(stage):
            if file in titles:
                continue
            is_annotations = file == given.get("annotations")
            name = "annotations" if is_annotations else patterns.get(file) or file.name
            title = f"{stage}: {name}"
            titles[file] = f"{title} {len(titles)}" if title in titles.values() else title
    return titles
