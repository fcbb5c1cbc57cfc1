"""Tables with a row for each site and time."""

import json

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run

QUICK = {"trend": "linear", "noise": "power-law", "seed": 1}
pytestmark = pytest.mark.filterwarnings("ignore:At '")


@pytest.fixture(scope="module")
def rows():
    """One site is monthly, one starts later and is weekly, and one is too short."""
    rng, parts = np.random.default_rng(1), []
    for site, start, count, pace, effect in (
        ("007", "2000-01-01", 90, "MS", 1),
        ("b", "2003-05-04", 150, "W", -2),
        ("c", "2001-01-01", 5, "MS", 0),
    ):
        dates, flow = pd.date_range(start, periods=count, freq=pace), rng.normal(size=count)
        value = effect * flow + 0.5 * (dates - dates[0]).days / 365.25 + rng.normal(0, 0.3, count)
        parts.append(pd.DataFrame({"site": site, "date": dates, "flow": flow, "value": value}))
    return pd.concat(parts, ignore_index=True)


def test_each_site_has_its_own_times_and_covariates(rows):
    table = lw.fit_many(rows, "flow", by="site", **QUICK)
    assert table["status"].to_dict() == {"007": "ok", "b": "ok", "c": "too short"}
    assert table["engine"].tolist() == ["exact", "exact", ""]
    assert table["n_observed"].tolist() == [90, 150, 5]
    assert table["stands_out"].tolist() == [True, True, False]
    for site, own in rows[rows["site"] != "c"].groupby("site"):
        alone = lw.fit(own["value"], own[["flow"]], time=own["date"], **QUICK).summary()
        for name in ("slope", "beta[flow]"):
            assert (
                abs(table.loc[site, name] - alone.loc[name, "mean"]) < 0.2 * alone.loc[name, "sd"]
            )


def test_every_way_to_give_the_columns_agrees(rows):
    wanted = lw.fit_many(rows, "flow", by="site", **QUICK)
    indexed, shuffled = rows.set_index(["site", "date"]), rows.sample(frac=1, random_state=1)
    for found in (
        lw.fit_many(indexed, ["flow"], by="site", **QUICK),
        lw.fit_many(indexed["value"], indexed[["flow"]], by="site", **QUICK),
        lw.fit_many(rows.set_index("date"), "flow", by="site", **QUICK),
        lw.fit_many(rows[["value"]], rows[["flow"]], by=rows["site"], time=rows["date"], **QUICK),
        lw.fit_many(shuffled.assign(other=1), "flow", by="site", y="value", **QUICK),
    ):
        assert np.allclose(found.loc[wanted.index, "slope"], wanted["slope"], equal_nan=True)


def test_limits_and_steps_belong_to_their_sites(rows):
    moved = rows.assign(value=rows["value"] + 3 * (rows["site"] == "b") * (rows["date"] > "2005"))
    below = moved["value"] < 0
    moved = moved.assign(value=moved["value"].clip(0), remark=np.where(below, "<", ""))
    options = QUICK | {"censored": "remark", "steps": {"b": "2005-01-02"}, "draws": 200}
    table = lw.fit_many(moved, "flow", by="site", **options)
    assert table.loc["b", "step[2005-01-02]"] == pytest.approx(3, abs=0.4)
    assert np.isnan(table.loc["007", "step[2005-01-02]"])
    assert table["beta[flow]"].iloc[:2].tolist() == pytest.approx([1, -2], abs=0.15)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "station"}, "by names 'station', which is not a column"),
        ({"by": "site"}, "could be 'flow' and 'value'"),
        ({"by": "site", "y": "value", "steps": {"z": "2004"}}, "'z', which is not a site"),
        ({"by": "flow", "y": "value"}, "245 too short"),
        ({"y": "value"}, "give by= too"),
    ],
)
def test_a_faulty_call_is_named(rows, options, message):
    with pytest.raises(ValueError, match=message.replace("by=", "`by=`")):
        lw.fit_many(rows, **options, **QUICK)


def test_a_repeated_time_names_its_site(rows):
    with pytest.raises(ValueError, match=r"At site 'b'.*repeated"):
        lw.fit_many(pd.concat([rows, rows.iloc[[100]]]), "flow", by="site", **QUICK)


def test_the_shell_reads_a_long_table(rows, tmp_path, capsys):
    rows.to_csv(path := tmp_path / "rows.csv", index=False)
    flags = "--by site --x flow --trend linear --noise power-law --seed 1 --json"
    assert run(["fit-many", str(path), *flags.split()]) == 0
    found = json.loads(capsys.readouterr().out)["series"]
    wanted = lw.fit_many(rows, "flow", by="site", **QUICK)
    assert found["007"]["slope"] == pytest.approx(wanted.loc["007", "slope"])
    assert found["c"]["status"] == "too short"
