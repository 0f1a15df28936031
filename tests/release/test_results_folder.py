"""A folder of results as commit 90be9c1 wrote it, without ledgers. Its inputs are rendered."""

import csv
import os
import shutil
import time
from pathlib import Path

import pytest

from dafnet.cli import main
from dafnet.datasets import read_set

RUN = Path(__file__).with_name("files") / "run-90be9c1"
OPTIONS = ["--out", "read", "--formats", "json,txt,mask,csv,md,labelme", "--workers", "1"]


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """The results' bytes by path. They are dated after their inputs, as when they were made."""
    monkeypatch.chdir(shutil.copytree(RUN, tmp_path / "run"))
    for path in Path("read").iterdir():
        os.utime(path, (time.time() + 60,) * 2)
    return {path: path.read_bytes() for path in Path("read").iterdir()}


def rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return [row[:12] for row in csv.reader(file)]


@pytest.mark.slow
def test_the_run_goes_on_with_a_further_input(stored, capsys):
    shutil.copy("scans/sign.png", "scans/third.png")
    assert main(["infer", "scans", "--skip-existing", *OPTIONS]) == 0
    assert capsys.readouterr().err.endswith("1 done, 0 without text, 2 skipped, 0 failed\n")
    changed = [path.name for path, data in stored.items() if path.read_bytes() != data]
    old, new = rows(RUN / "read/words.csv"), rows("read/words.csv")
    assert changed == ["words.csv"] and new[: len(old)] == old and new[-1][0] == "third.png"


@pytest.mark.slow
def test_reading_one_input_again_loses_no_correction_and_no_row(stored, capsys):
    Path("read/sign.png.txt").write_text("corrected")
    assert main(["infer", "scans/sign.png", *OPTIONS]) == 0
    assert "is kept as read/sign.png.txt.kept-1" in capsys.readouterr().err
    assert Path("read/sign.png.txt.kept-1").read_text() == "corrected"
    assert not Path("read/sign.json.kept-1").exists()
    old, new = rows(RUN / "read/words.csv"), rows("read/words.csv")
    assert [row for row in new if row[0] == "book.tif"] == [r for r in old if r[0] == "book.tif"]


@pytest.mark.parametrize("cell", ['"007"', "7"], ids=["as written", "from a spreadsheet"])
def test_its_table_still_gives_labels(stored, cell):
    table = Path("read/words.csv")
    table.write_bytes(stored[table].replace(b'"007"', cell.encode()))
    assert [word.text for word in read_set("words:.")[-1].words][-2:] == ["Room", "007"]
