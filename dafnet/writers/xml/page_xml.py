"""`page`: PAGE XML of 2019, with a region for each block and a baseline for each line."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

from dafnet import __version__
from dafnet.datasets.formats.page_regions import (
    CELL,
    FIGURE_LABELS,
    FORMULA_TEXT,
    LOOSE_LINE,
    ONE_PARAGRAPH,
)
from dafnet.datasets.formats.page_xml import PAGE_SCRIPTS, reading_tag
from dafnet.results import Block, Cell, Line, Page, Polygon, Word
from dafnet.system.seal import BLANK_SEAL, sealed
from dafnet.writers.fields import baseline, bounds, clipped, corners_of, escape, rounded

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_TEXT_TYPES = ("heading", "caption", "header", "footer")
# The element of such a block, and the structure type of the region that has its lines.
_WITHOUT_LINES = {
    "figure": ("ImageRegion", FIGURE_LABELS),
    "formula": ("MathsRegion", FORMULA_TEXT),
}
_STYLES = {"bold": "bold", "struck": "strikethrough"}


def page_xml(page: Page, picture: str, created: datetime) -> bytes:
    """`picture` is the name of the picture's file, which lies beside this one."""
    regions, stories = [], []
    for number, block in enumerate(page.blocks, 1):
        for name, element in _regions(block, f"region_{number}", page):
            regions.append(element)
            stories.append((block.story, name))
    time = created.isoformat(timespec="seconds")
    document = (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<PcGts xmlns="{_NAMESPACE}" '
        'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        f'xsi:schemaLocation="{_NAMESPACE} {_NAMESPACE}/pagecontent.xsd">\n'
        f"<Metadata><Creator>dafnet {__version__}</Creator><Created>{time}</Created>"
        f"<LastChange>{time}</LastChange><Comments>{BLANK_SEAL}</Comments></Metadata>\n"
        f'<Page imageFilename="{escape(picture)}" imageWidth="{page.width}" '
        f'imageHeight="{page.height}">\n{_reading_order(stories)}{"".join(regions)}'
        "</Page>\n</PcGts>\n"
    )
    return sealed(document.encode())


def _reading_order(regions: Sequence[tuple[int | None, str]]) -> str:
    """From each region's story and id. Several stories are articles in an unordered group."""
    if not regions:
        return ""
    if len({story for story, _ in regions} - {None}) < 2:
        group = f'<OrderedGroup id="order">{_indexed(regions)}</OrderedGroup>'
        return f"<ReadingOrder>{group}</ReadingOrder>\n"
    stories = defaultdict(list)
    for story, name in regions:
        stories[story or name].append((story, name))
    members = "".join(
        f'<RegionRef regionRef="{key}"/>\n'
        if isinstance(key, str)
        else f'<OrderedGroup id="story_{key}" type="article">{_indexed(own)}</OrderedGroup>\n'
        for key, own in stories.items()
    )
    return f'<ReadingOrder><UnorderedGroup id="order">\n{members}</UnorderedGroup></ReadingOrder>\n'


def _indexed(regions: Sequence[tuple[int | None, str]]) -> str:
    names = enumerate(name for _, name in regions)
    return "".join(f'<RegionRefIndexed index="{n}" regionRef="{name}"/>' for n, name in names)


def _regions(block: Block, name: str, page: Page) -> Iterator[tuple[str, str]]:
    """The id and the element of each region of a block, in reading order.

    Only a `TextRegion` holds lines, and kraken and eScriptorium find none in a nested one. So the
    text of a table, a figure or a formula follows it.
    """
    start = f'id="{name}"' + ' continuation="true"' * block.continues
    coords = _coords(block.polygon, page)
    if block.cells:
        size = f'rows="{block.rows}" columns="{block.columns}"'
        yield name, f"<TableRegion {start} {size}>{coords}</TableRegion>\n"
        for cell in block.cells:
            if cell.lines:
                yield _part(f"{name}_{cell.row}_{cell.column}", CELL, cell.lines, page, _role(cell))
    elif block.kind in _WITHOUT_LINES:
        tag, structure = _WITHOUT_LINES[block.kind]
        yield name, f"<{tag} {start}>{coords}</{tag}>\n"
        if block.lines:
            yield _part(f"{name}_text", structure, block.lines, page)
    else:
        lines = _lines(block.lines, page)
        yield name, f"<TextRegion {start} {_text_type(block)}>{coords}\n{lines}</TextRegion>\n"


def _text_type(block: Block) -> str:
    if block.kind in _TEXT_TYPES:
        return f'type="{block.kind}"'
    if block.kind == "list_item":
        return 'type="paragraph" custom="structure {type:list_item;}"'
    is_loose = block.story is None and len(block.lines) == 1
    return f'type="paragraph" custom="{LOOSE_LINE if is_loose else ONE_PARAGRAPH}"'


def _part(
    name: str, structure: str, lines: Sequence[int], page: Page, roles: str = ""
) -> tuple[str, str]:
    left, top, right, bottom = bounds(corners_of(lines, page), page)
    coords = _coords(((left, top), (right, top), (right, bottom), (left, bottom)), page)
    return name, (
        f'<TextRegion id="{name}" custom="structure {{type:{structure};}}">{coords}{roles}\n'
        f"{_lines(lines, page)}</TextRegion>\n"
    )


def _role(cell: Cell) -> str:
    return (
        f'<Roles><TableCellRole rowIndex="{cell.row}" columnIndex="{cell.column}" '
        f'rowSpan="{cell.row_span}" colSpan="{cell.column_span}"/></Roles>'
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
