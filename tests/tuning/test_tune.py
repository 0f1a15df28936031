"""`dafnet tune`, with a clock that counts steps."""

import json
import signal
from itertools import count
from types import SimpleNamespace

import pytest
import torch
from PIL import Image

from dafnet import OCR
from dafnet.cli import main
from dafnet.datasets import Sample, read_set
from dafnet.export.thresholds import labelled_regions
from dafnet.runtime.models import ModelStore
from dafnet.system import shipped
from dafnet.training import fine_tuning
from dafnet.training.checkpoints import load_task
from dafnet.tuning import labels, models
from dafnet.tuning.progress import TrainingProgress
from dafnet.tuning.scores import WORD_ERRORS, Score, verdict

# No shipped alphabet has the letter ð.
WORDS = ["maður", "garður", "staður", "veður", "niður", "blaðið"]
PROSE = "the boats went out on the river and people came to sell their fruit there "
FIGURE = {"kind": "figure", "polygon": [[0, 0], [9, 0], [9, 9]]}


@pytest.fixture(autouse=True)
def small_run(monkeypatch, tmp_path):
    """A step takes a second."""
    monkeypatch.setattr(fine_tuning, "time", SimpleNamespace(monotonic=count(1).__next__))
    monkeypatch.setattr(models, "_RENDERED_WORDS", 10)
    monkeypatch.setattr(models, "_CALIBRATION_SIGNS", 3)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scans").mkdir()


@pytest.mark.slow
def test_read_proofread_tune_and_read_again(browser, render, tmp_path, capsys):
    for number, word in enumerate(WORDS):
        Image.fromarray(render(word, margin=90)).save(f"scans/{number}.png")
    assert main(["infer", "scans", "--out", "read", "--formats", "html", "--workers", "1"]) == 0
    tab = browser.new_page(offline=True)
    tab.goto((tmp_path / "read/index.html").as_uri())
    tab.keyboard.press("p")
    for _ in WORDS:
        name = tab.inner_text(".current small").split(" · ")[-1]
        tab.keyboard.press("Control+a")
        tab.keyboard.insert_text(WORDS[int(name.removesuffix(".png"))])
        tab.keyboard.press("Enter")
    with tab.expect_download() as download:
        tab.keyboard.press("Control+s")
    download.value.save_as("scans/labels.jsonl")
    assert "dafnet tune scans --out models" in tab.inner_text("#notice")

    assert main(["tune", "scans", "--out", "models", "--minutes", "2"]) == 0
    assert "The reader gained (word errors: 100.0% before, 0.0% after)" in capsys.readouterr().out
    record = json.loads((tmp_path / "models/tuning.json").read_text())
    assert (record["steps"], len(record["held_out"])) == ({"reader": 120}, 1)
    assert ModelStore(tmp_path / "models").load("reader").thresholds == record["thresholds"] != {}
    picture = render("harður\nপানীয় জল\nDrinking water", margin=90)
    assert OCR(models="models", threads=1).read(picture).text == "harður\nপানীয় জল\nDrinking water"


@pytest.mark.slow
def test_the_other_networks_and_a_run_that_gains_nothing(tmp_path, render, capsys):
    rows = []
    for number, text in enumerate(["Exit", "জল", "Water"]):
        picture = render(text, margin=8)
        Image.fromarray(picture).save(f"scans/{number}.png")
        Image.fromarray(picture[..., 0] > 128).save(f"scans/{number}.mask.png")
        rows.append({"image": f"{number}.png", "mask": f"{number}.mask.png", "text": text})
    (tmp_path / "scans/labels.jsonl").write_text("\n".join(map(json.dumps, rows)))
    (tmp_path / "models").mkdir()
    (tmp_path / "models/reader.onnx").write_text("an earlier model")
    call = ["tune", "scans", "--out", "models", "--minutes", "0.1"]
    assert main([*call, "--networks", "script,binarizer"]) == 0
    said = capsys.readouterr().out
    assert "Nothing was gained for the script" in said and "mask pixels" in said
    assert (tmp_path / "models/earlier-1/reader.onnx").read_text() == "an earlier model"
    for kind in ("script", "binarizer"):
        old, new = (load_task(path) for path in (shipped.checkpoint(kind), f"models/{kind}.ckpt"))
        assert not torch.equal(list(old.parameters())[-1], list(new.parameters())[-1])
    assert OCR(models="models", threads=1).read(render("Drinking water")).text == "Drinking water"


