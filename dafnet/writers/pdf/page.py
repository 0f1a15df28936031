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
        alphabet: Every character that the recognizer can output.
    """

    mode: str = "keep"
    alphabet: str = ""


@dataclass(frozen=True)
class Muting:
    """The arguments of `muting.mute` for one page."""

    kept: frozenset[int]
    remap: bool


@dataclass(frozen=True)
class PdfPage:
    """A deflated text layer, if there is text, over a scan or else over the input's own page.

    Attributes:
        source: The path or the bytes of an input that is a PDF; `number` is the page's in it.
        replaced: Whether the page's existing text is replaced; None if there was none to check.
        muting: How the existing text is made unsearchable.
        rasterized: A picture that replaces content which cannot be muted, and its `cm` matrix.
        annotations: The indices of those whose text the new layer repeats.
        adds_text: Whether more than noise and annotations is added, which justifies breaking a
            signature.
    """

    text: bytes
    scan: Scan | None = None
    source: str | bytes = field(default="", repr=False)
    number: int = 1
    password: str | None = field(default=None, repr=False)
    replaced: bool | None = None
    muting: Muting | None = None
    rasterized: tuple[Scan, tuple[float, ...]] | None = None
    annotations: tuple[int, ...] = ()
    adds_text: bool = True
