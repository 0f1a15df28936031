"""Work that the proofreading page of release 0.2.0 (commit 90be9c1) saved.

`storage.json` is Chromium's local storage, with `{path}` for the report's path, and `labels.jsonl`
is the download. One word was corrected, one accepted, one rejected, one emptied and one left as a
draft. A line was corrected, and a row for another picture had been opened.
"""

import json
import shutil
from pathlib import Path

import pytest

from dafnet.cli import main
from dafnet.datasets import read_set

FILES = Path(__file__).with_name("files")
SAVED = FILES / "90be9c1" / "proofreading"


@pytest.fixture
def scans(tmp_path):
    return shutil.copytree(FILES / "run-90be9c1" / "scans", tmp_path / "scans")


@pytest.fixture
def tab(browser, scans, monkeypatch):
    """Today's report on the same pictures."""
    monkeypatch.chdir(scans.parent)
    assert main(["infer", "scans", "--out", "read", "--formats", "html", "--workers", "1"]) == 0
    context = browser.new_context(offline=True)
    tab = context.new_page()
    tab.goto((scans.parent / "read" / "index.html").as_uri())
    yield tab
    context.close()


def proofread(tab):
    tab.keyboard.press("p")
    tab.wait_for_selector("#field:focus")


def decisions(path):
    """The rows without their checksums, and their unchecked words, which the weights decide."""
    rows = map(json.loads, Path(path).read_text("utf-8").splitlines())
    return [
        row | {"sha256": None, "words": [word for word in row.get("words", ()) if word["checked"]]}
        for row in rows
    ]


def downloaded(tab):
    with tab.expect_download() as download:
        tab.keyboard.press("Control+s")
    return download.value.path()


@pytest.mark.slow
def test_the_browser_s_storage_keeps_every_decision_and_the_draft(tab):
    path = tab.evaluate("location.pathname")
    for key, value in json.loads((SAVED / "storage.json").read_bytes()).items():
        tab.evaluate("pair => localStorage.setItem(...pair)", [key.replace("{path}", path), value])
    tab.reload()
    proofread(tab)
    assert tab.get_attribute("#to-lines", "aria-pressed") == "true"
    rows = decisions(downloaded(tab))
    assert rows[2]["words"].pop()["text"] == "draft"
    assert rows == decisions(SAVED / "labels.jsonl")
    assert {"draft", "পোকা", "এক দুই"} <= set(tab.locator("span.accepted").all_inner_texts())


@pytest.mark.slow
def test_the_page_takes_the_downloaded_labels_back_in(tab):
    proofread(tab)
    tab.set_input_files("#labels-file", SAVED / "labels.jsonl")
    tab.wait_for_selector("#notice:has-text('Took 5 checks')")
    assert decisions(downloaded(tab)) == decisions(SAVED / "labels.jsonl")


def test_the_downloaded_labels_are_a_label_set(scans):
    shutil.copy(SAVED / "labels.jsonl", scans)
    shutil.copy(scans / "sign.png", scans / "elsewhere.png")
    first, second, sign, other = read_set(str(scans))
    assert [(each.page, each.size) for each in (first, second)] == [(1, (186, 86)), (2, (255, 94))]
    assert [word.ignore for word in first.words] == [True]
    assert [each.tolist() for each in first.no_text] == [[[26, 28], [91, 26], [92, 57], [27, 59]]]
    assert [(word.text, word.line) for word in second.words] == [("এক দুই", True)]
    assert [word.text for word in sign.words if not word.ignore] == ["পোকা", "জল"]
    assert len(sign.words) == 4 and other.text == "চা"
