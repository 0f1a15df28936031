from collections import Counter
from itertools import groupby, product

import numpy as np
import pytest

from dafnet.imaging.geometry import frame_of
from dafnet.recognition import ctc, decoding
from dafnet.recognition.decoding import Decoder
from dafnet.recognition.lines import LineSegment, read_lines
from dafnet.recognition.models import softmax
from dafnet.runtime.models import ModelStore
from dafnet.text.alphabet import DEFAULT_SYMBOLS
from dafnet.text.drawn_order import to_drawn

SYMBOLS = [" ", "ক", "ি", "০", "৫", "o", "G", "।", "<korean>"]
DECODER = Decoder(SYMBOLS)


def frames(*columns, symbols=SYMBOLS):
    """Each column is a sure symbol, "" for a blank, or probabilities by symbol."""
    table = np.zeros((len(columns), len(symbols) + 1), np.float32)
    for number, column in enumerate(columns):
        for symbol, probability in ({column: 1} if isinstance(column, str) else column).items():
            table[number, ["", *symbols].index(symbol)] = probability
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
def test_an_unpruned_search_sums_every_alignment(seed):
    unpruned = ctc.Search(1000, 1e-30, 3)
    table = np.random.default_rng(seed).dirichlet(np.ones(3), 5)
    wanted = Counter()
    for path in product(range(3), repeat=5):
        wanted[tuple(n for n, _ in groupby(path) if n)] += table[range(5), path].prod()
    found = {classes: p for classes, (p, _) in ctc.beam_search(table, search=unpruned).items()}
    assert found == pytest.approx(dict(wanted))


@pytest.mark.parametrize(
    ("columns", "wanted"),
    [
        (["S", "H", {"D": 0.6, "O": 0.4}, "E"], "SHOE"),
        (["S", "H", {"D": 0.95, "O": 0.05}, "E"], "SHDE"),
        (["প", {"দ": 0.6, "ছ": 0.4}, "ন", "্দ"], "পছন্দ"),
        # A doubt elsewhere in a misspelt word adds no letter that the picture lacks.
        ([*"COL", "", "L", "G", {"E": 0.6, "F": 0.4}], "COLLGE"),
        (["৭", {"৩": 0.55, "৬": 0.45}, "১"], "৭৩১"),
    ],
)
def test_the_letter_model_decides_only_what_the_picture_leaves_open(columns, wanted):
    decoder = Decoder(DEFAULT_SYMBOLS, ModelStore().letters())
    assert decoder.decode(frames(*columns, symbols=DEFAULT_SYMBOLS)).text == wanted


def test_a_line_is_read_as_its_words_are_read_alone():
    line = frames("ি", {"ক": 0.95, "": 0.05}, " ", "৫", {"o": 0.7, "০": 0.3}, "", " ", "<korean>")
    stretches = DECODER.split(line)
    together = DECODER.decode_words(line)
    assert [reading.text for _, reading in together] == ["কি", "৫০", ""]
    assert together == [(stretch, DECODER.decode(line, stretch)) for stretch in stretches]


@pytest.mark.parametrize(
    ("columns", "wanted"),
    [
        (["5", "0", "", {"o": 0.99, "0": 0.01}, "", {"o": 0.9, "0": 0.1}], "5000"),
        (["৫", ".", {"8": 0.99, "৪": 0.01}], "৫.৪"),
        ([{"৪": 0.99, "8": 0.01}, "3", "5"], "835"),
        (["क", {"ম": 0.99, "म": 0.01}, "ल"], "कमल"),
        (["5", "0", {"m": 0.99, "0": 0.01}, "l"], "50ml"),
        (["৫", {"8": 0.99999, "৪": 0.00001}], "৫8"),
    ],
)
def test_a_mixture_stays_only_if_the_picture_plainly_shows_it(columns, wanted):
    reading = Decoder(DEFAULT_SYMBOLS).decode(frames(*columns, symbols=DEFAULT_SYMBOLS))
    assert reading.text == wanted


def test_the_script_is_one_that_the_text_has():
    reading = DECODER.decode(frames("ক", *[{"": 0.9, "G": 0.05, "o": 0.05}, ""] * 12))
    assert reading.scripts["latin"] > reading.scripts["bangla"]
    assert (reading.text, reading.script) == ("ক", "bangla")


def random_frames(sharpness, count=60):
    logits = np.random.default_rng(0).normal(0, sharpness, (count, len(DEFAULT_SYMBOLS) + 1))
    return softmax(logits.astype(np.float32))


@pytest.mark.parametrize("sharpness", [0.1, 1, 3, 8, 20])
@pytest.mark.parametrize("search", [ctc.NARROW, ctc.WIDE])
def test_a_search_asks_about_a_bounded_number_of_sequences(sharpness, search):
    asked = []
    table = random_frames(sharpness)
    found = ctc.beam_search(
        table, lambda classes: asked.append(classes) or [1.0] * table.shape[1], search
    )
    assert all(len(classes) > 50 for classes in found)
    assert len(asked) <= search.beam_width * (search.max_options + 1) * len(table)


def test_equal_classes_leave_no_frame_without_one():
    (classes, (probability, _)), *_ = ctc.beam_search(np.full((20, 8), 1 / 8)).items()
    assert probability > 0
    assert len(classes) <= 20


