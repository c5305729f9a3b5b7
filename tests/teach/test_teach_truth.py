"""Every count, finish and conditional sentence of a page, against brute force on class models."""

import math
import re
from fractions import Fraction
from pathlib import Path

import pytest
from teach_by_hand import ClassModel, dot, solved_for
from teach_support import cells, logged_steps, page_data, part, plain, require_same_steps, vector

QUICK_SEEDS, ALL_SEEDS = 5, 300
FIELDS = [
    ["--algorithm", "D4", "--others", "E", "--gap", "1e-16"],
    ["--algorithm", "E", "--others", "none", "--gap", "1e-6"],
    ["--algorithm", "C2", "--others", "E,mty", "--theta", "1/2", "--gap", "1e-3"],
    ["--algorithm", "mty", "--others", "Dinf,D2", "--beta", "sharp", "--gap", "1e-3"],
    ["--algorithm", "D2", "--others", "E,short-step", "--d", "1e3", "--gap", "1"],
]


def seeds():
    slow = (pytest.param(s, marks=pytest.mark.slow) for s in range(QUICK_SEEDS, ALL_SEEDS))
    return [*range(QUICK_SEEDS), *slow]


class Sheet:
    """One position of the slider for the pivots, as read from the page."""

    def __init__(self, markup):
        self.where = plain(re.search('<p class="where">.*?</p>', markup, re.S)[0])
        self.choice = plain(re.search('<p class="choice">.*?</p>', markup, re.S)[0])
        head, *rows = cells(markup)
        self.unknowns = [name.replace(" ", " of ") for name in head[1:-2]]
        self.basis = [row[0] for row in rows[:-1]]
        self.numbers = [list(map(Fraction, row[1:-1])) for row in rows]
        self.ratios = [Fraction(row[-1]) if row[-1] else None for row in rows[:-1]]
        self.is_first_phase = self.where.startswith("First phase")
        self.ringed = [
            (i, j)
            for i, row in enumerate(re.findall("<tr.*?</tr>", markup)[1:])
            for j, cell in enumerate(row.split("<td")[1:])
            if 'class="pivot"' in cell
        ]

    def value(self, name):
        return self.numbers[self.basis.index(name)][-1] if name in self.basis else 0


def sheets_of(html):
    return list(map(Sheet, re.findall('<p class="where">.*?"choice">.*?</p>', html, re.S)))


def check_tableau(truth, sheet):
    """It is B^-1 (A b), and below that the reduced costs."""
    artificial = [int(name[-1]) - 1 for name in sheet.unknowns[len(truth.unknowns) :]]
    assert sheet.unknowns == truth.unknowns + [f"artificial of r{i + 1}" for i in artificial]
    matrix = [
        [*row[:-1], *((i == k) * (-1 if row[-1] < 0 else 1) for k in artificial), row[-1]]
        for i, row in enumerate(truth.matrix)
    ]
    basis = list(map(sheet.unknowns.index, sheet.basis))
    rows = solved_for(basis, matrix)
    costs = [0] * len(truth.unknowns) + [1] * len(artificial) + [0]
    if not sheet.is_first_phase:
        costs[: len(truth.costs)] = (truth.sense * cost for cost in truth.costs)
        costs[-1] = -truth.sense * truth.constant
    prices = [costs[j] for j in basis]
    last = [c - dot(prices, column) for c, *column in zip(costs, *rows, strict=True)]
    assert sheet.numbers == [*rows, last]
    assert all(row[-1] >= 0 for row in rows)

    x = list(map(sheet.value, truth.variables))
    point = ", ".join(f"{name} = {v}" for name, v in zip(truth.variables, x, strict=True))
    expected = f"{point}, objective {truth.objective(x)}."
    if sheet.is_first_phase and last[-1]:
        expected += f" The artificial unknowns sum to {-last[-1]}."
    if truth.broken(x):
        expected += f" The point breaks {', '.join(truth.broken(x))}."
    assert sheet.where.partition(": ")[2] == expected


