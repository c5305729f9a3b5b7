"""Proofs for a reader are added up again from their text, and those for a machine are compiled."""

import random
import re
import shutil
from fractions import Fraction
from math import comb
from pathlib import Path

import pytest
import sympy
from markdown_it import MarkdownIt
from proof_files import compiles, text_of
from random_models import items_with_entries, random_model
from sympy import exp, pi, sqrt
from sympy.abc import t

import cpc_mp
from cpc_mp import Certificate, Column, InputError, Model, Row, solve, write_certificate
from cpc_mp.proof.certificate import is_only_feasible

AWKWARD = [
    "a b",
    "x[1]",
    "forall",
    "fun",
    "*)",
    '"',
    "«é»",
    "\\input{x}$%",
    "<b>|",
    "θ",
    "日本",
    "R",
    "-/",
]


def delsarte(n, d):
    def krawtchouk(k, w):
        return sum((-1) ** j * comb(w, j) * comb(n - w, k - j) for j in range(k + 1))

    weights = range(d, n + 1)
    rows = [
        Row(f"k{k}", {f"A{w}": krawtchouk(k, w) for w in weights}, -comb(n, k))
        for k in range(1, n + 1)
    ]
    return Model([Column(f"A{w}", 1) for w in weights], rows, maximize=True, constant=1)


def awkward():
    rows = [Row(name, {name: k + 1}, upper=1) for k, name in enumerate(AWKWARD)]
    return Model(
        [Column(name, 1) for name in AWKWARD], rows, maximize=True, name='*) "-/ \\end{document}'
    )


def test_the_lines_are_the_models_and_add_up(tmp_path):
    def parsed(relation):
        left, sign, right = re.fullmatch(r"(.*) ([≤≥=]) (.*)", relation).groups()
        return sympy.sympify(re.sub(r"(\d) x", r"\1*x", left)) - sympy.sympify(right), sign

    for seed in range(120):
        result = solve(model := random_model(seed))
        if result.status == "unbounded" or is_only_feasible(model, result.status):
            continue
        lines = [line for line in text_of(model, ".md", tmp_path).splitlines() if line[:1] == "|"]
        *used, (_, _, last) = (
            [cell.strip() for cell in line.split("|")[1:-1]] for line in lines[2:]
        )
        (total, direction), items = (
            parsed(last),
            {i.name: (i, a) for i, a in items_with_entries(model)},
        )
        for multiplier, label, relation in used:
            (difference, sign), flip = parsed(relation), -1 if "(-)" in label else 1
            item, entries = items[label.removeprefix("bound of ").removesuffix(" (-)")]
            side = item.upper if (direction == "≤") == (flip > 0) else item.lower
            assert flip * difference == sum(a * sympy.Symbol(k) for k, a in entries.items()) - side
            assert Fraction(multiplier) > 0
            assert sign == direction or item.lower == item.upper
            total -= sympy.sympify(multiplier) * difference
        assert total == 0
        if result.status == "optimal":
            objective = sum(c.cost * sympy.Symbol(c.name) for c in model.columns) + model.constant
            assert parsed(last)[0] == objective - result.objective


def test_names_stay_text(tmp_path):
    html = MarkdownIt().enable("table").render(text_of(awkward(), ".md", tmp_path))
    assert ("<b>" in html, html.count("<tr>"), "&lt;b&gt;|" in html) == (
        False,
        len(AWKWARD) + 2,
        True,
    )
    assert "* a b:" in text_of(awkward(), ".txt", tmp_path)


def test_a_parametric_proof_goes_piece_by_piece(tmp_path):
    rows = [Row("a", {"x": t}, upper=1), Row("b", {"x": 1 - t}, upper=t / (t + 3))]
    curve = cpc_mp.parametric(model := Model([Column("x", 1)], rows, maximize=True), t, -4, None)
    text = text_of(model, ".txt", tmp_path, curve.certificate)
    assert text.count("For t in ") == len(curve.certificate.pieces)
    for words in ("For t in {-3}", "have a pole", "(1/t) * a: t x <= 1"):
        assert words in " ".join(text.split())
    assert compiles(text_of(model, ".tex", tmp_path, curve.certificate), ".tex", tmp_path)


def test_latex_compiles_alone_and_as_an_appendix(tmp_path):
    number = exp(-1) * pi**2 / (1 + sqrt(2)) - sympy.cbrt(3)
    models = [
        awkward(),
        delsarte(24, 8),
        Model([Column("x", number, 0, 7**200)]),
        Model([Column("x", -1)]),
    ]
    for model in models:
        assert compiles(text_of(model, ".tex", tmp_path), ".tex", tmp_path)
    host = r"\documentclass{article}\begin{document}\input{proof}\message{after}\end{document}"
    assert compiles(host, ".tex", tmp_path)
    assert "after" in (tmp_path / "compiled.log").read_text("latin-1")


def together(texts, suffix):
    """Many theorems behind one copy of the lemmas, to spare starting the prover for each."""
    word = "Theorem" if suffix == ".v" else "theorem"
    theorems = [re.split(rf"(?m)^{word} (?:bound|infeasible)$", text) for text in texts]
    return theorems[0][0] + "".join(f"{word} t{k}{body}" for k, (_, body) in enumerate(theorems))


