"""The thresholds of DAFNet's Table 2. From (H, W) uint8 grey with dark text to 1 for ink."""

import cv2
import numpy as np

MIN_WINDOW = 31
WINDOWS_ACROSS = 8


def otsu(grey: np.ndarray) -> np.ndarray:
    """Otsu (1979): the threshold with the least variance inside the two classes."""
    if grey.min() == grey.max():
        return np.zeros_like(grey)
    return cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]


def kittler(grey: np.ndarray) -> np.ndarray:
    """Kittler, Illingworth and Föglein (1985): the mean grey, weighted by the gradient."""
    across, down = (np.abs(cv2.Sobel(grey, cv2.CV_32F, x, 1 - x, ksize=1)) for x in (1, 0))
    weights = np.maximum(across, down)
    total = weights.sum(dtype=np.float64)
    threshold = (weights * grey).sum(dtype=np.float64) / total if total else 0
    return (grey < threshold).view(np.uint8)


def local_statistics(grey: np.ndarray, window: int | None) -> tuple[np.ndarray, np.ndarray]:
    """Mean and standard deviation around each pixel. By default the window follows the picture."""
    side = window or max(MIN_WINDOW, min(grey.shape) // WINDOWS_ACROSS) | 1
    values = grey.astype(np.float32)
    mean = cv2.blur(values, (side, side))
    variance = cv2.blur(values * values, (side, side)) - mean * mean
    return mean, np.sqrt(np.maximum(variance, 0))


def niblack(grey: np.ndarray, window: int | None = None, k: float = -0.2) -> np.ndarray:
    """Niblack (1985): m + k s."""
    mean, std = local_statistics(grey, window)
    return _darker(grey, mean + k * std)


def sauvola(grey: np.ndarray, window: int | None = None, k: float = 0.2) -> np.ndarray:
    """Sauvola and Pietikäinen (2000): m (1 + k (s / R − 1)), with R = 128."""
    mean, std = local_statistics(grey, window)
    return _darker(grey, mean * (1 + k * (std / 128 - 1)))


def wolf(grey: np.ndarray, window: int | None = None, k: float = 0.5) -> np.ndarray:
    """Wolf and Jolion: Sauvola's rule, normalized by the darkest grey and the largest deviation."""
    mean, std = local_statistics(grey, window)
    share = std / max(float(std.max()), 1e-6)
    return _darker(grey, mean - k * (1 - share) * (mean - grey.min()))


def _darker(grey: np.ndarray, threshold: np.ndarray) -> np.ndarray:
    # On a flat background the threshold equals the grey, and rounding must not make ink there.
    return (grey < threshold - 0.01).view(np.uint8)
