"""What a decoder is asked for, and what it gives back."""

import math
import os
import re
from dataclasses import dataclass, field

import numpy as np
from PIL import Image

from dafnet.choices import MAX_PIXELS, PASSWORD_VARIABLE
from dafnet.errors import UsageError
from dafnet.inputs.pdf.embedded_text import EmbeddedText

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | Image.Image | np.ndarray
CUT_SHORT = "the file is cut short; copy it again"
# Pixels whose sides differ by less than this factor are read as they are.
_NEARLY_SQUARE = 1.1
_PAGE_RANGE = re.compile(r"\s*(\d{1,9})\s*(-\s*(\d{0,9})\s*)?")


class Unreadable(Exception):
    """A decoder's cause of failure. The loader adds the input's name."""


@dataclass(frozen=True)
class Decoding:
    """How files become pictures.

    Attributes:
        dpi: Resolution of PDF pages. By default a scan keeps its own and other pages get 300.
        pages: Pages of a PDF or multi-page TIFF, such as `1-3,7,10-`. By default all.
        max_pixels: Larger pictures and pages are refused before they are decoded.
        password: Of the PDFs that need one. By default that in `DAFNET_PDF_PASSWORD`.
    """

    dpi: float | None = None
    pages: str | None = None
    max_pixels: int = MAX_PIXELS
    password: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.password is None:
            object.__setattr__(self, "password", os.environ.get(PASSWORD_VARIABLE))
        elif not isinstance(self.password, str):
            raise UsageError(f"the password must be a str, not {type(self.password).__name__}")
        if self.dpi is not None and not 0 < self.dpi < math.inf:
            raise UsageError(f"the dpi must be a number above 0, not {self.dpi}")
        if self.max_pixels < 1:
            raise UsageError(f"the pixel limit must be 1 or more, not {self.max_pixels}")
        self._ranges()

    def select(self, count: int) -> tuple[int, ...]:
        """The chosen page numbers of a document with `count` pages, in order."""
        ranges = self._ranges()
        return tuple(n for n in range(1, count + 1) if any(a <= n <= b for a, b in ranges))

    def check_size(self, width: int, height: int, remedy: str = "raise --max-pixels") -> None:
        if width * height > self.max_pixels:
            raise Unreadable(
                f"too large: {width} x {height} pixels is over the limit of "
                f"{self.max_pixels / 1e6:g} megapixels; {remedy}"
            )

    def _ranges(self) -> list[tuple[int, float]]:
        ranges = []
        for part in ("1-" if self.pages is None else str(self.pages)).split(","):
            match = _PAGE_RANGE.fullmatch(part)
            first = int(match[1]) if match else 0
            last = float(match[3] or math.inf) if match and match[2] else first
            if not 1 <= first <= last:
                raise UsageError(f"pages must look like 1-3,7,10- and not like {self.pages!r}")
            ranges.append((first, last))
        return ranges


@dataclass(frozen=True)
class Contents:
    """The pages to read of one input.

    Attributes:
        numbers: Counted from 1.
        paged: Whether results carry a page number: a PDF, or a TIFF of several pages.
        fault: Damage that may have cost further pages, though these can be tried.
    """

    numbers: tuple[int, ...] = (1,)
    paged: bool = False
    fault: str | None = None

    def locate(self, number: int, cause: str) -> str:
        """The cause of a page's fault, with the page's number if there are several."""
        return f"page {number}: {cause}" if self.paged else cause


@dataclass(frozen=True)
class Field:
    """A filled field of a PDF form, and its edges in pixels."""

    left: float
    top: float
    right: float
    bottom: float
    text: str


@dataclass(frozen=True)
class Picture:
    """One decoded page.

    Attributes:
        pixels: Upright uint8 RGB (height, width, 3).
        dpi: Horizontal and vertical, if the file states them.
        jpeg_mode: `L` or `RGB` if the file is a JPEG that shows these pixels as it stands.
        fields: The form fields whose text the pixels may not show correctly.
        damage: The cause, if the decoder kept only part of the picture or page.
        embedded_text: A PDF page's text layer, if any of it is visible.
    """

    pixels: np.ndarray
    dpi: tuple[float, float] | None = None
    jpeg_mode: str | None = None
    fields: tuple[Field, ...] = ()
    damage: str | None = None
    embedded_text: EmbeddedText | None = None

    def square_size(self, max_pixels: int = MAX_PIXELS) -> tuple[int, int]:
        """Width and height in square pixels. The coarser axis is stretched, up to `max_pixels`."""
        height, width = self.pixels.shape[:2]
        across, down = self.dpi or (1, 1)
        stretch = max(across, down) / min(across, down)
        if stretch < _NEARLY_SQUARE:
            return width, height
        finest = max(across, down) * min(1, math.sqrt(max_pixels / (width * height * stretch)))
        return max(1, int(width * finest / across)), max(1, int(height * finest / down))