@pytest.mark.parametrize("suffix", [".v", ".lean"])
def test_theorems_compile(suffix, tmp_path):
    crossed = Model([Column("x", 0, 1, 0)])
    models = [awkward(), crossed, Model([]), delsarte(24, 8), *map(random_model, range(40))]
    texts = [text_of(m, suffix, tmp_path) for m in models if solve(m).status != "unbounded"]
    texts = [text for text in texts if "eorem feasible" not in text]
    texts.append(text_of(models[3], suffix, tmp_path, cpc_mp.shorten(solve(models[3]), 4100)))
    assert sum("infeasible" in text for text in texts) > 3
    assert compiles(together(texts, suffix), suffix, tmp_path)
    assert not re.search("Admitted|admit|Axiom|sorry|axiom|native", "".join(texts[1:]))


@pytest.mark.parametrize("suffix", [".v", ".lean"])
def test_a_tighter_bound_does_not_compile(suffix, tmp_path):
    text = text_of(delsarte(24, 8), suffix, tmp_path)
    assert re.search(r"\+ 1 (<=|≤)\s+4096", text)
    assert not compiles(text.replace("4096", "4095"), suffix, tmp_path)


def test_what_cannot_be_written(tmp_path):
    with pytest.raises(InputError, match="no proof, and is not written"):
        text_of(delsarte(5, 3), ".tex", tmp_path, Certificate("bound", 1))
    with pytest.raises(InputError, match="Coq needs rational data"):
        text_of(Model([Column("x", sqrt(2))]), ".v", tmp_path)
    with pytest.raises(InputError, match="this model is unbounded"):
        text_of(Model([Column("x", -1)]), ".lean", tmp_path)
    assert not list(tmp_path.iterdir())


def test_json_that_an_earlier_release_wrote_under_such_a_name_still_opens(cli):
    shutil.copy(Path(__file__).parents[1] / "stored" / "certificate-1.json", "old.txt")
    assert cli("check", "problem2", "old.txt", "--certificate", "new.txt").status == 0
    assert "only JSON certificates are checked" in cli("check", "problem2", "new.txt").err


def with_marks_for_names(seed):
    """Its names are strung from the marks that open and close things in each language."""
    marks = [*"()*\"'\\{}%$#&|<>[]`_«»\n\r -/", "(*", "*)", "(*)", "-/", "/-", "--", "^^5c", "LEAK"]
    rng = random.Random(seed)
    names = list({"".join(rng.choices(marks, k=rng.randint(1, 6))) + " LEAK": 0 for _ in range(6)})
    rows = [Row(name, {name: 3}, lower=1) for name in names]
    columns = [Column(name, 1, upper=1 / 3) for name in names]  # which move, and so are named again
    return solve(Model(columns, rows, name=names[0]))


def outside_coq_comments(text):
    depth, code = 0, ""
    for token in re.findall(r"(?s)\(\*|\*\)|.", text):
        assert token != '"'  # a string hides the end of a comment
        depth += (token == "(*") - (token == "*)")
        code += token if not depth else ""
    return code


@pytest.mark.parametrize("seed", range(60))
def test_names_stay_text_in_every_language(tmp_path, seed):
    result = with_marks_for_names(seed)

    def written(suffix):
        write_certificate(result.model, result.certificate, path := tmp_path / f"p{suffix}")
        return path.read_text(encoding="utf-8")

    coq = outside_coq_comments(written(".v"))
    declared = re.findall(r"[\w']+", " ".join(re.findall(r"\(([\w'\s]+):", coq)))
    assert set(re.findall(r"[\w']*LEAK[\w']*", coq)) <= set(declared)
    assert coq.count("*)") == written(".v").count("*)")
    assert "LEAK" not in re.sub(r"«[^«»\n]*»|(?m:^-- .*)", "", written(".lean"))
    html = MarkdownIt("commonmark").enable("table").render(written(".md"))
    tags = {"h1", "p", "table", "thead", "tbody", "tr", "th", "td", "strong"}
    assert set(re.findall(r"<(\w+)", html)) <= tags
    body = written(".tex").partition("\\section*")[2]
    for name in re.findall(r"\\texttt\{((?:[^{}]|\{[^{}]*\})*)\}", body):
        assert not re.search(
            r"[\\%$#&^_{}]", re.sub(r"\\char\d+\{\}|\\[%$#&]|\{[^{}]*\}", "", name)
        )
    lines = [line.split() for line in written(".vipr").splitlines() if line[0] != "%"]
    count = len(result.model.columns)
    assert [len(words) for words in lines[: count + 3]] == [2, 2, *[1] * count, 2]


@pytest.mark.thorough
@pytest.mark.parametrize("suffix", [".v", ".lean"])
def test_a_model_without_an_objective_is_proved_feasible(suffix, tmp_path):
    rows = [Row("a", {"x": 1, "fun": 2}, 3), Row("b", {"x": 3, "fun": -3}, 1, 1), Row("c", {}, -1)]
    text = text_of(model := Model([Column("x", upper=7), Column("fun")], rows), suffix, tmp_path)
    assert "Claim. The model is feasible." in text_of(model, ".txt", tmp_path)
    assert compiles(text, suffix, tmp_path)
    assert not compiles(text.replace("11/9", "12/9"), suffix, tmp_path)


@pytest.mark.thorough
def test_latex_takes_a_multiplier_of_thousands_of_digits(tmp_path):
    model = Model([Column("x", 7**4000)], [Row("r", {"x": 3}, upper=1)], maximize=True)
    assert compiles(text_of(model, ".tex", tmp_path), ".tex", tmp_path)


def test_an_algebraic_number_in_a_heading_has_its_decimal(tmp_path):
    x, t = sympy.symbols("x t")
    curve = cpc_mp.maximize(x, [t * x <= 1, 3 * x <= t], parameter=(t, 1, 4))
    text = text_of(curve.model, ".md", tmp_path, curve.certificate)
    assert re.search(r"## For .*sqrt.* is about 1.73205\n", text)
