import cv2
import numpy as np
import pytest

from dafnet.classical import features
from dafnet.classical.components import Blob, components, outlines, run_lengths, runs, thin
from dafnet.classical.edge_roi import EdgeRoi
from dafnet.classical.entropy import Entropy
from dafnet.classical.grouping import group_words
from dafnet.classical.headline import Headline, thickness_of
from dafnet.classical.perspective import correct_perspective
from dafnet.classical.projection import Projection, find_lines
from dafnet.classical.roi import RegionFinder
from dafnet.classical.skew import skew_by_corners, skew_by_profile
from dafnet.imaging.pictures import project
from dafnet.method import Request


@pytest.fixture
def ink_of(render):
    return lambda text, **options: (render(text, **options)[..., 0] < 138).view(np.uint8)


def block(left, top, width, height):
    return Blob(np.ones((height, width), np.uint8), left, top)


def test_runs():
    flags = np.array([1, 1, 0, 1, 0, 0, 0, 1], np.uint8)
    assert runs(flags) == [(0, 2), (3, 4), (7, 8)]
    assert runs(flags, min_gap=2) == [(0, 4), (7, 8)]
    assert run_lengths(np.stack([flags] * 2)).tolist() == [[2, 2, 0, 1, 0, 0, 0, 1]] * 2
    assert thickness_of(block(0, 0, 30, 4)) == 4


def test_thinning_keeps_every_component_and_hole(ink_of):
    ink = ink_of("বাংলার", em=80)
    skeleton = thin(ink)
    assert len(outlines(skeleton)) == len(outlines(ink))
    assert not cv2.erode(skeleton, np.ones((2, 2), np.uint8)).any()


@pytest.mark.parametrize("degrees", [-9.3, -2, 0, 4.6, 10])
def test_skew(degrees):
    ink = np.zeros((500, 700), np.uint8)
    ink[100:400, 100:600][np.arange(300) % 40 < 4] = 1
    turning = cv2.getRotationMatrix2D((350, 250), -degrees, 1)
    turned = cv2.warpAffine(ink, turning, (700, 500), flags=cv2.INTER_NEAREST)
    assert skew_by_profile(turned) == pytest.approx(degrees, abs=0.1)
    assert skew_by_corners(turned) == pytest.approx(degrees, abs=0.6)


def test_a_band_of_dots_joins_its_line():
    ink = np.zeros((200, 50), np.uint8)
    ink[10:50] = ink[52:56] = ink[80:120] = ink[170:172] = 1
    assert find_lines(ink) == [(10, 56), (80, 120)]


@pytest.mark.parametrize("system", [Projection(), Headline()])
def test_zones(system, ink_of):
    ((word,),) = system.segment(ink_of("কলিকুল", em=48))
    zones = [piece.zone for piece in word.pieces]
    assert [zones.count(zone) for zone in ("upper", "middle", "lower")] == [1, 5, 1]


def test_edge_roi_leaves_each_letter_its_matra(ink_of):
    ((word,),) = EdgeRoi().segment(ink_of("কলম", em=48))
    assert len(word.pieces) == 3
    assert all(piece.blob.ink[:4].any(0).mean() > 0.9 for piece in word.pieces)


def test_a_frame_seen_from_the_side_becomes_level():
    frame = np.array([[60, 60], [520, 130], [520, 310], [60, 390]])
    grey = cv2.fillConvexPoly(np.full((432, 576), 60, np.uint8), frame, 220, cv2.LINE_AA)
    corrected, homography = correct_perspective(grey, Request())
    a, b, c, d = project(frame, homography)
    assert abs(a[1] - b[1]) < 3 and abs(c[1] - d[1]) < 3
    assert corrected[int(b[1]) + 8, int(b[0]) - 8] == 220


def test_lines_that_cross_in_the_picture_correct_nothing():
    grey = np.zeros((432, 576), np.uint8)
    cv2.line(grey, (0, 150), (575, 280), 255, 3)
    cv2.line(grey, (0, 280), (575, 150), 255, 3)
    assert np.allclose(correct_perspective(grey, Request())[1], np.eye(3))


def test_headline_filters(ink_of):
    (word,) = components(ink_of("কলম", em=64))
    assert Headline().looks_like_text(word)
    assert Headline().find_headline(word).top - word.top <= 4
    sieve = np.ones((60, 60), np.uint8)
    sieve[(np.arange(60) % 10 > 2)[:, None] & (np.arange(60) % 10 > 2)] = 0
    (long_word,) = components(ink_of("কলকলকলকল", em=64))
    for other in (
        block(0, 0, 60, 40),
        Blob(np.pad(sieve, (0, 2), constant_values=1), 0, 0),
        long_word,
    ):
        assert not Headline().looks_like_text(other)


def test_regions_that_are_small_long_or_hollow_are_dropped():
    regions = np.zeros((400, 400), np.uint8)
    regions[10:60, 10:130] = 1
    wanted = regions.copy()
    regions[100:110, 10:300] = regions[20:28, 300:308] = 1
    cv2.circle(regions, (200, 270), 100, 1, 3)
    assert (RegionFinder().filter_regions(regions) == wanted).all()


def test_entropy_is_that_of_the_window():
    ink = np.zeros((20, 30), np.uint8)
    ink[:, 15:] = 1
    row = Entropy().entropy_filter(ink)[10]
    assert row[[5, 13, 25]] == pytest.approx([0, np.log2(3) - 2 / 3, 0], abs=1e-3)


def test_each_step_of_the_matra_test(ink_of):
    word = Blob(ink_of("কলকাতার", em=64), 0, 0).trimmed().ink
    width = word.shape[1]
    bar = np.zeros((8, width), np.uint8)
    bar[2:4, : width * 2 // 3] = 1
    comb = np.zeros((40, 300), np.uint8)
    comb[:4] = comb[:, np.arange(300) % 20 < 4] = 1
    cases = {
        None: word,
        "4": np.pad(word, ((0, 0), (0, width))),
        "5": np.vstack([bar, word]),
        "6": np.vstack([word, bar]),
        "7 i": np.ones((40, 100), np.uint8),
        "7 ii": np.hstack([comb, np.repeat(comb[:, 5:6], 90, 1), comb]),
        "7 iii": comb,
    }
    assert [Entropy().failed_step(Blob(ink, 0, 0)) for ink in cases.values()] == list(cases)


def test_a_dot_between_two_lines_joins_only_the_nearer():
    first, second, third = block(0, 0, 90, 40), block(110, 0, 60, 40), block(0, 52, 90, 40)
    dot = block(20, 42, 5, 5)
    assert group_words([third, dot, second, first]) == [[[first, dot], [second]], [[third]]]


def test_features_tell_directions_and_do_not_depend_on_their_batch():
    upright = np.zeros((32, 32), np.uint8)
    upright[:, 12:20] = 1
    views = [upright, upright.T.copy()]
    gradients = features.oriented_gradients(views).reshape(2, -1, features.HOG_BINS).sum(1)
    assert gradients[0].argmax() == 0 and gradients[1].argmax() in (4, 5)
    codes = features.chain_codes(views).reshape(2, features.CHAIN_CODES, -1).sum(2)
    assert [set(row.argsort()[-2:]) for row in codes] == [{2, 6}, {0, 4}]
    for describe in (features.oriented_gradients, features.chain_codes, features.pixel_grid):
        assert np.allclose(describe(views)[1], describe(views[1:])[0])
