"""Refuses to go on where a module of the user's own would be imported in place of one of ours."""

import sys
from importlib.util import find_spec
from pathlib import Path

for _name in ("core", "data", "app"):
    _spec = getattr(sys.modules[_name], "__spec__", None) if _name in sys.modules else find_spec(_name)
    _ours = Path(__file__).resolve().parents[1] / _name / "__init__.py"
    if _spec and _spec.origin and Path(_spec.origin).resolve() != _ours.resolve():
        _theirs = Path(_spec.origin)
        _moved = _theirs.parent if _theirs.name == "__init__.py" else _theirs
        raise ImportError(
            f"{_theirs} hides Eigenbreak's own package '{_name}'. Rename {_moved.name}, to my_{_moved.name} say, or "
            "work from another folder. Then start Python again.",
            name=_name,
            path=str(_theirs),
        )
