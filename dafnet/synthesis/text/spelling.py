"""Single words: from the dictionary, respelt or made up, with the marks that stick to them."""

import re
import string
import unicodedata
from collections.abc import Sequence

from dafnet.synthesis.rng import Chance
from dafnet.synthesis.text import numbers
from dafnet.synthesis.text.dictionary import conjuncts, dictionary_word, rare_word, well_formed
from dafnet.synthesis.text.other_scripts import OTHER_SHARES, other_word
from dafnet.text import drawn_order as bangla

_SIGNS = ("", "", "", "", "া", "া", "া", "ি", "ি", "ে", "ে", "ী", "ু", "ূ", "ৃ", "ৈ", "ো", "ৌ")
_ENDINGS = {
    "bangla": [*"।।।।।,,,,,-ঃঃ:;?!—.)'\"॥", '।"', "?'", ":-", "ঃ-", "...", ",—"],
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
_RHYMES = (*"aaaaeiiou", "an", "ar", "al", "ee", "oo", "am", "ur", "it", "ai")


def sign_word(script: str, listed: Sequence[str], chance: Chance) -> str:
    """One word as it might stand on a sign, without spaces. `listed` adds Bangla words."""
    if script in OTHER_SHARES:
        return other_word(script, chance)
    if script in ("korean", "chinese"):
        return "".join(dictionary_word(script, chance) for _ in range(chance.randint(1, 3)))
    if script == "arabic":
        return dictionary_word(script, chance)
    if chance.happens(0.08 if script == "latin" else 0.16):
        return numbers.number(script, chance)
    if chance.happens(0.01 if script == "latin" else 0.07):
        return numbers.serial(script, chance)
    if chance.happens(0.015):
        return numbers.item(script, chance)
    if script != "latin" and chance.happens(0.15):
        word = rare_word(script, chance)
    elif script == "bangla":
        word = _bangla_word(listed, chance)
    else:
        word = _latin_word(chance) if script == "latin" else _devanagari_word(chance)
    if chance.happens(0.04):
        other = (
            numbers.number(script, chance)
            if chance.happens(0.3)
            else dictionary_word(script, chance)
        )
        word += chance.choice("---/.,—&=_" if script == "latin" else "----/.,——") + other
    elif script == "bangla" and chance.happens(0.01):
        # As on a number plate, whose class is one letter after the town.
        word += "-" + chance.choice(bangla.CONSONANTS)
    if chance.happens(0.12):
        word += chance.choice(_ENDINGS[script])
    elif chance.happens(0.03):
        word = chance.choice(_WRAPS).format(word)
    return well_formed(word) or sign_word(script, listed, chance)


def link(chance: Chance) -> str:
    return numbers.link(lambda: dictionary_word("latin", chance)[:7].strip("'"), chance)


def accented_word(chance: Chance) -> str:
    letters = list(dictionary_word("latin", chance))
    for _ in range(chance.randint(1, 3)):
        place = chance.randrange(len(letters))
        # Mostly an accent on the word's own letter, so that only the mark tells the two apart.
        own = [
            each for each in _ACCENTED if unicodedata.normalize("NFD", each)[0] == letters[place]
        ]
        if own or chance.happens(0.4):
            letters[place] = chance.choice(own or _ACCENTED)
    word = "".join(letters)
    return word.capitalize() if chance.happens(0.4) else word


def _devanagari_word(chance: Chance) -> str:
    word = dictionary_word("devanagari", chance)
    if chance.happens(0.15):
        # Sanskrit joins its words, and closes them with these.
        word += dictionary_word("devanagari", chance).lstrip("अआइईउऊएऐओऔ")
        if "क" <= word[-1:] <= "ह":
            word += chance.choice(("ः", "ं", "म्", "ात्", "स्य", "ेन", "ैः", "त्वं", "ोऽपि"))
    return word


def _bangla_word(listed: Sequence[str], chance: Chance) -> str:
    kind = chance.random()
    if kind < 0.15:
        return "".join(_syllable(chance) for _ in range(chance.choice((1, 1, 2, 2, 3, 3, 4))))
    if kind < 0.3 and listed:
        return chance.choice(listed)
    word = dictionary_word("bangla", chance)
    if kind < 0.36:
        # As Assamese would spell it, so that ৰ and ৱ are seen beside র and ব.
        word = re.sub("(?<=[^্])ব(?!্)", "ৱ", word, count=1).replace("র", "ৰ").replace("\u200d", "")
    if kind > 0.94 and word[-1:] in bangla.CONSONANTS:
        # Signs often close a borrowed word with a visible hasanta.
        return word + bangla.HASANTA
    return word


def _syllable(chance: Chance) -> str:
    if chance.happens(0.13):
        syllable = chance.choice(bangla.VOWELS)
    else:
        bases = conjuncts() if chance.happens(0.35) else bangla.CONSONANTS
        syllable = chance.choice(bases) + chance.choice(_SIGNS)
    return syllable + (chance.choice("ংঃঁঁৎ") if chance.happens(0.1) else "")


def _latin_word(chance: Chance) -> str:
    kind = chance.random()
    if kind < 0.12:
        syllables = range(chance.randint(1, 4))
        return "".join(chance.choice(_ONSETS) + chance.choice(_RHYMES) for _ in syllables)
    if kind < 0.2:
        pool = string.ascii_lowercase + string.digits * chance.happens(0.3)
        return "".join(chance.choices(pool, k=chance.randint(1, 5)))
    if kind < 0.215:
        return link(chance)
    return accented_word(chance) if kind < 0.27 else dictionary_word("latin", chance)
