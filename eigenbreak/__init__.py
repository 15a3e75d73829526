"""Did a panel of asset returns break at a date, what changed, and how far can you trust the answer?

>>> import eigenbreak as eb
>>> panel = eb.example_panel()
>>> diagnosis = eb.diagnose(panel, ["2019-06-28"])
"""

from eigenbreak import _hidden  # noqa: F401

# isort: split
import core
import data
from app import __version__
from app.library import export, plot
from core import *  # noqa: F403
from core.simulation import FactorModel
from core.studies import find_study, run_study
from data import *  # noqa: F403
from data.holdings import read_weights
from data.reading import preview
from data.yahoo import fetch_paper_study

__all__ = [
    "FactorModel",
    "__version__",
    "export",
    "fetch_paper_study",
    "find_study",
    "plot",
    "preview",
    "read_weights",
    "run_study",
]
__all__ += core.__all__
__all__ += data.__all__
