"""The characters of a PDF page's text layer, as pdfium finds them."""

import ctypes
import unicodedata
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import pypdfium2
from pypdfium2 import raw

_HIGH_SURROGATES, _LOW_SURROGATES = range(0xD800, 0xDC00), range(0xDC00, 0xE000)
_NAME_BYTES = 128


@dataclass(frozen=True, slots=True)
class Font:
    """`key` tells apart the fonts of one page, whose names may be the same or empty."""

    key: int
    name: str
    hidden: bool


@dataclass(frozen=True, slots=True)
class Character:
    """One character that is no space.

    Attributes:
        text: A ligature is several letters.
        middle: In the page's coordinates.
        colour: 0xRRGGBB.
    """

    text: str
    middle: tuple[float, float]
    font: Font
    colour: int


def characters_of(page: pypdfium2.PdfPage) -> list[Character]:
    """In pdfium's order, which mostly follows the page's operators."""
    characters, box, high = [], raw.FS_RECTF(), 0
    styles: dict[int | None, tuple[Font, int]] = {}
    with closing(page.get_textpage()) as layer:
        handle = layer.raw
        for index in range(layer.count_chars()):
            code = raw.FPDFText_GetUnicode(handle, index)
            if code in _HIGH_SURROGATES:
                high = code
                continue
            if code in _LOW_SURROGATES and high:
                code = 0x10000 + ((high & 0x3FF) << 10 | code & 0x3FF)
            text = chr(min(code, 0x10FFFF))
            if text.isspace() or not (item := raw.FPDFText_GetTextObject(handle, index)):
                continue
            if (address := _address(item)) not in styles:
                styles[address] = _font(item), _colour(item)
            raw.FPDFText_GetLooseCharBox(handle, index, box)
            middle = (box.left + box.right) / 2, (box.bottom + box.top) / 2
            # Legacy fonts use Latin-1's µ, which must not pass for Greek.
            text = unicodedata.normalize("NFKC", text) if code > 0xFF else text
            characters.append(Character(text, middle, *styles[address]))
    return characters


def _address(pointer: Any) -> int:
    return ctypes.addressof(pointer.contents) if pointer else 0


def _font(item: Any) -> Font:
    font, name = raw.FPDFTextObj_GetFont(item), ctypes.create_string_buffer(_NAME_BYTES)
    raw.FPDFFont_GetBaseFontName(font, name, _NAME_BYTES)
    hidden = raw.FPDFTextObj_GetTextRenderMode(item) == raw.FPDF_TEXTRENDERMODE_INVISIBLE
    return Font(_address(font), name.value.decode("latin-1"), hidden)


def _colour(item: Any) -> int:
    red, green, blue, alpha = (ctypes.c_uint() for _ in range(4))
    raw.FPDFPageObj_GetFillColor(item, red, green, blue, alpha)
    return red.value << 16 | green.value << 8 | blue.value
