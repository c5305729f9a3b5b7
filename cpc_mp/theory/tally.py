"""The claims by name, and the running record of each."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from gmpy2 import mpq

from cpc_mp.core.rationals import fraction
from cpc_mp.core.text import count_of
from cpc_mp.theory.arithmetic.point import Point
from cpc_mp.theory.claims.inequalities import Finding
from cpc_mp.theory.report import Claim, ClaimOutcome, Counterexample
from cpc_mp.theory.theorems import Theorem


class Wording(NamedTuple):
    statement: str
    margin: str = ""  # what the margin measures


_ORDER_MARGIN = "the share by which mu falls from one of these rules to the next"
CLAIMS = {
    "start": Wording(
        "the start is feasible, and x_j g_j = mu0 for all j",
        "minus the largest share by which an x_j g_j misses mu0",
    ),
    "feasible": Wording(
        "Ax = b, x > 0 and g(u) > 0 at every iterate",
        "the least x_j or g_j; or, off Ax = b, minus the share by which x must move",
    ),
    "step": Wording(
        "each iterate is, but for rounding, what the algorithm's rule gives from the one before, "
        "with the least lambda",
        "the share of the allowance for rounding that is left unused",
    ),
    "cone": Wording(
        "(9), and hence (8), at every iterate",
        "the share of the cone's radius that is left unused",
    ),
    "rate": Wording(
        "mu_(k+1) <= (1 - beta) mu_k, with beta* where (11) is not positive",
        "the share by which mu fell, less beta",
    ),
    "sharp_rate": Wording("mu_(k+1) <= (1 - beta*) mu_k", "the share by which mu fell, less beta*"),
    "alpha": Wording(
        "mu_(k+1) <= (1 - 0.5 / sqrt(n)) mu_k",
        "sqrt(n) times the share by which mu fell, less the alpha claimed",
    ),
    "iteration_bound": Wording(
        "the gap is reached within ceil(ln(2 n mu0 / gap) / beta) iterations",
        "the iterations to spare",
    ),
    "ordering": Wording(
        "(12), mu_B >= mu_C2 >= mu_C4, from the same x^k in B's cone", _ORDER_MARGIN
    ),
    "ordering_literal": Wording("(12) as printed, with B's mu taken after its step", _ORDER_MARGIN),
    "verdict": Wording("the paper's case (a), (b) or (c) agrees with the proved status"),
}


@dataclass
class Tally:
    """The record of one claim: its counts, its least margin and its first counterexample."""

    name: str
    statement: str = ""  # if it is not the paper's
    applies: bool = True
    excuse: str = ""  # why the theory does not promise the claim for this run
    remark: str = ""
    checked: int = 0
    failures: int = 0
    unresolved: int = 0  # iterates whose digits were too few to tell
    margin: mpq | None = None
    margin_at: int | None = None
    counterexample: Counterexample | None = None

    @property
    def expected(self) -> bool:
        return not self.excuse

    def add(self, finding: Finding, point: Point) -> None:
        if finding.holds is None:
            self.unresolved += 1
            return
        self.checked += 1
        self.failures += not finding.holds
        if finding.margin is not None and (self.margin is None or finding.margin < self.margin):
            self.margin, self.margin_at = finding.margin, point.k
        if not finding.holds and self.counterexample is None:
            x, u = (tuple(map(fraction, vector)) for vector in (point.x, point.u))
            self.counterexample = Counterexample(
                iteration=point.k, description=finding.failure, x=x, u=u, mu=fraction(point.mu)
            )

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> "Tally":
        """From its fields, with each fraction as text."""
        tally = cls(**stored)
        tally.margin = stored["margin"] and mpq(stored["margin"])
        if first := stored["counterexample"]:
            x, u, (mu,) = (
                tuple(fraction(mpq(text)) for text in part)
                for part in (first["x"], first["u"], [first["mu"]])
            )
            tally.counterexample = Counterexample(**first | {"x": x, "u": u, "mu": mu})
        return tally

    def withdraw_excuse(self) -> None:
        """The next failure is one that the excuse does not cover, so it is the one to show."""
        if self.excuse:
            self.excuse, self.counterexample = "", None

    def claim(self, lacks_digits: bool) -> Claim:
        outcome: ClaimOutcome
        if not self.applies:
            outcome = "does not apply"
        elif self.failures:
            outcome = "fails"
        elif lacks_digits and not (self.name == "start" and self.checked):
            outcome = "too few digits"
        else:
            outcome = "holds" if self.checked and not self.unresolved else "undecided"
        doubt = ""
        if self.unresolved:
            doubt = f"more digits are needed to decide {count_of(self.unresolved, 'iterate')}"
        return Claim(
            name=self.name,
            statement=self.statement or CLAIMS[self.name].statement,
            outcome=outcome,
            expected=self.expected,
            note="; ".join(filter(None, (self.remark, doubt, self.excuse))),
            checked=self.checked,
            failures=self.failures,
            margin=None if self.margin is None else fraction(self.margin),
            margin_at=self.margin_at,
            counterexample=self.counterexample,
        )


def tallies_for(theorem: Theorem, is_own_run: bool) -> dict[str, Tally]:
    excuses = theorem.excuses | theorem.absent
    if not is_own_run:
        excuses = dict.fromkeys(("step", "sharp_rate"), "a stream may have its own rule") | excuses
    return {
        name: Tally(
            name,
            theorem.statements.get(name, ""),
            name not in theorem.absent,
            excuses.get(name, ""),
        )
        for name in CLAIMS
    }
