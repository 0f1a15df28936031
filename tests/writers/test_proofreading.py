"""The proofreading view in Chromium, with the keyboard alone."""

import io
import json
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from dafnet.datasets import read_set
from dafnet.writers.web.proofreading import Proofreading, picture_preview
from dafnet.writers.web.report import ReportWriter

pytestmark = pytest.mark.slow

MARKUP = '</script><img/src=x/onerror="document.title=1">'
CONFIDENCES = {"পড়া": 0.2, "Tea": 0.4, MARKUP: 0.5, "জল": 0.6}


def rated(page):
    def rate(word):
        return replace(word, confidence=CONFIDENCES.get(word.text, word.confidence))

    lines = (replace(line, words=tuple(map(rate, line.words))) for line in page.lines)
    return replace(page, lines=tuple(lines))


@pytest.fixture
def pages(page_of):
    first = page_of([["জল", "পড়া", "খাও"], [None]], source="ছবি #1.png")
    return [rated(first), rated(page_of([["Tea"], [MARKUP]], source="sub/b.png"))]


@pytest.fixture
def report(tmp_path):
    """Writes a report. In its pictures, each first line's second word is red."""

    def write(pages, paged=False, folder="scans"):
        pixels = np.full((1000, 1000, 3), 255, np.uint8)
        pixels[300:330, 247:292] = 255, 0, 0
        (tmp_path / "p #.jpg").write_bytes(picture_preview(pixels, pages[0]))
        for page in pages[:3]:
            (path := tmp_path / folder / page.source).parent.mkdir(parents=True, exist_ok=True)
            Image.fromarray(pixels).save(path)
        with (tmp_path / "index.html").open("wb") as file:
            writer = ReportWriter(file)
            for page in pages:
                writer.add(page, paged, *["p #.jpg"] * 3, str(tmp_path / folder / page.source))
            writer.finish()
        return (tmp_path / "index.html").as_uri()

    return write


@pytest.fixture
def tab(browser):
    context, problems = browser.new_context(offline=True), []
    tab = context.new_page()
    tab.on("pageerror", lambda error: problems.append(error))
    yield tab
    context.close()
    assert problems == []


def begin(tab, address):
    tab.goto(address)
    tab.keyboard.press("p")
    tab.wait_for_selector(".current input:focus")


def current(tab):
    return tab.input_value(".current input:focus")


def press(tab, *keys):
    for key in keys:
        tab.keyboard.press(key)


def retype(tab, text):
    press(tab, "Control+a", "Delete")
    tab.keyboard.insert_text(text)


def saved(tab, folder):
    with tab.expect_download() as download:
        press(tab, "Control+s")
    assert download.value.suggested_filename == "labels.jsonl"
    download.value.save_as(folder / "labels.jsonl")
    return [json.loads(row) for row in (folder / "labels.jsonl").read_text("utf-8").splitlines()]


def truth(folder):
    words = (word for sample in read_set(folder) for word in sample.words)
    return [(word.text, word.script) for word in words if not word.ignore]


def test_from_the_first_key_to_the_saved_file(tab, report, pages, tmp_path):
    begin(tab, report(pages))
    assert current(tab) == "পড়া"
    retype(tab, " পে\u09be ")
    press(tab, "Enter")
    assert current(tab) == "Tea"
    retype(tab, "চা")
    press(tab, "Enter")
    assert current(tab) == MARKUP
    press(tab, "Control+Enter", "Enter")
    rows = saved(tab, tmp_path / "scans")
    assert [row["image"] for row in rows] == ["ছবি #1.png", "sub/b.png"]
    assert [word["checked"] for word in rows[0]["words"]] == [True, True, False, False]
    assert truth(tmp_path / "scans") == [("পো", "bangla"), ("জল", "bangla"), ("চা", "bangla")]
    assert f"into the folder {tmp_path / 'scans'} " in tab.inner_text("#notice")
    assert tab.title() == "dafnet report"


