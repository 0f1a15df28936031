"""Tesseract as a method that `dafnet.evaluation` can score."""

import os
import subprocess
from collections import defaultdict
from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.imaging.geometry import enclose
from dafnet.method import Request
from dafnet.results import Line, Page, Word, as_polygon


@dataclass(frozen=True)
class Tesseract:
    """Its `-l` and its `--psm`. It names no scripts, and makes no mask."""

    languages: str
    layout: int

    def read_pixels(self, image: np.ndarray, request: Request) -> Page:
        command = ["tesseract", "-", "-", "-l", self.languages, "--psm", str(self.layout), "tsv"]
        picture = cv2.imencode(".bmp", image[..., ::-1])[1].tobytes()
        one_thread = os.environ | {"OMP_THREAD_LIMIT": "1"}
        done = subprocess.run(
            command, input=picture, capture_output=True, check=True, env=one_thread
        )
        rows = defaultdict(list)
        for row in done.stdout.decode().splitlines()[1:]:
            cells = row.split("\t")
            if text := cells[11].strip():
                x, y, width, height = map(int, cells[6:10])
                box = (x, y), (x + width, y), (x + width, y + height), (x, y + height)
                rows[*cells[2:5]].append(Word(box, "", 0, text, 1))
        lines = (
            Line(as_polygon(enclose([np.array(w.polygon, np.float32) for w in row])), tuple(row))
            for row in rows.values()
        )
        return Page(image.shape[1], len(image), tuple(lines))
