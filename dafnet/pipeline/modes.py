"""Choosing the mode for `--mode auto`: is the picture a word, a line, a page or a scene?"""

from collections.abc import Sequence

import numpy as np

from dafnet.detection.multiscale import Detection
from dafnet.layout.learnt.planes import LayoutPlanes
from dafnet.layout.order import order_lines

# A picture up to this many pixels high is a crop if no text is detected in it.
MAX_CROP_HEIGHT = 160
# A row with this many words is running text.
RUNNING_WORDS = 3
# Fewer words without a figure have no layout, whatever they are printed on.
MIN_PAGE_WORDS = 8


def mode_of(image: np.ndarray, words: Sequence[Detection], planes: LayoutPlanes | None) -> str:
    """`word`, `line`, `page` or `scene`. There are no `planes` without words."""
    if planes is None:
        return "word" if len(image) <= MAX_CROP_HEIGHT else "scene"
    if planes.mode != "crop":
        return planes.mode if len(words) >= MIN_PAGE_WORDS or len(planes.figures) else "scene"
    # A crop may hold the edges of its neighbours. A second row that stands whole must not be lost.
    rows = sorted(
        order_lines([word.quad for word in words]), key=lambda row: -sum(words[n].size for n in row)
    )
    ys = np.array([words[n].quad[:, 1] for row in rows[1:] for n in row]).reshape(-1, 4)
    if len(image) > MAX_CROP_HEIGHT and ((ys.min(1) > 0) & (ys.max(1) < len(image))).any():
        return "scene"
    return "line" if len(rows[0]) >= RUNNING_WORDS else "word"
