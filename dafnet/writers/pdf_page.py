"""What a worker hands to the `pdf` writer for one page."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Scan:
    """A picture as a PDF stores it, and the size of its page in points."""

    data: bytes
    width: int
    height: int
    grey: bool
    bits: int
    page_size: tuple[float, float]


@dataclass(frozen=True)
class PdfPage:
    """A deflated text layer, if there is text, over a scan or else over the input's own page."""

    text: bytes
    scan: Scan | None = None
    password: str | None = field(default=None, repr=False)
