"""The manual's site. `make docs` builds it from these pages, the README, the docstrings and the
notebooks, with no network. The pages are plain Markdown, so all that only Sphinx needs is here.
"""

import inspect
import re
import shutil
from pathlib import Path
from typing import Any

import hnx_coreperiphery as cp

project, release = "hnx-coreperiphery", cp.__version__
copyright = author = "The hnx-coreperiphery developers"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.viewcode"]
html_theme, html_title = "furo", f"{project} {release}"
default_role, add_module_names = "py:obj", False
autodoc_typehints, autodoc_member_order = "none", "bysource"
napoleon_use_ivar, napoleon_use_rtype, napoleon_use_param = True, False, False
nb_execution_mode = "off"  # the tests run them, and check the outputs that are stored
myst_enable_extensions, myst_heading_anchors = ["dollarmath", "html_image"], 3

DOCS = Path(__file__).parent
GENERATED = DOCS / "generated"
NOTEBOOKS = sorted(DOCS.parent.glob("notebooks/*.ipynb"))
PUBLIC = {name: getattr(cp, name) for name in cp.__all__ if name != "datasets"}
PUBLIC |= {f"datasets.{name}": getattr(cp.datasets, name) for name in cp.datasets.__all__}
CONTENTS = {
    "Using it": ["guide", "formats", "cli", "api"],
    "Notebooks": [f"generated/{path.stem}" for path in NOTEBOOKS],
    "What it means": ["method", "claims", "recovery", "paper"],
    "The project": ["performance", "architecture", "generated/CHANGELOG"],
}


def generate(app: Any) -> None:
    shutil.rmtree(GENERATED, ignore_errors=True)
    GENERATED.mkdir()
    for path in (*NOTEBOOKS, DOCS.parent / "CHANGELOG.md"):
        text = re.sub(r"\]\((\.\./)?docs/", "](../", path.read_text("utf-8"))
        (GENERATED / path.name).write_text(text, "utf-8")
    for name, value in PUBLIC.items():
        if not inspect.isclass(value):
            entry = f"autofunction:: hnx_coreperiphery.{name}"
        elif issubclass(value, Exception):
            entry = f"autoexception:: hnx_coreperiphery.{name}"
        else:  # results are not built by hand
            entry = (
                f"autoclass:: hnx_coreperiphery.{name}{'()' * (name != 'Incidence')}\n   :members:"
            )
        (GENERATED / f"{name}.rst").write_text(
            f"{name}\n{'=' * len(name)}\n\n.. {entry}\n", "utf-8"
        )


def toctree(pages: list[str], caption: str = "") -> str:
    options = [":hidden:", *[f":caption: {caption}"] * bool(caption)]
    return "\n".join(["\n```{toctree}", *options, "", *pages, "```\n"])


def adapt(app: Any, page: str, source: list[str]) -> None:
    if page == "index":
        text = (DOCS.parent / "README.md").read_text("utf-8")
        for old, new in {
            "](docs/": "](",
            'src="docs/': 'src="',
            "](notebooks)": f"](generated/{NOTEBOOKS[0].name})",
            "](CHANGELOG": "](generated/CHANGELOG",
            "](LICENSE": "](../LICENSE",
            "](CITATION": "](../CITATION",
        }.items():
            text = text.replace(old, new)
        source[0] = text + "".join(toctree(pages, name) for name, pages in CONTENTS.items())
    if page in ("api", "guide"):
        names = "|".join(map(re.escape, PUBLIC))
        source[0] = re.sub(rf"`({names})(\([^`]*)?`", r"[\g<0>](generated/\1.rst)", source[0])
    if page == "api":
        source[0] += toctree([f"generated/{name}" for name in sorted(PUBLIC, key=str.lower)])


def setup(app: Any) -> None:
    app.connect("builder-inited", generate)
    app.connect("source-read", adapt)
