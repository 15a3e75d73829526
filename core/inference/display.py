"""A comparison as it prints, and as a notebook shows it."""

from collections.abc import Sequence
from html import escape

import pandas as pd

from core.errors import Caution
from core.estimation.factors import factor_rule_note
from core.inference.table import deciding
from core.settings import Settings
from core.wording import feature_text, p_text, share_text


def as_text(table: pd.DataFrame, settings: Settings, warnings: Sequence[Caution], finding: str) -> str:
    above, shown, below = _parts(table, settings, warnings, finding)
    return "\n".join([*above, *([shown.to_string()] if len(shown) else []), *below])


def as_html(table: pd.DataFrame, settings: Settings, warnings: Sequence[Caution], finding: str) -> str:
    above, shown, below = _parts(table, settings, warnings, finding)
    head, foot = ("".join(f"<p>{escape(text)}</p>" for text in texts) for texts in (above, below))
    return f"<div>{head}{shown.to_html(border=0) if len(shown) else ''}{foot}</div>"


def _parts(
    table: pd.DataFrame, settings: Settings, warnings: Sequence[Caution], finding: str
) -> tuple[list[str], pd.DataFrame, list[str]]:
    """A warning that voids the result stands above it, and the others below."""
    first, pvalues = table.iloc[0], deciding(table, settings)
    title = (
        f"Comparison of {first.n_assets:,} assets on the {settings.scale} scale: "
        f"{first.n_before:,} rows before, {first.n_after:,} after"
    )
    rows = {
        feature_text(row.component, row.test): (
            f"{share_text(row.share_before)} to {share_text(row.share_after)}"
            if row.test == "eigenvalue"
            else f"{row.angle:.0f}° (noise {row.noise_angle:.0f}°)",
            p_text(p, row.p_floor if settings.inference == "permutation" else None),
            "changed" if row.rejected else "no evidence",
        )
        for row, p in zip(table.itertuples(), pvalues, strict=True)
        if pd.notna(p)
    }
    shown = pd.DataFrame(list(rows.values()), list(rows), ["change", "p-value", f"at {100 * settings.alpha:g}%"])
    untested = table.loc[table["share_before"].isna(), "note"].head(1)
    above = [title, *(f"Warning: {caution}" for caution in warnings if caution.voids), *filter(None, [finding])]
    below = [*untested, *(f"Warning: {caution}" for caution in warnings if not caution.voids)]
    return above, shown, [*below, *factor_rule_note(settings, first.n_assets)]
