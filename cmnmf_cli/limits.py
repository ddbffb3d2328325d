"""Sizes past which the tool refuses before it allocates. See docs/reference/limits.md."""

import math
import os
import resource
from contextlib import suppress
from pathlib import Path

from cmnmf_cli.errors import InputError

LINE_LENGTH = 4_000_000
ONTOLOGY_CHARACTERS = 1_000_000_000
ONTOLOGY_DEPTH = 100
YAML_CHARACTERS = 1_000_000
PACKET_CHARACTERS = 100_000_000  # a cohort of 10,000 published cases, indented
PACKET_YAML_CHARACTERS = 20_000_000  # YAML is parsed some fifty times as slowly as JSON
PACKET_VALUES = 5_000_000  # with each alias of YAML counted as what it stands for
PACKET_DEPTH = 50  # the schema's deepest field, in a cohort, lies at about 15
PACKET_FEATURES = 10_000  # of one patient; half of HPO
MATRIX_SIDE = 2_000_000
PAIRWISE_GENES = 15_000
REPORT_MODULES = 2_000
FEATURE_COLUMNS = 2_000
GRID_FITS = 100_000
CGROUPS, OWN_CGROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def require_memory(needed: float, work: str, advice: str) -> None:
    available = available_memory()
    if needed > available:
        raise InputError(
            f"{work} needs about {needed / 1e9:.1f} GB of memory, and "
            f"{available / 1e9:.1f} GB is available; {advice}"
        )


def available_memory() -> int:
    """The least of physical memory, the control group's cap and what `ulimit` leaves."""
    page = os.sysconf("SC_PAGE_SIZE")
    caps = [page * os.sysconf("SC_PHYS_PAGES"), *_control_group_caps()]
    size = data = 0
    with suppress(OSError):
        pages = Path("/proc/self/statm").read_text().split()
        size, data = page * int(pages[0]), page * int(pages[5])
    for kind, used in (resource.RLIMIT_AS, size), (resource.RLIMIT_DATA, data):
        cap = resource.getrlimit(kind)[0]
        if cap != resource.RLIM_INFINITY:
            caps.append(max(cap - used, 0))
    return min(caps)


def available_cores() -> int:
    """The least of the cores that the process is bound to and the control group's quota."""
    counts = [
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    ]
    for folder in _control_groups("cpu"):
        for names in ("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"):  # v2, and v1
            with suppress(OSError, ValueError):
                quota, period = map(int, " ".join((folder / n).read_text() for n in names).split())
                counts += [math.ceil(quota / period)] if quota > 0 else []
    return min(counts)


def _control_group_caps() -> list[int]:
    caps = []
    for folder in _control_groups("memory"):
        for name in "memory.max", "memory.limit_in_bytes":  # cgroup v2, and v1
            with suppress(OSError, ValueError):
                caps.append(int((folder / name).read_text()))
    return caps


def _control_groups(controller: str) -> list[Path]:
    """The folders of this process's group and its ancestors, any of which may set a cap.

    Containers set it at the top of the tree, and SLURM on the job, between the top and us.
    """
    folders = [CGROUPS, CGROUPS / controller]
    with suppress(OSError):
        for line in OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                group = Path(path.lstrip("/"))
                folders += [CGROUPS / controllers / folder for folder in (group, *group.parents)]
    return folders
