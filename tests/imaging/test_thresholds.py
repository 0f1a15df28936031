import numpy as np
import pytest

from dafnet import OCR
from dafnet.choices import THRESHOLD_METHODS
from dafnet.imaging import thresholds
from dafnet.method import Request

TEXT = "আমার সোনার বাংলা\nআমি তোমায় ভালোবাসি"


def f_measure(found, truth):
    return 2 * (found & truth).sum() / (found.sum() + truth.sum())


@pytest.mark.parametrize("negative", [False, True])
@pytest.mark.parametrize("name", THRESHOLD_METHODS)
def test_text_is_black_in_either_polarity(name, negative, render):
    image = render(TEXT)
    page = OCR(name).read_pixels(255 - image if negative else image, Request())
    assert f_measure(page.mask == 0, image[..., 0] < 138) > 0.85
    assert page.lines == ()


@pytest.mark.parametrize("rule", [thresholds.sauvola, thresholds.wolf])
def test_local_thresholds_beat_otsu_in_a_shadow(rule, render):
    grey = render(TEXT)[..., 0]
    shaded = (grey * np.linspace(0.25, 1, grey.shape[1])).astype(np.uint8)
    assert f_measure(rule(shaded) > 0, grey < 138) > 0.8
    assert f_measure(thresholds.otsu(shaded) > 0, grey < 138) < 0.6


def test_kittler_cuts_halfway_up_an_edge_however_rare_the_ink():
    grey = np.full((9, 400), 200, np.uint8)
    grey[:, :6] = 40, 40, 40, 80, 119, 160
    assert thresholds.kittler(grey)[4, :7].tolist() == [1, 1, 1, 1, 1, 0, 0]


def test_local_rules_follow_their_formulas():
    grey = np.random.default_rng(0).integers(10, 256, (40, 40), np.uint8)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(grey, 2, "reflect"), (5, 5))
    m, s = windows.mean((2, 3)), windows.std((2, 3))
    levels = {
        thresholds.niblack: m - 0.2 * s,
        thresholds.sauvola: m * (1 + 0.2 * (s / 128 - 1)),
        thresholds.wolf: 0.5 * m + 0.5 * grey.min() + 0.5 * s / s.max() * (m - grey.min()),
    }
    for rule, level in levels.items():
        assert (rule(grey, 5) == (grey < level))[np.abs(grey - level) > 0.1].all()
