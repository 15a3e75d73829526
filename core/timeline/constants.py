"""Every constant of the verdict, the scan and the monitor, with what set it. A length is a part of the window."""

import numpy as np

# The timeline's reach

# Under three windows, one break fills the history that it is ranked against.
WINDOWS_NEEDED = 3
# Three years of trading days must pass for three windows, however the calendar counts a year.
SHORTFALL = 0.94
# Each stretch judges about a window of days, and reads a window more on each side. At most this many, to bound memory.
MOST_DAYS_IN_STRETCH = 512

# Daily scores

# Axes beyond the tested components give those something to turn towards.
FEWEST_AXES, SPARE_AXES = 6, 2
# In spreads. The first keeps one asset from setting a day's size, and the second an earnings day from being a step.
WILD_RESIDUAL, LARGE_RESIDUAL = 4, 2.5
# In mean absolute returns. It is passed on about one day in a thousand, and keeps a bad price from being a shift.
WILD_MOVE = 8
# On the correlation scale, spreads follow each asset this closely, so that a jump in its volatility is gone in weeks.
SPREAD_SPAN = 1 / 4

# Steps

# The spans before and after a date. Short ones see events that pass, and unequal ones a sudden end to a long calm.
# The last is cut to the stretch. It raised the power on a simulated turn by five points.
SPANS = ((1 / 8, 1 / 8), (1 / 4, 1 / 4), (1 / 2, 1 / 2), (1, 1), (1, 1 / 8), (1, 1 / 4), (2, 2))
# A correlation from fewer rows is too far from normal.
SHORTEST_SPAN = 8
# Figures for each asset are summed over this length first, which is four days in a year, and a quarter of the work.
BIN = 1 / 63

# Evidence. The structure's features are a component's strength, its betas, its correlation with the next axis, and
# the largest of those with the later axes.

# Real events move many features for weeks, so the broad evidence weighs short spans most. Equal weights agreed as well
# between halves of the stocks, but passed more days beside a simulated break.
BROAD_SPANS = np.array([2, 2, 1, 1, 2, 1, 0]) / 9
# Later components and farther axes are noisier, and matter less. Components after the third count as the third.
BROAD_FEATURES = np.outer([1, 0.6, 0.4], [1, 1, 0.6, 0.4])
# The paper's breaks move one feature for good, so the sharp evidence has a prior for each, and weighs long spans most.
# These were set on simulated breaks, with most on the turn of PC1 towards PC2, which is the hardest to see.
SHARP_SPANS = np.array([0.02, 0.03, 0.1, 1, 0.02, 0.03, 1])
SHARP_FEATURES = np.array([[0.2, 0.15, 0.4, 0.1], [0.03, 0.03, 0.03, 0.01], [0.01, 0.01, 0.01, 0.01]])
# The broad evidence's weight on a panel with no drift, where it is mostly noise. Drift raises it, up to 1. A half
# added four points of power on simulated breaks, and less cost too much on two breaks close together.
STEADY_BROAD_WEIGHT = 0.5
# The prior variance of a changed feature's step, in units of its noise: a typical break is two standard errors.
STEP_VARIANCE = 4
# A step of four spreads is as sure as any, so larger ones are scaled down to it, and their slopes with them. Beside a
# huge simulated break, a smaller one then passed in 88% of draws and not 14%, and nothing else got worse.
SURE_STEP = 4
# The sharp evidence adds up features, so it is scaled down in the same way, by this power of its excess over one sure
# step's. A power under 1 keeps the peaks in order. A cap of 3 made halves of the stocks disagree.
SURE_EVIDENCE, SCALING_POWER = 5, 0.9
# The same for the volatility and asset evidence, in median squares, of which a step of four spreads has 35.
SURE_SHIFT = 35
# A day's evidence is averaged with the best within this length, two weeks in a year, so that nearby days read alike.
SLACK = 1 / 25
# The volatility and asset evidence read all spans but the last, whose length varies from day to day.
SIZE_SPANS = slice(0, 6)

# Events

