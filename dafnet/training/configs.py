"""Reading a run's configs, and what must be known of them before the parser can be built."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from jsonargparse import Namespace
from lightning.pytorch.cli import LightningArgumentParser

from dafnet.datasets.label_files import read_text
from dafnet.errors import UsageError
from dafnet.system import shipped
from dafnet.training.checkpoints import read_checkpoint
from dafnet.training.kinds import KINDS, Kind
from dafnet.training.option_names import misspelt_in_arguments, misspelt_in_config, nested_keys
from dafnet.training.recipes import STAGES, at_stage, stages_of

_FLAGS = ("-c", "--config")


class ConfigParser(LightningArgumentParser):
    """Reads a config as UTF-8 or as its byte order mark says, whatever the locale."""

    def __init__(self, *options: Any, stage: str | None = None, **named: Any) -> None:
        super().__init__(*options, **named)
        self._stage = stage

    def parse_path(self, path: Any, *options: Any, **named: Any) -> Namespace:
        path, text = Path(path), read_text(Path(path))
        if STAGES in _load_yaml(path):
            text = yaml.safe_dump(config_content(path, self._stage), sort_keys=False)
        return self.parse_string(text, path.name, *options, **named)


def without_stage(arguments: Sequence[str]) -> tuple[list[str], str | None]:
    """The arguments that are left for the parser, and the stage that they name."""
    finder = argparse.ArgumentParser(add_help=False, allow_abbrev=False, prog="dafnet train")
    finder.add_argument("--stage")
    found, others = finder.parse_known_args(arguments)
    names = [name for path in _options(others).config for name in stages_of(_load_yaml(path), path)]
    if found.stage not in (None, *names):
        known = f"the stages are {', '.join(names)}" if names else "its configs have no stages"
        raise UsageError(f"unknown stage {found.stage}; {known}")
    return others, found.stage


def misspelling(arguments: Sequence[str], kind: Kind, options: Sequence[str]) -> str | None:
    """A message for the first unknown key or option. `options` are the parser's, dotted."""
    known = {*options, *nested_keys(kind), "config", "help", "print_config", "stage"}
    given = _options(arguments)
    for path in given.config:
        if advice := misspelt_in_config(config_content(path, given.stage), known):
            return f"{path}: {advice}"
    return misspelt_in_arguments(arguments, known)


def with_shipped_configs(arguments: Sequence[str]) -> list[str]:
    """The arguments, with the path of each config that is given by its name."""
    parts: list[str] = []
    for argument in arguments:
        parts += argument.split("=", 1) if re.match("(-c|--config)=", argument) else [argument]
    flags = ["", *parts]
    return [str(shipped.config(a)) if flags[n] in _FLAGS else a for n, a in enumerate(parts)]


def kind_of(arguments: Sequence[str]) -> Kind:
    if not (configs := _options(arguments).config):
        if {"-h", "--help"} & set(arguments):
            return KINDS["reader"]
        raise UsageError(f"name a config, such as --config reader; {_choices()}")
    name = config_content(configs[0]).get("kind")
    if not isinstance(name, str) or name not in KINDS:
        raise UsageError(f"{configs[0]}: needs `kind:` with one of {', '.join(KINDS)}")
    return KINDS[name]


def inherited_settings(arguments: Sequence[str], kind: Kind) -> dict[str, Any]:
    """Where no config gives a shape, the network is that of the checkpoint which it starts from.

    With a shape in the config, a resumed run still inherits its alphabet or classes, and a
    recognizer its context blocks.
    """
    options = _options(arguments)
    contents = [config_content(path, options.stage) for path in options.config]
    shaped = any(isinstance(c.get("model"), dict) and "shape" in c["model"] for c in contents)
    named = [each["init"] for each in contents if "init" in each]
    start = options.resume or options.init or (named[-1] if named else None)
    if start in (None, "null"):
        return {}
    settings = read_checkpoint(Path(str(start)), kind.task.kind)["dafnet"]["settings"]
    if shaped:
        kept = ("symbols", "classes") if options.resume else ()
        context = settings.get("shape", {}).get("context")
        settings = {name: settings[name] for name in kept if name in settings}
        if context:
            settings["shape"] = {"context": context}
    return {f"model.{name}": value for name, value in settings.items()}


def _options(arguments: Sequence[str]) -> argparse.Namespace:
    finder = argparse.ArgumentParser(add_help=False, allow_abbrev=False, prog="dafnet train")
    finder.add_argument(*_FLAGS, type=Path, action="append", default=[])
    finder.add_argument("--init")
    finder.add_argument("--resume")
    finder.add_argument("--stage")
    return finder.parse_known_args(arguments)[0]


def config_content(path: Path, stage: str | None = None) -> dict[str, Any]:
    return at_stage(_load_yaml(path), path, stage)


def _load_yaml(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise UsageError(f"{path}: No such file; {_choices()}")
    try:
        content = yaml.safe_load(read_text(path))
    except yaml.YAMLError as error:
        raise UsageError(f"{path}: not YAML: {' '.join(str(error).split())}") from error
    return content if isinstance(content, dict) else {}


def _choices() -> str:
    return f"the shipped configs are {', '.join(shipped.config_names())}"
