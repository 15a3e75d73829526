"""Holdings as people keep them, and the weights that they stand for."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from typing import Any, Literal

import pandas as pd

from core.errors import Caution, InputError
from core.risk.currencies import are_currencies
from core.settings import one_of
from core.symbols import listing_of, match_assets
from core.wording import counted, listed, shortened

UNITS = ("fractions", "percent", "values", "sensitivities")

_CURRENCY = r"usd|eur|gbp|jpy|chf|cad|aud|nzd|cny|hkd|sgd|sek|nok|dkk|inr|brl|krw|zar|mxn|pln"
_CASH = re.compile(
    r"(?i)(.*[\W_])?(cash|money market|pending activity|kasse|liquidität|liquidités|trésorerie|efectivo|caixa"
    r"|现金|現金)([\W_].*)?"
    rf"|({_CURRENCY})(\W?cash| curncy)?|cash({_CURRENCY})|us dollars?|[$€£¥]"
)
_MOST_NET, _MOST_GROSS = 3.05, 10


@dataclass(frozen=True)
class Line:
    """One line of a holdings file. A line that is a holding counts towards the entry `holding` of its `Weights`."""

    number: int
    name: str
    description: str = ""
    amount: float = math.nan
    outcome: Literal["holding", "total", "left out"] = "left out"
    reason: str = ""
    holding: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Weights(Mapping[str, float]):
    """A portfolio: each holding's weight as a fraction, or its sensitivity to a level. `read_weights` makes one.

    Attributes
    ----------
    given : tuple of (str, float)
        The amounts as they were written, with a name that came twice added up.
    unit : str
        What they were read as: ``"fractions"``, ``"percent"``, ``"values"`` or ``"sensitivities"``.
    notes : tuple of str
        How they were read.
    warnings : tuple of Caution
        What in that reading is in doubt.
    lines : tuple
        The lines of the file, if they came from one. `to_frame` says what became of each.
    choices, alternatives : mappings
        For keywords of `read_weights`, the value that was taken, and those that the file offers.
    """

    given: tuple[tuple[str, float], ...]
    unit: str
    notes: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()
    lines: tuple[Line, ...] = ()
    choices: Mapping[str, str] = field(default_factory=dict)
    alternatives: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def __getitem__(self, name: str) -> float:
        return self._weights[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._weights)

    def __len__(self) -> int:
        return len(self.given)

    def __repr__(self) -> str:
        return "\n".join([f"<Weights of {counted(len(self), 'holding')}>", *self.notes, *map(str, self.warnings)])

    def to_frame(self, panel: Any = None) -> pd.DataFrame:
        """A row for each line: `line`, `name`, `description`, `amount`, `outcome`, `asset`, `weight` and `reason`.

        The outcome is "matched", "cash", "total" or "left out". Without a Panel to match, a holding is "held".
        """
        found = {} if panel is None else assets_held(self, panel.returns.columns, panel.labels)
        lines = self.lines or [
            Line(number, name, "", amount, "holding", "", name) for number, (name, amount) in enumerate(self.given, 1)
        ]
        rows = []
        for line in lines:
            outcome, reason, held = str(line.outcome), line.reason, line.outcome == "holding"
            if held and line.holding in found:
                outcome = "matched"
            elif held and is_cash(line.holding):
                outcome = "cash"
            elif held:
                outcome, reason = ("held", reason) if panel is None else ("left out", reason or "not in the panel")
            weight = line.amount / self._whole if held else math.nan
            asset = found.get(line.holding, "")
            rows.append((line.number, line.name, line.description, line.amount, outcome, asset, weight, reason))
        columns = ["line", "name", "description", "amount", "outcome", "asset", "weight", "reason"]
        return pd.DataFrame(rows, columns=columns)

    def to_dict(self) -> dict[str, Any]:
        """JSON values, from which `from_dict` gives the same weights."""
        return {"unit": self.unit, "holdings": dict(self.given)}

    @classmethod
    def from_dict(cls, saved: Any) -> "Weights":
        if not isinstance(saved, Mapping) or not isinstance(saved.get("holdings"), Mapping):
            raise InputError("The saved weights have no holdings. Give the weights again.")
        return weigh(saved["holdings"].items(), one_of("The unit of the weights", saved.get("unit"), UNITS))

    @cached_property
    def _whole(self) -> float:
        return _book_value(dict(self.given))[0] if self.unit == "values" else 100 if self.unit == "percent" else 1

    @cached_property
    def _weights(self) -> dict[str, float]:
        return {name: amount / self._whole for name, amount in self.given}


def weigh(holdings: Iterable[tuple[Any, Any]], unit: str | None = None, *, relative: bool = False) -> Weights:
    """Weights from (name, amount) pairs. With no `unit` it is guessed; `relative` amounts are no market values."""
    amounts, notes, doubts = _added_up(holdings)
    if unit is None:
        unit, doubt = _guess(amounts, relative)
        doubts += [doubt] if doubt else []
    given = tuple(amounts.items())
    reading = _reading(Weights(given, one_of("unit", unit, UNITS)))
    return Weights(given, unit, (reading, *notes), tuple(map(Caution, doubts)))


def is_cash(name: str) -> bool:
    return bool(_CASH.fullmatch(name[:200]))


def assets_held(names: Iterable[str], assets: Iterable[str], labels: Mapping[str, str]) -> dict[str, str]:
    """The asset that each holding is, by name or label, for those that are one."""
    spellings = {label: asset for asset, label in labels.items()} | {asset: asset for asset in assets}
    # CASH is a ticker too, so a line of cash is an asset only where it is spelt like one, or is a currency's code.
    candidates = [name for name in names if name in spellings or len(name) == 3 or not is_cash(name)]
    found = match_assets(candidates, spellings, {})
    # Where the panel writes London's shares as VOD.L, its BA is not BA LN.
    marked = {listing_of(asset).market for asset in spellings.values()} - {"", "US"} if found else set()
    found = {
        name: asset
        for name, asset in found.items()
        if name in spellings or listing_of(name).market not in marked or listing_of(asset).market
    }
    markets: dict[str, set[str]] = {}
    for name, asset in found.items():
        markets.setdefault(asset, set()).add(listing_of(name).market[:2])
    # SAN SM and SAN FP are two companies, and nothing says which of them SAN is.
    return {name: asset for name, asset in found.items() if name in spellings or len(markets[asset] - {""}) < 2}


def _added_up(holdings: Iterable[tuple[Any, Any]]) -> tuple[dict[str, float], list[str], list[str]]:
    amounts: dict[str, float] = {}
    lines: Counter[str] = Counter()
    blank = []
    for key, amount in holdings:
        name = str(key).strip()
        if amount is None or amount is pd.NA or (isinstance(amount, Real) and amount != amount):
            blank.append(name)
            continue
        if isinstance(amount, bool) or not hasattr(amount, "__float__") or not abs(amount) < 1e100:
            remedy = "Pass holdings in text through read_weights." if isinstance(amount, str) else "Correct it."
            raise InputError(
                f"The weight of {shortened(name)} is {shortened(repr(amount))}, which is not a finite number. {remedy}"
            )
        amounts[name] = amounts.get(name, 0) + float(amount)
        lines[name] += 1
    if not any(amount for name, amount in amounts.items()):
        raise InputError("No holding has a weight other than zero. Give at least one, or none for equal weights.")
    twice = [name for name, count in lines.items() if count > 1]
    notes = [f"Added up the lines of {listed(twice)}."] if twice else []
    return amounts, notes, [f"No weight is given for {listed(blank)}, which counts as not held."] if blank else []


def _sides(amounts: Mapping[str, float]) -> tuple[float, float]:
    """The long and the short side, without cash unless there is nothing else."""
    risky = [name for name in amounts if not is_cash(name)]
    # In a book of currencies, USD is a holding as CZK is.
    if are_currencies(list(amounts)) and any(are_currencies([name]) for name in risky):
        risky = [name for name in amounts if name in risky or are_currencies([name])]
    held = [amounts[name] for name in risky if amounts[name]] or list(amounts.values())
    return math.fsum(max(amount, 0) for amount in held), math.fsum(max(-amount, 0) for amount in held)


def _book_value(amounts: Mapping[str, float]) -> tuple[float, str]:
    """The net value, unless longs and shorts so nearly cancel that it is no measure of the capital."""
    net, (long, short) = math.fsum(amounts.values()), _sides(amounts)
    has_cash = not math.isclose(net, long - short, abs_tol=1e-9 * (long + short))
    if net >= (0.1 if has_cash else 0.5) * max(long, short):
        return net, "net value"
    return (long, "long side") if long >= short else (short, "short side")


def _guess(amounts: Mapping[str, float], relative: bool) -> tuple[str, str]:
    """The unit, and why it is in doubt."""
    net, (long, short) = math.fsum(amounts.values()), _sides(amounts)
    gross, hedged = long + short, abs(long - short) <= 0.1 * long
    total = f"The weights add up to {_amount(net)}, so it is a guess that they are"
    if abs(net - 1) <= 0.05 and (gross <= 50 or relative):
        return "fractions", ""
    if abs(net) <= _MOST_NET and gross <= _MOST_GROSS:
        return "fractions", f"{total} fractions of a leveraged book." if net > 1.05 else ""
    if abs(net - 100) <= 5 or any(abs(side - 100) <= 0.5 for side in (long, short, gross)):
        return "percent", ""
    alike = len(set(map(abs, amounts.values()))) == 1
    if gross > 1000 or (alike and len(amounts) > 2):
        return "values", f"{total} in proportion to the holdings." if relative and not alike else ""
    if relative or _MOST_GROSS < gross <= 105 or hedged:
        return "percent", "" if hedged and relative else f"{total} percent."
    return "values", f"{total} market values."


def _reading(weights: Weights) -> str:
    count = counted(len(weights), "holding")
    if weights.unit == "sensitivities":
        return f"Read {count} as sensitivities: the gain for a rise of one unit in each series."
    unit = weights.unit
    if unit == "values":
        whole, name = _book_value(dict(weights.given))
        unit = f"market values, each taken as a part of the {name} of {_amount(whole)}"
    long, short = _sides(weights)
    parts = {"long": long, "short": short, "cash": math.fsum(weights.values()) - long + short}
    return f"Read {count} as {unit}: {', '.join(f'{v:.0%} {name}' for name, v in parts.items() if abs(v) > 1e-9)}."


def _amount(amount: float) -> str:
    return f"{amount:,.0f}" if abs(amount) >= 1000 else f"{round(amount, 9) + 0:.4g}"