def check_choice(sheet, stood_still):
    """Returns the next basis, or None if there is no pivot, and whether the point stays."""
    *rows, costs = sheet.numbers
    negative = [j for j, cost in enumerate(costs[:-1]) if cost < 0]
    stuck = [i for i, name in enumerate(sheet.basis) if name.startswith("artificial")]
    if negative and not (stuck and costs[-1] == 0):
        j = negative[0] if stood_still else costs.index(min(costs[:-1]))
        assert sheet.choice.startswith(f"{sheet.unknowns[j]} enters")
        assert ("last pivot stood still" in sheet.choice) == stood_still
        is_tied = not stood_still and costs[:-1].count(costs[j]) > 1
        assert ("the first of those that tie" in sheet.choice) == is_tied
        assert sheet.ratios == [row[-1] / row[j] if row[j] > 0 else None for row in rows]
        least = min((ratio for ratio in sheet.ratios if ratio is not None), default=None)
        assert ("without end" in sheet.choice) == (least is None)
        if least is None:
            assert not sheet.ringed
            return None, False
        tied = [i for i, ratio in enumerate(sheet.ratios) if ratio == least]
        i = min(tied, key=lambda i: sheet.unknowns.index(sheet.basis[i]))
        assert f"{sheet.basis[i]} leaves: its ratio, {least}, is the least" in sheet.choice
        assert ("its column comes first" in sheet.choice) == (len(tied) > 1)
        assert ("The point stands still" in sheet.choice) == (least == 0)
    elif stuck and not costs[-1]:
        i, least = stuck[0], 0
        j = next(j for j, a in enumerate(rows[i]) if a)
        assert sheet.choice.startswith(f"The sum is 0, but {sheet.basis[i]} is still")
    else:
        ending = "is an optimum" if not sheet.is_first_phase else "second phase begins"
        assert ("is infeasible" if stuck else ending) in sheet.choice
        assert not sheet.ringed
        return None, False
    assert sheet.ringed == [(i, j)]
    return [*sheet.basis[:i], sheet.unknowns[j], *sheet.basis[i + 1 :]], least == 0


def check_walk(truth, html, charts):
    """Returns the pivots of each phase that there is."""
    sheets, stood_still, pivots = sheets_of(html), False, 0
    for sheet, following in zip(sheets, [*sheets[1:], None], strict=True):
        check_tableau(truth, sheet)
        assert re.match(rf"[^:]*(start|First vertex|pivot {pivots}):", sheet.where)
        basis, stood_still = check_choice(sheet, stood_still)
        pivots += bool(basis)
        if following:
            assert following.basis == (basis or sheet.basis)
            assert following.is_first_phase == (sheet.is_first_phase and bool(basis))
        else:
            assert not basis
    for i, (_, sign, right) in enumerate(truth.rows):
        if sign != "=":
            is_usable = right == 0 or (right > 0) == (sign == "<=")
            assert sheets[0].basis[i] == f"{'slack' if is_usable else 'artificial'} of r{i + 1}"

    first, second = ([s for s in sheets if s.is_first_phase == p] for p in (True, False))
    outcome = plain(part(html, "walk-outcome"))
    counts = [len(phase) - 1 for phase in (first, second) if phase]
    told = list(map(int, re.findall(r"(\d+) pivot", outcome)))
    assert told + [0] * ("no edge improves on the first" in outcome) == counts
    assert ("no point obeys" in outcome) == (truth.status == "infeasible")
    assert ("never ends" in outcome) == (truth.status == "unbounded")
    visited = {tuple(map(sheet.value, truth.unknowns)) for sheet in second}
    assert visited <= truth.vertices
    assert ("may stand still" in outcome) == (len(visited) < len(second))
    is_drawn = "simplex" in charts and "region" in charts["simplex"]["title"]
    everywhere = is_drawn and len(second) > 2 and visited == truth.vertices
    assert (f"every one of the {len(visited)} vertices" in outcome) == everywhere
    assert ("every one" in outcome) == everywhere

    assert ('id="first-phase"' in html) == bool(first)
    if first and "so the point lies outside" in plain(part(html, "first-phase")):
        assert all("The point breaks" in s.where for s in first if s.numbers[-1][-1])
    slider = re.search(r'data-slider="pivot" min="0" max="(\d+)" value="0"', html)
    assert (int(slider[1]) if slider else 0) == len(sheets) - 1
    if is_drawn:
        rings = charts["simplex"]["marks"][-1]["shapes"]
        for sheet, ring in zip(sheets, rings, strict=True):
            assert is_within(ring, charts["simplex"])
            name = charts["simplex"]["x"]["label"]
            if name:
                assert ring[0][0] == pytest.approx(float(sheet.value(name)), abs=1e-6)
    return counts, [len(phase[0].unknowns) for phase in (first, second) if phase]


