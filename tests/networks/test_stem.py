import numpy as np
import torch

from dafnet.binning import Binning, bin_planes
from dafnet.networks.stem import BinPlanes, FoldedBins, PlainRgb

IMAGES = torch.randint(256, (2, 9, 11, 3), dtype=torch.uint8, generator=torch.manual_seed(0))


def test_explicit_planes_equal_numpy():
    planes = BinPlanes(Binning())(IMAGES)[1].permute(1, 2, 0).numpy()
    assert np.array_equal(planes, bin_planes(IMAGES[1].numpy()))


def test_folded_stem_has_the_value_and_gradient_of_a_convolution_over_the_planes():
    stem = FoldedBins(Binning(), 6)
    torch.nn.init.normal_(stem.bin_weight)
    explicit = torch.einsum("nphw,pf->nfhw", BinPlanes(Binning())(IMAGES), stem.bin_weight)
    folded = stem(IMAGES)
    torch.testing.assert_close(folded, explicit, atol=1e-4, rtol=1e-4)
    pull = torch.randn(folded.shape)
    gradients = [torch.autograd.grad((y * pull).sum(), stem.bin_weight) for y in (folded, explicit)]
    torch.testing.assert_close(*gradients, atol=1e-4, rtol=1e-4)


def test_folded_stem_starts_as_ramps():
    difference = FoldedBins(Binning(), 4)(IMAGES) - PlainRgb(4)(IMAGES)
    assert difference.abs().mean() < 0.06
