import json
import os
import signal
import threading
import time

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run

QUICK = {"trend": "linear", "noise": "power-law", "seed": 1}
FLAGS = [f"--{name}={value}" for name, value in QUICK.items()]


@pytest.fixture(scope="module")
def xr(unavailable):
    try:
        import distributed  # noqa: F401
        import netCDF4  # noqa: F401
        import xarray
    except ImportError:
        unavailable("the grid extra is not installed")
    return xarray


@pytest.fixture(scope="module")
def grid(xr):
    values = np.random.default_rng(1).standard_normal((120, 4, 6))
    values[:, :2] += np.arange(120)[:, None, None] / 12
    values[:, 3, 5] = np.nan
    coords = {
        "time": pd.date_range("2001-01", periods=120, freq="MS"),
        "lat": [30.0, 10, -10, -30],
        "lon": np.arange(6) * 60.0,
    }
    return xr.DataArray(values, coords, dims=list(coords), name="tas", attrs={"units": "K"})


@pytest.fixture(scope="module")
def expected(grid):
    return lw.fit_many(grid, **QUICK)


@pytest.fixture(scope="module")
def client(xr):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    # Without a dashboard the scheduler still serves HTTP, on a fixed port unless told otherwise.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, scheduler_kwargs=scheduler, **options) as cluster:  # noqa: SIM117
        with Client(cluster, set_as_default=False) as connected:
            yield connected


def test_a_grid_gives_what_its_cells_give_as_a_table(grid, expected):
    table = lw.fit_many(pd.DataFrame(grid.values.reshape(120, -1), index=grid.time.values), **QUICK)
    np.testing.assert_array_equal(expected["slope"].values.ravel(), table["slope"])
    assert expected["stands_out"][:2].all()
    assert expected["stands_out"][2:].sum() <= 2
    assert expected["status"].sel(lat=-30, lon=300) == "all missing"
    assert expected["slope"].attrs["units"] == "K per year"


def test_slopes_of_logarithms_are_not_in_the_units_of_the_series(grid):
    result = lw.fit_many(np.exp(grid).assign_attrs(units="kg"), transform="log", **QUICK)
    assert result["slope_upper"].attrs["units"] == "natural logarithms per year"
    assert result.attrs["transform"] == "log"


def test_time_may_be_any_dimension_and_files_are_read_in_slabs(xr, grid, expected, monkeypatch):
    monkeypatch.setattr("longwave._tools.many.grids._VALUES_PER_SLAB", 1)
    moved = grid.transpose("lat", "time", "lon").rename(time="month")
    xr.testing.assert_identical(lw.fit_many(moved, **QUICK), expected)


@pytest.mark.parametrize("chunks", [{}, {"lat": 3, "lon": 2}, {"time": 7, "lon": 5}], ids=str)
def test_chunks_stay_lazy_and_change_nothing(xr, grid, expected, chunks):
    import dask

    def refuse(*_args, **_named):
        raise AssertionError("something was computed")

    with dask.config.set(scheduler=refuse):
        lazy = lw.fit_many(grid.chunk(chunks), **QUICK)
    assert all(variable.chunks for variable in lazy.data_vars.values())
    xr.testing.assert_identical(lazy.compute(), expected)


@pytest.mark.parametrize("times", ["dates", "years"])
def test_own_steps_and_changes_reach_their_cells_in_any_layout(xr, grid, times, tmp_path):
    from longwave._io import netcdf

    part = grid.isel(lat=[2, 3], lon=[0, 5]).copy()
    part[60:, :, 0] += 9
    part = part if times == "dates" else part.assign_coords(time=np.arange(1900, 2020))
    when = part.time.values[60]
    options = {"trend": "piecewise", "steps": {(-10, 0): when}, "draws": 100, "seed": 1}
    result = lw.fit_many(part, **options)
    assert result["change_time"].sel(lat=-30, lon=0) == when
    assert result["change_probability"].sel(lat=-10, lon=0) < 0.5
    xr.testing.assert_identical(lw.fit_many(part.chunk(lat=1), **options).compute(), result)
    netcdf.write(result, tmp_path / "out.nc")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "out.nc"), result)


def test_ctrl_c_ends_the_tasks_of_dasks_threads(grid, monkeypatch):
    from longwave._tools.many import running

    fit, ended, outcomes = running.fit_batch, threading.Event(), []

    def interrupted(*arguments):
        threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            return fit(*arguments)
        except InterruptedError as error:
            outcomes.append(error)
            raise
        finally:
            ended.set()

    monkeypatch.setattr(running, "fit_batch", interrupted)
    with pytest.raises(KeyboardInterrupt):
        lw.fit_many(grid.chunk(), draws=20_000, seed=1).compute(scheduler="threads")
    ended.wait()
    assert outcomes


def test_large_chunks_are_split_and_errors_follow_their_cells(xr, grid, expected, monkeypatch):
    monkeypatch.setattr("longwave._tools.many.grids._VALUES_PER_TASK", 500)
    sigma = xr.DataArray([0, 0.3, 0.6, 0.9], {"lat": grid.lat}, dims="lat")
    lazy = lw.fit_many(grid.chunk(), sigma=sigma, **QUICK)
    assert lazy["d"].data.npartitions >= 6
    xr.testing.assert_identical(lazy.compute(), lw.fit_many(grid, sigma=sigma, **QUICK))
    assert (lazy["sigma2"] / expected["sigma2"]).sel(lat=-30).max() < 0.8


