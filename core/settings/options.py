"""Every option of an analysis, with its default."""

import re
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

from core.errors import InputError

MIN_ROWS = 24
FEW_ROWS = 60
FEW_ASSETS = 20
MAX_COMPONENTS = 8
FACTOR_RULES = ("signs", "bai-ng")
SCALES = ("covariance", "correlation")
THRESHOLDS = ("hard", "soft")
INFERENCES = ("permutation", "asymptotic")
SPAN_UNITS = {"d": "days", "w": "weeks", "m": "months", "y": "years"}

Window = str | int

_WHOLE_RANGES = {
    "n_components": (1, MAX_COMPONENTS),
    "seed": (0, 2**63 - 1),
    "folds": (2, 12),
    "splits": (1, 100),
    "draws": (19, 10**8),
    "scan_draws": (19, 10**6),
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Options for `compare`, `diagnose` and `scan`.

    Attributes
    ----------
    window
        A calendar span (``"90d"``, ``"26w"``, ``"6m"``, ``"1y"``) or a count of observations, or a
        (before, after) pair of them.
    n_factors
        ``"signs"`` or ``"bai-ng"`` to count factors in each window (see `count_factors`), or a number.
        ``"auto"`` is ``"signs"``, except that a panel of under 40 assets gets four factors, or one more than the
        components tested. The dashboard and the command line start from it.
    n_components
        How many principal components to test.
    alpha
        The level at which a test rejects.
    seed
        Fixes the random splits and permutations.
    inference
        Which p-value decides: ``"permutation"``, or the paper's ``"asymptotic"`` one.
    holm
        Whether the p-value after Holm's correction decides.
    stop_at_neighbours
        Whether a window ends at the next candidate date.
    folds, splits
        The folds of one cross-fitting split, and how many random splits are averaged.
    threshold
        ``"hard"`` or ``"soft"`` thresholding in the precision pilot.
    draws, scan_draws
        Random reassignments for each date's permutation tests, and random reorderings for a scan.
    runs
        Runs of consecutive days in the shorter window of a permutation test. None picks 6 to 12.
    scale
        ``"covariance"`` takes the returns as given, as the paper does. ``"correlation"`` first brings every asset
        to the same volatility, in each window, so that no volatile asset takes a component for itself.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> eb.Settings(window="6 months", scale="correlation").windows
    ('6m', '6m')
    >>> eb.Settings.paper().inference
    'asymptotic'
    """

    window: Window | tuple[Window, Window] = "1y"
    n_factors: str | int = "signs"
    n_components: int = 3
    alpha: float = 0.05
    seed: int = 0
    inference: str = "permutation"
    holm: bool = False
    stop_at_neighbours: bool = True
    folds: int = 3
    splits: int = 5
    threshold: str = "hard"
    draws: int = 1999
    scan_draws: int = 499
    runs: int | None = None
    scale: str = "covariance"

    def __post_init__(self) -> None:
        clean: dict[str, Any] = {name: whole(name, getattr(self, name), *ends) for name, ends in _WHOLE_RANGES.items()}
        clean["window"] = _windows(self.window)
        clean["n_factors"] = _factors(self.n_factors)
        if self.runs is not None:
            clean["runs"] = whole("runs", self.runs, 3, MIN_ROWS)
        if not isinstance(self.alpha, Real) or not 0 < float(self.alpha) < 1:
            raise InputError(f"The level alpha must lie between 0 and 1, not {self.alpha!r}. For 5%, give 0.05.")
        clean["alpha"] = float(self.alpha)
        for name in ("holm", "stop_at_neighbours"):
            clean[name] = bool(one_of(name, getattr(self, name), (True, False)))
        one_of("inference", self.inference, INFERENCES)
        one_of("threshold", self.threshold, THRESHOLDS)
        one_of("scale", self.scale, SCALES)
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    @classmethod
    def paper(cls, **changes: Any) -> "Settings":
        """The procedure as published: Bai and Ng's count on raw returns, one split, asymptotic p-values."""
        return replace(cls(n_factors="bai-ng", splits=1, inference="asymptotic"), **changes)

    @property
    def windows(self) -> tuple[Window, Window]:
        """The window before a date, and the window after it."""
        return self.window if isinstance(self.window, tuple) else (self.window, self.window)


def resolve(settings: Settings | None) -> Settings:
    if settings is not None and not isinstance(settings, Settings):
        raise InputError(f"The settings must be a Settings, not a {type(settings).__name__}.")
    return settings or Settings()


def whole(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} must be a whole number from {low} to {high:,}, not {value!r}.")
    return int(value)


def one_of(name: str, value: Any, choices: tuple[Any, ...]) -> Any:
    if value not in choices:
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}.")
    return value


def _factors(value: Any) -> str | int:
    if not isinstance(value, str):
        return whole("n_factors", value, 1, 50)
    text = value.strip().lower()
    if text.isdecimal():
        return _factors(int(text))
    if text not in ("auto", *FACTOR_RULES):
        raise InputError(f"The factor count must be 'auto', 'signs', 'bai-ng' or a number, not {value!r}.")
    return text


def _windows(value: Any) -> Window | tuple[Window, Window]:
    if isinstance(value, tuple | list) and len(value) == 2:
        before, after = map(_window, value)
        return before if before == after else (before, after)
    return _window(value)


def _window(value: Any) -> Window:
    text = str(value).strip().lower() if isinstance(value, str | Integral) else ""
    match = re.fullmatch(r"([0-9]{1,7})\s*(d|days?|w|weeks?|m|mo|months?|y|years?|)", text)
    if not match or int(match[1]) == 0:
        raise InputError(
            f"The window {value!r} is not understood. Give a span such as '6m' or '1y' (d, w, m or y), "
            "or a count of observations such as 252."
        )
    count, unit = int(match[1]), match[2][:1]
    if unit and count * {"d": 1, "w": 7, "m": 30, "y": 365}[unit] > 200 * 365:
        raise InputError(f"The window {value!r} is longer than 200 years. Give a shorter one.")
    return f"{count}{unit}" if unit else count


# What the dashboard and the command line start from.
DEFAULTS = Settings(n_factors="auto")
