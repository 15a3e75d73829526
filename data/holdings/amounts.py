"""Each line's weight or worth, from one column or from quantities and prices."""

import re
from dataclasses import dataclass, field

import numpy as np

from core.symbols import listing_of
from core.wording import listed
from data.holdings import arithmetic
from data.holdings.arithmetic import agree, in_proportion, known, mostly
from data.holdings.columns import Columns
from data.holdings.currencies import currencies_of
from data.holdings.headings import Field, conversion_rank
from data.holdings.sides import marked_short, net_of_twin, short_twin
from data.reading.cells.rates import BASIS_POINTS

_PER_BASIS_POINT = re.compile(r"(?i)(dv|pv|cs)01|bpv|pvbp|per (bp|basis)")
_EURO_MARKETS = ("DE", "FR", "NL", "BE", "IT", "ES", "FI")
_USUAL_MULTIPLIERS = {0.01, 0.1, 1, 5, 10, 20, 25, 50, 100, 250, 500, 1000}


@dataclass
class Amounts:
    """A number for each line, from one column or from quantities and prices.

    `unit` is what the file itself says of them. `relative` ones are weights, and no market values.
    """

    values: np.ndarray
    columns: tuple[int, ...]
    unit: str | None = None
    relative: bool = False
    per_basis_point: bool = False
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def from_column(columns: Columns, column: int, *, relative: bool = False) -> Amounts:
    sheet, kind = columns.sheet, columns.field(column)
    figures, heading = sheet.figures[column], sheet.headings[column]
    amounts = Amounts(net_of_twin(sheet, column), (column,), per_basis_point=bool(_PER_BASIS_POINT.search(heading)))
    made = [pair for *pair, value in columns.products if value == column]
    converted = columns.is_converted(column)
    if len(columns.numbers) > 1:
        how = f", which is {' times '.join(map(sheet.title, made[0]))}" if made and not converted else ""
        amounts.notes.append(f"The amounts are from {sheet.title(column)}{how}.")
    x, beside = amounts.values, columns.products or columns.headed(Field.WEIGHT)
    # Under a heading with %, a spreadsheet may still hold fractions.
    if kind is Field.WEIGHT and not figures.percent and BASIS_POINTS.search(heading):
        amounts.values, amounts.unit = x / 100, "percent"
        amounts.notes.append("Basis points are divided by 100.")
    elif figures.percent or ("%" in heading and np.nansum(x) > 1.05 and np.nanmax(x) > 1 and not np.nanmin(x) < 0):
        amounts.unit = "percent"
    elif kind is Field.VALUE or made or columns.has_signs(column) or (kind is Field.AMOUNT and beside):
        amounts.unit = "values"
    amounts.relative = relative or kind is Field.WEIGHT or amounts.unit == "percent"
    marks = {len(re.findall("[.,]", text)) for text in sheet.texts[column] if re.search(r"\d", text)}
    if figures.doubt and not (amounts.unit == "values" and (made or len(marks) == 1)):
        amounts.doubts.append(figures.doubt)
    if not amounts.relative and kind is not Field.SENSITIVITY:
        _reconcile(columns, amounts, column, made, converted)
    return _signed(columns, amounts)


def _reconcile(columns: Columns, amounts: Amounts, column: int, made: list[list[int]], converted: bool) -> None:
    """Hold a column of values against quantity × price, which also shows the currency that it is in."""
    pair = made[0] if made else [i for i in (columns.quantity, columns.price) if i is not None and i != column]
    x, currencies, title = amounts.values, columns.currencies, columns.sheet.title(column)
    if len(pair) < 2:
        if conversion_rank(columns.sheet.headings[column]) and not converted:
            _in_one_currency(columns, amounts)
        return
    product = columns.numbers[pair[0]] * columns.numbers[pair[1]] * columns.multiplier
    among = known(x, product) & columns.securities.plain
    x[(product < 0) & (x > 0)] *= -1
    if (pence := among & (currencies.scales != 1) & agree(product, x)).any():
        x[pence] *= currencies.scales[pence]
        amounts.notes.append(currencies.note)
    local = arithmetic.is_product(x, product)
    if mostly(agree(product, x), among):
        lacking = np.isnan(x) & ~columns.securities.bond
        x[lacking] = (product * currencies.scales)[lacking]
    unconverted = len(set(currencies.codes[among & local]) - {""}) > 1 or not (currencies.codes[among] != "").any()
    if unconverted and not converted:
        _in_one_currency(columns, amounts)
    if among.any() and not made and not currencies.several and not in_proportion(x[among], product[among]):
        factors = " times ".join(map(columns.sheet.title, pair))
        amounts.doubts.append(f"{title} is not {factors}, so check that it gives values in one currency.")


