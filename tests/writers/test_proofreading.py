"""The proofreading component in the report, in Chromium."""

import io
import json
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from dafnet.corrections import apply_corrections
from dafnet.corrections.parsing import read_corrections
from dafnet.datasets import read_set
from dafnet.results import Block, Line
from dafnet.system.atomic import file_digest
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

    def write(pages, paged=False, folder="scans", shade=255):
        pixels = np.full((1000, 1000, 3), shade, np.uint8)
        pixels[300:330, 247:292] = 255, 0, 0
        (tmp_path / "p #.jpg").write_bytes(picture_preview(pixels, pages[0]))
        for number, page in enumerate(pages[:3]):
            pixels[0, 0] = number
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
    context, problems = browser.new_context(offline=True, has_touch=True), []
    context.set_default_timeout(10_000)
    tab = context.new_page()
    tab.on("pageerror", lambda error: problems.append(error))
    yield tab
    context.close()
    assert problems == []


def begin(tab, address):
    tab.goto(address)
    tab.keyboard.press("p")
    tab.wait_for_selector("#field:focus")


def current(tab):
    return tab.input_value("#field:focus")


def press(tab, *keys):
    for key in keys:
        tab.keyboard.press(key)


def retype(tab, text):
    press(tab, "Control+a", "Delete")
    tab.keyboard.insert_text(text)


def shown(tab):
    return tab.inner_text(".text p").strip()


def open_labels(tab, folder, rows, said):
    (folder / "opened.jsonl").write_text("\n".join(map(json.dumps, rows)))
    tab.set_input_files("#labels-file", folder / "opened.jsonl")
    tab.wait_for_selector(f"#notice:has-text('{said}')")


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
    picture, text = (
        tab.locator(f".current {tag}").bounding_box() for tag in ("canvas", "textarea")
    )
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


def test_text_without_enter_outlasts_a_move_and_a_reload(tab, report, pages, tmp_path):
    begin(tab, report(pages))
    retype(tab, "পাড়া")
    press(tab, "Enter", "ArrowUp")
    retype(tab, "পোড়া")
    press(tab, "ArrowDown")
    retype(tab, "Te")
    tab.reload()
    assert current(tab) == "Te"
    saved(tab, tmp_path / "scans")
    assert truth(tmp_path / "scans") == [("পোড়া", "bangla"), ("Te", "latin")]


def test_typing_back_to_the_reading_decides_nothing(tab, report, pages):
    begin(tab, report(pages))
    press(tab, "x", "Backspace", "Control+s")
    assert "Nothing is checked" in tab.inner_text("#notice")


@pytest.mark.parametrize("undo", ["Escape", "Control+z", "#editor-undo", "#undo"])
def test_undo_takes_back_the_last_action_wherever_it_was(tab, report, pages, undo):
    begin(tab, report(pages))
    for text in ("পাড়া", "Sea"):
        retype(tab, text)
        press(tab, "Enter")
    tab.click(undo) if undo[0] == "#" else press(tab, undo)
    assert current(tab) == "Tea"
    assert tab.locator("span.accepted").all_inner_texts() == ["পাড়া"]
    press(tab, "Control+y")
    assert current(tab) == "Sea"


def test_undoing_or_resetting_a_line_gives_its_words_their_corrections_back(tab, report, pages):
    begin(tab, report(pages))
    retype(tab, "পাড়া")
    press(tab, "Enter", "F2")
    retype(tab, "অন্য কথা")
    press(tab, "Enter", "Escape")
    assert shown(tab) == "জল পাড়া খাও"
    press(tab, "Control+y")
    assert shown(tab) == "অন্য কথা"
    tab.reload()
    tab.click("#close")
    tab.click("span.accepted")
    tab.click("#reset")
    assert shown(tab) == "জল পাড়া খাও"


@pytest.mark.parametrize("pointer", ["mouse", "touch"])
def test_a_double_click_or_tap_decides_one_word(tab, report, pages, pointer):
    begin(tab, report(pages))
    if pointer == "mouse":
        tab.dblclick("#accept")
    else:
        box = tab.locator("#accept").bounding_box()
        session = tab.context.new_cdp_session(tab)
        point = {"x": box["x"] + 20, "y": box["y"] + 20}
        # With their times given, the taps are as close however busy the machine is.
        now = tab.evaluate("Date.now() / 1000")
        for number, kind in enumerate(["touchStart", "touchEnd"] * 2):
            touches = [point] * (kind == "touchStart")
            event = {"type": kind, "touchPoints": touches, "timestamp": now + 0.07 * number}
            session.send("Input.dispatchTouchEvent", event)
    tab.wait_for_selector("span.accepted")
    assert current(tab) == "Tea"


