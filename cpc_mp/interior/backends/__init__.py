"""The arithmetic of the interior methods, behind one protocol."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cpc_mp.interior.backends.protocol import Backend

BACKENDS = {  # by the user's name for it, the module and the class of each
    "mpmath": "mpmath:Mpmath",
    "mpmath-dense": "mpmath_dense:MpmathDense",
    "flint": "mpfr:Mpfr",
    "mixed": "mpfr:Mixed",
    "float64": "float64:Float64",
}
DEFAULT, FASTEST, DOUBLES = "mpmath", "flint", "float64"  # the second at any precision
MIXED = "mixed"


def backend_class(name: str) -> "type[Backend]":
    """Each is imported only when it is asked for."""
    found: type[Backend] = resolve_name(f"{__name__}.{BACKENDS[name]}")
    return found


def make_backend(name: str, dps: int) -> "Backend":
    """A back end with its own precision."""
    return backend_class(name)(dps)
