"""Algorithm 1 of the edge paper (§4.1.3): the regions of a picture that may hold text."""

from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.classical.components import Blob, components, painted, thin
from dafnet.imaging.pictures import show
from dafnet.imaging.thresholds import otsu
from dafnet.method import Request

_HORIZONTAL_LINE = np.array([[-1, -1, -1], [2, 2, 2], [-1, -1, -1]], np.float32)
_FALLING_LINE = 3 * np.eye(3, dtype=np.float32) - 1
# For 0°, 45°, 90° and 135°.
KERNELS = (_HORIZONTAL_LINE, _FALLING_LINE[::-1].copy(), _HORIZONTAL_LINE.T.copy(), _FALLING_LINE)


@dataclass(frozen=True)
class RegionFinder:
    """Sizes are pixels of a picture of 0.25 MP, and their defaults are those of the paper's prose.

    Attributes:
        levels: Of the Gaussian pyramid.
        closing: Height of the line that closes the vertical edges (Eq. 13).
        candidate: Height of the line that widens the thinned edges (Eq. 19).
        refining: Side of the square of Eq. 21.
        clustering: Side of the square of step 6.
        least_area: Of a region, as a share of the largest.
        most_aspect: Its major axis over its minor one.
        least_solidity: Its area over that of its convex hull.
        least_row: A row's pixels over those of the mean row; `least_column` is the like.
    """

    levels: int = 4
    closing: int = 15
    candidate: int = 10
    refining: int = 5
    clustering: int = 10
    least_area: float = 1 / 20
    most_aspect: float = 5
    least_solidity: float = 0.25
    least_row: float = 1 / 20
    least_column: float = 1 / 10

    def __call__(self, grey: np.ndarray, request: Request) -> np.ndarray:
        features = self.feature_map(self.directional_edges(grey), request)
        clustered = _dilate(features, self.clustering, self.clustering)
        show(request, "dilated-feature-map", clustered)
        filtered = self.filter_regions(clustered)
        show(request, "filtered-regions", filtered)
        regions = self.filter_projections(filtered)
        show(request, "projected-regions", regions)
        return regions

    def directional_edges(self, grey: np.ndarray) -> list[np.ndarray]:
        """Steps 1–4 and Eq. 9: each kernel's response, summed over the pyramid."""
        level: np.ndarray = grey.astype(np.float32)
        sums = [np.zeros_like(level) for _ in KERNELS]
        for _ in range(self.levels):
            for total, kernel in zip(sums, KERNELS, strict=True):
                total += cv2.resize(np.abs(cv2.filter2D(level, -1, kernel)), grey.shape[::-1])
            half = max(1, level.shape[1] // 2), max(1, level.shape[0] // 2)
            level = cv2.resize(cv2.GaussianBlur(level, (3, 3), 0.5), half)
        return sums

    def feature_map(self, edges: list[np.ndarray], request: Request) -> np.ndarray:
        """Step 5. The paper treats responses as true or false; Otsu's threshold decides which."""
        total = np.sum(edges, axis=0)
        show(request, "directional-edges", total)
        horizontal, rising, strong, falling = map(_strong, edges)
        show(request, "strong-edges", strong)
        dilated = _dilate(strong, 1, 3)
        closed = cv2.morphologyEx(dilated, cv2.MORPH_CLOSE, np.ones((self.closing, 1), np.uint8))
        vertical = strong | (closed > dilated)
        candidates = _dilate(thin(vertical), self.candidate, 1)
        show(request, "candidate-edges", candidates)
        refined = _dilate(candidates & _strong(total), self.refining, self.refining)
        features = refined & ((horizontal & strong) | (rising & falling))
        show(request, "feature-map", features)
        return features

    def filter_regions(self, regions: np.ndarray) -> np.ndarray:
        """Step 7: by area, aspect and solidity."""
        blobs = components(regions, connectivity=4)
        min_pixels = self.least_area * max((blob.area for blob in blobs), default=0)
        kept = [
            blob
            for blob in blobs
            if blob.area >= min_pixels
            and _aspect(blob) <= self.most_aspect
            and _solidity(blob) >= self.least_solidity
        ]
        return painted(kept, regions.shape)

    def filter_projections(self, regions: np.ndarray) -> np.ndarray:
        """Step 8: rows and columns with few pixels are cleared."""
        rows, columns = regions.sum(1), regions.sum(0)
        full_rows = rows >= self.least_row * rows.mean()
        return regions & full_rows[:, None] & (columns >= self.least_column * columns.mean())


def _dilate(ink: np.ndarray, rows: int, columns: int) -> np.ndarray:
    return cv2.dilate(ink, np.ones((rows, columns), np.uint8))


def _strong(response: np.ndarray) -> np.ndarray:
    return otsu(255 - cv2.convertScaleAbs(response, alpha=255 / max(float(response.max()), 1)))


def _aspect(blob: Blob) -> float:
    """Of the ellipse with the same second moments."""
    moments = cv2.moments(blob.ink, binaryImage=True)
    spread = np.array([[moments["mu20"], moments["mu11"]], [moments["mu11"], moments["mu02"]]])
    # A pixel is a square, whose own variance is 1/12.
    minor, major = np.linalg.eigvalsh(spread / moments["m00"]) + 1 / 12
    return float(np.sqrt(major / minor))


def _solidity(blob: Blob) -> float:
    return blob.area / max(1, cv2.contourArea(cv2.convexHull(cv2.findNonZero(blob.ink))))
