"""All that an analyst chooses, apart from the data.

A field of `Choices` is all that a new choice needs: the settings file holds it, the dashboard can undo it, and the
address carries it unless it is `shared`.
"""

# ruff: noqa: RUF009 (`choice` makes a field.)
import hashlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from core import InputError, Settings
from core.monitoring import ALARMS_PER_YEAR, BUDGET_RANGE
from core.preparation import as_date
from core.risk import Weights
from core.settings import DEFAULTS, MAX_COMPONENTS, one_of, whole
from core.studies import LabDesign
from core.wording import iso

# With whole windows, adding a date changes the figures of no other.
RECOMMENDED = replace(DEFAULTS, stop_at_neighbours=False)
_NOT_IN_A_SCAN = ("holm", "stop_at_neighbours", "draws")


def choice(default: Any, noun: str = "", *, shared: bool = False) -> Any:
    """A field. `noun` names it beside Undo, and one with none only says where the analyst is looking.

    A `shared` field belongs with the data. The server keeps it, for all tabs that have the data's token.
    """
    return field(default_factory=lambda: default, metadata={"noun": noun, "shared": shared})


@dataclass(frozen=True)
class Origin:
    """How the data itself put a date forward: `kind` is "scan" or "alarm".

    A scan's `p_value` holds only for the data and settings whose `scan_basis` is `basis`.
    """

    kind: str
    p_value: float | None = None
    basis: str = ""

    def __post_init__(self) -> None:
        one_of("A date's origin", self.kind, ("scan", "alarm"))
        if self.p_value is not None and not 0 < self.p_value <= 1:
            raise InputError("A scan's p-value is not between 0 and 1.")


def scan_basis(digest: str, settings: Settings) -> str:
    """A short digest of all that a scan's p-values depend on. `digest` is the panel's."""
    used = sorted((name, value) for name, value in asdict(settings).items() if name not in _NOT_IN_A_SCAN)
    return hashlib.sha256(f"{digest}{used}".encode()).hexdigest()[:10]


@dataclass(frozen=True, kw_only=True)
class Choices:
    """Its mappings are replaced and never edited.

    Attributes
    ----------
    dates, origins
        The label of each ISO date, which may be empty, and where those that were not typed came from.
    focus, component
        The date and the component that were last picked.
    alarms_per_year, as_of
        The monitor's options.
    hedge, pair
        The instruments to hedge with, and the pair whose correlation is shown.
    lab
        The study that the Lab was asked to run.
    weights, holdings_choices
        The portfolio, where None is equal weights, and the keywords with which `read_weights` read it.
    title, comment, parts, with_data
        The analyst's words for the memo, the analyses that are ticked for it, and whether the zip holds the data.
    """

    settings: Settings = choice(RECOMMENDED, "the settings")
    dates: Mapping[str, str] = choice({}, "the dates")
    origins: Mapping[str, Origin] = choice({}, "the dates")
    focus: str | None = choice(None)
    component: int = choice(1)
    alarms_per_year: float = choice(ALARMS_PER_YEAR, "the budget of alarms")
    as_of: str | None = choice(None, "the day of the replay")
    hedge: tuple[str, ...] = choice((), "the hedge")
    pair: tuple[str, str] | None = choice(None)
    lab: LabDesign | None = choice(None, "the Lab's study")
    weights: Weights | None = choice(None, "the weights", shared=True)
    holdings_choices: Mapping[str, Any] = choice({}, "the weights", shared=True)
    title: str = choice("", "the memo's title", shared=True)
    comment: str = choice("", "the memo's comment", shared=True)
    parts: tuple[str, ...] = choice((), shared=True)
    with_data: bool = choice(False, shared=True)

    def __post_init__(self) -> None:
        low, high = BUDGET_RANGE
        if isinstance(self.alarms_per_year, bool) or not low <= self.alarms_per_year <= high:
            raise InputError(f"alarms_per_year must be from {low} to {high}.")
        tidy = {
            "dates": dict(sorted(self.dates.items())),
            "origins": {date: origin for date, origin in self.origins.items() if date in self.dates},
            "focus": self.focus if self.focus in self.dates and self.focus != min(self.dates) else None,
            "component": whole("component", self.component, 1, MAX_COMPONENTS),
            "alarms_per_year": float(self.alarms_per_year),
            "as_of": iso(as_date(self.as_of)) if self.as_of else None,
            "hedge": tuple(self.hedge),
            "pair": tuple(self.pair) if self.pair else None,
            "parts": tuple(sorted(set(self.parts))),
        }
        for name, value in tidy.items():
            object.__setattr__(self, name, value)

    @property
    def chosen(self) -> str | None:
        """The ISO date in focus: the one last picked, or else the first."""
        return self.focus or next(iter(self.dates), None)

    def found_in(self, digest: str, settings: Settings) -> dict[str, float]:
        """The scan's p-value, for each date that it found in the panel with this digest, under these settings."""
        basis = scan_basis(digest, settings)
        return {date: each.p_value for date, each in self.origins.items() if each.p_value and each.basis == basis}
