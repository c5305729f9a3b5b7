"""`scipy.optimize.linprog`, with exact answers."""

import math
import warnings
from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import Any, Unpack

from cpc_mp.adapters.array_result import LinprogResult, scipy_fields
from cpc_mp.adapters.shapes import Array, matrix, variable_bounds, vector
from cpc_mp.core.errors import InputError, InputWarning
from cpc_mp.core.text import count_of, quoted
from cpc_mp.model.conversion import LARGE, Conversion, are_on_scale
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model, flag
from cpc_mp.solver.solve import SolveOptions, solve

_SCIPY_METHODS = ("highs", "highs-ds", "highs-ipm", "simplex", "revised simplex", "interior-point")
_SCIPY_LIMITS = {"maxiter": "max_iterations", "time_limit": "time_limit"}
# These steer scipy's own methods, and cannot change an exact answer.
_SCIPY_TUNING = {
    *("disp", "presolve", "tol", "autoscale", "rr", "rr_method", "bland", "maxupdate", "mast"),
    *("pivot", "alpha0", "beta", "sparse", "lstsq", "sym_pos", "cholesky", "pc", "ip"),
    *("permc_spec", "dual_feasibility_tolerance", "primal_feasibility_tolerance"),
    *("ipm_optimality_tolerance", "simplex_dual_edge_weight_strategy"),
    *("mip_rel_gap", "mip_max_nodes"),
}


def linprog(
    c: Array,
    A_ub: Array = None,
    b_ub: Array = None,
    A_eq: Array = None,
    b_eq: Array = None,
    bounds: Array = (0, None),
    method: str = "highs",
    callback: None = None,
    options: Mapping[str, Any] | None = None,
    x0: Array = None,
    integrality: Array = None,
    *,
    rounded: bool = False,
    **solve_options: Unpack[SolveOptions],
) -> LinprogResult:
    """Minimise c'x subject to A_ub x <= b_ub, A_eq x = b_eq and the bounds, exactly.

    c, A_ub, b_ub, A_eq, b_eq and bounds are as in `scipy.optimize.linprog`, and so are the answer's
    fields, with `Fraction`s for floats. One more field, `result`, holds the model and the
    certificate. Further keywords go to `solve`.

    floats: a float in the data means its shortest "decimal", its "binary" value, or the
        "simplest" fraction that rounds to it, so that 1 / 3 is 1/3. By default it means its
        decimal, and may move within its rounding if the answer hangs on that.
    rounded: give the nearest floats in every field but `result`, as numpy's functions need.

    So that existing calls run, `method` and `x0` are accepted and have no effect. Of `options`,
    "maxiter" and "time_limit" apply. A nonzero `integrality` and a `callback` are refused.

    >>> answer = linprog([-1, -1], A_ub=[[1, 2], [3, 1]], b_ub=[4, 6])
    >>> print(answer.fun, *answer.x)
    -14/5 8/5 6/5
    """
    if str(method).lower() not in _SCIPY_METHODS:
        raise InputError(
            f"{quoted(str(method))} is not one of scipy's methods; "
            "to choose an algorithm of cpc_mp, pass algorithm="
        )
    if callback is not None:
        raise InputError("callback is not supported; cpc_mp.iterates gives each iterate")
    convert, rounded = Conversion(solve_options.get("floats")), flag(rounded, "rounded")
    if any(vector(integrality, "integrality", Conversion())):
        raise InputError(
            "integrality asks for integer variables, which cpc_mp does not solve; "
            "leave it out to solve the relaxation"
        )
    costs = vector(c, "c", convert)
    if not costs:
        raise InputError("c is empty: it needs one cost for each variable")
    limits = variable_bounds(bounds, len(costs), convert)
    columns = [Column(f"x{j}", cost, *limits[j]) for j, cost in enumerate(costs)]
    rows = _rows("ub", A_ub, b_ub, columns, convert) + _rows("eq", A_eq, b_eq, columns, convert)
    given: Any = _limits({} if options is None else options) | solve_options
    given.pop("floats", None)  # the numbers know it now
    model = Model(columns, rows, name="linprog")
    return scipy_fields(model, solve(model, **given), rounded)


def _rows(kind: str, a: Array, b: Array, columns: list[Column], convert: Conversion) -> list[Row]:
    lefts, rights = matrix(a, f"A_{kind}", len(columns), convert), vector(b, f"b_{kind}", convert)
    large = [side for side in rights if isinstance(side, Fraction) and side >= LARGE]
    if kind == "ub" and large and not are_on_scale(large):
        rights = vector(b, "b_ub", partial(convert.bound, side=1))
    if len(lefts) != len(rights):
        raise InputError(
            f"A_{kind} has {count_of(len(lefts), 'row')}, but b_{kind} has length {len(rights)}"
        )
    names = [column.name for column in columns]
    return [
        Row(
            f"{kind}{i}",
            {names[j]: value for j, value in left.items()},
            lower=right if kind == "eq" else None,
            upper=right,
        )
        for i, (left, right) in enumerate(zip(lefts, rights, strict=True))
    ]


def _limits(options: Mapping[str, Any]) -> dict[str, Any]:
    if not isinstance(options, Mapping):
        raise InputError(f"options must be a dict, not {type(options).__name__}")
    for name in options:
        if name not in _SCIPY_LIMITS and name not in _SCIPY_TUNING:
            warnings.warn(
                f"options[{quoted(str(name))}] is ignored; the options of cpc_mp are keywords",
                InputWarning,
                stacklevel=3,
            )
    return {
        ours: options[theirs]
        for theirs, ours in _SCIPY_LIMITS.items()
        if options.get(theirs, math.inf) != math.inf
    }
