"""Data with a known truth, and the studies that are run on it."""
