"""PDFs with a sound or a garbage text layer, typeset with the true words and their places."""

import io
from importlib.resources import files
from types import SimpleNamespace

import numpy as np
import pikepdf
import uharfbuzz
from pikepdf import Dictionary, Name

from dafnet.results import Line, Page, Word, as_polygon
from dafnet.text.unicode_scripts import letter_script
from dafnet.writers.pdf.font import cmap

BANGLA = ["আমাদের ছোট নদী চলে বাঁকে বাঁকে", "বৈশাখ মাসে তার কিনারে জল থাকে"]
ENGLISH = "Fresh bread every morning"
ALPHABET = "".join(map(chr, [*range(33, 127), *range(0x980, 0x9F0)]))
WIDTH, HEIGHT, SIZE, SCALE = 300, 144, 14, 300 / 72
FONT = next(p for p in files("fontpkg_hind_siliguri").rglob("*.ttf") if "Regular" in p.name)
# What a layer says for a word: the word, or one of the kinds of garbage.
LAYERS = {
    "sound": lambda word: word,
    "legacy": lambda word: "".join("QµZ®XJ¡"[ord(c) % 7] for c in word),
    "scrambled": lambda word: word.replace("ে", "ি"),
    "foreign": lambda word: "".join(chr(0x4E00 + ord(c)) for c in word),
}


def row(text, layer="sound", font="A", mode=0, read=None, sure=0.99):
    """`layer` names a kind, or is the text itself. `read` is what was read, with ? for nothing."""
    stated = [LAYERS[layer](word) for word in text.split()] if layer in LAYERS else layer.split()
    return SimpleNamespace(**locals() | {"read": (read or text).split()})


def typeset(*rows, marked=False):
    """A PDF and its Page. Each character has a code of its own, unless words are `marked`."""
    pdf, shaper = pikepdf.new(), uharfbuzz.Font(uharfbuzz.Face(FONT.read_bytes()))
    codes, lines, content = {each.font: [(0, "?", 0)] for each in rows}, [], ""
    for number, each in enumerate(rows):
        x, y, words, table = 20, HEIGHT - 30 - 24 * number, [], codes[each.font]
        content += f"BT /{each.font} {SIZE} Tf {each.mode} Tr {x} {y} Td\n"
        for text, stated, read in zip(each.text.split(), each.stated, each.read, strict=True):
            (buffer := uharfbuzz.Buffer()).add_str(text)
            buffer.guess_segment_properties()
            uharfbuzz.shape(shaper, buffer)
            glyphs = [info.codepoint for info in buffer.glyph_infos]
            parts = ["".join(part) for part in np.array_split(list(stated), len(glyphs))]
            shown = [
                (g, p or "\u200b", shaper.get_glyph_h_advance(g))
                for g, p in zip(glyphs, parts, strict=True)
            ]
            if marked:
                shown = [(glyph, "?", advance) for glyph, _, advance in shown]
                content += f"/Span <</ActualText <FEFF{stated.encode('utf-16-be').hex()}>>> BDC "
            content += f"<{''.join(f'{len(table) + n:04x}' for n in range(len(shown)))}> Tj "
            content += "EMC " * marked + f"<{len(table) + len(shown):04x}> Tj\n"
            table += [*shown, (shaper.get_nominal_glyph(32), " ", 400)]
            right = x + SIZE * sum(advance for *_, advance in shown) / 1000
            box = np.array([(x, y + 12), (right, y + 12), (right, y - 4), (x, y - 4)])
            polygon = as_polygon((box * (1, -1) + (0, HEIGHT)) * SCALE)
            reading = (None, None) if read == "?" else (read, each.sure)
            words.append(Word(polygon, letter_script(read[0]) or "korean", 1, *reading))
            x = right + 0.4 * SIZE
        content += "ET\n"
        lines.append(Line(words[0].polygon, tuple(words)))
    page = pdf.add_blank_page(page_size=(WIDTH, HEIGHT))
    fonts = Dictionary({f"/{name}": embedded(pdf, table) for name, table in codes.items()})
    page.Resources = pdf.make_indirect(Dictionary(Font=fonts))
    page.Contents = pdf.make_stream(f"q 0 0 1 rg 20 8 200 2 re f Q\n{content}".encode())
    return pdf, Page(round(WIDTH * SCALE), round(HEIGHT * SCALE), tuple(lines))


def embedded(pdf, table):
    glyphs, texts, advances = zip(*table, strict=True)
    descriptor = Dictionary(Type=Name.FontDescriptor, FontName=Name.Hind, Flags=4, Ascent=800)
    descriptor.Descent, descriptor.FontFile2 = -200, pdf.make_stream(FONT.read_bytes())
    inner = Dictionary(Type=Name.Font, Subtype=Name.CIDFontType2, BaseFont=Name.Hind)
    inner.CIDSystemInfo = Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0)
    inner.FontDescriptor, inner.W = pdf.make_indirect(descriptor), [0, advances]
    inner.CIDToGIDMap = pdf.make_stream(np.array(glyphs, ">u2").tobytes())
    entries = [f"<{n:04x}> <{text.encode('utf-16-be').hex()}>" for n, text in enumerate(texts)]
    font = Dictionary(Type=Name.Font, Subtype=Name.Type0, BaseFont=Name.Hind)
    font.Encoding, font.DescendantFonts = Name("/Identity-H"), [pdf.make_indirect(inner)]
    font.ToUnicode = pdf.make_stream(cmap("bfchar", entries, 2))
    return pdf.make_indirect(font)


def saved(pdf):
    pdf.save(file := io.BytesIO())
    return file.getvalue()
