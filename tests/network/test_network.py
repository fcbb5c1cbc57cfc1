"""A network's answers, on records whose truth is known."""

import json
import pickle

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run

from benchmarks import networks as study

SHORT = {"chains": 1, "draws": 200, "warmup": 60, "seed": 1}
MONTHS = pd.date_range("2000-01", periods=120, freq="MS")
YEARS = np.arange(120) / 12


def noise(count, seed, own=0.3):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(120, 1)) + own * rng.normal(size=(120, count))
    return pd.DataFrame(values, MONTHS, list("abcdefghijklmnopqrst"[:count]))


def held(network, name, truth):
    lower, upper = network.summary(0.995).loc[name, ["lower", "upper"]]
    return lower < truth < upper


@pytest.fixture(scope="module")
def clean():
    """All rise by 0.2 a year and jump in 2003; f rises faster, and e starts late."""
    table = noise(6, 1).add(0.2 * YEARS + 4 * (MONTHS >= "2003"), axis=0) + np.arange(6) * 10
    table["f"] += 0.3 * YEARS
    table.loc[:"2004", "e"] = np.nan
    return table


@pytest.fixture(scope="module")
def network(clean):
    """Besides, a jumps in 2007, b has a gap, and g has three values."""
    table = clean.assign(g=clean["a"].iloc[:3], a=clean["a"] + (MONTHS >= "2007"))
    table.loc["2005", "b"] = np.nan
    places = {name: (k, k % 3) for k, name in enumerate(table)}
    return lw.fit_network(table, coordinates=places, units="mm", seed=1)


def test_a_jump_of_one_site_is_told_from_one_of_the_region(network):
    jumps = network.changes(0.8).query("kind == 'jump'")
    assert jumps["site"].tolist() == [None, "a"]
    assert jumps["time"].tolist() == [pd.Timestamp("2003-01"), pd.Timestamp("2007-01")]
    assert jumps["size"].iloc[1] == pytest.approx(1, abs=0.25)
    assert len(network["a"].changes(0.8).query("kind == 'jump'")) == 2


def test_slopes_and_their_differences(network):
    assert network.status == "ok"
    assert held(network, "net_slope", 0.25)
    found = network.difference("f", "c")
    assert found["lower"] < 0.3 < found["upper"] < found["lower"] + 0.25
    assert network.sites["departure"].idxmax() == "f"
    assert "slopes differ" in network.finding
    assert "above the region's: 'f'" in network.finding


def test_adjusted_series_lose_their_own_jumps_and_gain_their_gaps(network, clean):
    adjusted, filled = network.adjusted(), network.adjusted(fill=True)
    assert (adjusted["a"] - clean["a"] - 1).abs().mean() < 0.15
    assert adjusted.loc["2005", "b"].isna().all()
    # The shared noise has a size of 1, and the site's own 0.3.
    assert (filled["b"] - clean["b"]).loc["2005"].abs().mean() < 0.45
    assert filled.loc[:"2004", "e"].isna().all()


def test_a_site_that_cannot_be_fitted_is_named(network):
    assert list(network) == list("abcdef")
    assert network.sites.loc["g", ["status", "n_observed"]].tolist() == ["too short", 3]
    assert any("'g'" in warning and "too short" in warning for warning in network.warnings)
    with pytest.raises(ValueError, match="'g' was left out"):
        network["g"]


def test_a_site_refuses_what_needs_all_of_its_noise(network):
    site = pickle.loads(pickle.dumps(network["c"]))
    for ask in (lambda: site.forecast(3), lambda: site.quantile(0.9), lambda: site.crossing(40)):
        with pytest.raises(ValueError, match="fitted in a network"):
            ask()
    assert site.residuals().std() == pytest.approx(1, abs=0.2)


def test_a_saved_network_opens_whole(network, tmp_path):
    network.save(path := tmp_path / "network.lw")
    for again in (lw.load(path), pickle.loads(pickle.dumps(network))):
        assert repr(again) == repr(network)
        pd.testing.assert_frame_equal(again.sites, network.sites)
        pd.testing.assert_frame_equal(again.adjusted(fill=True), network.adjusted(fill=True))
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(ValueError, match="damaged"):
        lw.load(path)


def test_the_page_has_the_finding_and_three_figures(network, tmp_path):
    network.to_html(path := tmp_path / "network.html")
    assert path.read_text().count("<img") == 3
    assert "mm per year" in path.read_text()


def test_slopes_are_near_those_of_an_oracle():
    truth = study.simulate(20, 0.8, seed=1)
    sites = lw.fit_network(truth.table, trend="linear", **SHORT).sites
    assert (np.abs(sites["slope"] - study.oracle_slopes(truth)) / sites["slope_sd"]).mean() < 0.5


@pytest.mark.parametrize("trend", [0.3 * YEARS, 3.0 * (MONTHS >= "2006")], ids=["line", "jump"])
def test_a_trend_that_follows_the_loadings_is_not_taken_for_noise(trend):
    sizes = np.linspace(0.3, 1.7, 10)
    network = lw.fit_network(noise(10, 7).add(trend, axis=0) * sizes, seed=1)
    slope, sites = np.polyfit(YEARS, trend, 1)[0], network.sites
    assert held(network, "slope", slope)
    assert network.summary().loc["slope", "lower"] > 0
    assert (np.abs(sites["slope"] - slope * sizes) < 3 * sites["slope_sd"]).all()
    assert "slopes differ" in network.finding


