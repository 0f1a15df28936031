import json
import unicodedata

import numpy as np
import pytest

from dafnet.datasets import read_set, split
from dafnet.errors import DataError
from dafnet.synthesis.rng import Rng

TEXTS = {"crops/কোণ.png": "কোথায়", "crops/b 2.png": 'say "1, 2; 3"'}
CSV = 'crops/কোণ.png,কোথায়\ncrops/b 2.png,"say ""1, 2; 3"""\n'
LISTS = {
    "a.csv": CSV,
    "headed.csv": f"File name,Label\n{CSV}",
    "titled.csv": f"My crops,\n,\nimage,text\n{CSV},\n",
    "semicolons.csv": "sep=;\n" + CSV.replace("png,", "png;"),
    "reordered.csv": 'n,text,image\n1,কোথায়,crops/কোণ.png\n2,"say ""1, 2; 3""",crops/b 2.png',
    "excel.txt": CSV.replace("png,", "png\t"),
    "raw.tsv": "".join(f"{name}\t{text}\n" for name, text in TEXTS.items()),
    "text first.tsv": "".join(f"{text}\t{name}\n" for name, text in TEXTS.items()),
    "spaces.txt": "".join(f"{name} {text}\n" for name, text in TEXTS.items()).replace(" 2.", "_2."),
    "labels.jsonl": "".join(
        json.dumps({"image": name, "text": text, "script": None, "id": 1}, ensure_ascii=False)
        + "\n"
        for name, text in TEXTS.items()
    ),
}
SAVINGS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "blank rows": lambda text: ("\n" + text.replace("\n", "\r\n \r\n")).encode(),
    "nfd": lambda text: unicodedata.normalize("NFD", text).encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", LISTS)
def test_every_spelling_of_a_list_gives_the_same_samples(lay_out, name, saving):
    wanted = {key.replace(" ", "_") if name == "spaces.txt" else key: TEXTS[key] for key in TEXTS}
    root = lay_out(dict.fromkeys(wanted) | {name: SAVINGS[saving](LISTS[name])})
    if (name, saving) == ("text first.tsv", "unmarked utf-16"):
        with pytest.raises(DataError, match=r"first\.tsv, line 1: not UTF-8 text; save the file"):
            read_set(root)
        return
    found = [(sample.image.relative_to(root).as_posix(), sample.text) for sample in read_set(root)]
    assert found == [(key, unicodedata.normalize("NFC", text)) for key, text in wanted.items()]


@pytest.mark.parametrize("written", [r"crops\a.png", r"C:\set\Crops\A.PNG", "a.png", "a"])
def test_a_path_from_another_machine(lay_out, written):
    root = lay_out({"crops/a.png": None, "list.csv": f"image,text\n{written},x"})
    assert read_set(root)[0].image.samefile(root / "crops/a.png")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("l.csv", "crops/a.png,x\n\nother/a.png,y", "l.csv, line 3: there is no picture"),
        ("l.csv", "crops/a.png,x\ncrops/a.png,1,5", "line 2: has more than 2 cells"),
        ("l.csv", 'crops/a.png,"x\ncrops/a.png,y', "line 1: a quote is not closed"),
        ("l.csv", "crops/a.png,x\ncrops/a.png", "line 2: expected 2 cells"),
        ("l.csv", b"crops/a.png,x\ncrops/a.png,caf\xe9", "line 2: not UTF-8"),
        ("l.csv", 'crops/a.png,"x\ncrops/a.png,y"', "line 1: a quote is not closed"),
        ("l.csv", "Foto,Wort\ncrops/a.png,x", "line 1: .* name the columns image, text"),
        ("l.csv", "crops/a.png,????", "save the original as CSV UTF-8"),
        ("l.jsonl", '{"image": "a.png"}\n{"image": ', "l.jsonl, line 2: not JSON"),
        ("l.jsonl", '{"text": "x"}', 'line 1: expected an object with the key "image"'),
        ("l.jsonl", '{"image": "a.png", "text": 7}', '"text" must be a string'),
        ("l.jsonl", '{"image": "a.png", "Text": "x"}', 'did you mean "text"'),
        ("l.jsonl", '{"image": "a.png", "words": [{"polygon": [1, 2]}]}', "3 or more"),
        ("crops/a.gt.txt", "कलम\n".encode("utf-16-le"), "a.gt.txt: holds zero bytes"),
        ("l.jsonl", "", "holds no labelled picture"),
        ("notes.md", "", r"found no labels; looked for labels.jsonl \(jsonl\); poly_gt"),
    ],
)
def test_a_bad_row_is_named(lay_out, name, content, message):
    with pytest.raises(DataError, match=message):
        read_set(lay_out({"crops/a.png": None, name: content}))


