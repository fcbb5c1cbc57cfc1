"""NetCDF by the CF conventions, against netCDF4's own masking, in the shell and through xarray."""

import warnings

import cftime
import longwave as lw
import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from longwave._cli import fit as fit_command
from longwave._cli import fit_many as many_command
from longwave._data.series import checked_series

N = 48
QUICK = {"trend": "linear", "noise": "white", "seed": 1, "chains": 2, "draws": 100, "threads": 1}
FLAGS = [word for name, value in QUICK.items() for word in (f"--{name}", str(value))]
NOISE = 0.1 * np.random.default_rng(0).normal(size=(N, 2))
Y = 10 + np.arange(N)[:, None] / 12 + NOISE  # One a year, if the times are months.
MONTHS = pd.date_range("2000-01-01", periods=N + 1, freq="MS")
EDGES = (MONTHS - MONTHS[0]).days.to_numpy(float)
DAYS = {"units": "days since 2000-01-01"}


def add(group, name, dims, values, kind="f8", fill=None, **attrs):
    """Write `values` as they are to be stored. Masked ones are never written."""
    for dim, size in zip(dims, np.shape(values), strict=True):
        if dim not in group.dimensions and group.parent is None:
            group.createDimension(dim, size)
    variable = group.createVariable(name, kind, dims, fill_value=fill)
    variable.set_auto_maskandscale(False)
    variable.setncatts(attrs)
    for at in np.argwhere(~np.ma.getmaskarray(values)):
        variable[tuple(at)] = np.asarray(values)[tuple(at)]


def write(path, times=EDGES[:-1], about=DAYS, bounds=None, dim="time", name="time", y=Y, **attrs):
    with netCDF4.Dataset(path, "w") as file:
        add(file, name, (dim,), times, **about, **({} if bounds is None else {"bounds": "bnds"}))
        if bounds is not None:
            add(file, "bnds", (dim, "nv"), np.column_stack([bounds[:-1], bounds[1:]]))
        add(file, "y", (dim, "x")[: y.ndim], y, **attrs)
    return path


def shell(path, *flags):
    output = path.with_name("out.nc")
    words = [str(path), "--output", str(output), *FLAGS, *flags]
    CliRunner().invoke(many_command.command, words, catch_exceptions=False)
    return xr.load_dataset(output)


def opened(path, **options):
    with warnings.catch_warnings(action="ignore"):  # Of dates that NumPy cannot hold.
        return xr.load_dataset(path, **options)


def every_way(path):
    """Yield what the shell, a Dataset, a DataArray and Dask make of a file."""
    yield shell(path)
    for data in (opened(path, decode_cf=False), opened(path, decode_times=False)["y"].chunk()):
        yield lw.fit_many(data, **QUICK).compute()


@st.composite
def stored_variables(draw):
    kind = draw(st.sampled_from(["f4", "f8", "i2", "i4", "u2"]))
    packed = kind[0] != "f" or draw(st.booleans())
    attrs = (
        {"scale_factor": 0.01, "add_offset": draw(st.sampled_from([0.0, 5.0]))} if packed else {}
    )
    values = np.ma.array(
        np.rint(Y[:, 0] * 100) if packed else Y[:, 0].copy(), mask=np.arange(N) == 3
    )
    cast, code = (
        np.dtype(kind).type,
        9999 if kind[0] != "f" else draw(st.sampled_from([-99.9, 1e20])),
    )
    for row, rule in enumerate(draw(st.sets(st.sampled_from(["fill", "missing", "limits"]))), 5):
        if rule == "fill":
            attrs["fill"] = values[row] = cast(8888)
        elif rule == "missing":
            values[row], values[row + 9] = code, code - 1
            attrs["missing_value"] = np.array([code, code - 1], kind)
        else:
            values[row], values[row + 9] = 1, 7000
            ends = {"valid_min": cast(2), "valid_max": cast(6000)}
            both = {"valid_range": np.array([2, 6000], kind)}
            attrs |= draw(st.sampled_from([ends, both]))
    return values, {"kind": kind, **attrs}


