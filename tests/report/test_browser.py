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
    assert all(part in told for part in ("hub", "score", "layer", "leads all its 8 edges"))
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


PEOPLE = ["Jean Valjean", "Søren Łaska", "Pat O’Brien", 1, *range(10, 160)]


@pytest.fixture(scope="module")
def people(tmp_path_factory):
    """Node 1 ranks last, and the table leaves out none."""
    edges = [[PEOPLE[at % 3], node] for at, node in enumerate(PEOPLE[4:] * 2)] + [[10, 11, 12, 1]]
    path = tmp_path_factory.mktemp("people") / "report.html"
    cp.write_report(edges, path, test=False, stability=True, seed=0)
    return path


@pytest.fixture
def phone(browser, people):
    page = browser.new_page(offline=True, viewport={"width": 390, "height": 700})
    page.goto(people.as_uri())
    yield page
    page.close()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("1", "1"),
        ("valjean jean", "Jean Valjean"),
        ("Valjean, J", "Jean Valjean"),
        ("soren laska", "Søren Łaska"),
        ("O'Brien", "Pat O’Brien"),
    ],
)
def test_the_search_puts_what_was_meant_first(phone, typed, first):
    phone.get_by_label("Search").fill(typed)
    assert listed(phone)[0] == first


@pytest.mark.slow
def test_the_keyboard_reaches_new_rows_and_the_panel_covers_none(phone):
    phone.get_by_role("button", name="Show more").press("Enter")
    assert phone.locator(":focus").inner_text() == listed(phone)[25]
    phone.keyboard.press("Enter")
    assert "another node leads" in phone.locator("#chosen").inner_text()
    for _ in range(76):  # to the last row, and on to the button below it
        phone.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        focused, panel = (phone.locator(part).bounding_box() for part in (":focus", "#chosen"))
        assert 0 <= focused["y"] <= panel["y"] - focused["height"]
        phone.keyboard.press("Tab")


@pytest.mark.slow
def test_on_a_phone_text_is_readable_and_columns_are_cued_and_explained(phone):
    sizes = phone.evaluate(
        "[...document.querySelectorAll('body *')]"
        ".map((element) => parseFloat(getComputedStyle(element).fontSize))"
    )
    assert min(sizes) >= 10
    assert {image.bounding_box()["width"] for image in phone.locator("img").all()} == {390}
    section = phone.locator("section:has(#nodes)")
    explained = {text.rstrip(":") for text in section.locator("li em").all_text_contents()}
    assert explained == set(phone.locator("#nodes th").all_text_contents()) - {"Node"}
    assert section.locator(".cue").is_visible()
    phone.set_viewport_size({"width": 1200, "height": 700})
    section.locator(".cue").wait_for(state="hidden")


@pytest.mark.slow
def test_pointing_at_a_node_that_the_table_leaves_out_names_no_other(browser, tmp_path):
    edges = [["hub", leaf] for leaf in range(400)]
    page, places = browser.new_page(offline=True, viewport={"width": 900, "height": 1000}), []
    for most in (1000, 50):
        cp.write_report(edges, tmp_path / "r.html", max_nodes=most, test=False, compare=False)
        page.goto((tmp_path / "r.html").as_uri())
        places = places or page.evaluate("places")
    page.locator("#map").scroll_into_view_if_needed()
    box, labels = page.locator("#map").bounding_box(), page.evaluate("rows.map((row) => row[1])")
    for node in range(30, 70):
        x, y = (
            places[2 * node] / 10_000 * box["width"],
            places[2 * node + 1] / 10_000 * box["height"],
        )
        page.mouse.move(box["x"] + x, box["y"] + y)
        named = page.locator("#tip").inner_text() if page.locator("#tip").is_visible() else None
        assert named == (str(labels[node]) if node < 50 else None)
    page.close()


@pytest.mark.slow
def test_every_link_leads_to_its_section_and_the_first_to_the_search(phone):
    for link in phone.locator("nav a").all()[::-1]:
        link.click()
        heading = phone.locator(f"{link.get_attribute('href')} h2")
        assert -1 <= heading.bounding_box()["y"] < 700
    phone.wait_for_selector("#search:focus")


@pytest.mark.slow
def test_a_name_on_the_map_opens_its_own_node(phone):
    phone.locator("#map").scroll_into_view_if_needed()
    box, image = phone.locator("#map").bounding_box(), phone.locator("#map img").screenshot()
    pixels, opened = imread(io.BytesIO(image))[..., :3], set()
    for node, left, top, right, bottom in phone.evaluate("names"):
        rows, columns = (
            slice(int(low * size / 1e4), int(high * size / 1e4))
            for low, high, size in ((top, bottom, len(pixels)), (left, right, pixels.shape[1]))
        )
        assert pixels[rows, columns].max(axis=2).min() < 0.4  # the box holds the black letters
        for x in (left + 100, right - 100):
            y = box["y"] + (top + bottom) / 2e4 * box["height"]
            phone.mouse.click(box["x"] + x / 1e4 * box["width"], y)
            assert phone.locator("#chosen h2").inner_text() == listed(phone)[node]
            phone.keyboard.press("Escape")
            box = phone.locator("#map").bounding_box()
        opened.add(listed(phone)[node])
    assert opened >= set(PEOPLE[:3])


@pytest.mark.slow
def test_the_search_by_keyboard(phone):
    search, arrows = phone.get_by_label("Search"), phone.locator("#nodes th[aria-sort]")
    search.fill("nobody")
    assert listed(phone) == [] and "nobody" in phone.locator("#count").inner_text()
    search.fill("node 57")
    assert listed(phone)[0] == "57" and arrows.count() == 0  # the best match is first
    search.press("Enter")
    assert phone.locator("#chosen h2").inner_text() == "57"
    for close in (lambda: phone.keyboard.press("Escape"), phone.locator("#close").click):
        search.press("Enter")
        phone.locator("#close").focus()
        close()
        assert phone.locator("#search:focus").count() == 1
    for _ in range(2):
        phone.locator("#nodes th button", has_text="Node").click()
    search.fill("15")
    assert arrows.get_attribute("aria-sort") == "descending"
    assert listed(phone) == sorted(listed(phone), key=int, reverse=True)


@pytest.mark.slow
def test_on_a_phone_the_names_stay_in_view(phone):
    phone.evaluate("document.querySelector('#nodes').parentElement.scrollLeft = 9999")
    assert phone.evaluate("document.querySelector('#nodes').parentElement.scrollLeft") > 100
    assert 0 <= phone.locator("#nodes tbody button").first.bounding_box()["x"] < 100
