"""The tests and the verdict at each of the analyst's dates."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from core.caching import Cache
from core.diagnosis.dates import DateResult, table_of, tested
from core.diagnosis.differences import by_correlations
from core.diagnosis.events import Events
from core.diagnosis.verdicts import Verdict, judge
from core.errors import Caution, InputError, Remedy
from core.estimation.factors import SMALL_PANEL, factor_rule_note
from core.inference import findings
from core.inference.comparison import correlation_finding
from core.inputs import Progress
from core.preparation import as_date, as_dates, is_monthly, place, prepare, suited
from core.settings import Settings, resolve
from core.threads import one_blas_thread
from core.wording import counted, iso, joined, listed

_BASES = {"scale", "stop_at_neighbours"}
_WHOLE_WINDOWS = Remedy("Use whole windows", {"stop_at_neighbours": False})
_VERDICT_COLUMNS = (
    "date verdict p_timing component test break_date p_windows "
    "event event_date asset back_by p_volatility p_asset p_shock"
)


@dataclass(frozen=True, eq=False, repr=False)
class Diagnosis:
    """The result of `diagnose`. It holds dates as a dict does: `diagnosis[date]` is that date's `DateResult`.

    Attributes
    ----------
    results : tuple of DateResult
        In order of date.
    settings : Settings
    assets : tuple of str
        Those of the panel. A date may have to leave some out.
    warnings : tuple of Caution
        About the panel. Each date has its own too.
    """

    results: tuple[DateResult, ...]
    settings: Settings
    assets: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()
    _verdicts: tuple[Verdict, ...] = field(default=())

    def __getitem__(self, date: Any) -> DateResult:
        day = as_date(date, monthly=True)
        for result in self.results:
            if day == result.date or day in result.asked:
                return result
        raise InputError(f"{iso(day)} was not diagnosed. Choose from {listed(self)}.")

    def __iter__(self) -> Iterator[pd.Timestamp]:
        return (result.date for result in self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __contains__(self, date: object) -> bool:
        try:
            return self[date] is not None
        except InputError:
            return False

    def __repr__(self) -> str:
        return self.summary()

    def summary(self) -> str:
        """Each date's finding, as plain text, and any setting that makes its figures differ from the dashboard's."""
        return "\n".join([*self.sentences().values(), *self._unlike_the_dashboard()])

    def _unlike_the_dashboard(self) -> list[str]:
        """The library keeps the defaults that it was released with. Each is named only where it changes a figure."""
        assets = [len(result.comparison.assets) for result in self.results if result.comparison]
        lines = factor_rule_note(self.settings, min(assets, default=SMALL_PANEL))
        if any(map(is_cut, self.results)):
            lines.append("Windows were cut because stop_at_neighbours=True. The dashboard starts from False.")
        return lines

    def _repr_html_(self) -> str:
        table = self.verdicts()[["date", "event", "verdict"]].assign(finding=list(self.sentences().values()))
        with pd.option_context("display.max_colwidth", None):
            html = table.to_html(index=False, na_rep="", float_format="{:.3f}".format, justify="left")
        return html + "".join(f"<p>{line}</p>" for line in self._unlike_the_dashboard())

    def verdict(self, date: Any) -> Verdict:
        """One date's verdict, with its words and the evidence behind it."""
        return self._verdicts[self.results.index(self[date])]

    def verdicts(self) -> pd.DataFrame:
        """One row for each date. A verdict rests on whole windows, so it never depends on the other dates.

        Returns
        -------
        DataFrame
            `date`, `verdict`, `p_timing`, `component`, `test`, `break_date`, `p_windows`, `event`, `event_date`,
            `asset`, `back_by`, `p_volatility`, `p_asset` and `p_shock`, as in `Verdict`.
        """
        columns = _VERDICT_COLUMNS.split()
        table = pd.DataFrame([[getattr(each, name) for name in columns] for each in self._verdicts], columns=columns)
        types = dict.fromkeys(["break_date", "event_date", "back_by"], table["date"].dtype)
        return table.astype(types | dict.fromkeys(["test", "event", "asset"], "str") | {"component": "Int64"})

    def to_frame(self) -> pd.DataFrame:
        """One row for each date, component and test."""
        return self._table.copy()

    def subspace(self) -> pd.DataFrame:
        """For each tested date, the permutation test that its first `n_components` span the same space."""
        rows = [
            (result.date, c.n_tested, c.subspace.statistic, c.subspace.pvalue, c._rows[0]["p_floor"])
            for result in self.results
            if (c := result.comparison) and c.n_tested
        ]
        table = pd.DataFrame(rows, columns=["date", "n_components", "statistic", "p_permutation", "p_floor"])
        return table.assign(rejected=table["p_permutation"] <= self.settings.alpha)

    def sentences(self) -> dict[pd.Timestamp, str]:
        """For each date: anything that voids the result, the verdict, and how the windows differ."""
        texts = {}
        for result, verdict, detail in zip(self.results, self._verdicts, self.details().values(), strict=True):
            voiding = [each.text for each in result.warnings if each.voids]
            # What the figures are of belongs with them: a few assets, or a window that was cut.
            basis = [each.text for each in result.warnings if each.remedy and _BASES & set(each.remedy.changes)]
            parts = [f"{iso(result.date)}:", *voiding, verdict.headline, detail, *basis]
            texts[result.date] = " ".join(filter(None, dict.fromkeys(parts)))
        return texts

    def details(self) -> dict[pd.Timestamp, str]:
        """For each date, what its rows of `to_frame` say."""
        texts = {}
        for result, verdict, (_, rows) in zip(self.results, self._verdicts, self._table.groupby("date"), strict=True):
            if result.tested:
                texts[result.date] = _details(result, verdict, rows, self.settings)
            else:
                texts[result.date] = "" if verdict.verdict == "untested" else f"The table has no tests. {result.reason}"
        return texts

    def disagreements(self) -> dict[pd.Timestamp, str]:
        """For the dates at which the paper's p-value and the permutation one disagree, why."""
        alone = findings.disagreements(self._table, self.settings)
        return {
            date: text for date, rows in self._table.groupby("date") if (text := findings.disagreement(rows, alone))
        }

    @cached_property
    def _table(self) -> pd.DataFrame:
        return table_of(self.results, self.settings)


