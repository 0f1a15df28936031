"""How likely a letter is after the few before it. The model holds no words."""

import json
import math
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from dafnet.errors import ModelError
from dafnet.text.alphabet import READ_SCRIPTS, script_of

LETTERS_FILE = "letters.npz"
LETTERS_FORMAT = 1
# Stands for a word's start and end, and for every symbol that is no letter.
EDGE = " "
_FIRST_CODE = ord(EDGE) + 1
_LEVELS_PER_NAT = 10
_TABLES = "costs", "backoffs"


def is_letter(symbol: str) -> bool:
    return script_of(symbol) in READ_SCRIPTS and not symbol.isdigit()


def codes_for(letters: Iterable[str]) -> dict[str, str]:
    """One character for each drawn letter, so that a run of letters is a plain string."""
    return {letter: chr(code) for code, letter in enumerate(letters, _FIRST_CODE)}


@dataclass(frozen=True)
class CharNgramModel:
    """An n-gram model of drawn letters, without case, that backs off to shorter runs.

    Attributes:
        letters: The drawn symbols that it knows, in the order of their codes.
        order: The length of its longest runs.
        costs: For a run of codes, minus the log probability of its last after the others.
        backoffs: For a run, the cost of forgetting its first code when what follows is unlisted.
    """

    letters: Sequence[str]
    order: int
    costs: Mapping[str, float]
    backoffs: Mapping[str, float]

    def cost(self, run: str) -> float:
        """Minus the log probability of the last code of `run`, after the others."""
        run, total = run[-self.order :], 0.0
        while run:
            if (listed := self.costs.get(run)) is not None:
                return total + listed
            total += self.backoffs.get(run[:-1], 0.0)
            run = run[1:]
        return math.inf

    def save(self, path: Path) -> None:
        about = {"format": LETTERS_FORMAT, "letters": self.letters, "order": self.order}
        arrays = {"about": np.array(json.dumps(about))}
        for name, table in zip(_TABLES, (self.costs, self.backoffs), strict=True):
            runs = sorted(table)
            levels = np.array([table[run] for run in runs]) * _LEVELS_PER_NAT
            arrays[f"{name} runs"] = np.array(runs, str)
            arrays[name] = levels.round().clip(0, 255).astype(np.uint8)
        draft = path.with_suffix(".part")
        with draft.open("wb") as file:
            np.savez_compressed(file, allow_pickle=False, **arrays)
        draft.replace(path)

    @classmethod
    def load(cls, path: Path) -> "CharNgramModel":
        try:
            with path.open("rb") as file, np.load(file) as arrays:
                about = json.loads(arrays["about"].item())
                if about["format"] > LETTERS_FORMAT:
                    newer = f"has format {about['format']}, which needs a newer dafnet"
                    raise ModelError(f"{path}: {newer}")
                costs, backoffs = (_Table(arrays[f"{n} runs"], arrays[n]) for n in _TABLES)
                return cls(about["letters"], about["order"], costs, backoffs)
        except OSError as error:
            raise ModelError(f"{path}: {error.strerror}") from error
        except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            raise ModelError(f"{path}: damaged; write it again with `dafnet letters`") from error


class _Table(Mapping[str, float]):
    """Sorted runs with their costs. A dict of them would take too long to build."""

    def __init__(self, runs: np.ndarray, levels: np.ndarray) -> None:
        self._runs, self._levels = runs, levels

    def __getitem__(self, run: str) -> float:
        if (cost := self.get(run)) is None:
            raise KeyError(run)
        return cost

    def get(self, run: str, default: Any = None) -> Any:
        place = self._runs.searchsorted(run)
        if place == len(self._runs) or self._runs.item(place) != run:
            return default
        return self._levels.item(place) / _LEVELS_PER_NAT

    def __iter__(self) -> Iterator[str]:
        return iter(self._runs.tolist())

    def __len__(self) -> int:
        return len(self._runs)
