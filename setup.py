"""The list of packages. `pyproject.toml` cannot both find them and add folders from beside them."""

from setuptools import find_packages, setup

BESIDE = {"dafnet.configs": "configs", "dafnet.checkpoints": "checkpoints"}

setup(packages=[*find_packages(include=["dafnet*"]), *BESIDE], package_dir=BESIDE)
