"""What the theory says about a model before any run."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Unpack

from cpc_mp.core.rationals import fraction
from cpc_mp.exact.program import SparseColumn
from cpc_mp.interior.cone.subdeterminant_m import entries_of, sympy_determinant, sympy_rational
from cpc_mp.interior.standard_form import StandardForm
from cpc_mp.model.model import Model
from cpc_mp.solver.options import RunOptions
from cpc_mp.theory.claims.inequalities import iteration_bound
from cpc_mp.theory.large_submatrix import large_submatrix
from cpc_mp.theory.theorems import theorem_for
from cpc_mp.theory.verification import plan_for


@dataclass(frozen=True, repr=False, kw_only=True)
class Info:
    """M, L, the start and the iteration bounds of a run, as `info` gives them."""

    m: int  # the rows and columns of the standard form; the extended problem has m + 1 and n + 2
    n: int
    M: Fraction  # the largest absolute subdeterminant of A, or Hadamard's bound on it
    M_is_exact: bool
    L: Any  # a sympy expression
    submatrix: Any  # a sympy matrix: it attains an exact M, and is otherwise the best one found
    submatrix_rows: tuple[str, ...]
    submatrix_columns: tuple[str, ...]
    submatrix_is_checked: bool  # whether sympy computed its determinant
    M_lower: Fraction  # that determinant, without its sign
    L_lower: Any  # L with M_lower for M
    d: Fraction
    h: Fraction
    algorithm: str
    theta: Fraction
    beta: Fraction
    sharp_beta: Fraction
    gap: Fraction
    iteration_bound: int  # to reach the gap; from the sharp beta where beta is not positive
    sharp_iteration_bound: int
    digits_needed: int  # an estimate

    def __repr__(self) -> str:
        return f"<Info: {self.m} x {self.n}, L = {self.L.evalf(8)}>"


def info(model: Model, **options: Unpack[RunOptions]) -> Info:
    """M, L, the start and the bounds of a run of one of the paper's algorithms on `model`.

    The options are algorithm (by default D4), theta, beta, dps, d, h and gap, as in `solve`.
    The answer has the fields that `info --json` prints, with L and the submatrix in sympy.

    >>> facts = info(problem1())
    >>> facts.M, facts.L, facts.d
    (Fraction(1, 1), log(2) + log(2) + log(3) + log(3), Fraction(144, 1))
    """
    given: Any = options
    plan = plan_for(model, given)
    data, complexity = plan.standard.data, plan.complexity
    theorem = theorem_for(plan.method, plan.n)
    found, is_checked = complexity.submatrix, complexity.M_is_from_sympy
    if found is None:
        found = large_submatrix(data.columns, len(data.b))
        is_checked = sympy_determinant(data.columns, found) is not None
    rows, columns = _names(model, plan.standard)
    return Info(
        m=len(data.b),
        n=len(data.c),
        M=fraction(complexity.M),
        M_is_exact=complexity.M_is_exact,
        L=complexity.L,
        submatrix=_sympy_matrix(entries_of(data.columns, found)),
        submatrix_rows=tuple(rows[i] for i in found.rows),
        submatrix_columns=tuple(columns[j] for j in found.columns),
        submatrix_is_checked=is_checked,
        M_lower=fraction(found.value),
        L_lower=replace(complexity, M=found.value).L,
        d=fraction(plan.extended.d),
        h=fraction(plan.extended.h),
        algorithm=plan.method.name,
        theta=fraction(theorem.theta),
        beta=fraction(theorem.beta),
        sharp_beta=fraction(theorem.sharp_beta),
        gap=fraction(plan.gap),
        iteration_bound=iteration_bound(theorem.cut, plan),
        sharp_iteration_bound=iteration_bound(theorem.sharp_beta, plan),
        digits_needed=plan.digits_needed,
    )


def _sympy_matrix(columns: list[SparseColumn]) -> Any:
    import sympy

    entries = {(i, j): sympy_rational(v) for j, a in enumerate(columns) for i, v in a.items()}
    return sympy.ImmutableSparseMatrix(len(columns), len(columns), entries)


def _names(model: Model, standard: StandardForm) -> tuple[list[str], list[str]]:
    """Of the standard form's rows and columns, in the model's terms."""
    rows, columns, bounds = [model.rows[i].name for i in standard.rows], [], []
    for part in standard.parts:
        if part.variable < len(model.columns):
            sign = "-" if part.sign < 0 else ""
            name = sign + model.columns[part.variable].name
        else:
            name = f"slack({model.rows[part.variable - len(model.columns)].name})"
        columns.append(name)
        if part.width is not None:
            bounds.append(f"upper({name})")
    return rows + bounds, columns + [f"slack({bound})" for bound in bounds]
