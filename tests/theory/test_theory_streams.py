"""Streams of iterates, and the workbench that makes them."""

import weakref
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
from theory_support import as_fraction, dense_data, recorded

import cpc_mp
from cpc_mp import CentralPath, InputError, problem1, problem2, verify

OPTIONS = {"d": 256, "gap": "1e-3", "dps": 40}


def summary(report):
    # Without an Iterate's lambdas, D's step is matched only as closely as it has to be.
    return [(c.name, c.outcome, c.checked, c.name == "step" or c.margin) for c in report.claims]


def test_iterates_and_plain_fractions_give_the_report_of_the_run():
    fractions = [
        (map(as_fraction, x), map(as_fraction, u), as_fraction(mu))
        for x, u, mu in recorded(problem2(), **OPTIONS)
    ]
    own = summary(verify(problem2(), **OPTIONS))
    assert summary(verify(problem2(), cpc_mp.iterates(problem2(), **OPTIONS), **OPTIONS)) == own
    assert summary(verify(problem2(), fractions, **OPTIONS)) == own


def test_a_stream_is_not_held_in_memory():
    alive, most = weakref.WeakSet(), 0

    def watched():
        nonlocal most
        for point in cpc_mp.iterates(problem2(), **OPTIONS):
            alive.add(point)
            most = max(most, len(alive))
            yield point

    assert verify(problem2(), watched(), **OPTIONS).iterations > 15
    assert most <= 3


def test_a_short_stream_leaves_the_bound_undecided():
    report = verify(problem2(), recorded(problem2(), **OPTIONS)[:5], **OPTIONS)
    assert (report.status, report.iterations) == ("stream_ended", 4)
    assert (report["cone"].holds, report["iteration_bound"].outcome) == (True, "undecided")


@pytest.mark.parametrize(
    ("stream", "message"),
    [
        ([], "no iterates"),
        ([7], "iterate 0 is neither"),
        ([([1, 1], [0], 1)], "needs 4 and 2"),
        ([([1, 1, 1, float("nan")], [0, -1], 1)], "iterate 0: NaN"),
        ([([1, 1, 1, 1], [0, mpmath.inf], 1)], "not a finite number"),
        ([([1, 1, 1, 1], [0, -1], "much")], "not a number"),
    ],
)
def test_a_bad_stream_is_refused(stream, message):
    with pytest.raises(InputError, match=message):
        verify(problem1(), stream)


def test_bad_calls_are_refused():
    with pytest.raises(InputError, match="name a problem"):
        verify(algorithm="A")
    with pytest.raises(InputError, match="paper's algorithms"):
        verify(problem1(), algorithm="mehrotra")
    with pytest.raises(InputError, match="time_limit"):
        verify(problem1(), time_limit=-1)
    with pytest.raises(TypeError, match="unknown option"):
        verify(problem1(), thetta=0.5)


def test_ctrl_c_is_not_swallowed():
    def interrupted():
        yield CentralPath(problem1()).start
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        verify(problem1(), interrupted())


def test_the_callers_precision_neither_matters_nor_changes():
    usual = summary(verify(problem1(), gap="1e-3"))
    with mpmath.workdps(3), gmpy2.context(precision=7):
        assert summary(verify(problem1(), gap="1e-3")) == usual
        assert (mpmath.mp.dps, gmpy2.get_context().precision) == (3, 7)


@pytest.mark.parametrize("digits", [{"dps": 40}, {"backend": "float64"}], ids=str)
def test_algorithm_a_written_on_the_workbench_is_algorithm_a(digits):
    options = {"algorithm": "A", "beta": "sharp", "d": 4, "gap": "1e-3", **digits}
    path = CentralPath(problem1(), **options)

    def rule():
        x, u, mu = path.start
        while True:
            yield x, u, mu
            x, u = path.primal_step(x, u, mu)
            mu = (1 - path.beta) * mu

    report = path.verify(rule())
    assert report
    assert (report["rate"].holds, report["alpha"].holds) == (True, True)
    assert report.iterations == len(recorded(problem1(), **options)) - 1


def test_the_steps_are_the_printed_ones():
    path = CentralPath(problem2(), d=4)
    A, b, c = (np.array(part, dtype=float) for part in dense_data(problem2(), d=4))
    x0, u0, mu0 = path.start
    x, g, mu = x0.astype(float), c - A.T @ u0.astype(float), 0.8 * float(mu0)
    assert path.g(u0).astype(float) == pytest.approx(g)

    u = np.linalg.solve(A * x**2 @ A.T, A @ (x**2 * c) - mu * b)
    primal = np.concatenate(path.primal_step(x0, u0, mu)).astype(float)
    assert primal == pytest.approx([*(2 * x - x**2 * (c - A.T @ u) / mu), *u])

    r = np.linalg.solve(A / g**2 @ A.T, b - mu * A @ (1 / g))
    dual = np.concatenate(path.dual_step(u0, mu)).astype(float)
    assert dual == pytest.approx([*(mu / g + A.T @ r / g**2), *(u0.astype(float) + r / mu)])


@pytest.mark.parametrize(("algorithm", "reach"), [("C2", 0.25), ("C4", 0.5**1.5), ("Cinf", 0.5)])
def test_in_cone_uses_the_algorithms_norm(algorithm, reach):
    # At the start, with mu0 / mu = 1 + size, each of the four deviations is -size.
    path = CentralPath(problem1(), algorithm=algorithm, theta=Fraction(1, 4))
    x, u, mu = path.start
    assert path.in_cone(x, u, mu / (1 + 0.999 * reach))
    assert not path.in_cone(x, u, mu / (1 + 1.001 * reach))


def test_the_workbench_refuses_bad_arguments():
    path = CentralPath(problem1())
    x, u, mu = path.start
    with pytest.raises(InputError, match="x has 2 entries"):
        path.primal_step(x[:2], u, mu)
    with pytest.raises(InputError, match="mu must be positive"):
        path.primal_step(x, u, 0)
    with pytest.raises(InputError, match=r"g\(u\) > 0"):
        path.dual_step(-u, mu)
    with pytest.raises(InputError, match="positive weights"):
        path.solve_normal(-x, u)
    with pytest.raises(InputError, match=r"x > 0 and g\(u\) > 0"):
        path.primal_dual_step(-x, u, mu)


def test_a_sound_rule_that_leaves_the_2_norm_cone_is_not_refuted():
    path = CentralPath(problem2(), algorithm="C4", theta="1/2", gap="1e-3")

    def backtracking():
        x, u, mu = path.start
        while True:
            yield x, u, mu
            target = mu / 10
            while not path.in_cone(*path.primal_step(x, u, target), target):
                target = (target + mu) / 2
            (x, u), mu = path.primal_step(x, u, target), target

    report = path.verify(backtracking(), max_iterations=20)
    assert report.ok
    assert 0 < report["ordering"].checked < 20
    assert "left out" in report["ordering"].note
