"""The resolution that a picture's file states."""

from collections.abc import Mapping
from typing import Any

from PIL import Image

DEFAULT_DPI = 300
Dpi = tuple[float, float]
_PLAUSIBLE_DPI = (20, 10_000)
_ACROSS, _DOWN, _UNIT = 282, 283, 296
_INCH = 2
_UNITS_PER_INCH = {_INCH: 1, 3: 2.54}
_JFIF_UNITS = (1, 2)
# A fax's pixels are up to about twice as high as wide. Far beyond that, the header is wrong.
_MAX_ASPECT = 4.5


def dpi_of(image: Image.Image, orientation: int) -> Dpi | None:
    """Across and down the upright picture; None if the file states nothing that can be true.

    Where it states only that its pixels are not square, their shorter side gets the default.
    """
    try:
        (across, down), absolute = _stated(image)
        across, down = float(across), float(down)
        aspect = max(across / down, down / across)
    except Exception:  # Pillow raises many kinds on damaged metadata; the pixels are still good.
        return None
    if not (across > 0 and 1 <= aspect <= _MAX_ASPECT):
        return None
    if not (absolute and _PLAUSIBLE_DPI[0] <= min(across, down) <= _PLAUSIBLE_DPI[1] / aspect):
        if absolute or aspect == 1:
            return None
        across, down = (DEFAULT_DPI * each / max(across, down) for each in (across, down))
    return (down, across) if orientation >= 5 else (across, down)


def _stated(image: Image.Image) -> tuple[Any, bool]:
    """Pixels across and down, and whether that is in an inch and not in an unnamed length."""
    info = image.info
    if image.format == "TIFF":
        return _from_tags(image.tag_v2)  # type: ignore[attr-defined]
    if image.format in ("JPEG", "MPO") and info.get("jfif_unit") not in _JFIF_UNITS:
        # Here Pillow takes one resolution for both ways, and makes up 72 if EXIF has none.
        exif = image.getexif()
        return _from_tags(exif) if _ACROSS in exif else (info["jfif_density"], False)
    return (info["dpi"], True) if "dpi" in info else (info["aspect"], False)


def _from_tags(tags: Mapping[int, Any]) -> tuple[Any, bool]:
    units = _UNITS_PER_INCH.get(tags.get(_UNIT, _INCH))
    stated = tags[_ACROSS], tags.get(_DOWN, tags[_ACROSS])
    return [float(each) * (units or 1) for each in stated], units is not None
