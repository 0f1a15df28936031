"""Comparing texts."""

import unicodedata

from rapidfuzz.distance import Levenshtein

from dafnet.text.normalization import ZWJ, ZWNJ

# Not `text.normalization`: a measure must not change when the recognizer's spelling rules do.
_TO_PLAIN = str.maketrans("‘’“”–—−", "''\"\"---", ZWJ + ZWNJ)
_DANDA = "।"


def comparable(text: str | None) -> str:
    """NFC without joiners, with plain quotes and dashes, single spaces, and none before a danda."""
    words = unicodedata.normalize("NFC", (text or "").translate(_TO_PLAIN)).split()
    return " ".join(words).replace(f" {_DANDA}", _DANDA)


def bare_words(text: str | None) -> list[str]:
    """The words in one case, without punctuation or symbols."""
    letters = comparable(text).casefold()
    return "".join(c for c in letters if not unicodedata.category(c).startswith(("P", "S"))).split()


def same_letters(truth: str | None, result: str | None) -> bool:
    return "".join(bare_words(truth)) == "".join(bare_words(result))


def character_errors(truth: str | None, result: str | None) -> tuple[int, int]:
    """The edit distance in code points, and the truth's length."""
    wanted = comparable(truth)
    return Levenshtein.distance(wanted, comparable(result)), len(wanted)
