"""All the checks of a diagnosis, as one result."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd

from core.caching import Cache, fingerprint
from core.checks.panel import PanelChecks, check_panel
from core.checks.robustness import rerun_rows, robustness_grid
from core.checks.summary import (
    FIRM,
    FRAGILE,
    Grade,
    date_grade,
    date_sentence,
    grade_findings,
    headline,
    verdict_sentence,
    verdicts_headline,
)
from core.checks.verdicts import grade_verdicts, verdict_reruns
from core.checks.windows import WindowChecks, check_windows
from core.diagnosis import Diagnosis, diagnose
from core.errors import Caution
from core.estimation.factors import factor_rule_note
from core.inputs import Progress
from core.preparation import Prepared, as_dates, is_monthly, prepare, suited
from core.settings import Settings, resolve
from core.wording import feature_text, iso

# The part of the work that is done after the tests themselves, and after their reruns. The verdicts' are the rest.
_FIRST_RUN, _RERUNS = 0.1, 0.55


@dataclass(frozen=True, eq=False, repr=False)
class Checks:
    """The result of `check`. It grades each date's event, and each change in a component's strength or direction.

    Attributes
    ----------
    diagnosis : Diagnosis
        What was checked.
    """

    diagnosis: Diagnosis
    _grades: pd.DataFrame
    _reruns: pd.DataFrame
    _panel: PanelChecks
    _windows: WindowChecks
    _verdicts: pd.DataFrame
    _verdict_reruns: pd.DataFrame

    @property
    def settings(self) -> Settings:
        return self.diagnosis.settings

    @property
    def assets(self) -> tuple[str, ...]:
        return self.diagnosis.assets

    @property
    def warnings(self) -> tuple[Caution, ...]:
        """Those about the panel, and those that void a date. The diagnosis has each date's others."""
        voiding = (each for result in self.diagnosis.results for each in result.warnings if each.voids)
        return tuple({each.text: each for each in (*self.diagnosis.warnings, *voiding)}.values())

    @property
    def panel(self) -> PanelChecks:
        """The tails and the serial dependence of the whole panel."""
        return deepcopy(self._panel)

    @property
    def windows(self) -> WindowChecks:
        """Each window's factor counts, and the p-values of other tests."""
        return deepcopy(self._windows)

    def to_frame(self) -> pd.DataFrame:
        """For each date, component and test: its `grade`, how many reruns were `tried` and `agreed`, and `why`."""
        return self._grades.copy()

    def reruns(self) -> pd.DataFrame:
        """For each variation, date, component and test: the deciding `p`, and whether it is `rejected`."""
        return self._reruns.copy()

    def verdicts(self) -> pd.DataFrame:
        """For each date: its `verdict`, its event's `grade`, how many reruns were `tried` and `agreed`, and `why`."""
        return self._verdicts.copy()

    def verdict_reruns(self) -> pd.DataFrame:
        """For each half of the assets or other window, and each date: the `verdict`, and whether it `agrees`."""
        return self._verdict_reruns.copy()

    def headline(self) -> str:
        """How many events and changes are firm and how many fragile, over all dates."""
        return _guarded(_after(verdicts_headline(self._verdicts), headline(self._grades), self._grades), self.warnings)

    def sentence(self, date: Any) -> str:
        """Whether one date's findings are firm, for a place that already names the date."""
        event = verdict_sentence(self._judged(date))
        changes = date_sentence(self._at(date), self.diagnosis.verdict(date).verdict, after_event=bool(event))
        text = _after(event, changes, self._at(date))
        return _guarded(text, (*self.diagnosis.warnings, *self.diagnosis[date].warnings))

    def sentences(self) -> dict[pd.Timestamp, str]:
        """One plain sentence for each date."""
        return {result.date: f"{iso(result.date)}: {self.sentence(result.date)}" for result in self.diagnosis.results}

    def grade(self, date: Any) -> Grade | None:
        """The one word for a date, with the reasons. None where the date has no finding to grade."""
        return date_grade(self._at(date), self.diagnosis.verdict(date).verdict, self._judged(date))

    def fragile(self, date: Any) -> Mapping[tuple[int, str], str]:
        """Why each fragile finding at a date is so, by its (component, test)."""
        rows = self._at(date)
        return {(row.component, row.test): row.why for row in rows[rows["grade"] == FRAGILE].itertuples()}

    def __repr__(self) -> str:
        return self.summary()

    def summary(self) -> str:
        """The headline, each date's sentence and the reasons, as plain text."""
        lines = [self.headline()]
        for date, sentence in self.sentences().items():
            lines += [sentence, *(f"  {feature_text(*finding)}: {why}" for finding, why in self.fragile(date).items())]
            lines += [] if self.diagnosis[date].tested else [f"  {self.diagnosis[date].reason}"]
        return "\n".join(lines + self._cautions())

    def _repr_html_(self) -> str:
        texts = [self.headline(), *self._cautions()]
        with pd.option_context("display.max_colwidth", None):
            return "".join(f"<p>{escape(text)}</p>" for text in texts) + self._grades.to_html(index=False)

    def _cautions(self) -> list[str]:
        """Those that the sentences do not already hold."""
        warnings = [f"Warning: {warning}" for warning in self.warnings if not warning.voids]
        return [*warnings, *factor_rule_note(self.settings, len(self.assets))]

    def _judged(self, date: Any) -> Any:
        return next(self._verdicts[self._verdicts["date"] == self.diagnosis[date].date].itertuples())

    def _at(self, date: Any) -> pd.DataFrame:
        return self._grades[self._grades["date"] == self.diagnosis[date].date]


