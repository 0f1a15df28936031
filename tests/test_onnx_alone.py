"""`examples/read_with_onnx.py`, and the rules in the recognizer's metadata."""

import json
import shutil
import subprocess
import sys
from itertools import groupby

import numpy as np
import onnxruntime
import pytest
from PIL import Image

from dafnet.recognition.models import RecognitionModel
from dafnet.runtime.models import SHIPPED, ModelStore
from dafnet.synthesis.fonts.library import FontLibrary
from dafnet.synthesis.fonts.typesetting import Style, draw, set_line
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text.dictionary import dictionary_word
from dafnet.text.alphabet import Alphabet
from dafnet.text.drawn_order import from_drawn
from dafnet.text.normalization import normalize
from dafnet.text.unicode_rules import unicode_rules
from examples import read_with_onnx

ALPHABET = Alphabet()
HARD = "তোমাকে কৌতূহল র\u200d্যাব কার্যের সর্বোচ্চ চাঁদের বাক্\u200cস অ্যাসিড নংঃ পূৰ্ব প্ৰাৰ্থনা café"
HARD += " কুত্সিত"
HARD += " धार्मिक स्थिति राष्ट्र वर्षों ज़िंदगी श्रीमद् H₂O"
# Applies the rules as docs/onnx.md says, in another language.
JAVASCRIPT = """
const [{pieces, rules}, rows] = JSON.parse(require("fs").readFileSync(0, "utf8"));
console.log(JSON.stringify(rows.map(row => rules.reduce((text, {find, put}) => {
  const pattern = new RegExp(find, "gu");
  const parts = (...groups) => put.map(part => typeof part === "string" ? part : groups[part]);
  while (text.search(pattern) >= 0) text = text.replace(pattern, (...g) => parts(...g).join(""));
  return text;
}, row.map(each => pieces[each]).join("")).normalize("NFC"))));
"""


@pytest.fixture(scope="module")
def drawn():
    rng = Rng()
    words = [dictionary_word(script, rng) for script in ("bangla", "devanagari") * 1000]
    rows = (ALPHABET.drawn(normalize(word)) for word in [*HARD.split(), *filter(None, words)])
    return [row for row in rows if all(symbol in ALPHABET for symbol in row)]


def test_the_rules_spell_as_dafnet_does(drawn):
    table = unicode_rules(ALPHABET.symbols)
    spelt = [read_with_onnx.to_unicode(ALPHABET.encode(row), table) for row in drawn]
    assert len(drawn) > 1500 and spelt == list(map(from_drawn, drawn))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
def test_they_do_so_in_javascript(drawn):
    given = json.dumps([unicode_rules(ALPHABET.symbols), list(map(ALPHABET.encode, drawn))])
    spelt = subprocess.check_output(["node", "-e", JAVASCRIPT], input=given.encode())
    assert json.loads(spelt) == list(map(from_drawn, drawn))


@pytest.mark.parametrize("name", ["reader.onnx", "reader.float.onnx"])
def test_the_shipped_files_have_the_current_rules(name):
    metadata = onnxruntime.InferenceSession(SHIPPED / name).get_modelmeta().custom_metadata_map
    symbols = json.loads(metadata["settings"])["symbols"]
    assert json.loads(metadata["to_unicode"]) == unicode_rules(symbols)


@pytest.mark.slow
@pytest.mark.parametrize("script", ["bangla", "devanagari", "latin"])
def test_the_example_gives_dafnet_s_greedy_reading(script, tmp_path):
    text = {"bangla": "তোমাকে সর্বদা", "devanagari": "धार्मिक स्थिति", "latin": "Drinking water"}
    fonts, rng = FontLibrary(), Rng()
    style = Style(script, fonts.pick(script, rng, printed=True), fonts.pick("latin", rng))
    ink = draw([(set_line(text[script].split(), style, rng), 0, 0)], 8).ink
    picture = Image.fromarray(255 - ink).convert("RGB")
    picture.save(path := tmp_path / "a.png")
    model = ModelStore().load("reader")
    (frames,) = RecognitionModel(model)([np.asarray(picture)])
    classes = (each for each, _ in groupby(frames.argmax(1).tolist()))
    greedy = from_drawn(Alphabet(model.settings["symbols"]).decode(classes))
    without_dafnet = "import runpy, sys; sys.modules['dafnet'] = None; sys.argv.pop(0); "
    without_dafnet += "runpy.run_path(sys.argv[0], run_name='__main__')"
    call = [sys.executable, "-c", without_dafnet, read_with_onnx.__file__, model.path, path]
    assert subprocess.check_output(call).decode() == f"{greedy}\n" == f"{text[script]}\n"
