"""The calls and flags that releases 0.1.0 and 0.2.0 document."""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import is_dataclass, replace

import numpy as np
import pikepdf
import pytest
from PIL import Image

import dafnet
from dafnet import choices
from dafnet.cli import main

TEXT = "পানীয় জল"
READING = "device method min-confidence mode models scripts workers"
FLAGS = {
    "infer": f"{READING} cluster crops debug-dir dpi formats max-pixels out pages skip-existing "
    "text-layer",
    "evaluate": f"{READING} by-word classifier-only formats holdout json out seed target worst",
    "train": "config init resume save_every trainer.max_steps data.root model.extra_characters "
    "stage data.mining data.hand_letters data.workers model.tempering",
    "tune": "device fonts holdout minutes models networks out seed",
    "fit": "models",
    "pseudolabel": "models out sets texts",
    "export": "float32 int8 out weights",
    "letters": "exclude out",
    "preview": "batches config out",
    "synth": "backgrounds count fonts kind out scripts seed size texts",
    "bins": "all out size",
}
CHOICES = {
    "MODES": "auto scene page line word glyph",
    "METHODS": "dafnet edge-roi headline entropy projection otsu kittler niblack sauvola wolf "
    "mser swt",
    "TEXT_LAYERS": "auto keep replace",
    "DEVICES": "auto cpu cuda",
    "TARGETS": "strokes polygons",
    "SYNTHETIC_KINDS": "words lines signs pages documents",
}


@pytest.fixture
def sign(tmp_path, render):
    (tmp_path / "in").mkdir()
    Image.fromarray(render(TEXT)).save(tmp_path / "in" / "a.png")
    return tmp_path / "in" / "a.png"


@pytest.mark.slow
@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(FLAGS[command].split()) <= set(re.findall(r"--([\w.-]+)", capsys.readouterr().out))


@pytest.mark.parametrize("name", CHOICES)
def test_an_option_keeps_its_choices(name):
    assert set(CHOICES[name].split()) <= set(getattr(choices, name))


@pytest.mark.slow
def test_the_root_script_prints_the_text(sign, pytestconfig):
    call = [sys.executable, pytestconfig.rootpath / "infer.py", sign]
    assert subprocess.check_output(call).decode() == f"{TEXT}\n"


@pytest.mark.slow
def test_results_keep_their_names_and_fields(sign, tmp_path):
    out = tmp_path / "out"
    call = ["infer", str(sign.parent), "--out", str(out), "--workers", "1"]
    assert main(call) == 0
    assert {path.name for path in out.glob("a*")} == {"a.png.json", "a.png.txt", "a.png.mask.png"}
    formats = "json,txt,mask,overlay,hocr,alto,pdf,csv,html,md,docx,xlsx,page,labelme"
    assert main([*call, "--formats", formats, "--crops", "--skip-existing"]) == 0
    names = "a.png.overlay.jpg a.png.hocr a.png.alto.xml a.png.pdf a.png.crops words.csv index.html"
    names += " a.png.md a.png.docx a.png.xlsx a.xml a.json"
    assert set(names.split()) <= {path.name for path in out.iterdir()}
    page = json.loads((out / "a.png.json").read_bytes())
    assert (page["schema"], page["source"], page["page"], page["text"]) == (1, "a.png", 1, TEXT)
    (line,) = page["lines"]
    assert {"width", "height"} <= set(page) and {"polygon", "text", "words"} <= set(line)
    assert {"polygon", "script", "script_confidence", "text", "confidence"} <= set(line["words"][0])
    columns = "source,page,line,word,text,confidence,script,script_confidence,left,top,right,bottom"
    assert (out / "words.csv").read_text("utf-8-sig").startswith(columns)


@pytest.mark.slow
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