def test_rows_without_a_label_are_reported(lay_out, caplog):
    root = lay_out({"a.png": None, "l.csv": "image,text,script\na.png,,\na.png,0,English"})
    assert [(sample.text, sample.script) for sample in read_set(root)] == [("0", "latin")]
    assert "l.csv, line 2" in caplog.text


def test_two_lists_are_not_joined(lay_out):
    root = lay_out({"a.png": None, "train.csv": "a.png,x", "val.csv": "a.png,y"})
    with pytest.raises(DataError, match="holds 2 sets"):
        read_set(root)
    assert read_set(root / "val.csv")[0].text == read_set(f"{root}@val")[0].text == "y"


def test_transcripts(lay_out, caplog):
    files = {"a.png": None, "a.gt.txt": "\ufeffএক দুই\r\n", "b.png": None}
    assert [sample.text for sample in read_set(lay_out(files))] == ["এক দুই"]
    assert "b.png" in caplog.text


@pytest.mark.parametrize(
    ("name", "ink", "ground"),
    [
        ("masks/a.png", 0, 255),
        ("masks/a.png", 1, 0),
        ("GT/a.jpg", 255, 0),
        ("images/a_mask.png", (128, 0, 0), 0),
        ("gt_a.bmp", (255, 255, 0), 255),
    ],
)
def test_masks_in_any_shades(lay_out, stroke, name, ink, ground):
    (sample,) = read_set(lay_out({"images/a.jpg": None, name: stroke(ink, ground)}))
    assert sample.image.parent.name == "images"
    assert np.array_equal(sample.load_mask(), stroke(0, 255))


def test_class_folders(lay_out):
    root = lay_out(dict.fromkeys(["s/train/Bengali/1.png", "s/not-text/1.png", "s/Ahom/1.png"]))
    labels = [(sample.script, sample.words) for sample in read_set(root / "s")]
    assert labels == [("ahom", None), (None, ()), ("bangla", None)]
    lay_out(dict.fromkeys(["g/ক/1.png", "g/ক্ষ/1.png", "g/ক/._1.png", "g/A/1.png"]))
    assert [sample.text for sample in read_set(root / "g")] == ["A", "ক", "ক্ষ"]


def test_a_format_can_be_forced(lay_out):
    root = lay_out(dict.fromkeys(["ahom/1.png", "chakma/1.png"]))
    with pytest.raises(DataError, match="found no labels"):
        read_set(root)
    assert [sample.script for sample in read_set(f"scripts:{root}")] == ["ahom", "chakma"]
    with pytest.raises(DataError, match="unknown format 'script'"):
        read_set(f"script:{root}")
    with pytest.raises(DataError, match="no such file or folder"):
        read_set(f"scripts:{root}/absent")


def labelme(*shapes):
    rectangle = {"shape_type": "rectangle", "points": [[9, 8], [1, 2]]}
    document = {"shapes": [rectangle | shape for shape in shapes], "imagePath": "..\\a.png"}
    return {"a.png": None, "labels/a.json": json.dumps(document)}


def test_labelme_labels_are_text(lay_out):
    words = read_set(lay_out(labelme(*({"label": x} for x in ("জল", "English", "###")))))[0].words
    assert [(w.text, w.ignore) for w in words] == [("জল", False), ("English", False), (None, True)]
    assert words[0].polygon.tolist() == [[1, 2], [9, 2], [9, 8], [1, 8]]


def test_labelme_labels_are_classes(lay_out):
    files = labelme({"label": "Bangla", "description": "জল"}, {"label": "text"})
    words = read_set(lay_out(files))[0].words
    assert [(word.script, word.text) for word in words] == [("bangla", "জল"), (None, None)]


def test_labelme_circle_is_named(lay_out):
    with pytest.raises(DataError, match=r"a\.json, shape 2: a circle"):
        read_set(lay_out(labelme({"label": "a"}, {"label": "b", "shape_type": "circle"})))


def test_split_is_the_seeded_shuffle_of_training():
    shuffled = list(range(50))
    Rng(3).shuffle(shuffled)
    assert split(range(50), 0.2, 3) == (shuffled[10:], shuffled[:10])
    assert split(range(50), 0.2, 4) != split(range(50), 0.2, 3)
