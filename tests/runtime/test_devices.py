"""CUDA is played by sessions that run on the CPU and claim to have it."""

import shutil
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import onnxruntime
import pytest
from PIL import Image

from dafnet import OCR, UsageError
from dafnet.runtime import devices
from dafnet.runtime.models import SHIPPED, Model, ModelStore

CPU, CUDA = "CPUExecutionProvider", "CUDAExecutionProvider"


@pytest.fixture(autouse=True)
def fresh_process(monkeypatch):
    devices._preload_libraries.cache_clear()
    monkeypatch.setattr(devices, "_has_gpu_package", lambda: False)
    monkeypatch.setattr(onnxruntime, "get_available_providers", lambda: [CPU])


@pytest.fixture
def gpu(monkeypatch):
    state = SimpleNamespace(way="starts", sessions=[], preloads=0)

    class Session(onnxruntime.InferenceSession):
        def __init__(self, graph, options, providers, **more):
            self.graph, self.asked, self.more = graph, providers[0], more
            self.shapes = set()
            if self.asked != CPU:
                assert state.preloads == 1
                state.sessions.append(self)
                if state.way == "raises":
                    raise RuntimeError("CUDA failure 100:\nno device")
            super().__init__(graph, options, [CPU], **more)

        def run(self, names, feed):
            self.shapes.add(next(iter(feed.values())).shape)
            return super().run(names, feed)

        def get_providers(self):
            return [CUDA, CPU] if self.asked != CPU and state.way == "starts" else [CPU]

    def preload():
        state.preloads += 1
        print("Failed to load libcudnn.so.9")

    monkeypatch.setattr(onnxruntime, "InferenceSession", Session)
    monkeypatch.setattr(onnxruntime, "preload_dlls", preload, raising=False)
    monkeypatch.setattr(onnxruntime, "get_available_providers", lambda: [CUDA, CPU])
    return state


@pytest.mark.slow
def test_a_gpu_reads_with_the_float_twins(gpu, render, capsys):
    picture = render("পানীয় জল\nDrinking water")
    assert OCR(device="cuda").read(picture).text == "পানীয় জল\nDrinking water"
    twins = {path.read_bytes() for path in SHIPPED.glob("*.float.onnx")}
    assert {session.graph for session in gpu.sessions} == twins and len(twins) == 3
    for session in gpu.sessions:
        assert session.asked == (CUDA, {"cudnn_conv_algo_search": "HEURISTIC"})
        assert not session.more["enable_fallback"]
    assert not capsys.readouterr().out


@pytest.mark.slow
def test_each_session_keeps_one_shape_and_further_pictures_need_few_more(gpu, render):
    ocr, words = OCR(device="cuda", threads=1), ["পানীয়", "জল", "এখানে", "পাওয়া", "যাবে", "না"] * 2
    for margin in (20, 33, 47):
        text = "\n".join(" ".join(words[start:]) for start in range(4))
        assert ocr.read(render(text, 24, margin)).text == text
    assert all(len(session.shapes) <= 1 for session in gpu.sessions) and len(gpu.sessions) <= 8


def test_padding_is_cut_from_the_outputs(gpu, render):
    crops = np.stack([render("জল", 16, 20)[:32, :52]] * 41)
    twin = Model(SHIPPED / "reader.float.onnx", "reader")
    on_gpu = ModelStore(device="cuda").load("reader")
    np.testing.assert_allclose(on_gpu(crops)[0], twin(crops)[0], atol=1e-3)
    planes = ModelStore(device="cuda").load("binarizer")(np.zeros((1, 64, 288, 3), np.uint8))
    assert [plane.shape for plane in planes] == [(1, 64, 288), (1, 32, 144), (1, 32, 144)]


def test_auto_is_the_cpu(gpu):
    assert not ModelStore(device="auto").load("reader").on_gpu and not gpu.sessions


def test_a_twin_keeps_the_fitted_thresholds(gpu):
    on_gpu, on_cpu = (ModelStore(device=device).load("reader") for device in ("cuda", "cpu"))
    assert on_gpu.on_gpu and not on_cpu.on_gpu
    assert on_gpu.thresholds == on_cpu.thresholds != {}


@pytest.mark.parametrize("twin", [None, "reader.float.onnx"])
def test_a_missing_or_foreign_twin_is_not_run(gpu, tmp_path, caplog, twin):
    shutil.copy(SHIPPED / "script.onnx", tmp_path)
    if twin:
        shutil.copy(SHIPPED / twin, tmp_path / "script.float.onnx")
    ModelStore(tmp_path, "cuda").load("script")
    assert gpu.sessions[0].graph == (SHIPPED / "script.onnx").read_bytes()
    assert "script.float.onnx" in caplog.text


@pytest.mark.parametrize(("way", "cause"), [("raises", "100: no device"), ("quiet", "libcudnn")])
def test_a_cuda_that_cannot_start(gpu, way, cause):
    gpu.way = way
    with pytest.raises(UsageError, match=f"CUDA did not start.*{cause}"):
        OCR(device="cuda")


def test_a_missing_package_and_a_clash_say_what_to_run(monkeypatch, caplog):
    with pytest.raises(UsageError, match=r"install onnxruntime-gpu in place.*pip uninstall -y"):
        OCR(device="cuda")
    monkeypatch.setattr(devices, "_has_gpu_package", lambda: True)
    with pytest.raises(UsageError, match=r"overwritten each other.*pip uninstall -y"):
        OCR(device="cuda")
    assert OCR(device="auto").alphabet and not caplog.text


@pytest.mark.slow
def test_a_gutted_package_is_one_line(tmp_path, render, pytestconfig):
    (tmp_path / "onnxruntime").mkdir()
    (tmp_path / "onnxruntime/__init__.py").touch()
    (tmp_path / "onnxruntime_gpu-1.23.0.dist-info").mkdir()
    Image.fromarray(render("জল")).save(tmp_path / "a.png")
    command = [sys.executable, "-m", "dafnet", "infer", "a.png"]
    env = {"PYTHONPATH": str(pytestconfig.rootpath)}
    run = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert run.returncode == 2 and run.stderr.count("\n") == 1
    assert "overwritten each other" in run.stderr
