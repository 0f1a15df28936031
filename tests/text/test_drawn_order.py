import re
import unicodedata

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from dafnet.text import drawn_order as bangla
from dafnet.text.alphabet import BANGLA_SYMBOLS, Alphabet, script_of
from dafnet.text.drawn_order import from_drawn, to_drawn
from dafnet.text.normalization import normalize

CASES = {
    "কি": ["ি", "ক"],
    "স্ত্রৈ": ["ৈ", "স", "্ত", "্র"],
    "কো": ["ে", "ক", "া"],
    "নৌকা": ["ে", "ন", "ৗ", "ক", "া"],
    "কার্তিক": ["ক", "া", "ি", "ত", "র্", "ক"],
    "র\u200d্যাব": ["র", "্য", "া", "ব"],
    "কার্য": ["ক", "া", "য", "র্"],
    "অ্যাপ": ["অ", "্য", "া", "প"],
    "চাঁদ": ["চ", "া", "ঁ", "দ"],
    "বাড\u09bcি": ["ব", "া", "ি", "ড\u09bc"],
    "দিক্\u200cপাল": ["ি", "দ", "ক", "্", "প", "া", "ল"],
    "A-৫।": ["A", "-", "৫", "।"],
}


@pytest.mark.parametrize(("text", "symbols"), CASES.items())
def test_known_words(text, symbols):
    assert to_drawn(text) == symbols
    assert from_drawn(symbols) == text


clusters = st.builds(
    lambda reph, letters, sign: reph + "্".join(letters) + sign,
    st.sampled_from(["", bangla.REPH]),
    st.lists(st.sampled_from(bangla.CONSONANTS), min_size=1, max_size=3).filter(
        lambda letters: len(letters) == 1 or letters[0] != "র"
    ),
    st.sampled_from(["", *"ািীুূৃেৈোৌ"]),
)
syllables = st.builds(
    str.__add__, clusters | st.sampled_from(bangla.VOWELS), st.sampled_from(["", "ঁ", "ং", "ঃ", "ঁঃ"])
)


@pytest.mark.slow
@given(st.lists(syllables | st.sampled_from(" ।ৎ৯aZ7-"), max_size=8).map("".join))
def test_round_trip(text):
    text = normalize(text)
    assert Alphabet().missing(text) == []
    assume(not re.search(f"ত্[{bangla.AFTER_KHANDA_TA}]", text))
    assert from_drawn(to_drawn(text)) == text


@given(
    st.lists(st.sampled_from([*BANGLA_SYMBOLS, *bangla.LEFT_SIGNS, *bangla.RIGHT_SIGNS, *" a."]))
)
def test_any_symbols_give_well_formed_text(symbols):
    text = from_drawn(symbols)
    assert unicodedata.is_normalized("NFC", text)
    assert not re.search("(?<![ক-হ\u09bc])[া-ৌৗ]", text)
    assert not re.search("(?<![\u0981-\u09ce])[ঁংঃ]", text)


@pytest.mark.parametrize(
    ("typed", "wanted"),
    [
        ("ক\u09c7\u09be", "কো"),
        ("\u09df", "য\u09bc"),
        ("হঠাত্\u200d", "হঠাৎ"),
        ("র\u200c্যাব", "র\u200d্যাব"),
        ("\ufeff“জল\u200c”  \n না৷", '"জল" না।'),
    ],
)
def test_normalize(typed, wanted):
    assert normalize(typed) == wanted


def test_alphabet():
    alphabet = Alphabet(["a", "ি", "ক"])
    assert len(alphabet) == 4
    assert alphabet.encode(to_drawn("কিa")) == [2, 3, 1]
    assert alphabet.decode([0, 2, 0, 3]) == ["ি", "ক"]
    assert alphabet.missing("কী€") == ["ী", "€"]


def test_scripts_of_symbols():
    scripts = [script_of(symbol) for symbol in ("্র", "৭", "7", "é", "।", "৳", "<", "<korean>")]
    assert scripts == ["bangla", "bangla", "latin", "latin", None, None, None, "korean"]


@pytest.mark.parametrize(
    ("drawn_as", "wanted"),
    [("উত্পাদন", "উৎপাদন"), ("চিকিত্সা", "চিকিৎসা"), ("কুত্সিত", "কুৎসিত"), ("উত্তর", "উত্তর")],
)
def test_a_ta_that_joins_no_letter_is_spelt_as_khanda_ta(drawn_as, wanted):
    assert from_drawn(to_drawn(drawn_as)) == wanted
