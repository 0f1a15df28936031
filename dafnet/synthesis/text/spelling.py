"""Single words: from the dictionary, respelt or made up, with attached punctuation."""

import re
import string
import unicodedata
from collections.abc import Sequence

from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text import numbers
from dafnet.synthesis.text.dictionary import conjuncts, dictionary_word, rare_word, well_formed
from dafnet.synthesis.text.other_scripts import OTHER_SHARES, other_word
from dafnet.text import drawn_order as bangla

_SIGNS = ("", "", "", "", "া", "া", "া", "ি", "ি", "ে", "ে", "ী", "ু", "ূ", "ৃ", "ৈ", "ো", "ৌ")
_ENDINGS = {
    "bangla": [*"।।।।।,,,,,-ঃঃ:;?!—.)'\"॥//", '।"', "?'", ":-", "ঃ-", "...", ",—"],
    "devanagari": [*"।।।।,,,,--:;?!.)'॥"],
    "latin": [*".....,,,,::;?!-)'\"*", "'s", '."', "..."],
}
_WRAPS = ("({})", "({}", '"{}"', '"{}', "'{}'", "'{}", "[{}]", "—{}", "-{}", "*{}", "#{}", "{}…")
_ACCENTED = "áàâäãåāçčéèêëēíìîïīñóòôöõōšúùûüūžğśṣṛṇṭḍṃḥṅḷāīūśṣṛṇéßæœø"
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
    *"qx",
    "",
)
_IAST_CONSONANTS = "kgcjtdnpbmyrlvshṭḍṇṇṣṣśñṅ"
_IAST_VOWELS = (*"aaaāāiīuūṛṛeo", "aḥ", "aṃ")
_RHYMES = (*"aaaaeiiou", "an", "ar", "al", "ee", "oo", "am", "ur", "it", "ai")


def sign_word(script: str, listed: Sequence[str], rng: Rng) -> str:
    """One word as it might stand on a sign, without spaces. `listed` adds Bangla words."""
    if script in OTHER_SHARES:
        return other_word(script, rng)
    if script in ("korean", "chinese"):
        return "".join(dictionary_word(script, rng) for _ in range(rng.randint(1, 3)))
    if script == "arabic":
        return dictionary_word(script, rng)
    if rng.happens(0.08 if script == "latin" else 0.16):
        return numbers.number(script, rng)
    if rng.happens(0.01 if script == "latin" else 0.07):
        return numbers.serial(script, rng)
    if rng.happens(0.015):
        return numbers.item(script, rng)
    if script != "latin" and rng.happens(0.15):
        word = rare_word(script, rng)
    elif script == "bangla":
        word = _bangla_word(listed, rng)
    else:
        word = _latin_word(rng) if script == "latin" else _devanagari_word(rng)
    if rng.happens(0.04):
        other = numbers.number(script, rng) if rng.happens(0.3) else dictionary_word(script, rng)
        word += rng.choice("---/.,—&=_" if script == "latin" else "----/.,——") + other
    elif script == "bangla" and rng.happens(0.01):
        # As on a number plate, whose class is one letter after the town.
        word += "-" + rng.choice(bangla.CONSONANTS)
    if rng.happens(0.12):
        word += rng.choice(_ENDINGS[script])
    elif rng.happens(0.03):
        word = rng.choice(_WRAPS).format(word)
    return well_formed(word) or sign_word(script, listed, rng)


def accented_word(rng: Rng) -> str:
    letters = _romanized(rng) if rng.happens(0.3) else _with_accents(rng)
    word = "".join(letters)
    return word.capitalize() if rng.happens(0.4) else word


def _romanized(rng: Rng) -> list[str]:
    """Syllables as scholars transliterate Sanskrit, whose dots and bars stand side by side."""
    return [
        "".join(rng.choices(_IAST_CONSONANTS, k=rng.choice((1, 1, 2)))) + rng.choice(_IAST_VOWELS)
        for _ in range(rng.randint(2, 3))
    ]


def _with_accents(rng: Rng) -> list[str]:
    letters = list(dictionary_word("latin", rng))
    for _ in range(rng.randint(1, 3)):
        index = rng.randrange(len(letters))
        # Mostly an accent on the word's own letter, so that only the mark tells the two apart.
        own = [
            each for each in _ACCENTED if unicodedata.normalize("NFD", each)[0] == letters[index]
        ]
        if own or rng.happens(0.4):
            letters[index] = rng.choice(own or _ACCENTED)
    return letters


def echo_word(rng: Rng) -> str:
    """As টুক্টুক্ in older spelling, whose hasanta joins two letters that have no ligature."""
    first, last = rng.choice(bangla.CONSONANTS[:-3]), rng.choice("ককটটটঠচপফসশলনমজধ")
    return (first + rng.choice(("", "", "ি", "ি", "ু", "ে", "া")) + last + bangla.HASANTA) * 2


def inflected_english(rng: Rng) -> str:
    """An acronym or an English word with a Bangla ending, as NGO-র in an office's letter."""
    acronym = "".join(rng.choices(string.ascii_uppercase, k=rng.randint(2, 5)))
    word = acronym if rng.happens(0.6) else dictionary_word("latin", rng).capitalize()
    return word + rng.choice("--'") + rng.choice(("র", "র", "এর", "এ", "তে", "কে", "ও", "সহ"))


def _devanagari_word(rng: Rng) -> str:
    word = dictionary_word("devanagari", rng)
    if rng.happens(0.15):
        # Sanskrit joins its words, and closes them with these.
        word += dictionary_word("devanagari", rng).lstrip("अआइईउऊएऐओऔ")
        if "क" <= word[-1:] <= "ह":
            word += rng.choice(("ः", "ं", "म्", "ात्", "स्य", "ेन", "ैः", "त्वं", "ोऽपि"))
    return word


def _bangla_word(listed: Sequence[str], rng: Rng) -> str:
    kind = rng.random()
    if kind < 0.025:
        return echo_word(rng)
    if kind < 0.15:
        return "".join(_syllable(rng) for _ in range(rng.choice((1, 1, 2, 2, 3, 3, 4))))
    if kind < 0.3 and listed:
        return rng.choice(listed)
    word = dictionary_word("bangla", rng)
    if kind < 0.36:
        # As Assamese would spell it, so that ৰ and ৱ are seen beside র and ব.
        word = re.sub("(?<=[^্])ব(?!্)", "ৱ", word, count=1).replace("র", "ৰ").replace("\u200d", "")
    if kind > 0.9 and word[-1:] in bangla.CONSONANTS:
        # Signs often close a borrowed word with a visible hasanta.
        return word + bangla.HASANTA
    return word


def _syllable(rng: Rng) -> str:
    if rng.happens(0.13):
        syllable = rng.choice(bangla.VOWELS)
    else:
        bases = conjuncts() if rng.happens(0.35) else bangla.CONSONANTS
        syllable = rng.choice(bases) + rng.choice(_SIGNS)
    return syllable + (rng.choice("ংঃঁঁৎ") if rng.happens(0.1) else "")


def _latin_word(rng: Rng) -> str:
    kind = rng.random()
    if kind < 0.12:
        syllables = range(rng.randint(1, 4))
        return "".join(rng.choice(_ONSETS) + rng.choice(_RHYMES) for _ in syllables)
    if kind < 0.2:
        pool = string.ascii_lowercase + string.digits * rng.happens(0.3)
        return "".join(rng.choices(pool, k=rng.randint(1, 5)))
    if kind < 0.215:
        return numbers.link(rng)
    return accented_word(rng) if kind < 0.27 else dictionary_word("latin", rng)
