"""The library inside someone else's program: its gmpy2 settings, its pickles and its forks."""

import copy
import os
import pickle
import subprocess
import sys
from fractions import Fraction
from itertools import islice
from pathlib import Path

import gmpy2
import mpmath
import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure

import cpc_mp
from cpc_mp import Column, Model, Row
from cpc_mp.core.rationals import binary_value
from cpc_mp.processes.pool import Processes

PLAN = Path(__file__).parents[1] / "examples" / "plan.lp"
NARROW = {"precision": 5, "emax": 8, "emin": -8, "subnormalize": True, "round": gmpy2.RoundUp}
TRAPS = {f"trap_{name}": True for name in ("inexact", "overflow", "underflow", "invalid", "erange")}
FLOATS = [gmpy2.mpfr("1.1e300"), gmpy2.mpfr("0.1", 200), mpmath.mpf("1e-30"), np.float32(0.1)]
NAN, INFINITY = gmpy2.nan(), gmpy2.inf()
NO_REGION = Model(
    [Column("x", 1), Column("y", 1)],
    [Row("low", {"x": 1, "y": 1}, upper=1), Row("high", {"x": 1, "y": 2}, lower=4)],
)
QUICK = {"gap": "1e-3", "d": 1000}


def bits_of(point):
    numbers = [*point.x, *point.u, *point.g, point.mu, point.gap, *point.lambdas]
    return point.k, repr(point), list(map(binary_value, numbers))


def run_of(backend, algorithm="D4"):
    dps = None if backend == "float64" else 60
    points = cpc_mp.iterates(cpc_mp.problem2(), algorithm=algorithm, backend=backend, dps=dps, d=9)
    return list(islice(points, 4))


def written_and_read(folder):
    model = cpc_mp.read(PLAN)
    certificate = cpc_mp.solve(model).certificate
    cpc_mp.write(model, folder / "plan.mps")
    cpc_mp.write_certificate(model, certificate, folder / "proof.json")
    return cpc_mp.read(folder / "plan.mps").rows, bool(cpc_mp.check(model, folder / "proof.json"))


def verified(backend):
    report = cpc_mp.verify(cpc_mp.problem1(), backend=backend, **QUICK)
    return report.ok, [(claim.name, claim.holds, claim.margin) for claim in report.claims]


def plotted(plot, model):
    ax = plot(model, Figure().subplots(), **QUICK)
    return [line.get_xydata().tolist() for line in ax.lines], [t.get_position() for t in ax.texts]


def stepped():
    path = cpc_mp.CentralPath(cpc_mp.problem1())
    x, u, _ = path.start
    return [list(vector) for vector in path.primal_step(x, u, FLOATS[0])]


ENTRIES = {
    "model": lambda _: [Column("x", value, value, INFINITY) for value in FLOATS],
    "files": written_and_read,
    "iterates": lambda _: [bits_of(run_of("flint", name)[-1]) for name in ("A", "E", "mehrotra")],
    "info": lambda _: vars(cpc_mp.info(cpc_mp.problem5(6), theta=FLOATS[1])),
    "verify in flint": lambda _: verified("flint"),
    "verify in mpmath": lambda _: verified("mpmath"),
    "CentralPath": lambda _: stepped(),
    "explain": lambda _: cpc_mp.explain(NO_REGION, others=(), **QUICK).html,
    "plot_region": lambda _: plotted(cpc_mp.plot_region, NO_REGION),
    "linprog": lambda _: repr(
        cpc_mp.linprog(FLOATS, bounds=(FLOATS[1], NAN), floats="simplest", rounded=True)
    ),
    "minimize": lambda _: cpc_mp.minimize(0.7, [sympy.Symbol("x") >= 1e-30]).objective,
}


@pytest.mark.parametrize("settings", [NARROW, NARROW | TRAPS], ids=["narrow", "trapping"])
@pytest.mark.parametrize("entry", ENTRIES)
def test_the_callers_gmpy2_context_changes_nothing_and_is_not_changed(entry, settings, tmp_path):
    with gmpy2.context(**settings):
        before = repr(gmpy2.get_context())
        answer = ENTRIES[entry](tmp_path)
        assert repr(gmpy2.get_context()) == before
    assert answer == ENTRIES[entry](tmp_path)


def test_a_stream_of_iterates_runs_in_its_authors_context():
    precisions = []

    def stream():
        for point in run_of("flint"):
            precisions.append(gmpy2.get_context().precision)
            yield point

    with gmpy2.context(precision=77):
        cpc_mp.verify(cpc_mp.problem2(), stream(), d=9)
    assert precisions == [77] * 4


@pytest.mark.parametrize("algorithm", ["D4", "mehrotra"])
@pytest.mark.parametrize("backend", ["mpmath", "mpmath-dense", "flint", "float64"])
def test_iterates_survive_pickling_bit_for_bit(backend, algorithm):
    point = run_of(backend, algorithm)[-1]
    twins = [pickle.loads(pickle.dumps(point, protocol)) for protocol in (2, 4, 5)]
    for twin in (*twins, copy.deepcopy(point)):
        assert bits_of(twin) == bits_of(point)
        assert not any(vector.flags.writeable for vector in (twin.x, twin.u, twin.g))
        with gmpy2.context(precision=203):  # flint's numbers compute at the caller's precision
            assert list(twin.x * twin.g / twin.mu) == list(point.x * point.g / point.mu)
            assert list(twin.x * point.g) == list(point.x * point.g)
    assert backend != "flint" or twins[0].mu.precision == point.mu.precision == 203


def test_mpmath_iterates_come_back_from_a_worker_with_their_digits():
    with Processes(1) as pool:
        points = pool.submit(run_of, "mpmath").result()
    assert list(map(bits_of, points)) == list(map(bits_of, run_of("mpmath")))
    alone = pickle.loads(pickle.dumps(points[-1].mu))
    third = binary_value(alone / (3 * alone))
    assert abs(third - Fraction(1, 3)) < Fraction(1, 10**60)
    assert mpmath.mp.dps == 15
    report = cpc_mp.verify(cpc_mp.problem2(), points, d=9, dps=60)
    assert [claim.name for claim in report.claims if claim.expected and claim.holds is False] == []


def test_a_workers_standard_input_is_not_the_pipe_of_its_calls():
    with Processes(1) as pool:
        assert os.path.samestat(pool.submit(os.fstat, 0).result(), os.stat(os.devnull))
        assert pool.submit(os.read, 0, 1).result() == b""
        assert pool.submit(pow, 2, 5).result() == 32


FORK = """
import os, signal, threading, flint
from gmpy2 import mpq
from cpc_mp.interior.backends import flint_dense
from cpc_mp.interior.backends import make_backend

backend, usual = make_backend("flint", 50), flint.ctx.prec
matrix = flint_dense.DenseMatrix(backend, [{0: mpq(2), 1: mpq(3)}], 2)
is_inside, is_forking = threading.Event(), threading.Event()
os.register_at_fork(before=is_forking.set)

def work():
    with flint_dense.flint_setting("prec", 999):
        is_inside.set()
        is_forking.wait()

threading.Thread(target=work).start()
is_inside.wait()
child = os.fork()
signal.alarm(20)
with backend.active():
    assert list(matrix @ backend.vector([5])) == [10, 15]
assert flint.ctx.prec == usual
assert not child or os.waitpid(child, 0)[1] == 0
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_child_forked_while_a_thread_is_in_flint_can_use_it():
    run = subprocess.run([sys.executable, "-c", FORK], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
