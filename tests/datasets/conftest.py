import numpy as np
import pytest
from PIL import Image


@pytest.fixture
def lay_out(tmp_path):
    """`lay_out({name: content})` writes text, bytes, an array, or for None a blank picture."""

    def write(files):
        for name, content in files.items():
            path = tmp_path / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if isinstance(content, str | bytes):
                path.write_bytes(content.encode() if isinstance(content, str) else content)
            else:
                pixels = np.full((20, 30, 3), 200) if content is None else content
                Image.fromarray(np.uint8(pixels)).save(path)
        return tmp_path

    return write


@pytest.fixture
def stroke():
    """`stroke(ink, ground)`: a mask of the blank picture's size, with one bar of text."""

    def paint(ink, ground):
        mask = np.full((20, 30, *np.shape(ink)), ground, np.uint8)
        mask[8:16, 8:24] = ink
        return mask

    return paint
