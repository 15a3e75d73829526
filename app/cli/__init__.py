"""The `eigenbreak` command.

Its help must not wait for NumPy and pandas, so a module that declares flags imports `core`, `data` and the rest of
`app` inside its functions.
"""

from app.cli.application import main

__all__ = ["main"]
