"""`--crops`: each word cut out and straightened, for another engine to read."""

import json
import re
from collections.abc import Iterator

import numpy as np

from dafnet.imaging.crops import straighten
from dafnet.results import Page
from dafnet.writers.rasters import png

INDEX_NAME = "words.json"
_MAX_HEIGHT = 1024


def crop_files(picture: np.ndarray, page: Page) -> Iterator[tuple[str, bytes]]:
    """Names and contents. The index comes last, so that it shows the folder to be whole."""
    index = []
    for number, word in enumerate(page.words, 1):
        # A user's own model names its scripts, and may do so with a slash.
        script = re.sub(r"\W", "_", word.script)
        name = f"{number:04d}.{script}.png"
        yield name, png(straighten(picture, np.array(word.polygon, np.float32), _MAX_HEIGHT))
        index.append({"file": name, **word.to_dict()})
    yield INDEX_NAME, json.dumps(index, ensure_ascii=False).encode() + b"\n"
