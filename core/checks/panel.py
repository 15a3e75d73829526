"""The checks that need no test: of the panel's tails, and of its serial dependence."""

from dataclasses import dataclass
from typing import Any

from core.checks.dependence import Dependence, check_dependence
from core.checks.tails import Tails, check_tails
from core.errors import InputError
from core.preparation import prepare
from core.settings import Settings


@dataclass(frozen=True, eq=False)
class PanelChecks:
    """A check that the panel is too thin for is None, and its sentence says why."""

    tails: Tails | None
    tails_sentence: str
    dependence: Dependence | None
    dependence_sentence: str


def check_panel(returns: Any, dates: Any = (), settings: Settings | None = None) -> PanelChecks:
    prepared = prepare(returns)
    return PanelChecks(*_attempt(check_tails, prepared), *_attempt(check_dependence, prepared, dates, settings))


def _attempt(check: Any, *arguments: Any) -> tuple[Any, str]:
    try:
        found = check(*arguments)
    except InputError as error:
        return None, str(error)
    return found, found.sentence()
