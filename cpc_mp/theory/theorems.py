"""All that `verify` knows of each algorithm: its rule, its rate, and what is promised of it.

Another algorithm needs a `Theorem` here and a rule in steps/rules.py or steps/primal_dual.py. The
rest of the package asks only the `Theorem`.
"""

from dataclasses import dataclass, field, replace
from functools import partial

from gmpy2 import mpq

from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.algorithms import Method
from cpc_mp.interior.cone.cone import BetaRule
from cpc_mp.interior.cone.cone import beta as rounded_beta
from cpc_mp.theory.arithmetic.irrational import root_bounds
from cpc_mp.theory.claims.inequalities import HALF, alpha
from cpc_mp.theory.steps import primal_dual, rules

_BETA_BITS = 256
_BETA_ROUNDING = mpq(1, 10**10)  # runs round beta down to 12 digits
_ORDERINGS = ("ordering", "ordering_literal")
_NEED_A_CONE = ("cone", "rate", "sharp_rate", "alpha", "iteration_bound", *_ORDERINGS)


@dataclass(frozen=True)
class Theorem:
    rule: rules.StepRule | None  # None for a user's, of which there is no second statement
    theta: mpq
    p: float
    beta: mpq  # as the options ask for it; (11) may be negative
    sharp_beta: mpq
    excuses: dict[str, str]  # by claim, why the theory does not promise it
    absent: dict[str, str] = field(default_factory=dict)  # and why it has no meaning
    alpha: mpq = HALF  # what the claim `alpha` asks for
    is_primal_dual: bool = False  # its cone is about the mean of x_j g_j
    statements: dict[str, str] = field(default_factory=dict)  # where they are not the paper's

    @property
    def cut(self) -> mpq:
        """What `rate` holds a run to. A beta that is not positive would promise nothing."""
        return self.beta if self.beta > 0 else self.sharp_beta

    @property
    def has_cone(self) -> bool:
        return "cone" not in self.absent


def theorem_for(method: Method, n: int, is_extended: bool = True) -> Theorem:
    theorem = _classical(method, n) if method.is_primal_dual else _of_paper(method, n)
    if is_extended:
        return theorem
    start = "the start is the one asked for, feasible"
    if theorem.has_cone:
        start += " and in the cone"
    return replace(
        theorem,
        absent=theorem.absent | {"verdict": "its cases are those of the extended problem"},
        statements=theorem.statements | {"start": start},
    )


def _classical(method: Method, n: int) -> Theorem:
    rule, radius = {
        "short-step": (primal_dual.rule_short_step, mpq(2, 5)),
        "mty": (primal_dual.rule_mty, mpq(1, 4)),
    }[method.letter]
    beta = _checked(method.beta(n), primal_dual.ALPHA / root_bounds(mpq(n), _BETA_BITS)[1])
    absent = dict.fromkeys(("sharp_rate", *_ORDERINGS), "it speaks of the paper's algorithms")
    statements = {
        "cone": f"||Xg - mu e||_2 <= {decimal_text(radius)} mu throughout, also for mu = x'g / n",
        "rate": "mu_(k+1) <= (1 - beta) mu_k, with beta = 0.4 / sqrt(n) to 12 digits",
        "alpha": "mu_(k+1) <= (1 - 0.4 / sqrt(n)) mu_k",
    }
    return Theorem(rule, radius**2, 2, beta, beta, {}, absent, primal_dual.ALPHA, True, statements)


def _of_paper(method: Method, n: int) -> Theorem:
    theta, p = method.theta, method.p
    beta, sharp = (_checked_beta(rule, theta, n) for rule in (method.beta_rule, "sharp"))
    if method.letter == "E":
        excuses = {"feasible": "E does not keep g(u) > 0", "verdict": "E is not proved to converge"}
        absent = dict.fromkeys(_NEED_A_CONE, "E has no mu and no cone")
        return Theorem(rules.rule_e, theta, p, beta, sharp, excuses, absent)

    if method.rule is not None:
        absent = {"step": "a rule is its own definition"}
        return Theorem(None, theta, p, beta, sharp, _excuses(method, n, sharp), absent)

    cone = rules.Cone(theta, p, sharp)
    by_letter: dict[str, rules.StepRule] = {
        "A": partial(rules.rule_a, lambda bits: [beta, _beta(method.beta_rule, theta, n, bits)]),
        "B": partial(rules.rule_b, cone),
        "C": partial(rules.rule_c, cone),
        "D": partial(rules.rule_d, cone),
    }
    return Theorem(by_letter[method.letter], theta, p, beta, sharp, _excuses(method, n, sharp))


def _excuses(method: Method, n: int, sharp_beta: mpq) -> dict[str, str]:
    excuses = {"ordering_literal": "the printed (12) has an index shift"}
    cuts_by_11 = method.letter == "A" and method.beta_rule == "paper"
    if cuts_by_11:
        excuses["sharp_rate"] = "A cuts by (11): try --beta sharp"
    if method.theta != HALF:
        excuses["alpha"] = "promised only at theta = 1/2"
    elif cuts_by_11:
        excuses["alpha"] = "with (11), alpha only tends to 0.5: try --beta sharp"
    elif not alpha(sharp_beta, n).holds:
        excuses["alpha"] = "promised only for n >= 3"
    if method.p > 4:
        unproved = ("rate", "sharp_rate", "alpha", "iteration_bound", "ordering")
        excuses |= dict.fromkeys(unproved, "proved only for p <= 4")
    return excuses


def _beta(rule: BetaRule, theta: mpq, n: int, bits: int) -> mpq:
    """(11) or beta*, from below, with its roots to so many bits."""
    if rule == "paper":
        return (root_bounds(theta * (1 - theta) * n, bits)[0] - theta) / (n - theta)
    at_edge = root_bounds(theta * (1 - theta) / (n - theta), bits)[0]
    return min(at_edge, 1 / (1 + root_bounds(n / theta, bits)[1]))


def _checked_beta(rule: BetaRule, theta: mpq, n: int) -> mpq:
    return _checked(rounded_beta(rule, theta, n), _beta(rule, theta, n, _BETA_BITS))


def _checked(used: mpq, true: mpq) -> mpq:
    """The short number that runs use, unless it is not the formula's value rounded down."""
    return used if 0 <= true - used <= abs(true) * _BETA_ROUNDING else true
