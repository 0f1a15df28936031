"""`from_drawn` as data, for the metadata of `reader.onnx`. docs/onnx.md says how to apply it.

The patterns use only groups, classes and repeats, which every regular expression engine has.
"""

from collections.abc import Sequence
from typing import Any

from dafnet.text import devanagari
from dafnet.text import drawn_order as bangla
from dafnet.text.normalization import ZWJ, ZWNJ
from dafnet.text.notation import STRUCK

# Symbols that must move are private-use characters until they have.
_MOVING = (*bangla.LEFT_SIGNS, bangla.REPH, bangla.HASANTA, devanagari.LEFT_SIGN, devanagari.REPH)
_MARKERS = {symbol: chr(0xE000 + index) for index, symbol in enumerate(_MOVING)}
_UNREAD = "\ufffd"
Rule = tuple[str, list[Any]]


def unicode_rules(symbols: Sequence[str]) -> dict[str, Any]:
    """`pieces` has a string for each class, the blank included, and `rules` rewrite their join."""
    rules = (*_bangla_rules(), *_devanagari_rules(), (f"[{''.join(_MARKERS.values())}]", []))
    return {
        "pieces": ["", *map(_piece, symbols)],
        "rules": [{"find": find, "put": put} for find, put in rules],
    }


def _piece(symbol: str) -> str:
    if len(symbol) > 2 and symbol[0] == "<":
        return _UNREAD
    return "" if symbol == STRUCK else _MARKERS.get(symbol, symbol)


def _bangla_rules() -> list[Rule]:
    hasanta, reph = bangla.HASANTA, _MARKERS[bangla.REPH]
    consonant = f"[ক-হৰৱ]{bangla.NUKTA}?"
    cluster = f"{consonant}{ZWJ}?(?:{hasanta}{consonant})*"
    signs = "".join((*bangla.LEFT_SIGNS, *bangla.RIGHT_SIGNS))
    letters = f"\u0981-\u09d7ৰৱ{ZWJ}"
    rules: list[Rule] = [
        (f"(^|[^{hasanta}])র{bangla.YA_PHALA}", [1, f"র{ZWJ}{bangla.YA_PHALA}"]),
        *((f"{_MARKERS[sign]}({cluster})", [1, sign]) for sign in bangla.LEFT_SIGNS),
        (f"({cluster}[{signs}{bangla.CANDRABINDU}]*){reph}", [bangla.REPH, 1]),
        (f"{bangla.CANDRABINDU}([{signs}])", [1, bangla.CANDRABINDU]),
        (f"{_MARKERS[hasanta]}({consonant})", [hasanta + ZWNJ, 1]),
        (f"({consonant}){_MARKERS[hasanta]}", [1, hasanta]),
        ("অা", ["আ"]),
        (f"(^|[^{hasanta}])ত{hasanta}([{bangla.AFTER_KHANDA_TA}])", [1, "ৎ", 2]),
        (f"(^|[^{letters}])[{signs}{bangla.CANDRABINDU}ং]", [1]),
        (f"(^|[^{letters}])ঃ", [1, ":"]),
    ]
    # In a word with an Assamese letter, a joined ra and a reph are spelt with ৰ.
    for before, after in ((hasanta, ""), ("", hasanta + consonant)):
        rules.append((f"([ৰৱ][^ ]*{before})র({after})", [1, "ৰ", 2]))
        rules.append((f"({before})র({after}[^ ]*[ৰৱ])", [1, "ৰ", 2]))
    return rules


def _devanagari_rules() -> list[Rule]:
    virama, left = devanagari.VIRAMA, devanagari.LEFT_SIGN
    consonant = f"[क-ह]{devanagari.NUKTA}?"
    cluster = f"{consonant}(?:{virama}{consonant})*"
    signs = "".join((left, *devanagari.RIGHT_SIGNS, *devanagari.MARKS))
    return [
        (f"{_MARKERS[left]}({cluster})", [1, left]),
        (f"({cluster}{virama}?[{signs}]*){_MARKERS[devanagari.REPH]}", [devanagari.REPH, 1]),
        (f"(^|[^{devanagari.LETTERS}])[{signs}]", [1]),
    ]
