"""Whole methods, with their shipped classifiers."""

import subprocess
import sys
from functools import cache

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dafnet import OCR
from dafnet.choices import CLASSICAL_METHODS, MASK_METHODS, MODES, REGION_METHODS
from dafnet.classical import features
from dafnet.classical.projection import Projection
from dafnet.classical.reading import Classifier, Reader
from dafnet.evaluation.spelling import character_errors
from dafnet.method import Request
from dafnet.runtime.models import ModelStore

READERS = ("edge-roi", "headline", "projection")
SIGN = "কলম বাজার\nনদীর মাটি"
method = cache(lambda name: OCR(name, threads=1))


def sign(render, text=SIGN):
    image = render(text, em=64, margin=0)
    height, width = image.shape[:2]
    return np.pad(image, ((120, 312 - height), (90, 486 - width), (0, 0)), constant_values=255)


def assert_fits(page, image):
    height, width = image.shape[:2]
    assert (page.height, page.width) == page.mask.shape == (height, width)
    assert page.mask.dtype == np.uint8
    assert set(np.unique(page.mask)) <= {0, 255}
    for word in page.words:
        assert all(0 <= x <= width and 0 <= y <= height for x, y in word.polygon)
        assert word.confidence is None or 0 <= word.confidence <= 1


@pytest.mark.parametrize("negative", [False, True])
@pytest.mark.parametrize("name", READERS)
def test_reads_a_sign_and_says_where(name, negative, render):
    image = sign(render)
    doubled = cv2.resize(255 - image if negative else image, None, fx=2, fy=2)
    page = method(name).read_pixels(doubled, Request())
    errors, _ = character_errors(SIGN, page.text)
    assert errors <= 1
    assert [len(line.words) for line in page.lines] == [2, 2]
    truth = cv2.resize(image, None, fx=2, fy=2)[..., 0] < 138
    assert ((page.mask == 0) & truth).sum() / ((page.mask == 0) | truth).sum() > 0.8
    corners = np.concatenate([word.polygon for word in page.words])
    assert np.abs([corners.min(0) - (180, 240)]).max() < 8


@pytest.mark.parametrize("name", READERS)
def test_a_crop_is_one_word_or_one_line(name, render):
    image = render("একটি কলম", margin=6)
    assert method(name).read_pixels(image, Request("line")).text == "একটি কলম"
    assert len(method(name).read_pixels(image, Request("word")).words) == 1


@pytest.mark.parametrize("negative", [False, True])
def test_entropy_finds_a_word_among_shapes_and_does_not_read_it(negative, render):
    image = sign(render, "কলকাতার")
    cv2.circle(image, (120, 320), 50, (20, 20, 20), -1)
    cv2.rectangle(image, (300, 280), (500, 380), (20, 20, 20), 5)
    cv2.putText(image, "LATIN", (330, 70), cv2.FONT_HERSHEY_SIMPLEX, 1.6, (20, 20, 20), 3)
    (word,) = method("entropy").read_pixels(255 - image if negative else image, Request()).words
    assert (word.script, word.text, word.confidence) == ("bangla", None, None)
    assert np.abs(np.subtract(word.polygon[0], (90, 120))).max() <= 3


def test_projection_reads_a_turned_page_and_keeps_the_danda_with_its_word(render):
    text = "আমাদের ছোট নদী চলে ।\nতার দুই ধারে কাশবন\nসকালে পাখির ডাক শুনি"
    image = render(text, em=46, margin=70)
    turning = cv2.getRotationMatrix2D((280, 170), 7, 1)
    turned = cv2.warpAffine(image, turning, image.shape[1::-1], borderValue=(255, 255, 255))
    page = method("projection").read_pixels(turned, Request())
    assert character_errors(text, page.text)[0] <= 2
    assert [len(line.words) for line in page.lines] == [4, 4, 4]
    (x0, y0), (x1, y1) = page.lines[0].polygon[:2]
    assert np.degrees(np.arctan2(y0 - y1, x1 - x0)) == pytest.approx(7, abs=0.5)


def test_an_unsure_answer_is_rejected(render):
    doubting = Classifier(ModelStore().load("projection"), features.pixel_grid, reject_below=1.1)
    assert Reader(Projection(), doubting)(render("কলম"), Request()).text == "\ufffd" * 3