@pytest.mark.parametrize(("sharpness", "searches"), [(1, 0), (20, 1)])
def test_a_barely_trained_reader_is_searched_once_at_most(sharpness, searches, monkeypatch):
    calls = []
    monkeypatch.setattr(
        decoding, "beam_search", lambda *each: calls.append(each) or ctc.beam_search(*each)
    )
    reading = Decoder(DEFAULT_SYMBOLS).decode(random_frames(sharpness))
    assert reading.text
    assert reading.confidence < 0.01
    assert len(calls) == searches


@pytest.mark.parametrize("letter", "Iaxও")
def test_the_letter_model_neither_drops_a_lone_letter_nor_adds_one(letter):
    decoder = Decoder(DEFAULT_SYMBOLS, ModelStore().letters())
    for seen, wanted in ((0.6, letter), (0.4, "")):
        reading = decoder.decode(frames({letter: seen, "": 1 - seen}, symbols=DEFAULT_SYMBOLS))
        assert (reading.text, reading.confidence) == (wanted, pytest.approx(0.6))


@pytest.mark.parametrize("word", ["SSC'র", "WHO-র", "সমন'র", "NGO-য়", "don't", "John's"])
def test_a_one_letter_ending_is_as_likely_as_the_picture_makes_it(word):
    decoder = Decoder(DEFAULT_SYMBOLS, ModelStore().letters())
    *stem, ending = to_drawn(word)
    columns = [each for symbol in stem for each in (symbol, "")]
    for seen, wanted in ((0.6, word), (0.4, "".join(stem))):
        reading = decoder.decode(
            frames(*columns, {ending: seen, "": 1 - seen}, symbols=DEFAULT_SYMBOLS)
        )
        assert (reading.text, reading.confidence) == (wanted, pytest.approx(0.6))


@pytest.mark.parametrize(
    ("columns", "wanted"),
    [
        (["(", {"ঙ": 0.7, "৬": 0.3}, ")"], "(ঙ)"),
        (["ক", {".": 0.7, "ু": 0.3}], "ক."),
        (["হ", {"য়": 0.4, "": 0.6}], "হয়"),
        (["ক", "-", {"'": 0.6, "": 0.4}, "থ", "'"], "ক-'থ'"),
    ],
)
def test_a_lone_letter_beside_a_sign_is_not_penalized(columns, wanted):
    decoder = Decoder(DEFAULT_SYMBOLS, ModelStore().letters())
    assert decoder.decode(frames(*columns, symbols=DEFAULT_SYMBOLS)).text == wanted


@pytest.mark.parametrize(("seen", "wanted"), [(0.85, "naïve"), (0.6, "naive")])
def test_an_accent_stays_where_the_picture_shows_it_well(seen, wanted):
    decoder = Decoder(DEFAULT_SYMBOLS, ModelStore().letters())
    word = frames(*"nai", {"\u0308": seen, "": 1 - seen}, *"ve", symbols=DEFAULT_SYMBOLS)
    assert decoder.decode(word).text == wanted


def test_the_mark_of_a_struck_word_is_its_style_and_no_part_of_its_text():
    symbols = [" ", "ক", "৫", "\u0336"]
    decoder = Decoder(symbols)
    line = frames(
        "৫", {"\u0336": 0.7, "": 0.3}, " ", "ক", {"\u0336": 0.2, "": 0.8}, symbols=symbols
    )
    readings = [reading for _, reading in decoder.decode_words(line)]
    assert [(each.text, each.style) for each in readings] == [("৫", ("struck",)), ("ক", ())]
    assert [each.confidence for each in readings] == pytest.approx([1, 1])
    assert "\u0336" not in decoder.characters


@pytest.mark.parametrize(
    ("columns", "text"),
    [
        (["H", "C", {"l": 0.55, "I": 0.25, "]": 0.2}], "HCl"),
        (["3", {"O": 0.8, "0": 0.2}, "²"], "3O²"),
        (["3", {"O": 0.8, "0": 0.2}], "30"),
    ],
)
def test_a_chemical_formula_may_have_a_shape_that_words_lack(columns, text):
    symbols = list("HClI]3O0²")
    assert Decoder(symbols).decode(frames(*columns, symbols=symbols)).text == text


def test_only_a_wide_search_finds_a_letter_that_the_language_model_alone_favours():
    table = np.array([[0, 0.998, 0.002]])

    def best(search):
        found = ctc.beam_search(table, lambda classes: [1, 1, 1 if classes else 1000], search)
        return max(found, key=lambda classes: np.prod(found[classes]))

    assert (best(ctc.NARROW), best(ctc.WIDE)) == ((1,), (2,))


def test_softmax_drops_only_negligible_classes():
    logits = np.random.default_rng(0).normal(0, 6, (2, 9, 300)).astype(np.float32)
    logits[0, 0, :5] = -np.inf
    exact = np.exp(logits - np.logaddexp.reduce(logits, axis=2, keepdims=True))
    probabilities = softmax(logits)
    assert probabilities == pytest.approx(exact, rel=1e-4, abs=2e-7)
    assert (probabilities == 0).mean() > 0.3


def test_a_doubtful_latin_letter_stays_on_a_bangla_line():
    line = frames(*"সমতল (", {"n": 0.55, "": 0.45}, ")", symbols=DEFAULT_SYMBOLS)

    def reader(crops):
        return [line for _ in crops]

    reader.decoder = Decoder(DEFAULT_SYMBOLS)
    picture = np.full((32, 200, 3), 255, np.uint8)
    (words,) = read_lines(reader, picture, [[LineSegment(frame_of(picture), [frame_of(picture)])]])
    assert [word.text for word in words] == ["সমতল", "(n)"]