@st.composite
def month_axes(draw):
    """Return ways to write the months from 2000 on."""
    calendar = draw(st.sampled_from(["standard", "noleap", "360_day", "all_leap", "julian"]))
    unit = draw(st.sampled_from(["days", "hours", "seconds"]))
    start = draw(st.sampled_from(["2000-01-01", "1850-1-1 00:00:0.0", "0001-01-01 00:00:00"]))
    starts = [cftime.datetime(m.year, m.month, 1, calendar=calendar) for m in MONTHS]
    about = {"units": f"{unit} since {start}", "calendar": calendar}
    edges = cftime.date2num(starts, **about).astype(float)
    if draw(st.integers(0, 3)) == 0:
        about["units"], edges = "months since 1960-01-01", 480.0 + np.arange(N + 1)
    share = draw(st.sampled_from([0, 0.5, 1]))
    bounds = edges if share == 1 or draw(st.booleans()) else None
    dim, name = draw(st.sampled_from([("time", "time"), ("t", "t"), ("obs", "time")]))
    times = edges[:-1] + share * np.diff(edges)
    return {"times": times, "about": about, "bounds": bounds, "dim": dim, "name": name}


@settings(max_examples=50)
@given(stored_variables(), month_axes())
def test_a_random_variant_means_what_the_conventions_say(tmp_path_factory, variable, axis):
    path = tmp_path_factory.mktemp("cf") / "a.nc"
    auxiliary = {"coordinates": "time"} if axis["dim"] == "obs" else {}
    write(path, y=variable[0], **variable[1], **axis, **auxiliary)
    with netCDF4.Dataset(path) as file:
        expected = file["y"][:].astype(float).filled(np.nan)
    decoded = opened(path, decode_times="months" not in axis["about"]["units"])
    for given_as in (lw.read_series(path), decoded, decoded["y"], opened(path, decode_cf=False)):
        series = checked_series(given_as, None)
        np.testing.assert_allclose(series.y, expected, rtol=1e-6)
        assert series.grid.describe() == "monthly, 2000-01 to 2003-12"


@pytest.mark.parametrize(
    ("value", "attrs"),
    [
        (1e6, {"valid_range": [0.0, 100.0]}),
        (np.ma.masked, {}),
        (np.ma.masked, {"missing_value": -999.0}),
        (-999.9, {"kind": "f4", "missing_value": np.float64(-999.9)}),
        (1e20, {"kind": "f4", "missing_value": np.float64(1e20), "fill": np.float32(-1)}),
    ],
)
def test_masked_values_are_not_fitted(tmp_path, value, attrs):
    y = np.ma.array(Y.copy())
    y[-4:, 0] = value
    for result in every_way(write(tmp_path / "a.nc", y=y, **attrs)):
        assert result["n_observed"].values.tolist() == [N - 4, N]
        np.testing.assert_allclose(result["slope"], 1, atol=0.05)


@pytest.mark.parametrize(
    "axis",
    [
        {"times": EDGES[1:], "bounds": EDGES},
        {
            "times": np.arange(N) + 0.5,
            "bounds": np.arange(N + 1),
            "about": {"units": "months since 2000-01-01"},
        },
        {
            "times": MONTHS[:-1].strftime("%Y%m15.5").astype(float),
            "about": {"units": "day as %Y%m%d.%f"},
        },
        {"dim": "obs", "coordinates": "time"},
    ],
)
def test_times_are_dates_however_they_are_written(tmp_path, axis):
    path = write(tmp_path / "a.nc", y=Y + 5 * (np.arange(N) >= 24)[:, None], **axis)
    step = {"steps": "2002-01", **QUICK}
    for result in (
        shell(path, "--step", "2002-01"),
        lw.fit_many(opened(path, decode_times=False), **step),
    ):
        np.testing.assert_allclose(result["slope"], 1, atol=0.1)
        np.testing.assert_allclose(result["step[2002-01]"], 5, atol=0.2)