# Each kind's level, as a part of alpha. Together they pass at most twice alpha of a panel's days.
LEVELS = {"structure": 1.0, "volatility": 0.4, "asset": 0.4, "shock": 0.2}
# A day's size is in units of this length before it, and a date answers for this many days, or one week or month.
SHOCK_BASELINE, SHOCK_DAYS = 1 / 2, 3
# The largest days of a tame panel are no shocks. This size is twice an ordinary day's move.
LEAST_SHOCK = 4.0
# Passing dates up to this length apart, a week in a year, are one shock.
SHOCK_GAP = 1 / 50
# An event holds the passing days within this length. It is under a quarter, so breaks a quarter apart stay two.
EVENT_REACH = 1 / 5
# An event starts from a day whose evidence is the highest within this length.
PEAK_REACH = 1 / 12
# On a drifting panel a date is moved to the eve of the first shock within this length, which put more dates on known
# events than half the length did.
SHOCK_PULL = 1 / 12
# Where volatility steps with at most this rank, any day of the least shock's size counts as one for that purpose.
STORMY = 0.1
# The days of at least this size that lead up to a shock are its start. It is 1.6 times an ordinary day's move.
UNUSUAL_DAY = 2.5
# A lesser kind of event that is dated within this length of a greater one is part of it.
MERGED_WITHIN = {"volatility": 1 / 12, "asset": 1 / 25, "shock": 1 / 25}
# Within an event's reach, a lesser kind is an event of its own only if it is this many times as prominent.
STANDING_OUT = 1.5
# One asset carried a day if it made this part of the day's size.
CARRYING_PART = 2 / 3
# Among two or three assets, one makes that part on most days.
CARRYING_AMONG_FEW = 0.9
# A break accounts for a nearby date's difference if this part of it goes when the window is cut there.
EXPLAINED_PART = 1 / 2
# A figure such as volatility is read over this length, a month in a year, and its usual range is these quantiles.
GAUGE_SPAN, USUAL_RANGE = 1 / 12, (0.05, 0.95)
# A change that stays this long starts a regime.
LASTING = 1 / 4

# Dating

# Steps this much wider than noise mark a drifting panel. Simulated ones stay under 1.2, and real ones are over 1.4.
DRIFTING = 1.25
# There, the likelihood's gain is scaled down to this, and a date is weighed by its ranks to this power. Together they
# cut the mean error on known events by a quarter.
MOST_GAIN, RANK_POWER = 15, 1.5
# Added to a rank before it weighs a date, so that the first few days of a panel count alike.
LEAST_RANK = 0.002
INTERVAL_COVERAGE = 0.9
RESAMPLES = 400
# The bootstrap's blocks, long enough for a fortnight of clustered volatility.
RESAMPLED_BLOCK = 1 / 25
# The interval takes both covariances as known. The less likelihood a break gains, the less well they are, so its drop
# grows by this over the gain, and by a half at most. It was set for 90% coverage of simulated breaks.
ESTIMATION_ALLOWANCE = 3.0

# The scan's permutation of runs

RUNS_IN_WINDOW = 12
# A run's weight falls to zero this many windows away, so that each side weighs as much as one flat window.
RUN_REACH = 2
# In standard deviations of a series' maximum. The handicap leaves most of the level to the leading components, and
# the lift puts zero below any ordinary step.
HANDICAP, LIFT = 0.5, 5.0
# Volatility stays clustered for longer than the variance ratio looks, so a strength's ratio is raised to this power.
# It was set on GARCH factors of persistence 0.9.
STRENGTH_MEMORY = 1.35
# A short step of over three standard deviations may be a break, which must not hide itself or another.
MOST_SQUARE = 9.0
# A short panel has few steps to show a variance ratio, so it is drawn towards 1 as if by this many more.
NEUTRAL_STEPS = 10

# A day's size

SHOCK_AXES = 4
# Past five spreads a square grows by its logarithm, so that one bad price cannot make a shock of a wide panel.
SHOCK_CAP = 25.0
# The axes are fitted this many times in a baseline.
SHOCK_REFITS = 4
# An asset takes part once it has moved on this share of the baseline's rows.
LEAST_MOVES = 1 / 3
# Assets that copy one another leave residuals of rounding error, which must not be magnified.
LEAST_RESIDUAL = 0.01
# On the covariance scale no asset's unit is under this share of the median's. Without it, the rounding of pegged
# currencies made many of the ECB's shocks.
LEAST_UNIT = 0.5

# The monitor's alarms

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

# The monitor's notices

# The episodes a year of shocks, of rises in volatility and of single assets. Some coincide, which leaves about two.
NOTICES_PER_YEAR = (1.6, 0.4, 0.4)
# A move counts as at most this many of the asset's usual ones, so that a bad price is soon forgotten.
LARGEST_MOVE = 15.0
# Drivers are named down to this share of the leader's part.
NAMED_PART = 0.2
