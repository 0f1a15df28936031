"""Repairing what pdfium makes of shaped text, such as Bangla from Chrome or LibreOffice.

These draw a cluster, or even each glyph, as a text object, and state its characters in an
`ActualText` mark. pdfium sorts a line's objects by position, which splits signs from letters.
It gives a cluster the box of its first object alone, repeats it where its objects are sorted
apart, reverses some right-to-left ones, and drops an object that is only a space.
"""

import ctypes
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pypdfium2
from pypdfium2 import raw

from dafnet.inputs.pdf.embedded_text import Box, Character
from dafnet.inputs.pdf.scans import placed_objects

_MAX_CLUSTER_BYTES = 128
# In ems. A blank glyph that moves the next one less is a joiner.
_MIN_SPACE = 0.08


@dataclass
class _Cluster:
    mark: Any
    indices: list[int] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)


def in_drawing_order(
    page: pypdfium2.PdfPage, by_object: Mapping[int, Sequence[Character]]
) -> list[Character]:
    """`by_object` has each text object's characters and typed spaces, by the object's address."""
    characters: list[Character] = []
    clusters: dict[int, _Cluster] = {}
    blank = None
    for item, matrix in placed_objects(page):
        if item.type != raw.FPDF_PAGEOBJ_TEXT:
            continue
        own, box = _left_to_right(by_object.get(address_of(item.raw), ())), item.get_bounds()
        if mark := actual_text_mark(item):
            cluster = clusters.setdefault(address_of(mark), _Cluster(mark))
            cluster.boxes.append(matrix.on_rect(*box))
            if cluster.indices:
                continue
        elif not own and (box[0] == box[2] or box[1] == box[3]):
            blank = blank or matrix.on_point(*item.get_matrix().get()[4:])
        if own and blank:
            if np.hypot(*np.subtract(own[0].origin, blank)) > _MIN_SPACE * own[0].size:
                characters.append(replace(own[0], text=" "))
            blank = None
        if mark:
            cluster.indices += range(len(characters), len(characters) + len(own))
        characters += own
    for cluster in clusters.values():
        _repair(cluster, characters)
    return characters


def actual_text_mark(item: Any) -> Any:
    """The text object's mark that has an `ActualText`, or None."""
    for index in range(raw.FPDFPageObj_CountMarks(item)):
        mark = raw.FPDFPageObj_GetMark(item, index)
        if raw.FPDFPageObjMark_GetParamValueType(mark, b"ActualText") == raw.FPDF_OBJECT_STRING:
            return mark
    return None


def address_of(pointer: Any) -> int:
    return ctypes.addressof(pointer.contents) if pointer else 0


def _left_to_right(own: Sequence[Character]) -> Sequence[Character]:
    if not any(unicodedata.bidirectional(each.text[0]) in ("R", "AL") for each in own):
        return own
    return sorted(own, key=lambda each: float(np.dot(each.origin, each.direction)))


def _repair(cluster: _Cluster, characters: list[Character]) -> None:
    texts = [characters[index].text for index in cluster.indices]
    if len(texts) > 1 and "".join(reversed(texts)) == _actual_text(cluster.mark):
        texts.reverse()
    lefts, bottoms, rights, tops = zip(*cluster.boxes, strict=True)
    whole = min(lefts), min(bottoms), max(rights), max(tops)
    for index, text in zip(cluster.indices, texts, strict=True):
        box = whole if len(cluster.boxes) > 1 else characters[index].box
        characters[index] = replace(characters[index], text=text, box=box)


def _actual_text(mark: Any) -> str:
    """Empty unless it is short and in UTF-16, as that of a right-to-left ligature is."""
    buffer, size = (ctypes.c_ubyte * _MAX_CLUSTER_BYTES)(), ctypes.c_ulong()
    raw.FPDFPageObjMark_GetParamBlobValue(mark, b"ActualText", buffer, len(buffer), size)
    data = bytes(buffer)[: size.value]
    return data.decode("utf-16", "replace") if data.startswith(b"\xfe\xff") else ""
