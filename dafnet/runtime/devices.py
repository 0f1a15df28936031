"""Opening ONNX Runtime's sessions on the CPU and on CUDA."""

import io
import sys
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from dafnet.choices import DEVICES
from dafnet.errors import UsageError

_CPU, _CUDA = "CPUExecutionProvider", "CUDAExecutionProvider"
# The default benchmarks every algorithm for each shape, which a short run does not win back.
_CUDA_OPTIONS = {"cudnn_conv_algo_search": "HEURISTIC"}
_FATAL_ONLY = 4
# Both packages write the same folder, so removing either one breaks the other.
_SWAP = 'pip uninstall -y onnxruntime onnxruntime-gpu && pip install "onnxruntime-gpu[cuda,cudnn]"'
_CLASH = f"onnxruntime and onnxruntime-gpu have overwritten each other's files; run: {_SWAP}"
_NO_CUDA = "device cuda is not available"


def _has_gpu_package() -> bool:
    return any(any(Path(folder).glob("onnxruntime_gpu-*.dist-info")) for folder in sys.path)


def _import_runtime() -> ModuleType:
    try:
        import onnxruntime
        from onnxruntime import InferenceSession  # noqa: F401 - an emptied package still imports.
    except ImportError as error:
        if not _has_gpu_package():
            raise
        if error.name == "onnxruntime" or isinstance(error, ModuleNotFoundError):
            raise UsageError(_CLASH) from error
        raise UsageError(f"onnxruntime-gpu cannot be loaded ({error}); run: {_SWAP}") from error
    return onnxruntime


onnxruntime = _import_runtime()


def wants_cuda(device: str) -> bool:
    """`auto` is the CPU, as no GPU has been measured to read faster.

    Raises:
        UsageError: The device is unknown, or it is `cuda` and this ONNX Runtime has none.
    """
    if device not in DEVICES:
        raise UsageError(f"unknown device {device!r}; choose from {', '.join(DEVICES)}")
    if device == "cuda" and _CUDA not in onnxruntime.get_available_providers():
        missing = f"install onnxruntime-gpu in place of onnxruntime: {_SWAP}"
        raise UsageError(f"{_NO_CUDA}: {_CLASH if _has_gpu_package() else missing}")
    return device == "cuda"


def cpu_session(graph: bytes, threads: int) -> Any:
    return _session(graph, threads, [_CPU])


def cuda_session(graph: bytes, threads: int) -> Any:
    """Raises `UsageError` if CUDA does not take the graph."""
    complaint = _preload_libraries()
    try:
        session = _session(graph, threads, [(_CUDA, _CUDA_OPTIONS), _CPU])
    except Exception as error:  # ONNX Runtime's exceptions share no narrower base.
        cause = " ".join(str(error).split())
    else:
        # Where a library is missing, the session opens all the same, on the CPU.
        if _CUDA in session.get_providers():
            return session
        cause = complaint or "ONNX Runtime chose the CPU"
    needs = 'it needs an NVIDIA driver, and pip install "onnxruntime-gpu[cuda,cudnn]"'
    raise UsageError(f"{_NO_CUDA}: CUDA did not start ({cause}); {needs}")


@cache
def _preload_libraries() -> str:
    """Load CUDA and cuDNN from NVIDIA's wheels. Returns the first complaint, if there is one."""
    # It complains on standard output, which carries the recognized text.
    with redirect_stdout(io.StringIO()) as output:
        # Releases before 1.21 lack it, and use the system's libraries.
        getattr(onnxruntime, "preload_dlls", lambda: None)()
    return output.getvalue().strip().partition("\n")[0]


def _session(graph: bytes, threads: int, providers: list[Any]) -> Any:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads
    options.log_severity_level = _FATAL_ONLY
    # Every picture has another shape, so memory plans are never used again.
    options.enable_mem_pattern = False
    # Each model would keep memory of its own, which the others could have used.
    options.enable_cpu_mem_arena = False
    options.add_session_config_entry("session.intra_op.allow_spinning", "0")
    # After a fault it would otherwise print a note and go on without the GPU. Old releases know
    # only the second way to forbid that.
    session = onnxruntime.InferenceSession(graph, options, providers, enable_fallback=False)
    session.disable_fallback()
    return session