def is_within(dot, chart):
    view = chart["views"][0]
    return all(a <= v <= b for [v], a, b in zip(dot, view[::2], view[1::2], strict=True))


def beta_of(run, n, is_sharp):
    """And whether it is beta*."""
    if run["letter"] in ("short-step", "mty"):
        return 0.4 / math.sqrt(n), False
    t = float(run["theta"])
    paper = (math.sqrt(t * (1 - t) * n) - t) / (n - t)
    if paper > 1e-12 and not is_sharp:
        return paper, False
    return min(math.sqrt(t * (1 - t) / (n - t)), t**0.5 / (n**0.5 + t**0.5)), True


def check_race(truth, html, runs, flags, walk, charts):
    _, *table = cells(part(html, "standings"))
    n, mu0 = len(runs[0]["steps"][0]["x"].split()), float(runs[0]["steps"][0]["mu"])
    said = re.search(r"ends when its gap is at most (\S+)", plain(html))[1]
    finish = float(re.sub("\N{MULTIPLICATION SIGN}10", "e", said))
    bounded, has_star = [], False
    for place, (run, (_, _, beta, steps, most)) in enumerate(zip(runs, table, strict=False)):
        *earlier, last = run["steps"]
        assert steps.removeprefix("stopped at ") == str(last["k"] if earlier else 0)
        assert ("stopped" in steps) == ("stopped" in run["note"])
        assert run["letter"] == "E" or "stopped" not in steps
        if "stopped" not in steps:
            assert abs(float(last["gap"])) <= finish
            if truth.has_path:
                value = truth.objective(vector(last["x"]))
                assert abs(value - truth.optimum) <= finish + 1e-5 * abs(value)
        assert all(abs(float(step["gap"])) >= finish for step in earlier[1:])
        has_bound = run["letter"] != "E" and run["p"] != "∞"
        lane = [mark["text"] for mark in charts[f"lane-{place}"]["marks"]]
        assert ("its bound" in lane) == (most != "no bound") == bool(beta) == has_bound
        if has_bound:
            bounded.append(run["name"])
            cut, is_sharp = beta_of(run, n, "sharp" in flags)
            assert beta == f"{cut:.3g}" + "*" * is_sharp
            assert last["k"] <= int(most)
            assert int(most) == math.ceil(math.log(finish / (2 * n * mu0)) / math.log(1 - cut))
            has_star |= is_sharp
    promises = plain(part(html, "promises"))
    assert re.findall("a theorem for (.*?):", promises) == [", ".join(bounded)] * bool(bounded)
    assert ("dashed line" in promises) == bool(bounded)
    others = ", ".join(run["name"] for run in runs if run["name"] not in bounded)
    assert re.findall(r"No bound is proved here for (.*?)\.", promises) == [others] * bool(others)
    assert ("β*=min" in plain(html)) == has_star

    counts, unknowns = walk
    bases = [math.comb(size, len(truth.rows)) for size in unknowns]
    phases = [(int(row[3]), int(row[4].split()[0])) for row in table[len(runs) :]]
    assert phases == list(zip(counts, bases, strict=True)) * truth.has_path
    assert all(pivots <= most for pivots, most in phases)
    assert ("For the simplex method" in plain(html)) == truth.has_path
    if truth.has_path:
        marks = {mark["text"]: mark["shapes"][0] for mark in charts["race"]["marks"]}
        [(xs, _)] = (shape for text, shape in marks.items() if text.startswith("simplex"))
        assert xs[-1] == sum(counts) == marks["exactly optimal"][0][0]
        assert ("its first phase" in marks) == ("first phase is dashed" in html) == (len(bases) > 1)
        assert ("just a star" in html) == (sum(counts) == 0)


