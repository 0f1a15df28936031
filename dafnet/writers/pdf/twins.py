"""Twin fonts: copies that draw the same glyphs, but whose ToUnicode maps them all to a space."""

from collections.abc import Sequence
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name

from dafnet.writers.pdf.font import cmap

_PROGRAMS = ("/FontFile", "/FontFile2", "/FontFile3")
_TWO_BYTES = (Name("/Identity-H"), Name("/Identity-V"))


class MutedFonts:
    """The twins for one page. They share the fonts' programs, and so cost a few hundred bytes."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pdf = pdf
        self._twins: dict[Any, tuple[Any, int, set[bytes]]] = {}

    def twin(self, font: Any, operands: Sequence[Any]) -> Any:
        """The twin to show an operator's strings in; None if the font can have none."""
        if not isinstance(font, Dictionary):
            return None
        key = font.objgen if font.is_indirect else font.unparse()
        if key not in self._twins:
            width = _code_bytes(font)
            twin = self._pdf.make_indirect(Dictionary(dict(font.items()))) if width else None
            self._twins[key] = twin, width, set()
        twin, width, codes = self._twins[key]
        for operand in operands if width else ():
            for part in operand if isinstance(operand, pikepdf.Array) else [operand]:
                data = bytes(part) if isinstance(part, pikepdf.String) else b""
                codes.update(
                    data[start : start + width] for start in range(0, len(data) - width + 1, width)
                )
        return twin

    def finish(self) -> None:
        for twin, width, codes in self._twins.values():
            if width:
                entries = [f"<{code.hex()}> <0020>" for code in sorted(codes)]
                twin.ToUnicode = self._pdf.make_stream(cmap("bfchar", entries, width))


def _code_bytes(font: Dictionary) -> int:
    """Bytes per character code; 0 if that varies, or if the font is not embedded.

    A viewer needs the true ToUnicode map to find the glyphs of a substitute font.
    """
    if font.get("/Subtype") == Name.Type3:
        return 1
    composite = font.get("/Subtype") == Name.Type0
    if composite and font.get("/Encoding") not in _TWO_BYTES:
        return 0
    parts: Any = font.get("/DescendantFonts")
    glyphs = parts[0] if composite and isinstance(parts, pikepdf.Array) and len(parts) else font
    descriptor = glyphs.get("/FontDescriptor") if isinstance(glyphs, Dictionary) else None
    embedded = isinstance(descriptor, Dictionary) and any(key in descriptor for key in _PROGRAMS)
    return embedded * (1 + composite)
