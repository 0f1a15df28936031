"""Each script's common words, from wordfreq. A process reads each list once."""

import re
from collections import Counter, defaultdict
from functools import cache, lru_cache
from itertools import accumulate, pairwise

import wordfreq

from dafnet.synthesis.rng import Rng
from dafnet.text.drawn_order import from_drawn, to_drawn
from dafnet.text.normalization import normalize

_LANGUAGES = {
    "bangla": ("bn", 120_000, "[\u0981-\u09ce\u200d]+"),
    "latin": ("en", 60_000, "[a-z']+"),
    "devanagari": ("hi", 40_000, "[\u0901-\u094d]+"),
    "arabic": ("ar", 20_000, "[\u0621-\u064a]+"),
    "korean": ("ko", 20_000, "[\uac00-\ud7a3]+"),
    "chinese": ("zh", 20_000, "[\u4e00-\u9fff]+"),
    "tamil": ("ta", 10_000, "[\u0b82-\u0bcd]+"),
    "cyrillic": ("ru", 10_000, "[а-я]+"),
    "greek": ("el", 10_000, "[ά-ώ]+"),
    "hebrew": ("he", 10_000, "[\u05d0-\u05ea]+"),
}
# Flattens word frequencies, so that rare words and their conjuncts are seen often enough.
FREQUENCY_POWER = 0.4
# Conjuncts, and the rarer marks above and below a letter, which are small and easily lost.
_CLUSTER = re.compile("[ক-হक-ह](?:[্्][ক-হक-ह])+|[ा-ौ][ँं]|[क-ह][ॉैौंूृ]|[অ-হ][া-ৌ]?ঁ|[ক-হ][ূৃৈৌ]")
_MAX_WORDS_PER_CLUSTER = 40
_CONJUNCT = re.compile("[ক-হ](?:্[ক-হ])+")


def dictionary_word(script: str, rng: Rng) -> str:
    words, weights = _vocabulary(script)
    word = rng.choices(words, cum_weights=weights)[0]
    return well_formed(normalize(word)) if script in ("bangla", "devanagari") else word


def rare_word(script: str, rng: Rng) -> str:
    """Sample a letter cluster uniformly, however rare, and give a common word that has it."""
    return well_formed(rng.choice(rng.choice(_words_by_cluster(script))))


@lru_cache(1 << 16)
def well_formed(word: str) -> str:
    """The word as the recognizer would decode it: a sign without a base letter is dropped."""
    return word if word.isascii() else from_drawn(to_drawn(word))


def weighted_words(script: str) -> list[tuple[str, float]]:
    """Each word with its flattened frequency, scaled so that the lowest is 1."""
    words, sums = _vocabulary(script)
    weights = [high - low for low, high in pairwise([0, *sums])]
    min_weight = min(weights)
    return [
        (normalize(word), weight / min_weight) for word, weight in zip(words, weights, strict=True)
    ]


@cache
def conjuncts() -> list[str]:
    """Bangla conjuncts, without those that only a misspelling has."""
    counts = Counter(_CONJUNCT.findall(" ".join(_vocabulary("bangla")[0])))
    return [*(cluster for cluster, count in counts.items() if count >= 4), "র\u200d্য"]


@cache
def _vocabulary(script: str) -> tuple[list[str], list[float]]:
    """Words, and their cumulative weights."""
    language, count, letters = _LANGUAGES[script]
    frequencies = wordfreq.get_frequency_dict(language)
    words = list(filter(re.compile(letters).fullmatch, list(frequencies)[:count]))
    return words, list(accumulate(frequencies[word] ** FREQUENCY_POWER for word in words))


@cache
def _words_by_cluster(script: str) -> list[list[str]]:
    found = defaultdict(list)
    for word in map(normalize, _vocabulary(script)[0]):
        for cluster in _CLUSTER.findall(word):
            found[cluster].append(word)
    return [words[:_MAX_WORDS_PER_CLUSTER] for words in found.values() if len(words) >= 8]
