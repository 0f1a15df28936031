from dafnet.recognition.look_alikes import without_look_alikes
from dafnet.results import Line, Word

BOX = ((0, 0), (9, 0), (9, 9), (0, 9))
OTHER = Word(BOX, "other", 0.99)


def word(text, script="latin", confidence=0.99):
    return Word(BOX, script, 0.99, text, confidence)


def texts(*rows):
    lines = without_look_alikes([Line(BOX, tuple(row)) for row in rows])
    return [each.text for line in lines for each in line.words if each.text]


def test_among_other_words_a_latin_look_alike_loses_its_text_and_a_number_does_not():
    assert texts([OTHER] * 7, [word("PECTOPAH"), word("24")]) == ["24"]
    assert texts([OTHER, OTHER, word("PECTOPAH")]) == []


def test_a_doubtful_hindi_word_among_other_words_loses_its_text():
    assert texts([OTHER, word("मन", "devanagari", 0.7), OTHER]) == []


def test_a_sign_in_three_scripts_keeps_the_two_that_are_read():
    rows = [OTHER] * 3, [word("भारतीय", "devanagari")], [word("Bank"), word("ATM")]
    assert texts(*rows) == ["भारतीय", "Bank", "ATM"]


def test_one_unread_word_speaks_for_no_other():
    assert texts([OTHER, word("TAX")]) == ["TAX"]
