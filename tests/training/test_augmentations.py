import pickle

import numpy as np
import pytest

from dafnet.datasets import WordLabel
from dafnet.datasets.samples import box
from dafnet.errors import UsageError
from dafnet.synthesis.rng import Rng
from dafnet.training.data.augmentations import Augmentations
from dafnet.training.data.base import Progress
from dafnet.training.data.pictures.labelled_picture import LabelledPicture
from dafnet.training.kinds import KINDS


def transform(name, **arguments):
    return {"__class_fullname__": name, "p": 1} | arguments


@pytest.mark.parametrize("kind", ["reader", "script", "binarizer"])
def test_they_reach_the_real_pictures_and_follow_the_seed(labelled, kind):
    sets = {str(labelled("text", "script", "mask", count=4)): 1}

    def images(*transforms):
        data = KINDS[kind].data(
            sets=sets, real_share=(1, 1), batch_size=4, augmentations=list(transforms)
        )
        data.setup()
        return next(pickle.loads(pickle.dumps(data)).batches(Rng(), Progress()))["images"]

    assert np.ptp(images(), axis=3).any() and not np.ptp(images(transform("ToGray")), axis=3).any()
    noise = transform("GaussNoise")
    assert np.array_equal(images(noise), images(noise))


@pytest.mark.parametrize("words", [None, [], [WordLabel(box(4, 4, 20, 12))]])
def test_masks_and_words_move_with_the_picture(words):
    ink = np.zeros((32, 64), np.uint8)
    ink[4:12, 4:20] = 255
    picture = LabelledPicture(np.dstack([ink] * 3), ink, np.full_like(ink, 255), words)
    shift = transform("Affine", translate_px={"x": 30, "y": 10})
    moved = Augmentations([shift]).with_labels(picture, Rng())
    assert moved.ink[14:22, 34:50].all() and np.array_equal(moved.ink, moved.image[..., 0])
    assert not moved.known[:, :30].any() and (moved.words is None) == (words is None)
    for word in moved.words or ():
        np.testing.assert_allclose(word.polygon, box(34, 14, 50, 22), atol=0.01)


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        (transform("Blurr"), "entry 1: .*'Blurr' is missing"),
        ({"Blur": {}}, "entry 1: needs `__class_fullname__`"),
        (transform("Blur", limit=3), "entry 1: .*limit"),
        (transform("Normalize"), "leave out Normalize"),
    ],
)
def test_a_wrong_transform_is_named(wrong, said):
    with pytest.raises(UsageError, match=said):
        Augmentations([wrong])(np.zeros((8, 8, 3), np.uint8), Rng())
