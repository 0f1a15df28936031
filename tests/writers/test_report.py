from dataclasses import replace

import numpy as np
import pytest

from dafnet.writers.web.report import ReportWriter, mask_preview, overlay_preview

pytestmark = pytest.mark.slow

MARKUP = '</script><!--<img src=x onerror="document.title=1">'


@pytest.fixture(scope="module")
def report(tmp_path_factory, page_of, circular):
    folder = tmp_path_factory.mktemp("report")
    first = page_of([["পড়া", None, MARKUP]], source=MARKUP)
    (line,) = first.lines
    line = replace(line, words=(replace(line.words[0], confidence=0.31), *line.words[1:]))
    previews = "ছবি #1 100%?.jpg", "mask.png"
    (folder / previews[0]).write_bytes(overlay_preview(np.zeros((1000, 1000, 3), np.uint8), first))
    masked = replace(first, mask=np.zeros((2000, 2000), np.uint8))
    (folder / previews[1]).write_bytes(mask_preview(np.zeros((2000, 2000, 3), np.uint8), masked))
    with (folder / "index.html").open("wb") as file:
        writer = ReportWriter(file)
        writer.add(replace(first, lines=(line,)), False, *previews)
        plain = page_of([["পানি", "Tea"]] * 10, source="b.pdf")
        writer.add(replace(circular, source="circular.png"), False, *previews)
        for number in range(2, 2000):
            writer.add(replace(plain, page=number), True, *previews)
        writer.add_failure(f"{MARKUP}: the file is empty")
        writer.finish()
    return folder / "index.html"


@pytest.fixture(scope="module")
def open_tab(browser, report):
    tab, problems = browser.new_page(offline=True), []
    tab.on("pageerror", lambda error: problems.append(error))
    tab.on("requestfailed", lambda request: problems.append(request.url))
    tab.goto(report.as_uri())
    return tab, problems


@pytest.fixture
def tab(open_tab):
    tab, problems = open_tab
    tab.fill("#search", "")
    tab.evaluate("scrollTo(0, 0)")
    yield tab
    assert problems == []


def test_a_card_shows_overlay_mask_and_text_as_text(tab):
    card = tab.locator("article").first
    for name, width in (("Mask", 1280), ("Overlay", 1000)):
        card.get_by_role("button", name=name).click()
        assert card.locator("img").evaluate("i => i.decode().then(() => i.naturalWidth)") == width
    assert card.locator(".text .word").all_inner_texts() == ["পড়া", "[korean]", MARKUP]
    assert card.locator("h2").inner_text().startswith(MARKUP)
    assert tab.locator("#failures li").all_inner_texts() == [f"{MARKUP}: the file is empty"]
    assert tab.title() == "dafnet report"


@pytest.mark.parametrize("target", ["article .text .word", "article polygon"])
def test_pointing_at_a_word_tells_its_script_and_confidence(tab, target):
    tab.locator(target).first.hover()
    assert tab.inner_text("#tip") == "পড়া\nbangla 99% · confidence 31%"
    tab.hover("h1")
    assert tab.is_hidden("#tip")


def test_only_doubtful_words_stand_out(tab):
    grounds = (
        tab.locator("article")
        .first.locator(".text .word")
        .evaluate_all("words => words.map(word => getComputedStyle(word).backgroundColor)")
    )
    assert grounds[0] != grounds[1] == grounds[2]


def test_search_covers_pictures_that_are_not_drawn_yet(tab):
    tab.fill("#search", "TEA page 1999")
    assert tab.inner_text("article h2").startswith("b.pdf, page 1999")
    tab.fill("#search", "প\u09dcা")
    assert tab.inner_text("#count") == "1 of 2000 pictures"


def test_cards_are_drawn_as_they_are_scrolled_to(tab):
    drawn = tab.locator("article").count()
    tab.evaluate("scrollTo(0, document.body.scrollHeight)")
    tab.locator("article").nth(drawn).wait_for()
    assert tab.locator("article").count() < 20


def test_blocks_are_named_and_a_table_is_a_table(tab):
    tab.fill("#search", "circular")
    labels = tab.locator(".block").evaluate_all("all => all.map(each => each.dataset.label)")
    assert labels[:4] == ["1 header", "2 heading", "3 paragraph", "4 list item"]
    assert tab.inner_text(".block.paragraph").strip() == "অফিস বন্ধ থাকবে। See page 2"
    cells = tab.locator("td").evaluate_all(
        "all => all.map(each => [each.innerText, each.rowSpan, each.colSpan])"
    )
    assert cells[:4] == [["নাম", 2, 1], ["মূল্য", 1, 2], ["০১", 1, 1], ["", 1, 1]]


def test_a_search_marks_its_hits_in_the_text_and_on_the_scan(tab):
    tab.fill("#search", "পড়")
    assert tab.locator("mark").all_inner_texts() == ["পড়া"]
    assert tab.locator("polygon.hit").count() == 1
