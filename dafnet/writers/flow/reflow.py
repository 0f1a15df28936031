"""The second pass over a document: from its pages to the elements of one flow."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from dafnet.imaging.crops import side_lengths
from dafnet.results import Block, Page
from dafnet.writers.fields import plain
from dafnet.writers.flow.clippings import WHOLE_PAGE, Clippings, is_doubtful_formula, is_sure
from dafnet.writers.flow.continuation import Linker, column_edges, repeated_head_rows
from dafnet.writers.flow.elements import (
    Element,
    Figure,
    Heading,
    ListItem,
    PageStart,
    Paragraph,
    Table,
    TableCell,
)
from dafnet.writers.flow.joining import PageText, go_on
from dafnet.writers.flow.lists import ListLevels
from dafnet.writers.flow.parts import FlowPage, Part
from dafnet.writers.flow.survey import Survey
from dafnet.writers.flow.verse import is_list_in_cell, is_verse, stanzas
from dafnet.writers.spans import Span, anchored, marked_words, without_bold

# No column is narrower than this share of the mean width.
MIN_COLUMN_SHARE = 0.35
# What is read in a picture with less confidence is more often its drawing than a label.
MIN_LABEL_CONFIDENCE = 0.3


@dataclass(frozen=True)
class Flow:
    """What the writer of `md`, `docx` or `epub` is given.

    Attributes:
        elements: Can be gone through once.
        link_figure: Stores a figure's file beside the result, by its name and bytes, and gives
            its relative path. None where there is no such place.
    """

    title: str
    survey: Survey
    elements: Iterator[Element]
    link_figure: Callable[[str, bytes], str] | None = None


def linked_pages(pages: Iterable[Page], survey: Survey) -> Iterator[Page]:
    """The pages with the `level` and `continues` that their blocks have in the document."""
    linker = Linker(survey)
    for page in pages:
        continuing = {part.index for part in linker.links(FlowPage(page, survey))}
        blocks = (
            replace(
                block,
                level=survey.levels.get((page.page, index), block.level),
                continues=index in continuing and block.kind in ("paragraph", "table"),
            )
            for index, block in enumerate(page.blocks)
        )
        yield replace(page, blocks=tuple(blocks))


def reflow(pages: Iterable[tuple[Page, Clippings]], survey: Survey) -> Iterator[Element]:
    """An element is held back until the next page shows that it does not go on."""
    composer = _Composer(survey)
    for page, clippings in pages:
        yield from composer.add(page, clippings)
    yield from composer.held


class _Composer:
    def __init__(self, survey: Survey) -> None:
        self.held: list[Element] = []
        self._survey, self._lists = survey, ListLevels()
        self._linker = Linker(survey)
        # The element that each part of this page and the last went into.
        self._elements: dict[Part, Element] = {}
        # For each table that may go on, its first block, which has its head.
        self._heads: dict[Element, Block] = {}

    def add(self, page: Page, clippings: Clippings) -> list[Element]:
        """Gives the elements that are now complete."""
        flow_page = FlowPage(page, self._survey)
        text = PageText(flow_page, clippings.blanks, self._survey.vocabulary)
        links = self._linker.links(flow_page)
        verses = {
            part: above
            for stanza in stanzas(flow_page.parts)
            if not links.keys() & stanza
            for above, part in pairwise(stanza)
        }
        printed = self._survey.page_number(page.page)
        start = PageStart(page.page, printed.label if printed else str(page.page))
        self.held.append(start)
        if self._survey.has_layout and (plate := clippings.pictures.get(WHOLE_PAGE)):
            name, width = (
                f"p{page.page:04d}.{plate.extension}",
                page.width / self._word_height(page),
            )
            self.held.append(Figure(name, plate, "", width))
        figure = None
        for part in _headlines_first(flow_page.parts):
            last = links.get(part) or verses.get(part)
            element = self._elements.get(last) if last else None
            if last and element:
                anchor = start if last.flow_page is not flow_page else None
                self._continue(element, part, text, anchor, part in verses)
            elif part.block.kind == "caption" and figure and not figure.caption:
                figure.caption = text.joined(part.block.lines)
            elif element := self._element(part, text, clippings):
                self.held.append(element)
            if element:
                self._elements[part] = element
            if part.block.kind == "figure":
                figure = element if isinstance(element, Figure) else None
            elif page.blocks[part.index].kind != "figure":
                figure = None
        self._elements = {
            p: self._elements[p] for p in self._linker.open_parts if p in self._elements
        }
        still_open = list(self._elements.values())
        self._heads = {each: self._heads[each] for each in still_open if each in self._heads}
        done = min(map(self.held.index, still_open), default=len(self.held))
        complete, self.held = self.held[:done], self.held[done:]
        return complete

    def _element(self, part: Part, text: PageText, clippings: Clippings) -> Element | None:
        block, page, placement = part.block, part.flow_page.page, part.flow_page.placement
        if block.kind == "figure" or is_doubtful_formula(page, block):
            return self._figure(part, clippings)
        if block.cells:
            self._lists.close()
            widths = np.maximum(np.diff(column_edges(part)), MIN_COLUMN_SHARE / block.columns)
            table = Table(_cells(part, text, 0, 0), block.rows, (widths / widths.sum()).tolist())
            self._heads[table] = block
            return table
        keep_breaks = block.kind == "formula" or (block.kind == "paragraph" and is_verse(part))
        if not (spans := text.joined(block.lines, keep_breaks)):
            return None
        if block.kind == "list_item":
            return self._lists.item(spans)
        if not part.is_aside:
            self._lists.close()
        is_displayed = block.kind == "formula" and len(block.lines) == 1
        alignment = "center" if is_displayed else placement.alignment(block)
        if block.kind == "heading":
            level = self._survey.levels[page.page, part.index]
            # A heading at the right of a page is that of a column there.
            return Heading(without_bold(spans), level, alignment.replace("right", "left"))
        return Paragraph(spans, block.kind, alignment)

    def _figure(self, part: Part, clippings: Clippings) -> Figure:
        block, page = part.block, part.flow_page.page
        clipping, is_formula = clippings.pictures.get(part.index), block.kind == "formula"
        words = [word for line in block.lines for word in page.lines[line].words]
        if is_formula:
            words = [word if is_sure(word) else replace(word, text=None) for word in words]
        elif clipping:
            words = [word for word in words if word.text and is_sure(word, MIN_LABEL_CONFIDENCE)]
        labels = plain(" ".join(word.text for word in marked_words(words)))
        name = f"p{page.page:04d}-{part.index + 1}.{clipping.extension if clipping else ''}"
        width = side_lengths(np.array(block.polygon))[0] / self._word_height(page)
        return Figure(name, clipping, labels, width, is_formula)

    def _word_height(self, page: Page) -> float:
        return self._survey.word_height * math.sqrt(page.width * page.height)

    def _continue(
        self, element: Element, part: Part, text: PageText, start: PageStart | None, is_verse: bool
    ) -> None:
        if isinstance(element, Table):
            dropped = repeated_head_rows(self._heads[element], part.block)
            cells = _cells(part, text, dropped, element.rows)
            element.cells += cells
            element.rows += part.block.rows - dropped
            element.head_rows = max(element.head_rows, dropped)
            if start and cells:
                cells[0].spans.insert(0, anchored(start))
                start.is_inline = True
            return
        assert isinstance(element, Paragraph | ListItem)
        spans = text.joined(part.block.lines)
        if is_verse:
            element.spans += [Span("\n"), *spans]
            return
        go_on(element.spans, spans, self._survey.vocabulary, start)
        if start:
            start.is_inline = True
        if isinstance(element, Paragraph):
            element.alignment = "left"


def _cells(part: Part, text: PageText, dropped: int, first_row: int) -> list[TableCell]:
    """Those of a table's rows from `dropped` on, which are numbered from `first_row`."""
    alignments = part.flow_page.placement.cell_alignments(part.block)
    return [
        TableCell(
            text.joined(cell.lines, is_list_in_cell(part.flow_page, cell.lines)),
            first_row + cell.row - dropped,
            cell.column,
            cell.row_span,
            cell.column_span,
            alignment,
        )
        for cell, alignment in zip(part.block.cells, alignments, strict=True)
        if cell.row >= dropped
    ]


def _headlines_first(parts: list[Part]) -> Iterator[Part]:
    """On a page of several stories, the picture above a headline belongs under it."""
    stories = [list(story) for _, story in groupby(parts, lambda part: part.block.story)]
    has_several = sum(story[0].block.story is not None for story in stories) > 1
    for story in stories:
        first = next((part for part in story if not part.is_aside), None)
        if has_several and first and first.block.kind == "heading":
            story.insert(0, story.pop(story.index(first)))
        yield from story
