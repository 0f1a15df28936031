"""Lines of schoolbooks and forms: notation, bullets, boxes, strikes, stamps, dots and combs."""

import string
from dataclasses import replace

import numpy as np

from dafnet.synthesis.effects import distortion, overprint, painting
from dafnet.synthesis.effects.camera import Camera
from dafnet.synthesis.effects.framing import (
    MARGIN,
    draw_with_context,
    ink_box,
    neighbours,
    random_crop,
)
from dafnet.synthesis.effects.resolution import scanned
from dafnet.synthesis.fonts.dot_matrix import dotted
from dafnet.synthesis.fonts.formula_setting import BULLETS, FormulaSetter
from dafnet.synthesis.fonts.handwriting import Hand, inked
from dafnet.synthesis.fonts.library import EM
from dafnet.synthesis.fonts.typesetting import (
    Box,
    SetLine,
    SetWord,
    Style,
    draw,
    random_style,
    set_line,
)
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.words import Crop
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text import formulas, numbers
from dafnet.text.drawn_order import DIGITS
from dafnet.text.normalization import normalize
from dafnet.text.notation import CHECK_BOXES, STRUCK

KIND_SHARES = {
    "notation": 0.5,
    "check boxes": 0.04,
    "bulleted": 0.05,
    "lone sign": 0.07,
    "look-alike": 0.12,
    "struck": 0.09,
    "stamped": 0.17,
    "dot matrix": 0.12,
    "boxed": 0.03,
}
# Signs that a page sets apart from its words, and that are then recognized without them.
# A hollow bullet is not among them, as alone it could be the zero in a table's cell.
_LONE_SIGNS = '••••▪▪◆❖►➤➢∴∴==+>→””""০০0।' + CHECK_BOXES
# Signs that start a line as a bullet does.
_OPENERS = (*BULLETS, *"•◦◦▪➢", *"০০০০০০০0=>-→✓*")
_AS_ONE_BULLET = str.maketrans(dict.fromkeys(BULLETS, "•"))
# Among other words, only their proportions tell these apart.
_LOOK_ALIKES = (*"OOOOOOOO000০০০০০০8৪৪9৭৭SCI1", "Cl", "Cl", "10")
_MAX_WIDTH = 9 * EM
_CAMERA = Camera(blur=1.2)


def render_special_line(materials: Materials, kind: str, rng: Rng) -> Crop:
    """A crop of one of `KIND_SHARES`. In its text, `STRUCK` follows each struck-out word."""
    script = "latin" if rng.happens(0.85 if kind == "dot matrix" else 0.2) else "bangla"
    style = _plain_style(materials, script, rng)
    if kind == "boxed":
        text, ink, box = _boxed(materials, style, rng)
    else:
        line = _line(materials, style, kind, rng)
        around = [] if kind == "lone sign" else neighbours(line, style, materials, rng)
        ink, box = draw_with_context([(line, 0, 0), *around], MARGIN)
        text = (
            _struck(ink, line, box, rng)
            if kind == "struck"
            else normalize(line.text.translate(_AS_ONE_BULLET), plain_marks=False)
        )
    if kind == "lone sign":
        # Layout analysis gives a small sign a box as high as a word.
        spare = max(0, round(rng.uniform(0.5, 0.9) * EM) - (box[3] - box[1])) // 2
        ink = np.pad(ink, ((spare, spare), (0, 0)))
        box = box[0], box[1], box[2], box[3] + 2 * spare
    if rng.happens(0.4):
        ink = distortion.reweight(ink, rng)
    if kind != "dot matrix" and rng.happens(0.3):
        ink = distortion.wear(ink, rng)
    ink, em = random_crop(ink, box, 0, rng.log_uniform(0.8, 1.2), True, rng, clipped=0)
    image = painting.print_on_paper(ink, rng)
    if kind == "stamped":
        legend_style = _plain_style(materials, rng.choice(("latin", "latin", "bangla")), rng)
        legend = materials.line(legend_style, 2, rng)
        if legend.text.isascii() and rng.happens(0.8):
            legend = set_line(legend.text.upper().split(), legend_style, rng)
        image = overprint.add_stamp(image, draw([(legend, 0, 0)], 0).ink, rng)
    elif rng.happens(0.06):
        painting.tint(image, (0, 1), rng)
    if kind != "stamped" and rng.happens(0.45):
        return Crop(scanned(image, em, rng), text, script, ink)
    return Crop(_CAMERA(image, rng, 0.5), text, script, ink)


def _plain_style(materials: Materials, script: str, rng: Rng) -> Style:
    """Avoid all-capital and cursive fonts: formulas are case-sensitive, and never cursive."""
    for _ in range(5):
        style = random_style(script, materials.fonts, rng, printed=True)
        if not (style.latin.capitals_only or style.latin.cursive):
            break
    space = min(style.space, rng.uniform(0.22, 0.6) * EM)
    return replace(style, space=space, small_capitals=1, detached_signs=False, half_forms=False)


