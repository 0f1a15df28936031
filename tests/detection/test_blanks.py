import numpy as np
import pytest

from dafnet.detection.binarizer import Binarizer
from dafnet.detection.blank_areas import OccupiedCells
from dafnet.runtime.models import ModelStore


@pytest.fixture(scope="module")
def binarizer():
    return Binarizer(ModelStore().load("binarizer"))


def test_a_compacted_plane_expands_to_the_original():
    page = np.full((640, 960, 3), 250, np.uint8)
    page[100:110, 200:230], page[500:503, 800:802] = (0, 250, 250), (230, 250, 250)
    occupied = OccupiedCells.of(page, 32)
    compacted = occupied.compact(page)
    assert compacted.size < page.size / 10
    for stride in (1, 2):
        plane = occupied.expand(compacted[::stride, ::stride, 0], 250)
        assert np.array_equal(plane, page[::stride, ::stride, 0])


def test_an_edge_between_two_flat_cells_is_kept():
    page = np.full((640, 640, 3), 255, np.uint8)
    page[320:352, 320:352] = 0
    assert (OccupiedCells.of(page, 32).compact(page) == 0).sum() == 32 * 32 * 3


def test_a_photo_is_left_whole():
    assert (
        OccupiedCells.of(
            np.random.default_rng(0).integers(256, size=(640, 640, 3)).astype("u1"), 32
        )
        is None
    )


@pytest.mark.parametrize("ink", [0, 215])
def test_far_apart_words_are_found_where_they_stand(binarizer, render, ink):
    page, word = (
        np.full((1200, 900, 3), 255, np.uint8),
        render("বাংলা", 36, 4, 1, (ink,) * 3, (255,) * 3),
    )
    corners = [(60, 90), (620, 1050)]
    for x, y in corners:
        page[y : y + len(word), x : x + word.shape[1]] = word
    view = binarizer.view(page, 1)
    centres = sorted(word.quad.mean(0).tolist() for word in view.words)
    assert np.abs(np.array(centres) - corners - np.array(word.shape[1::-1]) / 2).max() < 6
    marked, inked = view.strokes > 128, page[..., 0] < (255 + ink) / 2
    assert (marked & inked).sum() > 0.7 * (marked | inked).sum()


def test_a_blank_page_has_no_words_and_no_ink(binarizer):
    view = binarizer.view(np.full((900, 700, 3), 240, np.uint8), 1)
    assert (view.words, view.strokes.shape) == ([], (900, 700))
    assert view.strokes.max() < 128
