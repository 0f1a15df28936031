"""The symbols that the recognizer can output, and their class indices."""

import string
import unicodedata
from collections.abc import Iterable, Sequence

from dafnet.text import devanagari
from dafnet.text import drawn_order as bangla
from dafnet.text.normalization import PLAIN_MARKS
from dafnet.text.notation import NOTATION, STRUCK

BLANK = 0
READ_SCRIPTS = ("bangla", "latin", "devanagari")
# Any script that is neither read nor named.
OTHER = "other"
FOREIGN_SCRIPTS = ("korean", "chinese", "arabic", OTHER)
SCRIPTS = ("bangla", "devanagari", "latin", *FOREIGN_SCRIPTS)
NOT_TEXT = "none"
# The ISO 639-3 codes by which Tesseract and OCRmyPDF name the languages that are read.
LANGUAGE_SCRIPTS = {"ben": "bangla", "asm": "bangla", "eng": "latin", "hin": "devanagari"}

BANGLA_SYMBOLS = (
    *bangla.VOWELS,
    *bangla.CONSONANTS,
    *bangla.JOINED,
    *bangla.LEFT_SIGNS,
    *bangla.RIGHT_SIGNS,
    *bangla.FINAL_SIGNS,
    *bangla.DIGITS,
    bangla.REPH,
    bangla.CANDRABINDU,
    bangla.HASANTA,
    "ৎ",
)
PUNCTUATION = (*"।॥৳₹£€—–…•°×÷±", *string.punctuation)
# An accented letter is its base and then its mark, so that a mark learnt on one letter serves all:
# grave, acute, circumflex, tilde, macron, breve, dot, diaeresis, ring, caron, dot below, cedilla.
ACCENTS = tuple("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030c\u0323\u0327")
# Marks of a few pixels, which are rare and easily overlooked.
SMALL_MARKS = frozenset(("ঁ", "ँ", "ं", *ACCENTS))


def script_names(names: Iterable[str] | str) -> tuple[str, ...]:
    """The distinct scripts of a list such as `bangla,latin`, `ben+eng` or `["ben", "latin"]`."""
    listed = names if isinstance(names, str) else ",".join(map(str, names))
    parts = (part.strip() for part in listed.lower().replace("+", ",").split(","))
    return tuple(dict.fromkeys(LANGUAGE_SCRIPTS.get(part, part) for part in parts if part))


def foreign_symbol(script: str) -> str:
    """The one symbol that stands for a whole word in a script that is named but not read."""
    return f"<{script}>"


DEFAULT_SYMBOLS = (
    " ",
    *BANGLA_SYMBOLS,
    *bangla.ASSAMESE,
    *devanagari.SYMBOLS,
    *string.ascii_letters,
    *"ßæœøÆŒØ",
    *ACCENTS,
    *string.digits,
    *PUNCTUATION,
    *map(foreign_symbol, FOREIGN_SCRIPTS),
    *NOTATION,
    STRUCK,
)
_OF_NO_SCRIPT = frozenset([*NOTATION, STRUCK])


def script_of(symbol: str) -> str | None:
    """The script of a drawn symbol or character; None for punctuation, notation and the space."""
    if symbol in _OF_NO_SCRIPT:
        return None
    if len(symbol) > 2 and symbol[0] == "<":
        return symbol[1:-1]
    if "\u0980" <= symbol[0] <= "\u09f1":
        return "bangla"
    if "\u0900" <= symbol[0] <= "\u097f":
        return None if symbol in "।॥" else "devanagari"
    if "\u0300" <= symbol[0] <= "\u036f" or "\u1e00" <= symbol[0] <= "\u1eff":
        return "latin"
    return "latin" if symbol[0].isalnum() and symbol[0] < "\u0250" else None


class Alphabet:
    """Drawn symbols, numbered from 1. Class 0 is CTC's blank."""

    def __init__(self, symbols: Sequence[str] = DEFAULT_SYMBOLS) -> None:
        self.symbols = tuple(dict.fromkeys(symbols))
        self._classes = {symbol: index for index, symbol in enumerate(self.symbols, 1)}

    def __len__(self) -> int:
        """The number of classes, the blank included."""
        return len(self.symbols) + 1

    def __contains__(self, symbol: str) -> bool:
        return symbol in self._classes

    def drawn(self, text: str) -> list[str]:
        """The drawn symbols of normalized text. One without a class is split if that helps."""
        return [part for symbol in bangla.to_drawn(text) for part in self._parts(symbol)]

    def _parts(self, symbol: str) -> Iterable[str]:
        if symbol in self._classes:
            return (symbol,)
        parts = PLAIN_MARKS.get(symbol) or unicodedata.normalize("NFD", symbol)
        simple = symbol in PLAIN_MARKS or parts[0].isascii()
        return parts if simple and all(part in self._classes for part in parts) else (symbol,)

    def missing(self, text: str) -> list[str]:
        """The drawn symbols of normalized text that have no class."""
        return [symbol for symbol in self.drawn(text) if symbol not in self]

    def encode(self, symbols: Iterable[str]) -> list[int]:
        return [self._classes[symbol] for symbol in symbols]

    def decode(self, classes: Iterable[int]) -> list[str]:
        return [self.symbols[index - 1] for index in classes if index != BLANK]
