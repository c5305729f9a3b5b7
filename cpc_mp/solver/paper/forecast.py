"""The warning, before its first step, of a run that will take more than a few minutes.

It times a trial step. That time only words the warning, and never changes the run.
"""

import math
import time
import warnings

from gmpy2 import mpq

from cpc_mp.core.clock import OutOfTime, check_time, seconds_left, time_limit
from cpc_mp.core.errors import InputWarning, TooFewDigits
from cpc_mp.core.rationals import log10
from cpc_mp.exact.linalg.arithmetic import Arithmetic
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.backends import DOUBLES, FASTEST, MIXED
from cpc_mp.interior.cone.steps import PrimalStep
from cpc_mp.interior.iterate import Iterate
from cpc_mp.interior.rounded import RoundedProblem, computing
from cpc_mp.solver.paper.plan import Plan

_LONG_SECONDS = 180
_TRIAL_SECONDS = 2
_SECONDS_PER_WORK = 3e-7  # roughly; it serves where no step is timed
_ROUGHNESS = 10  # of that figure
_FIXED_WORK = 500  # of a step of any size
_REST_OF_STEP = 1.5  # the search for lambda and the new point, beside the timed part
_MIXED_STEP_SECONDS, _MIXED_SECONDS_PER_ENTRY = 1e-4, 2e-9  # the entries of an m x n array
_PIVOT_SECONDS = 5e-9  # of all the exact pivots, for each nonzero of A times m^2
_USUAL_CUTS = {"E": 0.6, "mty": 0.8}  # E's step, and about what a predictor achieves
_MODEST_D = 10**6
_LEAST_USUAL_SPEED = mpq(1, 20)  # of theta (1 - theta), which is alpha squared


def warn_if_long(
    plan: Plan, problem: RoundedProblem, start: Iterate, most: float, cost: float = 1
) -> None:
    """`most` limits the iterations, and `cost` is the price of each beside that in `solve`."""
    if plan.method.rule is not None or seconds_left() <= _LONG_SECONDS:
        return
    iterations = min(expected_iterations(plan), most)
    steps = cost * iterations * (2 if plan.method.letter in ("D", "mty") else 1)
    in_mixed = None if plan.direction_bits else _seconds_in_mixed(plan, steps)
    seconds = in_mixed if in_mixed and plan.backend == MIXED else _seconds(problem, start, steps)
    if seconds > _LONG_SECONDS:
        warnings.warn(
            f"this run will take about {_duration(seconds)}: some {_roughly(iterations)} "
            f"iterations of {plan.method.name} on {problem.m} x {problem.n}, with {plan.dps} "
            f"digits. To shorten it, try {'; '.join(_shortcuts(plan, in_mixed))}",
            InputWarning,
            stacklevel=2,
        )


def expected_iterations(plan: Plan) -> float:
    """Near the optimum a Newton step leaves delta_j = 1 - 1/lambda where x_j or g_j tends to 0.

    With k such entries, the cone allows 1/lambda = 1 + sqrt(theta) / k^(1/p). For the primal step
    k is n - m, and for the dual step m.
    """
    method, m, n = plan.method, len(plan.data.b), plan.n

    def fall(k: int) -> float:
        return math.log1p(math.sqrt(method.theta) / max(k, 1) ** (1 / method.p))

    by_letter = {"B": fall(n), "C": fall(n - m), "D": fall(n - m) + fall(m)}
    cut = _USUAL_CUTS.get(method.letter) or float(method.guaranteed_cut(n))
    whole_fall = max(log10(n * plan.mu0 / plan.gap) * math.log(10), 1)
    return whole_fall / by_letter.get(method.letter, -math.log1p(-cut))


def _seconds_in_mixed(plan: Plan, steps: float) -> float:
    """From sizes alone, since the tableau's fill is not known until the run has made it."""
    m, entries = len(plan.data.b), sum(map(len, plan.data.columns))
    each = _MIXED_STEP_SECONDS + _MIXED_SECONDS_PER_ENTRY * m * plan.n
    return steps * each + _PIVOT_SECONDS * entries * m * m


def _seconds(problem: RoundedProblem, start: Iterate, steps: float) -> float:
    price = Arithmetic.rounded(problem.backend.bits).price
    rough = _SECONDS_PER_WORK * (_FIXED_WORK + problem.A.work) * price
    if steps * rough * _ROUGHNESS <= _LONG_SECONDS:
        return 0
    return steps * (_seconds_per_step(problem, start) or max(rough, _TRIAL_SECONDS))


def _seconds_per_step(problem: RoundedProblem, start: Iterate) -> float | None:
    """None if a trial step does not end in time."""
    try:
        with time_limit(_TRIAL_SECONDS), computing(problem.backend):
            # The start's numbers are short, and so quicker to work with than later ones.
            long = problem.backend.number(mpq(6, 7))
            x, g, began = start.x * long, start.g * long, time.thread_time()
            PrimalStep(problem, x, start.u, g, start.mu * long)
            return _REST_OF_STEP * (time.thread_time() - began)
    except (OutOfTime, TooFewDigits):
        check_time()
        return None


def _shortcuts(plan: Plan, in_mixed: float | None) -> list[str]:
    d, theta = plan.extended.d, plan.method.theta
    faster = f"--backend {FASTEST}"
    if in_mixed is not None:
        faster = f"--backend {MIXED}, for about {_duration(in_mixed)}"
    ways = {
        faster: plan.backend not in (MIXED, DOUBLES, FASTEST if in_mixed is None else MIXED),
        "--algorithm D4": plan.method.letter in ("A", "B", "C", "short-step"),
        f"--d 1e6 in place of {decimal_text(d, 2)}": not plan.start and d > _MODEST_D**2,
        "--theta 0.5": plan.method.takes_theta and theta * (1 - theta) < _LEAST_USUAL_SPEED,
        "a larger --gap": True,
        "a smaller --dps": plan.dps > plan.digits_needed,
        "or, for the answer alone, solve with --algorithm auto and no --dps": True,
    }
    return [way for way, helps in ways.items() if helps]


def _duration(seconds: float) -> str:
    units = (("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60))
    name, length = next((unit for unit in units if seconds >= 2 * unit[1]), ("seconds", 1))
    return f"{_roughly(max(seconds / length, 2))} {name}"


def _roughly(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.0f}"
