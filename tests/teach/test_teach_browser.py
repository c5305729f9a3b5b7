"""The page in a real browser."""

import os
import re
import shutil
from itertools import combinations

import numpy as np
import pytest
import teach_firefox
from matplotlib.figure import Figure
from teach_support import (
    AWKWARD,
    awkward_model,
    diet,
    infeasible_model,
    long_names,
    page_data,
    shipping,
    two_products,
    unbounded_model,
)

import cpc_mp

CHROMIUM = shutil.which("chromium")
FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
pytestmark = [
    pytest.mark.thorough,
    pytest.mark.skipif(
        CHROMIUM is None and "CI" not in os.environ, reason="chromium is not on PATH"
    ),
]
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
CHARTS = ["primal", "dual", "products", "gap"]
LAPTOP, PHONE, PAPER = 1366, 360, 680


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


@pytest.fixture(scope="module")
def textbook():
    return cpc_mp.explain(two_products(), others=(), gap="1e-3").html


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
    for name in ("A", "B", "C4", "E", "short-step", "mty"):
        before = everything(tab)
        switch(tab, name)
        assert differ_throughout(before, everything(tab))
        assert tab.inner_text("#heading") == f"Step 3 of algorithm {name}"
        assert tab.locator("[data-formula]:visible").get_attribute("data-formula") == name.strip(
            "4"
        )
    switch(tab, "extended")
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
    tab.keyboard.press("ArrowRight")  # the keys wait until their section is in sight
    tab.click("#expert")
    assert 0 <= tab.locator("#player").bounding_box()["y"] < 300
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


@pytest.mark.parametrize(
    "model",
    [
        cpc_mp.problem2(),
        cpc_mp.problem5(6),
        cpc_mp.klee_minty(),
        infeasible_model(),
        unbounded_model(),
    ],
)
def test_labels_are_whole_and_apart_and_the_page_fits(visit, model):
    html = cpc_mp.explain(model, others=()).html
    for width in (LAPTOP, PHONE):
        require_fit(visit(html, width), width)


def require_fit(tab, width):
    tab.locator("#slider").fill(tab.get_attribute("#slider", "max"))
    assert tab.evaluate("document.documentElement.scrollWidth") <= width
    for picture in tab.locator("figure > svg:not(.solid)").all():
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


@pytest.fixture(scope="module")
def cube():
    return cpc_mp.explain(cpc_mp.klee_minty(), others=(), gap="1e-3").html


@pytest.mark.parametrize(
    ("name", "charts", "first_words", "last_words"),
    [
        (
            "pivot",
            ["simplex"],
            "First vertex: jam = 0, juice = 0",
            "jam = 3, juice = 4, objective 29",
        ),
        (
            "mu",
            ["barrier", "bounds"],
            "∞, the analytic centre",
            "jam = 3, juice = 4, objective 28.99",
        ),
        ("theta", ["wedge", "cone"], "θ = 0.01", "θ = 0.9"),
    ],
)
def test_each_slider_of_the_lesson_moves_its_pictures_and_words(
    visit, textbook, name, charts, first_words, last_words
):
    tab = visit(textbook)
    sliders, seen = tab.locator(f"[data-slider={name}]"), []
    last = sliders.first.get_attribute("max")
    for slider, value, words in (sliders.first, "0", first_words), (sliders.last, last, last_words):
        slider.fill(value)
        assert words in tab.locator(f"[data-frames={name}]").first.inner_text()
        assert {other.input_value() for other in sliders.all()} == {value}
        seen.append([tab.inner_html(f"#chart-{chart} > svg") for chart in charts])
    assert differ_throughout(*seen)
    sliders.last.press("ArrowLeft")
    assert sliders.first.input_value() == str(int(last) - 1)


