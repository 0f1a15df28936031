"""What `{root}` in a config's paths stands for."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

ROOT = "{root}"


class ConfigPaths:
    """`root` is the folder below which a config's paths lie, or else a labelled set itself.

    Args:
        root: Without it, the paths that need it are left out.
        sets: The config's training sets, with their weights.
        others: Its other paths, which tell the two apart where it has no sets.
    """

    def __init__(self, root: str | None, sets: Mapping[str, float], others: Sequence[str]) -> None:
        self._root = root
        below = {name: weight for name, weight in sets.items() if name.startswith(f"{ROOT}/")}
        evidence = below if sets else [name for name in others if ROOT in name]
        self.root_is_a_set = (
            root is not None and bool(below or not sets) and not any(map(self._exists, evidence))
        )
        if self.root_is_a_set:
            sets = {name: weight for name, weight in sets.items() if name not in below}
            sets[ROOT] = sum(below.values()) or 1
        self.sets = {path: weight for name, weight in sets.items() for path in self.paths([name])}

    def paths(self, names: Sequence[str] | None) -> list[Path]:
        return [self._path(name) for name in names or () if self._is_usable(name)]

    def _is_usable(self, name: str) -> bool:
        if ROOT not in name:
            return True
        if self.root_is_a_set:
            return name == ROOT or self._exists(name)
        return self._root is not None

    def _exists(self, name: str) -> bool:
        """A set's name may end in `@PART`."""
        return any(self._path(each).exists() for each in (name, name.partition("@")[0]))

    def _path(self, name: str) -> Path:
        return Path(os.path.expanduser(name.replace(ROOT, self._root or "")))  # noqa: PTH111
