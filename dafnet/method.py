"""What every `--method` looks like to `OCR`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from dafnet.inputs.pdf.embedded_text import EmbeddedText
from dafnet.results import Page

StageViewer = Callable[[str, np.ndarray], None]


@dataclass(frozen=True)
class Request:
    """What is asked of a method.

    Attributes:
        mode: One of `dafnet.choices.MODES`.
        words: Whether lines and words are wanted. If not, the work for them may be skipped.
        mask: The same for the mask.
        on_stage: Called with a stage's name and its picture (uint8, grey or RGB), in order.
        text_layer: That of a PDF's page, for a method that reads well enough to judge it.
    """

    mode: str = "auto"
    words: bool = True
    mask: bool = True
    on_stage: StageViewer | None = None
    text_layer: EmbeddedText | None = None


class Method(Protocol):
    """Reads uint8 RGB (H, W, 3) of any size from 1×1 up. Several threads may call it at once."""

    def __call__(self, image: np.ndarray, request: Request) -> Page: ...
