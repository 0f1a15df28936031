import json
import runpy
from dataclasses import replace
from html.parser import HTMLParser

import cv2
import numpy as np
import pytest

from dafnet.datasets import Sample, WordLabel, read_set
from dafnet.datasets.samples import box
from dafnet.errors import DataError
from dafnet.evaluation import evaluate
from dafnet.evaluation.worst_page import worst_page
from dafnet.results import Line, Page, Word, as_polygon


class Inked:
    """A method that takes dark pixels for text, and each dark blob for the Latin word `ab`."""

    def __init__(self):
        self.calls = []

    def read_pixels(self, image, request):
        self.calls.append((image.shape[:2], request.mode, request.words, request.mask))
        ink = np.uint8(image[..., 0] < 128)
        blobs = cv2.connectedComponentsWithStats(ink)[2][1:]
        frames = [as_polygon(box(x, y, x + w, y + h)) for x, y, w, h, _ in blobs]
        lines = tuple(Line(frame, (Word(frame, "latin", 1, "ab", 1),)) for frame in frames)
        return Page(image.shape[1], len(image), lines, 255 - 255 * ink)


@pytest.fixture
def sign(tmp_path):
    """Two words, each a frame around a hole."""
    picture = np.full((60, 200), 255, np.uint8)
    for left in (10, 110):
        picture[10:50, left : left + 80] = 0
        picture[20:40, left + 10 : left + 70] = 255
    cv2.imwrite(str(tmp_path / "a.png"), picture)
    words = (
        WordLabel(box(10, 10, 90, 50), "latin", "ab"),
        WordLabel(box(110, 10, 190, 50), "bangla", "<script>জল"),
    )
    return Sample(tmp_path / "a.png", tmp_path / "a.png", words)


def test_only_the_work_that_the_labels_need_is_asked_for(sign):
    method = Inked()
    evaluate([replace(sign, words=None), replace(sign, mask=None)], method)
    assert [call[2:] for call in method.calls] == [(False, True), (True, False)]


def test_by_word(sign):
    method = Inked()
    outside = WordLabel(box(-50, 0, -10, 20), "latin", "ab")
    evaluation = evaluate([replace(sign, words=(*sign.words, outside))], method, by_word=True)
    assert method.calls == [((41, 81), "word", True, True)] * 2
    scores = evaluation.scores
    assert (scores["images"], scores["mask_f"], scores["word_accuracy"]) == (2, 1, 0.5)
    assert evaluation.confusion["bangla"] == {"bangla": 0, "latin": 1}


def test_filled_polygons_have_names_of_their_own(sign):
    scores = evaluate([sign], Inked(), target="polygons").scores
    assert "mask_f" not in scores
    assert scores["filled_mask_recall"] == pytest.approx(2000 / 3200, abs=0.03)
    assert scores["filled_mask_precision"] == scores["filled_words_f"] == 1


def test_a_bad_picture_is_reported_and_the_rest_are_scored(sign, tmp_path):
    cv2.imwrite(str(tmp_path / "small.png"), np.zeros((5, 7), np.uint8))
    bad = [replace(sign, image=tmp_path / "gone.png"), replace(sign, mask=tmp_path / "small.png")]
    evaluation = evaluate([*bad, sign], Inked(), workers=2)
    assert evaluation.scores["images"] == 1
    assert "gone.png" in evaluation.failures[0]
    assert "is 7×5, but its picture is 200×60" in evaluation.failures[1]
    with pytest.raises(DataError, match=r"nothing was scored: .*gone\.png"):
        evaluate(bad, Inked())


def test_the_page_shows_three_pictures_a_fault_and_labels_stay_text(sign):
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.append(tag)
    evaluation = evaluate([sign] * 3, Inked(), target="polygons", examples=2)
    page = worst_page(evaluation, "<script>")
    parser.feed(page)
    assert "Wrong script: 2 of 3" in page and "Poor mask: 2 of 3" in page
    assert "&lt;script&gt;জল" in page
    assert (tags.count("img"), tags.count("script")) == (12, 0)


class Recorder:
    """Passes a method's results on, and keeps them."""

    def __init__(self, ocr):
        self.ocr, self.pages = ocr, []

    def read_pixels(self, image, request):
        self.pages.append(self.ocr.read_pixels(image, request))
        return self.pages[-1]


@pytest.mark.parametrize(
    ("name", "mode", "count"),
    [
        ("masks-scene", "auto", 2),
        ("masks-word", "word", 6),
        ("scenes-signboards", "auto", 2),
        ("scenes-india", "auto", 1),
        ("words-not-text", "word", 10),
        ("words-scene", "word", 24),
        ("lines-old-print", "line", 4),
    ],
)
@pytest.mark.slow
def test_agrees_with_the_independent_scorer(shared, ocr, tmp_path, name, mode, count):
    source = shared / "data/dev" / name
    rows = [json.loads(row) for row in (source / "labels.jsonl").read_text("utf-8").splitlines()]
    rows = rows[:: len(rows) // count][:count]
    rows = [
        row | {key: str(source / row[key]) for key in {"image", "mask"} & {*row}} for row in rows
    ]
    (tmp_path / "labels.jsonl").write_text("\n".join(map(json.dumps, rows)))
    samples, recorder = read_set(tmp_path), Recorder(ocr)
    ours = evaluate(samples, recorder, mode).scores
    for sample, page in zip(samples, recorder.pages, strict=True):
        (tmp_path / f"{sample.image.name}.json").write_text(json.dumps(page.to_dict()))
        if page.mask is not None:
            cv2.imwrite(str(tmp_path / f"{sample.image.name}.mask.png"), page.mask)
    theirs = runpy.run_path(str(shared / "score.py"))["score"](tmp_path, tmp_path)
    assert len(theirs) > 1
    assert {key: ours.get(key) for key in theirs} == theirs
