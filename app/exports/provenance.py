"""Where the numbers came from: the data, the settings and the method's source, as names and values to print."""

import core
import data
from app import __version__, tables
from app.analysis import Analysis, Recipe
from core.settings import SPAN_UNITS, Window
from core.wording import counted, iso, listed

PAPER_AUTHORS = "Xu, Wen and Feng"
PAPER_TITLE = "Two-sample tests for principal eigenvalues and eigenvectors in high-dimensional elliptical factor models"
NOTE_KINDS = {"guess": "Reading", "dropped": "Left out", "warning": "Warning"}
_FACTOR_RULES = {"signs": "Bai and Ng's count on spatial signs", "bai-ng": "Bai and Ng's count on raw returns"}


def title(analysis: Analysis) -> str:
    return f"{'Break tests' if analysis.scan is None else 'Scan for breaks'}: {analysis.panel.name}"


def subtitle(analysis: Analysis) -> str:
    returns, settings = analysis.panel.returns, analysis.settings
    return f"{counted(returns.shape[1], 'asset')}, {_period(analysis.panel)}. Windows of {windows_text(settings)}."


def describe_panel(panel: data.Panel, recipe: Recipe) -> list[tuple[str, str]]:
    returns = panel.returns
    missing = int(returns.isna().to_numpy().sum())
    rows = {
        "Source": listed(recipe.files) or panel.name,
        "Assets": f"{returns.shape[1]:,}: {listed(returns.columns, 6)}",
        "Dates": f"{len(returns):,}, from {_period(panel)}",
        "Missing": f"{missing:,} of {returns.size:,} returns" if missing else "none",
        "Index": "" if panel.index is None else str(panel.index.name),
        "Groups": listed(sorted(set(panel.groups.values())), 12),
        "Options": ", ".join(f"{name} = {value}" for name, value in panel.choices.items()),
        "SHA-256": panel.digest(),
    }
    return [(name, value) for name, value in rows.items() if value]


def describe_settings(analysis: Analysis) -> list[tuple[str, str]]:
    s = analysis.settings
    rows = {
        "Windows": windows_text(s),
        "Components": str(s.n_components),
        "Factors": _FACTOR_RULES.get(str(s.n_factors), str(s.n_factors)),
        "Level": tables.level_text(s),
    }
    if analysis.scan is None:
        rows |= {
            "Decided by": tables.p_value_name(s),
            "Neighbouring dates": "A window stops at one" if s.stop_at_neighbours else "A window may pass one",
            "Permutations": f"{s.draws:,} for each date",
        }
    else:
        rows["Reorderings"] = f"{s.scan_draws:,}"
    rows |= {
        "Runs in the shorter window": "Chosen by its length" if s.runs is None else str(s.runs),
        "Cross-fitting": f"{counted(s.splits, 'split')} into {s.folds} folds, {s.threshold} thresholding",
        "Seed": str(s.seed),
        "Eigenbreak": __version__,
    }
    return list(rows.items())


def windows_text(settings: core.Settings) -> str:
    before, after = map(_window_text, settings.windows)
    return f"{before} on each side" if before == after else f"{before} before and {after} after"


def _window_text(window: Window) -> str:
    if isinstance(window, int):
        return counted(window, "observation")
    return counted(int(window[:-1]), SPAN_UNITS[window[-1]].removesuffix("s"))


def _period(panel: data.Panel) -> str:
    return f"{iso(panel.returns.index[0])} to {iso(panel.returns.index[-1])}"