def test_the_word_is_cut_from_its_picture(tab, report, pages):
    begin(tab, report(pages))
    tab.wait_for_selector(".current canvas[data-drawn]")
    shot = Image.open(io.BytesIO(tab.locator(".current canvas").screenshot()))
    middle = np.array(shot.convert("RGB"))[shot.height // 2]
    is_red = (middle[:, 0] > 200) & (middle[:, 1] < 60)
    assert is_red[len(middle) // 2] and not is_red[0] and not is_red[-1]
    picture, text = (tab.locator(f".current {tag}").bounding_box() for tag in ("canvas", "input"))
    assert picture["y"] + picture["height"] <= text["y"]


def test_enter_during_a_composition_does_not_move_on(tab, report, pages):
    begin(tab, report(pages))
    press(tab, "Control+a", "Delete")
    session = tab.context.new_cdp_session(tab)
    session.send("Input.imeSetComposition", {"text": "ami", "selectionStart": 3, "selectionEnd": 3})
    for key, code in (("ArrowDown", 40), ("Enter", 13), ("Enter", 229)):
        event = {"type": "rawKeyDown", "key": key, "windowsVirtualKeyCode": code}
        session.send("Input.dispatchKeyEvent", event)
    session.send("Input.insertText", {"text": "আমি"})
    assert current(tab) == "আমি"
    press(tab, "Enter")
    assert current(tab) == "Tea"


def test_a_held_key_accepts_one_word(tab, report, pages):
    begin(tab, report(pages))
    for _ in range(3):
        tab.keyboard.down("Enter")
    assert current(tab) == "Tea"


def test_work_survives_a_reload_and_a_draft_is_no_truth(tab, report, pages, tmp_path):
    begin(tab, report(pages))
    retype(tab, "পাড়া")
    press(tab, "Enter")
    retype(tab, "Te")
    tab.reload()
    assert current(tab) == "Te"
    saved(tab, tmp_path / "scans")
    assert truth(tmp_path / "scans") == [("পাড়া", "bangla")]
    press(tab, "ArrowUp", "Escape")
    assert current(tab) == "পড়া"
    press(tab, "Control+s")
    assert "Nothing is checked" in tab.inner_text("#notice")


def test_no_text_and_a_word_that_is_only_named(tab, report, pages, tmp_path):
    begin(tab, report(pages))
    press(tab, "Control+a", "Delete", "Enter", "PageDown", "Enter")
    (row,) = saved(tab, tmp_path / "scans")
    assert len(row["words"]) == 3
    assert truth(tmp_path / "scans") == [(None, "korean")]


def test_a_line_takes_the_place_of_its_words(tab, report, pages, tmp_path):
    begin(tab, report(pages))
    retype(tab, "পাড়া")
    press(tab, "Enter", "F2")
    assert current(tab) == "জল পাড়া খাও"
    retype(tab, "জলপাড়া যাও")
    press(tab, "Enter", "F2")
    assert tab.inner_text("#checked").startswith("1 of 3,")
    saved(tab, tmp_path / "scans")
    line, unread = read_set(tmp_path / "scans")[0].words
    assert (line.text, line.line, unread.ignore) == ("জলপাড়া যাও", True, True)


def test_checks_outlast_reading_the_pictures_again(tab, report, pages, tmp_path):
    begin(tab, report(pages))
    retype(tab, "পাড়া")
    press(tab, "Enter")
    report([page.mapped(lambda corners: tuple((x + 2, y) for x, y in corners)) for page in pages])
    tab.reload()
    press(tab, "ArrowUp")
    assert current(tab) == "পাড়া"


def test_a_saved_file_is_taken_in_with_its_other_rows(tab, report, pages, tmp_path):
    begin(tab, report(pages))
    press(tab, "Enter", "Control+Enter", "Control+a", "Delete", "Enter")
    rows = [*saved(tab, tmp_path), {"image": "other.png", "text": "ক"}]
    tab.evaluate("localStorage.clear()")
    tab.reload()
    for content, said in (("{", "line 1 is not"), ("\n".join(map(json.dumps, rows)), "3 checks")):
        (tmp_path / "old.jsonl").write_text(content)
        tab.set_input_files("#labels-file", tmp_path / "old.jsonl")
        tab.wait_for_selector(f"#notice:has-text('{said}')")
    assert current(tab) == "জল"
    assert saved(tab, tmp_path) == rows


def test_a_browser_that_keeps_nothing_says_so(tab, report, pages, tmp_path):
    tab.add_init_script("Storage.prototype.setItem = () => { throw new Error('full'); }")
    begin(tab, report(pages))
    press(tab, "Enter")
    assert tab.is_visible("#unkept")
    assert len(saved(tab, tmp_path)) == 1


def test_a_page_upside_down_in_a_pdf(tab, report, page_of, tmp_path):
    begin(tab, report([page_of([["জল"]], 180, source="a.pdf")], paged=True, folder="it's $HOME"))
    press(tab, "Enter")
    saved(tab, tmp_path / "it's $HOME")
    (sample,) = read_set(tmp_path / "it's $HOME")
    assert sample.load_image().shape == (1000, 1000, 3)
    assert sample.words[0].quad[0].tolist() == [800, 700]
    assert "it'\\''s $HOME' --out models" in tab.inner_text("#notice")


def test_windows_is_given_a_command_with_double_quotes(tab, report, pages, tmp_path):
    tab.add_init_script("Object.defineProperty(navigator, 'userAgent', {value: 'Windows NT 10.0'})")
    begin(tab, report(pages, folder="Rahim's scans"))
    press(tab, "Enter")
    saved(tab, folder := tmp_path / "Rahim's scans")
    assert f'dafnet tune "{folder}" --out models' in tab.inner_text("#notice")


def test_only_a_few_of_many_words_are_drawn(tab, report, page_of, pages):
    plain = page_of([["পানি", "Cup"]] * 10)
    many = [replace(plain, source=f"{number}.png") for number in range(2000)]
    begin(tab, report([*many, pages[0]]))
    assert current(tab) == "পড়া"
    press(tab, *["Enter"] * 10)
    assert tab.inner_text("#checked").startswith("11 of 40004")
    assert tab.locator(".proof").count() == 5


def test_the_labels_of_several_folders_belong_above_them(page_of, tmp_path):
    proofreading = Proofreading()
    for path, name in (("a/x/1.png", "x/1.png"), ("b/c/2.png", "2.png")):
        proofreading.page_entry(page_of([], source=name), False, f"{tmp_path}/{path}", "")
    assert proofreading.folder_entry() == {"home": str(tmp_path), "ways": ["a/", "b/c/"]}
