"""The errors that users see. Their messages name the cause and the fix."""


class WearoutError(Exception):
    """Base of every error that wearout raises on purpose."""


class InputError(WearoutError, ValueError):
    """The input is wrong. The command line exits with status 2."""


class UndeterminedError(WearoutError, ArithmeticError):
    """The input is valid, but no answer could be established. The command line exits with status 3."""
