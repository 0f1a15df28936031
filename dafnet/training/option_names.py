"""Finding the misspelt key of a call, and the right one that is nearest to it."""

import dataclasses
import inspect
from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any, get_args

from dafnet.training.kinds import Kind


def nested_keys(kind: Kind) -> list[str]:
    """Such as `model.shape.widths`. The parser lists only `model.shape`, as it may be null."""
    return [
        f"model.{name}.{field.name}"
        for name, parameter in inspect.signature(kind.task).parameters.items()
        for each in (parameter.annotation, *get_args(parameter.annotation))
        if dataclasses.is_dataclass(each)
        for field in dataclasses.fields(each)
    ]


def misspelt_in_config(content: Mapping[Any, Any], known: Collection[str]) -> str | None:
    """What to say of the first key that is not among the `known`, which are dotted."""
    return next((_advice(key, known, "") for key in _unknown(content, known)), None)


def misspelt_in_arguments(arguments: Sequence[str], known: Collection[str]) -> str | None:
    given = [argument[2:].partition("=")[0] for argument in arguments if argument.startswith("--")]
    return next((_advice(key, known, "--") for key in _unknown(dict.fromkeys(given), known)), None)


def _unknown(content: Mapping[Any, Any], known: Collection[str], above: str = "") -> Iterator[str]:
    groups = {key.rpartition(".")[0] for key in known}
    for name, value in content.items():
        key = f"{above}{name}".rstrip("+")
        if key in groups:
            yield from _unknown(value, known, f"{key}.") if isinstance(value, dict) else ()
        # What lies below a known key, such as a set's path or a logger's argument, is free.
        elif not any(f"{key}.".startswith(f"{each}.") for each in known if each not in groups):
            yield key


def _advice(key: str, known: Collection[str], prefix: str) -> str:
    group, _, last = key.rpartition(".")
    names = {*known, *(each.rpartition(".")[0] for each in known)} - {""}
    misplaced = [name for name in names if name.rpartition(".")[2] == last]
    beside = {n.rpartition(".")[2]: n for n in names if n.rpartition(".")[0] == group}
    nearest = (
        get_close_matches(key, misplaced, 1, 0)
        or [beside[name] for name in get_close_matches(last, beside, 1)]
        or get_close_matches(key, names, 1, 0.8)
    )
    hint = f"did you mean {prefix}{nearest[0]}?" if nearest else "--help lists them"
    return f"unknown {'option' if prefix else 'key'} {prefix}{key}; {hint}"