def test_every_kind_of_source_is_read_from_several_threads(sign):
    ocr, image = dafnet.OCR(method="dafnet", models=None, threads=1, scripts=None), Image.open(sign)
    arrays = [np.array(image.convert(mode)) for mode in ("RGB", "RGBA", "L")]
    sources = [str(sign), sign.read_bytes(), image, *arrays, arrays[0][..., ::-1]]
    with ThreadPoolExecutor(4) as pool:
        pages = list(pool.map(lambda source: ocr.read(source=source, mode="line"), sources))
    assert [page.text for page in pages] == [TEXT] * 7
    word = pages[0].words[0]
    assert len(word.polygon) == 4 and 0 < word.confidence <= 1 and pages[0].page == 1
    assert [(block.kind, block.text) for block in pages[0].blocks] == [("paragraph", TEXT)]


def test_scripts_narrow_the_choice(sign):
    words = dafnet.OCR(threads=1, scripts=["latin"]).read(sign, "word").words
    assert {word.script for word in words} == {"latin"}


def test_a_password_opens_a_pdf(sign, ocr):
    locked = sign.with_name("locked.pdf")
    Image.open(sign).save(sign.with_name("a.pdf"), resolution=150)
    with pikepdf.open(sign.with_name("a.pdf")) as pdf:
        pdf.save(locked, encryption=pikepdf.Encryption(user="secret", owner="owner"))
    limits = {"dpi": 150, "max_pixels": 256_000_000}
    page = ocr.read(locked, password="secret", **limits)
    assert page.text == TEXT
    assert list(ocr.read_pages(locked, pages="1-20", password="secret", **limits)) == [page]
    with pytest.raises(dafnet.InputError):
        ocr.read(locked)


def test_wrong_arguments_raise_the_documented_errors(tmp_path):
    with pytest.raises(dafnet.UsageError):
        dafnet.OCR("unknown")
    with pytest.raises(dafnet.ModelError):
        dafnet.OCR(models=tmp_path)
    assert all(issubclass(e, dafnet.DafnetError) for e in (dafnet.InputError, dafnet.UsageError))


def test_the_bin_planes_fold_into_a_table():
    from dafnet.binning import bin_planes, fold, look_up

    rng = np.random.default_rng(0)
    image, weight = rng.integers(256, size=(4, 5, 3), dtype=np.uint8), rng.random((194, 2))
    np.testing.assert_allclose(look_up(image, fold(weight)), bin_planes(image) @ weight)


def test_entropy_has_the_paper_s_constants_and_fitted_ones(render):
    from dafnet.classical.entropy import FITTED, Entropy
    from dafnet.classical.reading import Reader
    from dafnet.method import Request

    fields = "window matra_density upper_density lower_density joint_width most_gap letter_widths"
    fields += " least_curves matra_share most_tilt least_separation loose_letters"
    assert replace(Entropy(), **{name: getattr(FITTED, name) for name in fields.split()}) == FITTED
    picture = render("কলম", margin=200)
    assert Reader(Entropy())(picture, Request()).mask.shape == picture.shape[:2]
    assert Reader(replace(FITTED, most_tilt=0))(picture, Request()).words


def test_projection_takes_the_paper_s_rule_for_skew(render):
    from dafnet.classical import EdgeRoi, Headline, Mser, Projection, Swt
    from dafnet.classical.reading import Reader
    from dafnet.classical.skew import skew_by_corners
    from dafnet.method import Request

    assert all(is_dataclass(system()) for system in (EdgeRoi, Headline, Mser, Swt))
    picture = render("\n".join(["কলম কলম কলম"] * 3))
    assert len(Reader(Projection(skew=skew_by_corners))(picture, Request()).lines) == 3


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


def test_evaluate_takes_words_polygons_and_any_object_with_read_pixels(sign, ocr):
    from dafnet.datasets import read_set
    from dafnet.evaluation import evaluate

    class Own:
        def read_pixels(self, image, request):
            return ocr.read_pixels(image, request)

    words = [
        {"polygon": word.polygon, "script": word.script, "text": word.text}
        for word in ocr.read(sign).words
    ]
    sign.with_name("labels.jsonl").write_text(json.dumps({"image": sign.name, "words": words}))
    samples = read_set(str(sign.parent))
    assert evaluate(samples, Own(), "word", by_word=True, workers=4).scores["images"] == 2
    assert evaluate(samples, Own(), target="polygons").scores["filled_words_f"] > 0.9
