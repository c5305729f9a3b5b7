"""From the exact answer back to CVXPY's variables, and to expressions in them."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from inspect import getclosurevars
from typing import Any

import cvxpy
import numpy as np
from cvxpy.reductions.cvx_attr2constr import recover_value_for_leaf

from cpc_mp.core.errors import InputError
from cpc_mp.core.rationals import exact
from cpc_mp.core.text import quoted

# By a variable's id, an array of its shape with each entry's column, or -1 where it is always 0
Positions = dict[int, Any]

# CVXPY evaluates these atoms in floats, whatever it is given.
_EXACT_FORMS: dict[str, Callable[[Any, Any], Any]] = {
    "norm1": lambda atom, x: np.sum(np.abs(x[0]), axis=atom.axis, keepdims=atom.keepdims),
    "norm_inf": lambda atom, x: np.max(np.abs(x[0]), axis=atom.axis, keepdims=atom.keepdims),
    "Promote": lambda atom, x: np.broadcast_to(x[0], atom.shape),
}


class _NoValue(Exception):
    """A variable is not of the problem that was solved, or a parameter is unset."""


def positions_of(problem: Any, program: Any) -> Positions:
    """Column numbers are sent back the way that CVXPY sends values, which only moves them."""
    replaced = problem._cache.solving_chain.compose_var_id_map()
    positions = {}
    for variable in problem.variables():
        key = replaced.get(variable.id, [variable.id])[0]
        if variable.is_complex() or key not in program.var_id_to_col:
            continue
        lowered = program.id_to_var[key]
        numbers = program.var_id_to_col[key] + np.arange(1.0, lowered.size + 1)
        numbers = numbers.reshape(lowered.shape, order="F")
        positions[variable.id] = _dense(recover_value_for_leaf(variable, numbers, False)) - 1
    return {key: np.asarray(numbers, dtype=int) for key, numbers in positions.items()}


def evaluated(
    item: Any, positions: Positions, point: Sequence[Fraction], convert: Callable[[Any], Fraction]
) -> Any:
    """A `Fraction` or an array of them, or None."""
    padded = np.array([*point, Fraction(0)], dtype=object)

    def value(node: Any) -> Any:
        if node.is_complex():
            raise InputError(f"{quoted(str(node))} is complex, and exact values are real")
        if isinstance(node, cvxpy.Variable):
            if node.id not in positions:
                raise _NoValue
            return np.asarray(padded[positions[node.id]], dtype=object)
        if not node.args or (node.is_constant() and not node.is_pwl()):
            return constant(node)
        found = _applied(node, [value(argument) for argument in node.args])
        if found is not None:
            return found
        if node.is_constant():
            return constant(node)
        raise InputError(f"{quoted(str(node))} has no exact evaluation; ask for its variables")

    def constant(node: Any) -> Any:
        if node.value is None:
            raise _NoValue
        entries = _dense(node.value)
        numbers = [exact(entry, "a constant", convert) for entry in entries.ravel().tolist()]
        return np.array(numbers, dtype=object).reshape(entries.shape)

    if not isinstance(item, cvxpy.Expression):
        raise InputError(f"expected an objective or an expression, not {type(item).__name__}")
    try:
        return value(item)[()]
    except _NoValue:
        return None


def _applied(atom: Any, arguments: list[Any]) -> Any:
    """None if the atom leaves the rationals, as a float among its results shows."""
    numeric = type(atom).numeric
    # Most are numpy's functions, which keep fractions, inside a decorator that rounds them.
    numeric = getclosurevars(numeric).nonlocals.get("numeric_func", numeric)
    try:
        found = np.asarray(_EXACT_FORMS.get(type(atom).__name__, numeric)(atom, arguments))
    except (TypeError, ValueError, AttributeError, ZeroDivisionError):
        return None
    entries = found.ravel().tolist()
    if found.size != atom.size or not all(isinstance(entry, Fraction | int) for entry in entries):
        return None
    return np.array(list(map(Fraction, entries)), dtype=object).reshape(atom.shape)


def _dense(value: Any) -> Any:
    return value.toarray() if hasattr(value, "toarray") else np.asarray(value)
