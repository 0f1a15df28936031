"""Superscripts and subscripts, which a PDF has as plain characters set small and off the line."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

from dafnet.inputs.pdf.embedded_text import Character

# As shares of the size of the word's largest character.
_MAX_SIZE, _MIN_RISE, _MIN_DROP = 0.9, 0.15, 0.05
_SUPERSCRIPTS = dict(
    zip(
        "0123456789+-−–=()abcdefghijklmnoprstuvwxyzT",
        "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵀ",
        strict=True,
    )
)
_SUBSCRIPTS = dict(
    zip("0123456789+-−–=()aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₋₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True)
)
# These mean the same on the line: 1st, ২য়, TM.
_PLAIN = re.compile("st|nd|rd|th|TM|[\u0980-\u09e3]+")


def text_with_scripts(word: Sequence[Character]) -> str:
    """The word's text, as in 10⁶ and H₂O. Letters that Unicode lacks give V_CC or e^(x/y)."""
    base = max(word, key=lambda each: each.size)
    groups = groupby(word, lambda each: _script_position(each, base))
    runs = ((key, "".join(each.text for each in run)) for key, run in groups)
    return "".join(_shifted(text, key > 0) if key else text for key, text in runs)


def is_shifted(character: Character, base: Character) -> bool:
    return _script_position(character, base) != 0


def _script_position(character: Character, base: Character) -> int:
    """1 for a superscript of `base`, -1 for a subscript, and else 0."""
    if character.size > _MAX_SIZE * base.size:
        return 0
    rise = height_above(character, base) / base.size
    return 1 if rise > _MIN_RISE else -1 if rise < -_MIN_DROP else 0


def height_above(character: Character, base: Character) -> float:
    """From the baseline of `base` to that of `character`."""
    x, y = character.origin[0] - base.origin[0], character.origin[1] - base.origin[1]
    return y * base.direction[0] - x * base.direction[1]


def _shifted(text: str, raised: bool) -> str:
    if _PLAIN.fullmatch(text) or not any(each.isalnum() or each in "+-−" for each in text):
        return text
    table = _SUPERSCRIPTS if raised else _SUBSCRIPTS
    # Unicode has no raised Bangla digits, and ১০⁶ keeps the value that ১০৬ would lose.
    plain = [str(unicodedata.decimal(each, each)) for each in text]
    if all(each in table or each in ",.*" for each in plain):
        return "".join(table.get(each, each) for each in plain)
    return ("^" if raised else "_") + (text if text.isalnum() else f"({text})")
