"""The default method: the stages of this package, joined."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import compress

import cv2
import numpy as np

from dafnet.detection import masks
from dafnet.detection.binarizer import Binarizer
from dafnet.detection.multiscale import Detection, Detections, detect, main_word
from dafnet.detection.page_words import page_words
from dafnet.imaging.geometry import frame_of
from dafnet.layout.learnt.links import OrderModel
from dafnet.layout.learnt.planes import LayoutModel, LayoutPlanes
from dafnet.layout.order import order_lines
from dafnet.layout.text_layer.merging import with_embedded_text
from dafnet.layout.text_layer.shown import ShownText
from dafnet.method import Method, Request
from dafnet.pipeline.modes import mode_of
from dafnet.pipeline.orientation import detect_deskewed, quarter_turns, rotated_back
from dafnet.pipeline.pages import read_page
from dafnet.pipeline.paper import Tones, showing_through, tones_of, watermarks, without_show_through
from dafnet.pipeline.scene_words import read_regions
from dafnet.recognition.assembly import as_line, split_words, whole_word
from dafnet.recognition.glyph import BLANK_SPREAD, GlyphReader
from dafnet.recognition.lines import LineSegment, read_lines
from dafnet.recognition.look_alikes import without_look_alikes
from dafnet.recognition.models import RecognitionModel, ScriptClassifier
from dafnet.recognition.text_filter import is_in_unread_script, is_text
from dafnet.recognition.thresholds import Thresholds
from dafnet.recognition.words import HIGH_CONFIDENCE, LOW_CONFIDENCE, RecognizedRegion, Recognizer
from dafnet.region import Region
from dafnet.results import Page
from dafnet.runtime.models import ModelStore

# A picture that is read whole has no detection score. These stand in for one, where `auto` took
# it for a word and where the caller said that it is one.
GUESSED_CROP_SCORE, GIVEN_CROP_SCORE = (
    Thresholds.least_evidence - 0.035,
    Thresholds.least_evidence + 0.115,
)
Lines = list[list[Region]]


class Dafnet:
    """Text detection, layout analysis, script classification and recognition, with networks."""

    def __init__(self, store: ModelStore, scripts: Collection[str] = ()) -> None:
        self._store = store
        self._binarizer = Binarizer(store.load("binarizer"))
        self._classifier = ScriptClassifier(store.load("script"), scripts)
        reader, letters = store.load("reader"), store.letters()
        self._reader = RecognitionModel(reader, letters, scripts, store.first_pass)
        self._recognize = Recognizer(self._reader, self._classifier)

    @property
    def alphabet(self) -> str:
        return self._reader.decoder.characters

    @cached_property
    def _glyphs(self) -> Method:
        return GlyphReader(self._store)

    @cached_property
    def _layout(self) -> LayoutModel:
        return LayoutModel(self._store.load("layout"))

    @cached_property
    def _order(self) -> OrderModel:
        return OrderModel(self._store.load("order"))

    def __call__(self, image: np.ndarray, request: Request) -> Page:
        if not (request.words and request.text_layer):
            return self._recognized(image, request, None)
        text = ShownText.of(request.text_layer)
        return with_embedded_text(self._recognized(image, request, text), text, self.alphabet)

    def _recognized(self, image: np.ndarray, request: Request, text: ShownText | None) -> Page:
        if request.mode == "glyph":
            return self._glyphs(image, request)
        if self._binarizer.fixed_size and request.mask:
            # The paper's networks: their masks are scored as they come.
            bare = replace(request, mask=False)
            page = self._recognized(image, bare, text) if request.words else _page(image, [], None)
            return replace(page, mask=masks.plain_mask(self._binarizer, image))
        if request.mode in ("word", "line"):
            return self._read_crop(image, request, request.mode)
        upright, detected, turns = self._detect(image, request)
        page = self._read(upright, detected, request, None if turns else text)
        return rotated_back(replace(page, lines=without_look_alikes(page.lines)), turns)

    def _detect(self, image: np.ndarray, request: Request) -> tuple[np.ndarray, Detections, int]:
        """The picture rotated upright, its detections, and the quarter turns of that rotation."""
        strokes = request.mask or request.on_stage is not None
        detected = detect(self._binarizer, image, strokes)
        turns = quarter_turns(self._classifier, image, detected.words)
        if turns:
            image = np.ascontiguousarray(np.rot90(image, turns))
            detected = detect(self._binarizer, image, strokes)
        detected = detect_deskewed(self._binarizer, image, detected)
        if request.on_stage:
            for view in detected.views:
                request.on_stage(
                    f"strokes at {view.scale:.0%}".replace("%", " percent"), 255 - view.strokes
                )
        return image, detected, turns

    def _read(
        self, image: np.ndarray, detected: Detections, request: Request, text: ShownText | None
    ) -> Page:
        on_page = [] if request.mode == "scene" else page_words(detected)
        planes = self._planes(image, on_page)
        mode = mode_of(image, detected.words, planes) if request.mode == "auto" else request.mode
        if mode in ("word", "line"):
            page = self._read_crop(image, request, mode, guessed=True)
            if page.lines or not detected.words:
                return page
        if mode == "page":
            return self._read_page(image, replace(detected, words=on_page), planes, request, text)
        kept, words = self._read_words(image, detected.words, detected.suppressed)
        lines = [[words[n] for n in row] for row in order_lines([word.quad for word in words])]
        return _page(
            image, lines, masks.scene_mask(image, detected, kept) if request.mask else None
        )

    def _planes(self, image: np.ndarray, words: Sequence[Detection]) -> LayoutPlanes | None:
        return self._layout(image, np.array([word.quad for word in words])) if words else None

    def _read_page(
        self,
        image: np.ndarray,
        detected: Detections,
        planes: LayoutPlanes | None,
        request: Request,
        text: ShownText | None,
    ) -> Page:
        front, tones, back = self._front_words(image, detected.words)
        if back.any():
            planes = self._planes(image, front)
        page = _page(image, [], None)
        if planes and front and request.words:
            page = read_page(self._recognize, self._order, image, front, planes, text)
        if not request.mask:
            return page
        mask = masks.page_mask(self._binarizer, image, detected)
        if back.any():
            mask = without_show_through(mask, image, detected.words, tones, back)
        return replace(page, mask=mask)

    def _front_words(
        self, image: np.ndarray, words: Sequence[Detection]
    ) -> tuple[list[Detection], Tones, np.ndarray]:
        """The words of the page's own text, the tones of all, and which of them show through."""
        tones = tones_of(image, words)
        back = showing_through(self._reader, image, words, tones)
        front = ~back & ~watermarks(words, tones, len(image))
        return list(compress(words, front)), tones, back

    def _read_words(
        self, image: np.ndarray, chosen: Sequence[Detection], suppressed: Sequence[Detection] = ()
    ) -> tuple[list[Detection], list[Region]]:
        """The detections that hold text, and their words."""
        kept = read_regions(self._recognize, image, chosen, suppressed)
        words = [word for each in kept for word in split_words(each.word, self._reader.decoder)]
        return [each.detection for each in kept], words

    def _read_crop(
        self, image: np.ndarray, request: Request, mode: str, guessed: bool = False
    ) -> Page:
        """A picture that is one word or line. If only `guessed` so, it must look like text."""
        frame, words = frame_of(image), []
        has_ink = cv2.meanStdDev(image)[1].max() >= BLANK_SPREAD
        if has_ink and mode == "line" and request.words:
            words = read_lines(self._reader, image, [[LineSegment(frame, [frame])]])[0]
        elif has_ink and (request.words or guessed):
            word = self._read_one_word(image)
            unread = is_in_unread_script(word, self._reader.decoder.read)
            if guessed and (unread or is_text(word, GUESSED_CROP_SCORE)):
                words = split_words(word, self._reader.decoder)
            elif not guessed and (word.not_text < 0.5 or is_text(word, GIVEN_CROP_SCORE)):
                words = [whole_word(word, self._reader.decoder)]
        mask = None
        if request.mask:
            blank = guessed and mode == "word" and not words
            mask = (
                np.full(image.shape[:2], 255, np.uint8)
                if blank
                else masks.crop_mask(self._binarizer, image)
            )
        return _page(image, [words], mask)

    def _read_one_word(self, image: np.ndarray) -> RecognizedRegion:
        """Read the whole picture; if in doubt, also the word that is detected in it."""
        (word,) = self._recognize(image, [frame_of(image)], as_cut=True)
        if word.reading.confidence >= (LOW_CONFIDENCE if word.reading.text else HIGH_CONFIDENCE):
            return word
        quad = main_word(self._binarizer, image)
        others = self._recognize(image, [] if quad is None else [quad])
        return max([word, *others], key=lambda each: each.score)


def _page(image: np.ndarray, lines: Lines, mask: np.ndarray | None) -> Page:
    height, width = image.shape[:2]
    return Page(
        width, height, tuple(as_line(words, width, height) for words in lines if words), mask
    )
