import re
import string
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dafnet.text import devanagari
from dafnet.text.alphabet import Alphabet, script_of
from dafnet.text.drawn_order import from_drawn, to_drawn, with_joined_ra
from dafnet.text.normalization import normalize

CASES = {
    "हिन्दी": ["ि", "ह", "न्", "द", "ी"],
    "स्थिति": ["ि", "स्", "थ", "ि", "त"],
    "शर्मा": ["श", "म", "ा", "र्"],
    "कीर्तिं": ["क", "ी", "ि", "त", "र्", "ं"],
    "राष्ट्र": ["र", "ा", "ष्", "ट", "्र"],
    "त्र्यहम्": ["त", "्र", "्", "य", "ह", "म्"],
    "ज\u093c्यादा": ["ज\u093c्", "य", "ा", "द", "ा"],
    "पुनर्": ["प", "ु", "न", "र", "्"],
    "অসমৰ": ["অ", "স", "ম", "ৰ"],
    "কাৰ্যৰ": ["ক", "া", "য", "র্", "ৰ"],
    "ছোৱা": ["ে", "ছ", "া", "ৱ", "া"],
    "কি-कि": ["ি", "ক", "-", "ि", "क"],
}


@pytest.mark.parametrize(("text", "symbols"), CASES.items())
def test_known_words(text, symbols):
    assert to_drawn(text) == symbols
    assert from_drawn(symbols) == text


clusters = st.builds(
    lambda letters, sign, mark: "्".join(letters) + sign + mark,
    st.lists(st.sampled_from(devanagari.CONSONANTS), min_size=1, max_size=4),
    st.sampled_from(["", devanagari.LEFT_SIGN, *devanagari.RIGHT_SIGNS]),
    st.sampled_from(["", *devanagari.MARKS]),
)


@pytest.mark.slow
@given(st.lists(clusters | st.sampled_from([*devanagari.VOWELS, *" ।५a"])).map("".join))
def test_devanagari_round_trip(text):
    assert Alphabet().missing(text) == []
    assert from_drawn(to_drawn(text)) == text


@pytest.mark.slow
@given(st.lists(st.sampled_from(Alphabet().symbols[:-3])))
def test_any_symbols_give_well_formed_text(symbols):
    text = from_drawn(symbols)
    assert unicodedata.is_normalized("NFC", text)
    assert not re.search("(?<![क-ह\u093c])[ा-्]|[\u0300-\u036f]", text)


@pytest.mark.parametrize(
    "text", ["Kṛṣṇa", "Gītāñjali", "São", "naïve", "°×÷±•…–", string.printable[:95]]
)
def test_the_alphabet_spells(text):
    alphabet = Alphabet()
    assert from_drawn(alphabet.decode(alphabet.encode(alphabet.drawn(text)))) == text


def test_a_letter_is_split_only_if_it_has_no_class():
    assert Alphabet("e\u0301").drawn("é") == ["e", "\u0301"]
    assert Alphabet("eé\u0301").drawn("é") == ["é"]
    assert Alphabet("e").missing("é") == ["é"]
    assert Alphabet("-.").drawn("–…") == [*"-..."]


def test_marks_are_folded_unless_they_are_wanted():
    assert normalize("১–২…") == "১-২..."
    assert normalize("১–২…", plain_marks=False) == "১–২…"


def test_a_visarga_without_a_letter_is_a_colon():
    assert from_drawn("নংঃ ঃ ৫ঃ") == "নংঃ : ৫:"


def test_only_a_joined_ra_is_respelt():
    assert with_joined_ra("ব্রহ্মপুত্র কর্ম রাম", "ৰ") == "ব্ৰহ্মপুত্ৰ কৰ্ম রাম"


def test_scripts_of_symbols():
    symbols = "क्", "५", "॥", "ৱ", "ṣ", "\u0301", "×"
    wanted = ["devanagari", "devanagari", None, "bangla", "latin", "latin", None]
    assert list(map(script_of, symbols)) == wanted
