"""The columns of numbers in a list of holdings, and what their arithmetic shows them to be."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from data.holdings import arithmetic
from data.holdings.arithmetic import agree, in_proportion, known
from data.holdings.currencies import Currencies, currencies_of
from data.holdings.headings import Field, field_of, is_account, is_aside, is_portfolio
from data.holdings.securities import Securities
from data.holdings.sheet import Reading, Sheet
from data.reading.cells.headings import is_date_heading

MONEY = (Field.VALUE, Field.AMOUNT, Field.POSITION)


@dataclass
class Columns:
    """The columns of numbers beside the names, and what their arithmetic and their headings make of them."""

    sheet: Sheet
    securities: Securities
    reading: Reading

    @cached_property
    def quantity(self) -> int | None:
        if found := self.headed(Field.QUANTITY):
            factors = {factor for triple in self.products for factor in triple[:2]}
            return min(found, key=lambda i: (i not in factors, is_aside(self.sheet.headings[i])))
        priced = self.price is not None and not self.headed(Field.VALUE)
        values = {value for *_, value in self.products}
        loose = [i for i in self.headed(Field.POSITION, Field.AMOUNT) if i not in values and not self.has_signs(i)]
        loose = [i for i in loose if re.fullmatch(r"(?i)amount|.*(pos|holding|size).*", self.sheet.headings[i])]
        return loose[0] if loose and priced else None

    @cached_property
    def price(self) -> int | None:
        return next((i for i in self.headed(Field.PRICE) if not is_aside(self.sheet.headings[i])), None)

    @cached_property
    def unpriced(self) -> np.ndarray:
        """The lines that lack the price of a table that has prices, as totals and cash do."""
        factors = [self.price] if self.price is not None else self.products[0][:2] if self.products else []
        return ~known(*(self.numbers[i] for i in factors)) if factors else np.zeros(len(self.sheet.rows), dtype=bool)

    @cached_property
    def currencies(self) -> Currencies:
        return currencies_of(self.sheet, self.securities, self.price)

    @cached_property
    def numbers(self) -> dict[int, np.ndarray]:
        """The columns that measure something. The others number the lines or the accounts, or give dates."""
        sheet = self.sheet
        others = [i for i in sheet.numeric if i != self.securities.column]
        counting = [[str(start + i) for i in range(len(sheet.rows))] for start in (0, 1)]
        keys = [
            i
            for i in others
            if any(test(sheet.headings[i]) for test in (is_account, is_date_heading))
            or (is_portfolio(sheet.headings[i]) and len(set(sheet.texts[i])) < len(sheet.rows) and self.is_whole(i))
            or (field_of(sheet.headings[i]) is None and sheet.texts[i] in counting and i < self.securities.column)
        ]
        return {i: sheet.figures[i].values for i in others if i not in keys or len(others) == 1}

    @cached_property
    def multiplier(self) -> np.ndarray:
        found = [self.numbers[i] for i in self.headed(Field.MULTIPLIER)]
        return np.where(known(found[0]), found[0], 1) if found else np.ones(len(self.sheet.rows))

    @cached_property
    def products(self) -> list[tuple[int, int, int]]:
        unfit = self.headed(Field.MULTIPLIER, Field.WEIGHT, Field.EXCHANGE_RATE, Field.OTHER)
        columns = {i: x for i, x in self.numbers.items() if i not in unfit}
        found = arithmetic.products(columns, self.multiplier)
        return [each for each in found if self.field(each[2]) not in (Field.QUANTITY, Field.PRICE)]

    def field(self, column: int) -> Field | None:
        return field_of(self.sheet.headings[column])

    def headed(self, *fields: Field) -> list[int]:
        return [i for i in self.numbers if self.field(i) in fields]

    def has_signs(self, column: int) -> bool:
        return any(re.search("[$€£¥]", text) for text in self.sheet.texts[column])

    def is_whole(self, column: int) -> bool:
        return not (np.nan_to_num(self.sheet.figures[column].values) % 1 > 0).any()

    def total(self, column: int) -> float:
        return float(np.nansum(self.numbers[column][self.securities.plain]))

    def is_cost(self, column: int) -> bool:
        made = [pair for *pair, value in self.products if value == column]
        return bool(made) and all(any(self.field(i) is Field.COST for i in pair) for pair in made)

    def is_cost_and_gain(self, column: int) -> bool:
        costs = {*self.headed(Field.COST), *(value for *_, value in self.products)} - {column}
        gains = [i for i in self.numbers if self.field(i) in (None, Field.OTHER) and i != column]
        x = self.numbers
        return any(arithmetic.is_sum(x[column], x[cost], x[gain]) for cost in costs for gain in gains if gain != cost)

    def has_shares(self, column: int) -> bool:
        """Whether another column gives this one's parts of its total."""
        shares = [i for i in self.numbers if self.field(i) is Field.WEIGHT or arithmetic.is_whole(self.total(i), 0.005)]
        return any(in_proportion(self.numbers[i], self.numbers[column]) for i in shares if i != column)

    def is_converted(self, column: int) -> bool:
        """Whether it is quantity × price at one rate for each currency, and not at the same rate for all."""
        codes, x = self.currencies.codes, self.numbers[column]
        for *_, value in self.products if self.currencies.several else ():
            local = self.numbers[value] * self.currencies.scales
            same = agree(x, local) | agree(x, self.numbers[value])
            evident = self.field(column) in MONEY or known(x, local).sum() > len(set(codes))
            if evident and same.any() and not same[known(x, local)].all() and in_proportion(x, local, codes):
                return True
        return False

    def may_count_shares(self, column: int) -> bool:
        """Position and Amount are what some brokers call a quantity."""
        loose = self.field(column) is Field.POSITION or (
            self.sheet.headings[column].casefold() == "amount" and self.is_whole(column) and len(self.numbers) > 1
        )
        computed = any(value == column for *_, value in self.products)
        return loose and not (computed or self.has_signs(column) or self.has_shares(column))
