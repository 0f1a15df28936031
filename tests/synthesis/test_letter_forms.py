import re
from dataclasses import replace

import numpy as np
import pytest

from dafnet.synthesis.effects import distortion, painting, strokes
from dafnet.synthesis.effects.backgrounds import add_plate, add_siding
from dafnet.synthesis.fonts.typesetting import Style, draw, enclosing, set_line
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text import numbers


@pytest.mark.parametrize("seed", range(5))
def test_shaving_takes_the_tops_and_leaves_the_bodies(seed):
    shaved = distortion.shave(np.full((70, 300), 255, np.uint8), 25, Rng(seed))
    assert not shaved[:10].any() and shaved[32:].all()


def test_a_flourish_lengthens_an_ascender_and_leaves_the_body():
    ink = np.zeros((80, 100), np.uint8)
    ink[10:30, 48:52], ink[30:60, 30:70] = 100, 255
    made = [distortion.flourish(ink, 30, 60, Rng(seed)) for seed in range(20)]
    assert all((each > 200).sum() == pytest.approx(30 * 40, rel=0.05) for each in made)
    ascenders = [np.isin(each.max(1), range(50, 101)).sum() for each in made]
    assert min(ascenders) >= 17 and max(ascenders) > 32


def test_small_capitals_follow_a_large_one(materials):
    font = materials.fonts.pick("latin", Rng())
    style = Style("latin", font, font, small_capitals=0.7)
    capitals, mixed = (set_line([word], style, Rng()).glyphs for word in ("HH", "Hh"))
    assert len(capitals[1][0]) == pytest.approx(0.7 * len(capitals[0][0]), abs=1)
    assert len(mixed[1][0]) >= len(mixed[0][0])


def test_a_raised_sign_stands_clear_of_its_letter(materials):
    font = materials.fonts.pick("bangla", Rng())
    low = Style("bangla", font, font, detached_signs=True)
    under, beside = (
        set_line(["খু"], style, Rng()).glyphs[1] for style in (low, replace(low, sign_lift=10))
    )
    assert beside[1] > under[1] and beside[2] == under[2] - 10


@pytest.mark.parametrize("seed", range(5))
def test_a_plate_lies_behind_the_letters_and_ends_before_the_corners(seed):
    ink, ground = np.zeros((40, 120), np.uint8), np.full((40, 120, 3), (1, 2, 3), np.uint8)
    ink[12:28, 20:100] = 255
    add_plate(ground, ink, Rng(seed))
    kept = (ground == (1, 2, 3)).all(2)
    assert kept[ink > 0].all() and not kept[::39, ::119].any()


@pytest.mark.parametrize("seed", range(5))
def test_siding_is_thin_lines(seed):
    ground = np.full((40, 120, 3), 128, np.uint8)
    add_siding(ground, Rng(seed))
    assert 0.01 < (np.abs(ground - 128.0).max(2) > 5).mean() < 0.7


@pytest.mark.parametrize(("word", "parts"), [("স্ত", "সত"), ("স্তি", "সিত"), ("স্কো", "সেকা")])
def test_a_half_form_is_a_small_letter_before_a_whole_one(materials, word, parts):
    font = materials.fonts.pick("bangla", Rng())
    plain = Style("bangla", font, font)
    line = set_line([word], replace(plain, half_forms=True), Rng())
    apart = set_line([parts], plain, Rng())
    ratios = [len(a[0]) / len(b[0]) for a, b in zip(line.glyphs, apart.glyphs, strict=True)]
    assert line.text == word
    assert ratios.pop(int(len(word) > 3)) == pytest.approx(0.72, abs=0.03)
    assert set(ratios) == {1}


def test_fading_takes_a_part_of_the_ink_and_adds_none():
    ink = np.zeros((70, 600), np.uint8)
    ink[20:50] = 255
    faded = np.array([distortion.fade(ink, Rng(seed)) for seed in range(10)])
    assert not faded[:, ink == 0].any()
    assert 0.75 < faded[:, ink > 0].mean() / 255 < 0.97


@pytest.mark.parametrize("seed", range(5))
def test_an_underline_runs_just_below_the_longest_word(materials, seed):
    font = materials.fonts.pick("latin", Rng())
    line = set_line(["A", "HHHH"], Style("latin", font, font), Rng())
    block = draw([(line, 0, 0)])
    ink, boxes = np.zeros_like(block.ink), [word.box for word in block.lines[0]]
    strokes.underline(ink, line, enclosing(boxes), Rng(seed))
    left, _, right, bottom = boxes[1]
    rows = np.flatnonzero(ink.any(1))
    assert ink[rows, left:right].all() and bottom <= rows[0] < rows[-1] < bottom + 13


@pytest.mark.parametrize("seed", range(5))
def test_a_links_underline_covers_its_underscore(materials, seed):
    font = materials.fonts.pick("latin", Rng(seed))
    line = set_line(["a_a"], Style("latin", font, font), Rng())
    block = draw([(line, 0, 0)])
    box, ink = block.lines[0][0].box, np.zeros_like(block.ink)
    strokes.underline(ink, line, box, Rng(seed), hiding=font)
    below = box[1] - line.box[1] + 2
    assert block.ink[below:].any() and ink[below:][block.ink[below:] > 0].all()


@pytest.mark.parametrize("seed", range(5))
def test_a_tint_colours_the_ink_of_its_span_and_not_the_paper(seed):
    picture = np.full((10, 100, 3), 255, np.uint8)
    picture[5] = 0
    painting.tint(picture, (0.2, 0.6), Rng(seed))
    assert np.flatnonzero(picture[5].max(1) >= 150).tolist() == list(range(20, 60))
    assert picture[5, 30].min() <= 30 and (picture[:5] == 255).all()


def test_extruded_letters_have_sides_without_gaps():
    ink = np.zeros((60, 60), np.uint8)
    ink[20:40, 29:31] = 255
    rows = [painting.extruded(ink, 80, Rng(seed))[35] > 60 for seed in range(20)]
    assert all(row[29:31].all() and np.diff(row).sum() == 2 for row in rows)
    assert max(row.sum() for row in rows) >= 10


@pytest.mark.parametrize("seed", range(8))
def test_an_envelope_lowers_some_letters_and_keeps_all_in_their_box(seed):
    ink = np.zeros((60, 220), np.uint8)
    ink[10:50, 10:210] = 255
    shaped = distortion.envelope(ink, (10, 10, 210, 50), Rng(seed)) > 128
    heights = shaped[:, 10:210].sum(0)
    assert not shaped[ink == 0].any() and 19 <= heights.min() <= 33 and heights.max() >= 39


def test_calculations_come_with_and_without_spaces():
    made = [" ".join(numbers.calculation("bangla", Rng(seed))) for seed in range(60)]
    form = "[০-৯]+(?P<gap> ?)[-+×÷/±<>=](?P=gap)[০-৯]+((?P=gap)[=<>+](?P=gap)[০-৯]+)?[,।]?"
    assert {re.fullmatch(form, each)["gap"] for each in made} == {"", " "}
