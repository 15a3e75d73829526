"""Maturities in the names of a curve's points."""

import re
import unicodedata

_UNITS = {
    1 / 365: "d|days?",
    7 / 365: "w|wks?|weeks?",
    1 / 12: "m|mos?|mths?|months?|mois|monate?",
    1.0: "y|yrs?|years?|j|jahre?|ans?|年",
}
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_TERM = re.compile(rf"{_NUMBER}[\s_-]*(?:{'|'.join(f'({words})' for words in _UNITS.values())})(?![a-z])")
# The Federal Reserve, the Bundesbank's users and Bloomberg leave out the unit where it is years.
_CODE = re.compile(
    rf"(?:dgs|gs|dfii|sveny|svenf|svenpy|dswp|gt|usgg|ussw|eusa|gdbr){_NUMBER}(?: (?:index|govt|curncy))?"
)


def is_bare_maturity(name: str) -> bool:
    """Whether a name is a maturity and no more, as "2Y" is and "EUR 2Y" is not."""
    return bool(_TERM.fullmatch(unicodedata.normalize("NFKC", name[:200]).strip().lower()))


def maturity_years(name: str) -> float | None:
    """The maturity that a name such as "3 Mo", "DGS10" or "EUR_1Y6M" gives, in years."""
    text = unicodedata.normalize("NFKC", name[:200]).strip().lower()
    if terms := _TERM.findall(text):
        return sum(
            float(number.replace(",", ".")) * years
            for number, *units in terms
            for years, unit in zip(_UNITS, units, strict=True)
            if unit
        )
    # Whole numbers alone may be the codes of shares.
    if re.fullmatch(r"\d\d?[.,]\d+(e[-+]\d\d)?", text):
        return float(text.replace(",", "."))
    code = _CODE.fullmatch(text)
    return float(code[1].replace(",", ".")) if code else None
