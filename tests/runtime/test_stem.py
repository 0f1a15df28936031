import numpy as np
import pytest

from dafnet.runtime.stem import FRACTION_BITS, StemTable


@pytest.mark.parametrize("width", [4, 12])
@pytest.mark.parametrize("shape", [(1, 1, 1), (3, 32, 96), (1, 301, 500)])
def test_features_are_the_clipped_sums_of_their_parts(width, shape):
    random = np.random.default_rng(0)
    parts = random.integers(-3000, 6000, (3, 256, width))
    pictures = random.integers(0, 256, (*shape, 3), np.uint8)
    sums = sum(parts[colour][pictures[..., colour]] for colour in range(3))
    table = StemTable.from_text(StemTable(parts).to_text(), width)
    assert np.array_equal(table(pictures), np.clip(sums >> FRACTION_BITS, 0, 255))


def test_parts_whose_bits_spell_no_number_pass_unchanged():
    parts = np.zeros((3, 256, 4), np.int16)
    # Read as one float, these are a signalling NaN, which arithmetic would alter.
    parts[0], parts[1] = (64, 96, 128, -15), (0, 0, 0, 175)
    assert StemTable(parts)(np.zeros((1, 1, 3), np.uint8)).tolist() == [[[2, 3, 4, 5]]]