def test_the_command_writes_netcdf_and_a_map(xr, grid, expected, tmp_path, capsys):
    grid.to_netcdf(tmp_path / "in.nc")
    files = [f"--output={tmp_path / 'out.nc'}", f"--plot={tmp_path / 'map.png'}"]
    assert run(["fit-many", str(tmp_path / "in.nc"), *FLAGS, *files, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["n_stand_out"] == expected["stands_out"].sum()
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "out.nc"), expected)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.nc", "map.png", "out.nc"]


def test_the_command_reads_months_since_and_unwritten_values(xr, grid, expected, tmp_path):
    import netCDF4

    with netCDF4.Dataset(tmp_path / "in.nc", "w") as file:
        for name, size in {"T": 120, "Y": 4, "X": 6}.items():
            file.createDimension(name, size)
        months = file.createVariable("T", "f4", ["T"])
        months[:], months.units = 492.5 + np.arange(120), "months since 1960-01-01"
        file.createVariable("tas", "f8", ["T", "Y", "X"])[:, :3] = grid.values[:, :3]
    assert run(["fit-many", str(tmp_path / "in.nc"), *FLAGS, f"--output={tmp_path / 'o.nc'}"]) == 0
    result = xr.load_dataset(tmp_path / "o.nc")
    np.testing.assert_array_equal(result["slope"][:3], expected["slope"][:3])
    assert (result["status"][3] == "all missing").all()


def test_the_command_takes_an_undeclared_code_and_a_covariate(xr, grid, tmp_path):
    values = grid.astype(np.float32).expand_dims(level=[850, 500], axis=1).isel(lat=[0, 3]).copy()
    values[7] = np.nan
    enso = xr.DataArray(np.sin(np.arange(120.0)), dims="time")
    values.fillna(-99.99).to_dataset().assign(enso=enso).to_netcdf(tmp_path / "in.nc")
    flags = [f"--output={tmp_path / 'o.nc'}", f"--plot={tmp_path / 'map.png'}", "--missing=-99.99"]
    assert run(["fit-many", str(tmp_path / "in.nc"), "--x=enso", *FLAGS, *flags]) == 0
    direct = lw.fit_many(values, {"enso": enso.values}, **QUICK)
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "o.nc"), direct)


def test_the_command_names_the_variables_to_choose_from(grid, tmp_path, capsys):
    grid.to_dataset().assign(pr=grid).to_netcdf(tmp_path / "in.nc")
    assert run(["fit-many", str(tmp_path / "in.nc"), f"--output={tmp_path / 'out.nc'}"]) == 2
    assert "--y as one of tas, pr" in capsys.readouterr().err


def test_the_command_writes_a_table_and_resumes(tmp_path, capsys, monkeypatch):
    values = np.random.default_rng(1).standard_normal((60, 3)).round(3)
    table = pd.DataFrame(values, pd.RangeIndex(1951, 2011, name="year"), ["=a", "b", "enso"])
    table.to_csv(tmp_path / "in.csv")
    command = ["fit-many", str(tmp_path / "in.csv"), "--x=enso", *FLAGS]
    command += [f"--output={tmp_path / 'out.csv'}", f"--plot={tmp_path / 'slopes.png'}"]

    def interrupt(*_args, **_named):
        raise KeyboardInterrupt

    with monkeypatch.context() as patched:
        patched.setattr("longwave._cli.fit_many._write", interrupt)
        assert run(command) == 130
    monkeypatch.setattr("longwave._tools.many.running.fit_batch", interrupt)
    assert run(command) == 0
    monkeypatch.undo()
    assert "Resuming" in capsys.readouterr().err
    result = pd.read_csv(tmp_path / "out.csv", index_col="series")
    assert result.index.tolist() == ["'=a", "b"]
    direct = lw.fit_many(table[["=a", "b"]], table["enso"], **QUICK)
    np.testing.assert_allclose(result["beta[enso]"], direct["beta[enso]"])


def test_the_command_runs_on_a_cluster(xr, grid, expected, client, tmp_path):
    grid.to_netcdf(tmp_path / "in.nc")
    flags = [f"--output={tmp_path / 'out.nc'}", f"--scheduler={client.scheduler.address}"]
    assert run(["fit-many", str(tmp_path / "in.nc"), *FLAGS, *flags]) == 0
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "out.nc"), expected)


def test_a_worker_killed_mid_run_costs_no_result(xr, grid, client, tmp_path):
    import psutil

    options = QUICK | {"noise": "flexible", "draws": 500}
    victim = next(iter(client.run(os.getpid).values()))
    lazy = lw.fit_many(grid.chunk(lat=1, lon=1), checkpoint=tmp_path, **options)
    future = client.compute(lazy)
    while len(finished := list(tmp_path.glob("batch-*"))) < 4 and not future.done():
        time.sleep(0.005)
    psutil.Process(victim).kill()
    written = [path.stat().st_mtime_ns for path in finished]
    assert len(finished) < 20
    xr.testing.assert_identical(future.result(timeout=120), lw.fit_many(grid, **options))
    assert victim not in client.run(os.getpid).values()
    assert [path.stat().st_mtime_ns for path in finished] == written
