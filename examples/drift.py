"""Formula (10) as printed doubles any error in Ax = b at each step, until the run is lost.

With 2Ax - b in place of b in the formula for u, the error stays at the level of rounding.
The two are equal in exact arithmetic, and the solver uses the second.
"""

import mpmath

import cpc_mp

mp = mpmath.MPContext()
mp.dps = 30

# The extended problem of problem 2, and its start on the central path.
facts = cpc_mp.info(cpc_mp.problem2(), algorithm="A", d=256)
d, h, beta = (mp.mpf(v.numerator) / v.denominator for v in (facts.d, facts.h, facts.beta))
costs = [mp.mpf("-1.2"), -1, 0, 0]
A = mp.matrix(
    [
        [5, 3, 1, 0, 0, 480 - 9 * d],
        [3, 2, 0, 1, 0, 300 - 6 * d],
        [*(h - cost for cost in costs), h, 0],
    ]
)
b = mp.matrix([480, 300, 5 * d * h - d * sum(costs)])
c = mp.matrix([*costs, 0, d * h])


def errors(as_printed):
    """||Ax - b|| after each step of algorithm A, for as long as x stays positive."""
    x, mu = mp.matrix([d] * 5 + [1]), d * h
    for _ in range(200):
        X2 = mp.diag([value**2 for value in x])
        u = mp.lu_solve(A * X2 * A.T, A * X2 * c - mu * (b if as_printed else 2 * A * x - b))
        x = 2 * x - X2 * (c - A.T * u) / mu
        mu *= 1 - beta
        if min(x) <= 0:
            return
        yield mp.norm(A * x - b)


printed, mended = list(errors(as_printed=True)), list(errors(as_printed=False))
print("step  as printed  with 2Ax - b")
for k in range(9, len(printed), 10):
    print(f"{k + 1:4}  {float(printed[k]):10.1e}  {float(mended[k]):12.1e}")
print(f"x stays positive for {len(printed)} steps as printed, and for {len(mended)} with 2Ax - b")
