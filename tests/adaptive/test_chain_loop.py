import _thread
import threading

import longwave as lw
import numpy as np
import pytest
from longwave import _core


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"noise": "arfima(1,d,1)+white", "select": True},
        {"noise": "fgn", "trend": "linear", "sigma": np.linspace(0.1, 0.5, 300)},
        {"method": "ko"},
        {"method": "remenyi"},
    ],
    ids=lambda options: options.get("method", options.get("noise", "default")),
)
def test_the_vectorised_and_portable_paths_give_the_same_draws(options):
    if not _core.avx2_enabled():
        pytest.skip("this processor has only the portable path")
    X = np.random.default_rng(1).standard_normal((300, 2))
    y = X[:, 0] + 3 * lw.datasets.signal("bumps", 300) + lw.simulate(300, d=0.3, seed=1)
    if "method" not in options:
        y[100:120] = np.nan
    fast = lw.fit(y, X, draws=40, warmup=40, seed=1, **options)
    _core.allow_avx2(False)
    try:
        assert not _core.avx2_enabled()
        portable = lw.fit(y, X, draws=40, warmup=40, seed=1, **options)
    finally:
        _core.allow_avx2(True)
    for name, draws in fast.draws.items():
        np.testing.assert_array_equal(draws, portable.draws[name])
    np.testing.assert_array_equal(fast.trend(), portable.trend())


def test_ctrl_c_stops_a_run_that_would_last_for_hours():
    y = lw.simulate(100_000, d=0.3, seed=1)
    lw.fit(y[:100], draws=10, seed=1)  # so that the signal cannot land in an import
    threads = threading.active_count()
    timer = threading.Timer(0.5, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        lw.fit(y, warmup=10_000_000, seed=1)
    timer.join()
    assert threading.active_count() == threads


def test_keeping_more_draws_extends_the_same_chains():
    y = lw.simulate(200, d=0.3, seed=2)
    short, long = (lw.fit(y, draws=draws, seed=1) for draws in (50, 700))
    np.testing.assert_array_equal(short.draws["d"], long.draws["d"][:, :50])
