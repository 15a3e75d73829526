"""Where the numbers came from: the data, the settings and the method's source, as names and values to print."""

import core
import data
from app.recipe import Recipe
from core.settings import SPAN_UNITS, Window
from core.wording import counted, iso, level_text, listed

PAPER_AUTHORS = "Xu, Wen and Feng"
PAPER_TITLE = "Two-sample tests for principal eigenvalues and eigenvectors in high-dimensional elliptical factor models"
COMPONENTS = (
    "A principal component (PC) is a pattern in which the assets move together; the first is usually the market. Its "
    "strength (eigenvalue) is the share of total variation that it carries, and its direction is its loading on each "
    "asset. Both are estimated by a robust method that heavy tails do not upset, from the paper by "
    f"{PAPER_AUTHORS}, “{PAPER_TITLE}”. A rise in the volatility of all assets alike changes neither, and is not "
    "a break."
)
CAVEATS = (
    "Very persistent volatility in one factor can pass for a break, whichever p-value is used.",
    "Components of about equal strength have poorly defined directions, and can swap places.",
    "A break says that the assets moved together differently on the two sides of a date. It does not say why.",
)
NOTE_KINDS = {"guess": "Reading", "dropped": "Left out", "warning": "Warning"}
_FACTOR_RULES = {
    "signs": "Bai and Ng's count on spatial signs",
    "bai-ng": "Bai and Ng's count on raw returns",
    "auto": "Counted by the rule that suits the panel's size",
}


def describe_panel(panel: data.Panel, recipe: Recipe) -> list[tuple[str, str]]:
    returns = panel.returns
    missing = int(returns.isna().to_numpy().sum())
    rows = {
        "Source": listed(recipe.files) or panel.name,
        "Assets": f"{returns.shape[1]:,}: {listed(returns.columns, 6)}",
        "Dates": f"{len(returns):,}, from {period_text(panel)}",
        "Missing": f"{missing:,} of {returns.size:,} values" if missing else "none",
        "Index": "" if panel.index is None else str(panel.index.name),
        "Groups": listed(sorted(set(panel.groups.values())), 12),
        "Options": ", ".join(f"{name} = {value}" for name, value in panel.choices.items()),
        "SHA-256": panel.digest(),
    }
    return [(name, value) for name, value in rows.items() if value]


def settings_used(settings: core.Settings, *names: str) -> dict[str, str]:
    """These fields of the settings, for `Document.used`."""
    s = settings
    words = {
        "window": ("Windows", windows_text(s)),
        "n_components": ("Components", s.n_components),
        "n_factors": ("Factors", _FACTOR_RULES.get(str(s.n_factors), s.n_factors)),
        "alpha": ("Level", level_text(s.alpha)),
        "inference": ("Decided by", "Block permutation" if s.inference == "permutation" else "The paper's p-values"),
        "holm": ("Holm's correction", "Over the whole table" if s.holm else "None"),
        "stop_at_neighbours": (
            "Neighbouring dates",
            f"A window {'stops at' if s.stop_at_neighbours else 'may pass'} one",
        ),
        "draws": ("Permutations", f"{s.draws:,} for each date"),
        "scan_draws": ("Reorderings", f"{s.scan_draws:,}"),
        "runs": ("Runs in the shorter window", s.runs or "Chosen by its length"),
        "splits": ("Cross-fitting", f"{counted(s.splits, 'split')} into {s.folds} folds"),
        "threshold": ("Thresholding", s.threshold),
    }
    rows = (words.get(name) or (name.replace("_", " ").capitalize(), getattr(s, name)) for name in names)
    return {heading: str(value) for heading, value in rows}


def windows_text(settings: core.Settings) -> str:
    before, after = map(_window_text, settings.windows)
    return f"{before} on each side" if before == after else f"{before} before and {after} after"


def period_text(panel: data.Panel) -> str:
    return f"{iso(panel.returns.index[0])} to {iso(panel.returns.index[-1])}"


def _window_text(window: Window) -> str:
    if isinstance(window, int):
        return counted(window, "observation")
    return counted(int(window[:-1]), SPAN_UNITS[window[-1]].removesuffix("s"))
