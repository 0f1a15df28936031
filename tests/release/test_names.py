"""Release 0.1.0's modules, names and arguments. If one must move, `dafnet/moved.py` keeps it."""

import inspect
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from dafnet.moved import MEMBERS

_, *ROWS = Path(__file__).with_name("names.txt").read_text().splitlines()
RELEASE = {module: entries for module, *entries in map(str.split, ROWS)}


def check_call(function, listed, renamed):
    """Every call that the listed arguments allowed still binds, to the same arguments."""
    signature = inspect.signature(function)
    by_place = listed[: listed.index("*")] if "*" in listed else listed
    listed = [each for each in listed if each != "*"]
    names = {each: renamed.get(each.rstrip("="), each.rstrip("=")) for each in listed}
    signature.bind(**{name: None for each, name in names.items() if not each.endswith("=")})
    signature.bind(**dict.fromkeys(names.values()))
    bound = signature.bind_partial(*by_place).arguments
    assert list(bound) == [names[each] for each in by_place]


@pytest.mark.parametrize("name", RELEASE)
def test_a_module_keeps_its_names_and_their_arguments(name):
    module, broken = import_module(name), {}
    members = MEMBERS.get(module.__name__.removeprefix("dafnet."), ())
    for entry in RELEASE[name]:
        path, called, arguments = entry.rstrip(")").partition("(")
        renamed = {old: new for owner, old, new in members if owner == path}
        try:
            found = reduce(getattr, path.split("."), module)
            if called:
                check_call(found, list(filter(None, arguments.split(","))), renamed)
        except (AttributeError, TypeError, AssertionError) as error:
            broken[entry] = str(error)
    assert broken == {}


@pytest.mark.parametrize(
    "program",
    [
        "import dafnet.pipeline.crops; old = dafnet.pipeline.crops",
        "import dafnet.pipeline.crops as old",
        "from dafnet.pipeline import crops as old",
        "import dafnet.pipeline; old = dafnet.pipeline.crops",
        "from dafnet.pipeline.crops import *; old = sys.modules[resize.__module__]",
    ],
)
def test_every_way_of_importing_gives_the_module_itself(program):
    check = "import dafnet.imaging.crops as new; assert old is new"
    check += "; assert new.__spec__.name == 'dafnet.imaging.crops'"
    subprocess.run([sys.executable, "-c", f"import sys; {program}; {check}"], check=True)


def test_old_names_attributes_and_keywords_do_what_they_did(render):
    from dafnet.pipeline.binarizer import Binarizer
    from dafnet.pipeline.detection import Survey, survey
    from dafnet.pipeline.masks import scene_mask
    from dafnet.pipeline.models import ModelStore

    picture = render("পানীয় জল")
    seen = survey(Binarizer(ModelStore().load("binarizer")), picture)
    assert isinstance(seen, Survey)
    assert seen.words[0].merit == seen.words[0].adjusted_score
    mask = scene_mask(picture, survey=seen, words=seen.words)
    assert mask.min() == 0 and np.array_equal(mask, scene_mask(picture, seen, seen.words))


def test_a_star_import_brings_old_and_new_names():
    scope = {}
    exec("from dafnet.pipeline.rivals import *", scope)
    assert scope["Account"] is scope["Candidate"]


def test_names_that_never_were_stay_errors():
    with pytest.raises(ModuleNotFoundError):
        import_module("dafnet.pipeline.nothing")
    assert not hasattr(import_module("dafnet.pipeline.rivals"), "nothing")


def test_the_mode_is_still_chosen_from_rows_of_words(render):
    from dafnet.pipeline.binarizer import Binarizer
    from dafnet.pipeline.detection import survey
    from dafnet.pipeline.models import ModelStore

    from dafnet.pipeline.modes import choose_mode, is_line_of_print

    picture = render("আমার সোনার বাংলা", margin=6)
    row = survey(Binarizer(ModelStore().load("binarizer")), picture).words
    assert is_line_of_print(row) and choose_mode(picture, rows=[row]) == "line"