def test_any_word_is_reached_from_the_text_the_scan_and_the_search(tab, report, pages):
    tab.goto(report(pages))
    tab.click(".text >> text=খাও")
    retype(tab, "যাও")
    press(tab, "Enter")
    assert tab.is_hidden("#editor") and shown(tab) == "জল পড়া যাও"
    tab.locator("polygon").first.tap()
    assert current(tab) == "জল"
    press(tab, "Escape")
    assert tab.is_hidden("#editor") and shown(tab) == "জল পড়া যাও"
    for term, found in (("খাও", []), ("যাও", ["যাও"])):
        tab.fill("#search", term)
        assert tab.locator("mark").all_inner_texts() == found
    press(tab, "Enter")
    assert current(tab) == "যাও"


def test_copy_gives_the_corrected_text_and_a_table_with_tabs(tab, report, circular):
    tab.goto(report([circular]))
    tab.click(".text >> text=3.50")
    retype(tab, "৩.৫০")
    tab.click("#close")
    tab.click("article .copy")
    tab.click(".text >> text=গেজেট")
    tab.evaluate("addEventListener('paste', e => pasted = e.clipboardData.getData('text'))")
    press(tab, "Control+v")
    assert tab.evaluate("pasted").endswith("নাম\tমূল্য\t\n\t০১\t\n01\t=1+1\t৩.৫০\n৭")


def test_a_long_line_is_shown_whole_on_a_phone(tab, report, page_of):
    tab.set_viewport_size({"width": 390, "height": 800})
    begin(tab, report([page_of([["পানীয়", "জল"] * 6])]))
    press(tab, "F2")
    assert tab.evaluate("field.scrollHeight <= field.clientHeight && field.clientHeight > 60")
    strips = [each.bounding_box() for each in tab.locator(".cut canvas").all()]
    assert len(strips) > 1 and all(each["height"] >= 40 for each in strips)
    assert tab.evaluate("document.documentElement.scrollWidth") <= 390


def test_accepting_a_word_leaves_one_that_overlaps_it(tab, report, pages, tmp_path):
    page = pages[0]
    (left, top), _, (_, bottom), _ = page.words[1].polygon
    corners = (left + 5, top), (left + 30, top), (left + 30, bottom), (left + 5, bottom)
    stamp = replace(page.words[0], polygon=corners, text="PAID", confidence=0.3)
    begin(tab, report([replace(page, lines=(*page.lines, Line(corners, (stamp,))))]))
    press(tab, "Enter", "F2", "F2")
    assert current(tab) == "PAID"
    (row,) = saved(tab, tmp_path)
    assert [word.get("text") for word in row["words"]] == ["পড়া", "জল", "খাও", None, "PAID"]


