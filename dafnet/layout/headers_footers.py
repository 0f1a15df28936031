"""What stands outside a page's flow: running headers and footers, and a letter's double date."""

from itertools import takewhile

from dafnet.layout import cues
from dafnet.layout.boxes import Box
from dafnet.layout.phrases import BlockDraft, Phrase, Row, bands_of, box_of, rows_of, text_of

# Headers and footers lie within this share of the page's height from its edge, a page number
# a little further in, and they stand this far from the text.
MARGIN, CLEARANCE = 0.085, 0.8
# A page with fewer bands or less height is a clipping or a slip, with a page number at most.
MIN_BANDS, MIN_HEIGHT = 5, 30
MAX_WORDS, MAX_SIZE = 12, 1.25
# Footers may be larger: no title stands there, and on a page of digits all words look large.
MAX_FOOTER_SIZE = 1.6


def split_margins(phrases: list[Phrase], extent: Box) -> tuple[Row, Row, Row]:
    """The phrases of the header, of the body and of the footer."""
    bands = bands_of(phrases)
    has_table = any(phrase.block for phrase in phrases)
    if len(bands) < 3 - has_table:
        return [], phrases, []
    # A landscape page has the margins of a portrait one.
    height = max(extent[3] - extent[1], min(extent[2] - extent[0], 1.42 * (extent[3] - extent[1])))
    full = (len(bands) >= MIN_BANDS or has_table) and extent[3] - extent[1] > MIN_HEIGHT
    top, bottom, foot_top = box_of(bands[0])[3], box_of(bands[-1])[1], box_of(bands[-2])[3]
    header = _is_marginal(bands[0], box_of(bands[1])[1] - top, (top - extent[1]) / height, full)
    # A letterhead's first line is centred too, but is not in small type.
    middle = (extent[0] + extent[2]) / 2
    if len(bands[0]) == 1 and not cues.is_page_number(bands[0][0].text):
        header &= abs(bands[0][0].x - middle) > 2 or bands[0][0].size < 0.95
    depth = (extent[3] - bottom) / height
    footer = _is_marginal(bands[-1], bottom - foot_top, depth, full, MAX_FOOTER_SIZE)
    body = [phrase for band in bands[: len(bands) - footer] for phrase in band]
    head = _in_corners(body, extent, extent[1] + MARGIN * height) if full else []
    head = head or (bands[0] if header else [])
    return head, body[len(head) :], bands[-1] if footer else []


def _in_corners(phrases: Row, extent: Box, limit: float) -> Row:
    """The first phrases, if they stand in both corners above `limit`, as logos of any size do."""
    head = list(takewhile(lambda phrase: phrase.bottom < limit and not phrase.block, phrases))
    rest, third = phrases[len(head) :], (extent[2] - extent[0]) / 3
    lefts = sum(phrase.right < extent[0] + third for phrase in head)
    rights = sum(phrase.left > extent[2] - third for phrase in head)
    cornered = lefts and rights and lefts + rights == len(head)
    if not cornered or not rest or len(text_of(head).split()) > 1.5 * MAX_WORDS:
        return []
    large = any(phrase.size > MAX_SIZE for phrase in head)
    return head if large and box_of(rest)[1] - box_of(head)[3] > CLEARANCE else []


def _is_marginal(
    band: Row, clearance: float, depth: float, full: bool, max_size: float = MAX_SIZE
) -> bool:
    text = text_of(band)
    if any(p.block for p in band) or len(rows_of(band)) > 2:
        return False
    if cues.is_page_number(text):
        return depth < (2.5 * MARGIN if clearance > CLEARANCE else MARGIN * full)
    small = all(phrase.size < max_size or cues.is_numeric(phrase.text) for phrase in band)
    short = len(text.split()) <= MAX_WORDS and not cues.marker_of(text)
    return full and small and short and depth < MARGIN and clearance > CLEARANCE


def group_double_dates(phrases: list[Phrase]) -> list[Phrase]:
    """Make one block of an official letter's date, stacked in two calendars after one label."""
    for label in [phrase for phrase in phrases if cues.is_date_label(phrase.text.split(" ")[0])]:
        near = [
            p
            for p in phrases
            if not p.block
            and abs(p.y - label.y) < 1.9
            and label.left + 1 < p.left < label.right + 9
        ]
        rows = rows_of([label, *near]) if label in phrases else []
        dates = [row for row in rows if any(map(str.isdigit, text_of(row)))]
        if len(dates) != 2 or dates[0][0].y > label.y + 0.3 or dates[1][0].y < label.y - 0.45:
            continue
        lines = [[label], *([p for p in row if p is not label] for row in dates)]
        if any(len(text_of(line).split()) > 6 for line in lines):
            continue
        draft = BlockDraft("paragraph", [line for line in lines if line])
        left, _, right, _ = draft.box
        phrases = [phrase for phrase in phrases if phrase not in draft.phrases]
        # Placed low, so that it follows the letter's reference number even if that sits a bit
        # lower.
        phrases.append(draft.as_phrase((left, label.y + 0.3, right, label.y + 0.8)))
    return phrases
