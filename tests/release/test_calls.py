"""The calls and flags that release 0.1.0 documents."""

import json
import re
import subprocess
import sys

import pytest
from PIL import Image

import dafnet
from dafnet import choices
from dafnet.cli import main

TEXT = "পানীয় জল"
READING = "device method min-confidence mode models workers"
FLAGS = {
    "infer": f"{READING} cluster crops debug-dir dpi formats max-pixels out pages skip-existing",
    "evaluate": f"{READING} by-word formats holdout json out seed target worst",
    "train": "config init resume save_every trainer.max_steps data.root model.extra_characters",
    "export": "float32 int8 out weights",
    "letters": "exclude out",
    "preview": "batches config out",
    "synth": "backgrounds count fonts kind out scripts seed size texts",
    "bins": "all out size",
}
CHOICES = {
    "MODES": "auto scene page line word glyph",
    "METHODS": "dafnet edge-roi headline entropy projection otsu kittler niblack sauvola wolf",
    "DEVICES": "auto cpu cuda",
    "TARGETS": "strokes polygons",
    "SYNTHETIC_KINDS": "words lines signs pages",
}


@pytest.fixture
def sign(tmp_path, render):
    (tmp_path / "in").mkdir()
    Image.fromarray(render(TEXT)).save(tmp_path / "in" / "a.png")
    return tmp_path / "in" / "a.png"


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(FLAGS[command].split()) <= set(re.findall(r"--([\w.-]+)", capsys.readouterr().out))


@pytest.mark.parametrize("name", CHOICES)
def test_an_option_keeps_its_choices(name):
    assert set(CHOICES[name].split()) <= set(getattr(choices, name))


def test_the_root_script_prints_the_text(sign, pytestconfig):
    call = [sys.executable, pytestconfig.rootpath / "infer.py", sign]
    assert subprocess.check_output(call).decode() == f"{TEXT}\n"


def test_results_keep_their_names_and_fields(sign, tmp_path):
    out = tmp_path / "out"
    call = ["infer", str(sign.parent), "--out", str(out), "--workers", "1"]
    assert main(call) == 0
    assert {path.name for path in out.glob("a*")} == {"a.png.json", "a.png.txt", "a.png.mask.png"}
    formats = "json,txt,mask,overlay,hocr,alto,pdf,csv,html"
    assert main([*call, "--formats", formats, "--crops", "--skip-existing"]) == 0
    names = "a.png.overlay.jpg a.png.hocr a.png.alto.xml a.png.pdf a.png.crops words.csv index.html"
    assert set(names.split()) <= {path.name for path in out.iterdir()}
    page = json.loads((out / "a.png.json").read_bytes())
    assert (page["schema"], page["source"], page["page"], page["text"]) == (1, "a.png", 1, TEXT)
    (line,) = page["lines"]
    assert {"width", "height"} <= set(page) and {"polygon", "text", "words"} <= set(line)
    assert {"polygon", "script", "script_confidence", "text", "confidence"} <= set(line["words"][0])
    columns = "source,page,line,word,text,confidence,script,script_confidence,left,top,right,bottom"
    assert (out / "words.csv").read_text("utf-8-sig").startswith(columns)


def test_exit_codes(sign):
    sign.with_name("empty.png").touch()
    calls = sign, sign.with_name("empty.png"), sign.with_name("absent.png")
    assert [main(["infer", str(path)]) for path in calls] == [0, 1, 2]


def test_the_python_interface(sign):
    ocr = dafnet.OCR("dafnet", None, device="cpu", threads=1, min_confidence=0)
    page = ocr.read(sign, "auto", dpi=None, max_pixels=256_000_000)
    assert page.text == TEXT and page.mask.shape == (page.height, page.width)
    assert [word.script for word in page.words] == ["bangla", "bangla"]
    assert dafnet.Page.from_dict(page.to_dict()).text == TEXT
    assert list(ocr.read_pages(sign, "auto", pages="1", on_error=print)) == [page]
    with pytest.raises(dafnet.InputError) as caught:
        ocr.read(b"")
    assert caught.value.source and caught.value.cause
    assert issubclass(dafnet.ModelError, dafnet.UsageError)


def test_a_classical_system_takes_its_constants(render):
    from dafnet.classical.entropy import Entropy
    from dafnet.classical.reading import Reader
    from dafnet.method import Request

    wider = Entropy(matra_density=0.5, upper_density=0.5, lower_density=0.8, joint_width=0.2)
    assert Reader(wider)(render("কলম", margin=200), Request()).words


def test_a_stored_label_set_is_read_split_and_scored(sign, ocr):
    from dafnet.datasets import read_set, split
    from dafnet.evaluation import evaluate

    rows = []
    for number in range(5):
        sign.with_name(f"{number}.png").write_bytes(sign.read_bytes())
        rows.append(json.dumps({"image": f"{number}.png", "script": "bangla", "text": TEXT}))
    sign.with_name("labels.jsonl").write_text("\n".join(rows))
    train, held_out = split(read_set(str(sign.parent)), holdout=0.2, seed=0)
    assert (len(train), len(held_out)) == (4, 1)
    result = evaluate(held_out, ocr, "word", workers=1)
    assert result.scores["word_accuracy"] == 1 and not result.failures
    assert result.confusion["bangla"]["bangla"] == 1
