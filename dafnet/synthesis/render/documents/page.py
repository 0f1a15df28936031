"""The page around a genre: its type, its margins and its running lines."""

import math
from dataclasses import replace

from dafnet.synthesis.effects.painting import Size
from dafnet.synthesis.fonts.library import EM
from dafnet.synthesis.fonts.typesetting import Style
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.documents import (
    colours,
    genres,
    margins,
    prose,
)
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.genres import GENRES, is_in_columns
from dafnet.synthesis.render.documents.scanning import RenderedDocument
from dafnet.synthesis.render.documents.sheet import BLACK, Canvas, Typeface
from dafnet.synthesis.rng import Rng

# Pixels of an A4 page at 150 dpi, on which body type is 19 to 27 pixels to the em.
_A4 = 1240 * 1754
_MIN_EM = 15
# A page with fewer lines is a clipping, which has nothing in its margins.
_MIN_PAGE_LINES = 20
_PAPERS = (*["white"] * 8, "tinted", "dark")


def render_document(
    materials: Materials, size: Size, rng: Rng, index: int, uses: int = 1, em: float | None = None
) -> RenderedDocument:
    """A clean page; `index` picks the genre. `uses` is as for a `Canvas`.

    `em` is the body type's, in pixels. By default the page is taken for A4.
    """
    canvas, (width, height) = Canvas(size, materials, rng, uses), size
    dense = is_in_columns(index)
    em = em or max(_MIN_EM, rng.uniform(19, 27) * math.sqrt(width * height / _A4) * 0.85**dense)
    face = _body_type(materials, em, dense, rng)
    margin = width * rng.uniform(0.02, 0.06) if dense else width * rng.uniform(0.04, 0.13)
    top, bottom = (height * rng.uniform(0.01, 0.03 if dense else 0.07) for _ in range(2))
    frame = Frame(canvas, face, margin, width - margin, top, height - bottom, rng.happens(0.6))
    frame.rag = rng.uniform(0.1, 0.35) if not dense and rng.happens(0.35) else 0
    whole, genre = frame.fits(_MIN_PAGE_LINES), GENRES[index % len(GENRES)]
    paper = rng.choice(_PAPERS) if genre in (genres.magazine, genres.schoolbook) else "white"
    if paper == "tinted":
        canvas.fill(0, 0, width, height, colours.tint(rng))
    if whole and genre is genres.newspaper and rng.happens(0.25):
        margins.masthead(frame)
    elif whole and rng.happens(0.3 if genre in (genres.circular, genres.form) else 0.65):
        margins.running_line(frame, "header")
    elif whole:
        frame.skip(rng.uniform(0, 2))
    frame.skip(rng.uniform(0.2, 0.8 if dense else 1.8) * whole)
    foot = replace(frame, y=frame.bottom - 1.6 * face.pitch)
    frame.bottom = foot.y - rng.uniform(0.5, 1.5) * face.pitch if whole else frame.bottom
    if whole and not dense and rng.happens(0.05):
        canvas.box(
            (margin - em, frame.y - em / 3, width - margin + em, foot.y - em / 3), None, BLACK
        )
    if not dense and rng.happens(0.15):
        frame.bottom -= rng.uniform(0, 0.6) * (frame.bottom - frame.y)
    genre(frame)
    canvas.obstacles.clear()
    if whole and rng.happens(0.2 if dense else 0.55):
        margins.running_line(foot, "footer")
    if whole and not dense and rng.happens(0.12):
        margins.printers_mark(foot)
    if paper == "dark":
        canvas.reverse((0, 0, width, height), colours.dark(rng))
    return _document(canvas)


def render_title_page(materials: Materials, size: Size, rng: Rng, em: float) -> RenderedDocument:
    """A clean page that has few words, as a sign has."""
    canvas, (width, height) = Canvas(size, materials, rng), size
    face, top = _body_type(materials, em, False, rng), height * rng.uniform(0, 0.25)
    prose.title_page(Frame(canvas, face, em / 2, width - em / 2, top, height))
    return _document(canvas)


def _document(canvas: Canvas) -> RenderedDocument:
    return RenderedDocument(
        canvas.image, canvas.ink, canvas.words, canvas.blocks, canvas.regions, canvas.owners
    )


def _body_type(materials: Materials, em: float, dense: bool, rng: Rng) -> Typeface:
    script = "bangla" if rng.happens(0.85) else "latin"
    font, latin = (materials.fonts.pick(each, rng, printed=True) for each in (script, "latin"))
    style = Style(script, font, font if script == "latin" else latin, rng.uniform(0.25, 0.4) * EM)
    # Fonts fill their em unequally, so the pitch follows the height of a line of this one.
    _, top, _, bottom = materials.line(style, 12, rng, prose=1).box
    spacing = rng.uniform(0.95, 1.2) if dense else rng.uniform(1.02, rng.choice((1.35, 1.35, 1.9)))
    return Typeface(style, em, max((bottom - top) / EM, 1.1) * spacing)
