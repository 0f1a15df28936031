"""What paper, a scanner or a phone make of a clean page."""

from dataclasses import dataclass, replace
from typing import Any

import cv2
import numpy as np

from dafnet.datasets.samples import WordLabel
from dafnet.synthesis.effects.painting import shaded, shifted, size_of
from dafnet.synthesis.rng import Chance

_WHITE = (255, 255, 255)


@dataclass(frozen=True)
class Document:
    """An RGB page, the coverage of its text (uint8), its words, and `blocks` as a set has them."""

    image: np.ndarray
    ink: np.ndarray
    words: list[WordLabel]
    blocks: list[dict[str, Any]]

    @property
    def text(self) -> str:
        rows = (row for block in self.blocks for row in block.get("rows") or [[block.get("text")]])
        return " ".join(text for row in rows for text in row if text)

    def cleared_below(self, y: int) -> "Document":
        """Blank paper from row `y` down. A word that this cuts is marked `ignore`."""
        image, ink = self.image.copy(), self.ink.copy()
        image[y:], ink[y:] = 255, 0
        words = [
            replace(word, ignore=bool(word.polygon[:, 1].max() > y))
            for word in self.words
            if y and word.polygon[:, 1].min() < y
        ]
        return Document(image, ink, words, [])


def show_through(image: np.ndarray, back: np.ndarray, chance: Chance, most: float) -> np.ndarray:
    """The ink of the leaf's `back`, mirrored and blurred, darkening by a share of at `most`."""
    seen = cv2.GaussianBlur(cv2.flip(back, 1), (0, 0), chance.uniform(0.6, 1.8))
    depth = chance.uniform(0.25, 1) * most * 255 / max(int(seen.max()), 128)
    light = cv2.cvtColor(255 - cv2.convertScaleAbs(seen, alpha=depth), cv2.COLOR_GRAY2RGB)
    return cv2.multiply(image, light, scale=1 / 255)


def on_paper(image: np.ndarray, back: np.ndarray | None, chance: Chance) -> np.ndarray:
    """Black or faint print on white or tinted paper, through which the `back` shows."""
    contrast = chance.uniform(0.25, 0.6) if chance.happens(0.12) else chance.uniform(0.8, 1)
    image = cv2.convertScaleAbs(image, alpha=contrast, beta=255 * (1 - contrast))
    if back is not None:
        image = show_through(image, back, chance, 0.42 * contrast)
    if back is None and chance.happens(0.5):
        return image
    level, age = chance.uniform(190, 255), chance.choice((0, chance.uniform(0, 0.2)))
    tint = level, level * (1 - age / 3), level * (1 - age)
    paper = shaded(tint, size_of(image), chance.uniform(0, 6), chance)
    return cv2.multiply(image, paper, scale=1 / 255)


def scan(page: Document, chance: Chance) -> Document:
    """The page on paper, often askew, and at times bent as in a photo of an open book."""
    back = shifted(page.ink, 0, chance.uniform(5, 40)) if chance.happens(0.15) else None
    if chance.happens(0.1):
        page = _bent(page, chance)
    if chance.happens(0.6):
        page = _skewed(page, chance.uniform(-2, 2))
    return replace(page, image=on_paper(page.image, back, chance))


def _skewed(page: Document, degrees: float) -> Document:
    size = size_of(page.ink)
    turn = cv2.getRotationMatrix2D((size[0] / 2, size[1] / 2), degrees, 1)
    words = [replace(w, polygon=cv2.transform(w.polygon[None], turn)[0]) for w in page.words]
    image = cv2.warpAffine(page.image, turn, size, flags=cv2.INTER_CUBIC, borderValue=_WHITE)
    return Document(image, cv2.warpAffine(page.ink, turn, size), words, page.blocks)


def _bent(page: Document, chance: Chance) -> Document:
    """Lines sink or rise towards the spine."""
    width, height = size_of(page.ink)
    depth, spine = chance.uniform(-0.03, 0.03) * min(width, height), chance.choice((0, width))

    def sag(xs: np.ndarray) -> np.ndarray:
        return (depth * (1 - np.abs(xs - spine) / width) ** 3).astype(np.float32)

    xs, ys = np.meshgrid(np.arange(width, dtype=np.float32), np.arange(height, dtype=np.float32))
    ys -= sag(xs[0])
    down = np.array([0, 1], np.float32)
    words = [replace(w, polygon=w.polygon + sag(w.polygon[:, :1]) * down) for w in page.words]
    image = cv2.remap(page.image, xs, ys, cv2.INTER_CUBIC, borderValue=_WHITE)
    return Document(image, cv2.remap(page.ink, xs, ys, cv2.INTER_LINEAR), words, page.blocks)
