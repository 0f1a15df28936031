import numpy as np
import pytest

from dafnet.binning import Binning, bin_planes, fold, look_up, overlapped_bins


def algorithm_1(channel, size):
    planes = []
    half = size // 2
    for lower in range(0, 255, half):
        upper = lower + size - 1 + half
        planes.append((channel >= lower) & (channel <= upper))
    return planes


def algorithm_2(image, lower, upper, step):
    planes, track, size = [], 0, lower
    while size <= upper:
        planes += algorithm_1(image[:, :, track % 3].astype(int), size)
        track, size = track + 1, size + step
    return np.dstack(planes)


@pytest.fixture
def image():
    """Every value of every channel, in a different order for each."""
    rng = np.random.default_rng(0)
    return np.dstack([rng.permutation(256).reshape(8, 32) for _ in range(3)]).astype(np.uint8)


SIZES = [(24, 92, 4), (56, 56, 1), (7, 200, 31), (2, 10, 3)]


@pytest.mark.parametrize("sizes", SIZES)
def test_planes_equal_the_pseudo_code(image, sizes):
    assert np.array_equal(bin_planes(image, Binning(*sizes)), algorithm_2(image, *sizes))


@pytest.mark.parametrize("sizes", SIZES)
def test_folded_table_equals_a_convolution_over_the_planes(image, sizes):
    binning = Binning(*sizes)
    weight = np.random.default_rng(1).normal(size=(len(binning.bins()), 5))
    folded = look_up(image, fold(weight, binning))
    np.testing.assert_allclose(folded, algorithm_2(image, *sizes) @ weight, atol=1e-9)
    np.testing.assert_allclose(folded, bin_planes(image, binning) @ weight, atol=1e-9)


def test_default_sizes_make_194_planes(image):
    assert bin_planes(image).shape == (8, 32, 194)


@pytest.mark.parametrize("size", [24, 56, 92])
def test_any_range_as_wide_as_the_size_falls_in_one_bin(size):
    bins = overlapped_bins(size)
    for low in range(257 - size):
        assert any(low in each and low + size - 1 in each for each in bins)


def test_wrong_sizes_and_pictures_are_refused():
    with pytest.raises(ValueError, match="lower <= upper"):
        Binning(40, 20, 4)
    with pytest.raises(ValueError, match="uint8 RGB"):
        bin_planes(np.zeros((4, 4, 3), np.float32))
