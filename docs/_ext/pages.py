"""The pages that only the site has: one for each public name and each topic, and a sample report.

The manual's own pages are plain Markdown that can be read in a clone, so their links are adapted
here.
"""

import inspect
import re
import shutil
import textwrap
from pathlib import Path
from typing import Any

from examples import DOCS, examples_in

import hnx_coreperiphery as cp

GENERATED = DOCS / "generated"
NOTEBOOKS = sorted(DOCS.parent.glob("notebooks/*.ipynb"))
TOP_PAGES = ("README", "CONTRIBUTING", "CHANGELOG")
PUBLIC = {name: getattr(cp, name) for name in cp.__all__ if name != "datasets"}
PUBLIC |= {f"datasets.{name}": getattr(cp.datasets, name) for name in cp.datasets.__all__}
CONTENTS = {
    "Using it": [
        "Getting started <self>",
        "guide",
        "recipes",
        "gallery",
        "formats",
        "cli",
        "glossary",
    ],
    "Notebooks": [f"generated/{path.stem}" for path in NOTEBOOKS],
    "What it means": ["method", "claims", "recovery", "paper"],
    "Reference": ["api", "format-reference"],
    "The project": [
        "Overview and limits <generated/README>",
        "performance",
        "architecture",
        "generated/CONTRIBUTING",
        "generated/CHANGELOG",
    ],
}
# A public name in code type, alone or as a call, that is not yet the text of a link.
_NAME = re.compile(rf"(?<![\[`])`({'|'.join(map(re.escape, PUBLIC))})(\([^`]*)?`")
_CODE_BLOCK = re.compile(r"(```.*?```)", re.DOTALL)


def slug(title: str) -> str:
    return re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")


def topics() -> dict[str, str]:
    """The sections of the API reference that list public names, by their titles."""
    parts = re.split(r"^## (.*)\n", (DOCS / "api.md").read_text("utf-8"), flags=re.MULTILINE)
    sections = zip(parts[1::2], parts[2::2], strict=True)
    return {title: text for title, text in sections if "\n| Name |" in text}


def names_in(topic: str) -> list[str]:
    """The public names in the first column of its table."""
    cells = [line.split("|")[1] for line in topic.splitlines() if line.startswith("|")]
    return list(dict.fromkeys(name for cell in cells for name, _ in _NAME.findall(cell)))


def toctree(pages: list[str], caption: str = "") -> str:
    options = f":caption: {caption}\n" if caption else ""
    return "\n```{toctree}\n:hidden:\n" + options + "\n" + "\n".join(pages) + "\n```\n"


def page_of(name: str, topic: str) -> str:
    value, target = PUBLIC[name], f"hnx_coreperiphery::{name}"
    if not inspect.isclass(value):
        entry = f".. autofunction:: {target}"
    elif issubclass(value, Exception):
        entry = f".. autoexception:: {target}"
    elif value is cp.Incidence:
        entry = f".. autoclass:: {target}\n   :members:"
    else:  # results are not built by hand, so their arguments are hidden
        entry = f".. autoclass:: {target}()\n   :members:"
    heading = f"{name}\n{'=' * len(name)}"
    way_up = f":doc:`../api` › :doc:`topic-{slug(topic)}`"
    return "\n\n".join([heading, way_up, *picture_of(name), entry]) + "\n"


def picture_of(name: str) -> list[str]:
    """The gallery's picture for a function, if it has one, with the code that draws it."""
    for example in examples_in("gallery.md"):
        if example.picture == f"images/{name}.png":
            return [
                f".. image:: ../{example.picture}\n   :alt: {example.description}",
                "This picture is from the :doc:`gallery <../gallery>`, which sets up its data.",
                ".. code-block:: python\n\n" + textwrap.indent(example.code, "   "),
            ]
    return []


def generate(app: Any) -> None:
    shutil.rmtree(GENERATED, ignore_errors=True)
    GENERATED.mkdir()
    for path in (*NOTEBOOKS, *(DOCS.parent / f"{name}.md" for name in TOP_PAGES)):
        text = re.sub(r'(\]\(|src=")(\.\./)?docs/', r"\1../", path.read_text("utf-8"))
        text = re.sub(r"\]\((LICENSE|CITATION)", r"](../../\1", text)
        text = text.replace("](notebooks)", f"]({NOTEBOOKS[0].name})")
        (GENERATED / path.name).write_text(text, "utf-8")
    for title, text in topics().items():
        names = names_in(text)
        text = re.sub(r"\]\((?=\w+\.md)", "](../", text)
        page = f"# {title}\n{text}{toctree(names)}"
        (GENERATED / f"topic-{slug(title)}.md").write_text(page, "utf-8")
        for name in names:
            (GENERATED / f"{name}.rst").write_text(page_of(name, title), "utf-8")


def adapt(app: Any, page: str, source: list[str]) -> None:
    if app.env.doc2path(page).suffix != ".md" or page == "generated/CHANGELOG":
        return
    parts = _CODE_BLOCK.split(source[0].replace("](../notebooks/", "](generated/"))
    parts[::2] = [_NAME.sub(r"[\g<0>](/generated/\1.rst)", prose) for prose in parts[::2]]
    source[0] = "".join(parts)
    if page == "index":
        source[0] += "".join(toctree(pages, caption) for caption, pages in CONTENTS.items())
    if page == "api":
        source[0] += toctree([f"generated/topic-{slug(title)}" for title in topics()])


def link_docstring(app: Any, what: str, name: str, _: Any, options: Any, lines: list[str]) -> None:
    """Make links of the types that are ours, and of a mention such as docs/method.md#layers."""
    for at, line in enumerate(lines):
        if line in PUBLIC:
            lines[at] = f"`{line}`"
        else:
            lines[at] = re.sub(r"docs/(\w+)\.md#([\w-]+)", _link_to_section, line)


def _link_to_section(mention: re.Match[str]) -> str:
    page, anchor = mention.groups()
    titles = re.findall(r"^#+ (.*)", (DOCS / f"{page}.md").read_text("utf-8"), re.MULTILINE)
    title = {slug(title): title for title in titles}[anchor]
    return f":ref:`{titles[0]}: {title} <{page}:{title}>`"


def write_sample_report(app: Any, error: Exception | None) -> None:
    if error is None:
        scenes = cp.to_incidence(cp.datasets.load("lesmis"), min_size=2)
        path = Path(app.outdir, "sample-report.html")
        cp.write_report(scenes, path, title="The core of Les Misérables", seed=0, progress=False)


def setup(app: Any) -> None:
    app.connect("builder-inited", generate)
    app.connect("source-read", adapt)
    app.connect("autodoc-process-docstring", link_docstring, priority=100)  # before napoleon
    app.connect("build-finished", write_sample_report)
