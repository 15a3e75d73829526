"""Which columns of a list of holdings give the weights and the values."""

from core.wording import listed
from data.errors import DataError
from data.holdings import arithmetic
from data.holdings.amounts import Amounts, from_column, from_product
from data.holdings.arithmetic import in_proportion
from data.holdings.columns import MONEY, Columns
from data.holdings.headings import Field, conversion_rank, is_aside
from data.holdings.sides import short_twin


def find_amounts(columns: Columns) -> tuple[Amounts | None, Amounts | None]:
    """The weights and the values. A file may give either, or both."""
    titles = {columns.sheet.title(i): i for i in columns.sheet.numeric if i != columns.securities.column}
    column, price = (columns.reading.chosen(key, titles, "column of numbers") for key in ("column", "price_column"))
    if price is not None:
        quantity = titles[column] if column else columns.quantity
        if quantity is None or quantity == titles[price]:
            raise _choice(f"It is not clear which column {price} is to be multiplied by.", titles)
        return None, from_product(columns, quantity, titles[price])
    if column is not None:
        chosen = from_column(columns, titles[column])
        return (chosen, None) if chosen.relative else (None, chosen)
    if sensitivities := columns.headed(Field.SENSITIVITY):
        return None, _best(columns, sensitivities)
    weights, values = _weights(columns), _values(columns)
    if weights is None and values is None:
        return _last_resort(columns, titles)
    return weights, values


def _weights(columns: Columns) -> Amounts | None:
    """A column headed as weights, or else the only one that adds up to a whole."""
    if headed := columns.headed(Field.WEIGHT):
        own = [i for i in headed if not is_aside(columns.sheet.headings[i])]
        return _best(columns, own or headed) if own or _values(columns) is None else None
    factors = {i for triple in columns.products for i in triple}
    unknown = [i for i in columns.numbers if columns.field(i) is None and i not in factors]
    wholes = [i for i in unknown if arithmetic.is_whole(columns.total(i), 0.005)]
    if len(wholes) != 1 or len(columns.numbers) == 1:
        return None
    weights = from_column(columns, wholes[0], relative=True)
    if (values := _values(columns)) is not None:
        return weights if in_proportion(weights.values, values.values) else None
    if not any(in_proportion(weights.values, x) for i, x in columns.numbers.items() if i != wholes[0]):
        weights.doubts.append(f"{columns.sheet.title(wholes[0])} is taken for the weights, since it adds up to 100%.")
    return weights


def _values(columns: Columns) -> Amounts | None:
    """The column that quantity × price, the gains and the percents bear out, or else that product itself."""
    factors = {i for *pair, value in columns.products for i in pair if columns.field(value) is not Field.COST}
    computed = {value for *_, value in columns.products}
    candidates = [
        i
        for i in columns.numbers
        if (columns.field(i) in MONEY and i != columns.quantity and (i in computed or i not in factors))
        or columns.field(i) is Field.VALUE
        or (columns.field(i) is None and (i in computed or columns.is_converted(i)) and not columns.is_cost(i))
        or (columns.field(i) is None and columns.is_cost_and_gain(i))
    ]
    current = [i for i in candidates if not is_aside(columns.sheet.headings[i])]
    if not current and columns.quantity is not None and columns.price is not None:
        return from_product(columns, columns.quantity, columns.price)
    return _best(columns, current or candidates) if candidates else None


def _merit(columns: Columns, column: int) -> tuple[bool, ...]:
    """The evidence that a column holds today's values in one currency, the weightiest first."""
    heading, kind = columns.sheet.headings[column], columns.field(column)
    if kind in (Field.WEIGHT, Field.SENSITIVITY):
        return (not is_aside(heading), conversion_rank(heading) < 2)
    return (
        columns.is_converted(column),
        columns.has_shares(column),
        conversion_rank(heading) < 2,
        conversion_rank(heading) == 0 and columns.currencies.several,
        kind in MONEY and not columns.may_count_shares(column),
        columns.is_cost_and_gain(column),
        any(value == column for *_, value in columns.products) and not columns.is_cost(column),
        kind is Field.VALUE,
        "notional" not in heading.casefold(),
        conversion_rank(heading) == 0,
    )


def _best(columns: Columns, used: list[int]) -> Amounts:
    twins = {short_twin(columns.sheet, i) for i in used}
    used = [i for i in used if i not in twins]
    merits = {i: _merit(columns, i) for i in used}
    best = max(used, key=merits.__getitem__)
    amounts, title = from_column(columns, best), columns.sheet.title(best)
    tied = [i for i in used if i != best and merits[i] == merits[best]]
    if rivals := [columns.sheet.title(i) for i in tied if not in_proportion(columns.numbers[i], columns.numbers[best])]:
        amounts.doubts.append(f"The amounts are from {title}, and not from {listed(rivals, 3)}.")
    if columns.may_count_shares(best) and not amounts.relative:
        amounts.doubts.append(f"{title} is taken to be each holding's worth, and not a number of shares.")
    made = [triple for triple in columns.products if triple[2] == best]
    if columns.field(best) is None and made and not any(columns.price in triple for triple in made):
        spare = [i for i in columns.numbers if columns.field(i) in (None, Field.PRICE) and i not in made[0]]
        if spare and not (rivals or columns.has_shares(best) or columns.is_cost_and_gain(best)):
            amounts.doubts.append(f"{title} is taken to be today's values, though it could be costs.")
    return amounts


def _last_resort(columns: Columns, titles: dict[str, int]) -> tuple[None, Amounts]:
    if costs := [i for *_, i in columns.products if columns.field(i) is Field.COST or columns.is_cost(i)]:
        amounts = from_column(columns, costs[0])
        amounts.doubts.append(f"The file gives no values, so the amounts are costs: {columns.sheet.title(costs[0])}.")
        return None, amounts
    unknown = [i for i in columns.numbers if columns.field(i) is None]
    if columns.quantity is not None:
        cause = f"{columns.sheet.title(columns.quantity)} counts shares, which says nothing of their worth."
        if others := [title for title, i in titles.items() if i in columns.numbers and i != columns.quantity]:
            remedy = f"Choose the column of prices from {listed(others)}."
            raise DataError(f"{cause} {remedy}", option="price_column", alternatives=others)
        raise DataError(f"{cause} Add a column of prices, market values or weights.")
    if len(unknown) != 1 or columns.price is not None:
        raise _choice("It is not clear which column holds the weights.", titles)
    (column,) = unknown
    amounts = from_column(columns, column)
    counts = columns.is_whole(column) and not arithmetic.is_whole(columns.total(column)) and amounts.unit is None
    if columns.sheet.headings[column] and (counts or (len(columns.numbers) > 1 and not amounts.relative)):
        title = columns.sheet.title(column)
        amounts.doubts.append(f"{title} is taken to be each holding's worth, and not a number of shares.")
    return None, amounts


def _choice(cause: str, titles: dict[str, int]) -> DataError:
    remedy = f"Choose from {listed(titles)}, or head it Weight." if titles else "Add a column of numbers."
    return DataError(f"{cause} {remedy}", option="column", alternatives=titles)
