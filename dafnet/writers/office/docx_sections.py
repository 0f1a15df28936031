"""Word's sections: runs of pages that lie the same way and have the same running heads."""

from dataclasses import dataclass, field

from docx.enum.section import WD_ORIENTATION, WD_SECTION
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.section import Section
from docx.shared import Mm

from dafnet.writers.fields import plain
from dafnet.writers.flow.survey import Survey
from dafnet.writers.office.docx_runs import paragraph
from dafnet.writers.office.docx_styles import element
from dafnet.writers.spans import Span

A4, MARGIN = (Mm(210), Mm(297)), Mm(20)
_PAGE_FIELD = '<w:fldSimple w:instr="PAGE"><w:r><w:t>{}</w:t></w:r></w:fldSimple>'
GAP = "\u2003"


@dataclass
class SectionPlan:
    """Pages from `first_page` on.

    Attributes:
        opens_chapter: Its first page has no running head. It then starts a new page, without which
            LibreOffice would keep the head of the chapter before.
        heads: The text by whether it is at the top, and whether its pages are even.
        number_at_top: Where the pages are numbered; None if they are not.
        first_number: The printed number of its first page, if that is known.
    """

    first_page: int
    is_landscape: bool
    opens_chapter: bool = False
    heads: dict[tuple[bool, bool], str] = field(default_factory=dict)
    number_at_top: bool | None = None
    first_number: int | None = None

    def head(self, at_top: bool, even: bool) -> str:
        return self.heads.get((at_top, even), "")


def plan_sections(survey: Survey) -> list[SectionPlan]:
    """A chapter's first page has no running head, so it goes with the pages after it."""
    plans: list[SectionPlan] = []
    last_with_head, offset = 0, 0
    for page, is_landscape in survey.landscape.items():
        printed = survey.page_number(page)
        if printed and printed.value is not None:
            offset = printed.value - page
        even, heads = (page + offset) % 2 == 0, {}
        for at_top in (True, False):
            own = (h for h in survey.running_heads[page].values() if h.is_at_top == at_top)
            if text := GAP.join(plain(head.text) for head in own if head.text):
                heads[at_top, even] = text
        if not plans or plans[-1].is_landscape != is_landscape:
            plans.append(SectionPlan(page, is_landscape))
        elif any(not _agree(plans[-1].heads.get(key, text), text) for key, text in heads.items()):
            opens_before = max(last_with_head, plans[-1].first_page) < page - 1
            opens_before &= page - 1 in survey.landscape
            plans.append(SectionPlan(page - opens_before, is_landscape, opens_before))
        plan = plans[-1]
        plan.heads |= {k: max(text, plan.heads.get(k, ""), key=len) for k, text in heads.items()}
        if printed and plan.number_at_top is None:
            plan.number_at_top = printed.is_at_top
            plan.first_number = max(1, plan.first_page + offset)
        if any(at_top for at_top, _ in heads):
            last_with_head = page
    return plans


def _agree(first: str, second: str) -> bool:
    """One page may lack a piece of the running head, which was not found there."""
    pieces = set(first.split(GAP)), set(second.split(GAP))
    return pieces[0] <= pieces[1] or pieces[1] <= pieces[0]


def has_even_heads(plans: list[SectionPlan]) -> bool:
    """Whether left and right pages have different running heads somewhere."""
    return any(
        plan.head(at_top, True) and plan.head(at_top, False) not in ("", plan.head(at_top, True))
        for plan in plans
        for at_top in (True, False)
    )


def set_up(
    section: Section, plan: SectionPlan, before: SectionPlan | None, with_even: bool
) -> None:
    turns = before is None or before.is_landscape != plan.is_landscape
    breaks = turns or plan.opens_chapter
    section.start_type = WD_SECTION.NEW_PAGE if breaks else WD_SECTION.CONTINUOUS
    section.orientation = WD_ORIENTATION.LANDSCAPE if plan.is_landscape else WD_ORIENTATION.PORTRAIT
    section.page_width, section.page_height = A4[::-1] if plan.is_landscape else A4
    section.left_margin = section.right_margin = MARGIN
    section.top_margin = section.bottom_margin = MARGIN
    section.header_distance = section.footer_distance = Mm(10)
    for old in section._sectPr.xpath("w:pgNumType"):
        section._sectPr.remove(old)
    if before is None and plan.first_number:
        section._sectPr.get_or_add_pgMar().addnext(element("pgNumType", start=plan.first_number))
    margins = {(True, False): section.header, (False, False): section.footer}
    if with_even:
        margins |= {(True, True): section.even_page_header, (False, True): section.even_page_footer}
    for (at_top, even), margin in margins.items():
        text = plan.head(at_top, even) or plan.head(at_top, not even)
        number = _PAGE_FIELD.format(plan.first_number) if plan.number_at_top == at_top else ""
        if text or number or before:
            spans = [Span(GAP * bool(text and number) + text)]
            xml = paragraph(spans, "Header" if at_top else "Footer", "center", before=number)
            margin.is_linked_to_previous = False
            margin._element[:] = parse_xml(f"<w:hdr {nsdecls('w')}>{xml}</w:hdr>")[:]
