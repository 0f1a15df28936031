"""CUDA is played by sessions that run on the CPU and claim to have it."""

import shutil
import subprocess
import sys
from types import SimpleNamespace

import onnxruntime
import pytest
from PIL import Image

from dafnet import OCR, UsageError
from dafnet.batch import reading
from dafnet.cli import main
from dafnet.runtime import devices
from dafnet.runtime.models import SHIPPED, ModelStore
from dafnet.system.pool import CAN_FORK

CPU, CUDA = "CPUExecutionProvider", "CUDAExecutionProvider"


@pytest.fixture(autouse=True)
def fresh_process(monkeypatch):
    monkeypatch.setattr(devices, "_cuda", devices._Cuda())
    monkeypatch.setattr(devices, "_has_gpu_package", lambda: False)
    monkeypatch.setattr(onnxruntime, "get_available_providers", lambda: [CPU])


@pytest.fixture
def gpu(monkeypatch):
    state = SimpleNamespace(way="starts", sessions=[], preloads=0)

    class Session(onnxruntime.InferenceSession):
        def __init__(self, graph, options, providers, **more):
            self.graph, self.asked, self.more = graph, providers[0], more
            if self.asked != CPU:
                assert state.preloads == 1
                state.sessions.append(self)
                if state.way == "raises":
                    raise RuntimeError("CUDA failure 100:\nno device")
            super().__init__(graph, options, [CPU], **more)

        def get_providers(self):
            return [CUDA, CPU] if self.asked != CPU and state.way == "starts" else [CPU]

    def preload():
        state.preloads += 1
        print("Failed to load libcudnn.so.9")

    monkeypatch.setattr(onnxruntime, "InferenceSession", Session)
    monkeypatch.setattr(onnxruntime, "preload_dlls", preload, raising=False)
    monkeypatch.setattr(onnxruntime, "get_available_providers", lambda: [CUDA, CPU])
    return state


@pytest.mark.parametrize("device", ["auto", "cuda"])
@pytest.mark.slow
def test_a_gpu_reads_with_the_float_twins(gpu, render, device, capsys):
    picture = render("পানীয় জল\nDrinking water")
    assert OCR(device=device).read(picture).text == "পানীয় জল\nDrinking water"
    twins = {path.read_bytes() for path in SHIPPED.glob("*.float.onnx")}
    assert {session.graph for session in gpu.sessions} == twins and len(twins) == 3
    for session in gpu.sessions:
        assert session.asked == (CUDA, {"cudnn_conv_algo_search": "HEURISTIC"})
        assert not session.more["enable_fallback"]
    assert not devices.runs_on_cpu(device) and not capsys.readouterr().out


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
def test_a_cuda_that_cannot_start(gpu, render, tmp_path, monkeypatch, caplog, way, cause):
    gpu.way = way
    with pytest.raises(UsageError, match=f"CUDA did not start.*{cause}"):
        OCR(device="cuda")
    forks = []
    monkeypatch.setattr(
        reading, "bundled_map", lambda *a: forks.append(1) or (r for r in map(*a[:2]))
    )
    for name in "ab":
        Image.fromarray(render("জল")).save(tmp_path / f"{name}.png")
    assert main(["infer", str(tmp_path), "--workers", "2"]) == 0
    assert bool(forks) == CAN_FORK and len(gpu.sessions) == 2
    assert caplog.text.count("reading on the CPU") == 1


def test_a_missing_package_and_a_clash_say_what_to_run(monkeypatch, caplog):
    with pytest.raises(UsageError, match=r"install onnxruntime-gpu in place.*pip uninstall -y"):
        OCR(device="cuda")
    monkeypatch.setattr(devices, "_has_gpu_package", lambda: True)
    with pytest.raises(UsageError, match=r"overwritten each other.*pip uninstall -y"):
        OCR(device="cuda")
    OCR(device="auto")
    assert caplog.text.count("overwritten each other") == 1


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
