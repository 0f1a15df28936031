"""Figures, captions, formulas and stories in the overlay and the XML formats."""

from dataclasses import replace
from datetime import UTC, datetime
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from dafnet.cli import main
from dafnet.datasets import read_set
from dafnet.datasets.samples import box
from dafnet.evaluation.regions import measure_regions
from dafnet.evaluation.tally import Tally
from dafnet.results import BLOCK_KINDS, Block, Page, as_polygon
from dafnet.writers.overlay import BLOCK_COLOURS, draw_overlay
from dafnet.writers.xml.page_xml import page_xml

PHOTO = Block("figure", as_polygon(box(600, 100, 900, 250)), (), story=2)


@pytest.fixture(scope="module")
def paper(page_with):
    """Two stories between a header and a footer. The last figure has no labels."""
    page = page_with(
        ("header", "দৈনিক"),
        ("heading", "শিরোনাম"),
        ("paragraph", "এক"),
        ("paragraph", "দুই"),
        ("formula", "H₂O"),
        ("figure", "ক", "খ"),
        ("table", 1, 2, ("নাম", 0, 0), ("দাম", 0, 1)),
        ("list_item", "১।"),
        ("caption", "ছবি"),
        ("footer", "৭"),
    )
    stories = [None, 1, 1, 1, 1, 1, 2, 2, 2, None]
    blocks = [replace(b, story=story) for b, story in zip(page.blocks, stories, strict=True)]
    blocks[3] = replace(blocks[3], continues=True)
    return replace(page, blocks=(*blocks[:8], PHOTO, *blocks[8:]))


def xml_of(page):
    return page_xml(page, "a.png", datetime.now(UTC))


def read_back(folder, data):
    Image.new("RGB", (1000, 1000)).save(folder / "a.png")
    (folder / "a.xml").write_bytes(data)
    return read_set(folder)[0]


def tag(element):
    return element.tag.partition("}")[2]


def test_the_overlay_lights_a_figure_and_has_a_colour_for_each_kind():
    assert set(BLOCK_COLOURS) == set(BLOCK_KINDS)
    picture = np.full((1000, 1000, 3), 240, np.uint8)
    overlay = draw_overlay(picture, Page(1000, 1000, blocks=(PHOTO,)))
    assert overlay[170, 750].min() == 240 and overlay[400, 750].max() < 160
    assert np.allclose(overlay[97, 750], BLOCK_COLOURS["figure"], atol=30)


def test_hocr(paper, written):
    root = ElementTree.fromstring(written("hocr", [paper]))
    areas = list(root.find(".//*[@class='ocr_page']"))
    classes = [area.get("class") for area in areas]
    assert [classes[n] for n in (4, 5, 8, 9)] == ["ocr_display", *["ocr_image"] * 2, "ocr_caption"]
    assert set(classes) <= set(root.find(".//*[@name='ocr-capabilities']").get("content").split())
    assert "".join(areas[5].itertext()).split() == ["ক", "খ"]
    assert (areas[8].get("title"), len(areas[8])) == ("bbox 600 100 900 250; cflow story_1_2", 0)


def test_alto(paper, written, tmp_path):
    root = ElementTree.fromstring(data := written("alto", [paper]))
    blocks = [(tag(each), each.get("TAGREFS")) for each in root.find(".//{*}PrintSpace")]
    figure = "Illustration", "figure"
    assert blocks[4:7] == [("TextBlock", "formula"), figure, ("TextBlock", "figure_labels")]
    assert blocks[-3:-1] == [figure, ("TextBlock", "caption")]
    assert {name for _, name in blocks} <= {each.get("ID") for each in root.find("{*}Tags")}
    assert [w.text for w in read_back(tmp_path, data).words] == [w.text for w in paper.words]


def test_page_has_an_article_for_each_story(paper):
    page = ElementTree.fromstring(xml_of(paper)).find("{*}Page")
    order, *regions = page
    assert [tag(each) for each in regions[4:8]] == [
        "MathsRegion",
        "TextRegion",
        "ImageRegion",
        "TextRegion",
    ]
    assert [each.get("type") for each in order.find("{*}UnorderedGroup")] == [
        None,
        "article",
        "article",
        None,
    ]
    assert [each.get("regionRef") for each in order.iterfind(".//*[@regionRef]")] == [
        each.get("id") for each in regions
    ]
    assert len(page.findall("{*}TextRegion/{*}TextLine")) == len(paper.lines)


@pytest.mark.parametrize("most_stories", [1, 2])
def test_page_reads_back_as_the_labels_of_its_blocks(paper, tmp_path, most_stories):
    blocks = [replace(b, story=b.story and min(b.story, most_stories)) for b in paper.blocks]
    sample = read_back(tmp_path, xml_of(replace(paper, blocks=tuple(blocks))))
    assert [word.text for word in sample.words] == [word.text for word in paper.words]
    assert [(r.kind, r.story, r.continues, as_polygon(r.polygon)) for r in sample.regions] == [
        (b.kind, b.story, b.continues, b.polygon) for b in sorted(blocks, key=lambda b: not b.story)
    ]
    assert measure_regions(sample.regions, paper, Tally()) == []


def test_a_page_that_is_one_figure_has_labels_and_a_sign_no_regions(page_of, tmp_path):
    sample = read_back(tmp_path, xml_of(Page(1000, 1000, blocks=(PHOTO,))))
    assert (sample.words, [region.kind for region in sample.regions]) == (None, ["figure"])
    sample = read_back(tmp_path, xml_of(page_of([["জল"], ["Exit"]])))
    assert (len(sample.words), sample.regions) == (2, None)


def test_a_corrected_region_outlasts_a_later_run(paper, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("dafnet.ocr._build", lambda *_: lambda image, request: paper)
    Image.new("RGB", (1000, 1000)).save(tmp_path / "a.png")
    out = tmp_path / "read"
    call = ["infer", str(tmp_path / "a.png"), "--out", str(out), "--workers", "1"]
    call += ["--formats", "page,labelme,alto,hocr,overlay,json"]
    assert main(call) == 0
    assert read_set(f"page:{out}")[0].regions[0].kind == "heading"
    assert "are as dafnet wrote them" in caplog.text
    edited = (out / "a.xml").read_bytes().replace(b'type="heading"', b'type="caption"')
    (out / "a.xml").write_bytes(edited)
    assert main([*call, "--skip-existing"]) == 0
    assert read_set(out)[0].regions[0].kind == "caption"
