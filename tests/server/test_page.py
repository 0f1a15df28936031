"""The server's page in Chromium, from the drop to the opened Word file."""

import json

import docx
import pytest

from tests.server.stand_in import GATED, MARKUP, PLAIN, file_of

pytestmark = pytest.mark.slow
PHONE = {"viewport": {"width": 390, "height": 780}, "has_touch": True, "is_mobile": True}
DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""


@pytest.fixture
def visit(browser, server):
    """Opens the page as a new client."""
    contexts, problems = [], []

    def open_page(url=server.url, **options):
        contexts.append(browser.new_context(**options))
        contexts[-1].set_default_timeout(60_000)
        contexts[-1].on("weberror", lambda event: problems.append(event.error))
        contexts[-1].on("request", lambda r: r.url.startswith(url) or problems.append(r.url))
        tab = contexts[-1].new_page()
        tab.goto(url)
        tab.wait_for_selector("header")
        return tab

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []


def drop(tab, name, data):
    tab.evaluate(DROP, [name, list(data)])


def opened(tab):
    drop(tab, "a.png", file_of(PLAIN))
    tab.wait_for_selector("#get-docx:enabled")
    return tab


def retype(tab, text):
    tab.keyboard.press("Control+a")
    tab.keyboard.insert_text(text)


def choose(tab, act, name):
    with tab.expect_file_chooser() as chooser:
        act()
    chooser.value.set_files({"name": name, "mimeType": "image/png", "buffer": file_of(PLAIN)})
    tab.wait_for_selector("#get-docx:enabled")


def word_file(tab, act):
    with tab.expect_download() as download:
        act()
    paragraphs = docx.Document(download.value.path()).paragraphs
    return download.value.suggested_filename, " ".join(each.text for each in paragraphs).split()


def press_on(tab, wanted):
    """Reaches a button with Tab, and presses it."""
    for _ in range(40):
        tab.keyboard.press("Tab")
        if tab.evaluate("document.activeElement.id") == wanted:
            return tab.keyboard.press("Enter")
    raise AssertionError(f"Tab does not reach {wanted}")


def test_by_mouse_with_names_and_text_that_stay_text(visit):
    tab = visit()
    drop(tab, name := "<img src=x onerror=document.title=1>.png", file_of(PLAIN))
    tab.click(".text .doubtful")
    retype(tab, "পাড়া")
    tab.click("#accept")
    assert tab.inner_text("#document h2") == name and tab.locator("img").count() == 1
    assert word_file(tab, lambda: tab.click("#get-docx"))[1] == ["জল", "পাড়া", "Tea", MARKUP]
    tab.click("#formats summary")
    with tab.expect_download() as download:
        tab.click("#save-labels")
    row = json.loads(download.value.path().read_bytes())
    assert (row["image"], row["words"][0]["text"], len(row["words"])) == (name, "পাড়া", 4)
    tab.click("#back")
    assert tab.inner_text("#documents a") == name
    tab.on("dialog", lambda dialog: dialog.accept())
    tab.click("#documents button")
    tab.wait_for_selector("#documents li", state="detached")
    assert tab.evaluate("localStorage.length") == 0


def test_by_keyboard(visit):
    tab = visit()
    choose(tab, lambda: press_on(tab, "pick"), "চিঠি.png")
    press_on(tab, "to-proofreading")
    for text in ("পাড়া", "চা"):
        retype(tab, text)
        tab.keyboard.press("Enter")
    assert "doubtful ones are all checked" in tab.inner_text("#notice")
    tab.keyboard.press("F4")
    name, words = word_file(tab, lambda: press_on(tab, "get-docx"))
    assert (name, words[:3]) == ("চিঠি.docx", ["জল", "পাড়া", "চা"])


def test_by_touch_on_a_phone_in_bangla(visit):
    tab = visit(locale="bn-BD", **PHONE)
    assert tab.inner_text("#photo") == "ছবি তুলুন"
    choose(tab, lambda: tab.tap("#photo"), "photo.png")
    tab.tap("polygon.doubtful")
    tab.wait_for_selector("canvas[data-drawn]")
    retype(tab, "পাড়া")
    assert tab.evaluate("document.documentElement.scrollWidth") == 390
    tab.tap("#close")
    assert word_file(tab, lambda: tab.tap("#get-docx"))[1][1] == "পাড়া"


def test_progress_cancel_and_a_bad_file(visit, server):
    tab = visit()
    drop(tab, "notes.pdf", b"hello")
    tab.wait_for_selector("#documents :text('notes.pdf: not a picture or PDF')")
    tab.click("#documents button")
    with server.gated():
        drop(tab, "book.tif", file_of(PLAIN, GATED, PLAIN))
        tab.wait_for_selector("#document :text('1 of 3 pages done')")
        assert tab.locator("article").count() == 1 and tab.is_disabled("#get-docx")
        tab.click("#cancel")
        tab.wait_for_selector("#document :text('Cancelled after 1 of 3')")
    assert word_file(tab, lambda: tab.click("#get-docx"))[1].count("Tea") == 1


def test_work_outlasts_a_reload_and_a_stopped_server(visit, server):
    tab = opened(visit())
    tab.click(".text >> text=পড়া")
    retype(tab, "পাড়া")
    tab.reload()
    tab.click(".text >> text=Tea")
    server.close()
    retype(tab, "চা")
    tab.wait_for_selector("#unkept:visible")
    address, context = tab.url, tab.context
    tab.close()
    server.start()
    tab = context.new_page()
    tab.goto(address)
    assert word_file(tab, lambda: tab.click("#get-docx"))[1][:3] == ["জল", "পাড়া", "চা"]
    (stranger := visit()).goto(address)
    assert "another browser" in stranger.inner_text("#proofreader p.faults")


def test_two_tabs_keep_each_other_s_corrections(visit):
    first = opened(visit())
    second = first.context.new_page()
    second.goto(first.url)
    second.wait_for_selector("article")
    for tab, other, old, new in ((first, second, "পড়া", "পাড়া"), (second, first, "Tea", "চা")):
        tab.click(f".text >> text={old}")
        retype(tab, new)
        other.wait_for_selector(f"span.accepted:text('{new}')")
    assert word_file(second, lambda: second.click("#get-docx"))[1][:3] == ["জল", "পাড়া", "চা"]


def test_the_page_asks_for_the_token_once(visit, locked_server):
    tab = visit(locked_server.url)
    for token, shown in (("ভুল", ":text('not the token')"), ("secret", "#drop")):
        tab.fill("#token", token)
        tab.keyboard.press("Enter")
        tab.wait_for_selector(shown)
    tab.reload()
    assert opened(tab).locator("article").count() == 1
