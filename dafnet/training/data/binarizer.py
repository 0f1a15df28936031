"""Batches for the binarizer: pictures with stroke and word targets."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, groupby
from pathlib import Path
from typing import Any, Literal

import numpy as np

from dafnet.datasets import Sample, WordLabel
from dafnet.errors import DataError, UsageError
from dafnet.synthesis.rng import Rng
from dafnet.training.data.augmentations import Augmentations, Transforms
from dafnet.training.data.base import Batch, MixedData, Progress
from dafnet.training.data.loading import WorkerRank
from dafnet.training.data.pictures.framing import (
    CAMERA,
    at_own_shape,
    box_of,
    jittered,
    random_window,
    recoloured,
)
from dafnet.training.data.pictures.labelled_picture import LabelledPicture
from dafnet.training.data.pictures.picture_cache import CACHE_BYTES, PictureCache, decode
from dafnet.training.data.pictures.rendered_pictures import (
    Pools,
    rendered_document,
    rendered_scene,
    rendered_word,
)
from dafnet.training.data.pictures.targets import word_targets

_OTHER_TARGET = {
    "strokes": "has no masks to learn strokes from; for word boxes, use --data.target polygons",
    "polygons": "has no word polygons to learn; for masks, use --data.target strokes",
}
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class BinarizerSample:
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
        augmentations: Transforms of albumentations for real pictures, in place of the camera's.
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
        augmentations: Transforms | None = None,
        **sources: Any,
    ) -> None:
        super().__init__(**sources)
        self.augmentations = None if augmentations is None else Augmentations(augmentations)
        if not 0 <= jitter < 1:
            raise UsageError(f"data.jitter must be a share from 0 to below 1, not {jitter:g}")
        self.size, self.framing, self.target, self.print_share = size, framing, target, print_share
        self.word_margin, self.document_share = word_margin, document_share
        self.jitter, self.recolour = jitter, recolour
        self._pictures = PictureCache(target)

    def items(self, samples: Sequence[Sample]) -> list[BinarizerSample]:
        masked = self.target == "strokes"
        usable = [s for s in samples if (masked and s.mask) or s.words is not None]
        if self.framing != "word":
            return [BinarizerSample(sample) for sample in usable]
        words = [(sample, word) for sample in usable for word in sample.words or [None]]
        return [
            BinarizerSample(sample, word) for sample, word in words if not (word and word.ignore)
        ]

    def _usable(self, path: Path | str, samples: Sequence[Sample]) -> Sequence[BinarizerSample]:
        if self.target == "polygons" and not self.items(samples) and any(s.mask for s in samples):
            raise DataError(f"{path}: {_OTHER_TARGET[self.target]}")
        return super()._usable(path, samples)

    def check_targets(self, outputs: Sequence[str]) -> None:
        """Word boxes teach a word plane, if there is one, while rendered pictures teach strokes."""
        has_word_plane = len(outputs) > 1
        training = [item for pool, _ in self._pools for item in pool]
        if training and not any(map(self._has_target, training)):
            names = ", ".join(map(str, self.sets))
            if not (has_word_plane and min(self.real_share) < 1):
                raise DataError(f"{names}: {_OTHER_TARGET[self.target]}")
            log.info("%s: %s are learnt from rendered pictures alone", names, self.target)
        held_out = self._held_out or []
        if held_out and not has_word_plane and not any(map(self._has_target, held_out)):
            names = ", ".join(map(str, self.validation)) or "the holdout"
            raise DataError(f"{names}: {_OTHER_TARGET[self.target]}")

    def _has_target(self, item: BinarizerSample) -> bool:
        if self.target == "strokes":
            return item.sample.mask is not None
        return any(not word.ignore for word in item.sample.words or ())

    def assign_worker(self, worker: WorkerRank) -> None:
        """Shard the pictures along with the cache, which keeps the hit rate of one large cache."""
        self._pools = [(worker.shard(pool), weight) for pool, weight in self._pools]
        self._pictures = PictureCache(self.target, CACHE_BYTES // worker.count)

    def _real(self, item: BinarizerSample, rng: Rng) -> LabelledPicture:
        picture = self._pictures.load(item.sample)
        if self.framing == "window":
            framed, camera_strength = random_window(picture, self.size, rng), 0.5
        else:
            box = box_of(picture, item.word, self.word_margin)
            if self.jitter:
                box = jittered(box, picture.ink.shape, self.jitter, rng)
            framed, camera_strength = picture.cut(box).resized(self.size[::-1]), 0.4 * self.recolour
            framed = recoloured(framed, rng) if self.recolour else framed
        if self.augmentations:
            return self.augmentations.with_labels(framed, rng)
        return replace(framed, image=CAMERA(framed.image, rng, camera_strength))

    def _rendered(self, pools: Pools, rng: Rng) -> LabelledPicture:
        size, strokes = self.size[::-1], self.framing != "word" and self.target == "strokes"
        if strokes and self.document_share and rng.happens(self.document_share):
            return rendered_document(self.materials, size, pools.documents, rng)
        printed = rng.happens(self.print_share)
        if self.framing == "word":
            return rendered_word(self.materials, printed, rng).resized(size)
        return rendered_scene(self.materials, size, printed, self.target, pools, rng)

    def batches(self, rng: Rng, progress: Progress) -> Iterator[Batch]:
        pools = Pools()
        for made in count():
            done = progress.share_done(made)
            items = [self.pick_real(rng, done) for _ in range(self.batch_size)]
            yield _collate(
                [self._real(item, rng) if item else self._rendered(pools, rng) for item in items]
            )

    def validation_batches(self, items: Sequence[BinarizerSample]) -> list[Batch]:
        framed = []
        # A picture's words follow each other, so only one picture is held at a time.
        for sample, its_items in groupby(items, lambda item: item.sample):
            picture = decode(sample, self.target)
            for item in its_items:
                if self.framing == "window":
                    framed.append(at_own_shape(picture))
                else:
                    box = box_of(picture, item.word, self.word_margin)
                    framed.append(picture.cut(box).resized(self.size[::-1]))
        if self.framing == "window":
            return [_collate([each]) for each in framed]
        return [_collate(chunk) for chunk in self.chunks(framed)]


def _collate(group: Sequence[LabelledPicture]) -> Batch:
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
