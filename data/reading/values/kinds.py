"""Whether the numbers are prices, returns or levels, judged by how they move."""

import re

import numpy as np
import pandas as pd

from core.wording import counted, listed
from data.errors import AmbiguousError
from data.reading.cells.headings import plain, role_of
from data.reading.layout.quotes import Quotes
from data.reading.options import KINDS
from data.reading.record import Record
from data.reading.values.behaviour import (
    ENOUGH,
    Behaviour,
    are_gross,
    like_flags,
    like_volumes,
    observe,
    start_from_zero,
)
from data.reading.values.levels import doubt_prices, guess_levels, names_levels

_LOG = re.compile(
    r"(?i)(?<![a-z])(log|ln)[\W_]*(ret|rend)|ret\w*[\W_]+(log|ln)(?![a-z])|logarithmi|continuously comp|对数收益"
)
# In capitals, LOG and LN are more often a ticker and Bloomberg's code for London.
_LOG_PRICES = re.compile(
    r"(?<![A-Za-z])([Ll](og|n|ogarithms? of)[ _(-]*(?i:(adj[a-z]*[ _]?)?(price|prc|clos|level))|LOG[ _]PRICE)"
)
_LONDON = re.compile(r"(?<=[A-Z0-9/.]) LN(?= [A-Z][a-z])")


def are_log_prices(values: pd.DataFrame, quotes: Quotes, record: Record) -> bool:
    if record.options.kind not in (None, "prices") or not _LOG_PRICES.search(f"{quotes.title}\n{quotes.heading}"):
        return False
    seen = observe(values)  # 'Log price changes' are returns.
    return bool(values.abs().max().max() < 25 and (seen.like_prices | seen.drifting).mean() > 0.5)


def decide_kind(quotes: Quotes, seen: Behaviour, record: Record) -> str:
    says_log = bool(_LOG.search(_LONDON.sub("", f"{quotes.title}\n{quotes.heading}")))
    if kind := record.options.kind:
        record.choose("kind", kind)
        _doubt_given(kind, quotes, seen, record)
        return kind
    if quotes.own_measure:
        kind, cause = "log" if quotes.own_measure == "log returns" else "changes", "the heading says so"
    else:
        kind, cause = (not says_log and _as_levels(quotes, seen, refuse=True)) or (_guess(quotes, seen, says_log), "")
    if kind == "prices" and are_gross(quotes.values.to_numpy()[-250:, :50] / 100):
        text = "The values keep coming back to 100. If 102 is a gain of 2%, read them as gross returns in percent."
        record.warn(text, option="kind")
    if kind == "prices":
        doubt_prices(quotes, record)
    texts = {
        "prices": "The values are read as prices.",
        "simple": "The values are read as simple returns. Log returns look the same: say so if that is what they are.",
        "log": "The values are read as log returns, as the heading says.",
        "gross": "The values stay near 1, and are read as gross returns: 1.02 is a gain of 2%.",
        "levels": f"The values are read as levels, such as yields or spreads, and differenced, because {cause}.",
        "changes": f"The values are read as changes in levels, such as yields or spreads, because {cause}.",
    }
    record.choose("kind", kind, texts[kind])
    return kind


def _doubt_given(kind: str, quotes: Quotes, seen: Behaviour, record: Record) -> None:
    if len(quotes.values) < ENOUGH:
        return
    if kind in ("simple", "log", "changes") and (seen.like_prices | seen.drifting).mean() > 0.5:
        noun = "changes" if kind == "changes" else "returns"
        record.warn(f"The values are read as {noun}, as asked, but they move like prices or levels.", option="kind")
    elif kind == "levels" and seen.like_returns.all() and not _as_levels(quotes, seen):
        record.warn("The values are read as levels, as asked, but they move like returns or changes.", option="kind")
    elif kind == "prices" and _as_levels(quotes, seen):
        record.warn("The values are read as prices, but they look like yields or spreads.", option="kind")


