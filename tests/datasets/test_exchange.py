"""Labels from other tools, and results that were corrected by hand."""

import io
import json

import lmdb
import numpy as np
import pytest
from PIL import Image

from dafnet.datasets import open_set, read_set
from dafnet.datasets.description import describe_set
from dafnet.errors import DataError
from dafnet.evaluation import evaluate
from dafnet.training.data.pictures.targets import word_targets
from dafnet.training.data.real_crops import real_crops

CORNERS = [[1, 2], [21, 2], [21, 16], [1, 16]]
POINTS = "1,2 21,2 21,16 1,16"
PAGE = f"""<pc:PcGts xmlns:pc="x"><pc:Page imageFilename="{{}}" imageWidth="30" imageHeight="20">
<pc:TextRegion><pc:TextLine><pc:Coords points="{POINTS}"/>
<pc:TextEquiv index="2"><pc:Unicode>other</pc:Unicode></pc:TextEquiv>
<pc:TextEquiv index="1"><pc:Unicode>এক দুই</pc:Unicode></pc:TextEquiv>
</pc:TextLine></pc:TextRegion></pc:Page></pc:PcGts>"""
ALTO = """<alto><Description><MeasurementUnit>{}</MeasurementUnit></Description><Layout>
<Page PHYSICAL_IMG_NR="57" WIDTH="300" HEIGHT="200"><TextLine HPOS="10" VPOS="20" WIDTH="200"
HEIGHT="140">{}</TextLine></Page></Layout></alto>"""
PPOCR = "set/a.png\t" + json.dumps([{"transcription": "এক দুই", "points": CORNERS}])
WORDS = 'image;word;text;left;top;right;bottom\r\na.png;1;"এক দুই";1;2;21;16,0\r\n'
LINES = {
    "page": {"page/a.xml": PAGE.format("a.png")},
    "page, renamed": {"a.xml": PAGE.format("scan_0001.tif")},
    "alto": {"a.xml": ALTO.format("mm10", '<String CONTENT="এক"/><SP/><String CONTENT="দুই"/>')},
    "ppocr": {"Label.txt": PPOCR, "fileState.txt": "a.png\t1"},
    "words": {"corrected.csv": WORDS},
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("name", LINES)
def test_a_line_without_word_boxes_trains_the_reader_alone(lay_out, name, encoding):
    files = {path: text.encode(encoding) for path, text in LINES[name].items()}
    found = open_set(lay_out({"a.png": None} | files))
    (line,) = found.samples[0].words
    assert found.format == name.split(",")[0]
    assert line.polygon == pytest.approx(np.array(CORNERS))
    assert [crop.text for crop in real_crops(found.samples)] == ["এক দুই"]
    assert not word_targets([line], 32, 32)["word_sizes"].any()


def test_labels_for_a_picture_of_another_size(lay_out):
    words = '<String CONTENT="co" HPOS="10" VPOS="20" WIDTH="90" HEIGHT="140"/><HYP CONTENT="-"/>'
    (sample,) = read_set(lay_out({"a.png": None, "a.alto.xml": ALTO.format("pixel", words)}))
    assert (sample.words[0].text, sample.load_image().shape) == ("co-", (200, 300, 3))
    lay_out({"a.png": np.zeros((30, 30))})
    with pytest.raises(DataError, match="is 30×30, but its labels are for a picture of 300×200"):
        sample.load_image()


def result(words, line, whole):
    boxes = [{"polygon": CORNERS, "script": "latin", "text": text} for text in words.split()]
    page = {"schema": 1, "source": "a.png", "page": 1, "width": 30, "height": 20, "text": whole}
    return json.dumps(page | {"lines": [{"polygon": CORNERS, "text": line, "words": boxes}]})


@pytest.mark.parametrize(
    ("copies", "labels"),
    [
        (("a new", "a old", "a old"), ["a", "new"]),
        (("a new", "a new", "a old"), ["a", "new"]),
        (("a old", "a new", "a old"), ["a new"]),
    ],
)
def test_the_corrected_copy_of_a_text_counts(lay_out, copies, labels):
    (sample,) = read_set(lay_out({"a.png": None, "a.png.json": result(*copies)}))
    assert [word.text for word in sample.words] == labels


def shapes(*labels):
    each = [{"label": name, "description": text, "points": CORNERS} for name, text in labels]
    return json.dumps({"shapes": each, "imagePath": "a.png"})


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.json", shapes(("bangla", "ক"), ("bangal", "খ")), "shape 2: .* mean 'bangla'"),
        ("a.json", shapes(("text", ""), ("text", ""), ("txet", "")), "shape 3: .* mean 'text'"),
        ("a.json", shapes(("bangal", "ক"), ("bangal", "খ")), "shape 1: .* mean 'bangla'"),
        ("a.png.json", result("a", "b", "c"), "the line 'b' is 'a' in its words"),
        ("a.png.json", result("a", 5, "a"), 'text line 1: "text" must be a string'),
        ("a.xml", PAGE.format("a.png").replace(POINTS, "1,2"), "line 2: a polygon needs 3"),
        ("b.xml", PAGE.format("b.png"), "none of their pictures"),
        ("Label.txt", f"{PPOCR}\nb.png\t[]", "line 2: there is no picture 'b.png'"),
        ("Label.txt", f"{PPOCR}\n{PPOCR[:-5]}", "line 2: not JSON"),
        ("words.csv", f"{WORDS}a.png;2;x;y;1;2;3;4", "line 3: has 8 cells under 7"),
        ("words.csv", WORDS.replace("text", "reading"), "no column named text"),
        ("l.csv", "image,text,x,y\na.png,one,1,2\na.png,two,3,4", "several texts each"),
        ("gt.txt", "a.png,one,0.98", "line 1: the rows seem to have more than 2"),
        ("gt.txt", 'a.png, "one", anna\nc.png, "a, b", bob', "more than 2 columns"),
        ("gt.txt", "a.png|one|anna\nc.png|two|bob", "more than 2 columns"),
        ("gt.txt", "a.png one 7\nc.png two 8\nd.png three 9", "more than 2 columns"),
        ("gt.txt", "a.png one train\nc.png two train\nd.png x train", "more than 2 columns"),
        ("data.mdb", "no database" * 999, "damaged, or not an LMDB file"),
    ],
)
def test_what_would_be_misread_is_refused(lay_out, name, content, message):
    with pytest.raises(DataError, match=message) as caught:
        read_set(lay_out(dict.fromkeys(["a.png", "c.png", "d.png"]) | {name: content}))
    assert name in str(caught.value)


