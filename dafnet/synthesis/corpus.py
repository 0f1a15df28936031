"""What rendered text says: running prose, dictionary words, made-up words and numbers."""

import re
import string
from collections import Counter
from collections.abc import Sequence
from fnmatch import fnmatch
from itertools import accumulate, pairwise
from pathlib import Path

import wordfreq

from dafnet.errors import DataError
from dafnet.synthesis.chance import Chance
from dafnet.text import drawn_order as bangla
from dafnet.text.alphabet import READ_SCRIPTS, Alphabet
from dafnet.text.normalization import normalize

TEXT_SUFFIXES = (".txt", ".md", ".tsv", ".wordlist")
_LANGUAGES = {
    "bangla": ("bn", 120_000, "[\u0981-\u09ce\u200d]+"),
    "latin": ("en", 60_000, "[a-z']+"),
    "devanagari": ("hi", 20_000, "[\u0901-\u094d]+"),
    "korean": ("ko", 20_000, "[\uac00-\ud7a3]+"),
    "chinese": ("zh", 20_000, "[\u4e00-\u9fff]+"),
}
# Flattens word frequencies, so that rare words and their conjuncts are seen often enough.
_FREQUENCY_POWER = 0.4
_TO_BANGLA_DIGITS = str.maketrans(string.digits, "".join(bangla.DIGITS))
_NUMBER_FORMS = (
    "#",
    "#",
    "##",
    "##",
    "###",
    "####",
    "####",
    "######",
    "#####-######",
    "0##########",
    "##-####",
    "##/##/####",
    "#.##",
    "##,###",
    "##%",
    "#:##",
    "##/#",
    "(##)",
    "+##",
    "###/-",
    "#.",
    "##-##",
)
_SIGNS = ("", "", "", "", "া", "া", "া", "ি", "ি", "ে", "ে", "ী", "ু", "ূ", "ৃ", "ৈ", "ো", "ৌ")
_ENDINGS = {
    "bangla": [*"।।।।।,,,,,-ঃঃ:;?!—.)'\"॥", '।"', "?'", ":-", "ঃ-", "...", ",—"],
    "latin": [*".....,,,,::;?!-)'\"*", "'s", '."', "..."],
}
_WRAPS = ("({})", "({}", '"{}"', '"{}', "'{}'", "'{}", "[{}]", "—{}", "-{}", "*{}", "#{}")
_ONSETS = (
    *"bcdfghjklmnprstvwyzbdkmnrst",
    "bh",
    "ch",
    "dh",
    "kh",
    "sh",
    "th",
    "pr",
    "tr",
    "q",
    "x",
    "",
)
_RHYMES = (*"aaaaeiiou", "an", "ar", "al", "ee", "oo", "am", "ur", "it", "ai")


