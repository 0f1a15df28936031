"""Running the layout network: the picture's mode, its figures, its gutters and its words' kinds."""

from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.layout.boxes import centres, padded
from dafnet.layout.dewarping import Dewarping, fit_dewarping
from dafnet.layout.learnt.view import FIGURE_RIM, MODES, PageView, input_planes, view_of
from dafnet.runtime.models import Model

# The planes have a cell for so many pixels of the view, across and down.
STRIDE = 4
# A figure's core is at least this wide and high, and somewhere has this logit.
MIN_FIGURE, MIN_FIGURE_LOGIT = 1.0, 1.5
# A page that is taken for a scene loses its layout and its unread ink; the reverse costs less.
PAGE_WEIGHT = 1.5


@dataclass(frozen=True)
class LayoutPlanes:
    """What the network says of a picture. Points and boxes are on the dewarped page.

    Attributes:
        mode: One of `MODES`.
        figures: (n, 4) boxes.
        kinds: (`KINDS`, H, W) logits, at a `STRIDE` of the view; `gutters` is (1, H, W).
    """

    dewarping: Dewarping
    view: PageView
    mode: str
    figures: np.ndarray
    kinds: np.ndarray
    gutters: np.ndarray

    def kinds_at(self, points: np.ndarray) -> np.ndarray:
        """(n, `KINDS`) log probabilities for words with these (n, 2) centres."""
        return log_softmax(_sampled(self.kinds, self.view, points))

    def is_gutter(self, points: np.ndarray) -> np.ndarray:
        """Whether the gaps between words at these (n, 2) points part two regions."""
        return _sampled(self.gutters, self.view, points)[:, 0] > 0


class LayoutModel:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._multiple = 2 ** (len(model.settings["shape"]["widths"]) + 1)

    def __call__(self, image: np.ndarray, quads: np.ndarray) -> LayoutPlanes:
        """For an RGB image with at least one word, (words, 4, 2) pixels."""
        dewarping = fit_dewarping(quads)
        view, words = view_of(image, dewarping), dewarping.boxes(quads)[0]
        planes = input_planes(view, words)
        padding = [(0, -side % self._multiple) for side in planes.shape[:2]]
        outputs = self._model(np.pad(planes, [*padding, (0, 0)])[None])
        kinds, modes, figures, gutters = (each[0] for each in outputs)
        # Probabilities are averaged, so that false words in a page's photo cannot outvote its text.
        votes = np.exp(log_softmax(_sampled(modes, view, centres(words)))).mean(0)
        votes[MODES.index("page")] *= PAGE_WEIGHT
        mode = MODES[votes.argmax()]
        return LayoutPlanes(dewarping, view, mode, _figure_boxes(figures[0], view), kinds, gutters)


def log_softmax(logits: np.ndarray) -> np.ndarray:
    return logits - np.logaddexp.reduce(logits, axis=-1, keepdims=True)


def _sampled(planes: np.ndarray, view: PageView, points: np.ndarray) -> np.ndarray:
    """(n, planes), interpolated bilinearly."""
    last = np.array(planes.shape[:0:-1]) - 1
    cells = (view.pixels(points) / STRIDE - 0.5).clip(0, last)
    low = np.minimum(cells.astype(int), last - 1)
    (x, y), (across, down) = low.T, (cells - low).T
    above, below = (
        planes[:, row, x] * (1 - across) + planes[:, row, x + 1] * across for row in (y, y + 1)
    )
    return (above * (1 - down) + below * down).T


def _figure_boxes(logits: np.ndarray, view: PageView) -> np.ndarray:
    rows, columns = (-(-side // STRIDE) for side in view.picture.shape[:2])
    logits = logits[:rows, :columns]
    inside = (logits > 0).astype(np.uint8)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(inside, connectivity=4)
    sure = np.unique(labels[logits > MIN_FIGURE_LOGIT]).astype(int)
    starts, sizes = np.hsplit(stats[sure, :4] * STRIDE / view.scale, 2)
    cores = np.c_[starts, starts + sizes][sizes.min(1, initial=np.inf) >= MIN_FIGURE]
    return padded(cores + np.tile(view.origin, 2), FIGURE_RIM, FIGURE_RIM)
