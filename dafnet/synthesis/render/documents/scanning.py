"""Augmentation of a clean page: paper, watermarks, bleed-through, skew and page curl."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import cv2
import numpy as np

from dafnet.datasets.region_labels import RegionLabel
from dafnet.datasets.samples import WordLabel
from dafnet.synthesis.effects.painting import shaded, shifted, size_of
from dafnet.synthesis.fonts.typesetting import draw, random_style
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.documents.sheet import WHITE
from dafnet.synthesis.rng import Rng


@dataclass(frozen=True)
class RenderedDocument:
    """A `(height, width, 3)` uint8 page, its ink, its words, and its labels as in labels.jsonl.

    `owners` gives the index of each word's region, as regions that wrap around others overlap.
    """

    image: np.ndarray
    ink: np.ndarray
    words: list[WordLabel]
    blocks: list[dict[str, Any]]
    regions: Sequence[RegionLabel] = ()
    owners: Sequence[int] = ()

    @property
    def text(self) -> str:
        rows = (row for block in self.blocks for row in block.get("rows") or [[block.get("text")]])
        return " ".join(text for row in rows for text in row if text)

    def warped(
        self, image: np.ndarray, ink: np.ndarray, move: Callable[[np.ndarray], np.ndarray]
    ) -> "RenderedDocument":
        """With other pixels, to which `move` takes its (points, 2) polygons."""
        words = [replace(each, polygon=move(each.polygon)) for each in self.words]
        regions = [replace(each, polygon=move(each.polygon)) for each in self.regions]
        return replace(self, image=image, ink=ink, words=words, regions=regions)

    def cleared_below(self, y: int) -> "RenderedDocument":
        """Blank paper from row `y` down. A word that this cuts is marked `ignore`."""
        image, ink = self.image.copy(), self.ink.copy()
        image[y:], ink[y:] = 255, 0
        words = [
            replace(word, ignore=bool(word.polygon[:, 1].max() > y))
            for word in self.words
            if y and word.polygon[:, 1].min() < y
        ]
        return RenderedDocument(image, ink, words, [])


def show_through(image: np.ndarray, back: np.ndarray, rng: Rng, max_darkening: float) -> np.ndarray:
    """Bleed-through: the ink of the page's `back`, mirrored and blurred."""
    seen = cv2.GaussianBlur(cv2.flip(back, 1), (0, 0), rng.uniform(0.6, 1.8))
    depth = rng.uniform(0.25, 1) * max_darkening * 255 / max(int(seen.max()), 128)
    light = cv2.cvtColor(255 - cv2.convertScaleAbs(seen, alpha=depth), cv2.COLOR_GRAY2RGB)
    return cv2.multiply(image, light, scale=1 / 255)


def on_paper(image: np.ndarray, back: np.ndarray | None, rng: Rng) -> np.ndarray:
    """Black or faint print on white or tinted paper, through which the `back` shows."""
    contrast = rng.uniform(0.25, 0.6) if rng.happens(0.12) else rng.uniform(0.8, 1)
    image = cv2.convertScaleAbs(image, alpha=contrast, beta=255 * (1 - contrast))
    if back is not None:
        image = show_through(image, back, rng, 0.42 * contrast)
    if back is None and rng.happens(0.5):
        return image
    level, age = rng.uniform(190, 255), rng.choice((0, rng.uniform(0, 0.2)))
    tint = level, level * (1 - age / 3), level * (1 - age)
    paper = shaded(tint, size_of(image), rng.uniform(0, 6), rng)
    return cv2.multiply(image, paper, scale=1 / 255)


def aged(image: np.ndarray, rng: Rng) -> np.ndarray:
    """On yellowed or grey paper, with stains."""
    level, age = rng.uniform(150, 245), rng.choice((0, rng.uniform(0.05, 0.35)))
    tint = level, level * (1 - age / 3), level * (1 - age)
    paper = shaded(tint, size_of(image), rng.uniform(2, 14), rng)
    if rng.happens(0.3):
        xs, ys = (sorted(rng.randint(0, side) for _ in range(2)) for side in size_of(image))
        patch = paper[slice(*ys), slice(*xs)]
        patch[:] = patch * rng.uniform(0.6, 0.9)
    return cv2.multiply(image, paper, scale=1 / 255)


def watermarked(image: np.ndarray, materials: Materials, rng: Rng) -> np.ndarray:
    style = random_style(rng.choice(("bangla", "latin")), materials.fonts, rng)
    ink = draw([(materials.line(style, 1, rng), 0, 0)]).ink
    middle = np.divide(size_of(ink), 2)
    zoom = rng.uniform(0.4, 1) * image.shape[1] / ink.shape[1]
    affine = cv2.getRotationMatrix2D(middle.tolist(), rng.choice((0, rng.uniform(20, 60))), zoom)
    affine[:, 2] += np.divide(size_of(image), 2) - middle
    mark = cv2.convertScaleAbs(
        cv2.warpAffine(ink, affine, size_of(image)), alpha=rng.uniform(0.05, 0.25)
    )
    return cv2.subtract(image, cv2.cvtColor(mark, cv2.COLOR_GRAY2RGB))


def scan(page: RenderedDocument, rng: Rng) -> RenderedDocument:
    """The page on paper, often askew, and at times bent as in a photo of an open book."""
    back = shifted(page.ink, 0, rng.uniform(5, 40)) if rng.happens(0.15) else None
    if rng.happens(0.1):
        page = _bent(page, rng)
    if rng.happens(0.6):
        page = _skewed(page, rng.uniform(-2, 2))
    return replace(page, image=on_paper(page.image, back, rng))


def _skewed(page: RenderedDocument, degrees: float) -> RenderedDocument:
    size = size_of(page.ink)
    rotation = cv2.getRotationMatrix2D((size[0] / 2, size[1] / 2), degrees, 1)
    image = cv2.warpAffine(page.image, rotation, size, flags=cv2.INTER_CUBIC, borderValue=WHITE)
    ink = cv2.warpAffine(page.ink, rotation, size)
    return page.warped(image, ink, lambda polygon: cv2.transform(polygon[None], rotation)[0])


def _bent(page: RenderedDocument, rng: Rng) -> RenderedDocument:
    """Lines sink or rise towards the spine."""
    width, height = size_of(page.ink)
    depth, spine = rng.uniform(-0.03, 0.03) * min(width, height), rng.choice((0, width))

    def sag(xs: np.ndarray) -> np.ndarray:
        return (depth * (1 - np.abs(xs - spine) / width) ** 3).astype(np.float32)

    xs, ys = np.meshgrid(np.arange(width, dtype=np.float32), np.arange(height, dtype=np.float32))
    ys -= sag(xs[0])
    down = np.array([0, 1], np.float32)
    image = cv2.remap(page.image, xs, ys, cv2.INTER_CUBIC, borderValue=WHITE)
    ink = cv2.remap(page.ink, xs, ys, cv2.INTER_LINEAR)
    return page.warped(image, ink, lambda polygon: polygon + sag(polygon[:, :1]) * down)
