"""What a camera or scanner does to a picture, through albumentations. No pixel moves."""

import os
from typing import Any

import cv2
import numpy as np

from dafnet.synthesis.chance import Chance
from dafnet.synthesis.distortion import smooth_field

# Without this, importing albumentations asks the network for its newest version.
os.environ["NO_ALBUMENTATIONS_UPDATE"] = "1"
import albumentations


class Camera:
    """Light, colour, blur, noise and compression. `blur` is the widest Gaussian, in pixels."""

    def __init__(self, blur: float) -> None:
        self._steps: list[tuple[float, Any]] = [
            (0.3, albumentations.RandomBrightnessContrast(0.15, (-0.5, 0.2), p=1)),
            (0.15, albumentations.RandomGamma((60, 160), p=1)),
            (0.15, albumentations.HueSaturationValue(90, (-60, 20), 0, p=1)),
            (0.07, albumentations.ToGray(p=1)),
        ]
        if blur:
            shake = 3, 2 * round(blur) + 3
            self._steps += [
                (0.35, albumentations.GaussianBlur(0, (0.4, blur), p=1)),
                (0.07, albumentations.MotionBlur(shake, allow_shifted=False, p=1)),
                (0.2, albumentations.Downscale((0.7 / blur, 0.9), _SMOOTH_SCALING, p=1)),
            ]
        self._compress = albumentations.ImageCompression(quality_range=(25, 90), p=1)

    def __call__(self, picture: np.ndarray, chance: Chance, strength: float = 1) -> np.ndarray:
        """`strength` scales how often each fault occurs."""
        if chance.happens(0.25 * strength):
            picture = _uneven_light(picture, chance)
        for probability, step in self._steps:
            if chance.happens(probability * strength):
                picture = _apply(step, picture, chance)
        if chance.happens(0.12 * strength):
            picture = cv2.addWeighted(picture, 1.8, cv2.blur(picture, (5, 5)), -0.8, 0)
        if chance.happens(0.45 * strength):
            picture = _add_noise(picture, chance)
        return (
            _apply(self._compress, picture, chance) if chance.happens(0.4 * strength) else picture
        )


_SMOOTH_SCALING: Any = {"downscale": cv2.INTER_AREA, "upscale": cv2.INTER_LINEAR}


def _apply(step: Any, picture: np.ndarray, chance: Chance) -> np.ndarray:
    step.set_random_state(chance.arrays, chance)
    return step(image=picture)["image"]


def _uneven_light(picture: np.ndarray, chance: Chance) -> np.ndarray:
    """Soft or hard shadows, or glare."""
    field = smooth_field(picture.shape, len(picture) * chance.uniform(0.4, 2), chance)
    shadow = np.clip(field * chance.choice((0.5, 0.5, 1, 8)), 0, 1) * chance.uniform(0.15, 0.55)
    light = cv2.cvtColor(cv2.convertScaleAbs(1 - shadow, alpha=255), cv2.COLOR_GRAY2RGB)
    if chance.happens(0.3):
        return 255 - cv2.multiply(255 - picture, light, scale=1 / 255)
    return cv2.multiply(picture, light, scale=1 / 255)


def _add_noise(picture: np.ndarray, chance: Chance) -> np.ndarray:
    """Sensor noise from random bytes, which costs a tenth of drawing normal values."""
    noise: np.ndarray = np.frombuffer(chance.arrays.bytes(picture.size // 3), np.uint8).reshape(
        picture.shape[:2]
    )
    if chance.happens(0.5):
        noise = cv2.blur(noise, (2, 2))
    gain = chance.uniform(0.02, 0.14)
    return cv2.addWeighted(picture, 1, cv2.cvtColor(noise, cv2.COLOR_GRAY2RGB), gain, -127.5 * gain)
