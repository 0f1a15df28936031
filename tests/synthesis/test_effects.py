"""Reuse of typeset text, integer blending, and the camera augmentation."""

from collections import Counter
from itertools import count

import numpy as np
import pytest

from dafnet.synthesis.effects.camera import Camera
from dafnet.synthesis.effects.painting import blend
from dafnet.synthesis.render.block_pool import BlockPool
from dafnet.synthesis.rng import Rng


@pytest.mark.parametrize("uses", [1, 4])
def test_a_pool_gives_each_block_its_uses_and_keeps_keys_apart(uses):
    pool, rng, numbers, taken = BlockPool(uses), Rng(), count(), Counter()
    for key in "ab" * 2000:
        block = pool.take(lambda key=key: (key, next(numbers)), rng, key)
        assert block[0] == key
        taken[block] += 1
    assert taken.total() / len(taken) == pytest.approx(uses, rel=0.1)
    assert max(taken.values()) <= uses * 5


@pytest.mark.parametrize("opacity", [1, 0.4])
def test_blending_agrees_with_floats(opacity):
    random = np.random.default_rng(0)
    picture, paint = random.integers(0, 256, (2, 64, 256, 3), np.uint8)
    coverage = np.tile(np.arange(256, dtype=np.uint8), (64, 1))
    weight = coverage[..., None] / 255 * opacity
    blended = blend(picture, paint, coverage, opacity)
    assert np.abs(blended - (picture * (1 - weight) + paint * weight)).max() <= 1.5


def test_the_camera_changes_a_picture_but_moves_no_pixel():
    picture = np.full((41, 41, 3), (200, 180, 150), np.uint8)
    picture[16:25, 16:25] = 20, 40, 10
    camera, rng = Camera(1.5), Rng()
    shots = np.stack([camera(picture, rng, 2) for _ in range(300)])
    assert shots.dtype == np.uint8 and len({shot.tobytes() for shot in shots}) > 280
    mean = shots.mean((0, 3))
    rows, columns = np.nonzero(mean < (mean.min() + mean.max()) / 2)
    assert (rows.min(), rows.max(), columns.min(), columns.max()) == (16, 24, 16, 24)
    assert np.array_equal(camera(picture, rng, 0), picture)
