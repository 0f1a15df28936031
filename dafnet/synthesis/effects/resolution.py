"""Low-resolution augmentation: distant words in a photo, and coarse scans."""

import cv2
import numpy as np

from dafnet.imaging.crops import resize
from dafnet.synthesis.effects import painting
from dafnet.synthesis.effects.camera import Camera
from dafnet.synthesis.rng import Rng

_FAR_CAMERA = Camera(blur=0)


def from_afar(image: np.ndarray, em: float, script: str, rng: Rng) -> np.ndarray:
    """Downscale, add noise and compression at that size, and scale back."""
    detail = 1 if script == "latin" else 1.35
    scale = min(1, rng.uniform(10, 24) * detail / em)
    image = cv2.GaussianBlur(image, (0, 0), em * rng.uniform(0.015, 0.06) / detail)
    width, height = painting.size_of(image)
    small = resize(image, max(4, round(width * scale)), max(4, round(height * scale)))
    small = _FAR_CAMERA(small, rng)
    return cv2.resize(small, (width, height))


def scanned(image: np.ndarray, em: float, rng: Rng) -> np.ndarray:
    """An office scan of 100 to 200 dpi: grey, or thresholded as a copier or a fax does."""
    width, height = painting.size_of(image)
    one_bit = rng.happens(0.4)
    scale = min(1, rng.uniform(21 if one_bit else 14, 32) / em)
    small = resize(image, max(4, round(width * scale)), max(4, round(height * scale)))
    if one_bit:
        grey = cv2.cvtColor(small, cv2.COLOR_RGB2GRAY)
        low, high = cv2.minMaxLoc(grey)[:2]
        noise = rng.field(*grey.shape) * rng.uniform(0, 0.1) + rng.uniform(0.42, 0.68)
        paper = (grey > low + (high - low) * noise).astype(np.uint8) * 255
        small = cv2.cvtColor(paper, cv2.COLOR_GRAY2RGB)
    small = _FAR_CAMERA(small, rng, 0.5)
    return cv2.resize(small, (width, height))
