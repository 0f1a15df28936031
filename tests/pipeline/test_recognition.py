from dafnet.pipeline.geometry import frame_of
from dafnet.pipeline.models import ModelStore
from dafnet.pipeline.modes import is_text
from dafnet.pipeline.networks import Guess, Reader
from dafnet.pipeline.recognition import Recognizer


def test_a_word_that_the_classifier_doubts_but_the_reader_is_sure_of_is_read(render):
    doubt = Guess({"bangla": 0.01, "devanagari": 0.49, "latin": 0.0, "none": 0.5}, upside_down=3.0)
    recognize = Recognizer(Reader(ModelStore().load("reader")), lambda crops: [doubt] * len(crops))
    picture = render("বাংলাদেশ", margin=4)
    (word,) = recognize(picture, [frame_of(picture)])
    assert (word.script, word.reading.text) == ("bangla", "বাংলাদেশ")
    assert is_text(word, score=0.6)
