"""Small models for the teaching tests, and ways to read a page back."""

import json
import random
import re
import shlex
from fractions import Fraction
from html import unescape
from xml.etree import ElementTree

from cpc_mp import Column, Model, Row

AWKWARD = ["<b>", "$x_", "=A1", "[red]", "$a$", "</script><i>", "{{ 7*7 }}"]


def two_products(first="jam", second="juice", rows=("fruit", "sugar", "jars"), name="preserves"):
    """The optimum is 29 at (3, 4), where the multipliers are (1, 2/3, 0)."""
    fruit, sugar, jars = rows
    return Model(
        [Column(first, 3), Column(second, 5)],
        [
            Row(fruit, {first: 1, second: 3}, upper=15),
            Row(sugar, {first: 3, second: 3}, upper=21),
            Row(jars, {first: 1}, upper=6),
        ],
        maximize=True,
        name=name,
    )


def awkward_model():
    return two_products(*AWKWARD[:2], rows=AWKWARD[2:5], name=" ".join(AWKWARD[5:]))


def long_names():
    """Each pair differs only in its middle."""
    crops = [f"hectares_of_the_northern_farm_with_{crop}_in_the_spring" for crop in ("rye", "oats")]
    rows = [
        f"hours_of_seasonal_labour_for_{task}_in_a_year" for task in ("sowing", "hoeing", "mowing")
    ]
    return two_products(*crops, rows=rows)


def infeasible_model():
    model = two_products()
    promise = Row("promise", {"jam": 1, "juice": 1}, lower=9)
    return Model(model.columns, [*model.rows, promise], maximize=True)


def unbounded_model():
    rows = [Row("floor", {"p": 1, "q": -2}, upper=2), Row("roof", {"p": -3, "q": 1}, upper=3)]
    return Model([Column("p", 2), Column("q", 1)], rows, maximize=True)


def random_model(seed):
    """Bounds and rows of every kind, and all three outcomes."""
    rng = random.Random(seed)
    n = rng.choice([2, 2, 3, 4])
    bounds = [(0, None)] * 3 + [(None, None), (None, 3), (-2, 4), (1, 1), (0, 0), (0, 5), (None, 0)]
    columns = [Column(f"v{j}", rng.randint(-3, 3), *rng.choice(bounds)) for j in range(n)]
    rows = []
    for i in range(rng.randint(0, 4)):
        v = Fraction(rng.randint(-2, 20), rng.choice([1, 2, 3]))
        sides = rng.choice([(None, v)] * 3 + [(-v, None), (v, v), (v - 3, v), (None, None)])
        rows.append(Row(f"r{i}", {c.name: rng.randint(-2, 4) for c in columns}, *sides))
    return Model(columns, rows, maximize=rng.random() < 0.5, constant=rng.randint(0, 2))


def page_data(html, name="data"):
    return json.loads(re.search(f'<script type="application/json" id="{name}">(.*?)</', html)[1])


def words(html):
    body = html[html.index("<body>") : html.index("<script")]
    return " ".join(unescape(re.sub("<[^>]*>", "", body)).split())


def halving_rule(path):
    """A user's rule: it halves mu, and takes Newton steps until it is back near the path."""
    x, u, mu = path.start
    while True:
        yield x, u, mu
        for _ in range(4):
            mu *= 0.5**0.25
            x, u = path.primal_dual_step(x, u, mu)


def vector(text):
    return [float(value) for value in text.split()]


def table_texts(markup):
    """The cells of a table as plain text, with fractions as (p/q) and ASCII signs."""

    def text(node):
        parts = [node.text or "", *(text(child) + (child.tail or "") for child in node)]
        return f"({parts[1]}/{parts[2]})" if node.tag == "mfrac" else "".join(parts)

    plain = str(markup).replace("<wbr>", "").replace("\N{MINUS SIGN}", "-")
    return [[text(cell) for cell in row] for row in ElementTree.fromstring(plain).iter("tr")]


def plain(markup):
    """Its text on one line, with ASCII signs."""
    text = unescape(re.sub("<[^>]*>", "", markup)).replace("\N{MINUS SIGN}", "-")
    return " ".join(text.split())


def part(html, name):
    """The markup of the element with this id, which holds no other of its kind."""
    return re.search(rf'<(\w+)[^<>]* id="{name}".*?</\1>', html, re.S)[0]


def cells(table):
    rows = re.findall("<tr.*?</tr>", table, re.S)
    return [[plain(cell) for cell in re.findall("<t[dh][ >].*?</t[dh]>", r, re.S)] for r in rows]


def diet():
    """Three pivots find the vertex (2, 5), and one more the optimum 17 at (4, 3)."""
    rows = [
        Row("fibre", {"rice": 1, "beans": 2}, 10),
        Row("salt", {"rice": 1, "beans": 1}, 7),
        Row("zinc", {"rice": 4, "beans": 1}, 13),
    ]
    return Model([Column("rice", 2), Column("beans", 3)], rows)


def logged_steps(cli, command):
    """k, mu and the gap, as that command of the page prints them."""
    program, *arguments = shlex.split(command)
    assert program == "cpc-mp"
    lines = map(str.split, cli(*arguments).out.splitlines())
    return [(int(w[0]), float(w[1]), float(w[2])) for w in lines if len(w) == 7 and w[0].isdigit()]


def require_same_steps(cli, run):
    logged = logged_steps(cli, run["command"])
    for step in run["steps"]:
        shown = step["k"], float(step["mu"]), float(step["gap"])
        assert logged[step["k"]] == shown, run["command"]
    return logged


def shipping(is_balanced=False):
    """Three quarries and four sites. If it is balanced, one equation follows from the others."""
    quarries, sites = (
        {"aberdeen": 31, "carlisle": 47, "penzance": 26},
        {"bath": 19, "ely": 23, "ripon": 37, "wells": 25},
    )
    routes = {f"{a}_{b}": (a, b) for a in quarries for b in sites}
    columns = [Column(name, Fraction(7 + 5 * k % 11, 2)) for k, name in enumerate(routes)]

    def row(place, lower, upper):
        return Row(place, {name: 1 for name, ends in routes.items() if place in ends}, lower, upper)

    rows = [row(a, b, b) if is_balanced else row(a, None, b + 5) for a, b in quarries.items()]
    return Model(columns, rows + [row(a, b, b if is_balanced else None) for a, b in sites.items()])
