"""The README, the docs and the notebooks stay true."""

import doctest
import inspect
import re
from pathlib import Path

import examples
import matplotlib.pyplot as plt
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.cli.arguments import make_parser

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
(COMMANDS,) = (list(action.choices) for action in make_parser()._actions if action.choices)
PUBLIC = {name: getattr(cp, name) for name in cp.__all__ if name != "datasets"} | {
    f"datasets.{name}": getattr(cp.datasets, name) for name in cp.datasets.__all__
}


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_readme_runs_and_prints_what_it_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (code,) = re.findall(r"```python\n(.*?)```", text_of("README.md"), re.S)
    exec(code, {})
    promised = re.findall(r"^print\(.*\)  # (.*)$", code, re.M)
    assert promised and capsys.readouterr().out.splitlines() == promised


@pytest.mark.slow
@pytest.mark.parametrize("page", examples.PAGES)
def test_the_examples_run_and_print_what_their_page_says(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    n_checked = 0
    for example, printed in examples.run(page):
        assert printed.split() == (example.text or "").split()
        assert plt.get_fignums() or not example.picture
        n_checked += bool(example.text or example.picture)
    assert n_checked


def test_the_gallery_shows_every_drawing_function():
    pictures = {example.picture for example in examples.examples_in("gallery.md")}
    drawing = [name for name, value in PUBLIC.items() if ".drawing." in value.__module__]
    assert pictures - {None} == {f"images/{name}.png" for name in drawing}


@pytest.mark.parametrize("page", ["README.md", "docs/guide.md", NOTEBOOKS[0].relative_to(ROOT)])
def test_les_miserables_has_one_core_throughout(page):
    found = cp.detect_core(cp.to_incidence(cp.datasets.load("lesmis"), min_size=2))
    assert re.search(r'Core nodes: [^\n".\\]*', text_of(page))[0] == str(found).splitlines()[0]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", text_of(page))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_is_documented(name):
    assert f"`{name}" in text_of("docs/api.md")
    if inspect.isfunction(PUBLIC[name]):
        doc = inspect.getdoc(PUBLIC[name])
        assert "Returns\n---" in doc and doctest.DocTestParser().get_examples(doc)
        described = re.findall(
            r"^(\w+) : .*\n    (?!As for)", doc.partition("\nReturns\n")[0], re.M
        )
        assert described == list(inspect.signature(PUBLIC[name]).parameters)
        assert len(str(inspect.signature(PUBLIC[name]))) < 500 and "{paper}" not in doc
        related = re.findall(r"^(\w+) : ", doc.partition("\nSee Also\n")[2], re.M)
        assert related and all(hasattr(cp, to) or hasattr(cp.datasets, to) for to in related)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_documented(command, capsys):
    with pytest.raises(SystemExit):
        make_parser().parse_args([command, "--help"])
    shown = set(re.findall(r"--[a-z-]{2,}(?![\w-])", capsys.readouterr().out)) - {"--help"}
    assert len(shown) > 10 and [flag for flag in shown if flag not in text_of("docs/cli.md")] == []


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_run_and_are_committed_clean(path, request, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)  # it would keep the figures out of the cells
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    if path.name.startswith("3"):
        request.getfixturevalue("paper_data")
    notebook = nbformat.read(path, as_version=4)
    assert path.stat().st_size < 600_000

    def check_outputs():
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        assert any("image/png" in output.get("data", {}) for output in outputs)
        for output in outputs:
            text = output.get("text") or output.get("data", {}).get("text/plain", "")
            assert not re.search(r"Warning|/(tmp|home|root|Users)/", text), text

    check_outputs()
    nbclient.NotebookClient(notebook, timeout=600).execute()
    check_outputs()
