"""The algorithms that follow a central path: by name, or as a user's rule."""

import math
import re
from dataclasses import dataclass, replace
from functools import partial

from gmpy2 import mpq

from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_P
from cpc_mp.core.text import quoted
from cpc_mp.fields.numbers import decimal_text
from cpc_mp.interior.cone.algorithm_a import algorithm_a
from cpc_mp.interior.cone.algorithm_b import algorithm_b
from cpc_mp.interior.cone.algorithm_c import algorithm_c
from cpc_mp.interior.cone.algorithm_d import algorithm_d
from cpc_mp.interior.cone.algorithm_e import algorithm_e
from cpc_mp.interior.cone.cone import BetaRule, beta, cut_for
from cpc_mp.interior.rivals import mty, short_step
from cpc_mp.interior.rounded import Algorithm
from cpc_mp.interior.rules.rule import Rule, name_of

_PRIMAL_DUAL_THETA = {"short-step": short_step.THETA, "mty": mty.THETA}


@dataclass(frozen=True)
class Method:
    """An algorithm, with its parameters."""

    letter: str  # the paper's "A" to "E"; or "short-step", "mty" or "rule"
    p: float  # an even number, or math.inf
    theta: mpq
    beta_rule: BetaRule
    rule: Rule | None = None
    has_true_gap: bool = True  # False for E as the paper's table runs it

    @classmethod
    def of_rule(cls, rule: Rule, theta: mpq | None, beta_rule: BetaRule) -> "Method":
        """A rule is given the cone and the beta of D4."""
        return replace(cls.named("D4", theta, beta_rule), letter="rule", rule=rule)

    @classmethod
    def named(cls, name: str, theta: mpq | None = None, beta_rule: BetaRule = "paper") -> "Method":
        word = name.lower().replace("_", "-")
        if word in _PRIMAL_DUAL_THETA:
            return cls(word, 2.0, _PRIMAL_DUAL_THETA[word], "paper")
        match = re.fullmatch(r"([ABE])|([CD])_?([0-9]{1,9}|INF)", name.upper())
        if not match:
            raise InputError(
                f"unknown algorithm {quoted(name)}: choose A, B, C<p>, D<p> (p even or inf, "
                "as in C4 or Dinf), E, short-step, mty, mehrotra or auto"
            )
        letter, p = match[1] or match[2], float(match[3] or 2)
        if p != math.inf and (p % 2 or not 2 <= p <= MAX_P):
            raise InputError(
                f"algorithm {quoted(name)}: p must be even, from 2 to {MAX_P}, or inf; "
                f"try {letter}4 or {letter}inf"
            )
        if theta is None:
            theta = mpq(1, 2) if letter == "A" else mpq(9, 10)
        return cls(letter, p, theta, beta_rule)

    @property
    def name(self) -> str:
        if self.rule is not None:
            return name_of(self.rule)
        return f"{self.letter}{self.p:g}" if self.letter in ("C", "D") else self.letter

    @property
    def is_primal_dual(self) -> bool:
        """Whether it is one of the classical methods, whose theta and beta are fixed."""
        return self.letter in _PRIMAL_DUAL_THETA

    @property
    def takes_theta(self) -> bool:
        return self.letter != "E" and not self.is_primal_dual

    @property
    def keeps_to_cone(self) -> bool:
        return self.letter not in ("E", "rule")

    @property
    def has_proved_rate(self) -> bool:
        """Whether a theorem says that each iteration cuts mu by `guaranteed_cut`."""
        return self.keeps_to_cone and self.p <= 4

    def beta(self, n: int) -> mpq:
        """The run's beta for n columns: A's cut in mu, and the least cut of the others."""
        if self.is_primal_dual:
            return cut_for(short_step.ALPHA, n)  # both theorems have this alpha
        return beta(self.beta_rule, self.theta, n)

    def guaranteed_cut(self, n: int) -> mpq:
        """The run's beta where that is positive, and otherwise the sharp one."""
        return self.beta(n) if self.beta(n) > 0 else beta("sharp", self.theta, n)

    def cone(self, n: int) -> tuple[mpq, float, mpq]:
        """theta, p and the cut, as a rule is given them."""
        return self.theta, self.p, self.guaranteed_cut(n)

    def algorithm(self, n: int) -> Algorithm:
        if self.rule is not None:
            from cpc_mp.interior.rules.algorithm import RuleAlgorithm

            return RuleAlgorithm(self.rule, *self.cone(n))
        match self.letter:
            case "short-step":
                return short_step.short_step
            case "mty":
                return mty.mty
            case "A":
                if self.beta(n) <= 0:
                    raise InputError(
                        f"algorithm A cannot move: (11) gives beta <= 0 for n = {n} and theta = "
                        f"{decimal_text(self.theta)}; use --beta sharp, "
                        f"or --theta below {n}/{n + 1}"
                    )
                return partial(algorithm_a, beta=self.beta(n))
            case "B":
                return partial(algorithm_b, theta=self.theta)
            case "C":
                return partial(algorithm_c, theta=self.theta, p=self.p)
            case "D":
                return partial(algorithm_d, theta=self.theta, p=self.p)
        return partial(algorithm_e, has_true_gap=self.has_true_gap)
