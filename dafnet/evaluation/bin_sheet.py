"""A picture's bin planes on one sheet, as in DAFNet's Fig. 2."""

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from dafnet.binning import LEVELS

CHANNEL_NAMES = "RGB"
_TILE_SIDE, _GAP, _CAPTION = 200, 8, 18
_MIN_CELL_WIDTH = 80
_BACKGROUND = (235, 235, 235)


def bin_sheet(image: np.ndarray, bins: Sequence[tuple[int, range]], columns: int) -> Image.Image:
    """The picture, and below it a tile for each channel and range: white where a pixel is in it."""
    height, width = image.shape[:2]
    scale = _TILE_SIDE / max(height, width)
    size = max(1, round(width * scale)), max(1, round(height * scale))
    cell = max(size[0], _MIN_CELL_WIDTH) + _GAP, size[1] + _CAPTION + _GAP
    rows = 1 + -(-len(bins) // columns)
    sheet = Image.new("RGB", (columns * cell[0] + _GAP, rows * cell[1] + _GAP), _BACKGROUND)
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(13)

    def paste_tile(tile: Image.Image, caption: str, row: int, column: int) -> None:
        x, y = _GAP + column * cell[0], _GAP + row * cell[1]
        draw.text((x, y), caption, "black", font)
        sheet.paste(tile.resize(size, Image.Resampling.BOX), (x, y + _CAPTION))

    picture = Image.fromarray(image)
    paste_tile(picture, "picture", 0, 0)
    channels = picture.split()
    for index, (channel, values) in enumerate(bins):
        # Binned at full size and then reduced, since reducing first would blend new values.
        plane = channels[channel].point([255 * (value in values) for value in range(LEVELS)])
        caption = f"{CHANNEL_NAMES[channel]} {values.start}-{min(values.stop, LEVELS) - 1}"
        paste_tile(plane, caption, 1 + index // columns, index % columns)
    return sheet
