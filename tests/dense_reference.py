"""The paper's estimator, transcribed plainly with dense matrices. It shares no code with the product."""

import numpy as np


def spatial_median(x):
    mu = np.median(x, axis=0)
    for _ in range(100):
        weights = 1 / np.linalg.norm(x - mu, axis=1)
        previous, mu = mu, weights @ x / weights.sum()
        if np.linalg.norm(mu - previous) <= 1e-6 * np.sqrt(len(x)) / weights.sum():
            break
    return mu


def pilot(y, m, threshold="hard"):
    """The precision pilot, and its diagonal shift."""
    n, d = y.shape
    signs = y / np.linalg.norm(y, axis=1, keepdims=True)
    s = d / n * (signs.T @ signs)
    values, vectors = np.linalg.eigh(s)
    leading = (vectors[:, d - m :] * values[d - m :]) @ vectors[:, d - m :].T
    remainder = s - leading
    tau = 0.6 * (np.sqrt(np.log(d) / n) + np.sqrt(np.log(n) / n) + d**-0.5)
    kept = remainder - tau * np.sign(remainder) if threshold == "soft" else remainder
    thresholded = np.where(np.abs(remainder) > tau, kept, 0)
    np.fill_diagonal(thresholded, np.diag(remainder))
    h = leading + thresholded
    shift = max(1 / d - np.linalg.eigvalsh(h)[0], 0)
    return np.linalg.inv(h + shift * np.eye(d)), shift


def shape_matrix(x, m, labels, threshold="hard"):
    n, d = x.shape
    z, mean_precision = np.empty((n, d)), np.zeros((d, d))
    for fold in np.unique(labels):
        inside = labels == fold
        mu = spatial_median(x[~inside])
        precision, _ = pilot(x[~inside] - mu, m, threshold)
        y = x[inside] - mu
        z[inside] = y * np.sqrt(d / np.sum(y @ precision * y, axis=1, keepdims=True))
        mean_precision += inside.mean() * precision
    second_moment = z.T @ z / n
    c = np.trace(second_moment) / d
    sigma, omega = second_moment / c, c * mean_precision
    sandwich = sigma @ omega @ sigma
    return sigma + 2 / d * (sandwich - np.trace(sandwich) / d * sigma)


def estimate(x, m, labels, threshold="hard"):
    """All eigenvalues, descending, and their eigenvectors."""
    values, vectors = np.linalg.eigh(shape_matrix(x, m, labels, threshold))
    return values[::-1], vectors[:, ::-1]


def direction_test(before, after, m, j):
    """The statistic and its chi-square weights, from (eigenvalues, eigenvectors, n) of each side. j counts from 0."""
    d, n12 = len(before[0]), 1 / (1 / before[2] + 1 / after[2])
    statistic = n12 * (1 - (before[1][:, j] @ after[1][:, j]) ** 2)
    covariance = np.zeros((d, d))
    for values, vectors, n in (before, after):
        statistic -= n12 / n * (d + 2) / d * (d - values[:m].sum()) / values[j]
        for k in set(range(m)) - {j}:
            variance = (d + 2) / d * values[j] * values[k] / (values[j] - values[k]) ** 2
            covariance += n12 / n * variance * np.outer(vectors[:, k], vectors[:, k])
    return statistic, np.linalg.eigvalsh(covariance)[-2 * (m - 1) :]


def chisquare_tail(t, weights):
    """P(Σ w χ²₁ > t), by the midpoint rule on Imhof's integral."""
    step = 4 * np.pi / (abs(t) + 50 * weights.sum())
    u = step * (np.arange(100_000) + 0.5)
    phase = (np.arctan(np.outer(u, weights)).sum(axis=1) - t * u) / 2
    decay = ((1 + np.outer(u, weights) ** 2) ** 0.25).prod(axis=1)
    return 0.5 + step / np.pi * np.sum(np.sin(phase) / (u * decay))
