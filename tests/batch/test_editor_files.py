"""`page` and `labelme`, and reading each kind of result back as labels."""

import json
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PIL import Image

from dafnet.cli import main
from dafnet.datasets import open_set, read_set
from dafnet.errors import DataError

TEXT = "পানীয় জল\nDrinking water"


@pytest.fixture
def infer(tmp_path, render, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scans").mkdir()
    Image.fromarray(render(TEXT, margin=60)).save("scans/a&b.png")

    def run(formats, *more, out="read"):
        return main(["infer", "scans", "--out", out, "--formats", formats, "--workers", "1", *more])

    return run


def edit(path, old, new, count=-1):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, count), "utf-8")


def texts(place):
    return [word.text for sample in read_set(place) for word in sample.words]


@pytest.mark.parametrize(
    ("written", "name", "found"),
    [
        ("page", "a&b.xml", "page"),
        ("labelme", "a&b.json", "labelme"),
        ("alto", "a&b.png.alto.xml", "alto"),
        ("json", "a&b.png.json", "json"),
        ("csv", "words.csv", "words"),
    ],
)
@pytest.mark.slow
def test_a_corrected_result_is_read_as_labels(infer, tmp_path, written, name, found):
    assert infer(f"{written},txt,mask,html") == 0
    edit(tmp_path / "read" / name, "water", "চা")
    labelled = open_set(tmp_path)
    (sample,) = labelled.samples
    labels = [(word.text, word.script) for word in sample.words]
    assert labelled.format == found
    assert labels[1:] == [("জল", "bangla"), ("Drinking", "latin"), ("চা", "bangla")] or (
        labels[-1] == ("Drinking চা", None) and found == "page"
    )
    assert np.array_equal(sample.load_image(), np.array(Image.open("scans/a&b.png")))


@pytest.mark.parametrize("written", ["page", "labelme", "alto", "json", "csv"])
@pytest.mark.slow
def test_the_pages_of_a_pdf_are_loaded_as_they_were_read(infer, tmp_path, render, written):
    first, second = (Image.fromarray(render(text, margin=60)) for text in ("Exit", "Drinking"))
    (tmp_path / "scans/a&b.png").unlink()
    first.save("scans/b.pdf", save_all=True, append_images=[second], resolution=100)
    assert infer(written, "--dpi", "150") == 0
    sample = read_set(tmp_path)[1]
    assert sample.words[0].text == "Drinking"
    assert sample.load_image().shape[1] == pytest.approx(1.5 * second.width, abs=1)


def test_page_xml_names_a_picture_beside_it(infer, tmp_path):
    assert infer("page,labelme") == 0
    page = ET.parse(tmp_path / "read/a&b.xml").find("{*}Page")
    shapes = json.loads((tmp_path / "read/a&b.json").read_bytes())
    assert page.get("imageFilename") == shapes["imagePath"] == "a&b.png"
    assert (tmp_path / "read/a&b.png").read_bytes() == (tmp_path / "scans/a&b.png").read_bytes()
    lines = page.findall(".//{*}TextLine")
    assert [line.findtext("{*}TextEquiv/{*}Unicode") for line in lines] == TEXT.split("\n")
    tags = [re.sub("{.*}", "", child.tag) for child in lines[0]]
    assert tags == ["Coords", "Baseline", "Word", "Word", "TextEquiv"]


@pytest.mark.parametrize(
    ("old", "new", "labels"),
    [
        (">water<", ">waiter<", ["Drinking", "waiter"]),
        (">Drinking water<", ">Drink in water<", ["Drink in water"]),
    ],
)
@pytest.mark.slow
def test_page_xml_tells_a_corrected_word_from_a_corrected_line(infer, tmp_path, old, new, labels):
    assert infer("page") == 0
    edit(tmp_path / "read/a&b.xml", old, new, 1)
    assert texts("read")[2:] == labels


def test_a_turned_photo_is_copied_upright(infer, tmp_path, render):
    upright = Image.fromarray(render(TEXT, margin=60))
    exif = Image.Exif()
    exif[0x0112] = 6
    upright.rotate(90, expand=True).save("scans/c.jpg", exif=exif)
    assert infer("page") == 0
    assert Image.open("read/c.jpg").size == upright.size


@pytest.mark.slow
def test_corrections_are_never_replaced(infer, tmp_path, capsys):
    assert infer("labelme", out="scans") == infer("labelme", out="scans") == 0
    edit(tmp_path / "scans/a&b.json", "water", "waiter")
    assert infer("labelme", out="scans") == 0
    assert "a&b.json was changed since dafnet wrote it" in capsys.readouterr().err
    assert infer("labelme,json", "--skip-existing", out="scans") == 0
    assert texts("scans")[-1] == "waiter"


@pytest.mark.parametrize(("written", "name"), [("page", "a&b.xml"), ("csv", "words.csv")])
@pytest.mark.slow
def test_a_new_reading_does_not_pass_for_the_corrections_it_displaced(
    infer, tmp_path, render, written, name
):
    assert infer(written) == 0
    edit(tmp_path / "read" / name, "water", "waiter")
    Image.fromarray(render(TEXT, margin=70)).save("scans/a&b.png")
    assert infer(written) == 0
    with pytest.raises(DataError, match=f"has replaced {name}.kept-1, which may hold corrections"):
        read_set(tmp_path)
    (tmp_path / f"read/{name}.kept-1").replace(tmp_path / "read" / name)
    assert "waiter" in texts(tmp_path)[-1]


def test_another_picture_is_never_replaced(infer, tmp_path, capsys):
    (tmp_path / "read").mkdir()
    Image.new("RGB", (9, 9)).save("read/a&b.png")
    assert infer("page") == 1
    assert "is another picture" in capsys.readouterr().err
    assert Image.open("read/a&b.png").size == (9, 9)


def test_pictures_of_one_stem_are_refused(infer, capsys):
    Image.new("RGB", (9, 9)).save("scans/a&b.jpg")
    assert infer("page") == 2
    assert "would get the same page file" in capsys.readouterr().err


def test_of_several_formats_the_corrected_one_counts(infer, tmp_path, caplog):
    assert infer("page,labelme,json,csv") == 0
    with pytest.raises(DataError, match="holds labels as json and words; name the corrected"):
        read_set("read")
    read_set("page:read")
    assert "are as dafnet wrote them" in caplog.text
    edit(tmp_path / "read/a&b.xml", ">water<", ">waiter<")
    assert texts("read")[-1] == "waiter"
