"""The folder of a pipeline's results: numbered results, `latest`, the downloads and the lock."""

import fcntl
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.results.record import PARTIAL, STATE, read_own_yaml
from cmnmf_cli.formats.text.output import files_in, sync, write_failed

_NUMBERED = re.compile(r"\d{3,9}")


class Store:
    """A result is made in `.partial`, renamed when complete, and only then linked as `latest`."""

    def __init__(self, out: Path) -> None:
        self.out = out
        self.partial = out / PARTIAL
        self.link = out / "latest"
        self.downloads = out / "downloads"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """The kernel drops the lock with its process, so a dead one never blocks."""
        self.out.mkdir(parents=True, exist_ok=True)
        with (self.out / ".lock").open("a") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(
                    f"{self.out}: another cmnmf run is already running here and holds the lock; "
                    "try again when it has finished"
                ) from None
            except OSError as error:
                raise InputError(
                    f"{self.out}: its file system cannot lock files ({error.strerror}), which "
                    "keeps two runs apart; put --out on a local disk, or mount it with locks "
                    "(Lustre: -o flock; NFS: without nolock)"
                ) from error
            yield

    def _newest(self) -> Path | None:
        """A result records its own number, which a user's folder, or copy of a result, does not."""
        numbered = [path for path in self.out.iterdir() if _NUMBERED.fullmatch(path.name)]
        for path in sorted(numbered, key=lambda path: int(path.name), reverse=True):
            if read_own_yaml(path / STATE).get("result") == path.name:
                return path
        return None

    def recover(self) -> Path | None:
        """Clear what a killed run left, and return the newest complete result."""
        if self.link.exists() and not self.link.is_symlink():
            if not self.link.is_dir() or files_in(self.link):
                raise InputError(f"{self.link}: is not a link, as run makes it; move it away")
            shutil.rmtree(self.link)  # Snakemake makes the folders of a rule's outputs beforehand
        if self.partial.exists():
            shutil.rmtree(self.partial)
        newest = self._newest()
        if newest and self.link.resolve() != newest.resolve():
            self._point_to(newest)
        return newest

    def next_folder(self) -> Path:
        newest = self._newest()
        numbers = count(int(newest.name) + 1 if newest else 1)
        folders = (self.out / f"{number:03d}" for number in numbers)
        return next(folder for folder in folders if not os.path.lexists(folder))

    @contextmanager
    def new_result(self) -> Iterator[Path]:
        final = self.next_folder()
        try:
            self.partial.mkdir()
            yield self.partial
            sync(self.partial)
            self.partial.rename(final)
            self._point_to(final)
        except OSError as error:
            raise write_failed(self.out, error) from error
        finally:
            shutil.rmtree(self.partial, ignore_errors=True)

    def _point_to(self, result: Path) -> None:
        fresh = self.out / ".latest"
        fresh.unlink(missing_ok=True)
        fresh.symlink_to(result.name, target_is_directory=True)
        fresh.replace(self.link)
        folder = os.open(self.out, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
