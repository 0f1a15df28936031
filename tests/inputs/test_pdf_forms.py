import io

import pikepdf
import pytest
from pikepdf import Dictionary, Name

from dafnet.inputs import load_image
from dafnet.inputs.picture import Field
from dafnet.layout.fields import with_field
from dafnet.results import Block, Cell, Line, Page, Word

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:.*form widget")]


def form(value="River School", drawn=False, listed=True, renew=False, rotate=0, **entries):
    """A label, and beside it a field. `drawn` gives the field an appearance stream."""
    pdf = pikepdf.new()
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
    resources = Dictionary(Font=Dictionary(Helv=pdf.make_indirect(font)))
    page = pdf.add_blank_page(page_size=(240, 100))
    page.Resources, page.Rotate = resources, rotate
    page.Contents = pdf.make_stream(b"BT /Helv 12 Tf 20 66 Td (Name) Tj 0 -40 Td (Signed) Tj ET")
    field = Dictionary(Type=Name.Annot, Subtype=Name.Widget, FT=Name.Tx, T="name", F=4, V=value)
    field.Rect, field.DA = [60, 60, 220, 80], "/Helv 12 Tf 0 g"
    for key, entry in entries.items():
        field[f"/{key}"] = entry
    if drawn:
        content = b"/Tx BMC BT /Helv 12 Tf 2 6 Td (%s) Tj ET EMC" % value.encode()
        shape = {"Subtype": Name.Form, "BBox": [0, 0, 160, 20], "Resources": resources}
        field.AP = Dictionary(N=pdf.make_stream(content, **shape))
    page.Annots = [field := pdf.make_indirect(field)]
    if listed:
        pdf.Root.AcroForm = Dictionary(Fields=[field], DR=resources, NeedAppearances=renew)
    pdf.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize("renew", [False, True])
@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.parametrize("drawn", [False, True])
def test_a_filled_field_is_read(ocr, drawn, listed, renew):
    text = ocr.read(form(drawn=drawn, listed=listed, renew=renew)).text
    assert text.split() == ["Name", "River", "School", "Signed"]


def test_a_choice_is_read(ocr):
    data = form("Dhaka", FT=Name.Ch, Ff=1 << 17, Opt=["Khulna", "Dhaka"])
    assert ocr.read(data).text.split() == ["Name", "Dhaka", "Signed"]


@pytest.mark.parametrize("data", [form(""), form(F=2), form(F=2, drawn=True)], ids=range(3))
def test_an_empty_or_hidden_field_leaves_the_paper_white(data):
    assert (load_image(data)[:, 250:] == 255).all()


@pytest.mark.parametrize("drawn", [False, True])
def test_a_value_that_the_forms_font_cannot_show_is_taken_as_typed(ocr, drawn):
    page = ocr.read(form("কৌশিক চন্দ্র\rRoy", drawn=drawn))
    assert page.text.split() == ["Name", "কৌশিক", "চন্দ্র", "Roy", "Signed"]
    assert [word.script for word in page.words[1:4]] == ["bangla", "bangla", "latin"]
    for word in page.words[1:4]:
        assert all(250 <= x <= 917 and 83 <= y <= 167 for x, y in word.polygon)


@pytest.mark.parametrize("entries", [{"F": 2}, {"Ff": 1 << 13}, {"Rect": [300, 60, 400, 80]}])
def test_a_value_that_does_not_show_is_not_given_away(ocr, entries):
    assert "গোপন" not in ocr.read(form("গোপন", **entries)).text


DISTRICTS = [["01", "ঢাকা"], ["02", "চট্টগ্রাম"], ["বরিশাল", "Barishal"], "সিলেট"]


@pytest.mark.parametrize("flags", [1 << 17, 0], ids=["drop-down", "list box"])
@pytest.mark.parametrize(
    ("value", "shown"), [("02", "চট্টগ্রাম"), ("বরিশাল", "Barishal"), ("সিলেট", "সিলেট")]
)
def test_a_choice_gives_its_label_and_not_its_code(ocr, flags, value, shown):
    data = form(value, FT=Name.Ch, Ff=flags, Opt=DISTRICTS)
    assert ocr.read(data).text.split() == ["Name", shown, "Signed"]


def test_a_list_gives_all_that_is_chosen_and_a_drop_down_what_is_typed(ocr):
    several = form(["01", "সিলেট"], FT=Name.Ch, Ff=1 << 21, Opt=DISTRICTS)
    assert ocr.read(several).text.split() == ["Name", "ঢাকা", "সিলেট", "Signed"]
    typed = form("যশোর", FT=Name.Ch, Ff=3 << 17, Opt=DISTRICTS)
    assert ocr.read(typed).text.split() == ["Name", "যশোর", "Signed"]


def test_a_field_fills_its_cell_of_a_table():
    boxes = [((0, y), (40, y), (40, y + 20), (0, y + 20)) for y in (0, 30)]
    lines = tuple(Line(b, (Word(b, "latin", 1, t, 1),)) for b, t in zip(boxes, "ab", strict=True))
    cells = Cell(0, 0, lines=(0,)), Cell(0, 1), Cell(1, 0, lines=(1,)), Cell(1, 1)
    outline = (0, 0), (200, 0), (200, 50), (0, 50)
    table = Block("table", outline, (0, 1), rows=2, columns=2, cells=cells)
    page = with_field(Page(200, 60, lines, blocks=(table,)), Field(50, 0, 150, 20, "জল"))
    assert [cell.text for cell in page.blocks[0].cells] == ["a", "জল", "b", ""]
    assert page.text == "a\nজল\nb"
