import numpy as np
import pytest

from dafnet.imaging.crops import resize


@pytest.mark.parametrize("height", [52, 64, 80, 96, 120, 400])
def test_shrinking_loses_no_hairline(height):
    for row in range(10, 22):
        picture = np.zeros((height, 3 * height, 3), np.uint8)
        picture[row] = 255
        ink = resize(picture, 96, 32)[:, 48, 0].sum() * height / 32
        assert ink == pytest.approx(255, rel=0.3)
