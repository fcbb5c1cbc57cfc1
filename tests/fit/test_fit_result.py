import re
import tracemalloc

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._posterior import curves
from longwave._support.wording import rounded
from matplotlib import pyplot

MONTHS = pd.date_range("1980-01-01", periods=480, freq="MS", name="month")
YEARS = np.arange(480) / 12
X = pd.DataFrame(np.random.default_rng(1).standard_normal((480, 2)), MONTHS, ["$x_1$", "_a/b$^$"])
BENT = 0.3 * np.maximum(YEARS - 20, 0)


@pytest.fixture(scope="module")
def series():
    y = (BENT + X["$x_1$"] + 0.4 * lw.simulate(480, d=0.2, seed=1)).rename(r"$\level$")
    y.iloc[100:110] = np.nan
    y.attrs["units"] = "mm"
    return y


@pytest.fixture(scope="module")
def curved(series):
    return lw.fit(series, X, cycles="1y", seed=1)


@pytest.fixture(scope="module")
def straight(series):
    return lw.fit(series, X, trend="linear", seed=1, draws=500)


def test_the_summary_describes_the_draws(curved):
    summary = curved.summary(0.8)
    assert list(summary) == ["mean", "sd", "lower", "upper", "ess_bulk", "r_hat"]
    assert list(summary.index) == list(curved.draws)
    d = curved.draws["d"]
    assert d.shape[0] == 4 and not d.flags.writeable
    expected = [d.mean(), d.std(ddof=1), *np.quantile(d, [0.1, 0.9])]
    np.testing.assert_allclose(summary.loc["d"][:4], expected)


def test_arviz_sees_the_same_posterior(curved):
    arviz = pytest.importorskip("arviz")
    data, summary = curved.to_arviz(), curved.summary()
    replicas, y = data["posterior_predictive"]["y"], data["observed_data"]["y"]
    assert replicas.shape == (1, 100, y.size) and "log_likelihood" not in data
    assert float(replicas.std()) == pytest.approx(float(y.std()), rel=0.1)
    assert float(arviz.ess(data)["d"]) == pytest.approx(summary["ess_bulk"]["d"])
    assert float(arviz.rhat(data)["slope"]) == pytest.approx(summary["r_hat"]["slope"])
    assert len(data["posterior"].data_vars) == len(summary)


def test_the_parts_add_up(curved, series):
    np.testing.assert_allclose(curved.fitted()["mean"] + curved.residuals(), series)
    assert curved.residuals().std() < 0.45
    assert np.std(curved.trend()["mean"] - BENT) < 0.2


@pytest.mark.parametrize("method", ["trend", "fitted"])
def test_bands_are_nested(curved, straight, method):
    for fit in (curved, straight):
        table = getattr(fit, method)
        narrow, usual, whole = table(0.5), table(), table(simultaneous=True)
        assert usual.index.equals(MONTHS)
        edges = [whole["lower"], usual["lower"], narrow["lower"], usual["mean"]]
        edges += [narrow["upper"], usual["upper"], whole["upper"]]
        assert (np.diff(edges, axis=0) >= 0).all()
        assert (whole["upper"] - usual["upper"]).mean() > 0


@pytest.mark.parametrize("longest_sorted, tolerance", [(10**6, 1e-5), (100, 0.3)])
def test_a_lines_band_matches_the_dense_one(straight, monkeypatch, longest_sorted, tolerance):
    monkeypatch.setattr(curves, "_LONGEST_SORTED", longest_sorted)
    record, draws = straight._record, straight.draws
    dense = record.data.centre + record.data.scale * record.posterior.level[:, None]
    dense = dense + np.outer(draws["slope"], YEARS - YEARS.mean())
    for name in X:
        dense += np.outer(draws[f"beta[{name}]"], X[name] - X[name].mean())
    table = straight.fitted(0.8)
    np.testing.assert_allclose(table["mean"], dense.mean(axis=0), atol=1e-9)
    errors = table[["lower", "upper"]].to_numpy().T - np.quantile(
        dense, [0.1, 0.9], axis=0, method="weibull"
    )
    assert np.abs(errors / dense.std(axis=0)).max() < tolerance
    whole = straight.fitted(0.8, simultaneous=True).to_numpy().T
    inside = ((whole[1] <= dense) & (dense <= whole[2])).all(axis=1)
    assert inside.mean() == pytest.approx(0.8, abs=0.04)


