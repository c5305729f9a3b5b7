"""A linear programming solver whose answers are exact and come with proofs.

The stub beside this file lists the public interface. Each name is imported when it is first used,
so that a command pays only for the libraries that it needs.
"""

from importlib import import_module
from typing import Any

import lazy_loader

from cpc_mp.core.version import __version__ as __version__

_public, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    is_plug_in = name in ("cvxpy", "optlang", "pulp", "pyomo")
    return import_module(f"cpc_mp.{name}") if is_plug_in else _public(name)
