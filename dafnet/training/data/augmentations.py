"""A config's albumentations transforms, for real labelled pictures."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dafnet.errors import UsageError
from dafnet.synthesis.rng import Rng
from dafnet.training.data.pictures.labelled_picture import LabelledPicture

# Without this, importing albumentations asks the network for its newest version.
os.environ["NO_ALBUMENTATIONS_UPDATE"] = "1"
import albumentations

Transforms = list[dict[str, Any]]


class Augmentations:
    """`transforms` are as `albumentations.to_dict` writes those of a `Compose`."""

    def __init__(self, transforms: Transforms) -> None:
        built = [_built(index, each) for index, each in enumerate(transforms, 1)]
        self._compose = albumentations.Compose(built)
        with warnings.catch_warnings(action="ignore"):
            corners = albumentations.KeypointParams("xy", remove_invisible=False)
            self._with_corners = albumentations.Compose(built, keypoint_params=corners)

    def __call__(self, image: np.ndarray, rng: Rng) -> np.ndarray:
        """Of a (height, width, 3) uint8 RGB crop, whose size may change."""
        return _run(self._compose, rng, image=image)["image"]

    def with_labels(self, picture: LabelledPicture, rng: Rng) -> LabelledPicture:
        """The masks and the words' corners move with the picture, which keeps its size."""
        polygons = [word.polygon for word in picture.words or ()]
        corners = np.concatenate([np.zeros((0, 2), np.float32), *polygons])
        masks = np.dstack([picture.ink, picture.known])
        new = _run(self._with_corners, rng, image=picture.image, mask=masks, keypoints=corners)
        if len(new["keypoints"]) != len(corners):
            cause = "a transform adds or drops words' corners, as a reflected border does"
            raise UsageError(f"data.augmentations: {cause}")
        moved = np.split(np.asarray(new["keypoints"], np.float32), _ends(polygons))
        pairs = zip(picture.words or (), moved, strict=False)
        words = picture.words and [replace(word, polygon=polygon) for word, polygon in pairs]
        ink, known = np.ascontiguousarray(new["mask"].transpose(2, 0, 1))
        return LabelledPicture(new["image"], ink, known, words).resized(picture.ink.shape[::-1])


def _ends(polygons: Sequence[np.ndarray]) -> np.ndarray:
    return np.cumsum([len(each) for each in polygons], dtype=int)


def _built(index: int, transform: dict[str, Any]) -> Any:
    try:
        # It only warns of an argument that it does not know, and goes on without it.
        with warnings.catch_warnings(action="error", category=UserWarning):
            return albumentations.from_dict({"transform": transform})
    except KeyError as error:
        cause = f"needs `__class_fullname__` with a transform of albumentations; {error} is missing"
        raise UsageError(f"data.augmentations, entry {index}: {cause}") from error
    except (ValueError, TypeError, UserWarning) as error:
        cause = " ".join(str(error).split())
        raise UsageError(f"data.augmentations, entry {index}: {cause}") from error


def _run(compose: Any, rng: Rng, **targets: np.ndarray) -> dict[str, Any]:
    compose.set_random_state(rng.arrays, rng)
    new = compose(**targets)
    image = new["image"]
    if not (isinstance(image, np.ndarray) and image.dtype == np.uint8 and image.shape[2:] == (3,)):
        cause = "must give uint8 RGB, which the networks scale themselves"
        raise UsageError(f"data.augmentations {cause}; leave out Normalize and ToTensorV2")
    return new | {"image": np.ascontiguousarray(image)}
