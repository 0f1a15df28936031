"""`OCR`: from a file or a picture to a `Page`."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from dafnet.choices import METHODS, MODES
from dafnet.errors import UsageError
from dafnet.pipeline.method import Method, Request
from dafnet.pipeline.models import ModelStore, usable_cores
from dafnet.results import Page


class OCR:
    """Reads pictures. One object can serve several threads.

    Args:
        method: One of `dafnet.choices.METHODS`.
        models: A folder whose ONNX files replace the shipped ones of their kinds.
        device: `auto`, `cpu` or `cuda`.
        threads: Threads for one picture; by default, every core that the process may use.
        min_confidence: Words that are read with less confidence are left out.

    Raises:
        UsageError: An argument is wrong, or a model is damaged or of the wrong kind.
    """

    def __init__(
        self,
        method: str = "dafnet",
        models: str | Path | None = None,
        *,
        device: str = "auto",
        threads: int | None = None,
        min_confidence: float = 0.0,
    ) -> None:
        if method not in METHODS:
            raise UsageError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
        if not 0 <= min_confidence <= 1:
            raise UsageError(f"the least confidence must lie between 0 and 1, not {min_confidence}")
        store = ModelStore(
            None if models is None else Path(models), device, threads or usable_cores()
        )
        self._method = _build(method, store)
        self._min_confidence = min_confidence

    def read_pixels(self, image: np.ndarray, request: Request) -> Page:
        """Read an upright uint8 RGB picture, doing only the work that the request needs."""
        if request.mode not in MODES:
            raise UsageError(f"unknown mode {request.mode!r}; choose from {', '.join(MODES)}")
        page = self._method(image, request)
        return _confident(page, self._min_confidence) if self._min_confidence else page


def _build(method: str, store: ModelStore) -> Method:
    if method == "dafnet":
        from dafnet.pipeline.neural import Dafnet

        return Dafnet(store)
    from dafnet.classical import build_method

    return build_method(method, store)


def _confident(page: Page, least: float) -> Page:
    lines = (
        replace(
            line,
            words=tuple(w for w in line.words if w.confidence is None or w.confidence >= least),
        )
        for line in page.lines
    )
    return replace(page, lines=tuple(line for line in lines if line.words))
