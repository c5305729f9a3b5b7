"""How many words of 72 bits can differ pairwise in 14 places? Delsarte's bound, proved exactly.

The rows hold Krawtchouk numbers of up to 21 digits, which defeats a solver in doubles.
"""

from math import comb, floor

import scipy.optimize

import cpc_mp

length, distance = 72, 14
weights = range(distance, length + 1)


def krawtchouk_numbers(weight):
    """The coefficients of (1 - z)^weight (1 + z)^(length - weight)."""
    coefficients = [1]
    for sign in [-1] * weight + [1] * (length - weight):
        pairs = zip([*coefficients, 0], [0, *coefficients], strict=True)
        coefficients = [same + sign * lower for same, lower in pairs]
    return coefficients


# A_w is the mean number of words at distance w from a word, so the code has 1 + sum A_w words.
K = {w: krawtchouk_numbers(w) for w in weights}
degrees = range(1, length + 1)
model = cpc_mp.Model(
    [cpc_mp.Column(f"A{w}", cost=1) for w in weights],
    [cpc_mp.Row(f"k{k}", {f"A{w}": K[w][k] for w in weights}, -comb(length, k)) for k in degrees],
    maximize=True,
    constant=1,
)

for how, scale in (("as written", lambda k: 1), ("rows scaled", lambda k: comb(length, k))):
    rows = [[-K[w][k] / scale(k) for w in weights] for k in degrees]
    limits = [comb(length, k) / scale(k) for k in degrees]
    rounded = scipy.optimize.linprog([-1] * len(weights), A_ub=rows, b_ub=limits)
    print(f"doubles, {how}:", f"{1 - rounded.fun:.0f}" if rounded.success else rounded.message)

result = cpc_mp.solve(model)
print("exactly:", floor(result.objective))
print("the proof checks:", bool(cpc_mp.check(model, result.certificate)))
