"""`alto`: ALTO version 4, in pixels."""

from dafnet import __version__
from dafnet.results import Line, Page, Polygon, Word
from dafnet.writers.document import DocumentWriter, Sheet
from dafnet.writers.fields import bounds, escape, language, rounded

_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
_SCHEMA = "http://www.loc.gov/standards/alto/v4/alto-4-2.xsd"


class AltoWriter(DocumentWriter):
    def start(self) -> None:
        self.write(
            f'<?xml version="1.0" encoding="UTF-8"?>\n<alto xmlns="{_NAMESPACE}" '
            'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
            f'xsi:schemaLocation="{_NAMESPACE} {_SCHEMA}">\n'
            "<Description>\n<MeasurementUnit>pixel</MeasurementUnit>\n<sourceImageInformation>"
            f"<fileName>{escape(self.document.name)}</fileName></sourceImageInformation>\n"
            '<Processing ID="ocr"><processingSoftware><softwareName>dafnet</softwareName>'
            f"<softwareVersion>{__version__}</softwareVersion></processingSoftware></Processing>\n"
            "</Description>\n<Layout>\n"
        )

    def add(self, sheet: Sheet) -> None:
        page = sheet.page
        size = f'WIDTH="{page.width}" HEIGHT="{page.height}"'
        self.write(
            f'<Page ID="page_{page.page}" PHYSICAL_IMG_NR="{page.page}" {size}>\n'
            f'<PrintSpace HPOS="0" VPOS="0" {size}>\n'
        )
        if page.lines:
            box = _box(tuple(point for line in page.lines for point in line.polygon), page)
            self.write(f'<TextBlock ID="block_{page.page}" {box}>\n')
            for number, line in enumerate(page.lines, 1):
                self.write(_line(line, f"{page.page}_{number}", page))
            self.write("</TextBlock>\n")
        self.write("</PrintSpace>\n</Page>\n")

    def finish(self) -> None:
        self.write("</Layout>\n</alto>\n")


def _line(line: Line, place: str, page: Page) -> str:
    words = " <SP/>\n".join(_word(w, f"{place}_{n}", page) for n, w in enumerate(line.words, 1))
    return f'<TextLine ID="line_{place}" {_box(line.polygon, page)}>\n{words}</TextLine>\n'


def _word(word: Word, place: str, page: Page) -> str:
    confidence = "" if word.confidence is None else f' WC="{rounded(word.confidence)}"'
    corners = " ".join(f"{x},{y}" for x, y in word.polygon)
    return (
        f' <String ID="word_{place}" {_box(word.polygon, page)} '
        f'CONTENT="{escape(word.text or "")}"{confidence} LANG="{language(word.script)}">'
        f'<Shape><Polygon POINTS="{corners}"/></Shape></String>\n'
    )


def _box(points: Polygon, page: Page) -> str:
    left, top, right, bottom = bounds(points, page)
    return f'HPOS="{left}" VPOS="{top}" WIDTH="{right - left}" HEIGHT="{bottom - top}"'
