"""Which of a page's words or lines lie on a given word, whichever way that runs."""

from collections.abc import Sequence

import numpy as np

from dafnet.results import Polygon

# Two words lie on each other if they share this much of the lower one's height, and of the
# shorter one's length.
_MIN_ACROSS, _MIN_ALONG = 0.5, 0.3
# A word under this share of the other's height is other text, such as that under a watermark. The
# share is larger if the two are not parallel.
_MIN_HEIGHT, _MIN_HEIGHT_ASKEW, _PARALLEL = 0.25, 0.7, 0.9


def axes_of_quad(quad: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The unit vectors along a word and down it."""
    run = (quad[1] - quad[0]).astype(float)
    along = run / length if (length := np.hypot(*run)) else np.array([1.0, 0.0])
    return along, np.array([-along[1], along[0]])


class Overlaps:
    def __init__(self, quads: Sequence[Polygon] | Sequence[np.ndarray]) -> None:
        self._quads = np.array(quads, float).reshape(-1, 4, 2)
        self._low, self._high = self._quads.min(1).T.copy(), self._quads.max(1).T.copy()

    def shares(self, quad: np.ndarray, extension: float = 0) -> dict[int, float]:
        """For each that overlaps the (4, 2) `quad`, by index, the share of its length that does.

        `extension` lengthens `quad` at both ends, and then any contact counts.
        """
        (left, top), (right, bottom) = quad.min(0) - extension, quad.max(0) + extension
        low, high = self._low, self._high
        near = (low[0] <= right) & (high[0] >= left) & (low[1] <= bottom) & (high[1] >= top)
        axes = np.transpose(axes_of_quad(quad))
        own = quad @ axes
        margin = np.array([extension, 0])
        start, end = own.min(0) - margin, own.max(0) + margin
        found = {}
        for index in np.flatnonzero(near).tolist():
            other = self._quads[index] @ axes
            size = np.maximum(np.ptp(other, axis=0), 1)
            common = np.minimum(other.max(0), end) - np.maximum(other.min(0), start)
            needed = np.minimum(size, end - start) * (0 if extension else _MIN_ALONG, _MIN_ACROSS)
            parallel = abs(axes_of_quad(other)[0][0]) > _PARALLEL
            heights = sorted((np.hypot(*(other[3] - other[0])), end[1] - start[1]))
            alike = heights[0] >= heights[1] * (_MIN_HEIGHT if parallel else _MIN_HEIGHT_ASKEW)
            if alike and (common > needed).all():
                found[index] = float(common[0] / size[0])
        return found
