"""The characters of a PDF page's text layer, as pdfium finds them."""

import ctypes
import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from statistics import median
from typing import Any

import pypdfium2
from pypdfium2 import raw

from dafnet.inputs.pdf.embedded_text import Character, EmbeddedFont
from dafnet.inputs.pdf.scans import colour_of
from dafnet.inputs.pdf.shaped_text import actual_text_mark, address_of, in_drawing_order

_HIGH_SURROGATES, _LOW_SURROGATES = range(0xD800, 0xDC00), range(0xDC00, 0xE000)
_NAME_BYTES = 128
# Codes of a glyph's shape: radicals, ligatures, Arabic forms and mathematical italics.
_GLYPH_FORMS = re.compile("[\u210e\u2f00-\u2fdf\ufb00-\ufdef\ufe70-\ufefe\U0001d400-\U0001d7ff]")
# The height of a letter's ink in ems: the usual one, and the plausible range.
_USUAL_INK, _PLAUSIBLE_INK = 0.6, (0.15, 2.0)
_MIN_INK = 0.02


def characters_of(page: pypdfium2.PdfPage, mark_unmapped: bool = False) -> list[Character]:
    """In pdfium's order, which is mostly drawing order; shaped text strictly so.

    With `mark_unmapped`, a glyph that has ink but maps to a space becomes U+FFFD. Word's PDF
    export maps formulas that way.
    """
    found: list[Character] = []
    styles: dict[int, tuple[EmbeddedFont, int, bool]] = {}
    by_object: dict[int, list[Character]] = defaultdict(list)
    with closing(page.get_textpage()) as layer:
        handle, space = layer.raw, "none"
        for index, text in _texts(handle):
            item = raw.FPDFText_GetTextObject(handle, index)
            if not item or (text.isspace() and raw.FPDFText_IsGenerated(handle, index)):
                space = "inferred"
                continue
            if (address := address_of(item)) not in styles:
                colour = int.from_bytes(colour_of(item, stroke=False)[:3])
                styles[address] = _font(item), colour, bool(actual_text_mark(item))
            each, space = _character(handle, index, text, *styles[address], space), "none"
            if mark_unmapped and text.isspace() and _has_ink(each):
                each = replace(each, text="\ufffd")
            found.append(each)
            by_object[address].append(each)
    if any(each.stated and not each.font.hidden and not each.text.isspace() for each in found):
        found = in_drawing_order(page, by_object)
    return _corrected_sizes(list(_without_spaces(found)))


def _texts(handle: Any) -> Iterator[tuple[int, str]]:
    high = 0
    for index in range(raw.FPDFText_CountChars(handle)):
        code = raw.FPDFText_GetUnicode(handle, index)
        if code in _HIGH_SURROGATES:
            high = code
            continue
        if code in _LOW_SURROGATES and high:
            code = 0x10000 + ((high & 0x3FF) << 10 | code & 0x3FF)
        text = chr(min(code, 0x10FFFF))
        if not text.isprintable() and raw.FPDFText_IsHyphen(handle, index) == 1:
            text = "-"  # pdfium has a code of its own for a hyphen that ends a line.
        elif _GLYPH_FORMS.match(text):
            text = unicodedata.normalize("NFKC", text).strip() or text
        yield index, text


def _without_spaces(characters: Sequence[Character]) -> Iterator[Character]:
    typed = False
    for each in characters:
        if not each.text.isspace():
            yield replace(each, space="typed") if typed else each
        typed = each.text.isspace()


def _has_ink(space: Character) -> bool:
    left, bottom, right, top = space.box
    # pdfium gives a true space a sliver of a box, which is axis-aligned however the line runs.
    if space.stated or space.font.hidden or max(map(abs, space.direction)) != 1:
        return False
    return min(right - left, top - bottom) > _MIN_INK * space.size


def _character(
    handle: Any, index: int, text: str, font: EmbeddedFont, colour: int, stated: bool, space: Any
) -> Character:
    left, right, bottom, top, x, y = (ctypes.c_double() for _ in range(6))
    raw.FPDFText_GetCharBox(handle, index, left, right, bottom, top)
    raw.FPDFText_GetLooseCharBox(handle, index, loose := raw.FS_RECTF())
    raw.FPDFText_GetCharOrigin(handle, index, x, y)
    raw.FPDFText_GetMatrix(handle, index, matrix := raw.FS_MATRIX())
    size = raw.FPDFText_GetFontSize(handle, index)
    scale = math.copysign(math.hypot(matrix.a, matrix.b) or 1, size)
    return Character(
        text,
        (loose.left, loose.bottom, loose.right, loose.top),
        font,
        colour,
        (left.value, bottom.value, right.value, top.value),
        (x.value, y.value),
        (matrix.a / scale, matrix.b / scale),
        abs(size * (matrix.a * matrix.d - matrix.b * matrix.c) / scale) or 1,
        space,
        stated,
    )


def _corrected_sizes(characters: list[Character]) -> list[Character]:
    """A Type 3 font has units of its own, so its stated size may say nothing."""
    inks = defaultdict(list)
    for each in characters:
        if each.text.isalnum():
            left, bottom, right, top = each.box
            upright = abs(each.direction[0]) >= abs(each.direction[1])
            inks[each.font].append((top - bottom if upright else right - left) / each.size)
    factors = {
        font: ink / _USUAL_INK
        for font, heights in inks.items()
        if (ink := median(heights)) and not _PLAUSIBLE_INK[0] <= ink <= _PLAUSIBLE_INK[1]
    }
    return [
        replace(each, size=each.size * factors[each.font]) if each.font in factors else each
        for each in characters
    ]


def _font(item: Any) -> EmbeddedFont:
    font, name = raw.FPDFTextObj_GetFont(item), ctypes.create_string_buffer(_NAME_BYTES)
    raw.FPDFFont_GetBaseFontName(font, name, _NAME_BYTES)
    hidden = raw.FPDFTextObj_GetTextRenderMode(item) == raw.FPDF_TEXTRENDERMODE_INVISIBLE
    return EmbeddedFont(address_of(font), name.value.decode("latin-1"), hidden)