@pytest.mark.parametrize("name", ["dafnet", "edge-roi"])
@pytest.mark.parametrize(
    "colours", [((20, 20, 20), (255, 255, 255)), ((250, 240, 90), (0, 80, 30))]
)
def test_mode_glyph(name, colours, render):
    for text in ("ক", "ঘ", "আ", "৫", "ক্ষ"):
        image = render(text, margin=6, ink=colours[0], paper=colours[1])
        page = method(name).read_pixels(image, Request("glyph"))
        assert page.text == text
        assert_fits(page, image)
    assert method(name).read_pixels(image * 0, Request("glyph")).lines == ()


def test_the_glyph_cnn_looks_closer_at_a_loose_crop(render):
    for text in "বগথঘ":
        image = render(text, margin=30)
        cv2.rectangle(image, (2, 3), (image.shape[1] - 4, len(image) + 5), (20, 20, 20), 3)
        assert method("dafnet").read_pixels(image, Request("glyph")).text == text
    assert len(method("dafnet").read_pixels(image[40:41, :9], Request("glyph")).words) == 1


def test_the_glyph_cnn_sees_a_letter_that_differs_from_its_ground_only_in_hue(render):
    image = render("ঘ", margin=6, ink=(255, 0, 0), paper=(0, 130, 0))
    assert method("dafnet").read_pixels(image, Request("glyph")).text == "ঘ"


@pytest.mark.parametrize("name", CLASSICAL_METHODS + MASK_METHODS)
def test_blank_pictures_have_no_text(name):
    for shape, level in [((1, 1), 0), ((90, 200), 255), ((200, 90), 0), ((2, 40_000), 128)]:
        for mode in ("auto", "word"):
            image = np.full((*shape, 3), level, np.uint8)
            page = method(name).read_pixels(image, Request(mode))
            assert_fits(page, image)
            assert page.lines == ()
            assert page.mask.min() == 255


@pytest.mark.slow
@pytest.mark.parametrize("name", CLASSICAL_METHODS + REGION_METHODS)
@settings(max_examples=25)
@given(st.integers(1, 30), st.integers(1, 30), st.integers(1, 8), st.sampled_from(MODES))
def test_any_pattern_gives_a_page(name, rows, columns, zoom, mode):
    blocks = np.random.default_rng(rows * columns).choice(
        [0, 255], (rows, columns, 1), p=[0.4, 0.6]
    )
    image = np.kron(blocks, np.ones((zoom, zoom, 3))).astype(np.uint8)
    assert_fits(method(name).read_pixels(image, Request(mode, on_stage=lambda *_: None)), image)


@pytest.mark.parametrize(
    ("name", "stages"),
    [
        ("edge-roi", ["enhanced", "strong-edges", "feature-map", "roi", "words", "characters"]),
        ("headline", ["edges", "hough-lines", "corrected", "headlines", "filtered", "symbols"]),
        ("entropy", ["binary", "entropy", "textured", "components", "words"]),
        ("projection", ["binary", "rotated", "scaled", "denoised", "words", "characters"]),
        ("sauvola", ["grey", "binary"]),
        ("mser", ["grey", "dark-candidates", "binary"]),
        ("swt", ["grey", "dark-candidates", "binary"]),
    ],
)
def test_stage_pictures_come_in_order_and_change_nothing(name, stages, render):
    image, seen = sign(render, "কলকাতার\nনদীর মাটি"), {}
    page = method(name).read_pixels(image, Request(on_stage=seen.__setitem__))
    assert [stage for stage in seen if stage in stages] == stages
    assert all(seen[stage].dtype == np.uint8 and np.ptp(seen[stage]) > 100 for stage in stages)
    assert page == method(name).read_pixels(image, Request())


@pytest.mark.slow
def test_no_method_loads_torch():
    code = f"""
import sys, numpy, dafnet
for name in {(*CLASSICAL_METHODS, *REGION_METHODS, "dafnet")}:
    dafnet.OCR(name).read(numpy.eye(40, dtype="uint8")[..., None].repeat(3, 2) * 255, mode="glyph")
sys.exit("torch" in sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)
