"""`json`: the result tree of one page."""

import json

import numpy as np

from dafnet.results import Page


def page_json(picture: np.ndarray | None, page: Page) -> bytes:
    return json.dumps(page.to_dict(), ensure_ascii=False).encode() + b"\n"
