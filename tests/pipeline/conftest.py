from functools import partial

import cv2
import numpy as np
import pytest

from dafnet.text.normalization import normalize

EM = 30


class Leaf:
    def __init__(self, render, width=900, height=620):
        self.render, self.image = render, np.full((height, width, 3), 255, np.uint8)

    def put(self, text, x, y, em=EM, align=0.0, **colours):
        """Print with the middle of the ink at `y`, and give the ink's left and right edges."""
        ink = self.render(normalize(text), em, 0, **colours)
        x, y = round(x - align * ink.shape[1]), round(y - len(ink) / 2)
        self.image[y : y + len(ink), x : x + ink.shape[1]] = ink
        return x, x + ink.shape[1]

    def column(self, words, left, width, top, count=99):
        """Justified lines, until `count` of them are full. Gives the words that were set."""
        widths = [self.render(word, EM, 0).shape[1] for word in words]
        start = 0
        for row in range(count):
            stop = start + int(np.searchsorted(np.cumsum(np.add(widths[start:], 10)), width))
            gap = (
                10 if stop == len(words) else (width - sum(widths[start:stop])) / (stop - start - 1)
            )
            x = left
            for word, own in zip(words[start:stop], widths[start:stop], strict=True):
                # Drawn beside the same tall word, all words get the same baseline.
                ink = self.render(f"{word} কিংকু", EM, 0)[:, :own]
                y = top + 46 * row
                self.image[y : y + len(ink), round(x) : round(x) + own] = ink
                x += own + gap
            start = stop
            if stop == len(words):
                break
        return words[:start]

    def rule(self, start, end):
        cv2.line(self.image, start, end, (0, 0, 0), 2)


@pytest.fixture
def new_leaf(render):
    return partial(Leaf, render)


@pytest.fixture
def leaf(new_leaf):
    return new_leaf()
