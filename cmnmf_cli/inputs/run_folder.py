"""The results that lie in a run's folder, as far as they are known to be of its modules.

A folder outlives a fit: `factorize --out` replaces the modules, and leaves the rest. The rule is
that a result holds the digest of what it was made from: a table in its column `fit_id`, and any
other in its run.yaml. What has another digest is left out, with a warning. Pipelines of releases
before 0.3.0 wrote tables with none, and for those their stages.yaml vouches.
"""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cmnmf_cli.formats.results import built, record
from cmnmf_cli.formats.results.record import Record, read_own_yaml, read_records
from cmnmf_cli.formats.results.run import FIT_ID, Run
from cmnmf_cli.formats.text.source import Source

log = logging.getLogger(__name__)

Row = dict[str, Any]
# Where a pipeline puts the records of its stages; other users may put them all at the top.
PLACES = ("matrices", "tune", "enrichment", ".")
MATRIX_COMMANDS = ("build-matrices", "combine")


class RunFolder:
    """A run's folder, with the records there that belong to the run. One in memory has none."""

    def __init__(self, run: Run, folder: Path | None) -> None:
        self.run, self.folder = run, folder
        self.state: Record = {}
        self.records: dict[str, Record] = {}
        self._vouched: set[Path] = set()
        self._disowned: set[Path] = set()
        if folder:
            self._take_state(folder)
            for place in PLACES:
                self._take_records(folder / place)
        self.records["factorize"] = run.record

    def files(self, names: tuple[str, ...]) -> Iterator[Path]:
        """Those of the named files that are there, and not empty."""
        paths = [self.folder / name for name in names] if self.folder else []
        return (path for path in paths if path.is_file() and path.stat().st_size)

    def rows_of_this_fit(self, path: Path, rows: list[Row], command: str) -> list[Row]:
        """The rows of a table that `command` marks with the fit that they are of."""
        if rows and FIT_ID not in rows[0]:
            if path in self._vouched:
                return rows
            _leave_out(path, "does not say which modules it is of", command)
            return []
        ours = [row for row in rows if row[FIT_ID] == self.run.fit_id]
        if rows and not ours:
            _leave_out(path, "is of other modules", command)
        elif len(ours) < len(rows):
            log.warning("%s: its rows of other modules are left out", path)
        return ours

    def is_recorded(self, path: Path, command: str) -> bool:
        """Whether `command` wrote the file, by a record that belongs to this fit."""
        if path not in self._vouched and path not in self._disowned:
            _leave_out(path, f"has no record in a {record.NAME} of its folder", command)
        return path in self._vouched

    def _take_state(self, folder: Path) -> None:
        state = read_own_yaml(folder / record.STATE)
        if not state:
            return
        stages = state.get("stages", {})
        digests = stages.get("factorize", {}).get("sha256")
        if digests:
            is_unchanged = digests.get("modules.tsv") == self.run.tables["modules"].sha256
        else:  # releases before 0.3.0 kept no digests, but a fit records the folder it went to
            is_unchanged = self.run.record["options"].get("out") == record.PARTIAL
        if not is_unchanged:
            log.warning("%s: is of other modules, and is left out", folder / record.STATE)
            return
        self.state = state
        self._vouched.add(folder / "diff.tsv")
        for stage in stages.values():
            self._vouched.update(folder / name for name in stage["outputs"])

    def _take_records(self, place: Path) -> None:
        for command, found in read_records(place).items():
            if command == "factorize":
                continue
            outputs = {place / name for name in found.get("outputs", [])}
            if self._belongs(command, found, place):
                self.records[command] = found
                self._vouched |= outputs
                continue
            self._vouched -= outputs
            self._disowned |= outputs
            subject = "modules" if command == "enrich-export" else "matrices"
            log.warning(
                "%s: what %s wrote there is of other %s, and is left out", place, command, subject
            )

    def _belongs(self, command: str, found: Record, place: Path) -> bool:
        if command in MATRIX_COMMANDS:
            return self._made_our_matrices(command, found, place)
        if command == "tune":
            ours = _matrix_digests(self.run.record)
            return bool(ours) and ours == _matrix_digests(found)
        digests = {file["sha256"] for file in found.get("inputs", [])}
        return self.run.tables["modules"].sha256 in digests

    def _made_our_matrices(self, command: str, found: Record, place: Path) -> bool:
        fit = self.run.record
        if ("sources" in fit) != (command == "combine"):
            return False
        files = [place / name for name in built.FILES]
        fitted = _matrix_digests(fit)
        if fitted and all(file.is_file() for file in files):
            return fitted == {Source(file).sha256 for file in files}
        # The matrices were passed in memory, or have been deleted.
        copied_facts = ("ontology_release", "dropped", "sources")
        same_facts = all(fit.get(fact) == found.get(fact) for fact in copied_facts)
        return same_facts and built.evidence_in(found).keys() <= fit.get("evidence", {}).keys()


def _matrix_digests(found: Record) -> set[str]:
    """The digests of the three files that factorize or tune read; none, if it read no files."""
    names = {found["options"].get(argument) for argument in ("a1", "a2", "m")}
    return {file["sha256"] for file in found["inputs"] if file["name"] in names}


def _leave_out(path: Path, cause: str, command: str) -> None:
    log.warning("%s: %s, and is left out; run %s again", path, cause, command)
