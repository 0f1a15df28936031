import json

import pytest
from PIL import Image

from dafnet.cli import main

POLYGON = "x: [[4 60 60 4]], y: [[4 4 30 30]], ornt: [u'h'], transcriptions: [u'exit']"


@pytest.mark.slow
def test_total_text_trains_on_its_own_split_and_is_scored_on_the_other(
    tmp_path, call, render, caplog, capsys
):
    root = tmp_path / "Total-Text"
    for part, numbers in (("Train", range(11, 16)), ("Test", range(1, 3))):
        pictures, labels = root / "Images" / part, root / "Groundtruth/Polygon" / part
        pictures.mkdir(parents=True)
        labels.mkdir(parents=True)
        for number in numbers:
            Image.fromarray(render("exit")).save(pictures / f"img{number}.jpg")
            (labels / f"poly_gt_img{number}.txt").write_text(POLYGON)
    options = "--data.target", "polygons", "--data.holdout", 0
    assert main(call("paper/image-binarizer", f"{root}@train", 2, *options)) == 0
    assert "pictures 5," in caplog.text
    models = str(tmp_path / "models")
    assert main(["export", str(tmp_path / "run/last.ckpt"), "--out", models]) == 0
    capsys.readouterr()
    scoring = ["--models", models, "--target", "polygons", "--json"]
    assert main(["evaluate", f"{root}@test", *scoring]) == 0
    scores = json.loads(capsys.readouterr().out)
    assert scores["images"] == 2
    assert "filled_mask_f" in scores
