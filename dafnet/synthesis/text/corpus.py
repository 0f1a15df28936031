"""What rendered text says: phrases of running prose or of single words, with numbers among them."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

from dafnet.synthesis.rng import Chance
from dafnet.synthesis.text import dictionary, numbers, spelling
from dafnet.synthesis.text.text_files import TextFiles
from dafnet.text.alphabet import READ_SCRIPTS, Alphabet

# News has few of these, and they are easily lost or joined to the next word.
_SHORT_WORDS = ("I", "I", "I", "I", "a", "a", "a", "A", "I'm", "It", "In", "If", "x", "y", "is")


class Corpus:
    """Words for each script. Prose and extra words come from the files in `places`.

    A file counts for the script that most of it is in. `prose` is all the Bangla prose.
    """

    def __init__(
        self,
        places: Sequence[str | Path] = (),
        exclude: Sequence[str] = (),
        alphabet: Alphabet | None = None,
    ) -> None:
        self._texts = TextFiles(places, exclude, alphabet or Alphabet())
        self.prose = list(chain(*self._texts.passages["bangla"]))
        self.missing = self._texts.missing

    def word_weights(self) -> dict[str, float]:
        """Every word of the scripts that are read, by its flattened frequency, from 1 up."""
        texts = self._texts
        counts = Counter(chain(*chain(*texts.passages.values()), *texts.listed.values()))
        weights = {word: count**dictionary.FREQUENCY_POWER for word, count in counts.items()}
        for word, weight in chain(*map(dictionary.weighted_words, READ_SCRIPTS)):
            weights[word] = weights.get(word, 0) + weight
        return weights

    def dictionary_word(self, script: str, chance: Chance) -> str:
        return dictionary.dictionary_word(script, chance)

    def word(self, script: str, chance: Chance) -> str:
        """One word as it might stand on a sign, without spaces."""
        return spelling.sign_word(script, self._texts.listed["bangla"], chance)

    def phrase(self, script: str, count: int, chance: Chance, prose: float = 0.5) -> list[str]:
        """`count` words; with probability `prose`, as they follow each other in running text."""
        running = chance.happens(prose)
        if not (running and (words := self.passage(script, count, chance))):
            words = [self.word(script, chance) for _ in range(count)]
            if script == "latin":
                words = _cased(words, chance, running)
        if script in READ_SCRIPTS and count > 1:
            self._mix_in(words, script, chance)
        return words

    def passage(self, script: str, count: int, chance: Chance) -> list[str]:
        """Running text as it stands, or nothing if the script has none.

        Short files, such as lists of names, are drawn on more than their length would say.
        """
        if not (passages := self._texts.passages.get(script)):
            return []
        (words,) = chance.choices(passages, [len(each) ** 0.5 for each in passages])
        start = chance.randrange(max(1, len(words) - count))
        return words[start : start + count]

    def _mix_in(self, words: list[str], script: str, chance: Chance) -> None:
        """Put in what documents have and prose lacks: numbers, marks, links and English."""
        if script != "latin" and chance.happens(0.5):
            words[chance.randrange(len(words))] = dictionary.rare_word(script, chance)
        if chance.happens(0.15):
            words[chance.randrange(len(words))] = numbers.memo(script, chance)
        if chance.happens(0.05):
            words[chance.randrange(len(words))] = numbers.item(script, chance)
        if chance.happens(0.07):
            words[chance.randrange(len(words))] = numbers.digit(script, chance)
        if script == "latin" and chance.happens(0.25):
            words[chance.randrange(len(words))] = chance.choice(_SHORT_WORDS)
        if script == "latin" and chance.happens(0.2):
            words[chance.randrange(len(words))] = spelling.accented_word(chance)
        place, kind = chance.randrange(len(words)), chance.random()
        if kind < 0.27:
            digits = script if chance.happens(0.55) else "latin"
            ending = chance.choice(",,.)" if script == "latin" else ",,।।)")
            words[place] = numbers.number(digits, chance) + ending * chance.happens(0.15)
        elif kind < 0.32:
            words[0] = numbers.item(script if chance.happens(0.85) else "latin", chance)
        elif kind < 0.46:
            place = min(place, max(0, len(words) - 2))
            words[place] = numbers.mark(script, chance)
            if chance.happens(0.5) and place + 1 < len(words):
                words[place + 1] = numbers.number(script, chance)
        elif kind < (0.58 if script == "latin" else 0.49):
            words[place] = spelling.link(chance)
        elif kind < 0.56:
            words[place] = self.phrase("latin", 1, chance)[0]


def _cased(words: list[str], chance: Chance, running: bool) -> list[str]:
    if running:
        return [word.capitalize() if chance.happens(0.2) else word for word in words]
    return list(map(chance.choices((str.upper, str.capitalize, str.lower), (6, 3, 1))[0], words))
