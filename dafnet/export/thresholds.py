"""Fitting the thresholds that depend on the weights, and storing them in `reader.onnx`."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

import cv2
import numpy as np
import onnx
from scipy.optimize import minimize

from dafnet.datasets import Sample
from dafnet.detection.binarizer import Binarizer
from dafnet.detection.multiscale import detect
from dafnet.errors import ModelError
from dafnet.export.rewriting import update_metadata
from dafnet.recognition.models import RecognitionModel, ScriptClassifier
from dafnet.recognition.thresholds import Thresholds
from dafnet.recognition.words import Recognizer
from dafnet.runtime.models import THRESHOLDS_KEY, ModelStore
from dafnet.system.atomic import write_whole

# A detected region is a word if labels cover over the first share, and none below the second.
_INSIDE, _OUTSIDE = 0.5, 0.1
# Log odds for each unit of evidence, where the fit starts.
_PRIOR_SCALE = 20.0
# How strongly the fit is held to the shipped thresholds, so that few regions cannot move them far.
_PRIOR_WEIGHT = 0.5
MIN_REGIONS = 20


def fit_thresholds(models: Path, samples: Sequence[Sample]) -> dict[str, float]:
    """Fit on the pictures whose words are labelled, and store the result in `models/reader.onnx`.

    With fewer than `MIN_REGIONS` true or false regions, the shipped thresholds are stored.
    """
    path = models / "reader.onnx"
    if not path.is_file():
        raise ModelError(f"{path}: no such file; the thresholds are kept in the reader's file")
    thresholds = Thresholds.from_dict(ModelStore(device="cpu").load("reader").thresholds)
    rows = np.array(list(labelled_regions(ModelStore(models), samples))).reshape(-1, 5)
    if min(rows[:, -1].sum(), (1 - rows[:, -1]).sum()) >= MIN_REGIONS:
        thresholds = regress(rows[:, :-1], rows[:, -1], thresholds)
    fitted = {name: round(value, 4) for name, value in asdict(thresholds).items()}
    model = onnx.load_model_from_string(path.read_bytes())
    update_metadata(model, {THRESHOLDS_KEY: json.dumps(fitted)})
    write_whole(path, model.SerializeToString())
    return fitted


def labelled_regions(store: ModelStore, samples: Sequence[Sample]) -> Iterator[tuple[float, ...]]:
    """A row a detected region: its score, `RecognizedRegion.cues`, and 1 if it is a word."""
    binarizer = Binarizer(store.load("binarizer"))
    reader = RecognitionModel(store.load("reader"), store.letters())
    recognize = Recognizer(reader, ScriptClassifier(store.load("script")))
    for sample in samples:
        if sample.words is None:
            continue
        image = sample.load_image()
        labels = [(cv2.convexHull(word.polygon), word.ignore) for word in sample.words]
        found = detect(binarizer, image, strokes=False).words
        for region, word in zip(
            found, recognize(image, [each.quad for each in found]), strict=True
        ):
            area = max(cv2.contourArea(region.quad), 1)
            shares = [(cv2.intersectConvexConvex(region.quad, h)[0] / area, i) for h, i in labels]
            inside = sum(share for share, ignore in shares if not ignore) > _INSIDE
            outside = sum(share for share, _ in shares) < _OUTSIDE
            if sample.no_text is not None:
                empty = (cv2.intersectConvexConvex(region.quad, each)[0] for each in sample.no_text)
                outside = outside and sum(empty) / area > _INSIDE
            if word.reading.scripts and (inside or outside):
                yield region.score, *word.cues, float(inside)


def regress(cues: np.ndarray, truth: np.ndarray, start: Thresholds) -> Thresholds:
    """Logistic regression on `cues` (regions, 4), regularized towards `start`."""
    inputs = np.column_stack([cues, -np.ones(len(cues))])
    prior = _PRIOR_SCALE * np.array([1, *asdict(start).values()])
    signs = 2 * truth - 1

    def loss(weights: np.ndarray) -> float:
        misfit = np.logaddexp(0, -signs * (inputs @ weights)).sum()
        return float(misfit + _PRIOR_WEIGHT * np.square(weights - prior).sum() / 2)

    score, *others = minimize(loss, prior, bounds=[(1, None), *[(None, None)] * 4]).x.tolist()
    return Thresholds(*(weight / score for weight in others))
