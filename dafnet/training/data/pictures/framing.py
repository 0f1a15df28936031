"""Cropping and augmentation of the binarizer's labelled pictures."""

import math
from dataclasses import replace

import cv2
import numpy as np

from dafnet.datasets import WordLabel
from dafnet.imaging.crops import as_quad, side_lengths
from dafnet.synthesis.effects.camera import Camera
from dafnet.synthesis.fonts.typesetting import Box
from dafnet.synthesis.rng import Rng
from dafnet.training.data.pictures.labelled_picture import LabelledPicture

CAMERA = Camera(blur=1.4)


def random_window(picture: LabelledPicture, size: tuple[int, int], rng: Rng) -> LabelledPicture:
    """A crop around a random word, at a scale that gives the word a random size."""
    height, width = size
    words = [word for word in picture.words or () if not word.ignore]
    if words and rng.happens(0.8):
        quad = as_quad(rng.choice(words).polygon)
        scale = rng.log_uniform(12, 0.45 * height) / max(1, min(side_lengths(quad)))
        filling = 0.8 * height / min(picture.ink.shape)
        scale = min(max(scale, filling), rng.uniform(1.2, 2.2))
        centre = quad.mean(0) + rng.field(1, 2)[0] * 0.22 * height / scale
    else:
        scale = rng.log_uniform(0.45, 1.5)
        centre = np.array([rng.random(), rng.random()]) * picture.ink.shape[::-1]
    extent = np.array(picture.ink.shape[::-1])
    inset = np.minimum(extent / 2, 0.42 * np.array([width, height]) / scale)
    centre = np.clip(centre, inset, extent - inset)
    angle = rng.gauss(0, rng.choice((0, 4, 12)))
    if rng.happens(0.08):
        angle += rng.choice((90, 180, 270, rng.uniform(0, 360)))
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    linear = scale * np.array([[cos, -sin], [sin, cos]]) * (rng.log_uniform(0.75, 1.25), 1)
    affine = np.c_[linear, np.array([width, height]) / 2 - linear @ centre]
    border = (
        cv2.mean(picture.image[::16, ::16])[:3] if rng.happens(0.7) else [rng.randrange(256)] * 3
    )
    window = picture.warped(affine, (width, height), border)
    image = window.image
    if rng.happens(0.3):
        image = np.ascontiguousarray(image[..., rng.sample(range(3), 3)])
    if picture.words is not None and rng.happens(0.12):
        image = cv2.bitwise_not(image)
    return replace(window, image=image)


def box_of(picture: LabelledPicture, word: WordLabel | None, margin: float) -> Box:
    """Of the word, with `margin` of its height around it, or else of the whole picture."""
    if word is None:
        return 0, 0, picture.ink.shape[1], len(picture.ink)
    x, y, width, height = cv2.boundingRect(word.polygon)
    padding = round(margin * height)
    right = max(x + width, min(x + width + padding, picture.ink.shape[1]))
    bottom = max(y + height, min(y + height + padding, len(picture.ink)))
    return max(0, x - padding), max(0, y - padding), right, bottom


def jittered(box: Box, shape: tuple[int, ...], jitter: float, rng: Rng) -> Box:
    """A box of another size that holds this one or lies in it, along each axis of the picture."""

    def span(low: int, high: int, limit: int) -> tuple[int, int]:
        change = rng.triangular(-jitter, jitter)
        length = min(limit, max(1, round((high - low) * (1 + change))))
        start = round(low + rng.random() * (high - low - length))
        start = min(max(0, start), limit - length)
        return start, start + length

    left, right = span(box[0], box[2], shape[1])
    top, bottom = span(box[1], box[3], shape[0])
    return left, top, right, bottom


def recoloured(picture: LabelledPicture, rng: Rng) -> LabelledPicture:
    image = np.ascontiguousarray(picture.image[..., rng.sample(range(3), 3)])
    return replace(picture, image=cv2.bitwise_not(image) if rng.happens(0.4) else image)


def at_own_shape(
    picture: LabelledPicture, longest: int = 512, multiple: int = 64
) -> LabelledPicture:
    scale = min(1, longest / max(picture.ink.shape))
    height, width = (
        max(1, round(side * scale / multiple)) * multiple for side in picture.ink.shape
    )
    return picture.resized((width, height))
