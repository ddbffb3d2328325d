"""Making a pipeline's next result: each stage done or copied, then the diff and the report."""

import logging
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cmnmf_cli import __version__
from cmnmf_cli.formats.results.record import FORMAT, NAME, STATE, Record, read_records, write_yaml
from cmnmf_cli.formats.text.output import files_in
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.jobs import diff, report
from cmnmf_cli.pipeline.changes import Changes, digests
from cmnmf_cli.pipeline.losses import LossGuard
from cmnmf_cli.pipeline.plan import title_of
from cmnmf_cli.pipeline.stages import Workplace

log = logging.getLogger(__name__)

LEDGER = ".ledger.jsonl"  # of tune, beside the numbered results


class NewResult:
    """A result that is being made in `folder`, one stage after another."""

    def __init__(
        self, folder: Path, changes: Changes, guard: LossGuard, jobs: int | None, force: bool
    ) -> None:
        self.folder = folder
        self.changes = changes
        self.guard = guard
        self.pipeline = changes.pipeline
        self.previous = changes.previous
        self.jobs = jobs
        self.force = force
        self._outputs: dict[str, list[str]] = {}
        self._at = Workplace(folder)

    def make(self, name: str) -> None:
        """`name` is the number that the result will have."""
        with _silent_on_files_in(self.folder):
            self.guard.check_lengths()
            for stage in self.pipeline.stages:
                self._do_or_copy(stage)
            self.guard.check_columns()
            self._write_diff()
            self._write_state(name)
            log.info("== report")
            page = report.report(self._at.run, report.Options(jobs=self.jobs))
            page.save(self.folder / report.NAME)

    def _do_or_copy(self, stage: str) -> None:
        existing = set(files_in(self.folder))
        if not self._copy_if_unchanged(stage):
            log.info("== %s", title_of(stage))
            self.pipeline.do(stage, self._at, self.changes.sources, self._added_options(stage))
        self.guard.check_counts(stage, self.folder)
        self._outputs[stage] = [file for file in files_in(self.folder) if file not in existing]

    def _write_state(self, name: str) -> None:
        inputs = self.changes.inputs()
        state = {
            "cmnmf_format": FORMAT,
            "version": __version__,
            "result": name,
            "previous": self.previous.name if self.previous else None,
            "inputs": inputs,
            "changed": self._what_changed(inputs),
            "stages": {stage: self._stage_record(stage) for stage in self._outputs},
            "sizes": self.guard.sizes,
            "columns": self.guard.columns,
        }
        write_yaml(self.folder / STATE, state)

    def _what_changed(self, inputs: list[Record]) -> dict[str, list[str]]:
        """The inputs and the settings in which this result differs from the last."""
        if self.previous is None:
            return {}
        now = {entry["content_sha256"] for entry in inputs}
        names = [
            source.path.name
            for file, source in self.changes.sources.items()
            if self.changes.is_new(file)
        ]
        gone = [
            entry["name"]
            for entry in self.changes.state_before.get("inputs", [])
            if entry["content_sha256"] not in now
        ]
        files = [*names, *(f"{name} (no longer used)" for name in gone if name not in names)]
        settings = []
        for place in sorted(
            path.parent.relative_to(self.folder) for path in self.folder.rglob(NAME)
        ):
            before = read_records(self.previous / place)
            for command, record in read_records(self.folder / place).items():
                if command in diff.DECIDING_COMMANDS:
                    settings += diff.changed_settings(before.get(command, {}), record)
        return {"inputs": files, "settings": list(dict.fromkeys(settings))}

    def _stage_record(self, name: str) -> Record:
        outputs = self._outputs[name]
        return {
            "key": self.changes.key(name, self.folder),
            "outputs": outputs,
            "sha256": digests(self.folder, outputs),
        }

    def _copy_if_unchanged(self, name: str) -> bool:
        if self.previous is None or self.force:
            return False
        files = self.changes.reusable(name, self.folder)
        if files is None:
            return False
        log.info("== %s: unchanged, skipped", title_of(name))
        for file in files:
            (self.folder / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(self.previous / file, self.folder / file)
        return True

    @property
    def _has_earlier_modules(self) -> bool:
        return self.previous is not None and (self.previous / "modules.tsv").is_file()

    def _added_options(self, name: str) -> dict[str, Any]:
        """What a stage takes from the run and from earlier results, and not from the file."""
        added: dict[str, Any] = {"jobs": self.jobs}
        if name == "tune" and not self.force:
            added["ledger"] = self.folder.parent / LEDGER
        if name == "factorize" and self._has_earlier_modules:
            added["names_from"] = self.previous
            if self.changes.warm_start and not self.changes.has_other_primary:
                added["start_from"] = self.previous
        return added

    def _write_diff(self) -> None:
        if self.previous is None or not self._has_earlier_modules:
            return
        if self.changes.has_other_primary:
            log.info("== diff: skipped, as %s has another primary source", self.previous)
            return
        log.info("== diff against %s", self.previous)
        table = diff.diff(self.previous, self.folder, diff.Options(jobs=self.jobs))
        table.write(self.folder / "diff.tsv")


@contextmanager
def _silent_on_files_in(folder: Path) -> Iterator[None]:
    """How each stage reads the files of an earlier one is no news to the user."""

    def is_news(record: logging.LogRecord) -> bool:
        return record.levelno > logging.INFO or not record.getMessage().startswith(f"{folder}/")

    logger = logging.getLogger(Source.__module__)
    logger.addFilter(is_news)
    try:
        yield
    finally:
        logger.removeFilter(is_news)
