"""Shared by the tests of the formats: reading from a string, random models and HiGHS."""

import math
import re
import warnings
from fractions import Fraction

import highspy
from peer_programs import run

from cpc_mp.formats.reading import read
from cpc_mp.formats.writing import write
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model, provenance_of

BAKERY_LP = """\
Maximize
 income: 5 bread + 2.5 buns
Subject To
 flour: 0.4 bread + 0.1 buns <= 12
 orders: bread - buns >= -8
Bounds
 buns <= 60
End
"""
BAKERY_MPS = """\
NAME bakery
OBJSENSE
    MAX
ROWS
 N  income
 L  flour
 G  orders
COLUMNS
    bread  income  5  flour  0.4
    bread  orders  1
    buns  income  2.5  flour  0.1
    buns  orders  -1
RHS
    limits  flour  12  orders  -8
BOUNDS
 UP  caps  buns  60
ENDATA
"""
BAKERY = Model(
    [Column("bread", 5), Column("buns", Fraction(5, 2), upper=60)],
    [
        Row("flour", {"bread": Fraction(2, 5), "buns": Fraction(1, 10)}, upper=12),
        Row("orders", {"bread": 1, "buns": -1}, lower=-8),
    ],
    maximize=True,
    name="bakery",
)
AWKWARD_NAMES = [
    *["x", "y", "e", "e1", "E2", "d3", "obj", "obj_2", "r1", "r1_upper", "a_b", "a b", "a-b", " "],
    *["end", "End", "st", "s.t.", "free", "inf", "Infinity", "nan", "inflow", "bin", "max", "to"],
    *["subject", "RHS", "rhs", "NAME", "ENDATA", "RNG", "BND", "'MARKER'", "MARKER", "OBJSENSE"],
    *["1", "2x", ".5", "1e5", "*", "*a", "$", "$a", "a$", "a\\b", "a:b", "<=", "x[1]", "x(1,2)"],
    *["x/2", "(x", "a;", 'say "hi"', "a\nb", "a\tb", "\x1b[0m", "\u2028", "\ud800", "x²", "_"],
    *["мука", "小麦", "größe", "n" * 300, "MAXFLOW", "ranges", "S1", "sos", "semi", "int"],
]


def read_with_doubts(path, **options):
    """No reader warns. The doubts are the errors that `solve` raises if its answer hangs on one."""
    with warnings.catch_warnings(action="error"):
        model = read(path, **options)
    return model, [doubt.message for doubt in provenance_of(model).doubts]


def written_with_warnings(model, path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        write(model, path)
    return [str(warning.message) for warning in caught]


def without_notes(text):
    """The file as a solver that skips comments sees it."""
    return re.sub(r"(?m)^. cpc_mp: .*\n", "", text)


def edited(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


def random_model(rng, *, decimals=False):
    """With `decimals`, every number terminates and has a size that HiGHS keeps."""

    def number():
        if decimals or rng.random() < 0.5:
            return Fraction(rng.randint(-999, 999), rng.choice([1, 1, 8, 10, 1000]))
        size = rng.choice([1, 10**20, 10**30, 10**100, Fraction(1, 10**40), Fraction(22, 7)])
        return rng.choice([-1, 1]) * size

    def bounds():
        lower, upper = number(), number()
        sides = [(None, None), (lower, None), (None, upper), (lower, upper), (lower, lower)]
        return rng.choice([*sides, (0, upper), (0, None), (lower, 0)])

    names = rng.sample(AWKWARD_NAMES, rng.randint(0, 6))
    columns = [Column(name, rng.choice([0, number()]), *bounds()) for name in names]
    rows = [
        Row(name, {c: number() for c in rng.sample(names, rng.randint(0, len(names)))}, *bounds())
        for name in rng.sample(AWKWARD_NAMES, rng.randint(0, 5))
    ]
    return Model(
        columns,
        rows,
        maximize=rng.random() < 0.5,
        constant=rng.choice([0, number()]),
        name=rng.choice(["", "plan", "two  words", *AWKWARD_NAMES]),
    )


def highs_reading(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def loaded_in_highs(model):
    """Through its API, so that no reader is involved."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    index = {column.name: j for j, column in enumerate(model.columns)}
    for j, column in enumerate(model.columns):
        highs.addCol(float(column.cost), *float_sides(column), 0, [], [])
        highs.passColName(j, column.name)
    for i, row in enumerate(model.rows):
        entries = [index[name] for name in row.coefficients]
        values = [float(value) for value in row.coefficients.values()]
        highs.addRow(*float_sides(row), len(entries), entries, values)
        highs.passRowName(i, row.name)
    highs.changeObjectiveOffset(float(model.constant))
    if model.maximize:
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highs


def optimum_by_highs(model):
    """The optimal value, or None if there is none."""
    highs = loaded_in_highs(model)
    highs.run()
    is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if is_optimal else None


def float_sides(item):
    lower = -math.inf if item.lower is None else float(item.lower)
    return lower, math.inf if item.upper is None else float(item.upper)


def lp_solve(*arguments):
    return run("lp_solve", *arguments)


def summary_by_highs(path):
    """As `summary`, for the model that HiGHS reads."""
    lp = highs_reading(path).getLp()
    matrix = lp.a_matrix_
    rows = [[0.0] * lp.num_col_ for _ in range(lp.num_row_)]
    for j in range(lp.num_col_):
        for k in range(matrix.start_[j], matrix.start_[j + 1]):
            rows[matrix.index_[k]][j] = matrix.value_[k]
    return _summary(
        lp.sense_ == highspy.ObjSense.kMaximize,
        lp.offset_,
        zip(lp.col_cost_, lp.col_lower_, lp.col_upper_, strict=True),
        zip(rows, lp.row_lower_, lp.row_upper_, strict=True),
    )


def summary(model):
    """Rounded numbers without names, and each finite side of a row as an inequality of its own."""
    names = [column.name for column in model.columns]
    return _summary(
        model.maximize,
        model.constant,
        [(column.cost, *float_sides(column)) for column in model.columns],
        [
            ([row.coefficients.get(name, 0) for name in names], *float_sides(row))
            for row in model.rows
        ],
    )


def _summary(maximize, constant, columns, rows):
    def rounded(*values):
        return [round(float(value), 9) for value in values]

    inequalities = [
        (relation, rounded(*coefficients, side))
        for coefficients, lower, upper in rows
        for relation, side in ((">=", lower), ("<=", upper))
        if math.isfinite(side)
    ]
    return maximize, rounded(constant), [rounded(*column) for column in columns], inequalities
