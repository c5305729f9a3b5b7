"""The page in a real browser."""

import os
import shutil
from itertools import combinations

import pytest
from teach_support import AWKWARD, awkward_model, infeasible_model, page_data, unbounded_model

import cpc_mp

CHROMIUM = shutil.which("chromium")
pytestmark = pytest.mark.skipif(
    CHROMIUM is None and "CI" not in os.environ, reason="chromium is not on PATH"
)
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
CHARTS = ["primal", "dual", "products", "gap"]
LAPTOP, PHONE = 1366, 360


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    assert CHROMIUM, "chromium is not on PATH"
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser, tmp_path):
    """Opens HTML from a file. A console message, an error or another request fails the test."""
    tab, file, complaints, requests = browser.new_page(), tmp_path / "lesson.html", [], []
    tab.on("console", lambda message: complaints.append(message.text))
    tab.on("pageerror", lambda error: complaints.append(str(error)))
    tab.on("request", lambda request: requests.append(request.url))

    def open_page(html, width=LAPTOP):
        file.write_text(html, encoding="utf-8")
        tab.set_viewport_size({"width": width, "height": 768})
        tab.goto(file.as_uri())
        return tab

    yield open_page
    tab.close()
    assert complaints == []
    assert set(requests) == {file.as_uri()}


@pytest.fixture(scope="module")
def html():
    return cpc_mp.explain(cpc_mp.problem2(), gap="1e-6").html


def everything(tab):
    parts = [f"#chart-{name} > svg" for name in CHARTS] + ["#mu", "#lambda", "#x", "#u"]
    return [tab.inner_html(part) for part in parts]


def differ_throughout(first, second):
    return all(one != other for one, other in zip(first, second, strict=True))


def switch(tab, name):
    tab.locator("fieldset").get_by_text(name, exact=True).click()


def test_the_slider_moves_every_picture_and_number(visit, html):
    tab = visit(html)
    before = everything(tab)
    tab.locator("#slider").fill("2")
    assert differ_throughout(before, everything(tab))
    step = page_data(html)["centre"]["runs"][0]["steps"][2]
    assert tab.inner_text("#mu") == step["mu"]
    assert tab.locator("#x td:nth-child(2)").all_inner_texts() == step["x"].split()
    tab.locator("#slider").fill("0")
    assert everything(tab) == before


def test_the_switches_change_the_pictures_the_numbers_and_the_formula(visit, html):
    tab = visit(html)
    tab.locator("#slider").fill("3")
    for name in ("A", "B", "C4", "E"):
        before = everything(tab)
        switch(tab, name)
        assert differ_throughout(before, everything(tab))
        assert tab.inner_text("#heading") == f"Step 3 of algorithm {name}"
        assert tab.locator("[data-formula]:visible").get_attribute("data-formula") == name[0]
    switch(tab, "the paper's")
    assert tab.locator("#x td:nth-child(2)").all_inner_texts()[-1] == "1"
    assert tab.locator("#x tr").count() == 6
    assert "extended problem" in tab.locator("[data-start]:visible").inner_text()


def test_the_iterate_is_drawn_where_the_axes_say(visit, html):
    tab = visit(html)
    tab.locator("#slider").fill("1")
    x1 = float(page_data(html)["centre"]["runs"][0]["steps"][1]["x"].split()[0])
    ticks = tab.locator("#chart-primal > svg > text[text-anchor=middle]")
    zero, twenty = (float(ticks.get_by_text(t, exact=True).get_attribute("x")) for t in ("0", "20"))
    dot = tab.locator("#chart-primal [data-shown=each] circle").get_attribute("cx")
    assert float(dot) == pytest.approx(zero + (twenty - zero) * x1 / 20, abs=0.1)


def test_keys_buttons_zoom_and_play(visit, html):
    tab = visit(html)
    for key in ("ArrowRight", "ArrowRight", "ArrowLeft"):
        tab.keyboard.press(key)
    assert tab.inner_text("#position").startswith("1 of")
    switch(tab, "C4")
    tab.wait_for_selector("#slider:focus")
    tab.keyboard.press("ArrowRight")
    tab.click("#forward")
    tab.click("#forward")
    tab.click("#back")
    assert tab.inner_text("#heading") == "Step 3 of algorithm C4"

    far = everything(tab)
    tab.check("#zoom")
    near = everything(tab)
    assert differ_throughout(far[:2], near[:2])
    assert far[2:] == near[2:]

    last = int(tab.get_attribute("#slider", "max"))
    tab.locator("#slider").fill(str(last - 2))
    tab.click("#play")
    tab.get_by_text(f"{last} of {last}").wait_for()
    assert tab.inner_text("#play") == "Play"
    tab.keyboard.press("p")
    assert tab.inner_text("#play") == "Pause"


@pytest.mark.parametrize("width", [LAPTOP, PHONE])
@pytest.mark.parametrize(
    "model", [cpc_mp.problem2(), cpc_mp.problem5(6), infeasible_model(), unbounded_model()]
)
def test_labels_are_whole_and_apart_and_the_page_fits(visit, model, width):
    tab = visit(cpc_mp.explain(model, others=()).html, width)
    tab.locator("#slider").fill(tab.get_attribute("#slider", "max"))
    assert tab.evaluate("document.documentElement.scrollWidth") <= width
    for picture in tab.locator("figure > svg").all():
        frame, *labels = picture.evaluate(
            """svg => [svg, ...svg.querySelectorAll(":scope > text")]
                .map(node => node.getBoundingClientRect().toJSON())"""
        )
        assert len(labels) >= 6
        for label in labels:
            assert frame["left"] - 1 <= label["left"] < label["right"] <= frame["right"] + 1
            assert max(label["height"], label["width"]) >= 12  # the y axis's label lies on its side
        for p, q in combinations(labels, 2):
            is_beside = p["right"] <= q["left"] + 1 or q["right"] <= p["left"] + 1
            assert is_beside or p["bottom"] <= q["top"] + 1 or q["bottom"] <= p["top"] + 1


def test_names_stay_text(visit):
    tab = visit(cpc_mp.explain(awkward_model(), others=(), gap="1e-3").html)
    assert tab.inner_text("h1") == " ".join(AWKWARD[5:])
    assert set(AWKWARD[:4]) <= set(tab.locator("#chart-primal text").all_text_contents())
    assert tab.locator("#x td:first-child").all_inner_texts()[:2] == ["1: <b>", "2: $x_"]


def test_the_page_works_in_a_notebooks_frame(visit):
    page = cpc_mp.explain(cpc_mp.problem2(), others=(), gap="1e-3")
    frame = visit('<meta charset="utf-8">' + page._repr_html_()).frame_locator("iframe")
    frame.locator("#forward").click()
    assert frame.locator("#heading").inner_text() == "Step 1 of algorithm D4"
