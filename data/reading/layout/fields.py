"""Choosing among a security's figures: open, close, volume and the like."""

from collections.abc import Sequence

from core.wording import listed
from data.errors import AmbiguousError, DataError
from data.reading.cells.headings import Role, could_be_asset, is_last_trade, plain, role_of, split_heading
from data.reading.cells.rates import names_a_rate
from data.reading.record import Record


def are_fields(headings: Sequence[str]) -> bool:
    """Whether headings name the figures of a security, rather than securities."""
    distinct = set(filter(None, headings))
    if not distinct or len(distinct) > 100:
        return False
    roles = {heading: role for heading in distinct if (role := role_of(heading))}
    if len(roles) == len(distinct):
        return len(distinct) in (1, 3) or not all(map(could_be_asset, distinct))
    unknown = distinct - set(roles)
    if len(roles) == 1 and len(unknown) > 1 and all(map(str.isupper, unknown)) and not next(iter(roles)).isupper():
        return False  # Tickers, and one series called Close or Return.
    sure = [role for heading, role in roles.items() if role.usable and not could_be_asset(heading)]
    return bool(sure) and (len(roles) >= 4 or len(distinct) <= 4 * len(roles) + 2)


def rank_fields(headings: Sequence[str], counts: Sequence[int], record: Record) -> list[str]:
    """The fields to take values from, the best first. `counts` tells how many numbers each heading's column has."""
    fullest: dict[str, int] = {}
    for heading, count in zip(headings, counts, strict=True):
        fullest[heading] = max(count, fullest.get(heading, 0))
    offered = [heading for heading in fullest if role_of(heading) is not Role.QUANTITY]
    if (wanted := record.options.value_column) is not None:
        found = [heading for heading in fullest if heading.casefold() == wanted.strip().casefold()]
        if not found:
            message = f"There is no column '{wanted}'. Choose from {listed(offered or fullest)}."
            raise DataError(message, option="value_column", alternatives=offered)
        record.choose("value_column", found[0], among=[*offered, found[0]])
        return found[:1]
    ranks = {heading: role for heading in offered if (role := role_of(heading)) and role.usable}
    ranks = ranks or _ranks_behind_affix(list(fullest))
    if not ranks or record.options.kind == "levels":
        rated = [heading for heading in offered if names_a_rate(heading) or plain(heading) == "rate"]
        ranks = {rated[0]: Role.VALUE} if len(rated) == 1 else ranks
    most = max((fullest[heading] for heading in ranks), default=0)
    ranked = sorted(ranks, key=lambda heading: (2 * fullest[heading] < most, ranks[heading], is_last_trade(heading)))
    if not ranked:
        ranked = [heading for heading in offered if role_of(heading) is None] or offered
        if not ranked:
            raise AmbiguousError(
                f"The table holds {listed(fullest, 3)}, and neither prices nor returns. Give a file that does.",
                option="value_column",
                alternatives=fullest,
            )
        if len(ranked) > 1 or role_of(ranked[0]) is Role.OTHER:
            message = f"It is not clear which column holds the prices or returns. Choose from {listed(offered)}."
            raise AmbiguousError(message, option="value_column", alternatives=offered)
    others = [heading for heading in fullest if heading != ranked[0]]
    text = f"The values come from {ranked[0]}, and not from {listed(others, 8)}." if others else ""
    record.choose("value_column", ranked[0], text, offered)
    return [heading for heading in ranked if is_return(heading) == is_return(ranked[0])]


def _ranks_behind_affix(headings: list[str]) -> dict[str, Role]:
    """The usable fields among headings that share a prefix or a suffix, as P_PRICE and P_VOLUME do."""
    pairs = {heading: pair for heading in headings if (pair := split_heading(heading))}
    affixes = {affix for affix, _ in pairs.values()}
    if len(pairs) < 2 or len(affixes) > 1:
        return {}
    return {heading: role for heading, (_, field) in pairs.items() if (role := role_of(field)) and role.usable}


def is_return(heading: str) -> bool:
    role = role_of(heading)
    return role is not None and role.is_return
