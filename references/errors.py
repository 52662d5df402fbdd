"""The errors that a caller can expect. Each message is one line that names the cause."""

__all__ = ["InputError", "PrecisionError"]


class InputError(ValueError):
    """An argument or a file is not allowed. The message names it and says what is."""


class PrecisionError(ArithmeticError):
    """A valid problem could not be solved to the accuracy asked for within the stated limits."""
