"""How many cores a process may keep busy."""

import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_GROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def usable_cores() -> int:
    """The cores that this process may use, by its affinity and its control groups' quotas."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    quotas = (quota for folder in _own_groups() if (quota := _quota(folder)))
    return max(1, round(min([cores, *quotas])))


def _own_groups() -> Iterator[Path]:
    """The folders of this process's groups and of all above them, each of which may limit it.

    A container sees its own group at the top, while the membership may give the host's path to it.
    """
    yield _GROUPS
    for line in _text(_MEMBERSHIP).splitlines():
        _, _, rest = line.partition(":")
        controllers, _, path = rest.partition(":")
        if controllers and "cpu" not in controllers.split(","):
            continue
        group = PurePosixPath(path.lstrip("/"))
        for top in {controllers, "cpu"} if controllers else {""}:
            yield from (_GROUPS / top / each for each in (group, *group.parents))


def _quota(folder: Path) -> float | None:
    """In cores, from the files of cgroup v2 or else v1."""
    text = _text(folder / "cpu.max") or " ".join(
        _text(folder / f"cpu.cfs_{name}_us") for name in ("quota", "period")
    )
    try:
        quota, period = map(int, text.split())
    except ValueError:
        return None
    return quota / period if min(quota, period) > 0 else None


def _text(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except (OSError, ValueError):
        return ""
