"""An answer in mpmath's numbers."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import mpmath
import numpy as np
from gmpy2 import mpq
from mpmath.libmp import dps_to_prec, from_rational

from cpc_mp.core.limits import MAX_DPS
from cpc_mp.core.rationals import is_symbolic, whole_number
from cpc_mp.fields.numbers import approximated
from cpc_mp.solver.result import Result

_FIELDS = ("status", "objective", "enclosure", "x", "y", "ray", "reduced_costs", "activities")


def to_mpmath(answer: Any, dps: int | None = None) -> Any:
    """The `answer` with each number as the nearest `mpf` of `dps` digits, by default mpmath's own.

    It takes a result, the answer of `linprog`, or any number or vector of theirs.

    >>> import mpmath
    >>> with mpmath.workdps(30):
    ...     print(to_mpmath(linprog([-1], A_ub=[[3]], b_ub=[1])).fun)
    -0.333333333333333333333333333333
    """
    digits = whole_number(dps, "dps", 1, MAX_DPS) or mpmath.mp.dps

    def converted(value: Any) -> Any:
        if isinstance(value, Result):
            return SimpleNamespace(**{name: converted(getattr(value, name)) for name in _FIELDS})
        if isinstance(value, Mapping):
            kind = type(value) if isinstance(value, dict) else dict
            counts = value.keys() & {"status", "success", "nit"} if kind is not dict else ()
            return kind({k: v if k in counts else converted(v) for k, v in value.items()})
        if isinstance(value, np.ndarray):
            return np.array(converted(value.tolist()), dtype=object)
        if isinstance(value, list | tuple):
            return (list if isinstance(value, list) else tuple)(map(converted, value))
        if not (is_symbolic(value) or hasattr(value, "denominator")):
            return mpmath.mpf(value) if isinstance(value, float) else value
        near = approximated(value, digits)
        ratio = mpq(int(near.numerator), int(near.denominator)).as_integer_ratio()
        return mpmath.mp.make_mpf(from_rational(*ratio, dps_to_prec(digits), "n"))

    return converted(answer)
