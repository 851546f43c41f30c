"""The report, driven in headless Chromium as a reader would."""

import csv
import io
import shutil

import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from playwright.sync_api import sync_playwright

import hnx_coreperiphery as cp
from conftest import lacking
from hnx_coreperiphery.drawing.style import CORE

ODD = [
    "</script><script>alert(1)</script>",
    "<img src=x onerror=alert(2)>",
    "=1+1",
    '"a, b"',
    "Zoë",
]
EDGES = [[ODD[0], f"leaf {n}"] for n in range(30)] + [["hub", label] for label in ODD[1:]] * 2


@pytest.fixture(scope="module")
def browser():
    path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if path is None:
        lacking("Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    cp.write_report(EDGES, path, title="</title>{{ 7 * 7 }}", n_samples=19, seed=0)
    return path


@pytest.fixture
def page(browser, report):
    """The open report. Afterwards it must have raised no error and asked for nothing."""
    page, trouble = browser.new_page(offline=True), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    own = (report.as_uri(), "data:", "blob:")
    page.on("request", lambda r: r.url.startswith(own) or trouble.append(r.url))
    page.goto(report.as_uri())
    yield page
    page.close()
    assert trouble == []


def listed(page):
    return page.locator("#nodes tbody button").all_text_contents()


@pytest.mark.slow
def test_search_sort_and_save(page, tmp_path):
    assert page.title() == "</title>{{ 7 * 7 }}" and listed(page)[:2] == [ODD[0], "hub"]
    assert len(listed(page)) == 25
    page.get_by_role("button", name="Show more").click()
    assert set(listed(page)) == {node for edge in EDGES for node in edge}
    with page.expect_download() as download:
        page.get_by_role("button", name="Save as CSV").click()
    with open(download.value.path(), encoding="utf-8-sig", newline="") as file:
        saved = {row["node"]: float(row["score"]) for row in csv.DictReader(file)}
    saved["=1+1"] = saved.pop("'=1+1")
    assert saved == pytest.approx(cp.core_score(EDGES), rel=1e-5)

    page.get_by_label("Search").fill("ZOE")
    assert listed(page) == ["Zoë"]
    page.get_by_label("Search").fill("leaf")
    for first in (["leaf 0", "leaf 1", "leaf 2"], ["leaf 29", "leaf 28", "leaf 27"]):
        page.get_by_role("button", name="Node", exact=False).first.click()
        assert listed(page)[:3] == first


@pytest.mark.slow
def test_the_names_of_roles_stay_text_in_the_table_and_in_its_csv(browser, tmp_path):
    roles = ["=1+1", 'Author_B, "Senior"']
    records = [
        {"edge": edge, "node": node, "role": role}
        for edge in range(4)
        for node, role in zip(["ann", f"p{edge}"], roles, strict=True)
    ]
    cp.write_report(records, tmp_path / "r.html", role="role", test=False, compare=False)
    page = browser.new_page(offline=True)
    page.goto((tmp_path / "r.html").as_uri())
    assert f"Core as {roles[1]}" in page.locator("#nodes th").all_text_contents()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save as CSV").click()
    with open(download.value.path(), encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    page.close()
    assert {"'=1+1_core", f"{roles[1]}_core"} < set(header)
    assert [len(row) for row in rows] == [len(header)] * 5


@pytest.mark.slow
def test_point_and_choose_by_keyboard_and_mouse(page):
    page.locator("#map").focus()
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    told = page.locator("#chosen").inner_text()
    assert all(part in told for part in ("hub", "score", "layer", "leads 4 edges", ODD[1]))
    ring = page.locator("#ring").bounding_box()
    page.keyboard.press("Escape")
    assert page.locator("#chosen").is_hidden() and page.locator("#tip").is_hidden()

    # The ring was on the hub's own dot, which is in the core's colour.
    x, y = ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2
    dot = imread(io.BytesIO(page.screenshot(clip={"x": x, "y": y, "width": 1, "height": 1})))
    assert dot[0, 0, :3] == pytest.approx(to_rgb(CORE), abs=0.05)
    page.mouse.move(x, y)
    assert page.locator("#tip").inner_text() == "hub"
    page.locator("#nodes tbody button").first.press("Enter")
    assert page.locator("#chosen h2").inner_text() == ODD[0]


@pytest.mark.slow
def test_it_fits_a_phone_and_prints_without_its_controls(page):
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.emulate_media(media="print")
    assert page.locator("#search").is_hidden() and page.locator("#map img").is_visible()
