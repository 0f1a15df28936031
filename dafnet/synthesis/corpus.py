"""What rendered text says: running prose, dictionary words, made-up words and numbers."""

import re
import string
from collections import Counter, defaultdict
from collections.abc import Sequence
from fnmatch import fnmatch
from itertools import accumulate, chain, pairwise
from pathlib import Path

import wordfreq

from dafnet.errors import DataError
from dafnet.synthesis import numbers
from dafnet.synthesis.chance import Chance
from dafnet.text import drawn_order as bangla
from dafnet.text.alphabet import READ_SCRIPTS, Alphabet, script_of
from dafnet.text.normalization import normalize

TEXT_SUFFIXES = (".txt", ".md", ".tsv", ".wordlist")
_LANGUAGES = {
    "bangla": ("bn", 120_000, "[\u0981-\u09ce\u200d]+"),
    "latin": ("en", 60_000, "[a-z']+"),
    "devanagari": ("hi", 40_000, "[\u0901-\u094d]+"),
    "arabic": ("ar", 20_000, "[\u0621-\u064a]+"),
    "korean": ("ko", 20_000, "[\uac00-\ud7a3]+"),
    "chinese": ("zh", 20_000, "[\u4e00-\u9fff]+"),
}
# Flattens word frequencies, so that rare words and their conjuncts are seen often enough.
_FREQUENCY_POWER = 0.4
_SIGNS = ("", "", "", "", "া", "া", "া", "ি", "ি", "ে", "ে", "ী", "ু", "ূ", "ৃ", "ৈ", "ো", "ৌ")
_ENDINGS = {
    "bangla": [*"।।।।।,,,,,-ঃঃ:;?!—.)'\"॥", '।"', "?'", ":-", "ঃ-", "...", ",—"],
    "devanagari": [*"।।।।,,,,--:;?!.)'॥"],
    "latin": [*".....,,,,::;?!-)'\"*", "'s", '."', "..."],
}
_WRAPS = ("({})", "({}", '"{}"', '"{}', "'{}'", "'{}", "[{}]", "—{}", "-{}", "*{}", "#{}", "{}…")
_ACCENTED = "áàâäãåāçčéèêëēíìîïīñóòôöõōšúùûüūžğśṣṛṇṭḍṃḥṅḷāīūśṣṛṇéßæœø"
# News has few of these, and they are easily lost or joined to the next word.
_SHORT_WORDS = ("I", "I", "I", "I", "a", "a", "a", "A", "I'm", "It", "In", "If", "x", "y", "is")
# Conjuncts, and the marks above a Devanagari letter, which are small and easily lost.
_CLUSTER = re.compile("[ক-হक-ह](?:[্्][ক-হक-ह])+|[ा-ौ][ँं]|[क-ह][ॉैौ]")
_WORDS_A_CLUSTER = 40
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
    """Words for each script. Prose and extra words come from the files in `places`.

    A file counts for the script that most of it is in. `prose` is all the Bangla prose.
    """

    def __init__(
        self,
        places: Sequence[str | Path] = (),
        exclude: Sequence[str] = (),
        alphabet: Alphabet | None = None,
    ) -> None:
        self._alphabet = alphabet or Alphabet()
        self._vocabularies: dict[str, tuple[list[str], list[float]]] = {}
        self.prose: list[str] = []
        self._passages: dict[str, list[list[str]]] = {script: [] for script in READ_SCRIPTS}
        self._listed: dict[str, list[str]] = {script: [] for script in READ_SCRIPTS}
        self.missing: Counter[str] = Counter()
        for path in _text_files([Path(place) for place in places], exclude):
            self._add(path)
        conjunct = re.compile("[ক-হ](?:্[ক-হ])+")
        self._with_cluster: dict[str, list[list[str]]] = {}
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
        words = normalize(text, plain_marks=False).split()
        usable = {word: self._usable(word) for word in set(words)}
        self.missing.update(s for w in words if not usable[w] for s in self._alphabet.missing(w))
        kept = list(filter(usable.get, words))
        scripts = Counter(script_of(word[0]) for word in kept[:2000])
        script = max(READ_SCRIPTS, key=scripts.__getitem__)
        if len(words) <= len(lines):
            self._listed[script] += kept
        elif kept:
            self._passages[script].append(kept)
            if script == "bangla":
                self.prose += kept

    def _usable(self, word: str) -> bool:
        drawn = bangla.to_drawn(word)
        if len(drawn) > 24 or self._alphabet.missing(word):
            return False
        return bangla.with_joined_ra(bangla.from_drawn(drawn), "র") == bangla.with_joined_ra(
            word, "র"
        )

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
        counts = Counter(chain(*chain(*self._passages.values()), *self._listed.values()))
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
        return (
            bangla.from_drawn(bangla.to_drawn(normalize(word)))
            if script in ("bangla", "devanagari")
            else word
        )

    def _rare_word(self, script: str, chance: Chance) -> str:
        """A common word for a cluster that is drawn evenly, however rare it is."""
        if script not in self._with_cluster:
            found = defaultdict(list)
            for word in map(normalize, self._vocabulary(script)[0]):
                for cluster in _CLUSTER.findall(word):
                    found[cluster].append(word)
            lists = (words[:_WORDS_A_CLUSTER] for words in found.values() if len(words) >= 8)
            self._with_cluster[script] = list(lists)
        word = chance.choice(chance.choice(self._with_cluster[script]))
        return bangla.from_drawn(bangla.to_drawn(word))

    def word(self, script: str, chance: Chance) -> str:
        """One word as it might stand on a sign, without spaces."""
        if script in ("korean", "chinese"):
            return "".join(
                self.dictionary_word(script, chance) for _ in range(chance.randint(1, 3))
            )
        if script == "arabic":
            return self.dictionary_word(script, chance)
        if chance.happens(0.08 if script == "latin" else 0.16):
            return numbers.number(script, chance)
        if chance.happens(0.01 if script == "latin" else 0.07):
            return numbers.serial(script, chance)
        if chance.happens(0.015):
            return numbers.item(script, chance)
        makers = {"bangla": self._bangla_word, "latin": self._latin_word}
        if script != "latin" and chance.happens(0.15):
            word = self._rare_word(script, chance)
        else:
            word = makers.get(script, self._devanagari_word)(chance)
        if chance.happens(0.04):
            other = (
                numbers.number(script, chance)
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
        running = chance.happens(prose)
        if running and self._passages.get(script):
            words = self._passage(script, count, chance)
        else:
            words = [self.word(script, chance) for _ in range(count)]
            if script == "latin":
                words = _cased(words, chance, running)
        if script in READ_SCRIPTS and count > 1:
            self._mix_in(words, script, chance)
        return words

    def _passage(self, script: str, count: int, chance: Chance) -> list[str]:
        """Short files, such as lists of names, are drawn on more than their length would say."""
        passages = self._passages[script]
        (words,) = chance.choices(passages, [len(each) ** 0.5 for each in passages])
        start = chance.randrange(max(1, len(words) - count))
        return words[start : start + count]

    def _mix_in(self, words: list[str], script: str, chance: Chance) -> None:
        """Put in what documents have and prose lacks: numbers, marks, links and English."""
        if script != "latin" and chance.happens(0.5):
            words[chance.randrange(len(words))] = self._rare_word(script, chance)
        if chance.happens(0.15):
            words[chance.randrange(len(words))] = numbers.memo(script, chance)
        if chance.happens(0.05):
            words[chance.randrange(len(words))] = numbers.item(script, chance)
        if script == "latin" and chance.happens(0.25):
            words[chance.randrange(len(words))] = chance.choice(_SHORT_WORDS)
        if script == "latin" and chance.happens(0.2):
            words[chance.randrange(len(words))] = self._accented(chance)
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
            words[place] = self._link(chance)
        elif kind < 0.56:
            words[place] = self.phrase("latin", 1, chance)[0]

    def _link(self, chance: Chance) -> str:
        return numbers.link(lambda: self.dictionary_word("latin", chance)[:7].strip("'"), chance)

    def _accented(self, chance: Chance) -> str:
        letters = list(self.dictionary_word("latin", chance))
        for _ in range(chance.randint(1, 3)):
            letters[chance.randrange(len(letters))] = chance.choice(_ACCENTED)
        word = "".join(letters)
        return word.capitalize() if chance.happens(0.4) else word

    def _devanagari_word(self, chance: Chance) -> str:
        word = self.dictionary_word("devanagari", chance)
        if chance.happens(0.15):
            # Sanskrit joins its words, and closes them with these.
            word += self.dictionary_word("devanagari", chance).lstrip("अआइईउऊएऐओऔ")
            if "क" <= word[-1:] <= "ह":
                word += chance.choice(("ः", "ं", "म्", "ात्", "स्य", "ेन", "ैः", "त्वं", "ोऽपि"))
        return word

    def _bangla_word(self, chance: Chance) -> str:
        kind = chance.random()
        if kind < 0.15:
            return "".join(
                self._syllable(chance) for _ in range(chance.choice((1, 1, 2, 2, 3, 3, 4)))
            )
        if kind < 0.3 and self._listed["bangla"]:
            return chance.choice(self._listed["bangla"])
        word = self.dictionary_word("bangla", chance)
        if kind < 0.36:
            # As Assamese would spell it, so that ৰ and ৱ are seen beside র and ব.
            word = (
                re.sub("(?<=[^্])ব(?!্)", "ৱ", word, count=1).replace("র", "ৰ").replace("\u200d", "")
            )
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
        if kind < 0.215:
            return self._link(chance)
        return self._accented(chance) if kind < 0.27 else self.dictionary_word("latin", chance)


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
