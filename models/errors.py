"""The errors that a user can put right."""


class InputError(ValueError):
    """Bad input. The message names the file, the key or row, and the cure."""
