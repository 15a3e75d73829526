"""The monitor's priors and constants, each with its reason."""

# The prior odds of a component that strengthens, weakens, turns, or whose betas change. A rise in strength is the
# change that costs a portfolio most. Later components get 1/j of them.
ALARM_ODDS = (0.2, 0.06, 0.12, 0.06)
# The rows in which a change of strength, and one of direction, typically shows. Other horizons' odds fall as a power.
TYPICAL_DELAYS, DELAY_POWER = (20, 60), 0.7
# The threshold is learned from ten years, or from as many as hold five alarms.
MEMORY_YEARS, MEMORY_ALARMS = 10, 5
# It is learned afresh when that past has grown by this part, so the cost stays in proportion to the days.
RELEARN = 0.1
# An alarm stands until the evidence is this far back from the threshold towards its median.
FALLEN_BACK = 0.5
# The watch threshold is that of this many budgets.
WATCH_BUDGETS = 4
# Below some threshold alarms run together, and lowering it further adds days in alarm but no alarms. So no alarm
# threshold, and no watch threshold, is one at which an alarm would have stood on more than this share of the past.
MOST_IN_ALARM, MOST_IN_WATCH = 0.3, 0.5
# The highest peaks are too noisy to use singly, so this many are given a Pareto tail.
TAIL_PEAKS = 8
# A feature belongs to the last alarm when a change before that rang fits it this much better than a later one.
BELONGS = 2.0
# This many assets may be wild on their own, which is a notice and no change of structure. Their volatility is held
# to that of the next, or to this many times their usual if that is more.
WILD_ASSETS, WILD_VOLATILITY = 2, 1.5
# An asset's usual volatility is that of this many windows, so that a year or two of distress does not become it.
USUAL_WINDOWS = 5

# The episodes a year of shocks, of rises in volatility and of single assets. Some coincide, which leaves about two.
NOTICES_PER_YEAR = (1.6, 0.4, 0.4)
# A move counts as at most this many of the asset's usual ones, so that a bad price is soon forgotten.
LARGEST_MOVE = 15.0
# Drivers are named down to this share of the leader's part, and one alone that has over half carries the day.
NAMED_PART, CARRYING_PART = 0.2, 0.5
