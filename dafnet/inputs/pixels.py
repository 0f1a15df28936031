"""From any Pillow mode and EXIF orientation to upright uint8 RGB."""

import cv2
import numpy as np
from PIL import Image

_ORIENTATION_TAG = 0x0112
# Converting strip by strip keeps the copies on the way small enough for the processor's cache.
_STRIP_PIXELS = 1 << 18
_DARK, _LIGHT, _MIN_SHARE = 85, 170, 0.05
# OpenCV's flip code for each orientation. From 5 on, rows and columns are swapped first.
_FLIPS = {2: 1, 3: -1, 4: 0, 6: 1, 7: -1, 8: 0}


def orientation_of(image: Image.Image) -> int:
    """The EXIF orientation that is still to be applied to a loaded picture, from 1 to 8."""
    try:
        orientation = image.getexif().get(_ORIENTATION_TAG)
    except Exception:  # Pillow raises many kinds on damaged metadata; the pixels are still good.
        return 1
    return orientation if isinstance(orientation, int) and 1 <= orientation <= 8 else 1


def upright(pixels: np.ndarray, orientation: int) -> np.ndarray:
    """Apply an EXIF orientation. This may change `pixels` in place."""
    if orientation >= 5:
        pixels = cv2.transpose(pixels)
    if orientation in _FLIPS:
        cv2.flip(pixels, _FLIPS[orientation], dst=pixels)
    return pixels


def to_rgb(image: Image.Image) -> np.ndarray:
    """A new uint8 (height, width, 3) array, with a contrasting background behind transparency."""
    if image.mode.startswith(("I", "F")):
        return cv2.cvtColor(_to_eight_bits(np.asarray(image)), cv2.COLOR_GRAY2RGB)
    if image.has_transparency_data:
        image = _flatten(image)
    width, height = image.size
    pixels = np.empty((height, width, 3), np.uint8)
    rows = max(1, _STRIP_PIXELS // width)
    for top in range(0, height, rows):
        strip = image if rows >= height else image.crop((0, top, width, min(height, top + rows)))
        target = pixels[top : top + rows]
        if strip.mode in ("1", "L"):
            grey = np.frombuffer(strip.tobytes("raw", "L"), np.uint8).reshape(-1, width)
            cv2.cvtColor(grey, cv2.COLOR_GRAY2RGB, dst=target)
        else:
            strip = strip if strip.mode == "RGB" else strip.convert("RGB")
            padded = np.frombuffer(strip.tobytes("raw", "RGBX"), np.uint8).reshape(-1, width, 4)
            cv2.cvtColor(padded, cv2.COLOR_RGBA2RGB, dst=target)
    return pixels


def _to_eight_bits(values: np.ndarray) -> np.ndarray:
    if values.dtype.kind == "f" or values.min() < 0:
        values = np.nan_to_num(values.astype(np.float32), posinf=0, neginf=0, copy=False)
        return cv2.normalize(values, values, 0, 255, cv2.NORM_MINMAX).round().astype(np.uint8)
    # Scanners put 10, 12 or 14 bits into 16, so the brightest value tells the depth.
    return (values >> max(0, int(values.max()).bit_length() - 8)).astype(np.uint8)


def _flatten(image: Image.Image) -> Image.Image:
    """Dark content goes on white, light content on black, and a mix of both on grey."""
    if image.mode != "RGBA":
        image = (image.convert("LA") if image.mode == "La" else image).convert("RGBA")
    alpha = image.getchannel("A")
    if alpha.getextrema() == (255, 255):
        return image
    shades = image.convert("L").histogram(alpha)
    threshold = _MIN_SHARE * sum(shades)
    has_dark, has_light = sum(shades[:_DARK]) > threshold, sum(shades[_LIGHT:]) > threshold
    shade = 255 if not has_light else 128 if has_dark else 0
    background = Image.new("RGB", image.size, (shade,) * 3)
    background.paste(image, mask=alpha)
    return background
