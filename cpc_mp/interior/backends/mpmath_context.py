"""An mpmath context for one run, whose numbers pickle and whose matrices take numpy vectors."""

from typing import Any

import mpmath
import numpy as np

from cpc_mp.core.clock import check_time
from cpc_mp.core.rationals import binary_value
from cpc_mp.interior.backends.protocol import object_vector

# With numbers this long, one formula on whole vectors can outlast a time limit by seconds.
_LONG_BITS = 1500


class Context(mpmath.MPContext):  # type: ignore[misc]
    """mpmath makes classes of numbers and matrices for each context. This one subclasses them."""

    def __init__(self, bits: int) -> None:
        self._subclasses = {"mpf": _number_class, "matrix": _matrix_class}
        if bits > _LONG_BITS:
            self._subclasses["mpf"] = _long_number_class
        super().__init__()
        self.prec = bits

    def __setattr__(self, name: str, value: Any) -> None:
        # Arithmetic returns the class that mpmath finds here while it sets the context up.
        subclass = vars(self).get("_subclasses", {}).pop(name, None)
        super().__setattr__(name, subclass(value) if subclass else value)

    def __reduce__(self) -> tuple[Any, ...]:
        return Context, (self.prec,)

    def npconvert(self, x: Any) -> Any:
        # `number * vector` falls to numpy after a TypeError, whose usual text prints the vector.
        if isinstance(x, np.ndarray):
            raise TypeError
        return super().npconvert(x)

    def column(self, values: Any) -> Any:
        """The values as a matrix of one column, even if there are none."""
        return self.matrix(list(values)) if len(values) else self.matrix(0, 1)


def _number_class(base: Any) -> type:
    class mpf(base):  # type: ignore[misc]
        def __reduce__(self) -> tuple[Any, ...]:
            """Pickle cannot find this class by name, so the context makes the number again."""
            mp = self.context
            if not mp.isfinite(self):
                return Context.convert, (mp, float(self))
            fraction, exponent = mp.frexp(self)
            top, bottom = binary_value(fraction).as_integer_ratio()
            return Context.ldexp, (mp, int(top), exponent + 1 - bottom.bit_length())

    return mpf


def _long_number_class(base: Any) -> type:
    def after_clock(operation: Any) -> Any:
        def checked(number: Any, other: Any) -> Any:
            check_time()
            return operation(number, other)

        return checked

    slow = ("__mul__", "__truediv__", "__rtruediv__", "__pow__")
    return type("mpf", (_number_class(base),), {op: after_clock(getattr(base, op)) for op in slow})


def _matrix_class(base: Any) -> type:
    def with_vectors(operation: Any) -> Any:
        """mpmath would take a vector, or a matrix of another context, for a scalar."""

        def apply(own: Any, other: Any) -> Any:
            if _is_vector(other):
                return object_vector(operation(own, own.ctx.column(other)))
            if hasattr(other, "tolist") and not isinstance(other, base) and np.ndim(other):
                other = own.ctx.matrix(other.tolist())
            return operation(own, other)

        return apply

    class matrix(base):  # type: ignore[misc]
        __array_ufunc__ = None  # so that numpy leaves `vector - matrix` to the matrix
        __mul__ = __matmul__ = with_vectors(base.__mul__)
        __add__, __radd__ = with_vectors(base.__add__), with_vectors(base.__radd__)
        __sub__, __rsub__ = with_vectors(base.__sub__), with_vectors(base.__rsub__)

        def __rmatmul__(self, other: Any) -> Any:
            product = self.T * (other if _is_vector(other) else self.ctx.matrix(other).T)
            return product if _is_vector(other) else product.T

    return matrix


def _is_vector(value: Any) -> bool:
    return isinstance(value, np.ndarray | list | tuple) and np.ndim(value) == 1
