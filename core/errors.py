"""The error that every public function raises for input it cannot use."""


class InputError(ValueError):
    """The data or a setting cannot be used. The message names the cause and the remedy."""
