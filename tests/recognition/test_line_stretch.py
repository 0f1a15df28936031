"""A reader sees lines at the stretch that it was trained with."""

import numpy as np
import pytest

from dafnet.imaging.crops import recognizer_width
from dafnet.networks.reader import ReaderShape
from dafnet.recognition.models import RecognitionModel
from dafnet.runtime.models import ModelStore
from dafnet.training.data.reader import ReaderData
from dafnet.training.data.real_crops import RealCrop


def crop(aspect):
    return np.zeros((32, round(32 * aspect), 3), np.uint8)


@pytest.mark.parametrize(
    ("stored", "line_width"), [({}, 480), ({"line_stretch": 1.0}, 384)], ids=["0.1.0", "narrow"]
)
def test_reading_and_training_agree_on_the_widths(stored, line_width):
    model = ModelStore().load("reader")
    model.settings = model.settings | {"shape": {"height": 32} | stored}
    crops = [crop(3), crop(12)]
    assert [4 * len(frames) for frames in RecognitionModel(model)(crops)] == [120, line_width]
    items = [(RealCrop(each, (0, 0, each.shape[1], 32), "latin", "a"), ["a"]) for each in crops]
    batches = ReaderData(**stored).validation_batches(items)
    assert [batch["images"].shape[2] for batch in batches] == [120, line_width]


def test_a_longer_line_is_never_seen_narrower():
    widths = [recognizer_width(crop(aspect), 32, 1.0) for aspect in np.arange(0.5, 18, 0.1)]
    assert widths == sorted(widths)


def test_a_stretch_that_leaves_letters_no_frame_is_refused():
    with pytest.raises(ValueError, match="line_stretch"):
        ReaderShape(line_stretch=0.1)
