"""Labels the forecast, in the series' units."""

import pandas as pd

from longwave._posterior.forecast.design import columns_ahead
from longwave._posterior.forecast.predictive import forecast
from longwave._posterior.record import Record

MAX_HORIZON = 2**20


def forecast_table(record: Record, horizon: int, X: object, level: float) -> pd.DataFrame:
    """Return the mean, interval and median of y at the `horizon` times after the grid's last."""
    record.check_noise_is_whole()
    data = record.data
    table = forecast(record, columns_ahead(record, horizon, X), level)[-horizon:]
    return pd.DataFrame(
        table,
        index=data.grid.extend(horizon).index,
        columns=["mean", "lower", "upper", "median"],
    )
