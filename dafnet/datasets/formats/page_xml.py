"""PAGE XML, as eScriptorium, Transkribus and Aletheia save it: a file a page."""

import logging
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from dafnet.datasets import label_files
from dafnet.datasets.corrections import TextLine, corrected_words, word_label
from dafnet.datasets.folder import Folder, report_left_out, require_pictures
from dafnet.datasets.formats.page_regions import page_regions
from dafnet.datasets.formats.xml_files import Element, element_context, page_polygon, parse_xml
from dafnet.datasets.label_files import clean
from dafnet.datasets.region_labels import RegionLabel
from dafnet.datasets.samples import Sample, WordLabel
from dafnet.errors import DataError

# The schema's names of scripts, which begin with their ISO 15924 codes.
PAGE_SCRIPTS = {
    "bangla": "Beng - Bengali",
    "latin": "Latn - Latin",
    "devanagari": "Deva - Devanagari (Nagari)",
    "korean": "Kore - Korean (alias for Hangul + Han)",
    "chinese": "Hani - Han (Hanzi, Kanji, Hanja)",
    "arabic": "Arab - Arabic",
}
_SCRIPTS = {name[:4]: script for script, name in PAGE_SCRIPTS.items()}
log = logging.getLogger(__name__)


def reading_tag(text: str) -> str:
    """A checksum for a line's `custom` attribute, which later shows whether its text was edited."""
    return f"dafnet {{read:{zlib.crc32(clean(text).encode(errors='replace')):08x};}}"


def read_page_xml(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    samples, missing, empty = [], [], []
    for path in labels:
        if (page := parse_xml(path).find("Page")) is None:
            raise DataError(f"{path}: has no <Page>")
        with element_context(path, page):
            size = label_files.size(page.get("imageWidth"), page.get("imageHeight"))
        words = tuple(word for region in page.iter() for word in _words_of(path, region))
        regions = _regions(path, page, size and size[1], bool(words))
        if not (picture := folder.picture_of(path, page.get("imageFilename", ""), r"\.page$")):
            missing.append(path)
        elif words or regions:
            samples.append(Sample(picture, words=words or None, size=size, regions=regions))
        else:
            # Editors save such a file for each page that nobody has begun.
            empty.append(path)
    require_pictures(folder, missing, len(labels))
    report_left_out("pages without text lines or regions", empty)
    return iter(samples)


def _regions(
    path: Path, page: Element, height: int | None, has_lines: bool
) -> tuple[RegionLabel, ...] | None:
    """Those who label lines seldom look at the regions, so a bad one does not cost the lines."""
    try:
        return page_regions(path, page, height)
    except DataError as error:
        if not has_lines:
            raise
        log.warning("warning: %s; the page's regions are left out", error)
        return None


def _words_of(path: Path, region: Element) -> list[WordLabel]:
    # A region's text is not compared: some editors update it from the lines, and some do not.
    return corrected_words([_line(path, line) for line in region.findall("TextLine")])


def _line(path: Path, line: Element) -> TextLine:
    words, text = [_word(path, word) for word in line.findall("Word")], _text(line)
    as_read = words and text is not None and reading_tag(text) in line.get("custom", "")
    return TextLine(page_polygon(path, line), None if as_read else text, words)


def _word(path: Path, word: Element) -> WordLabel:
    script = _SCRIPTS.get(word.get("primaryScript", "")[:4])
    return word_label(page_polygon(path, word), _text(word) or "", script)


def _text(element: Element) -> str | None:
    """Of several readings, the one with the lowest index is the main one."""
    readings = sorted(element.findall("TextEquiv"), key=lambda each: each.get("index", "").zfill(9))
    return clean(readings[0].findtext("Unicode", "")) if readings else None
