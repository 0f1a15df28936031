"""A second, closer view of the parts of a picture whose words were too small for the first."""

import math

import cv2
import numpy as np

from dafnet.detection.binarizer import Binarizer, View
from dafnet.detection.word_plane import Found
from dafnet.imaging.crops import side_lengths

# Words below this height in a view call for a closer view, which brings them to `CLOSE_SIZE`.
SMALL_SIZE, CLOSE_SIZE = 17, 24
MIN_SCORE = 0.65
# Room beside and above a small word, in pixels of the first view, for its unseen neighbours.
ROOM = (80, 48)
LARGEST_SCALE, LARGEST_AREA = 2.0, 40_000_000
# Where parts make up this share of the picture, the rest may hold tiny words too and is looked at.
WHOLE_SHARE = 0.25
# A view with this many words and no large one is of a page.
MANY_WORDS = 60
# There, what is shorter than this many heights of the usual word is no sign of smaller type.
MARK_LENGTH = 1.3
_CELL = 8

# Left, top, right and bottom, in pixels of the picture.
Box = tuple[int, int, int, int]


def closer_view(binarizer: Binarizer, image: np.ndarray, first: View, strokes: bool) -> View | None:
    """The view at a larger scale. Outside the parts that it saw, its strokes are `first`'s."""
    height, width = image.shape[:2]
    sized = ((word, min(side_lengths(word.quad))) for word in first.found)
    small = [(w, s) for w, s in sized if s * first.scale < SMALL_SIZE and w.score >= MIN_SCORE]
    if not small or _are_marks([word for word, _ in small], first):
        return None
    largest = min(LARGEST_SCALE, math.sqrt(LARGEST_AREA / (height * width)))
    scale = min(CLOSE_SIZE / float(np.median([size for _, size in small])), largest)
    if scale <= 1.25 * first.scale:
        return None
    boxes = _parts([word.quad for word, _ in small], first.scale, width, height)
    if sum((r - x) * (b - y) for x, y, r, b in boxes) > WHOLE_SHARE * height * width:
        return binarizer.view(image, scale, strokes=strokes)
    plane = first.strokes
    if strokes:
        plane = cv2.resize(plane, (round(width * scale), round(height * scale)))
    found = []
    for box in boxes:
        left, top, right, bottom = box
        part = binarizer.view(image[top:bottom, left:right], scale, strokes=strokes)
        corner = np.array([left, top], np.float32)
        words = (Found(word.quad + corner, word.score) for word in part.found)
        found += [word for word in words if not _is_cut(word, box, width, height)]
        if strokes:
            _paste(part.strokes, plane, np.reshape(box, (2, 2)) / (width, height))
    return View(scale, plane, found, whole=False)


def _are_marks(small: list[Found], view: View) -> bool:
    """Whether they are only the signs and short words of a page whose type was seen well."""
    if len(view.found) < MANY_WORDS:
        return False
    usual = float(np.median([min(side_lengths(word.quad)) for word in view.found]))
    longest = max(max(side_lengths(word.quad)) for word in small)
    return usual * view.scale >= SMALL_SIZE and longest < MARK_LENGTH * usual


def _paste(part: np.ndarray, plane: np.ndarray, shares: np.ndarray) -> None:
    """Lay `part` between two corners, given as shares of the plane. They fall between pixels."""
    start, stop = shares * plane.shape[::-1]
    (left, top), (right, bottom) = corners = np.rint([start, stop]).astype(int)
    step = part.shape[::-1] / (stop - start)
    affine = np.c_[np.diag(step), (corners[0] + 0.5 - start) * step - 0.5]
    plane[top:bottom, left:right] = cv2.warpAffine(
        part,
        affine,
        (int(right - left), int(bottom - top)),
        flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
        borderMode=cv2.BORDER_REPLICATE,
    )


def _parts(quads: list[np.ndarray], scale: float, width: int, height: int) -> list[Box]:
    """Boxes that do not overlap, with room around each word."""
    cell, room = _CELL / scale, np.array(ROOM) / scale
    corners = np.array(quads)
    covered = np.zeros((math.ceil(height / cell), math.ceil(width / cell)), np.uint8)
    lows, highs = (corners.min(1) - room) // cell, (corners.max(1) + room) // cell + 1
    cells = np.c_[lows, highs - lows].astype(int).tolist()
    # The box around touching boxes may touch further ones.
    while True:
        for each in cells:
            cv2.rectangle(covered, each, (1,), cv2.FILLED)
        joined = cv2.connectedComponentsWithStats(covered, connectivity=4)[2][1:, :4].tolist()
        if joined == cells:
            break
        cells = joined
    edges = [(x, y, x + across, y + down) for x, y, across, down in cells]
    edges = np.minimum(np.rint(np.array(edges) * cell), (width, height) * 2).astype(int).tolist()
    return [(x, y, right, bottom) for x, y, right, bottom in edges if x < right and y < bottom]


def _is_cut(word: Found, box: Box, width: int, height: int) -> bool:
    """Whether the word reaches an edge of the box behind which the picture goes on."""
    xs, ys = word.quad.T.tolist()
    left, top, right, bottom = box
    room = 0.5 * min(side_lengths(word.quad))
    return (
        (left > 0 and min(xs) - room < left)
        or (right < width and max(xs) + room > right)
        or (top > 0 and min(ys) < top)
        or (bottom < height and max(ys) > bottom)
    )
