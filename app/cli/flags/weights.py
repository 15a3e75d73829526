"""Flags that bring a portfolio: its file, and one for each keyword of `read_weights`."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.console import CommandError


def _flag(help: str, metavar: str) -> Any:
    return typer.Option(help=help, metavar=metavar, show_default=False, rich_help_panel="Holdings")


@dataclass(frozen=True)
class WeightsFlags:
    weights: Annotated[Path | None, _flag("Your holdings, for their risk. Default: equal.", "FILE")] = None
    weights_unit: Annotated[str | None, _flag("fractions, percent or values. It is guessed unless given.", "UNIT")] = (
        None
    )
    weights_column: Annotated[str | None, _flag("The heading of the amounts, or 'column 2'.", "NAME")] = None
    weights_name_column: Annotated[str | None, _flag("The heading of the names.", "NAME")] = None
    weights_price_column: Annotated[str | None, _flag("Prices to multiply the amounts by.", "NAME")] = None
    weights_portfolio: Annotated[str | None, _flag("One of several portfolios; '*' adds them by value.", "NAME")] = None
    weights_table: Annotated[str | None, _flag("A sheet, or a table such as 'line 12'.", "NAME")] = None
    weights_match: Annotated[
        list[str] | None, _flag("Match a name to an asset, to cash, or to nothing. May be repeated.", "NAME=ASSET")
    ] = None

    def paths(self) -> list[Path]:
        return [self.weights.expanduser()] if self.weights else []

    def choices(self) -> dict[str, Any]:
        """The keywords for `read_weights` that were given."""
        given = {name.removeprefix("weights_"): value for name, value in asdict(self).items() if value is not None}
        given.pop("weights", None)
        if pairs := given.pop("match", None):
            given["matches"] = dict(map(_match, pairs))
        return given


def weights_flag(keyword: str) -> str:
    """The flag that sets a keyword of `read_weights`."""
    return "--weights-" + ("match" if keyword == "matches" else keyword.replace("_", "-"))


def _match(pair: str) -> tuple[str, str]:
    """The first equals sign parts the two, since an asset may be named like EURUSD=X."""
    name, equals, asset = pair.partition("=")
    if not equals:
        raise CommandError(f"--weights-match takes a name and an asset, like 'Apple Inc=AAPL', and not '{pair}'.")
    return name.strip(), asset.strip()
