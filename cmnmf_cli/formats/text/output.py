"""The one way to write: files go to the side and are renamed into place when all are complete."""

import os
import shutil
import signal
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cmnmf_cli.errors import InputError, UsageError
from cmnmf_cli.formats.text.links import links_followed

STAGING_PREFIX = ".cmnmf-partial-"
ABANDONED_AFTER_SECONDS = 3600  # a staging folder this old was left by a killed process


def write_lines(path: Path, lines: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(lines)


def write_whole(path: Path, text: str) -> None:
    """One file, which appears complete or not at all."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder, but a file is wanted")
    check_folder(path.parent)
    with staging(path.parent) as folder:
        write_lines(folder / path.name, [text])
        publish(folder, path.parent, (), path.name)


def files_in(folder: Path) -> list[str]:
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def check_folder(out: Path) -> Path:
    """The folder that `out` leads to now. It fails before the work if results cannot go there."""
    if str(out) == "-":
        raise UsageError("this command writes several files, so --out must be a folder and not -")
    nearest = next(path for path in (out, *out.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest}: is a file, but --out needs a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"{nearest}: no permission to write here; choose another --out")
    return links_followed(out)


def write_failed(out: Path, error: OSError) -> InputError:
    cause = error.strerror or error
    return InputError(f"{out}: could not write ({cause}); earlier results are kept")


@contextmanager
def staging(out: Path) -> Iterator[Path]:
    """An empty folder inside `out`, and so on its file system, that is removed afterwards."""
    created = not out.exists()
    out.mkdir(parents=True, exist_ok=True)
    for left in out.glob(STAGING_PREFIX + "*"):
        with suppress(OSError):
            if time.time() - left.stat().st_mtime > ABANDONED_AFTER_SECONDS:
                shutil.rmtree(left)
    folder = Path(tempfile.mkdtemp(prefix=STAGING_PREFIX, dir=out))
    try:
        yield folder
    except OSError as error:
        raise write_failed(out, error) from error
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        if created:
            with suppress(OSError):
                out.rmdir()  # succeeds only if nothing was published


def publish(staged: Path, out: Path, stale: Iterable[str], last: str) -> None:
    """Move the staged files into `out`, `last` at the end, and remove the `stale` ones."""
    names = sorted(files_in(staged), key=lambda name: name == last)
    sync(staged)
    for name in names:
        if (out / name).is_dir():
            raise InputError(f"{out / name}: is a folder, so the result cannot be written there")
        (out / name).parent.mkdir(exist_ok=True)
    with _uninterrupted():
        for name in set(stale) - set(names):
            path = out / name
            if path.parent.resolve().is_relative_to(out.resolve()) and path.is_file():
                path.unlink()
        for name in names:
            (staged / name).replace(out / name)


def sync(folder: Path) -> None:
    """Force the files to disk, where a full disk may first show."""
    for name in files_in(folder):
        with (folder / name).open("rb") as file:
            os.fsync(file.fileno())


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and polite kills, so that they cannot fall between two renames."""
    held: list[int] = []
    on_main = threading.current_thread() is threading.main_thread()
    signals = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP) if on_main else ()
    before = [signal.signal(number, lambda caught, _: held.append(caught)) for number in signals]
    try:
        yield
    finally:
        for number, handler in zip(signals, before, strict=True):
            signal.signal(number, handler)
        for caught in held:
            signal.raise_signal(caught)
