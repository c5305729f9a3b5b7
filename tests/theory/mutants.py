"""The paper's algorithms again, with dense matrices and a switch for each fault.

Nothing here comes from cpc_mp.path or cpc_mp.theory, so with no fault it is an independent witness
of what the rules give. It works with twice the digits and rounds each iterate.
"""

import math
import random

import mpmath
import numpy as np
from theory_support import dense_data

from cpc_mp.interior.iterate import Iterate
from cpc_mp.solver.paper.plan import Plan

IN_THE_RESULT = ("x_noise", "x_noise_on_plane", "x_scaled", "u_noise", "mu_noise", "stale_u")
IN_THE_STEP = ("sign", "short_step", "stale_x", "idle")
IN_THE_SEARCH = ("wrong_norm", "timid", "barely_timid", "bold")
FAULTS = {
    "A": (*IN_THE_RESULT, *IN_THE_STEP, "timid", "bold", "wrong_n"),
    "B": (*IN_THE_RESULT, *IN_THE_STEP, *IN_THE_SEARCH),
    "C": (*IN_THE_RESULT, *IN_THE_STEP, *IN_THE_SEARCH, "old_target"),
    "D": (
        *(*IN_THE_RESULT, *IN_THE_STEP, *IN_THE_SEARCH, "one_half", "two_primal_halves"),
        *(f"dual_{fault}" for fault in (*IN_THE_SEARCH, "sign")),
    ),
    "E": (*(fault for fault in IN_THE_RESULT if fault != "mu_noise"), *IN_THE_STEP, "bold"),
}