def _as_levels(quotes: Quotes, seen: Behaviour, refuse: bool = False) -> tuple[str, str] | None:
    if seen.midpoints.mean() > 0.2 or is_crsp_price(quotes.heading):
        return None
    found = guess_levels(quotes, seen.like_prices, seen.drifting)
    x = quotes.values.to_numpy()
    # Cumulative returns also move slowly through zero, so only their headings can make them levels.
    if found and not names_levels(quotes) and start_from_zero(x[:, :: x.shape[1] // 50 + 1], step=0.7):
        if refuse:
            raise _neither("start from zero and build up, as cumulative returns do")
        return None
    return found


def is_crsp_price(heading: str) -> bool:
    return plain(heading) in ("prc", "dlyprc", "mthprc", "altprc")


def _guess(quotes: Quotes, seen: Behaviour, says_log: bool) -> str:
    returns = "log" if says_log else "simple"
    role = role_of(quotes.heading)
    n_prices, n_returns, n_drifting = seen.like_prices.sum(), seen.like_returns.sum(), seen.drifting.sum()
    if n_drifting > (n_prices + n_returns) / 3 and not (role and role.is_price and n_prices):
        raise _neither("drift through zero, as cumulative returns do")
    headed_returns = says_log or bool(role and role.is_return) or 2 * len(quotes.in_percent) > len(seen.counts)
    if n_returns > n_prices or (headed_returns and n_returns) or (headed_returns and len(quotes.values) < 5):
        return returns
    if n_returns == n_prices > 0 and _are_rates(quotes.values, seen):
        return returns
    headed_prices = bool(role and role.is_price)
    x = quotes.values.to_numpy()
    x = x[:, :: x.shape[1] // 50 + 1]
    if not headed_prices and are_gross(x):  # A pegged price also comes back to 1.
        return "gross"
    if 2 * len(quotes.in_percent) > len(seen.counts) and n_prices:
        raise _neither("are percentages that change little from one date to the next, as yields do")
    if headed_returns and not n_prices:
        return returns
    # An index of total returns is based at 1 or more, where cumulative returns start from 0.
    if headed_returns and (quotes.values.bfill().iloc[0].median() < 0.5):
        raise _neither("are headed as returns, yet change little from one date to the next, as cumulative ones do")
    if not headed_prices and start_from_zero(x):
        raise _neither("start from zero and build up, as cumulative returns do")
    volumes = like_volumes(quotes.values)
    rough = (seen.positive & ~seen.like_prices & (seen.counts > 2)) | volumes
    if rough.sum() > (seen.like_prices & ~volumes).sum() and not headed_prices:
        raise _neither("are never negative, yet leap from one date to the next, as volumes do")
    return "prices"


def _are_rates(values: pd.DataFrame, seen: Behaviour) -> bool:
    """Whether the columns that move like prices are no larger than the returns beside them, as a risk-free rate is."""
    sizes = values.abs().median().to_numpy()
    return bool(np.median(sizes[seen.like_prices]) < np.median(sizes[seen.like_returns]))


def _neither(how: str) -> AmbiguousError:
    message = f"The values look like neither prices nor returns: they {how}. Give another file, or say what they are."
    return AmbiguousError(message, option="kind", alternatives=KINDS)


def without_strangers(values: pd.DataFrame, kind: str, seen: Behaviour, record: Record) -> pd.DataFrame:
    """The columns less those of another nature than the rest, such as an interest rate among returns."""
    if kind == "prices":
        strange = seen.like_returns | seen.drifting
        if strange.all() and not record.options.keep_columns:
            message = "The values cannot be prices, because many are negative. Say that they are returns or levels."
            raise AmbiguousError(message, option="kind", alternatives=["simple", "log", "levels", "changes"])
        strange |= like_volumes(values)
    elif kind == "gross":
        strange = ~values.median().between(0.8, 1.25).to_numpy()
    else:
        strange = (seen.like_prices | seen.positive | seen.drifting) & (seen.counts >= ENOUGH)
        sizes = values.abs().median().to_numpy() if seen.like_prices.any() and seen.like_returns.any() else None
        if sizes is not None:
            strange |= seen.like_prices & (sizes > 20 * np.median(sizes[seen.like_returns]))
    strange = strange | like_flags(values)
    if not strange.any() or strange.all():
        return values
    names, like = values.columns[strange], "prices" if kind == "prices" else "returns"
    if record.options.keep_columns:
        record.warn(f"Kept columns that do not move like {like}: {listed(names)}.", names, "keep_columns")
        return values
    text = f"Left out {counted(len(names), 'column')} not moving like the other {like}: {listed(names)}."
    record.dropped(text, names, "keep_columns")
    return values.loc[:, ~strange]
