from collections import Counter
from itertools import groupby, product

import numpy as np
import pytest

from dafnet.pipeline import ctc
from dafnet.pipeline.decoding import Decoder

SYMBOLS = [" ", "ক", "ি", "০", "৫", "o", "G", "।", "<korean>"]
DECODER = Decoder(SYMBOLS)


def frames(*columns):
    """Each column is a sure symbol, "" for a blank, or probabilities by symbol."""
    table = np.zeros((len(columns), len(SYMBOLS) + 1), np.float32)
    for number, column in enumerate(columns):
        for symbol, probability in ({column: 1} if isinstance(column, str) else column).items():
            table[number, ["", *SYMBOLS].index(symbol)] = probability
    return table


def test_repeats_merge_and_drawn_order_becomes_unicode():
    reading = DECODER.decode(frames("ি", "ি", "ক", "", "ক", "।"))
    assert (reading.text, reading.script, reading.confidence) == ("কিক।", "bangla", 1)


def test_a_doubtful_latin_letter_in_a_bangla_word_is_read_as_bangla():
    assert DECODER.decode(frames("৫", {"o": 0.7, "০": 0.3})).text == "৫০"


def test_a_sure_mixture_stays():
    assert DECODER.decode(frames("৫", {"G": 0.999, "০": 0.001})).text == "৫G"


def test_a_foreign_word_has_a_script_and_no_text():
    reading = DECODER.decode(frames("", "<korean>", "<korean>"))
    assert (reading.text, reading.script) == ("", "korean")


def test_confidence_ignores_where_a_symbol_stands_but_not_which_it_is():
    shifted = frames("ক", {"ক": 0.5, "": 0.5}, "", "৫")
    assert DECODER.decode(shifted).confidence == 1
    assert DECODER.decode(frames("৫", "", {"৫": 0.6, "০": 0.4})).confidence == pytest.approx(0.6)
    assert DECODER.decode(frames("৫", "", {"": 0.7, "০": 0.3})).confidence == pytest.approx(0.7)
    assert DECODER.decode(frames("৫", "", {"০": 0.7, "": 0.3})).confidence == pytest.approx(0.7)


def test_words_part_at_spaces():
    line = frames(" ", "ক", "", " ", "", " ", "G", "")
    readings = [DECODER.decode(line, stretch) for stretch in DECODER.split(line)]
    assert [(r.text, r.span) for r in readings] == [("ক", (1 / 8, 3 / 8)), ("G", (6 / 8, 1))]


def test_a_symbol_that_is_spread_over_frames_is_found():
    assert DECODER.decode(frames("ক", *[{"": 0.6, "।": 0.4}] * 2)).text == "ক।"


@pytest.mark.parametrize("seed", range(5))
def test_an_unpruned_search_sums_every_alignment(seed, monkeypatch):
    monkeypatch.setattr(ctc, "BEAM_WIDTH", 1000)
    monkeypatch.setattr(ctc, "LEAST_ODDS", 1e-30)
    table = np.random.default_rng(seed).dirichlet(np.ones(3), 5)
    wanted = Counter()
    for path in product(range(3), repeat=5):
        wanted[tuple(n for n, _ in groupby(path) if n)] += table[range(5), path].prod()
    assert ctc.beam_search(table) == pytest.approx(dict(wanted))
