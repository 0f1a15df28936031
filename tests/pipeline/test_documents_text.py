"""The shipped weights on what documents hold beside Bangla prose."""

import numpy as np
import pytest

from dafnet.synthesis.fonts.library import FontLibrary
from dafnet.synthesis.fonts.typesetting import Style, draw, set_line
from dafnet.synthesis.rng import Rng
from dafnet.text.normalization import normalize


@pytest.mark.parametrize(
    "text",
    [
        "এই কাজে মোট 5000 টাকা লাগবে।",
        "এই কাজে মোট 30000000 টাকা লাগবে।",
        "এই কাজে মোট ২০০০০০ টাকা লাগবে।",
        "স্মারক ১২.০০.০০০০.৩১৫ তারিখ ০৪/০৯/২০২৫",
        "The price rose by 4.5% to 1,200.50 today.",
        "See https://www.example.com/forms for more.",
        "There was a shop, and I went in.",
        "The café sent a résumé.",
        "অসমৰ মানুহে পুত্ৰক মৰম কৰে।",
    ],
)
def test_a_line_is_read_exactly(ocr, render, text):
    text = normalize(text)
    assert ocr.read(render(text, margin=6), "line").text == text


def test_devanagari_is_read_and_named(ocr):
    fonts, text = FontLibrary(), "यह किताब हिन्दी में लिखी गई है।"
    font = fonts.families["devanagari"][0][0]
    line = set_line(text.split(), Style("devanagari", font, fonts.pick("latin", Rng())), Rng())
    page = ocr.read(np.ascontiguousarray(255 - draw([(line, 0, 0)], 6).ink), "line")
    assert page.text == text
    assert {word.script for word in page.words} == {"devanagari"}
