"""Regions as labels, in PAGE XML and in `labels.jsonl`."""

import json

import pytest

from dafnet.datasets import read_set
from dafnet.datasets.description import describe_set
from dafnet.errors import DataError

CORNERS = [[1, 2], [21, 2], [21, 6], [1, 6]]
TOP, BOTTOM = '<Coords points="1,2 21,2 21,6 1,6"/>', '<Coords points="1,16 21,16 21,19 1,19"/>'
LINE = f"<TextLine>{TOP}<TextEquiv><Unicode>এক দুই</Unicode></TextEquiv></TextLine>"


def text(attributes="", inside=TOP):
    return f"<TextRegion {attributes}>{inside}</TextRegion>"


@pytest.fixture
def page(lay_out):
    def read(*content):
        start = '<PcGts><Page imageFilename="a.png" imageWidth="30" imageHeight="20">'
        xml = "\n".join([start, *content, "</Page></PcGts>"])
        return read_set(lay_out({"a.png": None, "a.xml": xml}))[0]

    return read


@pytest.fixture
def row(lay_out):
    def read(regions):
        labels = json.dumps({"image": "a.png", "regions": regions})
        return read_set(lay_out({"a.png": None, "labels.jsonl": labels}))[0]

    return read


@pytest.mark.parametrize(
    ("element", "kinds"),
    [
        (text(), ["text"]),
        (text('type="paragraph"'), ["text"]),
        (text('type="page-number"') + text('type="page-number"', BOTTOM), ["header", "footer"]),
        (text('custom="readingOrder {index:0;} structure {id:a; type:Title;}"'), ["heading"]),
        (text('type="heading" custom="structure {type:list_item;}"'), ["heading"]),
        (text('type="paragraph" custom="structure {type:table_cell;}"'), ["text"]),
        (text('custom="structure {type:line drawing;}"'), ["figure"]),
        (text(inside=TOP + text('type="caption"') + text()), ["caption", "text"]),
        (f"<TableRegion>{TOP}{text()}</TableRegion>", ["table"]),
        (f"<ChemRegion>{TOP}</ChemRegion><ChartRegion>{TOP}</ChartRegion>", ["formula", "figure"]),
        (f"<AdvertRegion>{TOP}{text()}</AdvertRegion>", ["ignore"]),
        (f'<GraphicRegion type="stamp">{TOP}</GraphicRegion>', ["ignore"]),
        (f'<GraphicRegion type="frame">{TOP}</GraphicRegion>{text()}', ["text"]),
        (f'<SeparatorRegion><Coords points="1,2 9,2"/></SeparatorRegion>{text()}', ["text"]),
    ],
)
def test_the_kinds_of_other_tools(page, element, kinds):
    assert [region.kind for region in page(element).regions] == kinds


def test_an_unknown_type_is_ignored_and_named(page, caplog):
    assert page(text('custom="structure {type:haeding;}"')).regions[0].kind == "ignore"
    assert "a.xml, line 2: a region of the unknown type 'haeding'" in caplog.text


def group(tag, *members, attributes=""):
    """A member is a region's id, or a group."""
    listed = (each if "<" in each else f'<RegionRef regionRef="{each}"/>' for each in members)
    if tag.startswith("Ordered"):
        # The indices count, and not the order of the elements.
        indexed = [
            each.replace(" ", f'Indexed index="{8 + n}" ', 1) for n, each in enumerate(listed)
        ]
        listed = (
            each.removesuffix("Group>") + "GroupIndexed>" * each.endswith("Group>")
            for each in indexed[::-1]
        )
    return f"<{tag} {attributes}>{''.join(listed)}</{tag}>"


def article(*members):
    return group("OrderedGroup", *members, attributes='type="article"')


@pytest.mark.parametrize(
    ("order", "stories"),
    [
        ("", "a b c h"),
        (group("OrderedGroup", "h", "c", "gone", "a"), "c1 a1 b h"),
        (group("OrderedGroup", "c", group("OrderedGroup", "b", "a")), "c1 b1 a1 h"),
        (group("OrderedGroup", "c", group("UnorderedGroup", "b", "a")), "c1 a b h"),
        (group("OrderedGroup", "a", article("c"), article("h"), article("b")), "c1 b2 a h"),
        (group("UnorderedGroup", group("OrderedGroup", "b", "a"), article("c")), "b1 a1 c2 h"),
    ],
)
def test_stories_follow_the_reading_order(page, order, stories):
    regions = [
        text(
            f'id="{name}"' + ' type="header"' * (name == "h"),
            f'<Coords points="{ord(name)},0 0,0 0,9"/>',
        )
        for name in "abch"
    ]
    sample = page(order and f"<ReadingOrder>{order}</ReadingOrder>", *regions)
    found = [f"{chr(int(each.polygon[0, 0]))}{each.story or ''}" for each in sample.regions]
    assert found == stories.split()


def test_a_page_with_regions_alone_is_labelled_but_not_as_blank(page):
    order = f"<ReadingOrder>{group('OrderedGroup', 'a', 'b')}</ReadingOrder>"
    sample = page(order, text('id="a" type="heading"'), text('id="b"'), text())
    assert sample.words is None
    assert describe_set("set", "page", [sample, sample]) == (
        "set: read as page; pictures 2, regions 6, stories 2\n  regions: text 4, heading 2"
    )
    with pytest.raises(DataError, match="holds no labelled picture"):
        page()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (text(inside='<Coords points="1,2"/>'), "a polygon needs 3"),
        (
            f"<ReadingOrder>{group('OrderedGroup', 'a').replace('8', 'x')}</ReadingOrder>",
            "the index 'x' is not a whole number",
        ),
    ],
)
def test_a_bad_region_is_named_and_does_not_cost_the_lines(page, caplog, content, cause):
    with pytest.raises(DataError, match=f"a.xml, line 2: {cause}"):
        page(content, text())
    sample = page(content, text(inside=TOP + LINE))
    assert (sample.regions, sample.words[0].text) == (None, "এক দুই")
    assert f"a.xml, line 2: {cause}" in caplog.text


def test_regions_in_a_row_as_people_write_them(row):
    region = {"kind": " Heading", "polygon": CORNERS}
    found = row([region | {"story": story} for story in (2, 2.0, "2", None)]).regions
    assert [(r.kind, r.story) for r in found] == [("heading", 2)] * 3 + [("heading", None)]
    assert row(["north", "east"]).regions is None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"kind": "haeding"}, "the kind 'haeding' is none of"),
        ({"story": True}, '"story" must be a whole number'),
        ({"story": 1.5}, '"story" must be a whole number'),
        ({"continues": "no"}, '"continues" must be true or false'),
        ({"polygon": CORNERS[:2]}, "a polygon must be"),
        (None, 'expected an object with the keys "kind" and "polygon"'),
    ],
)
def test_a_bad_region_in_a_row_is_named(row, change, cause):
    good = {"kind": "text", "polygon": CORNERS}
    with pytest.raises(DataError, match=f"labels.jsonl, line 1: region 2: {cause}"):
        row([good, good | change if change else {"kind": "text"}])
