"""`hocr`: hOCR 1.2, as XHTML."""

from dafnet import __version__
from dafnet.results import Line, Page, Polygon, Word
from dafnet.writers.document import DocumentWriter, Sheet
from dafnet.writers.fields import bounds, escape, language, rounded

_CAPABILITIES = "ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrp_lang ocrp_poly ocrp_wconf"


class HocrWriter(DocumentWriter):
    def start(self) -> None:
        self.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE html>\n'
            '<html xmlns="http://www.w3.org/1999/xhtml">\n<head>\n'
            '<meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>\n'
            f"<title>{escape(self.document.name)}</title>\n"
            f'<meta name="ocr-system" content="dafnet {__version__}"/>\n'
            f'<meta name="ocr-capabilities" content="{_CAPABILITIES}"/>\n</head>\n<body>\n'
        )

    def add(self, sheet: Sheet) -> None:
        page = sheet.page
        image = self.document.name.replace("\\", "\\\\").replace('"', '\\"')
        title = f'image "{image}"; bbox 0 0 {page.width} {page.height}; ppageno {page.page - 1}'
        self.write(f'<div class="ocr_page" id="page_{page.page}" title="{escape(title)}">\n')
        if page.lines:
            box = _box(tuple(point for line in page.lines for point in line.polygon), page)
            self.write(
                f'<div class="ocr_carea" id="block_{page.page}" title="{box}">\n'
                f'<p class="ocr_par" id="par_{page.page}" title="{box}">\n'
            )
            for number, line in enumerate(page.lines, 1):
                self.write(_line(line, f"{page.page}_{number}", page))
            self.write("</p>\n</div>\n")
        self.write("</div>\n")

    def finish(self) -> None:
        self.write("</body>\n</html>\n")


def _line(line: Line, place: str, page: Page) -> str:
    words = "".join(_word(word, f"{place}_{n}", page) for n, word in enumerate(line.words, 1))
    box = _box(line.polygon, page)
    return f'<span class="ocr_line" id="line_{place}" title="{box}">\n{words}</span>\n'


def _word(word: Word, place: str, page: Page) -> str:
    corners = " ".join(f"{x} {y}" for x, y in word.polygon)
    title = _box(word.polygon, page)
    if word.confidence is not None:
        title += f"; x_wconf {round(100 * rounded(word.confidence))}"
    return (
        f' <span class="ocrx_word" id="word_{place}" lang="{language(word.script)}" '
        f'title="{title}; poly {corners}">{escape(word.text or "")}</span>\n'
    )


def _box(points: Polygon, page: Page) -> str:
    return "bbox {} {} {} {}".format(*bounds(points, page))