class Corpus:
    """Words for each script. Bangla prose and extra words come from the files in `places`."""

    def __init__(
        self,
        places: Sequence[str | Path] = (),
        exclude: Sequence[str] = (),
        alphabet: Alphabet | None = None,
    ) -> None:
        self._alphabet = alphabet or Alphabet()
        self._vocabularies: dict[str, tuple[list[str], list[float]]] = {}
        self.prose: list[str] = []
        self._listed: list[str] = []
        self.missing: Counter[str] = Counter()
        for path in _text_files([Path(place) for place in places], exclude):
            self._add(path)
        conjunct = re.compile("[ক-হ](?:্[ক-হ])+")
        counts = Counter(
            c for word in self._vocabulary("bangla")[0] for c in conjunct.findall(word)
        )
        self._conjuncts = [cluster for cluster, count in counts.items() if count >= 4] + [
            "র\u200d্য"
        ]

    def _add(self, path: Path) -> None:
        try:
            lines = path.read_text("utf-8-sig").splitlines()
        except UnicodeDecodeError as error:
            raise DataError(f"{path}: not UTF-8 text; save it as UTF-8") from error
        text = " ".join(line.rpartition("\t")[2] for line in lines)
        if path.suffix == ".md":
            text = re.sub(r"[#*_\\|>]", "", text).replace("---", "—").replace("--", "—")
            text = re.sub("``|''", '"', text).replace("`", "'")
        words = normalize(text).split()
        usable = {word: self._usable(word) for word in set(words)}
        self.missing.update(s for w in words if not usable[w] for s in self._alphabet.missing(w))
        one_a_line = len(words) <= len(lines)
        (self._listed if one_a_line else self.prose).extend(filter(usable.get, words))

    def _usable(self, word: str) -> bool:
        drawn = bangla.to_drawn(word)
        known = all(symbol in self._alphabet for symbol in drawn)
        return known and len(drawn) <= 24 and bangla.from_drawn(drawn) == word

    def _vocabulary(self, script: str) -> tuple[list[str], list[float]]:
        if script not in self._vocabularies:
            language, count, letters = _LANGUAGES[script]
            frequencies = wordfreq.get_frequency_dict(language)
            words = list(filter(re.compile(letters).fullmatch, list(frequencies)[:count]))
            weights = accumulate(frequencies[word] ** _FREQUENCY_POWER for word in words)
            self._vocabularies[script] = words, list(weights)
        return self._vocabularies[script]

    def word_weights(self) -> dict[str, float]:
        """Every word of the scripts that are read, by its flattened frequency, from 1 up."""
        counts = Counter(self.prose + self._listed)
        weights = {word: count**_FREQUENCY_POWER for word, count in counts.items()}
        for script in READ_SCRIPTS:
            words, sums = self._vocabulary(script)
            own = [high - low for low, high in pairwise([0, *sums])]
            least = min(own)
            for word, weight in zip(map(normalize, words), own, strict=True):
                weights[word] = weights.get(word, 0) + weight / least
        return weights

    def dictionary_word(self, script: str, chance: Chance) -> str:
        words, weights = self._vocabulary(script)
        word = chance.choices(words, cum_weights=weights)[0]
        return bangla.from_drawn(bangla.to_drawn(normalize(word))) if script == "bangla" else word

    def word(self, script: str, chance: Chance) -> str:
        """One word as it might stand on a sign, without spaces."""
        if script in ("korean", "chinese"):
            return "".join(
                self.dictionary_word(script, chance) for _ in range(chance.randint(1, 3))
            )
        if script == "devanagari":
            return self.dictionary_word(script, chance)
        if chance.happens(0.09):
            return _number(script, chance)
        word = self._bangla_word(chance) if script == "bangla" else self._latin_word(chance)
        if chance.happens(0.04):
            other = (
                _number(script, chance)
                if chance.happens(0.3)
                else self.dictionary_word(script, chance)
            )
            word += chance.choice("---/.,—&=_" if script == "latin" else "----/.,——") + other
        elif script == "bangla" and chance.happens(0.01):
            # As on a number plate, whose class is one letter after the town.
            word += "-" + chance.choice(bangla.CONSONANTS)
        if chance.happens(0.12):
            word += chance.choice(_ENDINGS[script])
        elif chance.happens(0.03):
            word = chance.choice(_WRAPS).format(word)
        return bangla.from_drawn(bangla.to_drawn(word)) or self.word(script, chance)

    def phrase(self, script: str, count: int, chance: Chance, prose: float = 0.5) -> list[str]:
        """`count` words; with probability `prose`, as they follow each other in running text."""
        if script == "bangla" and self.prose and chance.happens(prose):
            start = chance.randrange(max(1, len(self.prose) - count))
            words = self.prose[start : start + count]
        else:
            words = [self.word(script, chance) for _ in range(count)]
        if script == "latin":
            if count > 1 and chance.happens(0.04):
                words[chance.randrange(count)] = chance.choice("&&-/+:=")
            return _cased(words, chance, running=chance.happens(prose))
        if script == "bangla" and count > 1 and chance.happens(0.12):
            words[chance.randrange(len(words))] = self.phrase("latin", 1, chance)[0]
        return words

    def _bangla_word(self, chance: Chance) -> str:
        kind = chance.random()
        if kind < 0.15:
            return "".join(
                self._syllable(chance) for _ in range(chance.choice((1, 1, 2, 2, 3, 3, 4)))
            )
        if kind < 0.3 and self._listed:
            return chance.choice(self._listed)
        word = self.dictionary_word("bangla", chance)
        if kind > 0.975 and word[-1:] in bangla.CONSONANTS:
            # Signs often close a borrowed word with a visible hasanta.
            return word + bangla.HASANTA
        return word

    def _syllable(self, chance: Chance) -> str:
        if chance.happens(0.13):
            syllable = chance.choice(bangla.VOWELS)
        else:
            bases = self._conjuncts if chance.happens(0.35) else bangla.CONSONANTS
            syllable = chance.choice(bases) + chance.choice(_SIGNS)
        return syllable + (chance.choice("ংঃঁঁৎ") if chance.happens(0.1) else "")

    def _latin_word(self, chance: Chance) -> str:
        kind = chance.random()
        if kind < 0.12:
            syllables = range(chance.randint(1, 4))
            return "".join(chance.choice(_ONSETS) + chance.choice(_RHYMES) for _ in syllables)
        if kind < 0.2:
            pool = string.ascii_lowercase + string.digits * chance.happens(0.3)
            return "".join(chance.choices(pool, k=chance.randint(1, 5)))
        word = self.dictionary_word("latin", chance)
        if kind < 0.215:
            return chance.choice(("www.{}.com", "{}@mail.com", "{}.org", "{}.in", "{}.bd")).format(
                word
            )
        return word


def _number(script: str, chance: Chance) -> str:
    number = re.sub("#", lambda _: chance.choice(string.digits), chance.choice(_NUMBER_FORMS))
    if chance.happens(0.05):
        number = chance.choice("৳" if script == "bangla" else "$$₹₹£€#") + number
    if script == "latin":
        return number
    suffix = chance.choice(("টি", "ম", "শে", "নং", "য়", "।")) if chance.happens(0.1) else ""
    return normalize(number.translate(_TO_BANGLA_DIGITS) + suffix)


def _cased(words: list[str], chance: Chance, running: bool) -> list[str]:
    if running:
        return [word.capitalize() if chance.happens(0.2) else word for word in words]
    return list(map(chance.choices((str.upper, str.capitalize, str.lower), (6, 3, 1))[0], words))


def _text_files(places: Sequence[Path], exclude: Sequence[str]) -> list[Path]:
    found: list[Path] = []
    for place in places:
        if not place.exists():
            raise DataError(f"{place}: no such text file or folder")
        inside = sorted(path for path in place.rglob("*") if path.suffix in TEXT_SUFFIXES)
        found += inside if place.is_dir() else [place]
    return [path for path in found if not any(fnmatch(path.name, name) for name in exclude)]
