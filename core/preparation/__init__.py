"""From returns as given to the days and assets that an analysis uses."""

from core.inputs import as_panel
from core.preparation.calendar import closed_days
from core.preparation.coverage import Covered, cover
from core.preparation.frequency import (
    Frequency,
    frequency_cautions,
    frequency_changes,
    frequency_of,
    missing_period_notes,
    rows_in,
)
from core.preparation.prepared import Prepared, prepare, suited
from core.preparation.samples import Samples, samples_at
from core.preparation.scale import equalised, is_pegged, moving_equalised
from core.preparation.windows import Windows, as_date, as_dates, is_monthly, place

__all__ = [
    "Covered",
    "Frequency",
    "Prepared",
    "Samples",
    "Windows",
    "as_date",
    "as_dates",
    "as_panel",
    "closed_days",
    "cover",
    "equalised",
    "frequency_cautions",
    "frequency_changes",
    "frequency_of",
    "is_monthly",
    "is_pegged",
    "missing_period_notes",
    "moving_equalised",
    "place",
    "prepare",
    "rows_in",
    "samples_at",
    "suited",
]