def test_the_solid_turns_by_drag_button_and_key_and_matches_the_saved_picture(visit, cube):
    tab = visit(cube)
    solid, angles = tab.locator("#chart-simplex > svg"), tab.locator("#chart-simplex output")
    before, other = solid.inner_html(), tab.inner_html("#chart-cone > svg")
    solid.hover()
    box = solid.bounding_box()
    tab.mouse.down()
    tab.mouse.move(box["x"] + box["width"] / 2 + 100, box["y"] + box["height"] / 2 + 20)
    tab.mouse.up()
    tab.mouse.move(box["x"] + 9, box["y"] + 9)
    assert "60°, 25°" in angles.inner_text()
    assert solid.inner_html() != before
    assert tab.inner_html("#chart-cone > svg") == other  # it is out of sight
    tab.locator("#chart-cone").scroll_into_view_if_needed()
    tab.locator("#chart-cone output").get_by_text("60°, 25°").wait_for()
    assert tab.inner_html("#chart-cone > svg") != other
    turns = {"Turn left": "75°, 25°", "Tilt up": "75°, 10°", "Turn right": "60°, 10°"}
    for label, expected in (turns | {"Tilt down": "60°, 25°"}).items():
        tab.locator("#chart-simplex").get_by_label(label).click()
        assert expected in angles.inner_text()
    solid.press("ArrowRight")
    assert "45°, 25°" in angles.inner_text()

    tab.locator("[data-slider=pivot]").fill("7")
    dots = solid.locator("[data-shown=trail] circle").all()
    on_page = np.array([[float(dot.get_attribute(a)) for a in ("cx", "cy")] for dot in dots])
    ax = cpc_mp.plot_region(cpc_mp.klee_minty(), Figure().subplots(), turn=(45, 25))
    saved = next(line for line in ax.lines if line.get_label() == "simplex walk").get_xydata()
    on_page, saved = on_page - on_page[0], (saved - saved[0]) * [1, -1]
    assert on_page == pytest.approx(saved * np.ptp(on_page) / np.ptp(saved), abs=0.3)


def test_every_link_leads_to_its_section(visit, textbook):
    tab = visit(textbook, PHONE)
    for link in tab.locator("nav a").all():
        link.click()
        assert abs(tab.locator(link.get_attribute("href") + " > h2").bounding_box()["y"]) < 2


def test_on_paper_the_text_and_pictures_stay_and_the_controls_go(visit, textbook):
    tab = visit(textbook, 700)
    tab.emulate_media(media="print")
    assert tab.locator("input:visible, button:visible, nav:visible").count() == 0
    assert tab.locator("h2:visible").count() == 8
    for picture in tab.locator("figure > svg").all():
        assert picture.bounding_box()["height"] > 100
        assert picture.locator("g path").count() > 1
    assert tab.evaluate("document.documentElement.scrollWidth") <= 700


STEPPED = """[
  document.querySelector("[data-frames=pivot] > :not([hidden]) .where b").textContent,
  document.querySelector("[data-frames=pivot] > :not([hidden]) .pivot")?.textContent ?? null,
  [...document.querySelectorAll("#chart-simplex [data-shown=trail]")]
    .map(g => g.querySelectorAll("circle").length),
  document.querySelector("[data-frames=pivot] > :not([hidden]) table").offsetHeight > 80,
]"""
RING = """(() => {
  const ring = document.querySelector("#chart-simplex > svg > g:last-of-type circle");
  const {x, y} = ring.getBBox();
  return [x, y, getComputedStyle(ring).stroke];
})()"""


@pytest.fixture(scope="module")
def diet_page():
    return cpc_mp.explain(diet(), others=(), gap="1e-3").html


def step_both_phases(browser):
    """The pivots and the points are those of a calculation by hand."""
    expected = [
        ("First phase, start", "4", [1, 0], (0, 0)),
        ("First phase, after pivot 1", "7/4", [2, 0], (13 / 4, 0)),
        ("First phase, after pivot 2", "3/7", [3, 0], (16 / 7, 27 / 7)),
        ("First phase, after pivot 3", None, [4, 0], (2, 5)),
        ("Second phase, start", "1/3", [4, 1], (2, 5)),
        ("Second phase, after pivot 4", None, [4, 2], (4, 3)),
    ]
    rings = []
    for *words_and_dots, _ in expected:
        assert browser.evaluate(STEPPED) == [*words_and_dots, True]
        *place, colour = browser.evaluate(RING)
        assert colour == "rgb(213, 94, 0)"
        rings.append(place)
        browser.click("#pivots [data-by='1']")
    rings, points = np.array(rings) - rings[0], np.array([point for *_, point in expected])
    assert rings / rings[-1] == pytest.approx(points / points[-1], abs=0.01)
    browser.click("#pivots [data-by='-1']")
    assert browser.evaluate(STEPPED)[0] == "Second phase, start"
    browser.click("#forward")
    assert browser.evaluate("document.querySelector('#heading').textContent").startswith("Step 1 ")


