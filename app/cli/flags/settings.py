"""Flags for the fields of `core.Settings`. None leaves a field as it is, so the defaults are only quoted here."""

from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from core import Settings


def _flag(name: str, help: str, metavar: str | None = None, default: str = "", panel: str = "Method") -> Any:
    help = f"{help} Default: {default}." if default else help
    return typer.Option(name, help=help, metavar=metavar, show_default=False, rich_help_panel=panel)


def _advanced(name: str, help: str, metavar: str | None = None, default: str = "") -> Any:
    return _flag(name, help, metavar, default, "Advanced")


@dataclass(frozen=True)
class MethodFlags:
    """What a test at given dates and a scan have in common."""

    window: Annotated[
        str | None, _flag("--window", "Each side of a date: 90d, 26w, 6m, 1y, or a count of rows.", "SPAN", "1y")
    ] = None
    window_before: Annotated[str | None, _flag("--window-before", "The window before, if it differs.", "SPAN")] = None
    window_after: Annotated[str | None, _flag("--window-after", "The window after, if it differs.", "SPAN")] = None
    n_factors: Annotated[str | None, _flag("--factors", "A number, or auto, signs or bai-ng.", "N", "auto")] = None
    scale: Annotated[
        str | None,
        _flag("--scale", "covariance, or correlation to give all assets equal weight.", "KIND", "covariance"),
    ] = None
    n_components: Annotated[int | None, _flag("--components", "How many PCs to test.", "N", "3")] = None
    alpha: Annotated[float | None, _flag("--alpha", "The level at which a test rejects.", "P", "0.05")] = None
    seed: Annotated[int | None, _advanced("--seed", "Fixes the random splits and permutations.", "N", "0")] = None
    folds: Annotated[int | None, _advanced("--folds", "Folds of one cross-fitting split.", "N", "3")] = None
    splits: Annotated[int | None, _advanced("--splits", "Random splits that are averaged.", "N", "5")] = None
    threshold: Annotated[str | None, _advanced("--threshold", "hard or soft, in the pilot.", "RULE", "hard")] = None
    runs: Annotated[int | None, _advanced("--runs", "How many runs of days the shorter window is cut into.", "N")] = (
        None
    )

    def applied_to(self, settings: "Settings") -> "Settings":
        changes = {name: value for name, value in asdict(self).items() if value is not None}
        sides = (changes.pop("window_before", None), changes.pop("window_after", None))
        settings = replace(settings.paper() if changes.pop("paper", False) else settings, **changes)
        before, after = (own if side is None else side for side, own in zip(sides, settings.windows, strict=True))
        return replace(settings, window=(before, after))


@dataclass(frozen=True)
class ScanFlags(MethodFlags):
    scan_draws: Annotated[int | None, _advanced("--draws", "Random reorderings of the series.", "N", "499")] = None


@dataclass(frozen=True)
class DiagnosisFlags(MethodFlags):
    paper: Annotated[bool, _flag("--paper", "Start from the procedure as published.")] = False
    inference: Annotated[
        str | None, _flag("--inference", "The p-value that decides: permutation or asymptotic.", "KIND", "permutation")
    ] = None
    holm: Annotated[bool | None, _flag("--holm/--no-holm", "Decide after Holm's correction.", None, "no")] = None
    stop_at_neighbours: Annotated[
        bool | None,
        _advanced("--stop-at-neighbours/--pass-neighbours", "End a window at the next date.", None, "yes"),
    ] = None
    draws: Annotated[int | None, _advanced("--draws", "Permutations for each date.", "N", "1999")] = None
