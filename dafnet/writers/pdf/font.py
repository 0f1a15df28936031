"""The font of the invisible text: one box for every character, and a map back to Unicode.

Text is stored as UTF-16 in logical order. Nothing is shaped, so conjuncts and vowel signs come
back out as they went in.
"""

import struct
from collections.abc import Sequence

import pikepdf
from pikepdf import Dictionary, Name

from dafnet.inputs.pdf.embedded_text import OWN_FONT

# In thousandths of the font size.
ADVANCE, ASCENT, DESCENT = 500, 800, -200
_NAME = Name(f"/{OWN_FONT}")
_SYMBOLIC_FIXED_PITCH = 5
_SURROGATE_BLOCKS = range(0xD8, 0xE0)
_MAX_RANGES = 100  # In one section of a CMap.


def encode(text: str) -> str:
    """A string operand for this font."""
    return "<" + "".join(f"{ord(c) if ord(c) <= 0xFFFF else 0xFFFD:04X}" for c in text) + ">"


def add_font(pdf: pikepdf.Pdf) -> pikepdf.Object:
    program = _truetype()
    descriptor = Dictionary(
        Type=Name.FontDescriptor,
        FontName=_NAME,
        Flags=_SYMBOLIC_FIXED_PITCH,
        FontBBox=[0, DESCENT, ADVANCE, ASCENT],
        ItalicAngle=0,
        Ascent=ASCENT,
        Descent=DESCENT,
        CapHeight=ASCENT,
        StemV=80,
        FontFile2=pdf.make_stream(program, Length1=len(program)),
    )
    glyphs = Dictionary(
        Type=Name.Font,
        Subtype=Name.CIDFontType2,
        BaseFont=_NAME,
        CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
        FontDescriptor=pdf.make_indirect(descriptor),
        DW=ADVANCE,
        CIDToGIDMap=pdf.make_stream(b"\0\1" * 0x10000),
    )
    font = Dictionary(
        Type=Name.Font,
        Subtype=Name.Type0,
        BaseFont=_NAME,
        Encoding=Name("/Identity-H"),
        DescendantFonts=[pdf.make_indirect(glyphs)],
        ToUnicode=pdf.make_stream(_to_unicode()),
    )
    return pdf.make_indirect(font)


def cmap(kind: str, entries: Sequence[str], code_bytes: int) -> bytes:
    """A ToUnicode map whose entries are of the kind `bfchar` or `bfrange`."""
    sections = (
        entries[start : start + _MAX_RANGES] for start in range(0, len(entries), _MAX_RANGES)
    )
    lines = [line for s in sections for line in (f"{len(s)} begin{kind}", *s, f"end{kind}")]
    return (
        "/CIDInit /ProcSet findresource begin\n12 dict begin\nbegincmap\n"
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def\n"
        "/CMapName /Adobe-Identity-UCS def\n/CMapType 2 def\n"
        f"1 begincodespacerange\n<{'00' * code_bytes}> <{'FF' * code_bytes}>\nendcodespacerange\n"
        + "".join(f"{line}\n" for line in lines)
        + "endcmap\nCMapName currentdict /CMap defineresource pop\nend\nend\n"
    ).encode()


def _to_unicode() -> bytes:
    blocks = [f"{block:02X}" for block in range(256) if block not in _SURROGATE_BLOCKS]
    return cmap("bfrange", [f"<{block}00> <{block}FF> <{block}00>" for block in blocks], 2)


def _truetype() -> bytes:
    """An empty glyph 0 and a box as glyph 1. Viewers size a selection by the box."""
    box, height = (0, DESCENT, ADVANCE, ASCENT), ASCENT - DESCENT
    steps = (0, 0, ADVANCE, 0, DESCENT, height, 0, -height)
    glyph = struct.pack(">5h2H4B8h", 1, *box, 3, 0, 1, 1, 1, 1, *steps)
    version, magic = 0x10000, 0x5F0F3CF5
    tables = {
        b"glyf": glyph,
        b"head": struct.pack(
            ">4I2H16x9h", version, version, 0, magic, 3, 1000, *box, 0, 8, 2, 0, 0
        ),
        b"hhea": struct.pack(">I8h14xH", version, ASCENT, DESCENT, 0, ADVANCE, 0, 0, ADVANCE, 1, 2),
        b"hmtx": struct.pack(">4H", ADVANCE, 0, ADVANCE, 0),
        b"loca": struct.pack(">3H", 0, 0, len(glyph) // 2),
        b"maxp": struct.pack(">I6H16x", version, 2, 4, 1, 0, 0, 1),
    }
    directory, body = struct.pack(">I4H", version, len(tables), 64, 2, 32), b""
    for tag, table in tables.items():
        padded = table + bytes(-len(table) % 4)
        checksum = sum(struct.unpack(f">{len(padded) // 4}I", padded)) & 0xFFFFFFFF
        offset = 12 + 16 * len(tables) + len(body)
        directory += struct.pack(">4s3I", tag, checksum, offset, len(table))
        body += padded
    return directory + body
