"""From returns as given to the days and assets that an analysis uses."""

from core.preparation.coverage import Covered, cover
from core.preparation.prepared import Prepared, prepare
from core.preparation.windows import as_date

__all__ = ["Covered", "Prepared", "as_date", "cover", "prepare"]
