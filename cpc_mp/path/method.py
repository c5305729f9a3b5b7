"""The paper's algorithms by name."""

import math
import re
from dataclasses import dataclass
from functools import partial

from gmpy2 import mpq

from cpc_mp.base.errors import InputError
from cpc_mp.base.limits import MAX_P
from cpc_mp.base.text import quoted
from cpc_mp.model.numbers import decimal_text
from cpc_mp.path.algorithm_a import algorithm_a
from cpc_mp.path.algorithm_b import algorithm_b
from cpc_mp.path.algorithm_c import algorithm_c
from cpc_mp.path.algorithm_d import algorithm_d
from cpc_mp.path.algorithm_e import algorithm_e
from cpc_mp.path.cone import BetaRule, beta
from cpc_mp.path.rounded import Algorithm


@dataclass(frozen=True)
class Method:
    """One of the paper's algorithms, with its parameters."""

    letter: str
    p: float  # an even number, or math.inf
    theta: mpq
    beta_rule: BetaRule

    @classmethod
    def named(cls, name: str, theta: mpq | None = None, beta_rule: BetaRule = "paper") -> "Method":
        match = re.fullmatch(r"([ABE])|([CD])_?([0-9]{1,9}|INF)", name.upper())
        if not match:
            raise InputError(
                f"unknown algorithm {quoted(name)}: choose A, B, C<p>, D<p> (p even or inf, "
                "as in C4 or Dinf), E, mehrotra or auto"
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
        return f"{self.letter}{self.p:g}" if self.letter in "CD" else self.letter

    def beta(self, n: int) -> mpq:
        """The run's beta for n columns: A's cut in mu, and the least cut of the others."""
        return beta(self.beta_rule, self.theta, n)

    def guaranteed_cut(self, n: int) -> mpq:
        """The run's beta where that is positive, and otherwise the sharp one."""
        return self.beta(n) if self.beta(n) > 0 else beta("sharp", self.theta, n)

    def algorithm(self, n: int) -> Algorithm:
        match self.letter:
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
        return algorithm_e
