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
class TextLayer:
    """What to do with text that a PDF already has.

    Attributes:
        mode: One of `dafnet.choices.TEXT_LAYERS`.
        alphabet: Every character that the reader can put out.
    """

    mode: str = "keep"
    alphabet: str = ""


@dataclass(frozen=True)
class Muting:
    """The arguments of `pdf_muting.mute` for one page."""

    kept: frozenset[int]
    remap: bool


@dataclass(frozen=True)
class PdfPage:
    """A deflated text layer, if there is text, over a scan or else over the input's own page.

    Attributes:
        replaced: Whether the text that the page had gives way; None if that was no question.
        muting: How it gives way.
        stand_in: A picture to take the place of content that cannot be muted, and its `cm` matrix.
        annotations: The places of those whose text the new layer repeats.
        gains: Whether the change is worth a signature: it is more than specks and annotations.
    """

    text: bytes
    scan: Scan | None = None
    password: str | None = field(default=None, repr=False)
    replaced: bool | None = None
    muting: Muting | None = None
    stand_in: tuple[Scan, tuple[float, ...]] | None = None
    annotations: tuple[int, ...] = ()
    gains: bool = True
