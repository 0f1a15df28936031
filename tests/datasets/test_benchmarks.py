"""The benchmarks' layouts, on files made here."""

import numpy as np
import pytest
from PIL import Image
from scipy.io import savemat

from dafnet.datasets import read_set
from dafnet.errors import DataError

QUAD = "1,2,9,2,9,8,1,8"
KAIST = """<?xml version="1.0" encoding="euc-kr"?>
<images><image><imageName>a.JPG</imageName><resolution x="30" y="20"/><words>
<word x="8" y="8" width="16" height="8"><character char="한"/><character char="글"/></word>
<word x="1" y="1" width="5" height="5"><character char="A"/><character char="1"/></word>
<word x="1" y="9" width="5" height="5"><character char="7"/></word>
</words></image></images>"""


def texts(samples):
    return [[word.text for word in sample.words] for sample in samples]


def test_training_and_test_pictures_of_one_name_keep_their_own_labels(lay_out):
    root = lay_out(
        {
            "ch4_test_images/img_1.jpg": None,
            "ch4_training_images/img_1.jpg": None,
            "Challenge4_Test_Task1_GT/gt_img_1.txt": f"{QUAD},test",
            "ch4_training_localization_transcription_gt/gt_img_1.txt": f"{QUAD},training",
        }
    )
    pairs = {sample.words[0].text: sample.image.parent.name for sample in read_set(root)}
    assert pairs == {"test": "ch4_test_images", "training": "ch4_training_images"}
    assert texts(read_set(f"{root}@train")) == [["training"]]


def test_test_labels_never_take_training_pictures(lay_out):
    root = lay_out({"train_images/img_1.jpg": None, "test_gt/gt_img_1.txt": f"{QUAD},a"})
    with pytest.raises(DataError, match="none of their pictures"):
        read_set(root)


def test_two_equally_near_pictures_are_not_guessed_between(lay_out):
    root = lay_out({"a/1.jpg": None, "b/1.jpg": None, "c/gt_1.txt": f"{QUAD},a"})
    with pytest.raises(DataError, match="fits both"):
        read_set(root)


def test_mlt2019_with_one_archive_of_pictures(lay_out, caplog):
    rows = ["Hindi,जल", "Latin,1,000", 'Symbols,"', "None,###", "Latin,,"]
    root = lay_out(
        {
            "ImagesPart1/tr_img_00001.gif": None,
            "train_gt_t13/tr_img_00001.txt": "\n".join(f"{QUAD},{row}" for row in rows),
            "train_gt_t13/tr_img_05001.txt": f"{QUAD},Latin,a",
            "readme.txt": "Some prose.",
        }
    )
    (sample,) = read_set(root)
    assert [(word.script, word.text, word.ignore) for word in sample.words] == [
        ("devanagari", "जल", False),
        ("latin", "1,000", False),
        ("symbols", '"', False),
        (None, None, True),
        ("latin", ",", False),
    ]
    assert "1 left out" in caplog.text and "tr_img_05001.txt" in caplog.text


def test_mlt_crops_in_several_archives(lay_out):
    root = lay_out(
        {
            "words_part_1/word_1.png": None,
            "words_part_3/word_2.png": None,
            "words_part_3/gt.txt": "word_1.png,Bangla,জল\nword_2.png,Latin,a, b\n",
            "words_part_3/coords.txt": f"word_1.png,{QUAD}\n",
        }
    )
    assert [(s.script, s.text) for s in read_set(root)] == [("bangla", "জল"), ("latin", "a, b")]


@pytest.mark.parametrize(("label", "shape"), [("Latin,a", (20, 30, 3)), ("a", (30, 20, 3))])
def test_mlt_labels_ignore_exif_and_icdar2015_ones_follow_it(lay_out, label, shape):
    root, exif = lay_out({"gt_1.txt": f"{QUAD},{label}"}), Image.Exif()
    exif[0x0112] = 6
    Image.new("RGB", (30, 20)).save(root / "1.jpg", exif=exif)
    assert read_set(root)[0].load_image().shape == shape


def test_an_empty_label_file_is_a_picture_without_text(lay_out):
    root = lay_out({"1.jpg": None, "2.jpg": None, "gt_1.txt": "", "gt_2.txt": f"{QUAD},Latin"})
    assert texts(read_set(root)) == [[], ["Latin"]]


@pytest.mark.parametrize(
    "row",
    [
        '1, 2, 9, 8," ""a, b"""',
        '"1"," 2"," 9"," 8","a, b"',
        '1;2;9;8;"a, b";;',
        "1e+00\t2\t9\t8\ta,\xa0b",
        f'{QUAD},"a, b",',
        f"{QUAD},Latin.,a, b",
    ],
)
def test_rows_that_went_through_a_spreadsheet(lay_out, row):
    (sample,) = read_set(lay_out({"a.jpg": None, "gt_a.txt": "sep=,\n" + f"{row}\n" * 3}))
    assert texts([sample]) == [["a, b"] * 3]
    assert sample.words[0].polygon.tolist() == [[1, 2], [9, 2], [9, 8], [1, 8]]
    assert sample.words[0].script == ("latin" if "Latin" in row else None)


