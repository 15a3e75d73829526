import os
import socket
import sys
import time

import numpy as np
import pandas as pd
import pytest

from app.cli import main
from app.cli.console import CommandError
from app.cli.study.cluster import connected
from app.cli.study.store import DiskStore
from core.studies.catalogue import find_study, run_study
from core.studies.experiment import Experiment

TINY = ("study", "size", "--assets", "24", "--replications", "10")


@pytest.fixture
def command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([*arguments, *(() if "--store" in arguments else ("--store", "kept"))])
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="module")
def expected():
    store = {}
    return run_study(find_study("size", replications=10, n_assets=24), store=store), store


def test_the_table_goes_to_standard_output_and_to_the_files(command, expected, tmp_path):
    status, out, err = command(*TINY, "--workers", "1", "--out", "size.csv", "--out", "size.html")
    result = expected[0]
    assert status == 0
    assert "Simulating: 100%" in err
    assert "Simulating" not in out
    pd.testing.assert_frame_equal(pd.read_csv("size.csv").drop(columns="seed"), result.table)
    last = result.table.iloc[-1]
    row = f"t₃, PC3 direction Covariance test {last['rate']:.3f} ± {last['error']:.3f}"
    assert row in " ".join(out.split())
    page = (tmp_path / "size.html").read_text(encoding="utf-8")
    assert page.count('<th scope="row" class="">') == 36
    assert "Plotly.newPlot" in page


def test_the_chart_is_saved_as_an_image_under_its_title_and_design(command, tmp_path, monkeypatch):
    """Chromium's part is the same for every chart, and the exports' tests hold it."""
    monkeypatch.setattr("app.exports.require_chromium", lambda: None)
    monkeypatch.setattr("app.exports.chromium.render", lambda jobs: [f"{k} {f.to_json()}".encode() for f, k in jobs])
    assert command(*TINY, "--workers", "1", "--out", "size.svg")[0] == 0
    saved = (tmp_path / "size.svg").read_text(encoding="utf-8")
    assert saved.startswith("svg ")
    assert "False alarms at the 5% level" in saved
    assert "24 assets and 24 days" in saved


def test_a_second_run_resumes_from_disk_and_mends_a_damaged_file(command, tmp_path, monkeypatch):
    first = command(*TINY, "--workers", "1")[1]
    damaged = next((tmp_path / "kept").glob("*/*.npy"))
    damaged.write_bytes(damaged.read_bytes()[:200])
    calls, replicate = [], Experiment.replicate
    monkeypatch.setattr(Experiment, "replicate", lambda *given: calls.append(given) or replicate(*given))
    assert command(*TINY, "--workers", "1")[1] == first
    assert len(calls) == 10 + 2  # The damaged batch, and a probe of each of the other two.


def test_another_version_of_the_product_finds_nothing_stored(tmp_path, monkeypatch):
    DiskStore(tmp_path)["key"] = np.ones(3)
    assert list(DiskStore(tmp_path)) == ["key"]
    monkeypatch.setattr(sys.modules[DiskStore.__module__], "__version__", "99.0")
    assert not DiskStore(tmp_path)


def local_cluster(**options):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    return distributed.LocalCluster(n_workers=1, threads_per_worker=1, silence_logs=50, **local, **options)


def test_a_study_whose_dask_worker_dies_fails_with_the_cause_or_retries(command, expected, tmp_path, monkeypatch):
    kept = DiskStore(tmp_path / "kept")

    def doom():
        """Run on the worker, which then ends its own process at the last batch, once the other two are stored."""
        replicate = Experiment.replicate

        def dying(experiment, *given):
            if experiment.tails != "t3":
                return replicate(experiment, *given)
            deadline = time.monotonic() + 60
            while len(kept) < 2 and time.monotonic() < deadline:
                time.sleep(0.01)
            os._exit(1)

        Experiment.replicate = dying

    def run(deaths_allowed):
        client.wait_for_workers(1)
        client.run(doom)
        cluster.scheduler.allowed_failures = deaths_allowed
        return command(*TINY, "--scheduler", cluster.scheduler_address)

    local, replicate = [], Experiment.replicate
    monkeypatch.setattr(Experiment, "replicate", lambda *given: local.append(given) or replicate(*given))
    with local_cluster() as cluster, cluster.get_client() as client:
        status, _, err = run(deaths_allowed=0)
        assert (status, len(kept)) == (2, 2)
        assert "died with its Dask worker" in err
        assert run(deaths_allowed=1)[0] == 0
    assert len(local) == 2  # Only the probes of the two stored batches ran outside the cluster.
    assert set(kept) == set(expected[1])
    for key, measured in expected[1].items():
        np.testing.assert_array_equal(kept[key], measured)


def test_a_failing_task_and_a_cluster_without_workers_end_a_study_with_the_cause(monkeypatch):
    monkeypatch.setattr("app.cli.study.cluster.NO_WORKER_SECONDS", 0.2)
    monkeypatch.setattr("app.cli.study.cluster.POLL_SECONDS", 0.05)
    with local_cluster(processes=False, protocol="tcp://") as cluster, connected(cluster.scheduler_address) as spread:
        with pytest.raises(CommandError, match=r"failed on a Dask worker \(ValueError: invalid literal"):
            list(spread(int, ["one"]))
        cluster.sync(cluster.workers[0].close)
        with pytest.raises(CommandError, match="lost all its workers"):
            list(spread(int, ["1"]))


def test_a_scheduler_that_does_not_answer_is_reported(command, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("app.cli.study.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        status, _, err = command(*TINY, "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}")
    assert status == 2
    assert "No Dask scheduler answers" in err


def test_without_dask_the_message_names_the_extra(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "eigenbreak[dask]" in command(*TINY, "--scheduler", "anywhere")[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("study", "sizes"), "Choose from size, null"),
        (("study", "size", "--replications", "0"), "from 10 to"),
        ((*TINY, "--workers", "0"), "--workers must be"),
        ((*TINY, "--workers", "2", "--scheduler", "anywhere"), "not both"),
        ((*TINY, "--out", "size.docx"), "one of .csv, .html"),
        ((*TINY, "--out", "missing/size.csv"), "no folder"),
        ((*TINY, "--store", "file"), "another folder with --store"),
    ],
)
def test_bad_input_gives_one_message_before_any_work(command, tmp_path, arguments, message):
    (tmp_path / "file").touch()
    status, out, err = command(*arguments)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err
    assert not list(tmp_path.glob("kept/*/*"))
