"""The functions that FLINT encloses, by sympy's names and their counts of arguments.

Each takes balls, and gives one that is not finite where the value may not be real.
"""

from collections.abc import Callable
from operator import methodcaller
from typing import Any

_ELEMENTARY = "exp log cos sin tan cot sec csc atan asin acos sinh cosh tanh coth sech csch"
_SAME_NAME = f"{_ELEMENTARY} asinh acosh atanh sinc gamma zeta erf erfc erfi erfinv erfcinv li"
_OTHER_NAME = {
    **{name: name.lower() for name in ("Ei", "Si", "Ci", "Shi", "Chi", "LambertW")},
    **{"fresnels": "fresnel_s", "fresnelc": "fresnel_c", "airyai": "airy_ai", "airybi": "airy_bi"},
    **{"loggamma": "lgamma", "Abs": "__abs__", "floor": "floor", "ceiling": "ceil"},
}
_ORDER_FIRST = {
    **{f"bessel{kind}": f"bessel_{kind}" for kind in "jyik"},
    **{"polylog": "polylog", "expint": "expint"},
    **{"uppergamma": "gamma_upper", "lowergamma": "gamma_lower"},
}


def _of_order(method: str) -> Callable[[Any, Any], Any]:
    return lambda order, x: getattr(x, method)(order)


def _elliptic(method: str, below_one: slice) -> Callable[..., Any]:
    """FLINT has these for complex numbers. They are real if those parameters are below 1."""

    def enclosed(*arguments: Any) -> Any:
        from flint import acb

        value = getattr(acb, method)(*map(acb, arguments)).real
        return value if all(m < 1 for m in arguments[below_one]) else value.nan()

    return enclosed


def _polygamma(n: Any, x: Any) -> Any:
    if n.is_zero() or not n.is_integer():
        return x.digamma() if n.is_zero() else x.nan()
    return -n.cos_pi() * n.fac() * (n + 1).zeta(x)


FUNCTIONS: dict[tuple[str, int], Callable[..., Any]] = {
    **{(name, 1): methodcaller(name) for name in _SAME_NAME.split()},
    **{(name, 1): methodcaller(method) for name, method in _OTHER_NAME.items()},
    **{(name, 2): _of_order(method) for name, method in _ORDER_FIRST.items()},
    ("acot", 1): lambda x: (1 / x).atan(),
    ("asec", 1): lambda x: (1 / x).acos(),
    ("acsc", 1): lambda x: (1 / x).asin(),
    ("acoth", 1): lambda x: (1 / x).atanh(),
    ("airyaiprime", 1): lambda x: x.airy_ai(derivative=1),
    ("airybiprime", 1): lambda x: x.airy_bi(derivative=1),
    ("factorial", 1): lambda x: (x + 1).gamma(),
    ("atan2", 2): lambda y, x: y.atan2(y, x),
    ("Max", 2): lambda x, y: x.max(y),
    ("Min", 2): lambda x, y: x.min(y),
    ("LambertW", 2): lambda x, branch: x.lambertw(-1) if branch == -1 else x.nan(),
    ("jn", 2): lambda n, x: (x.pi() / 2 / x).sqrt() * x.bessel_j(n + 0.5),
    ("yn", 2): lambda n, x: (x.pi() / 2 / x).sqrt() * x.bessel_y(n + 0.5),
    ("beta", 2): lambda x, y: x.gamma() * y.gamma() * (x + y).rgamma(),
    ("zeta", 2): lambda s, a: s.zeta(a) if a > 0 else s.nan(),
    ("polygamma", 2): _polygamma,
    ("hyper", 3): lambda above, below, z: z.hypgeom(above, below),
    ("elliptic_k", 1): _elliptic("elliptic_k", slice(None)),
    ("elliptic_e", 1): _elliptic("elliptic_e", slice(None)),
    ("elliptic_e", 2): _elliptic("elliptic_e_inc", slice(1, None)),
    ("elliptic_f", 2): _elliptic("elliptic_f", slice(1, None)),
    ("elliptic_pi", 2): _elliptic("elliptic_pi", slice(None)),
    ("elliptic_pi", 3): _elliptic("elliptic_pi_inc", slice(None, None, 2)),
}
NAMES = frozenset(name for name, _ in FUNCTIONS)
ELEMENTARY = frozenset(_ELEMENTARY.split())
QUICK_AT_ANY_SIZE = ELEMENTARY | {"gamma", "loggamma", "factorial", "erf", "erfc", "asinh", "Abs"}
