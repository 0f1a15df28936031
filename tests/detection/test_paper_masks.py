from dataclasses import replace

import cv2
import numpy as np
import pytest

from dafnet.detection.binarizer import Binarizer
from dafnet.method import Request
from dafnet.pipeline.neural import Dafnet
from dafnet.runtime.models import ModelStore


class FixedSize(ModelStore):
    def load(self, kind):
        model = super().load(kind)
        if kind == "binarizer":
            model.settings["fixed_size"] = [32, 64]
        return model


@pytest.mark.parametrize("mode", ["auto", "scene", "page", "line", "word"])
def test_the_mask_of_a_papers_model_is_its_own_output(render, mode):
    picture = render("জল", em=120)
    plane = Binarizer(FixedSize().load("binarizer")).strokes(picture, 1)
    ink = cv2.resize(plane, picture.shape[1::-1]) > 128
    assert plane.shape == (32, 64) and 0.05 < ink.mean() < 0.6
    method, request = Dafnet(FixedSize()), Request(mode)
    for each in (request, replace(request, words=False)):
        assert np.array_equal(method(picture, each).mask == 0, ink)
