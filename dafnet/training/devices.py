"""Where to train, in which precision, and with how many processes to make batches."""

import logging
import os
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

import torch
from torch.nn import functional

from dafnet.errors import UsageError
from dafnet.runtime.cores import usable_cores
from dafnet.training.optimizer import fast_dtype

# For one GPU. Each worker holds its own glyphs and pages, and under `spawn` all the labelled words.
MAX_WORKERS = 16
_PCI_DEVICES = Path("/sys/bus/pci/devices")
_NVIDIA, _DISPLAY_CLASS = "0x10de", "0x03"
_INSTALL = "see https://pytorch.org/get-started/locally"
log = logging.getLogger(__name__)


def choose_accelerator(asked: str = "auto", needs_ctc: bool = True) -> str:
    """`cuda`, `mps` or `cpu` for `auto` and `gpu`. Any other name stands, if it can be used."""
    if asked in ("auto", "gpu", "cuda"):
        if not (problem := _cuda_problem()):
            return "cuda"
        if asked != "cuda" and torch.backends.mps.is_available():
            if asked == "gpu" or _has_ctc("mps"):
                return choose_accelerator("mps", needs_ctc)
            log.warning("warning: this PyTorch has no CTC loss for Apple's GPU; using the CPU")
        elif asked != "auto":
            raise UsageError(f"device {asked} is not available: {problem}")
        elif os.environ.get("CUDA_VISIBLE_DEVICES") not in ("", "-1") and _has_nvidia_card():
            log.warning("warning: there is an NVIDIA card, but training uses the CPU: %s", problem)
        return "cpu"
    if asked == "mps" and not torch.backends.mps.is_available():
        raise UsageError("device mps is not available: this PyTorch finds no Apple GPU")
    if asked == "mps" and needs_ctc and not _has_ctc("mps"):
        raise UsageError("this PyTorch has no CTC loss for Apple's GPU; train the reader on cpu")
    return asked


def choose_precision(accelerator: str) -> str:
    """As Lightning names it."""
    if accelerator in ("cpu", "cuda") and fast_dtype(torch.device(accelerator)) == torch.bfloat16:
        return "bf16-mixed"
    return "16-mixed" if accelerator == "cuda" else "32-true"


def choose_workers(device: torch.device, processes: int = 1) -> int:
    """Loader workers for each of the `processes` on this machine, which each keep one core.

    On a CPU the cores are better spent on the network than on making batches.
    """
    if device.type == "cpu":
        return 0
    return max(0, min(MAX_WORKERS, usable_cores() // processes - 1))


def device_name(device: torch.device) -> str:
    return f"cuda ({torch.cuda.get_device_name(device)})" if device.type == "cuda" else device.type


def _cuda_problem() -> str | None:
    """Why this PyTorch cannot train on CUDA, if it cannot."""
    this = f"PyTorch {torch.__version__}"
    if not torch.cuda.is_available():
        if torch.version.cuda is None:
            return f"{this} was built without CUDA; {_INSTALL}"
        return f"{this} finds no GPU with a driver for CUDA {torch.version.cuda}; {_INSTALL}"
    built = [name for name in torch.cuda.get_arch_list() if name.startswith(("sm_", "compute_"))]
    card = torch.cuda.get_device_capability()
    if built and not any(_runs_on(name, card) for name in built):
        return f"{this} has no code for compute capability {card[0]}.{card[1]}; {_INSTALL}"
    return None


def _runs_on(architecture: str, card: tuple[int, int]) -> bool:
    """Machine code (`sm_86`) runs within its generation, and PTX (`compute_90`) on any later."""
    form, _, number = architecture.partition("_")
    version = divmod(int("".join(filter(str.isdigit, number))), 10)
    return version <= card and (form == "compute" or version[0] == card[0])


def _has_ctc(device: str) -> bool:
    try:
        frames = torch.zeros(2, 1, 2, device=device, requires_grad=True)
        one = torch.ones(1, dtype=torch.long, device=device)
        functional.ctc_loss(frames, one, one * 2, one).backward()
    except RuntimeError:  # Also NotImplementedError.
        return False
    return True


def _has_nvidia_card() -> bool:
    """By the PCI bus, which needs no driver, or by the driver's tool, as on Windows and WSL."""
    with suppress(OSError):
        for slot in _PCI_DEVICES.iterdir():
            vendor, kind = ((slot / name).read_text("ascii") for name in ("vendor", "class"))
            if vendor.startswith(_NVIDIA) and kind.startswith(_DISPLAY_CLASS):
                return True
    if tool := shutil.which("nvidia-smi"):
        with suppress(OSError, subprocess.TimeoutExpired):
            return subprocess.run([tool, "-L"], capture_output=True, timeout=10).returncode == 0
    return False
