"""ALTO, from dafnet and from other tools. A `String` may be a word or a whole line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from dafnet.datasets import label_files
from dafnet.datasets.corrections import word_label
from dafnet.datasets.folder import Folder, report_left_out, require_pictures
from dafnet.datasets.formats.xml_files import Element, element_context, parse_xml, point_list
from dafnet.datasets.label_files import BadLabel, clean, coordinate
from dafnet.datasets.pixels import has_pages, load_page_pixels
from dafnet.datasets.samples import Sample, WordLabel, box
from dafnet.results import LANGUAGE_TAGS

_BOX = ("HPOS", "VPOS", "WIDTH", "HEIGHT")
_SCRIPTS = {tag: script for script, tag in LANGUAGE_TAGS.items()}


def read_alto(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    samples, missing, empty = [], [], []
    for path in labels:
        root = parse_xml(path)
        name = clean(root.findtext(".//sourceImageInformation/fileName", ""))
        if not (picture := folder.picture_of(path, name, r"\.alto$")):
            missing.append(path)
            continue
        in_pixels = clean(root.findtext(".//MeasurementUnit", "pixel")) == "pixel"
        for page_number, page in enumerate(root.iter("Page"), 1):
            with element_context(path, page):
                sample = _sample(path, picture, page, page_number, in_pixels)
            if sample.words:
                samples.append(sample)
            else:
                empty.append(f"{path}, page {page_number}")
    require_pictures(folder, missing, len(labels))
    report_left_out("pages without text lines", empty)
    return iter(samples)


def _sample(path: Path, picture: Path, page: Element, page_number: int, in_pixels: bool) -> Sample:
    words = [word for line in page.iter("TextLine") for word in _words_of(path, line)]
    size = label_files.size(page.get("WIDTH"), page.get("HEIGHT"))
    if has_pages(picture):
        page_number = max(1, round(coordinate(page.get("PHYSICAL_IMG_NR", page_number))))
    elif page_number > 1:
        raise BadLabel(f"a second <Page>, but {picture} has only one")
    if not in_pixels:
        if size is None:
            raise BadLabel("its unit is not the pixel, so the <Page> needs WIDTH and HEIGHT")
        scale = np.float32(load_page_pixels(picture, page_number, None).shape[1] / size[0])
        words = [replace(word, polygon=word.polygon * scale) for word in words]
        size = round(size[0] * scale), round(size[1] * scale)
    return Sample(picture, words=tuple(words), page=page_number, size=size)


def _words_of(path: Path, line: Element) -> list[WordLabel]:
    strings = line.findall("String")
    texts = [clean(string.get("CONTENT", "")) for string in strings]
    if texts and (hyphen := line.find("HYP")) is not None:
        texts[-1] += "-" if hyphen.get("CONTENT") in (None, "\xad") else hyphen.attrib["CONTENT"]
    polygons = [_polygon(path, string) for string in strings]
    if strings and all(polygon is not None for polygon in polygons) and not _is_whole_line(texts):
        return [
            word_label(polygon, text, _SCRIPTS.get(string.get("LANG", "")))
            for string, text, polygon in zip(strings, texts, polygons, strict=True)
            if polygon is not None
        ]
    outline = _polygon(path, line)
    if outline is None and len(polygons) == 1:
        outline = polygons[0]
    with element_context(path, line):
        if outline is None:
            raise BadLabel("a <TextLine> has neither a box nor a polygon")
    text = " ".join(filter(None, texts))
    return [word_label(outline, text) if text else WordLabel(outline, ignore=True)]


def _is_whole_line(texts: Sequence[str]) -> bool:
    """One `String` for a whole line. The line's outline is then tighter than the string's box."""
    return len(texts) == 1 and " " in texts[0]


def _polygon(path: Path, element: Element) -> np.ndarray | None:
    with element_context(path, element):
        if (shape := element.find("Shape/Polygon")) is not None:
            return point_list(shape.get("POINTS", ""))
        if not all(name in element.attrib for name in _BOX):
            return None
        left, top, width, height = (coordinate(element.get(name)) for name in _BOX)
    return box(left, top, left + width, top + height)
