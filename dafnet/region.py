"""The record for a piece of text on its way from the detector to a `Word`."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True, eq=False)
class Region:
    """An area that holds a word, or may. Each stage returns a copy with more fields filled in.

    Attributes:
        quad: (4, 2) float32 pixels, clockwise from the top left of the text as it is read. It may
            reach beyond the picture.
        score: The detector's, from 0 to 1; 0 for a mark that only layout analysis found.
        detection: The index of the detection that it came from, if any.
        box: (4,) left, top, right and bottom on the dewarped page, in word heights. Empty outside
            layout analysis.
        cell: The index of its ruled table and of its cell there, if it is in one.
        parts: Words inside it that are already recognized, such as a stacked fraction.
        text: None until it is recognized, and in a script that is not read.
        choices: The texts that decoding considered, with their probabilities.

    `script`, `script_confidence`, `confidence` and `style` are as in `Word`.
    """

    quad: np.ndarray
    score: float = 0
    detection: int | None = None
    box: np.ndarray = field(default_factory=lambda: np.empty(0))
    cell: tuple[int, int] | None = None
    parts: tuple["Region", ...] = ()
    script: str = ""
    script_confidence: float = 0
    text: str | None = None
    confidence: float | None = None
    choices: dict[str, float] = field(default_factory=dict)
    style: tuple[str, ...] = ()