@pytest.mark.parametrize("about", [{}, {"units": "year"}])
def test_a_dimension_called_year_holds_years(tmp_path, about):
    path = write(tmp_path / "a.nc", 900 + 2 * np.arange(N), about, dim="year", name="year")
    for result in every_way(path):
        assert result.attrs["time_unit"] == "year"
        np.testing.assert_allclose(result["slope"], 1 / 24, rtol=0.05)


@pytest.mark.parametrize("year", [1, 850, 2250])
@pytest.mark.parametrize(("calendar", "length"), [("noleap", 365), ("360_day", 360)])
def test_days_of_a_model_calendar_give_slopes_per_year(tmp_path, year, calendar, length):
    years = np.arange(3 * length) / length
    y = (
        2 * years
        + np.cos(2 * np.pi * years)
        + 0.1 * np.random.default_rng(0).normal(size=years.size)
    )
    about = {"units": f"days since {year:04}-01-01", "calendar": calendar}
    path = tmp_path / "a.nc"
    xr.Dataset({"y": ("time", y)}, {"time": ("time", years * length + 0.5, about)}).to_netcdf(path)
    for series in (lw.read_series(path), opened(path)["y"]):
        fit = lw.fit(series, cycles="1y", **QUICK)
        assert (fit.time_unit, fit.n_missing) == ("year", 0)
        assert fit.draws["slope"].mean() == pytest.approx(2, abs=0.01)
        assert fit.draws["amplitude[1y]"].mean() == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("calendar", ["noleap", "360_day"])
@pytest.mark.parametrize("hour", [0, 0.5])
def test_a_date_is_found_among_a_model_s_days(calendar, hour):
    dates = cftime.num2date(np.arange(400) + hour, "days since 2000-01-01", calendar)
    grid = checked_series(np.resize(NOISE, 400), dates).grid
    for row in (30, 60, 61, 200, 399):
        assert np.ceil(grid.locate(dates[row].strftime("%Y-%m-%d"))) == row


def test_months_from_year_one_are_drawn(tmp_path):
    about = {"units": "days since 0001-01-01", "calendar": "360_day"}
    path = write(tmp_path / "a.nc", 30 * np.arange(N) + 15, about, y=Y[:, 0])
    words = [str(path), *FLAGS, "--plot", str(tmp_path / "a.png")]
    result = CliRunner().invoke(fit_command.command, words, catch_exceptions=False)
    assert "per year" in result.stdout and (tmp_path / "a.png").stat().st_size > 0


@pytest.fixture
def stations(tmp_path):
    y = Y.copy()
    y[5, 0] = -77
    path = write(tmp_path / "a.nc", y=y, coordinates="id lat name", grid_mapping="crs")
    with netCDF4.Dataset(path, "a") as file:
        add(file, "id", ("x",), [-77, 12], "i4", cf_role="timeseries_id")
        add(file, "lat", ("x",), [-77.0, 51.5], "f4", fill=np.float32(np.nan))
        add(file, "name", ("x",), np.array(["Vostok", "Kew"], object), str)
        add(file, "crs", (), 0, "i4", grid_mapping_name="polar_stereographic")
        add(file.createGroup("a"), "b", ("time",), NOISE[:, 1])
    return path


def test_ids_and_the_grid_mapping_reach_the_results(stations):
    result = shell(stations, "--missing", "-77", "--x", "a/b")
    assert result["n_observed"].values.tolist() == [N - 1, N]
    assert (result["id"].dtype.kind, result["id"].values.tolist()) == ("i", [-77, 12])
    assert result["lat"].values.tolist() == [-77, 51.5]
    assert result[result["slope"].attrs["grid_mapping"]].grid_mapping_name == "polar_stereographic"
    assert result["beta[a_b]"].attrs["long_name"] == "beta[a/b]"
    assert "crs" in lw.fit_many(opened(stations)["y"], **QUICK).variables


