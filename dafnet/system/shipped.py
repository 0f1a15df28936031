"""The configs and checkpoints that come with dafnet, found by name from any folder."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def config(name: str | Path) -> Path:
    """`name` if that file exists; else the shipped config for `reader` or `configs/reader.yaml`."""
    return _find(Path(name), "configs", ".yaml")


def checkpoint(name: str | Path) -> Path:
    """As `config`, for `reader` and `checkpoints/reader.ckpt`."""
    return _find(Path(name), "checkpoints", ".ckpt")


def config_names() -> list[str]:
    root = folder("configs")
    return sorted(p.relative_to(root).with_suffix("").as_posix() for p in root.rglob("*.yaml"))


def folder(name: str) -> Path:
    """A wheel has it inside the package, and a clone beside it."""
    return _PACKAGE / name if (_PACKAGE / name).is_dir() else _PACKAGE.parent / name


def _find(path: Path, home: str, suffix: str) -> Path:
    if path.is_file() or path.anchor or not path.parts:
        return path
    if not path.suffix:
        own = folder(home) / f"{path}{suffix}"
    elif path.parts[0] == home:
        own = folder(home).joinpath(*path.parts[1:])
    else:
        return path
    return own if own.is_file() else path
