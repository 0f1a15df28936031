from itertools import combinations

import cv2
import numpy as np
import pytest

from dafnet.errors import DataError
from dafnet.synthesis.fonts.library import FontLibrary
from dafnet.synthesis.fonts.typesetting import Style, draw, set_line
from dafnet.synthesis.render.scenes import render_print, render_signs
from dafnet.synthesis.render.words import render_crop
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text.corpus import Corpus
from dafnet.text.alphabet import Alphabet
from dafnet.text.drawn_order import from_drawn, to_drawn


def test_bangla_is_shaped(materials):
    font = materials.fonts.pick("bangla", Rng())
    (ka,) = (glyph for glyph, *_ in font.shape("ক"))
    assert [glyph is ka for glyph, *_ in font.shape("কি")] == [False, True]
    assert len(list(font.shape("ক্ষ"))) == 1


def test_boxes_hold_exactly_the_ink_and_undrawable_words_are_left_out(materials):
    style = Style("bangla", *(materials.fonts.pick(s, Rng()) for s in ("bangla", "latin")))
    block = draw([(set_line(["জল", "한국", "Tap"], style, Rng()), 0, 0)])
    assert [(w.text, w.script) for w in block.lines[0]] == [("জল", "bangla"), ("Tap", "latin")]
    rest = block.ink.copy()
    for left, top, right, bottom in (word.box for word in block.lines[0]):
        _, _, width, height = cv2.boundingRect(block.ink[top:bottom, left:right])
        assert right - left - width <= 2 and bottom - top - height <= 2
        rest[top:bottom, left:right] = 0
    assert not rest.any()


@pytest.mark.slow
@pytest.mark.parametrize("render", [render_signs, render_print])
def test_ink_lies_inside_the_polygons(materials, render):
    inside = total = 0
    for seed in range(25):
        scene = render(materials, (192, 128), Rng(seed))
        assert scene.image.shape == (128, 192, 3)
        covered = np.zeros_like(scene.ink)
        for word in scene.words:
            cv2.fillPoly(covered, [word.polygon.round().astype(np.int32)], 1)
        inside += ((scene.ink > 127) & (covered > 0)).sum()
        total += (scene.ink > 127).sum()
    assert inside > 0.99 * total > 1000


@pytest.mark.slow
def test_the_lines_of_crowded_print_overlap(materials, monkeypatch):
    def overlap(seed):
        words = render_print(materials, (256, 256), Rng(seed), turned=False).words
        quads = [word.polygon.astype(np.float32) for word in words]
        shared = sum(cv2.intersectConvexConvex(*pair)[0] for pair in combinations(quads, 2))
        return shared / sum(map(cv2.contourArea, quads))

    medians = []
    for share in (0, 1):
        monkeypatch.setattr("dafnet.synthesis.render.scenes.CROWDED_SHARE", share)
        medians.append(np.median([overlap(seed) for seed in range(20)]))
    assert medians[0] < 0.02 < medians[1]


def test_a_seed_repeats_a_crop(materials):
    first, again, other = (render_crop(materials, "bangla", 2, False, Rng(n)) for n in (1, 1, 2))
    assert first.text == again.text != other.text
    assert np.array_equal(first.image, again.image)


@pytest.mark.parametrize("script", ["bangla", "latin", "devanagari"])
def test_made_up_text_is_well_formed_and_in_the_alphabet(materials, script):
    rng = Rng()
    words = [word for _ in range(300) for word in materials.corpus.phrase(script, 5, rng)]
    assert [word for word in words if from_drawn(to_drawn(word)) != word] == []
    assert sum(bool(Alphabet().missing(word)) for word in words) <= 3


def test_prose_keeps_its_order_and_strange_characters_are_counted(tmp_path):
    (tmp_path / "story.txt").write_text("এক দুই ☃ তিন ☃ চার", "utf-8")
    corpus = Corpus([tmp_path])
    assert corpus.prose == ["এক", "দুই", "তিন", "চার"]
    assert corpus.missing == {"☃": 2}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_text_file_may_have_a_byte_order_mark(tmp_path, encoding):
    (tmp_path / "story.txt").write_text("এক দুই তিন", encoding)
    assert Corpus([tmp_path]).prose == ["এক", "দুই", "তিন"]


def test_a_text_file_in_a_code_page_is_refused(tmp_path):
    (tmp_path / "story.txt").write_text("café au lait", "cp1252")
    with pytest.raises(DataError, match=r"story\.txt: not UTF-8 text"):
        Corpus([tmp_path])


def test_bad_fonts_are_named(tmp_path):
    with pytest.raises(DataError, match="holds no"):
        FontLibrary([tmp_path])
    (tmp_path / "broken.ttf").write_bytes(b"not a font")
    with pytest.raises(DataError, match=r"broken\.ttf: not a TrueType"):
        FontLibrary([tmp_path])
