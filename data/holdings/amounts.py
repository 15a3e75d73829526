"""Which columns of a list of holdings give each line's weight or worth."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from core.wording import listed
from data.errors import DataError
from data.holdings import arithmetic
from data.holdings.arithmetic import agree, in_proportion, known, mostly
from data.holdings.currencies import Currencies, currencies_of
from data.holdings.headings import Field, conversion_rank, field_of, is_account, is_aside, is_portfolio
from data.holdings.securities import Securities
from data.holdings.sheet import Reading, Sheet
from data.reading.cells.headings import is_date_heading

_PER_BASIS_POINT = re.compile(r"(?i)(dv|pv|cs)01|bpv|pvbp|per (bp|basis)")
_SHORT = ("short", "s", "sell", "sld")
_USUAL_MULTIPLIERS = {0.01, 0.1, 1, 5, 10, 20, 25, 50, 100, 250, 500, 1000}
_MONEY = (Field.VALUE, Field.AMOUNT, Field.POSITION)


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


@dataclass
class Columns:
    """The columns of numbers beside the names, and what their arithmetic and their headings make of them."""

    sheet: Sheet
    securities: Securities
    reading: Reading

    def amounts(self) -> tuple[Amounts | None, Amounts | None]:
        """The weights and the values. A file may give either, or both."""
        titles = {self.sheet.title(i): i for i in self.sheet.numeric if i != self.securities.column}
        column, price = (self.reading.chosen(key, titles, "column of numbers") for key in ("column", "price_column"))
        if price is not None:
            quantity = titles[column] if column else self.quantity
            if quantity is None or quantity == titles[price]:
                raise _choice(f"It is not clear which column {price} is to be multiplied by.", titles)
            return None, self._product(quantity, titles[price])
        if column is not None:
            chosen = self._column(titles[column])
            return (chosen, None) if chosen.relative else (None, chosen)
        if sensitivities := self._headed(Field.SENSITIVITY):
            return None, self._best(sensitivities)
        weights, values = self._weights(), self._values()
        if weights is None and values is None:
            return self._last_resort(titles)
        return weights, values

    @cached_property
    def quantity(self) -> int | None:
        if found := self._headed(Field.QUANTITY):
            factors = {factor for triple in self._products for factor in triple[:2]}
            return min(found, key=lambda i: (i not in factors, is_aside(self.sheet.headings[i])))
        priced = self.price is not None and not self._headed(Field.VALUE)
        values = {value for *_, value in self._products}
        loose = [i for i in self._headed(Field.POSITION, Field.AMOUNT) if i not in values and not self._has_signs(i)]
        loose = [i for i in loose if re.fullmatch(r"(?i)amount|.*(pos|holding|size).*", self.sheet.headings[i])]
        return loose[0] if loose and priced else None

    @cached_property
    def price(self) -> int | None:
        return next((i for i in self._headed(Field.PRICE) if not is_aside(self.sheet.headings[i])), None)

    @cached_property
    def unpriced(self) -> np.ndarray:
        """The lines that lack the price of a table that has prices, as totals and cash do."""
        factors = [self.price] if self.price is not None else self._products[0][:2] if self._products else []
        return ~known(*(self._numbers[i] for i in factors)) if factors else np.zeros(len(self.sheet.rows), dtype=bool)

    @cached_property
    def currencies(self) -> Currencies:
        return currencies_of(self.sheet, self.securities, self.price)

    @cached_property
    def _numbers(self) -> dict[int, np.ndarray]:
        """The columns that measure something. The others number the lines or the accounts, or give dates."""
        sheet = self.sheet
        others = [i for i in sheet.numeric if i != self.securities.column]
        counting = [[str(start + i) for i in range(len(sheet.rows))] for start in (0, 1)]
        keys = [
            i
            for i in others
            if any(test(sheet.headings[i]) for test in (is_account, is_date_heading))
            or (is_portfolio(sheet.headings[i]) and len(set(sheet.texts[i])) < len(sheet.rows) and self._is_whole(i))
            or (field_of(sheet.headings[i]) is None and sheet.texts[i] in counting and i < self.securities.column)
        ]
        return {i: sheet.figures[i].values for i in others if i not in keys or len(others) == 1}

    @cached_property
    def _multiplier(self) -> np.ndarray:
        found = [self._numbers[i] for i in self._headed(Field.MULTIPLIER)]
        return np.where(known(found[0]), found[0], 1) if found else np.ones(len(self.sheet.rows))

    @cached_property
    def _products(self) -> list[tuple[int, int, int]]:
        unfit = self._headed(Field.MULTIPLIER, Field.WEIGHT, Field.EXCHANGE_RATE, Field.OTHER)
        columns = {i: x for i, x in self._numbers.items() if i not in unfit}
        found = arithmetic.products(columns, self._multiplier)
        return [each for each in found if self._field(each[2]) not in (Field.QUANTITY, Field.PRICE)]

    def _field(self, column: int) -> Field | None:
        return field_of(self.sheet.headings[column])

    def _headed(self, *fields: Field) -> list[int]:
        return [i for i in self._numbers if self._field(i) in fields]

    def _has_signs(self, column: int) -> bool:
        return any(re.search("[$€£¥]", text) for text in self.sheet.texts[column])

    def _is_whole(self, column: int) -> bool:
        return not (self.sheet.figures[column].values % 1 > 0).any()

    def _weights(self) -> Amounts | None:
        """A column headed as weights, or else the only one that adds up to a whole."""
        if headed := self._headed(Field.WEIGHT):
            own = [i for i in headed if not is_aside(self.sheet.headings[i])]
            return self._best(own or headed) if own or self._values() is None else None
        factors = {i for triple in self._products for i in triple}
        unknown = [i for i in self._numbers if self._field(i) is None and i not in factors]
        wholes = [i for i in unknown if arithmetic.is_whole(self._sum(i), 0.005)]
        if len(wholes) != 1 or len(self._numbers) == 1:
            return None
        weights = self._column(wholes[0], relative=True)
        if (values := self._values()) is not None:
            return weights if in_proportion(weights.values, values.values) else None
        if not any(in_proportion(weights.values, x) for i, x in self._numbers.items() if i != wholes[0]):
            weights.doubts.append(f"{self.sheet.title(wholes[0])} is taken for the weights, since it adds up to 100%.")
        return weights

    def _sum(self, column: int) -> float:
        return float(np.nansum(self._numbers[column][self.securities.plain]))

    def _values(self) -> Amounts | None:
        """The column that quantity × price, the gains and the percents bear out, or else that product itself."""
        factors = {i for *pair, value in self._products for i in pair if self._field(value) is not Field.COST}
        computed = {value for *_, value in self._products}
        candidates = [
            i
            for i in self._numbers
            if (self._field(i) in _MONEY and i != self.quantity and (i in computed or i not in factors))
            or self._field(i) is Field.VALUE
            or (self._field(i) is None and (i in computed or self._is_converted(i)) and not self._is_cost(i))
            or (self._field(i) is None and self._is_cost_and_gain(i))
        ]
        current = [i for i in candidates if not is_aside(self.sheet.headings[i])]
        if not current and self.quantity is not None and self.price is not None:
            return self._product(self.quantity, self.price)
        return self._best(current or candidates) if candidates else None

    def _is_cost(self, column: int) -> bool:
        made = [pair for *pair, value in self._products if value == column]
        return bool(made) and all(any(self._field(i) is Field.COST for i in pair) for pair in made)

    def _is_cost_and_gain(self, column: int) -> bool:
        costs = {*self._headed(Field.COST), *(value for *_, value in self._products)} - {column}
        gains = [i for i in self._numbers if self._field(i) in (None, Field.OTHER) and i != column]
        x = self._numbers
        return any(arithmetic.is_sum(x[column], x[cost], x[gain]) for cost in costs for gain in gains if gain != cost)

    def _has_shares(self, column: int) -> bool:
        """Whether another column gives this one's parts of its total."""
        shares = [
            i for i in self._numbers if self._field(i) is Field.WEIGHT or arithmetic.is_whole(self._sum(i), 0.005)
        ]
        return any(in_proportion(self._numbers[i], self._numbers[column]) for i in shares if i != column)

    def _is_converted(self, column: int) -> bool:
        """Whether it is quantity × price at one rate for each currency, and not at the same rate for all."""
        codes, x = self.currencies.codes, self._numbers[column]
        for *_, value in self._products if self.currencies.several else ():
            local = self._numbers[value] * self.currencies.scales
            same = agree(x, local) | agree(x, self._numbers[value])
            evident = self._field(column) in _MONEY or known(x, local).sum() > len(set(codes))
            if evident and same.any() and not same[known(x, local)].all() and in_proportion(x, local, codes):
                return True
        return False

    def _merit(self, column: int) -> tuple[bool, ...]:
        """The evidence that a column holds today's values in one currency, the weightiest first."""
        heading, kind = self.sheet.headings[column], self._field(column)
        if kind in (Field.WEIGHT, Field.SENSITIVITY):
            return (not is_aside(heading), conversion_rank(heading) < 2)
        return (
            self._is_converted(column),
            self._has_shares(column),
            conversion_rank(heading) < 2,
            conversion_rank(heading) == 0 and self.currencies.several,
            kind in _MONEY and not self._may_count_shares(column),
            self._is_cost_and_gain(column),
            any(value == column for *_, value in self._products) and not self._is_cost(column),
            kind is Field.VALUE,
            "notional" not in heading.casefold(),
            conversion_rank(heading) == 0,
        )

    def _may_count_shares(self, column: int) -> bool:
        """Position and Amount are what some brokers call a quantity."""
        loose = self._field(column) is Field.POSITION or (
            self.sheet.headings[column].casefold() == "amount" and self._is_whole(column) and len(self._numbers) > 1
        )
        computed = any(value == column for *_, value in self._products)
        return loose and not (computed or self._has_signs(column) or self._has_shares(column))

    def _best(self, columns: list[int]) -> Amounts:
        merits = {i: self._merit(i) for i in columns}
        best = max(columns, key=merits.__getitem__)
        amounts, title = self._column(best), self.sheet.title(best)
        tied = [i for i in columns if i != best and merits[i] == merits[best]]
        if rivals := [self.sheet.title(i) for i in tied if not in_proportion(self._numbers[i], self._numbers[best])]:
            amounts.doubts.append(f"The amounts are from {title}, and not from {listed(rivals, 3)}.")
        if self._may_count_shares(best) and not amounts.relative:
            amounts.doubts.append(f"{title} is taken to be each holding's worth, and not a number of shares.")
        made = [triple for triple in self._products if triple[2] == best]
        if self._field(best) is None and made and not any(self.price in triple for triple in made):
            spare = [i for i in self._numbers if self._field(i) in (None, Field.PRICE) and i not in made[0]]
            if spare and not (rivals or self._has_shares(best) or self._is_cost_and_gain(best)):
                amounts.doubts.append(f"{title} is taken to be today's values, though it could be costs.")
        return amounts

    def _last_resort(self, titles: dict[str, int]) -> tuple[None, Amounts]:
        if costs := [i for *_, i in self._products if self._field(i) is Field.COST or self._is_cost(i)]:
            amounts = self._column(costs[0])
            amounts.doubts.append(f"The file gives no values, so the amounts are costs: {self.sheet.title(costs[0])}.")
            return None, amounts
        unknown = [i for i in self._numbers if self._field(i) is None]
        if self.quantity is not None:
            cause = f"{self.sheet.title(self.quantity)} counts shares, which says nothing of their worth."
            if others := [title for title, i in titles.items() if i in self._numbers and i != self.quantity]:
                remedy = f"Choose the column of prices from {listed(others)}."
                raise DataError(f"{cause} {remedy}", option="price_column", alternatives=others)
            raise DataError(f"{cause} Add a column of prices, market values or weights.")
        if len(unknown) != 1 or self.price is not None:
            raise _choice("It is not clear which column holds the weights.", titles)
        (column,) = unknown
        amounts = self._column(column)
        counts = self._is_whole(column) and not arithmetic.is_whole(self._sum(column)) and amounts.unit is None
        if self.sheet.headings[column] and (counts or (len(self._numbers) > 1 and not amounts.relative)):
            title = self.sheet.title(column)
            amounts.doubts.append(f"{title} is taken to be each holding's worth, and not a number of shares.")
        return None, amounts

    def _column(self, column: int, *, relative: bool = False) -> Amounts:
        sheet, kind = self.sheet, self._field(column)
        figures, heading = sheet.figures[column], sheet.headings[column]
        amounts = Amounts(figures.values.copy(), (column,), per_basis_point=bool(_PER_BASIS_POINT.search(heading)))
        made = [pair for *pair, value in self._products if value == column]
        if len(self._numbers) > 1:
            how = f", which is {' times '.join(map(sheet.title, made[0]))}" if made else ""
            amounts.notes.append(f"The amounts are from {sheet.title(column)}{how}.")
        x, beside = amounts.values, self._products or self._headed(Field.WEIGHT)
        # Under a heading with %, a spreadsheet may still hold fractions.
        if figures.percent or ("%" in heading and np.nansum(x) > 1.05 and np.nanmax(x) > 1 and not np.nanmin(x) < 0):
            amounts.unit = "percent"
        elif kind is Field.VALUE or made or self._has_signs(column) or (kind is Field.AMOUNT and beside):
            amounts.unit = "values"
        amounts.relative = relative or kind is Field.WEIGHT or amounts.unit == "percent"
        marks = {len(re.findall("[.,]", text)) for text in sheet.texts[column] if re.search(r"\d", text)}
        if figures.doubt and not (amounts.unit == "values" and (made or len(marks) == 1)):
            amounts.doubts.append(figures.doubt)
        if not amounts.relative and kind is not Field.SENSITIVITY:
            self._reconcile(amounts, column, made)
        return self._signed(amounts)

    def _reconcile(self, amounts: Amounts, column: int, made: list[list[int]]) -> None:
        """Hold a column of values against quantity × price, which also shows the currency that it is in."""
        pair = made[0] if made else [i for i in (self.quantity, self.price) if i is not None and i != column]
        x, currencies, title = amounts.values, self.currencies, self.sheet.title(column)
        if len(pair) < 2:
            if conversion_rank(self.sheet.headings[column]) and not self._is_converted(column):
                self._in_one_currency(amounts)
            return
        product = self._numbers[pair[0]] * self._numbers[pair[1]] * self._multiplier
        among = known(x, product)
        x[(product < 0) & (x > 0)] *= -1
        if (pence := among & (currencies.scales != 1) & agree(product, x)).any():
            x[pence] *= currencies.scales[pence]
            amounts.notes.append(currencies.note)
        local = arithmetic.is_product(x, product)
        if mostly(agree(product, x), among):
            lacking = np.isnan(x) & ~self.securities.bond
            x[lacking] = (product * currencies.scales)[lacking]
        if len(set(currencies.codes[among & local]) - {""}) > 1 or not (currencies.codes[among] != "").any():
            self._in_one_currency(amounts)
        if among.any() and not made and not currencies.several and not in_proportion(x, product):
            factors = " times ".join(map(self.sheet.title, pair))
            amounts.doubts.append(f"{title} is not {factors}, so check that it gives values in one currency.")

    def _product(self, quantity: int, price: int) -> Amounts:
        sheet, securities = self.sheet, self.securities
        counts, prices = sheet.figures[quantity].values, sheet.figures[price].values
        columns = (quantity, price, *self._headed(Field.MULTIPLIER)[:1])
        currencies = currencies_of(sheet, securities, price)
        prices = np.where(securities.cash & np.isnan(prices), 1, prices)
        amounts = Amounts(counts * prices * self._multiplier * currencies.scales, columns, "values")
        amounts.notes.append(f"Market values are {' times '.join(map(sheet.title, columns))}.")
        amounts.notes += [currencies.note] if (currencies.scales != 1).any() else []
        amounts.doubts += filter(None, (sheet.figures[i].doubt for i in (quantity, price)))
        face = securities.bond | (securities.called_bond & (counts % 1000 == 0))
        face = face & (prices > 10) & (prices < 250) | np.array(["%" in text for text in sheet.texts[price]])
        if (face := face & (self._multiplier == 1)).any():
            amounts.values[face] /= 100
            names = listed([securities.names[i] for i in np.flatnonzero(face)], 3)
            amounts.doubts.append(f"The price of {names} is taken to be per 100 of face value, as a bond's is.")
        if (futures := securities.future & (self._multiplier == 1)).any():
            names = listed([securities.names[i] for i in np.flatnonzero(futures)], 3)
            amounts.doubts.append(f"No multiplier is given for {names}, so a contract counts as one unit.")
        if self._field(quantity) is Field.AMOUNT and "column" not in self.reading.asked:
            amounts.doubts.append(f"{sheet.title(quantity)} is taken to be a number of shares, and not their worth.")
        unknown = [i for i in self._numbers if self._field(i) is None and i not in columns]
        if factors := [i for i in unknown if {1} != set(self._numbers[i][known(counts)]) <= _USUAL_MULTIPLIERS]:
            amounts.doubts.append(f"{sheet.title(factors[0])} is not used. If it is a multiplier, head it Multiplier.")
        for i in unknown:
            same = agree(self._numbers[i], amounts.values)[known(self._numbers[i], amounts.values)]
            if same.any() and not same.all():
                amounts.doubts.append(f"{sheet.title(i)} is not used, though it is the value of some lines.")
        self._in_one_currency(amounts)
        return self._signed(amounts)

    def _in_one_currency(self, amounts: Amounts) -> None:
        rates = [i for i in self._headed(Field.EXCHANGE_RATE) if "base" in self.sheet.headings[i].casefold()]
        if self.currencies.several and rates:
            amounts.values *= self._numbers[rates[0]]
            amounts.notes.append(f"They are brought to one currency by {self.sheet.title(rates[0])}.")
        elif self.currencies.several:
            found = listed(sorted(set(self.currencies.codes) - {""}), 4)
            amounts.doubts.append(f"The holdings are in {found}, and their values are taken to be in one currency.")

    def _signed(self, amounts: Amounts) -> Amounts:
        sheet = self.sheet
        for at in sheet.worded:
            words = [text.casefold() for text in sheet.texts[at]]
            sided = self._field(at) is Field.SIDE or set(words) - {""} == {"long", "short"}
            short = np.array([sided and word in _SHORT for word in words])
            if (amounts.values[short] > 0).any():
                amounts.notes.append(f"Lines that {sheet.title(at)} marks as short are negative.")
                amounts.values[short] = -np.abs(amounts.values[short])
        return amounts


def _choice(cause: str, titles: dict[str, int]) -> DataError:
    remedy = f"Choose from {listed(titles)}, or head it Weight." if titles else "Add a column of numbers."
    return DataError(f"{cause} {remedy}", option="column", alternatives=titles)
