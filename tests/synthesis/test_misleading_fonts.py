from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.ttLib import TTFont

from dafnet.synthesis.fonts.library import Font
from dafnet.synthesis.fonts.typesetting import Style, set_line
from dafnet.synthesis.rng import Rng


def test_latin_shapes_do_not_stand_for_devanagari_digits(materials, tmp_path):
    honest = materials.fonts.pick("devanagari", Rng())
    with TTFont(honest.path) as file:
        for table in file["cmap"].tables:
            table.cmap.update({ord("०") + n: table.cmap[ord("0") + n] for n in range(10)})
        file.save(tmp_path / "posing.ttf")

    def written(font):
        return set_line(["घर", "१२", "12"], Style("devanagari", font, honest), Rng()).text

    assert written(honest) == "घर १२ 12"
    assert written(Font(tmp_path / "posing.ttf")) == "घर 12"


def test_a_font_that_only_hides_the_hasanta_is_not_used_for_bangla(materials, tmp_path):
    sound = materials.fonts.pick("bangla", Rng())
    with TTFont(sound.path) as file:
        hasanta, other = (file.getBestCmap()[ord(sign)] for sign in "়্")
        rule = f"feature ccmp {{ sub {hasanta} by {other}; }} ccmp;"
        addOpenTypeFeaturesFromString(file, rule, tables=["GSUB"])
        file.save(tmp_path / "unjoined.ttf")
    assert sound.scripts() == ["bangla"]
    assert "bangla" not in Font(tmp_path / "unjoined.ttf").scripts()
