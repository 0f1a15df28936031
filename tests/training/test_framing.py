"""`jitter` and `recolour`: the paper's random scaling and cropping of labelled pictures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dafnet.errors import UsageError
from dafnet.synthesis.rng import Rng
from dafnet.training.data.base import Progress
from dafnet.training.data.binarizer import BinarizerData
from dafnet.training.data.pictures.framing import jittered

spans = st.lists(st.integers(0, 90), min_size=2, max_size=2, unique=True).map(sorted)


@pytest.fixture(scope="module")
def dark_word(labelled):
    return labelled("mask", "words", count=1, light=False)


def batches(root, **options):
    """A training batch, and the one picture as validation sees it."""
    sources = {"sets": {str(root): 1}, "real_share": (1, 1), "validation": [str(root)]}
    data = BinarizerData((32, 64), batch_size=60, **sources, **options)
    data.setup()
    return next(data.batches(Rng(), Progress())), next(iter(data.val_dataloader()))


def likeness(batch):
    """Of each picture's grey to its ink: near -1 for dark letters under their own mask."""
    pairs = zip(batch["images"], batch["ink"], strict=True)
    return np.array([np.corrcoef(image.mean(2).flat, ink.flat)[0, 1] for image, ink in pairs])


@pytest.mark.slow
@given(spans, spans, st.floats(0, 0.9), st.integers(0, 99))
def test_a_jittered_box_is_in_the_picture_and_holds_the_box_or_lies_in_it(xs, ys, jitter, seed):
    box = jittered((xs[0], ys[0], xs[1], ys[1]), (90, 120), jitter, Rng(seed))
    for (low, high), (start, end), limit in ((xs, box[::2], 120), (ys, box[1::2], 90)):
        assert 0 <= start < end <= limit
        assert abs(end - start - (high - low)) <= jitter * (high - low) + 1
        assert (start - low) * (end - high) <= 0


@pytest.mark.parametrize("framing", ["word", "whole"])
def test_jitter_moves_the_picture_with_its_mask_and_spares_validation(dark_word, framing):
    plain, plain_check = batches(dark_word, framing=framing)
    varied, check = batches(dark_word, framing=framing, jitter=0.35)
    assert (plain["images"] == plain_check["images"].numpy()).all()
    assert len({ink.tobytes() for ink in varied["ink"]}) > 30
    assert likeness(varied).max() < -0.9
    assert check["images"].equal(plain_check["images"])


def test_recolour_gives_both_polarities_and_leaves_the_mask(dark_word):
    batch, check = batches(dark_word, framing="word", recolour=True)
    assert (batch["ink"] == check["ink"].numpy()).all()
    assert 0.2 < (likeness(batch) > 0).mean() < 0.6
    # A hard shadow across the word lowers its likeness.
    assert np.abs(likeness(batch)).min() > 0.5 and np.median(np.abs(likeness(batch))) > 0.9
    assert likeness({name: value.numpy() for name, value in check.items()}) < -0.9


@pytest.mark.parametrize("jitter", [-0.1, 1, 35])
def test_jitter_is_a_share(jitter):
    with pytest.raises(UsageError, match=r"data\.jitter"):
        BinarizerData(jitter=jitter)
