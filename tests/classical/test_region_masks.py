"""`mser` and `swt`."""

import cv2
import numpy as np
import pytest

from dafnet import OCR
from dafnet.choices import REGION_METHODS
from dafnet.classical.masks.candidates import WORKING_PIXELS, CandidateMask
from dafnet.classical.masks.swt import Swt
from dafnet.method import Request


def f_measure(page, truth):
    found = page.mask == 0
    return 2 * (found & truth).sum() / (found.sum() + truth.sum())


@pytest.mark.slow
@pytest.mark.parametrize("zoom", [1, 5])
@pytest.mark.parametrize("name", REGION_METHODS)
def test_one_picture_may_hold_both_polarities(name, zoom, render):
    half = cv2.resize(render("আমার সোনার বাংলা\nOPEN DOOR", em=64, margin=50), None, fx=zoom, fy=zoom)
    page = OCR(name).read_pixels(np.vstack([half, 255 - half]), Request())
    assert f_measure(page, np.vstack([half[..., 0] < 138] * 2)) > 0.85
    assert page.lines == ()


@pytest.mark.parametrize("mode", ["word", "page"])
@pytest.mark.parametrize("name", REGION_METHODS)
def test_a_light_word_in_a_tight_crop(name, mode, render):
    image = render("কলকাতা", em=64, margin=4)
    page = OCR(name).read_pixels(255 - image, Request(mode))
    assert f_measure(page, image[..., 0] < 138) > 0.85


@pytest.mark.parametrize("name", REGION_METHODS)
def test_a_faint_word_in_a_crop(name, render):
    image = render("কলকাতা", em=64, margin=4, ink=(100, 100, 100), paper=(120, 120, 120))
    assert f_measure(OCR(name).read_pixels(image, Request("word")), image[..., 0] < 110) > 0.85


@pytest.mark.parametrize("name", REGION_METHODS)
def test_a_lone_shape_and_a_rule_are_not_text(name):
    image = np.full((400, 600, 3), 230, np.uint8)
    cv2.circle(image, (100, 100), 30, (20, 20, 20), 6)
    image[300:305, 50:550] = 20
    assert OCR(name).read_pixels(image, Request()).mask.min() == 255


def test_a_large_photo_is_searched_at_the_working_size():
    sizes = []
    method = CandidateMask(lambda grey: sizes.append(grey.size) or [])
    assert method(np.zeros((2000, 3000, 3), np.uint8), Request()).mask.shape == (2000, 3000)
    assert sizes == pytest.approx([WORKING_PIXELS] * 2, rel=0.01)


def test_the_transform_gives_each_dark_stroke_its_width():
    grey = np.full((120, 200), 220, np.uint8)
    grey[20:100, 30:36] = grey[20:100, 120:135] = 30
    widths = Swt().transform(grey)
    assert widths[60, [33, 127, 80]] == pytest.approx([6, 15, 0], abs=1)
    assert not Swt().transform(255 - grey)[60, [33, 127]].any()
