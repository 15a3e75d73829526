"""Programs are written against these names. Add to them with care, and never take one away."""

import dataclasses
import inspect

import pytest

import core
import data
import eigenbreak as eb

ARGUMENTS = {
    core.compare: "x_before x_after settings",
    core.count_factors: "x method",
    core.diagnose: "returns dates settings progress cache",
    core.direction_test: "before after component",
    core.eigenvalue_test: "before after component",
    core.estimate_shape: "x n_factors folds rng threshold",
    core.rank_changes: "returns diagnosis cache",
    core.scan: "returns settings progress cache",
    core.Comparison.correlations: "self groups assets",
    eb.RiskBridge.hedge: "self instruments",
    core.Comparison.movers: "self component groups",
    core.Comparison.group_movers: "self groups component",
    core.Comparison.null_distribution: "self component test",
    core.Shape.interval: "self component level",
    data.example_panel: "name",
    data.fetch_panel: "tickers start end index progress",
    eb.attribute_risk: "returns date weights settings cache",
    eb.check: "returns dates settings progress cache",
    eb.describe_components: "comparison panel side",
    eb.export: "results path panel title comment labels weights check",
    eb.monitor: "returns settings alarms_per_year as_of progress cache",
    eb.plot: "result panel labels",
    eb.read_weights: "source panel unit column name_column price_column portfolio table matches",
}
MEMBERS = {
    core.Comparison: "before after assets settings notes n_tested to_frame subspace null_distribution movers "
    "group_movers cosines matches specific warnings correlations summary",
    core.DateResult: "date asked days_before days_after comparison reason left_out_assets left_out_days filled notes",
    core.Diagnosis: "results settings to_frame subspace sentences disagreements verdict verdicts warnings summary",
    core.Scan: "settings assets left_out_assets notes p_floor profile breaks sentences events regimes "
    "pvalues gauges analogues kind warnings summary to_frame",
    core.Settings: "window n_factors n_components alpha seed inference holm stop_at_neighbours folds splits threshold "
    "draws scan_draws runs scale paper windows",
    core.Shape: "eigenvalues eigenvectors n_observations n_assets n_factors shares interval",
    core.TestResult: "statistic pvalue note",
    data.Note: "kind text option subjects extent",
    data.Panel: "returns notes name index groups labels suspects dates choices alternatives prices without_suspects "
    "select with_index with_groups chart_series digest kind resample",
    eb.Caution: "text remedy voids",
    eb.Checks: "assets settings warnings to_frame sentences verdicts verdict_reruns grade summary",
    eb.Hedge: "date instruments policy advice unit settings warnings to_frame residuals summary",
    eb.Weights: "to_frame choices alternatives",
    eb.Monitor: "assets settings warnings alarms status date sentence profile notices history "
    "conditions summary with_timeline",
    eb.Remedy: "label changes",
    eb.RiskBridge: "assets settings warnings date weights to_frame sentence intervals figures exposures holdings "
    "by_holdings hedge summary",
    eb.Verdict: "date verdict headline p_timing p_windows component test break_date remedy curves name event "
    "event_date asset back_by p_volatility p_asset p_shock",
}
VERDICTS = (
    "date verdict p_timing component test break_date p_windows "
    "event event_date asset back_by p_volatility p_asset p_shock"
)
TABLE = (
    "date component test n_before n_after n_assets factors_before factors_after statistic p_asymptotic p_permutation "
    "p_adjusted rejected share_before share_after angle noise_angle share_before_low share_before_high "
    "share_after_low share_after_high p_floor note"
)


def test_the_public_names_are_these():
    assert " ".join(sorted(core.__all__)) == (
        "Caution Checks Comparison DateResult Diagnosis EigenbreakError Hedge InputError Monitor Remedy RiskBridge "
        "Scan Settings Shape TestResult Verdict Weights attribute_risk check compare count_factors describe_components "
        "diagnose direction_test eigenvalue_test estimate_shape monitor rank_changes scan"
    )
    assert " ".join(data.__all__) == "DataError Note Panel ReadOptions example_panel fetch_panel read_groups read_panel"
    assert " ".join(sorted(set(eb.__all__) - {*core.__all__, *data.__all__})) == (
        "FactorModel __version__ export fetch_paper_study find_study plot preview read_weights run_study"
    )
    assert all(getattr(eb, name) is getattr(package, name) for package in (core, data) for name in package.__all__)
    assert issubclass(core.InputError, ValueError)
    assert issubclass(data.DataError, ValueError)


@pytest.mark.parametrize("function", ARGUMENTS)
def test_arguments_keep_their_names_and_order(function):
    promised = ARGUMENTS[function].split()
    assert list(inspect.signature(function).parameters)[: len(promised)] == promised


@pytest.mark.parametrize("kind", MEMBERS)
def test_classes_keep_their_members(kind):
    assert set(MEMBERS[kind].split()) <= {*dir(kind), *(field.name for field in dataclasses.fields(kind))}


def test_tables_keep_their_columns():
    returns = data.example_panel().returns.iloc[:800, ::4]
    settings = core.Settings(draws=19, scan_draws=19, splits=1)
    diagnosis, scan = core.diagnose(returns, ["2019-06-28"], settings), core.scan(returns, settings)
    comparison = diagnosis.results[0].comparison
    for table, columns in [
        (diagnosis.to_frame(), TABLE),
        (comparison.to_frame(), TABLE.removeprefix("date ")),
        (diagnosis.subspace(), "date n_components statistic p_permutation p_floor rejected"),
        (diagnosis.verdicts(), VERDICTS),
        (scan.events, "date earliest latest kind p_value asset back_by counted rank sentence"),
        (scan.regimes, "start end volatility correlation share description"),
        (scan.pvalues, "date p_timing p_volatility p_asset p_shock"),
        (scan.analogues(), "start end distance volatility correlation"),
        (comparison.correlations(), "a b before after p_value"),
        (eb.monitor(returns).notices, "date kind size drivers"),
        (eb.attribute_risk(returns, "2019-06-28", settings=settings).to_frame(), "part volatility"),
        (eb.monitor(returns).alarms, "date since component test evidence"),
        (comparison.movers(), "asset group loading_before loading_after change part"),
        (comparison.group_movers({}), "group n_assets loading_before loading_after part part_of_assets"),
        (core.rank_changes(returns, diagnosis), "date component test rank n_dates text"),
        (scan.breaks, "date earliest latest p_value component test evidence share_before share_after angle"),
        (scan.profile, "date component test statistic evidence p_value share_before share_after angle"),
    ]:
        assert " ".join(table.columns).startswith(columns)
