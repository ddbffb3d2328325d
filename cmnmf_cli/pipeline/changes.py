"""What has changed since a pipeline's last result, judged by content."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from cmnmf_cli import __version__
from cmnmf_cli.formats.results.ledger import key_of
from cmnmf_cli.formats.results.record import STATE, Record, describe, read_own_yaml
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.pipeline.locations import OUTPUTS
from cmnmf_cli.pipeline.plan import Pipeline, with_each

# These options change where or how fast the work is done, and never its result.
_NEUTRAL = ("jobs", "scheduler", *OUTPUTS)
_READING = ("read_as", "taxon")  # known only from the run that last read the file


class Changes:
    """The pipeline and its input files, against what the `previous` result recorded.

    `origins` tell where the files that were fetched or unpacked came from.
    """

    def __init__(
        self,
        pipeline: Pipeline,
        sources: Mapping[Path, Source],
        origins: Mapping[Path, Record],
        previous: Path | None,
        warm_start: bool,
    ) -> None:
        self.pipeline = pipeline
        self.sources = sources
        self.origins = origins
        self.previous = previous
        self.warm_start = warm_start
        state = read_own_yaml(previous / STATE) if previous else {}
        self.state_before = state
        self._stages_before: dict[str, Record] = state.get("stages", {})
        self._inputs_before = {entry["sha256"]: entry for entry in state.get("inputs", [])}
        # Taken before any work, so that a change in the meantime shows.
        self._stored_digests = {file: source.sha256 for file, source in sources.items()}

    def content(self, file: Path) -> str:
        """The digest of what the file holds, however it is packed."""
        source = self.sources[file]
        if source.sha256 in self._inputs_before:
            return str(self._inputs_before[source.sha256]["content_sha256"])
        return source.content_sha256()

    def key(self, name: str, folder: Path) -> str:
        """A digest of all that decides a stage's result, given the earlier stages in `folder`."""
        stage = self.pipeline.stages[name]
        given = {
            option: value
            for option, value in self.pipeline.given[name].items()
            if option not in _NEUTRAL and value != getattr(stage.options, option, None)
        }
        given = with_each(given, self._by_content)
        if name == "factorize":
            given["warm_start"] = self.warm_start
            given["sets"] = with_each(self.pipeline.borrowed(name), self._by_content)
        if name == "factorize" and "tune" in self.pipeline.stages:
            best = (folder / "tune" / "best.yaml").read_text("utf-8")
            # A constrained winner names a file, whose content only tune's key covers.
            given["config"] = self.key("tune", folder) if "constraints:" in best else best
        files = self.pipeline.files_of(name)
        contents = sorted(self.content(file) for file in files)
        if stage.shows_file_names:
            given["file_names"] = {self.sources[f].path.name: self.content(f) for f in files}
        if stage.source_names:  # which may come from a file's folder too
            given["source_names"] = stage.source_names(self.pipeline.given[name])
        # A list, since the order of the sources decides which is the primary.
        earlier = list(digests(folder, stage.reads).items())
        return key_of(__version__, name, stage.counts, given, contents, earlier)

    def _by_content(self, value: Any) -> Any:
        return self.content(value) if isinstance(value, Path) else value

    def reusable(self, name: str, folder: Path) -> list[str] | None:
        """The stage's files in the previous result, if they are as it wrote them and still hold."""
        before = self._stages_before.get(name)
        if self.previous is None or before is None:
            return None
        files = [str(file) for file in before["outputs"]]
        if any(".." in Path(file).parts or Path(file).is_absolute() for file in files):
            return None
        if digests(self.previous, files) != before.get("sha256"):
            return None
        return files if before["key"] == self.key(name, folder) else None

    def nothing_new(self) -> bool:
        if self.previous is None or set(self._stages_before) != set(self.pipeline.stages):
            return False
        return all(self.reusable(name, self.previous) is not None for name in self.pipeline.stages)

    def is_new(self, file: Path) -> bool:
        """Whether an input has a content that the previous result was not given."""
        before = {entry["content_sha256"] for entry in self._inputs_before.values()}
        return self.content(file) not in before

    @property
    def has_other_primary(self) -> bool:
        """Whether one source has taken another's place as the first. A new name is not that."""
        now, before = list(self.pipeline.stages), list(self._stages_before)
        return bool(before) and (now[0] in before[1:] or before[0] in now[1:])

    def inputs(self) -> list[Record]:
        """The inputs as a result records them, once they are known not to have changed."""
        entries = []
        for file, source in self.sources.items():
            if Source(source.path).sha256 != self._stored_digests[file]:
                raise source.error("changed while the run was reading it; run again")
            entry = describe(source)
            before = self._inputs_before.get(source.sha256, {})
            for fact in _READING:
                if fact in before:
                    entry.setdefault(fact, before[fact])
            entry["content_sha256"] = self.content(file)
            entries.append(entry | self.origins.get(file, {}))
        return entries


def digests(folder: Path, files: Iterable[str]) -> dict[str, str | None]:
    """The digest of each of a result's files, or None for one that is not there."""
    paths = {file: folder / file for file in files}
    return {file: Source(path).sha256 if path.is_file() else None for file, path in paths.items()}
