"""The readers on label files as the benchmarks distribute them."""

import re

import numpy as np
import pytest

from dafnet.datasets import read_set
from dafnet.datasets.masks import MASK_TEXT, MASK_UNSCORED


@pytest.fixture
def genuine(shared, lay_out):
    """Samples by name, of a folder's files with empty stand-ins for the pictures it lacks."""

    def read(folder, pictures=()):
        files = {p.name: p.read_bytes() for p in (shared / "data/formats" / folder).iterdir()}
        samples = read_set(lay_out(dict.fromkeys(pictures, b"") | files))
        return {sample.image.stem: sample for sample in samples}

    return read


@pytest.mark.parametrize(
    ("folder", "text", "corners"),
    [
        ("icdar2013", "Tiredness", [[38, 43], [920, 215]]),
        ("icdar2013-born-digital", "flying", [[178, 11], [209, 25]]),
    ],
)
def test_icdar2013_boxes(genuine, folder, text, corners):
    word = genuine(folder, ["img_1.jpg", "img_2.jpg", "img_10.jpg"])["img_1"].words[0]
    assert (word.text, word.polygon[::2].tolist()) == (text, corners)


def test_icdar2013_masks_agree_with_their_character_lists(genuine):
    samples = genuine("icdar2013-segmentation")
    word = samples["100"].words[0]
    assert (word.text, word.polygon[::2].tolist()) == ("Footpath", [[158, 128], [411, 181]])
    assert [word.text for word in samples["102"].words[:2]] == ["R", "FOSTER'S"]
    for sample in samples.values():
        mask = sample.load_mask()
        assert mask.shape == sample.load_image().shape[:2]
        for value, ignored in ((MASK_TEXT, False), (MASK_UNSCORED, True)):
            boxed = np.zeros(mask.shape, bool)
            for word in (word for word in sample.words if word.ignore == ignored):
                (left, top), (right, bottom) = word.polygon[::2].astype(int)
                boxed[top : bottom + 1, left : right + 1] = True
                assert (mask[top : bottom + 1, left : right + 1] == value).any()
            assert not (mask[~boxed] == value).any()
    assert any(word.ignore for word in samples["102"].words)


def test_icdar2015(genuine):
    samples = genuine("icdar2015", ["img_1.jpg", "img_2.jpg", "img_10.jpg"])
    first = samples["img_784"].words[0]
    assert (first.text, first.polygon[0].tolist()) == ("ARMANI", [462, 113])
    assert [word.text for word in samples["img_2"].words[:4]] == ["JOINT", "yourself", None, "154"]
    assert samples["img_2"].words[2].ignore


def test_icdar2015_crops(genuine):
    texts = [sample.text for sample in genuine("icdar2015-word-crops").values()]
    assert texts == ["Ngee", "Ann", "City", "ION"]


def test_mlt2017(genuine):
    samples = genuine("mlt2017-task1", ["img_1.png", "img_1050.jpg", "img_1700.jpg"])
    assert samples["img_1"].words[0].script == "arabic"
    assert (samples["img_1050"].words[0].script, samples["img_1050"].words[0].text) == (
        "korean",
        "뻥,콩",
    )
    words = samples["img_1700"].words
    assert (words[0].script, words[0].text, words[3].ignore) == ("bangla", "নেশা", True)


def test_msra_boxes_turn_about_their_centres(genuine):
    samples = genuine("msra-td500", ["IMG_0030.JPG", "IMG_0063.JPG"])
    assert [word.ignore for word in samples["IMG_0030"].words] == [False, True]
    polygon = samples["IMG_0063"].words[0].polygon
    assert polygon.mean(0) == pytest.approx([951, 630])
    assert polygon[1] - polygon[0] == pytest.approx([240.84, 23.67], abs=0.01)


def test_svt(genuine, shared):
    xml = (shared / "data/formats/svt/test.xml").read_text()
    names = re.findall("<imageName>(.*)</imageName>", xml)
    samples = genuine("svt", names)
    assert len(samples) == len(names)
    assert sum(len(sample.words) for sample in samples.values()) == xml.count("<tag>")
    word = samples["18_01"].words[0]
    assert (word.text, word.polygon[::2].tolist()) == ("DOOR", [[539, 349], [725, 428]])


def test_total_text(genuine):
    samples = genuine("total-text-mat", ["img1.jpg", "img2.jpg", "img3.jpg"])
    (curved,) = samples["img1"].words
    assert (curved.text, len(curved.polygon)) == ("PETROSAINS", 10)
    assert curved.polygon[0].tolist() == [206, 633]
    assert (samples["img2"].words[0].text, samples["img2"].words[-1].ignore) == ("nauGHTY", True)
