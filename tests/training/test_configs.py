"""Configs as editors save them, and as people mistype them."""

import json
import os
import subprocess
import sys

import pytest
import yaml

from dafnet.cli import main
from dafnet.training.run import Run

CONFIG = "kind: glyph\r\ntrainer: {max_steps: 1}\r\nmodel:\r\n  classes: ক ল  # দুই\r\n"


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_encodings(tmp_path, encoding):
    mark = "\ufeff" * (encoding == "utf-16-be")
    (tmp_path / "a.yaml").write_bytes((mark + CONFIG).encode(encoding))
    assert Run(["--config", str(tmp_path / "a.yaml")]).datamodule.classes == ["ক", "ল"]


@pytest.mark.slow
def test_the_locale_does_not_matter_and_the_saved_config_serves_again(tmp_path):
    (tmp_path / "a.yaml").write_bytes(CONFIG.encode())
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    program = "import sys; from dafnet.cli import main; assert main(sys.argv[1:]) == 0; "
    program += "main([*sys.argv[1:], '--print_config'])"
    call = [
        "train",
        "--config",
        tmp_path / "a.yaml",
        "--trainer.default_root_dir",
        tmp_path / "run",
    ]
    printed = subprocess.check_output([sys.executable, "-c", program, *call], env=ascii_only)
    saved = tmp_path / "run" / "config.yaml"
    assert "ক ল" in saved.read_bytes().decode() and "ক ল" in printed.decode()
    assert Run(["--config", str(saved)]).datamodule.classes == ["ক", "ল"]


@pytest.mark.slow
def test_another_encoding_is_named(tmp_path, capsys):
    (tmp_path / "a.yaml").write_bytes("kind: reader\n# café\n".encode("cp1252"))
    assert main(["train", "--config", str(tmp_path / "a.yaml")]) == 2
    assert "a.yaml, line 2: not UTF-8 text" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("model.optimization.learning_rte", "model.optimization.learning_rate"),
        ("model.optimisation", "model.optimization"),
        ("model.shape.width", "model.shape.widths"),
        ("data.batchsize", "data.batch_size"),
        ("data.max_steps", "trainer.max_steps"),
        ("model.learning_rate", "model.optimization.learning_rate"),
        ("traner", "trainer"),
    ],
)
def test_a_misspelt_key_gets_the_nearest(tmp_path, capsys, wrong, right):
    content, path = 1, tmp_path / "a.yaml"
    for name in reversed(wrong.split(".")):
        content = {name: content}
    path.write_text(yaml.safe_dump(content))
    assert main(["train", "--config", "reader", "--config", str(path)]) == 2
    assert capsys.readouterr().err == f"error: {path}: unknown key {wrong}; did you mean {right}?\n"


@pytest.mark.slow
def test_a_misspelt_option_gets_the_nearest_and_a_wrong_value_does_not(capsys):
    call = ["train", "--config", "reader", "--data.sets", json.dumps({"a.b": 1}), "--data.fonts+=x"]
    assert main([*call, "--model.shape.hieght=32"]) == 2
    assert capsys.readouterr().err.endswith("hieght; did you mean --model.shape.height?\n")
    assert main([*call, "--data.batch_size=many"]) == 2
    assert "unknown" not in (error := capsys.readouterr().err) and "many" in error
