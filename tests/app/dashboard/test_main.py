import os
import subprocess
import sys
from pathlib import Path

from app.dashboard import results, work
from app.dashboard.keeping.cache import BoundedCache

SCRIPT = """
from os.path import abspath

from streamlit.testing.v1 import AppTest
from threadpoolctl import threadpool_info

app = AppTest.from_file(abspath("app/dashboard/main.py"), default_timeout=300)
app.query_params["date"] = ""
assert not app.run().exception
print({pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"})
"""


def test_the_servers_matrix_products_stay_on_one_thread_between_runs():
    """In a process of its own, because the tests' process is already limited."""
    environment, root = os.environ | {"OPENBLAS_NUM_THREADS": "2"}, Path(__file__).parents[3]
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=root, env=environment, capture_output=True, encoding="utf-8"
    )
    assert done.stdout.strip() == "{1}", done.stderr


def test_after_the_warm_up_the_first_page_has_nothing_left_to_compute(visit, monkeypatch):
    warmed = BoundedCache()
    for module in (results, work):
        monkeypatch.setattr(module, "EXAMPLE_RESULTS", warmed)
    results.work_out_the_example()
    session = visit()
    assert "Break" in session.html()
    assert set(session.work.cache) == set(warmed)
