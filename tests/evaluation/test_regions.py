import json
import random
import runpy

import numpy as np
import pytest
from PIL import Image

from dafnet.datasets import Sample, WordLabel, read_set
from dafnet.datasets.region_labels import RegionLabel
from dafnet.datasets.samples import box
from dafnet.evaluation import evaluate
from dafnet.evaluation.regions import measure_regions
from dafnet.evaluation.summary import summary
from dafnet.evaluation.tally import Tally
from dafnet.evaluation.worst_page import worst_page
from dafnet.results import Block, Line, Page, Word, as_polygon


def band(number):
    return box(0, 100 * number, 1000, 100 * number + 90)


def page_of(*blocks):
    """A block is a kind, its outline and its words, which stand in a row across its middle."""
    lines, made = [], []
    for kind, outline, texts in blocks:
        (left, _), (right, _), y = outline.min(0), outline.max(0), outline[:, 1].mean()
        xs = np.linspace(left, right, len(texts) + 2)[1:-1]
        places = (as_polygon(box(x - 4, y - 4, x + 4, y + 4)) for x in xs)
        words = tuple(Word(at, "latin", 1, text, 1) for at, text in zip(places, texts, strict=True))
        made.append(Block(kind, as_polygon(outline), (len(lines),) * bool(words)))
        lines += [Line(as_polygon(outline), words)] * bool(words)
    return Page(1000, 1000, tuple(lines), blocks=tuple(made))


def scores(regions, *blocks):
    measure_regions(regions, page_of(*blocks), tally := Tally())
    return tally.scores()


class Fixed:
    def __init__(self, page):
        self.read_pixels = lambda image, request: page


@pytest.fixture
def blank(tmp_path):
    Image.new("RGB", (1000, 1000)).save(tmp_path / "a.png")
    return tmp_path / "a.png"


@pytest.mark.parametrize(
    ("pieces", "order", "stories"),
    [
        ("0:4 1:4 2:4 3:4", 1, 1),
        ("3:4 0:4 1:4 2:4", 1, 1),
        ("0:4 1:4 3:4 2:4", 0.75, 0.5),
        ("0:4 2:4 1:4 3:4", 0.5, 0.5),
        ("0:4 1:4 3:2 1:4 2:4 3:4", 1, 1),
        ("0:4 1:4 3:3 1:4 2:4 3:4", 0.5, 0),
        ("0:4 2:4 3:1", 0.75, 0.5),
        ("0:4 4:9 1:4 2:4 3:4", 1, 1),
    ],
)
def test_a_region_is_in_order_if_it_is_whole_and_follows_its_predecessor(pieces, order, stories):
    regions = [RegionLabel("text", band(n), story) for n, story in enumerate((1, 1, 1, 2))]
    regions += [RegionLabel("caption", band(4), 1), RegionLabel("figure", band(5), 1)]
    read = (map(int, piece.split(":")) for piece in pieces.split())
    found = scores(regions, *(("paragraph", band(n), "a" * count) for n, count in read))
    assert (found["order"], found["stories"]) == (order, stories)


def test_kinds_and_texts():
    regions = [
        RegionLabel("text", box(0, 0, 1000, 190)),
        RegionLabel("formula", box(0, 100, 900, 190), text="H₂O − x² = α"),
        RegionLabel("list_item", band(2)),
        RegionLabel("header", band(3)),
        RegionLabel("heading", band(4)),
        RegionLabel("ignore", band(5), text="x²"),
    ]
    found = scores(
        regions,
        ("paragraph", band(0), "abcd"),
        ("table", band(0), "e"),
        ("formula", band(1), ["H₂O", "-", "x2", "=", "α"]),
        ("paragraph", band(2), "abcde"),
        ("footer", band(3), "7"),
        ("table", band(5), "abc"),
    )
    assert found == {
        "images": 0,
        "kind_text": 0.5,
        "kind_formula": 1,
        "kind_furniture": 1,
        "kind_heading": 0,
        "false_table_words": 0.1,
        "cer_formula": 0.125,
        "notation": 0.6667,
    }


def test_figures_count_by_area_but_not_in_adverts():
    regions = [RegionLabel(kind, band(n)) for n, kind in enumerate(("figure", "figure", "ignore"))]
    found = scores(regions, ("figure", band(0), ""), ("figure", band(2), ""))
    assert (found["figure_precision"], found["figure_recall"]) == (1, 0.5)
    assert scores([], ("figure", band(0), ""))["figure_precision"] == 0
    assert scores([]) == {"images": 0}


def test_the_worst_regions_are_shown(blank):
    regions = RegionLabel("heading", band(0), 1), RegionLabel("text", band(1), 1)
    page = page_of(("paragraph", band(1), "abc"), ("caption", band(0), "abc"))
    evaluation = evaluate([Sample(blank, regions=regions)], Fixed(page), examples=3)
    assert evaluation.to_dict()["causes"] == {"out of order": 1, "wrong kind": 1}
    shown = worst_page(evaluation, "set")
    assert "region 2 of story 1</td>" in shown and "caption</td>" in shown


def test_words_that_a_picture_contains(blank):
    rows = [{"image": "a.png", "contains": "Rain, rain and Sun"}, {"image": "a.png", "contains": 3}]
    blank.with_name("labels.jsonl").write_text("\n".join(map(json.dumps, rows)))
    method = Fixed(page_of(("paragraph", band(0), ["sun", "by", "RAIN"])))
    assert evaluate(read_set(blank.parent), method).scores == {"images": 1, "contained": 0.5}


def test_the_words_of_a_corrected_line_count_for_their_scripts(blank):
    method = Fixed(page_of(("paragraph", band(0), ["জল", "Tea", "12"])))
    line = WordLabel(band(0), text="জল tee 12", line=True)
    found = evaluate([Sample(blank, words=(line,))], method).scores
    assert found == {"images": 1, "read": 0.6667, "read_bangla": 1, "read_latin": 0}
    word = evaluate([Sample(blank, words=(WordLabel(band(0), text="12"),))], method)
    assert word.scores["read_None"] == 1 and "None" not in summary(word)


@pytest.mark.parametrize("name", ["pages-news", "pages-school"])
def test_the_measures_agree_with_the_scorer_of_the_real_sets(shared, tmp_path, name):
    """On results that are made of the labels, and then cut up, shuffled and misread."""
    folder, rng, tally = shared / "data/dev" / name, random.Random(0), Tally()
    for sample in read_set(folder):
        blocks = []
        for region in sample.regions:
            right = {"text": "paragraph", "ignore": "figure"}.get(region.kind, region.kind)
            words = [word[rng.random() < 0.1 :] for word in (region.text or "a " * 9).split()[:40]]
            cut = rng.randint(0, 4)
            for part in (words[:cut], words[cut:]) if rng.random() < 0.95 else ():
                kind = right if rng.random() < 0.8 else rng.choice(("table", "figure", "footer"))
                place = len(blocks) if rng.random() < 0.85 else rng.randint(0, len(blocks))
                blocks.insert(place, (kind, region.polygon + rng.randint(0, 9), part))
        page = page_of(*blocks)
        (tmp_path / f"{sample.image.name}.json").write_text(json.dumps(page.to_dict()))
        measure_regions(sample.regions, page, tally)
    theirs = runpy.run_path(shared / "score.py")["score"](folder, tmp_path)
    assert 0 < theirs["order"] < 1 and 0 < theirs["figure_f"] < 1
    assert tally.scores() | {"images": theirs["images"]} == pytest.approx(theirs, abs=1e-4)
