import numpy as np
from PIL import Image

from dafnet.cli import main


def test_a_flat_colour_lights_the_bins_that_hold_it(tmp_path):
    Image.new("RGB", (200, 50), (0, 30, 100)).save(tmp_path / "a.png")
    assert main(["bins", str(tmp_path / "a.png"), "--out", str(tmp_path / "bins.png")]) == 0
    sheet = np.asarray(Image.open(tmp_path / "bins.png"))
    centres = sheet[50::76, 108::208, 0][1:]
    assert [np.flatnonzero(row).tolist() for row in centres] == [[0], [0, 1], [1, 2, 3]]


def test_the_picture_is_never_overwritten(tmp_path, capsys):
    Image.new("RGB", (9, 9)).save(tmp_path / "a.png")
    assert main(["bins", str(tmp_path / "a.png"), "--out", str(tmp_path / "a.png")]) == 2
    assert "is the picture itself" in capsys.readouterr().err
