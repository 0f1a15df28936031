"""Configs and checkpoints by name, from a clone and from a wheel."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import torch
from PIL import Image

from dafnet.cli import main
from dafnet.system import shipped
from dafnet.training.checkpoints import build_task, load_task, save_weights


def test_a_file_of_ones_own_comes_before_the_shipped(tmp_path, monkeypatch, pytestconfig):
    monkeypatch.chdir(tmp_path)
    own = pytestconfig.rootpath / "configs/paper/script.yaml"
    assert shipped.config("paper/script") == shipped.config("configs/paper/script.yaml") == own
    assert shipped.config("reader.yaml") == Path("reader.yaml")
    Path("reader").touch()
    assert shipped.config("reader") == Path("reader")


@pytest.mark.slow
def test_the_fine_tuning_config_takes_its_network_from_the_checkpoint(tmp_path, render, caplog):
    shape = {"widths": [8, 16, 16], "sequence_width": 16, "sequence_blocks": 1}
    start = build_task("reader", {"shape": shape, "symbols": list("ab কাল")})
    save_weights(start, tmp_path / "start.ckpt")
    Image.fromarray(render("ab")).save(tmp_path / "a.png")
    (tmp_path / "gt.txt").write_text("a.png,ab")
    call = ["train", "--config", "fine-tune-reader", "--data.root", str(tmp_path / "gt.txt")]
    call += ["--trainer.default_root_dir", str(tmp_path), "--trainer.max_steps", "1"]
    call += ["--data.real_share", "[1, 1]", "--data.holdout", "0", "--data.batch_size", "2"]
    call += ["--data.validation", json.dumps([str(tmp_path / "gt.txt")])]
    assert main([*call, "--init", str(tmp_path / "start.ckpt")]) == 0
    assert load_task(tmp_path / "last.ckpt").settings == start.settings
    assert (
        'read as list; pictures 1, with a text of their own 1\n  texts such as: "ab"' in caplog.text
    )

    assert main([*call, "--model.optimization.learning_rate", "0"]) == 0
    old, new = load_task(Path("reader")), load_task(tmp_path / "last.ckpt")
    assert torch.equal(old.network.classify.weight, new.network.classify.weight)


@pytest.mark.slow
def test_a_wheel_holds_what_tuning_needs(tmp_path, pytestconfig):
    source, root = tmp_path / "source", pytestconfig.rootpath
    for folder in ("dafnet", "configs", "checkpoints"):
        shutil.copytree(root / folder, source / folder, ignore=shutil.ignore_patterns("runs"))
    for name in ("pyproject.toml", "setup.py", "README.md"):
        shutil.copy(root / name, source)
    (source / "checkpoints/runs").mkdir()
    (source / "checkpoints/runs/last.ckpt").touch()
    build = "from setuptools.build_meta import build_wheel; build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert not [name for name in wheel.namelist() if "/runs/" in name]
        wheel.extractall(tmp_path / "site")
    program = (
        "from dafnet.system import shipped;"
        "from dafnet.writers.web.bundle import bundle;"
        "bundle('', '');"
        "print(shipped.config('paper/script'), shipped.checkpoint('reader'), sep='|')"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    found = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment)
    package = tmp_path / "site/dafnet"
    wanted = f"{package / 'configs/paper/script.yaml'}|{package / 'checkpoints/reader.ckpt'}"
    assert found.decode().strip() == wanted