def test_a_long_lines_band_needs_little_memory():
    n = 2**15
    fit = lw.fit(lw.simulate(n, d=0.2, seed=1), trend="linear", seed=1)
    tracemalloc.start()
    fit.trend(simultaneous=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < n * fit.draws["d"].size * 8 / 20


def test_window_slopes_show_a_quickening(curved, straight):
    early, late = curved.slope(None, "1999-12"), curved.slope(2000)
    assert early.mean() == pytest.approx(0, abs=0.04) and late.mean() == pytest.approx(
        0.3, abs=0.04
    )
    assert (late > early).mean() > 0.99
    overall = curved.draws["slope"].ravel()[curved._record.posterior.kept]
    np.testing.assert_allclose(curved.slope(), overall, rtol=1e-4)
    np.testing.assert_allclose(straight.slope(1990, 2000), straight.draws["slope"].ravel())
    with pytest.raises(ValueError, match="start and end"):
        curved.slope(2010, 1990)


def test_forecasts_match_columns_by_name_and_rows_by_date(straight):
    dates = pd.date_range("2020-01-01", periods=4, freq="MS")
    future = pd.DataFrame(np.arange(8.0).reshape(4, 2), dates, X.columns)
    expected = straight.forecast(3, future.to_numpy()[:3])
    assert expected.index.equals(dates[:3])
    pd.testing.assert_frame_equal(straight.forecast(3, future.iloc[::-1, ::-1]), expected)
    moved = straight.forecast(3, future + np.array([1, 0]))["mean"] - expected["mean"]
    np.testing.assert_allclose(moved, straight.draws["beta[$x_1$]"].mean(), atol=0.01)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda fit: fit.forecast(3), "X must give their values"),
        (lambda fit: fit.forecast(3, X[:3]), "dates of X do not cover"),
        (lambda fit: fit.forecast(3, np.ones((2, 2))), "2 rows"),
        (lambda fit: fit.forecast(3, np.ones(3)), "1 columns"),
        (lambda fit: fit.forecast(1, {"$x_1$": [1]}), "no column '_a"),
        (lambda fit: fit.forecast(1, [[1, np.nan]]), "missing in row 1"),
        (lambda fit: fit.forecast(0), "horizon"),
        (lambda fit: fit.forecast(10**12), "horizon"),
        (lambda fit: fit.summary(95), "level"),
        (lambda fit: fit.inclusion(), "select=True"),
    ],
)
def test_bad_requests_are_refused(straight, call, message):
    with pytest.raises(ValueError, match=message):
        call(straight)


def test_the_report_ends_in_the_finding(curved):
    slope = curved.summary().loc["slope"]
    assert str(curved).endswith(curved.finding)
    assert curved.finding.startswith("From 1980-01 to 2019-12, $\\level$ was 0.9")
    assert f"rose by {rounded(slope['mean'], slope['sd'])} mm per year" in curved.finding


def test_the_finding_claims_no_more_than_the_interval():
    noise = lw.simulate(300, d=0.3, seed=4)
    level = noise - np.polyval(np.polyfit(np.arange(300), noise, 1), np.arange(300))
    assert "no clear rise or fall" in lw.fit(level, trend="linear", seed=1).finding
    assert "fell by 0.1" in lw.fit(level - 0.11 * np.arange(300), trend="linear", seed=1).finding


def test_the_finding_of_a_constant_trend_gives_its_step():
    y = 0.01 * lw.simulate(100, d=0, seed=1) - 2.55 * (np.arange(100) >= 28)
    fit = lw.fit(y, time=np.arange(1871, 1971), trend="constant", steps=1899, units="m", seed=1)
    assert re.search(r"stepped down by 2\.5\d+ m at 1899 \(95% interval", fit.finding)


@pytest.mark.parametrize(
    "value, sd, shown",
    [
        (1.24612, 0.234, "1.25"),
        (6849.3, 120.0, "6850"),
        (-0.00001, 0.02, "0.000"),
        (1.234e-12, 2e-14, "1.234e-12"),
        (0.0, 0.0, "0"),
    ],
)
def test_numbers_are_shown_to_their_precision(value, sd, shown):
    assert rounded(value, sd) == shown


def test_too_few_draws_give_a_warning(series, curved):
    assert any("not mixed" in text for text in lw.fit(series, draws=20, seed=1).warnings)
    assert not any("not mixed" in text for text in curved.warnings)


def test_progress_goes_to_standard_error_when_asked(series, capsys):
    lw.fit(series, seed=1, draws=50)
    assert capsys.readouterr() == ("", "")
    lw.fit(series, seed=1, draws=1000, progress=True)
    printed = capsys.readouterr()
    assert printed.out == "" and "Sampling" in printed.err


def test_figures_draw_names_as_text(curved, series):
    """Each name here is a formula that Matplotlib would refuse."""
    chosen = lw.fit(series, X, select=True, seed=1, draws=100)
    figures = [chosen.plot(), chosen.plot_inclusion(), chosen.plot_diagnostics()]
    figures.append(curved.plot_forecast(12, np.zeros((12, 2))))
    for figure in figures:
        figure.canvas.draw()
    assert figures[0].axes[0].get_ylabel() == r"\$\level\$ (mm)"
    pyplot.close("all")


@pytest.mark.parametrize("n", [100, 1700, 40_000])
def test_the_labels_of_the_scales_do_not_overlap(n):
    y = pd.Series(lw.simulate(n, d=0.4, seed=1), 1900 + np.arange(n) / 12).rename_axis("year")
    figure = lw.fit(y, trend="linear", draws=20, seed=1).plot_diagnostics()
    figure.canvas.draw()
    (axes,) = (a for a in figure.axes if a.get_title("left") == "Variance by scale")
    low, high = axes.get_xlim()
    shown = [t for t in axes.get_xticklabels(which="both") if low <= t.get_position()[0] <= high]
    boxes = [label.get_window_extent() for label in shown if label.get_text()]
    assert len(boxes) >= 2
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    pyplot.close("all")
