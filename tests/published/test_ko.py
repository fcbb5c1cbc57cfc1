import longwave as lw
import numpy as np
import pytest
import pywt
from scipy import linalg


@pytest.mark.filterwarnings("ignore:Level value")
def test_a_linear_trend_matches_quadrature_on_the_dense_transform():
    n = 128
    x = np.random.default_rng(1).normal(size=n)
    y = 0.02 * np.arange(n) + x + lw.simulate(n, d=0.25, seed=1)
    W = np.vstack(pywt.wavedec(np.eye(n), "db4", "periodization", level=7, axis=0)[1:])
    grid = np.arange(0.0025, 0.5, 0.005)
    logs, means, squares = [], [], []
    for d in grid:
        sds = np.sqrt(np.sum(W @ linalg.toeplitz(lw.autocovariance(n, d=d)) * W, axis=1))
        U, w = W @ np.c_[np.arange(n), x] / sds[:, None], W @ y / sds
        beta, (rss,), *_ = np.linalg.lstsq(U, w)
        logs.append(
            -np.log(sds).sum() - (np.linalg.slogdet(U.T @ U)[1] + (n - 3) * np.log(rss)) / 2
        )
        sigma2 = rss / (n - 5)
        means.append([d, sigma2, *beta])
        spread = [0, 2 * sigma2**2 / (n - 7), *(sigma2 * np.linalg.inv(U.T @ U).diagonal())]
        squares.append(np.square(means[-1]) + spread)
    weights = np.exp(logs - np.max(logs))
    mean = np.average(means, axis=0, weights=weights)
    sd = np.sqrt(np.average(squares, axis=0, weights=weights) - mean**2)

    fit = lw.fit(y, x, method="ko", trend="linear", draws=8000, seed=1)
    draws = np.array([fit.draws[name].ravel() for name in ("d", "sigma2", "slope", "beta[x1]")])
    np.testing.assert_allclose((draws.mean(axis=1) - mean) / sd, 0, atol=0.05)
    np.testing.assert_allclose(draws.std(axis=1), sd, rtol=0.03)


def test_the_temperature_example_lands_near_the_paper(shared):
    y = lw.read_series(shared / "data" / "nh_temperature_cru_1854_1989.csv").to_numpy()[-1024:]
    summary = lw.fit(y, {"month": np.arange(1024)}, method="ko", seed=1).summary()
    for name, printed in {"beta[month]": 0.0006, "d": 0.366, "sigma2": 0.0278}.items():
        assert summary.loc[name, "lower"] < printed < summary.loc[name, "upper"]


def test_arma_terms_are_recovered_with_their_signs():
    y = lw.simulate(2000, d=0.2, ar=[0.5], ma=[0.4], sigma2=4, seed=2)
    fit = lw.fit(
        y, method="ko", trend="constant", noise="arfima(1,0.2,1)", chains=2, draws=600, seed=2
    )
    summary = fit.summary(level=0.999)
    for name, truth in {"ar1": 0.5, "ma1": 0.4, "sigma2": 4}.items():
        assert summary.loc[name, "lower"] < truth < summary.loc[name, "upper"]
    assert summary.loc["ar1", "sd"] < 0.1


def test_high_orders_stay_stationary_and_invertible():
    y = np.cumsum(np.random.default_rng(3).normal(size=64))
    fit = lw.fit(y, method="ko", trend="constant", noise="arfima(3,d,2)", draws=100, seed=3)
    for prefix, order, sign in (("ar", 3, -1), ("ma", 2, 1)):
        terms = np.array([fit.draws[f"{prefix}{i + 1}"].ravel() for i in range(order)]).T
        assert max(np.abs(np.roots([1, *sign * row])).max() for row in terms) < 1


@pytest.mark.parametrize(
    "options",
    [
        {"noise": "fgn"},
        {"noise": "arfima(0,d,0)+white"},
        {"noise": "arfima(0,1,0)"},
    ],
)
def test_other_models_are_sent_to_the_default(options):
    y, x = np.random.default_rng(4).normal(size=(2, 64))
    with pytest.raises(ValueError, match="adaptive"):
        lw.fit(y, x, method="ko", **options)
