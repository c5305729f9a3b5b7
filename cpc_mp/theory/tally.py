"""What the theory promises for a run, and the running record of each claim."""

from dataclasses import dataclass

from gmpy2 import mpq

from cpc_mp.model.numbers import fraction
from cpc_mp.path.cone import beta
from cpc_mp.path.method import Method
from cpc_mp.theory.claims import HALF, Finding, alpha
from cpc_mp.theory.point import Point
from cpc_mp.theory.report import Claim, Counterexample

STATEMENTS = {
    "start": "the start is feasible, and x_j g_j = mu0 for all j",
    "feasible": "Ax = b, x > 0 and g(u) > 0 at every iterate",
    "cone": "(9), and hence (8), at every iterate",
    "rate": "mu_(k+1) <= (1 - beta) mu_k",
    "alpha": "mu_(k+1) <= (1 - 0.5 / sqrt(n)) mu_k",
    "iteration_bound": "the gap is reached within ceil(ln(2 n mu0 / gap) / beta) iterations",
    "ordering": "(12), mu_B >= mu_C2 >= mu_C4, from the same x^k in B's cone",
    "ordering_literal": "(12) as printed, with B's mu taken after its step",
    "verdict": "the paper's case (a), (b) or (c) agrees with the proved status",
}


@dataclass
class Tally:
    """It keeps the least margin and the first counterexample, and no other iterate."""

    name: str
    applies: bool = True
    excuse: str = ""  # why the theory does not promise the claim for this run
    remark: str = ""
    checked: int = 0
    failures: int = 0
    margin: mpq | None = None
    margin_at: int | None = None
    counterexample: Counterexample | None = None

    @property
    def expected(self) -> bool:
        return not self.excuse

    def add(self, finding: Finding, point: Point) -> None:
        self.checked += 1
        self.failures += not finding.holds
        if finding.margin is not None and (self.margin is None or finding.margin < self.margin):
            self.margin, self.margin_at = finding.margin, point.k
        if not finding.holds and self.counterexample is None:
            x, u = (tuple(map(fraction, vector)) for vector in (point.x, point.u))
            self.counterexample = Counterexample(
                iteration=point.k, description=finding.failure, x=x, u=u, mu=fraction(point.mu)
            )

    def claim(self, lacks_digits: bool) -> Claim:
        if not self.applies:
            outcome = "does not apply"
        elif self.failures:
            outcome = "fails"
        elif lacks_digits and not (self.name == "start" and self.checked):
            outcome = "too few digits"
        else:
            outcome = "holds" if self.checked else "undecided"
        return Claim(
            name=self.name,
            statement=STATEMENTS[self.name],
            outcome=outcome,
            expected=self.expected,
            note="; ".join(filter(None, (self.remark, self.excuse))),
            checked=self.checked,
            failures=self.failures,
            margin=None if self.margin is None else fraction(self.margin),
            margin_at=self.margin_at,
            counterexample=self.counterexample,
        )


def tallies_for(method: Method, n: int) -> dict[str, Tally]:
    tallies = {name: Tally(name) for name in STATEMENTS}
    tallies["ordering_literal"].excuse = "the printed (12) has an index shift"
    sure_cut = method.beta(n) if method.letter == "A" else beta("sharp", method.theta, n)
    if method.theta != HALF:
        tallies["alpha"].excuse = "promised only at theta = 1/2"
    elif method.letter == "A" and method.beta_rule == "paper":
        tallies["alpha"].excuse = "with (11), alpha only tends to 0.5: try --beta sharp"
    elif not alpha(sure_cut, n).holds:
        tallies["alpha"].excuse = "promised only for n >= 3"
    if method.p > 4:
        for name in ("rate", "alpha", "iteration_bound", "ordering"):
            tallies[name].excuse = "proved only for p <= 4"
    if method.letter == "E":
        for name in STATEMENTS.keys() - {"start", "feasible", "verdict"}:
            tallies[name] = Tally(name, applies=False, excuse="E has no mu and no cone")
        tallies["feasible"].excuse = "E does not keep g(u) > 0"
        tallies["verdict"].excuse = "E is not proved to converge"
    return tallies
