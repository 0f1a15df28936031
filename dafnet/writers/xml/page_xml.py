"""`page`: PAGE XML of 2019, with a region for each block and a baseline for each line."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from dafnet import __version__
from dafnet.datasets.formats.page_xml import PAGE_SCRIPTS, reading_tag
from dafnet.results import Block, Cell, Line, Page, Polygon, Word
from dafnet.system.seal import BLANK_SEAL, sealed
from dafnet.writers.fields import baseline, bounds, clipped, escape, rounded

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_REGION_TYPES = {"heading": "heading", "header": "header", "footer": "footer"}
_STYLES = {"bold": "bold", "struck": "strikethrough"}


def page_xml(page: Page, picture: str, created: datetime) -> bytes:
    """`picture` is the name of the picture's file, which lies beside this one."""
    regions = dict(_regions(page))
    order = "".join(
        f'<RegionRefIndexed index="{n}" regionRef="{name}"/>' for n, name in enumerate(regions)
    )
    if order:
        order = f'<ReadingOrder><OrderedGroup id="order">{order}</OrderedGroup></ReadingOrder>\n'
    time = created.isoformat(timespec="seconds")
    document = (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<PcGts xmlns="{_NAMESPACE}" '
        'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        f'xsi:schemaLocation="{_NAMESPACE} {_NAMESPACE}/pagecontent.xsd">\n'
        f"<Metadata><Creator>dafnet {__version__}</Creator><Created>{time}</Created>"
        f"<LastChange>{time}</LastChange><Comments>{BLANK_SEAL}</Comments></Metadata>\n"
        f'<Page imageFilename="{escape(picture)}" imageWidth="{page.width}" '
        f'imageHeight="{page.height}">\n{order}{"".join(regions.values())}</Page>\n</PcGts>\n'
    )
    return sealed(document.encode())


def _regions(page: Page) -> Iterator[tuple[str, str]]:
    """Each region's id and element, in reading order."""
    for number, block in enumerate(page.blocks, 1):
        name = f"region_{number}"
        yield name, _region(block, name, page)
        # kraken and eScriptorium find no line in a nested region, so the cells follow their table.
        for cell in block.cells:
            if cell.lines:
                cell_name = f"{name}_{cell.row}_{cell.column}"
                yield cell_name, _cell(cell, cell_name, page)


def _region(block: Block, name: str, page: Page) -> str:
    coords = _coords(block.polygon, page)
    if not block.cells:
        kind = _REGION_TYPES.get(block.kind, "paragraph")
        lines = _lines(block.lines, page)
        return f'<TextRegion id="{name}" type="{kind}">{coords}\n{lines}</TextRegion>\n'
    size = f'rows="{block.rows}" columns="{block.columns}"'
    return f'<TableRegion id="{name}" {size}>{coords}</TableRegion>\n'


def _cell(cell: Cell, name: str, page: Page) -> str:
    left, top, right, bottom = bounds((p for n in cell.lines for p in page.lines[n].polygon), page)
    coords = _coords(((left, top), (right, top), (right, bottom), (left, bottom)), page)
    return (
        f'<TextRegion id="{name}" custom="structure {{type:table_cell;}}">{coords}<Roles>'
        f'<TableCellRole rowIndex="{cell.row}" columnIndex="{cell.column}" '
        f'rowSpan="{cell.row_span}" colSpan="{cell.column_span}"/></Roles>\n'
        f"{_lines(cell.lines, page)}</TextRegion>\n"
    )


def _lines(indices: Sequence[int], page: Page) -> str:
    lines = "".join(_line(page.lines[n], f"line_{n + 1}", page) for n in indices)
    return lines + _text("\n".join(page.lines[n].text for n in indices))


def _line(line: Line, name: str, page: Page) -> str:
    words = "".join(_word(word, f"{name}_{n}", page) for n, word in enumerate(line.words, 1))
    return (
        f'<TextLine id="{name}" custom="{reading_tag(line.text)}">{_coords(line.polygon, page)}'
        f'<Baseline points="{_points(baseline(line), page)}"/>\n'
        f"{words} {_text(line.text)}</TextLine>\n"
    )


def _word(word: Word, name: str, page: Page) -> str:
    script = f' primaryScript="{PAGE_SCRIPTS[word.script]}"' if word.script in PAGE_SCRIPTS else ""
    unread = ' custom="unclear {reason:unread;}"' if word.text is None else ""
    content = "" if word.text is None else _text(word.text, word.confidence)
    if style := "".join(f' {value}="true"' for key, value in _STYLES.items() if key in word.style):
        content += f"<TextStyle{style}/>"
    return f' <Word id="{name}"{script}{unread}>{_coords(word.polygon, page)}{content}</Word>\n'


def _text(text: str, confidence: float | None = None) -> str:
    conf = "" if confidence is None else f' conf="{rounded(confidence)}"'
    return f"<TextEquiv{conf}><Unicode>{escape(text)}</Unicode></TextEquiv>"


def _coords(polygon: Polygon, page: Page) -> str:
    return f'<Coords points="{_points(polygon, page)}"/>'


def _points(points: Polygon, page: Page) -> str:
    """Clipped to the page, as the schema allows no negative number."""
    return " ".join(f"{x},{y}" for x, y in clipped(points, page))