def test_both_phases_are_stepped_in_chromium(visit, diet_page):
    step_both_phases(visit(diet_page))


@pytest.mark.skipif(FIREFOX is None and "CI" not in os.environ, reason="firefox is not on PATH")
def test_both_phases_are_stepped_in_firefox(diet_page, tmp_path):
    assert FIREFOX, "firefox is not on PATH"
    file = tmp_path / "lesson.html"
    file.write_text(diet_page, encoding="utf-8")
    with teach_firefox.running(FIREFOX, tmp_path) as firefox:
        firefox.send("Navigate", url=file.as_uri())
        step_both_phases(firefox)


def test_the_pages_copy_of_the_model_can_be_saved(visit, diet_page):
    tab = visit(diet_page)
    with tab.expect_download() as download:
        tab.click("#commands a")
    assert download.value.suggested_filename in tab.inner_text("#command")
    assert cpc_mp.read(download.value.path()).rows == diet().rows


def test_the_picture_and_the_numbers_of_a_step_fit_a_small_screen_together(visit, textbook):
    tab = visit(textbook, 1024)
    tab.click("#expert")
    tab.click("#forward")
    for part in ("#player", "#chart-primal > svg", "#mu", "#x", "#u"):
        box = tab.locator(part).bounding_box()
        assert 0 <= box["y"] < box["y"] + box["height"] <= 768


def test_a_dark_screen_gets_light_ink_and_paper_stays_white(visit, textbook):
    def brightness(selector, style):
        colour = tab.locator(selector).first.evaluate(f"node => getComputedStyle(node).{style}")
        return np.mean(list(map(int, re.findall(r"\d+", colour)[:3])))

    tab = visit(textbook)
    for media, is_dark in ("screen", True), ("print", False):
        tab.emulate_media(media=media, color_scheme="dark")
        assert (brightness("body", "backgroundColor") < 60) == is_dark
        assert (brightness("#chart-simplex > svg > g path", "fill") < 60) == is_dark
        assert (brightness("body", "color") > 200) == is_dark
        assert (brightness("#chart-simplex [stroke-width='1.4']", "stroke") > 200) == is_dark


CUT_OFF = """[...document.querySelectorAll("main :is(table, math, .command span)")].filter(node => {
  const edge = node.closest(".card, .beat > div, section").getBoundingClientRect().right;
  return node.getBoundingClientRect().right > edge + 1;
}).map(node => node.textContent)"""


@pytest.mark.parametrize(
    "model", [long_names(), pytest.param(cpc_mp.problem3(), marks=pytest.mark.slow)]
)
def test_on_paper_nothing_is_cut_off_or_tiny_and_every_tableau_is_there(visit, model):
    tab = visit(cpc_mp.explain(model, others=(), gap="1e-3").html)
    tab.evaluate("dispatchEvent(new Event('beforeprint'))")
    tab.set_viewport_size({"width": PAPER, "height": 768})
    tab.emulate_media(media="print")
    assert tab.evaluate(CUT_OFF) == []
    scales = tab.locator("figure > svg").evaluate_all("all => all.map(s => s.getScreenCTM().a)")
    assert min(scales) * 12 * 0.75 > 8  # points
    assert tab.locator(".tableau:visible").count() == tab.locator(".tableau").count() > 2
    assert not re.search("Move the slider|Widen it|Drag it|Keys:", tab.inner_text("main"))


