"""The exceptions and the warning that cross package borders."""

from contextlib import AbstractContextManager
from typing import Any


class InputError(ValueError):
    """A model, file or option cannot be used. The message names the place and the cause.

    >>> Column("x", cost="much")
    Traceback (most recent call last):
    cpc_mp.InputError: cost of column 'x': 'much' is not a number
    """

    __module__ = "cpc_mp"


class InputWarning(UserWarning):
    """The input is used, but may not be what was meant: an unknown option, or a very long run.

    To make each one an error:

    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=InputWarning):
    ...     linprog([1], options={"colour": "red"})
    Traceback (most recent call last):
    cpc_mp.InputWarning: options['colour'] is ignored; the options of cpc_mp are keywords
    """

    __module__ = "cpc_mp"


class TooFewDigits(ArithmeticError):
    """Rounding has overwhelmed a step that would succeed in exact arithmetic.

    `iterates` raises it. `solve` adds digits, or else reports the status "too_few_digits".

    >>> list(iterates(problem5(), dps=15))
    Traceback (most recent call last):
    cpc_mp.TooFewDigits: ...
    """

    __module__ = "cpc_mp"


class TooLarge(InputError):
    """The numbers of a model pass the limit on their total size."""


class NoField(InputError):
    """No exact field within the limits holds these numbers, though they can be enclosed."""


class Undecided(NoField):
    """A number made of transcendental constants is too near zero for its sign to be found."""


class placed(AbstractContextManager[None]):
    """A block whose `InputError` gets the place of the fault before its cause."""

    def __init__(self, place: str) -> None:
        self._place = place

    def __exit__(self, kind: Any, error: BaseException | None, trace: Any) -> None:
        if isinstance(error, InputError):
            raise InputError(f"{self._place}: {error}") from None
