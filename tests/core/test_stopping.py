import threading

import pytest

from core.stopping import may_stop, stopped_by
from core.threads import thread_map


class AbandonedError(Exception):
    pass


@pytest.mark.parametrize("count", [1, 6], ids=["in the caller's thread", "in workers"])
def test_work_under_way_ends_once_the_callers_check_raises(count):
    started, finished = threading.Event(), []

    def check():
        if started.is_set():
            raise AbandonedError

    def long(item):
        started.set()
        for _ in range(3000):
            may_stop()
            threading.Event().wait(0.01)
        finished.append(item)

    with pytest.raises(AbandonedError), stopped_by(check):
        list(thread_map(long, range(count)))
    assert not finished
    may_stop()
