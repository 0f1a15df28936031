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
# So many words at a time are compared with all the others, which bounds the memory.
_CHUNK = 256
Quads = Sequence[Polygon] | Sequence[np.ndarray]


def axes_of_quad(quad: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The unit vectors along a word and down it."""
    run = (quad[1] - quad[0]).astype(float)
    along = run / length if (length := np.hypot(*run)) else np.array([1.0, 0.0])
    return along, np.array([-along[1], along[0]])


def shares_of(words: Quads, others: Quads, extension: float = 0) -> list[dict[int, float]]:
    """For each of `words`, the `others` on it by index, each with the share of its length that is.

    `extension` lengthens a word at both ends, and then any contact counts.
    """
    own, theirs = (np.array(each, float).reshape(-1, 4, 2) for each in (words, others))
    firsts, seconds = _near(own, theirs, extension)
    runs = own[:, 1] - own[:, 0]
    runs[~runs.any(1), 0] = 1
    x, y = runs.T / np.hypot(*runs.T)
    axes = np.array([[x, -y], [y, x]]).transpose(2, 0, 1)[firsts]
    word, other = own[firsts] @ axes, theirs[seconds] @ axes
    low, high = word.min(1) - (extension, 0), word.max(1) + np.array([extension, 0])
    along, across = (np.minimum(other.max(1), high) - np.maximum(other.min(1), low)).T
    (length, height), (own_length, own_height) = np.ptp(other, axis=1).clip(1).T, (high - low).T
    run, side = (other[:, 1] - other[:, 0]).T, np.hypot(*(other[:, 3] - other[:, 0]).T)
    parallel = np.abs(run[0]) >= _PARALLEL * np.hypot(*run)
    min_height = np.maximum(side, own_height) * np.where(parallel, _MIN_HEIGHT, _MIN_HEIGHT_ASKEW)
    on = np.minimum(side, own_height) >= min_height
    on &= along > (0 if extension else _MIN_ALONG * np.minimum(length, own_length))
    on &= across > _MIN_ACROSS * np.minimum(height, own_height)
    found: list[dict[int, float]] = [{} for _ in own]
    columns = (each[on].tolist() for each in (firsts, seconds, along / length))
    for first, second, share in zip(*columns, strict=True):
        found[first][second] = share
    return found


def _near(own: np.ndarray, theirs: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """The indices of the pairs whose bounding boxes come within `reach`."""
    low, high = (own.min(1) - reach)[..., None], (own.max(1) + reach)[..., None]
    starts, ends, pairs = theirs.min(1).T.copy(), theirs.max(1).T.copy(), [np.empty((0, 2), int)]
    for first in range(0, len(own), _CHUNK):
        rows = slice(first, first + _CHUNK)
        touching = ((starts <= high[rows]) & (ends >= low[rows])).all(1)
        pairs.append(np.argwhere(touching) + np.array([first, 0]))
    firsts, seconds = np.concatenate(pairs).T
    return firsts, seconds
