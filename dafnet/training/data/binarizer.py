"""Batches for the binarizer: pictures with stroke and word targets."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, Literal

import cv2
import numpy as np

from dafnet.datasets import Sample, WordLabel
from dafnet.datasets.masks import MASK_TEXT, MASK_UNSCORED
from dafnet.errors import DataError
from dafnet.imaging.crops import as_quad, resize, side_lengths
from dafnet.synthesis.camera import Camera
from dafnet.synthesis.chance import Chance
from dafnet.synthesis.documents import on_paper
from dafnet.synthesis.scenes import render_print, render_signs
from dafnet.synthesis.typesetting import Box
from dafnet.synthesis.words import render_crop
from dafnet.training.data.base import Batch, MixedData, Progress
from dafnet.training.data.document_pool import DocumentPool
from dafnet.training.data.targets import fill, word_targets

_CAMERA = Camera(blur=1.4)
_CACHE_BYTES = 3 << 30
_SHOW_THROUGH_SHARE = 0.35
# Rendered words that are cut to their ink, as the boxes of public sets are.
_TIGHT_SHARE = 0.5


@dataclass(frozen=True)
class Labelled:
    """A picture with its ink coverage, where that is known (both 0–255), and its words."""

    image: np.ndarray
    ink: np.ndarray
    known: np.ndarray
    words: Sequence[WordLabel] | None

    def moved(
        self, affine: np.ndarray, size: tuple[int, int], border: Sequence[float] = (0, 0, 0)
    ) -> "Labelled":
        """The picture through a 2×3 map. What lies beyond its edges is known to hold no text."""
        scales = np.linalg.norm(affine[:, :2], axis=0)
        if scales.max() < 0.55 and min(self.ink.shape) >= 4:
            rows, columns = (side // 2 for side in self.ink.shape)
            half = self.resized((columns, rows))
            return half.moved(
                affine * (self.ink.shape[1] / columns, len(self.ink) / rows, 1), size, border
            )
        # Polygons count from a pixel's corner, and OpenCV from its centre.
        centred = affine + np.c_[np.zeros((2, 2)), affine[:, :2].sum(1) / 2 - 0.5]
        return Labelled(
            cv2.warpAffine(self.image, centred, size, borderValue=tuple(border)),
            cv2.warpAffine(self.ink, centred, size),
            cv2.warpAffine(self.known, centred, size, flags=cv2.INTER_NEAREST, borderValue=(255,)),
            self._words_through(affine),
        )

    def cut(self, box: Box) -> "Labelled":
        left, top, right, bottom = box
        shift = np.array([[1.0, 0, -left], [0, 1, -top]])
        if right > self.ink.shape[1] or bottom > len(self.ink):
            return self.moved(shift, (right - left, bottom - top))
        window = np.s_[top:bottom, left:right]
        image, ink, known = (plane[window] for plane in (self.image, self.ink, self.known))
        return Labelled(image, ink, known, self._words_through(shift))

    def resized(self, size: tuple[int, int]) -> "Labelled":
        scaling = np.diag([size[0] / self.ink.shape[1], size[1] / len(self.ink), 1])[:2]
        image, ink, known = (resize(plane, *size) for plane in (self.image, self.ink, self.known))
        return Labelled(image, ink, known, self._words_through(scaling))

    def _words_through(self, affine: np.ndarray) -> list[WordLabel] | None:
        if self.words is None:
            return None
        linear, shift = affine[:, :2].T.astype(np.float32), affine[:, 2].astype(np.float32)
        return [replace(word, polygon=word.polygon @ linear + shift) for word in self.words]


@dataclass(frozen=True)
class Item:
    """A labelled picture, or one word of it."""

    sample: Sample
    word: WordLabel | None = None


class BinarizerData(MixedData):
    """Pictures with masks, word polygons or both.

    Args:
        size: Height and width of a training picture.
        framing: `window` cuts a piece at a random scale and angle; `whole` resizes the picture;
            `word` resizes each word's box (or the picture, where it has no words).
        word_margin: Room around a word's box under `word` framing, as a share of its height.
        target: `strokes` learns the masks; `polygons` learns the words' filled polygons instead.
        print_share: Share of rendered pictures that are pieces of pages, not signs.
        document_share: Share of rendered pictures that are cut from whole documents instead.
        jitter: Random scaling and cropping under `whole` and `word` framing (DAFNet §4.5): a
            side changes its length by up to this share.
        recolour: Under those framings, also vary colours, polarity and the camera.
    """

    def __init__(
        self,
        size: tuple[int, int] = (256, 256),
        framing: Literal["window", "whole", "word"] = "window",
        target: Literal["strokes", "polygons"] = "strokes",
        print_share: float = 0.25,
        word_margin: float = 0,
        document_share: float = 0,
        jitter: float = 0,
        recolour: bool = False,
        **sources: Any,
    ) -> None:
        super().__init__(**sources)
        self.size, self.framing, self.target, self.print_share = size, framing, target, print_share
        self.word_margin, self.document_share = word_margin, document_share
        self.jitter, self.recolour = jitter, recolour
        self._documents = DocumentPool()
        self._cache: dict[Sample, Labelled] = {}
        self._cached_bytes = 0

    def items(self, samples: Sequence[Sample]) -> list[Item]:
        masked = self.target == "strokes"
        usable = [s for s in samples if (masked and s.mask) or s.words is not None]
        if self.framing != "word":
            return [Item(sample) for sample in usable]
        words = [(sample, word) for sample in usable for word in sample.words or [None]]
        return [Item(sample, word) for sample, word in words if not (word and word.ignore)]

    def _load(self, sample: Sample) -> Labelled:
        if sample in self._cache:
            return self._cache[sample]
        image = sample.load_image()
        ink = np.zeros(image.shape[:2], np.uint8)
        known = np.full_like(ink, 255)
        mask = sample.load_mask() if self.target == "strokes" else None
        if mask is None:
            for word in sample.words or ():
                learnt = self.target == "polygons" and not word.ignore
                fill(
                    ink if learnt else known,
                    word.polygon if learnt else _around(word),
                    255 * learnt,
                )
        elif mask.shape != ink.shape:
            raise DataError(
                f"{sample.mask}: is {mask.shape[::-1]}, but its picture is {ink.shape[::-1]}"
            )
        else:
            ink[mask == MASK_TEXT] = 255
            known[mask == MASK_UNSCORED] = 0
        labelled = Labelled(image, ink, known, sample.words)
        if self._cached_bytes < _CACHE_BYTES:
            self._cache[sample] = labelled
            self._cached_bytes += 5 * ink.size
        return labelled

    def _box(self, item: Item, picture: Labelled) -> Box:
        if item.word is None:
            return 0, 0, picture.ink.shape[1], len(picture.ink)
        x, y, width, height = cv2.boundingRect(item.word.polygon)
        room = round(self.word_margin * height)
        right = max(x + width, min(x + width + room, picture.ink.shape[1]))
        bottom = max(y + height, min(y + height + room, len(picture.ink)))
        return max(0, x - room), max(0, y - room), right, bottom

    def _framed(self, item: Item) -> Labelled:
        picture = self._load(item.sample)
        return picture.cut(self._box(item, picture)).resized(self.size[::-1])

    def _varied(self, item: Item, chance: Chance) -> Labelled:
        """As `_framed`, with `jitter` and `recolour`."""
        picture = self._load(item.sample)
        box = self._box(item, picture)
        if self.jitter:
            box = _jittered(box, picture.ink.shape, self.jitter, chance)
        framed = picture.cut(box).resized(self.size[::-1])
        if not self.recolour:
            return framed
        image = np.ascontiguousarray(framed.image[..., chance.sample(range(3), 3)])
        image = cv2.bitwise_not(image) if chance.happens(0.4) else image
        return replace(framed, image=_CAMERA(image, chance, 0.4))

    def _window(self, picture: Labelled, chance: Chance) -> Labelled:
        """A piece around a random word, at a scale that gives the word a random size."""
        height, width = self.size
        words = [word for word in picture.words or () if not word.ignore]
        if words and chance.happens(0.8):
            quad = as_quad(chance.choice(words).polygon)
            scale = chance.log_uniform(12, 0.45 * height) / max(1, min(side_lengths(quad)))
            filling = 0.8 * height / min(picture.ink.shape)
            scale = min(max(scale, filling), chance.uniform(1.2, 2.2))
            centre = quad.mean(0) + chance.field(1, 2)[0] * 0.22 * height / scale
        else:
            scale = chance.log_uniform(0.45, 1.5)
            centre = np.array([chance.random(), chance.random()]) * picture.ink.shape[::-1]
        extent = np.array(picture.ink.shape[::-1])
        inset = np.minimum(extent / 2, 0.42 * np.array([width, height]) / scale)
        centre = np.clip(centre, inset, extent - inset)
        angle = chance.gauss(0, chance.choice((0, 4, 12)))
        if chance.happens(0.08):
            angle += chance.choice((90, 180, 270, chance.uniform(0, 360)))
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        linear = scale * np.array([[cos, -sin], [sin, cos]]) * (chance.log_uniform(0.75, 1.25), 1)
        affine = np.c_[linear, np.array([width, height]) / 2 - linear @ centre]
        border = (
            cv2.mean(picture.image[::16, ::16])[:3]
            if chance.happens(0.7)
            else [chance.randrange(256)] * 3
        )
        window = picture.moved(affine, (width, height), border)
        image = window.image
        if chance.happens(0.3):
            image = np.ascontiguousarray(image[..., chance.sample(range(3), 3)])
        if picture.words is not None and chance.happens(0.12):
            image = cv2.bitwise_not(image)
        return replace(window, image=_CAMERA(image, chance, 0.5))

    def _document(self, chance: Chance) -> Labelled:
        """A piece of a document, at times with its back showing through, or with nothing else."""
        size = self.size[::-1]
        front = self._documents.piece(self.materials, size, chance)
        back = None
        if chance.happens(_SHOW_THROUGH_SHARE):
            back = self._documents.piece(self.materials, size, chance).ink
            if chance.happens(0.5):
                front = front.cleared_below(chance.choice((0, chance.randrange(size[1]))))
        image = _CAMERA(on_paper(front.image, back, chance), chance, 0.4)
        return Labelled(image, front.ink, np.full_like(front.ink, 255), front.words)

    def _rendered_word(self, printed: bool, chance: Chance) -> Labelled:
        script = chance.choice(("bangla", "latin", "latin"))
        crop = render_crop(self.materials, script, 1, printed, chance)
        word = Labelled(crop.image, crop.ink, np.full_like(crop.ink, 255), None)
        x, y, width, height = cv2.boundingRect((crop.ink > 127).view(np.uint8))
        tight = width and chance.happens(_TIGHT_SHARE)
        return word.cut((x, y, x + width, y + height)) if tight else word

    def _rendered(self, chance: Chance) -> Labelled:
        strokes = self.framing != "word" and self.target == "strokes"
        if strokes and self.document_share and chance.happens(self.document_share):
            return self._document(chance)
        size, printed = self.size[::-1], chance.happens(self.print_share)
        if self.framing == "word":
            return self._rendered_word(printed, chance).resized(size)
        scene = (render_print if printed else render_signs)(self.materials, size, chance)
        image = _CAMERA(scene.image, chance, 0.7)
        if self.target == "polygons":
            scene.ink[:] = 0
            for word in scene.words:
                fill(scene.ink, word.polygon, 255)
        return Labelled(image, scene.ink, np.full_like(scene.ink, 255), scene.words)

    def _sample(self, chance: Chance, share_done: float) -> Labelled:
        item = self.pick_real(chance, share_done)
        if item is None:
            return self._rendered(chance)
        return (
            self._window(self._load(item.sample), chance)
            if self.framing == "window"
            else self._varied(item, chance)
        )

    def batches(self, chance: Chance, progress: Progress) -> Iterator[Batch]:
        for made in count():
            done = progress.share_done(made)
            yield _collate([self._sample(chance, done) for _ in range(self.batch_size)])

    def validation_batches(self, items: Sequence[Item]) -> list[Batch]:
        if self.framing == "window":
            return [_collate([_at_own_shape(self._load(item.sample))]) for item in items]
        framed = [self._framed(item) for item in items]
        return [
            _collate(framed[at : at + self.batch_size])
            for at in range(0, len(framed), self.batch_size)
        ]


def _jittered(box: Box, shape: tuple[int, ...], jitter: float, chance: Chance) -> Box:
    """A box of another size that holds this one or lies in it, along each axis of the picture."""

    def span(low: int, high: int, limit: int) -> tuple[int, int]:
        change = chance.triangular(-jitter, jitter)
        length = min(limit, max(1, round((high - low) * (1 + change))))
        start = round(low + chance.random() * (high - low - length))
        start = min(max(0, start), limit - length)
        return start, start + length

    left, right = span(box[0], box[2], shape[1])
    top, bottom = span(box[1], box[3], shape[0])
    return left, top, right, bottom


def _around(word: WordLabel) -> np.ndarray:
    """A word's polygon with room for the strokes that a labeller cut off."""
    centre = word.polygon.mean(0)
    return centre + (word.polygon - centre) * 1.15


def _at_own_shape(picture: Labelled, longest: int = 512, multiple: int = 64) -> Labelled:
    scale = min(1, longest / max(picture.ink.shape))
    height, width = (
        max(1, round(side * scale / multiple)) * multiple for side in picture.ink.shape
    )
    return picture.resized((width, height))


def _collate(group: Sequence[Labelled]) -> Batch:
    rows = [
        {
            "images": each.image,
            "ink": each.ink,
            "known": each.known,
            **word_targets(each.words, *each.ink.shape),
        }
        for each in group
    ]
    return {name: np.stack([row[name] for row in rows]) for name in rows[0]}
