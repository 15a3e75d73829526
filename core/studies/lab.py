"""A small study of the analyst's own design: false alarms and power for each method."""

from dataclasses import asdict, dataclass, field, replace
from numbers import Real
from typing import Any

import pandas as pd

from core.checks.tails import WEIGHTS, check_tails
from core.errors import InputError
from core.inference.asymptotic import TESTS
from core.inputs import Progress
from core.preparation import prepare, rows_in, suited
from core.settings import Settings, one_of, whole
from core.simulation.models import TAILS
from core.studies.experiment import NO_CHANGE, Experiment
from core.studies.rates import LEVEL, METHOD_NAMES, TAIL_NAMES, column, rate
from core.studies.runner import Store, run_experiments
from core.wording import FEATURES, joined

WHOLE_RANGES = {
    "n_assets": (10, 300),
    "n_before": (30, 750),
    "n_after": (30, 750),
    "fitted": (2, 6),
    "replications": (20, 1000),
}
REAL_RANGES = {"ar": (0.0, 0.9), "garch": (0.0, 0.99), "h": (1.0, 4.0), "theta": (0.0, 90.0)}
NO_CHANGE_NAME, PLANTED_NAME = "no change", "planted change"
# In the units of `LabDesign.work`, which are about a millisecond of one core.
MOST_WORK = 60_000
# The fewest draws with which a p-value can be exactly 5% and still costs little power.
_DRAWS = 99
_BATCH = 5


@dataclass(frozen=True, kw_only=True)
class LabDesign:
    """What to simulate. The fields are those of `Experiment`; h and theta are the planted change in PC1."""

    tails: str = "t3"
    n_assets: int = 50
    n_before: int = 150
    n_after: int = 150
    ar: float = 0.0
    garch: float = 0.0
    h: float = 2.0
    theta: float = 30.0
    fitted: int = 3
    replications: int = 100
    seed: int = Settings.seed

    def __post_init__(self) -> None:
        one_of("tails", self.tails, tuple(TAILS))
        object.__setattr__(self, "seed", Settings(seed=self.seed).seed)
        for name, (low, high) in WHOLE_RANGES.items():
            object.__setattr__(self, name, whole(name, getattr(self, name), low, high))
        for name, (least, most) in REAL_RANGES.items():
            value = getattr(self, name)
            if not isinstance(value, Real) or not least <= float(value) <= most:
                raise InputError(f"{name} must be a number from {least:g} to {most:g}, not {value!r}.")
            object.__setattr__(self, name, float(value))
        if self.work * self.replications > MOST_WORK:
            raise InputError(
                f"That is more than the Lab runs at once. With these sizes, ask for at most "
                f"{self.most_replications} replications, or use fewer assets or days."
            )

    @property
    def work(self) -> float:
        """The cost of one replication."""
        cells = self.n_assets * (self.n_before + self.n_after)
        return 35 + cells / 850 + self.n_assets**2 / 800

    @property
    def most_replications(self) -> int:
        return int(MOST_WORK / self.work) // 10 * 10

    @property
    def planted(self) -> dict[str, bool]:
        """For each test, whether what it looks for was changed."""
        return {"eigenvalue": self.h != 1, "direction": self.theta != 0}

    def sentence(self) -> str:
        traits = [f"{TAIL_NAMES[self.tails]} tails"]
        traits += [f"autocorrelation of {self.ar:g}"] if self.ar else []
        traits += [f"GARCH persistence of {self.garch:g}"] if self.garch else []
        changes = {"eigenvalue": f"has {self.h:g} times the variance", "direction": f"turns by {self.theta:g}°"}
        change = joined([text for test, text in changes.items() if self.planted[test]])
        return (
            f"{self.replications:,} replications of {self.n_assets} assets, {self.n_before} days before and "
            f"{self.n_after} after, with {joined(traits)}. The tests assume {self.fitted} factors, and the seed is "
            f"{self.seed}. " + (f"In the planted change PC1's factor {change}." if change else "No change is planted.")
        )


@dataclass(frozen=True, eq=False)
class LabResult:
    """`table` has a row for each scenario, test and method, with the columns of `rates.rate`."""

    design: LabDesign
    table: pd.DataFrame = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """The table, with the design that repeats it on every row."""
        return self.table.assign(**asdict(self.design))

    def sentences(self) -> list[str]:
        """One for each method. Too many false alarms means that even the low end of their interval is above 5%."""
        rows = self.table.set_index(["scenario", "method", "test"])
        texts = []
        for method, name in METHOD_NAMES.items():
            null = {test: rows.loc[NO_CHANGE_NAME, method, test] for test in TESTS}
            excess = [f"{FEATURES[test]} ({row['rate']:.0%})" for test, row in null.items() if row["low"] > LEVEL]
            seen = joined([f"{row['rate']:.0%} for {FEATURES[test]}" for test, row in null.items()])
            text = f"{name}: no clear excess of false alarms ({seen})."
            if excess:
                text = f"{name}: too many false alarms for {joined(excess)}, where 5% is right."
            found = [
                f"the change of {FEATURES[test]} {rows.loc[(PLANTED_NAME, method, test), 'rate']:.0%} of the time"
                + (" (which its false alarms inflate)" if null[test]["low"] > LEVEL else "")
                for test in TESTS
                if self.design.planted[test]
            ]
            texts.append(f"{text} It finds {joined(found)}." if found else text)
        return texts


def design_like(returns: Any, settings: Settings, design: LabDesign) -> LabDesign:
    """The design with a panel's assets, windows and tails, or the nearest that the Lab runs."""
    prepared = prepare(returns)
    sizes = (len(prepared.assets), *(rows_in(window, prepared.days) for window in suited(settings, prepared).windows))
    clipped: dict[str, Any] = {
        name: min(max(size, WHOLE_RANGES[name][0]), WHOLE_RANGES[name][1])
        for name, size in zip(("n_assets", "n_before", "n_after"), sizes, strict=True)
    }
    tails = ("gaussian", "t8", "t3")[WEIGHTS.index(check_tails(prepared).weight)]
    like = replace(design, **clipped, tails=tails, replications=WHOLE_RANGES["replications"][0])
    return replace(like, replications=min(design.replications, like.most_replications))


def run_lab(design: LabDesign, *, store: Store | None = None, progress: Progress | None = None) -> LabResult:
    """PC1's tests on pairs of samples with no change, and on the same draws with the planted one."""
    scenarios = {NO_CHANGE_NAME: NO_CHANGE}
    if any(design.planted.values()):
        scenarios[PLANTED_NAME] = (design.h, design.theta)
    shared = {name: getattr(design, name) for name in ("n_assets", "n_before", "n_after", "tails", "ar", "garch")}
    experiment = Experiment(**shared, changes=tuple(scenarios.values()), fitted=design.fitted, draws=_DRAWS)
    plan = {experiment: design.replications}
    measured = run_experiments(plan, design.seed, store=store, progress=progress, batch=_BATCH)[experiment]
    rows = [
        {"scenario": name, "test": test, "method": method, **rate(column(measured, method, test, change=i) <= LEVEL)}
        for i, name in enumerate(scenarios)
        for test in TESTS
        for method in METHOD_NAMES
    ]
    return LabResult(design, pd.DataFrame(rows))
