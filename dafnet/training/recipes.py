"""A config's `stages`: later runs of one recipe, each with what it changes in the one before."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dafnet.errors import UsageError

STAGES = "stages"
# A stage replaces these keys whole, where it merges the others.
_REPLACED_KEYS = ("sets",)


def stages_of(content: Mapping[str, Any], path: Path) -> dict[str, dict[str, Any]]:
    stages = content.get(STAGES) or {}
    if not isinstance(stages, dict) or not all(isinstance(each, dict) for each in stages.values()):
        raise UsageError(f"{path}: `{STAGES}` must give each stage's name, and its keys below it")
    return {str(name): changes for name, changes in stages.items()}


def at_stage(content: Mapping[str, Any], path: Path, stage: str | None) -> dict[str, Any]:
    """The config without its stages, changed by each of them up to `stage` if it has that one."""
    stages = stages_of(content, path)
    result = {key: value for key, value in content.items() if key != STAGES}
    for name in list(stages)[: list(stages).index(stage) + 1] if stage in stages else ():
        result = merged(result, stages[name])
    return result


def merged(before: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(before)
    for key, value in changes.items():
        nested = isinstance(value, dict) and isinstance(before.get(key), dict)
        result[key] = merged(before[key], value) if nested and key not in _REPLACED_KEYS else value
    return result
