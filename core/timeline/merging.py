"""Which peaks of different kinds are one event."""

from dataclasses import replace

import numpy as np

from core.timeline import constants
from core.timeline.peak import Peak, largest_row
from core.timeline.timeline import KINDS, Timeline


def beside_others(peak: Peak, peaks: list[Peak], timeline: Timeline) -> Peak:
    """The peak, given the peaks of lesser kinds around it.

    One that stands apart keeps the days that are nearer to it. One asset's shock at the peak's own date gives it that
    asset and day, unless a larger day follows.
    """
    for other in peaks:
        if KINDS.index(other.kind) <= KINDS.index(peak.kind) or abs(other.split - peak.split) > max(timeline.windows):
            continue
        if _stands_apart(other, peak, timeline):
            nearer = other.days[abs(other.days - other.split) < abs(other.days - peak.split)]
            peak = replace(peak, days=np.setdiff1d(peak.days, nearer))
        elif (
            is_part(other, peak, timeline)
            and other.kind == "shock"
            and other.asset is not None
            and peak.asset in (None, other.asset)
        ):
            ahead = np.nanmax(timeline.sizes[other.split : other.split + timeline.rows(constants.EVENT_REACH)])
            if ahead <= timeline.sizes[largest_row(timeline, other)]:
                peak = replace(peak, asset=other.asset, split=other.split if other.split in peak.days else peak.split)
    return peak


def is_part(lesser: Peak, greater: Peak, timeline: Timeline) -> bool:
    """Whether a peak of a lesser kind belongs to the same event."""
    gap = abs(lesser.split - greater.split)
    if lesser.split in greater.days or gap <= timeline.rows(constants.MERGED_WITHIN[lesser.kind]):
        return True
    common = lesser.asset is None and greater.asset is None
    return common and gap <= timeline.rows(constants.EVENT_REACH) and not _stands_apart(lesser, greater, timeline)


def _stands_apart(lesser: Peak, greater: Peak, timeline: Timeline) -> bool:
    """At a date of its own, one asset's shock does, and so does whatever is much more prominent."""
    if lesser.kind == "asset" or abs(lesser.split - greater.split) <= timeline.rows(
        constants.MERGED_WITHIN[lesser.kind]
    ):
        return False
    prominent = timeline.prominence(lesser.split) > constants.STANDING_OUT * timeline.prominence(greater.split)
    return prominent or (lesser.kind == "shock" and lesser.asset is not None)