def test_unequal_loadings_alone_do_not_make_slopes_differ():
    sizes = np.linspace(0.3, 1.7, 10)
    findings = [lw.fit_network(noise(10, seed) * sizes, seed=1).finding for seed in (8, 9)]
    assert all("do not clearly differ" in finding for finding in findings)


def test_sites_that_come_and_go_make_no_step():
    table = noise(6, 2) + np.array([0, 0, 0, 50, 50, 50])
    table.iloc[70:, :3] = table.iloc[:50, 3:] = np.nan
    network = lw.fit_network(table, **SHORT)
    assert np.ptp(network.trend()["mean"]) < 1
    assert held(network, "slope", 0)


def test_sites_too_short_to_fit_alone_show_a_trend_together():
    rng = np.random.default_rng(3)
    values = 0.1 * np.arange(12)[:, None] + rng.normal(size=(12, 25))
    network = lw.fit_network(values, time=range(2000, 2012), **SHORT)
    assert held(network, "slope", 0.1)
    assert network.summary().loc["slope", "lower"] > 0
    assert len(network) == 25


def test_the_number_of_factors_is_learned():
    table = noise(10, 4)
    quick = SHORT | {"trend": "linear", "draws": 8}
    assert lw.fit_network(table, **quick).n_factors == 1
    table += np.outer(np.random.default_rng(5).normal(size=120), np.linspace(-1, 1, 10))
    assert lw.fit_network(table, **quick).n_factors == 2


@pytest.mark.parametrize("kind", ["counts", "amounts"])
def test_slopes_are_those_of_the_mean_under_a_family(kind):
    rng, rise = np.random.default_rng(6), 1 + 0.15 * YEARS[:, None]
    means = 2 * rise * np.exp(0.3 * noise(5, 6, own=0).to_numpy() - 0.045)
    wet = rng.random(means.shape) < 0.6
    values = (
        rng.poisson(means) if kind == "counts" else means * wet * rng.gamma(2, 1 / 1.2, wet.shape)
    )
    network = lw.fit_network(values, time=MONTHS, **SHORT)
    assert network[0].choices["family"] == kind
    assert held(network, "slope", 0.3)
    assert network.sites["slope"].mean() == pytest.approx(network.draws["slope"].mean(), rel=0.2)


def test_a_seed_gives_one_answer_on_any_threads_and_in_any_units():
    table, options = noise(3, 7), SHORT | {"chains": 2, "draws": 8, "warmup": 2}
    one = lw.fit_network(table, threads=1, **options).draws["slope"]
    assert np.array_equal(one, lw.fit_network(table, threads=2, **options).draws["slope"])
    assert np.allclose(1024 * one, lw.fit_network(1024 * table, **options).draws["slope"])


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (noise(1, 1), {}, "at least two sites"),
        (noise(3, 1).iloc[:5], {}, "3 too short"),
        (noise(3, 1)["a"], {}, "a column for each site"),
        (noise(3, 1), {"trend": "constant"}, "no constant trend"),
        (noise(3, 1), {"noise": "auto"}, "cannot be 'auto'"),
        (noise(3, 1), {"coordinates": {"a": (1, 2)}}, "lacks 'b' and 'c'"),
    ],
)
def test_a_faulty_call_is_named(table, options, message):
    with pytest.raises(ValueError, match=message):
        lw.fit_network(table, **options)


def test_the_shell_fits_uneven_samples_with_limits(tmp_path, capsys):
    rng, parts = np.random.default_rng(8), []
    for k in range(4):
        days, flow = np.sort(rng.choice(3650, 60, replace=False)), rng.normal(size=60)
        value = np.exp(-0.1 * days / 365.25 + 0.5 * flow + 0.2 * rng.normal(size=60))
        written = [f"{own:.4f}" if own > 0.4 else "<0.4" for own in value]
        dates = pd.Timestamp("2000") + pd.to_timedelta(days, "D")
        parts.append(pd.DataFrame({"well": f"w{k}", "date": dates, "no3": written, "flow": flow}))
    pd.concat(parts).to_csv(path := tmp_path / "wells.csv", index=False)
    flags = "--by well --x flow --transform log --trend linear --chains 1 --draws 200 --seed 1"
    more = ["--json", "--difference", "w0", "w1", "--adjusted", str(tmp_path / "out.csv"), "--fill"]
    assert run(["fit-network", str(path), *flags.split(), *more]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["parameters"]["slope"]["mean"] == pytest.approx(-0.1, abs=0.02)
    assert found["sites"]["w2"]["beta[flow]"] == pytest.approx(0.5, abs=0.1)
    assert found["differences"]["w0 - w1"]["mean"] == pytest.approx(0, abs=0.03)
    assert pd.read_csv(tmp_path / "out.csv", index_col=0).columns.tolist() == list(found["sites"])


def test_texas_nitrogen_has_no_clear_regional_trend(shared):
    rows = pd.read_csv(shared / "records" / "texas_estrend_stations.csv")
    rows["flow"] = np.log(rows["QI"].fillna(rows["QD"]).where(lambda flow: flow > 0))
    published = [7227500, 7228000, 7297910, 7300000, 7308500, 7336820, 7343200, 7346070]
    rows = rows[rows["STAID"].isin(published) & rows["DATES"].between("1974-10", "1989-10")]
    network = lw.fit_network(
        rows.dropna(subset=["PKjeldahl", "flow"]),
        "flow",
        by="STAID",
        y="PKjeldahl",
        censored="RKjeldahl",
        transform="log",
        **SHORT,
    )
    lower, upper = network.summary().loc["slope", ["lower", "upper"]]
    assert -0.08 < lower < 0 < upper < 0.08
    assert len(network) == 8
