"""Global and local thresholds as methods that give a mask alone."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dafnet.imaging.pictures import as_mask, show, to_grey, with_dark_text
from dafnet.imaging.thresholds import kittler, niblack, otsu, sauvola, wolf
from dafnet.method import Request
from dafnet.results import Page

THRESHOLDS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    rule.__name__: rule for rule in (otsu, kittler, niblack, sauvola, wolf)
}


@dataclass(frozen=True)
class Threshold:
    """A threshold as a method: its page has a mask and no words."""

    rule: Callable[[np.ndarray], np.ndarray]

    def __call__(self, image: np.ndarray, request: Request) -> Page:
        height, width = image.shape[:2]
        if not request.mask and request.on_stage is None:
            return Page(width, height)
        grey = with_dark_text(to_grey(image))
        show(request, "grey", grey)
        ink = self.rule(grey)
        show(request, "binary", ink)
        return Page(width, height, mask=as_mask(ink) if request.mask else None)