def test_icdar2013_joins_boxes_with_masks(lay_out, stroke):
    mask = stroke((250, 250, 9), 255)
    mask[0, 0] = 1, 2, 3
    characters = '250 250 9 9 9 8 8 23 15 "a"\n\n#1 2 3 0 0 0 0 0 0 " "'
    root = lay_out(
        {
            "Training_Task12_Images/100.jpg": None,
            "Training_Task1_GT/gt_100.txt": '8 8 23 15 "say \\"1, 2\\""',
            "Training_Task2_GT/100_GT.txt": characters,
            "Training_Task2_GT/100_GT.bmp": mask,
        }
    )
    (sample,) = read_set(root)
    expected = stroke(0, 255)
    expected[0, 0] = 128
    assert texts([sample]) == [['say "1, 2"']]
    assert np.array_equal(sample.load_mask(), expected)


def test_icdar2003_lists_a_picture_once_and_with_its_text(lay_out):
    xml = (
        "<tagset><image><imageName>day\\a.JPG</imageName><taggedRectangles>"
        '<taggedRectangle x="1.0" y="2.0" width="8.0" height="6.0">{}</taggedRectangle>'
        "</taggedRectangles></image></tagset>"
    )
    files = {"locations.xml": xml.format(""), "words.xml": xml.format("<tag>R&amp;D</tag>")}
    assert texts(read_set(lay_out(files | {"day/a.jpg": None}))) == [["R&D"]]


@pytest.mark.parametrize(("ink", "ground"), [((255, 0, 0), 0), (255, 0), (0, 255)])
@pytest.mark.parametrize("declared", ["euc-kr", "ms949", None])
def test_kaist(lay_out, stroke, caplog, ink, ground, declared):
    xml = f'<?xml version="1.0" encoding="{declared}"?>\n' if declared else ""
    xml = (xml + KAIST.partition("\n")[2]).encode("euc-kr")
    files = {"a.JPG": None, "a.bmp": stroke(ink, ground), "a.xml": xml}
    files |= {"b.jpg": None, "b.xml": KAIST[:150]}
    (sample,) = read_set(lay_out({f"Korean/Phone/{name}": each for name, each in files.items()}))
    labels = [(word.text, word.script) for word in sample.words]
    assert labels == [("한글", "korean"), ("A1", "latin"), ("7", None)]
    assert np.array_equal(sample.load_mask(), stroke(0, 255))
    assert "b.xml, line 3: not XML" in caplog.text


def test_total_text_files_and_stroke_masks(lay_out, stroke):
    rows = (
        "x: [[1 5 9 9\n  5 1]], y: [[ 2  1  2\n 8 7 8]], "
        "ornt: [u'c'], transcriptions: [u\"Jo's]\"]\n"
        "x: [[1 9 9 1]], y: [[2 2 8 8]], ornt: [], transcriptions: [u'caf\\xe9']\n"
        "x: [[1 9 9 1]], y: [[2 2 8 8]], ornt: [u'#'], transcriptions: [u'#']\n"
        "x: [[4]], y: [[4]], ornt: [u'h'], transcriptions: [u'dot']"
    )
    root = lay_out(
        {
            "Images/Train/img1.jpg": None,
            "txt_format/Train/poly_gt_img1.txt": rows,
            "groundtruth_pixel/Train/img1.JPG": stroke(255, 0),
            "Groundtruth/Pixel/Text_Region_Mask/Train/img1.png": None,
        }
    )
    (sample,) = read_set(root)
    assert sample.image == root / "Images/Train/img1.jpg"
    assert texts([sample]) == [["Jo's]", "café", None, None]]
    assert [word.ignore for word in sample.words] == [False, False, True, True]
    assert sample.words[0].polygon[4].tolist() == [5, 7]
    assert np.array_equal(sample.load_mask(), stroke(0, 255))


def test_total_text_matlab_row_without_an_orientation(lay_out):
    root, table = lay_out({"img1.jpg": None}), np.empty((1, 6), object)
    table[0] = ["x:", np.array([[1, 9, 9]]), "y:", np.array([[2, 2, 8]]), "DIENST", ""]
    savemat(root / "poly_gt_img1.mat", {"polygt": table})
    assert texts(read_set(root)) == [["DIENST"]]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("gt_a.txt", f"{QUAD},a\n\n1,2,3,x", r"gt_a.txt, line 3: expected x1,y1"),
        ("gt_a.txt", f"{QUAD},Latin,a\n{QUAD},b", "line 2: expected a script and a text"),
        ("gt_a.txt", '1,1,5,5,"a"\n9,1,5,5,"b"', "line 2: the box's right"),
        ("gt_a.txt", '1,2,9,2,"1,096",8,1,8,a', "line 1: expected x1,y1"),
        ("gt_a.txt", "1;2;9;2;1.096;8;1;8;a", "line 1: 1.096 may be in thousands"),
        ("a.gt", "0 0 1 1 5 5 nan", "line 1: 'nan' is not a coordinate"),
        ("poly_gt_a.txt", "\nx: [[1 2]]", "line 2: expected x:"),
        ("poly_gt_a.mat", "junk", "poly_gt_a.mat: cannot be read as a MATLAB file"),
        ("a.xml", "<tagset>\n<image/></tagset>", "line 2: an <image> has no <imageName>"),
        ("a.xml", KAIST.replace('x="8"', "").encode("euc-kr"), "line 3: <word> has no x"),
        ("a.xml", ("\n" + KAIST.replace('x="8"', "")).encode("euc-kr"), "line 4: <word> has no x"),
        ("a.xml", KAIST.replace("euc-kr", "utf-16"), "line 1: not XML .* saved as UTF-8"),
    ],
)
def test_a_bad_row_is_named(lay_out, name, content, message):
    with pytest.raises(DataError, match=message):
        read_set(lay_out({"a.jpg": None, name: content}))
