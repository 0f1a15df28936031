"""`page`: PAGE XML of 2019, with a region for each block and a baseline for each line."""

from collections.abc import Iterable, Sequence
from datetime import datetime

import numpy as np

from dafnet import __version__
from dafnet.datasets.page_xml import PAGE_SCRIPTS, reading_tag
from dafnet.results import Block, Cell, Line, Page, Polygon, Word, as_polygon
from dafnet.seal import BLANK_SEAL, sealed
from dafnet.writers.fields import bounds, escape, rounded

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_REGION_TYPES = {"heading": "heading", "header": "header", "footer": "footer"}
# Editors hang a line on its baseline, which is not measured: it is put this far down the line.
_BASELINE_DEPTH = 0.75


def page_xml(page: Page, picture: str, created: datetime) -> bytes:
    """`picture` is the name of the picture's file, which lies beside this one."""
    names = [f"region_{number}" for number in range(1, len(page.blocks) + 1)]
    order = "".join(f'<RegionRefIndexed index="{n}" regionRef="{r}"/>' for n, r in enumerate(names))
    if order:
        order = f'<ReadingOrder><OrderedGroup id="order">{order}</OrderedGroup></ReadingOrder>\n'
    regions = "".join(_region(b, name, page) for b, name in zip(page.blocks, names, strict=True))
    time = created.isoformat(timespec="seconds")
    document = (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<PcGts xmlns="{_NAMESPACE}" '
        'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        f'xsi:schemaLocation="{_NAMESPACE} {_NAMESPACE}/pagecontent.xsd">\n'
        f"<Metadata><Creator>dafnet {__version__}</Creator><Created>{time}</Created>"
        f"<LastChange>{time}</LastChange><Comments>{BLANK_SEAL}</Comments></Metadata>\n"
        f'<Page imageFilename="{escape(picture)}" imageWidth="{page.width}" '
        f'imageHeight="{page.height}">\n{order}{regions}</Page>\n</PcGts>\n'
    )
    return sealed(document.encode())


def _region(block: Block, name: str, page: Page) -> str:
    coords = _coords(block.polygon, page)
    if block.kind != "table":
        kind = _REGION_TYPES.get(block.kind, "paragraph")
        lines = _lines(block.lines, page)
        return f'<TextRegion id="{name}" type="{kind}">{coords}\n{lines}</TextRegion>\n'
    cells = "".join(_cell(cell, name, page) for cell in block.cells if cell.lines)
    size = f'rows="{block.rows}" columns="{block.columns}"'
    return f'<TableRegion id="{name}" {size}>{coords}\n{cells}</TableRegion>\n'


def _cell(cell: Cell, table: str, page: Page) -> str:
    left, top, right, bottom = bounds((p for n in cell.lines for p in page.lines[n].polygon), page)
    coords = _coords(((left, top), (right, top), (right, bottom), (left, bottom)), page)
    return (
        f'<TextRegion id="{table}_{cell.row}_{cell.column}">{coords}<Roles><TableCellRole '
        f'rowIndex="{cell.row}" columnIndex="{cell.column}" rowSpan="{cell.row_span}" '
        f'colSpan="{cell.column_span}"/></Roles>\n{_lines(cell.lines, page)}</TextRegion>\n'
    )


def _lines(numbers: Sequence[int], page: Page) -> str:
    lines = "".join(_line(page.lines[n], f"line_{n + 1}", page) for n in numbers)
    return lines + _text("\n".join(page.lines[n].text for n in numbers))


def _line(line: Line, name: str, page: Page) -> str:
    corners = np.array(line.polygon, float)
    baseline = corners[[0, 1]] + _BASELINE_DEPTH * (corners[[3, 2]] - corners[[0, 1]])
    words = "".join(_word(word, f"{name}_{n}", page) for n, word in enumerate(line.words, 1))
    return (
        f'<TextLine id="{name}" custom="{reading_tag(line.text)}">{_coords(line.polygon, page)}'
        f'<Baseline points="{_points(as_polygon(baseline), page)}"/>\n'
        f"{words} {_text(line.text)}</TextLine>\n"
    )


def _word(word: Word, name: str, page: Page) -> str:
    script = f' primaryScript="{PAGE_SCRIPTS[word.script]}"' if word.script in PAGE_SCRIPTS else ""
    text = "" if word.text is None else _text(word.text, word.confidence)
    return f' <Word id="{name}"{script}>{_coords(word.polygon, page)}{text}</Word>\n'


def _text(text: str, confidence: float | None = None) -> str:
    conf = "" if confidence is None else f' conf="{rounded(confidence)}"'
    return f"<TextEquiv{conf}><Unicode>{escape(text)}</Unicode></TextEquiv>"


def _coords(polygon: Polygon, page: Page) -> str:
    return f'<Coords points="{_points(polygon, page)}"/>'


def _points(points: Iterable[tuple[int, int]], page: Page) -> str:
    """Cut to the page, as the schema allows no negative number."""
    return " ".join("{},{}".format(*bounds([point], page)) for point in points)
