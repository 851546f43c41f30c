"""The examples in the manual's pages. `make pictures` runs this file to draw their pictures again.

An example is a block of Python. Right after it may stand a block of the text that it prints, or
the picture that it draws. The tests run them all.
"""

import io
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.pyplot as plt

DOCS = Path(__file__).resolve().parent.parent
PAGES = ("index.md", "guide.md", "recipes.md", "gallery.md")
_EXAMPLE = re.compile(
    r"```python\n(?P<code>.*?)```\n"
    r"(\n```text\n(?P<text>.*?)```|\n!\[(?P<description>.*?)\]\((?P<picture>.*?)\))?",
    re.DOTALL,
)


class Example(NamedTuple):
    code: str
    text: str | None
    description: str | None
    picture: str | None


def examples_in(page: str) -> list[Example]:
    matches = _EXAMPLE.finditer((DOCS / page).read_text("utf-8"))
    return [Example(**match.groupdict()) for match in matches]


def run(page: str) -> Iterator[tuple[Example, str]]:
    """Each example with what it printed. Its figure is open until the next one starts."""
    names: dict[str, Any] = {}
    for example in examples_in(page):
        with redirect_stdout(io.StringIO()) as printed:
            exec(example.code, names)
        yield example, printed.getvalue()
        plt.close("all")


def draw_pictures() -> None:
    plt.switch_backend("agg")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)  # the examples write files
        for page in PAGES:
            for example, _ in run(page):
                if example.picture:
                    plt.savefig(DOCS / example.picture, dpi=100, bbox_inches="tight")
        os.chdir(DOCS)


if __name__ == "__main__":
    draw_pictures()