@pytest.mark.parametrize(
    ("separator", "texts"),
    [(",", ["1,000", "two"]), (",", ["Well, no", "a, b, c"]), (" ", ["a b", "c d", "e f"])],
)
def test_separators_in_a_text_are_no_column(lay_out, separator, texts):
    rows = {f"{number}.png": text for number, text in enumerate(texts)}
    listed = "\n".join(map(separator.join, rows.items()))
    assert [s.text for s in read_set(lay_out(dict.fromkeys(rows) | {"gt.txt": listed}))] == texts


def test_a_formulas_guard_is_no_text(lay_out):
    files = {"a.png": None, "words.csv": WORDS.replace("এক দুই", "'+880")}
    assert read_set(lay_out(files))[0].words[0].text == "+880"


def test_a_misspelt_script_yields_to_the_letters(lay_out):
    rows = "".join(f"a.png,ক,{script},1,2,3,4\n" for script in ("bangal", "latin", "assamese"))
    files = {"a.png": None, "w.csv": f"source,text,script,left,top,right,bottom\n{rows}"}
    scripts = [word.script for word in read_set(lay_out(files))[0].words]
    assert scripts == ["bangla", "bangla", "assamese"]


def test_lmdb(tmp_path, render, ocr):
    with lmdb.open(str(tmp_path)) as store, store.begin(write=True) as entries:
        entries.put(b"num-samples", b"2")
        for number, text in enumerate(["জল", "Exit"], 1):
            Image.fromarray(render(text, margin=6)).save(picture := io.BytesIO(), "PNG")
            entries.put(b"image-%09d" % number, picture.getvalue())
            entries.put(b"label-%09d" % number, text.encode())
    samples = read_set(tmp_path)
    assert evaluate(samples, ocr, "word", workers=2).scores["word_accuracy"] == 1
    assert describe_set("set", "lmdb", samples) == (
        'set: read as lmdb; pictures 2, with a text of their own 2\n  texts such as: "জল", "Exit"'
    )
    (tmp_path / "data.mdb").write_bytes((tmp_path / "data.mdb").read_bytes()[:-4096])
    with pytest.raises(DataError, match="cut short"):
        read_set(tmp_path)


def test_unchecked_words_and_lines_in_an_evaluation(lay_out, render, ocr):
    picture = render("Drinking water\nExit", margin=40, pitch=2)
    width, middle = picture.shape[1], 100
    line = {"polygon": [[30, 30], [width - 30, 30], [width - 30, middle - 10], [30, middle - 10]]}
    word = {"polygon": [[30, middle], [130, middle], [130, middle + 70], [30, middle + 70]]}
    words = [
        line | {"text": "Drinking water", "line": True},
        word | {"text": "x", "checked": False},
    ]
    row = json.dumps({"image": "a.png", "words": words})
    samples = read_set(lay_out({"a.png": picture, "labels.jsonl": row}))
    scores = evaluate(samples, ocr).scores
    assert scores["read"] == 1 and "box_f" not in scores
    cut = evaluate(samples, ocr, by_word=True).scores
    assert (cut["images"], cut["character_error_rate"]) == (1, 0)
