"""`mask`: the binarized page, with black text on white."""

import numpy as np

from dafnet.results import Page
from dafnet.writers.rasters import mask_png


def mask_file(picture: np.ndarray, page: Page) -> bytes:
    return mask_png(mask_of(page))


def mask_of(page: Page) -> np.ndarray:
    if page.mask is None:
        raise ValueError("the method gave no mask")
    return page.mask
