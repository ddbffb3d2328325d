"""The guard against a new release that has lost a column, or much of its data.

A size is compared with the largest that it has had, so that several small losses add up. A loss
that is accepted, or that a changed option has caused, sets a new mark.
"""

import logging
from collections.abc import Mapping
from pathlib import Path

from cmnmf_cli.errors import InputError, examples
from cmnmf_cli.formats.results.record import Record, read_records
from cmnmf_cli.pipeline.changes import Changes

log = logging.getLogger(__name__)

Counts = dict[str, int]
# Annotations are compared after propagation, as HPO ships files of both kinds.
OF_A_SOURCE = ("annotated_genes", "propagated_annotations")
OF_A_COMBINED_SOURCE = ("primary_genes", "entries")
NOTABLE_LOSS = 0.05  # curation takes less from one release to the next
ACCEPT_ALL = 1.0


class LossGuard:
    """Checks a new result's inputs and counts against the previous result's.

    `allowed_loss` is a share. `titles` say which input a file is, whatever its release. The next
    run checks against `sizes` and `columns`, which the result records by subject.
    """

    def __init__(self, changes: Changes, titles: Mapping[Path, str], allowed_loss: float) -> None:
        self._changes = changes
        self._pipeline = changes.pipeline
        self._titles = titles
        self._allowed_loss = allowed_loss
        self._sizes_before: dict[str, Record] = changes.state_before.get("sizes", {})
        self.sizes: dict[str, Record] = {}
        self.columns: dict[str, list[str]] = {}

    def check_lengths(self) -> None:
        """Before any work. Annotations have better counts than lines, and options are no data."""
        exempt = self._pipeline.given_as("annotations") + self._pipeline.given_as("config")
        for file, title in self._titles.items():
            if file not in exempt:
                source = self._changes.sources[file]
                before = self._sizes_before.get(title, {}).get("counts", {})
                now = {"lines": source.line_count()}
                self._compare(title, source.name, before, now, self._changes.is_new(file))

    def check_counts(self, stage: str, folder: Path) -> None:
        """After the stage has been done, or copied, in `folder`."""
        if stage == "combine":
            self._check_combined(folder)
        elif annotations := self._pipeline.given[stage].get("annotations"):
            self._check_source(stage, annotations, folder)

    def check_columns(self) -> None:
        """After all stages, since each may read a file for other columns."""
        for file, title in self._titles.items():
            source = self._changes.sources[file]
            before = set(self._changes.state_before.get("columns", {}).get(title, []))
            now = source.used_columns
            if not self._changes.is_new(file):
                now = now or before  # a stage that is copied does not read it
            elif before - now and self._allowed_loss < ACCEPT_ALL:
                raise source.error(
                    f"has lost a column that {self._changes.previous} was made with, that of "
                    f"{examples(sorted(before - now))}; if it is renamed, give it its old name, "
                    "and if it is rightly gone, pass --allow-shrink"
                )
            self.columns[title] = sorted(now)

    def _check_source(self, stage: str, annotations: Path, folder: Path) -> None:
        place, previous = self._pipeline.stages[stage].counts, self._changes.previous
        now = read_records(folder / place)["build-matrices"]
        before: Record = {}
        if previous:
            before = read_records(previous / place).get("build-matrices") or _alone(previous, now)
        is_new = any(map(self._changes.is_new, self._pipeline.files_of(stage)))
        name = self._changes.sources[annotations].name
        self._compare(place, name, _counts(before, OF_A_SOURCE), _counts(now, OF_A_SOURCE), is_new)

    def _check_combined(self, folder: Path) -> None:
        """The share of the primary's genes that a source covers falls with cut orthologs too."""
        place, previous = self._pipeline.stages["combine"].counts, self._changes.previous
        before = {}
        if previous and not self._changes.has_other_primary:
            before = _combined_sources(previous / place)
        is_new = any(map(self._changes.is_new, self._pipeline.files()))
        for name, counts in _combined_sources(folder / place).items():
            self._compare(f"{place}/{name}", name, before.get(name, {}), counts, is_new)

    def _compare(self, subject: str, name: str, old: Counts, new: Counts, is_new: bool) -> None:
        """With no new input, a change comes from an option, and is what the user wants."""
        peaks: Counts = self._sizes_before.get(subject, {}).get("peaks") or old
        is_accepted = self._allowed_loss >= ACCEPT_ALL or not is_new
        if not old or (is_accepted and new != old):
            peaks = new
        elif is_new and _has_fallen(peaks, new, self._allowed_loss):
            since = f"since {self._changes.previous}" if peaks == old else "over several releases"
            raise InputError(
                f"{name}: has lost more than {self._allowed_loss:.0%} {since}: "
                f"{_losses(peaks, new)}; a download may be cut, so fetch it again, or pass "
                "--allow-shrink"
            )
        elif _has_fallen(old, new, NOTABLE_LOSS):
            previous = self._changes.previous
            log.warning("%s: has shrunk since %s: %s", name, previous, _losses(old, new))
        higher = {count: max(peaks.get(count, 0), new[count]) for count in new}
        self.sizes[subject] = {"counts": new, "peaks": higher}


def _has_fallen(old: Counts, new: Counts, share: float) -> bool:
    return any(new[count] < (1 - share) * old[count] for count in old.keys() & new.keys())


def _losses(old: Counts, new: Counts) -> str:
    return " and ".join(
        f"{count.replace('_', ' ')} went from {old[count]:,} to {new[count]:,}" for count in old
    )


def _alone(previous: Path, now: Record) -> Record:
    """This source's record from when it was the pipeline's only one, and lay elsewhere."""
    before = read_records(previous / "matrices").get("build-matrices")
    if before is None:
        return {}
    files = ("annotations", "ontology")
    is_same_source = any(before["options"][file] == now["options"][file] for file in files)
    return before if is_same_source else {}


def _combined_sources(folder: Path) -> dict[str, Counts]:
    sources = read_records(folder).get("combine", {}).get("sources", [])
    return {source["source"]: _counts(source, OF_A_COMBINED_SOURCE) for source in sources}


def _counts(record: Record, names: tuple[str, ...]) -> Counts:
    return {name: record[name] for name in names if name in record}
