"""Links to folders, such as a pipeline's `latest`, which may move on while a command works."""

from pathlib import Path


def links_followed(path: Path, followed: dict[Path, Path] | None = None) -> Path:
    """The path with each link to a folder replaced by the folder that it leads to now.

    `followed` remembers those folders, so that several paths through one link lead to the same.
    """
    followed = {} if followed is None else followed
    reached = Path()
    for part in path.parts:
        reached /= part
        if reached.is_symlink() and reached.is_dir():
            reached = followed.setdefault(reached, _target(reached))
    return reached


def _target(link: Path) -> Path:
    """As short a path as the link allows, since messages show it."""
    return links_followed(link.parent / link.readlink())
