"""Deciding what becomes of the text that a PDF page already has, and trying that on a copy."""

import io
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import BinaryIO

import cv2
import numpy as np
import pikepdf

from dafnet.inputs.pdf.characters import characters_of
from dafnet.inputs.pdf.documents import open_page, shared_objects
from dafnet.inputs.pdf.embedded_text import OWN_FONT, Character
from dafnet.inputs.pdf.rendering import draw, pixel_matrix, text_boxes
from dafnet.inputs.picture import Unreadable
from dafnet.layout.text_layer.agreement import is_confident, judge_layer
from dafnet.layout.text_layer.spelling import letters
from dafnet.results import Page
from dafnet.writers.pdf.muting import colour_runs, mute
from dafnet.writers.pdf.page import Muting, TextLayer
from dafnet.writers.pdf.text import is_covered

# To verify muting, a page is rendered at this size; no pixel may change by more grey levels.
_PREVIEW_SIDE, _MAX_PIXEL_CHANGE = 800, 32
_PDF_ERRORS = (pikepdf.PdfError, Unreadable, TypeError, ValueError, OverflowError, RuntimeError)


@dataclass(frozen=True)
class LayerPlan:
    """How recognized words are added to a PDF page.

    Attributes:
        words: The recognized words that may be added.
        matrix: (3, 2), from a pixel's (x, y, 1) to the page's coordinates.
        existing_boxes: (N, 4) left, bottom, right and top of the text that stays, in points.
        replaced: None if the page had no text, or that was not looked at.
        muting: How the existing text is made unsearchable.
        pixels: If muting fails, the page as (height, width, 3) uint8 RGB, to replace its content.
    """

    words: Page
    matrix: np.ndarray
    existing_boxes: np.ndarray
    replaced: bool | None = None
    muting: Muting | None = None
    pixels: np.ndarray | None = None


def plan_layer(file: BinaryIO, page: Page, policy: TextLayer, password: str | None) -> LayerPlan:
    with open_page(file, page.page, password) as original:
        matrix = pixel_matrix(original, page.width, page.height)
        existing_boxes = text_boxes(original)
        if policy.mode == "keep":
            return LayerPlan(page, matrix, existing_boxes)
        layer = characters_of(original)
    if not layer:
        return LayerPlan(page, matrix, existing_boxes[:0])
    verdict = judge_layer(layer, page, matrix, policy.alphabet)
    if verdict.foreign.all() or (verdict.agrees and policy.mode == "auto"):
        if any(each.font.name == OWN_FONT for each in layer):
            # Our own earlier result: its recompressed scan reads slightly differently, so
            # low-confidence words would only add noise.
            page = page.filtered(is_confident)
        return LayerPlan(page, matrix, existing_boxes, False)
    try:
        page_pdf = _extract_page(file, page.page, password)
        kept: frozenset[int] = frozenset()
        if verdict.foreign.any() or (verdict.sound.any() and policy.mode == "auto"):
            kept = _kept_runs(_characters(_edited(page_pdf, colour_runs)), page, matrix, policy)
        if tried := _try_muting(page_pdf, kept):
            return LayerPlan(page, matrix, tried[1], True, tried[0])
    except _PDF_ERRORS:
        pass  # pdfium can still render a page that qpdf cannot parse.
    if verdict.foreign.any():
        return LayerPlan(page, matrix, existing_boxes, False)
    with open_page(file, page.page, password) as original:
        pixels = draw(original, page.width, page.height)
    return LayerPlan(page, matrix, existing_boxes[:0], True, pixels=pixels)


def repeated_annotations(plan: LayerPlan, boxes: np.ndarray) -> tuple[int, ...]:
    """The indices of the annotations, such as filled fields, whose words the layer repeats."""
    confident = plan.words.filtered(is_confident).words if len(boxes) else ()
    added = [word for word in confident if not is_covered(word, plan.matrix, plan.existing_boxes)]
    return tuple(
        n
        for n, box in enumerate(boxes)
        if any(is_covered(w, plan.matrix, box[None]) for w in added)
    )


def adds_text(plan: LayerPlan, annotations: np.ndarray) -> bool:
    """Whether the layer adds real words: not annotations' words, nor noise beside existing text."""
    page = plan.words.filtered(is_confident) if len(plan.existing_boxes) else plan.words
    covered = np.r_[plan.existing_boxes, annotations]
    new = (word for word in page.words if not is_covered(word, plan.matrix, covered))
    return bool(plan.replaced) or any(len(letters(word.text or "")) > 1 for word in new)


def _kept_runs(
    layer: list[Character], page: Page, matrix: np.ndarray, policy: TextLayer
) -> frozenset[int]:
    verdict = judge_layer(layer, page, matrix, policy.alphabet)
    runs = defaultdict(list)
    for index, each in enumerate(layer):
        runs[each.colour].append(index)
    kept = {
        run
        for run, indices in runs.items()
        if verdict.foreign[indices].any()
        or (policy.mode == "auto" and verdict.sound[indices].all())
    }
    # A run in which pdfium found no character, such as a space, goes with the one before it.
    for run in range(1, max(runs)):
        if run not in runs and run - 1 in kept:
            kept.add(run)
    return frozenset(kept)


def _try_muting(page_pdf: bytes, kept: frozenset[int]) -> tuple[Muting, np.ndarray] | None:
    """The first muting that works and leaves the rendering unchanged, and the remaining boxes."""
    before = _render_preview(page_pdf)
    for muting in (Muting(kept, remap=True), Muting(kept, remap=False)):
        muted = _edited(page_pdf, partial(mute, kept=kept, remap=muting.remap))
        if cv2.norm(before, _render_preview(muted), cv2.NORM_INF) <= _MAX_PIXEL_CHANGE:
            with open_page(io.BytesIO(muted), 1) as page:
                if kept:
                    return muting, text_boxes(page)
                if not characters_of(page):
                    return muting, np.empty((0, 4))
    return None


def _extract_page(file: BinaryIO, number: int, password: str | None) -> bytes:
    """A PDF of this page's content alone."""
    with shared_objects(file, password) as pdf, pikepdf.new() as copy:
        if pdf is None:
            raise Unreadable("the PDF cannot be taken apart")
        page = pdf.pages[number - 1]
        for key in set(page.obj.keys()) & {"/Annots", "/B", "/Thumb", "/PieceInfo"}:
            del page.obj[key]
        page.remove_unreferenced_resources()
        copy.pages.append(page)
        return _saved(copy)


def _edited(page_pdf: bytes, edit: Callable[[pikepdf.Pdf, pikepdf.Page], None]) -> bytes:
    with pikepdf.open(io.BytesIO(page_pdf)) as pdf:
        edit(pdf, pdf.pages[0])
        return _saved(pdf)


def _saved(pdf: pikepdf.Pdf) -> bytes:
    with closing(io.BytesIO()) as file:
        pdf.save(file, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
        return file.getvalue()


def _characters(data: bytes) -> list[Character]:
    with open_page(io.BytesIO(data), 1) as page:
        return characters_of(page)


def _render_preview(data: bytes) -> np.ndarray:
    with open_page(io.BytesIO(data), 1) as page:
        scale = _PREVIEW_SIDE / max(page.get_size())
        width, height = (max(1, round(side * scale)) for side in page.get_size())
        return draw(page, width, height)