def check_doubles(truth, html, cli, flags):
    outcome = plain(part(html, "doubles-outcome"))
    _, doubles, precise = cells(part(html, "arithmetics"))
    command = next(c for c in commands_of(html) if "float64" in c)
    steps, gap = int(doubles[1]), float(flags[-1])
    logged = logged_steps(cli, command)
    if "cannot be compared" in outcome:
        assert flags[1] == "E"
        return
    assert ("give out at step" in outcome) == (abs(logged[steps][2]) > gap)
    assert f"step {steps}," in outcome or f"in {steps} step" in outcome
    if truth.status == "optimal" and "Here it misleads" not in html:
        errors = [
            abs(Fraction(row[3].replace("\N{MULTIPLICATION SIGN}10", "e")) - truth.optimum)
            for row in (doubles, precise)
        ]
        assert errors[1] <= gap + 1e-14
        assert "do not give out" not in outcome or errors[0] <= 3 * gap
        assert "without a sign" not in outcome or errors[0] > gap
        for right in re.findall(r"right to at least (\d+) digit", outcome):
            assert errors[0] <= 1.1 * (abs(truth.optimum) + gap) / 10 ** int(right)


def commands_of(html):
    return list(map(plain, re.findall('<div class="command">.*?</div>', html)))


@pytest.mark.parametrize("seed", seeds())
def test_the_page_is_true_of_a_class_model(cli, seed):
    truth, flags = ClassModel(seed), FIELDS[seed % len(FIELDS)]
    Path("class.lp").write_text(truth.text)
    assert cli("explain", "class.lp", *flags).status == 0
    html = Path("lesson.html").read_text("utf-8")
    text, data = plain(html[: html.index("<script")]), page_data(html)
    charts = page_data(html, "pictures")["charts"]

    walk = check_walk(truth, html, charts)
    runs = data["centre" if truth.has_path else "extended"]["runs"]
    check_race(truth, html, runs, flags, walk, charts)
    check_doubles(truth, html, cli, flags)
    for start in data.values():
        for run in start["runs"]:
            require_same_steps(cli, run)
    tallies = re.findall(r'class="tally">\s*<b>(\d+) steps?</b>', html)
    assert len(tallies) == 5
    assert "Five algorithms" in text
    place = seed % 5
    logged = logged_steps(cli, commands_of(html)[place])
    finish = float(Fraction(re.search(r"--gap (\S+)", commands_of(html)[place])[1]))
    assert next(k for k, _, gap in logged if gap <= finish) == int(tallies[place])

    is_optimal = truth.status == "optimal"
    assert ("centre" in data) == truth.has_path == ("no central path of its own" not in text)
    assert ("A model without an optimum" in text) == (not is_optimal)
    assert ("it can never reach zero" in text) == (truth.status == "infeasible")
    assert ("This region is unbounded" in text) == (truth.has_path and bool(truth.rays))
    assert ("analytic centre" in text) == (truth.has_path and not truth.rays)
    assert ("No other point is as good" in text) == (is_optimal and truth.has_one_optimum)
    assert ("not the only optimum" in text) == (is_optimal and not truth.has_one_optimum)
    assert ("The model is unbounded" in text) == (truth.status == "unbounded")
    assert f"n = {len(truth.unknowns)}," in text
    assert f"m = {len(truth.rows)} equations" in text
    if charts["barrier"]["title"] == "The barrier and its minimum":
        assert all(
            is_within(d, charts["barrier"]) for d in charts["barrier"]["marks"][-1]["shapes"]
        )


@pytest.mark.thorough
def test_the_class_models_are_of_every_kind():
    models = list(map(ClassModel, range(ALL_SEEDS)))
    optimal = [model for model in models if model.status == "optimal"]
    kinds = [
        [model for model in models if model.status == "infeasible"],
        [model for model in models if model.status == "unbounded"],
        [model for model in optimal if model.has_path and model.rays],
        [model for model in optimal if not model.has_path],
        [model for model in optimal if not model.has_one_optimum],
        [m for m in optimal if any(sum(map(bool, x)) < len(m.rows) for x in m.vertices)],
    ]
    assert min(map(len, kinds)) >= 15