def _line(materials: Materials, style: Style, kind: str, rng: Rng) -> SetLine:
    def prose(share: float) -> list[str]:
        return materials.corpus.phrase(style.script, 1, rng, 0.9) if rng.happens(share) else []

    if kind == "dot matrix":
        words = materials.corpus.phrase(style.script, rng.randint(1, 3), rng, 0.2)
        words[rng.randrange(len(words))] = numbers.number(style.script, rng)
        if style.script == "latin" and rng.happens(0.4):
            # A unit or a code, whose letters have no word to tell them from digits.
            letters = rng.choice((string.ascii_uppercase, "BDGILOSZ"))
            words.append("".join(rng.choices(letters, k=rng.randint(1, 2))))
        words = list(map(rng.choice((str.upper, str.upper, str)), words))
        line = set_line(words, dotted(style, rng), rng, _MAX_WIDTH)
        return line if line.words else _line(materials, style, kind, rng)
    if kind in ("struck", "stamped"):
        return materials.line(style, rng.randint(1, 4), rng, 0.7, _MAX_WIDTH)
    if kind == "lone sign":
        line = FormulaSetter(style, materials.fonts, rng).line(
            [rng.choice(_LONE_SIGNS)], _MAX_WIDTH
        )
        return line if line.words else _line(materials, style, kind, rng)
    if kind == "bulleted":
        words = [rng.choice(_OPENERS), *prose(1), *prose(0.5)]
        # Only the tab after it tells a hollow bullet from a small zero.
        if words[0] == "◦" or (not words[0].isdigit() and rng.happens(0.6)):
            style = replace(style, space=rng.uniform(0.6, 1.4) * EM)
    elif kind == "look-alike":
        sign = rng.choice(("{}", "{}", "{}", "{}", "({})", "{},")).format(rng.choice(_LOOK_ALIKES))
        words = [*prose(0.7), sign, *prose(0.9)]
    elif kind == "check boxes":
        words = [rng.choice(CHECK_BOXES), *prose(0.85)]
        words += [rng.choice(CHECK_BOXES), *prose(1)] * rng.happens(0.3)
    else:
        words = formulas.expression(rng).split()
        if rng.happens(0.1):
            words = f"({' '.join(words)})".split()
        words[-1] += rng.choice(",,.;" if style.script == "latin" else ",,।।") * rng.happens(0.15)
        words += prose(0.45)
        if rng.happens(0.03):
            # Study notes join a question and its answer with an arrow, and no spaces.
            words = ["".join([*prose(1), rng.choice(("→", "?→")), *prose(0.7)])]
    before = prose(0 if kind == "bulleted" else 0.4)
    line = FormulaSetter(style, materials.fonts, rng).line(before + words, _MAX_WIDTH)
    return line if line.words else _line(materials, style, kind, rng)


def _struck(ink: np.ndarray, line: SetLine, box: Box, rng: Rng) -> str:
    """Strike out a run of the line's words, and give its label. `box` is the line's in `ink`."""
    start = rng.randrange(len(line.words))
    run = line.words[start : start + rng.randint(1, 3)]
    if not all(any(map(str.isalnum, word.text)) for word in run):
        return line.text
    x, baseline = box[0] - line.box[0], box[1] - line.box[1]
    middle = baseline - rng.uniform(0.18, 0.36) * EM
    overprint.strike(ink, x + run[0].box[0], x + run[-1].box[2], middle, rng)

    def label(word: SetWord) -> str:
        return word.text + STRUCK * (word in run)

    return " ".join(map(label, line.words))


def _boxed(materials: Materials, style: Style, rng: Rng) -> tuple[str, np.ndarray, Box]:
    pool = (
        rng.choice((string.digits, string.ascii_uppercase)) if style.script == "latin" else DIGITS
    )
    pool = string.digits if rng.happens(0.25) else pool
    by_hand = rng.happens(0.4)
    if by_hand:
        style = replace(style, pen=Hand(materials.hand_letters, rng), latin_size=1)
    lines = [set_line([each], style, rng) for each in rng.choices(pool, k=rng.randint(1, 7))]
    lines = [line for line in lines if line.words]
    if not lines:
        return _boxed(materials, _plain_style(materials, "latin", rng), rng)
    inks = [draw([(line, 0, 0)], MARGIN).ink for line in lines]
    inks = [inked(ink, rng) if by_hand else ink for ink in inks]
    boxes = [ink_box(ink, (0, 0, 1, 1)) for ink in inks]
    trimmed = [
        ink[top:bottom, left:right]
        for ink, (left, top, right, bottom) in zip(inks, boxes, strict=True)
    ]
    return "".join(line.text for line in lines), *overprint.in_boxes(trimmed, rng)
