"""One HTML file with the worst faults of each cause: picture, truth and result."""

import base64
from collections import defaultdict
from collections.abc import Iterable
from html import escape

import cv2
import numpy as np

from dafnet.datasets.masks import MASK_TEXT, MASK_UNSCORED
from dafnet.datasets.samples import Sample
from dafnet.evaluation.cases import Case
from dafnet.evaluation.faults import Cause, Fault
from dafnet.evaluation.measures import POOR_MASK_F
from dafnet.evaluation.run import Evaluation, Example
from dafnet.evaluation.summary import summary

_BLUE, _ORANGE, _GREY = (0, 114, 178), (230, 110, 0), (200, 200, 200)
_MAX_WIDTH, _MAX_HEIGHT, _MAX_ZOOM = 400, 280, 3
_MARGIN_SHARE = 0.7
_NOTHING = "<small>nothing</small>"
_MEANINGS = {
    Cause.MISSED: "Nothing was found here. The largest come first.",
    Cause.SPLIT: "One labelled word or phrase was found as several.",
    Cause.MERGED: "Several labelled words were found as one.",
    Cause.MISPLACED: "A word was found, but it overlaps the labelled one too little.",
    Cause.FALSE_WORD: "No word is labelled here. The most confident come first.",
    Cause.WRONG_SCRIPT: "Found, but named as another script. The most confident come first.",
    Cause.MISREAD: "Found, but spelt otherwise. The highest error rates come first.",
    Cause.POOR_MASK: f"F is below {POOR_MASK_F}. Blue is missed text, and orange is false text.",
    Cause.OUT_OF_ORDER: "A region was not read whole and in its turn. The largest come first.",
    Cause.WRONG_KIND: "A region's words are in blocks of other kinds. The largest come first.",
}
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 80rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; table-layout: fixed; width: 100% }
td, th { padding: .5rem; text-align: left; vertical-align: top; border-top: 1px solid #ccc }
td { white-space: pre-wrap; overflow-wrap: anywhere }
img { display: block; max-width: 100%; outline: 1px solid #ddd; margin-bottom: .25rem }
small { color: #555 } nav a { margin-right: 1rem } pre { overflow-x: auto }
"""


def worst_page(evaluation: Evaluation, title: str) -> str:
    """A page that needs no other file. It loads the pictures of the examples again."""
    by_sample: dict[Sample, list[Example]] = defaultdict(list)
    for examples in evaluation.worst.values():
        for example in examples:
            by_sample[example.sample].append(example)
    rows: dict[Example, str] = {}
    for sample, examples in by_sample.items():
        cases = evaluation.load_cases(sample)
        rows |= {each: _row(each.fault, cases[each.case], sample) for each in examples}
    causes = [cause for cause in Cause if evaluation.worst.get(cause)]
    links = "".join(f'<a href="#{c.name}">{c} ({evaluation.causes[c]})</a> ' for c in causes)
    sections = "".join(
        f'<h2 id="{cause.name}">{cause.capitalize()}: {len(evaluation.worst[cause])} of '
        f"{evaluation.causes[cause]}</h2><p>{_MEANINGS[cause]}</p>\n"
        "<table><tr><th>Picture</th><th>Truth</th><th>Result</th></tr>\n"
        f"{''.join(rows[example] for example in evaluation.worst[cause])}</table>\n"
        for cause in causes
    )
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n<body>"
        f"<h1>{escape(title)}</h1><nav>{links}</nav><pre>{escape(summary(evaluation))}</pre>\n"
        f"{sections}</body></html>\n"
    )


def _row(fault: Fault, case: Case, sample: Sample) -> str:
    labelled = [word.polygon for word in fault.labelled]
    found = [np.array(word.polygon, np.float32) for word in fault.found]
    left, top, right, bottom = _window(labelled + found, case.image)
    picture, scale = _fitted(case.image[top:bottom, left:right])
    truth = result = ""
    if fault.ink is not None and case.mask is not None:
        truth = _embedded(_fitted(cv2.cvtColor(case.mask, cv2.COLOR_GRAY2RGB))[0], "true mask")
        result = _embedded(_fitted(_mask_errors(case.mask, fault.ink))[0], "found mask")
    elif labelled or found:
        truth, result = (
            _embedded(_outlined(picture, ((p - (left, top)) * scale for p in some), colour), name)
            for some, colour, name in ((labelled, _BLUE, "labelled"), (found, _ORANGE, "found"))
        )
    return (
        f"<tr><td>{_embedded(picture, 'picture')}<small>{escape(str(sample.image))}</small></td>"
        f"<td>{truth}{escape(fault.truth)}</td>"
        f"<td>{result}{escape(fault.result) or _NOTHING}</td></tr>\n"
    )


def _window(polygons: list[np.ndarray], image: np.ndarray) -> tuple[int, int, int, int]:
    """The words with some of their surroundings, or the whole picture."""
    height, width = image.shape[:2]
    if not polygons:
        return 0, 0, width, height
    points = np.concatenate(polygons)
    margin = _MARGIN_SHARE * np.ptp(points, axis=0).min() + 4
    low = np.clip(points.min(0) - margin, 0, (width - 1, height - 1)).astype(int)
    high = np.clip(points.max(0) + margin, low + 1, (width, height)).astype(int)
    return low[0], low[1], high[0], high[1]


def _fitted(pixels: np.ndarray) -> tuple[np.ndarray, float]:
    height, width = pixels.shape[:2]
    scale = min(_MAX_WIDTH / width, _MAX_HEIGHT / height, _MAX_ZOOM)
    size = max(1, round(width * scale)), max(1, round(height * scale))
    return cv2.resize(pixels, size, interpolation=cv2.INTER_AREA), scale


def _outlined(
    picture: np.ndarray, polygons: Iterable[np.ndarray], colour: tuple[int, int, int]
) -> np.ndarray:
    outlines = [polygon.round().astype(np.int32) for polygon in polygons]
    # A white rim keeps the line visible on a background of its own colour.
    rimmed = cv2.polylines(picture.copy(), outlines, True, (255, 255, 255), 4, cv2.LINE_AA)
    return cv2.polylines(rimmed, outlines, True, colour, 2, cv2.LINE_AA)


def _mask_errors(truth: np.ndarray, packed_ink: np.ndarray) -> np.ndarray:
    ink = np.unpackbits(packed_ink, count=truth.size).reshape(truth.shape)
    palette = np.array([(255, 255, 255), _ORANGE, _BLUE, (0, 0, 0)], np.uint8)
    errors = palette[ink + np.uint8(2) * (truth == MASK_TEXT)]
    errors[truth == MASK_UNSCORED] = _GREY
    return errors


def _embedded(pixels: np.ndarray, name: str) -> str:
    jpeg = cv2.imencode(".jpg", pixels[..., ::-1], (cv2.IMWRITE_JPEG_QUALITY, 85))[1]
    return f'<img alt="{name}" src="data:image/jpeg;base64,{base64.b64encode(jpeg.data).decode()}">'
