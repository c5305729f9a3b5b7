"""A Pyomo model as a `Model`. Pyomo's own linear form would divide and multiply in floats."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from pyomo import environ
from pyomo.core import expr as nodes
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression
from pyomo.core.expr.visitor import StreamBasedExpressionVisitor

from cpc_mp.adapters.hosts.session import integer_variable, not_linear
from cpc_mp.adapters.linear_form import ONE, ZERO, LinearForm
from cpc_mp.core.errors import InputError, placed
from cpc_mp.core.rationals import parse_power
from cpc_mp.core.text import quoted
from cpc_mp.fields.numbers import fraction_text
from cpc_mp.model.conversion import Conversion, is_no_bound
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model

_RELAXATION = 'TransformationFactory("core.relax_integer_vars")'
# Active components that mean nothing more than the objective and the constraints show
_UNDERSTOOD = {
    *("Block", "Constraint", "Objective", "Suffix"),
    *("IBlock", "IConstraint", "IObjective", "IVariable", "IParameter", "IExpression", "ISuffix"),
}


class Linear(StreamBasedExpressionVisitor):  # type: ignore[misc]
    """Folds an expression into a form. `variable` gives that of a variable, or None to fix it."""

    def __init__(
        self, variable: Callable[[Any], LinearForm | None], convert: Callable[[Any], Any]
    ) -> None:
        super().__init__()
        self._variable, self._convert = variable, convert

    def initializeWalker(self, node: Any) -> tuple[bool, LinearForm | None]:
        return self.beforeChild(None, node, 0)

    def beforeChild(self, parent: Any, node: Any, index: int) -> tuple[bool, LinearForm | None]:
        if not hasattr(node, "is_expression_type"):
            return False, LinearForm(self._convert(node), {})
        if node.is_expression_type():
            return True, None
        if node.is_variable_type() and (form := self._variable(node)):
            return False, form
        if (number := environ.value(node, exception=False)) is None:
            raise InputError(f"{quoted(str(node))} has no value")
        return False, LinearForm(self._convert(number), {})

    def exitNode(self, node: Any, forms: list[LinearForm]) -> LinearForm:
        if node.is_named_expression_type():
            return forms[0]
        if isinstance(node, nodes.SumExpression):
            return LinearForm.sum(forms).without_zeros()
        if isinstance(node, nodes.NegationExpression):
            return forms[0].times(-ONE)
        if isinstance(node, nodes.ProductExpression) and not all(form.terms for form in forms):
            factor, other = forms[::-1] if forms[0].terms else forms
            return other.times(factor.constant) if factor.constant else factor
        if isinstance(node, nodes.DivisionExpression) and not forms[1].terms:
            if not forms[1].constant:
                raise InputError(f"{quoted(str(node))} divides by zero")
            return forms[0].times(1 / forms[1].constant)
        if isinstance(node, nodes.PowExpression) and forms[1] in (
            LinearForm(ZERO, {}),
            LinearForm(ONE, {}),
        ):
            return forms[0] if forms[1].constant else LinearForm(ONE, {})
        if isinstance(node, nodes.Expr_ifExpression) and not forms[0].terms:
            return forms[1] if forms[0].constant else forms[2]
        if any(form.terms for form in forms):
            raise not_linear(f"{quoted(str(node))} is not linear")
        return LinearForm(self._convert(_of_constants(node, [form.constant for form in forms])), {})


def _is_infinite(bound: Any, side: int) -> bool:
    try:
        return is_no_bound(environ.value(bound, exception=False) or 0, side)
    except ArithmeticError:  # which the exact evaluation goes on to name
        return False


def _of_constants(node: Any, values: list[Fraction]) -> Any:
    """Exact where the result is rational by its form. Otherwise it is Pyomo's float."""
    if isinstance(node, nodes.PowExpression) and values[1].denominator == 1:
        return parse_power("^".join(map(fraction_text, values)))  # which knows the limits
    try:
        return node._apply_operation(values)
    except (ArithmeticError, ValueError) as error:
        raise InputError(f"{quoted(str(node))} has no value: {error}") from None


