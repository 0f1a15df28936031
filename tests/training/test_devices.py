"""Choosing a device. The hardware is made up: no test here has a GPU."""

import pytest
import torch

from dafnet.cli import main
from dafnet.errors import UsageError
from dafnet.training import devices
from dafnet.training.devices import choose_accelerator, choose_precision, choose_workers


@pytest.fixture
def machine(monkeypatch, tmp_path):
    def build(card=None, cuda=None, capability=None, built=(), mps=False, ctc=False):
        slot = tmp_path / "pci" / "0000:01:00.0"
        slot.mkdir(parents=True, exist_ok=True)
        (slot / "vendor").write_text(f"{card or '0x8086'}\n")
        (slot / "class").write_text("0x030200\n")
        monkeypatch.setattr(devices, "_PCI_DEVICES", slot.parent)
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.delenv("CUDA_VISIBLE_DEVICES", raising=False)
        monkeypatch.setattr(torch.version, "cuda", cuda)
        monkeypatch.setattr(torch.cuda, "is_available", lambda: capability is not None)
        monkeypatch.setattr(torch.cuda, "get_device_capability", lambda: capability)
        monkeypatch.setattr(torch.cuda, "get_arch_list", lambda: list(built))
        monkeypatch.setattr(torch.backends.mps, "is_available", lambda: mps)
        monkeypatch.setattr(devices, "_has_ctc", lambda device: ctc)

    return build


@pytest.mark.parametrize(
    ("hardware", "cause"),
    [
        ({}, "built without CUDA"),
        ({"cuda": "13.0"}, "a driver for CUDA 13.0"),
        (
            {"cuda": "13.0", "capability": (6, 1), "built": ["sm_75", "compute_120"]},
            "capability 6.1",
        ),
        ({"cuda": "12.4", "capability": (12, 0), "built": ["sm_86", "sm_90a"]}, "capability 12.0"),
    ],
)
def test_a_card_that_cannot_be_used_is_named(machine, caplog, hardware, cause):
    machine("0x10de", **hardware)
    assert choose_accelerator() == "cpu"
    assert "NVIDIA card" in caplog.text and cause in caplog.text
    with pytest.raises(UsageError, match=cause):
        choose_accelerator("cuda")


def test_no_warning_without_a_card_or_where_the_cpu_is_wanted(machine, monkeypatch, caplog):
    machine()
    assert choose_accelerator() == "cpu"
    machine("0x10de")
    assert choose_accelerator("cpu") == "cpu"
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    assert choose_accelerator() == "cpu"
    assert caplog.text == ""


def test_the_drivers_tool_also_shows_a_card(machine, tmp_path, caplog):
    machine()
    (tmp_path / "nvidia-smi").write_text("#!/bin/sh\necho 'GPU 0: Tesla T4'\n")
    (tmp_path / "nvidia-smi").chmod(0o755)
    assert choose_accelerator() == "cpu" and "NVIDIA card" in caplog.text


@pytest.mark.parametrize("built", [["sm_75", "sm_86"], ["sm_70", "compute_70"], ["gfx90a"]])
def test_a_usable_card_is_chosen(machine, built):
    machine("0x10de", "12.8", (8, 9), built)
    assert choose_accelerator() == choose_accelerator("gpu") == "cuda"


def test_apples_gpu_is_chosen_only_with_ctc(machine):
    machine(mps=True, ctc=True)
    assert (choose_accelerator(), choose_precision("mps")) == ("mps", "32-true")
    machine(mps=True)
    assert choose_accelerator() == "cpu"
    assert choose_accelerator("mps", needs_ctc=False) == "mps"
    with pytest.raises(UsageError, match="no CTC"):
        choose_accelerator("gpu")


def test_ctc_is_tried_on_the_device():
    assert devices._has_ctc("cpu") and not devices._has_ctc("meta")


@pytest.mark.parametrize(
    ("device", "cores", "processes", "workers"),
    [
        ("cpu", 32, 1, 0),
        ("cuda", 1, 2, 0),
        ("mps", 8, 1, 7),
        ("cuda", 32, 4, 7),
        ("cuda", 96, 1, 16),
    ],
)
def test_workers_follow_the_device_and_the_cores(monkeypatch, device, cores, processes, workers):
    monkeypatch.setattr(devices, "usable_cores", lambda: cores)
    assert choose_workers(torch.device(device), processes) == workers


@pytest.mark.slow
def test_the_device_is_printed_beside_a_progress_bar(labelled, call, caplog, capsys):
    root = labelled("script", count=8)
    assert main(call("script", root, 2, "--trainer.enable_progress_bar=true")) == 0
    assert "training on cpu in 32-true from step 0, with 0 loader workers" in caplog.text
    assert "waiting" in capsys.readouterr().out
