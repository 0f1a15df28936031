"""Comparing a text layer's spelling with the recognized text, and spotting encoding garbage."""

import re
import unicodedata

from dafnet.text.normalization import normalize
from dafnet.text.unicode_scripts import letter_script

# Each group is one character to the recognizer, in one font or another. Case is already folded.
_LOOK_ALIKES = ("o0০०", "il1", "s5", "b8৪", "z2", "g9q৭", "uμ")
_FOLDING = str.maketrans({each: group[0] for group in _LOOK_ALIKES for each in group})
# Devanagari to Sinhala, whose glyphs are drawn in another order than their characters are stored.
_INDIC = re.compile("[\u0900-\u0963\u0970-\u0dff]")
_BANGLA_SIGN = "[\u09be-\u09cc]"
_MISPLACED_SIGN = re.compile(f"[\u0985-\u0994\u09be-\u09cd]{_BANGLA_SIGN}|{_BANGLA_SIGN}\u09cd")
# What Word's export gives for Calibri's ligatures ti, tti, tf and ft.
_FALSE_LIGATURE = re.compile("[Ɵƫƞ]|[a-z]Ō")


def letters(text: str) -> str:
    """What a search goes by: letters, signs and digits, in one spelling and one case."""
    text = unicodedata.normalize("NFKC", normalize(text)).casefold()
    return "".join(each for each in text if unicodedata.category(each)[0] in "LMN")


def skeleton(text: str) -> str:
    """`letters`, with look-alikes such as O and 0, or 8 and ৪, made the same."""
    return letters(text).replace("rn", "m").replace("ৎ", "ত্").translate(_FOLDING)


def script_of(text: str) -> str | None:
    """The script of the first character. Latin-1's µ has none, as legacy fonts use it."""
    first = text[0] if text[0] <= "\xff" else unicodedata.normalize("NFKC", text[0])[0]
    return letter_script(first)


def is_indic(text: str) -> bool:
    return _INDIC.search(text) is not None


def is_malformed(word: str) -> bool:
    """Whether it has a code that means nothing, a misplaced vowel sign, or two Indic scripts."""
    categories = [unicodedata.category(each) for each in word]
    if "\ufffd" in word or not {"Cc", "Cn", "Co", "Cs"}.isdisjoint(categories):
        return True
    if len({script_of(each) for each in _INDIC.findall(word)} - {None}) > 1:
        return True
    kinds = "".join(category[0] for category in categories)
    return bool(
        re.match("[^LM]*M+L", kinds) or _MISPLACED_SIGN.search(word) or _FALSE_LIGATURE.search(word)
    )
