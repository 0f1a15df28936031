"""Lines that no blank row parts, and lines that are not level."""

import cv2
import numpy as np
import pytest

from dafnet import OCR
from dafnet.classical.components import Blob, components, painted, runs
from dafnet.classical.lines import sheared, split_band, stem_height, tilt_of, word_height
from dafnet.classical.projection import find_lines
from dafnet.evaluation.spelling import character_errors
from dafnet.method import Request

ROWS = ("দুপুরে তার কুকুর জলে নামল", "তিনি নতুন কলম কিনে আনলেন", "ছিল দূরে", "নদীর ধারে সকালে ফিরি")
TEXT = "\n".join(ROWS)
TIGHT = 1.0


def ink_of(image):
    return (image[..., 0] < 138).view(np.uint8)


def test_the_stems_keep_their_height_where_lines_join(render):
    loose, tight = (ink_of(render(TEXT, em=48, pitch=pitch)) for pitch in (1.6, 0.85))
    assert max(blob.height for blob in components(tight)) > 2 * word_height(loose)
    assert stem_height(tight) == pytest.approx(stem_height(loose), rel=0.1)
    assert stem_height(loose * 0) == word_height(loose * 0) == 0


def test_a_band_is_parted_into_its_lines_and_loses_no_ink(render):
    ink = ink_of(render(TEXT, em=48, pitch=TIGHT))
    assert len(runs(ink.any(1))) == 1
    assert max(blob.height for blob in components(ink)) > 1.5 * 48
    lines = split_band(Blob(ink, 0, 0).trimmed(), stem_height(ink))
    alone = [Blob(ink_of(render(row, em=48)), 0, 0).trimmed().area for row in ROWS]
    assert [line.area for line in lines] == pytest.approx(alone, rel=0.08)
    assert sum(line.area for line in lines) == ink.sum()
    assert (painted(lines, ink.shape) == ink).all()


@pytest.mark.parametrize("row", ROWS)
def test_one_line_stays_whole(row, render):
    band = Blob(ink_of(render(row, em=48)), 0, 0).trimmed()
    assert split_band(band, stem_height(band.ink)) == [band]


def test_a_line_beside_a_deep_band_is_not_taken_for_dots():
    ink = np.zeros((500, 50), np.uint8)
    ink[10:50] = ink[80:480] = 1
    assert find_lines(ink, stem=30) == [(10, 50), (80, 480)]


def test_a_tilt_is_measured_and_undone_exactly(render):
    level = Blob(ink_of(render(" ".join(ROWS[:2]), em=48)), 30, 70).trimmed()
    tilted = sheared(level, 0.02)
    assert tilt_of(tilted) == pytest.approx(0.02, abs=0.002)
    back = sheared(tilted, -0.02)
    assert back.box == level.box and (back.ink == level.ink).all()


@pytest.mark.parametrize("degrees", [0, 4])
def test_projection_reads_lines_that_touch(degrees, render):
    image = render(TEXT, em=48, pitch=TIGHT, margin=60)
    turning = cv2.getRotationMatrix2D((300, 150), degrees, 1)
    turned = cv2.warpAffine(image, turning, image.shape[1::-1], borderValue=(255, 255, 255))
    page = OCR("projection", threads=1).read_pixels(turned, Request())
    assert [len(line.words) for line in page.lines] == [len(row.split()) for row in ROWS]
    errors, length = character_errors(TEXT, page.text)
    assert errors / length <= 0.1
