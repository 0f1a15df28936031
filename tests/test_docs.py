"""The docs' Python examples run, and their links, anchors and source paths exist."""

import json
import pkgutil
import re
from pathlib import Path

import pytest
from PIL import Image

ROOT = Path(__file__).parents[1]
PAGES = sorted(
    path.relative_to(ROOT).as_posix()
    for pattern in ("*.md", "docs/*.md", "checkpoints/*.md", "examples/*.md")
    for path in ROOT.glob(pattern)
)
# The changelog names what is gone.
CURRENT_PAGES = [page for page in PAGES if page != "CHANGELOG.md"]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
TEXT = "পানীয় জল"


def read(page):
    return (ROOT / page).read_text("utf-8")


def prose(page):
    return FENCE.sub("", read(page))


def examples(page):
    """Each Python block, padded so that a traceback gives its line in the page."""
    text = read(page)
    blocks = (each for each in FENCE.finditer(text) if each[1] == "python")
    return ["\n" * text.count("\n", 0, each.start(2)) + each[2] for each in blocks]


def code(page):
    """All inline code and shell blocks, as one text."""
    blocks = [body for language, body in FENCE.findall(read(page)) if language in ("sh", "")]
    return "\n".join([*re.findall(r"`([^`]+)`", prose(page)), *blocks])


def anchors(page):
    """As GitHub derives them from the headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def links(page):
    found = re.findall(r'\]\(([^)]+)\)|src="([^"]+)"', prose(page))
    return [target for target in map("".join, found) if "://" not in target]


def source_paths(page):
    """Python files, and paths below a folder of the repository or the package."""
    tops = [ROOT / name for name in ("dafnet", "tests", "benchmarks", "configs", "checkpoints")]
    folders = {path.name for path in [*tops, *(ROOT / "dafnet").iterdir()] if path.is_dir()}
    return [
        word
        for word in re.findall(r"(?<!\S)[\w/.-]+(?!\S)", code(page))
        if word.endswith(".py") or ("/" in word and word.split("/")[0] in folders)
        if not word.startswith("checkpoints/runs")
    ]


@pytest.fixture
def named_files(tmp_path, monkeypatch, render):
    """A working folder with the files that the examples name."""
    monkeypatch.chdir(tmp_path)
    sign = Image.fromarray(render(TEXT))
    for name in ("sign.jpg", "a.jpg", "b.jpg"):
        sign.save(name)
    sign.save("book.pdf", save_all=True, append_images=[sign] * 19, resolution=150)
    whole = Path("sign.jpg").read_bytes()
    Path("cut.jpg").write_bytes(whole[: len(whole) * 9 // 10])

    kaist, crops = Path("data/KAIST"), Path("my-crops")
    kaist.mkdir(parents=True)
    word = '<word x="20" y="20" width="90" height="40"><character char="A"/></word>'
    for index in range(5):
        sign.save(kaist / f"{index}.jpg")
        image = f"<image><imageName>{index}.jpg</imageName><words>{word}</words></image>"
        (kaist / f"{index}.xml").write_text(f"<images>{image}</images>")
    crops.mkdir()
    rows = []
    for script, text in (("bangla", "জল"), ("latin", "Water")):
        Image.fromarray(render(text)).save(crops / f"{script}.png")
        rows.append(json.dumps({"image": f"{script}.png", "script": script, "text": text}))
    (crops / "labels.jsonl").write_text("\n".join(rows))


def test_examples_links_and_paths_are_found():
    for page in ("README.md", "docs/usage.md", "docs/classical.md", "docs/evaluation.md"):
        assert examples(page) and links(page)
    for page in PAGES:
        assert len(examples(page)) == len(re.findall(r"``` *py", read(page), re.IGNORECASE))
    assert "dafnet/pipeline/neural.py" in source_paths("docs/design.md")


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(examples, PAGES)))
def test_the_python_examples_run(page, named_files, capsys):
    """A page's examples share their names, as in one interpreter."""
    names = {}
    for example in examples(page):
        exec(compile(example, ROOT / page, "exec"), names)
    assert bool(capsys.readouterr().out) == any("print(" in each for each in examples(page))
    if page == "docs/usage.md":
        assert (len(names["pages"]), len(names["faults"]), len(names["texts"])) == (1, 1, 2)


@pytest.mark.parametrize("page", PAGES)
def test_links_and_anchors_exist(page):
    def exists(link):
        path, _, anchor = link.partition("#")
        target = (ROOT / page).parent / path if path else ROOT / page
        return target.exists() and (not anchor or anchor in anchors(target))

    assert [link for link in links(page) if not exists(link)] == []


@pytest.mark.parametrize("page", CURRENT_PAGES)
def test_source_paths_exist(page):
    bases = ROOT, ROOT / "dafnet", (ROOT / page).parent
    modules = re.findall(r"-m (benchmarks\.\w+)", code(page))
    paths = [*source_paths(page), *(name.replace(".", "/") + ".py" for name in modules)]
    assert [path for path in paths if not any((base / path).exists() for base in bases)] == []


def test_dotted_names_exist():
    pattern = r"(?<![\w/.])dafnet(?:\.\w+)+"
    names = {name for page in CURRENT_PAGES for name in re.findall(pattern, code(page))}
    assert names and all(map(pkgutil.resolve_name, names))


def test_the_table_of_folders_names_the_whole_package():
    section = read("CONTRIBUTING.md").partition("## The folders")[2].partition("\n## ")[0]
    cells = " ".join(re.findall(r"^\|([^|]+)", section, re.MULTILINE))
    modules = pkgutil.iter_modules([str(ROOT / "dafnet")])
    present = {each.name + ("/" if each.ispkg else ".py") for each in modules}
    assert set(re.findall(r"`([^`]+)`", cells)) == present - {"__main__.py"}
