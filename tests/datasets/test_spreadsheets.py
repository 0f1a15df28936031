"""`words.csv` after a spreadsheet has opened and saved it."""

import csv
import io
import json
import shutil
import subprocess

import pytest

from dafnet.datasets import read_set
from dafnet.results import Line, Page, Word
from dafnet.writers.words_csv import TableWriter

BOX = ((1, 2), (21, 2), (21, 16), (1, 16))
RESPELT = [
    ("007", "7"),
    ("01711223344", "1711223344"),
    ("1,250.50", "1250.5"),
    ("1,25,000", "125000"),
    ("12.50", "12,5"),
    ("3.", "3"),
    ("4.5%", "4.50%"),
    ("50%", "0.5"),
    ("$5.5", "$5.50"),
    ("(310)", "-310"),
    ("1e5", "1.00E+05"),
    ("12345678901234567890", "1.23456789012346E+019"),
    ("8801711223344", "8.80171E+12"),
    ("1234567890123456789", "1234567890123450000"),
    ("2024-03-05", "3/5/2024"),
    ("2024-03-05", "45356"),
    ("14:30", "0.604166667"),
    ("1/2", "02-Jan"),
    ("05.03.2024", "05/03/24"),
    ("14:30", "02:30:00 PM"),
    ("True", "TRUE"),
]
CORRECTED = [
    ("007", "008"),
    ("7", "007"),
    ("17", "71"),
    ("12.5", "12.50"),
    ("125", "12.5"),
    ("1250", "1,250"),
    ("1.250", "1,250"),
    ("50", "50%"),
    ("l2", "12"),
    ("12-345", "12345"),
    ("৪", "8"),
    ("2024-03-05", "2024-05-03"),
    ("1/02/2024", "11/02/2024"),
    ("007", "seven"),
]
BEYOND_REPAIR = [
    ("007", "8"),
    ("1,250.50", "1256.5"),
    ("880171122334A", "8.80171E+12"),
    ("০১", "1"),
]


def page_with(texts):
    words = tuple(Word(BOX, "latin", 1.0, text, 0.9) for text in texts)
    return Page(30, 20, (Line(BOX, words),), source="a.png")


def written(texts):
    TableWriter(file := io.BytesIO()).add(page_with(texts))
    return file.getvalue().decode("utf-8-sig")


def saved(originals, cells, columns=None):
    """With other texts, and quoted only where needed, as spreadsheets do."""
    heading, *rows = csv.reader(io.StringIO(written(originals)))
    rows = [[*row[:4], cell, *row[5:]] for row, cell in zip(rows, cells, strict=True)]
    csv.writer(file := io.StringIO()).writerows(row[:columns] for row in [heading, *rows])
    return file.getvalue()


def labels(folder):
    return [None if word.ignore else word.text for word in read_set(f"words:{folder}")[0].words]


@pytest.mark.parametrize(
    ("original", "cell", "label"),
    [(original, cell, original) for original, cell in RESPELT]
    + [(original, cell, cell) for original, cell in CORRECTED]
    + [(original, cell, None) for original, cell in BEYOND_REPAIR],
)
def test_a_respelt_value_is_no_correction(lay_out, caplog, original, cell, label):
    assert labels(lay_out({"a.png": None, "words.csv": saved([original], [cell])})) == [label]
    assert (f"{cell!r} in line 2" in caplog.text) == (label != cell)


def test_a_cell_counts_as_it_stands_after_a_text_editor_or_without_its_copy(lay_out):
    edited = written(["007"]).replace('"007"', '"7"')
    for table in (edited, *(saved(["007"], ["7"]).replace("[007]", copy) for copy in ("[]", ""))):
        assert labels(lay_out({"a.png": None, "words.csv": table})) == ["7"]


def test_without_the_column_the_json_beside_the_table_tells(lay_out):
    originals, cells = ["007", "17", "room"], ["7", "71", "roam"]
    folder = lay_out({"a.png": None, "words.csv": saved(originals, cells, columns=-1)})
    assert labels(folder) == [None, None, "roam"]
    lay_out({".dafnet/a.png.json": json.dumps(page_with(originals).to_dict())})
    assert labels(folder) == ["007", "71", "roam"]


def test_a_list_of_crops_leaves_out_a_number_that_has_lost_its_digits(lay_out, caplog):
    listed = "image,text\na.png,8.80171E+12\nb.png,42\n"
    samples = read_set(lay_out({"a.png": None, "b.png": None, "list.csv": listed}))
    assert [sample.text for sample in samples] == ["42"] and "list.csv, line 2" in caplog.text


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("language", [1033, 1031], ids=["English", "German"])
@pytest.mark.slow
def test_libreoffice_changes_no_label(lay_out, tmp_path_factory, language):
    texts = [*dict(RESPELT), "-310", "+880", "০০৭", "১,২৫০", "10:05", "room"]
    scratch, folder = tmp_path_factory.mktemp("office"), lay_out({"a.png": None})
    (scratch / "words.csv").write_text(written(texts), "utf-8-sig", newline="")
    subprocess.run(
        [
            *("soffice", f"-env:UserInstallation={scratch.as_uri()}/profile", "--headless"),
            # Commas, quotes, UTF-8; the last flag detects dates and other special numbers.
            f"--infilter=CSV:44,34,76,1,,{language},false,true",
            *("--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76"),
            *("--outdir", folder, scratch / "words.csv"),
        ],
        check=True,
        capture_output=True,
    )
    assert ",1,1,1,7," in (folder / "words.csv").read_text("utf-8")
    assert labels(folder) == texts