def test_figures_captions_and_formulas_are_shown(tab, report, page_with):
    page = page_with(("caption", "চিত্র ১"), ("formula", "x²=4"))
    figure = Block("figure", ((247, 300), (292, 300), (292, 330), (247, 330)), ())
    tab.goto(report([replace(page, blocks=(figure, *page.blocks))]), wait_until="networkidle")
    labels = tab.locator(".block:visible").evaluate_all("all => all.map(b => b.dataset.label)")
    assert labels == ["1 figure", "2 caption", "3 formula"]
    shot = Image.open(io.BytesIO(tab.locator(".figure .cutout").screenshot())).convert("RGB")
    red, green, _ = shot.getpixel((shot.width // 2, shot.height // 2))
    assert red > 200 and green < 60
    assert tab.is_visible(".formula .cutout") and tab.inner_text(".formula p").strip() == "x²=4"


def test_the_saved_file_corrects_the_page_as_it_is_shown(tab, report, pages, page_of, tmp_path):
    page = rated(page_of([["জল", "পড়া", "খাও"], ["Tea", "for", "two"], ["a", "b"]]))
    tab.goto(report([page]))
    for word, unit, text in (("পড়া", "words", "পা ড়া"), ("খাও", "words", ""), ("for", "lines", "Tea")):
        tab.click(f".text >> text={word}")
        tab.click(f"#to-{unit}")
        retype(tab, text)
        press(tab, "Enter")
    saved(tab, tmp_path)
    path = tmp_path / "scans/a.png"
    row = read_corrections(tmp_path / "labels.jsonl").find(path, file_digest(path))
    # Another model joins two words, and misses one.
    first, *others = page.lines
    corners = first.polygon[0], *first.words[1].polygon[1:3], first.polygon[3]
    joined = replace(first.words[0], polygon=corners)
    recut = page.filtered(lambda word: word.text != "পড়া")
    assert apply_corrections(page, row).text == "জল পা ড়া\nTea\na b"
    for reading in (page, recut, replace(page, lines=(Line(first.polygon, (joined,)), *others))):
        report([reading])
        tab.reload()
        expected = apply_corrections(reading, row).text.split()
        assert sorted(tab.inner_text(".text").split()) == sorted(expected)


def test_bangla(tab, report, pages):
    tab.goto(report(pages))
    tab.click("#language")
    tab.reload()
    assert tab.inner_text("#count") == "২টি ছবি"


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


def test_of_two_decisions_the_later_holds_and_opening_can_be_undone(tab, report, pages, tmp_path):
    begin(tab, report(pages))
    retype(tab, "পাড়া")
    (row,) = saved(tab, tmp_path)
    row["words"][0] |= {"text": "আগে", "time": "2001-01-01T00:00:00Z"}
    open_labels(tab, tmp_path, [row], "Kept 1 newer decision")
    assert shown(tab) == "জল পাড়া খাও"
    tab.click("#overrule")
    tab.wait_for_selector("span.accepted:text('আগে')")
    row["words"][0] |= {"text": "পরে", "time": "2002-01-01T00:00:00Z"}
    open_labels(tab, tmp_path, [row, {"image": "other.png"}], "The 1 row for other")
    assert shown(tab) == "জল পরে খাও" and "replace 1 decision" in tab.inner_text("#notice")
    tab.click("#notice >> text=Undo")
    assert shown(tab) == "জল আগে খাও" and len(saved(tab, tmp_path)) == 1


@pytest.mark.parametrize("has_checksum", [True, False])
def test_the_labels_of_another_picture_of_the_name_stay_out(
    tab, report, pages, page_of, tmp_path, has_checksum
):
    begin(tab, report(pages[:1]))
    retype(tab, "পাড়া")
    (row,) = saved(tab, tmp_path)
    other = pages[0] if has_checksum else page_of([["একেবারে", "অন্য"]], source=pages[0].source)
    tab.goto(report([other], shade=254))
    open_labels(tab, tmp_path, [row if has_checksum else row | {"sha256": None}], "same names")
    assert tab.locator(".accepted.word").count() == 0
    press(tab, "Control+s")
    assert "Nothing is checked" in tab.inner_text("#notice")


def test_a_complete_set_is_saved_without_the_model_s_boxes(tab, report, pages, tmp_path):
    found = [[x + 1, y] for x, y in pages[0].words[1].polygon]
    missed = [[700, 700], [760, 690], [790, 700], [790, 730], [700, 730]]
    words = [{"polygon": found, "text": "পাড়া", "own": 1}, {"polygon": missed, "text": "বাদ"}]
    rows = [{"image": pages[0].source, "words": words, "writer": "ক"}]
    tab.goto(report(pages))
    open_labels(tab, tmp_path, rows, "Took 2 checks")
    digest = file_digest(tmp_path / "scans" / pages[0].source)
    assert saved(tab, tmp_path) == [rows[0] | {"sha256": digest}]
    tab.click(".added .word")
    retype(tab, "বাদাম")
    saved(tab, tmp_path / "scans")
    (sample,) = read_set(tmp_path / "scans")
    assert [word.text for word in sample.words] == ["পাড়া", "বাদাম"] and sample.no_text is None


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
    assert tab.locator("article").count() < 20


def test_the_labels_of_several_folders_belong_above_them(page_of, tmp_path):
    proofreading = Proofreading()
    for path, name in (("a/x/1.png", "x/1.png"), ("b/c/2.png", "2.png")):
        proofreading.entry(page_of([], source=name), False, f"{tmp_path}/{path}", "")
    assert proofreading.folder_entry() == {"home": str(tmp_path), "ways": ["a/", "b/c/"]}
