"""Type from a dot-matrix head's pins, or a thermal head's squares."""

from dataclasses import replace

import cv2
import numpy as np

from dafnet.synthesis.fonts.library import EM, Font, Glyph
from dafnet.synthesis.fonts.typesetting import Style
from dafnet.synthesis.rng import Rng

# Such printers hold their own characters of 5×7 dots, which no font reduces to. Each form here has
# a digit in base 32 for each row, from the top. A character may have several.
_FORMS = """
A ehhvhhh 4ahhvhh  B uhhuhhu u99e99u  C ehggghe  D uhhhhhu sihhhis  E vgguggv  F vgguggg
G ehgnhhf ehggjhe  H hhhvhhh  I e44444e  J 72222ic 11111he  K hikokih  L ggggggv
M hrllhhh hrlhhhh  N hhpljhh hpljhhh  O ehhhhhe  P uhhuggg  Q ehhhlid  R uhhukih
S fgge11u ehge1he  T v444444  U hhhhhhe  V hhhhha4 hhhaa44  W hhhllla hhhllrh  X hha4ahh
Y hha4444 hhha444  Z v1248gv  0 ehjlphe ehhhhhe  1 4c4444e  2 eh1248v eh1eggv
3 v2421he eh161he  4 26aiv22  5 vgu11he  6 68guhhe ehguhhe  7 v124888 v124444  8 ehhehhe
9 ehhf12c ehhf1he  . 00000cc  : 0cc0cc0  / 01248g0  - 000v000  % op248j3
"""
CHARACTERS = {
    character: forms
    for character, *forms in map(str.split, _FORMS.strip().replace("\n", "  ").split("  "))
}
# Of Latin lines, the share in those characters. The others are a font's letters, reduced to dots.
OWN_SHARE = 0.55


def dotted(style: Style, rng: Rng) -> Style:
    """The style as such a printer would set it."""
    is_own = style.script == "latin" and rng.happens(OWN_SHARE)
    pitch = round(EM * 0.72 / (7 if is_own else rng.choice((7, 7, 9, 9, 12))))
    dot: np.ndarray = np.full((8 * pitch,) * 2, 255 * rng.happens(0.25), np.uint8)
    cv2.circle(dot, (4 * pitch,) * 2, round(8 * pitch * rng.uniform(0.3, 0.55)), (255,), -1)
    dot = cv2.resize(dot, (pitch, pitch), interpolation=cv2.INTER_AREA)
    own = CHARACTERS.items() if is_own else ()
    forms = {next(style.latin.shape(each))[0].glyph_id: rng.choice(rows) for each, rows in own}

    def pen(font: Font, glyph: Glyph, advance: float) -> tuple[Glyph, float]:
        if form := forms.get(glyph.glyph_id):
            cells = np.array([[int(row, 32)] for row in form]) >> np.arange(5)[::-1] & 1
            return Glyph(np.kron(cells, dot).astype(np.uint8), 0, -7 * pitch), 6 * pitch
        rows, columns = (max(1, round(side / pitch)) for side in glyph.ink.shape)
        cells = cv2.resize(glyph.ink, (columns, rows), interpolation=cv2.INTER_AREA)
        ink = np.kron(cells > 0.42 * cells.max(), dot).astype(np.uint8)
        return Glyph(ink, glyph.left, round(glyph.top / pitch) * pitch), advance

    tracking = rng.uniform(0, 0.15) * EM
    space = 0.65 * EM + tracking
    return replace(style, pen=pen, tracking=tracking, space=space, jitter=0, small_capitals=1)
