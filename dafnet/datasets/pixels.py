"""The pictures and masks of a labelled set, decoded."""

from pathlib import Path

import numpy as np

from dafnet.datasets.folder import is_pdf
from dafnet.errors import DataError, InputError

# A picture and its labels may differ in size, but their aspect ratios only by this share.
_SHAPE_TOLERANCE = 0.01
_MAX_ZOOM = 16


def load_pixels(path: Path, as_stored: bool = False) -> np.ndarray:
    """uint8 RGB (H, W, 3). With `as_stored`, the EXIF orientation is not applied."""
    from PIL import Image

    from dafnet.inputs import load_image
    from dafnet.inputs.pixels import orientation_of, to_rgb

    try:
        pixels = load_image(path)  # Pillow alone would miss some damage.
        if not as_stored:
            return pixels
        with Image.open(path) as image:
            if orientation_of(image) == 1:
                return pixels
            image.load()
            return to_rgb(image)
    except InputError as error:
        raise DataError(str(error)) from error
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise DataError(f"{path}: cannot be read as a picture ({error})") from error


def has_pages(path: Path) -> bool:
    """Whether the file is a PDF, or a TIFF of several pages."""
    from dafnet.inputs import list_pages

    try:
        return list_pages(path).paged
    except InputError as error:
        raise DataError(str(error)) from error


def load_page_pixels(path: Path, page: int, size: tuple[int, int] | None) -> np.ndarray:
    """uint8 RGB (H, W, 3) at `size`, the width and height that its labels refer to.

    A PDF may have been rendered at any resolution, and an editor may have shown a smaller copy.
    """
    from dafnet.imaging.crops import resize
    from dafnet.inputs import Decoding, load_whole_page

    try:
        picture = load_whole_page(path, page)
        pixels = picture.pixels
        height, width = pixels.shape[:2]
        if size is None or size == (width, height):
            return pixels
        scale = size[0] / width
        if abs(height * scale - size[1]) > _SHAPE_TOLERANCE * size[1] + 1 or scale > _MAX_ZOOM:
            if size == (height, width) and not is_pdf(path.name):
                return _as_stored(path, size)
            raise _size_mismatch(path, (width, height), size)
        if scale > 1 and picture.dpi and is_pdf(path.name):
            pixels = load_whole_page(path, page, Decoding(picture.dpi[0] * scale)).pixels
    except InputError as error:
        raise DataError(str(error)) from error
    return resize(pixels, *size)


def _as_stored(path: Path, size: tuple[int, int]) -> np.ndarray:
    """For labels from an editor that ignored the EXIF orientation."""
    pixels = load_pixels(path, as_stored=True)
    if pixels.shape[1::-1] != size:
        raise _size_mismatch(path, pixels.shape[1::-1], size)
    return pixels


def _size_mismatch(path: Path, actual: tuple[int, ...], expected: tuple[int, int]) -> DataError:
    sizes = [f"{width}×{height}" for width, height in (actual, expected)]
    return DataError(f"{path}: is {sizes[0]}, but its labels are for a picture of {sizes[1]}")
