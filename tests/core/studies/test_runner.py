from dataclasses import replace

import numpy as np
import pytest
from threadpoolctl import threadpool_info

from core.studies.experiment import Experiment, mixed_t5_sample
from core.studies.runner import run_experiments

SMALL = Experiment(n_assets=12, n_before=30, n_after=40, tails="t3")


def run(experiment=SMALL, n=6, seed=0, **options):
    return run_experiments({experiment: n}, seed, **{"batch": 2} | options)[experiment]


@pytest.fixture
def replicated(monkeypatch):
    """The indices of the replications that were run."""
    indices, replicate = [], Experiment.replicate
    monkeypatch.setattr(Experiment, "replicate", lambda e, seed, i: indices.append(i) or replicate(e, seed, i))
    return indices


def test_neither_workers_nor_batches_nor_the_count_change_a_replication():
    alone = run()
    np.testing.assert_array_equal(run(workers=2, batch=1), alone)
    np.testing.assert_array_equal(run(n=9, batch=4)[:6], alone)
    assert len(np.unique(alone[:, 0, 0, 0, 0, 0])) == 6


def test_an_interrupted_run_goes_on_from_its_store(replicated):
    def interrupt(fraction, text):
        if fraction > 0.5:
            raise KeyboardInterrupt

    store, seen = {}, []
    with pytest.raises(KeyboardInterrupt):
        run(store=store, progress=interrupt)
    replicated.clear()
    resumed = run(store=store, progress=lambda fraction, text: seen.append(text))
    assert replicated == [0, 4, 5]  # The first is the probe for stale results.
    assert seen == ["4 of 6 replications", "6 of 6 replications"]
    np.testing.assert_array_equal(resumed, run())


@pytest.mark.parametrize(
    "other", [{"seed": 1}, {"experiment": replace(SMALL, fitted=2)}, {"experiment": replace(SMALL, ar=0.1)}]
)
def test_another_seed_or_design_resumes_nothing(other):
    store = {}
    run(store=store)
    np.testing.assert_array_equal(run(store=store, **other), run(**other))
    assert len(store) == 6


def test_results_of_an_estimator_that_has_since_changed_are_dropped(monkeypatch):
    store = {}
    with monkeypatch.context() as patch:
        patch.setattr("core.estimation.poet.THRESHOLD_CONSTANT", 0.1)
        stale = run(store=store)
    run(n=2, store=store)
    np.testing.assert_array_equal(run(store=store), run())
    assert not np.allclose(stale, run(), equal_nan=True)


def test_a_replication_has_one_blas_thread(monkeypatch):
    def threads(*_):
        return [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]

    monkeypatch.setattr(Experiment, "replicate", threads)
    assert set(run().ravel()) == {1}


def test_sharing_samples_among_changes_gives_what_each_gives_alone():
    changes = ((1.0, 0.0), (2.0, 0.0), (1.0, 30.0))
    together = run(replace(SMALL, changes=changes, draws=19), n=2)
    for i, change in enumerate(changes):
        np.testing.assert_array_equal(together[:, i], run(replace(SMALL, changes=(change,), draws=19), n=2)[:, 0])


def test_the_stress_sample_has_the_models_covariance_and_the_papers_autocorrelation():
    model, n = SMALL.model(0), 40_000
    x = mixed_t5_sample(model, n, np.random.default_rng(0), 0.1)
    z = np.linalg.solve(np.linalg.cholesky(model.shape_matrix()), x.T)
    # The variance of a squared t₅ is 8, which gives the largest standard error.
    np.testing.assert_allclose(np.cov(z), np.eye(12), atol=5 * np.sqrt(8 / n))
    assert np.mean(z[:, 1:] * z[:, :-1]) == pytest.approx(0.1, abs=5 / np.sqrt(z.size))
