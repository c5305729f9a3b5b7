"""The options of a run, checked and made exact."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, Unpack

from gmpy2 import mpq

from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_DPS, MAX_THETA_DIGITS
from cpc_mp.core.rationals import Number, exact, log10, whole_number
from cpc_mp.core.stored import checksum
from cpc_mp.core.text import quoted
from cpc_mp.fields.numbers import decimal_text, fraction_text
from cpc_mp.interior.backends import BACKENDS, DEFAULT, FASTEST, MIXED, backend_class
from cpc_mp.model.model import Model
from cpc_mp.model.problems import PaperProblem

if TYPE_CHECKING:
    from cpc_mp.interior.algorithms import Method
    from cpc_mp.interior.cone.cone import BetaRule

MIN_DPS, DEFAULT_DIGITS = 5, 30
CENTRE, EXTENDED = "centre", "extended"  # the starts that have a name
_PAPER_ONLY = ("theta", "beta", "d", "h", "start")
_RECIPE = "docs/hosts.md shows how to bring it in without loss"
_LIBRARIES = {  # by top-level package
    "cobra": ("cobrapy", "set model.solver = cpc_mp.optlang, and call model.optimize()"),
    "cvxpy": ("CVXPY", "call problem.solve(solver=cpc_mp.cvxpy.ExactSolver())"),
    "highspy": ("highspy", _RECIPE),
    "linopy": ("linopy", _RECIPE),
    "mip": ("python-mip", _RECIPE),
    "numpy": ("numpy", "linprog(c, A_ub, b_ub) takes arrays"),
    "optlang": ("optlang", "call cpc_mp.optlang.Model.clone(model).optimize()"),
    "ortools": ("OR-Tools", _RECIPE),
    "pulp": ("PuLP", "call problem.solve(cpc_mp.pulp.ExactSolver())"),
    "pyomo": ("Pyomo", 'import cpc_mp.pyomo, and call SolverFactory("cpc_mp").solve(model)'),
    "sympy": ("sympy", "minimize(objective, constraints) takes expressions"),
}
_WRITING_MPS = {
    "cplex": "CPLEX",
    "docplex": "DOcplex",
    "gurobipy": "Gurobi",
    "mosek": "MOSEK",
    "pyscipopt": "PySCIPOpt",
    "xpress": "Xpress",
}
_LIBRARIES |= {
    package: (title, "write it to an MPS file, and read(path) gives a Model")
    for package, title in _WRITING_MPS.items()
}


class RunOptions(TypedDict, total=False):
    """The keyword arguments that decide the iterates. None always means the default."""

    algorithm: str | Callable[[Any], Iterable[Any]] | None  # a name, or a rule
    theta: Number
    beta: str | None
    dps: int | None
    backend: str | None
    d: Number
    h: Number
    gap: Number


class PathOptions(RunOptions, total=False):
    start: Any  # "extended", "centre", or (x, u, mu)


class GivenStart(NamedTuple):
    x: tuple[mpq, ...]
    u: tuple[mpq, ...]
    mu: mpq


@dataclass(frozen=True)
class Options:
    algorithm: str  # "auto", "mehrotra", or the name of `method`
    method: "Method | None"  # for those that follow a central path
    dps: int | None  # None lets the route choose, and raise, the precision
    backend: str | None  # None lets `auto` start in float64 and go on in flint
    d: mpq | None
    h: mpq | None
    gap: mpq | None
    unused: tuple[str, ...] = ()  # given, but without meaning for this algorithm
    start: str | GivenStart = EXTENDED

    @classmethod
    def of(cls, model: Model, **given: Unpack[PathOptions]) -> "Options":
        if not isinstance(model, Model):
            raise not_a_model(model)
        refuse_unknown(given, PathOptions)
        paper_only = tuple(name for name in _PAPER_ONLY if given.get(name) is not None)
        backend = _choice(given.get("backend"), "backend", tuple(BACKENDS))
        is_paper = isinstance(model, PaperProblem) or paper_only or backend == MIXED
        default = "D4" if is_paper else "auto"
        chosen = default if given.get("algorithm") is None else given["algorithm"]
        theta, d, h, gap = (_positive(given.get(name), name) for name in ("theta", "d", "h", "gap"))
        if theta is not None and theta >= 1:
            raise InputError(f"theta must lie strictly between 0 and 1, not {decimal_text(theta)}")
        if theta is not None and theta.denominator > 10**MAX_THETA_DIGITS:
            raise InputError(f"theta has more than the limit of {MAX_THETA_DIGITS} digits")
        beta_rule = _choice(given.get("beta"), "beta", ("paper", "sharp"))
        method = _method(chosen, theta, beta_rule == "sharp")
        algorithm = method.name if method else str(chosen).lower()

        dps = whole_number(given.get("dps"), "dps", MIN_DPS, MAX_DPS)
        fixed = backend_class(backend).fixed_dps if backend else None
        if fixed and dps not in (None, fixed, fixed + 1):
            advice = f"drop --dps, or use --backend {FASTEST}"
            raise InputError(f"{backend} has {fixed} digits, not {dps}: {advice}")
        if backend is None and (method or algorithm != "auto" or dps is not None):
            backend = DEFAULT
        if gap is not None and log10(gap) < -MAX_DPS:
            raise InputError(f"that gap needs more digits than the limit of {MAX_DPS:,}")
        dps = fixed or dps
        start = start_of(given.get("start"))
        unused = tuple(name for name in paper_only if not _has_effect(name, method, start))
        if backend == MIXED and (method is None or method.rule is not None):
            backend, unused = FASTEST, (*unused, MIXED)  # which has the same numbers
        return cls(algorithm, method, dps, backend, d, h, gap, unused, start)

    @property
    def unused_notes(self) -> list[str]:
        notes = []
        for name in self.unused:
            is_due_to_start = self.method and self.start != EXTENDED and name in ("d", "h")
            subject = "a start that is not the paper's" if is_due_to_start else self.algorithm
            instead = f", which runs in {FASTEST}" * (name == MIXED)
            notes.append(f"{name} has no effect on {subject}{instead}")
        return notes

    def describe(self) -> dict[str, str]:
        """Each option as text, for telling two runs apart."""
        values: dict[str, Any] = {"algorithm": self.algorithm, "backend": self.backend}
        values |= {"dps": self.dps, "d": self.d, "h": self.h, "gap": self.gap}
        if self.method:
            values |= {"theta": self.method.theta, "beta": self.method.beta_rule}
        if self.method and self.start != EXTENDED:
            values["start"] = start_text(self.start)
        return {
            name: value if isinstance(value, str) else fraction_text(value)
            for name, value in values.items()
            if value is not None
        }


def start_text(start: str | GivenStart) -> str:
    """A user's own start is told from another by a checksum."""
    if isinstance(start, str):
        return start
    numbers = {"x": start.x, "u": start.u, "mu": [start.mu]}
    return "own " + checksum({key: list(map(fraction_text, v)) for key, v in numbers.items()})[:16]


