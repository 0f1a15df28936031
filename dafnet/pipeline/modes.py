"""Choosing the mode for `--mode auto`: is the picture a word, a line, a page or a scene?"""

from collections.abc import Sequence

import numpy as np

from dafnet.detection.multiscale import Detection
from dafnet.layout.learnt.planes import LayoutPlanes
from dafnet.layout.order import order_lines

# A picture up to this many pixels high is a crop if no text is detected in it.
MAX_CROP_HEIGHT = 160
# A crop is read whole, so its usual word must take this share of its height.
MIN_CROP_FILL = 0.55
# A row with this many words is running text.
RUNNING_WORDS = 3
# Fewer words without a figure have no layout, whatever they are printed on.
MIN_PAGE_WORDS = 5


def mode_of(image: np.ndarray, words: Sequence[Detection], planes: LayoutPlanes | None) -> str:
    """`word`, `line`, `page` or `scene`. There are no `planes` without words."""
    if planes is None:
        return "word" if len(image) <= MAX_CROP_HEIGHT else "scene"
    if planes.mode == "crop":
        rows = [[words[n] for n in row] for row in order_lines([word.quad for word in words])]
        main, *others = sorted(rows, key=lambda row: -sum(word.size for word in row))
        # A crop may hold the edges of its neighbours. A second row that stands whole must be read.
        ys = np.array([word.quad[:, 1] for row in others for word in row]).reshape(-1, 4)
        has_second = ((ys.min(1) > 0) & (ys.max(1) < len(image))).any()
        if not (has_second and len(image) > MAX_CROP_HEIGHT):
            if np.median([word.size for word in main]) < MIN_CROP_FILL * min(image.shape[:2]):
                return "scene"
            return "line" if len(main) >= RUNNING_WORDS else "word"
    is_page = planes.mode != "scene" and (len(words) >= MIN_PAGE_WORDS or len(planes.figures))
    return "page" if is_page else "scene"