def from_product(columns: Columns, quantity: int, price: int) -> Amounts:
    sheet, securities = columns.sheet, columns.securities
    counts, prices = net_of_twin(sheet, quantity), sheet.figures[price].values
    used = (quantity, price, *columns.headed(Field.MULTIPLIER)[:1])
    currencies = currencies_of(sheet, securities, price)
    prices = np.where(securities.cash & np.isnan(prices), 1, prices)
    amounts = Amounts(counts * prices * columns.multiplier * currencies.scales, used, "values")
    amounts.values[securities.called_total & ~securities.cash] = np.nan
    amounts.notes.append(f"Market values are {' times '.join(map(sheet.title, used))}.")
    amounts.notes += [currencies.note] if (currencies.scales != 1).any() else []
    amounts.doubts += filter(None, (sheet.figures[i].doubt for i in (quantity, price)))
    face = securities.bond | (securities.called_bond & (np.nan_to_num(counts) % 1000 == 0))
    face = face & (prices > 10) & (prices < 250) | np.array(["%" in text for text in sheet.texts[price]])
    if (face := face & (columns.multiplier == 1)).any():
        amounts.values[face] /= 100
        names = listed([securities.names[i] for i in np.flatnonzero(face)], 3)
        amounts.doubts.append(f"The price of {names} is taken to be per 100 of face value, as a bond's is.")
    if (futures := securities.future & (columns.multiplier == 1)).any():
        names = listed([securities.names[i] for i in np.flatnonzero(futures)], 3)
        amounts.doubts.append(f"No multiplier is given for {names}, so a contract counts as one unit.")
    if columns.field(quantity) is Field.AMOUNT and "column" not in columns.reading.asked:
        amounts.doubts.append(f"{sheet.title(quantity)} is taken to be a number of shares, and not their worth.")
    unknown = [i for i in columns.numbers if columns.field(i) is None and i not in used]
    if factors := [i for i in unknown if {1} != set(columns.numbers[i][known(counts)]) <= _USUAL_MULTIPLIERS]:
        amounts.doubts.append(f"{sheet.title(factors[0])} is not used. If it is a multiplier, head it Multiplier.")
    for i in unknown:
        same = agree(columns.numbers[i], amounts.values)[known(columns.numbers[i], amounts.values)]
        if same.any() and not same.all():
            amounts.doubts.append(f"{sheet.title(i)} is not used, though it is the value of some lines.")
    _in_one_currency(columns, amounts)
    if not any(currencies.codes):
        _check_listings(columns, amounts)
    return _signed(columns, amounts)


def _check_listings(columns: Columns, amounts: Amounts) -> None:
    """Where the file names no currency, only the tickers show that London's pence stand beside dollars."""
    securities, areas = columns.securities, {}
    for name in filter(securities.assets.__contains__, securities.names) if securities.assets else securities.names:
        market = (listing_of(name).market or listing_of(securities.assets.get(name, name)).market)[:2]
        areas["EU" if market in _EURO_MARKETS else market or "US"] = name
    if len(areas) > 1:
        amounts.doubts.append(
            f"{listed(areas.values(), 3)} trade in different markets, and their prices are taken to be in one currency."
        )


def _in_one_currency(columns: Columns, amounts: Amounts) -> None:
    rates = [i for i in columns.headed(Field.EXCHANGE_RATE) if "base" in columns.sheet.headings[i].casefold()]
    if columns.currencies.several and rates:
        amounts.values *= columns.numbers[rates[0]]
        amounts.notes.append(f"They are brought to one currency by {columns.sheet.title(rates[0])}.")
    elif columns.currencies.several:
        found = listed(sorted(set(columns.currencies.codes) - {""}), 4)
        amounts.doubts.append(f"The holdings are in {found}, and their values are taken to be in one currency.")


def _signed(columns: Columns, amounts: Amounts) -> Amounts:
    sheet = columns.sheet
    if (twin := short_twin(sheet, amounts.columns[0])) is not None:
        amounts.notes.append(f"{sheet.title(twin)} is taken off.")
    for mark, short, unsure in marked_short(sheet, columns.securities.cash):
        if (amounts.values[short] > 0).any():
            (amounts.doubts if unsure else amounts.notes).append(f"Lines that {mark} marks as short are negative.")
            amounts.values[short] = -np.abs(amounts.values[short])
    return amounts
