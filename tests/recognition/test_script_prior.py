import pytest

from dafnet.recognition.decoding import Reading
from dafnet.recognition.script_prior import PageScriptPrior, leaves_out
from dafnet.text.alphabet import script_of


def read(text, confidence=0.95):
    return [Reading(word, confidence, {script_of(word[0]): 1.0}) for word in text.split()]


BANGLA = read("আমাদের গ্রামের পাশ দিয়ে একটি ছোট নদী বহে " * 3)


def test_a_lone_digit_is_tried_in_the_digits_of_its_page():
    (eight,) = read("8")
    assert (
        PageScriptPrior([*BANGLA, *read("১২০ ৩৫০ ৭৫"), eight]).expected(eight, "bangla")[0]
        == "bangla"
    )
    assert (
        PageScriptPrior([*BANGLA, *read("120 350 75"), eight]).expected(eight, "bangla")[0]
        == "latin"
    )
    assert PageScriptPrior([*BANGLA, eight]).expected(eight, "bangla")[0] is None


def test_a_sure_english_word_stays_but_a_rare_script_is_doubted():
    english, hindi = read("Bank घर")
    script_prior = PageScriptPrior([*BANGLA, english, hindi])
    assert script_prior.expected(english, "bangla")[0] is None
    assert script_prior.expected(hindi, "bangla")[0] == "bangla"


def test_a_script_that_fills_lines_is_not_doubted():
    hindi = read("हमारे गाँव के पास एक छोटी नदी बहती है")
    script_prior = PageScriptPrior(BANGLA + hindi)
    assert script_prior.line_script(hindi) == "devanagari"
    assert script_prior.expected(hindi[0], "bangla")[0] is None
    assert script_prior.line_script(read("२")) == "bangla"


def test_the_page_decides_how_a_joined_ra_is_spelt():
    assert PageScriptPrior(read("অসমৰ মাজেৰে পুত্র")).spelt("পুত্র") == "পুত্ৰ"
    assert PageScriptPrior([*BANGLA, *read("ৰাম")]).spelt("পুত্র") == "পুত্র"


@pytest.mark.parametrize(
    ("text", "other", "is_loss"),
    [
        ("(n)", "()", True),
        ("1000.0", "০০০.০", True),
        ("1:8:8।", "+::::।", True),
        ("8", "", True),
        ("800", "৪০০", False),
        ("9", "•", False),
        ("ताल", "তল", False),
    ],
)
def test_a_reading_in_the_pages_script_keeps_what_is_written(text, other, is_loss):
    assert leaves_out(other, text) == is_loss