@pytest.mark.slow
def test_the_layout_learns_from_corrected_page_xml(tmp_path, render, capsys, monkeypatch):
    """The labels call plain prose a caption, as the shipped models never would."""
    monkeypatch.setattr(models, "_RENDERED_PAGES", 1)
    monkeypatch.setattr(models, "_PAGE_SIZE", (600, 700))
    for number in range(4):
        rows = (" ".join((PROSE * 3).split()[start + number :][:8]) for start in range(0, 15, 3))
        Image.fromarray(render("\n".join(rows), em=20, margin=90)).save(f"scans/{number}.png")
    call = ["infer", "scans", "--out", "read", "--formats", "page", "--mode", "page"]
    assert main([*call, "--workers", "1"]) == 0
    for path in (tmp_path / "read").glob("*.xml"):
        path.write_bytes(path.read_bytes().replace(b'type="paragraph"', b'type="caption"'))
    assert main(["tune", "read", "--out", "models", "--networks", "layout", "--minutes", "2"]) == 0
    assert "The layout gained (layout errors: 100.0% before, 0.0% after)" in capsys.readouterr().out
    record = json.loads((tmp_path / "models/tuning.json").read_text())
    assert record["steps"] == {"layout": 60, "order": 60}
    assert {path.name for path in (tmp_path / "models").glob("*.onnx")} == {
        "layout.onnx",
        "order.onnx",
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "more", "said"),
    [
        (None, [], "To make labels, run `dafnet infer scans --out read --formats html`"),
        ([{"text": "a"}], [], "only one picture has labels"),
        ([{"script": "latin"}] * 2, [], "these labels can tune --networks script"),
        ([{"regions": [FIGURE]}] * 2, [], "these labels can tune --networks layout"),
        ([{"text": "a"}] * 2, ["--networks", "layout"], "the layout needs pages with regions"),
        ([{"regions": [FIGURE]}] * 2, ["--networks", "layout"], "labels that this network can use"),
        ([{"text": "a whole page " * 9}] * 2, [], "nothing to learn from"),
        (
            [{"text": "a"}, {"text": "a", "image": "labels.jsonl"}],
            [],
            "labels.jsonl: not a picture",
        ),
        ([{"text": "a"}] * 2, ["--minutes", "nan"], "--minutes must be"),
        ([{"text": "a"}] * 2, ["--networks", "glyph"], "unknown network 'glyph'"),
        ([{"text": "a"}] * 2, ["--models", "nowhere"], "nowhere: not a folder of models"),
        ([{"text": "a"}] * 2, ["--fonts", "nowhere"], "nowhere: no such font"),
        ([{"text": "a"}] * 2, ["--out", "scans/0.png"], "0.png: cannot be written"),
    ],
)
def test_a_wrong_call_is_found_before_any_training(tmp_path, capsys, rows, more, said):
    for number in range(2):
        Image.new("RGB", (30, 20)).save(f"scans/{number}.png")
    if rows:
        listed = (json.dumps({"image": f"{n}.png"} | row) for n, row in enumerate(rows))
        (tmp_path / "scans/labels.jsonl").write_text("\n".join(listed))
    assert main(["tune", "scans", "--out", "models", *more]) == 2
    assert said in capsys.readouterr().err
    assert not (tmp_path / "models").exists()


def test_no_picture_is_both_learnt_and_measured(tmp_path):
    samples = [Sample(tmp_path / f"{number % 2}.png", text=str(number)) for number in range(6)]
    learnt, held_out = labels.hold_out("set", samples, 0.2, 0)
    assert len(learnt) == len(held_out) == 3
    assert learnt[0].image != held_out[0].image == held_out[2].image


def test_a_script_that_is_only_named_adds_no_letters(tmp_path):
    samples = [Sample(tmp_path, text="한국 ð"), Sample(tmp_path, script="korean", text="Þ")]
    wider = labels.wider_settings("reader", {"symbols": ["<korean>"]}, samples)
    assert wider["extra_characters"] == "ð"


@pytest.mark.slow
@pytest.mark.parametrize(("more", "false"), [({}, 1), ({"checked": True}, 0)])
def test_a_word_that_the_proofreader_never_saw_is_no_false_word(tmp_path, render, more, false):
    Image.fromarray(render("Drinking", margin=90)).save("scans/a.png")
    row = {"image": "a.png", "words": [{"polygon": [[0, 0], [9, 0], [9, 9]]} | more]}
    empty = row | {"no_text": [[[20, 20], [400, 20], [400, 200], [20, 200]]]}
    for labelled, wanted in ((row, false), (empty, 1)):
        (tmp_path / "scans/labels.jsonl").write_text(json.dumps(labelled))
        assert [each[-1] for each in labelled_regions(ModelStore(), read_set("scans"))] == [
            0
        ] * wanted


def test_a_loss_is_told_plainly():
    before, after = ({WORD_ERRORS: Score(errors, 200)} for errors in (0.1, 0.125))
    told = "Nothing was gained for the reader (word errors: 10.0% before, 12.5% after)."
    assert verdict("reader", before, after) == told


@pytest.mark.parametrize(("after", "doubted"), [(0.55, True), (0.1, False)])
def test_a_small_gain_is_doubted(after, doubted):
    scores = ({WORD_ERRORS: Score(errors, 45)} for errors in (0.6, after))
    assert ("may be chance" in verdict("reader", *scores)) == doubted


def test_ctrl_c_ends_the_training_and_not_the_run():
    before = signal.getsignal(signal.SIGINT)
    with TrainingProgress("training", 1) as progress:
        assert progress.advance(0.1)
        signal.raise_signal(signal.SIGINT)
        assert not progress.advance(0.2)
    assert signal.getsignal(signal.SIGINT) is before


def test_going_on_in_the_same_folder_keeps_its_other_models(tmp_path):
    (tmp_path / "script.onnx").write_text("tuned before")
    models.make_room(tmp_path, tmp_path)
    assert {(tmp_path / place / "script.onnx").read_text() for place in ("", "earlier-1")} == {
        "tuned before"
    }