class Translation:
    """The `model` of a block, and the names that its variables and constraints have there."""

    def __init__(self, block: Any, convert: Conversion) -> None:
        self.block = block
        self.columns: Any = environ.ComponentMap()
        self.rows: Any = environ.ComponentMap()
        self._fixed: Any = environ.ComponentMap()
        self._taken: set[tuple[str, str]] = set()
        self._linear = Linear(self._variable, convert)
        _require_understood(block)
        objectives = _active(block, environ.Objective)
        if len(objectives) > 1:
            names = " and ".join(quoted(each.name) for each in objectives[:2])
            raise InputError(f"the objectives {names} are both active; deactivate all but one")
        self.objective = objectives[0] if objectives else None
        costs = LinearForm(ZERO, {})
        if self.objective is not None:
            costs = self._form(self.objective.expr, f"objective {quoted(self.objective.name)}")
        rows = list(filter(None, map(self._row, _active(block, environ.Constraint))))
        columns = [self._column(v, name, costs) for v, name in list(self.columns.items())]
        columns += filter(None, map(self._clash, list(self._fixed)))
        is_maximum = self.objective is not None and self.objective.sense == environ.maximize
        self.model = Model(
            columns, rows, maximize=is_maximum, constant=costs.constant, name=block.name or ""
        )

    def _name(self, kind: str, component: Any) -> str:
        """Components of two models may share a name, and those of none have no name."""
        name = component.name or kind
        while (kind, name) in self._taken:
            name = f"{name}#{len(self._taken)}"
        self._taken.add((kind, name))
        return name

    def _variable(self, variable: Any) -> LinearForm | None:
        if variable.fixed:
            self._fixed[variable] = None
            return None
        if variable not in self.columns:
            self.columns[variable] = self._name("column", variable)
        return LinearForm(ZERO, {self.columns[variable]: ONE})

    def _form(self, expression: Any, place: str) -> LinearForm:
        with placed(place):
            form: LinearForm = self._linear.walk_expression(expression)
        return form

    def _bound(self, bound: Any, side: int, place: str) -> Fraction | None:
        if bound is None or _is_infinite(bound, side):
            return None
        if isinstance(bound, MaxExpression if side < 0 else MinExpression):  # with the domain's
            parts = (self._bound(part, side, place) for part in bound.args)
            return (max if side < 0 else min)((p for p in parts if p is not None), default=None)
        form = self._form(bound, f"a bound of {place}")
        if form.terms:
            raise InputError(f"a bound of {place} holds a variable")
        return form.constant

    def _row(self, constraint: Any) -> Row | None:
        """As with Pyomo's writers, a constraint without a finite side is left out."""
        name = self._name("row", constraint)
        place = f"constraint {quoted(name)}"
        lower, body, upper = constraint.to_bounded_expression()
        sides = self._bound(lower, -1, place), self._bound(upper, 1, place)
        if sides == (None, None):
            return None
        self.rows[constraint] = name
        form = self._form(0 if body is None else body, place)
        return Row(name, form.terms, *(s if s is None else s - form.constant for s in sides))

    def _column(self, variable: Any, name: str, costs: LinearForm) -> Column:
        if not variable.is_continuous():
            raise integer_variable(name, _RELAXATION)
        return Column(name, costs.terms.get(name, ZERO), *self._bounds(variable))

    def _bounds(self, variable: Any) -> tuple[Fraction | None, Fraction | None]:
        place = f"variable {quoted(variable.name or '')}"
        return self._bound(variable.lower, -1, place), self._bound(variable.upper, 1, place)

    def _clash(self, fixed: Any) -> Column | None:
        """A variable that is fixed outside its bounds becomes a column whose bounds cross."""
        value, (lower, upper) = self._form(fixed, "a variable").constant, self._bounds(fixed)
        if lower is not None and value < lower:
            return Column(self._name("column", fixed), 0, lower, value)
        if upper is not None and value > upper:
            return Column(self._name("column", fixed), 0, value, upper)
        return None


def _active(block: Any, kind: Any) -> list[Any]:
    return list(block.component_data_objects(kind, active=True, descend_into=True))


def _require_understood(block: Any) -> None:
    if not hasattr(block, "collect_ctypes"):
        raise TypeError(f"expected a Pyomo model, not {type(block).__name__}")
    if hasattr(block, "is_constructed") and not block.is_constructed():
        raise InputError("the model is abstract; solve what its create_instance() gives")
    for kind in sorted(block.collect_ctypes(active=True), key=lambda kind: kind.__name__):
        # What cannot be deactivated, such as a set or a derivative, says nothing by itself.
        if kind.__name__ not in _UNDERSTOOD and hasattr(kind, "deactivate"):
            for component in _active(block, kind):
                raise not_linear(f"{quoted(component.name)} is an active {kind.__name__}")
