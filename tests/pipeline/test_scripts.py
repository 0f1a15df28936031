import cv2
import pytest

from dafnet import OCR
from dafnet.cli import main
from dafnet.errors import UsageError
from dafnet.text.alphabet import script_of

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("mode", ["scene", "page"])
@pytest.mark.parametrize("script", ["bangla", "latin"])
def test_only_the_expected_scripts_come_out(render, mode, script):
    wanted = {"bangla": "আমাদের", "latin": "Drinking"}
    page = OCR(scripts=[script], threads=1).read(render("আমাদের\nDrinking", margin=90), mode)
    assert wanted[script] in page.text
    assert {word.script for word in page.words} == {script}
    assert set(map(script_of, page.text)) <= {script, None}


@pytest.mark.parametrize("scripts", ["bangla,klingon", [], ""])
def test_an_unknown_script_is_refused(scripts):
    with pytest.raises(UsageError, match=r"unknown script .* choose from bangla"):
        OCR(scripts=scripts)


def test_the_flag_reaches_the_reader(tmp_path, render, capsys):
    cv2.imwrite(str(tmp_path / "a.png"), render("Drinking"))
    for scripts, read in (("Bangla, latin", True), ("bangla", False)):
        assert main(["infer", str(tmp_path / "a.png"), "--mode", "word", "--scripts", scripts]) == 0
        assert ("Drinking" in capsys.readouterr().out) == read
