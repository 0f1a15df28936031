"""`labelme`: a polygon for each word, with its script as the class and its text as description."""

import json
from datetime import datetime
from typing import Any

from dafnet.datasets.scripts import is_script_name
from dafnet.results import Page
from dafnet.system.seal import BLANK_SEAL, sealed

# The release of LabelMe whose layout this is.
_VERSION = "5.5.0"


def labelme_json(page: Page, picture: str, created: datetime) -> bytes:
    """`picture` is the name of the picture's file, which lies beside this one."""
    shapes: list[dict[str, Any]] = [
        {
            "label": word.script if is_script_name(word.script) else "text",
            "description": word.text or "",
            "points": [list(point) for point in word.polygon],
            "group_id": None,
            "shape_type": "polygon",
            "flags": {},
        }
        for word in page.words
    ]
    document: dict[str, Any] = {
        "version": _VERSION,
        "dafnet": BLANK_SEAL,
        "flags": {},
        "shapes": shapes,
        "imagePath": picture,
        "imageData": None,
        "imageHeight": page.height,
        "imageWidth": page.width,
    }
    return sealed(json.dumps(document, ensure_ascii=False, indent=1).encode() + b"\n")
