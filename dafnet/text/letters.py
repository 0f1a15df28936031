"""The character n-gram model: how likely a letter is after the few before it. It has no lexicon."""

import json
import math
import zipfile
import zlib
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from dafnet.errors import ModelError
from dafnet.text.alphabet import READ_SCRIPTS, script_of

LETTERS_FILE = "letters.npz"
# Format 1 holds the n-grams as strings, and format 2 as the steps between their sorted keys.
LETTERS_FORMAT = 2
# Stands for a word's start and end, and for every symbol that is no letter.
EDGE = " "
_FIRST_CODE = ord(EDGE) + 1
_LEVELS_PER_NAT = 10
# An n-gram's key has a digit of so many bits for each code, so 64 bits hold 7 of 510 letters.
_BITS, _ZERO = 9, ord(EDGE) - 1
_TABLES = "costs", "backoffs"


def is_letter(symbol: str) -> bool:
    return script_of(symbol) in READ_SCRIPTS and not symbol.isdigit()


def codes_for(letters: Iterable[str]) -> dict[str, str]:
    """One character for each drawn letter, so that an n-gram is a plain string."""
    return {letter: chr(code) for code, letter in enumerate(letters, _FIRST_CODE)}


@dataclass(frozen=True)
class CharNgramModel:
    """An n-gram model of drawn letters, without case, that backs off to shorter n-grams.

    Attributes:
        letters: The drawn symbols that it knows, in the order of their codes.
        order: The length of its longest n-grams.
        costs: For an n-gram, the negative log probability of its last code, in nats.
        backoffs: For a context, the cost of dropping its first code when what follows is unlisted.
    """

    letters: Sequence[str]
    order: int
    costs: Mapping[str, float]
    backoffs: Mapping[str, float]

    def cost(self, ngram: str) -> float:
        """Minus the log probability of the last code of `ngram`, after the others."""
        ngram, total = ngram[-self.order :], 0.0
        while ngram:
            if (listed := self.costs.get(ngram)) is not None:
                return total + listed
            total += self.backoffs.get(ngram[:-1], 0.0)
            ngram = ngram[1:]
        return math.inf

    def listed_after(self, run: str) -> tuple[dict[str, float], float] | None:
        """The costs of the codes that are listed after `run`, and its backoff; None if none is."""
        costs, backoffs = self._tables
        key = _key(run)
        backoff = backoffs.at(key) if run else math.inf
        return None if backoff is None else (costs.after(key), backoff)

    @cached_property
    def _tables(self) -> list["_Table"]:
        both = self.costs, self.backoffs
        return [each if isinstance(each, _Table) else _Table.of(each) for each in both]

    def save(self, path: Path) -> None:
        about = {"format": LETTERS_FORMAT, "letters": self.letters, "order": self.order}
        arrays = {"about": np.array(json.dumps(about))}
        for name, stored in zip(_TABLES, self._tables, strict=True):
            arrays[f"{name} steps"] = np.diff(stored.numbers, prepend=np.uint64(0))
            arrays[name] = stored.levels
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
                costs, backoffs = (_stored(arrays, name, about["format"]) for name in _TABLES)
                return cls(about["letters"], about["order"], costs, backoffs)
        except OSError as error:
            raise ModelError(f"{path}: {error.strerror}") from error
        except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            raise ModelError(f"{path}: damaged; write it again with `dafnet letters`") from error


class _Table(Mapping[str, float]):
    """N-grams by their sorted uint64 keys. A dict of them would take too long to build."""

    def __init__(self, numbers: np.ndarray, levels: np.ndarray) -> None:
        self.numbers, self.levels = numbers, levels
        # Single items of a view are read far faster than an array's.
        self._keys, self._levels = numbers.data, levels.data

    @classmethod
    def of(cls, costs: Mapping[str, float]) -> "_Table":
        levels = np.array(list(costs.values())) * _LEVELS_PER_NAT
        return cls.of_arrays(np.array(list(costs), str), levels.round().clip(0, 255))

    @classmethod
    def of_arrays(cls, ngrams: np.ndarray, levels: np.ndarray) -> "_Table":
        keys = np.zeros(len(ngrams), np.uint64)
        columns = ngrams[:, None].view(np.uint32).T
        if len(columns) * _BITS > 64 or columns.max(initial=0) >= _ZERO + (1 << _BITS):
            raise ValueError("the n-grams are too long, or have too many letters")
        for codes in columns:
            keys = np.where(codes, (keys << _BITS) + (codes - _ZERO), keys)
        order = keys.argsort()
        return cls(keys[order], levels[order].astype(np.uint8))

    def after(self, key: int) -> dict[str, float]:
        """The cost of each code that goes on from the n-gram with this key."""
        keys, first = self._keys, key << _BITS
        start = bisect_left(keys, first)
        stop = bisect_left(keys, first + (1 << _BITS), start, min(len(keys), start + (1 << _BITS)))
        levels, base = self._levels, first - _ZERO
        return {chr(keys[n] - base): levels[n] / _LEVELS_PER_NAT for n in range(start, stop)}

    def at(self, key: int) -> float | None:
        index = bisect_left(self._keys, key)
        if index == len(self._keys) or self._keys[index] != key:
            return None
        return self._levels[index] / _LEVELS_PER_NAT

    def __getitem__(self, ngram: str) -> float:
        if (cost := self.at(_key(ngram))) is None:
            raise KeyError(ngram)
        return cost

    def __iter__(self) -> Iterator[str]:
        for key in self.numbers.tolist():
            shifts = range(0, key.bit_length(), _BITS)
            yield "".join(chr(_ZERO + (key >> each) % (1 << _BITS)) for each in reversed(shifts))

    def __len__(self) -> int:
        return len(self.numbers)


def _key(ngram: str) -> int:
    """Those of the n-grams that go on from one context follow each other."""
    key = 0
    for code in ngram:
        key = (key << _BITS) + ord(code) - _ZERO
    return key


def _stored(arrays: Mapping[str, np.ndarray], name: str, version: int) -> _Table:
    if version == 1:
        return _Table.of_arrays(arrays[f"{name} runs"], arrays[name])
    return _Table(arrays[f"{name} steps"].cumsum(), arrays[name])