def test_a_code_is_masked_on_a_curvilinear_grid(tmp_path):
    path = tmp_path / "a.nc"
    y = np.where(np.arange(N)[:, None] == 5, -9, Y)[:, None]
    with netCDF4.Dataset(path, "w") as file:
        add(file, "time", ("time",), EDGES[:-1], **DAYS)
        add(file, "y", ("time", "j", "i"), y, fill=1e20, coordinates="lat")
        add(file, "lat", ("j", "i"), [[-9, 3]], fill=1e20, missing_value=1e19)
    result = shell(path, "--missing", "-9")
    assert result["n_observed"].values.tolist() == [[N - 1, N - 1]]
    assert result["lat"].values.tolist() == [[-9, 3]]


@pytest.mark.parametrize("where", [{"name": "kew"}, {"id": 12}, {"lat": 51.5}, {"x": 2}])
def test_one_station_is_a_series(stations, where):
    np.testing.assert_array_equal(lw.read_series(stations, where=where), Y[:, 1])


def test_several_stations_are_not_one_series(stations):
    with pytest.raises(ValueError, match="`where="):
        lw.read_series(stations)


def test_a_variable_in_a_group_takes_the_time_from_above(tmp_path):
    with netCDF4.Dataset(path := tmp_path / "a.nc", "w") as file:
        add(file, "time", ("time",), EDGES[:-1], **DAYS)
        add(file.createGroup("ocean"), "sst", ("time",), Y[:, 0], units="K")
    series = lw.read_series(path)
    assert (list(series.index), series.attrs["units"]) == (list(MONTHS[:-1]), "K")
    with path.open("rb") as stream:
        pd.testing.assert_series_equal(lw.read_series(stream, "sst"), series)


def test_a_failed_write_is_one_sentence(tmp_path, monkeypatch):
    def fail(*args, **options):
        raise RuntimeError("NetCDF: HDF error")

    path = write(tmp_path / "a.nc")
    monkeypatch.setattr(xr.Dataset, "to_netcdf", fail)
    with pytest.raises(ValueError, match="could not be written"):
        shell(path)
    assert not (tmp_path / "out.nc").exists()


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_a_file_cut_short_is_refused(tmp_path, form):
    path = tmp_path / "a.nc"
    xr.Dataset({"y": ("time", np.arange(5000.0))}).to_netcdf(path, format=form)
    path.write_bytes(path.read_bytes()[:20_000])
    with pytest.raises(ValueError, match="damaged"):
        lw.read_series(path)


def test_limits_do_not_apply_to_anomalies(tmp_path):
    y = opened(write(tmp_path / "a.nc", valid_min=0.0))["y"]
    anomalies = (y - y.mean()).assign_attrs(y.attrs)
    for changed in (
        anomalies.mean("x", keep_attrs=True),
        anomalies[:, 0].resample(time="2MS").mean(),
    ):
        with pytest.warns(UserWarning, match="were kept"):
            np.testing.assert_array_equal(checked_series(changed, None).y, changed)


@pytest.mark.parametrize("lazy", [False, True])
def test_values_past_stale_limits_are_named(tmp_path, lazy):
    y = opened(write(tmp_path / "a.nc", y=np.where(Y[5, 0] == Y, -999, Y), valid_min=0.0))["y"]
    changed = ((y.chunk() if lazy else y) + 1).assign_attrs(y.attrs)
    with pytest.warns(UserWarning, match="were kept"):
        assert lw.fit_many(changed, **QUICK).compute()["n_observed"].values.tolist() == [N, N]


