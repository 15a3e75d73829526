"""The figures that the paper prints, to set beside ours. Nothing here is computed.

Xinyue Xu, Mengtao Wen and Long Feng, "Two-sample tests for principal eigenvalues and eigenvectors in
high-dimensional elliptical factor models": its simulation section and its supplement.
"""

# The four figures of each row, in the paper's order.
COLUMNS = (
    ("eigenvalue", "asymptotic"),
    ("eigenvalue", "covariance"),
    ("direction", "asymptotic"),
    ("direction", "covariance"),
)

# False alarms at d = n = 500, by tails, fitted factors and component.
SIZE_REPLICATIONS = 5000
SIZE = {
    ("gaussian", 2, 1): (0.262, 0.052, 0.325, 0.051),
    ("gaussian", 2, 2): (0.261, 0.052, 0.394, 0.063),
    ("gaussian", 3, 1): (0.051, 0.051, 0.052, 0.050),
    ("gaussian", 3, 2): (0.051, 0.052, 0.052, 0.047),
    ("gaussian", 3, 3): (0.047, 0.044, 0.058, 0.051),
    ("gaussian", 4, 1): (0.053, 0.051, 0.052, 0.050),
    ("gaussian", 4, 2): (0.053, 0.051, 0.051, 0.047),
    ("gaussian", 4, 3): (0.050, 0.044, 0.058, 0.050),
    ("t8", 2, 1): (0.255, 0.033, 0.327, 0.121),
    ("t8", 2, 2): (0.260, 0.036, 0.398, 0.152),
    ("t8", 3, 1): (0.049, 0.032, 0.051, 0.117),
    ("t8", 3, 2): (0.051, 0.034, 0.049, 0.126),
    ("t8", 3, 3): (0.051, 0.030, 0.058, 0.264),
    ("t8", 4, 1): (0.051, 0.031, 0.049, 0.117),
    ("t8", 4, 2): (0.052, 0.034, 0.049, 0.126),
    ("t8", 4, 3): (0.052, 0.030, 0.059, 0.263),
    ("t3", 2, 1): (0.247, 0.005, 0.329, 0.704),
    ("t3", 2, 2): (0.260, 0.024, 0.406, 0.783),
    ("t3", 3, 1): (0.050, 0.004, 0.054, 0.698),
    ("t3", 3, 2): (0.051, 0.024, 0.050, 0.734),
    ("t3", 3, 3): (0.049, 0.026, 0.061, 0.995),
    ("t3", 4, 1): (0.051, 0.004, 0.054, 0.698),
    ("t3", 4, 2): (0.052, 0.024, 0.050, 0.733),
    ("t3", 4, 3): (0.048, 0.026, 0.062, 0.984),
}

# Beside its Gaussian Q-Q plots of PC1. For t₃ it has plots and no figures.
NULL_RATES = {"gaussian": (0.056, 0.051, 0.060, 0.053)}
NULL_SLOPES = {("gaussian", "eigenvalue", "asymptotic"): 1.010, ("gaussian", "direction", "asymptotic"): 1.067}

# Power is shown as curves. Only the false alarms under t₃, at d = n = 250, are printed.
POWER_REPLICATIONS = 2000
POWER_NULL = {"t3": (0.058, 0.008, 0.048, 0.650)}

# The AR(1)-t₅ stress test, by assets. Each test's power is against its own kind of change.
STRESS_REPLICATIONS = 1000
STRESS_NULL = {
    100: (0.071, 0.038, 0.071, 0.084),
    300: (0.074, 0.036, 0.126, 0.145),
    500: (0.068, 0.027, 0.094, 0.100),
}
STRESS_POWER = {
    100: (0.149, 0.099, 0.127, 0.148),
    300: (0.373, 0.262, 0.273, 0.298),
    500: (0.553, 0.437, 0.359, 0.355),
}
