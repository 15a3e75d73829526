import threading
from dataclasses import replace

import pytest
import streamlit as st

from app.dashboard.widgets import study
from core.studies import lab


@pytest.fixture
def ran(monkeypatch):
    """The designs that the page ran, each cut down to the least work."""
    designs, run_lab = [], lab.run_lab

    def quick(design, **options):
        designs.append(design)
        small = replace(design, n_assets=10, n_before=30, n_after=30, replications=20)
        return replace(run_lab(small, **options), design=design)

    monkeypatch.setattr(study, "run_lab", quick)
    return designs


def test_it_waits_for_run_runs_what_is_asked_and_refuses_too_much(visit, prices, ran):
    session = visit(prices, page="lab").click("lab-preset-2")
    assert "press Run" in session.said("info")
    assert not ran

    assert "Permutation test:" in session.click("lab-run").said("markdown")
    assert len(session.app.get("download_button")) == 3

    session.app.number_input(key="lab-h").set_value(3.0)
    assert "has 3 times the variance" in session.click("lab-run").said("caption")

    session.app.number_input(key="lab-n_assets").set_value(300)
    session.app.number_input(key="lab-replications").set_value(1000)
    assert "more than the Lab runs at once" in session.click("lab-run").said("error")

    session.go("data").go("lab")
    assert session.app.number_input(key="lab-h").value == 3
    assert ran == [lab.LabDesign(ar=0.5), lab.LabDesign(ar=0.5, h=3)]


def test_it_copies_the_size_and_tails_of_the_panel(visit, prices, ran):
    session = visit(prices, page="lab", window="100").click("lab-copy")
    assert not ran
    session.click("lab-run")
    assert ran == [
        lab.LabDesign(n_assets=session.work.panel.returns.shape[1], n_before=100, n_after=100, tails="gaussian")
    ]


def test_nothing_starts_while_other_visitors_fill_the_lab(visit, prices, ran, monkeypatch):
    session = visit(prices, page="lab")
    monkeypatch.setattr(study, "RUNNING", threading.Semaphore(0))
    assert "The Lab is busy" in session.click("lab-run").said("info")
    assert not ran


def test_a_study_outlasts_a_reload_and_other_pages_say_when_it_is_paused(visit, ran, monkeypatch):
    link = visit(page="lab").click("lab-preset-2").click("lab-run").address
    session = visit(page="lab", **link)
    assert (session.app.number_input(key="lab-ar").value, len(ran)) == (0.5, 1)
    assert "Permutation test:" in session.said("markdown")

    monkeypatch.setattr(study, "run_lab", lambda *_, **__: st.stop())
    assert "study is paused" in session.click("lab-preset-1").click("lab-run").go("data").said("info")
    assert "study is paused" not in session.click("cancel-study").said("info")