READ_IN_ORDER = """() => [...document.querySelectorAll("main :is(p, li, .equation, table, figure)")]
    .filter(block => !block.parentElement.closest("li, figure") && !block.closest("#proof"))
    .map(block => {
      const texts = (part) => [...block.querySelectorAll(part)].map(node => node.textContent);
      return [block.textContent, texts("mi"), texts("dfn"), texts("dfn mi")];
    })"""


@pytest.mark.parametrize("model", [two_products(), infeasible_model()])
def test_no_symbol_or_term_comes_before_its_explanation(visit, model):
    blocks = visit(cpc_mp.explain(model, gap="1e9").html).evaluate(READ_IN_ORDER)
    terms = {
        term for _, _, defined, _ in blocks for term in defined if re.fullmatch("[ -z]{3,}", term)
    }
    assert {"barrier", "slack", "multiplier", "gap", "Dikin ellipse", "cone", "cut"} <= terms
    known = {"jam", "juice", "∞", "…"}
    for text, symbols, defined_terms, defined_symbols in blocks:
        known |= {*defined_terms, *defined_symbols}
        greek = re.findall("[μθλβδφ]", text)
        used = [term for term in terms if re.search(rf"\b{term}", " ".join(text.split()))]
        assert {*symbols, *greek, *used} <= known, text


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


# Whatever scrolls sideways can cut a number. Each tableau must show all its columns, and in each
# of its parts the names, the values and the ratios.
OUT_OF_REACH = """(() => {
  const faults = new Set(), slider = document.querySelector("[data-slider=pivot]");
  for (let k = 0; k <= slider.max; k++) {
    slider.value = k;
    slider.dispatchEvent(new Event("input"));
    for (const box of document.querySelectorAll("html, main :not(svg, svg *)")) {
      const clips = box.tagName === "HTML" || getComputedStyle(box).overflowX !== "visible";
      const isWider = box.clientWidth && box.scrollWidth > box.clientWidth + 1;
      if (clips && isWider) faults.add(box.className);
    }
    const tables = [...document.querySelectorAll("#pivots .readout > :not([hidden]) .tableau")];
    const heads = (table) => [...table.rows[0].cells].map((cell) => cell.textContent);
    const seen = tables.filter((table) => table.offsetWidth).map(heads);
    const inner = (row) => row.slice(1, -2), ends = (row) => String([row[0], ...row.slice(-2)]);
    if (String(seen.flatMap(inner)) !== String(inner(heads(tables[0])))) faults.add("columns");
    if (seen.some((row) => ends(row) !== "basis,value,ratio")) faults.add("ends");
  }
  return [...faults];
})()"""


@pytest.fixture(scope="module", params=[shipping, diet, long_names])
def class_page(request):
    return cpc_mp.explain(request.param(), others=(), gap="1e-3").html


@pytest.mark.parametrize("width", [390, 1280])
def test_no_number_is_cut_and_no_unknown_is_out_of_reach(visit, class_page, width):
    tab = visit(class_page, width)
    assert tab.evaluate(OUT_OF_REACH) == []
    unknowns = tab.locator("#region .meanings .item").count()
    assert tab.locator("#barrier .vector:visible").first.locator("tbody tr").count() == unknowns
    assert tab.locator("#region .matrices > div").first.locator(".column").count() == unknowns


@pytest.mark.skipif(FIREFOX is None and "CI" not in os.environ, reason="firefox is not on PATH")
def test_nor_in_firefox(class_page, tmp_path):
    file = tmp_path / "lesson.html"
    file.write_text(class_page, encoding="utf-8")
    with teach_firefox.running(FIREFOX, tmp_path) as firefox:
        for width in (390, 1280):
            firefox.send("SetWindowRect", width=width, height=900)
            firefox.send("Navigate", url=file.as_uri())
            assert firefox.evaluate(OUT_OF_REACH) == []


def test_a_wall_that_is_no_edge_has_its_name(visit):
    spare = cpc_mp.Row("spare", {"jam": 1, "juice": 2}, upper=12)
    tab = visit(cpc_mp.explain(two_products().with_rows(spare), others=(), gap="1e-3").html, 390)
    assert {"fruit", "sugar", "spare"} <= set(
        tab.locator("#chart-simplex text").all_text_contents()
    )
