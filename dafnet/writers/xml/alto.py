"""`alto`: ALTO version 4, in pixels."""

from collections.abc import Sequence

from dafnet import __version__
from dafnet.datasets.formats.page_regions import CELL, FIGURE_LABELS
from dafnet.results import BLOCK_KINDS, Block, Cell, Line, Page, Polygon, Word
from dafnet.writers.document import DocumentWriter, OutputPage
from dafnet.writers.fields import baseline, bounds, clipped, corners_of, escape, language, rounded

_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
_SCHEMA = "http://www.loc.gov/standards/alto/v4/alto-4-2.xsd"
_UNREAD = "unread"
_KINDS = (*BLOCK_KINDS, CELL, FIGURE_LABELS)
_TAGS = "".join(f'<StructureTag ID="{kind}" LABEL="{kind}"/>\n' for kind in _KINDS)
_TAGS += f'<OtherTag ID="{_UNREAD}" LABEL="{_UNREAD}"/>\n'
_STYLES = {"bold": "bold", "struck": "strikethrough"}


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
            f"</Description>\n<Tags>\n{_TAGS}</Tags>\n<Layout>\n"
        )

    def add(self, output: OutputPage) -> None:
        page = output.page
        size = f'WIDTH="{page.width}" HEIGHT="{page.height}"'
        self.write(
            f'<Page ID="page_{page.page}" PHYSICAL_IMG_NR="{page.page}" {size}>\n'
            f'<PrintSpace HPOS="0" VPOS="0" {size}>\n'
        )
        for number, block in enumerate(page.blocks, 1):
            self.write(_block(block, f"{page.page}_{number}", page))
        self.write("</PrintSpace>\n</Page>\n")

    def finish(self) -> None:
        self.write("</Layout>\n</alto>\n")


def _block(block: Block, id_suffix: str, page: Page) -> str:
    box = _box(block.polygon, page)
    attributes = f'ID="block_{id_suffix}" {box} TAGREFS="{escape(block.kind)}"'
    if block.kind == "figure":
        return f"<Illustration {attributes}/>\n{_labels(block, id_suffix, page)}"
    if not block.cells:
        return _text_block(attributes, block.lines, page)
    cells = "".join(_cell(cell, id_suffix, page) for cell in block.cells if cell.lines)
    # kraken finds no line in a nested block, so the cells follow their table.
    return f'<ComposedBlock {attributes} TYPE="table"/>\n{cells}'


def _labels(figure: Block, id_suffix: str, page: Page) -> str:
    """An `Illustration` cannot hold text."""
    if not figure.lines:
        return ""
    box = _box(corners_of(figure.lines, page), page)
    attributes = f'ID="labels_{id_suffix}" {box} TAGREFS="{FIGURE_LABELS}"'
    return _text_block(attributes, figure.lines, page)


def _cell(cell: Cell, id_suffix: str, page: Page) -> str:
    """ALTO has no attributes for a cell's rows and columns, so its ID tells them."""
    rows = f"r{cell.row + 1}-{cell.row + cell.row_span}"
    columns = f"c{cell.column + 1}-{cell.column + cell.column_span}"
    box = _box(corners_of(cell.lines, page), page)
    attributes = f'ID="cell_{id_suffix}_{rows}_{columns}" {box} TAGREFS="{CELL}"'
    return _text_block(attributes, cell.lines, page)


def _text_block(attributes: str, indices: Sequence[int], page: Page) -> str:
    lines = "".join(_line(page.lines[n], f"{page.page}_{n + 1}", page) for n in indices)
    return f"<TextBlock {attributes}>\n{lines}</TextBlock>\n"


def _line(line: Line, id_suffix: str, page: Page) -> str:
    words = " <SP/>\n".join(_word(w, f"{id_suffix}_{n}", page) for n, w in enumerate(line.words, 1))
    return (
        f'<TextLine ID="line_{id_suffix}" {_box(line.polygon, page)} '
        f'BASELINE="{_points(baseline(line), page)}">'
        f'<Shape><Polygon POINTS="{_points(line.polygon, page)}"/></Shape>\n{words}</TextLine>\n'
    )


def _points(points: Polygon, page: Page) -> str:
    """Without commas, which eScriptorium does not take in a line's points."""
    return " ".join(f"{x} {y}" for x, y in clipped(points, page))


def _word(word: Word, id_suffix: str, page: Page) -> str:
    confidence = "" if word.confidence is None else f' WC="{rounded(word.confidence)}"'
    extra = f' TAGREFS="{_UNREAD}"' if word.text is None else ""
    if style := " ".join(value for name, value in _STYLES.items() if name in word.style):
        extra += f' STYLE="{style}"'
    corners = " ".join(f"{x},{y}" for x, y in word.polygon)
    return (
        f' <String ID="word_{id_suffix}" {_box(word.polygon, page)} '
        f'CONTENT="{escape(word.text or "")}"{confidence} LANG="{language(word.script)}"{extra}>'
        f'<Shape><Polygon POINTS="{corners}"/></Shape></String>\n'
    )


def _box(points: Polygon, page: Page) -> str:
    left, top, right, bottom = bounds(points, page)
    return f'HPOS="{left}" VPOS="{top}" WIDTH="{right - left}" HEIGHT="{bottom - top}"'