def test_what_is_masked_is_counted_and_can_be_kept(tmp_path):
    path = write(tmp_path / "a.nc", valid_max=13.0)
    said = f"{np.sum(Y[:, 0] > 13)} values of y outside"
    for series in (lw.read_series(path, where={"x": 1}), opened(path)["y"][:, 0]):
        assert any(said in note for note in lw.fit(series, **QUICK).notes)
    with pytest.warns(UserWarning, match=f"{np.sum(Y > 13)} values of y outside"):
        lw.fit_many(opened(path), **QUICK)
    np.testing.assert_array_equal(lw.read_series(path, where={"x": 1}, missing="none"), Y[:, 0])


@pytest.mark.parametrize(
    "attrs",
    [
        {"kind": "i2", "scale_factor": 0.1, "valid_range": [210.0, 250.0]},
        {"kind": "i2", "scale_factor": 0.1, "valid_range": [21.05, 25.05]},
        {"kind": "u1", "fill": False},
        {"kind": "u1"},
    ],
)
def test_limits_and_bytes_are_masked_as_netcdf4_masks_them(tmp_path, attrs):
    path = write(tmp_path / "a.nc", y=208 + np.arange(N), **attrs)
    with netCDF4.Dataset(path) as file, warnings.catch_warnings(action="ignore"):
        expected = file["y"][:].astype(float).filled(np.nan)
    np.testing.assert_allclose(lw.read_table(path)["y"], expected)
    np.testing.assert_allclose(checked_series(opened(path)["y"], None).y, expected)


@pytest.mark.parametrize("size", [N, 600_000])
@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"])
def test_a_classic_file_that_lacks_only_its_last_bytes_is_refused(tmp_path, form, size):
    with netCDF4.Dataset(path := tmp_path / "a.nc", "w", format=form) as file:
        file.history = "A long header. " * 500
        file.createDimension("time", None if size == N else size)
        file.createVariable("y", "f8", ("time",))[:] = np.arange(size) % 7
    assert len(lw.read_series(path)) == size
    path.write_bytes(path.read_bytes()[:-8])
    with pytest.raises(ValueError, match="damaged"):
        lw.read_series(path)


def test_every_45_days_is_not_monthly(tmp_path):
    days = 45 * np.arange(N)
    path = write(tmp_path / "a.nc", days, DAYS | {"calendar": "noleap"}, y=Y[:, 0])
    for series in (lw.read_series(path), opened(path)["y"]):
        grid = checked_series(series, None).grid
        assert grid.describe().startswith("every 45 days")
        np.testing.assert_allclose(grid.coordinates(), 2000 + days / 365)


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "all_leap"])
def test_a_model_s_hours_have_a_daily_cycle(calendar):
    hours = 6 * np.arange(2000)
    dates = cftime.num2date(hours, "hours since 2000-01-01", calendar)
    y = 3 * np.sin(2 * np.pi * hours / 24) + np.random.default_rng(0).normal(size=hours.size)
    fit = lw.fit(y, time=dates, **QUICK)
    assert fit.draws["amplitude[1d]"].mean() == pytest.approx(3, abs=0.1)


def test_a_calendar_of_month_lengths_is_refused(tmp_path):
    path = write(tmp_path / "a.nc", about=DAYS | {"month_lengths": [34] * 12}, y=Y[:, 0])
    with pytest.raises(ValueError, match=r"month_lengths.*'none'"):
        lw.read_series(path)
    np.testing.assert_array_equal(lw.read_series(path, time="none"), Y[:, 0])


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "julian"])
@pytest.mark.parametrize("monthly", [False, True])
def test_a_step_may_be_one_of_the_series_own_dates(calendar, monthly):
    dates = cftime.num2date(35.5 + np.arange(N), "days since 2000-01-01", calendar)
    if monthly:
        dates = [cftime.datetime(m.year, m.month, 16, calendar=calendar) for m in MONTHS[:-1]]
    fit = lw.fit(NOISE[:, 0] + 5 * (np.arange(N) >= 24), time=dates, steps=dates[24], **QUICK)
    assert fit.draws["sigma2"].mean() < 0.02
