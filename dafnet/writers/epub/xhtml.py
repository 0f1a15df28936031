"""The elements of a flow as XHTML."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from dafnet.writers.fields import escape
from dafnet.writers.flow.elements import (
    Element,
    Figure,
    Footnote,
    Heading,
    ListItem,
    PageStart,
    Table,
    TableCell,
)
from dafnet.writers.flow.lists import auto_number, numbered
from dafnet.writers.flow.notation import FRACTION, LOWERED, RAISED, fraction_terms, with_shifts
from dafnet.writers.spans import Span, bare_text, merged

STYLE_SHEET = """\
body { line-height: 1.5 }
.center, figure { text-align: center }
.right { text-align: right }
.header, .footer, .caption, figcaption, aside { font-size: 0.9em }
figure { margin: 1em 0; page-break-inside: avoid }
img { max-width: 100% }
table { border-collapse: collapse; margin: 1em 0 }
td, th { border: 1px solid; padding: 0.2em 0.4em; vertical-align: top }
li.typed { list-style: none; text-indent: -1.5em }
"""
_TAGS = {"bold": "strong", "struck": "s", RAISED: "sup", LOWERED: "sub"}
# The height of the page's usual word, in ems.
_WORD_HEIGHT = 1.2


def xhtml_file(title: str, language: str, body: str) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE html>\n'
        '<html xmlns="http://www.w3.org/1999/xhtml" xmlns:epub="http://www.idpf.org/2007/ops" '
        f'lang="{language}" xml:lang="{language}">\n<head><meta charset="utf-8"/>'
        f'<title>{escape(title)}</title><link rel="stylesheet" href="style.css"/></head>\n'
        f"<body>\n{body}</body>\n</html>\n"
    )


class Chapter:
    """The body of one file of the book.

    Attributes:
        headings: The level, text and id of each.
        pages: The label and id of each printed page that starts here.
        length: Of its markup so far, in characters.
    """

    def __init__(self) -> None:
        self.headings: list[tuple[int, str, str]] = []
        self.pages: list[tuple[str, str]] = []
        self.length = 0
        self.has_math = self.has_text = False
        self._pieces: list[str] = []
        self._notes: list[str] = []
        # The tag of each open list.
        self._lists: list[str] = []

    def add(self, element: Element) -> None:
        markup = "".join(self._markup(element))
        self._pieces.append(markup)
        self.length += len(markup)
        self.has_text |= not isinstance(element, PageStart | Heading)

    def body(self) -> str:
        return "".join([*self._pieces, *self._close_lists(0), *self._notes])

    def _markup(self, element: Element) -> Iterator[str]:
        if isinstance(element, PageStart):
            if not element.is_inline:
                yield self._page_start(element)
            return
        if isinstance(element, ListItem):
            yield from self._item(element)
            return
        yield from self._close_lists(0)
        if isinstance(element, Table):
            yield from self._table(element)
        elif isinstance(element, Figure):
            yield self._figure(element)
        elif isinstance(element, Heading):
            name, tag = f"heading-{len(self.headings) + 1}", f"h{element.level}"
            self.headings.append((element.level, bare_text(element.spans), name))
            text = self._inline(element.spans)
            yield f'<{tag} id="{name}"{_classes(element.alignment)}>{text}</{tag}>\n'
        else:
            text = self._inline(element.spans)
            yield f"<p{_classes(element.role, element.alignment)}>{text}</p>\n"

    def _page_start(self, start: PageStart) -> str:
        self.pages.append((start.label, name := f"page-{start.number}"))
        return (
            f'<span epub:type="pagebreak" role="doc-pagebreak" id="{name}" '
            f'aria-label="{escape(start.label)}"></span>'
        )

    def _inline(self, spans: Iterable[Span]) -> str:
        return "".join(map(self._span, merged(with_shifts(spans))))

    def _span(self, span: Span) -> str:
        if isinstance(span.anchor, PageStart):
            return self._page_start(span.anchor)
        if isinstance(span.anchor, Footnote):
            return self._reference(span.anchor)
        if FRACTION in span.style:
            self.has_math = True
            terms = "".join(f"<mtext>{escape(term)}</mtext>" for term in fraction_terms(span.text))
            markup = (
                '<math xmlns="http://www.w3.org/1998/Math/MathML" displaystyle="true" '
                f'alttext="{escape(span.text)}"><mfrac>{terms}</mfrac></math>'
            )
        else:
            markup = "<br/>\n".join(map(escape, span.text.split("\n")))
        for style, tag in _TAGS.items():
            if style in span.style:
                markup = f"<{tag}>{markup}</{tag}>"
        return markup

    def _reference(self, note: Footnote) -> str:
        number = len(self._notes) + 1
        self._notes.append(
            f'<aside epub:type="footnote" role="doc-footnote" id="note-{number}"><p>'
            f'<a href="#reference-{number}">{number}</a> {self._inline(note.spans)}</p></aside>\n'
        )
        return (
            f'<sup><a epub:type="noteref" role="doc-noteref" id="reference-{number}" '
            f'href="#note-{number}">{number}</a></sup>'
        )

    def _item(self, item: ListItem) -> Iterator[str]:
        """An item stays open, as a deeper list stands inside it."""
        counted, level = auto_number(item), min(item.level, len(self._lists))
        tag = "ol" if item.number else "ul"
        yield from self._close_lists(level + (self._lists[level:][:1] == [tag]))
        if len(self._lists) > level:
            yield "</li>\n"
        else:
            self._lists.append(tag)
            yield f"<{tag}>\n"
        if counted and counted[1] == ".":
            yield f'<li value="{counted[0]}">{self._inline(item.spans)}'
        else:
            yield f"<li{_classes('typed' * bool(item.number))}>{self._inline(numbered(item, ' '))}"

    def _close_lists(self, depth: int) -> Iterator[str]:
        while len(self._lists) > depth:
            yield f"</li>\n</{self._lists.pop()}>\n"

    def _table(self, table: Table) -> Iterator[str]:
        rows = {row: list(cells) for row, cells in groupby(table.cells, lambda cell: cell.row)}
        yield "<table>\n"
        for row in range(table.rows):
            tag = "th" if row < table.head_rows else "td"
            yield f"<tr>{''.join(self._cell(cell, tag) for cell in rows.get(row, ()))}</tr>\n"
        yield "</table>\n"

    def _cell(self, cell: TableCell, tag: str) -> str:
        spans = {"rowspan": cell.row_span, "colspan": cell.column_span}
        attributes = "".join(f' {name}="{count}"' for name, count in spans.items() if count > 1)
        return f"<{tag}{attributes}{_classes(cell.alignment)}>{self._inline(cell.spans)}</{tag}>"

    def _figure(self, figure: Figure) -> str:
        content = f"<p>{escape(figure.text)}</p>"
        if figure.clipping:
            content = (
                f'<img src="figures/{figure.name}" alt="{escape(figure.text)}" '
                f'style="width: {figure.width * _WORD_HEIGHT:.1f}em"/>'
            )
        if figure.caption:
            content += f"<figcaption>{self._inline(figure.caption)}</figcaption>"
        return f"<figure>{content}</figure>\n"


def _classes(*names: str) -> str:
    chosen = " ".join(name for name in names if name not in ("", "left", "paragraph"))
    return f' class="{chosen}"' if chosen else ""