def _details(result: DateResult, verdict: Verdict, rows: pd.DataFrame, settings: Settings) -> str:
    """Two or three assets are told in correlations, and by their components only where those add something."""
    assert result.comparison is not None
    pairs, cut = correlation_finding(result.comparison), is_cut(result)
    if pairs and (by_correlations(result) or not rows["rejected"].any()):
        return f"Between the cut windows, {pairs[0].lower()}{pairs[1:]}" if cut else pairs
    lead = (
        "Between the cut windows, the" if cut else "The" if verdict.verdict == "break" else "Between the windows, the"
    )
    return f"{pairs} {findings.finding(rows, settings, lead, chance=verdict.verdict == 'none')}".strip()


def is_cut(result: DateResult) -> bool:
    """Whether a neighbouring date shortened a window, so that the table's windows are not the verdict's."""
    return any(each.remedy == _WHOLE_WINDOWS for each in result.warnings)


def diagnose(
    returns: Any,
    dates: Any,
    settings: Settings | None = None,
    *,
    progress: Progress | None = None,
    cache: Cache | None = None,
) -> Diagnosis:
    """Say what happened at each date: a break in structure, a shift in volatility or in one asset, or a shock.

    Two tests for each component ask whether the windows before and after the date differ, and the panel's timeline
    says whether it is special. A date that cannot be tested gets its reason, and the others are still tested.

    Parameters
    ----------
    returns : Panel or DataFrame
        A row for each date and a column for each asset. It may have gaps.
    dates : date, text or a list of them
        Each is the last day of its window before.
    settings : Settings, optional
    progress : callable, optional
        Called with the fraction done and a short text.
    cache : dict, optional
        Keeps each date's fit, and the timeline's pass over the panel, between calls. The level, the correction
        and the deciding p-value can then change without a new fit.

    Returns
    -------
    Diagnosis

    References
    ----------
    Xu, Wen and Feng, *Two-sample tests for principal eigenvalues and eigenvectors in high-dimensional elliptical
    factor models*, for the estimator and the asymptotic tests.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> diagnosis = eb.diagnose(eb.example_panel(), ["2019-06-28", "2022-12-30"])
    >>> list(diagnosis.verdicts()["verdict"])
    ['break', 'none']
    """
    prepared, store = prepare(returns), {} if cache is None else cache
    settings, asked = suited(resolve(settings), prepared), as_dates(dates, monthly=is_monthly(prepared.days))
    placed = place(prepared.days, asked, settings)
    whole = place(prepared.days, asked, replace(settings, stop_at_neighbours=False))
    # A verdict needs whole windows, which are a second fit only where a neighbour cut the table's.
    wanted = placed + [full for own, full in zip(placed, whole, strict=True) if own != full]
    found: list[DateResult] = []
    with one_blas_thread():
        for windows, result in zip(wanted, tested(prepared, wanted, settings, store), strict=True):
            found.append(result)
            if progress:
                progress(len(found) / len(wanted), f"Tested {iso(windows.date)}")
        events, uncut = Events(prepared, settings, store), [found[wanted.index(windows)] for windows in whole]
        verdicts = tuple(judge(events, *pair) for pair in zip(whole, uncut, strict=True))
    results = tuple(map(_with_cut, found, uncut))
    return Diagnosis(results, settings, tuple(prepared.assets), prepared.warnings, verdicts)


def diagnose_alone(events: Events, split: int) -> Diagnosis:
    """`diagnose` at the date that has `split` rows before it, on a timeline that is at hand."""
    prepared, result = events.prepared, events.test(split)
    verdict = judge(events, place(prepared.days, [result.date], events.settings)[0], result)
    return Diagnosis((result,), events.settings, tuple(prepared.assets), prepared.warnings, (verdict,))


def _with_cut(result: DateResult, whole: DateResult) -> DateResult:
    sides = {"before": (result.days_before, whole.days_before), "after": (result.days_after, whole.days_after)}
    cuts = [
        f"the window {side} to {len(days):,} of {counted(len(full), 'row')}"
        for side, (days, full) in sides.items()
        if len(days) < len(full)
    ]
    if not cuts:
        return result
    cutter = "Neighbouring dates cut" if len(cuts) > 1 else "A neighbouring date cuts"
    text = f"{cutter} {joined(cuts)}. The p-values and sizes are of the cut windows, and the verdict of whole ones."
    return replace(result, warnings=(*result.warnings, Caution(text, _WHOLE_WINDOWS)))
