import io
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image

from dafnet.inputs.kinds import is_result
from dafnet.results import Line, Page, Word
from dafnet.writers import rasters
from dafnet.writers.crops import crop_files
from dafnet.writers.overlay import BLOCK_COLOURS, SCRIPT_COLOURS, draw_overlay

sides = st.integers(1, 19)


def opened(data):
    assert is_result(io.BytesIO(data))
    return Image.open(io.BytesIO(data))


def one_word(polygon, width, height, script="bangla"):
    return Page(width, height, (Line(polygon, (Word(polygon, script, 1.0),)),))


@given(arrays(bool, st.tuples(sides, sides)))
@pytest.mark.slow
def test_a_mask_is_an_exact_1_bit_png(paper):
    image = opened(rasters.mask_png(paper.astype(np.uint8) * 255))
    assert image.mode == "1" and np.array_equal(image, paper)


@given(arrays(np.uint8, st.tuples(sides, sides) | st.tuples(sides, sides, st.just(3))))
@pytest.mark.slow
def test_a_png_is_exact(picture):
    assert np.array_equal(opened(rasters.png(picture)), picture)


def test_a_jpeg_keeps_its_colours_and_fits_the_format():
    image = opened(rasters.jpeg(np.full((2, 70_000, 3), (200, 30, 30), np.uint8)))
    assert image.size == (65_500, 2)
    assert np.allclose(image.getpixel((9, 0)), (200, 30, 30), atol=4)


def test_the_overlay_lights_words_and_frames_them_by_script():
    picture = np.full((600, 900, 3), 240, np.uint8)
    page = one_word(((300, 200), (600, 200), (600, 400), (300, 400)), 900, 600)
    for scale in (1, 2):
        overlay = draw_overlay(picture, page, 900 // scale)
        assert overlay[300 // scale, 450 // scale].tolist() == [240] * 3
        assert overlay[100 // scale, 450 // scale].max() < 160
        assert tuple(overlay[190 // scale, 450 // scale]) == SCRIPT_COLOURS["bangla"]
    assert (picture == 240).all()


@settings(max_examples=60)
@given(st.tuples(*[st.tuples(st.integers(-30, 50), st.integers(-30, 50))] * 4), sides, sides)
def test_any_polygon_can_be_drawn_and_cut(polygon, width, height):
    picture, page = np.zeros((height, width, 3), np.uint8), one_word(polygon, width, height)
    assert draw_overlay(picture, page).shape == picture.shape
    assert opened(dict(crop_files(picture, page))["0001.bangla.png"]).mode == "RGB"


def test_a_turned_word_is_cut_upright_at_its_own_size():
    word = np.random.default_rng(0).integers(0, 256, (150, 300, 3), np.uint8)
    picture = np.pad(np.rot90(word), ((10, 10), (10, 10), (0, 0)))
    page = one_word(((10, 310), (10, 10), (160, 10), (160, 310)), 170, 320, script="../x")
    files = dict(crop_files(picture, page))
    (entry,) = json.loads(files["words.json"])
    assert entry["file"] == "0001.___x.png"
    assert np.array_equal(opened(files[entry["file"]]), word)


def test_the_overlay_draws_cells_between_their_texts_and_no_blocks_without_layout(grid):
    picture = np.zeros((1000, 800, 3), np.uint8)
    between = np.s_[140, 603:607]
    assert draw_overlay(picture, grid)[between][:, 0].max() > BLOCK_COLOURS["table"][0] / 2
    assert draw_overlay(picture, replace(grid, blocks=()))[between].max() < 40
