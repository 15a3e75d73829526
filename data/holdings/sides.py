"""Shorts that a file marks in words, and not by a minus sign."""

import re

import numpy as np

from data.holdings.headings import Field, field_of
from data.holdings.sheet import Sheet
from data.reading.cells.headings import plain
from data.reading.cells.numbers import is_missing

_SHORT = re.compile(r"(?i)short( (sale|sell|position))?|s|sell|sold|sld|空头?|売建?")
_LONG = re.compile(r"(?i)long( position)?|l|b|buy|bought|bot|多头?|買建?")
# A tax lot's term is long or short too, an analyst says buy or sell, and a company's size is L or S.
_NO_SIDE = re.compile(
    r"(?i)term|period|holding|gain|tax|durat|matur|horizon|rating|recomm|analyst|signal|size|cap|action|trans"
)
_SHORT_TITLE = re.compile(
    r"(?i)(.*\b(sold short|short sales?)|shorts?( (positions?|book|side|stocks?|equit\w+|holdings))?)"
    r"( ?[-–—:(].*\d.*|\W*)"
)


def marked_short(sheet: Sheet, cash: np.ndarray) -> list[tuple[str, np.ndarray, bool]]:
    """What marks some lines as short, those lines, and whether it could mean something else."""
    titled, carried = _under_a_short_title(sheet.sections)
    found = [("a title", titled & ~cash, False), ("an earlier title", carried & ~cash, True)]
    for at in sheet.worded:
        heading, texts = sheet.headings[at], sheet.texts[at]
        short = np.array([bool(_SHORT.fullmatch(text)) for text in texts])
        words = {text.casefold() for text in texts if not is_missing(text)}
        sides = all(_SHORT.fullmatch(word) or _LONG.fullmatch(word) for word in words)
        if field_of(heading) is Field.SIDE:
            found.append((sheet.title(at), short, False))
        elif not _NO_SIDE.search(heading) and ("short" in words or (sides and len(words) > 1)):
            short &= sides | (np.char.lower(texts) == "short")
            found.append((sheet.title(at), short, words != {"long", "short"}))
    return found


def _under_a_short_title(sections: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """The lines right under one, and those under later titles, such as sectors, until a title speaks of longs."""
    states, state = [], ""
    for title in sections:
        if any(map(_SHORT_TITLE.fullmatch, title.split(", "))):
            state = "titled"
        elif state:
            state = "" if re.search(r"(?i)\blongs?\b", title) else "carried"
        states.append(state)
    return np.array(states) == "titled", np.array(states) == "carried"


def short_twin(sheet: Sheet, column: int) -> int | None:
    """For a column such as Long Value, the one that is Short Value."""
    long = plain(sheet.headings[column])
    # The shorts may be a list of their own, with other names, beside the longs.
    if any("short" in plain(sheet.headings[i]) for i in sheet.worded):
        return None
    twins = (i for i in sheet.numeric if "long" in long and plain(sheet.headings[i]) == long.replace("long", "short"))
    return next(twins, None)


def net_of_twin(sheet: Sheet, column: int) -> np.ndarray:
    """A column's numbers, less those of its short twin."""
    long = sheet.figures[column].values.copy()
    if (twin := short_twin(sheet, column)) is None:
        return long
    short = sheet.figures[twin].values
    return np.where(np.isnan(short), long, np.nan_to_num(long) - np.abs(short))
