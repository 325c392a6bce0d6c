"""A report as one HTML file that needs no network and runs no script.

A page is a list of sections, and a section a list of blocks: a string (a paragraph), Table, Picture, Cards,
Notes, Remark, Code or Folded. All text is escaped, so callers pass users' names as they are.
"""

import base64
import functools
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2

from .files import write_text
from .tables import Cell, Table

__all__ = ["Cards", "Cell", "Code", "Folded", "Notes", "Picture", "Remark", "Section", "Table", "write_page"]


@dataclass(frozen=True)
class Picture:
    path: Path  # a PNG file, which is copied into the page
    caption: str

    @property
    def source(self) -> str:
        return "data:image/png;base64," + base64.b64encode(self.path.read_bytes()).decode()


@dataclass(frozen=True)
class Cards:
    """Headline figures: each a label, a value and a line under it."""

    entries: Sequence[tuple[str, str, str]]


@dataclass(frozen=True)
class Notes:
    """A list of findings: each a tone ("good", "bad" or ""), a heading that may be empty, and a text."""

    entries: Sequence[tuple[str, str, str]]


@dataclass(frozen=True)
class Remark:
    """Small print, such as how to read the table above."""

    text: str


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Folded:
    """Blocks that are hidden until the reader opens them."""

    title: str
    blocks: Sequence[Any]


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Any]  # None stands for a block left out; a section without blocks is left out


@functools.cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    # Quoting leaves no colon, and "./" no host, so a link can only lead to a file.
    environment.filters["relative"] = lambda path: "./" + quote(path, errors="replace")
    return environment.get_template("page.html")


def write_page(path: Path, title: str, subtitle: str, sections: Sequence[Section]) -> None:
    """The first section is set large: it holds the answer."""
    sections = [Section(section.title, list(filter(None, section.blocks))) for section in sections]
    shown = [section for section in sections if section.blocks]
    write_text(path, _template().render(title=title, subtitle=subtitle, sections=shown))
