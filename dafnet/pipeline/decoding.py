"""From the reader's frames to words, with their scripts and confidences."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dafnet.text.alphabet import BLANK, Alphabet, foreign_symbol, script_of
from dafnet.text.drawn_order import from_drawn

# A word keeps two scripts, as in "৫G", only if the mixture is this many times likelier than either.
MIXED_ODDS = 20


@dataclass(frozen=True)
class Reading:
    """What a stretch of frames says.

    Attributes:
        text: Well-formed NFC; empty for nothing, or for a script that is not read.
        confidence: Estimated probability of exactly these symbols.
        scripts: Each script's share of the evidence; empty for punctuation alone.
        span: Where it starts and ends, as shares of the crop's width.
    """

    text: str
    confidence: float
    scripts: dict[str, float]
    span: tuple[float, float] = (0.0, 1.0)

    @property
    def script(self) -> str | None:
        return max(self.scripts, key=self.scripts.__getitem__, default=None)


class Decoder:
    """Best-path CTC decoding, held to one script a word. It knows no dictionary."""

    def __init__(self, symbols: Sequence[str]) -> None:
        self._alphabet = Alphabet(symbols)
        symbols = self._alphabet.symbols
        scripts = [None, *map(script_of, symbols)]
        self._names = sorted({script for script in scripts if script})
        self._script_of = np.array([self._names.index(s) if s else -1 for s in scripts])
        self._members = (self._script_of[:, None] == np.arange(len(self._names))).astype(np.float32)
        self._space = symbols.index(" ") + 1 if " " in symbols else -1
        self.unread = {name for name in self._names if foreign_symbol(name) in symbols}
        self.read = set(self._names) - self.unread

    def split(self, frames: np.ndarray) -> list[slice]:
        """The frames of each word, parted at the spaces."""
        best = frames.argmax(1)
        edges = np.flatnonzero(np.diff(np.r_[False, best != self._space, False]))
        stretches = (slice(start, stop) for start, stop in edges.reshape(-1, 2).tolist())
        return [stretch for stretch in stretches if best[stretch].any()]

    def decode(
        self, frames: np.ndarray, stretch: slice = slice(None), script: str | None = None
    ) -> Reading:
        """Read probabilities (frames, classes) as one word, in `script` if that is given."""
        start, stop, _ = stretch.indices(len(frames))
        span = start / len(frames), stop / len(frames)
        frames = frames[stretch]
        path = frames.argmax(1)
        present = set(self._script_of[path].tolist()) - {-1}
        evidence = (frames @ self._members).sum(0) if present else np.zeros(0)
        shares = dict(zip(self._names, (evidence / evidence.sum()).tolist(), strict=False))
        wanted = present if script not in self._names else {self._names.index(script)}
        if len(present | wanted) > 1:
            path = self._one_script(frames, path, wanted, may_mix=wanted <= present)
        classes = path[np.r_[True, path[1:] != path[:-1]]].tolist()
        symbols = [s for s in self._alphabet.decode(classes) if script_of(s) not in self.unread]
        return Reading(
            " ".join(from_drawn(symbols).split()), _confidence(frames, path), shares, span
        )

    def _one_script(
        self, frames: np.ndarray, path: np.ndarray, scripts: set[int], may_mix: bool
    ) -> np.ndarray:
        def log_likelihood(candidate: np.ndarray) -> float:
            return float(np.log(frames[np.arange(len(frames)), candidate] + 1e-12).sum())

        paths = [
            (frames * np.isin(self._script_of, (-1, script))).argmax(1)
            for script in sorted(scripts)
        ]
        pure = max(paths, key=log_likelihood)
        return (
            path
            if may_mix and log_likelihood(path) - log_likelihood(pure) > np.log(MIXED_ODDS)
            else pure
        )


def _confidence(frames: np.ndarray, path: np.ndarray) -> float:
    """The chance that no frame says another symbol, and that each symbol is there at all.

    A frame may say a blank, or the symbol before or after it, without changing the text.
    """
    steps = np.arange(len(path))
    marked = path != BLANK
    before = path[np.maximum.accumulate(np.where(marked, steps, 0))]
    after = path[np.minimum.accumulate(np.where(marked, steps, len(path) - 1)[::-1])[::-1]]
    harmless = frames[:, BLANK] + frames[steps, before] * (before != BLANK)
    harmless += frames[steps, after] * ((after != before) & (after != BLANK))
    starts = np.flatnonzero(np.r_[True, path[1:] != path[:-1]])
    absent = np.multiply.reduceat(frames[:, BLANK], starts)[marked[starts]]
    return min(1.0, float(harmless.prod() * (1 - absent).prod()))