def gap_for(dps: int) -> mpq:
    """The gap that a given precision aims at."""
    return mpq(1, 10) ** (dps // 2)


def _method(chosen: Any, theta: mpq | None, is_sharp: bool) -> "Method | None":
    if not callable(chosen) and str(chosen).lower() in ("auto", "mehrotra"):
        return None
    from cpc_mp.interior.algorithms import Method

    beta_rule: BetaRule = "sharp" if is_sharp else "paper"
    if isinstance(chosen, Method):
        return chosen
    if callable(chosen):
        return Method.of_rule(chosen, theta, beta_rule)
    if isinstance(chosen, Iterator):
        raise InputError("algorithm takes the rule itself, as in algorithm=rule, not rule(path)")
    return Method.named(str(chosen), theta, beta_rule)


def start_of(given: Any) -> str | GivenStart:
    """A start's name, or a user's point in exact numbers."""
    if given is None or isinstance(given, str):
        name = CENTRE if given == "center" else given
        return _choice(name, "start", (CENTRE, EXTENDED)) or EXTENDED
    from cpc_mp.interior.iterate import exact_value, parts_of

    x, u, mu = parts_of(given, "the start")
    start = GivenStart(
        tuple(exact_value(number, "the start's x") for number in x),
        tuple(exact_value(number, "the start's u") for number in u),
        exact_value(mu, "the start's mu"),
    )
    if start.mu <= 0:
        raise InputError(f"the start's mu must be positive, not {decimal_text(start.mu)}")
    return start


def _has_effect(option: str, method: "Method | None", start: str | GivenStart) -> bool:
    if method is None:
        return False
    if option in ("d", "h"):
        return start == EXTENDED
    return option == "start" or method.takes_theta


def _positive(value: Number, name: str) -> mpq | None:
    if value is None:
        return None
    number = mpq(exact(value, name))
    if number <= 0:
        allowed = "lie strictly between 0 and 1" if name == "theta" else "be positive"
        raise InputError(f"{name} must {allowed}, not {decimal_text(number)}")
    return number


def refuse_unknown(given: Iterable[str], known: type) -> None:
    """`known` is the TypedDict of a function's options."""
    for name in given:
        if name not in known.__annotations__:
            raise TypeError(f"unknown option {quoted(name)}")


def _choice(value: str | None, name: str, choices: tuple[str, ...]) -> str | None:
    if value is not None and value not in choices:
        raise InputError(f"unknown {name} {quoted(str(value))}: choose {', '.join(choices)}")
    return value


def not_a_model(given: object) -> TypeError:
    kind = type(given)
    packages = [str(base.__module__).partition(".")[0] for base in kind.__mro__]
    if known := next((_LIBRARIES[name] for name in packages if name in _LIBRARIES), None):
        title, way_in = known
        return TypeError(f"expected a Model of cpc_mp, not {title}'s {kind.__name__}; {way_in}")
    name = f"{kind.__module__}.Model" if kind.__name__ == "Model" else kind.__name__
    return TypeError(f"expected a Model, not {name}; read(path) gives one")
