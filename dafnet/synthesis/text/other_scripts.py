"""Words in scripts that are neither read nor named, which the networks learn to call `other`.

Only their look matters. Where wordfreq has no list, a Hindi word is respelt, as Unicode lays out
India's scripts alike, or syllables are made up.
"""

import unicodedata

from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text.dictionary import dictionary_word
from dafnet.text.look_alikes import passes_for_latin

# Where each script's block starts.
_INDIC = {
    "gurmukhi": 0xA00,
    "gujarati": 0xA80,
    "odia": 0xB00,
    "telugu": 0xC00,
    "kannada": 0xC80,
    "malayalam": 0xD00,
}
_DEVANAGARI, _FIRST_DIGIT = 0x900, 0x66
# The first and last letter, and the signs that follow a letter.
_MADE_UP = {
    "sinhala": ("ක", "න", "ාැිීුූෙේෝ"),
    "thai": ("ก", "ฮ", "ะัาิีืุู่้"),
    "myanmar": ("က", "အ", "ာိီုူေံး်ြ"),
    "khmer": ("ក", "អ", "ាិីុូេែោំ"),
    "tibetan": ("ཀ", "ཧ", "ིེོུ་་་"),
    "ol chiki": ("ᱚ", "ᱷ", ""),
    "meetei": ("ꯀ", "ꯢ", "ꯣꯤꯥꯦꯨ"),
    "georgian": ("ა", "ჰ", ""),
    "armenian": ("ա", "ֆ", ""),
    "ethiopic": ("ሀ", "ፐ", ""),
}
# India's scripts come first, and most often those that resemble a script that is read.
OTHER_SHARES = (
    dict.fromkeys(_MADE_UP, 0.3)
    | dict.fromkeys(("tamil", "odia", "telugu", "kannada", "malayalam"), 1.0)
    | {"gujarati": 2.0, "gurmukhi": 2.0, "cyrillic": 3.0, "greek": 0.8, "hebrew": 0.5, "thai": 0.7}
)


def other_word(script: str, rng: Rng) -> str:
    """Words that look Latin are skipped, because their label would be ambiguous."""
    if script in _INDIC:
        return _indic_word(_INDIC[script], rng)
    if script in _MADE_UP:
        first, last, signs = _MADE_UP[script]
        letters = (chr(rng.randint(ord(first), ord(last))) for _ in range(rng.randint(2, 7)))
        return _assigned(
            "".join(each + rng.choice(signs or [""]) * rng.happens(0.5) for each in letters)
        ) or other_word(script, rng)
    word = rng.choices((str, str.capitalize, str.upper), (5, 2, 3))[0](dictionary_word(script, rng))
    lone_greek = script == "greek" and len(word) < 3
    return other_word(script, rng) if lone_greek or passes_for_latin(word) else word


def _indic_word(block: int, rng: Rng) -> str:
    if rng.happens(0.05):
        digits = (_FIRST_DIGIT + rng.randint(1, 9) for _ in range(rng.randint(2, 4)))
        return "".join(chr(block + digit) for digit in digits)
    hindi = dictionary_word("devanagari", rng)
    word = "".join(chr(ord(letter) - _DEVANAGARI + block) for letter in hindi)
    return word if word and word == _assigned(word) else _indic_word(block, rng)


def _assigned(text: str) -> str:
    return "".join(each for each in text if unicodedata.name(each, ""))
