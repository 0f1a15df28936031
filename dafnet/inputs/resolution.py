"""The resolution that a picture's file states."""

from collections.abc import Mapping
from typing import Any

from PIL import Image

DEFAULT_DPI = 300
Dpi = tuple[float, float]
_PLAUSIBLE_DPI = (20, 10_000)
_X_RESOLUTION, _Y_RESOLUTION, _UNIT = 282, 283, 296
_INCH = 2
_UNITS_PER_INCH = {_INCH: 1, 3: 2.54}
_JFIF_UNITS = (1, 2)
# A fax's pixels are up to about twice as high as wide. Far beyond that, the header is wrong.
_MAX_ASPECT = 4.5


def dpi_of(image: Image.Image, orientation: int) -> Dpi | None:
    """Horizontal and vertical dpi after `orientation`; None if the file states none plausible.

    Where it states only that its pixels are not square, their shorter side gets the default.
    """
    try:
        (x_dpi, y_dpi), absolute = _stated(image)
        x_dpi, y_dpi = float(x_dpi), float(y_dpi)
        aspect = max(x_dpi / y_dpi, y_dpi / x_dpi)
    except Exception:  # Pillow raises many kinds on damaged metadata; the pixels are still good.
        return None
    if not (x_dpi > 0 and 1 <= aspect <= _MAX_ASPECT):
        return None
    if not (absolute and _PLAUSIBLE_DPI[0] <= min(x_dpi, y_dpi) <= _PLAUSIBLE_DPI[1] / aspect):
        if absolute or aspect == 1:
            return None
        x_dpi, y_dpi = (DEFAULT_DPI * each / max(x_dpi, y_dpi) for each in (x_dpi, y_dpi))
    return (y_dpi, x_dpi) if orientation >= 5 else (x_dpi, y_dpi)


def _stated(image: Image.Image) -> tuple[Any, bool]:
    """The horizontal and vertical density, and whether it is per inch or only a ratio."""
    info = image.info
    if image.format == "TIFF":
        return _from_tags(image.tag_v2)  # type: ignore[attr-defined]
    if image.format in ("JPEG", "MPO") and info.get("jfif_unit") not in _JFIF_UNITS:
        # Here Pillow takes one resolution for both axes, and makes up 72 if EXIF has none.
        exif = image.getexif()
        return _from_tags(exif) if _X_RESOLUTION in exif else (info["jfif_density"], False)
    return (info["dpi"], True) if "dpi" in info else (info["aspect"], False)


def _from_tags(tags: Mapping[int, Any]) -> tuple[Any, bool]:
    units = _UNITS_PER_INCH.get(tags.get(_UNIT, _INCH))
    stated = tags[_X_RESOLUTION], tags.get(_Y_RESOLUTION, tags[_X_RESOLUTION])
    return [float(each) * (units or 1) for each in stated], units is not None
