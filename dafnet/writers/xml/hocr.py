"""`hocr`: hOCR 1.2, as XHTML."""

from collections.abc import Sequence

from dafnet import __version__
from dafnet.results import Block, Line, Page, Polygon, Word, as_polygon
from dafnet.writers.document import DocumentWriter, OutputPage
from dafnet.writers.fields import bounds, corners_of, escape, language, rounded
from dafnet.writers.placement import Placement

_CAPABILITIES = (
    "ocr_page ocr_carea ocr_header ocr_footer ocr_table ocr_image ocr_caption ocr_display "
    "ocr_par ocr_line ocrx_word ocrp_cflow ocrp_font ocrp_lang ocrp_poly ocrp_wconf"
)
# `ocr_math` must hold MathML or a picture, so a formula in plain text is an `ocr_display`.
_CLASSES = {
    "header": "ocr_header",
    "footer": "ocr_footer",
    "figure": "ocr_image",
    "caption": "ocr_caption",
    "formula": "ocr_display",
}
_STYLES = {"bold": "font-weight: bold", "struck": "text-decoration: line-through"}
# A browser shows U+FFFD for an unread word, while programs that extract the text get nothing.
_STYLE_SHEET = '[data-unread]::before { content: "\\fffd" }'


class HocrWriter(DocumentWriter):
    def start(self) -> None:
        self.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE html>\n'
            '<html xmlns="http://www.w3.org/1999/xhtml">\n<head>\n'
            '<meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>\n'
            f"<title>{escape(self.document.name)}</title>\n"
            f'<meta name="ocr-system" content="dafnet {__version__}"/>\n'
            f'<meta name="ocr-capabilities" content="{_CAPABILITIES}"/>\n'
            f"<style>{_STYLE_SHEET}</style>\n</head>\n<body>\n"
        )

    def add(self, output: OutputPage) -> None:
        page = output.page
        image = self.document.name.replace("\\", "\\\\").replace('"', '\\"')
        title = f'image "{image}"; bbox 0 0 {page.width} {page.height}; ppageno {page.page - 1}'
        self.write(f'<div class="ocr_page" id="page_{page.page}" title="{escape(title)}">\n')
        placement = Placement(page)
        for number, block in enumerate(page.blocks, 1):
            id_suffix = f"{page.page}_{number}"
            cells = block.cells and _table(block, id_suffix, page, placement)
            self.write(cells or _area(block, id_suffix, page))
        self.write("</div>\n")

    def finish(self) -> None:
        self.write("</body>\n</html>\n")


def _area(block: Block, id_suffix: str, page: Page) -> str:
    """hOCR has no class for a heading or a list item, so `data-kind` tells them."""
    return (
        f'<div class="{_CLASSES.get(block.kind, "ocr_carea")}" id="block_{id_suffix}" '
        f'title="{_properties(block, page)}" data-kind="{escape(block.kind)}">\n'
        f"{_paragraph(block.lines, id_suffix, page)}</div>\n"
    )


def _table(table: Block, id_suffix: str, page: Page, placement: Placement) -> str:
    rows = [""] * table.rows
    for cell, corners in zip(table.cells, placement.cell_corners(table), strict=True):
        text = _paragraph(cell.lines, f"{id_suffix}_{cell.row + 1}_{cell.column + 1}", page)
        rows[cell.row] += (
            f'<td rowspan="{cell.row_span}" colspan="{cell.column_span}" '
            f'title="{_box(as_polygon(corners), page)}">\n{text}</td>\n'
        )
    body = "".join(f"<tr>\n{row}</tr>\n" for row in rows)
    return (
        f'<div class="ocr_table" id="block_{id_suffix}" title="{_properties(table, page)}" '
        f'data-kind="table">\n<table>\n{body}</table>\n</div>\n'
    )


def _properties(block: Block, page: Page) -> str:
    flow = "" if block.story is None else f"; cflow story_{page.page}_{block.story}"
    return _box(block.polygon, page) + flow


def _paragraph(indices: Sequence[int], id_suffix: str, page: Page) -> str:
    if not indices:
        return ""
    box = _box(corners_of(indices, page), page)
    lines = "".join(_line(page.lines[n], f"{page.page}_{n + 1}", page) for n in indices)
    return f'<p class="ocr_par" id="par_{id_suffix}" title="{box}">\n{lines}</p>\n'


def _line(line: Line, id_suffix: str, page: Page) -> str:
    words = "".join(_word(word, f"{id_suffix}_{n}", page) for n, word in enumerate(line.words, 1))
    box = _box(line.polygon, page)
    return f'<span class="ocr_line" id="line_{id_suffix}" title="{box}">\n{words}</span>\n'


def _word(word: Word, id_suffix: str, page: Page) -> str:
    corners = " ".join(f"{x} {y}" for x, y in word.polygon)
    title = _box(word.polygon, page)
    if word.confidence is not None:
        title += f"; x_wconf {round(100 * rounded(word.confidence))}"
    extra = ' data-unread="true"' if word.text is None else ""
    if style := "; ".join(css for name, css in _STYLES.items() if name in word.style):
        extra += f' style="{style}"'
    return (
        f' <span class="ocrx_word" id="word_{id_suffix}" lang="{language(word.script)}" '
        f'title="{title}; poly {corners}"{extra}>{escape(word.text or "")}</span>\n'
    )


def _box(points: Polygon, page: Page) -> str:
    return "bbox {} {} {} {}".format(*bounds(points, page))
