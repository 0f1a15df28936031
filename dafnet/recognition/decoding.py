"""CTC decoding: from (frames, classes) probabilities to words with scripts and confidences."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from dafnet.recognition.ctc import (
    NARROW,
    WIDE,
    Classes,
    GreedyPath,
    beam_search,
    best_path,
    greedy_words,
    is_noise,
)
from dafnet.recognition.language_model import LanguageModelScorer
from dafnet.text import devanagari
from dafnet.text.alphabet import BLANK, Alphabet, foreign_symbol, script_of
from dafnet.text.drawn_order import from_drawn
from dafnet.text.letters import CharNgramModel
from dafnet.text.notation import CHEMICAL_FORMULA, GREEK, LOWERED, RAISED, STRUCK

# A greedy path with this probability is taken without a beam search.
GREEDY_PROBABILITY = 0.9
# Between these, as in handwriting, the right word often needs a letter that seemed very unlikely.
# Below them no search finds it.
WIDE_SEARCH_PROBABILITIES = 0.001, 0.6
# A sequence with less than this share of the best one's score is not spelt out.
MIN_CHOICE = 0.005
# Patterns that real words seldom have, each with the factor that it costs a reading. They only
# decide between readings of similar probability; a clear "৫G" or "iPhone" stays.
_BANGLA, _DEVANAGARI = "\u0980-\u09f1", devanagari.LETTERS
_INDIC = _BANGLA + _DEVANAGARI
PATTERN_PENALTIES = (
    (re.compile(f"[{_INDIC}](?=[A-Za-z0-9])|[A-Za-z0-9](?=[{_INDIC}])"), 0.03),
    (re.compile("[a-z](?=[A-Z])|(?<=[A-Z]{2})[a-z]"), 0.15),
    (re.compile("[A-Za-z](?=[0-9])|[0-9](?=[A-Za-z])|[অ-ৎ](?=[০-৯])|[০-৯](?=[অ-ৎ])"), 0.25),
    (re.compile(f"[অ-ৡ](?=[{GREEK}{LOWERED}{RAISED}])|[{GREEK}{LOWERED}{RAISED}](?=[অ-ৡ])"), 0.1),
    (re.compile(f"^[{LOWERED}]|[-+=(√][×☐☑☒]|×[-+=)]"), 0.1),
    # Training shows these signs far more often than pages do.
    (re.compile(f"[{GREEK}⅕⅛⅜⅝⅞÷≠≡≅∝⊥∥∈∉⊂⊆∪∩∅]"), 0.25),
)
ILL_FORMED_PENALTY = 0.1
# Mixtures that nobody writes: digits of two scripts in a number, a letter that looks like a digit
# among digits, and Bangla with Devanagari. Such a word is read again in each kind alone.
_SEAM = "[.,:/-]?"
_MIXTURE = re.compile(
    f"[0-9]{_SEAM}[০-৯०-९]|[০-৯०-९]{_SEAM}[0-9]|[০-৯०-९][oOlI](?![A-Za-z])|[oO][০-৯]"
    f"|[0-9][.,]?[oOlI]+(?![A-Za-z{LOWERED}{RAISED}])|(?<![A-Za-z])[oOlI]+[0-9]{2}"
    f"|[{_BANGLA}].*[{_DEVANAGARI}]|[{_DEVANAGARI}].*[{_BANGLA}]"
)
# The mixture stays if the picture makes it this many times as likely.
MIXED_SCRIPT_ODDS = 3000


@dataclass(frozen=True)
class Reading:
    """The decoded text of some frames.

    Attributes:
        text: Well-formed NFC; empty for nothing, or for a script that is not read.
        confidence: Estimated probability of exactly this text.
        scripts: Each script's share of the evidence; empty for punctuation alone.
        span: Where it starts and ends, as shares of the crop's width.
        choices: Every text that was considered, with its probability.
        style: `struck`, if a line runs through it.
    """

    text: str
    confidence: float
    scripts: dict[str, float]
    span: tuple[float, float] = (0.0, 1.0)
    choices: dict[str, float] = field(default_factory=dict)
    style: tuple[str, ...] = ()

    @cached_property
    def script(self) -> str | None:
        """Of the scripts that the text has, the one with the most evidence."""
        if not self.scripts:
            return None
        written = [name for name in dict.fromkeys(map(script_of, self.text)) if name]
        return max(written or self.scripts, key=lambda name: self.scripts.get(name, 0))


class _Decoded(NamedTuple):
    text: str
    confidence: float
    classes: Classes
    choices: dict[str, float]


class Decoder:
    """CTC decoding that prefers well-formed words of one script. It knows no dictionary."""

    def __init__(
        self,
        symbols: Sequence[str],
        letters: CharNgramModel | None = None,
        scripts: Collection[str] = (),
    ) -> None:
        self._alphabet = Alphabet(symbols)
        symbols = self._alphabet.symbols
        self._scripts = [None, *map(script_of, symbols)]
        self._names = sorted({script for script in self._scripts if script})
        self._members = np.array(
            [[s == name for name in self._names] for s in self._scripts], np.float32
        )
        self._allowed = {
            name: np.array([own in (None, name) for own in self._scripts], np.float32)
            for name in self._names
        }
        self.space = symbols.index(" ") + 1 if " " in symbols else -1
        self._struck = symbols.index(STRUCK) + 1 if STRUCK in symbols else 0
        self.unread = {name for name in self._names if foreign_symbol(name) in symbols}
        self.read = {n for n in self._names if n in scripts or not scripts} - self.unread
        # The script of a line that holds marks alone.
        self.usual = min(self.read or scripts or self._names, default="bangla")
        no_letter = np.array([True, *(not symbol.isalpha() for symbol in symbols)])
        pure = list(self._allowed.values())
        if "latin" in self._allowed:
            pure.append(self._allowed["latin"] * no_letter)
        self._pure = np.array(pure, np.float32).reshape(-1, len(no_letter))
        self._language_model = LanguageModelScorer(letters, symbols) if letters else None
        self._spell = lru_cache(1 << 14)(self._spelling)
        self._penalty = lru_cache(1 << 14)(self._penalty_of)

    @property
    def characters(self) -> str:
        """The punctuation, and the letters of the scripts that are read."""
        pairs = zip(self._alphabet.symbols, self._scripts[1:], strict=True)
        shown = (symbol for symbol, script in pairs if script is None or script in self.read)
        return "".join(shown).replace(STRUCK, "")

    def split(self, frames: np.ndarray) -> list[slice]:
        """The frames of each word, split at the spaces."""
        return [part for part, _ in greedy_words(frames, self.space)]

    def decode(
        self, frames: np.ndarray, within: slice = slice(None), script: str | None = None
    ) -> Reading:
        """Read probabilities (frames, classes) as one word, in `script` if that is given."""
        start, stop, _ = within.indices(len(frames))
        span = start / len(frames), stop / len(frames)
        frames, strikes = self._unstruck(frames[within])
        evidence = frames.sum(0) @ self._members
        if script in self._allowed:
            frames = frames * self._allowed[script]
        decoded = self._unmixed(frames, best_path(frames))
        return self._reading(decoded, evidence.tolist(), span, strikes.max(initial=0))

    def decode_words(self, frames: np.ndarray) -> list[tuple[slice, Reading]]:
        """Split a line's frames and read each word, with the work on arrays done once for all."""
        frames, strikes = self._unstruck(frames)
        count, struck, evidence = len(frames), strikes.tolist(), frames @ self._members
        words = []
        for part, path in greedy_words(frames, self.space):
            decoded, own = self._unmixed(frames[part], path), evidence[part].sum(0).tolist()
            span = part.start / count, part.stop / count
            words.append((part, self._reading(decoded, own, span, max(struck[part]))))
        return words

    def _unstruck(self, frames: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The frames with a blank in place of `STRUCK`, and that symbol's probability in each."""
        strikes = frames[:, self._struck] * bool(self._struck)
        if strikes.any():
            frames = frames.copy()
            frames[:, BLANK] += strikes
            frames[:, self._struck] = 0
        return frames, strikes

    def _reading(
        self, decoded: _Decoded, evidence: list[float], span: tuple[float, float], strike: float
    ) -> Reading:
        text, confidence, classes, choices = decoded
        scripts = {}
        if any(map(self._scripts.__getitem__, classes)):
            total = sum(evidence)
            scripts = {name: each / total for name, each in zip(self._names, evidence, strict=True)}
        style = ("struck",) if strike > 0.5 else ()
        return Reading(text, confidence, scripts, span, choices, style)

    def _unmixed(self, frames: np.ndarray, path: GreedyPath) -> _Decoded:
        first = self._searched(frames, path)
        if not _MIXTURE.search(first.text):
            return first
        # No reading is likelier than all sequences of its symbols together.
        ceilings = (frames @ self._pure.T).prod(0, np.float64)
        promising = self._pure[MIXED_SCRIPT_ODDS * ceilings > first.confidence]
        others = (
            self._searched(own, best_path(own))
            for own in (frames * allowed for allowed in promising)
        )
        # A reading that only leaves the odd symbols out is no other reading of them.
        whole = (each for each in others if len(each.text) >= len(first.text))
        pure = [each for each in whole if not _MIXTURE.search(each.text)]
        best = max(pure, key=lambda each: each.confidence, default=first)
        return best if MIXED_SCRIPT_ODDS * best.confidence > first.confidence else first

    def _searched(self, frames: np.ndarray, path: GreedyPath) -> _Decoded:
        classes, probability = path
        if probability >= GREEDY_PROBABILITY or is_noise(frames):
            text = self._text(classes)
            return _Decoded(text, probability, classes, {text: probability})
        low, high = WIDE_SEARCH_PROBABILITIES
        search = WIDE if low < probability < high else NARROW
        classes, choices = self._rescored(beam_search(frames, self._language_model, search))
        text = max(choices, key=choices.__getitem__)
        return _Decoded(text, min(1.0, choices[text]), classes, choices)

    def _rescored(
        self, sequences: dict[Classes, tuple[float, float]]
    ) -> tuple[Classes, dict[str, float]]:
        """The likeliest of a search's sequences, and the probability of each text."""
        weights: dict[Classes, float] = {}
        best = 0.0
        for score, each in sorted(((p * o, each) for each, (p, o) in sequences.items()))[::-1]:
            if score < MIN_CHOICE * best:
                break
            weights[each] = score * self._penalty(each)
            best = max(best, weights[each] * bool(each))
        # The language model and the penalties move probability between spellings and keep their
        # sum, so that they have no say in whether anything is written at all.
        written = [each for each in weights if each]
        scale = sum(p for each, (p, _) in sequences.items() if each)
        scale /= max(sum(weights[each] for each in written), 1e-300)
        weights.update({each: weights[each] * scale for each in written})
        choices: dict[str, float] = defaultdict(float)
        for each, weight in weights.items():
            choices[self._text(each)] += weight
        return max(weights, key=weights.__getitem__), choices

    def _text(self, classes: Classes) -> str:
        return " ".join(self._spell(classes).split())

    def _readable(self, classes: Classes) -> list[int]:
        return [index for index in classes if self._scripts[index] not in self.unread]

    def _spelling(self, classes: Classes) -> str:
        symbols = self._alphabet.decode(self._readable(classes))
        text = "".join(symbols)
        return text if text.isascii() else from_drawn(symbols)

    def _penalty_of(self, classes: Classes) -> float:
        """The product of a sequence's penalties, from 0 to 1."""
        text = self._spell(classes)
        drawn = len(text if text.isascii() else self._alphabet.drawn(text))
        weight = 1.0 if drawn == len(classes) or not self._readable(classes) else ILL_FORMED_PENALTY
        # NaCl and 2HCl have patterns that words lack.
        for pattern, cost in () if _is_chemistry(text) else PATTERN_PENALTIES:
            weight *= cost ** len(pattern.findall(text))
        return weight


def _is_chemistry(text: str) -> bool:
    """3O is likelier a misread 30, so a count before O or I needs more to follow."""
    return bool(CHEMICAL_FORMULA.fullmatch(text)) and not _MIXTURE.search(text)
