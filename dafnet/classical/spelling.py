"""From the labels of a word's pieces to Unicode (the projection paper's §7).

A label is drawn symbols joined by `+`, such as `ি+ক্ষ`. Three more symbols describe the cut:
`_` is a scrap that says nothing, `~` follows a letter that lost its stem to the next piece (গ, ণ
and শ often do), and `^` is the crest that makes ই of হ.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from dafnet.classical.cutting import LOWER, UPPER, Piece
from dafnet.text.drawn_order import (
    AU_MARK,
    CANDRABINDU,
    CONSONANTS,
    HASANTA,
    JOINED,
    NUKTA,
    REPH,
    VOWELS,
    from_drawn,
)

SCRAP, LOST_STEM, CREST, STEM, QUOTE = "_", "~", "^", "া", "'"
REJECTED = "\ufffd"
# What is left of a sign or letter under the matra, once its upper part is cut off.
SIGN_FEET = {"ি": STEM, "ী": STEM, AU_MARK: STEM, "ৈ": "ে"}
LETTER_FEET = {"ই": "হ", "উ": "ড", "ঐ": "এ", "ঔ": "ও"}
_CRESTED = {foot: letter for letter, foot in LETTER_FEET.items()} | {"ঢ": "ট"}
_LETTERS = frozenset([*CONSONANTS, *VOWELS, *JOINED])
_SYMBOL = re.compile(f"{REPH}(?![^+])|{HASANTA}?[^+]{NUKTA}?")


def label_of(symbols: Sequence[str]) -> str:
    return "+".join(symbols).replace("+" + HASANTA, HASANTA) or SCRAP


def symbols_of(label: str) -> list[str]:
    return [] if label == SCRAP else _SYMBOL.findall(label)


@dataclass
class _Slot:
    """A symbol of the middle zone, the columns that it takes, and the marks that it gathers."""

    symbol: str
    left: float
    right: float
    marks: list[str] = field(default_factory=list)

    def distance(self, x: float) -> float:
        return max(self.left - x, x - self.right)


def spell(pieces: Sequence[Piece], labels: Sequence[str]) -> str:
    """Well-formed NFC text."""
    read = [(piece, symbols_of(label)) for piece, label in zip(pieces, labels, strict=True)]
    read.sort(key=lambda pair: pair[0].blob.left + pair[0].blob.right)
    slots = _slots([pair for pair in read if pair[0].zone not in (UPPER, LOWER)])
    for piece, symbols in read:
        for symbol in symbols if piece.zone in (UPPER, LOWER) else ():
            _attach(symbol, piece, slots)
    _restore_hooks(slots)
    drawn = [symbol for slot in slots for symbol in (slot.symbol, *slot.marks)]
    return from_drawn(drawn).replace(QUOTE * 2, '"')


def _slots(read: Sequence[tuple[Piece, list[str]]]) -> list[_Slot]:
    slots: list[_Slot] = []
    wants_stem = False
    for piece, symbols in read:
        own = [symbol for symbol in symbols if symbol != LOST_STEM]
        step = piece.blob.width / max(len(own), 1)
        for index, symbol in enumerate(own):
            left = piece.blob.left + index * step
            if wants_stem and slots and symbol == STEM:
                slots[-1].right = left + step
            else:
                slots.append(_Slot(symbol, left, left + step))
            wants_stem = False
        wants_stem |= LOST_STEM in symbols
    return slots


def _restore_hooks(slots: Sequence[_Slot]) -> None:
    """A stem before a consonant is a ি that lost its hook, if no letter can own it as া."""
    before = None
    for slot, after in pairwise(slots):
        if slot.symbol == STEM and before in (None, STEM, "ী") and after.symbol[0] in CONSONANTS:
            slot.symbol = "ি"
        before = slot.symbol


def _attach(symbol: str, piece: Piece, slots: list[_Slot]) -> None:
    """Join a part from above or below to the symbol that it belongs to."""
    blob = piece.blob
    middle = (blob.left + blob.right) / 2
    if symbol == QUOTE:
        slots.insert(sum(p.left < middle for p in slots), _Slot(QUOTE, blob.left, blob.right))
        return
    # The hook of ি starts from its stem, and the other hooks end on theirs.
    x = blob.left if symbol == "ি" else blob.right if symbol in SIGN_FEET else middle
    hosts = frozenset([SIGN_FEET[symbol]]) if symbol in SIGN_FEET else _LETTERS
    if symbol == CANDRABINDU:
        x, hosts = blob.left, _LETTERS | {STEM}
    near = [slot for slot in slots if slot.symbol in hosts and slot.distance(x) < blob.width]
    if not near:
        return
    host = min(near, key=lambda slot: slot.distance(x))
    if symbol in SIGN_FEET:
        host.symbol = symbol
    elif symbol == CREST:
        host.symbol = _CRESTED.get(host.symbol, host.symbol)
    elif symbol != REJECTED:
        host.marks.append(symbol)