def check(
    returns: Any,
    dates: Any,
    settings: Settings | None = None,
    *,
    progress: Progress | None = None,
    cache: Cache | None = None,
) -> Checks:
    """Find out whether each finding at these dates is firm or fragile.

    Each verdict is found again on random halves of the assets and on other windows, and an event is firm if two
    thirds of those reruns find it. Every test is run again with other windows, factor counts and seeds. A change
    is firm if every rerun finds it, and its component is clearly the same one on both sides of the date.

    Parameters
    ----------
    returns
        A Panel, or a frame of returns with a row for each date and a column for each asset.
    dates, settings
        As for `diagnose`. A `Diagnosis` may stand for the dates, and then brings its own settings.
    progress
        Called with the fraction done and a short text.
    cache
        A mapping, such as a dict, that keeps finished work between calls. `diagnose` can share it.

    Returns
    -------
    Checks
        The grade of each finding with its reason, the reruns, and diagnostics of the data.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> panel = eb.example_panel()
    >>> checks = eb.check(panel, "2019-06-28", eb.Settings(n_components=1, splits=1, draws=199))
    >>> checks.grade("2019-06-28").name
    'Firm'
    """
    prepared, days, settings = _asked(returns, dates, settings)
    store: Cache = {} if cache is None else cache
    if (found := finished_check(prepared, days, settings, store)) is None:
        diagnosis = diagnose(prepared, days, settings, progress=_part(progress, 0, _FIRST_RUN), cache=store)
        reruns = robustness_grid(prepared, diagnosis, progress=_part(progress, _FIRST_RUN, _RERUNS), cache=store)
        verdicts = verdict_reruns(prepared, diagnosis, progress=_part(progress, _RERUNS, 1), cache=store)
        store[_key(prepared, days, settings)] = found = Checks(
            diagnosis,
            grade_findings(diagnosis, reruns),
            reruns,
            check_panel(prepared, days, settings),
            check_windows(prepared, diagnosis),
            grade_verdicts(diagnosis, verdicts),
            verdicts,
        )
    for date, key in _date_keys(prepared, found.diagnosis, _grades_key(prepared, found.diagnosis)).items():
        store[key] = (found.grade(date),)
    return found


def known_grades(returns: Any, diagnosis: Diagnosis, cache: Cache) -> dict[pd.Timestamp, Grade]:
    """The grades that any `check` left in the cache and that still hold, whichever dates came and went since."""
    prepared = prepare(returns)
    shared = _grades_key(prepared, diagnosis)
    if not any(key.startswith(shared) for key in cache):
        return {}
    kept = {date: cache.get(key) for date, key in _date_keys(prepared, diagnosis, shared).items()}
    return {date: entry[0] for date, entry in kept.items() if entry and entry[0]}


def _grades_key(prepared: Prepared, diagnosis: Diagnosis) -> str:
    """Holm's correction ties each date's grade to all the dates."""
    return f"{_key(prepared, list(diagnosis) if diagnosis.settings.holm else [], diagnosis.settings)} grade"


def _date_keys(prepared: Prepared, diagnosis: Diagnosis, shared: str) -> dict[pd.Timestamp, str]:
    rows = rerun_rows(prepared.days, diagnosis)
    return {date: f"{shared} {iso(date)} {own}" for date, own in zip(diagnosis, rows, strict=True)}


def finished_check(returns: Any, dates: Any, settings: Settings | None, cache: Cache) -> Checks | None:
    """What `check` left in the cache for the same arguments, if anything. Nothing is tested."""
    return cache.get(_key(*_asked(returns, dates, settings)))


def _asked(returns: Any, dates: Any, settings: Settings | None) -> tuple[Prepared, list[pd.Timestamp], Settings]:
    prepared = prepare(returns)
    if isinstance(dates, Diagnosis):
        dates, settings = [day for result in dates.results for day in result.asked], settings or dates.settings
    return prepared, as_dates(dates, monthly=is_monthly(prepared.days)), suited(resolve(settings), prepared)


def _key(prepared: Prepared, dates: list[pd.Timestamp], settings: Settings) -> str:
    days = prepared.days.as_unit("s").asi8.tobytes()
    details = ("checks", list(map(iso, dates)), settings, list(prepared.assets), days, prepared.kind, prepared.warnings)
    return fingerprint(details, [prepared.values], settings)


def _after(events: str, changes: str, grades: pd.DataFrame) -> str:
    """Beside an event, the components are spoken of only if they have a finding too."""
    return f"{events} {changes}".strip() if not events or grades["grade"].isin([FIRM, FRAGILE]).any() else events


def _guarded(text: str, warnings: tuple[Caution, ...]) -> str:
    return " ".join(dict.fromkeys([*(warning.text for warning in warnings if warning.voids), text]))


def _part(progress: Progress | None, start: float, end: float) -> Progress | None:
    return progress and (lambda done, text: progress(start + done * (end - start), text))
