"""The fitted limits of `entropy`, the steps that only they use, and their fitting."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from benchmarks.classical_fit import Example, f_measure, fit, share_right
from dafnet import OCR
from dafnet.classical.components import Blob
from dafnet.classical.entropy import FITTED, Entropy, separation
from dafnet.classical.reading import Reader
from dafnet.datasets import WordLabel
from dafnet.method import Request

MARGIN = 90


def words(system, image):
    return Reader(system)(image, Request()).words


def label(image, script="bangla"):
    right, bottom = image.shape[1] - MARGIN, len(image) - MARGIN
    corners = [[MARGIN, MARGIN], [right, MARGIN], [right, bottom], [MARGIN, bottom]]
    return WordLabel(np.array(corners, np.float32), script=script)


def test_the_method_finds_a_short_hooked_word_that_the_papers_constants_lose(render):
    image = render("মাটি", em=64, margin=MARGIN)
    assert words(Entropy(), image) == ()
    assert len(OCR("entropy", threads=1).read_pixels(image, Request()).words) == 1


@pytest.mark.parametrize("degrees", [-11, 9])
def test_a_tilted_word_is_levelled(degrees, render):
    image = render("কলমদান", em=48, margin=MARGIN)
    turning = cv2.getRotationMatrix2D((150, 100), degrees, 1)
    turned = cv2.warpAffine(image, turning, image.shape[1::-1], borderValue=(255, 255, 255))
    assert words(replace(FITTED, most_tilt=0), turned) == ()
    assert len(words(FITTED, turned)) == 1


def test_a_letter_that_hangs_free_stays_in_its_word(render):
    image = render("কলকাতার", em=64, margin=MARGIN)
    assert words(replace(FITTED, loose_letters=False), image) == ()
    marked = Reader(FITTED)(image, Request()).mask == 0
    assert marked.sum() == pytest.approx((image[..., 0] < 138).sum(), rel=0.04)


def test_a_frame_does_not_take_in_its_word(render):
    image = render("কলম", em=64, margin=MARGIN)
    far = image.shape[1] - MARGIN + 14, len(image) - MARGIN + 14
    cv2.rectangle(image, (MARGIN - 14, MARGIN - 14), far, (20, 20, 20), 3)
    (word,) = words(FITTED, image)
    assert np.abs(np.subtract(word.polygon[0], MARGIN)).max() <= 3


def test_separation_is_low_where_ink_and_ground_are_mottled():
    ink = np.zeros((40, 60), np.uint8)
    ink[:20, 10:50] = 1
    blob, clean = Blob(ink, 0, 0).trimmed(), np.where(ink, 80, 180)
    mottle = np.where(np.indices(ink.shape).sum(0) % 2, 40, -40)
    assert separation(blob, clean.astype(np.uint8)) == 100
    assert separation(blob, (clean + mottle).astype(np.uint8)) == pytest.approx(100 / 81, rel=0.02)


def test_fitting_widens_only_the_limits_that_lose_words(render):
    images = [render(text, em=64, margin=MARGIN) for text in ("কলম", "নদীর", "মা", "মাটি")]
    examples = [Example(image, [label(image)]) for image in images]
    choices = {"upper_density": (0.1, 0.5), "joint_width": (0.01, 0.2), "most_gap": (0.01, 2)}
    fitted = fit(lambda system: f_measure(system, examples), choices)
    assert fitted == Entropy(upper_density=0.5, joint_width=0.2)
    assert share_right(Entropy(), examples) < share_right(fitted, examples) == 1


def test_fitting_counts_what_the_method_finds_and_a_latin_word_as_false(render):
    image = render("মাটি", em=64, margin=MARGIN)
    example = Example(image, [label(image)])
    for system in (FITTED, Entropy(), replace(FITTED, least_separation=9), FITTED):
        found = len(words(system, image))
        assert example.counts(system) == (found, found, 1)
    assert words(replace(FITTED, least_separation=9), image) == ()
    assert Example(image, [label(image, "latin")]).counts(FITTED) == (0, 1, 0)
