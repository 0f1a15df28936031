"""Line drawings with labels: graphs, flow charts, geometry, atoms and apparatus."""

import math
from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np

from dafnet.synthesis.render.documents import colours
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.sheet import BLACK, Area, width_of
from dafnet.synthesis.text import formulas


class Diagram:
    """Draws within an area. Points are shares of its width and height."""

    def __init__(self, frame: Frame, area: Area) -> None:
        self._frame, self._area, self._rng = frame, area, frame.canvas.rng
        self._face = replace(frame.face.sized(self._rng.uniform(0.65, 1)), colour=BLACK)
        self._pen = colours.strong(self._rng) if self._rng.happens(0.3) else BLACK
        self._weight = self._rng.choice((1, 1, 2))
        self._coloured = self._rng.happens(0.55)
        self._texts: list[str] = []

    def draw(self) -> list[str]:
        """Gives the labels."""
        drawings = self._graph, self._flow_chart, self._geometry, self._atoms, self._objects
        self._rng.choices(drawings, (1, 1, 1, 1.3, 2))[0]()
        return self._texts

    def _pixels(self, points: np.ndarray | list[tuple[float, float]]) -> np.ndarray:
        low, high = np.reshape(self._area, (2, 2))
        return (low + np.clip(points, 0, 1) * (high - low)).astype(np.int32)

    def _path(self, points: np.ndarray | list[tuple[float, float]], closed: bool = False) -> None:
        image, outline = self._frame.canvas.image, [self._pixels(points)]
        if closed and self._coloured:
            fill = self._rng.choice((colours.tint, colours.strong))(self._rng)
            cv2.fillPoly(image, outline, fill, cv2.LINE_AA)
        cv2.polylines(image, outline, closed, self._pen, self._weight, cv2.LINE_AA)

    def _arrow(self, start: tuple[float, float], end: tuple[float, float]) -> None:
        first, last = self._pixels([start, end]).tolist()
        tip = 0.4 * self._face.em / max(math.dist(first, last), 1)
        image = self._frame.canvas.image
        cv2.arrowedLine(image, first, last, self._pen, self._weight, cv2.LINE_AA, tipLength=tip)

    def _label(self, words: list[str], x: float, y: float, boxed: bool = False) -> None:
        canvas, face, (left, top, right, bottom) = self._frame.canvas, self._face, self._area
        word_images = canvas.rasterize(words, face)
        width = width_of(word_images, face)
        if width > right - left:
            return
        x, y = self._pixels([(x, y)])[0].tolist()
        x = min(max(left, x - width / 2), right - width)
        y = min(max(top + face.em, y + 0.3 * face.em), bottom - 0.3 * face.em)
        if boxed:
            pad = 0.3 * face.em
            area = x - pad, y - face.em - pad, x + width + pad, y + 2 * pad
            canvas.box(area, colours.tint(self._rng), self._pen, self._rng.choice((0, pad)))
        self._texts.append(canvas.put_line(word_images, x, y, face))

    def _graph(self) -> None:
        rng, frame = self._rng, self._frame
        self._arrow((0.14, 0.82), (1, 0.82))
        self._arrow((0.14, 0.82), (0.14, 0))
        ticks, ruled = rng.randint(0, 6), rng.happens(0.3)
        for tick, share in enumerate(np.linspace(0.1, 0.75, ticks).tolist(), 1):
            self._label([frame.number(10 * tick)], 0.05, 0.82 - share)
            self._label([frame.number(tick)], 0.14 + share, 0.88)
            if ruled:
                self._path([(0.14, 0.82 - share), (1, 0.82 - share)])
        xs = np.linspace(0.2, 0.9, rng.randint(3, 9))
        if rng.happens(0.4):
            for x, y in zip(xs.tolist(), rng.arrays.uniform(0, 0.7, 9).tolist(), strict=False):
                self._path([(x, 0.82), (x, y), (x + 0.06, y), (x + 0.06, 0.82)], True)
        else:
            self._path(np.c_[xs, np.sort(rng.arrays.uniform(0.05, 0.8, len(xs)))[::-1]])
            self._label(frame.title_words(1, 2), rng.uniform(0.4, 0.8), rng.uniform(0.1, 0.6))
        self._label(frame.title_words(1, 3), 0.55, 1)

    def _flow_chart(self) -> None:
        rng, boxed = self._rng, self._rng.happens(0.75)
        left, top, right, bottom = (edge / self._face.em for edge in self._area)
        ys = np.linspace(0.08, 0.92, max(2, min(4, int((bottom - top) / 3.5)))).tolist()
        above, nodes = [0.5], [(0.5, ys[0])]
        for before, y in pairwise(ys):
            count = rng.randint(1, max(2, int((right - left) / 6)))
            xs = np.linspace(0.1, 0.9, count).tolist() if count > 1 else [0.5]
            for x in xs:
                source = min(above, key=lambda each, x=x: abs(each - x))  # type: ignore[misc]
                self._path([(source, before + 0.08), (source, (before + y) / 2)])
                self._path([(source, (before + y) / 2), (x, (before + y) / 2)])
                self._arrow((x, (before + y) / 2), (x, y - 0.08))
            above, nodes = xs, [*nodes, *((x, y) for x in xs)]
        for x, y in nodes:
            self._label(self._frame.title_words(1, 1), x, y, boxed)

    def _geometry(self) -> None:
        rng = self._rng
        count = rng.randint(3, 5)
        angles = np.arange(count) * math.tau / count + rng.arrays.uniform(0, 0.7, count)
        points = np.c_[np.cos(angles), np.sin(angles)]
        points = 0.1 + 0.8 * (points - points.min(0)) / np.ptp(points, axis=0)
        self._path(points, True)
        if rng.happens(0.4):
            self._path(_ellipse(0.5, 0.5, 0.42, 0.42))
        self._path([tuple(points[0]), tuple(points[1:3].mean(0))])
        for letter, (x, y) in zip("ABCDE", (0.5 + 1.2 * (points - 0.5)).tolist(), strict=False):
            self._label([letter], x, y)

    def _atoms(self) -> None:
        """A row of shells around symbols, with electrons, and with signs and arrows between."""
        rng, (left, top, right, bottom) = self._rng, self._area
        aspect = (right - left) / (bottom - top)
        count = rng.randint(1, max(1, min(5, round(aspect + 1))))
        reach = min(0.5, 0.45 * aspect / count)
        xs = np.linspace(reach / aspect, 1 - reach / aspect, count) if count > 1 else [0.5]
        rows = (0.5,) if reach > 0.3 else (reach, 1 - reach)
        for x, y in ((float(x), y) for x in xs for y in rows):
            for radius in np.linspace(reach, 0.5 * reach, rng.randint(1, 3)).tolist():
                radius *= rng.uniform(0.7, 1)
                shell = _ellipse(x, y, radius / aspect, radius)
                self._path(shell, rng.happens(0.2))
                for point in self._pixels(shell[:: rng.randint(3, 12)]).tolist():
                    cv2.circle(self._frame.canvas.image, point, rng.randint(1, 2), self._pen, -1)
            self._label([rng.choice(("H", "O", "C", "N", "Cl", "Na", "Mg", "+"))], x, y)
        for x in ((first + second) / 2 for first, second in pairwise(map(float, xs))):
            if rng.happens(0.5):
                self._arrow((x - 0.15 / count, 0.5), (x + 0.15 / count, 0.5))
            elif rng.happens(0.6):
                self._label(["+"], x, 0.5)
        if rng.happens(0.4):
            self._label(self._frame.title_words(1, 2), 1, rng.choice((0, 1)))

    def _objects(self) -> None:
        """Things side by side, each a heap of shapes, with labels at the ends of pointers."""
        rng = self._rng
        left, top, right, bottom = self._area
        count = rng.randint(1, max(1, round((right - left) / (bottom - top))))
        reach, labelled = rng.uniform(0.3, 0.5) / count, rng.happens(0.7)
        for middle in ((np.arange(count) + 0.5) / count).tolist():
            for shape in range(rng.randint(2, 12)):
                size = rng.uniform(0.1, 0.6) if shape else 1
                x, y = middle + (1 - size) * reach * rng.uniform(-1, 1), rng.uniform(0.2, 0.8)
                outline = _ellipse(x, y if shape else 0.5, size * reach, size * 0.48)
                outline = rng.choice((outline, outline[3::6], outline[:: rng.randint(2, 5)]))
                self._path(outline + rng.field(len(outline), 2) * rng.choice((0, 0.02)), True)
            for y in rng.sample((0.0, 0.25, 0.5, 0.75, 1.0), rng.randint(1, 5) * labelled):
                x = middle + rng.choice((-0.42, 0.42)) / count
                self._path([((x + 2 * middle) / 3, (y + 0.5) / 2), (x, y + 0.05)])
                words = formulas.expression(rng).split()[:2] if rng.happens(0.2) else None
                self._label(words or self._frame.title_words(1, 2), x, y)


def _ellipse(x: float, y: float, across: float, down: float) -> np.ndarray:
    angles = np.linspace(0, math.tau, 25)
    return np.c_[x + across * np.cos(angles), y + down * np.sin(angles)]
