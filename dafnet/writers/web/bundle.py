"""The proofreading component as one HTML file, for the report and for the server's page."""

from importlib.resources import files
from string import Template
from typing import NamedTuple

# In the order in which they need each other.
_SCRIPTS = (
    *("dom.js", "strings.js", "geometry.js", "checks.js", "history.js", "labels.js"),
    *("card.js", "editor.js", "gallery.js", "proofreader.js"),
)


class Bundle(NamedTuple):
    """A page's markup before and after any elements of data, and the script within `tail`."""

    head: str
    tail: str
    script: str


def asset(name: str) -> str:
    return files(__package__).joinpath("assets", name).read_text("utf-8")


def bundle(title: str, script: str, style: str = "") -> Bundle:
    """The component, followed by the `script` and `style` of the page that shows it."""
    # One function holds them all, so that their names do not meet the browser's.
    program = f'\n(() => {{\n"use strict";\n{"".join(map(asset, _SCRIPTS))}{script}}})();\n'
    head, tail = map(Template, asset("page.html").split("$entries"))
    style = asset("style.css") + style
    return Bundle(
        head.substitute(title=title, style=style), tail.substitute(script=program), program
    )
