import numpy as np

from dafnet.datasets.samples import box
from dafnet.detection.binarizer import View
from dafnet.detection.multiscale import Detection, Detections
from dafnet.detection.page_words import page_words

FINE, COARSE = (View(scale, np.empty((0, 0), np.uint8), []) for scale in (1, 0.4))


def row(top):
    return [Detection(box(x, top, x + 60, top + 20), 0.98, 20, FINE) for x in range(0, 400, 70)]


def corners(words):
    return sorted(word.quad[0].tolist() for word in words)


LARGE = Detection(box(0, 0, 200, 100), 0.9, 100, COARSE)


def test_a_headline_that_reaches_into_the_line_below_stays_and_so_does_that_line():
    below, body = row(88), row(130)
    for kept, suppressed in ((below, []), (below[3:], below[:3])):
        found = Detections([FINE, COARSE], [LARGE, *kept, *body], suppressed)
        assert corners(page_words(found)) == corners([LARGE, *below, *body])


def test_a_large_box_over_stacked_lines_gives_way_to_them():
    hidden, body = [*row(20)[:3], *row(60)[:3]], row(130)
    found = Detections([FINE, COARSE], [LARGE, *body], hidden)
    assert corners(page_words(found)) == corners([*hidden, *body])
