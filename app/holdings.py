"""The account of a holdings file that the Data page and the terminal both give."""

import pandas as pd

import core
import data
from core.risk import Weights, match_holdings
from core.wording import shortened

LEFT_ALIGNED = ("Name", "Description", "Read as", "Why")


def account_of(weights: Weights, panel: data.Panel) -> tuple[tuple[str, ...], tuple[core.Caution, ...]]:
    """The notes and the warnings on how the weights were read and matched."""
    try:
        book = match_holdings(weights, list(panel.returns.columns), panel.labels)
    except core.InputError as error:
        return weights.notes, (core.Caution(str(error), voids=True), *weights.warnings)
    return (*weights.notes, *book.notes), (*book.warnings, *weights.warnings)


def lines_table(weights: Weights, panel: data.Panel) -> pd.DataFrame:
    """Every line with what became of it, as text. A column with nothing in it is left out."""
    lines = weights.to_frame(panel)
    sensitivities = weights.unit == "sensitivities"
    table = pd.DataFrame(
        {
            "Line": lines["line"].astype(str),
            "Name": [shortened(name, 44) for name in lines["name"]],
            "Description": [shortened(text, 32) for text in lines["description"]],
            "Amount": lines["amount"].map(_amount),
            "Read as": lines["asset"].where(lines["outcome"] == "matched", "(" + lines["outcome"] + ")"),
            "Weight": ["" if sensitivities or pd.isna(weight) else f"{weight:.2%}" for weight in lines["weight"]],
            "Why": lines["reason"],
        }
    )
    return table.loc[:, (table != "").any()]


def _amount(amount: float) -> str:
    return "" if pd.isna(amount) else f"{amount:,.2f}" if abs(amount) >= 1000 else f"{amount:.6g}"
