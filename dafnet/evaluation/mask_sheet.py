"""Pictures beside their true masks and those of several methods, as in DAFNet's Figs. 7 and 8."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from dafnet.datasets import Sample
from dafnet.datasets.masks import MASK_BACKGROUND
from dafnet.errors import DataError
from dafnet.evaluation.cases import Case
from dafnet.evaluation.run import Evaluation, Scored

_TILE = 240, 180
_GAP, _CAPTION = 8, 20
_BACKGROUND = (200, 212, 226)


def mask_sheet(
    samples: Sequence[Sample], evaluation: Evaluation, methods: Mapping[str, Scored], rows: int
) -> Image.Image:
    """Up to `rows` cases from all over the set, cut and read as they were in `evaluation`."""
    tiles = []
    for case in _sampled_cases(samples, evaluation, rows):
        request = evaluation.request(case, words=False, mask=True)
        masks = [method.read_pixels(case.image, request).mask for method in methods.values()]
        blank = np.full(case.image.shape[:2], MASK_BACKGROUND, np.uint8)
        planes = [case.image, case.mask, *(blank if mask is None else mask for mask in masks)]
        tiles.append([None if plane is None else _tile(plane) for plane in planes])
    heights = [row[0].height + _GAP for row in tiles if row[0]]
    lefts = range(_GAP, (2 + len(methods)) * (_TILE[0] + _GAP), _TILE[0] + _GAP)
    sheet = Image.new("RGB", (lefts.stop + _GAP, _GAP + _CAPTION + sum(heights)), _BACKGROUND)
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(14)
    for left, name in zip(lefts, ["picture", "truth", *methods], strict=True):
        caption = " ".join(name.split())
        while draw.textlength(caption, font) > _TILE[0]:
            caption = f"…{caption[2:]}"
        draw.text((left, _GAP), caption, "black", font)
    top = _GAP + _CAPTION
    for row, height in zip(tiles, heights, strict=True):
        for left, tile in zip(lefts, row, strict=True):
            if tile:
                sheet.paste(tile, (left, top))
        top += height
    return sheet


def _sampled_cases(samples: Sequence[Sample], evaluation: Evaluation, count: int) -> Iterator[Case]:
    for sample in samples[:: -(-len(samples) // count)]:
        try:
            cases = evaluation.load_cases(sample)
        except DataError:  # The evaluation has reported it.
            continue
        yield from cases[: max(1, count // len(samples))]


def _tile(plane: np.ndarray) -> Image.Image:
    picture = Image.fromarray(plane)
    scale = min(_TILE[0] / picture.width, _TILE[1] / picture.height)
    size = max(1, round(picture.width * scale)), max(1, round(picture.height * scale))
    return picture.resize(size, Image.Resampling.BOX)
