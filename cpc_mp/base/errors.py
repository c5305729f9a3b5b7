"""The exceptions and the warning that cross package borders."""


class InputError(ValueError):
    """A model, file or option cannot be used. The message names the place and the cause."""


class InputWarning(UserWarning):
    """A file was read in a way that another solver might not choose."""


class TooFewDigits(ArithmeticError):
    """Rounding has overwhelmed a step that would succeed in exact arithmetic."""
