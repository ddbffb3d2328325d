"""A folder to start from: the recommended pipeline file, or the sample with its own."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from cmnmf_cli.errors import InputError, examples
from cmnmf_cli.formats.text.output import publish, staging
from cmnmf_cli.inputs.options import About

PIPELINE = "pipeline.yaml"
PACKAGE = Path(__file__).parent.parent
RECOMMENDED = PACKAGE / "pipeline" / "recommended.yaml"
# A wheel has the sample within the package, and a clone has it beside the package.
SAMPLE_FOLDERS = (PACKAGE / "sample_data", PACKAGE.parent / "sample_data")
SAMPLE_CREDITS = "SAMPLE.md"  # its README.md, under a name that the user's folder will not have


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of init."""

    sample: Annotated[bool, About("Write a small sample too, which needs no download.")] = False


def init(folder: Path, options: Options) -> Path:
    """The path of the pipeline file. Nothing is written if another file would be lost."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file, but a folder is wanted")
    files = _sample() if options.sample else {PIPELINE: RECOMMENDED.read_bytes()}
    present = [name for name in files if os.path.lexists(folder / name)]
    in_the_way = [name for name in present if not _holds(folder / name, files[name])]
    if in_the_way:
        raise InputError(
            f"{folder}: already has {examples(in_the_way)}, and init overwrites nothing; "
            "give another folder"
        )
    with staging(folder) as scratch:
        for name in files.keys() - present:
            (scratch / name).write_bytes(files[name])
        publish(scratch, folder, (), PIPELINE)
    return folder / PIPELINE


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content


def _sample() -> dict[str, bytes]:
    folder = next((path for path in SAMPLE_FOLDERS if (path / PIPELINE).is_file()), None)
    if folder is None:
        raise InputError(f"{PACKAGE}: this installation lacks the sample; install cmnmf again")
    paths = [path for path in sorted(folder.iterdir()) if path.is_file() and path.suffix != ".py"]
    files = {path.name: path.read_bytes() for path in paths}
    files[SAMPLE_CREDITS] = files.pop("README.md")
    return files
