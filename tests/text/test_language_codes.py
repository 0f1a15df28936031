import argparse

import pytest

from dafnet.cli.reading_options import add_reading_options
from dafnet.datasets.scripts import script_name
from dafnet.text.alphabet import script_names


@pytest.mark.parametrize(
    "names", ["ben+eng+hin", " ASM, ben ,latin,hin,", ["bangla", "eng+devanagari"]]
)
def test_languages_stand_for_their_scripts(names):
    assert script_names(names) == ("bangla", "latin", "devanagari")


def test_the_option_and_labels_take_them():
    add_reading_options(parser := argparse.ArgumentParser())
    assert parser.parse_args(["--scripts", "ben+eng,klingon"]).scripts == "bangla,latin,klingon"
    assert [script_name(name) for name in ("asm", "Hin")] == ["bangla", "devanagari"]
