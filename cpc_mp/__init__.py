"""A linear programming solver whose answers are exact and come with proofs.

The names in `__all__` are the public interface. Each is imported when it is first used, so that
a command pays only for the libraries that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cpc_mp.core.version import __version__ as __version__

if TYPE_CHECKING:
    from cpc_mp.adapters.arrays import linprog as linprog
    from cpc_mp.adapters.symbolic import maximize as maximize
    from cpc_mp.adapters.symbolic import minimize as minimize
    from cpc_mp.analysis.bounds import bound as bound
    from cpc_mp.analysis.conflict import conflict as conflict
    from cpc_mp.analysis.face import face as face
    from cpc_mp.analysis.parametric.solve import parametric as parametric
    from cpc_mp.analysis.ranges import ranges as ranges
    from cpc_mp.analysis.shorten import shorten as shorten
    from cpc_mp.analysis.variability import variability as variability
    from cpc_mp.core.errors import InputError as InputError
    from cpc_mp.core.errors import InputWarning as InputWarning
    from cpc_mp.core.errors import TooFewDigits as TooFewDigits
    from cpc_mp.core.model import Column as Column
    from cpc_mp.core.model import Model as Model
    from cpc_mp.core.model import Row as Row
    from cpc_mp.core.problems import klee_minty as klee_minty
    from cpc_mp.core.problems import problem1 as problem1
    from cpc_mp.core.problems import problem2 as problem2
    from cpc_mp.core.problems import problem3 as problem3
    from cpc_mp.core.problems import problem4 as problem4
    from cpc_mp.core.problems import problem5 as problem5
    from cpc_mp.core.problems import tropical as tropical
    from cpc_mp.formats import read as read
    from cpc_mp.formats import write as write
    from cpc_mp.interior.iterate import Iterate as Iterate
    from cpc_mp.proof.certificate import Certificate as Certificate
    from cpc_mp.proof.check import check as check
    from cpc_mp.proof.exports.languages import write_certificate as write_certificate
    from cpc_mp.proof.storage import read_certificate as read_certificate
    from cpc_mp.solver.result import Result as Result
    from cpc_mp.solver.result import write_basis as write_basis
    from cpc_mp.solver.solve import iterates as iterates
    from cpc_mp.solver.solve import solve as solve
    from cpc_mp.teach.page.render import explain as explain
    from cpc_mp.teach.plots import plot_gap as plot_gap
    from cpc_mp.teach.plots import plot_products as plot_products
    from cpc_mp.teach.plots import plot_region as plot_region
    from cpc_mp.theory.info import info as info
    from cpc_mp.theory.studies.study import compare as compare
    from cpc_mp.theory.verification import CentralPath as CentralPath
    from cpc_mp.theory.verification import verify as verify

_EXPORTS = {
    "core.errors": ("InputError", "InputWarning", "TooFewDigits"),
    "formats": ("read", "write"),
    "core.model": ("Column", "Model", "Row"),
    "core.problems": (
        *("problem1", "problem2", "problem3", "problem4", "problem5"),
        *("klee_minty", "tropical"),
    ),
    "interior.iterate": ("Iterate",),
    "proof.certificate": ("Certificate",),
    "proof.check": ("check",),
    "proof.exports.languages": ("write_certificate",),
    "proof.storage": ("read_certificate",),
    "solver.result": ("Result", "write_basis"),
    "solver.solve": ("iterates", "solve"),
    "analysis.conflict": ("conflict",),
    "analysis.parametric.solve": ("parametric",),
    "analysis.bounds": ("bound",),
    "analysis.face": ("face",),
    "analysis.shorten": ("shorten",),
    "analysis.variability": ("variability",),
    "analysis.ranges": ("ranges",),
    "theory.info": ("info",),
    "adapters.arrays": ("linprog",),
    "adapters.symbolic": ("maximize", "minimize"),
    "theory.studies.study": ("compare",),
    "teach.page.render": ("explain",),
    "teach.plots": ("plot_gap", "plot_products", "plot_region"),
    "theory.verification": ("CentralPath", "verify"),
}
_HOME = {name: module for module, names in _EXPORTS.items() for name in names}
_PLUG_INS = ("cvxpy", "optlang", "pulp", "pyomo")

if not TYPE_CHECKING:
    __all__ = sorted(_HOME)

    def __getattr__(name: str) -> Any:
        if name in _PLUG_INS:
            return import_module(f"cpc_mp.{name}")
        if name not in _HOME:
            raise AttributeError(f"module 'cpc_mp' has no attribute {name!r}")
        return getattr(import_module(f"cpc_mp.{_HOME[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
