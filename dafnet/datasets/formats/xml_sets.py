"""ICDAR 2003 and SVT, with one XML file for a set, and KAIST, with one for each picture."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from dafnet.datasets.folder import Folder, Pictures, report_left_out, require_pictures
from dafnet.datasets.formats.xml_files import Element, element_context, parse_xml
from dafnet.datasets.label_files import BadLabel, clean, coordinate, head
from dafnet.datasets.masks import guess_coding
from dafnet.datasets.samples import Sample, WordLabel, box
from dafnet.datasets.scripts import script_of_letters
from dafnet.errors import DataError


def read_tagsets(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    """ICDAR 2003 lists each picture in several files; the entry with the most text is kept."""
    found: dict[Path, tuple[WordLabel, ...]] = {}
    missing: dict[str, None] = {}
    for path in labels:
        for image in parse_xml(path).iter("image"):
            with element_context(path, image):
                if not (name := clean(image.findtext("imageName", ""))):
                    raise BadLabel("an <image> has no <imageName>")
            words = tuple(
                WordLabel(_box(path, each), text=clean(each.findtext("tag", "")) or None)
                for each in image.iter("taggedRectangle")
            )
            picture = folder.resolve(path, name)
            if picture is None:
                missing[f"{name} in {path}"] = None
            elif picture not in found or _count_texts(words) > _count_texts(found[picture]):
                found[picture] = words
    require_pictures(folder, list(missing), len(missing) + len(found))
    return (Sample(picture, words=words, as_stored=True) for picture, words in found.items())


def is_kaist(_: Folder, labels: Sequence[Path]) -> bool:
    return any("<imageName" in text and "<words" in text for text in map(head, labels))


def read_kaist(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    """Damaged files are reported and passed over, since the download is known to hold some."""
    bitmaps = [path for path in folder.pictures if path.suffix.lower() == ".bmp"]
    masks = {(path.parent, path.stem.lower()): path for path in bitmaps}
    photos = Pictures(folder, (p for p in folder.pictures if p.suffix.lower() != ".bmp"))
    samples, damaged = [], []
    for label, picture in photos.pair(labels):
        try:
            root = _parse_kaist(label)
            words = tuple(_kaist_word(label, each) for each in root.iter("word"))
        except DataError as error:
            damaged.append(error)
            continue
        mask = masks.get((label.parent, label.stem.lower()))
        # A picture of this set without words is one that was never labelled.
        samples.append(Sample(picture, mask, words or None, as_stored=True))
    if damaged and not samples:
        raise damaged[0]
    report_left_out("damaged label files", damaged)
    coding = guess_coding([sample.mask for sample in samples if sample.mask])
    return (replace(sample, mask_coding=coding) for sample in samples)


def _parse_kaist(path: Path) -> Element:
    """The set was saved in the Korean code page, which a file may leave undeclared or misname."""
    try:
        return parse_xml(path)
    except DataError:
        return parse_xml(path, "cp949")


def _kaist_word(path: Path, word: Element) -> WordLabel:
    text = clean("".join(each.get("char", "") for each in word.iter("character")))
    return WordLabel(_box(path, word), script_of_letters(text), text or None)


def _count_texts(words: Sequence[WordLabel]) -> int:
    return sum(word.text is not None for word in words)


def _box(path: Path, element: Element) -> np.ndarray:
    with element_context(path, element):
        names = ("x", "y", "width", "height")
        if absent := [name for name in names if name not in element.attrib]:
            raise BadLabel(f"<{element.tag}> has no {absent[0]}")
        x, y, width, height = (coordinate(element.get(name)) for name in names)
    return box(x, y, x + width, y + height)
