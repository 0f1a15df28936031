"""The `dafnet` command. Each subcommand is a module here with `main(arguments) -> exit code`."""

import sys
from collections.abc import Sequence
from importlib import import_module

from dafnet import __version__
from dafnet.cli.signals import Terminated
from dafnet.errors import DafnetError, UsageError

INTERRUPTED = 130
COMMANDS = {
    "infer": "read pictures and documents",
    "serve": "serve a web page and an HTTP API",
    "evaluate": "measure a method or a model on a labelled set",
    "tune": "teach the shipped models your own pictures",
    "build": "train, export, fit and score all networks",
    "train": "train a network from a config",
    "export": "write a checkpoint as one ONNX file",
    "fit": "fit the thresholds that depend on the weights",
    "pseudolabel": "label words with a reader, for it to train on",
    "letters": "count which letters follow each other, for decoding",
    "preview": "draw what a config's network will see",
    "synth": "write a labelled set of rendered pictures",
    "bins": "draw a picture's bin planes",
}
_TRAINING_PACKAGES = {
    "albumentations",
    "jsonargparse",
    "lightning",
    "lmdb",
    "onnx",
    "onnxscript",
    "scipy",
    "skimage",
    "sklearn",
    "tensorboard",
    "torch",
    "torchvision",
    "uharfbuzz",
    "wordfreq",
    "yaml",
}
_SERVING_PACKAGES = {
    "fastapi",
    "fontpkg_hind_siliguri",
    "platformdirs",
    "pydantic",
    "starlette",
    "uvicorn",
}


def _usage() -> str:
    commands = "".join(f"  {name:<13}{job}\n" for name, job in COMMANDS.items())
    more = "`dafnet COMMAND --help` lists a command's options."
    return f"usage: dafnet COMMAND [options]\n\n{commands}\n{more}"


def _dispatch(arguments: Sequence[str]) -> int:
    command = arguments[0] if arguments else "--help"
    if command in ("-h", "--help", "--version"):
        print(f"dafnet {__version__}" if command == "--version" else _usage())
        return 0
    if command not in COMMANDS:
        raise UsageError(f"unknown command {command!r}; choose from {', '.join(COMMANDS)}")
    try:
        return import_module(f"dafnet.cli.{command}").main(arguments[1:])
    except ModuleNotFoundError as error:
        package = str(error.name).partition(".")[0]
        if package in _TRAINING_PACKAGES:
            hint = 'install the training extra: pip install ".[train]"'
        elif package in _SERVING_PACKAGES:
            hint = 'install the server\'s extra: pip install ".[serve]"'
        else:
            raise
        raise UsageError(f"`dafnet {command}` needs {error.name}; {hint}") from error


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a subcommand. The package's own errors become one line and an exit code."""
    try:
        return _dispatch(sys.argv[1:] if arguments is None else arguments)
    except DafnetError as error:
        print(f"error: {error}", file=sys.stderr)
        return error.exit_code
    except (KeyboardInterrupt, Terminated) as stop:
        print("interrupted", file=sys.stderr)
        return stop.exit_code if isinstance(stop, Terminated) else INTERRUPTED