class Mutant:
    """An algorithm with a fault in the step to iterate `at`, and in no other."""

    def __init__(self, model, options, fault="", at=None, seed=0):
        name, self.fault, self.at = options["algorithm"], fault, at
        self.letter, self.p = name[0], float(name[1:] or 2)
        self.held, self.mp = mpmath.MPContext(), mpmath.MPContext()
        self.held.dps, self.mp.dps = options["dps"], 2 * options["dps"] + 20
        self.A, self.b, self.c = map(self._array, dense_data(model, **options))
        self.n, self.theta = len(self.c), self.mp.mpf(options["theta"])
        self.margin = self.mp.ldexp(1, -(self.held.prec // 4))
        self.noise = 10**6 * self.mp.mpf(self.held.eps)
        self._draw, self._now = random.Random(seed), ""

    def run(self, start, steps):
        x, u, mu = (self._array(part) for part in start)
        yield self._rounded(x, u, mu)
        for k in range(1, steps + 1):
            self._now = self.fault if k == self.at else ""
            point = self._rounded(*self._spoiled((x, u, mu), self._step(x, u, mu)))
            yield point
            x, u, mu = (self._array(part) for part in point)

    def install(self, monkeypatch, steps):
        """Take the solver's place, so that `verify` takes this for its own run."""

        def iterates(plan, *_):
            start = plan.extended.x0, plan.extended.u0, plan.extended.mu0
            for k, (x, u, mu) in enumerate(self.run(start, steps)):
                g = self.c - u @ self.A
                yield Iterate(k, x, u, g, mu, x @ g)

        monkeypatch.setattr(Plan, "iterates", iterates)

    def _step(self, x, u, mu):
        if self.letter == "E":
            u = self._solve(x, self.A @ (x * x * self.c))
            s = -x * x * (self.c - u @ self.A)
            share = self.mp.mpf("0.601" if self._now == "bold" else "0.6")
            return x + share * min(-x[s < 0] / s[s < 0]) * s, u, mu
        if self.letter == "A":
            n, theta = self.n + (self._now == "wrong_n"), self.theta
            beta = (self.mp.sqrt(theta * (1 - theta) * n) - theta) / (n - theta)
            beta *= {"timid": 0.999, "bold": 1.001}.get(self._now, 1)
            return *self._primal(x)(mu)[:2], (1 - beta) * mu * (1 - self.held.eps)
        if self.letter == "B":
            x, u, _ = self._primal(x)(mu)
            return x, u, self._least(x * (self.c - u @ self.A), 0, mu)
        x, u, mu = self._half(self._primal(x), mu)
        if self.letter == "C" or self._now == "one_half":
            return x, u, mu
        if self._now == "two_primal_halves":
            return self._half(self._primal(x), mu)
        return self._half(self._dual(u), mu, "dual_")

    def _half(self, step, mu, half=""):
        # The products are linear in the target.
        at_mu, at_twice = step(mu)[2], step(2 * mu)[2]
        target = self._least(2 * at_mu - at_twice, (at_twice - at_mu) / mu, mu, half)
        return *step(mu if self._now == "old_target" else target)[:2], target

    def _primal(self, x):
        """The new x and u, and the products in (9), as a function of the target."""
        fixed = self._solve(x, self.A @ (x * x * self.c))
        slope = self._solve(x, 2 * self.A @ x - self.b)

        def step(target):
            u = fixed - target * slope
            g = self.c - u @ self.A
            return 2 * x - x * x * g / target, u, x * g

        return step

    def _dual(self, u):
        g = self.c - u @ self.A
        fixed, slope = self._solve(1 / g, self.b), self._solve(1 / g, self.A @ (1 / g))

        def step(target):
            r = fixed - slope * target
            x = (1 / g) * target + r @ self.A / g**2
            return x, u + (-r if self._now == "dual_sign" else r) / target, x * g

        return step

    def _least(self, fixed, slope, mu, half=""):
        """The least target whose products, fixed + slope * target, satisfy (9)."""
        fault = self._now.removeprefix(half) if self._now.startswith(half) else ""
        p = self.p if fault != "wrong_norm" else 4 if self.p == 2 else 2
        share = {"timid": 0.99, "barely_timid": 1 - 8 * self.margin, "bold": 1 + 8 * self.margin}
        radius = self.mp.sqrt(self.theta) * share.get(fault, 1 - self.margin / 2)

        def excess(t):
            return self.mp.norm(1 - slope - fixed * t / mu, p if p == math.inf else int(p)) - radius

        inside, outside = self.mp.one, self.mp.mpf(4096)
        for _ in range(24):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if excess(middle) <= 0 else (inside, middle)
        return mu / self.mp.findroot(excess, (inside, outside), tol=self.margin**2, verify=False)

    def _spoiled(self, old, new):
        (x, u, mu), draw = new, self._draw
        x, u, noise = x.copy(), u.copy(), draw.choice([-1, 1]) * self.noise
        match self._now:
            case "x_noise":
                x[draw.randrange(self.n)] *= 1 + noise
            case "x_noise_on_plane":
                v = np.array([draw.uniform(-1, 1) for _ in x])
                v = v - x * (self._solve(x, self.A @ (x * v)) @ self.A)
                x = x * (1 + v * noise / max(abs(v)))
            case "x_scaled":
                x = x * (1 + noise)
            case "u_noise":
                i = draw.randrange(len(u) - 1)  # by as much as moves some g_j by the noise
                u[i] += noise / max(abs(self.A[i] * x)) * max(abs(x * (self.c - u @ self.A)))
            case "mu_noise":  # within B's margin, a lower mu would only be nearer the least
                mu *= 1 + noise + (self.letter == "B") * self.margin
            case "stale_u":
                u = old[1]
            case "stale_x":
                x = old[0]
            case "sign":
                x = 2 * old[0] - x
            case "short_step":
                x = old[0] + (x - old[0]) * 0.999
            case "idle":
                return old
        return x, u, mu

    def _solve(self, weights, rhs):
        normal = (self.A * weights**2) @ self.A.T
        scale = np.array([1 / self.mp.sqrt(v) for v in normal.diagonal()])
        scaled = self.mp.matrix((normal * np.outer(scale, scale)).tolist())
        return scale * np.array(list(self.mp.lu_solve(scaled, list(rhs * scale))))

    def _array(self, values):
        def convert(value):
            if hasattr(value, "denominator"):
                return self.mp.mpf(int(value.numerator)) / int(value.denominator)
            return self.mp.mpf(value)

        return np.frompyfunc(convert, 1, 1)(np.array(values, dtype=object))

    def _rounded(self, x, u, mu):
        return tuple(np.frompyfunc(self.held.mpf, 1, 1)(part) for part in (x, u, mu))
