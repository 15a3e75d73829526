from concurrent.futures import ThreadPoolExecutor

import numpy as np

from app.dashboard.keeping.cache import BoundedCache


def test_the_entry_used_longest_ago_goes_first():
    cache = BoundedCache(most_entries=2)
    cache["a"], cache["b"] = 1, 2
    assert cache.get("a") == 1
    cache["c"] = 3
    assert set(cache) == {"a", "c"}


def test_arrays_inside_results_count_towards_the_bound():
    cache = BoundedCache(most_bytes=2_500_000)
    for key in "abcdd":
        cache[key] = {"nested": (np.zeros(125_000),)}
    assert list(cache) == ["c", "d"]
    cache["huge"] = np.zeros(500_000)
    assert list(cache) == ["huge"]


def test_threads_never_get_each_others_values():
    cache = BoundedCache(most_entries=8)

    def use(i):
        cache[str(i % 20)] = i % 20
        return cache.get(str(i % 13)) in (None, i % 13)

    with ThreadPoolExecutor(8) as threads:
        assert all(threads.map(use, range(4000)))
    assert len(cache) == 8
