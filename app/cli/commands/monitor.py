"""eigenbreak monitor"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.cli import console
from app.cli.flags import grouped
from app.cli.flags.out import OutFlags
from app.cli.flags.panel import PanelFlags
from app.cli.flags.reading import ReadingFlags

if TYPE_CHECKING:
    from core import Settings

ALARM_STATUS = 3


def _flag(name: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(name, help=help, metavar=metavar, show_default=False, rich_help_panel="Monitor")


@dataclass(frozen=True)
class MonitorFlags:
    alarms_per_year: Annotated[
        float | None, _flag("--alarms-per-year", "How often an alarm may ring when nothing changes. Default: 0.5.", "X")
    ] = None
    as_of: Annotated[str | None, _flag("--as-of", "Replay a past day, with no sight of later ones.", "DATE")] = None
    fail_on_alarm: Annotated[
        bool, _flag("--fail-on-alarm", f"Exit with status {ALARM_STATUS} if an alarm stands on the last day.")
    ] = False
    fail_on_watch: Annotated[
        bool, _flag("--fail-on-watch", f"Exit with status {ALARM_STATUS} on watch too, which any notice brings.")
    ] = False
    window: Annotated[
        str | None, _flag("--window", "The baseline: 26w, 6m, 1y, or a count of rows. Default: 1y.", "SPAN")
    ] = None
    scale: Annotated[
        str | None,
        _flag("--scale", "covariance, or correlation to give all assets equal weight. Default: covariance.", "KIND"),
    ] = None
    n_components: Annotated[int | None, _flag("--components", "How many PCs to watch. Default: 3.", "N")] = None

    def applied_to(self, settings: "Settings") -> "Settings":
        return replace(settings, **self.given("window", "scale", "n_components"))

    def given(self, *names: str) -> dict[str, Any]:
        return {name: value for name in names if (value := getattr(self, name)) is not None}


@grouped
def monitor(*, source: PanelFlags, method: MonitorFlags, saving: OutFlags, reading: ReadingFlags) -> None:
    """Say whether something is happening now: calm, watch or alarm."""
    from app.cli.job import start
    from core import monitoring

    job = start(source, method, saving, reading)
    names = ("alarms_per_year", "as_of")
    saved: dict[str, Any] = dict(job.saved.options) if job.saved else {}
    options = {name: saved[name] for name in names if name in saved} | method.given(*names)
    with console.progress_bar("Replaying") as progress:
        result = monitoring.monitor(job.panel, job.settings, progress=progress, **options)
    job.finish([result])
    if (method.fail_on_alarm and result.status == "alarm") or (method.fail_on_watch and result.status != "calm"):
        raise typer.Exit(ALARM_STATUS)
