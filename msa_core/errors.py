"""The one error type, and the one warning type, that users are meant to see."""

import warnings


class MsaError(Exception):
    """Bad input or a broken set-up. The message is one line that names the cause."""


class MsaWarning(UserWarning):
    """The work went on, but the user should know something about the result."""


def warn(message: str) -> None:
    warnings.warn(message, MsaWarning, stacklevel=3)
