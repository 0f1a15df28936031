"""The symbols that a reader can put out, and their class numbers."""

import string
from collections.abc import Iterable, Sequence

from dafnet.text import drawn_order as bangla

BLANK = 0
READ_SCRIPTS = ("bangla", "latin")
FOREIGN_SCRIPTS = ("devanagari", "korean", "chinese")
SCRIPTS = ("bangla", "devanagari", "latin", "korean", "chinese")
NOT_TEXT = "none"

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
PUNCTUATION = tuple("।॥৳₹£€—!\"#$%&'()*+,-./:;=?@[]_")


def foreign_symbol(script: str) -> str:
    """The one symbol that stands for a whole word in a script that is named but not read."""
    return f"<{script}>"


DEFAULT_SYMBOLS = (
    " ",
    *BANGLA_SYMBOLS,
    *string.ascii_letters,
    *string.digits,
    *PUNCTUATION,
    *map(foreign_symbol, FOREIGN_SCRIPTS),
)


def script_of(symbol: str) -> str | None:
    """The script of a drawn symbol or character; None for punctuation and the space."""
    if len(symbol) > 2 and symbol[0] == "<":
        return symbol[1:-1]
    if "\u0980" <= symbol[0] <= "\u09f1":
        return "bangla"
    return "latin" if symbol[0].isalnum() and symbol[0] < "\u0250" else None


class Alphabet:
    """Drawn symbols, numbered from 1. Class 0 is CTC's blank."""

    def __init__(self, symbols: Sequence[str] = DEFAULT_SYMBOLS) -> None:
        self.symbols = tuple(dict.fromkeys(symbols))
        self._classes = {symbol: number for number, symbol in enumerate(self.symbols, 1)}

    def __len__(self) -> int:
        """The number of classes, the blank included."""
        return len(self.symbols) + 1

    def __contains__(self, symbol: str) -> bool:
        return symbol in self._classes

    def missing(self, text: str) -> list[str]:
        """The drawn symbols of normalized text that have no class."""
        return [symbol for symbol in bangla.to_drawn(text) if symbol not in self]

    def encode(self, symbols: Iterable[str]) -> list[int]:
        return [self._classes[symbol] for symbol in symbols]

    def decode(self, classes: Iterable[int]) -> list[str]:
        return [self.symbols[number - 1] for number in classes if number != BLANK]
