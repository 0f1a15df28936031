"""Photometric augmentation. No pixel moves, so masks and polygons stay valid."""

import math

import cv2
import numpy as np

from dafnet.synthesis.effects.distortion import smooth_field
from dafnet.synthesis.rng import Rng

_LEVELS = np.arange(256, dtype=np.float32)[None]


class Camera:
    """Light, colour, blur, noise and compression. `blur` is the widest Gaussian, in pixels."""

    def __init__(self, blur: float) -> None:
        self._blur = blur
        lens = [(0.35, self._defocus_blur), (0.07, self._motion_blur), (0.2, self._downscaled)]
        # In the order in which they apply, each with its probability.
        self._augmentations = [
            (0.25, _uneven_light),
            (0.3, _exposure),
            (0.15, _gamma),
            (0.15, _hue_shift),
            (0.07, _grey),
            *(lens if blur else ()),
            (0.12, _sharpened),
            (0.45, _add_noise),
            (0.4, _jpeg),
        ]

    def __call__(self, picture: np.ndarray, rng: Rng, strength: float = 1) -> np.ndarray:
        """Augment a `(height, width, 3)` uint8 picture. `strength` scales every probability."""
        for probability, augment in self._augmentations:
            if rng.happens(probability * strength):
                picture = augment(picture, rng)
        return picture

    def _defocus_blur(self, picture: np.ndarray, rng: Rng) -> np.ndarray:
        sigma = rng.uniform(0.4, self._blur)
        kernel = cv2.getGaussianKernel(2 * int(3.5 * sigma) + 1, sigma, cv2.CV_32F)
        return cv2.sepFilter2D(picture, -1, kernel, kernel)

    def _motion_blur(self, picture: np.ndarray, rng: Rng) -> np.ndarray:
        radius, angle = rng.randint(1, round(self._blur) + 1), rng.uniform(0, math.pi)
        x, y = round(radius * math.cos(angle)), round(radius * math.sin(angle))
        path = np.zeros((2 * radius + 1,) * 2, np.float32)
        cv2.line(path, (radius - x, radius - y), (radius + x, radius + y), (1,))
        return cv2.filter2D(picture, -1, path / path.sum())

    def _downscaled(self, picture: np.ndarray, rng: Rng) -> np.ndarray:
        size, scale = picture.shape[1::-1], rng.uniform(0.7 / self._blur, 0.9)
        small_size = [max(1, round(side * scale)) for side in size]
        return cv2.resize(cv2.resize(picture, small_size, interpolation=cv2.INTER_AREA), size)


def _exposure(picture: np.ndarray, rng: Rng) -> np.ndarray:
    contrast, brightness = rng.uniform(0.5, 1.2), 255 * rng.uniform(-0.15, 0.15)
    return cv2.addWeighted(picture, contrast, picture, 0, brightness)


def _gamma(picture: np.ndarray, rng: Rng) -> np.ndarray:
    curve = (_LEVELS / 255) ** rng.uniform(0.6, 1.6)
    return cv2.LUT(picture, cv2.convertScaleAbs(curve, alpha=255))


def _hue_shift(picture: np.ndarray, rng: Rng) -> np.ndarray:
    """Rotate the hue, and usually lower the saturation. Grey stays grey."""
    hues = (_LEVELS + rng.randrange(180)) % 180
    saturations = np.maximum(_LEVELS + rng.uniform(-60, 20), 0)
    saturations[0, 0] = 0
    table = cv2.convertScaleAbs(cv2.merge([hues, saturations, _LEVELS]))
    shifted = cv2.LUT(cv2.cvtColor(picture, cv2.COLOR_RGB2HSV), table)
    return cv2.cvtColor(shifted, cv2.COLOR_HSV2RGB)


def _grey(picture: np.ndarray, rng: Rng) -> np.ndarray:
    return cv2.cvtColor(cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB)


def _sharpened(picture: np.ndarray, rng: Rng) -> np.ndarray:
    return cv2.addWeighted(picture, 1.8, cv2.blur(picture, (5, 5)), -0.8, 0)


def _jpeg(picture: np.ndarray, rng: Rng) -> np.ndarray:
    quality = cv2.IMWRITE_JPEG_QUALITY, rng.randint(25, 90)
    decoded = cv2.imdecode(cv2.imencode(".jpg", picture, quality)[1], cv2.IMREAD_COLOR)
    assert decoded is not None
    return decoded


def _uneven_light(picture: np.ndarray, rng: Rng) -> np.ndarray:
    """Soft or hard shadows, or glare."""
    field = smooth_field(picture.shape, len(picture) * rng.uniform(0.4, 2), rng)
    hardness = 255 * rng.choice((0.5, 0.5, 1, 8))
    shadow = cv2.addWeighted(field, hardness, field, 0, 0, dtype=cv2.CV_8U)
    shade = cv2.convertScaleAbs(shadow, alpha=-rng.uniform(0.15, 0.55), beta=255)
    light = cv2.cvtColor(shade, cv2.COLOR_GRAY2RGB)
    if rng.happens(0.3):
        return 255 - cv2.multiply(255 - picture, light, scale=1 / 255)
    return cv2.multiply(picture, light, scale=1 / 255)


def _add_noise(picture: np.ndarray, rng: Rng) -> np.ndarray:
    """Sensor noise from random bytes, which costs a tenth of drawing normal values."""
    height, width = picture.shape[:2]
    words = rng.arrays.bit_generator.random_raw(height * width // 8 + 1)
    noise = words.view(np.uint8)[: height * width].reshape(height, width)
    if rng.happens(0.5):
        noise = cv2.blur(noise, (2, 2))
    gain = rng.uniform(0.02, 0.14)
    return cv2.addWeighted(picture, 1, cv2.cvtColor(noise, cv2.COLOR_GRAY2RGB), gain, -127.5 * gain)
