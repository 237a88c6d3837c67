"""The errors that a caller can act on."""


class FclocError(Exception):
    """A computation or a check failed."""


class InputError(FclocError, ValueError):
    """Bad input. The message names the field and the mend."""


class CheckError(FclocError):
    """A field or mechanism is not admissible, or two bounds cross."""
