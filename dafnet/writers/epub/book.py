"""`epub`: a book with a file for each chapter, a table of contents and the printed pages' list."""

import hashlib
from collections.abc import Iterable, Iterator
from pathlib import PurePosixPath
from typing import BinaryIO
from uuid import NAMESPACE_OID, uuid5
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from dafnet.writers.epub.xhtml import STYLE_SHEET, Chapter, xhtml_file
from dafnet.writers.fields import escape, plain
from dafnet.writers.flow.elements import Element, Figure, Heading, ListItem, PageStart
from dafnet.writers.flow.reflow import Flow

# Reading systems lay out a whole file at once, so a chapter of more characters is split.
MAX_CHAPTER_LENGTH = 100_000
_XHTML = "application/xhtml+xml"
_CONTAINER = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container"><rootfiles>'
    '<rootfile full-path="EPUB/package.opf" media-type="application/oebps-package+xml"/>'
    "</rootfiles></container>\n"
)
# The format needs a date. This is that of the archive's entries, so that the bytes are the same.
_NO_DATE = "1980-01-01T00:00:00Z"


def write_epub(file: BinaryIO, flow: Flow) -> None:
    with ZipFile(file, "w") as archive:
        archive.writestr(ZipInfo("mimetype"), "application/epub+zip", ZIP_STORED)
        archive.writestr(ZipInfo("META-INF/container.xml"), _CONTAINER, ZIP_DEFLATED)
        title = plain(PurePosixPath(flow.title).stem) or "Untitled"
        book = _Book(archive, title, flow.survey.language)
        for chapter in _chapters(book.storing_figures(flow.elements)):
            book.add_chapter(chapter)
        book.finish()


def _chapters(elements: Iterable[Element]) -> Iterator[Chapter]:
    """A page that starts just before a chapter belongs to it."""
    chapter, starts = Chapter(), list[PageStart]()
    for element in elements:
        if isinstance(element, PageStart):
            starts.append(element)
            continue
        opens = isinstance(element, Heading) and element.level == 1 and chapter.has_text
        is_nested = isinstance(element, ListItem) and element.level > 0
        if opens or (chapter.length > MAX_CHAPTER_LENGTH and not is_nested):
            yield chapter
            chapter = Chapter()
        for each in (*starts, element):
            chapter.add(each)
        starts.clear()
    for start in starts:
        chapter.add(start)
    yield chapter


class _Book:
    def __init__(self, archive: ZipFile, title: str, language: str) -> None:
        self._archive, self._title, self._language = archive, title, language
        self._digest = hashlib.sha256()
        self._manifest: list[str] = []
        self._spine: list[str] = []
        self._contents: list[tuple[int, str, str]] = []
        self._pages: list[tuple[int, str, str]] = []

    def storing_figures(self, elements: Iterable[Element]) -> Iterator[Element]:
        for element in elements:
            if isinstance(element, Figure) and (clipping := element.clipping):
                self._add(f"figures/{element.name}", clipping.media_type, clipping.data)
            yield element

    def add_chapter(self, chapter: Chapter) -> None:
        name = f"text-{len(self._spine) + 1:04d}.xhtml"
        data = xhtml_file(self._title, self._language, chapter.body()).encode()
        self._spine.append(self._add(name, _XHTML, data, "mathml" * chapter.has_math))
        self._contents += [
            (level, text, f"{name}#{id_}") for level, text, id_ in chapter.headings if text
        ]
        self._pages += [(1, label, f"{name}#{id_}") for label, id_ in chapter.pages]

    def finish(self) -> None:
        contents = self._contents or [(1, self._title, "text-0001.xhtml")]
        pages = _nested_list(self._pages)
        navigation = (
            f'<nav epub:type="toc" role="doc-toc">{_nested_list(contents)}</nav>\n'
            f'<nav epub:type="page-list" role="doc-pagelist" hidden="">{pages}</nav>\n'
        )
        markup = xhtml_file(self._title, self._language, navigation)
        self._add("nav.xhtml", _XHTML, markup.encode(), "nav")
        self._add("style.css", "text/css", STYLE_SHEET.encode())
        spine = "".join(f'<itemref idref="{item}"/>\n' for item in self._spine)
        identifier = uuid5(NAMESPACE_OID, self._digest.hexdigest()).urn
        package = (
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            '<package xmlns="http://www.idpf.org/2007/opf" version="3.0" unique-identifier="id">\n'
            '<metadata xmlns:dc="http://purl.org/dc/elements/1.1/">\n'
            f'<dc:identifier id="id">{identifier}</dc:identifier>\n'
            f"<dc:title>{escape(self._title)}</dc:title>\n"
            f"<dc:language>{self._language}</dc:language>\n"
            f'<meta property="dcterms:modified">{_NO_DATE}</meta>\n</metadata>\n'
            f"<manifest>\n{''.join(self._manifest)}</manifest>\n"
            f"<spine>\n{spine}</spine>\n</package>\n"
        )
        self._archive.writestr(ZipInfo("EPUB/package.opf"), package, ZIP_DEFLATED)

    def _add(self, name: str, media_type: str, data: bytes, properties: str = "") -> str:
        """Gives the file's id in the manifest."""
        compression = ZIP_STORED if media_type.startswith("image/") else ZIP_DEFLATED
        self._archive.writestr(ZipInfo(f"EPUB/{name}"), data, compression)
        self._digest.update(data)
        item = f"item-{len(self._manifest) + 1}"
        extra = f' properties="{properties}"' if properties else ""
        self._manifest.append(
            f'<item id="{item}" href="{name}" media-type="{media_type}"{extra}/>\n'
        )
        return item


def _nested_list(entries: Iterable[tuple[int, str, str]]) -> str:
    """Of (level, text, link). An entry stands inside the last one of a higher level."""
    pieces, levels = [], list[int]()
    for level, text, link in entries:
        while len(levels) > 1 and level <= levels[-2]:
            pieces.append("</li></ol>")
            levels.pop()
        if levels and level <= levels[-1]:
            pieces.append("</li>")
            levels[-1] = level
        else:
            pieces.append("<ol>")
            levels.append(level)
        pieces.append(f'\n<li><a href="{link}">{escape(text)}</a>')
    return "".join(pieces) + "</li></ol>" * len(levels)
