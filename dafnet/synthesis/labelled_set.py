"""Rendered pictures as a set in the `labels.jsonl` format."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from dafnet.datasets.formats.jsonl import LABELS
from dafnet.datasets.masks import MASK_BACKGROUND, MASK_TEXT
from dafnet.datasets.samples import WordLabel, box
from dafnet.errors import DataError, UsageError
from dafnet.synthesis.effects.camera import Camera
from dafnet.synthesis.effects.painting import Size
from dafnet.synthesis.fonts.library import Font, FontLibrary, find_font_files
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.documents import render_document, scan
from dafnet.synthesis.render.scenes import render_print, render_signs
from dafnet.synthesis.render.words import render_crop
from dafnet.synthesis.rng import Rng
from dafnet.system.atomic import whole_file, write_whole, writing

DEFAULT_SCRIPTS = "bangla", "latin"
_CAMERA, _CAMERA_STRENGTH = Camera(blur=1.2), 0.7
_PRINTED_SHARE = {"words": 0.3, "lines": 0.7}
_WORDS_IN_LINE = (2, 7)
_MASK_THRESHOLD = 128
# A word with less than this share inside the picture is marked `ignore`.
_MIN_VISIBLE_SHARE = 0.97
Row = dict[str, Any]


@dataclass(frozen=True)
class SetRecipe:
    """`kind` is one of `choices.SYNTHETIC_KINDS`. `scripts` is for crops, `size` for the others."""

    kind: str
    scripts: Sequence[str]
    size: Size
    seed: int


def choose_scripts(
    wanted: Sequence[str] | None, font_paths: Sequence[Path], library: FontLibrary
) -> list[str]:
    """The wanted scripts, or else those that the user's own fonts draw."""
    user_scripts = sorted(
        {script for path in find_font_files(font_paths) for script in Font(path).scripts()}
    )
    if font_paths and not user_scripts:
        cause = "covers no whole script; fonts in a legacy encoding such as Bijoy cannot be used"
        raise DataError(f"{font_paths[0]}: {cause}")
    for script in wanted or ():
        if script not in library.families:
            known = ", ".join(sorted(library.families))
            raise UsageError(f"there is no font for the script {script!r}, only for {known}")
    return list(wanted or user_scripts or DEFAULT_SCRIPTS)


def write_set(
    folder: Path, materials: Materials, recipe: SetRecipe, indices: Iterable[int]
) -> None:
    """Each picture depends on the seed and its index alone. The labels are written last."""
    with whole_file(folder / LABELS) as labels:
        for index in indices:
            rng = Rng(f"synth {recipe.seed} {index}")
            if recipe.kind == "documents":
                image, ink, row = _document(materials, recipe, rng, index)
            else:
                render = _crop if recipe.kind in _PRINTED_SHARE else _scene
                image, ink, row = render(materials, recipe, rng)
            mask = np.where(ink >= _MASK_THRESHOLD, MASK_TEXT, MASK_BACKGROUND).astype(np.uint8)
            names = {"image": f"images/{index:05}.png", "mask": f"masks/{index:05}.png"}
            for name, pixels in zip(names.values(), (image[..., ::-1], mask), strict=True):
                write_whole(folder / name, cv2.imencode(".png", pixels)[1].tobytes())
            with writing(folder / LABELS):
                labels.write(f"{json.dumps(names | row, ensure_ascii=False)}\n".encode())


def _crop(materials: Materials, recipe: SetRecipe, rng: Rng) -> tuple[np.ndarray, np.ndarray, Row]:
    count = 1 if recipe.kind == "words" else rng.randint(*_WORDS_IN_LINE)
    printed = rng.happens(_PRINTED_SHARE[recipe.kind])
    crop = render_crop(materials, rng.choice(recipe.scripts), count, printed, rng)
    # A line may mix scripts.
    script = {"script": crop.script} if recipe.kind == "words" else {}
    return crop.image, crop.ink, script | {"text": crop.text}


def _scene(materials: Materials, recipe: SetRecipe, rng: Rng) -> tuple[np.ndarray, np.ndarray, Row]:
    render = render_signs if recipe.kind == "signs" else render_print
    scene = render(materials, recipe.size, rng, False)
    words = list(word_rows(scene.words, recipe.size))
    return _CAMERA(scene.image, rng, _CAMERA_STRENGTH), scene.ink, {"words": words}


def _document(
    materials: Materials, recipe: SetRecipe, rng: Rng, index: int
) -> tuple[np.ndarray, np.ndarray, Row]:
    page = scan(render_document(materials, recipe.size, rng, index), rng)
    words = list(word_rows(page.words, recipe.size))
    regions = [region.to_dict() for region in page.regions]
    row = {"text": page.text, "blocks": page.blocks, "regions": regions, "words": words}
    return page.image, page.ink, row


def word_rows(words: Sequence[WordLabel], size: Size) -> Iterator[Row]:
    """Label rows of the visible words. Those that the edge cuts are marked `ignore`."""
    frame = box(0, 0, *size)
    for word in words:
        outline = cv2.convexHull(word.polygon.astype(np.float32))
        inside = cv2.intersectConvexConvex(outline, frame)[0]
        if inside <= 0:
            continue
        polygon = [[round(x, 1), round(y, 1)] for x, y in word.polygon.tolist()]
        if word.ignore or inside < _MIN_VISIBLE_SHARE * cv2.contourArea(outline):
            yield {"polygon": polygon, "ignore": True}
        else:
            yield {"polygon": polygon, "script": word.script, "text": word.text}
