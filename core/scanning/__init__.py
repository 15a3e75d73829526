"""The search for break dates, and each date's rank among all dates."""
