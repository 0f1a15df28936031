"""What rendered text says: phrases of running prose or of single words, with numbers among them."""

from collections import Counter
from collections.abc import Sequence
from copy import copy
from itertools import chain
from pathlib import Path

from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text import dictionary, numbers, spelling
from dafnet.synthesis.text.text_files import TextFiles
from dafnet.text.alphabet import READ_SCRIPTS, SMALL_MARKS, Alphabet

# Rare in news text, and easily dropped or merged with the next word by the recognizer.
_SHORT_WORDS = ("I", "I", "I", "I", "a", "a", "a", "A", "I'm", "It", "In", "If", "x", "y", "is")


class Corpus:
    """Words for each script. Prose and extra words come from the files in `paths`.

    A file counts for the script that most of it is in. `prose` is all the Bangla prose.
    """

    def __init__(
        self,
        paths: Sequence[str | Path] = (),
        exclude: Sequence[str] = (),
        alphabet: Alphabet | None = None,
    ) -> None:
        self._texts = TextFiles(paths, exclude, alphabet or Alphabet())
        self.prose = list(chain(*self._texts.passages["bangla"]))
        self.missing = self._texts.missing
        self._is_marked = False

    def with_small_marks(self) -> "Corpus":
        """A copy whose every phrase has a word with ঁ, an accent or the like."""
        other = copy(self)
        other._is_marked = True
        return other

    def word_weights(self) -> dict[str, float]:
        """Every word of the recognized scripts, with its frequency (at least 1).

        That is flattened far less than for rendering, as it is a prior for what will be read.
        """
        texts = self._texts
        counts = Counter(chain(*chain(*texts.passages.values()), *texts.listed.values()))
        weights = {word: count**dictionary.FREQUENCY_POWER for word, count in counts.items()}
        for word, weight in chain(*map(dictionary.weighted_words, READ_SCRIPTS)):
            weights[word] = weights.get(word, 0) + weight
        return {word: weight**2 for word, weight in weights.items()}

    def phrase(self, script: str, count: int, rng: Rng, prose: float = 0.5) -> list[str]:
        """`count` words; with probability `prose`, as they follow each other in running text."""
        running = rng.happens(prose)
        if not (running and (words := self.passage(script, count, rng))):
            listed = self._texts.listed["bangla"]
            words = [spelling.sign_word(script, listed, rng) for _ in range(count)]
            if script == "latin":
                words = _cased(words, rng, running)
        if script in READ_SCRIPTS and count > 1:
            self._mix_in(words, script, rng)
        if script in READ_SCRIPTS and self._is_marked:
            words[rng.randrange(len(words))] = _marked_word(script, rng)
        return words

    def passage(self, script: str, count: int, rng: Rng) -> list[str]:
        """Running text as it stands, or nothing if the script has none.

        A file is sampled by the square root of its length, which favours short ones.
        """
        if not (passages := self._texts.passages.get(script)):
            return []
        (words,) = rng.choices(passages, [len(each) ** 0.5 for each in passages])
        start = rng.randrange(max(1, len(words) - count))
        return words[start : start + count]

    def _mix_in(self, words: list[str], script: str, rng: Rng) -> None:
        """Put in what documents have and prose lacks: numbers, marks, links and English."""
        if script != "latin" and rng.happens(0.5):
            words[rng.randrange(len(words))] = dictionary.rare_word(script, rng)
        if script == "bangla" and rng.happens(0.04):
            words[rng.randrange(len(words))] = spelling.echo_word(rng)
        if script == "bangla" and rng.happens(0.05):
            words[rng.randrange(len(words))] = spelling.inflected_english(rng)
        if rng.happens(0.15):
            words[rng.randrange(len(words))] = numbers.memo(script, rng)
        if rng.happens(0.08):
            words[rng.randrange(len(words))] = numbers.item(script, rng)
        if rng.happens(0.07):
            words[rng.randrange(len(words))] = numbers.digit(script, rng)
        if script == "latin" and rng.happens(0.25):
            words[rng.randrange(len(words))] = rng.choice(_SHORT_WORDS)
        if script == "latin" and rng.happens(0.3):
            words[rng.randrange(len(words))] = spelling.accented_word(rng)
        index, kind = rng.randrange(len(words)), rng.random()
        if kind < 0.27:
            digits = script if rng.happens(0.55) else "latin"
            ending = rng.choice(",,.)" if script == "latin" else ",,।।)")
            words[index] = numbers.number(digits, rng) + ending * rng.happens(0.15)
        elif kind < 0.32:
            words[0] = numbers.item(script if rng.happens(0.85) else "latin", rng)
        elif kind < 0.46:
            index = min(index, max(0, len(words) - 2))
            words[index] = numbers.mark(script, rng)
            if rng.happens(0.5) and index + 1 < len(words):
                words[index + 1] = numbers.number(script, rng)
        elif kind < (0.58 if script == "latin" else 0.49):
            words[index] = numbers.link(rng)
        elif kind < 0.56:
            words[index] = self.phrase("latin", 1, rng)[0]


def _marked_word(script: str, rng: Rng) -> str:
    if script == "latin":
        return spelling.accented_word(rng)
    while SMALL_MARKS.isdisjoint(word := dictionary.dictionary_word(script, rng)):
        pass
    return word


def _cased(words: list[str], rng: Rng, running: bool) -> list[str]:
    if running:
        return [word.capitalize() if rng.happens(0.2) else word for word in words]
    return list(map(rng.choices((str.upper, str.capitalize, str.lower), (6, 3, 1))[0], words))
