import base64
import shutil
import subprocess
import sys

import onnx
import pytest
from PIL import Image

from dafnet import OCR, ModelError
from dafnet.runtime.models import SHIPPED


@pytest.mark.slow
def test_reading_loads_no_training_package_and_opens_no_socket(render, tmp_path, pytestconfig):
    Image.fromarray(render("পানীয় জল")).save(tmp_path / "a.png")
    program = """
import sys
def no_network(event, _):
    assert not event.startswith("socket."), event
sys.addaudithook(no_network)
import dafnet
assert dafnet.OCR().read(sys.argv[1]).words
print(sorted({"torch", "lightning", "onnx", "uharfbuzz"} & set(sys.modules)))
"""
    command = [sys.executable, "-c", program, tmp_path / "a.png"]
    assert subprocess.check_output(command, cwd=pytestconfig.rootpath, text=True) == "[]\n"


def test_shipped_weights_fit_their_budget(pytestconfig):
    checkpoints = pytestconfig.rootpath / "checkpoints"
    kinds = ("binarizer", "script", "reader")
    paths = [
        path for kind in kinds for at in (SHIPPED, checkpoints) for path in at.glob(f"{kind}.*")
    ]
    assert sum(path.stat().st_size for path in paths) < 25e6


@pytest.mark.parametrize("kind", ["binarizer", "script"])
def test_shipped_models_hold_the_folded_table(kind):
    model = onnx.load(SHIPPED / f"{kind}.onnx")
    metadata = {entry.key: entry.value for entry in model.metadata_props}
    assert len(base64.b64decode(metadata["stem"])) == 3 * 256 * 4 * 2
    assert not any(194 in tensor.dims for tensor in model.graph.initializer)


def test_a_wrong_folder_of_models_is_refused(tmp_path):
    with pytest.raises(ModelError, match="no such folder"):
        OCR(models=tmp_path / "missing")
    with pytest.raises(ModelError, match="holds none of"):
        OCR(models=tmp_path)
    shutil.copy(SHIPPED / "script.onnx", tmp_path / "reader.onnx")
    with pytest.raises(ModelError, match="holds a script model, not a reader"):
        OCR(models=tmp_path)
    (tmp_path / "reader.onnx").write_bytes((SHIPPED / "reader.onnx").read_bytes()[:5000])
    with pytest.raises(ModelError, match=r"reader\.onnx: damaged"):
        OCR(models=tmp_path)


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("format", "99", "newer dafnet"),
        ("settings", "", "not a dafnet model"),
        ("stem", "AAAA", "table is damaged"),
        ("stem", "", "table is damaged"),
    ],
)
def test_wrong_metadata_is_refused(tmp_path, key, value, said):
    model = onnx.load(SHIPPED / "script.onnx")
    next(entry for entry in model.metadata_props if entry.key == key).value = value
    onnx.save(model, tmp_path / "script.onnx")
    with pytest.raises(ModelError, match=said):
        OCR(models=tmp_path)


@pytest.mark.parametrize("given", ["", "best.ckpt"])
def test_a_runs_folder_is_told_to_be_exported(tmp_path, given):
    (tmp_path / "last.ckpt").touch()
    (tmp_path / "best.ckpt").touch()
    with pytest.raises(ModelError, match=r"dafnet export \S*best\.ckpt --out"):
        OCR(models=tmp_path / given)
